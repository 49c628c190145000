"""Howell's echelon form modulo any n, by gcds alone (Storjohann and Mulders, ESA 1998).

Its rows span what the given ones do. More: the rows that start in column j or later span all such
vectors of that span. So reducing a vector by it decides membership, as it does over a field.
"""

from __future__ import annotations

import math

import numpy as np
from gmpy2 import gcd, gcdext, mpz

from ...core.store import Store
from ...domains.ring import E
from ...errors import SingularMatrixError, failed_check_error
from ...runtime.work import report
from .. import cutoffs
from ..finite.arithmetic import Array
from ..freivalds import passes


class Howell:
    """Of the rows of a matrix. `rows[j]` starts in column j, with a divisor of n."""

    def __init__(self, matrix: Store[int]) -> None:
        self.n = n = matrix.domain.order
        self.rows: dict[int, Array] = {}
        rest, width = _array(matrix), matrix.shape[1]
        for j in range(width):
            if len(rest) and _cleared_below(rest[:, j:], n):
                a = int(rest[0, j])
                g = math.gcd(a, n)
                self.rows[j] = rest[0] * pow(a // g, -1, n // g) % n
                rest[0] = rest[0] * (n // g % n) % n  # what that inverse loses, which starts later
                rest = rest[1:] if g == 1 else rest
            report(j / width)

    def reduced(self, vectors: Store[int], width: int) -> list[list[int]]:
        """Each row, less the combination that clears most of its first `width` entries."""
        n, found = self.n, _array(vectors)
        for j, row in self.rows.items():
            if j < width:
                found = (found + np.outer((n - found[:, j] // row[j]) % n, row)) % n
        return found.tolist()

    def starting_from(self, column: int) -> dict[int, list[int]]:
        """The rows that are zero before a column, without those zeros."""
        return {j - column: row[column:].tolist() for j, row in self.rows.items() if j >= column}


def _array(matrix: Store[int]) -> Array:
    """Up to n = 2^32, a residue plus a product of two is below 2^64."""
    kind = np.uint64 if matrix.domain.order <= 2**32 else object
    return np.array(matrix.lists(), kind).reshape(matrix.shape)


def _cleared_below(rows: Array, n: int) -> int:
    """Clear the first column below its top, in place. Returns the determinant of the steps, ±1, or
    0 if that column is zero.
    """
    live = np.flatnonzero(rows[:, 0]).tolist()
    if not live:
        return 0
    best = min(live, key=lambda i: math.gcd(int(rows[i, 0]), n))
    rows[[0, best]] = rows[[best, 0]]
    for i in live:
        a, b = int(rows[0, 0]), int(rows[i, 0])
        if b % math.gcd(a, n):
            g, s, t = map(int, gcdext(a, b))
            top = (rows[0] * (s % n) % n + rows[i] * (t % n)) % n
            rows[i] = (rows[0] * (-b // g % n) % n + rows[i] * (a // g)) % n
            rows[0] = top
    g = math.gcd(a := int(rows[0, 0]), n)
    below = np.flatnonzero(rows[1:, 0]) + 1
    multipliers = rows[below, 0] // g * (-pow(a // g, -1, n // g) % n) % n
    rows[below] = (rows[below] + np.outer(multipliers, rows[0])) % n
    return -1 if best else 1


def determinant(matrix: Store[int]) -> int:
    n, rows, found = matrix.domain.order, _array(matrix), 1
    for k in range(len(rows)):
        found = _cleared_below(rows[k:, k:], n) * found * int(rows[k, k]) % n
    return found


def inverse(matrix: Store[int]) -> Store[int]:
    """The rows of [A | I] reduce [I | 0] to [0 | −A⁻¹]."""
    domain, n = matrix.domain, matrix.shape[0]
    identity = Store.identity(domain, n)
    left = Howell(matrix.beside(identity)).reduced(identity.place((n, 2 * n)), n)
    if any(any(row[:n]) for row in left):
        det = determinant(matrix)
        raise SingularMatrixError(
            f"The matrix has no inverse in {domain}: its determinant, {mpz(det)}, shares the factor "
            f"{gcd(det, domain.order)} with the modulus. Use solution_set for a system."
        )
    result = Store.from_lists(domain, (n, n), (row[n:] for row in left)).negated()
    require_solution(matrix, result, identity)
    return result


def require_solution(matrix: Store[E], solution: Store[E], rhs: Store[E]) -> None:
    """Raise unless A·X = B on random vectors. Modulo a composite there is no other route to take."""
    if matrix.shape[0] * matrix.shape[1] < cutoffs.KERNEL_CELLS or not rhs.shape[1]:
        return
    if not passes(matrix.domain, lambda tester: tester.is_product(matrix, solution, rhs)):
        raise failed_check_error("a solution")
