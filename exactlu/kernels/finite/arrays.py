"""A dense matrix of integers in a NumPy array: over QQ, or the numbered elements of a finite field."""

from __future__ import annotations

import marshal
import struct
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
from gmpy2 import mpq, mpz
from numpy.typing import DTypeLike, NDArray

from ...core.store import Rows, Shape, Store
from ...domains.domain import Domain
from ...domains.prime import PrimeField
from ...domains.rationals import QQ
from ...domains.ring import E, F
from ...runtime.lazy import cached_property
from ...runtime.limiting import require_cells
from ...runtime.memory import require_memory
from ..lists import ListStore
from .arithmetic import Array
from .selection import arithmetic_for

Indices = Sequence[int] | NDArray[np.intp]
_PADDING = 4  # an array is not padded with zeros to more than this many times its size
_BYTES_EACH = 170  # of a rational entry in a row of a `Store`
_TAGGED = np.dtype([("tag", "u1"), ("number", "<i4")])  # a short int, as marshal writes it


def code_type(domain: Domain[E]) -> DTypeLike:
    """The smallest type that holds the numbers of a finite field's elements."""
    order = domain.order
    return (
        np.min_scalar_type(order - 1) if order <= 2**32 else np.int64 if order < 2**63 else object
    )


class ArrayStore(Store[E]):
    """A matrix whose entries, or over a finite field their numbers, are those of `array`."""

    array: Array

    def __init__(self, domain: Domain[E], array: Array) -> None:
        self.domain, self.shape, self.array = domain, array.shape, array

    def __reduce__(self) -> tuple[object, ...]:
        return ArrayStore[E], (self.domain, self.array)

    @cached_property
    def rows(self) -> Rows[E]:  # type: ignore[override]
        require_memory(_BYTES_EACH * self.nnz + 300 * self.shape[0], "this matrix, entry by entry,")
        columns = np.arange(self.shape[1]).astype(object)  # each index is one shared object
        convert: Callable[[int], Any] = mpq if self.domain is QQ else self.domain.thaw
        if self.shape[1] < 16:  # a call of NumPy for each row would cost more than the row
            lists = (map(convert, row) for row in self.array.tolist())
            return Store.from_lists(self.domain, self.shape, lists).rows
        rows = {}
        for i in np.flatnonzero(self.array.any(axis=1)).tolist():
            nonzero = np.flatnonzero(self.array[i])
            numbers = self.array[i][nonzero].tolist()
            rows[i] = dict(zip(columns[nonzero].tolist(), map(convert, numbers)))
        return rows

    @property
    def nnz(self) -> int:
        return int(np.count_nonzero(self.array))

    def get(self, i: int, j: int) -> E:
        return self.domain.convert(int(self.array[i, j]))

    def values(self) -> list[list[Any]]:
        return super().values() if self.domain is QQ else self.array.tolist()

    @property
    def is_integer(self) -> bool:
        return True

    def numbers(self) -> Sequence[Sequence[Any]]:
        return self.array.tolist()

    def longest_bits(self) -> int:
        return max(int(self.array.max(initial=1)), -int(self.array.min(initial=0))).bit_length()

    def equals(self, other: Store[E]) -> bool:
        if isinstance(other, ArrayStore) or self.domain is not QQ:
            return bool(np.array_equal(self.array, codes(other)))
        return super().equals(other)

    def common_denominator(self) -> E:
        return self.domain.one

    def leading_columns(self) -> dict[int, int]:
        nonzero = self.array != 0
        rows = np.flatnonzero(nonzero.any(axis=1))
        return dict(zip(rows.tolist(), nonzero[rows].argmax(axis=1).tolist())) if len(rows) else {}

    def transposed(self) -> Store[E]:
        return ArrayStore(self.domain, self.array.T)

    def take(self, rows: Sequence[int] | None, cols: Sequence[int] | None = None) -> Store[E]:
        return ArrayStore(self.domain, take(self.array, rows, cols))

    def place(
        self, shape: Shape, rows: Sequence[int] | None = None, cols: Sequence[int] | None = None
    ) -> Store[E]:
        if shape[0] * shape[1] > _PADDING * self.array.size:
            return super().place(shape, rows, cols)
        if shape == self.shape and rows is None and cols is None:
            return self
        m, n = self.shape
        wide = np.zeros((m, shape[1]), self.array.dtype)
        wide[:, slice(n) if cols is None else indices(cols)] = self.array
        placed = np.zeros(shape, self.array.dtype)
        placed[slice(m) if rows is None else indices(rows)] = wide
        return ArrayStore(self.domain, placed)

    def with_ones(self, places: Iterable[tuple[int, int]]) -> Store[E]:
        rows, cols = np.array(list(places), np.intp).reshape(-1, 2).T
        if not len(rows):
            return self
        array = self.array.copy()
        array[rows, cols] = 1
        return ArrayStore(self.domain, array)

    def over(self, domain: Domain[F]) -> Store[F]:
        if domain == self.domain:
            return ArrayStore(domain, self.array)
        moved = from_integers(self.array, domain) if self.array.dtype != object else None
        return moved or super().over(domain)

    def scaled_rows(self, factors: Sequence[E] | Mapping[int, E]) -> Store[E]:
        if arithmetic_for(self.domain, 1) is None or not isinstance(factors, Sequence):
            return super().scaled_rows(factors)
        return ArrayStore(self.domain, self.array.copy("K")).scale(factors)

    def scale(self, factors: Sequence[E]) -> ArrayStore[E]:
        """`scaled_rows` over a finite domain, in place, for a store that is not yet shared."""
        arithmetic, array = arithmetic_for(self.domain, 1), self.array
        assert arithmetic is not None
        column = np.array(list(map(self.domain.to_value, factors)), array.dtype)[:, None]
        for band in bands(*self.shape):
            rows, scalars = arithmetic.load(array[band]), arithmetic.load(column[band])
            array[band] = arithmetic.unload(arithmetic.times(rows, scalars))
        return self

    def negated(self) -> Store[E]:
        if self.domain is QQ:
            return super().negated()
        return self.scaled_rows([self.domain.negate(self.domain.one)] * self.shape[0])


def bands(m: int, n: int, cells: int = 2**16) -> list[slice]:
    """Slices of rows, each of about `cells` entries, so that temporaries stay in the cache."""
    height = max(1, cells // max(n, 1))
    return [slice(start, start + height) for start in range(0, m, height)]


def indices(lines: Indices) -> Array:
    return np.asarray(lines, np.intp)


def take(array: Array, rows: Indices | None, cols: Indices | None = None) -> Array:
    """A submatrix, which is the array itself where that is all that is asked for."""
    for axis, lines in enumerate((rows, cols)):
        if lines is not None and not np.array_equal(lines, np.arange(array.shape[axis])):
            array = array.take(indices(lines), axis)
    return array


def codes(matrix: Store[E]) -> Array:
    """The numbers of the entries of a matrix over a finite field."""
    if isinstance(matrix, ArrayStore):
        return matrix.array
    if isinstance(matrix, ListStore):
        return np.array(matrix.numbers(), code_type(matrix.domain))
    require_cells(*matrix.shape)
    array = np.zeros(matrix.shape, code_type(matrix.domain))
    for i, row in matrix.rows.items():
        array[i, list(row)] = list(map(matrix.domain.to_value, row.values()))
    return array


def to_numpy(matrix: Store[E]) -> Array:
    if 0 < matrix.domain.order < 2**63:
        return codes(matrix).astype(np.int64)
    values = chain.from_iterable(matrix.values())
    return np.fromiter(values, object, matrix.shape[0] * matrix.shape[1]).reshape(matrix.shape)


def from_integers(array: Array, domain: Domain[E]) -> ArrayStore[E] | None:
    """A copy of an integer array as a matrix over `field`, if an array can hold that."""
    order = domain.order
    if not (domain is QQ or 0 < order < 2**63) or not array.size:
        return None
    low, high = int(array.min()), int(array.max())
    if high >= 2**63 or low == -(2**63):
        return None
    if not order:
        return ArrayStore(domain, array.astype(np.int64))
    if low >= 0 and high < order:
        return ArrayStore(domain, array.astype(code_type(domain)))
    if order != domain.characteristic:
        return None
    reduced = np.empty(array.shape, code_type(domain))
    for band in bands(*array.shape):
        reduced[band] = _modulo(array[band], order)
    return ArrayStore(domain, reduced)


def _modulo(words: Array, p: int) -> Array:
    """NumPy's own % is several times slower. The product may wrap, but the result cannot."""
    if p == 2:
        return words & 1
    words = words.astype(np.int64, copy=False)
    return words - words // p * p


def from_lists(rows: Sequence[Sequence[int]], domain: Domain[E]) -> ArrayStore[E] | None:
    """Lists of word-sized integers as a matrix over `field`, or None if they hold anything else."""
    m, n = len(rows), len(rows[0])
    if type(rows[0][0]) is not int or not (domain is QQ or 0 < domain.order < 2**63):
        return None
    array = np.empty((m, n), np.int64 if domain is QQ else code_type(domain))
    short = True
    for band in bands(m, n):
        words = _short_words(rows[band]) if short else None
        short = words is not None
        if words is None and (words := _words(rows[band])) is None:
            return None
        if isinstance(domain, PrimeField):
            array[band] = _modulo(words, domain.order)
        elif (part := from_integers(words, domain)) is not None:
            array[band] = part.array
        else:
            return None
    return ArrayStore(domain, array)


def _words(rows: Sequence[Sequence[int]]) -> Array | None:
    """Types come first: `struct` would pack a scalar of galois too, and lose its field."""
    kinds = set(map(type, chain.from_iterable(rows)))
    if not all(issubclass(kind, int | mpz | np.integer) for kind in kinds):
        return None
    pack = struct.Struct(f"{len(rows[0])}q").pack
    try:
        packed = b"".join([pack(*row) for row in rows])
    except (struct.error, TypeError):
        return None
    return np.frombuffer(packed, np.int64).reshape(len(rows), -1)


def _short_words(rows: Sequence[Any]) -> Array | None:
    """`_words` in half the time, where each entry is an `int` of 32 bits.

    marshal writes a list as five bytes and then its items. It writes such an `int` as "i" and four
    bytes, and nothing else with that tag. So if each tag is in its place, the types are checked.
    """
    try:
        packed = b"".join([marshal.dumps(row, 2) for row in rows])
    except ValueError:
        return None
    if len(packed) != len(rows) * (len(rows[0]) + 1) * _TAGGED.itemsize:
        return None
    items = np.frombuffer(packed, _TAGGED).reshape(len(rows), -1)[:, 1:]
    return items["number"] if (items["tag"] == ord("i")).all() else None
