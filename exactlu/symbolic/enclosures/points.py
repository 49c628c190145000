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

from ..expressions.unknowns import UnknownSymbolOrFunction, name_of_unknown
from ..functions.function_info import UNBOUNDED_BALL

STANDARD_POINT_COUNT = 16  # How many numbered points there are.
FINITE_SUPPORT_RADIUS = (
    12  # At a point with finite support, undefined functions and entries are 0 beyond ± this.
)
# These stand for any positive number and any positive integer, in a test of assumptions.
_GENERIC_POSITIVE_NUMBER = sympy.Dummy(positive=True)
_GENERIC_POSITIVE_INTEGER = sympy.Dummy(positive=True, integer=True)


class Point(NamedTuple):
    """A reproducible choice of values for all symbols and undefined functions.

    Point `number` 0 is positive and point 1 negative. Later ones mix signs, sizes and quadrants.
    Values are multiplied by `scale`, except that `fixed_values` pairs some variables with their values.
    The symbols in `integer_symbols` get integer values, small ones if `uses_small_integers`, and those named
    in `real` get real ones.

    With finite support, undefined functions and entries are 0 where an argument is past
    ±`FINITE_SUPPORT_RADIUS`, so that their infinite sums and integrals are finite ones.
    """

    number: int = 0
    scale: Expr = sympy.S.One
    fixed_values: frozenset[tuple[Expr, Expr]] = frozenset()
    integer_symbols: frozenset[Expr] = frozenset()
    real: frozenset[UnknownSymbolOrFunction] = frozenset()
    uses_small_integers: bool = False
    has_finite_support: bool = False

    @property
    def is_complex(self) -> bool:
        """True if symbols get non-real values at this point, where their assumptions allow it."""
        return self.number >= 4 and self.number % 2 == 1


def _seeded_random(name: str, number: int) -> random.Random:
    """Return a random generator whose seed depends only on a name and the number of a point."""
    return random.Random(
        zlib.crc32(name.encode("utf-8", "replace")) * STANDARD_POINT_COUNT + number
    )


def _random_fraction(rng: random.Random) -> Expr:
    """Return a random fraction between 1/2 and 2."""
    return sympy.Rational(rng.randrange(2**20, 2**22) * 2 + 1, 2**22)


def meets_assumptions(variable: Expr, value: Expr) -> bool:
    """True if `value` meets the assumptions of a symbol or an indexed entry."""
    facts = variable.assumptions0.items()
    return all(getattr(value, f"is_{fact}", None) == truth for fact, truth in facts)


@lru_cache(2**14)
def variable_value_at(variable: Expr, point: Point) -> Expr:
    """Return the value that the test point gives to a symbol, or to an indexed one such as x[1].

    It is nan if no value that was tried meets the symbol's assumptions.
    """
    for other, value in point.fixed_values:
        if other == variable:
            return value
    # Symbols of one name differ in their assumptions, or are dummies.
    variant = getattr(variable, "dummy_index", 0) + sum(variable.assumptions0.values())
    rng = _seeded_random(f"{variable} {variant}", point.number)
    may_be_complex = name_of_unknown(variable) not in point.real
    for value in _candidate_values(rng, point, variable in point.integer_symbols):
        if (may_be_complex or value.is_real) and meets_assumptions(variable, value):
            return value
    return sympy.nan


def _candidate_values(rng: random.Random, point: Point, prefers_integer: bool) -> Iterator[Expr]:
    """Yield values to try for one variable, in order of preference."""
    k = point.number
    if k == 0:
        sign = 1
    elif k == 1:
        sign = -1
    else:
        sign = rng.choice((1, -1))
    real = _random_fraction(rng) * (1 if k < 4 else rng.choice((sympy.Rational(1, 4), 1, 5)))
    imaginary = sympy.I * _random_fraction(rng) * rng.choice((-6, -1, 1, 6)) * point.scale
    integer = rng.randrange(2, 10) if point.uses_small_integers else rng.randrange(20, 200)
    real *= point.scale
    integer = int(integer * point.scale)
    if point.is_complex and not prefers_integer:
        yield sign * real + imaginary
    integers = (integer, integer + 1, 2 * integer, sympy.nextprime(integer), 2)
    irrational = (real * sympy.sqrt(2), real * sympy.pi)
    sizes = (*integers, real) if prefers_integer else (real, *integers, *irrational)
    for size in sizes:
        yield sympy.S.One * sign * size
        yield sympy.S.NegativeOne * sign * size
    yield imaginary
    yield sign * real + imaginary


def _allowed_sign_and_integrality(call: Expr, point: Point) -> tuple[int, bool] | None:
    """Return what kind of test values an undefined function's assumptions allow, or None.

    The result is a pair: their sign, 1 or −1, and whether they are integers.
    """
    facts = call.func._kwargs.items()
    signs = (-1, 1) if point.number % 2 else (1, -1)
    for sample, is_integer in (
        (_GENERIC_POSITIVE_NUMBER, False),
        (_GENERIC_POSITIVE_INTEGER, True),
    ):
        for sign in signs:
            if all(getattr(sign * sample, f"is_{fact}", None) == truth for fact, truth in facts):
                return sign, is_integer
    return None


def enclose_undefined_function(
    call: Expr, arguments: Sequence[acb], orders: Sequence[int], point: Point
) -> acb:
    """Return a ball around an undefined function, or its partial derivative of these `orders`.

    The function is taken to be a sum of terms c·exp(sin(a linear form)), which is entire, and of
    one sign on real arguments.
    """
    kind = _allowed_sign_and_integrality(call, point)
    if kind is None:
        return UNBOUNDED_BALL
    sign, is_integer = kind
    facts = call.func._kwargs.items()
    rng = _seeded_random(f"{call.func}/{len(arguments)} {sorted(facts)}", point.number)
    total = acb(0)
    for _ in range(len(arguments) + 1):
        fractions = [_random_fraction(rng) for _ in range(len(orders) + 2)]
        c, shift, *slopes = (fmpq(x.p, x.q) for x in fractions)
        linear_form = sum((u * a for u, a in zip(arguments, slopes)), acb(shift))
        chain_factor = prod((a**k for a, k in zip(slopes, orders)), start=c)
        total += _exp_sin_derivative(linear_form, sum(orders)) * chain_factor
    if point.scale.p != 0:
        total *= fmpq(point.scale.p, point.scale.q)
    if is_integer:
        return UNBOUNDED_BALL if any(orders) else sign * acb((50 * total.real).ceil())
    return sign * total


def _exp_sin_derivative(z: acb, order: int) -> acb:
    """Return a derivative of g = exp(sin z), from g' = g·cos z on Taylor coefficients."""
    sine, cosine = z.sin_cos()
    cosine_coefficients = []
    factorial = acb(1)
    coefficients = [sine.exp()]
    for k in range(order):
        cosine_coefficients.append((cosine, -sine, -cosine, sine)[k % 4] / factorial)
        factorial *= k + 1
        products = (a * b for a, b in zip(cosine_coefficients, reversed(coefficients)))
        coefficients.append(sum(products, acb(0)) / (k + 1))
    return coefficients[-1] * factorial
