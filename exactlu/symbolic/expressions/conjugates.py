"""Complex conjugates of expressions, where some pieces count as real though SymPy does not know it."""

from __future__ import annotations

from collections.abc import Iterable

import sympy
from sympy import Expr

from ...errors import InputError, quoted
from .balls import FIRST_PRECISION, enclose
from .pieces import is_constant, root_index


def stand_ins(real: Iterable[Expr]) -> dict[Expr, Expr]:
    return {piece: sympy.Dummy(real=True) for piece in real}


def conjugate(expr: Expr, real: frozenset[Expr]) -> Expr:
    """The complex conjugate, in the notation of `expr` as far as possible."""
    if expr.is_Rational or expr in real:
        return expr
    if expr.is_Add or expr.is_Mul:
        return expr.func(*[conjugate(part, real) for part in expr.args])
    if expr.is_Pow and expr.exp.is_Integer:
        return conjugate(expr.base, real) ** expr.exp
    if root_index(expr) and expr.base ** sympy.Rational(1, expr.exp.q) in real:
        return expr
    if is_constant(expr):
        if enclose(expr, FIRST_PRECISION).imag.is_zero():
            return expr
        if root_index(expr):
            base = enclose(expr.base, FIRST_PRECISION)
            if not base.imag.contains(0) or base.real > 0:  # off the branch cut
                return conjugate(expr.base, real) ** expr.exp
            if base.imag.is_zero() and base.real < 0:
                return (-expr.base) ** expr.exp * sympy.S.NegativeOne ** (2 - expr.exp)
    dummies = stand_ins(real)
    try:
        mirrored = sympy.conjugate(expr.xreplace(dummies))
    except ValueError as error:
        raise InputError(f"SymPy cannot conjugate {quoted(str(expr))}. Use T instead.") from error
    return mirrored.xreplace({dummy: piece for piece, dummy in dummies.items()})
