"""Factoring a short expression into irreducible polynomials in its indeterminates."""

from __future__ import annotations

from sympy import Expr

from ...errors import LimitError
from ...runtime.limiting import limits
from ..algebra import polynomials
from ..algebra.quotients import Quotients
from ..algebra.ratio import Ratio
from ..expressions.pieces import fold, pieces
from ..expressions.printing import sort_key

# An expression that exceeds one of these sizes is not factored.
_MAX_INDETERMINATES = 12
_MAX_TERMS = 200
_MAX_DEGREE = 32


class _FreeRationalFunctions(Quotients):
    """Rational functions of variables that obey no relation."""

    def __init__(self, size: int) -> None:
        self.ring = polynomials.ring(size, 0)


def factored(expr: Expr) -> tuple[Ratio, list[Expr]] | None:
    """Return `expr` in irreducible factors, and the expressions that their variables stand for.

    Return None if it is too long for that to be quick, or is nowhere defined.
    """
    if len(expr.args) > _MAX_TERMS:
        return None
    indeterminates = pieces([expr])
    if len(indeterminates) > _MAX_INDETERMINATES:
        return None
    variables = sorted(indeterminates, key=sort_key)
    field = _FreeRationalFunctions(len(indeterminates))
    try:
        with limits(terms=_MAX_TERMS, degree=_MAX_DEGREE):
            value = fold(
                expr, field, lambda indeterminate: field.variable(variables.index(indeterminate))
            )
    except (LimitError, ZeroDivisionError):
        return None
    if any(part.total_degree() > _MAX_DEGREE for part, _ in value.parts()):
        return None
    return value.split(), variables
