"""An interval that holds every value of a real expression, from the intervals of its parts."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import cast

import sympy
from flint import acb, arb, arb_poly, fmpq, fmpq_poly
from sympy import Expr

from ..algebra.polynomials import Polynomial
from ..enclosures.intervals import REAL_LINE, End, Interval, closed, hull, of_ball, to_ball
from ..enclosures.precision import FIRST_PRECISION, working_precision
from .piece_factors import factored

IntervalOf = Callable[[Expr], Interval | None]  # None for what may not be real

_ZERO, _ONE = closed(0, 0), closed(1, 1)
_WITHIN_ONE = Interval(End(Fraction(-1), False), End(Fraction(1), False))
_POSITIVE = Interval(End(Fraction(0), False), REAL_LINE.high)
_NONNEGATIVE = abs(REAL_LINE)
_ABOVE_HALF_PI = Fraction(355, 226)
# The strictly increasing functions, each with an interval that holds its real values.
_INCREASING: dict[type, tuple[Callable[[arb], arb], Interval]] = {
    sympy.exp: (arb.exp, _POSITIVE),
    sympy.log: (arb.log, REAL_LINE),
    sympy.sinh: (arb.sinh, REAL_LINE),
    sympy.asinh: (arb.asinh, REAL_LINE),
    sympy.tanh: (arb.tanh, _WITHIN_ONE),
    sympy.erf: (arb.erf, _WITHIN_ONE),
    sympy.atan: (arb.atan, closed(-_ABOVE_HALF_PI, _ABOVE_HALF_PI)),
    sympy.asin: (arb.asin, closed(-_ABOVE_HALF_PI, _ABOVE_HALF_PI)),
}


def interval_by_parts(expr: Expr, interval_of: IntervalOf) -> Interval:
    """Return an interval that holds the values of `expr`, which must be real where it is defined."""
    if isinstance(expr, sympy.Piecewise):
        branches = (interval_of(pair.expr) or REAL_LINE for pair in expr.args)
        return hull(end for branch in branches for end in branch.ends)
    rule = _RULES.get(type(expr))
    if rule is None:
        return REAL_LINE
    parts = [part for part in map(interval_of, expr.args) if part is not None]
    if len(parts) < len(expr.args):
        return REAL_LINE
    with working_precision(FIRST_PRECISION):
        interval = rule(*parts)
    if expr.is_Add and len(interval.signs()) > 1:
        interval &= _of_factors(expr, interval_of)
    return interval.with_short_ends()


def _increasing(function: Callable[[arb], arb], values: Interval, argument: Interval) -> Interval:
    """Return the image of an interval under a strictly increasing function with these values."""
    low, high = (
        REAL_LINE if end.is_infinite else of_ball(function(to_ball(end))) for end in argument.ends
    )
    return values & Interval(
        End(low.low.value, low.low.is_closed and argument.low.is_closed),
        End(high.high.value, high.high.is_closed and argument.high.is_closed),
    )


def _wave(function: Callable[[arb], arb], angle: Interval) -> Interval:
    if any(end.is_infinite for end in angle.ends):
        return closed(-1, 1)
    return closed(-1, 1) & of_ball(function(to_ball(angle.low).union(to_ball(angle.high))))


def _power(base: Interval, exponent: Interval) -> Interval:
    """Return an interval that holds those powers that are real."""
    if exponent.low == exponent.high and (fixed := Fraction(exponent.low.value)).denominator == 1:
        return base**fixed.numerator if abs(fixed) < 2**32 else REAL_LINE
    if base == -_ONE:
        return closed(-1, 1)
    if base.low.value < 0:
        return REAL_LINE
    if exponent == closed(Fraction(1, 2), Fraction(1, 2)):
        return _increasing(arb.sqrt, _NONNEGATIVE, base)
    logarithm = _increasing(arb.log, REAL_LINE, base)
    powers = _increasing(arb.exp, _POSITIVE, exponent * logarithm)
    if base.low == _ZERO.low:  # a power of 0 is 0 or 1
        return hull([*powers.ends, _ZERO.low, _ONE.high])
    return powers


def _maximum(*parts: Interval) -> Interval:
    return Interval(reduce(operator.and_, parts).low, max(part.high for part in parts))


# The interval of a real value, from the intervals of real arguments.
_RULES: dict[type, Callable[..., Interval]] = {
    sympy.Add: lambda *parts: reduce(operator.add, parts),
    sympy.Mul: lambda *parts: reduce(operator.mul, parts),
    sympy.Pow: _power,
    sympy.Abs: abs,
    sympy.Max: _maximum,
    sympy.Min: lambda *parts: -_maximum(*map(operator.neg, parts)),
    sympy.Heaviside: lambda _, middle: hull([*closed(0, 1).ends, *middle.ends]),
    sympy.sin: partial(_wave, arb.sin),
    sympy.cos: partial(_wave, arb.cos),
    sympy.cosh: lambda part: _increasing(arb.cosh, _ONE + _NONNEGATIVE, abs(part)),
    sympy.sign: lambda _: closed(-1, 1),
    sympy.sinc: lambda _: closed(Fraction(-1, 4), 1),
    sympy.sech: lambda _: _POSITIVE & closed(0, 1),
    sympy.erfc: lambda _: _ONE + _WITHIN_ONE,
    sympy.frac: lambda _: closed(0, 1) & _WITHIN_ONE,
    sympy.acos: lambda _: closed(0, 2 * _ABOVE_HALF_PI),
    **{head: partial(_increasing, *row) for head, row in _INCREASING.items()},
}


def _of_factors(expr: Expr, interval_of: IntervalOf) -> Interval:
    """Return an interval from the factors of `expr`, where a piece may occur in several terms."""
    if (factorization := factored(expr)) is None:
        return REAL_LINE
    value, pieces = factorization
    intervals = {k: x for k, x in enumerate(map(interval_of, pieces)) if x is not None}
    if len(intervals) < len(pieces):
        return REAL_LINE
    with working_precision(FIRST_PRECISION):
        powers = [_of_polynomial(factor, intervals) ** k for factor, k in value.parts()]
    return reduce(operator.mul, powers)


def _of_polynomial(polynomial: Polynomial, variables: Mapping[int, Interval]) -> Interval:
    """Return an interval of its values, from its terms and from completing a square."""
    interval = _of_terms(polynomial, variables)
    for k, degree in enumerate(polynomial.degrees()):
        slope = polynomial.derivative(k)
        if degree == 2 and (curvature := slope.derivative(k)).is_constant():
            rest = polynomial - slope * slope / (2 * curvature)  # it is free of this variable
            square = _of_number(curvature.leading_coefficient()) * _NONNEGATIVE
            return interval & (square + _of_polynomial(rest, variables))
    return interval


def _of_terms(polynomial: Polynomial, variables: Mapping[int, Interval]) -> Interval:
    """Return the sum of the intervals of its terms. Those in one variable are taken together."""
    interval, univariate = _ZERO, dict[int, fmpq_poly]()
    for exponents, coefficient in polynomial.terms():
        powers = {k: int(exponent) for k, exponent in enumerate(exponents) if exponent}
        if len(powers) == 1:
            ((k, exponent),) = powers.items()
            term = fmpq_poly([coefficient]).left_shift(exponent)
            univariate[k] = univariate.get(k, fmpq_poly()) + term
        else:
            factors = (variables[k] ** exponent for k, exponent in powers.items())
            interval += reduce(operator.mul, factors, _of_number(coefficient))
    return sum((_of_univariate(f, variables[k]) for k, f in univariate.items()), interval)


def _of_univariate(f: fmpq_poly, argument: Interval) -> Interval:
    """Return an interval of the values of a nonconstant f, from the ends and its critical points."""
    extremes = []
    for end in argument.ends:
        if end.is_infinite:
            leading = _of_number(f.leading_coefficient()).low
            extremes.append(leading.times(End(end.value ** f.degree(), False)))
        else:
            value = _of_number(f(fmpq(*end.value.as_integer_ratio()))).low.value
            extremes.append(End(value, end.is_closed))
    for factor, _ in f.derivative().factor()[1]:
        if factor.degree() == 1:
            root = -factor[0] / factor[1]
            critical = [(_of_number(root), _of_number(f(root)))]
        else:
            balls = cast("list[tuple[acb, int]]", factor.complex_roots())
            roots = [ball.real for ball, _ in balls if ball.imag.contains(0)]
            critical = [(of_ball(x), of_ball(arb_poly(f.coeffs())(x))) for x in roots]
        for place, values in critical:
            if place.high.value > argument.low.value and place.low.value < argument.high.value:
                extremes += values.ends
    return hull(extremes)


def _of_number(number: fmpq) -> Interval:
    value = Fraction(int(number.p), int(number.q))
    return closed(value, value)
