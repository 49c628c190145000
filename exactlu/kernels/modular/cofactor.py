"""A determinant from a known divisor, such as the denominator of a solution."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from gmpy2 import invert, mpz

from ...runtime.work import report
from . import primes


def determinant_from(
    divisor: mpz,
    bits: int,
    order: int,
    bound: int,
    batch: int,
    modulo: Callable[[list[list[int]]], Iterator[list[tuple[int, int]]]],
) -> mpz:
    """The determinant, given that it is below 2^`bits` in size and a multiple of `divisor`.

    The cofactor is below 2^bits / divisor, so few primes determine it. For each group of primes,
    `modulo` gives those that were lucky, each with the determinant modulo it. The primes are
    below `bound`. An unlucky one divides `divisor` or one of `order` minors, all below 2^`bits`.
    """
    candidates = (p for p in primes.supply(bound, (order + 2) * bits + 2) if divisor % p)
    needed = bits - divisor.bit_length() + 2
    cofactors: dict[int, list[int]] = {}
    modulus = mpz(1)
    while chosen := primes.take_enough(candidates, modulus, needed):
        for images in modulo([chosen[k : k + batch] for k in range(0, len(chosen), batch)]):
            for p, residue in images:
                cofactors[p] = [int(residue * invert(divisor, p) % p)]
                modulus *= p
            report(modulus.bit_length() / needed)
    (cofactor,) = primes.from_residues(cofactors)
    return divisor * cofactor
