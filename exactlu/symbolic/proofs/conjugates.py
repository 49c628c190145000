"""Complex conjugates, in the notation of the expression as far as identities allow."""

from __future__ import annotations

import sympy
from sympy import Expr

from ..expressions.binding import Binder, replaced
from ..expressions.holding import BINDERS, Maker, held, is_arithmetic
from ..expressions.signs import NEGATIVE, REAL
from ..functions.catalog import record_of
from .facts import NOTHING, Given, evident_signs


def conjugate(expr: Expr, given: Given = NOTHING, make: Maker = held) -> Expr:
    """Where no identity applies, it is the call ``conjugate(expr)``."""

    def mirrored(part: Expr) -> Expr:
        return conjugate(part, given, make)

    if evident_signs(expr, given) <= REAL:
        return expr
    if expr is sympy.I or isinstance(expr, sympy.CRootOf):
        return expr.conjugate()
    if isinstance(expr, sympy.conjugate):
        return expr.args[0]
    record, arguments = record_of(expr)
    if is_arithmetic(expr) or (record and record.mirrored):
        return make(expr.func, *map(mirrored, expr.args))
    if expr.is_Pow or (record and record.head is sympy.log):
        base = evident_signs(arguments[0], given)
        if not base & NEGATIVE:  # off the branch cut
            return make(expr.func, *map(mirrored, arguments))
        if expr.is_Pow and base == NEGATIVE:
            exponent, size = mirrored(expr.exp), make(sympy.Mul, sympy.S.NegativeOne, expr.base)
            back = make(sympy.Add, sympy.S(2), make(sympy.Mul, sympy.S.NegativeOne, exponent))
            turn = make(sympy.Pow, sympy.S.NegativeOne, back)
            return make(sympy.Mul, make(sympy.Pow, size, exponent), turn)
    if isinstance(expr, sympy.Piecewise):
        return make(sympy.Piecewise, *(sympy.Tuple(mirrored(x.expr), x.cond) for x in expr.args))
    if isinstance(expr, BINDERS):
        binder = Binder.of(expr)
        bounds = [x for x in binder.bounds if x not in (sympy.oo, -sympy.oo)]
        if len(binder.bounds) == 2 and all(evident_signs(x, given) <= REAL for x in bounds):
            variable = binder.ranging()
            body = replaced(binder.body, {binder.variable: variable})
            body = replaced(
                conjugate(body, Given(given.real | {variable}), make), {variable: binder.variable}
            )
            return binder._replace(body=body).node()
    return held(sympy.conjugate, expr)
