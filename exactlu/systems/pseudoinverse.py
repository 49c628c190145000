"""The Moore–Penrose inverse and least squares.

With C the pivot columns of A and R its pivot rows, A⁺ = R*·(C*·A·R*)⁻¹·C*. Where A has full column
rank R* is not needed, and where it has full row rank C* is not.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from ..core.store import Store
from ..errors import InputError
from ..inference.unification import unify
from ..matrix.assumptions import domain_assuming, inheriting, with_real_symbols
from ..matrix.conversion import conjugated
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..render.document import field_name
from ..routing import route
from ..runtime.work import part
from .reduction import Reduction

if TYPE_CHECKING:
    from sympy import Expr


def least_squares(
    matrix: Store, rhs: Store | None = None
) -> tuple[Matrix, Callable[[], list[Expr]]]:
    """A⁺·b, or A⁺ itself, and its conditions."""
    if matrix.domain.characteristic:
        raise InputError(
            f"pinv and lstsq need lengths, which {field_name(matrix.domain)} does not have. Use "
            "solution_set."
        )
    m, n = matrix.shape
    assuming = with_real_symbols(matrix, lambda _: True)
    adjoint = conjugated(assuming).transposed()
    domain = unify(matrix.domain, adjoint.domain)
    domain = domain if rhs is None else unify(domain, rhs.domain)
    there = domain_assuming(domain, [assuming])
    A, adjoint = matrix.over(there), adjoint.over(there)
    right = Store.identity(there, m) if rhs is None else rhs.over(there)
    with part(0, 0.2):
        found = route.at_highest_rank(A, lambda here: route.solver(here, 0))
    square = A
    if found.rank < m:
        left = adjoint.take(found.pivot_cols)
        square, right = route.multiply(left, square), route.multiply(left, right)
    back = adjoint.take(None, found.pivot_rows) if found.rank < n else None
    square = square if back is None else route.multiply(square, back)
    with part(0.2, 1):
        square = square.mapped(there.simplify)
        solver = route.at_highest_rank(square, lambda here: route.solver(here, right.shape[1]))
        if solver.rank < found.rank:
            raise InputError(
                f"In {field_name(domain)}, a vector that is not zero has length 0, so there is no "
                "Moore–Penrose inverse. Use solution_set."
            )
        x = solver.inverse_times(right)
    result = matrix_of(inheriting(x if back is None else route.multiply(back, x), assuming))
    return result, lambda: Reduction(solver).conditions(A, right, store_of(result))
