"""Interval arithmetic with exact rational ends, which may be open or infinite.

Unlike a ball, such an interval can show that 1 + sin(t) is never negative and 1 + tanh(t) never 0.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import NamedTuple

from flint import arb, fmpq

from ...syntax.numerals import rational_bit_length
from ..expressions.signs import NEGATIVE, POSITIVE, ZERO, Signs

_MAX_ENDPOINT_BITS = 4096  # An end with more bits is replaced by a cruder bound.


class Endpoint(NamedTuple):
    """An end of an interval. Its value is a float only if it is infinite."""

    value: Fraction | float
    is_closed: bool

    @property
    def is_infinite(self) -> bool:
        """True if the end is −∞ or +∞."""
        return isinstance(self.value, float)

    def negated(self) -> Endpoint:
        """Return the end with the opposite value."""
        return Endpoint(-self.value, self.is_closed)

    def plus(self, other: Endpoint) -> Endpoint:
        """Return the sum of two lower ends, or of two upper ends."""
        if self.is_infinite or other.is_infinite:
            return self if self.is_infinite else other
        return Endpoint(self.value + other.value, self.is_closed and other.is_closed)

    def times(self, other: Endpoint) -> Endpoint:
        """Return the product of two ends, where 0 times ∞ is 0."""
        if zeros := [end for end in (self, other) if end.value == 0]:
            return Endpoint(Fraction(0), any(end.is_closed for end in zeros))
        if self.is_infinite or other.is_infinite:
            return Endpoint(inf if (self.value > 0) == (other.value > 0) else -inf, False)
        return Endpoint(self.value * other.value, self.is_closed and other.is_closed)

    def inverse(self) -> Endpoint:
        """Return the reciprocal of an end that is not negative."""
        if self.is_infinite:
            return Endpoint(Fraction(0), False)
        return Endpoint(1 / self.value, self.is_closed) if self.value else Endpoint(inf, False)


@dataclass(frozen=True)
class Interval:
    """The real numbers between two ends."""

    low: Endpoint
    high: Endpoint

    def __neg__(self) -> Interval:
        return Interval(self.high.negated(), self.low.negated())

    def __add__(self, other: Interval) -> Interval:
        return Interval(self.low.plus(other.low), self.high.plus(other.high))

    def __mul__(self, other: Interval) -> Interval:
        return hull(a.times(b) for a in self.ends for b in other.ends)

    def __and__(self, other: Interval) -> Interval:
        low = max(self.low, other.low, key=_lower_end_sort_key)
        return Interval(low, min(self.high, other.high))

    def __abs__(self) -> Interval:
        if self.low.value >= 0:
            return self
        if self.high.value <= 0:
            return -self
        return Interval(Endpoint(Fraction(0), True), max(self.low.negated(), self.high))

    def __pow__(self, exponent: int) -> Interval:
        """Return an interval that holds the powers of this one's numbers, where defined."""
        if exponent < 0:
            return (self**-exponent)._inverse()
        if exponent == 0:
            return closed_interval(1, 1)
        base = self if exponent % 2 else abs(self)
        finite = (Fraction(end.value) for end in base.ends if not end.is_infinite)
        if any(exponent * rational_bit_length(value) > _MAX_ENDPOINT_BITS for value in finite):
            return REAL_LINE
        return Interval(*(Endpoint(end.value**exponent, end.is_closed) for end in base.ends))

    def _inverse(self) -> Interval:
        """Return an interval that contains the reciprocals of its nonzero numbers."""
        if self.low.value >= 0 and self.high.value > 0:
            return Interval(self.high.inverse(), self.low.inverse())
        if self.low.value < 0 and self.high.value <= 0:
            return -(-self)._inverse()
        return REAL_LINE

    @property
    def ends(self) -> tuple[Endpoint, Endpoint]:
        """The lower and the upper end."""
        return self.low, self.high

    def widened_if_ends_too_long(self) -> Interval:
        """Return this interval, or a cruder one if an end is a fraction with too many bits.

        The cruder one keeps only which signs the numbers can have.
        """
        finite = (Fraction(end.value) for end in self.ends if not end.is_infinite)
        is_long = any(rational_bit_length(value) > 2 * _MAX_ENDPOINT_BITS for value in finite)
        return interval_of_signs(self.signs()) if is_long else self

    def signs(self) -> Signs:
        """Return the signs of its numbers."""
        zero = Endpoint(Fraction(0), True)
        is_possible = {
            NEGATIVE: self.low.value < 0,
            ZERO: self.low.negated() >= zero and self.high >= zero,
            POSITIVE: self.high.value > 0,
        }
        return frozenset().union(*(sign for sign in is_possible if is_possible[sign]))


REAL_LINE = Interval(Endpoint(-inf, False), Endpoint(inf, False))


def _lower_end_sort_key(end: Endpoint) -> tuple[Fraction | float, bool]:
    """Return a sort key under which a closed lower end comes before an open one of equal value."""
    return end.value, not end.is_closed


def closed_interval(low: Fraction | int, high: Fraction | int) -> Interval:
    """Return the closed interval [low, high]."""
    return Interval(Endpoint(Fraction(low), True), Endpoint(Fraction(high), True))


def hull(ends: Iterable[Endpoint]) -> Interval:
    """Return the smallest interval that reaches all these ends."""
    ends = list(ends)
    return Interval(min(ends, key=_lower_end_sort_key), max(ends))


def interval_of_signs(signs: Signs) -> Interval:
    """Return an interval that holds every real number with one of these signs."""
    zero = Endpoint(Fraction(0), bool(signs & ZERO))
    return Interval(
        REAL_LINE.low if signs & NEGATIVE else zero, REAL_LINE.high if signs & POSITIVE else zero
    )


def interval_of_ball(ball: arb) -> Interval:
    """Return an interval that holds a ball."""
    if not ball.is_finite():
        return REAL_LINE
    parts = [tuple(map(int, part.man_exp())) for part in (ball.mid(), ball.rad())]
    if any(abs(exponent) > _MAX_ENDPOINT_BITS for _, exponent in parts):
        return REAL_LINE
    middle, radius = (mantissa * Fraction(2) ** exponent for mantissa, exponent in parts)
    return closed_interval(middle - radius, middle + radius)


def ball_of_endpoint(end: Endpoint) -> arb:
    """Return a ball around a finite end, at the working precision."""
    return arb(fmpq(*end.value.as_integer_ratio()))
