"""Rounding of a constant by any monotone rule, with enclosures that narrow until it is certain."""

from __future__ import annotations

from collections.abc import Callable

import sympy
from flint import acb, arb
from gmpy2 import mpq
from sympy import Expr

from ...domains.ring import T
from ...errors import UndecidableError, quoted
from ..enclosures.balls import enclose
from ..enclosures.precision import nearest_short_fraction, rising_precisions, working_precision
from ..expressions.printer import expression_text
from ..expressions.unevaluated import unevaluated, unevaluated_difference
from .conjugates import conjugate
from .zero_test import proves_zero

_MAX_BINARY_EXPONENT_TO_ROUND = 2**22  # A number above 2 to this power is not rounded.


def rounded_real_and_imaginary(value: Expr, rule: Callable[[mpq], T]) -> list[tuple[T, mpq | None]]:
    """Return the real and the imaginary part of a constant, each rounded by the monotone `rule`.

    Each is a pair: the rounded value, and the exact part if it was found to be rational, else None.
    """
    half = sympy.Rational(1, 2)
    conjugated = conjugate(value)
    real = unevaluated(sympy.Mul, half, unevaluated(sympy.Add, value, conjugated))
    imag = unevaluated(sympy.Mul, -half * sympy.I, unevaluated_difference(value, conjugated))
    return [
        _rounded_component(value, component, part, rule)
        for component, part in (("real", real), ("imag", imag))
    ]


def _rounded_component(
    value: Expr, component: str, part: Expr, rule: Callable[[mpq], T]
) -> tuple[T, mpq | None]:
    """Round the real or the imaginary part of the constant `value` by the function `rule`.

    `component` is "real" or "imag", and `part` is that part. Return the rounded value, and the
    exact part if it was found to be rational, else None.
    """
    for bits in rising_precisions():
        with working_precision(bits):
            ball = getattr(enclose(value, bits), component)
            if not ball.is_finite() or abs(ball).upper() > arb(2) ** _MAX_BINARY_EXPONENT_TO_ROUND:
                continue
            low, high = _to_rational(ball.lower()), _to_rational(ball.upper())
            fraction = nearest_short_fraction(acb(ball))
        if low == high:
            return rule(low), low
        rounded = rule(low)
        if rounded == rule(high) and not low <= 0 <= high:
            return rounded, None
        # Only a rational number can lie on the border between two results.
        guess = mpq(0) if low <= 0 <= high or fraction is None else mpq(*fraction)
        if low <= guess <= high and proves_zero(
            unevaluated_difference(
                part, sympy.Rational(int(guess.numerator), int(guess.denominator))
            )
        ):
            return rule(guess), guess
    raise UndecidableError(
        f"{quoted(expression_text(value))} could not be evaluated closely enough to be rounded. "
        "Raise the limit 'precision', or use to_sympy()."
    )


def _to_rational(end: arb) -> mpq:
    """Return the rational number that an exact ball is."""
    mantissa, exponent = map(int, end.man_exp())
    return mpq(mantissa) * mpq(2) ** exponent
