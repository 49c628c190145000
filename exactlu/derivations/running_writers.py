"""The derivations that show the factors as they grow, side by side or in one array."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..core.store import Store
from ..domains.ring import Element
from ..factor.layout import permutation_matrix
from ..render.document import (
    MULTIPLIER_MARK,
    Block,
    DisplayedFormulas,
    Legend,
    Math,
    prose_paragraph,
    split_at_dollar_math,
)
from .factorization_writer import FactorizationWriter
from .steps import CLEAR_BELOW, PivotStage
from .writer import DerivationWriter


class RunningPLUWriter(FactorizationWriter):
    """A writer that shows P, L and U after each pivot, with P A = L U true throughout."""

    has_P_on_left = True
    shows_matrix_after_each_step = False

    def write_elimination(self) -> Iterator[Block]:
        identity = Store.identity(self.domain, self.A.shape[0])
        yield prose_paragraph(
            "Start with $P = L = I$ and $U = A$. An exchange moves the rows of $P$ and $U$, "
            "and the multipliers in $L$. A clearing puts its multiplier into $L$. So "
            "$P A = L U$ holds after every step."
        )
        yield DisplayedFormulas(
            self.named_matrix("P", identity),
            self.named_matrix("L", identity),
            self.named_matrix("U", self.A),
        )
        yield from super().write_elimination()

    def multipliers_so_far(self, count: int, order: list[int]) -> list[tuple[int, int, Element]]:
        """Return (row, pivot index, multiplier) for the row subtractions in `count` steps.

        Those are the first steps. The row is its present position, with the rows in this `order`.
        """
        position = {row: i for i, row in enumerate(order)}
        clearings = (
            operation
            for operation in self.history.operations[:count]
            if operation.kind == CLEAR_BELOW
        )
        return [
            (
                position[operation.coefficient_row],
                operation.pivot_index,
                self.history.multiplier_or_divisor(operation),
            )
            for operation in clearings
        ]

    def block_after_step(self, index: int, stage: PivotStage, changed: Sequence[int]) -> Block:
        order, m = self.history.row_order_after(index + 1), self.A.shape[0]
        L = Store.from_entries(self.domain, (m, m), self.multipliers_so_far(index + 1, order))
        return DisplayedFormulas(
            self.named_matrix("P", permutation_matrix(self.domain, order)),
            self.named_matrix("L", L.with_ones_at((k, k) for k in range(m))),
            Math("U = ", self.working_matrix_grid(index + 1, stage, changed)),
        )


class InPlaceLUWriter(RunningPLUWriter):
    """A writer of Turing's loop in one array: each multiplier is kept where its zero would be."""

    def goal_sentences(self) -> list[str | Math]:
        return split_at_dollar_math(
            "We look for $P A = L U$ in one array. For each pivot row $k$ and each row $i$ "
            "below it, the multiplier takes the place of the entry that it clears. Then "
            "each entry $j$ to its right loses the multiplier times the entry $j$ of row "
            "$k$."
        )

    def write_elimination(self) -> Iterator[Block]:
        return DerivationWriter.write_elimination(self)

    def legend(self) -> Block:
        return Legend(
            "The pivot is boxed, multipliers are underlined, and the rows that have changed are bold.",
            "The pivot stands in < >, multipliers in { }, and arrows mark the rows that have changed.",
        )

    def block_after_step(self, index: int, stage: PivotStage, changed: Sequence[int]) -> Block:
        order, cols = self.history.row_order_after(index + 1), self.trace.elimination.pivot_cols
        multipliers = [(i, cols[k], a) for i, k, a in self.multipliers_so_far(index + 1, order)]
        array = self.history.matrix_after(index + 1).plus(
            Store.from_entries(self.domain, self.A.shape, multipliers)
        )
        marks = {(i, j): MULTIPLIER_MARK for i, j, _ in multipliers}
        return DisplayedFormulas(
            Math("→ ", self.marked_grid(array, index + 1, stage, changed, extra_marks=marks))
        )

    def write_ending(self) -> Iterator[Block]:
        order = ", ".join(str(k + 1) for k in self.layout.row_order)
        order_remark = split_at_dollar_math(
            f" The rows stand in the order {order}, which gives $P$."
        )
        yield prose_paragraph(
            "The multipliers under each pivot make a column of $L$, with 1 on the diagonal. "
            "The rest of the array is $U$.",
            *(order_remark if self.layout.has_exchanges(0) and not self.is_shortened else []),
        )
        yield from super().write_ending()
