"""Arithmetic in a small GF(p^k), by tables of logarithms."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, reduce

import numpy as np
from flint import fmpz

from ...domains.extension import ExtensionField
from .arithmetic import Arithmetic, Array, Scalar

_PRODUCT_LOOKUPS_PER_BATCH = 2**17  # products that are looked up at a time
_MIN_ROWS_FOR_NIBBLE_TABLES = 24  # from this many rows, tables of a row's multiples pay


@lru_cache(16)
def cached_table_arithmetic(domain: ExtensionField) -> TableArithmetic:
    """Return the table arithmetic of a small extension field. Recent ones are cached."""
    return (
        BinaryTableArithmetic(domain)
        if domain.characteristic == 2
        else OddCharTableArithmetic(domain)
    )


def _generator_power_codes(domain: ExtensionField) -> list[int]:
    """Return the powers g^0, g^1, ... of a primitive element g, each encoded as an integer."""
    size = domain.order - 1
    primes = [int(prime) for prime, _ in fmpz(size).factor()]
    elements = map(domain.convert, range(domain.characteristic, domain.order))
    g = next(a for a in elements if not any((a ** (size // prime)).is_one() for prime in primes))
    powers, power = [], domain.one
    for _ in range(size):
        powers.append(domain.to_value(power))
        power *= g
    return powers


class TableArithmetic(Arithmetic):
    """Arithmetic in GF(p^k) on the elements' codes, by tables of logarithms and powers.

    The logarithm of 0 is set so large that any sum with it looks up 0.
    """

    def __init__(self, domain: ExtensionField) -> None:
        self.dtype = np.min_scalar_type(domain.order - 1)
        self.unit_group_order = size = domain.order - 1
        powers = np.array(_generator_power_codes(domain), self.dtype)
        self.exp = np.concatenate([powers, powers, np.zeros(2 * size + 1, self.dtype)])
        self.log = np.full(domain.order, 2 * size, np.intp)
        self.log[powers] = np.arange(size)
        self.minus_one = domain.characteristic - 1

    def to_working_form(self, numbers: Array) -> Array:
        return np.array(numbers, self.dtype, order="C")

    def to_codes(self, a: Array) -> Array:
        return a

    def entrywise_product(self, a: Array, b: Array | Scalar) -> Array:
        return self.exp.take(self.log.take(a) + self.log.take(np.asarray(b)))

    def invert(self, a: Scalar) -> Scalar:
        return self.exp[self.unit_group_order - self.log[int(a)]]

    def negate(self, a: Array) -> Array:
        return self.entrywise_product(a, self.minus_one)

    def matrix_product(self, a: Array, b: Array) -> Array:
        target = np.zeros((len(a), b.shape[1]), self.dtype)
        self.subtract_product(target, self.negate(a), b)
        return target

    def _logarithms_of_products(self, a: Array, b: Array, max_terms: int) -> Iterator[Array]:
        """Yield the logarithms of all products in a·b, for at most `max_terms` terms at a time."""
        left, right = self.log.take(a.T)[:, :, None], self.log.take(b)[:, None, :]
        step = max(1, min(max_terms, _PRODUCT_LOOKUPS_PER_BATCH // max(1, len(a) * b.shape[1])))
        return (left[k : k + step] + right[k : k + step] for k in range(0, len(b), step))


class BinaryTableArithmetic(TableArithmetic):
    """Table arithmetic in GF(2^k), where a sum is an exclusive or."""

    def negate(self, a: Array) -> Array:
        return a

    def subtract_product(self, target: Array, a: Array, b: Array) -> None:
        if len(a) < _MIN_ROWS_FOR_NIBBLE_TABLES or len(b) == 1:
            for logarithms in self._logarithms_of_products(a, b, len(b)):
                target ^= np.bitwise_xor.reduce(self.exp.take(logarithms), axis=0)
            return
        # Four bits of an entry of a choose among 16 multiples of a row of b: whole rows are copied.
        width, bits = b.shape[1], self.unit_group_order.bit_length()
        step = max(1, 8 * _PRODUCT_LOOKUPS_PER_BATCH // max(1, target.size))
        total = np.zeros(target.shape, self.dtype)
        for start in range(0, len(b), 64):
            rows = b[start : start + 64]
            for shift in range(0, bits, 4):
                multiples = np.zeros((16, len(rows), width), self.dtype)
                for bit in range(min(4, bits - shift)):
                    filled = 1 << bit
                    multiples[filled : 2 * filled] = multiples[:filled] ^ self.entrywise_product(
                        rows, filled << shift
                    )
                choice = (a[:, start : start + 64].T >> shift & 15).astype(np.intp) * len(rows)
                choice += np.arange(len(rows))[:, None]
                table = multiples.reshape(16 * len(rows), width)
                for k in range(0, len(rows), step):
                    total ^= np.bitwise_xor.reduce(table.take(choice[k : k + step], 0), axis=0)
        target ^= total


class OddCharTableArithmetic(TableArithmetic):
    """Arithmetic in a small GF(p^k) for odd p, which multiplies by tables of logarithms.

    To add elements, it gives each base-p digit its own group of bits (a lane) in one word.
    """

    def __init__(self, domain: ExtensionField) -> None:
        super().__init__(domain)
        self.p, self.degree = domain.characteristic, domain.degree
        self.lane_bits = 63 // domain.degree
        numbers = np.arange(domain.order)
        digits = [numbers // self.p**k % self.p << self.lane_bits * k for k in range(self.degree)]
        self.digit_lanes = np.sum(digits, axis=0)
        self.power_lanes = self.digit_lanes.take(self.exp)
        # This many digits can be added to a reduced one before a lane overflows.
        self.max_terms_before_overflow = (2**self.lane_bits - 1) // (self.p - 1) - 1

    def _elements_from_packed_digits(self, words: Array) -> Array:
        """Return field elements as integers, from words that hold their coefficients.

        Each coefficient has its own group of bits in a word, and is not yet reduced modulo p.
        """
        lanes = (words >> self.lane_bits * k & 2**self.lane_bits - 1 for k in range(self.degree))
        digits = ((lane - lane // self.p * self.p) * self.p**k for k, lane in enumerate(lanes))
        return reduce(np.add, digits)

    def subtract_product(self, target: Array, a: Array, b: Array) -> None:
        total, terms = self.digit_lanes.take(target), 0
        for logarithms in self._logarithms_of_products(
            self.negate(a), b, self.max_terms_before_overflow
        ):
            if terms + len(logarithms) > self.max_terms_before_overflow:
                total, terms = self.digit_lanes.take(self._elements_from_packed_digits(total)), 0
            total += self.power_lanes.take(logarithms).sum(axis=0)
            terms += len(logarithms)
        target[...] = self._elements_from_packed_digits(total)
