"""Assumptions, and the signs of an expression that follow from its parts without a proof."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import sympy
from sympy import Expr

from ..enclosures.balls import enclose
from ..enclosures.intervals import Interval, closed_interval, interval_of_ball, interval_of_signs
from ..enclosures.precision import INITIAL_PRECISION_BITS, rising_precisions, signs_in_ball
from ..expressions import signs
from ..expressions.bound_variables import Binder, PartialDerivative, replace_nodes
from ..expressions.caches import lru_cache_keyed_by_limits
from ..expressions.signs import ANY_SIGN, NONNEGATIVE, POSITIVE, REAL, ZERO, Signs
from ..expressions.unevaluated import VARIABLE_BINDING_CLASSES, UnevaluatedPickle
from ..expressions.unknowns import (
    UnknownSymbolOrFunction,
    has_units,
    is_constant,
    is_indexed,
    is_physical_unit,
    name_of_unknown,
)
from ..functions.catalog import function_info_of
from ..functions.function_info import ArgumentCondition, apply_formula
from .bounds import interval_from_subexpressions

MAX_PRECISION_BITS_FOR_SIGN = (
    2048  # The most bits that are spent on finding the sign of a constant.
)


class Assumptions(NamedTuple):
    """The names of the unknowns assumed `real`, and the expressions assumed `positive`.

    If `positive_radicands` is true, each long formula under a square root is assumed positive too.
    """

    real: frozenset[UnknownSymbolOrFunction] = frozenset()
    positive: frozenset[Expr] = frozenset()
    positive_radicands: bool = False

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle_assumptions, (
            self.real,
            list(map(UnevaluatedPickle, self.positive)),
            self.positive_radicands,
        )


def _unpickle_assumptions(
    real: frozenset[UnknownSymbolOrFunction], positive: list[Expr], positive_radicands: bool
) -> Assumptions:
    return Assumptions(real, frozenset(positive), positive_radicands)


NO_ASSUMPTIONS = Assumptions()


def evident_signs(expr: Expr, assumptions: Assumptions = NO_ASSUMPTIONS) -> Signs:
    """Return the signs that `expr` can have where it is defined, by quick rules and no proof."""
    possible = _signs_from_parts_and_enclosure(expr, assumptions)
    if len(possible) > 1 and expr.args and (interval := _evident_interval(expr, assumptions)):
        return possible & interval.signs()
    return possible


@lru_cache_keyed_by_limits(2**14, "precision", "terms")
def _evident_interval(expr: Expr, assumptions: Assumptions) -> Interval | None:
    """Return an interval that holds the values of `expr`, or None if they may not be real."""
    if expr.is_Rational:
        value = Fraction(expr.p, expr.q)
        return closed_interval(value, value)
    possible = _signs_from_parts_and_enclosure(expr, assumptions)
    if not possible <= REAL:
        return None
    if is_constant(expr) and not has_units(expr):
        return interval_of_signs(possible) & interval_of_ball(
            enclose(expr, INITIAL_PRECISION_BITS).real
        )
    return interval_of_signs(possible) & interval_from_subexpressions(
        expr, lambda part: _evident_interval(part, assumptions)
    )


@lru_cache_keyed_by_limits(2**14, "precision", "terms")
def _signs_from_parts_and_enclosure(expr: Expr, assumptions: Assumptions) -> Signs:
    """Return the signs of `expr` that follow from those of its parts, or from its enclosure."""
    if expr.is_Rational:
        return signs.number_signs(expr)
    if expr in assumptions.positive or is_physical_unit(expr):
        return POSITIVE
    possible = _signs_from_parts(expr, assumptions)
    if is_constant(expr) and not has_units(expr):
        for bits in rising_precisions(MAX_PRECISION_BITS_FOR_SIGN):
            if len(possible) > 1 and (ball := enclose(expr, bits)).is_finite():
                possible &= signs_in_ball(ball)
    return possible


def _signs_from_parts(expr: Expr, assumptions: Assumptions) -> Signs:
    """Return the signs that `expr` can have, given its operation and the signs of its parts."""

    def signs_of(part: Expr) -> Signs:
        return evident_signs(part, assumptions)

    def are_real(parts: tuple[Expr, ...]) -> bool:
        return all(signs_of(part) <= REAL for part in parts)

    if expr.is_Add or expr.is_Mul:
        return reduce(
            signs.sum_signs if expr.is_Add else signs.product_signs, map(signs_of, expr.args)
        )
    if expr.is_Pow and expr.exp.is_Integer:
        return signs.power_signs(signs_of(expr.base), int(expr.exp))
    if expr.is_Pow or isinstance(expr, sympy.exp):
        base_signs = signs_of(expr.base)
        may_vanish = base_signs & ZERO
        if base_signs <= NONNEGATIVE and are_real((expr.exp,)):
            return POSITIVE | may_vanish
        is_real = base_signs <= REAL and is_evidently_integer(expr.exp)
        return (REAL if is_real else ANY_SIGN) - ZERO | may_vanish
    if isinstance(expr, sympy.Idx):
        return REAL
    if isinstance(expr, sympy.Symbol) or is_indexed(expr):
        return signs.signs_from_assumptions(expr) & (
            REAL if name_of_unknown(expr) in assumptions.real else ANY_SIGN
        )
    if partial := PartialDerivative.of(expr):
        call = partial.call
        is_real = call.is_extended_real or name_of_unknown(call) in assumptions.real
        possible = REAL if is_real and are_real(call.args) else ANY_SIGN
        return possible & signs.signs_from_assumptions(call) if expr is call else possible
    if isinstance(expr, sympy.Piecewise):
        return frozenset().union(*(signs_of(pair.expr) for pair in expr.args))
    if isinstance(expr, VARIABLE_BINDING_CLASSES):
        return REAL if _is_real_sum_product_or_integral(Binder.of(expr), assumptions) else ANY_SIGN
    record, arguments = function_info_of(expr)
    if record is None:
        return ANY_SIGN
    is_real = (record.commutes_with_conjugation and are_real(arguments)) or (
        record.real_where is not None
        and all(
            evidently_meets_condition(condition, arguments, assumptions)
            for condition in record.real_where
        )
    )
    return record.signs & (REAL if is_real else ANY_SIGN)


def _is_real_sum_product_or_integral(binder: Binder, assumptions: Assumptions) -> bool:
    """True if a sum, product or integral is evidently real.

    It must have two real or infinite bounds, and a real body.
    """
    variable = binder.dummy_with_range_assumptions()
    body = replace_nodes(binder.body, {binder.variable: variable})
    finite_bounds = [bound for bound in binder.bounds if bound not in (sympy.oo, -sympy.oo)]
    return (
        len(binder.bounds) == 2
        and all(evident_signs(bound, assumptions) <= REAL for bound in finite_bounds)
        and evident_signs(body, Assumptions(assumptions.real | {variable})) <= REAL
    )


def is_evidently_integer(expr: Expr) -> bool:
    """True if the form of `expr` shows that it is an integer. False means unknown."""
    if expr.is_Add or expr.is_Mul:
        return all(map(is_evidently_integer, expr.args))
    if expr.is_Pow:
        return bool(expr.exp.is_Integer and expr.exp >= 0 and is_evidently_integer(expr.base))
    if isinstance(expr, sympy.floor | sympy.ceiling):
        return evident_signs(expr.args[0]) <= REAL
    is_unknown = (
        expr.is_Atom
        or is_indexed(expr)
        or isinstance(expr, sympy.Idx)
        or PartialDerivative.of(expr)
    )
    return bool(is_unknown and expr.is_integer)


def evidently_meets_condition(
    condition: ArgumentCondition,
    arguments: tuple[Expr, ...],
    assumptions: Assumptions = NO_ASSUMPTIONS,
) -> bool:
    """True if a function's arguments evidently meet `condition`. False means unknown."""
    value = apply_formula(condition.value, arguments)
    return evident_signs(value, assumptions) <= condition.signs and (
        not condition.is_integer or is_evidently_integer(value)
    )
