"""The entries of a matrix. Only nonzeros are held, so cost follows them and not the shape."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, Generic, cast

from ..domains.domain import Domain
from ..domains.ring import E, F, Row, T
from ..runtime.limits import require_within_cell_limit
from ..runtime.memory import require_memory
from .memory_checks import arithmetic_within_memory

Rows = dict[int, Row[E]]
Shape = tuple[int, int]
_MAX_ROWS_WITHOUT_MEMORY_CHECK = (
    10_000  # a result with no more rows than this needs no check of memory
)
_BYTES_PER_SPARSE_ROW = 700  # for a row with one entry, and the copies that a result makes of it


class Store(Generic[E]):
    """An immutable sparse matrix over a domain. `rows[i][j]` is the entry at (i, j).

    Zeros and empty rows are absent. Where a method takes indices, None stands for all of them in
    order. Subclasses hold the entries in other forms, and build `rows` on demand.
    """

    _largest_footprint: int | None = None  # `largest_footprint`, once it is known
    array: Any = None  # the NumPy array of integers, in a store that holds its entries in one

    def __init__(self, domain: Domain[E], shape: Shape, rows: Rows[E]) -> None:
        self.domain, self.shape, self.rows = domain, shape, rows

    @staticmethod
    def from_lists(domain: Domain[E], shape: Shape, lists: Iterable[Iterable[E]]) -> Store[E]:
        """Return the matrix with these rows of elements, zeros included."""
        columns = list(range(shape[1])) if shape[0] else []
        rows = (domain.nonzeros(columns, row) for row in lists)
        return Store(domain, shape, {i: row for i, row in enumerate(rows) if row})

    @staticmethod
    def from_entries(
        domain: Domain[E], shape: Shape, entries: Iterable[tuple[int, int, E]]
    ) -> Store[E]:
        """Return the matrix with these (i, j, entry) triples. Entries at one position are added."""
        rows: Rows[E] = {}
        for i, j, a in entries:
            row = rows.setdefault(i, {})
            row[j] = domain.add(row[j], a) if j in row else a
        for i, row in list(rows.items()):
            if any(map(domain.is_zero, row.values())):
                rows[i] = domain.nonzeros(row, row.values())
            if not rows[i]:
                del rows[i]
        return Store(domain, shape, rows)

    @staticmethod
    def identity(domain: Domain[E], n: int) -> Store[E]:
        """Return the n×n identity matrix."""
        require_memory_for_rows(n)
        return Store(domain, (n, n), {i: {i: domain.one} for i in range(n)})

    def __reduce__(self) -> tuple[object, ...]:
        freeze = self.domain.to_picklable
        frozen = {i: {j: freeze(a) for j, a in row.items()} for i, row in self.rows.items()}
        return _unpickle_store, (self.domain, self.shape, frozen)

    @property
    def nnz(self) -> int:
        """The number of nonzero entries."""
        return sum(map(len, self.rows.values()))

    def get(self, i: int, j: int) -> E:
        """Return the entry at (i, j), which may be zero."""
        row = self.rows.get(i)
        return row[j] if row and j in row else self.domain.zero

    def entries(self) -> Iterator[tuple[int, int, E]]:
        """Yield (i, j, entry) for each nonzero, row by row and from left to right."""
        for i in sorted(self.rows):
            row = self.rows[i]
            for j in sorted(row):
                yield i, j, row[j]

    def elements(self) -> Iterator[E]:
        """Return an iterator over the nonzero entries, in no particular order."""
        return chain.from_iterable(map(dict.values, self.rows.values()))

    def footprint(self) -> int:
        """Return about how many bytes the nonzeros take."""
        return sum(map(self.domain.footprint, self.elements()))

    def largest_footprint(self) -> int:
        """Return about how many bytes the longest entry takes."""
        if self._largest_footprint is None:
            self._largest_footprint = max(map(self.domain.footprint, self.elements()), default=0)
        return self._largest_footprint

    def dense_rows(self) -> list[list[E]]:
        """Return the rows as new lists of elements, zeros included."""
        return self._converted_dense_rows(self.domain.zero, dict.values)

    def map_to_lists(self, show: Callable[[E], T]) -> list[list[T]]:
        """Return the rows as lists, with the function `show` applied to each entry, even zeros."""
        return self._converted_dense_rows(
            show(self.domain.zero), lambda row: map(show, row.values())
        )

    def _converted_dense_rows(
        self, zero: T, convert_row: Callable[[Row[E]], Iterable[T]]
    ) -> list[list[T]]:
        """Return all rows as full lists, with the nonzeros of each converted by `convert_row`.

        The value `zero` fills the other places.
        """
        m, n = self.shape
        require_within_cell_limit(m, n)
        require_memory(8 * m * n, f"a {m}×{n} matrix with all its zeros")
        table = [[zero] * n for _ in range(m)]
        for i, row in self.rows.items():
            dense_row = table[i]
            for j, a in zip(row, convert_row(row)):
                dense_row[j] = a
        return table

    def values(self) -> list[list[Any]]:
        """Return the rows as lists of the values that callers receive, such as `Fraction`s."""
        require_memory(self.footprint(), "the entries of this matrix")
        return self.map_to_lists(self.domain.to_value)

    @property
    def is_integer(self) -> bool:
        """True if all entries are integers, as they always are over a finite field.

        Call it only for a matrix over the rationals or a finite field.
        """
        if self.domain.order:
            return True
        return all(a.denominator == 1 for a in cast("Iterator[Any]", self.elements()))

    def rows_as_python_numbers(self) -> Sequence[Sequence[Any]]:
        """Return the rows as `int`s if `is_integer`, and else as `Fraction`s. Do not modify them.

        Only for QQ and finite fields.
        """
        if self.domain.order or not self.is_integer:
            return self.values()
        require_memory(self.footprint(), "the entries of this matrix")
        return cast("Store[Any]", self).map_to_lists(int)

    def nonzero_numbers_by_row(self) -> Iterable[Collection[Any]]:
        """Return the nonzero entries of a rational matrix, row by row, skipping empty rows.

        The type of the numbers depends on how the matrix is stored.
        """
        return map(dict.values, self.rows.values())

    def max_entry_bit_length(self) -> int:
        """Return the bit length of the longest numerator or denominator in a rational matrix.

        The result is at least 1.
        """
        entries = cast("Iterator[Any]", self.elements())
        return max(((abs(a.numerator) | a.denominator).bit_length() for a in entries), default=1)

    def as_flat_value_list(self) -> list[Any]:
        """Return a matrix of one column as the flat list of values that callers receive."""
        return self.simplified().transposed().values()[0]

    def equals(self, other: Store[E]) -> bool:
        """True if all entries are equal. `other` must have the same shape and field."""
        domain = self.domain
        empty: Row[E] = {}
        for i in self.rows.keys() | other.rows.keys():
            row, other_row = self.rows.get(i, empty), other.rows.get(i, empty)
            if not all(
                domain.equal(row.get(j, domain.zero), other_row.get(j, domain.zero))
                for j in row.keys() | other_row.keys()
            ):
                return False
        return True

    def transposed(self) -> Store[E]:
        """Return the transpose."""
        columns: Rows[E] = {}
        for i, row in self.rows.items():
            for j, a in row.items():
                if j in columns:
                    columns[j][i] = a
                else:
                    columns[j] = {i: a}
        return Store(self.domain, (self.shape[1], self.shape[0]), columns)

    def take(self, rows: Sequence[int] | None, cols: Sequence[int] | None = None) -> Store[E]:
        """Return the submatrix in these rows and columns, in their order. No column may repeat."""
        m, n = self.shape
        taken = self.rows
        if rows is not None:
            m = len(rows)
            taken = {k: taken[i] for k, i in enumerate(rows) if i in taken}
        if cols is not None:
            n = len(cols)
            position = {j: k for k, j in enumerate(cols)}
            taken = {
                i: kept
                for i, row in taken.items()
                if (kept := {position[j]: a for j, a in row.items() if j in position})
            }
        return Store(self.domain, (m, n), taken)

    def placed_in_zero_matrix(
        self, shape: Shape, rows: Sequence[int] | None = None, cols: Sequence[int] | None = None
    ) -> Store[E]:
        """Return a matrix of `shape` that has this one in `rows` and `cols`, and zeros elsewhere."""
        placed = self.rows
        if cols is not None:
            placed = {i: {cols[j]: a for j, a in row.items()} for i, row in placed.items()}
        if rows is not None:
            placed = {rows[i]: row for i, row in placed.items()}
        return Store(self.domain, shape, placed)

    def hstack(self, other: Store[E]) -> Store[E]:
        """Return the block matrix [self | other]."""
        m, n = self.shape
        width = self.shape[1] + other.shape[1]
        moved = Store.placed_in_zero_matrix(other, (m, width), None, range(n, width)).rows
        rows = {i: self.rows.get(i, {}) | moved.get(i, {}) for i in self.rows | moved}
        return Store(self.domain, (m, width), rows)

    def with_ones_at(self, places: Iterable[tuple[int, int]]) -> Store[E]:
        """Return a copy with 1 at each of these positions."""
        rows, one = dict(self.rows), self.domain.one
        for i, j in places:
            rows[i] = {**rows.get(i, {}), j: one}
        return Store(self.domain, self.shape, rows)

    def mapped(self, function: Callable[[E], E]) -> Store[E]:
        """Return the matrix with `function` applied to each nonzero."""
        return self.mapped_into(self.domain, function)

    def mapped_into(self, target: Domain[F], function: Callable[[E], F]) -> Store[F]:
        """Return a matrix over the domain `target`, by applying `function` to each nonzero."""
        rows = (
            (i, target.nonzeros(row, map(function, row.values()))) for i, row in self.rows.items()
        )
        return Store(target, self.shape, {i: row for i, row in rows if row})

    def over(self, domain: Domain[F]) -> Store[F]:
        """Return this matrix over `domain`, which must contain its own domain."""
        retyped = cast("Store[F]", self)
        if domain is retyped.domain:
            return retyped
        if domain == retyped.domain:
            return Store(domain, self.shape, retyped.rows)
        return self.mapped_into(domain, domain.embedding_from(self.domain))

    def simplified(self) -> Store[E]:
        """Return the matrix with each entry simplified to the form that is shown to the user."""
        domain = self.domain
        if not domain.can_simplify:
            return self
        return self.mapped_into(domain.unrestricted, domain.simplify)

    def common_denominator(self) -> E:
        """Return a common denominator of all entries."""
        return self.domain.common_denominator(self.elements())

    def leading_columns(self) -> dict[int, int]:
        """Return for each nonzero row the column of its first nonzero."""
        return {i: min(row) for i, row in self.rows.items()}

    def scaled_rows(self, factors: Sequence[E] | Mapping[int, E]) -> Store[E]:
        """Return the matrix with each row i multiplied by `factors[i]`, which must not be zero."""
        domain = self.domain
        longest = max([domain.footprint(factors[i]) for i in self.rows], default=0)
        mul = arithmetic_within_memory(domain, self.nnz, longest + self.largest_footprint()).mul
        rows = {i: {j: mul(a, factors[i]) for j, a in row.items()} for i, row in self.rows.items()}
        return Store(self.domain, self.shape, rows)

    def scaled(self, c: E) -> Store[E]:
        """Return c times this matrix."""
        size = self.domain.footprint(c) + self.largest_footprint()
        mul = arithmetic_within_memory(self.domain, self.nnz, size).mul
        return self.mapped(lambda a: mul(c, a))

    def negated(self) -> Store[E]:
        """Return the negative of this matrix."""
        require_memory(self.footprint(), "the negative of this matrix")
        return self.mapped(self.domain.negate)

    def minus(self, other: Store[E]) -> Store[E]:
        """Return this matrix minus `other`, which has the same shape and domain."""
        size = 2 * (self.largest_footprint() + other.largest_footprint())
        subtract = arithmetic_within_memory(self.domain, other.nnz, size).subtract_sparse_multiple
        rows = dict(self.rows)
        for i, row in other.rows.items():
            rows[i] = dict(rows.get(i, ()))
            subtract(rows[i], self.domain.one, row)
        return Store(self.domain, self.shape, {i: row for i, row in rows.items() if row})

    def plus(self, other: Store[E]) -> Store[E]:
        """Return this matrix plus `other`, which has the same shape and domain."""
        return self.minus(other.negated())

    def times(self, other: Store[E]) -> Store[E]:
        """Return the matrix product with `other`, by the schoolbook method on nonzeros."""
        negate, right = self.domain.negate, other.rows
        terms = sum(map(len, self.rows.values())) * max(map(len, right.values()), default=0)
        size = self.largest_footprint() + other.largest_footprint()
        subtract = arithmetic_within_memory(self.domain, terms, size).subtract_sparse_multiple
        rows: Rows[E] = {}
        for i, row in self.rows.items():
            total: Row[E] = {}
            # Last term first: for L times U, the partial sums are then Schur complements.
            for k in sorted(row.keys() & right.keys(), reverse=True):
                subtract(total, negate(row[k]), right[k])
            if total:
                rows[i] = total
        return Store(self.domain, (self.shape[0], other.shape[1]), rows)


def _unpickle_store(domain: Domain[E], shape: Shape, rows: Rows[E]) -> Store[E]:
    """Return the store that `Store.__reduce__` pickled."""
    return Store(domain, shape, rows).mapped(domain.from_picklable)


def require_memory_for_rows(count: int) -> None:
    """Raise `LimitError` unless there is memory for a result with `count` nonempty rows.

    A null space or a unit triangular factor has an entry in each row, however sparse A is.
    """
    if count > _MAX_ROWS_WITHOUT_MEMORY_CHECK:
        remedy = "Ask for the rank, or leave out the empty rows and columns."
        require_memory(_BYTES_PER_SPARSE_ROW * count, f"a result with {count:,} rows", remedy)


def other_indices(chosen: Iterable[int], size: int) -> list[int]:
    """Return the indices below `size` that are not in `chosen`, in order."""
    require_memory_for_rows(size // 10)
    taken = set(chosen)
    return [k for k in range(size) if k not in taken]
