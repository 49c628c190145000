"""The exponential, the logarithm, and all that is written with them. Branches are SymPy's."""

from __future__ import annotations

import sympy
from flint import acb
from sympy import I, cos, cosh, cot, exp, log, pi, sin, sinh, sqrt, tan

from ..expressions.signs import NONNEGATIVE, NONZERO, POSITIVE, REAL, ZERO
from .function_info import ArgumentCondition, Formula, FunctionInfo, Identity, Pole, first_argument

_NONZERO, _ZERO, _REAL = (
    [ArgumentCondition(first_argument, signs)] for signs in (NONZERO, ZERO, REAL)
)
_IN_UNIT_INTERVAL = [ArgumentCondition(lambda u: 1 - u**2, NONNEGATIVE), *_REAL]
_OUTSIDE_UNIT_INTERVAL = [ArgumentCondition(lambda u: u**2 - 1, NONNEGATIVE)]


def _meromorphic(
    head: type,
    value: Formula,
    pole: Formula | None = None,
    square: Formula | None = None,
    quotient: Formula | None = None,
) -> FunctionInfo:
    """Return the description of a quotient of entire functions that equals the formula `value`."""
    enclose = getattr(acb, head.__name__)
    poles = [Pole(pole)] if pole else []
    return FunctionInfo(
        head,
        1,
        enclose,
        [Identity(value)],
        poles,
        commutes_with_conjugation=True,
        square=square,
        quotient=quotient,
    )


def _inverse_function(
    head: type, value: Formula, real_where: list[ArgumentCondition], pole: Formula | None = None
) -> FunctionInfo:
    """Return the description of an inverse trigonometric or hyperbolic function equal to `value`."""
    enclose = getattr(acb, head.__name__)
    poles = [Pole(pole)] if pole else []
    return FunctionInfo(head, 1, enclose, [Identity(value)], poles, real_where=real_where)


def _of_reciprocal(
    head: type,
    other: Formula,
    real_where: list[ArgumentCondition],
    pole: Formula,
    at_zero: object = None,
) -> FunctionInfo:
    """Return the description of the function other(1/u), whose value at 0 is `at_zero`, if given."""
    if at_zero:
        identities = [
            Identity(lambda u: other(1 / u), _NONZERO),
            Identity(lambda _: at_zero, _ZERO),
        ]
    else:
        identities = [Identity(lambda u: other(1 / u))]
    return FunctionInfo(head, 1, None, identities, [Pole(pole)], real_where=real_where)


def _square_plus_one(u: sympy.Expr) -> sympy.Expr:
    return u**2 + 1


def _square_minus_one(u: sympy.Expr) -> sympy.Expr:
    return u**2 - 1


DESCRIPTIONS = [
    FunctionInfo(exp, 1, acb.exp, signs=NONZERO, commutes_with_conjugation=True),
    FunctionInfo(
        log, 1, acb.log, poles=[Pole(first_argument)],
        real_where=[ArgumentCondition(first_argument, NONNEGATIVE)],
    ),
    _meromorphic(
        sin, lambda u: (exp(I * u) - exp(-I * u)) / (2 * I), square=lambda u: 1 - cos(u) ** 2,
    ),
    _meromorphic(cos, lambda u: (exp(I * u) + exp(-I * u)) / 2, square=lambda u: 1 - sin(u) ** 2),
    _meromorphic(tan, lambda u: sin(u) / cos(u), cos, quotient=lambda u: sin(u) / cos(u)),
    _meromorphic(cot, lambda u: cos(u) / sin(u), sin, quotient=lambda u: cos(u) / sin(u)),
    _meromorphic(
        sympy.sec, lambda u: 1 / cos(u), cos, lambda u: 1 + tan(u) ** 2, lambda u: 1 / cos(u),
    ),
    _meromorphic(
        sympy.csc, lambda u: 1 / sin(u), sin, lambda u: 1 + cot(u) ** 2, lambda u: 1 / sin(u),
    ),
    _meromorphic(sinh, lambda u: (exp(u) - exp(-u)) / 2, square=lambda u: cosh(u) ** 2 - 1),
    _meromorphic(cosh, lambda u: (exp(u) + exp(-u)) / 2, square=lambda u: sinh(u) ** 2 + 1),
    _meromorphic(
        sympy.tanh, lambda u: sinh(u) / cosh(u), cosh, quotient=lambda u: sinh(u) / cosh(u),
    ),
    _meromorphic(sympy.coth, lambda u: cosh(u) / sinh(u), sinh),
    _meromorphic(sympy.sech, lambda u: 1 / cosh(u), cosh),
    _meromorphic(sympy.csch, lambda u: 1 / sinh(u), sinh),
    FunctionInfo(
        sympy.sinc, 1, acb.sinc,
        [Identity(lambda u: sin(u) / u, _NONZERO), Identity(lambda _: 1, _ZERO)],
        commutes_with_conjugation=True, parity=1,
    ),
    _inverse_function(sympy.asin, lambda u: -I * log(I * u + sqrt(1 - u**2)), _IN_UNIT_INTERVAL),
    _inverse_function(sympy.acos, lambda u: pi / 2 - sympy.asin(u), _IN_UNIT_INTERVAL),
    _inverse_function(
        sympy.atan, lambda u: I * (log(1 - I * u) - log(1 + I * u)) / 2, _REAL, _square_plus_one
    ),
    _inverse_function(sympy.asinh, lambda u: log(u + sqrt(u**2 + 1)), _REAL),
    _inverse_function(
        sympy.acosh, lambda u: log(u + sqrt(u - 1) * sqrt(u + 1)),
        [ArgumentCondition(lambda u: u - 1, NONNEGATIVE)]
    ),
    _inverse_function(
        sympy.atanh, lambda u: (log(1 + u) - log(1 - u)) / 2, _IN_UNIT_INTERVAL, _square_minus_one
    ),
    _of_reciprocal(sympy.acot, sympy.atan, _REAL, _square_plus_one, pi / 2),
    _of_reciprocal(sympy.acoth, sympy.atanh, _OUTSIDE_UNIT_INTERVAL, _square_minus_one, I * pi / 2),
    _of_reciprocal(sympy.asec, sympy.acos, _OUTSIDE_UNIT_INTERVAL, first_argument),
    _of_reciprocal(sympy.acsc, sympy.asin, _OUTSIDE_UNIT_INTERVAL, first_argument),
    _of_reciprocal(
        sympy.asech, sympy.acosh, [*_IN_UNIT_INTERVAL, ArgumentCondition(first_argument, POSITIVE)],
        first_argument,
    ),
    _of_reciprocal(sympy.acsch, sympy.asinh, _REAL, first_argument),
    FunctionInfo(
        sympy.atan2, 2, None,
        [Identity(lambda y, x: -I * log((x + I * y) / sqrt(x**2 + y**2)))],
        [Pole(lambda y, x: x**2 + y**2)],
        real_where=[*_REAL, ArgumentCondition(lambda y, x: x, REAL)],
    ),
]  # fmt: skip
