"""What can be seen of the signs of an expression from its parts."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import sympy
from sympy import Expr

from ..enclosures.balls import enclose
from ..enclosures.intervals import Interval, closed, of_ball, of_signs
from ..enclosures.precision import FIRST_PRECISION, precisions, signs_in
from ..expressions import signs
from ..expressions.binding import Binder, Partial, replaced
from ..expressions.caching import cached_per_limits
from ..expressions.holding import BINDERS, Kept
from ..expressions.signs import ANY, NONNEGATIVE, POSITIVE, REAL, ZERO, Signs
from ..expressions.unknowns import Name, has_units, is_constant, is_indexed, is_unit, name_of
from ..functions.catalog import record_of
from ..functions.record import Where, applied
from .bounds import interval_by_parts

SIGN_PRECISION = 2048


class Given(NamedTuple):
    """Unknowns that count as real, and expressions that count as positive.

    With `roots`, so does each long formula that stands under a square root.
    """

    real: frozenset[Name] = frozenset()
    positive: frozenset[Expr] = frozenset()
    roots: bool = False

    def __reduce__(self) -> tuple[object, ...]:
        return _given, (self.real, list(map(Kept, self.positive)), self.roots)


def _given(real: frozenset[Name], positive: list[Expr], roots: bool) -> Given:
    return Given(real, frozenset(positive), roots)


NOTHING = Given()


def evident_signs(expr: Expr, given: Given = NOTHING) -> Signs:
    """Return the signs that `expr` can have where it is defined."""
    possible = _signs_by_rules(expr, given)
    if len(possible) > 1 and expr.args and (interval := _interval(expr, given)):
        return possible & interval.signs()
    return possible


@cached_per_limits(2**14, "precision", "terms")
def _interval(expr: Expr, given: Given) -> Interval | None:
    """Return an interval that holds the values of `expr`, or None if they may not be real."""
    if expr.is_Rational:
        return closed(value := Fraction(expr.p, expr.q), value)
    if not (possible := _signs_by_rules(expr, given)) <= REAL:
        return None
    if is_constant(expr) and not has_units(expr):
        return of_signs(possible) & of_ball(enclose(expr, FIRST_PRECISION).real)
    return of_signs(possible) & interval_by_parts(expr, lambda part: _interval(part, given))


@cached_per_limits(2**14, "precision", "terms")
def _signs_by_rules(expr: Expr, given: Given) -> Signs:
    """Return the signs that follow from those of its parts, or from its enclosure."""
    if expr.is_Rational:
        return signs.of_number(expr)
    if expr in given.positive or is_unit(expr):
        return POSITIVE
    found = _by_parts(expr, given)
    if is_constant(expr) and not has_units(expr):
        for bits in precisions(SIGN_PRECISION):
            if len(found) > 1 and (ball := enclose(expr, bits)).is_finite():
                found &= signs_in(ball)
    return found


def _by_parts(expr: Expr, given: Given) -> Signs:
    def of(part: Expr) -> Signs:
        return evident_signs(part, given)

    def are_real(parts: tuple[Expr, ...]) -> bool:
        return all(of(x) <= REAL for x in parts)

    if expr.is_Add or expr.is_Mul:
        return reduce(signs.of_sum if expr.is_Add else signs.of_product, map(of, expr.args))
    if expr.is_Pow and expr.exp.is_Integer:
        return signs.of_power(of(expr.base), int(expr.exp))
    if expr.is_Pow or isinstance(expr, sympy.exp):
        base = of(expr.base)
        may_vanish = base & ZERO
        if base <= NONNEGATIVE and are_real((expr.exp,)):
            return POSITIVE | may_vanish
        is_real = base <= REAL and is_whole(expr.exp)
        return (REAL if is_real else ANY) - ZERO | may_vanish
    if isinstance(expr, sympy.Idx):
        return REAL
    if isinstance(expr, sympy.Symbol) or is_indexed(expr):
        return signs.assumed(expr) & (REAL if name_of(expr) in given.real else ANY)
    if partial := Partial.of(expr):
        call = partial.call
        is_real = call.is_extended_real or name_of(call) in given.real
        found = REAL if is_real and are_real(call.args) else ANY
        return found & signs.assumed(call) if expr is call else found
    if isinstance(expr, sympy.Piecewise):
        return frozenset().union(*(of(pair.expr) for pair in expr.args))
    if isinstance(expr, BINDERS):
        binder = Binder.of(expr)
        inside = Given(given.real | {variable := binder.ranging()})
        body, bounds = replaced(binder.body, {binder.variable: variable}), binder.bounds
        finite = tuple(x for x in bounds if x not in (sympy.oo, -sympy.oo))
        is_real = len(bounds) == 2 and are_real(finite) and evident_signs(body, inside) <= REAL
        return REAL if is_real else ANY
    record, arguments = record_of(expr)
    if record is None:
        return ANY
    is_real = (record.mirrored and are_real(arguments)) or (
        record.real_where is not None
        and all(is_evident(where, arguments, given) for where in record.real_where)
    )
    return record.signs & (REAL if is_real else ANY)


def is_whole(expr: Expr) -> bool:
    """Whether it is evidently an integer."""
    if expr.is_Add or expr.is_Mul:
        return all(map(is_whole, expr.args))
    if expr.is_Pow:
        return bool(expr.exp.is_Integer and expr.exp >= 0 and is_whole(expr.base))
    if isinstance(expr, sympy.floor | sympy.ceiling):
        return evident_signs(expr.args[0]) <= REAL
    is_unknown = expr.is_Atom or is_indexed(expr) or isinstance(expr, sympy.Idx) or Partial.of(expr)
    return bool(is_unknown and expr.is_integer)


def is_evident(where: Where, arguments: tuple[Expr, ...], given: Given = NOTHING) -> bool:
    value = applied(where.value, arguments)
    return evident_signs(value, given) <= where.signs and (not where.whole or is_whole(value))
