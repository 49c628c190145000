"""The factors of a small integer matrix, in Python's own integers. Its time goes on making objects."""

from __future__ import annotations

from gmpy2 import mpq

from ...core.elimination import Elimination, StoredElimination
from ...core.store import Store
from ...domains.rationals import QQ
from ..lists import DividedStore, ListStore


def eliminate(matrix: Store[mpq], most_bits: int) -> Elimination[mpq] | None:
    """Return Bareiss's elimination of integers down the diagonal, where `first` and `profile` agree.

    None if it meets a zero there before the rank, or if the minors grow so fast that GMP will be
    the faster.
    """
    rest = list(map(list, matrix.numbers()))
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
    factors = (
        DividedStore(ListStore(QQ, columns), leading[1:]),
        DividedStore(ListStore(QQ, rows), leading[:-1]),
    )
    return StoredElimination(matrix, (range(len(rows)),) * 2, factors, leftmost=True)
