"""Solutions, determinants, inverses and bases, computed without building the factors."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from ..core.pivot_rules import FIRST_NONZERO
from ..core.store import Store
from ..domains.rationals import RATIONALS
from ..domains.ring import Element
from ..errors import InputError
from ..inference.unification import unify
from ..matrix.intake import store_of
from ..render.document import short_field_name
from ..routing import route
from ..runtime.work import progress_subrange
from .integers import (
    IntegerSolutions,
    ModularSolutions,
    determinant_modulo,
    kernel_modulo,
)
from .operands import RightHandSide
from .reduction import Reduction, require_square
from .solutions import FieldSolutions, SolutionsBase

if TYPE_CHECKING:
    from sympy import Expr

_ELIMINATION_PROGRESS_SHARE = 0.3  # the share of the progress bar that the elimination takes


def reduction_of(matrix: Store, rhs: Store | None, echelon: bool = True) -> Reduction:
    """Return a reduction of A, by the route that is fastest for what will be asked of it.

    That is the solutions for `rhs` and, with `echelon`, the null space too.
    """
    m, n = matrix.shape
    columns = rhs.shape[1] if rhs else 0
    if echelon:
        columns += max(n - m, 0)
    solver_of = partial(
        route.fastest_solver, columns=columns, leftmost=echelon and n > 2 * m, rhs=rhs
    )
    with progress_subrange(0, _ELIMINATION_PROGRESS_SHARE):
        return Reduction(route.solver_at_highest_rank_point(matrix, solver_of))


def solve_over_field(
    matrix: Store, rhs: Store, flat: bool, unknowns: tuple[Any, ...] | None = None
) -> FieldSolutions:
    """Return the solutions of A x = rhs over a field."""
    if rhs.domain == matrix.domain or matrix.domain.can_simplify or matrix.domain.has_parameters:
        reduction = reduction_of(matrix.over(unify(matrix.domain, rhs.domain)), rhs)
    else:
        # A has only numbers and b needs a larger field, so only the substitution is done there.
        reduction = Reduction(route.eliminate(matrix, FIRST_NONZERO).over(rhs.domain))
    with progress_subrange(_ELIMINATION_PROGRESS_SHARE, 1):
        solutions = FieldSolutions(reduction, rhs.over(reduction.domain), flat)
    solutions.unknowns = unknowns
    return solutions


def solve_system(matrix: Store, right: RightHandSide, integer: bool = False) -> SolutionsBase:
    """Return the solutions of A x = b over any ring, or with `integer` only the integer ones."""
    if integer and right.rhs.domain is not RATIONALS:
        raise InputError(
            "integer=True is for a system of rational numbers, and this one is over "
            f"{short_field_name(right.rhs.domain)}. Leave it out."
        )
    if right.rhs.domain.is_field:
        over_field = solve_over_field(matrix, right.rhs, right.is_vector, right.unknowns)
        return IntegerSolutions(over_field) if integer else over_field
    congruences = ModularSolutions(matrix.over(right.rhs.domain), right.rhs, right.is_vector)
    congruences.unknowns = right.unknowns
    return congruences


def determinant(matrix: Store) -> Element:
    """Return the simplified determinant of a matrix over any ring."""
    require_square(matrix, "a determinant")
    if not matrix.domain.is_field:
        return determinant_modulo(matrix)
    return matrix.domain.simplify(route.determinant(matrix))


class MatrixWithConditions(NamedTuple):
    """A matrix computed from A, and a function that returns the conditions under which it holds."""

    store: Store
    conditions: Callable[[], list[Expr]] = list


def _answer_from_reduction(
    matrix: Store, rhs: Store | None, compute: Callable[[Reduction], Store]
) -> MatrixWithConditions:
    """Reduce A, and return the matrix that `compute` derives from the reduction."""
    reduction = reduction_of(matrix, rhs)
    with progress_subrange(_ELIMINATION_PROGRESS_SHARE, 1):
        store = compute(reduction)
    return MatrixWithConditions(store, lambda: reduction.conditions(store.simplified()))


def inverse_of(matrix: Store) -> MatrixWithConditions:
    """Return A⁻¹ with its conditions, or raise `SingularMatrixError`."""
    require_square(matrix, "an inverse")
    if not matrix.domain.is_field:
        return MatrixWithConditions(route.inverse(matrix))
    return _answer_from_reduction(
        matrix, Store.identity(matrix.domain, matrix.shape[0]), Reduction.inverse
    )


def nullspace_of(matrix: Store, integer: bool = False) -> MatrixWithConditions:
    """Return columns that generate the solutions of A x = 0, with their conditions."""
    if integer:
        no_columns = RightHandSide(matrix.take(None, []), False)
        return MatrixWithConditions(
            store_of(solve_system(matrix, no_columns, integer=True).nullspace)
        )
    if not matrix.domain.is_field:
        return MatrixWithConditions(kernel_modulo(matrix))
    return _answer_from_reduction(matrix, None, attrgetter("nullspace"))


def left_nullspace_of(matrix: Store, integer: bool = False) -> MatrixWithConditions:
    """Return rows that generate the solutions of y A = 0, with their conditions."""
    basis, conditions = nullspace_of(matrix.transposed(), integer)
    return MatrixWithConditions(basis.transposed(), conditions)


def rref_of(matrix: Store) -> MatrixWithConditions:
    """Return the reduced row echelon form of A, with its conditions."""
    return _answer_from_reduction(matrix, None, Reduction.rref)


def columnspace_of(matrix: Store) -> MatrixWithConditions:
    """Return the pivot columns of A, with their conditions."""
    solver = route.solver_at_highest_rank_point(
        matrix, partial(route.fastest_solver, columns=0, leftmost=True)
    )
    return MatrixWithConditions(
        matrix.take(None, sorted(solver.pivot_cols)), Reduction(solver).conditions
    )
