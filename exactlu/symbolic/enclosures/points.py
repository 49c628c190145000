"""The points at which expressions are proved nonzero.

A point gives each symbol a value that respects its assumptions, and each undefined function a
body. Both depend only on the name and on the point, so larger fields agree with smaller ones, and
every run agrees with every other.
"""

from __future__ import annotations

import random
import zlib
from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import prod
from typing import NamedTuple

import sympy
from flint import acb, fmpq
from sympy import Expr

from ..expressions.unknowns import Name, name_of
from ..functions.record import UNKNOWN

POINTS = 16
WINDOW = 12
_SAMPLES = sympy.Dummy(positive=True), sympy.Dummy(positive=True, integer=True)


class Point(NamedTuple):
    """Point 0 is positive and point 1 negative. The later ones mix signs, sizes and quadrants.

    All values are times `scale`. Those of the `whole` symbols are integers, and few if `small`.
    With a `window`, undefined functions and entries are 0 where an argument is past ±`WINDOW`, so
    that their infinite sums and integrals are finite ones.
    """

    number: int = 0
    scale: Expr = sympy.S.One
    fixed: frozenset[tuple[Expr, Expr]] = frozenset()
    whole: frozenset[Expr] = frozenset()
    real: frozenset[Name] = frozenset()
    small: bool = False
    window: bool = False

    @property
    def is_complex(self) -> bool:
        """Whether symbols that may be so are not real there."""
        return self.number >= 4 and self.number % 2 == 1


def _generator(name: str, number: int) -> random.Random:
    return random.Random(zlib.crc32(name.encode("utf-8", "replace")) * POINTS + number)


def _fraction(draw: random.Random) -> Expr:
    return sympy.Rational(draw.randrange(2**20, 2**22) * 2 + 1, 2**22)


def admits(variable: Expr, value: Expr) -> bool:
    """Whether a value meets the assumptions of a symbol or an entry."""
    facts = variable.assumptions0.items()
    return all(getattr(value, f"is_{fact}", None) == truth for fact, truth in facts)


@lru_cache(2**14)
def value_at(variable: Expr, point: Point) -> Expr:
    """A value for a symbol or an entry, or `nan` if none that is tried meets its assumptions."""
    for other, value in point.fixed:
        if other == variable:
            return value
    # Symbols of one name differ in their assumptions, or are dummies.
    twin = getattr(variable, "dummy_index", 0) + sum(variable.assumptions0.values())
    draw = _generator(f"{variable} {twin}", point.number)
    may_be_complex = name_of(variable) not in point.real
    for value in _candidates(draw, point, variable in point.whole):
        if (may_be_complex or value.is_real) and admits(variable, value):
            return value
    return sympy.nan


def _candidates(draw: random.Random, point: Point, is_whole: bool) -> Iterator[Expr]:
    k = point.number
    sign = (1, -1)[k] if k < 2 else draw.choice((1, -1))
    real = _fraction(draw) * (1 if k < 4 else draw.choice((sympy.Rational(1, 4), 1, 5)))
    imaginary = sympy.I * _fraction(draw) * draw.choice((-6, -1, 1, 6)) * point.scale
    whole = draw.randrange(2, 10) if point.small else draw.randrange(20, 200)
    real, whole = real * point.scale, int(whole * point.scale)
    if point.is_complex and not is_whole:
        yield sign * real + imaginary
    integers = (whole, whole + 1, 2 * whole, sympy.nextprime(whole), 2)
    irrational = (real * sympy.sqrt(2), real * sympy.pi)
    for size in (*integers, real) if is_whole else (real, *integers, *irrational):
        yield sympy.S.One * sign * size
        yield sympy.S.NegativeOne * sign * size
    yield imaginary
    yield sign * real + imaginary


def body_at(call: Expr, arguments: Sequence[acb], orders: Sequence[int], point: Point) -> acb:
    """A partial derivative of an undefined function's body.

    The body is a sum of terms c·exp(sin(a linear form)): entire, and of one sign on real arguments.
    """
    facts, varies = call.func._kwargs.items(), any(orders)
    fitting = (
        (sign, whole)
        for whole in (False, True)
        for sign in ((-1, 1) if point.number % 2 else (1, -1))
        if all(getattr(sign * _SAMPLES[whole], f"is_{k}", None) == truth for k, truth in facts)
    )
    sign, whole = next(fitting, (0, False))
    if not sign:
        return UNKNOWN
    draw = _generator(f"{call.func}/{len(arguments)} {sorted(facts)}", point.number)
    total = acb(0)
    for _ in range(len(arguments) + 1):
        c, shift, *slopes = (
            fmpq(x.p, x.q) for x in (_fraction(draw) for _ in range(len(orders) + 2))
        )
        line = sum((u * a for u, a in zip(arguments, slopes)), acb(shift))
        total += _wave(line, sum(orders)) * prod((a**k for a, k in zip(slopes, orders)), start=c)
    total *= fmpq(point.scale.p or 1, point.scale.q)
    if whole:
        return UNKNOWN if varies else sign * acb((50 * total.real).ceil())
    return sign * total


def _wave(z: acb, order: int) -> acb:
    """A derivative of exp(sin z), from the recurrence g' = g·cos z on Taylor coefficients."""
    sine, cosine = z.sin_cos()
    slope, factorial, g = [], acb(1), [sine.exp()]
    for k in range(order):
        slope.append((cosine, -sine, -cosine, sine)[k % 4] / factorial)
        factorial *= k + 1
        g.append(sum((a * b for a, b in zip(slope, reversed(g))), acb(0)) / (k + 1))
    return g[-1] * factorial
