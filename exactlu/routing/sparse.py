"""The routes for a sparse matrix: when each applies, and how it is run."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from gmpy2 import mpq

from ..core.elimination import (
    CompositeSolver,
    Elimination,
    Observer,
    reference_elimination,
    run_elimination,
)
from ..core.markowitz import ECHELON, MARKOWITZ, SPARSE
from ..core.pivot_rules import FIRST, PROFILE, Rule
from ..core.solver import Solver
from ..core.store import Shape, Store
from ..core.workspace import SparseWorkspace
from ..domains.rationals import QQ
from ..domains.ring import E
from ..kernels import cutoffs
from ..kernels.modular import primes, sparse_lifting
from ..kernels.rational.cleared import clear_denominators
from ..runtime.work import progress_range
from .budgets import OverBudget, fill_budget, growth_budget, is_swollen
from .jobs import Goal, Job, Task, any_solver, by_dense_route
from .sizes import WORD_PRIME_LIMIT, has_array_kernel

_LARGE_NULLITY = 1 / 8  # a null space is large if its dimension is this share of the columns
_GROUP_COST = 8  # the calls of NumPy for one group of structural pivots, counted in nonzeros
_LEFTMOST_FILL = 8  # the solutions that leftmost pivots give are this many times as dense


def applies(job: Job) -> bool:
    """True if the job is sparse."""
    return job.is_sparse


def core(job: Job) -> Elimination | None:
    """Return the elimination by the task's rule, or None if fill makes a dense route faster."""
    try:
        return reference_elimination(
            job.matrix, job.task.rule, job.task.lenient, SparseWorkspace, fill_budget(job.matrix)
        )
    except OverBudget:
        return None


def wants_least_fill(job: Job) -> bool:
    """True if the pivots are to be chosen for sparse factors."""
    return job.task.rule is SPARSE


def least_fill(job: Job) -> Elimination:
    """Return the elimination by Markowitz's rule, finished by another route once it is dense."""
    head, workspace = _sparse_steps(
        job.matrix, MARKOWITZ, job.task.lenient, SparseWorkspace.dense_share
    )
    if not workspace.rows:
        return head
    rows, cols, complement = workspace.schur_complement()
    with progress_range(0.5, 1):
        tail = job.choose(Job.of(complement, job.task._replace(rule=PROFILE), job.choose))
        return CompositeSolver(head, tail, rows, cols).to_elimination()


def structural_applies(job: Job) -> bool:
    """True for a large sparse matrix over a prime field."""
    matrix = job.matrix
    is_prime_field = matrix.domain.order == matrix.domain.characteristic
    return is_prime_field and job.is_sparse and matrix.nnz >= cutoffs.STRUCTURAL_ENTRIES


def structural(job: Job) -> Solver[int] | None:
    """Return a solver from pivots that need no arithmetic, or None if sparse steps are faster.

    The Schur complement of those pivots goes to a dense route.
    """
    from ..kernels.sparse import pivot_search, structural
    from ..kernels.sparse.triangle import Triangle, prime_bound

    matrix, task, (m, n) = job.matrix, job.task, job.matrix.shape
    if matrix.domain.order >= prime_bound(matrix):
        return None
    # From other pivots, a large null space would take a second elimination, of its dense basis.
    leftmost = task.leftmost or task.columns >= n - m > _LARGE_NULLITY * n
    triangle = Triangle(matrix, pivot_search.greedy_pivots(matrix))
    is_transposed = not leftmost and len(triangle.rows) < len(triangle.cols)
    if is_transposed:
        triangle = triangle.transposed()
    if _GROUP_COST * len(triangle.groups) >= matrix.nnz * max(task.columns, 1):
        return None  # It is a chain of short rows, each of which would take its own calls of NumPy.
    fill = structural.estimated_fill(
        triangle, _LEFTMOST_FILL * task.columns if leftmost else task.columns
    )
    budget = structural.sparse_elimination_cost(matrix, fill)
    if leftmost:
        triangle = Triangle(matrix, pivot_search.leftmost_pivots(matrix))
    dense_task = Task(Goal.ANSWERS, columns=task.columns, leftmost=leftmost)
    dense_solver = partial(by_dense_route, job.choose, task=dense_task)
    spanning = structural.spanning_rows(triangle, dense_solver, budget)
    if spanning is None:
        return None
    tail, rows = spanning
    kept = rows, range(len(triangle.cols))
    solver = structural.StructuralSolver(
        triangle, tail, kept, partial(_by_sparse_steps, job.choose)
    )
    solver.leftmost = leftmost
    return solver.transposed() if is_transposed else solver


def _by_sparse_steps(choose: Callable[[Job], Solver[int]], matrix: Store[int]) -> Solver[int]:
    """Return a solver over a finite field that keeps sparse solutions sparse."""
    job = Job.of(matrix, Task(Goal.ANSWERS, columns=matrix.shape[0]), choose)
    solver: Solver[Any] | None = then_dense(job)
    assert solver is not None  # It gives up only over infinite fields.
    return solver


def then_dense(job: Job) -> Solver | None:
    """Return a solver from exact sparse steps, and a dense route for their Schur complement.

    Over QQ, it gives up if the fractions grow long.
    """
    matrix, is_rational = job.matrix, job.matrix.domain is QQ
    budget = growth_budget(matrix) if is_rational else None
    try:
        head, workspace = _sparse_steps(matrix, _rule(job.task), True, _dense_share(job), budget)
    except OverBudget:
        return None
    if not workspace.rows:
        return head
    rows, cols, complement = workspace.schur_complement()
    if complement.shape == matrix.shape and not is_rational and not matrix.domain.order:
        return None  # The route for polynomials would hand the same matrix back, without end.
    if is_rational:
        if _gains_little(matrix, complement.shape) and complement.common_denominator() != 1:
            # The matrix's own entries are shorter than those of the complement.
            return job.choose(job._replace(is_sparse=False))
        if is_swollen(complement, matrix):
            return None
    with progress_range(0.5, 1):
        return CompositeSolver(head, by_dense_route(job.choose, complement, job.task), rows, cols)


def lifting(job: Job) -> Solver[mpq] | None:
    """Return a solver that lifts a sparse LU modulo a prime, or None if a dense route is faster."""
    matrix, task = job.matrix, job.task
    integers, scales = clear_denominators(matrix)
    size = min(len(matrix.rows), matrix.shape[1])
    may_be_dense = matrix.shape[0] * matrix.shape[1] <= cutoffs.MAX_DENSE_CELLS
    for p in primes.attempts(sparse_lifting.PRIME_BOUND):
        image = sparse_lifting.modulo(integers, p)
        head, workspace = _sparse_steps(image, _rule(task), False, _dense_share(job))
        if _gains_little(matrix, (len(workspace.rows), len(workspace.columns))):
            return None
        rows, cols, complement = workspace.schur_complement()
        tail = by_dense_route(job.choose, complement, Task(Goal.FACTORS))
        modular = CompositeSolver(head, tail, rows, cols)
        if may_be_dense and max(size - modular.rank, task.columns) > cutoffs.MANY_NULL_VECTORS:
            return None
        if task.minor and head.rows.nnz < cutoffs.BANDED_ROW_NONZEROS * size and not workspace.rows:
            return reference_elimination(
                matrix, SPARSE, workspace_class=SparseWorkspace
            )  # One exact pass replaces many modular ones.
        solver_of = partial(any_solver, job.choose)
        solver = sparse_lifting.SparseLifting(matrix, modular, (scales, {}), solver_of)
        if solver.rank_holds() and (not task.leftmost or solver.is_leftmost()):
            return solver
    return None


def _rule(task: Task) -> Rule:
    """Return the pivot rule for the sparse steps of a solver."""
    return ECHELON if task.leftmost else MARKOWITZ


def _sparse_steps(
    matrix: Store[E], rule: Rule, lenient: bool, share: float, observer: Observer[E] | None = None
) -> tuple[Elimination[E], SparseWorkspace[E]]:
    """Eliminate until the rest has this `share` of nonzeros. Return the steps and their workspace.

    Expressions are eliminated to the end, so that all pivots are proved nonzero at one point.
    """
    if matrix.domain.needs_simplifying:
        rule = SPARSE if rule is MARKOWITZ else FIRST

    def watch(workspace: SparseWorkspace[E]) -> Observer[E] | None:
        workspace.dense_share = share
        return observer

    with progress_range(0, 0.5):
        return run_elimination(matrix, rule, lenient, SparseWorkspace, watch)


def _dense_share(job: Job) -> float:
    """Return the share of nonzeros from which a Schur complement goes to a dense route.

    A kernel's operations are so much cheaper that it takes over while the share is still small.
    """
    domain = job.matrix.domain
    if domain is QQ:
        return cutoffs.KERNEL_SHARE if job.task.wants_only_rank else cutoffs.LIFTING_KERNEL_SHARE
    if has_array_kernel(domain) and domain.order < WORD_PRIME_LIMIT:
        return cutoffs.KERNEL_SHARE
    return SparseWorkspace.dense_share


def _gains_little(matrix: Store[E], complement_shape: Shape) -> bool:
    """True if sparse steps leave so large a Schur complement that a dense route should do it all."""
    m, n = matrix.shape
    return m * n <= cutoffs.MAX_DENSE_CELLS and min(
        complement_shape
    ) > cutoffs.DENSE_TAIL_SHARE * min(m, n)
