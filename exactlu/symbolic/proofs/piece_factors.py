"""A short expression as a product of irreducible polynomials in its pieces."""

from __future__ import annotations

from sympy import Expr

from ...errors import LimitError
from ...runtime.limiting import limits
from ..algebra import polynomials
from ..algebra.quotients import Quotients
from ..algebra.ratio import Ratio
from ..expressions.pieces import fold, pieces
from ..expressions.printing import sort_key

_MOST_PIECES, _MOST_TERMS, _MOST_DEGREE = 12, 200, 32


class _FreeQuotients(Quotients):
    """Rational functions of variables that obey no relation."""

    def __init__(self, size: int) -> None:
        self.ring = polynomials.ring(size, 0)


def factored(expr: Expr) -> tuple[Ratio, list[Expr]] | None:
    """Return `expr` in factors, and the pieces that their variables stand for.

    Return None if it is too long for that to be quick, or is nowhere defined.
    """
    if len(expr.args) > _MOST_TERMS or len(own := pieces([expr])) > _MOST_PIECES:
        return None
    variables, field = sorted(own, key=sort_key), _FreeQuotients(len(own))
    try:
        with limits(terms=_MOST_TERMS, degree=_MOST_DEGREE):
            value = fold(expr, field, lambda piece: field.variable(variables.index(piece)))
    except (LimitError, ZeroDivisionError):
        return None
    if any(part.total_degree() > _MOST_DEGREE for part, _ in value.parts()):
        return None
    return value.split(), variables
