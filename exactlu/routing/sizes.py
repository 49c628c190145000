"""What is known of the work on a dense matrix before it is done."""

from __future__ import annotations

from math import log2

from gmpy2 import lcm, mpq

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import E
from ..kernels.lists import ListStore


def has_kernel(domain: Domain[E]) -> bool:
    """Whether it is one of our own finite fields, all of which have an arithmetic on arrays."""
    return domain.family == "finite"


def growth(matrix: Store[mpq]) -> float:
    """About the bits that each pivot adds to the minors, once denominators are cleared."""
    m = matrix.shape[0]
    sample, bits = matrix.take([m // 3, m - 1]), log2(min(matrix.shape))
    if isinstance(sample, ListStore) and sample.is_integer:
        return (bits + sum([max(map(abs, row)).bit_length() for row in sample.lines])) / 2
    rows = sample.lines if isinstance(sample, ListStore) else map(dict.values, sample.rows.values())
    for row in rows:
        bits += max([a.numerator.bit_length() - a.denominator.bit_length() for a in row])
        bits += lcm(*[a.denominator for a in row]).bit_length()
    return bits / 2


def has_enough_primes(size: int, growth: float) -> bool:
    """Those that floats hold at order n are below 2^27/√(n + 4), and have 1.44 times that many bits
    in all. This leaves ample room for the error of `growth`.
    """
    return bool(size * growth <= 2**25 / (size + 4) ** 0.5)
