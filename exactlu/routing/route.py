"""The one place that chooses a route. Each gives what the core would have given."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import takewhile
from typing import Any

from ..core.composite import Composite
from ..core.elimination import Elimination, Observer
from ..core.markowitz import ECHELON, MARKOWITZ, SPARSE
from ..core.pivoting import COMPLETE, FIRST, PROFILE, Rule
from ..core.running import plain, run
from ..core.solver import Solver
from ..core.store import Store
from ..core.symmetric import Symmetric
from ..core.workspace import Dense, FractionFree, Sparse
from ..domains.field import Field
from ..domains.rationals import QQ
from ..errors import UndecidableError
from ..kernels import cutoffs
from ..kernels.modular import primes, sparse_lifting
from ..kernels.rational import cleared, small
from ..runtime.work import is_shared, part
from .budgets import OverBudget, fill_budget, growth_budget, is_swollen, time_budget
from .costs import (
    PLAIN,
    RationalCosts,
    Task,
    clears_well,
    finite_amounts,
    is_slight,
    kind_of,
    operations,
    seconds,
)

Routes = dict[str, float]
_FACTORS = Task(factors=True)


def is_sparse(matrix: Store) -> bool:
    m, n = matrix.shape
    if min(m, n) < cutoffs.SPARSE_SIZE and m * n <= cutoffs.ARRAY_CELLS:
        return not m * n
    return matrix.nnz < m * n * (0.5 if m * n > cutoffs.DENSE_CELLS else cutoffs.SPARSE_SHARE)


# Factors


def eliminate(matrix: Store, rule: Rule, lenient: bool = False) -> Elimination:
    """The elimination by a pivot rule. If `lenient`, an undecidable pivot may be passed over."""
    if rule is SPARSE:
        head, work = _head(matrix, MARKOWITZ, lenient, Sparse.dense_share)
        if not work.rows:
            return head
        rows, cols, rest = work.rest()
        with part(0.5, 1):
            return Composite(head, eliminate(rest, PROFILE, lenient), rows, cols).joined()
    if (quick := _small(matrix, rule)) is not None:
        return quick
    if is_sparse(matrix):
        with suppress(OverBudget):
            return plain(matrix, rule, lenient, Sparse, fill_budget(matrix))
    return _dense(matrix, rule, _FACTORS, lenient)


def fraction_free(matrix: Store) -> Elimination:
    """By `profile`, with minors that are computed as such where that is a choice."""
    if kind_of(matrix.field) or is_sparse(matrix):
        return eliminate(matrix, PROFILE)
    if matrix.field is not QQ:
        return plain(matrix, PROFILE, kind=FractionFree)
    routes = _rational_routes(matrix, _FACTORS)
    return _rational(matrix, PROFILE, _without(routes, *PLAIN))


def _small(matrix: Store, rule: Rule) -> Elimination | None:
    if isinstance(matrix, small.ListStore) and (rule is FIRST or rule is PROFILE):
        return small.eliminate(matrix, cutoffs.SHORT_MINORS)
    return None


def _dense(matrix: Store, rule: Rule, task: Task, lenient: bool = False) -> Elimination:
    if matrix.field is QQ:
        return _rational(matrix, rule, _rational_routes(matrix, task, cleared.compares_sizes(rule)))
    if kind := kind_of(matrix.field):
        in_core, in_kernel = seconds(finite_amounts(kind, *matrix.shape, task)).values()
        if in_kernel < in_core:
            from ..kernels.finite import array_elimination

            return array_elimination.eliminate(matrix, by_columns=rule is FIRST)
    return plain(matrix, rule, lenient)


def _rational_routes(
    matrix: Store, task: Task, uniform: bool = False, rank: int | None = None
) -> Routes:
    """The fastest route first. Those that an executor can share count as faster if there is one."""
    if is_slight(matrix, task):
        return {"fractions": 0}
    times = RationalCosts(matrix, task, uniform, rank).seconds()
    gain = dict.fromkeys(("modular", "lifting"), cutoffs.SHARED_GAIN if is_shared() else 1)
    return dict(sorted(times.items(), key=lambda item: item[1] / gain.get(item[0], 1)))


def _without(routes: Routes, *names: str) -> Routes:
    return {name: time for name, time in routes.items() if name not in names}


def _fractions(matrix: Store, rule: Rule, routes: Routes, name: str) -> Elimination | None:
    """Plain elimination, unless its fractions grow until it has cost as much as another route."""
    others = _without(routes, name).values()
    square = matrix.shape[0] == matrix.shape[1] >= cutoffs.SYMMETRIC_SIZE
    kind = Symmetric if square and matrix.rows == matrix.transposed().rows else Dense
    try:
        return plain(matrix, rule, False, kind, time_budget(min(others), name) if others else None)
    except OverBudget:
        return None


def _rational(matrix: Store, rule: Rule, routes: Routes) -> Elimination:
    """By the first of `routes` that comes through. That of Bareiss always does."""
    routes = _without(routes, "modular") if rule is COMPLETE else routes
    for name in takewhile(lambda name: name != "bareiss", routes):
        if name in PLAIN and (found := _fractions(matrix, rule, routes, name)) is not None:
            return found
        if name == "modular":
            from ..kernels.modular import multimodular

            if (found := multimodular.eliminate(matrix, rule)) is not None:
                return found
    return cleared.bareiss(matrix, rule)


def _head(
    matrix: Store, rule: Rule, lenient: bool, share: float, observer: Observer | None = None
) -> tuple[Elimination, Sparse]:
    """The sparse part of an elimination, until the rest has this `share` of nonzeros.

    With expressions it is all of it, to keep to one point.
    """
    if matrix.field._untidy:
        rule = SPARSE if rule is MARKOWITZ else FIRST

    def watch(work: Sparse) -> Observer | None:
        work.dense_share = share
        return observer

    with part(0, 0.5):
        return run(matrix, rule, lenient, Sparse, watch)


# Answers that need no factors


def solver(matrix: Store, columns: int = 1, leftmost: bool = False, minor: bool = False) -> Solver:
    """The fastest way to the rank, to about `columns` solutions and, if asked, to the `minor`.

    With `leftmost`, the pivot columns are those of the reduced echelon form.
    """
    task = Task(columns, leftmost, minor)
    size = min(matrix.shape)
    work = operations(*matrix.shape, size) + columns * size * size
    is_small = work < cutoffs.SMALL_WORK * (2 if minor else 1)
    if is_small and (quick := _small(matrix, PROFILE)) is not None:
        return quick
    if getattr(matrix.field, "is_gaussian", False) and size >= cutoffs.GAUSSIAN_SIZE:
        from ..kernels.modular import gaussian

        found = gaussian.solver(matrix, solver, _plain_solver)
        if not leftmost or found.is_leftmost():
            return found
    return (_sparse_solver if is_sparse(matrix) else _dense_solver)(matrix, task)


def solver_from(elimination: Elimination) -> Solver:
    """For many answers from one elimination. Lifting beats substitution with very long fractions."""
    if isinstance(elimination, cleared.ScaledMinors) and elimination.rank >= cutoffs.LIFTED_SIZE:
        return solver(elimination.matrix, elimination.rank)
    return elimination


def _plain_solver(matrix: Store) -> Solver:
    return eliminate(matrix, SPARSE if is_sparse(matrix) else FIRST)


def _dense_solver(matrix: Store, task: Task) -> Solver:
    if matrix.field is not QQ:
        try:
            return _dense(matrix, FIRST if matrix.field._symbolic else PROFILE, task)
        except UndecidableError:
            return eliminate(matrix, FIRST if task.leftmost else SPARSE, lenient=True)
    routes = _rational_routes(matrix, task)
    found: Solver | None
    if (best := next(iter(routes))) in PLAIN:
        if (found := _fractions(matrix, PROFILE, routes, best)) is not None:
            return found
        routes = _without(routes, best)
    if next(iter(routes)) == "lifting":
        from ..kernels.modular import dense_lifting

        def is_best(rank: int) -> bool:
            """A deficient rank has to be proved, which changes the costs."""
            nonlocal routes
            routes = _rational_routes(matrix, task, rank=rank)
            return next(iter(routes)) == "lifting"

        if (found := dense_lifting.solver(matrix, task.leftmost, is_best)) is not None:
            return found
    return _rational(matrix, PROFILE, routes)


def _share(field: Field, task: Task) -> float:
    """A kernel's operations are so much cheaper that it takes over a rest that is still thin."""
    if field is not QQ and kind_of(field) in (None, "long"):
        return Sparse.dense_share
    lifted = field is QQ and (task.columns or task.minor)
    return cutoffs.KERNEL_SHARE_LIFTING if lifted else cutoffs.KERNEL_SHARE


def _gives_way(matrix: Store, rest: tuple[int, int]) -> bool:
    """Whether a sparse elimination that leaves a rest of this shape has gained too little."""
    m, n = matrix.shape
    return m * n <= cutoffs.DENSE_CELLS and min(rest) > cutoffs.DENSE_TAIL * min(m, n)


def _sparse_solver(matrix: Store, task: Task) -> Solver:
    rule, rational = ECHELON if task.leftmost else MARKOWITZ, matrix.field is QQ
    try:
        budget = growth_budget(matrix) if rational else None
        head, work = _head(matrix, rule, True, _share(matrix.field, task), budget)
    except OverBudget:
        return _modular_solver(matrix, task)
    if not work.rows:
        return head
    rows, cols, rest = work.rest()
    if rational and _gives_way(matrix, rest.shape) and rest.common_denominator() != 1:
        return _dense_solver(matrix, task)  # the matrix's own entries are the shorter
    if rational and is_swollen(rest, matrix):
        return _modular_solver(matrix, task)
    with part(0.5, 1):
        return Composite(head, _dense_solver(rest, task), rows, cols)


def _modular_solver(matrix: Store, task: Task) -> Solver:
    """A sparse LU modulo a prime, unless that shows that the dense route is faster."""
    integers, scales = cleared.cleared(matrix)
    rule, size = ECHELON if task.leftmost else MARKOWITZ, min(len(matrix.rows), matrix.shape[1])
    may_be_dense = matrix.shape[0] * matrix.shape[1] <= cutoffs.DENSE_CELLS
    for p in primes.source(sparse_lifting.PRIME_BOUND):
        head, work = _head(sparse_lifting.modulo(integers, p), rule, False, _share(QQ, task))
        if _gives_way(matrix, (len(work.rows), len(work.columns))):
            break
        rows, cols, rest = work.rest()
        modular = Composite(head, _dense(rest, PROFILE, task), rows, cols)
        if may_be_dense and max(size - modular.rank, task.columns) > cutoffs.MANY_NULL_VECTORS:
            break
        if task.minor and head.rows.nnz < cutoffs.BANDED * size and not work.rows:
            return plain(matrix, SPARSE, kind=Sparse)  # one exact pass, for many modular ones
        found = sparse_lifting.SparseLifting(matrix, modular, (scales, {}), solver)
        if found.rank_holds() and (not task.leftmost or found.is_leftmost()):
            return found
    return _dense_solver(matrix, task)


def rank(matrix: Store) -> int:
    size = min(matrix.shape)
    if matrix.field._symbolic and size >= cutoffs.SPECIALISED_SIZE:
        # A minor that is nonzero at one point is nonzero, so a full rank there is the rank.
        with suppress(ZeroDivisionError):
            at_point = matrix.field._specialisation()
            if at_point is not None and solver(matrix.mapped(*at_point), 0).rank == size:
                return size
    return solver(matrix, 0).rank


def determinant(matrix: Store) -> Any:
    try:
        with part(0, 0.1):
            found = solver(matrix, 0, minor=True)
        with part(0.1, 1):
            return found.determinant()
    except UndecidableError:  # a polynomial in the entries, which needs no pivot proved
        return determinant(Store(matrix.field._formal(), matrix.shape, matrix.rows))


# Products and storage


def multiply(a: Store, b: Store) -> Store:
    work = a.shape[0] * a.shape[1] * b.shape[1]
    if work < cutoffs.PRODUCT_WORK or is_sparse(a) or is_sparse(b):
        return a.times(b)
    if kind_of(a.field):
        from ..kernels.finite import array_elimination

        return array_elimination.multiply(a, b)
    if a.field is QQ and clears_well(a) and clears_well(b.transposed()):
        from ..kernels.rational import products

        return products.multiply(a, b)
    return a.times(b)


def from_integers(rows: Any, field: Field) -> Store | None:
    """Lists or an array of integers in an `ArrayStore` or a `ListStore`, if they fit one."""
    if not len(rows) or not len(rows[0]):
        return None
    if len(rows) * len(rows[0]) < cutoffs.ARRAY_CELLS:
        return small.from_lists(rows) if field is QQ and type(rows) is list else None
    if isinstance(rows, Sequence) and type(rows[0][0]) is not int:
        return None
    from ..kernels.finite import arrays

    return (arrays.from_lists if isinstance(rows, Sequence) else arrays.from_integers)(rows, field)
