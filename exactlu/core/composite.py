"""A sparse elimination that stopped early, joined with a solver for its Schur complement."""

from __future__ import annotations

from collections.abc import Sequence

from ..domains.ring import E
from .elimination import Elimination, StoredElimination
from .solver import Solver
from .store import Store
from .substitution import backward, forward


class Composite(Solver[E]):
    """A solver made of a partial elimination `head` and a solver `tail` of its Schur complement.

    `rows` and `cols` are the indices that the Schur complement has in the whole matrix.
    """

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
        head, tail_range = self.head, range(self.head.rank, self.rank)
        forward_solution = forward(head.columns, self.pivot_rows, rhs)
        tail_solution = self.tail.solve(forward_solution.take(tail_range)).place(
            rhs.shape, tail_range
        )
        rows = {
            k: row for k, row in forward_solution.rows.items() if k < head.rank
        } | tail_solution.rows
        return backward(head.rows, self.pivot_cols, Store(self.domain, rhs.shape, rows))

    def transposed(self) -> Solver[E]:
        return Composite(
            self.head.transposed(), self.tail.transposed(), self.tail_cols, self.tail_rows
        )

    def minor(self) -> E:
        return self.domain.mul(self.head.minor(), self.tail.minor())

    def joined(self) -> Elimination[E]:
        """Return the elimination of the whole matrix. `tail` must be an elimination too."""
        head, tail, (m, n) = self.head, self.tail, self.matrix.shape
        assert isinstance(tail, Elimination)

        def stacked(
            head_factor: Store[E], tail_factor: Store[E], indices: Sequence[int], size: int
        ) -> Store[E]:
            moved = Store.place(
                tail_factor, (self.rank, size), range(head.rank, self.rank), indices
            )
            return Store(self.domain, moved.shape, head_factor.rows | moved.rows)

        factors = (
            stacked(head.columns, tail.columns, self.tail_rows, m),
            stacked(head.rows, tail.rows, self.tail_cols, n),
        )
        return StoredElimination(self.matrix, self.lines, factors, self.leftmost)
