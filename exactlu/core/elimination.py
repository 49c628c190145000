"""Gaussian elimination over any field, and the classes that hold its result."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Generic

from ..domains.domain import Domain
from ..domains.ring import E, F, Row
from ..runtime.lazy import cached_property
from ..runtime.work import report
from .pivoting import Rule
from .solver import Lines, Solver
from .store import Store
from .substitution import backward, forward
from .workspace import Workspace

# Called after each step with the pivot's row and column and with the term l, u that was removed.
Observer = Callable[[int, int, Row[E], Row[E]], None]


class Terms(Generic[E]):
    """The pivots of an elimination in order, each with its column l of L and its row u of U.

    A is the sum of the products l·uᵀ.
    """

    def __init__(self) -> None:
        self.pivot_rows: list[int] = []
        self.pivot_cols: list[int] = []
        self.columns: list[Row[E]] = []
        self.rows: list[Row[E]] = []

    def add(self, i: int, j: int, column: Row[E], row: Row[E]) -> None:
        """Append the pivot at (i, j), with its column of L and its row of U."""
        self.pivot_rows.append(i)
        self.pivot_cols.append(j)
        self.columns.append(column)
        self.rows.append(row)

    @property
    def lines(self) -> Lines:
        """The row indices and the column indices of the pivots."""
        return self.pivot_rows, self.pivot_cols

    def stores(self, domain: Domain[E], m: int, n: int) -> tuple[Store[E], Store[E]]:
        """Return Lᵀ and U for an m×n matrix, each with one row for each pivot."""
        rank = len(self.rows)
        return (
            Store(domain, (rank, m), dict(enumerate(self.columns))),
            Store(domain, (rank, n), dict(enumerate(self.rows))),
        )


def eliminate(workspace: Workspace[E], rule: Rule, observer: Observer[E] | None = None) -> Terms[E]:
    """Eliminate the pivots that `rule` chooses, and return their terms. Any shape and rank will do."""
    terms: Terms[E] = Terms()
    steps = min(workspace.shape)
    for i, j in rule.pivots(workspace):
        column, row = workspace.eliminate(i, j)
        terms.add(i, j, column, row)
        if observer is not None:
            observer(i, j, column, row)
        report(1 - (1 - len(terms.rows) / steps) ** 2)
    return terms


class Elimination(Solver[E]):
    """An LU factorization, A = `columns`ᵀ·`rows`, in the original indices of A.

    Row k of `columns` is the k-th column of L, with 1 in the pivot's row and 0 in the rows of
    earlier pivots. Row k of `rows` is the k-th row of U, with 0 in the columns of earlier pivots.
    A subclass holds them in any form, and builds them when they are asked for.
    """

    @cached_property
    def columns(self) -> Store[E]:
        """The columns of L, as the rows of a matrix."""
        return self._columns()

    @cached_property
    def rows(self) -> Store[E]:
        """The rows of U, one for each pivot."""
        return self._rows()

    @abstractmethod
    def _columns(self) -> Store[E]:
        """Build the value of `columns`."""

    @abstractmethod
    def _rows(self) -> Store[E]:
        """Build the value of `rows`."""

    @cached_property
    def pivots(self) -> list[E]:
        """The values of the pivots, in order."""
        return self._pivots()

    def _pivots(self) -> list[E]:
        """Compute the value of `pivots`."""
        return [self.rows.get(k, j) for k, j in enumerate(self.pivot_cols)]

    def minor(self) -> E:
        return self.domain.product(self.pivots)

    def minors(self) -> tuple[Store[E], Store[E]]:
        """Return `columns` and `rows` scaled to the minors of a fraction-free elimination."""
        leading = list(accumulate(self.pivots, self.domain.mul, initial=self.domain.one))
        return self.columns.scaled_rows(leading[1:]), self.rows.scaled_rows(leading[:-1])

    @cached_property
    def unit_rows(self) -> Store[E]:
        """The rows of U, each divided by its pivot."""
        return self.rows.scaled_rows(self.inverse_pivots())

    def inverse_pivots(self) -> list[E]:
        """Return the reciprocal of each pivot."""
        return [self.domain.div(self.domain.one, a) for a in self.pivots]

    def solve(self, rhs: Store[E]) -> Store[E]:
        return backward(self.rows, self.pivot_cols, forward(self.columns, self.pivot_rows, rhs))

    def transposed(self) -> Elimination[E]:
        factors = self.unit_rows, self.columns.scaled_rows(self.pivots)
        return StoredElimination(
            self.matrix.transposed(), (self.pivot_cols, self.pivot_rows), factors
        )

    def over(self, domain: Domain[F]) -> Elimination[F]:
        """Return this elimination with its entries in the larger field `domain`."""
        factors = self.columns.over(domain), self.rows.over(domain)
        return StoredElimination(self.matrix.over(domain), self.lines, factors, self.leftmost)


class StoredElimination(Elimination[E]):
    """An elimination whose `factors`, Lᵀ and U, are already built."""

    def __init__(
        self,
        matrix: Store[E],
        pivots: Lines,
        factors: tuple[Store[E], Store[E]],
        leftmost: bool = False,
    ) -> None:
        super().__init__(matrix, pivots, leftmost)
        self.factors = factors

    def _columns(self) -> Store[E]:
        return self.factors[0]

    def _rows(self) -> Store[E]:
        return self.factors[1]


class MinorElimination(Elimination[E]):
    """An elimination stored as the minors that Bareiss's fraction-free method computes."""

    def __init__(
        self,
        matrix: Store[E],
        pivots: Lines,
        minors: tuple[Store[E], Store[E]],
        leftmost: bool = False,
    ) -> None:
        super().__init__(matrix, pivots, leftmost)
        self.column_minors, self.row_minors = minors

    @cached_property
    def leading(self) -> list[E]:
        """The leading principal minors of the pivot block, starting with 1 for the empty one."""
        return leading_minors(self.row_minors, self.pivot_cols)

    def _inverse_leading_minors(self) -> list[E]:
        return [self.domain.div(self.domain.one, p) for p in self.leading]

    def _columns(self) -> Store[E]:
        return self.column_minors.scaled_rows(self._inverse_leading_minors()[1:])

    def _rows(self) -> Store[E]:
        return self.row_minors.scaled_rows(self._inverse_leading_minors()[:-1])

    def _pivots(self) -> list[E]:
        return list(map(self.domain.div, self.leading[1:], self.leading))

    def minors(self) -> tuple[Store[E], Store[E]]:
        return self.column_minors, self.row_minors


def leading_minors(row_minors: Store[E], pivot_cols: Sequence[int]) -> list[E]:
    """Return the leading principal minors of the pivot block, starting with 1 for the empty one."""
    return [row_minors.domain.one, *(row_minors.get(k, j) for k, j in enumerate(pivot_cols))]
