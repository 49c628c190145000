"""The factors of a small integer matrix, in Python's own integers. Its time goes on making objects."""

from __future__ import annotations

from gmpy2 import mpq

from ...core.elimination import Elimination, StoredElimination
from ...domains.rationals import QQ
from ..lists import ListStore


def eliminate(matrix: ListStore[mpq], most_bits: int) -> Elimination[mpq] | None:
    """Bareiss down the diagonal, where `first` and `profile` agree.

    None if it meets a zero there before the rank, or if the minors grow so fast that GMP will be
    the faster.
    """
    if not matrix.is_integer:
        return None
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
    factors = ListStore(QQ, columns, True, leading[1:]), ListStore(QQ, rows, True, leading)
    return StoredElimination(matrix, (range(len(rows)),) * 2, factors, leftmost=True)
