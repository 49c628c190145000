"""Small integer matrices, kept in Python's own integers from the input to the `Fraction`s.

At this size the time goes on making objects, so nothing is made that is not asked for.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain

from gmpy2 import mpq

from ...core.elimination import Elimination, StoredElimination
from ...core.store import Rows, Shape, Store
from ...domains.rationals import QQ, fractions


class ListStore(Store[mpq]):
    """A rational matrix whose row i is `lines[i]` over `divisors[i]`; or, if `turned`, its transpose."""

    def __init__(
        self,
        lines: Sequence[Sequence[int]],
        divisors: Sequence[int] | None = None,
        turned: bool = False,
    ) -> None:
        self.domain, self.lines, self.divisors, self.turned = QQ, lines, divisors, turned
        self.shape = (len(lines[0]), len(lines)) if turned else (len(lines), len(lines[0]))

    @cached_property
    def rows(self) -> Rows[mpq]:  # type: ignore[override]
        rows = {
            i: {
                j: mpq(a, self.divisors[i] if self.divisors else 1) for j, a in enumerate(line) if a
            }
            for i, line in enumerate(self.lines)
            if any(line)
        }
        return Store(QQ, self.shape, rows).transposed().rows if self.turned else rows

    def get(self, i: int, j: int) -> mpq:
        i, j = (j, i) if self.turned else (i, j)
        return mpq(self.lines[i][j], self.divisors[i] if self.divisors else 1)

    @property
    def nnz(self) -> int:
        return self.shape[0] * self.shape[1] - sum([line.count(0) for line in self.lines])

    def values(self) -> list[list[Fraction]]:
        found = fractions(self.lines, self.divisors or [1] * len(self.lines))
        return list(map(list, zip(*found))) if self.turned else found

    def transposed(self) -> Store[mpq]:
        return ListStore(self.lines, self.divisors, not self.turned)

    def take(self, rows: Sequence[int] | None, cols: Sequence[int] | None = None) -> Store[mpq]:
        if cols is None and (rows is None or [*rows] == [*range(self.shape[0])]):
            return self
        return super().take(rows, cols)

    def place(
        self, shape: Shape, rows: Sequence[int] | None = None, cols: Sequence[int] | None = None
    ) -> Store[mpq]:
        if shape == self.shape and rows is None and cols is None:
            return self
        return super().place(shape, rows, cols)

    def with_ones(self, places: Iterable[tuple[int, int]]) -> Store[mpq]:
        return super().with_ones(places) if places else self


def from_lists(rows: Sequence[Sequence[int]]) -> ListStore | None:
    return ListStore(list(map(tuple, rows))) if set(map(type, chain(*rows))) == {int} else None


def eliminate(matrix: ListStore, most_bits: int) -> Elimination[mpq] | None:
    """Bareiss down the diagonal, where `first` and `profile` agree.

    None if it meets a zero there before the rank, or if the minors grow so fast that GMP will be
    the faster.
    """
    if matrix.divisors:
        return None
    rest = list(map(list, zip(*matrix.lines) if matrix.turned else matrix.lines))
    columns: list[list[int]] = []
    rows: list[list[int]] = []
    leading = [1]
    zeros: list[int] = []
    size = min(matrix.shape)
    for k in range(1, size + 1):
        previous, top = leading[-1], rest[0]
        if not top[0] and rows and not any(map(any, rest)):
            break
        rows.append(zeros + top)
        column = [row.pop(0) for row in rest]
        if not (p := column[0]) or p.bit_length() * (size - 3) > most_bits * k:
            return None
        columns.append(zeros + column)
        del rest[0]
        for row, c in zip(rest, column[1:]):
            for j, b in enumerate(top):
                row[j] = (p * row[j] - c * b) // previous
        leading.append(p)
        zeros.append(0)
    factors = ListStore(columns, leading[1:]), ListStore(rows, leading)
    return StoredElimination(matrix, (range(len(rows)),) * 2, factors, leftmost=True)
