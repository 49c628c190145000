"""The functions that are not analytic: parts of complex numbers, steps, and choices."""

from __future__ import annotations

import sympy
from flint import acb, arb
from sympy import Abs, I, conjugate, floor, log

from ..expressions.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, REAL, ZERO
from .record import UNKNOWN, Identity, Pole, Record, Where, are_real, first

_REAL = [Where(first, REAL)]


def _difference(a: sympy.Expr, b: sympy.Expr, *_: sympy.Expr) -> sympy.Expr:
    """Return the first of a function's arguments minus the second."""
    return a - b


def _max_or_min(head: type, method: str, first_wins: frozenset[complex]) -> Record:
    """Return the description of `Max` or `Min`, which is a if a − b has a sign in `first_wins`."""

    def enclose(a: acb, b: acb) -> acb:
        return acb(getattr(arb, method)(a.real, b.real)) if are_real(a, b) else UNKNOWN

    identities = [
        Identity(first, [Where(_difference, first_wins)]),
        Identity(lambda a, b: b, [Where(_difference, REAL - first_wins | ZERO)]),
    ]
    return Record(head, 2, enclose, identities, signs=REAL, ordered=True, jumps=[_difference])


def _enclose_heaviside(u: acb, middle: acb) -> acb:
    """Return a ball around the step function at u, whose value at 0 is `middle`."""
    if not are_real(u):
        return UNKNOWN
    if u.is_zero():
        return middle
    if u.contains(0):
        return middle.union(acb(0)).union(acb(1))
    return acb(1) if u.real > 0 else acb(0)


DESCRIPTIONS = [
    Record(conjugate, 1, acb.conjugate),
    Record(Abs, 1, lambda z: acb(abs(z)), signs=NONNEGATIVE, jumps=[first]),
    Record(
        sympy.re, 1, lambda z: acb(z.real), [Identity(lambda z: (z + conjugate(z)) / 2)],
        signs=REAL,
    ),
    Record(
        sympy.im, 1, lambda z: acb(z.imag), [Identity(lambda z: (z - conjugate(z)) / (2 * I))],
        signs=REAL,
    ),
    Record(
        sympy.arg, 1, lambda z: UNKNOWN if z.contains(0) else acb(z.arg()),
        [Identity(lambda z: -I * (log(z) - log(Abs(z))))], [Pole(first)], signs=REAL,
        jumps=[first],
    ),
    Record(
        sympy.sign, 1, acb.sgn,
        [
            Identity(lambda _: 1, [Where(first, POSITIVE)]),
            Identity(lambda _: -1, [Where(first, NEGATIVE)]),
            Identity(lambda _: 0, [Where(first, ZERO)]),
            Identity(lambda z: z / Abs(z), [Where(first, NONZERO)]),
        ],
        real_where=_REAL, parity=-1, jumps=[first],
    ),
    Record(
        floor, 1, lambda z: acb(z.real.floor(), z.imag.floor()),
        [Identity(first, [Where(first, whole=True)])],
        real_where=_REAL, jumps=[first, lambda u: u - 1],
    ),
    Record(
        sympy.ceiling, 1, None, [Identity(lambda u: -floor(-u))], real_where=_REAL,
        jumps=[first],
    ),
    Record(sympy.frac, 1, None, [Identity(lambda u: u - floor(u))], real_where=_REAL),
    Record(
        sympy.Mod, 2, None, [Identity(lambda a, b: a - b * floor(a / b))], [Pole(lambda a, b: b)],
        signs=REAL, ordered=True, jumps=[first, _difference],
    ),
    _max_or_min(sympy.Max, "max", NONNEGATIVE),
    _max_or_min(sympy.Min, "min", NONPOSITIVE),
    Record(
        sympy.Heaviside, 2, _enclose_heaviside,
        [
            Identity(lambda u, middle: 1, [Where(first, POSITIVE)]),
            Identity(lambda u, middle: 0, [Where(first, NEGATIVE)]),
            Identity(lambda u, middle: middle, [Where(first, ZERO)]),
        ],
        real_where=[Where(lambda u, middle: middle, REAL)], ordered=True,
        jumps=[first],
    ),
    Record(
        sympy.KroneckerDelta, 2, None,
        [
            Identity(lambda i, j: 1, [Where(_difference, ZERO)]),
            Identity(lambda i, j: 0, [Where(_difference, NONZERO)]),
        ],
        signs=NONNEGATIVE, jumps=[_difference],
    ),
    Record(
        sympy.SingularityFunction, 3, None,
        [
            Identity(
                lambda x, a, n: (x - a) ** n * sympy.Heaviside(x - a, 1),
                [Where(lambda x, a, n: n, NONNEGATIVE)],
            )
        ],
        [Pole(_difference, [Where(lambda x, a, n: n, NONNEGATIVE)], sure=False)],
        real_where=[Where(lambda x, a, n: n, NONNEGATIVE)], ordered=True,
        jumps=[_difference],
    ),
]  # fmt: skip
