"""The functions that are not analytic: parts of complex numbers, steps, and choices."""

from __future__ import annotations

import sympy
from flint import acb, arb
from sympy import Abs, I, conjugate, floor, log

from ..expressions.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, REAL, ZERO
from .function_info import (
    UNBOUNDED_BALL,
    ArgumentCondition,
    FunctionInfo,
    Identity,
    Pole,
    are_real,
    first_argument,
)

_REAL_ARGUMENT_ONLY = [ArgumentCondition(first_argument, REAL)]


def _first_minus_second(a: sympy.Expr, b: sympy.Expr, *_: sympy.Expr) -> sympy.Expr:
    """Return the first of a function's arguments minus the second."""
    return a - b


def _max_or_min_info(head: type, method: str, first_wins: frozenset[complex]) -> FunctionInfo:
    """Return the `FunctionInfo` of Max(a, b) or Min(a, b).

    The function equals a if the sign of a − b is among `first_wins`.
    """

    def enclose(a: acb, b: acb) -> acb:
        return acb(getattr(arb, method)(a.real, b.real)) if are_real(a, b) else UNBOUNDED_BALL

    identities = [
        Identity(first_argument, [ArgumentCondition(_first_minus_second, first_wins)]),
        Identity(
            lambda a, b: b, [ArgumentCondition(_first_minus_second, REAL - first_wins | ZERO)]
        ),
    ]
    return FunctionInfo(
        head,
        2,
        enclose,
        identities,
        signs=REAL,
        needs_real_arguments=True,
        jump_thresholds=[_first_minus_second],
    )


def _enclose_heaviside(u: acb, middle: acb) -> acb:
    """Return a ball around the step function at u, whose value at 0 is `middle`."""
    if not are_real(u):
        return UNBOUNDED_BALL
    if u.is_zero():
        return middle
    if u.contains(0):
        return middle.union(acb(0)).union(acb(1))
    return acb(1) if u.real > 0 else acb(0)


FUNCTION_INFOS = [
    FunctionInfo(conjugate, 1, acb.conjugate),
    FunctionInfo(Abs, 1, lambda z: acb(abs(z)), signs=NONNEGATIVE, jump_thresholds=[first_argument]),
    FunctionInfo(
        sympy.re, 1, lambda z: acb(z.real), [Identity(lambda z: (z + conjugate(z)) / 2)],
        signs=REAL,
    ),
    FunctionInfo(
        sympy.im, 1, lambda z: acb(z.imag), [Identity(lambda z: (z - conjugate(z)) / (2 * I))],
        signs=REAL,
    ),
    FunctionInfo(
        sympy.arg, 1, lambda z: UNBOUNDED_BALL if z.contains(0) else acb(z.arg()),
        [Identity(lambda z: -I * (log(z) - log(Abs(z))))], [Pole(first_argument)], signs=REAL,
        jump_thresholds=[first_argument],
    ),
    FunctionInfo(
        sympy.sign, 1, acb.sgn,
        [
            Identity(lambda _: 1, [ArgumentCondition(first_argument, POSITIVE)]),
            Identity(lambda _: -1, [ArgumentCondition(first_argument, NEGATIVE)]),
            Identity(lambda _: 0, [ArgumentCondition(first_argument, ZERO)]),
            Identity(lambda z: z / Abs(z), [ArgumentCondition(first_argument, NONZERO)]),
        ],
        real_where=_REAL_ARGUMENT_ONLY, parity=-1, jump_thresholds=[first_argument],
    ),
    FunctionInfo(
        floor, 1, lambda z: acb(z.real.floor(), z.imag.floor()),
        [Identity(first_argument, [ArgumentCondition(first_argument, is_integer=True)])],
        real_where=_REAL_ARGUMENT_ONLY, jump_thresholds=[first_argument, lambda u: u - 1],
    ),
    FunctionInfo(
        sympy.ceiling, 1, None, [Identity(lambda u: -floor(-u))], real_where=_REAL_ARGUMENT_ONLY,
        jump_thresholds=[first_argument],
    ),
    FunctionInfo(sympy.frac, 1, None, [Identity(lambda u: u - floor(u))], real_where=_REAL_ARGUMENT_ONLY),
    FunctionInfo(
        sympy.Mod, 2, None, [Identity(lambda a, b: a - b * floor(a / b))], [Pole(lambda a, b: b)],
        signs=REAL, needs_real_arguments=True, jump_thresholds=[first_argument, _first_minus_second],
    ),
    _max_or_min_info(sympy.Max, "max", NONNEGATIVE),
    _max_or_min_info(sympy.Min, "min", NONPOSITIVE),
    FunctionInfo(
        sympy.Heaviside, 2, _enclose_heaviside,
        [
            Identity(lambda u, middle: 1, [ArgumentCondition(first_argument, POSITIVE)]),
            Identity(lambda u, middle: 0, [ArgumentCondition(first_argument, NEGATIVE)]),
            Identity(lambda u, middle: middle, [ArgumentCondition(first_argument, ZERO)]),
        ],
        real_where=[ArgumentCondition(lambda u, middle: middle, REAL)], needs_real_arguments=True,
        jump_thresholds=[first_argument],
    ),
    FunctionInfo(
        sympy.KroneckerDelta, 2, None,
        [
            Identity(lambda i, j: 1, [ArgumentCondition(_first_minus_second, ZERO)]),
            Identity(lambda i, j: 0, [ArgumentCondition(_first_minus_second, NONZERO)]),
        ],
        signs=NONNEGATIVE, jump_thresholds=[_first_minus_second],
    ),
    FunctionInfo(
        sympy.SingularityFunction, 3, None,
        [
            Identity(
                lambda x, a, n: (x - a) ** n * sympy.Heaviside(x - a, 1),
                [ArgumentCondition(lambda x, a, n: n, NONNEGATIVE)],
            )
        ],
        [Pole(_first_minus_second, [ArgumentCondition(lambda x, a, n: n, NONNEGATIVE)], is_certain=False)],
        real_where=[ArgumentCondition(lambda x, a, n: n, NONNEGATIVE)], needs_real_arguments=True,
        jump_thresholds=[_first_minus_second],
    ),
]  # fmt: skip
