"""Observers that stop an elimination once another route has become the better one."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Any

from gmpy2 import mpq

from ..core.elimination import Observer
from ..core.store import Store
from ..domains.rationals import QQ
from ..domains.ring import E, Row
from ..kernels import cutoffs
from ..kernels.rational.cleared import cleared, hadamard_bits
from .sizes import growth, has_kernel


class OverBudget(Exception):
    pass


def _spending(budget: float, cost: Callable[[int, int, E], float]) -> Observer[E]:
    """`cost` is of one step, from the lengths of its column and its row, and from its pivot."""

    def watch(i: int, j: int, column: Row[E], row: Row[E]) -> None:
        nonlocal budget
        budget -= cost(len(column), len(row), row[j])
        if budget < 0:
            raise OverBudget

    return watch


def fill_budget(matrix: Store[Any]) -> Observer[Any] | None:
    """Fill may take about as long as a dense kernel needs to write out its factors."""
    (m, n), domain = matrix.shape, matrix.domain
    if not 0 < m * n <= cutoffs.DENSE_CELLS or not (has_kernel(domain) or domain is QQ):
        return None
    if domain is not QQ:
        return _spending(m * n / 2, lambda c, r, _: (c - 1) * (r - 1))
    budget = m * n * (200 + min(m, n) * growth(matrix))
    return _spending(budget, lambda c, r, pivot: (c - 1) * (r - 1) * (200 + QQ.weight(pivot)))


def structure_budget(growth: float) -> Observer[mpq]:
    """Past the first few, a pivot has at most a share of the bits of its minor."""
    steps = count(1)

    def watch(i: int, j: int, column: Row[mpq], row: Row[mpq]) -> None:
        if QQ.weight(row[j]) > growth * (2 + cutoffs.STRUCTURED * next(steps)):
            raise OverBudget

    return watch


def growth_budget(matrix: Store[mpq]) -> Observer[mpq]:
    """Exact elimination is its own proof, and the fastest route as long as fractions stay short."""
    bits = cutoffs.SPARSE_BITS + cutoffs.SPARSE_BITS_EACH * matrix.nnz
    return _spending(bits, lambda c, r, pivot: QQ.weight(pivot) * (c + r + c * r // 8))


def is_swollen(rest: Store[mpq], matrix: Store[mpq]) -> bool:
    """Whether the bound on the minors of a Schur complement is far above the matrix's own."""
    return _bound(rest) > cutoffs.SWOLLEN * _bound(matrix)


def _bound(matrix: Store[mpq]) -> float:
    rows = cleared(matrix)[0].rows.values()
    total = hadamard_bits(sum(a * a for a in row.values()) for row in rows)
    return total * min(matrix.shape) / max(len(rows), 1)
