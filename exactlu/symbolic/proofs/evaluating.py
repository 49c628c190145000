"""Nodes built by SymPy's evaluation, which is taken only as far as it is confirmed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy
from sympy import Expr
from sympy.functions.special.polynomials import OrthogonalPolynomial

from ..enclosures.balls import enclose
from ..enclosures.points import Point
from ..enclosures.precision import FIRST_PRECISION, working_precision
from ..expressions.binding import Binder, replaced
from ..expressions.holding import (
    BINDERS,
    arithmetic,
    difference,
    has_irrational,
    held,
    invites_guess,
    is_irrational,
    power,
    product,
)
from ..expressions.signs import ANY, REAL, Signs
from ..expressions.unknowns import is_constant
from ..functions.catalog import record_of, truth
from ..functions.record import integer
from .facts import evident_signs
from .proving import proved_signs, proves_zero
from .sums import WRITTEN_OUT

NOT_FINITE = (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo, sympy.AccumBounds)
_CHECKS = [Point(0), Point(1), Point(5), Point(7), Point(scale=sympy.S.Zero)]


def evaluated(head: Any, *parts: Expr) -> Expr:
    """The node in SymPy's form if that is its value, and otherwise as it is given.

    What SymPy rewrites must agree with the node's enclosures. Where it may have guessed, it must
    be proved equal too. Raises `TypeError` or `ValueError` for parts that do not fit.
    """
    if head in (sympy.Add, sympy.Mul) or (head is sympy.Pow and parts[1].is_Integer):
        return arithmetic(head, *parts)
    if head is sympy.log and len(parts) == 2 and not all(x.is_Rational for x in parts):
        return product(evaluated(head, parts[0]), power(evaluated(head, parts[1]), -1))
    if head in BINDERS:
        return _written_out(held(head, *parts))
    if head is sympy.Derivative:
        return _differentiated(*parts)
    if issubclass(head, sympy.logic.boolalg.Boolean):
        return _condition(head, parts)
    if not issubclass(head, sympy.Expr) or head is sympy.Indexed:
        return head(*parts)
    if head is sympy.Pow and all(x.is_Rational for x in parts):
        return head(*parts)
    return _confirmed(held(head, *parts), parts)


def _confirmed(given: Expr, parts: tuple[Expr, ...]) -> Expr:
    record, arguments = record_of(given)
    if record and record.ordered and any(not evident_signs(x) & REAL for x in arguments):
        raise TypeError("only real numbers are in order")
    compares = not given.is_Pow and (len(parts) > 1 or record is None or record.jumps)
    is_unsafe = any(map(has_irrational if compares else invites_guess, parts))
    try:
        found = given.func(*parts)
    except (TypeError, ValueError, ArithmeticError):
        if not is_unsafe:
            raise
        found = sympy.nan
    if found == given or any(x.has(*NOT_FINITE) for x in parts if not x.is_Boolean):
        return found
    if record and record.cost > 1 and not (found.has(*NOT_FINITE) or _is_checkable(given, found)):
        return given
    if found.has(*NOT_FINITE):
        if not is_unsafe:
            return found
    elif not _are_apart(given, found) and (not is_unsafe or proves_zero(difference(given, found))):
        return found
    for plain in _plainer(given) if record and record.jumps else ():
        if not _are_apart(given, plain) and proves_zero(difference(given, plain)):
            return plain
    return given


def _is_checkable(call: Expr, found: Expr) -> bool:
    """SymPy rewrites a polynomial as if its degree were whole, and some functions at their poles."""
    if isinstance(call, OrthogonalPolynomial) and call.args[0].is_Integer:
        return True
    roots = {x for x in found.atoms(sympy.Pow) if not (is_constant(x) or x.exp.is_Integer)}
    has_order = isinstance(call, OrthogonalPolynomial) and not is_constant(call.args[0])
    if roots - call.atoms(sympy.Pow) or (has_order and not found.is_Rational):
        return False  # it may have gained a pole, or lost one
    return any(enclose(call, FIRST_PRECISION, point).is_finite() for point in _CHECKS)


def _plainer(call: Expr) -> Iterator[Expr]:
    """What a step or a choice may well be."""
    if is_constant(call) and (whole := integer(enclose(call, 4 * FIRST_PRECISION))) is not None:
        yield sympy.Integer(whole)
    yield from (x for u in call.args for x in (u, product(sympy.S.NegativeOne, u)))


def _are_apart(given: Expr, found: Expr) -> bool:
    """Also where `found` has a pole that `given` has not."""
    can_be_enclosed = False
    for point in _CHECKS[: 1 if is_constant(given) else None]:
        a, b = (enclose(x, FIRST_PRECISION, point) for x in (given, found))
        can_be_enclosed |= b.is_finite()
        with working_precision(FIRST_PRECISION):
            if a.is_finite() and (not a.overlaps(b) if b.is_finite() else can_be_enclosed):
                return True
    return False


def _condition(head: Any, parts: tuple[Expr, ...]) -> Expr:
    if not any(map(has_irrational, parts)):
        return head(*parts)

    def has(expr: Expr, wanted: Signs, ordered: bool) -> bool | None:
        possible = proved_signs(expr) & (REAL if ordered else ANY)
        if not possible:
            raise TypeError("only real numbers are in order")
        return True if possible <= wanted else None if possible & wanted else False

    given = held(head, *parts)
    holds = truth(given, has)
    return given if holds is None else sympy.true if holds else sympy.false


def _written_out(node: Expr) -> Expr:
    """A sum or a product of a few terms."""
    head, body, variable, bounds = Binder.of(node)
    if head is sympy.Integral or not all(x.is_Integer for x in bounds):
        return node
    if not -1 <= bounds[1] - bounds[0] < WRITTEN_OUT:
        return node
    values = map(sympy.Integer, range(int(bounds[0]), int(bounds[1]) + 1))
    terms = (replaced(body, {variable: k}, evaluated) for k in values)
    terms = (_written_out(x) if isinstance(x, BINDERS) else x for x in terms)
    return arithmetic(sympy.Add if head is sympy.Sum else sympy.Mul, *terms)


def _differentiated(expr: Expr, *counts: Expr) -> Expr:
    """SymPy differentiates with a symbol in the place of each irrational number."""
    if not all(k.is_Integer for _, k in (x.args for x in counts)):
        return held(sympy.Derivative, expr, *counts)
    stand_ins: dict[Expr, Expr] = {}
    stack = [expr] if invites_guess(expr) else []
    while stack:
        if is_irrational(node := stack.pop()) and not node.is_infinite:
            stand_ins[node] = sympy.Dummy(real=evident_signs(node) <= REAL or None)
        else:
            stack += node.args
    found = sympy.diff(replaced(expr, stand_ins), *counts)

    def make(head: Any, *parts: Expr) -> Expr:
        return (held if head is sympy.Derivative else evaluated)(head, *parts)

    return replaced(found, {dummy: x for x, dummy in stand_ins.items()}, make)
