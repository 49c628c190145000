"""The primes that the modular routes work with. No answer depends on which they are."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache

from gmpy2 import is_bpsw_prp


@lru_cache(2**16)
def _previous(number: int) -> int:
    """Baillie–PSW has no exception below 2^64."""
    return next((k for k in range(number - 1, 2, -1) if is_bpsw_prp(k)), 0)


def descending(bound: int) -> Iterator[int]:
    while bound := _previous(bound):
        yield bound


# Gives distinct odd primes below a bound. Tests put unlucky ones in front.
source: Callable[[int], Iterator[int]] = descending
