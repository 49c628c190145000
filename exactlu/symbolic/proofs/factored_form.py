"""Factoring a short expression into irreducible polynomials in its indeterminates."""

from __future__ import annotations

from sympy import Expr

from ...errors import LimitError
from ...runtime.limits import limits
from ..algebra import polynomials
from ..algebra.fraction_arithmetic import RationalFunctionArithmetic
from ..algebra.ratio import Ratio
from ..expressions.indeterminates import evaluate_in_domain, indeterminates_of
from ..expressions.printer import indeterminate_sort_key

# An expression that exceeds one of these sizes is not factored.
_MAX_INDETERMINATES_TO_FACTOR = 12
_MAX_TERMS_TO_FACTOR = 200
_MAX_DEGREE_TO_FACTOR = 32


class _RationalFunctionsWithoutRelations(RationalFunctionArithmetic):
    """Rational functions of variables that obey no relation."""

    def __init__(self, size: int) -> None:
        self.ring = polynomials.polynomial_ring(size, 0)


def factor_if_short(expr: Expr) -> tuple[Ratio, list[Expr]] | None:
    """Return `expr` in irreducible factors, and the expressions that their variables stand for.

    Return None if it is too long for that to be quick, or is nowhere defined.
    """
    if len(expr.args) > _MAX_TERMS_TO_FACTOR:
        return None
    indeterminates = indeterminates_of([expr])
    if len(indeterminates) > _MAX_INDETERMINATES_TO_FACTOR:
        return None
    variables = sorted(indeterminates, key=indeterminate_sort_key)
    field = _RationalFunctionsWithoutRelations(len(indeterminates))
    try:
        with limits(terms=_MAX_TERMS_TO_FACTOR, degree=_MAX_DEGREE_TO_FACTOR):
            value = evaluate_in_domain(
                expr, field, lambda indeterminate: field.variable(variables.index(indeterminate))
            )
    except (LimitError, ZeroDivisionError):
        return None
    if any(part.total_degree() > _MAX_DEGREE_TO_FACTOR for part, _ in value.polynomial_powers()):
        return None
    return value.factored(), variables
