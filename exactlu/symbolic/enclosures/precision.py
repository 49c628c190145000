"""FLINT's complex balls: their precision, and what one shows of its value."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

import flint
from flint import acb

from ...runtime.limiting import limit
from ..expressions.signs import ANY, NEGATIVE, POSITIVE, UNREAL, ZERO, Signs

FIRST_PRECISION = 128
_LOCK = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """FLINT has one precision for the whole process, so threads take turns to set it."""
    with _LOCK, flint.ctx.workprec(bits):
        yield


def precisions(most: float = float("inf")) -> Iterator[int]:
    """Rising precisions in bits, up to `most` and to the limit."""
    bits, last = FIRST_PRECISION, int(min(most, limit("precision")))
    while bits < last:
        yield bits
        bits *= 4
    yield last


def excludes_zero(ball: acb) -> bool:
    return bool(ball.is_finite() and not ball.contains(0))


def signs_in(ball: acb) -> Signs:
    if not ball.is_finite():
        return ANY
    if not ball.imag.contains(0):
        return UNREAL
    x = ball.real
    possible = {
        UNREAL: not ball.imag.is_zero(),
        ZERO: x.contains(0),
        POSITIVE: not x <= 0,
        NEGATIVE: not x >= 0,
    }
    return frozenset().union(*(sign for sign, can_be in possible.items() if can_be))


def nearby_fraction(ball: acb) -> tuple[int, int] | None:
    """The numerator and the denominator of the short fraction that is nearest to a finite ball."""
    mantissa, exponent = map(int, ball.real.mid().man_exp())
    if abs(exponent) > 2**17:
        return None
    return (
        (mantissa * Fraction(2) ** exponent)
        .limit_denominator(2**FIRST_PRECISION)
        .as_integer_ratio()
    )
