"""The routes to a product."""

from __future__ import annotations

from typing import Any

from gmpy2 import mpq

from ..core.store import Store
from ..domains.rationals import QQ
from ..kernels import cutoffs
from ..runtime.memory import ENTRY_BYTES, require_memory
from .jobs import Job, is_sparse


def is_large(job: Job) -> bool:
    (m, k), n = job.matrix.shape, job.right.shape[1]
    return m * k * n >= cutoffs.PRODUCT_WORK and not job.is_sparse and not is_sparse(job.right)


def arrays(job: Job) -> Store:
    from ..kernels.finite import array_elimination

    (m, k), n, bits = job.matrix.shape, job.right.shape[1], job.matrix.domain.order.bit_length()
    each = bits / 4 + (ENTRY_BYTES if bits > 63 else 0)
    require_memory(each * (m + k) * n, f"a {m}×{n} product")
    return array_elimination.multiply(job.matrix, job.right)


def clears_well(job: Job) -> bool:
    """Whether the denominators of a row have much in common, as those of L's rows have not."""
    return is_large(job) and all(
        QQ.weight(QQ.common_denominator(row.values()))
        <= 4 * max(map(QQ.weight, row.values())) + 1000
        for x in (job.matrix, job.right.transposed())
        for row in x.take([0, x.shape[0] // 2, x.shape[0] - 1]).rows.values()
    )


def integers(job: Job) -> Store[mpq] | None:
    from ..kernels.rational import products

    return products.multiply(job.matrix, job.right)


def is_product(A: Store[Any], L: Store[Any], U: Store[Any]) -> bool | None:
    """Whether A = L·U, where a kernel can decide that faster than the product is formed."""
    if A.domain is not QQ or L.nnz * U.nnz < cutoffs.PRODUCT_WORK * max(1, L.shape[1]):
        return None
    from ..kernels.rational import products

    return products.is_product(A, L, U)


def core(job: Job) -> Store:
    return job.matrix.times(job.right)
