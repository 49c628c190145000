"""The factors of a small integer matrix, in Python's own integers."""

from __future__ import annotations

from gmpy2 import mpq

from ...core.elimination import Elimination, StoredElimination
from ...core.store import Store
from ...domains.rationals import QQ
from ..lists import DividedStore, ListStore


def eliminate(matrix: Store[mpq], max_bits: int) -> Elimination[mpq] | None:
    """Return Bareiss's elimination down the diagonal, in Python's own integers.

    For a small matrix, making GMP's objects costs more than the arithmetic. On the diagonal,
    `first` and `profile` agree. None if a zero stands there before the rank is reached, or if the
    minors grow so fast, by `max_bits`, that GMP will be faster.
    """
    remaining = list(map(list, matrix.numbers()))
    columns: list[list[int]] = []
    rows: list[list[int]] = []
    leading = [1]
    zeros: list[int] = []
    size = min(matrix.shape)
    for k in range(1, size + 1):
        previous_pivot, pivot_row = leading[-1], remaining[0]
        if not pivot_row[0] and rows and not any(map(any, remaining)):
            break
        rows.append(zeros + pivot_row)
        column = [row.pop(0) for row in remaining]
        pivot = column[0]
        if not pivot or pivot.bit_length() * (size - 3) > max_bits * k:
            return None
        columns.append(zeros + column)
        del remaining[0]
        for row, c in zip(remaining, column[1:]):
            for j, b in enumerate(pivot_row):
                row[j] = (pivot * row[j] - c * b) // previous_pivot
        leading.append(pivot)
        zeros.append(0)
    factors = (
        DividedStore(ListStore(QQ, columns), leading[1:]),
        DividedStore(ListStore(QQ, rows), leading[:-1]),
    )
    return StoredElimination(matrix, (range(len(rows)),) * 2, factors, leftmost=True)
