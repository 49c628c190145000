"""What is known of exp, log, the trigonometric and hyperbolic functions, and their inverses.

Branches are SymPy's.
"""

from __future__ import annotations

import sympy
from flint import acb
from sympy import I, cos, cosh, cot, exp, log, pi, sin, sinh, sqrt, tan

from ..expressions.signs import NONNEGATIVE, NONZERO, POSITIVE, REAL, ZERO
from .function_info import (
    ArgumentCondition,
    ExpressionOfArguments,
    FunctionInfo,
    Identity,
    Pole,
    first_argument,
)

_ARGUMENT_IS_NONZERO, _ARGUMENT_IS_ZERO, _ARGUMENT_IS_REAL = (
    [ArgumentCondition(first_argument, signs)] for signs in (NONZERO, ZERO, REAL)
)
_REAL_WITH_ABS_AT_MOST_ONE = [
    ArgumentCondition(lambda u: 1 - u**2, NONNEGATIVE),
    *_ARGUMENT_IS_REAL,
]
_REAL_WITH_ABS_AT_LEAST_ONE = [ArgumentCondition(lambda u: u**2 - 1, NONNEGATIVE)]


def _meromorphic_function_info(
    head: type,
    value: ExpressionOfArguments,
    pole: ExpressionOfArguments | None = None,
    square_formula: ExpressionOfArguments | None = None,
    quotient_formula: ExpressionOfArguments | None = None,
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
        square_formula=square_formula,
        quotient_formula=quotient_formula,
    )


def _inverse_trig_or_hyperbolic_info(
    head: type,
    value: ExpressionOfArguments,
    real_where: list[ArgumentCondition],
    pole: ExpressionOfArguments | None = None,
) -> FunctionInfo:
    """Return the description of an inverse trigonometric or hyperbolic function equal to `value`."""
    enclose = getattr(acb, head.__name__)
    poles = [Pole(pole)] if pole else []
    return FunctionInfo(head, 1, enclose, [Identity(value)], poles, real_where=real_where)


def _function_of_reciprocal_info(
    head: type,
    other: ExpressionOfArguments,
    real_where: list[ArgumentCondition],
    pole: ExpressionOfArguments,
    at_zero: object = None,
) -> FunctionInfo:
    """Return the description of the function other(1/u), whose value at 0 is `at_zero`, if given."""
    if at_zero:
        identities = [
            Identity(lambda u: other(1 / u), _ARGUMENT_IS_NONZERO),
            Identity(lambda _: at_zero, _ARGUMENT_IS_ZERO),
        ]
    else:
        identities = [Identity(lambda u: other(1 / u))]
    return FunctionInfo(head, 1, None, identities, [Pole(pole)], real_where=real_where)


def _square_plus_one(u: sympy.Expr) -> sympy.Expr:
    return u**2 + 1


def _square_minus_one(u: sympy.Expr) -> sympy.Expr:
    return u**2 - 1


FUNCTION_INFOS = [
    FunctionInfo(exp, 1, acb.exp, signs=NONZERO, commutes_with_conjugation=True),
    FunctionInfo(
        log,
        1,
        acb.log,
        poles=[Pole(first_argument)],
        real_where=[ArgumentCondition(first_argument, NONNEGATIVE)],
    ),
    _meromorphic_function_info(
        sin,
        lambda u: (exp(I * u) - exp(-I * u)) / (2 * I),
        square_formula=lambda u: 1 - cos(u) ** 2,
    ),
    _meromorphic_function_info(
        cos, lambda u: (exp(I * u) + exp(-I * u)) / 2, square_formula=lambda u: 1 - sin(u) ** 2
    ),
    _meromorphic_function_info(
        tan, lambda u: sin(u) / cos(u), cos, quotient_formula=lambda u: sin(u) / cos(u)
    ),
    _meromorphic_function_info(
        cot, lambda u: cos(u) / sin(u), sin, quotient_formula=lambda u: cos(u) / sin(u)
    ),
    _meromorphic_function_info(
        sympy.sec,
        lambda u: 1 / cos(u),
        cos,
        lambda u: 1 + tan(u) ** 2,
        lambda u: 1 / cos(u),
    ),
    _meromorphic_function_info(
        sympy.csc,
        lambda u: 1 / sin(u),
        sin,
        lambda u: 1 + cot(u) ** 2,
        lambda u: 1 / sin(u),
    ),
    _meromorphic_function_info(
        sinh, lambda u: (exp(u) - exp(-u)) / 2, square_formula=lambda u: cosh(u) ** 2 - 1
    ),
    _meromorphic_function_info(
        cosh, lambda u: (exp(u) + exp(-u)) / 2, square_formula=lambda u: sinh(u) ** 2 + 1
    ),
    _meromorphic_function_info(
        sympy.tanh,
        lambda u: sinh(u) / cosh(u),
        cosh,
        quotient_formula=lambda u: sinh(u) / cosh(u),
    ),
    _meromorphic_function_info(sympy.coth, lambda u: cosh(u) / sinh(u), sinh),
    _meromorphic_function_info(sympy.sech, lambda u: 1 / cosh(u), cosh),
    _meromorphic_function_info(sympy.csch, lambda u: 1 / sinh(u), sinh),
    FunctionInfo(
        sympy.sinc,
        1,
        acb.sinc,
        [
            Identity(lambda u: sin(u) / u, _ARGUMENT_IS_NONZERO),
            Identity(lambda _: 1, _ARGUMENT_IS_ZERO),
        ],
        commutes_with_conjugation=True,
        parity=1,
    ),
    _inverse_trig_or_hyperbolic_info(
        sympy.asin, lambda u: -I * log(I * u + sqrt(1 - u**2)), _REAL_WITH_ABS_AT_MOST_ONE
    ),
    _inverse_trig_or_hyperbolic_info(
        sympy.acos, lambda u: pi / 2 - sympy.asin(u), _REAL_WITH_ABS_AT_MOST_ONE
    ),
    _inverse_trig_or_hyperbolic_info(
        sympy.atan,
        lambda u: I * (log(1 - I * u) - log(1 + I * u)) / 2,
        _ARGUMENT_IS_REAL,
        _square_plus_one,
    ),
    _inverse_trig_or_hyperbolic_info(
        sympy.asinh, lambda u: log(u + sqrt(u**2 + 1)), _ARGUMENT_IS_REAL
    ),
    _inverse_trig_or_hyperbolic_info(
        sympy.acosh,
        lambda u: log(u + sqrt(u - 1) * sqrt(u + 1)),
        [ArgumentCondition(lambda u: u - 1, NONNEGATIVE)],
    ),
    _inverse_trig_or_hyperbolic_info(
        sympy.atanh,
        lambda u: (log(1 + u) - log(1 - u)) / 2,
        _REAL_WITH_ABS_AT_MOST_ONE,
        _square_minus_one,
    ),
    _function_of_reciprocal_info(
        sympy.acot, sympy.atan, _ARGUMENT_IS_REAL, _square_plus_one, pi / 2
    ),
    _function_of_reciprocal_info(
        sympy.acoth, sympy.atanh, _REAL_WITH_ABS_AT_LEAST_ONE, _square_minus_one, I * pi / 2
    ),
    _function_of_reciprocal_info(
        sympy.asec, sympy.acos, _REAL_WITH_ABS_AT_LEAST_ONE, first_argument
    ),
    _function_of_reciprocal_info(
        sympy.acsc, sympy.asin, _REAL_WITH_ABS_AT_LEAST_ONE, first_argument
    ),
    _function_of_reciprocal_info(
        sympy.asech,
        sympy.acosh,
        [*_REAL_WITH_ABS_AT_MOST_ONE, ArgumentCondition(first_argument, POSITIVE)],
        first_argument,
    ),
    _function_of_reciprocal_info(sympy.acsch, sympy.asinh, _ARGUMENT_IS_REAL, first_argument),
    FunctionInfo(
        sympy.atan2,
        2,
        None,
        [Identity(lambda y, x: -I * log((x + I * y) / sqrt(x**2 + y**2)))],
        [Pole(lambda y, x: x**2 + y**2)],
        real_where=[*_ARGUMENT_IS_REAL, ArgumentCondition(lambda y, x: x, REAL)],
    ),
]
