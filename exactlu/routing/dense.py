"""The routes for a dense matrix: when each applies, and how it is run."""

from __future__ import annotations

import sys
from contextlib import suppress
from functools import partial
from typing import cast

from gmpy2 import mpq

from ..core.elimination import Elimination
from ..core.markowitz import SPARSE
from ..core.pivoting import COMPLETE, FIRST, PROFILE
from ..core.running import plain
from ..core.solver import Solver
from ..core.symmetric import Symmetric
from ..core.workspace import Dense, FractionFree
from ..errors import LimitError, UndecidableError
from ..kernels import cutoffs
from ..kernels.lists import ListStore
from ..kernels.rational import cleared, small
from ..runtime.work import is_watched
from .budgets import OverBudget, structure_budget
from .jobs import Goal, Job, Task, any_solver
from .sizes import has_enough_primes


def core(job: Job) -> Elimination:
    matrix, task = job.matrix, job.task
    if task.factors:
        return plain(matrix, task.rule, task.lenient)
    try:
        return plain(matrix, FIRST if matrix.domain.has_parameters else PROFILE)
    except UndecidableError:
        freer = Task(Goal.FACTORS, FIRST if task.leftmost else SPARSE, lenient=True)
        return job.dense(matrix, freer)


def has_denominators(job: Job) -> bool:
    return not job.matrix.domain.order


def fraction_free(job: Job) -> Elimination:
    return plain(job.matrix, PROFILE, kind=FractionFree)


# FLINT


def suits_flint(job: Job) -> bool:
    """Whether it is faster than our kernels, and done soon: it does not hear Ctrl-C."""
    matrix, task, p = job.matrix, job.task, job.matrix.domain.order
    (m, n), size = matrix.shape, min(matrix.shape)
    if p != matrix.domain.characteristic or not size:
        return False
    if max(m, n) < cutoffs.SMALL_SIZE and "flint" not in sys.modules:
        return False
    if job.is_sparse:
        return False
    if size >= cutoffs.MODULAR_SIZE and p < 2**63 and is_watched():
        return False  # it neither reports progress nor shares its work
    if not p:
        is_array = hasattr(matrix, "array") and not (task.columns or task.minor)
        return m * n <= cutoffs.FLINT_CELLS[0 if is_array else 2]
    if p < 2**64:
        return m * n <= cutoffs.FLINT_CELLS[(p > 2**22) + (p > 2**63)]
    return _is_soon_done(m * (n + 2 * task.columns), size, p.bit_length())


def _is_soon_done(cells: int, steps: float, bits: float) -> bool:
    return bool(cells * steps * bits**1.5 <= cutoffs.FLINT_WORK)


def flint(job: Job) -> Solver | None:
    """Over QQ each solution is work, and so is a tenth of the columns if the rank is deficient."""
    from ..kernels import compiled

    matrix, task, rank = job.matrix, job.task, None
    (m, n), size = matrix.shape, min(matrix.shape)
    length = compiled.answer_bytes(matrix)
    if not compiled.has_room_for(matrix.shape, length, task.columns):
        return None
    if not matrix.domain.order:
        extra = max(n - m, 0)
        columns = max(task.columns, task.leftmost * extra)
        is_rank = not (columns or task.minor)
        # With long entries, its determinant stays ahead of our lifting for longer.
        lifted = columns + 2 if columns else 1 if hasattr(matrix, "array") else 0.15
        fits = partial(_is_soon_done, cutoffs.FLINT_LIFT * m * n, bits=size * job.growth)
        if not (is_rank or fits(lifted)):
            return None
        if (is_rank and extra) or not fits(lifted + size / 10):
            if compiled.has_full_rank(matrix):
                rank = size
            elif not fits(lifted + size / 10 + extra):
                return None
    return compiled.Compiled(matrix, rank, task.minor, job.rhs, length)


# Finite fields


def arrays_pay(job: Job) -> bool:
    m, n = job.matrix.shape
    return m * (n + job.task.columns) >= cutoffs.KERNEL_CELLS


def arrays(job: Job) -> Elimination:
    from ..kernels.finite import array_elimination

    return array_elimination.eliminate(job.matrix, by_columns=job.task.rule is FIRST)


# The rationals


def is_short(job: Job) -> bool:
    is_small = min(job.matrix.shape) < cutoffs.MODULAR_SIZE
    return is_small and isinstance(job.matrix, ListStore) and job.task.rule in (FIRST, PROFILE)


def short_integers(job: Job) -> Elimination[mpq] | None:
    return small.eliminate(cast("ListStore[mpq]", job.matrix), cutoffs.SHORT_MINORS)


def may_be_structured(job: Job) -> bool:
    is_long = min(job.matrix.shape) >= cutoffs.LIFTED_SIZE and job.growth > cutoffs.LONG_ENTRY
    return is_long and (job.task.factors or job.task.minor)


def structured(job: Job) -> Elimination[mpq] | None:
    """Plain fractions, for as long as they stay far shorter than minors.

    They do on Hilbert, Cauchy and Vandermonde matrices. The corners of the matrix are tried first.
    """
    matrix, half = job.matrix, cutoffs.LIFTED_SIZE // 2
    corners = matrix.take(*([*range(half), k - 1] for k in matrix.shape))
    try:
        plain(corners, PROFILE, False, Dense, structure_budget(job.growth / 2))
        square = matrix.shape[0] == matrix.shape[1]
        kind = Symmetric if square and matrix.rows == matrix.transposed().rows else Dense
        return plain(matrix, job.task.rule, False, kind, structure_budget(job.growth))
    except OverBudget:
        return None


def can_lift(job: Job) -> bool:
    size = min(job.matrix.shape)
    return can_guess(job) if job.task.minor else size >= cutoffs.LIFTED_SIZE


def lifting(job: Job) -> Solver[mpq] | None:
    from ..kernels.modular import dense_lifting

    with suppress(LimitError):  # it pads every entry to the longest, which Bareiss does not
        return dense_lifting.solver(job.matrix, job.task.leftmost)
    return None


def can_guess(job: Job) -> bool:
    size = min(job.matrix.shape)
    is_large = size >= cutoffs.MODULAR_SIZE and job.task.rule is not COMPLETE
    return is_large and has_enough_primes(size, job.growth)


def modular(job: Job) -> Elimination[mpq] | None:
    from ..kernels.modular import multimodular

    with suppress(LimitError):  # its memory follows Hadamard's bound, and Bareiss's the answer
        return multimodular.eliminate(job.matrix, job.task.rule)
    return None


def is_not_small(job: Job) -> bool:
    return min(job.matrix.shape) >= cutoffs.SMALL_SIZE


def bareiss(job: Job) -> Elimination[mpq]:
    return cleared.bareiss(job.matrix, job.task.rule)


# The complex rationals


def is_large_complex(job: Job) -> bool:
    return min(job.matrix.shape) >= cutoffs.LIFTED_SIZE and not job.task.minor


def complex_as_real(job: Job) -> object:
    from ..kernels.modular import gaussian

    choose = job.choose
    found = gaussian.solver(job.matrix, partial(any_solver, choose))
    return found if not job.task.leftmost or found.is_leftmost() else None
