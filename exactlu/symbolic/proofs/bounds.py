"""Intervals that contain every value of a real expression, from the intervals of its parts."""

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
from ..enclosures.intervals import (
    REAL_LINE,
    Endpoint,
    Interval,
    ball_of_endpoint,
    closed_interval,
    hull,
    interval_of_ball,
)
from ..enclosures.precision import INITIAL_PRECISION_BITS, working_precision
from .factored_form import factor_if_short

# A function that returns the interval of an expression, or None if it may not be real.
IntervalOfExpression = Callable[[Expr], Interval | None]

_ZERO, _ONE = closed_interval(0, 0), closed_interval(1, 1)
_OPEN_MINUS_ONE_TO_ONE = Interval(Endpoint(Fraction(-1), False), Endpoint(Fraction(1), False))
_POSITIVE = Interval(Endpoint(Fraction(0), False), REAL_LINE.high)
_NONNEGATIVE = abs(REAL_LINE)
_HALF_PI_UPPER_BOUND = Fraction(355, 226)  # A rational number slightly above π/2.
_INTEGER_EXPONENT_LIMIT = (
    2**32
)  # No interval is computed for an integer power from this exponent on.
# The strictly increasing functions, each with an interval that holds its real values.
_INCREASING_FUNCTIONS: dict[type, tuple[Callable[[arb], arb], Interval]] = {
    sympy.exp: (arb.exp, _POSITIVE),
    sympy.log: (arb.log, REAL_LINE),
    sympy.sinh: (arb.sinh, REAL_LINE),
    sympy.asinh: (arb.asinh, REAL_LINE),
    sympy.tanh: (arb.tanh, _OPEN_MINUS_ONE_TO_ONE),
    sympy.erf: (arb.erf, _OPEN_MINUS_ONE_TO_ONE),
    sympy.atan: (arb.atan, closed_interval(-_HALF_PI_UPPER_BOUND, _HALF_PI_UPPER_BOUND)),
    sympy.asin: (arb.asin, closed_interval(-_HALF_PI_UPPER_BOUND, _HALF_PI_UPPER_BOUND)),
}


def interval_from_subexpressions(expr: Expr, interval_of: IntervalOfExpression) -> Interval:
    """Return an interval that holds the values of `expr`, which must be real where it is defined."""
    if isinstance(expr, sympy.Piecewise):
        branches = (interval_of(pair.expr) or REAL_LINE for pair in expr.args)
        return hull(end for branch in branches for end in branch.ends)
    rule = _INTERVAL_RULE_BY_OPERATION.get(type(expr))
    if rule is None:
        return REAL_LINE
    parts = [part for part in map(interval_of, expr.args) if part is not None]
    if len(parts) < len(expr.args):
        return REAL_LINE
    with working_precision(INITIAL_PRECISION_BITS):
        interval = rule(*parts)
    if expr.is_Add and len(interval.signs()) > 1:
        interval &= _interval_by_factoring(expr, interval_of)
    return interval.widened_if_ends_too_long()


def _image_under_increasing(
    function: Callable[[arb], arb], values: Interval, argument: Interval
) -> Interval:
    """Return the image of `argument` under a strictly increasing function with range `values`."""
    low, high = (
        REAL_LINE if end.is_infinite else interval_of_ball(function(ball_of_endpoint(end)))
        for end in argument.ends
    )
    return values & Interval(
        Endpoint(low.low.value, low.low.is_closed and argument.low.is_closed),
        Endpoint(high.high.value, high.high.is_closed and argument.high.is_closed),
    )


def _interval_of_sine_or_cosine(function: Callable[[arb], arb], angle: Interval) -> Interval:
    """Return an interval that contains the sine or the cosine of every number in `angle`."""
    if any(end.is_infinite for end in angle.ends):
        return closed_interval(-1, 1)
    return closed_interval(-1, 1) & interval_of_ball(
        function(ball_of_endpoint(angle.low).union(ball_of_endpoint(angle.high)))
    )


def _interval_of_power(base: Interval, exponent: Interval) -> Interval:
    """Return an interval that contains every real value of base**exponent."""
    if exponent.low == exponent.high:
        k = Fraction(exponent.low.value)
        if k.denominator == 1:
            return base**k.numerator if abs(k) < _INTEGER_EXPONENT_LIMIT else REAL_LINE
    if base == -_ONE:
        return closed_interval(-1, 1)
    if base.low.value < 0:
        return REAL_LINE
    if exponent == closed_interval(Fraction(1, 2), Fraction(1, 2)):
        return _image_under_increasing(arb.sqrt, _NONNEGATIVE, base)
    logarithm = _image_under_increasing(arb.log, REAL_LINE, base)
    powers = _image_under_increasing(arb.exp, _POSITIVE, exponent * logarithm)
    if base.low == _ZERO.low:  # A power of 0 is 0 or 1.
        return hull([*powers.ends, _ZERO.low, _ONE.high])
    return powers


def _interval_of_maximum(*parts: Interval) -> Interval:
    """Return an interval that contains the maximum of one number from each of `parts`."""
    return Interval(reduce(operator.and_, parts).low, max(part.high for part in parts))


# The interval of a real value, from the intervals of real arguments.
_INTERVAL_RULE_BY_OPERATION: dict[type, Callable[..., Interval]] = {
    sympy.Add: lambda *parts: reduce(operator.add, parts),
    sympy.Mul: lambda *parts: reduce(operator.mul, parts),
    sympy.Pow: _interval_of_power,
    sympy.Abs: abs,
    sympy.Max: _interval_of_maximum,
    sympy.Min: lambda *parts: -_interval_of_maximum(*map(operator.neg, parts)),
    sympy.Heaviside: lambda _, middle: hull([*closed_interval(0, 1).ends, *middle.ends]),
    sympy.sin: partial(_interval_of_sine_or_cosine, arb.sin),
    sympy.cos: partial(_interval_of_sine_or_cosine, arb.cos),
    sympy.cosh: lambda part: _image_under_increasing(arb.cosh, _ONE + _NONNEGATIVE, abs(part)),
    sympy.sign: lambda _: closed_interval(-1, 1),
    sympy.sinc: lambda _: closed_interval(Fraction(-1, 4), 1),
    sympy.sech: lambda _: _POSITIVE & closed_interval(0, 1),
    sympy.erfc: lambda _: _ONE + _OPEN_MINUS_ONE_TO_ONE,
    sympy.frac: lambda _: closed_interval(0, 1) & _OPEN_MINUS_ONE_TO_ONE,
    sympy.acos: lambda _: closed_interval(0, 2 * _HALF_PI_UPPER_BOUND),
    **{head: partial(_image_under_increasing, *row) for head, row in _INCREASING_FUNCTIONS.items()},
}


def _interval_by_factoring(expr: Expr, interval_of: IntervalOfExpression) -> Interval:
    """Return an interval for `expr` from its factored form.

    This can be narrower than the sum over its terms, if an indeterminate occurs in several of them.
    """
    if (factorization := factor_if_short(expr)) is None:
        return REAL_LINE
    product, indeterminates = factorization
    intervals = {
        k: interval
        for k, interval in enumerate(map(interval_of, indeterminates))
        if interval is not None
    }
    if len(intervals) < len(indeterminates):
        return REAL_LINE
    with working_precision(INITIAL_PRECISION_BITS):
        powers = [
            _interval_of_polynomial(factor, intervals) ** k
            for factor, k in product.polynomial_powers()
        ]
    return reduce(operator.mul, powers)


def _interval_of_polynomial(polynomial: Polynomial, variables: Mapping[int, Interval]) -> Interval:
    """Return an interval of a polynomial's values, from its terms and by completing a square."""
    interval = _interval_term_by_term(polynomial, variables)
    for k, degree in enumerate(polynomial.degrees()):
        slope = polynomial.derivative(k)
        if degree == 2 and (curvature := slope.derivative(k)).is_constant():
            rest = polynomial - slope * slope / (2 * curvature)  # Variable k has cancelled.
            square = _interval_of_number(curvature.leading_coefficient()) * _NONNEGATIVE
            return interval & (square + _interval_of_polynomial(rest, variables))
    return interval


def _interval_term_by_term(polynomial: Polynomial, variables: Mapping[int, Interval]) -> Interval:
    """Return the sum of the intervals of the terms. Terms in the same single variable go together."""
    interval = _ZERO
    univariate: dict[int, fmpq_poly] = {}
    for exponents, coefficient in polynomial.terms():
        powers = {k: int(exponent) for k, exponent in enumerate(exponents) if exponent}
        if len(powers) == 1:
            ((k, exponent),) = powers.items()
            term = fmpq_poly([coefficient]).left_shift(exponent)
            univariate[k] = univariate.get(k, fmpq_poly()) + term
        else:
            factors = (variables[k] ** exponent for k, exponent in powers.items())
            interval += reduce(operator.mul, factors, _interval_of_number(coefficient))
    return sum((_interval_of_univariate(f, variables[k]) for k, f in univariate.items()), interval)


def _interval_of_univariate(f: fmpq_poly, argument: Interval) -> Interval:
    """Return an interval of the values of a nonconstant f, from the ends and its critical points."""
    extremes = []
    for end in argument.ends:
        if end.is_infinite:
            leading = _interval_of_number(f.leading_coefficient()).low
            extremes.append(leading.times(Endpoint(end.value ** f.degree(), False)))
        else:
            value = _interval_of_number(f(fmpq(*end.value.as_integer_ratio()))).low.value
            extremes.append(Endpoint(value, end.is_closed))
    for factor, _ in f.derivative().factor()[1]:
        if factor.degree() == 1:
            root = -factor[0] / factor[1]
            critical = [(_interval_of_number(root), _interval_of_number(f(root)))]
        else:
            balls = cast("list[tuple[acb, int]]", factor.complex_roots())
            roots = [ball.real for ball, _ in balls if ball.imag.contains(0)]
            critical = [
                (interval_of_ball(x), interval_of_ball(arb_poly(f.coeffs())(x))) for x in roots
            ]
        for location, values in critical:
            if (
                location.high.value > argument.low.value
                and location.low.value < argument.high.value
            ):
                extremes += values.ends
    return hull(extremes)


def _interval_of_number(number: fmpq) -> Interval:
    """Return the interval that contains only `number`."""
    value = Fraction(int(number.p), int(number.q))
    return closed_interval(value, value)
