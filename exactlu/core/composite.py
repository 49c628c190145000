"""A sparse elimination that stopped early, joined with a route for the rest that it left."""

from __future__ import annotations

from collections.abc import Sequence

from ..domains.ring import E
from .elimination import Elimination, StoredElimination
from .solver import Solver
from .store import Store
from .substitution import backward, forward


class Composite(Solver[E]):
    """`tail` solves the Schur complement of `head`, whose lines in the matrix are `rows` and `cols`."""

    def __init__(
        self, head: Elimination[E], tail: Solver[E], rows: Sequence[int], cols: Sequence[int]
    ) -> None:
        pivot_rows = [*head.pivot_rows, *(rows[i] for i in tail.pivot_rows)]
        pivot_cols = [*head.pivot_cols, *(cols[j] for j in tail.pivot_cols)]
        super().__init__(
            head.matrix, (pivot_rows, pivot_cols), head.leftmost and tail.is_leftmost()
        )
        self.head, self.tail, self.tail_rows, self.tail_cols = head, tail, rows, cols

    def solve(self, rhs: Store[E]) -> Store[E]:
        head, last = self.head, range(self.head.rank, self.rank)
        halfway = forward(head.columns, self.pivot_rows, rhs)
        solved = self.tail.solve(halfway.take(last)).place(rhs.shape, last)
        rows = {k: row for k, row in halfway.rows.items() if k < head.rank} | solved.rows
        return backward(head.rows, self.pivot_cols, Store(self.domain, rhs.shape, rows))

    def transposed(self) -> Solver[E]:
        return Composite(
            self.head.transposed(), self.tail.transposed(), self.tail_cols, self.tail_rows
        )

    def minor(self) -> E:
        return self.domain.mul(self.head.minor(), self.tail.minor())

    def joined(self) -> Elimination[E]:
        """The factors of the whole, where `tail` is an elimination too."""
        head, tail, (m, n) = self.head, self.tail, self.matrix.shape
        assert isinstance(tail, Elimination)

        def stacked(first: Store[E], last: Store[E], lines: Sequence[int], size: int) -> Store[E]:
            moved = Store.place(last, (self.rank, size), range(head.rank, self.rank), lines)
            return Store(self.domain, moved.shape, first.rows | moved.rows)

        factors = (
            stacked(head.columns, tail.columns, self.tail_rows, m),
            stacked(head.rows, tail.rows, self.tail_cols, n),
        )
        return StoredElimination(self.matrix, self.lines, factors, self.leftmost)
