"""The routes for a dense matrix: when each applies, what it costs, and how it is run."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import inf
from typing import cast

from gmpy2 import mpq

from ..core.elimination import Elimination
from ..core.markowitz import SPARSE
from ..core.pivoting import COMPLETE, FIRST, PROFILE
from ..core.running import plain
from ..core.solver import Solver
from ..core.symmetric import Symmetric
from ..core.workspace import Dense, FractionFree
from ..domains.rationals import QQ
from ..errors import UndecidableError
from ..kernels import cutoffs
from ..kernels.rational import cleared, small
from ..runtime.work import is_shared
from .budgets import OverBudget, time_budget
from .costs import RationalCosts, finite_amounts, fraction_step, kind_of, operations, seconds
from .jobs import Goal, Job, Task, any_solver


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


def _work(job: Job) -> float:
    """The multiplications of the elimination and the substitutions."""
    m, n = job.matrix.shape
    return operations(m, n, min(m, n)) + job.task.columns * min(m, n) ** 2


# Finite fields


def arrays_pay(job: Job) -> bool:
    (m, n), kind = job.matrix.shape, kind_of(job.matrix.domain)
    if kind is None or m * (n + job.task.columns) < cutoffs.KERNEL_CELLS:
        return False
    in_core, in_kernel = seconds(finite_amounts(kind, m, n, job.task)).values()
    return in_kernel < in_core


def arrays(job: Job) -> Elimination:
    from ..kernels.finite import array_elimination

    return array_elimination.eliminate(job.matrix, by_columns=job.task.rule is FIRST)


# The rationals


def is_short(job: Job) -> bool:
    task = job.task
    return (
        isinstance(job.matrix, small.ListStore)
        and (task.rule is FIRST or task.rule is PROFILE)
        and (task.factors or _work(job) < cutoffs.SMALL_WORK * (2 if task.minor else 1))
    )


def short_integers(job: Job) -> Elimination[mpq] | None:
    return small.eliminate(cast(small.ListStore, job.matrix), cutoffs.SHORT_MINORS)


def is_slight(job: Job) -> bool:
    """Whether plain fractions will be done before an estimate could have paid for itself."""
    m, n = job.matrix.shape
    bits = QQ.weight(job.matrix.get(m - 1, n - 1)) * min(m, n) / 4
    return _work(job) * fraction_step(bits) < cutoffs.SLIGHT


def cost(model: str) -> Callable[[Job], float]:
    """The cost of a route, by the name of its weights. All of a job's are estimated together."""

    def estimate(job: Job) -> float:
        if not job.estimates:
            uniform = job.task.rule.compares
            job.estimates = RationalCosts(job.matrix, job.task, uniform, job.rank).seconds()
        twin = "structured" if model == "fractions" else model
        return job.estimates.get(model, job.estimates.get(twin, inf))

    return estimate


def fractions(job: Job) -> Elimination[mpq] | None:
    """Plain elimination, unless its fractions grow until it has cost as much as another route."""
    matrix, model = job.matrix, "structured" if "structured" in job.estimates else "fractions"
    square = matrix.shape[0] == matrix.shape[1] >= cutoffs.SYMMETRIC_SIZE
    kind = Symmetric if square and matrix.rows == matrix.transposed().rows else Dense
    allowed = min((rival.cost(job) for rival in job.rivals if rival.cost), default=inf)
    try:
        return plain(matrix, job.task.rule, False, kind, time_budget(allowed, model))
    except OverBudget:
        return None


def bareiss(job: Job) -> Elimination[mpq]:
    return cleared.bareiss(job.matrix, job.task.rule)


def can_guess(job: Job) -> bool:
    return job.task.rule is not COMPLETE


def modular(job: Job) -> Elimination[mpq] | None:
    from ..kernels.modular import multimodular

    return multimodular.eliminate(job.matrix, job.task.rule)


def lifting(job: Job) -> Solver[mpq] | None:
    from ..kernels.modular import dense_lifting

    def is_still_best(rank: int) -> bool:
        """A deficient rank has to be proved, which changes the costs."""
        job.rank, job.estimates = rank, {}
        own = cost("lifting")(job) / (cutoffs.SHARED_GAIN if is_shared() else 1)
        return all(own <= rival.seconds(job) for rival in job.rivals)

    return dense_lifting.solver(job.matrix, job.task.leftmost, is_still_best)


# The complex rationals


def is_large_complex(job: Job) -> bool:
    return min(job.matrix.shape) >= cutoffs.GAUSSIAN_SIZE and not job.task.minor


def complex_as_real(job: Job) -> object:
    from ..kernels.modular import gaussian

    choose = job.choose
    found = gaussian.solver(job.matrix, partial(any_solver, choose))
    return found if not job.task.leftmost or found.is_leftmost() else None
