"""Matrix arithmetic over finite fields on NumPy arrays. Every float here is an exact integer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

# The type of the entries is each arithmetic's own choice, made at run time.
Array = NDArray[Any]
Scalar = np.generic | int  # one entry of an array
MAX_FLOAT_PRIME_BITS = 26  # no prime that is held in a float is longer
_ENTRIES_REDUCED_AT_ONCE = (
    2**15
)  # entries that are reduced at a time, so that temporaries stay in the cache


@np.errstate(all="ignore")
def matmul(a: Array, b: Array) -> Array:
    """Return a @ b for floats. Apple's Accelerate sets error flags even where the product is right."""
    return a @ b


class Arithmetic(ABC):
    """Arithmetic of a finite field on NumPy arrays, in a working form of its own choice.

    Operands are reduced, and so are results, but `subtract_product` may leave its target unreduced. In
    reduced form, zero is 0. Outside the working form, an element is its code: the integer from 0 to
    order − 1 that callers see.
    """

    dtype: DTypeLike

    @abstractmethod
    def to_working_form(self, numbers: Array) -> Array:
        """Return an array of field elements, given as integers, in this arithmetic's own form.

        The array is new, and reduced.
        """

    @abstractmethod
    def to_codes(self, a: Array) -> Array:
        """Return the field elements of a reduced array as integers from 0 to order − 1."""

    def reduce(self, a: Array) -> Array:
        """Bring each entry of `a` to its reduced form (such as modulo p) in place; return `a`."""
        return a

    @abstractmethod
    def entrywise_product(self, a: Array, b: Array | Scalar) -> Array:
        """Return the entrywise product, with broadcasting."""

    @abstractmethod
    def invert(self, a: Scalar) -> Scalar:
        """Return the multiplicative inverse of one field element, as a scalar.

        It is never a 0-d array, which an object array would keep as it is.
        """

    @abstractmethod
    def matrix_product(self, a: Array, b: Array) -> Array:
        """Return the matrix product a·b."""

    @abstractmethod
    def subtract_product(self, target: Array, a: Array, b: Array) -> None:
        """Subtract the matrix product a·b from `target`, in place."""

    def subtract_outer(self, target: Array, column: Array, row: Array) -> None:
        """Subtract the outer product of `column` and `row` from `target`, in place."""
        self.subtract_product(target, column, row)

    def negate(self, a: Array) -> Array:
        """Return the negative of each entry."""
        return -a


def float_prime_bound(depth: int, significand: int = 53) -> int:
    """Return how large a prime may be for a sum of `depth` products to be exact in floats.

    The products are of residues modulo that prime, and are not reduced while they are added.
    """
    return 2 * isqrt(2 ** (significand - 1) // (depth + 4)) - 4


def balanced_inverse(a: Scalar, p: int) -> int:
    """Return the inverse of `a` modulo p that is nearest to 0."""
    return (pow(int(a), -1, p) + p // 2) % p - p // 2


class FloatModularArithmetic(Arithmetic):
    """Arithmetic modulo p on balanced residues in floats, with BLAS and delayed reduction.

    With t bits of significand and |x| ≤ 2^(t−1), x·(1/p) is within 1/p of x/p. So x − p·rint(x/p)
    is exact, at most h = p/2 + 1 in size, and 0 just when p divides x. An entry takes at most
    `depth` products of size h² before it is reduced, which `float_prime_bound` keeps within
    2^(t−1). The order in which BLAS adds them cannot matter, since every partial sum is exact.

    `p` may be an array of primes, of shape (count, 1, 1), for a stack of matrices.
    """

    def __init__(self, p: int | Array, dtype: DTypeLike = np.float64) -> None:
        self.dtype = dtype
        self.p = np.asarray(p, dtype)[()]
        self.reciprocal = 1 / self.p

    def to_working_form(self, numbers: Array) -> Array:
        return self.reduce(np.array(numbers, self.dtype, order="C"))

    def to_codes(self, a: Array) -> Array:
        return a + (a < 0) * self.p

    def reduce(self, a: Array) -> Array:
        if a.size > 2 * _ENTRIES_REDUCED_AT_ONCE and a.ndim == 2 and len(a) > 1:
            height = max(1, _ENTRIES_REDUCED_AT_ONCE // a.shape[1])
            for start in range(0, len(a), height):
                self.reduce(a[start : start + height])
            return a
        quotient = a * self.reciprocal
        np.rint(quotient, out=quotient)
        quotient *= self.p
        a -= quotient
        return a

    def entrywise_product(self, a: Array, b: Array | Scalar) -> Array:
        return self.reduce(a * b)

    def invert(self, a: Scalar) -> Scalar:
        return balanced_inverse(a, int(self.p))

    def matrix_product(self, a: Array, b: Array) -> Array:
        return self.reduce(matmul(a, b))

    def subtract_product(self, target: Array, a: Array, b: Array) -> None:
        target -= matmul(a, b)

    def subtract_outer(self, target: Array, column: Array, row: Array) -> None:
        target -= column * row
