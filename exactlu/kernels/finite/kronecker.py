"""Arithmetic in any GF(p^k), by Kronecker substitution: a polynomial is held as one integer."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from flint import fmpz_mod_poly_ctx, fmpz_poly, nmod_mat
from gmpy2 import mpz, next_prime, pack, unpack

from ...domains.extension import ExtensionField, base_p_digits
from .arithmetic import Arithmetic, Array, FloatModularArithmetic, Scalar, float_prime_bound, matmul
from .large_primes import integer_product

_ELEMENTS_PER_BATCH = 64  # elements that are reduced as one long integer
_MAX_EVALUATION_TILE_SIDE = 256  # the longest side of a product by evaluation


class KroneckerArithmetic(Arithmetic):
    """Arithmetic in GF(p^k) in which an element is the value of its polynomial at 2^w.

    So each coefficient has a lane of w bits. Below, f is the modulus of the field.

    Lanes are never negative and stay below 2^(w−1) while `depth` products add up, so a product or
    a sum of the integers is that of the polynomials. To be reduced, elements are joined in one
    integer, 2k lanes for each, and masks keep the lanes apart.
    """

    dtype = object

    def __init__(self, domain: ExtensionField, depth: int) -> None:
        self.domain = domain
        p, k = self.p, self.k = domain.characteristic, domain.degree
        w = self.lane_bits = 8 * (((depth + 4) * k * (p - 1) ** 2).bit_length() // 8 + 1)
        self.reciprocal_shift = w - 1 + p.bit_length()
        self.reciprocal = mpz(2**self.reciprocal_shift // p + 1)
        self.lowest_bit_mask = self._repeated_coefficient_mask([1] * 2 * k)
        self.low_lanes_mask = self._repeated_coefficient_mask([2**w - 1] * k)
        self.even_lanes_mask = self._repeated_coefficient_mask([2**w - 1, 0] * k)
        self.quotient_mask = self._repeated_coefficient_mask(
            [2 ** (2 * w - self.reciprocal_shift) - 1, 0] * k
        )
        self.half_masks = {
            h: self._repeated_coefficient_mask([0 if i & h else 2**w - 1 for i in range(k)])
            for h in (2**level for level in range((k - 1).bit_length()))
        }
        ring = fmpz_mod_poly_ctx(p)
        f = ring([*base_p_digits(domain.modulus, p)])
        self.negated_field_polynomial = pack([int(c) for c in (-f).coeffs()[:k]], w)
        self.barrett_factor = pack([int(c) for c in (ring.gen() ** (2 * k - 2) // f).coeffs()], w)
        self.digits_per_load = max(1, 8 // (p - 1).bit_length())
        numbers = range(p**self.digits_per_load if self.digits_per_load > 1 else 0)
        # gmpy2 2.2 crashes on an empty list.
        self.packed_digits = np.array(
            [pack(base_p_digits(number, p) or [0], w) for number in numbers], object
        )

    def _repeated_coefficient_mask(self, lanes: list[int]) -> mpz:
        """Return a bit mask for a batch of field elements that are packed in one long integer.

        `lanes` gives the bits of the mask for each coefficient, and is repeated for each element.
        """
        return pack(
            [pack(lanes, self.lane_bits)] * _ELEMENTS_PER_BATCH, 2 * self.k * self.lane_bits
        )

    def _map_batches(self, function: Callable[[mpz], mpz], a: Array) -> Array:
        """Return the array `a` with `function` applied to its elements, many at a time.

        Each batch of elements is packed into one long integer, on which `function` is called.
        """
        elements, bits = a.ravel().tolist(), 2 * self.k * self.lane_bits
        results: list[mpz | int] = []
        for start in range(0, a.size, _ELEMENTS_PER_BATCH):
            results += unpack(
                function(pack(elements[start : start + _ELEMENTS_PER_BATCH], bits)), bits
            )
            results += [0] * (start + _ELEMENTS_PER_BATCH - len(results))
        return np.fromiter(results, object, a.size).reshape(a.shape)

    def _modulo_p(self, x: mpz) -> mpz:
        """Return the packed polynomials x with each coefficient reduced modulo p.

        It divides by multiplying. A coefficient c times `reciprocal` fits in the bits of two
        coefficients, and that product over 2^shift is within 1/p above c/p.
        """
        if self.p == 2:
            return mpz(x & self.lowest_bit_mask)
        even = (
            x & self.even_lanes_mask
        ) * self.reciprocal >> self.reciprocal_shift & self.quotient_mask
        odd = (
            x >> self.lane_bits & self.even_lanes_mask
        ) * self.reciprocal >> self.reciprocal_shift & self.quotient_mask
        return x - (even + (odd << self.lane_bits)) * self.p

    def _modulo_field_polynomial(self, x: mpz) -> mpz:
        """Return x with each polynomial reduced modulo p and f.

        It uses Barrett's quotient, which for polynomials of degree below 2k − 1 is the true one.
        """
        x = self._modulo_p(x)
        quotient = (x >> self.k * self.lane_bits & self.low_lanes_mask) * self.barrett_factor >> (
            self.k - 2
        ) * self.lane_bits
        return self._modulo_p(
            x + self._modulo_p(quotient & self.low_lanes_mask) * self.negated_field_polynomial
            & self.low_lanes_mask
        )

    def _evaluate_at_p(self, x: mpz) -> mpz:
        """Return the packed polynomials x, each replaced by its value at p.

        That value is the integer by which callers know the field element.
        """
        for h, half in self.half_masks.items():
            x = (x & half) + (x >> h * self.lane_bits & half) * self.p**h
        return x

    def to_working_form(self, numbers: Array) -> Array:
        rest = numbers if numbers.dtype == object else numbers.astype(np.int64)
        a, base = np.full(numbers.shape, mpz(0), object), self.p**self.digits_per_load
        for lane in range(0, self.k, self.digits_per_load):
            part, rest = rest % base, rest // base
            if self.digits_per_load > 1:
                a += (self.packed_digits << lane * self.lane_bits)[part.astype(np.intp)]
            else:
                a += part.astype(object) << lane * self.lane_bits
        return a

    def to_codes(self, a: Array) -> Array:
        return np.vectorize(int, [object])(self._map_batches(self._evaluate_at_p, a))

    def reduce(self, a: Array) -> Array:
        a[...] = self._map_batches(self._modulo_field_polynomial, a)
        return a

    def entrywise_product(self, a: Array, b: Array | Scalar) -> Array:
        return self._map_batches(self._modulo_field_polynomial, a * b)

    def invert(self, a: Scalar) -> Scalar:
        element = self.domain.context(
            fmpz_poly([int(c) for c in unpack(mpz(int(a)), self.lane_bits)])
        )
        return pack([int(c) for c in element.inverse().to_list()], self.lane_bits)

    def negate(self, a: Array) -> Array:
        return (
            a if self.p == 2 else self._map_batches(lambda x: self._modulo_p(x * (self.p - 1)), a)
        )

    def matrix_product(self, a: Array, b: Array) -> Array:
        return self._map_batches(
            self._modulo_field_polynomial, self._unreduced_matrix_product(a, b)
        )

    def subtract_product(self, target: Array, a: Array, b: Array) -> None:
        target += self._unreduced_matrix_product(self.negate(a), b)

    def _unreduced_matrix_product(self, a: Array, b: Array) -> Array:
        """Return the product of two matrices of polynomials packed in integers, unreduced.

        Polynomials with many small coefficients are multiplied by evaluation and interpolation,
        which is faster.
        """
        (m, depth), n, k = a.shape, b.shape[1], self.k
        evaluation = (
            _evaluation_matrices(self.p, k)
            if 8 <= k <= _MAX_EVALUATION_TILE_SIDE and min(m, depth, n) >= 16
            else None
        )
        if evaluation is None:
            return integer_product(a, b)
        if max(m, depth, n) * max(1, k // 64) > _MAX_EVALUATION_TILE_SIDE:
            if depth >= max(m, n):
                half = depth // 2
                return self._unreduced_matrix_product(
                    a[:, :half], b[:half]
                ) + self._unreduced_matrix_product(a[:, half:], b[half:])
            if m > n:
                return np.vstack(
                    [self._unreduced_matrix_product(part, b) for part in np.array_split(a, 2)]
                )
            return np.hstack(
                [self._unreduced_matrix_product(a, part) for part in np.array_split(b, 2, 1)]
            )
        floats, powers, inverse = evaluation
        values = matmul(
            self._values_at_points(a, floats, powers), self._values_at_points(b, floats, powers)
        )
        values = values.reshape(-1, m * n).T
        results, size = np.zeros(m * n, object), self.lane_bits // 8
        for start in range(0, m * n, _MAX_EVALUATION_TILE_SIDE):
            band = floats.reduce(values[start : start + _MAX_EVALUATION_TILE_SIDE].copy("K"))
            words = floats.matrix_product(band, inverse.T).astype("<i8")
            lanes = np.ndarray(words.size, f"V{size}", words, strides=(8,)).copy()
            part = unpack(mpz.from_bytes(lanes.tobytes(), "little"), (2 * k - 1) * self.lane_bits)
            results[start : start + len(part)] = np.fromiter(part, object)
        return results.reshape(m, n)

    def _values_at_points(self, a: Array, floats: FloatModularArithmetic, powers: Array) -> Array:
        """Return the polynomial matrix `a` evaluated at each interpolation point, as a stack.

        Each coefficient must fit in a byte, as it does wherever `_evaluation_matrices` finds a
        prime.
        """
        size = self.lane_bits // 8
        data = pack(a.ravel().tolist(), self.k * self.lane_bits).to_bytes(
            a.size * self.k * size, "little"
        )
        coefficients = np.frombuffer(data, np.uint8)[::size].reshape(-1, self.k).astype(float)
        return floats.matrix_product(powers, coefficients.T).reshape(-1, *a.shape)


@lru_cache(16)
def _evaluation_matrices(p: int, k: int) -> tuple[FloatModularArithmetic, Array, Array] | None:
    """Return what is needed to multiply polynomials of GF(p^k) by evaluation and interpolation.

    That is the arithmetic modulo a larger prime q, the matrix that evaluates at 0, …, 2k − 2, and
    the matrix that interpolates. Returns None if q is too large for floats. A coefficient of a
    product of matrix tiles is below q/2 − 1, so reducing it modulo q does not change it.
    """
    q, size = int(next_prime(2 * _MAX_EVALUATION_TILE_SIDE * k * (p - 1) ** 2 + 4)), 2 * k - 1
    if q >= float_prime_bound(max(_MAX_EVALUATION_TILE_SIDE, size)):
        return None
    floats, powers = (
        FloatModularArithmetic(q),
        [[pow(x, i, q) for i in range(size)] for x in range(size)],
    )
    inverse = np.array(list(map(int, nmod_mat(powers, q).inv().entries()))).reshape(size, size)
    return floats, floats.to_working_form(np.array(powers)[:, :k]), floats.to_working_form(inverse)


cached_kronecker_arithmetic = lru_cache(16)(KroneckerArithmetic)
