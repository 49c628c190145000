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


def reduction_of(matrix: Store, rhs: Store | None, echelon: bool = True) -> Reduction:
    """For the solutions for `rhs` and, with `echelon`, for the null space too."""
    m, n = matrix.shape
    columns = (rhs.shape[1] if rhs else 0) + echelon * max(n - m, 0)
    solver_of = partial(route.solver, columns=columns, leftmost=echelon and n > 2 * m, rhs=rhs)
    with part(0, 0.3):
        return Reduction(route.at_highest_rank(matrix, solver_of))


def solutions_of(
    matrix: Store, rhs: Store, flat: bool, unknowns: tuple[Any, ...] | None = None
) -> Solutions:
    if (
        rhs.domain == matrix.domain
        or matrix.domain.needs_simplifying
        or matrix.domain.has_parameters
    ):
        reduction = reduction_of(matrix.over(unify(matrix.domain, rhs.domain)), rhs)
    else:  # numbers beside symbols: eliminate in the small field, and substitute in the large
        reduction = Reduction(route.eliminate(matrix, FIRST).over(rhs.domain))
    with part(0.3, 1):
        found = Solutions(reduction, rhs.over(reduction.domain), flat)
    found.unknowns = unknowns
    return found


def solved(matrix: Store, right: Right, integer: bool = False) -> Solved:
    """Over any ring, or in `integer`s alone."""
    if integer and right.rhs.domain is not RATIONALS:
        raise InputError(
            "integer=True is for a system of rational numbers, and this one is over "
            f"{field_name(right.rhs.domain)}. Leave it out."
        )
    if right.rhs.domain.is_field:
        rational = solutions_of(matrix, *right)
        return IntegerSolutions(rational) if integer else rational
    found = Congruences(matrix.over(right.rhs.domain), right.rhs, right.flat)
    found.unknowns = right.unknowns
    return found


def determinant(matrix: Store) -> Element:
    require_square(matrix, "a determinant")
    if not matrix.domain.is_field:
        return determinant_modulo(matrix)
    return matrix.domain.simplify(route.determinant(matrix))


class Answer(NamedTuple):
    """A matrix that follows from A, and the conditions under which it does."""

    store: Store
    conditions: Callable[[], list[Expr]] = list


def _found(matrix: Store, rhs: Store | None, answer: Callable[[Reduction], Store]) -> Answer:
    reduction = reduction_of(matrix, rhs)
    with part(0.3, 1):
        found = answer(reduction)
    return Answer(found, lambda: reduction.conditions(found.simplified()))


def inverse_of(matrix: Store) -> Answer:
    require_square(matrix, "an inverse")
    if not matrix.domain.is_field:
        return Answer(inverse_modulo(matrix))
    return _found(matrix, Store.identity(matrix.domain, matrix.shape[0]), Reduction.inverse)


def nullspace_of(matrix: Store, integer: bool = False) -> Answer:
    if integer:
        return Answer(store_of(solved(matrix, Right(matrix.take(None, []), False), True).nullspace))
    if not matrix.domain.is_field:
        return Answer(kernel_modulo(matrix))
    return _found(matrix, None, attrgetter("nullspace"))


def left_nullspace_of(matrix: Store, integer: bool = False) -> Answer:
    basis, conditions = nullspace_of(matrix.transposed(), integer)
    return Answer(basis.transposed(), conditions)


def rref_of(matrix: Store) -> Answer:
    return _found(matrix, None, Reduction.rref)


def columnspace_of(matrix: Store) -> Answer:
    solver = route.at_highest_rank(matrix, partial(route.solver, columns=0, leftmost=True))
    return Answer(matrix.take(None, sorted(solver.pivot_cols)), Reduction(solver).conditions)
