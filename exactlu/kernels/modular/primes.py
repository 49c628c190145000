"""The primes that the modular routes work with, and Chinese remaindering.

No answer depends on which the primes are.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice

from gmpy2 import invert, is_bpsw_prp, mpz

from ...domains.rationals import ZZ
from ...errors import LimitError

ATTEMPTS = 32  # unlucky primes after which a route declines


@lru_cache(2**16)
def _previous(number: int) -> int:
    """Baillie–PSW has no exception below 2^64."""
    return next((k for k in range(number - 1, 2, -1) if is_bpsw_prp(k)), 0)


def descending(bound: int) -> Iterator[int]:
    while bound := _previous(bound):
        yield bound


# Gives distinct odd primes below a bound. Tests put unlucky ones in front.
source: Callable[[int], Iterator[int]] = descending


def attempts(bound: int) -> Iterator[int]:
    """The primes below `bound` on which a route may start afresh, before it declines."""
    return islice(source(bound), ATTEMPTS)


class OutOfPrimes(LimitError):
    """A result needs more primes than there are, or than can be unlucky for it."""


def supply(bound: int, bits: int) -> Iterator[int]:
    """Primes below `bound` until their product passes 2^`bits`. One more raises `OutOfPrimes`."""
    for p in source(bound):
        yield p
        bits -= p.bit_length() - 1
        if bits < 0:
            break
    raise OutOfPrimes(
        "The entries are too long for the primes that a determinant is computed with. Factor the "
        "matrix with plu, and take the determinant from P and the diagonal of U."
    )


def take_enough(
    candidates: Iterator[int], modulus: mpz, bits: int, most: int | None = None
) -> list[int]:
    """Return the next primes, until `modulus` times their product is longer than `bits`.

    They are fewer if `most` is reached first, or if the candidates run out.
    """
    chosen: list[int] = []
    while modulus.bit_length() <= bits and len(chosen) != most:
        p = next(candidates, None)
        if p is None:
            break
        chosen.append(p)
        modulus *= p
    return chosen


def from_residues(residues: Mapping[int, Sequence[int]]) -> list[mpz]:
    """Return the integers of least size whose k-th is congruent to `residues[p][k]` for each p.

    This is Chinese remaindering for primes of any size. For a large array and small primes,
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
