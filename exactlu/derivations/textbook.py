"""P A = L U as textbooks derive it: with factors that grow, and in one array."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..core.store import Store
from ..domains.ring import Element
from ..factor.layout import permutation
from ..render.document import (
    MULTIPLIER,
    Block,
    Display,
    Legend,
    Math,
    prose,
    spoken,
)
from .history import CLEAR
from .narration import Factoring
from .steps import Stage
from .telling import Telling


class Growing(Factoring):
    """A writer that shows P, L and U after each pivot, with P A = L U true throughout."""

    has_P_on_left = True
    shows_each_step = False

    def write_elimination(self) -> Iterator[Block]:
        identity = Store.identity(self.domain, self.A.shape[0])
        yield prose(
            "Start with $P = L = I$ and $U = A$. An exchange moves the rows of $P$ and $U$, "
            "and the multipliers in $L$. A clearing puts its multiplier into $L$. So "
            "$P A = L U$ holds after every step."
        )
        yield Display(
            self.named_matrix("P", identity),
            self.named_matrix("L", identity),
            self.named_matrix("U", self.A),
        )
        yield from super().write_elimination()

    def multipliers_so_far(self, count: int, order: list[int]) -> list[tuple[int, int, Element]]:
        """Return (row, pivot index, multiplier) for each clearing in the first `count` operations.

        The row is its present position, when the rows stand in this `order`.
        """
        position = {row: i for i, row in enumerate(order)}
        clearings = (
            operation for operation in self.history.operations[:count] if operation.kind == CLEAR
        )
        return [
            (position[operation.factor_row], operation.pivot_index, self.history.scalar(operation))
            for operation in clearings
        ]

    def after_step(self, index: int, stage: Stage, changed: Sequence[int]) -> Block:
        order, m = self.history.row_order_after(index + 1), self.A.shape[0]
        L = Store.from_entries(self.domain, (m, m), self.multipliers_so_far(index + 1, order))
        return Display(
            self.named_matrix("P", permutation(self.domain, order)),
            self.named_matrix("L", L.with_ones((k, k) for k in range(m))),
            Math("U = ", self.working_grid(index + 1, stage, changed)),
        )


class InPlace(Growing):
    """A writer of Turing's loop in one array: each multiplier is kept where its zero would be."""

    def goal(self) -> list[str | Math]:
        return spoken(
            "We look for $P A = L U$ in one array. For each pivot row $k$ and each row $i$ "
            "below it, the multiplier takes the place of the entry that it clears. Then "
            "each entry $j$ to its right loses the multiplier times the entry $j$ of row "
            "$k$."
        )

    def write_elimination(self) -> Iterator[Block]:
        return Telling.write_elimination(self)

    def legend(self) -> Block:
        return Legend(
            "The pivot is boxed, multipliers are underlined, and the rows that have changed are bold.",
            "The pivot stands in < >, multipliers in { }, and arrows mark the rows that have changed.",
        )

    def after_step(self, index: int, stage: Stage, changed: Sequence[int]) -> Block:
        order, cols = self.history.row_order_after(index + 1), self.trace.elimination.pivot_cols
        multipliers = [(i, cols[k], a) for i, k, a in self.multipliers_so_far(index + 1, order)]
        array = self.history.matrix_after(index + 1).plus(
            Store.from_entries(self.domain, self.A.shape, multipliers)
        )
        marks = {(i, j): MULTIPLIER for i, j, _ in multipliers}
        return Display(
            Math("→ ", self.marked_grid(array, index + 1, stage, changed, extra_marks=marks))
        )

    def write_ending(self) -> Iterator[Block]:
        order = ", ".join(str(k + 1) for k in self.layout.row_order)
        order_remark = spoken(f" The rows stand in the order {order}, which gives $P$.")
        yield prose(
            "The multipliers under each pivot make a column of $L$, with 1 on the diagonal. "
            "The rest of the array is $U$.",
            *(order_remark if self.layout.moves(0) and not self.is_shortened else []),
        )
        yield from super().write_ending()
