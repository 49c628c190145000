"""Answers by the fastest route to each, with no factorization in between."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from ..core.pivoting import FIRST
from ..core.store import Store
from ..domains.rationals import RATIONALS
from ..domains.ring import Element
from ..errors import InputError
from ..inference.unification import unify
from ..matrix.intake import store_of
from ..render.document import field_name
from ..routing import route
from ..runtime.work import part
from .congruences import Congruences, determinant_modulo, inverse_modulo, kernel_modulo
from .lattices import IntegerSolutions
from .operands import Right
from .reduction import Reduction, require_square
from .solutions import Solutions, Solved

if TYPE_CHECKING:
    from sympy import Expr

_ELIMINATION_SHARE = 0.3  # the share of the progress bar that the elimination takes


def reduction_of(matrix: Store, rhs: Store | None, echelon: bool = True) -> Reduction:
    """Return a reduction of A, by the route that is fastest for what will be asked of it.

    That is the solutions for `rhs` and, with `echelon`, the null space too.
    """
    m, n = matrix.shape
    columns = rhs.shape[1] if rhs else 0
    if echelon:
        columns += max(n - m, 0)
    solver_of = partial(route.solver, columns=columns, leftmost=echelon and n > 2 * m, rhs=rhs)
    with part(0, _ELIMINATION_SHARE):
        return Reduction(route.at_highest_rank(matrix, solver_of))


def solutions_of(
    matrix: Store, rhs: Store, flat: bool, unknowns: tuple[Any, ...] | None = None
) -> Solutions:
    """Return the solutions of A x = rhs over a field."""
    if (
        rhs.domain == matrix.domain
        or matrix.domain.needs_simplifying
        or matrix.domain.has_parameters
    ):
        reduction = reduction_of(matrix.over(unify(matrix.domain, rhs.domain)), rhs)
    else:
        # A has only numbers and b needs a larger field, so only the substitution is done there.
        reduction = Reduction(route.eliminate(matrix, FIRST).over(rhs.domain))
    with part(_ELIMINATION_SHARE, 1):
        solutions = Solutions(reduction, rhs.over(reduction.domain), flat)
    solutions.unknowns = unknowns
    return solutions


def solved(matrix: Store, right: Right, integer: bool = False) -> Solved:
    """Return the solutions of A x = b over any ring, or with `integer` only the integer ones."""
    if integer and right.rhs.domain is not RATIONALS:
        raise InputError(
            "integer=True is for a system of rational numbers, and this one is over "
            f"{field_name(right.rhs.domain)}. Leave it out."
        )
    if right.rhs.domain.is_field:
        over_field = solutions_of(matrix, *right)
        return IntegerSolutions(over_field) if integer else over_field
    congruences = Congruences(matrix.over(right.rhs.domain), right.rhs, right.flat)
    congruences.unknowns = right.unknowns
    return congruences


def determinant(matrix: Store) -> Element:
    """Return the simplified determinant of a matrix over any ring."""
    require_square(matrix, "a determinant")
    if not matrix.domain.is_field:
        return determinant_modulo(matrix)
    return matrix.domain.simplify(route.determinant(matrix))


class Answer(NamedTuple):
    """A matrix computed from A, and a function that returns the conditions under which it holds."""

    store: Store
    conditions: Callable[[], list[Expr]] = list


def _answer_from_reduction(
    matrix: Store, rhs: Store | None, compute: Callable[[Reduction], Store]
) -> Answer:
    """Reduce A, and return the matrix that `compute` derives from the reduction."""
    reduction = reduction_of(matrix, rhs)
    with part(_ELIMINATION_SHARE, 1):
        store = compute(reduction)
    return Answer(store, lambda: reduction.conditions(store.simplified()))


def inverse_of(matrix: Store) -> Answer:
    """Return A⁻¹ with its conditions, or raise `SingularMatrixError`."""
    require_square(matrix, "an inverse")
    if not matrix.domain.is_field:
        return Answer(inverse_modulo(matrix))
    return _answer_from_reduction(
        matrix, Store.identity(matrix.domain, matrix.shape[0]), Reduction.inverse
    )


def nullspace_of(matrix: Store, integer: bool = False) -> Answer:
    """Return columns that generate the solutions of A x = 0, with their conditions."""
    if integer:
        no_columns = Right(matrix.take(None, []), False)
        return Answer(store_of(solved(matrix, no_columns, integer=True).nullspace))
    if not matrix.domain.is_field:
        return Answer(kernel_modulo(matrix))
    return _answer_from_reduction(matrix, None, attrgetter("nullspace"))


def left_nullspace_of(matrix: Store, integer: bool = False) -> Answer:
    """Return rows that generate the solutions of y A = 0, with their conditions."""
    basis, conditions = nullspace_of(matrix.transposed(), integer)
    return Answer(basis.transposed(), conditions)


def rref_of(matrix: Store) -> Answer:
    """Return the reduced row echelon form of A, with its conditions."""
    return _answer_from_reduction(matrix, None, Reduction.rref)


def columnspace_of(matrix: Store) -> Answer:
    """Return the pivot columns of A, with their conditions."""
    solver = route.at_highest_rank(matrix, partial(route.solver, columns=0, leftmost=True))
    return Answer(matrix.take(None, sorted(solver.pivot_cols)), Reduction(solver).conditions)
