"""A constant rounded by any monotone rule, with enclosures that narrow until the result is sure."""

from __future__ import annotations

from collections.abc import Callable

import sympy
from flint import acb, arb
from gmpy2 import mpq
from sympy import Expr

from ...domains.ring import T
from ...errors import UndecidableError, quoted
from ..enclosures.balls import enclose
from ..enclosures.precision import nearby_fraction, precisions, working_precision
from ..expressions.holding import difference, held
from ..expressions.printing import expression_text
from .conjugates import conjugate
from .proving import proves_zero


def rounded_parts(value: Expr, rule: Callable[[mpq], T]) -> list[tuple[T, mpq | None]]:
    """For the real and the imaginary part: the rule's result, and the part if it is rational."""
    half, mirrored = sympy.Rational(1, 2), conjugate(value)
    real = held(sympy.Mul, half, held(sympy.Add, value, mirrored))
    imag = held(sympy.Mul, -half * sympy.I, difference(value, mirrored))
    return [_rounded(value, side, part, rule) for side, part in (("real", real), ("imag", imag))]


def _rounded(value: Expr, side: str, part: Expr, rule: Callable[[mpq], T]) -> tuple[T, mpq | None]:
    for bits in precisions():
        with working_precision(bits):
            ball = getattr(enclose(value, bits), side)
            if not ball.is_finite() or abs(ball).upper() > arb(2) ** 2**22:
                continue
            low, high = _exact(ball.lower()), _exact(ball.upper())
            near = nearby_fraction(acb(ball))
        if low == high:
            return rule(low), low
        if (found := rule(low)) == rule(high) and not low <= 0 <= high:
            return found, None
        # Only a rational number can lie on the border between two results.
        guess = mpq(0) if low <= 0 <= high or near is None else mpq(*near)
        if low <= guess <= high and proves_zero(
            difference(part, sympy.Rational(int(guess.numerator), int(guess.denominator)))
        ):
            return rule(guess), guess
    raise UndecidableError(
        f"{quoted(expression_text(value))} could not be evaluated closely enough to be rounded. "
        "Raise the limit 'precision', or use to_sympy()."
    )


def _exact(end: arb) -> mpq:
    mantissa, exponent = map(int, end.man_exp())
    return mpq(mantissa) * mpq(2) ** exponent
