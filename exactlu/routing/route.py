"""The results that the rest of the package asks for, each by the first route that comes through."""

from __future__ import annotations

from contextlib import suppress

from ..core.berkowitz import division_free_determinant
from ..core.elimination import Elimination
from ..core.pivoting import PROFILE, Rule
from ..core.solver import Solver
from ..core.store import Store
from ..domains.ring import E
from ..errors import UndecidableError
from ..kernels import cutoffs
from ..kernels.rational.cleared import ScaledMinors
from ..runtime.work import part
from .dispatch import choose
from .jobs import Goal, Job, Task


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
    return solver(matrix, 0).rank


def determinant(matrix: Store[E]) -> E:
    try:
        with part(0, 0.1):
            found = solver(matrix, 0, minor=True)
        with part(0.1, 1):
            return found.determinant()
    except UndecidableError:  # a polynomial in the entries, which needs no pivot proved
        if not matrix.domain.is_expanded:  # where a division would never cancel
            return division_free_determinant(matrix)
        return determinant(Store(matrix.domain.without_relations(), matrix.shape, matrix.rows))


def multiply(left: Store[E], right: Store[E]) -> Store[E]:
    job = Job(left, Task(Goal.PRODUCT), choose)
    job.right = right
    return choose(job)
