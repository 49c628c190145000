"""The primes that the modular routes work with. No answer depends on which they are."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

from gmpy2 import is_bpsw_prp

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
