"""The complex conjugate of an expression, moved inside its operations where identities allow."""

from __future__ import annotations

import sympy
from sympy import Expr

from ..expressions.bound_variables import Binder, replace_nodes
from ..expressions.signs import NEGATIVE, REAL
from ..expressions.unevaluated import (
    VARIABLE_BINDING_CLASSES,
    NodeBuilder,
    is_arithmetic,
    unevaluated,
)
from ..functions.catalog import function_info_of
from .assumptions import NO_ASSUMPTIONS, Assumptions, evident_signs


def conjugate(
    expr: Expr, assumptions: Assumptions = NO_ASSUMPTIONS, make: NodeBuilder = unevaluated
) -> Expr:
    """Return the complex conjugate of `expr`, with new nodes built by `make`.

    Where no identity applies, the result is the unevaluated call ``conjugate(expr)``.
    """

    def conjugate_part(part: Expr) -> Expr:
        return conjugate(part, assumptions, make)

    if evident_signs(expr, assumptions) <= REAL:
        return expr
    if expr is sympy.I or isinstance(expr, sympy.CRootOf):
        return expr.conjugate()
    if isinstance(expr, sympy.conjugate):
        return expr.args[0]
    record, arguments = function_info_of(expr)
    if is_arithmetic(expr) or (record and record.commutes_with_conjugation):
        return make(expr.func, *map(conjugate_part, expr.args))
    if expr.is_Pow or (record and record.head is sympy.log):
        base_signs = evident_signs(arguments[0], assumptions)
        if not base_signs & NEGATIVE:  # The argument is off the branch cut.
            return make(expr.func, *map(conjugate_part, arguments))
        if expr.is_Pow and base_signs == NEGATIVE:
            # For b < 0, the conjugate of b**e is (−b)**c · (−1)**(2 − c), with c that of e.
            exponent = conjugate_part(expr.exp)
            magnitude = make(sympy.Mul, sympy.S.NegativeOne, expr.base)
            half_turns = make(sympy.Add, sympy.S(2), make(sympy.Mul, sympy.S.NegativeOne, exponent))
            phase = make(sympy.Pow, sympy.S.NegativeOne, half_turns)
            return make(sympy.Mul, make(sympy.Pow, magnitude, exponent), phase)
    if isinstance(expr, sympy.Piecewise):
        return make(
            sympy.Piecewise,
            *(sympy.Tuple(conjugate_part(pair.expr), pair.cond) for pair in expr.args),
        )
    if isinstance(expr, VARIABLE_BINDING_CLASSES):
        binder = Binder.of(expr)
        bounds = [bound for bound in binder.bounds if bound not in (sympy.oo, -sympy.oo)]
        if len(binder.bounds) == 2 and all(
            evident_signs(bound, assumptions) <= REAL for bound in bounds
        ):
            variable = binder.dummy_with_range_assumptions()
            body = replace_nodes(binder.body, {binder.variable: variable})
            body = replace_nodes(
                conjugate(body, Assumptions(assumptions.real | {variable}), make),
                {variable: binder.variable},
            )
            return binder._replace(body=body).to_sympy()
    return unevaluated(sympy.conjugate, expr)
