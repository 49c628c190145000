"""A dense matrix that stays in Python's own numbers, as callers give and receive it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any

from gmpy2 import mpq

from ..core.store import Rows, Shape, Store
from ..domains.domain import Domain
from ..domains.rationals import RATIONALS, bottom, fractions, top
from ..domains.ring import E
from ..runtime.lazy import cached_property
from ..runtime.memory import ENTRY_BYTES, require_memory

Table = Sequence[Sequence[Any]]


class ListStore(Store[E]):
    """Over QQ or a finite field. `lines` are its rows or, if `turned`, its columns, and are not empty.

    They hold `int`s if they are `whole`, and else `Fraction`s. Line i is over `divisors[i]`.
    """

    def __init__(
        self,
        domain: Domain[E],
        lines: Table,
        whole: bool = True,
        divisors: Sequence[int] | None = None,
        turned: bool = False,
    ) -> None:
        self.domain, self.lines, self.whole = domain, lines, whole
        self.divisors, self.turned = divisors, turned
        self._thaw: Callable[[Any], Any] = domain.thaw if domain.order else mpq
        self.shape = (len(lines[0]), len(lines)) if turned else (len(lines), len(lines[0]))

    def _element(self, a: Any, i: int) -> Any:
        return mpq(a, self.divisors[i]) if self.divisors else self._thaw(a)

    def _lengths(self) -> Iterator[int]:
        """The bits of each integer, numerator and denominator in `lines`."""
        numbers = chain.from_iterable(self.lines)
        if not self.whole:
            numbers = chain(map(top, numbers), map(bottom, chain.from_iterable(self.lines)))
        return map(int.bit_length, numbers)

    def longest_bits(self) -> int:
        """The length of the longest integer, numerator or denominator in `lines`."""
        return max(self._lengths())

    @cached_property
    def rows(self) -> Rows[E]:  # type: ignore[override]
        size = sum(self._lengths()) / 8 + ENTRY_BYTES * self.shape[0] * self.shape[1]
        require_memory(size, "this matrix, entry by entry,")
        element = self._element
        lines = (
            {j: element(a, i) for j, a in enumerate(line) if a} for i, line in enumerate(self.lines)
        )
        rows = {i: row for i, row in enumerate(lines) if row}
        return Store(self.domain, self.shape, rows).transposed().rows if self.turned else rows

    def get(self, i: int, j: int) -> E:
        i, j = (j, i) if self.turned else (i, j)
        return self._element(self.lines[i][j], i)

    @property
    def nnz(self) -> int:
        if not self.whole:
            return sum(map(bool, map(top, chain.from_iterable(self.lines))))
        return self.shape[0] * self.shape[1] - sum([line.count(0) for line in self.lines])

    @property
    def is_integer(self) -> bool:
        return self.whole and not self.divisors

    def _upright(self, lines: Table) -> list[list[Any]]:
        return list(map(list, zip(*lines) if self.turned else lines))

    def numbers(self) -> Table:
        """`values`, but that an integer may be an `int`."""
        if self.divisors:
            return self.values()
        return self._upright(self.lines) if self.turned else self.lines

    def values(self) -> list[list[Any]]:
        if self.domain.order or not self.whole:
            return self._upright(self.lines)
        found = fractions(self.lines, self.divisors or [1] * len(self.lines))
        return self._upright(found) if self.turned else found

    def transposed(self) -> Store[E]:
        return ListStore(self.domain, self.lines, self.whole, self.divisors, not self.turned)

    def take(self, rows: Sequence[int] | None, cols: Sequence[int] | None = None) -> Store[E]:
        m, n = self.shape
        if _is_all(rows, m) and _is_all(cols, n):
            return self
        if self.divisors or self.turned or not all(len(x) for x in (rows, cols) if x is not None):
            return super().take(rows, cols)
        lines = self.lines if rows is None else [self.lines[i] for i in rows]
        taken = lines if cols is None else [[line[j] for j in cols] for line in lines]
        return ListStore(self.domain, taken, self.whole)

    def place(
        self, shape: Shape, rows: Sequence[int] | None = None, cols: Sequence[int] | None = None
    ) -> Store[E]:
        if shape == self.shape and _is_all(rows, shape[0]) and _is_all(cols, shape[1]):
            return self
        return super().place(shape, rows, cols)

    def with_ones(self, places: Iterable[tuple[int, int]]) -> Store[E]:
        return super().with_ones(places) if places else self


def _is_all(lines: Sequence[int] | None, size: int) -> bool:
    return lines is None or (len(lines) == size and [*lines] == [*range(size)])


def from_lists(rows: Table, domain: Domain) -> Store | None:
    """Over QQ or a finite field, if the entries are of Python's own types."""
    kinds, p = set(map(type, chain.from_iterable(rows))), domain.order
    if kinds == {int}:
        if p > domain.characteristic and not 0 <= min(map(min, rows)) <= max(map(max, rows)) < p:
            return None
        return ListStore(domain, [[a % p for a in row] if p else tuple(row) for row in rows])
    if domain is not RATIONALS or not kinds <= {int, Fraction}:
        return None
    lines = [[Fraction(a) if type(a) is int else a for a in row] for row in rows]
    parts = (map(part, line) for part in (top, bottom) for line in lines)
    is_plain = set(map(type, chain.from_iterable(parts))) == {int}  # NumPy's would wrap
    return ListStore(domain, lines, whole=False) if is_plain else None
