"""Howell's echelon form modulo any n, by gcds alone (Storjohann and Mulders, ESA 1998).

Its rows span what the matrix's rows do. Moreover, those that start in column j or later span every
vector of that span that does. So reducing a vector by them decides membership, as over a field.
"""

from __future__ import annotations

import math

import numpy as np
from gmpy2 import gcd, gcdext, mpz

from ...core.store import Store
from ...domains.ring import E
from ...errors import SingularMatrixError, failed_check_error
from ...runtime.work import report_progress
from .. import cutoffs
from ..finite.arithmetic import Array
from ..freivalds import passes_random_test


class HowellForm:
    """The Howell form of a matrix modulo n. `rows[j]` starts in column j, with a divisor of n."""

    def __init__(self, matrix: Store[int]) -> None:
        self.modulus = n = matrix.domain.order
        self.rows: dict[int, Array] = {}
        rest, width = _residue_array(matrix), matrix.shape[1]
        for j in range(width):
            if len(rest) and _clear_first_column(rest[:, j:], n):
                a = int(rest[0, j])
                g = math.gcd(a, n)
                self.rows[j] = rest[0] * pow(a // g, -1, n // g) % n
                # The multiple of the row that vanishes in column j is still to be reduced.
                rest[0] = rest[0] * (n // g % n) % n
                if g == 1:
                    rest = rest[1:]
            report_progress(j / width)

    def reduce_vectors(self, vectors: Store[int], width: int) -> list[list[int]]:
        """Return each vector, less the combination of rows that best clears its first `width`
        entries.
        """
        n, remainders = self.modulus, _residue_array(vectors)
        for j, row in self.rows.items():
            if j < width:
                remainders = (remainders + np.outer((n - remainders[:, j] // row[j]) % n, row)) % n
        return remainders.tolist()

    def rows_starting_from(self, column: int) -> dict[int, list[int]]:
        """Return the rows whose first nonzero is in `column` or later, cut to begin at `column`.

        They are keyed by the position of that first nonzero.
        """
        return {j - column: row[column:].tolist() for j, row in self.rows.items() if j >= column}


def _residue_array(matrix: Store[int]) -> Array:
    """Return a matrix modulo n as a NumPy array, of a type in which a + b·c cannot overflow."""
    dtype = np.uint64 if matrix.domain.order <= 2**32 else object
    return np.array(matrix.dense_rows(), dtype).reshape(matrix.shape)


def _clear_first_column(rows: Array, n: int) -> int:
    """Clear the first column below its top, in place. Returns the determinant of the steps, ±1, or
    0 if that column is zero.
    """
    nonzero_rows = np.flatnonzero(rows[:, 0]).tolist()
    if not nonzero_rows:
        return 0
    pivot_row = min(nonzero_rows, key=lambda i: math.gcd(int(rows[i, 0]), n))
    rows[[0, pivot_row]] = rows[[pivot_row, 0]]
    for i in nonzero_rows:
        a, b = int(rows[0, 0]), int(rows[i, 0])
        if b % math.gcd(a, n):
            g, s, t = map(int, gcdext(a, b))
            top = (rows[0] * (s % n) % n + rows[i] * (t % n)) % n
            rows[i] = (rows[0] * (-b // g % n) % n + rows[i] * (a // g)) % n
            rows[0] = top
    a = int(rows[0, 0])
    g = math.gcd(a, n)
    below = np.flatnonzero(rows[1:, 0]) + 1
    multipliers = rows[below, 0] // g * (-pow(a // g, -1, n // g) % n) % n
    rows[below] = (rows[below] + np.outer(multipliers, rows[0])) % n
    return -1 if pivot_row else 1


def determinant(matrix: Store[int]) -> int:
    """Return the determinant of a square matrix modulo any n."""
    n, rows = matrix.domain.order, _residue_array(matrix)
    det = 1
    for k in range(len(rows)):
        det = _clear_first_column(rows[k:, k:], n) * det * int(rows[k, k]) % n
    return det


def inverse(matrix: Store[int]) -> Store[int]:
    """Return A⁻¹ modulo any number, or raise `SingularMatrixError`.

    The Howell form of [A | I] reduces [I | 0] to [0 | −A⁻¹].
    """
    domain, n = matrix.domain, matrix.shape[0]
    identity = Store.identity(domain, n)
    remainders = HowellForm(matrix.hstack(identity)).reduce_vectors(
        identity.placed_in_zero_matrix((n, 2 * n)), n
    )
    if any(any(row[:n]) for row in remainders):
        det = determinant(matrix)
        raise SingularMatrixError(
            f"The matrix has no inverse in {domain}: its determinant, {mpz(det)}, shares the factor "
            f"{gcd(det, domain.order)} with the modulus. Use solution_set for a system."
        )
    result = Store.from_lists(domain, (n, n), (row[n:] for row in remainders)).negated()
    check_solution_on_random_vectors(matrix, result, identity)
    return result


def check_solution_on_random_vectors(matrix: Store[E], solution: Store[E], rhs: Store[E]) -> None:
    """Check a solution X of A·X = B on random vectors, and raise an error if it fails.

    Modulo a composite number there is no other algorithm to fall back on.
    """
    if matrix.shape[0] * matrix.shape[1] < cutoffs.MIN_FINITE_KERNEL_CELLS or not rhs.shape[1]:
        return
    if not passes_random_test(
        matrix.domain, lambda tester: tester.is_product(matrix, solution, rhs)
    ):
        raise failed_check_error("a solution")
