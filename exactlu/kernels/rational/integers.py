"""Arrays of integers of any size, to and from their residues and digits by matrix products."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from gmpy2 import divexact, invert, mpq, mpz

from ...core.store import Store
from ...domains.rationals import ZZ
from ...runtime.memory import ENTRY_OVERHEAD_BYTES, require_memory
from ..finite.arithmetic import Array, FloatModularArithmetic, matmul
from ..finite.arrays import ArrayStore, row_batch_slices
from ..lists import ListStore
from .cleared import RowDenominators, clear_denominators

# Digits are below 2^26 and limbs below 2^16, so this many products stay below 2^51.
_MAX_TERMS_PER_FLOAT_SUM = 512
_WORKING_COPIES_IN_MEMORY = 3  # of a number or its digits, while it is taken apart or put together


def cleared_integer_array(matrix: Store[mpq]) -> tuple[Array, RowDenominators]:
    """Return a rational matrix as an array of integers, and the factor that scaled each row.

    It is the result of `clear_denominators`, in an array of int64 or of objects.
    """
    if isinstance(matrix, ArrayStore):
        return matrix.array, {}
    if isinstance(matrix, ListStore) and matrix.is_integer:
        array = np.array(matrix.rows_as_python_numbers(), object)
        if max_abs_entry(array) < 2**62:
            array = array.astype(np.int64)
        return array, {}
    integers, scales = clear_denominators(matrix)
    fits_int64 = max(map(abs, integers.elements()), default=0) < 2**62
    array = np.zeros(matrix.shape, np.int64 if fits_int64 else object)
    for i, row in integers.rows.items():
        array[i, list(row)] = list(map(int, row.values()))
    return array, scales


def max_abs_entry(array: Array) -> int:
    """Return the largest absolute value of an entry, or 0 if there is none."""
    return max(int(array.max()), -int(array.min())) if array.size else 0


def squared_row_norms(array: Array) -> list[int]:
    """Return the exact squared length of each row."""
    if array.dtype != object and max_abs_entry(array) ** 2 * array.shape[1] < 2**63:
        return np.einsum("ij,ij->i", array, array).tolist()
    return [sum(mpz(a) ** 2 for a in row.tolist()) for row in array]


def residues_for_each_prime(array: Array, primes: Sequence[int]) -> Array:
    """Return a stack of balanced residues of the array, one matrix for each prime."""
    moduli = np.array(primes)
    arithmetic = FloatModularArithmetic(moduli.reshape(-1, 1, 1))
    largest = max_abs_entry(array)
    limb_count = largest.bit_length() // 16 + 1
    words = array.size * 2 * len(primes) + (array.size + len(primes)) * (limb_count + 1)
    require_memory(8 * words, "this matrix modulo many primes")
    if largest < 2**52:
        stack = np.empty((len(primes), *array.shape))
        stack[...] = array
        return stack if 2 * largest < min(primes) else arithmetic.reduce(stack)
    data = b"".join(
        [a.to_bytes(2 * limb_count, "little", signed=True) for a in array.ravel().tolist()]
    )
    limbs = np.frombuffer(data, "<u2").reshape(-1, limb_count)
    powers = np.ones((limb_count + 1, len(primes)), np.int64)
    for k in range(limb_count):
        powers[k + 1] = (powers[k] << 16) % moduli
    # In two's complement, a negative number is its limbs less 2^(16·width).
    stack = np.multiply.outer(-powers[limb_count].astype(float), limbs[:, -1] >> 15)
    for start in range(0, limb_count, _MAX_TERMS_PER_FLOAT_SUM):
        chunk = slice(start, min(start + _MAX_TERMS_PER_FLOAT_SUM, limb_count))
        stack += matmul(powers[chunk].T.astype(float), limbs[:, chunk].T.astype(float))
        arithmetic.reduce(stack[:, None, :])
    return stack.reshape(len(primes), *array.shape)


def require_memory_for_digits(array: Array, p: int) -> None:
    """Raise `LimitError` unless there is memory to split an array's integers into digits.

    That includes the copies that working on the digits takes.
    """
    depth = max_abs_entry(array).bit_length() // (p.bit_length() - 1) + 1
    require_memory(
        _WORKING_COPIES_IN_MEMORY * 8 * depth * array.size, "this matrix, digit by digit,"
    )


def to_balanced_base_p_digits(array: Array, p: int) -> Array:
    """Return the balanced digits of each entry to an odd base p, as a stack of floats, lowest first."""
    if 2 * max_abs_entry(array) <= p:
        return array.astype(float)[None]
    require_memory_for_digits(array, p)
    rest = array.astype(object) if max_abs_entry(array) >= 2**62 else array
    planes = []
    while rest.any():
        high = (rest + p // 2) // p
        planes.append((rest - high * p).astype(float))
        rest = high
    return np.stack(planes)


def _weighted_sums(digits: Array, weights: Sequence[mpz]) -> list[mpz]:
    """Return Σ weights[t]·digits[t, k] for each column k, computed exactly in floats.

    The weights are natural numbers, and there are at most `_MAX_TERMS_PER_FLOAT_SUM` of them.
    """
    limb_count = max(weight.bit_length() for weight in weights) // 16 + 4
    data = b"".join([weight.to_bytes(2 * limb_count, "little") for weight in weights])
    limbs = np.frombuffer(data, "<u2").reshape(-1, limb_count).T.astype(float)
    numbers: list[mpz] = []
    for band in row_batch_slices(digits.shape[1], limb_count, max(2**17, 128 * limb_count)):
        sums = matmul(limbs, digits[:, band].astype(float)).astype(np.int64)
        for k in range(limb_count - 1):
            sums[k + 1] += sums[k] >> 16
        data = sums.astype("<u2").T.tobytes()  # two's complement: the top limbs leave room
        from_bytes, size = mpz.from_bytes, 2 * limb_count
        numbers += [
            from_bytes(data[k : k + size], "little", signed=True) for k in range(0, len(data), size)
        ]
    return numbers


def _require_memory_for_integers(count: int, bits: int) -> None:
    """Raise unless there is memory to build `count` integers of `bits` each."""
    require_memory(
        _WORKING_COPIES_IN_MEMORY * count * (ENTRY_OVERHEAD_BYTES + bits / 8), "the answer"
    )


def integers_from_base_p_digits(digits: Array, p: int) -> list[mpz]:
    """Return the integers whose base-p digits, lowest first, are the columns of `digits`."""
    _require_memory_for_integers(digits.shape[1], len(digits) * p.bit_length())
    if len(digits) <= _MAX_TERMS_PER_FLOAT_SUM:
        weights = [mpz(1)]
        for _ in range(len(digits) - 1):
            weights.append(weights[-1] * p)
        return _weighted_sums(digits, weights)
    half = len(digits) // 2
    scale = mpz(p) ** half
    return [
        a + scale * b
        for a, b in zip(
            integers_from_base_p_digits(digits[:half], p),
            integers_from_base_p_digits(digits[half:], p),
        )
    ]


def chinese_remainder(remainders: Array, primes: Sequence[int]) -> list[mpz]:
    """Return for each column of residues the integer of least size that has them."""
    modulus = ZZ.product(map(mpz, primes))
    _require_memory_for_integers(remainders.shape[1], modulus.bit_length())
    totals: list[mpz] = []
    for start in range(0, len(primes), _MAX_TERMS_PER_FLOAT_SUM):
        group = primes[start : start + _MAX_TERMS_PER_FLOAT_SUM]
        product = ZZ.product(map(mpz, group))
        other_primes_product = divexact(modulus, product)
        reduced = other_primes_product % product
        weights = []
        for p in group:
            cofactor = divexact(product, p)
            weights.append(cofactor * invert(cofactor % p * (reduced % p), p))
        sums = _weighted_sums(remainders[start : start + _MAX_TERMS_PER_FLOAT_SUM], weights)
        if other_primes_product != 1:
            sums = [other_primes_product * a for a in sums]
        totals = [a + b for a, b in zip(totals, sums)] if totals else sums
    half = modulus >> 1
    return [(a + half) % modulus - half for a in totals]
