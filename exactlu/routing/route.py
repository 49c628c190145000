"""The results that the rest of the package asks for, each by the first route that comes through."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from operator import attrgetter
from typing import Any, cast

from ..core.berkowitz import division_free_determinant
from ..core.elimination import CompositeSolver, Elimination, rank_lower_bound
from ..core.pivot_rules import PROFILE, Rule
from ..core.solver import Solver
from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import E
from ..errors import LimitError, SingularMatrixError, UndecidableError
from ..kernels import cutoffs
from ..kernels.rational.cleared import ScaledMinors
from ..runtime.work import progress_range
from .dispatch import choose
from .jobs import Goal, Job, Task

# Past this order, a determinant written with no division is far longer than one with divisions.
_DIVISION_FREE_SIZE = 8
_FRESH_START = 2  # times `MIN_LIFTING_SIZE` is the rank from which lifting beats finished factors


def eliminate(matrix: Store[E], rule: Rule, lenient: bool = False) -> Elimination[E]:
    """Return the elimination by a pivot rule. If `lenient`, it may skip an undecidable pivot."""
    return choose(Job.of(matrix, Task(Goal.FACTORS, rule, lenient), choose))


def fraction_free(matrix: Store[E]) -> Elimination[E]:
    """Return the elimination by `profile`, preferably one that computes minors, not fractions."""
    return choose(Job.of(matrix, Task(Goal.MINORS), choose))


def solver(
    matrix: Store[E],
    columns: int = 1,
    leftmost: bool = False,
    minor: bool = False,
    rhs: Store[E] | None = None,
) -> Solver[E]:
    """Return the fastest solver for the rank, about `columns` solutions and, if asked, the `minor`.

    With `leftmost`, the pivot columns are those of the reduced echelon form. `rhs` is what will be
    solved for, if that is known.
    """
    task = Task(Goal.ANSWERS, PROFILE, False, columns, leftmost, minor)
    return choose(Job.of(matrix, task, choose, rhs))


def solver_for_elimination(elimination: Elimination[E]) -> Solver[E]:
    """Return a solver for many answers about the matrix of an elimination.

    For a large rational matrix, solving from A is faster than substituting in the factors.
    """
    matrix, rank = elimination.matrix, elimination.rank
    if isinstance(elimination, ScaledMinors) and rank >= _FRESH_START * cutoffs.MIN_LIFTING_SIZE:
        return solver(matrix, rank)
    return elimination


def rank(matrix: Store[E]) -> int:
    """Return the rank. Raises `UndecidableError` if it differs between ranges of the symbols."""
    size = min(matrix.shape)
    if size >= cutoffs.MIN_RANK_AT_POINT_SIZE and matrix.domain.has_parameters:
        # A minor that is nonzero at one point is nonzero, so a full rank there is the rank.
        if _rank_at_a_point(matrix) == size:
            return size
    best = solver_of_highest_rank(matrix, partial(solver, columns=0))
    for point_domain in _points_of_other_rank(matrix, best):
        if (least := rank_lower_bound(matrix.over(point_domain))) > best.rank:
            raise UndecidableError(
                f"The rank is {best.rank} for some values of the symbols and at least {least} for "
                "others. Give the symbols assumptions or values."
            )
    return best.rank


def _rank_at_a_point(matrix: Store[E]) -> int | None:
    """Return the rank after the symbols are given values, or None if that cannot be done."""
    from ..symbolic.fields.rational_functions import RationalFunctions

    if not isinstance(matrix.domain, RationalFunctions):
        return None
    with suppress(ZeroDivisionError):
        at_point: Any = matrix.domain.specialisation()
        if at_point is not None:
            return solver(matrix.mapped_into(*at_point), 0).rank
    return None


def solver_of_highest_rank(
    matrix: Store[E], solver_of: Callable[[Store[E]], Solver[E]]
) -> Solver[E]:
    """Return the solver with the highest rank that can be decided at a point of the zero test."""
    best = solver_of(matrix)
    for point_domain in _points_of_other_rank(matrix, best):
        with suppress(UndecidableError):
            other = solver_of(matrix.over(point_domain.view_with(only_point=point_domain)))
            best = max(best, other, key=attrgetter("rank"))
        if best.rank == min(matrix.shape):
            break
    return best


def _points_of_other_rank(matrix: Store[E], source: Solver[E]) -> Iterator[Domain[E]]:
    """Yield the domain at each test point where a pivot may vanish and the rank may be higher.

    There are such points only in a domain with zero divisors.
    """
    domain = matrix.domain
    if source.rank == min(matrix.shape) or not domain.may_have_zero_divisors:
        return
    if domain.has_chosen_point:
        return
    its_divisors = cache(partial(divisors, source))
    for point_domain in list(domain.at_each_point()):  # all, whatever proves undecidable at some
        with suppress(UndecidableError):
            if all(map(point_domain.is_evidently_nonzero, its_divisors())):
                continue
        yield point_domain


def divisors(source: Solver[E]) -> list[E]:
    """Return the elements by which a solver divided. Its rank holds wherever they are all nonzero."""
    if isinstance(source, CompositeSolver):
        return [*source.head.pivots, *divisors(source.tail)]
    return source.pivots if isinstance(source, Elimination) else [source.minor()]


def determinant(matrix: Store[E]) -> E:
    """Return the determinant, which is right wherever the entries are defined."""
    try:
        with progress_range(0, 0.1):
            source = solver(matrix, 0, minor=True)
        with progress_range(0.1, 1):
            return determinant_from_solver(source)
    except UndecidableError:
        return _polynomial_determinant(matrix)


def determinant_from_solver(source: Solver[E]) -> E:
    """Return the determinant of a solver's matrix.

    With zero divisors its pivots may vanish on a whole range, so a division-free method is used.
    """
    domain, size = source.domain, source.matrix.shape[0]
    divides_needlessly = not domain.cancels_divisors and size <= _DIVISION_FREE_SIZE
    if (source.rank < size or divides_needlessly) and domain.may_have_zero_divisors:
        return _polynomial_determinant(source.matrix)
    return source.determinant()


def _polynomial_determinant(matrix: Store[E]) -> E:
    """Return the determinant as a polynomial in the entries, which needs no pivot proved nonzero."""
    unrelated = matrix.domain.without_relations()
    if matrix.domain.cancels_divisors:
        return determinant(Store(unrelated, matrix.shape, matrix.rows))
    with suppress(LimitError):
        if rank(matrix.over(unrelated)) < matrix.shape[0]:
            return matrix.domain.zero
    return division_free_determinant(matrix)


def inverse(
    matrix: Store[E],
    source: Solver[E] | None = None,
    *,
    consequence: str = "",
    proviso: Callable[[], str] = lambda: "",
    remedy: str = "Use solution_set for a system, or nullspace to see what makes it singular.",
) -> Store[E]:
    """Return the inverse of a square matrix over any ring, or raise `SingularMatrixError`.

    `source` is the matrix's solver, if the caller has one. Over a field, the error puts
    `consequence` after "no inverse" and `proviso()` after the rank, and ends with `remedy`.
    """
    if not matrix.domain.is_field:
        from ..kernels.modular import howell

        return cast("Store[E]", howell.inverse(cast("Store[int]", matrix)))
    n = matrix.shape[0]
    if source is None:
        source = solver_of_highest_rank(matrix, partial(solver, columns=n))
    if source.rank < n:
        raise SingularMatrixError(
            f"The matrix has no inverse{consequence}: it is {n}×{n} but has rank {source.rank}"
            f"{proviso()}. {remedy}"
        )
    return source.inverse_times(Store.identity(source.domain, n))


def multiply(left: Store[E], right: Store[E]) -> Store[E]:
    """Return the matrix product."""
    return choose(Job.of(left, Task(Goal.PRODUCT), choose, right))
