"""The record of a call."""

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
    (record.head, record.arity): record
    for module in (elementary, stepwise, special)
    for record in module.RECORDS
}
_STRUCTURES = (sympy.Add, sympy.Mul, sympy.Pow, sympy.Piecewise, sympy.Idx, *BINDERS)
_RELATIONS = {
    "==": ZERO, "!=": NONZERO, ">": POSITIVE, "<": NEGATIVE, ">=": NONNEGATIVE, "<=": NONPOSITIVE
}  # fmt: skip


def record_of(call: Expr) -> tuple[Record | None, tuple[Expr, ...]]:
    """With its arguments. The largest of several is that of the first and the rest."""
    arguments = call.args
    if isinstance(call, sympy.Max | sympy.Min) and len(arguments) > 2:
        half = len(arguments) // 2
        sides = arguments[:half], arguments[half:]
        arguments = tuple(held(call.func, *x) if len(x) > 1 else x[0] for x in sides)
    return RECORDS.get((type(call), len(arguments))), arguments


def truth(condition: Expr, has: Callable[[Expr, Signs, bool], bool | None]) -> bool | None:
    """Of a condition in a `Piecewise`, or None if that is not known.

    `has` says whether an expression has one of some signs. Its last argument is true for an
    inequality, which is defined only between real numbers.
    """
    if condition in (sympy.true, sympy.false):
        return bool(condition)
    if condition.is_Relational and all(isinstance(x, sympy.Expr) for x in condition.args):
        signs = _RELATIONS[condition.rel_op]
        return has(difference(*condition.args), signs, signs not in (ZERO, NONZERO))
    if not isinstance(condition, sympy.And | sympy.Or | sympy.Not):
        return None
    found = []
    for part in condition.args:
        with suppress(ZeroDivisionError):  # a part that is not needed need not be defined
            found.append(truth(part, has))
    decisive = isinstance(condition, sympy.Or)
    if None in found and decisive not in found:
        return None
    if decisive not in found and len(found) < len(condition.args):
        raise ZeroDivisionError
    if isinstance(condition, sympy.Not):
        return not found[0]
    return decisive if decisive in found else not decisive


def first_opaque(expr: Expr) -> Expr | None:
    """A part of which nothing is known."""
    if expr.is_Atom or isinstance(expr, sympy.CRootOf):
        return None
    if partial := Partial.of(expr):
        return next(filter(None, map(first_opaque, partial.call.args)), None)
    is_known = is_indexed(expr) or isinstance(expr, _STRUCTURES) or record_of(expr)[0] is not None
    if isinstance(expr, sympy.Expr) and not is_known:
        return expr
    return next(filter(None, map(first_opaque, expr.args[is_indexed(expr) :])), None)
