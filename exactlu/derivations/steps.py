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
    """The operations that one pivot causes.

    The pivot is chosen at `origin`, and stands at `position` after the `moves`, which are exchanges
    and rotations, or a scaling in the backward phase. `moves` and `clearings` are indices of
    operations, and `end` is the index after the stage's last. `products` and `divisions` count its
    arithmetic.
    """

    pivot_index: int
    origin: tuple[int, int]
    position: tuple[int, int]
    moves: list[int]
    clearings: list[int]
    end: int
    products: int = 0
    divisions: int = 0


def forward_stages(
    elimination: Elimination,
    rule: Rule,
    letters: str,
    widths: Sequence[int],
    operations: list[Operation],
) -> Iterator[Stage]:
    """Yield a stage for each pivot, and append its operations to `operations`.

    `letters` has P if the pivots' rows move to the front, and Q if their columns do. A clearing
    for the k-th pivot has computed `widths[k]` entries.
    """
    domain = elimination.domain
    orders = [list(range(size)) for size in elimination.matrix.shape]
    for k, (pivot_row, pivot_col) in enumerate(elimination.places):
        origin = orders[0].index(pivot_row), orders[1].index(pivot_col)
        moves = []
        for axis, start in enumerate(origin):
            if start != k and "PQ"[axis] in letters:
                rule_swaps = rule.swaps_rows if axis == 0 else rule.swaps_columns
                kind = EXCHANGE if start == k + 1 or rule_swaps else ROTATE
                move = Operation(kind, k, k, start, axis)
                moves.append(len(operations))
                operations.append(move)
                orders[axis] = [orders[axis][t] for t in move.new_order(len(orders[axis]))]
        position = orders[0].index(pivot_row), orders[1].index(pivot_col)
        clearings = []
        column = elimination.columns.rows[k]
        for target, i in enumerate(orders[0]):
            if i != pivot_row and i in column:
                # A multiplier that simplifies to zero is replayed, but is not shown as a step.
                if not domain.is_zero(domain.simplify(column[i])):
                    clearings.append(len(operations))
                operations.append(Operation(CLEAR, k, target, position[0], factor_row=i))
        count = len(clearings)
        yield Stage(
            k, origin, position, moves, clearings, len(operations), count * widths[k], count
        )


def backward_stages(elimination: Elimination, operations: list[Operation]) -> Iterator[Stage]:
    """Yield the stages of Gauss–Jordan's backward phase, and append their operations.

    From the last pivot up, each becomes 1 and clears the entries above it. Later pivots have
    changed no entry of its column, so the multipliers are those of U.
    """
    domain = elimination.domain
    for k, j in reversed(list(enumerate(elimination.pivot_cols))):
        moves, clearings = [], []
        if not domain.equal(elimination.pivots[k], domain.one):
            moves.append(len(operations))
        operations.append(Operation(SCALE, k, k, k, factor_row=k))
        for i in reversed(range(k)):
            a = elimination.rows.get(i, j)
            if not domain.is_zero(a):
                if not domain.is_zero(domain.simplify(a)):
                    clearings.append(len(operations))
                operations.append(Operation(CLEAR_ABOVE, k, i, k, factor_row=i))
        free_count = sum(t > j for t in elimination.free_cols)
        counts = len(clearings) * free_count, len(moves) * free_count
        yield Stage(k, (k, j), (k, j), moves, clearings, len(operations), *counts)


def reason(history: History, stage: Stage, rule: Rule) -> list[str | Math]:
    """Return the words that say why `rule` chose the pivot of this stage."""
    k = stage.pivot_index
    row, column = stage.origin[0] + 1, stage.origin[1] + 1
    value = Math(Value(value_of(history.domain, history.elimination.pivots[k])))
    below = f" from row {k + 1} down" if k else ""
    reasons = [
        (FIRST, f"the first nonzero entry in column {column}{below}"),
        (PARTIAL, f"the largest entry in column {column}{below}"),
        (PROFILE, f"the first nonzero entry of row {row}"),
        (COMPLETE, "the largest entry that is left"),
    ]
    choice = next((words for known, words in reasons if known == rule), "the pivot with least fill")
    return [choice, " is ", value]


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
    def _paragraph(self) -> Paragraph:
        action = self._history.describe(self._operation)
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
        return TextRenderer().line(self._paragraph)

    @property
    def matrix(self) -> Matrix:
        """The elementary matrix, or a rotation."""
        return matrix_of(self._history.elementary_matrix(self._operation))

    @property
    def result(self) -> Matrix:
        """The working matrix after this step."""
        return matrix_of(self._history.matrix_after(self._index + 1))

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        return [self._paragraph, Display(Math(grid(store_of(self.result), most)))]

    def __repr__(self) -> str:
        return f"<Step: {self.description}>"
