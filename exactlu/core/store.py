"""The entries of a matrix. Only nonzeros are held, so cost follows them and not the shape."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from ..domains.field import Element, Field, Row
from ..runtime.limiting import require_cells

Rows = dict[int, Row]
Shape = tuple[int, int]


class Store:
    """`rows[i][j]` is an entry. Zeros and empty rows are absent, and nothing is ever modified.

    Where a method takes indices, None stands for all of them in order.
    """

    def __init__(self, field: Field, shape: Shape, rows: Rows) -> None:
        self.field, self.shape, self.rows = field, shape, rows

    @staticmethod
    def from_lists(field: Field, shape: Shape, lists: Iterable[Iterable[Element]]) -> Store:
        columns = list(range(shape[1])) if shape[0] else []
        rows = (field._nonzeros(columns, row) for row in lists)
        return Store(field, shape, {i: row for i, row in enumerate(rows) if row})

    @staticmethod
    def from_entries(field: Field, shape: Shape, entries: Iterable[tuple[int, int, Any]]) -> Store:
        """Entries at the same place are added."""
        rows: Rows = {}
        for i, j, a in entries:
            row = rows.setdefault(i, {})
            row[j] = field.add(row[j], a) if j in row else a
        for i, row in list(rows.items()):
            if any(map(field.is_zero, row.values())):
                rows[i] = field._nonzeros(row, row.values())
            if not rows[i]:
                del rows[i]
        return Store(field, shape, rows)

    @staticmethod
    def identity(field: Field, n: int) -> Store:
        return Store(field, (n, n), {i: {i: field._one} for i in range(n)})

    def __reduce__(self) -> tuple[Any, ...]:
        freeze = self.field._freeze
        frozen = {i: {j: freeze(a) for j, a in row.items()} for i, row in self.rows.items()}
        return _thaw, (self.field, self.shape, frozen)

    @property
    def nnz(self) -> int:
        return sum(map(len, self.rows.values()))

    def get(self, i: int, j: int) -> Element:
        row = self.rows.get(i)
        return row[j] if row and j in row else self.field._zero

    def entries(self) -> Iterator[tuple[int, int, Element]]:
        """The nonzeros, row by row and from left to right."""
        for i in sorted(self.rows):
            row = self.rows[i]
            for j in sorted(row):
                yield i, j, row[j]

    def elements(self) -> Iterator[Element]:
        return (a for row in self.rows.values() for a in row.values())

    def lists(self, show: Callable[[Element], Any] | None = None) -> list[list[Any]]:
        """All entries, zeros too, each passed through `show`."""
        m, n = self.shape
        require_cells(m, n)
        zero = show(self.field._zero) if show else self.field._zero
        table = [[zero] * n for _ in range(m)]
        for i, row in self.rows.items():
            line = table[i]
            for j, a in zip(row, map(show, row.values()) if show else row.values()):
                line[j] = a
        return table

    def values(self) -> list[list[Any]]:
        return self.lists(self.field.to_value)

    def column_values(self) -> list[Any]:
        """A matrix of one column, as the flat list that callers receive."""
        return self.tidied().transposed().values()[0]

    def equals(self, other: Store) -> bool:
        """For stores of one shape over one field."""
        field, empty = self.field, dict[int, Element]()
        for i in self.rows.keys() | other.rows.keys():
            mine, theirs = self.rows.get(i, empty), other.rows.get(i, empty)
            if not all(
                field._equal(mine.get(j, field._zero), theirs.get(j, field._zero))
                for j in mine.keys() | theirs.keys()
            ):
                return False
        return True

    def transposed(self) -> Store:
        columns: Rows = {}
        for i, row in self.rows.items():
            for j, a in row.items():
                if j in columns:
                    columns[j][i] = a
                else:
                    columns[j] = {i: a}
        return Store(self.field, (self.shape[1], self.shape[0]), columns)

    def take(self, rows: Sequence[int] | None, cols: Sequence[int] | None = None) -> Store:
        """The submatrix whose k-th row is row `rows[k]`. No column may be named twice."""
        m, n = self.shape
        taken = self.rows
        if rows is not None:
            m, taken = len(rows), {k: taken[i] for k, i in enumerate(rows) if i in taken}
        if cols is not None:
            n, position = len(cols), {j: k for k, j in enumerate(cols)}
            taken = {
                i: kept
                for i, row in taken.items()
                if (kept := {position[j]: a for j, a in row.items() if j in position})
            }
        return Store(self.field, (m, n), taken)

    def place(
        self, shape: Shape, rows: Sequence[int] | None = None, cols: Sequence[int] | None = None
    ) -> Store:
        """A matrix of `shape`, zero but that row `rows[k]` is the k-th row of this one."""
        placed = self.rows
        if cols is not None:
            placed = {i: {cols[j]: a for j, a in row.items()} for i, row in placed.items()}
        if rows is not None:
            placed = {rows[i]: row for i, row in placed.items()}
        return Store(self.field, shape, placed)

    def beside(self, other: Store) -> Store:
        """[self | other]."""
        (m, n), width = self.shape, self.shape[1] + other.shape[1]
        moved = Store.place(other, (m, width), None, range(n, width)).rows
        rows = {i: self.rows.get(i, {}) | moved.get(i, {}) for i in self.rows | moved}
        return Store(self.field, (m, width), rows)

    def with_ones(self, places: Iterable[tuple[int, int]]) -> Store:
        rows, one = dict(self.rows), self.field._one
        for i, j in places:
            rows[i] = {**rows.get(i, {}), j: one}
        return Store(self.field, self.shape, rows)

    def mapped(self, function: Callable[[Element], Element], field: Field | None = None) -> Store:
        target = field or self.field
        rows = (
            (i, target._nonzeros(row, map(function, row.values()))) for i, row in self.rows.items()
        )
        return Store(target, self.shape, {i: row for i, row in rows if row})

    def over(self, field: Field) -> Store:
        """The same matrix in a field that holds this one's."""
        if field is self.field:
            return self
        if field == self.field:
            return Store(field, self.shape, self.rows)
        return self.mapped(field._embedding(self.field), field)

    def tidied(self) -> Store:
        """The entries as a result shows them."""
        return self.mapped(self.field._tidy, self.field._public) if self.field._untidy else self

    def common_denominator(self) -> Element:
        return self.field._common_denominator(self.elements())

    def leading_columns(self) -> dict[int, int]:
        """For each row that is not zero, the column of its first nonzero."""
        return {i: min(row) for i, row in self.rows.items()}

    def scaled_rows(self, factors: Sequence[Element] | Mapping[int, Element]) -> Store:
        """Row i times `factors[i]`, which is not zero."""
        mul = self.field.mul
        rows = {i: {j: mul(a, factors[i]) for j, a in row.items()} for i, row in self.rows.items()}
        return Store(self.field, self.shape, rows)

    def negated(self) -> Store:
        return self.mapped(self.field._negate)

    def minus(self, other: Store) -> Store:
        rows = dict(self.rows)
        for i, row in other.rows.items():
            rows[i] = dict(rows.get(i, ()))
            self.field._subtract_row(rows[i], self.field._one, row)
        return Store(self.field, self.shape, {i: row for i, row in rows.items() if row})

    def plus(self, other: Store) -> Store:
        return self.minus(other.negated())

    def times(self, other: Store) -> Store:
        subtract, negate, right = self.field._subtract_row, self.field._negate, other.rows
        rows: Rows = {}
        for i, row in self.rows.items():
            total: Row = {}
            # Last term first: for L times U, the partial sums are then Schur complements.
            for k in sorted(row.keys() & right.keys(), reverse=True):
                subtract(total, negate(row[k]), right[k])
            if total:
                rows[i] = total
        return Store(self.field, (self.shape[0], other.shape[1]), rows)


def _thaw(field: Field, shape: Shape, rows: Rows) -> Store:
    return Store(field, shape, rows).mapped(field._thaw)


def others(chosen: Iterable[int], size: int) -> list[int]:
    """The indices below `size` that are not chosen, in order."""
    taken = set(chosen)
    return [k for k in range(size) if k not in taken]
