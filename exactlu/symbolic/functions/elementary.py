"""The exponential, the logarithm, and all that is written with them. Branches are SymPy's."""

from __future__ import annotations

import sympy
from flint import acb
from sympy import I, cos, cosh, cot, exp, log, pi, sin, sinh, sqrt, tan

from ..expressions.signs import NONNEGATIVE, NONZERO, POSITIVE, REAL, ZERO
from .record import Formula, Identity, Pole, Record, Where, first

_NONZERO, _ZERO, _REAL = ([Where(first, signs)] for signs in (NONZERO, ZERO, REAL))
_INSIDE = [Where(lambda u: 1 - u**2, NONNEGATIVE), *_REAL]
_OUTSIDE = [Where(lambda u: u**2 - 1, NONNEGATIVE)]


def _entire(
    head: type,
    value: Formula,
    pole: Formula | None = None,
    square: Formula | None = None,
    quotient: Formula | None = None,
) -> Record:
    """A quotient of entire functions."""
    enclose, poles = getattr(acb, head.__name__), [Pole(pole)] if pole else []
    return Record(
        head, 1, enclose, [Identity(value)], poles, mirrored=True, square=square, quotient=quotient
    )


def _inverse(head: type, value: Formula, real: list[Where], pole: Formula | None = None) -> Record:
    enclose, poles = getattr(acb, head.__name__), [Pole(pole)] if pole else []
    return Record(head, 1, enclose, [Identity(value)], poles, real_where=real)


def _of_reciprocal(
    head: type, other: Formula, real: list[Where], pole: Formula, at_zero: object = None
) -> Record:
    identities = [Identity(lambda u: other(1 / u), _NONZERO if at_zero else ())]
    identities += [Identity(lambda _: at_zero, _ZERO)] if at_zero else []
    return Record(head, 1, None, identities, [Pole(pole)], real_where=real)


def _circle(u: sympy.Expr) -> sympy.Expr:
    return u**2 + 1


def _hyperbola(u: sympy.Expr) -> sympy.Expr:
    return u**2 - 1


RECORDS = [
    Record(exp, 1, acb.exp, signs=NONZERO, mirrored=True),
    Record(log, 1, acb.log, poles=[Pole(first)], real_where=[Where(first, NONNEGATIVE)]),
    _entire(sin, lambda u: (exp(I * u) - exp(-I * u)) / (2 * I), square=lambda u: 1 - cos(u) ** 2),
    _entire(cos, lambda u: (exp(I * u) + exp(-I * u)) / 2, square=lambda u: 1 - sin(u) ** 2),
    _entire(tan, lambda u: sin(u) / cos(u), cos, quotient=lambda u: sin(u) / cos(u)),
    _entire(cot, lambda u: cos(u) / sin(u), sin, quotient=lambda u: cos(u) / sin(u)),
    _entire(sympy.sec, lambda u: 1 / cos(u), cos, lambda u: 1 + tan(u) ** 2, lambda u: 1 / cos(u)),
    _entire(sympy.csc, lambda u: 1 / sin(u), sin, lambda u: 1 + cot(u) ** 2, lambda u: 1 / sin(u)),
    _entire(sinh, lambda u: (exp(u) - exp(-u)) / 2, square=lambda u: cosh(u) ** 2 - 1),
    _entire(cosh, lambda u: (exp(u) + exp(-u)) / 2, square=lambda u: sinh(u) ** 2 + 1),
    _entire(sympy.tanh, lambda u: sinh(u) / cosh(u), cosh, quotient=lambda u: sinh(u) / cosh(u)),
    _entire(sympy.coth, lambda u: cosh(u) / sinh(u), sinh),
    _entire(sympy.sech, lambda u: 1 / cosh(u), cosh),
    _entire(sympy.csch, lambda u: 1 / sinh(u), sinh),
    Record(
        sympy.sinc, 1, acb.sinc,
        [Identity(lambda u: sin(u) / u, _NONZERO), Identity(lambda _: 1, _ZERO)],
        mirrored=True, parity=1,
    ),
    _inverse(sympy.asin, lambda u: -I * log(I * u + sqrt(1 - u**2)), _INSIDE),
    _inverse(sympy.acos, lambda u: pi / 2 - sympy.asin(u), _INSIDE),
    _inverse(sympy.atan, lambda u: I * (log(1 - I * u) - log(1 + I * u)) / 2, _REAL, _circle),
    _inverse(sympy.asinh, lambda u: log(u + sqrt(u**2 + 1)), _REAL),
    _inverse(
        sympy.acosh, lambda u: log(u + sqrt(u - 1) * sqrt(u + 1)), [Where(lambda u: u - 1, NONNEGATIVE)]
    ),
    _inverse(sympy.atanh, lambda u: (log(1 + u) - log(1 - u)) / 2, _INSIDE, _hyperbola),
    _of_reciprocal(sympy.acot, sympy.atan, _REAL, _circle, pi / 2),
    _of_reciprocal(sympy.acoth, sympy.atanh, _OUTSIDE, _hyperbola, I * pi / 2),
    _of_reciprocal(sympy.asec, sympy.acos, _OUTSIDE, first),
    _of_reciprocal(sympy.acsc, sympy.asin, _OUTSIDE, first),
    _of_reciprocal(sympy.asech, sympy.acosh, [*_INSIDE, Where(first, POSITIVE)], first),
    _of_reciprocal(sympy.acsch, sympy.asinh, _REAL, first),
    Record(
        sympy.atan2, 2, None,
        [Identity(lambda y, x: -I * log((x + I * y) / sqrt(x**2 + y**2)))],
        [Pole(lambda y, x: x**2 + y**2)],
        real_where=[*_REAL, Where(lambda y, x: x, REAL)],
    ),
]  # fmt: skip
