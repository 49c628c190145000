"""The routes to a product."""

from __future__ import annotations

from typing import Any

from gmpy2 import mpq

from ..core.store import Store
from ..domains.rationals import QQ
from ..kernels import cutoffs
from ..runtime.memory import ENTRY_OVERHEAD_BYTES, require_memory
from .jobs import Job
from .sizes import WORD_PRIME_LIMIT, is_sparse

_ARRAY_COPIES_IN_KERNEL = (
    2  # of the right factor and of the product, in the kernel for finite fields
)
# A row is worth clearing if its common denominator is at most ...
_MAX_DENOMINATOR_BITS_RATIO = 4  # ... this many times as long as its longest entry, ...
_DENOMINATOR_SLACK_BITS = 1000  # ... plus this many bits.


def are_factors_large_and_dense(job: Job) -> bool:
    """True if both factors of a matrix product are dense, and large enough for a fast method."""
    (m, k), n = job.matrix.shape, job.right_factor.shape[1]
    if m * k * n < cutoffs.MIN_KERNEL_PRODUCT_MULTIPLICATIONS:
        return False
    return not job.is_sparse and not is_sparse(job.right_factor)


def product_via_arrays(job: Job) -> Store:
    """Return the product over a finite field, computed on NumPy arrays."""
    from ..kernels.finite import array_elimination

    (m, k), n = job.matrix.shape, job.right_factor.shape[1]
    order = job.matrix.domain.order
    entry_bytes = _ARRAY_COPIES_IN_KERNEL * order.bit_length() / 8
    if order >= WORD_PRIME_LIMIT:
        entry_bytes += ENTRY_OVERHEAD_BYTES
    require_memory(entry_bytes * (m + k) * n, f"a {m}×{n} product")
    return array_elimination.multiply(job.matrix, job.right_factor)


def integer_product_applies(job: Job) -> bool:
    """True if the factors are large and dense, and stay short when cleared of denominators."""
    return (
        are_factors_large_and_dense(job)
        and _has_short_common_denominators(job.matrix)
        and _has_short_common_denominators(job.right_factor.transposed())
    )


def _has_short_common_denominators(matrix: Store[mpq]) -> bool:
    """True if a row's common denominator is not much longer than its entries, in three samples.

    That is usually false for a factor L, whose columns have unrelated denominators.
    """
    m = matrix.shape[0]
    for row in matrix.take([0, m // 2, m - 1]).rows.values():
        most_bits = (
            _MAX_DENOMINATOR_BITS_RATIO * max(map(QQ.pivot_cost, row.values()))
            + _DENOMINATOR_SLACK_BITS
        )
        if QQ.pivot_cost(QQ.common_denominator(row.values())) > most_bits:
            return False
    return True


def product_via_integers(job: Job) -> Store[mpq] | None:
    """Return the product over QQ from a product of integer matrices, or None to give up."""
    from ..kernels.rational import products

    return products.multiply(job.matrix, job.right_factor)


def fast_lu_product_check(A: Store[Any], L: Store[Any], U: Store[Any]) -> bool | None:
    """Return whether A = L·U, or None if no test is faster than multiplying L by U."""
    if A.domain is not QQ or L.nnz * U.nnz < cutoffs.MIN_KERNEL_PRODUCT_MULTIPLICATIONS * max(
        1, L.shape[1]
    ):
        return None
    from ..kernels.rational import products

    return products.is_lu_product_modulo_primes(A, L, U)


def schoolbook_product(job: Job) -> Store:
    """Return the matrix product by the schoolbook method, which works over any domain."""
    return job.matrix.times(job.right_factor)
