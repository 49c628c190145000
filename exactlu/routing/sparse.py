"""The routes for a sparse matrix: when each applies, and how it is run."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import cast

from gmpy2 import mpq

from ..core.composite import Composite
from ..core.elimination import Elimination, Observer
from ..core.markowitz import ECHELON, MARKOWITZ, SPARSE
from ..core.pivoting import FIRST, PROFILE, Rule
from ..core.running import plain, run
from ..core.solver import Solver
from ..core.store import Shape, Store
from ..core.workspace import Sparse
from ..domains.rationals import QQ
from ..domains.ring import E
from ..kernels import cutoffs
from ..kernels.modular import primes, sparse_lifting
from ..kernels.rational.cleared import cleared
from ..runtime.work import part
from .budgets import OverBudget, fill_budget, growth_budget, is_swollen
from .jobs import Goal, Job, Task, any_solver
from .sizes import has_kernel


def applies(job: Job) -> bool:
    return job.is_sparse


def core(job: Job) -> Elimination | None:
    """By the task's rule, unless that fills the matrix so fast that a dense route is better."""
    try:
        return plain(job.matrix, job.task.rule, job.task.lenient, Sparse, fill_budget(job.matrix))
    except OverBudget:
        return None


def wants_least_fill(job: Job) -> bool:
    return job.task.rule is SPARSE


def least_fill(job: Job) -> Elimination:
    head, work = _head(job.matrix, MARKOWITZ, job.task.lenient, Sparse.dense_share)
    if not work.rows:
        return head
    rows, cols, rest = work.rest()
    with part(0.5, 1):
        tail = job.choose(Job(rest, job.task._replace(rule=PROFILE), job.choose))
        return Composite(head, tail, rows, cols).joined()


def is_large_modular(job: Job) -> bool:
    matrix = job.matrix
    is_prime = matrix.domain.order == matrix.domain.characteristic
    return is_prime and job.is_sparse and matrix.nnz >= cutoffs.STRUCTURAL_ENTRIES


def structural(job: Job) -> Solver[int] | None:
    """Pivots that need no arithmetic, and a dense route for their Schur complement."""
    from ..kernels.sparse import peeling, structural, triangle

    matrix, task, (m, n) = job.matrix, job.task, job.matrix.shape
    if matrix.domain.order >= triangle.prime_bound(matrix):
        return None
    # From other pivots, a large null space would take a second elimination, of its dense basis.
    leftmost = task.leftmost or task.columns >= n - m > n / 8
    found = triangle.Triangle(matrix, peeling.greedy_pivots(matrix))
    if flipped := not leftmost and len(found.rows) < len(found.cols):
        found = found.transposed()
    if 8 * len(found.groups) >= matrix.nnz * max(task.columns, 1):
        return None  # a chain of short rows, each of which would take its own calls of NumPy
    # The solutions that leftmost pivots give are several times as dense.
    fill = structural.fill(found, task.columns * (8 if leftmost else 1))
    budget = structural.stepping_cost(matrix, fill)
    if leftmost:
        found = triangle.Triangle(matrix, peeling.leftmost_pivots(matrix))
    dense = partial(job.dense, task=Task(Goal.ANSWERS, columns=task.columns, leftmost=leftmost))
    if (spanning := structural.spanning_rows(found, dense, budget)) is None:
        return None
    (tail, rows), sparse = spanning, partial(_by_sparse_steps, job.choose)
    solver = structural.Structural(found, tail, (rows, range(len(found.cols))), sparse)
    solver.leftmost = leftmost
    return solver.transposed() if flipped else solver


def _by_sparse_steps(choose: Callable[[Job], Solver[int]], matrix: Store[int]) -> Solver[int]:
    job = Job(matrix, Task(Goal.ANSWERS, columns=matrix.shape[0]), choose)
    return cast("Solver[int]", then_dense(job))  # which declines only over QQ


def then_dense(job: Job) -> Solver | None:
    """Exact sparse steps, and a dense route for the rest. Over QQ, only while fractions stay short."""
    matrix, rational = job.matrix, job.matrix.domain is QQ
    try:
        budget = growth_budget(matrix) if rational else None
        head, work = _head(matrix, _rule(job.task), True, _share(job), budget)
    except OverBudget:
        return None
    if not work.rows:
        return head
    rows, cols, rest = work.rest()
    if job.is_for_the_core and rest.shape == matrix.shape:
        return None  # the routes for polynomials would hand the same matrix back, without end
    if rational and _gives_way(matrix, rest.shape) and rest.common_denominator() != 1:
        job.is_sparse = False  # the matrix's own entries are the shorter
        return None
    if rational and is_swollen(rest, matrix):
        return None
    with part(0.5, 1):
        return Composite(head, job.dense(rest, job.task), rows, cols)


def lifting(job: Job) -> Solver[mpq] | None:
    """A sparse LU modulo a prime, unless that shows that the dense route is faster."""
    matrix, task = job.matrix, job.task
    integers, scales = cleared(matrix)
    size = min(len(matrix.rows), matrix.shape[1])
    may_be_dense = matrix.shape[0] * matrix.shape[1] <= cutoffs.DENSE_CELLS
    for p in primes.attempts(sparse_lifting.PRIME_BOUND):
        head, work = _head(sparse_lifting.modulo(integers, p), _rule(task), False, _share(job))
        if _gives_way(matrix, (len(work.rows), len(work.columns))):
            break
        rows, cols, rest = work.rest()
        modular = Composite(head, job.dense(rest, Task(Goal.FACTORS)), rows, cols)
        if may_be_dense and max(size - modular.rank, task.columns) > cutoffs.MANY_NULL_VECTORS:
            break
        if task.minor and head.rows.nnz < cutoffs.BANDED * size and not work.rows:
            return plain(matrix, SPARSE, kind=Sparse)  # one exact pass, for many modular ones
        factor = partial(any_solver, job.choose)
        found = sparse_lifting.SparseLifting(matrix, modular, (scales, {}), factor)
        if found.rank_holds() and (not task.leftmost or found.is_leftmost()):
            return found
    return None


def _rule(task: Task) -> Rule:
    return ECHELON if task.leftmost else MARKOWITZ


def _head(
    matrix: Store[E], rule: Rule, lenient: bool, share: float, observer: Observer[E] | None = None
) -> tuple[Elimination[E], Sparse[E]]:
    """The sparse part of an elimination, until the rest has this `share` of nonzeros.

    With expressions it is all of it, to keep to one point.
    """
    if matrix.domain.needs_simplifying:
        rule = SPARSE if rule is MARKOWITZ else FIRST

    def watch(work: Sparse[E]) -> Observer[E] | None:
        work.dense_share = share
        return observer

    with part(0, 0.5):
        return run(matrix, rule, lenient, Sparse, watch)


def _share(job: Job) -> float:
    """A kernel's operations are so much cheaper that it takes over a rest that is still thin."""
    domain, task = job.matrix.domain, job.task
    if domain is not QQ and not (has_kernel(domain) and domain.order < 2**63):
        return Sparse.dense_share
    lifted = domain is QQ and (task.columns or task.minor)
    return cutoffs.KERNEL_SHARE_LIFTING if lifted else cutoffs.KERNEL_SHARE


def _gives_way(matrix: Store[E], rest: Shape) -> bool:
    """Whether a sparse elimination that leaves a rest of this shape has gained too little."""
    m, n = matrix.shape
    return m * n <= cutoffs.DENSE_CELLS and min(rest) > cutoffs.DENSE_TAIL * min(m, n)
