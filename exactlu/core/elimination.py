"""The one elimination, and its result."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from itertools import accumulate

from ..domains.field import Element, Field, Row
from ..runtime.work import report
from .pivoting import Rule
from .solver import Lines, Solver
from .store import Store
from .substitution import backward, forward
from .workspace import Workspace

# Called after each step with the pivot's row and column and with the term l, u that was removed.
Observer = Callable[[int, int, Row, Row], None]


class Terms:
    """The pivots in order, and for each a column l and a row u. A is the sum of the l·uᵀ."""

    def __init__(self) -> None:
        self.pivot_rows: list[int] = []
        self.pivot_cols: list[int] = []
        self.columns: list[Row] = []
        self.rows: list[Row] = []

    def add(self, i: int, j: int, column: Row, row: Row) -> None:
        self.pivot_rows.append(i)
        self.pivot_cols.append(j)
        self.columns.append(column)
        self.rows.append(row)

    @property
    def lines(self) -> Lines:
        return self.pivot_rows, self.pivot_cols

    def stores(self, field: Field, m: int, n: int) -> tuple[Store, Store]:
        rank = len(self.rows)
        return (
            Store(field, (rank, m), dict(enumerate(self.columns))),
            Store(field, (rank, n), dict(enumerate(self.rows))),
        )


def eliminate(work: Workspace, rule: Rule, observer: Observer | None = None) -> Terms:
    """Eliminate the pivots that the rule chooses, for any field, shape and rank."""
    terms = Terms()
    steps = min(work.shape)
    for i, j in rule.pivots(work):
        column, row = work.eliminate(i, j)
        terms.add(i, j, column, row)
        if observer is not None:
            observer(i, j, column, row)
        report(1 - (1 - len(terms.rows) / steps) ** 2)
    return terms


class Elimination(Solver):
    """A = `columns`ᵀ·`rows`, in the original indices.

    Row k of `columns` is the k-th column of L, with 1 in the pivot's row and 0 in the rows of
    earlier pivots. Row k of `rows` is the k-th row of U, with 0 in the columns of earlier pivots.
    A subclass holds them in any form, and builds them when they are asked for.
    """

    @cached_property
    def columns(self) -> Store:
        return self._columns()

    @cached_property
    def rows(self) -> Store:
        return self._rows()

    @abstractmethod
    def _columns(self) -> Store: ...

    @abstractmethod
    def _rows(self) -> Store: ...

    @cached_property
    def pivots(self) -> list[Element]:
        return self._pivots()

    def _pivots(self) -> list[Element]:
        return [self.rows.get(k, j) for k, j in enumerate(self.pivot_cols)]

    def minor(self) -> Element:
        return self.field._product(self.pivots)

    def minors(self) -> tuple[Store, Store]:
        """`columns` and `rows` as a fraction-free elimination has them."""
        leading = list(accumulate(self.pivots, self.field.mul, initial=self.field._one))
        return self.columns.scaled_rows(leading[1:]), self.rows.scaled_rows(leading[:-1])

    @cached_property
    def unit_rows(self) -> Store:
        """`rows`, each divided by its pivot."""
        return self.rows.scaled_rows(self.inverse_pivots())

    def inverse_pivots(self) -> list[Element]:
        return [self.field.div(self.field._one, a) for a in self.pivots]

    def solve(self, rhs: Store) -> Store:
        return backward(self.rows, self.pivot_cols, forward(self.columns, self.pivot_rows, rhs))

    def transposed(self) -> Elimination:
        factors = self.unit_rows, self.columns.scaled_rows(self.pivots)
        return StoredElimination(
            self.matrix.transposed(), (self.pivot_cols, self.pivot_rows), factors
        )

    def over(self, field: Field) -> Elimination:
        """The same elimination in a larger field."""
        factors = self.columns.over(field), self.rows.over(field)
        return StoredElimination(self.matrix.over(field), self.lines, factors, self.leftmost)


class StoredElimination(Elimination):
    """An elimination that is held as its `columns` and `rows`."""

    def __init__(
        self, matrix: Store, pivots: Lines, factors: tuple[Store, Store], leftmost: bool = False
    ) -> None:
        super().__init__(matrix, pivots, leftmost)
        self.factors = factors

    def _columns(self) -> Store:
        return self.factors[0]

    def _rows(self) -> Store:
        return self.factors[1]


class MinorElimination(Elimination):
    """An elimination that is held as the minors of `FractionFree`."""

    def __init__(
        self, matrix: Store, pivots: Lines, minors: tuple[Store, Store], leftmost: bool = False
    ) -> None:
        super().__init__(matrix, pivots, leftmost)
        self.column_minors, self.row_minors = minors

    @cached_property
    def leading(self) -> list[Element]:
        """p(0) = 1, p(1), ...: the determinants of the leading parts of the pivot block."""
        found = (self.row_minors.get(k, j) for k, j in enumerate(self.pivot_cols))
        return [self.row_minors.field._one, *found]

    def _inverses(self) -> list[Element]:
        return [self.field.div(self.field._one, p) for p in self.leading]

    def _columns(self) -> Store:
        return self.column_minors.scaled_rows(self._inverses()[1:])

    def _rows(self) -> Store:
        return self.row_minors.scaled_rows(self._inverses()[:-1])

    def _pivots(self) -> list[Element]:
        return list(map(self.field.div, self.leading[1:], self.leading))

    def minors(self) -> tuple[Store, Store]:
        return self.column_minors, self.row_minors
