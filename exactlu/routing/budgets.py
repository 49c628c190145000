"""Observers that stop an elimination once another route has become the better one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gmpy2 import mpq

from ..core.elimination import Observer
from ..core.store import Store
from ..domains.rationals import QQ
from ..domains.ring import E, Row
from ..kernels import cutoffs
from ..kernels.rational.cleared import cleared, hadamard_bits
from .costs import RationalCosts, finite_amounts, fraction_step, kind_of, seconds
from .jobs import Goal, Task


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
    """Fill may cost a third of the time that a dense kernel would take."""
    (m, n), kind, task = matrix.shape, kind_of(matrix.domain), Task(Goal.FACTORS)
    if not 0 < m * n <= cutoffs.DENSE_CELLS or not (kind or matrix.domain is QQ):
        return None
    if kind is None:
        return time_budget(min(RationalCosts(matrix, task).seconds().values()) / 3)
    allowed = min(seconds(finite_amounts(kind, m, n, task)).values()) / 3
    return _spending(allowed, lambda c, r, _: (c - 1) * (r - 1) * cutoffs.SPARSE_STEP)


def time_budget(allowed: float, model: str = "fractions") -> Observer[mpq]:
    """For steps on fractions, which are taken to be about as long as their pivot."""
    return _spending(
        allowed, lambda c, r, pivot: (c - 1) * (r - 1) * fraction_step(QQ.weight(pivot) / 2, model)
    )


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
