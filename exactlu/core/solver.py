"""What every route to an answer finds: the rank, an invertible block of that size, its inverse."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

from ..domains.domain import Domain
from ..domains.ring import E
from ..runtime.lazy import cached_property
from .store import Store, others

Lines = tuple[Sequence[int], Sequence[int]]  # the rows of the pivots, and their columns


class Forgetful:
    """Leaves cached properties out of a pickle: they may hold elements that cannot go in one."""

    def __getstate__(self) -> dict[str, object]:
        kind = type(self)
        return {
            name: value
            for name, value in vars(self).copy().items()  # another thread may add one
            if not isinstance(getattr(kind, name, None), cached_property)
            or isinstance(value, Store)
        }


class Solver(Forgetful, ABC, Generic[E]):
    """The pivot block, `matrix` in `pivot_rows` and `pivot_cols`, is invertible and of full rank.

    `leftmost` says that `pivot_cols` are known to be those of the reduced echelon form.
    """

    def __init__(self, matrix: Store[E], pivots: Lines, leftmost: bool = False) -> None:
        self.matrix, self.leftmost = matrix, leftmost
        self.pivot_rows, self.pivot_cols = pivots
        self.domain: Domain[E] = matrix.domain
        self.rank = len(self.pivot_rows)

    @property
    def lines(self) -> Lines:
        return self.pivot_rows, self.pivot_cols

    @property
    def places(self) -> list[tuple[int, int]]:
        """The row and the column of each pivot, in order."""
        return list(zip(self.pivot_rows, self.pivot_cols))

    @abstractmethod
    def solve(self, rhs: Store[E]) -> Store[E]:
        """The inverse of the pivot block times `rhs`, which has `rank` rows."""

    @abstractmethod
    def transposed(self) -> Solver[E]:
        """The solver of the transposed matrix with the transposed block."""

    @abstractmethod
    def minor(self) -> E:
        """The determinant of the pivot block."""

    def inverse_times(self, rhs: Store[E]) -> Store[E]:
        """For an invertible matrix."""
        return self.solve(rhs.take(self.pivot_rows)).place(rhs.shape, self.pivot_cols)

    @cached_property
    def free_cols(self) -> list[int]:
        return others(self.pivot_cols, self.matrix.shape[1])

    @cached_property
    def dependencies(self) -> Store[E]:
        """X such that the free columns are the pivot columns times X."""
        if not self.free_cols or not self.rank:
            return Store(self.domain, (self.rank, len(self.free_cols)), {})
        return self.solve(self.matrix.take(self.pivot_rows, self.free_cols))

    def is_leftmost(self) -> bool:
        """Whether each free column depends only on pivot columns to its left."""
        return self.leftmost or not any(
            self.free_cols[j] < self.pivot_cols[k] and self.domain.is_ever_nonzero(a)
            for k, row in self.dependencies.rows.items()
            for j, a in row.items()
        )

    def determinant(self) -> E:
        """Of a square matrix. Callers use `route.determinant_from`, which allows for zero divisors."""
        if self.rank < self.matrix.shape[0]:
            return self.domain.zero
        odd = is_odd(self.pivot_rows) != is_odd(self.pivot_cols)
        return self.domain.negate(self.minor()) if odd else self.minor()


S = TypeVar("S", bound=Solver[Any])


class Transpose(Generic[S]):
    """A mixin for the solver of Aᵀ that is made from `original`, the solver of A."""

    original: S

    def transposed(self) -> S:
        return self.original

    def minor(self) -> Any:
        return self.original.minor()


def is_odd(permutation: Sequence[int]) -> bool:
    """Whether a permutation of 0..n−1 takes an odd number of exchanges."""
    order, odd = list(permutation), False
    for k in range(len(order)):
        while (target := order[k]) != k:
            order[k], order[target] = order[target], target
            odd = not odd
    return odd
