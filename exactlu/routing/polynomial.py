"""The routes for entries with symbols or algebraic numbers.

The core keeps factors apart and profits from zeros and structure, which no estimate foresees. So it
goes first, with an allowance that follows from what another method would cost.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from math import inf
from typing import TYPE_CHECKING, cast

from ..core.solver import Solver
from ..core.store import Store
from ..errors import LimitError, UndecidableError
from ..kernels import cutoffs
from ..runtime.limiting import limit
from .jobs import Goal, Job, Task

if TYPE_CHECKING:
    from ..kernels.polynomial.adjugates import Cleared, Method


def applies(job: Job) -> bool:
    return (
        not job.is_for_the_core
        and min(job.matrix.shape) >= cutoffs.POLYNOMIAL_SIZE
        and bool(job.matrix.rows)
    )


def _core(job: Job, seconds: float = inf) -> Solver | None:
    """None once its products have taken about so long, or have passed a limit, which is noted."""
    from ..symbolic.algebra.growth import Exhausted, allowance

    try:
        with allowance(seconds / cutoffs.TERM_PAIR):
            return None if job.stopped else _by_the_core(job.choose, job.matrix, job.task)
    except Exhausted:
        return None
    except LimitError as error:
        job.stopped = error
        return None


def _by_the_core(choose: Callable[[Job], Solver], matrix: Store, task: Task) -> Solver:
    job = Job(matrix, task, choose)
    job.is_for_the_core = True
    return choose(job)


def _cleared(job: Job) -> Cleared:
    from ..kernels.polynomial.adjugates import polynomial_rows

    job.cleared = job.cleared or polynomial_rows(job.matrix)
    return job.cleared


def _by(job: Job, method: Method) -> Solver | None:
    from ..kernels.polynomial.adjugates import solver

    fallback = partial(_by_the_core, job.choose, task=Task(Goal.ANSWERS, columns=1))
    try:
        found = solver(job.matrix, _cleared(job), method, fallback)
    except (UndecidableError, LimitError):
        return None
    return found if found and (not job.task.leftmost or found.is_leftmost()) else None


def slight(job: Job) -> Solver | None:
    return _core(job, cutoffs.SLIGHT_SYMBOLIC)


def _variables(job: Job) -> int:
    return len(getattr(job.matrix.domain, "generators", ()))


def has_many_symbols(job: Job) -> bool:
    """Sums in denominators, once cleared, would multiply the length of every entry in a row."""
    if not applies(job) or _variables(job) < max(cutoffs.MANY_SYMBOLS, min(job.matrix.shape) / 2):
        return False
    domain = job.matrix.domain
    return all(
        domain.weight(domain.common_denominator(row.values()))
        <= 2 * max(map(domain.weight, row.values()))
        for row in job.matrix.rows.values()
    )


def minors(job: Job) -> Solver | None:
    from ..kernels.polynomial.minors import by_minors, plan

    matrix, (m, n) = job.matrix, job.matrix.shape
    lines = matrix.rows if m <= n else matrix.transposed().rows
    steps = plan(list(lines.values()), abs(m - n) + 1, cutoffs.MINOR_PRODUCTS)
    if steps is None:
        return None
    calls = steps.products * max(job.task.columns, 1) + 4 * matrix.nnz * min(m, n)
    return _core(job, calls * cutoffs.POLYNOMIAL_CALL) or _by(job, by_minors)


def splits(job: Job) -> bool:
    if not applies(job):
        return False
    from ..kernels.polynomial.remaindering import splits
    from ..symbolic.fields.number_field import NumberField

    return splits(cast(NumberField, job.matrix.domain).tower)


def split_primes(job: Job) -> Solver | None:
    from ..kernels.polynomial.remaindering import by_split_primes

    found = _core(job, min(job.matrix.shape) ** 4 * cutoffs.MODULAR_STEP) if job.is_sparse else None
    return found or _by(job, by_split_primes)


def has_few_symbols(job: Job) -> bool:
    return applies(job) and _variables(job) <= cutoffs.MANY_SYMBOLS + 1


def interpolation(job: Job) -> Solver | None:
    from ..kernels.polynomial.remaindering import PRIME_BITS, Bounds, by_interpolation

    try:
        bounds = Bounds.of(_cleared(job)[0])
    except LimitError:
        return None
    n, sizes = min(job.matrix.shape), [degree + 1 for degree in bounds.degrees]
    points = min(math.prod(sizes), math.comb(bounds.total + len(sizes), len(sizes)))
    if points > limit("terms"):
        return None
    cells = math.prod(sizes) * (1 + n * job.task.columns)
    if bounds.is_pencil:
        steps, values = 6 * n**3, cells
    else:
        steps, values = points * n**3, cells + 10 * points + sum(size**2 for size in sizes) // 3
    seconds = (bounds.bits / PRIME_BITS + 1) * (
        steps * cutoffs.MODULAR_STEP + values * cutoffs.MODULAR_VALUE
    )
    return _core(job, seconds * (1 if job.is_sparse else 0.1)) or _by(job, by_interpolation)


def unlimited(job: Job) -> Solver | None:
    """The core, and where it passes a limit, minors if they are not too many."""
    found = _core(job) or minors(job)
    if found is None and job.stopped:
        raise job.stopped
    return found
