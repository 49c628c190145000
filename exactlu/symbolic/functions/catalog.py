"""The table of known functions, and questions about calls and conditions that it answers."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import sympy
from sympy import Expr

from ..expressions.binding import Partial
from ..expressions.holding import BINDERS, difference, held
from ..expressions.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, Signs
from ..expressions.unknowns import is_indexed
from . import elementary, special, stepwise
from .record import Record

RECORDS = {
    (info.head, info.arity): info
    for module in (elementary, stepwise, special)
    for info in module.DESCRIPTIONS
}
_KNOWN_OPERATIONS = (sympy.Add, sympy.Mul, sympy.Pow, sympy.Piecewise, sympy.Idx, *BINDERS)
_SIGNS_OF_RELATION = {
    "==": ZERO, "!=": NONZERO, ">": POSITIVE, "<": NEGATIVE, ">=": NONNEGATIVE, "<=": NONPOSITIVE
}  # fmt: skip


def record_of(call: Expr) -> tuple[Record | None, tuple[Expr, ...]]:
    """Return what is known of a call's function, or None, and the call's arguments.

    A `Max` or `Min` of more than two arguments is taken as that of its two halves.
    """
    arguments = call.args
    if isinstance(call, sympy.Max | sympy.Min) and len(arguments) > 2:
        half = len(arguments) // 2
        sides = arguments[:half], arguments[half:]
        arguments = tuple(held(call.func, *side) if len(side) > 1 else side[0] for side in sides)
    return RECORDS.get((type(call), len(arguments))), arguments


def truth(condition: Expr, has_sign: Callable[[Expr, Signs, bool], bool | None]) -> bool | None:
    """Return the truth value of a condition in a `Piecewise`, or None if that is not known.

    `has_sign` says whether an expression has one of some signs. Its last argument is true for an
    inequality, which is defined only between real numbers.
    """
    if condition in (sympy.true, sympy.false):
        return bool(condition)
    if condition.is_Relational and all(isinstance(x, sympy.Expr) for x in condition.args):
        signs = _SIGNS_OF_RELATION[condition.rel_op]
        return has_sign(difference(*condition.args), signs, signs not in (ZERO, NONZERO))
    if not isinstance(condition, sympy.And | sympy.Or | sympy.Not):
        return None
    values = []
    for part in condition.args:
        with suppress(ZeroDivisionError):  # a part that is not needed need not be defined
            values.append(truth(part, has_sign))
    # One true part decides an Or, and one false part decides an And.
    decisive = isinstance(condition, sympy.Or)
    if None in values and decisive not in values:
        return None
    if decisive not in values and len(values) < len(condition.args):
        raise ZeroDivisionError
    if isinstance(condition, sympy.Not):
        return not values[0]
    return decisive if decisive in values else not decisive


def first_opaque(expr: Expr) -> Expr | None:
    """Return the first part of `expr` of which nothing is known, or None if there is none."""
    if expr.is_Atom or isinstance(expr, sympy.CRootOf):
        return None
    if partial := Partial.of(expr):
        return next(filter(None, map(first_opaque, partial.call.args)), None)
    is_known = (
        is_indexed(expr) or isinstance(expr, _KNOWN_OPERATIONS) or record_of(expr)[0] is not None
    )
    if isinstance(expr, sympy.Expr) and not is_known:
        return expr
    arguments = expr.args[1:] if is_indexed(expr) else expr.args
    return next(filter(None, map(first_opaque, arguments)), None)
