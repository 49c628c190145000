"""Arithmetic modulo primes that are too large for one float: limbs on BLAS, and FLINT past a word."""

from __future__ import annotations

import numpy as np

from .arithmetic import Arithmetic, Array, Scalar, balanced_inverse, matmul

WORD_PRIME = 2**63 - 2**48
_DEPTH = 2048  # products that add up in one call of BLAS
_PAIR_BITS = 42  # in a product of two limbs, signs included: (2^40·2048 terms)·4 limbs = 2^53
_TILE = 2**18
_FEW_ROWS = 2


class Words(Arithmetic):
    """Balanced residues in int64.

    A number x that is too long for a word is held twice: exactly modulo 2^64, as int64 wraps, and
    roughly, as a float. If q = rint(x/p) from the float is off by at most 1/2 + 2^−16, then
    x − q·p is at most about p/2, so it fits a word, and the wrapped result is the true one.
    That holds whenever x/p, and every term of x over p, stays below 2^34.
    """

    dtype = np.int64

    def __init__(self, p: int) -> None:
        self.p, self.reciprocal = p, 1 / p
        bits = p.bit_length() + 1  # a residue is below 2^(bits − 1) in size, with room to spare
        # The fewest products of limbs; of equals, that with the fewest sums to recombine.
        self.plan = min(
            (
                (left * right, left + right, left, right, width)
                for width in range(8, 31)
                for left in [-(-bits // width)]
                for right in ([left] if 2 * width <= _PAIR_BITS else [])
                + ([1] if width + bits <= _PAIR_BITS + 2 and left <= 4 else [])
            ),
        )[2:]

    def load(self, numbers: Array) -> Array:
        a = np.array(numbers, np.int64, order="C")
        np.subtract(a, self.p, out=a, where=a > self.p // 2)
        return a

    def unload(self, a: Array) -> Array:
        return a + (a < 0) * self.p

    def _fold(self, wrapped: Array, rough: Array) -> Array:
        """The residue of x, from x modulo 2^64 and x as a float. Both are overwritten."""
        rough *= self.reciprocal
        quotient = np.rint(rough, out=rough).astype(np.int64)
        quotient *= self.p
        wrapped -= quotient
        return wrapped

    def times(self, a: Array, b: Array | Scalar) -> Array:
        b = np.asarray(b, np.int64)
        if self.p < 2**35:
            return self._fold(a * b, a * b.astype(float))
        high, low, rough = a >> 31, a & (2**31 - 1), b.astype(float)
        high = self._fold(high * b, high * rough)
        return self._fold((high << 31) + low * b, high * 2.0**31 + low * rough)

    def invert(self, a: Scalar) -> Scalar:
        return balanced_inverse(a, self.p)

    def _limbs(self, a: Array, count: int) -> list[Array]:
        """a = Σ limb[k]·2^(k·width), with each limb at most 2^(width − 1) in size."""
        width, limbs = self.plan[2], []
        for _ in range(count - 1):
            high = (a + (1 << (width - 1))) >> width
            limbs.append((a - (high << width)).astype(float))
            a = high
        return [*limbs, a.astype(float)]

    def multiply(self, a: Array, b: Array) -> Array:
        target = np.zeros((len(a), b.shape[1]), np.int64)
        self.subtract(target, -a, b)
        return target

    def subtract_outer(self, target: Array, column: Array, row: Array) -> None:
        self._minus(target, self.times(column, row))

    def _minus(self, target: Array, a: Array) -> None:
        rough = target.astype(float)
        rough -= a
        target -= a
        self._fold(target, rough)

    def subtract(self, target: Array, a: Array, b: Array) -> None:
        if len(a) <= _FEW_ROWS and len(b) <= 256:
            self._subtract_thin(target, a, b)
            return
        count_left, count_right, width = self.plan
        for start in range(0, len(b), _DEPTH):
            left = self._limbs(a[:, start : start + _DEPTH], count_left)
            for first in range(0, b.shape[1], step := max(64, _TILE // max(len(a), 1))):
                right = self._limbs(b[start : start + _DEPTH, first : first + step], count_right)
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
                    total = self._fold(wrapped, exact)
                assert total is not None
                self._minus(target[:, first : first + step], total)

    def _subtract_thin(self, target: Array, a: Array, b: Array) -> None:
        """For a few rows, splitting b would cost more than NumPy's own product of integers."""
        shifts = range(0, self.p.bit_length(), 21)
        limbs = np.concatenate(
            [a >> s if s == shifts[-1] else (a >> s) & (2**21 - 1) for s in shifts]
        )
        wrapped = np.einsum("ik,kj->ij", limbs, b).reshape(len(shifts), *target.shape)
        rough = matmul(limbs.astype(float), b.astype(float)).reshape(wrapped.shape)
        total = self._fold(wrapped[-1], rough[-1])
        for k in reversed(range(len(shifts) - 1)):
            total = self._fold(wrapped[k] + (total << 21), rough[k] + total * 2.0**21)
        self._minus(target, total)


class LongResidues(Arithmetic):
    """Python's integers in object arrays, for a prime of any size."""

    dtype = object

    def __init__(self, p: int) -> None:
        self.p = p

    def load(self, numbers: Array) -> Array:
        return np.array(numbers, object, order="C")

    def unload(self, a: Array) -> Array:
        return a

    def reduce(self, a: Array) -> Array:
        a %= self.p
        return a

    def times(self, a: Array, b: Array | Scalar) -> Array:
        return a * b % self.p

    def invert(self, a: Scalar) -> Scalar:
        return pow(int(a), -1, self.p)

    def negate(self, a: Array) -> Array:
        return -a % self.p

    def multiply(self, a: Array, b: Array) -> Array:
        return integer_product(a, b) % self.p

    def subtract(self, target: Array, a: Array, b: Array) -> None:
        target -= integer_product(a, b)


def integer_product(a: Array, b: Array) -> Array:
    """The product of two matrices of integers of any size, as an object array."""
    if min(*a.shape, b.shape[1]) < 24:
        return a.astype(object) @ b.astype(object)
    from flint import fmpz_mat

    left, right = (fmpz_mat(len(x), x.shape[1], list(map(int, x.ravel().tolist()))) for x in (a, b))
    return np.array(list(map(int, (left * right).entries())), object).reshape(len(a), b.shape[1])
