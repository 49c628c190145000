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
    """P A = L U holds all along, while U becomes triangular."""

    is_textbook, shows_each_step = True, False

    def elimination(self) -> Iterator[Block]:
        identity = Store.identity(self.domain, self.A.shape[0])
        yield prose(
            "Start with $P = L = I$ and $U = A$. An exchange moves the rows of $P$ and $U$, "
            "and the multipliers in $L$. A clearing puts its multiplier into $L$. So "
            "$P A = L U$ holds after every step."
        )
        yield Display(self.named("P", identity), self.named("L", identity), self.named("U", self.A))
        yield from super().elimination()

    def multipliers(self, count: int, order: list[int]) -> list[tuple[int, int, Element]]:
        """Those of the first operations, each with the present position of its row, and its pivot."""
        position = {line: i for i, line in enumerate(order)}
        done = (x for x in self.history.operations[:count] if x.kind == CLEAR)
        return [(position[x.line], x.term, self.history.number(x)) for x in done]

    def after(self, index: int, stage: Stage, changed: Sequence[int]) -> Block:
        order, m = self.history.order_after(index + 1), self.A.shape[0]
        L = Store.from_entries(self.domain, (m, m), self.multipliers(index + 1, order))
        return Display(
            self.named("P", permutation(self.domain, order)),
            self.named("L", L.with_ones((k, k) for k in range(m))),
            Math("U = ", self.working(index + 1, stage, changed)),
        )


class InPlace(Growing):
    """Turing's loop: each multiplier is kept where its zero would be."""

    def goal(self) -> list[str | Math]:
        return spoken(
            "We look for $P A = L U$ in one array. For each pivot row $k$ and each row $i$ "
            "below it, the multiplier takes the place of the entry that it clears. Then "
            "each entry $j$ to its right loses the multiplier times the entry $j$ of row "
            "$k$."
        )

    def elimination(self) -> Iterator[Block]:
        return Telling.elimination(self)

    def legend(self) -> Block:
        return Legend(
            "The pivot is boxed, multipliers are underlined, and the rows that have changed are bold.",
            "The pivot stands in < >, multipliers in { }, and arrows mark the rows that have changed.",
        )

    def after(self, index: int, stage: Stage, changed: Sequence[int]) -> Block:
        order, cols = self.history.order_after(index + 1), self.trace.source.pivot_cols
        kept = [(i, cols[k], a) for i, k, a in self.multipliers(index + 1, order)]
        array = self.history.after(index + 1).plus(
            Store.from_entries(self.domain, self.A.shape, kept)
        )
        marks = {(i, j): MULTIPLIER for i, j, _ in kept}
        return Display(Math("→ ", self.marked(array, index + 1, stage, changed, more=marks)))

    def ending(self) -> Iterator[Block]:
        order = ", ".join(str(k + 1) for k in self.layout.row_order)
        rows = spoken(f" The rows stand in the order {order}, which gives $P$.")
        yield prose(
            "The multipliers under each pivot make a column of $L$, with 1 on the diagonal. "
            "The rest of the array is $U$.",
            *(rows if self.layout.moves(0) and not self.short else []),
        )
        yield from super().ending()
