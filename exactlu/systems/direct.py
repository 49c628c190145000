"""Answers by the fastest route to each, with no factorization in between."""

from __future__ import annotations

from collections.abc import Callable
from operator import attrgetter

from ..core.pivoting import FIRST
from ..core.store import Store
from ..domains.ring import Element
from ..routing import route
from ..runtime.work import part
from .reduction import Reduction, require_square
from .solutions import Solutions


def reduction_of(matrix: Store, columns: int, echelon: bool = True) -> Reduction:
    """For `columns` solutions and, with `echelon`, for the null space too."""
    m, n = matrix.shape
    with part(0, 0.3):
        return Reduction(
            route.solver(matrix, columns + echelon * max(n - m, 0), echelon and n > 2 * m)
        )


def solutions_of(matrix: Store, rhs: Store, flat: bool) -> Solutions:
    if (
        rhs.domain == matrix.domain
        or matrix.domain.needs_simplifying
        or matrix.domain.has_parameters
    ):
        reduction = reduction_of(matrix.over(matrix.domain.working_in(rhs.domain)), rhs.shape[1])
    else:  # numbers beside symbols: eliminate in the small field, and substitute in the large
        reduction = Reduction(route.eliminate(matrix, FIRST).over(rhs.domain))
    with part(0.3, 1):
        return Solutions(reduction, rhs.over(reduction.domain), flat)


def determinant(matrix: Store) -> Element:
    require_square(matrix, "a determinant")
    return matrix.domain.simplify(route.determinant(matrix))


def _found(
    matrix: Store, columns: int, answer: Callable[[Reduction], Store]
) -> tuple[Reduction, Store]:
    """An answer, with what it was found from."""
    reduction = reduction_of(matrix, columns)
    with part(0.3, 1):
        return reduction, answer(reduction)


def inverse_of(matrix: Store) -> tuple[Reduction, Store]:
    require_square(matrix, "an inverse")
    return _found(matrix, matrix.shape[0], Reduction.inverse)


def nullspace_of(matrix: Store) -> tuple[Reduction, Store]:
    return _found(matrix, 0, attrgetter("nullspace"))


def left_nullspace_of(matrix: Store) -> tuple[Reduction, Store]:
    reduction, basis = nullspace_of(matrix.transposed())
    return reduction, basis.transposed()


def rref_of(matrix: Store) -> tuple[Reduction, Store]:
    return _found(matrix, 0, Reduction.rref)
