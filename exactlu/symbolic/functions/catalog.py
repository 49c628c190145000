"""The table of known functions, its look-up for a call, and the truth value of a condition."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import sympy
from sympy import Expr

from ..expressions.bound_variables import PartialDerivative
from ..expressions.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, Signs
from ..expressions.unevaluated import VARIABLE_BINDING_CLASSES, unevaluated, unevaluated_difference
from ..expressions.unknowns import is_indexed
from . import elementary, nonanalytic, special
from .function_info import FunctionInfo

KNOWN_FUNCTIONS = {
    (info.head, info.arity): info
    for module in (elementary, nonanalytic, special)
    for info in module.FUNCTION_INFOS
}
_KNOWN_OPERATIONS = (
    sympy.Add,
    sympy.Mul,
    sympy.Pow,
    sympy.Piecewise,
    sympy.Idx,
    *VARIABLE_BINDING_CLASSES,
)
_SIGNS_BY_COMPARISON_OPERATOR = {
    "==": ZERO, "!=": NONZERO, ">": POSITIVE, "<": NEGATIVE, ">=": NONNEGATIVE, "<=": NONPOSITIVE
}  # fmt: skip


def function_info_of(call: Expr) -> tuple[FunctionInfo | None, tuple[Expr, ...]]:
    """Return the `FunctionInfo` of the function in a call (None if unknown), and its arguments.

    A `Max` or `Min` of more than two arguments is taken as that of its two halves.
    """
    arguments = call.args
    if isinstance(call, sympy.Max | sympy.Min) and len(arguments) > 2:
        half = len(arguments) // 2
        sides = arguments[:half], arguments[half:]
        arguments = tuple(
            unevaluated(call.func, *side) if len(side) > 1 else side[0] for side in sides
        )
    return KNOWN_FUNCTIONS.get((type(call), len(arguments))), arguments


def piecewise_condition_truth(
    condition: Expr, has_sign: Callable[[Expr, Signs, bool], bool | None]
) -> bool | None:
    """Return the truth value of a condition in a `Piecewise`, or None if that is not known.

    `has_sign` says whether an expression has one of some signs. Its last argument is true for an
    inequality, which is defined only between real numbers.
    """
    if condition in (sympy.true, sympy.false):
        return bool(condition)
    if condition.is_Relational and all(isinstance(x, sympy.Expr) for x in condition.args):
        signs = _SIGNS_BY_COMPARISON_OPERATOR[condition.rel_op]
        return has_sign(
            unevaluated_difference(*condition.args), signs, signs not in (ZERO, NONZERO)
        )
    if not isinstance(condition, sympy.And | sympy.Or | sympy.Not):
        return None
    values = []
    for part in condition.args:
        with suppress(ZeroDivisionError):  # a part that is not needed need not be defined
            values.append(piecewise_condition_truth(part, has_sign))
    # One true part decides an Or, and one false part decides an And.
    decisive = isinstance(condition, sympy.Or)
    if None in values and decisive not in values:
        return None
    if decisive not in values and len(values) < len(condition.args):
        raise ZeroDivisionError
    if isinstance(condition, sympy.Not):
        return not values[0]
    return decisive if decisive in values else not decisive


def first_unsupported_part(expr: Expr) -> Expr | None:
    """Return the first part of `expr` that is no known function or operation, or None."""
    if expr.is_Atom or isinstance(expr, sympy.CRootOf):
        return None
    if partial := PartialDerivative.of(expr):
        return next(filter(None, map(first_unsupported_part, partial.call.args)), None)
    is_known = (
        is_indexed(expr)
        or isinstance(expr, _KNOWN_OPERATIONS)
        or function_info_of(expr)[0] is not None
    )
    if isinstance(expr, sympy.Expr) and not is_known:
        return expr
    arguments = expr.args[1:] if is_indexed(expr) else expr.args
    return next(filter(None, map(first_unsupported_part, arguments)), None)
