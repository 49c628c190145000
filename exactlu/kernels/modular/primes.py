"""The primes of the modular routes, and integers from their residues modulo those primes.

No answer depends on which the primes are. A prime is unlucky if it divides a pivot, or another
number that must not vanish.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice

from gmpy2 import invert, is_bpsw_prp, mpz

from ...domains.rationals import ZZ
from ...errors import LimitError
from ...runtime.work import report_progress

MAX_UNLUCKY_PRIMES = 32  # unlucky primes after which a route declines


@lru_cache(2**16)
def _previous_prime(number: int) -> int:
    """Return the largest odd prime below `number`, or 0. Baillie–PSW is exact below 2^64."""
    return next((k for k in range(number - 1, 2, -1) if is_bpsw_prp(k)), 0)


def descending_primes(bound: int) -> Iterator[int]:
    """Yield the odd primes below `bound`, from the largest down."""
    while bound := _previous_prime(bound):
        yield bound


# This function gives distinct odd primes below a bound. Tests put unlucky ones in front.
source: Callable[[int], Iterator[int]] = descending_primes


def primes_to_try(bound: int) -> Iterator[int]:
    """Return the few primes below `bound` that a modular algorithm tries before it gives up."""
    return islice(source(bound), MAX_UNLUCKY_PRIMES)


class OutOfPrimes(LimitError):
    """The error that a modular algorithm has used up its supply of primes.

    Either there are no more, or it has rejected more than can be unlucky for its input.
    """


def primes_for_modulus_bits(bound: int, bits: int) -> Iterator[int]:
    """Yield primes below `bound` until their product passes 2^`bits`.

    Asking for one more raises `OutOfPrimes`.
    """
    for p in source(bound):
        yield p
        bits -= p.bit_length() - 1
        if bits < 0:
            break
    raise OutOfPrimes(
        "The entries are too long for the primes that a determinant is computed with. Factor the "
        "matrix with plu, and take the determinant from P and the diagonal of U."
    )


def take_primes_for_bits(
    candidates: Iterator[int], modulus: mpz, bits: int, max_count: int | None = None
) -> list[int]:
    """Return the next primes, until `modulus` times their product is longer than `bits`.

    They are fewer if `max_count` is reached first, or if the candidates run out.
    """
    chosen: list[int] = []
    while modulus.bit_length() <= bits and len(chosen) != max_count:
        p = next(candidates, None)
        if p is None:
            break
        chosen.append(p)
        modulus *= p
    return chosen


def integers_from_residues(residues: Mapping[int, Sequence[int]]) -> list[mpz]:
    """Return integers from their residues modulo several primes, by Chinese remaindering.

    The k-th is the integer of least absolute value that is congruent to `residues[p][k]` for each
    p. The primes may have any size. For a large array and small primes,
    `integers.chinese_remainder` does it by matrix products.
    """
    modulus = ZZ.product(map(mpz, residues))
    half = modulus // 2
    totals = [half] * max(map(len, residues.values()), default=0)
    for p, image in residues.items():
        cofactor = modulus // p
        weight = cofactor * invert(cofactor % p, p)  # 1 modulo p, and 0 modulo the other primes
        totals = [total + weight * residue for total, residue in zip(totals, image)]
    return [total % modulus - half for total in totals]


def determinant_from_divisor(
    divisor: mpz,
    bits: int,
    order: int,
    prime_bound: int,
    batch_size: int,
    determinants_modulo: Callable[[list[list[int]]], Iterator[list[tuple[int, int]]]],
) -> mpz:
    """Return an integer determinant from its residues, given a known `divisor` of it.

    The determinant is below 2^`bits` in size. The cofactor is below 2^bits / divisor, so few primes
    determine it. For each group of `batch_size` primes, `determinants_modulo` gives the lucky ones,
    each with the determinant modulo it. An unlucky prime divides `divisor` or one of `order`
    minors, all below 2^`bits`.
    """
    candidates = (
        p for p in primes_for_modulus_bits(prime_bound, (order + 2) * bits + 2) if divisor % p
    )
    needed_bits = bits - divisor.bit_length() + 2
    cofactors: dict[int, list[int]] = {}
    modulus = mpz(1)
    while chosen := take_primes_for_bits(candidates, modulus, needed_bits):
        for images in determinants_modulo(
            [chosen[k : k + batch_size] for k in range(0, len(chosen), batch_size)]
        ):
            for p, residue in images:
                cofactors[p] = [int(residue * invert(divisor, p) % p)]
                modulus *= p
            report_progress(modulus.bit_length() / needed_bits)
    (cofactor,) = integers_from_residues(cofactors)
    return divisor * cofactor
