"""The interface of a solver: the rank, an invertible block of that size, and solving with it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

from ..domains.domain import Domain
from ..domains.ring import E
from ..runtime.lazy import cached_property
from .store import Store, other_indices

PivotIndices = tuple[Sequence[int], Sequence[int]]  # the rows of the pivots, and their columns


class PickleWithoutCache:
    """A mixin that leaves cached properties out of a pickle, except for matrices (`Store`).

    The others may hold field elements that cannot be pickled.
    """

    def __getstate__(self) -> dict[str, object]:
        cls = type(self)
        return {
            name: value
            for name, value in vars(self).copy().items()  # Another thread may add an attribute.
            if not isinstance(getattr(cls, name, None), cached_property) or isinstance(value, Store)
        }


class Solver(PickleWithoutCache, ABC, Generic[E]):
    """The base class of linear solvers, which know the rank and the pivots of a matrix.

    The pivot block is the invertible submatrix in `pivot_rows` and `pivot_cols`, whose size is the
    rank, and systems are solved with it. `leftmost` says that `pivot_cols` are known to be those of
    the reduced echelon form.
    """

    def __init__(self, matrix: Store[E], pivots: PivotIndices, leftmost: bool = False) -> None:
        self.matrix, self.leftmost = matrix, leftmost
        self.pivot_rows, self.pivot_cols = pivots
        self.domain: Domain[E] = matrix.domain
        self.rank = len(self.pivot_rows)

    @property
    def pivot_indices(self) -> PivotIndices:
        """The row indices and the column indices of the pivots."""
        return self.pivot_rows, self.pivot_cols

    @property
    def pivot_positions(self) -> list[tuple[int, int]]:
        """The row and the column of each pivot, in order."""
        return list(zip(self.pivot_rows, self.pivot_cols))

    @abstractmethod
    def solve(self, rhs: Store[E]) -> Store[E]:
        """Return X with B·X = `rhs`, where B is the submatrix in the pivot rows and columns.

        `rhs` has one row for each pivot.
        """

    @abstractmethod
    def transposed(self) -> Solver[E]:
        """Return a solver of the transposed matrix, whose pivot block is the transpose of this one."""

    @abstractmethod
    def pivot_block_determinant(self) -> E:
        """Return the determinant of the submatrix in the pivot rows and columns."""

    def inverse_times(self, rhs: Store[E]) -> Store[E]:
        """Return A⁻¹·`rhs`. The matrix A must be invertible."""
        return self.solve(rhs.take(self.pivot_rows)).placed_in_zero_matrix(
            rhs.shape, self.pivot_cols
        )

    @cached_property
    def free_cols(self) -> list[int]:
        """The indices of the columns that have no pivot, in order."""
        return other_indices(self.pivot_cols, self.matrix.shape[1])

    @cached_property
    def free_column_coefficients(self) -> Store[E]:
        """The matrix X such that the free columns of A are its pivot columns times X."""
        if not self.free_cols or not self.rank:
            return Store(self.domain, (self.rank, len(self.free_cols)), {})
        return self.solve(self.matrix.take(self.pivot_rows, self.free_cols))

    def has_leftmost_pivots(self) -> bool:
        """True if the pivot columns are those of the reduced row echelon form.

        That is, each other column is a combination of the pivot columns to its left.
        """
        return self.leftmost or not any(
            self.free_cols[j] < self.pivot_cols[k] and self.domain.is_ever_nonzero(a)
            for k, row in self.free_column_coefficients.rows.items()
            for j, a in row.items()
        )

    def determinant(self) -> E:
        """Return the determinant of the matrix, which must be square.

        Callers use `route.determinant_from_solver`, which allows for zero divisors.
        """
        if self.rank < self.matrix.shape[0]:
            return self.domain.zero
        odd = is_odd_permutation(self.pivot_rows) != is_odd_permutation(self.pivot_cols)
        return (
            self.domain.negate(self.pivot_block_determinant())
            if odd
            else self.pivot_block_determinant()
        )


S = TypeVar("S", bound=Solver[Any])


class TransposedSolverMixin(Generic[S]):
    """A mixin for the solver of Aᵀ that is made from `original`, the solver of A."""

    original: S

    def transposed(self) -> S:
        """Return the solver of A."""
        return self.original

    def pivot_block_determinant(self) -> Any:
        """Return the determinant of the pivot block, which transposing does not change."""
        return self.original.pivot_block_determinant()


def is_odd_permutation(permutation: Sequence[int]) -> bool:
    """True if a permutation of 0..n−1 takes an odd number of exchanges."""
    order, odd = list(permutation), False
    for k in range(len(order)):
        while (target := order[k]) != k:
            order[k], order[target] = order[target], target
            odd = not odd
    return odd
