"""Arithmetic modulo primes that are too large for one float: limbs on BLAS, and FLINT past a word."""

from __future__ import annotations

import numpy as np

from .arithmetic import Arithmetic, Array, Scalar, balanced_inverse, matmul

WORD_PRIME_BOUND = 2**63 - 2**48  # primes below this are held in int64
_MAX_BLAS_INNER_DIMENSION = 2048  # products that add up in one call of BLAS
_MAX_LIMB_PRODUCT_BITS = (
    42  # in a product of two limbs, signs included: (2^40·2048 terms)·4 limbs = 2^53
)
_PRODUCT_TILE_ENTRIES = 2**18  # entries of a product that are computed at a time
_MAX_THIN_PRODUCT_ROWS = 2  # a product with at most this many rows ...
_MAX_THIN_PRODUCT_INNER_DIMENSION = (
    256  # ... and this many terms in each sum does not split its right factor
)
_MIN_FLINT_PRODUCT_SIDE = 24  # an integer product with a shorter side is left to NumPy


def _limb_counts_and_width(p: int) -> tuple[int, int, int]:
    """Return how to cut residues modulo p into pieces (limbs) that floats multiply exactly.

    The result is the number of limbs for the left factor, that for the right, and the bits in a
    limb. It has the fewest products of limbs and, among equals, the fewest sums to recombine.
    """
    bits = p.bit_length() + 1  # A residue is below 2^(bits − 1) in size, with room to spare.
    plans = []
    for width in range(8, 31):
        count = -(-bits // width)
        if 2 * width <= _MAX_LIMB_PRODUCT_BITS:
            plans.append((count, count, width))
        if width + bits <= _MAX_LIMB_PRODUCT_BITS + 2 and count <= 4:
            plans.append((count, 1, width))
    return min(plans, key=lambda plan: (plan[0] * plan[1], plan[0] + plan[1], plan))


class WordPrimeArithmetic(Arithmetic):
    """Arithmetic modulo a prime below 2^63, on balanced residues in int64.

    A number x that is too long for a word is held twice: exactly modulo 2^64, as int64 wraps, and
    roughly, as a float. If q = rint(x/p) from the float is off by at most 1/2 + 2^−16, then
    x − q·p is at most about p/2, so it fits a word, and the wrapped result is the true one.
    That holds whenever x/p, and every term of x over p, stays below 2^34.
    """

    dtype = np.int64

    def __init__(self, p: int) -> None:
        self.p, self.reciprocal = p, 1 / p
        self.limb_counts_and_width = _limb_counts_and_width(p)

    def to_working_form(self, numbers: Array) -> Array:
        a = np.array(numbers, np.int64, order="C")
        np.subtract(a, self.p, out=a, where=a > self.p // 2)
        return a

    def to_codes(self, a: Array) -> Array:
        return a + (a < 0) * self.p

    def _residue_from_overflowed_int64(self, wrapped: Array, approximate: Array) -> Array:
        """Return x modulo p, given x modulo 2^64 and an approximation of x in floats.

        Both arrays are overwritten.
        """
        approximate *= self.reciprocal
        quotient = np.rint(approximate, out=approximate).astype(np.int64)
        quotient *= self.p
        wrapped -= quotient
        return wrapped

    def entrywise_product(self, a: Array, b: Array | Scalar) -> Array:
        b = np.asarray(b, np.int64)
        if self.p < 2**35:
            return self._residue_from_overflowed_int64(a * b, a * b.astype(float))
        high, low, approximate = a >> 31, a & (2**31 - 1), b.astype(float)
        high = self._residue_from_overflowed_int64(high * b, high * approximate)
        return self._residue_from_overflowed_int64(
            (high << 31) + low * b, high * 2.0**31 + low * approximate
        )

    def invert(self, a: Scalar) -> Scalar:
        return balanced_inverse(a, self.p)

    def _split_into_limbs(self, a: Array, count: int) -> list[Array]:
        """Return `count` arrays of floats with a = Σ limb[k]·2^(k·width).

        Each limb is at most 2^(width − 1) in size.
        """
        width, limbs = self.limb_counts_and_width[2], []
        for _ in range(count - 1):
            high = (a + (1 << (width - 1))) >> width
            limbs.append((a - (high << width)).astype(float))
            a = high
        return [*limbs, a.astype(float)]

    def matrix_product(self, a: Array, b: Array) -> Array:
        target = np.zeros((len(a), b.shape[1]), np.int64)
        self.subtract_product(target, -a, b)
        return target

    def subtract_outer(self, target: Array, column: Array, row: Array) -> None:
        self._subtract_entries(target, self.entrywise_product(column, row))

    def _subtract_entries(self, target: Array, a: Array) -> None:
        """Subtract `a` from `target` entry by entry, in place, and reduce."""
        approximate = target.astype(float)
        approximate -= a
        target -= a
        self._residue_from_overflowed_int64(target, approximate)

    def subtract_product(self, target: Array, a: Array, b: Array) -> None:
        if len(a) <= _MAX_THIN_PRODUCT_ROWS and len(b) <= _MAX_THIN_PRODUCT_INNER_DIMENSION:
            self._subtract_thin_product(target, a, b)
            return
        count_left, count_right, width = self.limb_counts_and_width
        step = max(64, _PRODUCT_TILE_ENTRIES // max(len(a), 1))
        for start in range(0, len(b), _MAX_BLAS_INNER_DIMENSION):
            left = self._split_into_limbs(
                a[:, start : start + _MAX_BLAS_INNER_DIMENSION], count_left
            )
            for first in range(0, b.shape[1], step):
                right = self._split_into_limbs(
                    b[start : start + _MAX_BLAS_INNER_DIMENSION, first : first + step], count_right
                )
                total = None
                for degree in reversed(range(count_left + count_right - 1)):
                    pairs = range(max(0, degree - count_right + 1), min(degree + 1, count_left))
                    exact = matmul(left[pairs[0]], right[degree - pairs[0]])
                    for k in pairs[1:]:
                        exact += matmul(left[k], right[degree - k])
                    wrapped = exact.astype(np.int64)
                    if total is not None:
                        wrapped += total << width
                        exact += total * 2.0**width
                    total = self._residue_from_overflowed_int64(wrapped, exact)
                assert total is not None
                self._subtract_entries(target[:, first : first + step], total)

    def _subtract_thin_product(self, target: Array, a: Array, b: Array) -> None:
        """Subtract a·b from `target`, where `a` has few rows.

        Splitting b into limbs would then cost more than NumPy's own product of integers.
        """
        shifts = range(0, self.p.bit_length(), 21)
        limbs = np.concatenate(
            [a >> s if s == shifts[-1] else (a >> s) & (2**21 - 1) for s in shifts]
        )
        wrapped = np.einsum("ik,kj->ij", limbs, b).reshape(len(shifts), *target.shape)
        approximate = matmul(limbs.astype(float), b.astype(float)).reshape(wrapped.shape)
        total = self._residue_from_overflowed_int64(wrapped[-1], approximate[-1])
        for k in reversed(range(len(shifts) - 1)):
            total = self._residue_from_overflowed_int64(
                wrapped[k] + (total << 21), approximate[k] + total * 2.0**21
            )
        self._subtract_entries(target, total)


class LongPrimeArithmetic(Arithmetic):
    """Arithmetic modulo a prime of any size, on Python's integers in object arrays."""

    dtype = object

    def __init__(self, p: int) -> None:
        self.p = p

    def to_working_form(self, numbers: Array) -> Array:
        return np.array(numbers, object, order="C")

    def to_codes(self, a: Array) -> Array:
        return a

    def reduce(self, a: Array) -> Array:
        a %= self.p
        return a

    def entrywise_product(self, a: Array, b: Array | Scalar) -> Array:
        return a * b % self.p

    def invert(self, a: Scalar) -> Scalar:
        return pow(int(a), -1, self.p)

    def negate(self, a: Array) -> Array:
        return -a % self.p

    def matrix_product(self, a: Array, b: Array) -> Array:
        return integer_product(a, b) % self.p

    def subtract_product(self, target: Array, a: Array, b: Array) -> None:
        target -= integer_product(a, b)


def integer_product(a: Array, b: Array) -> Array:
    """Return the product of two matrices of integers of any size, as an object array."""
    if min(*a.shape, b.shape[1]) < _MIN_FLINT_PRODUCT_SIDE:
        return a.astype(object) @ b.astype(object)
    from flint import fmpz_mat

    left, right = (
        fmpz_mat(len(array), array.shape[1], list(map(int, array.ravel().tolist())))
        for array in (a, b)
    )
    return np.array(list(map(int, (left * right).entries())), object).reshape(len(a), b.shape[1])
