"""An elimination as stages, one for each pivot, and as the steps that callers receive."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..core.elimination import Elimination
from ..core.pivoting import COMPLETE, FIRST, PARTIAL, PROFILE, Rule
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..render.display import Displayed
from ..render.document import SHOWN, Block, Display, Math, Paragraph, Value, grid
from ..render.text import TextRenderer
from .history import CLEAR, CLEAR_ABOVE, EXCHANGE, ROTATE, SCALE, History, Operation
from .phrases import value_of


class Stage(NamedTuple):
    """What the pivot `term` causes. It is `found` in one place, and stands at `place` after the `moves`.

    `moves` and `clearings` are indices of operations, and `end` is the index after its last.
    """

    term: int
    found: tuple[int, int]
    place: tuple[int, int]
    moves: list[int]
    clearings: list[int]
    end: int
    products: int = 0
    divisions: int = 0


def forward_stages(
    source: Elimination, rule: Rule, moving: str, widths: Sequence[int], operations: list[Operation]
) -> Iterator[Stage]:
    """Adds to `operations`. `moving` has P if pivots' rows come to the front, and Q if their columns do.

    A clearing for the k-th pivot has computed `widths[k]` entries.
    """
    domain, orders = source.domain, [list(range(size)) for size in source.matrix.shape]
    for k, lines in enumerate(source.places):
        found, moves = (orders[0].index(lines[0]), orders[1].index(lines[1])), []
        for side, at in enumerate(found):
            if at != k and "PQ"[side] in moving:
                swaps = at == k + 1 or (rule.swaps_rows, rule.swaps_columns)[side]
                moves.append(len(operations))
                operations.append(move := Operation(EXCHANGE if swaps else ROTATE, k, k, at, side))
                orders[side] = [orders[side][t] for t in move.order(len(orders[side]))]
        place, clearings = (orders[0].index(lines[0]), orders[1].index(lines[1])), []
        column = source.columns.rows[k]
        for at, t in enumerate(orders[0]):
            if t != lines[0] and t in column:
                if not domain.is_zero(domain.simplify(column[t])):  # a zero in disguise is no step
                    clearings.append(len(operations))
                operations.append(Operation(CLEAR, k, at, place[0], line=t))
        count = len(clearings)
        yield Stage(k, found, place, moves, clearings, len(operations), count * widths[k], count)


def backward_stages(source: Elimination, operations: list[Operation]) -> Iterator[Stage]:
    """Jordan's part: from the last pivot up, each becomes 1 and clears the entries above it.

    Later pivots have changed no entry of its column, so the multipliers are those of U.
    """
    domain = source.domain
    for k, j in reversed(list(enumerate(source.pivot_cols))):
        moves, clearings = [], []
        if not domain.equal(source.pivots[k], domain.one):
            moves.append(len(operations))
        operations.append(Operation(SCALE, k, k, k, line=k))
        for i in reversed(range(k)):
            if not domain.is_zero(a := source.rows.get(i, j)):
                if not domain.is_zero(domain.simplify(a)):
                    clearings.append(len(operations))
                operations.append(Operation(CLEAR_ABOVE, k, i, k, line=i))
        free = sum(t > j for t in source.free_cols)
        counts = len(clearings) * free, len(moves) * free
        yield Stage(k, (k, j), (k, j), moves, clearings, len(operations), *counts)


def reason(history: History, stage: Stage, rule: Rule) -> list[str | Math]:
    """Why this entry is the pivot."""
    k, (row, column) = stage.term, (x + 1 for x in stage.found)
    value = Math(Value(value_of(history.domain, history.source.pivots[k])))
    below = f" from row {k + 1} down" if k else ""
    reasons = [
        (FIRST, f"the first nonzero entry in column {column}{below}"),
        (PARTIAL, f"the largest entry in column {column}{below}"),
        (PROFILE, f"the first nonzero entry of row {row}"),
        (COMPLETE, "the largest entry that is left"),
    ]
    return [
        next((words for x, words in reasons if x == rule), "the pivot with least fill"),
        " is ",
        value,
    ]


class Step(Displayed):
    """One elementary operation.

    `matrix` does it from the `side` that is named, and `result` is the working matrix after it.
    """

    def __init__(self, history: History, index: int, stage: Stage, rule: Rule) -> None:
        self._history, self._index, self._stage, self._rule = history, index, stage, rule

    @property
    def _operation(self) -> Operation:
        return self._history.operations[self._index]

    @property
    def _words(self) -> Paragraph:
        action = self._history.action(self._operation)
        if self._operation.kind not in (EXCHANGE, ROTATE):
            return Paragraph(*action)
        return Paragraph(*reason(self._history, self._stage, self._rule), ": ", *action)

    @property
    def side(self) -> str:
        """``"left"`` for an operation on rows, and ``"right"`` for one on columns."""
        return "left" if self._history.is_left(self._operation) else "right"

    @property
    def description(self) -> str:
        """The operation in words, with rows and columns counted from 1."""
        return TextRenderer().line(self._words)

    @property
    def matrix(self) -> Matrix:
        """The elementary matrix, or a rotation."""
        return matrix_of(self._history.elementary(self._operation))

    @property
    def result(self) -> Matrix:
        """The working matrix after this step."""
        return matrix_of(self._history.after(self._index + 1))

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        return [self._words, Display(Math(grid(store_of(self.result), most)))]

    def __repr__(self) -> str:
        return f"<Step: {self.description}>"
