"""Which expressions are analytic in their symbols, and so cannot vanish on only a part of a range.

A product of such expressions is zero everywhere only if one factor is. That fails for others:
Max(r, 0)·Max(−r, 0) is zero for all real r, and so is (1 + (−1)ⁿ)·(1 − (−1)ⁿ) for all integers n.
"""

from __future__ import annotations

import sympy
from sympy import Expr

from ..expressions.signs import NONZERO, POSITIVE
from ..expressions.unevaluated import is_arithmetic
from ..expressions.unknowns import is_constant, is_undefined_call, is_variable
from ..proofs.assumptions import evident_signs

MEROMORPHIC_FUNCTIONS = (
    sympy.exp,
    *(sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sec, sympy.csc),
    *(sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth, sympy.sech, sympy.csch),
)


def is_analytic(expr: Expr) -> bool:
    """True if `expr` is known to be meromorphic, and its unknowns have connected ranges."""
    if is_constant(expr):
        return True
    if is_variable(expr):
        return _has_connected_range(expr)
    if isinstance(expr, sympy.Derivative):
        return is_undefined_call(expr.expr) and is_analytic(expr.expr)
    if is_undefined_call(expr):
        is_known = _has_connected_range(expr)
    elif isinstance(expr, sympy.log):
        is_known = _avoids_branch_cut(expr.args[0])
    elif expr.is_Pow and not is_arithmetic(expr):
        is_known = _avoids_branch_cut(expr.base)
    else:
        is_known = is_arithmetic(expr) or isinstance(expr, MEROMORPHIC_FUNCTIONS)
    return is_known and all(map(is_analytic, expr.args))


def _has_connected_range(unknown: Expr) -> bool:
    """True if the assumptions on `unknown` leave it a connected set of values."""
    if unknown.is_integer:
        return False
    return not unknown.is_nonzero or bool(unknown.is_positive or unknown.is_negative)


def _avoids_branch_cut(argument: Expr) -> bool:
    """True if a logarithm or power of `argument` is known not to cross its branch cut."""
    if is_constant(argument):
        return evident_signs(argument) <= NONZERO
    return bool(argument.is_polynomial()) and evident_signs(argument) <= POSITIVE
