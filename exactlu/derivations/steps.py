"""The elementary operations of an elimination, written down by an observer of the real one."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

from ..core.pivoting import COMPLETE, FIRST, PARTIAL, PROFILE, Rule
from ..core.solver import Forgetful
from ..core.store import Rows, Store
from ..core.workspace import Dense, Workspace
from ..domains.domain import Domain
from ..domains.ring import Element, Row
from ..factor.layout import permutation
from ..inference.values import is_expression
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..render.display import Displayed
from ..render.document import SHOWN, Block, Display, Math, Paragraph, Value, grid, shown
from ..render.text import TextRenderer


def value_of(domain: Domain, a: Element) -> object:
    return shown(domain, domain.simplify(a))


def minus(value: Any, *rest: str | Value) -> list[str | Value]:
    """The items of ``− value·rest``, as a person writes it: ``+ 2·R1``, ``− R1``."""
    negative = (
        value.could_extract_minus_sign()
        if is_expression(value)
        else not isinstance(value, str) and value < 0
    )
    size = -value if negative else value
    factor: list[str | Value] = [] if size == 1 else [Value(size, factor=True), "·"]
    return [" + " if negative else " − ", *factor, *rest]


class Step(Forgetful, Displayed):
    """One elementary operation.

    `matrix` does it from the `side` that is named, and `result` is the working matrix after it.
    """

    def __init__(
        self, words: Paragraph, side: str, change: Store | list[int], result: Store
    ) -> None:
        """`change` is a new order of the lines, or what the matrix has besides the identity."""
        self._words, self.side, self._change, self._result = words, side, change, result

    @property
    def description(self) -> str:
        """The operation in words, with rows and columns counted from 1."""
        return TextRenderer().line(self._words)

    @cached_property
    def matrix(self) -> Matrix:
        """The elementary matrix, or a rotation."""
        change = self._change
        if isinstance(change, Store):
            return matrix_of(change.with_ones((k, k) for k in range(change.shape[0])))
        moved = permutation(self._result.domain, change)
        return matrix_of(moved if self.side == "left" else moved.transposed())

    @cached_property
    def result(self) -> Matrix:
        """The working matrix after this step."""
        return matrix_of(self._result)

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        return [self._words, Display(Math(grid(store_of(self.result), most)))]

    def __repr__(self) -> str:
        return f"<Step: {self.description}>"


class Stage(NamedTuple):
    """What the pivot of a `line` causes. `place` is where it stands once the `moves` are made.

    Each of the `clearings` computes `updated` entries.
    """

    line: int
    place: tuple[int, int]
    pivot: object
    moves: list[Step]
    clearings: list[Step]
    updated: int


class Recorder:
    """An observer. It mirrors the workspace with its rows and columns in their present order.

    With `mirrored`, the workspace holds Aᵀ, and everything is told of A and its columns.
    """

    def __init__(self, work: Workspace, rule: Rule, moving: str, mirrored: bool) -> None:
        """`moving` has P if pivots' rows come to the front, and Q if their columns do."""
        self.work, self.rule, self.moving, self.mirrored = work, rule, moving, mirrored
        self.rows: Rows = {i: dict(row) for i in work.row_indices() if (row := work.row(i))}
        self.orders = [list(range(size)) for size in work.shape]
        self.stages: list[Stage] = []

    def _working(self) -> Store:
        row_order, col_order = self.orders
        same = col_order == sorted(col_order)
        store = Store(self.work.domain, self.work.shape, self.rows).take(
            row_order, None if same else col_order
        )
        return store.transposed() if self.mirrored else store

    def __call__(self, i: int, j: int, column: Row, row: Row) -> None:
        domain, pivot = self.work.domain, value_of(self.work.domain, row[j])
        reason = self._reason(i, j, pivot)
        moves = [
            step for side, line in enumerate((i, j)) for step in self._move(side, line, reason)
        ]
        top = self.orders[0].index(i)
        letter = "C" if self.mirrored else "R"
        clearings = []
        for at, t in enumerate(self.orders[0]):
            if t == i or t not in column:
                continue
            self.rows[t] = dict(self.work.row(t))
            if not self.rows[t]:
                del self.rows[t]
            if domain.is_zero(domain.simplify(column[t])):
                continue
            multiplier = value_of(domain, column[t])
            words = Math(
                f"{letter}_{at + 1} ← {letter}_{at + 1}", *minus(multiplier, f"{letter}_{top + 1}")
            )
            size = self.work.shape[0]
            change = Store(domain, (size, size), {at: {top: domain.negate(column[t])}})
            side, change = ("right", change.transposed()) if self.mirrored else ("left", change)
            clearings.append(Step(Paragraph(words), side, change, self._working()))
        width = len(self.work.columns) if isinstance(self.work, Dense) else len(row) - 1
        place = (top, self.orders[1].index(j))
        stage = Stage(i, place[::-1] if self.mirrored else place, pivot, moves, clearings, width)
        self.stages.append(stage)

    def _reason(self, i: int, j: int, pivot: object) -> list[str | Math]:
        k, value = len(self.stages), Math(Value(pivot))
        row, column = self.orders[0].index(i) + 1, self.orders[1].index(j) + 1
        below = f" from row {k + 1} down" if k else ""
        if self.rule is FIRST:
            return [f"the first nonzero entry in column {column}{below} is ", value]
        if self.rule is PARTIAL:
            return [f"the largest entry in column {column}{below} is ", value]
        if self.rule is PROFILE:
            return [f"the first nonzero entry of row {row} is ", value]
        which = (
            "the largest entry that is left"
            if self.rule is COMPLETE
            else "the pivot with least fill"
        )
        return [f"{which} is ", value]

    def _move(self, side: int, line: int, reason: list[str | Math]) -> list[Step]:
        order, k = self.orders[side], len(self.stages)
        at = order.index(line)
        if at == k or "PQ"[side] not in self.moving:
            return []
        change, letter = list(range(len(order))), "RC"[side]
        here, there = Math(f"{letter}_{k + 1}"), Math(f"{letter}_{at + 1}")
        if at == k + 1 or (self.rule.swaps_rows, self.rule.swaps_columns)[side]:
            change[k], change[at] = at, k
            action: list[str | Math] = ["exchange ", here, " and ", there]
        else:
            change.insert(k, change.pop(at))
            action = ["move ", there, " in front of ", here]
        self.orders[side] = [order[t] for t in change]
        return [
            Step(
                Paragraph(*reason, ": ", *action), ("left", "right")[side], change, self._working()
            )
        ]
