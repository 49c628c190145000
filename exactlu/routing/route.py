"""The results that the rest of the package asks for, each by the first route that succeeds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from operator import attrgetter
from typing import Any, cast

from ..core.berkowitz import division_free_determinant
from ..core.elimination import Elimination, SchurComplementSolver, rank_lower_bound
from ..core.pivot_rules import RANK_PROFILE, Rule
from ..core.solver import Solver
from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import E
from ..errors import LimitError, SingularMatrixError, UndecidableError
from ..kernels import cutoffs
from ..kernels.rational.cleared import IntegerMinorsElimination
from ..runtime.work import progress_subrange
from .dispatch import run_first_applicable_route
from .jobs import Goal, Job, Task

# Past this order, a determinant written with no division is far longer than one with divisions.
_MAX_DIVISION_FREE_SIZE = 8
# From this multiple of `MIN_LIFTING_SIZE` as the rank, lifting anew beats using finished factors.
_MIN_RANK_MULTIPLE_TO_PREFER_LIFTING = 2


def eliminate(matrix: Store[E], rule: Rule, lenient: bool = False) -> Elimination[E]:
    """Return the LU factorization with the given pivot rule, by the fastest algorithm.

    If `lenient`, it may skip a pivot that can be proved neither zero nor nonzero.
    """
    return run_first_applicable_route(
        Job.of(matrix, Task(Goal.FACTORS, rule, lenient), run_first_applicable_route)
    )


def eliminate_fraction_free(matrix: Store[E]) -> Elimination[E]:
    """Return an LU factorization with pivots taken row by row, fraction-free where possible.

    The pivots are those of the rank profile rule.
    """
    return run_first_applicable_route(Job.of(matrix, Task(Goal.MINORS), run_first_applicable_route))


def fastest_solver(
    matrix: Store[E],
    columns: int = 1,
    leftmost: bool = False,
    minor: bool = False,
    rhs: Store[E] | None = None,
) -> Solver[E]:
    """Return the linear solver for this matrix that is fastest for the expected work.

    That is the rank, about `columns` right-hand sides and, if `minor`, the determinant of the pivot
    submatrix. With `leftmost`, the pivot columns are those of the reduced echelon form. `rhs` is
    what will be solved for, if that is known.
    """
    task = Task(Goal.ANSWERS, RANK_PROFILE, False, columns, leftmost, minor)
    return run_first_applicable_route(Job.of(matrix, task, run_first_applicable_route, rhs))


def best_solver_given_elimination(elimination: Elimination[E]) -> Solver[E]:
    """Return the best solver for repeated use on a matrix that has already been factored.

    For a large rational matrix, solving from A is faster than substituting in the factors.
    """
    matrix, rank = elimination.matrix, elimination.rank
    if (
        isinstance(elimination, IntegerMinorsElimination)
        and rank >= _MIN_RANK_MULTIPLE_TO_PREFER_LIFTING * cutoffs.MIN_LIFTING_SIZE
    ):
        return fastest_solver(matrix, rank)
    return elimination


def rank(matrix: Store[E]) -> int:
    """Return the rank. Raises `UndecidableError` if it differs between ranges of the symbols."""
    size = min(matrix.shape)
    if size >= cutoffs.MIN_SIZE_FOR_RANK_AT_POINT and matrix.domain.has_parameters:
        # A minor that is nonzero at one point is nonzero, so a full rank there is the rank.
        if _rank_at_a_point(matrix) == size:
            return size
    best = solver_at_highest_rank_point(matrix, partial(fastest_solver, columns=0))
    for point_domain in _domains_at_other_test_points(matrix, best):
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
            return fastest_solver(matrix.mapped_into(*at_point), 0).rank
    return None


def solver_at_highest_rank_point(
    matrix: Store[E], solver_of: Callable[[Store[E]], Solver[E]]
) -> Solver[E]:
    """Return a solver at those test values of the symbols that give the highest provable rank."""
    best = solver_of(matrix)
    for point_domain in _domains_at_other_test_points(matrix, best):
        with suppress(UndecidableError):
            other = solver_of(matrix.over(point_domain.view_with(only_test_point=point_domain)))
            best = max(best, other, key=attrgetter("rank"))
        if best.rank == min(matrix.shape):
            break
    return best


def _domains_at_other_test_points(matrix: Store[E], source: Solver[E]) -> Iterator[Domain[E]]:
    """Yield the domain with other test values for its symbols, at which the rank may be higher.

    They are values at which a pivot may vanish. There are such only if there are zero divisors.
    """
    domain = matrix.domain
    if source.rank == min(matrix.shape) or not domain.may_have_zero_divisors:
        return
    if domain.has_operating_point:
        return
    its_divisors = cache(partial(divisors_used_by, source))
    for point_domain in list(
        domain.at_each_test_point()
    ):  # all, whatever proves undecidable at some
        with suppress(UndecidableError):
            if all(map(point_domain.is_evidently_nonzero, its_divisors())):
                continue
        yield point_domain


def divisors_used_by(source: Solver[E]) -> list[E]:
    """Return the elements by which a solver divided. Its rank holds wherever they are all nonzero."""
    if isinstance(source, SchurComplementSolver):
        return [*source.head.pivots, *divisors_used_by(source.tail)]
    return source.pivots if isinstance(source, Elimination) else [source.pivot_block_determinant()]


def determinant(matrix: Store[E]) -> E:
    """Return the determinant, which is right wherever the entries are defined."""
    try:
        with progress_subrange(0, 0.1):
            source = fastest_solver(matrix, 0, minor=True)
        with progress_subrange(0.1, 1):
            return determinant_from_solver(source)
    except UndecidableError:
        return _det_as_polynomial_in_entries(matrix)


def determinant_from_solver(source: Solver[E]) -> E:
    """Return the determinant of a solver's matrix.

    With zero divisors its pivots may vanish on a whole range, so a division-free method is used.
    """
    domain, size = source.domain, source.matrix.shape[0]
    divides_needlessly = not domain.cancels_divisors and size <= _MAX_DIVISION_FREE_SIZE
    if (source.rank < size or divides_needlessly) and domain.may_have_zero_divisors:
        return _det_as_polynomial_in_entries(source.matrix)
    return source.determinant()


def _det_as_polynomial_in_entries(matrix: Store[E]) -> E:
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
        source = solver_at_highest_rank_point(matrix, partial(fastest_solver, columns=n))
    if source.rank < n:
        raise SingularMatrixError(
            f"The matrix has no inverse{consequence}: it is {n}×{n} but has rank {source.rank}"
            f"{proviso()}. {remedy}"
        )
    return source.inverse_times(Store.identity(source.domain, n))


def multiply(left: Store[E], right: Store[E]) -> Store[E]:
    """Return the matrix product."""
    return run_first_applicable_route(
        Job.of(left, Task(Goal.PRODUCT), run_first_applicable_route, right)
    )
