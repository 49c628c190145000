"""A determinant with no division and no zero test (Berkowitz, Inform. Process. Lett. 18, 1984)."""

from __future__ import annotations

from functools import reduce

from ..domains.ring import E
from .store import Store


def division_free_determinant(matrix: Store[E]) -> E:
    """Return the determinant of a square matrix over any commutative ring.

    The characteristic polynomial of each leading block follows from that of the one before.
    """
    domain, polynomial = matrix.domain, [matrix.domain.one]
    for k in range(matrix.shape[0]):
        block, row = matrix.take(range(k), range(k)), matrix.take([k], range(k))
        column, toeplitz_entries = matrix.take(range(k), [k]), [matrix.get(k, k)]
        for _ in range(k):
            toeplitz_entries.append(row.times(column).get(0, 0))
            column = block.times(column)
        polynomial = [
            reduce(
                domain.sub, map(domain.mul, toeplitz_entries, reversed(polynomial[:t])), coefficient
            )
            for t, coefficient in enumerate([*polynomial, domain.zero])
        ]
    return domain.negate(polynomial[-1]) if matrix.shape[0] % 2 else polynomial[-1]
