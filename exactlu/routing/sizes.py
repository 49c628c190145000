"""Estimates of the work on a matrix, which depend on its entries and not on how it is stored."""

from __future__ import annotations

from math import log2

from gmpy2 import lcm, mpq

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import E
from ..kernels import cutoffs

FLOAT_PRIME_LIMIT = 2**22  # up to about here, the kernels multiply residues as floats
WORD_PRIME_LIMIT = 2**63  # below this they hold residues in machine words, and above it as objects
_MAX_SPARSE_DENSITY_IF_HUGE = (
    0.5  # replaces `MAX_SPARSE_ROUTE_DENSITY` for a matrix too large to lay out in full
)


def is_sparse(matrix: Store[E]) -> bool:
    """True if the matrix has so few nonzeros that sparse algorithms should be tried first."""
    m, n = matrix.shape
    if min(m, n) < cutoffs.MIN_SPARSE_ROUTE_SIZE and m * n <= cutoffs.MIN_CELLS_FOR_ARRAY_STORAGE:
        return m * n == 0
    share = (
        _MAX_SPARSE_DENSITY_IF_HUGE
        if m * n > cutoffs.MAX_DENSE_CELLS
        else cutoffs.MAX_SPARSE_ROUTE_DENSITY
    )
    return matrix.nnz < m * n * share


def has_array_kernel(domain: Domain[E]) -> bool:
    """True if the domain is a built-in finite field, which can be computed in NumPy arrays."""
    return domain.family == "finite"


def minor_growth_bits_per_pivot(matrix: Store[mpq]) -> float:
    """Return about how many bits each pivot adds to the minors, once denominators are cleared.

    This is Hadamard's bound for one row, averaged over a sample of two.
    """
    m = matrix.shape[0]
    bits = log2(min(matrix.shape))
    for row in matrix.take([m // 3, m - 1]).nonzero_numbers_by_row():
        bits += max([a.numerator.bit_length() - a.denominator.bit_length() for a in row])
        bits += lcm(*[a.denominator for a in row]).bit_length()
    return bits / 2


def has_enough_primes(matrix: Store[mpq]) -> bool:
    """True if there are enough primes small enough for floats to recover the matrix's minors.

    Their product has to exceed those minors. At order n those primes are below 2^27/√(n + 4), and
    have 1.44 times that many bits in all. Asking for a quarter of that bound leaves ample room for
    the error of `minor_growth_bits_per_pivot`.
    """
    size = min(matrix.shape)
    return bool(size * minor_growth_bits_per_pivot(matrix) <= 2**25 / (size + 4) ** 0.5)
