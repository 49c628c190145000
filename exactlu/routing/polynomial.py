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
    from ..kernels.polynomial.minors import Plan
    from ..symbolic.algebra.tower import Tower
    from ..symbolic.fields.number_field import NumberField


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


def _plan(matrix: Store, most: float) -> Plan | None:
    from ..kernels.polynomial.minors import plan

    m, n = matrix.shape
    lines = matrix.rows if m <= n else matrix.transposed().rows
    return plan(list(lines.values()), abs(m - n) + 1, most)


def minors(job: Job) -> Solver | None:
    from ..kernels.polynomial.minors import by_minors

    matrix = job.matrix
    steps = _plan(matrix, cutoffs.MINOR_PRODUCTS)
    if steps is None:
        return None
    calls = steps.products * max(job.task.columns, 1) + 4 * matrix.nnz * min(matrix.shape)
    return _core(job, calls * cutoffs.POLYNOMIAL_CALL) or _by(job, by_minors)


def _tower(job: Job) -> Tower:
    return cast("NumberField", job.matrix.domain).tower


def splits(job: Job) -> bool:
    if not applies(job):
        return False
    from ..kernels.polynomial.embeddings import rarity_of_splitting

    return rarity_of_splitting(_tower(job)) < inf


def _seconds_by_split_primes(job: Job) -> float:
    from ..kernels.polynomial.embeddings import rarity_of_splitting
    from ..kernels.polynomial.remaindering import PRIME_BITS

    tower, n = _tower(job), min(job.matrix.shape)
    if (degree := tower.degree) > cutoffs.SPLIT_DEGREE:
        return inf
    length = max(map(job.matrix.domain.length, job.matrix.elements()))
    bits = n * (length + math.log2(n * degree) + math.log2(int(math.prod(tower.radicands))))
    width = 1 + n * job.task.columns
    each_prime = (
        (2 * rarity_of_splitting(tower) + degree) * cutoffs.MODULAR_ROOTS
        + degree * (degree / 2 + width) * cutoffs.MODULAR_VALUE
        + degree * (n**3 + degree * (degree + width)) * cutoffs.MODULAR_STEP
    )
    return (bits / PRIME_BITS + 1) * each_prime


def _seconds_by_minors(job: Job, most: float) -> float:
    """In a number field, whose degree bounds the terms of a minor. It may be infinite past `most`."""
    steps = _plan(job.matrix, min(cutoffs.MINOR_PRODUCTS, most / cutoffs.POLYNOMIAL_CALL))
    if steps is None:
        return inf
    tower, terms = _tower(job), max(map(len, job.matrix.elements()))
    pairs, longest = 0, 1
    for order, level in enumerate(steps.levels, 1):
        pairs += len(level) * order * terms * longest
        longest = min(tower.degree, order * terms * longest, limit("terms"))
    reducing = 1 + len(tower.levels)
    seconds = steps.products * cutoffs.POLYNOMIAL_CALL + pairs * reducing * cutoffs.TERM_PAIR
    return seconds * max(job.task.columns, 1)


def split_primes(job: Job) -> Solver | None:
    """Or minors, where they cost less. Each new square root doubles the degree of the field."""
    from ..kernels.polynomial.minors import by_minors
    from ..kernels.polynomial.remaindering import by_split_primes

    splitting = _seconds_by_split_primes(job)
    expanding = _seconds_by_minors(job, splitting)
    method = by_split_primes if splitting < expanding else by_minors
    seconds = min(splitting, expanding)
    if not job.task.columns and not job.task.minor:  # a full rank takes neither method
        seconds = min(seconds, min(job.matrix.shape) ** 4 * cutoffs.MODULAR_STEP)
    if seconds == inf:
        return None
    allowed = seconds if job.is_sparse else seconds / 100
    if allowed > cutoffs.SLIGHT_SYMBOLIC and (by_the_core := _core(job, allowed)):
        return by_the_core
    return _by(job, method)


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
