"""The results that the rest of the package asks for, each by the first route that comes through."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from operator import attrgetter

from ..core.berkowitz import division_free_determinant
from ..core.composite import Composite
from ..core.elimination import Elimination
from ..core.pivoting import PROFILE, Rule
from ..core.running import least_rank
from ..core.solver import Solver
from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import E
from ..errors import LimitError, UndecidableError
from ..kernels import cutoffs
from ..kernels.rational.cleared import ScaledMinors
from ..runtime.work import part
from .dispatch import choose
from .jobs import Goal, Job, Task

_DIVISION_FREE_SIZE = 8  # past this, a formula with no division is far longer than one with


def eliminate(matrix: Store[E], rule: Rule, lenient: bool = False) -> Elimination[E]:
    """The elimination by a pivot rule. If `lenient`, an undecidable pivot may be passed over."""
    return choose(Job(matrix, Task(Goal.FACTORS, rule, lenient), choose))


def fraction_free(matrix: Store[E]) -> Elimination[E]:
    """By `profile`, with minors that are computed as such where that is a choice."""
    return choose(Job(matrix, Task(Goal.MINORS), choose))


def solver(
    matrix: Store[E],
    columns: int = 1,
    leftmost: bool = False,
    minor: bool = False,
    rhs: Store[E] | None = None,
) -> Solver[E]:
    """The fastest way to the rank, to about `columns` solutions and, if asked, to the `minor`.

    With `leftmost`, the pivot columns are those of the reduced echelon form. `rhs` is what will be
    solved for, if that is known.
    """
    job = Job(matrix, Task(Goal.ANSWERS, PROFILE, False, columns, leftmost, minor), choose)
    job.rhs = rhs
    return choose(job)


def solver_from(elimination: Elimination[E]) -> Solver[E]:
    """For many answers from one elimination. A fresh start beats substituting fractions."""
    matrix, rank = elimination.matrix, elimination.rank
    if isinstance(elimination, ScaledMinors) and rank >= 2 * cutoffs.LIFTED_SIZE:
        return solver(matrix, rank)
    return elimination


def rank(matrix: Store[E]) -> int:
    size = min(matrix.shape)
    if size >= cutoffs.SPECIALISED_SIZE and matrix.domain.has_parameters:
        # A minor that is nonzero at one point is nonzero, so a full rank there is the rank.
        with suppress(ZeroDivisionError):
            at_point = matrix.domain.specialisation()
            if at_point is not None and solver(matrix.mapped_into(*at_point), 0).rank == size:
                return size
    best = at_highest_rank(matrix, lambda here: solver(here, 0))
    for there in _points_of_other_rank(matrix, best):
        if (least := least_rank(matrix.over(there))) > best.rank:
            raise UndecidableError(
                f"The rank is {best.rank} for some values of the symbols and at least {least} for "
                "others. Give the symbols assumptions or values."
            )
    return best.rank


def at_highest_rank(matrix: Store[E], solver_of: Callable[[Store[E]], Solver[E]]) -> Solver[E]:
    """The solver with the highest rank that can be decided at a point of the zero test."""
    best = solver_of(matrix)
    for there in _points_of_other_rank(matrix, best):
        with suppress(UndecidableError):
            other = solver_of(matrix.over(there.at_this_point_only()))
            best = max(best, other, key=attrgetter("rank"))
        if best.rank == min(matrix.shape):
            break
    return best


def _points_of_other_rank(matrix: Store[E], source: Solver[E]) -> Iterator[Domain[E]]:
    """The points at which the rank may be higher: with zero divisors, those where a pivot vanishes."""
    domain = matrix.domain
    if source.rank == min(matrix.shape) or not domain.may_have_zero_divisors:
        return
    if getattr(domain, "at", None):  # the caller has chosen the point
        return
    its_divisors = cache(partial(divisors, source))
    for there in list(domain.at_each_point()):  # all, whatever proves undecidable at some
        with suppress(UndecidableError):
            if all(map(there.is_evidently_nonzero, its_divisors())):
                continue
        yield there


def divisors(source: Solver[E]) -> list[E]:
    """The elements by which it divided. Its rank holds wherever they are all nonzero."""
    if isinstance(source, Composite):
        return [*source.head.pivots, *divisors(source.tail)]
    return source.pivots if isinstance(source, Elimination) else [source.minor()]


def determinant(matrix: Store[E]) -> E:
    """The determinant, right wherever the entries are defined."""
    try:
        with part(0, 0.1):
            source = solver(matrix, 0, minor=True)
        with part(0.1, 1):
            return determinant_from(source)
    except UndecidableError:
        return _polynomial_determinant(matrix)


def determinant_from(source: Solver[E]) -> E:
    """The same from a solver. With zero divisors, its pivots may vanish on a whole range."""
    domain, size = source.domain, source.matrix.shape[0]
    divides_needlessly = not domain.is_expanded and size <= _DIVISION_FREE_SIZE
    if (source.rank < size or divides_needlessly) and domain.may_have_zero_divisors:
        return _polynomial_determinant(source.matrix)
    return source.determinant()


def _polynomial_determinant(matrix: Store[E]) -> E:
    """The determinant as a polynomial in the entries, which needs no pivot proved nonzero."""
    unrelated = matrix.domain.without_relations()
    if matrix.domain.is_expanded:
        return determinant(Store(unrelated, matrix.shape, matrix.rows))
    with suppress(LimitError):
        if rank(matrix.over(unrelated)) < matrix.shape[0]:
            return matrix.domain.zero
    return division_free_determinant(matrix)  # in a formula, a division would never cancel


def multiply(left: Store[E], right: Store[E]) -> Store[E]:
    job = Job(left, Task(Goal.PRODUCT), choose)
    job.right = right
    return choose(job)
