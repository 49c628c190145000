"""The points at which expressions are proved nonzero.

A point gives each symbol a value that respects its assumptions, and each undefined function a
body. Both depend only on the name and on the point's number, so larger fields agree with smaller
ones, and every run agrees with every other.
"""

from __future__ import annotations

import random
import zlib
from collections.abc import Iterator
from functools import lru_cache

import sympy
from sympy import Expr

POINTS = 16


def _generator(name: str, point: int) -> random.Random:
    return random.Random(zlib.crc32(name.encode("utf-8", "replace")) * POINTS + point)


def _fraction(draw: random.Random) -> Expr:
    return sympy.Rational(draw.randrange(2**20, 2**22) * 2 + 1, 2**22)


@lru_cache(4096)
def value_at(variable: Expr, point: int) -> Expr:
    """A value for a symbol, or `nan` if none that is tried meets its assumptions."""
    facts = variable.assumptions0.items()
    for value in _candidates(_generator(str(variable), point), point):
        if all(getattr(value, f"is_{fact}", None) == truth for fact, truth in facts):
            return value
    return sympy.nan


def is_complex(point: int) -> bool:
    """Whether symbols that may be so are not real there."""
    return point >= 4 and point % 2 == 1


def _candidates(draw: random.Random, point: int) -> Iterator[Expr]:
    """Point 0 is positive and point 1 negative. The later ones mix signs, sizes and quadrants."""
    sign = (1, -1)[point] if point < 2 else draw.choice((1, -1))
    real = _fraction(draw) * (1 if point < 4 else draw.choice((sympy.Rational(1, 4), 1, 5)))
    imaginary = sympy.I * _fraction(draw) * draw.choice((-6, -1, 1, 6))
    whole = draw.randrange(20, 200)
    if is_complex(point):
        yield sign * real + imaginary
    irrational = (real * sympy.sqrt(2), real * sympy.pi)
    for size in (real, whole, whole + 1, 2 * whole, sympy.nextprime(whole), 2, *irrational):
        yield sympy.S.One * sign * size
        yield sympy.S.NegativeOne * sign * size
    yield imaginary
    yield sign * real + imaginary


def body_at(call: Expr, point: int) -> Expr:
    """What a call of an undefined function is: an entire function, positive on real arguments."""
    draw = _generator(f"{call.func}/{len(call.args)}", point)
    waves = [
        _fraction(draw)
        * sympy.exp(sympy.sin(sympy.Add(*[_fraction(draw) * u for u in (sympy.S.One, *call.args)])))
        for _ in range(len(call.args) + 1)
    ]
    facts = call.func._kwargs.items()
    for sign in (-1, 1) if point % 2 else (1, -1):
        # SymPy takes such assumptions to hold for any argument, which only real ones make true.
        sample = sign * sympy.Dummy(positive=True)
        if not facts or (
            all(getattr(sample, f"is_{fact}", None) == truth for fact, truth in facts)
            and (point < 4 and all(u.is_real or u.is_Symbol for u in call.args))
            and all(value_at(u, point).is_real for u in call.args if u.is_Symbol)
        ):
            return sign * sympy.Add(*waves)
    return sympy.nan
