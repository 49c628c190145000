"""The working precision of FLINT's complex balls, and what a ball shows of its value."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

import flint
from flint import acb

from ...runtime.limits import current_limit
from ..expressions.signs import ANY_SIGN, NEGATIVE, NONREAL, POSITIVE, ZERO, Signs

INITIAL_PRECISION_BITS = 128  # The bits with which every enclosure is first tried.
_MAX_BINARY_EXPONENT_FOR_FRACTION = (
    2**17
)  # No fraction is sought near a number with a larger binary exponent.
_PRECISION_LOCK = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Set FLINT's precision to `bits` inside a `with` block.

    FLINT has one precision for the whole process, so threads take turns to set it.
    """
    with _PRECISION_LOCK, flint.ctx.workprec(bits):
        yield


def rising_precisions(max_bits: float = float("inf")) -> Iterator[int]:
    """Yield rising precisions in bits, up to `max_bits` or the limit `precision`."""
    bits = INITIAL_PRECISION_BITS
    last = int(min(max_bits, current_limit("precision")))
    while bits < last:
        yield bits
        bits *= 4
    yield last


def excludes_zero(ball: acb) -> bool:
    """True if `ball` is finite and does not contain 0, which proves its value nonzero."""
    return bool(ball.is_finite() and not ball.contains(0))


def signs_in_ball(ball: acb) -> Signs:
    """Return the signs that a number in `ball` can have."""
    if not ball.is_finite():
        return ANY_SIGN
    if not ball.imag.contains(0):
        return NONREAL
    x = ball.real
    possible = {
        NONREAL: not ball.imag.is_zero(),
        ZERO: x.contains(0),
        POSITIVE: not x <= 0,
        NEGATIVE: not x >= 0,
    }
    return frozenset().union(*(sign for sign, is_possible in possible.items() if is_possible))


def nearest_short_fraction(ball: acb) -> tuple[int, int] | None:
    """Return (numerator, denominator) of the short fraction nearest to a finite ball's real part.

    Return None if its binary exponent is too large for that to be quick.
    """
    mantissa, exponent = map(int, ball.real.mid().man_exp())
    if abs(exponent) > _MAX_BINARY_EXPONENT_FOR_FRACTION:
        return None
    midpoint = mantissa * Fraction(2) ** exponent
    return midpoint.limit_denominator(2**INITIAL_PRECISION_BITS).as_integer_ratio()
