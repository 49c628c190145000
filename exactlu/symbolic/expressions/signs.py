"""Sets of the signs that a value can have: 1, −1, 0, and 1j for any number that is not real."""

from __future__ import annotations

from functools import cache

from sympy import Expr

Signs = frozenset[complex]
ZERO, POSITIVE, NEGATIVE, NONREAL = (frozenset[complex]([sign]) for sign in (0, 1, -1, 1j))
NONNEGATIVE, NONPOSITIVE = ZERO | POSITIVE, ZERO | NEGATIVE
REAL = NONNEGATIVE | NEGATIVE
ANY_SIGN = REAL | NONREAL
NONZERO = ANY_SIGN - ZERO


@cache
def product_signs(a: Signs, b: Signs) -> Signs:
    """Return the signs that a product can have, if its factors have the signs a and b."""

    def of_pair(x: complex, y: complex) -> Signs:
        if x.imag and y.imag:
            return NONZERO
        return NONREAL if (x * y).imag else frozenset([x * y])

    return frozenset().union(*(of_pair(x, y) for x in a for y in b))


@cache
def sum_signs(a: Signs, b: Signs) -> Signs:
    """Return the signs that a sum can have, if its terms have the signs a and b."""

    def of_pair(x: complex, y: complex) -> Signs:
        if x.imag or y.imag:
            return ANY_SIGN if x == y else NONREAL
        return REAL if x * y == -1 else frozenset([x or y])

    return frozenset().union(*(of_pair(x, y) for x in a for y in b))


def power_signs(a: Signs, exponent: int) -> Signs:
    """Return the signs that a power can have where it is defined, if its base has the signs a."""
    if not exponent:
        return POSITIVE
    a = a - ZERO if exponent < 0 else a
    if a & NONREAL and abs(exponent) > 1:
        return a | NONZERO
    return a if exponent % 2 else frozenset(x * x for x in a)


def number_signs(number: object) -> Signs:
    """Return the sign of a rational number, as a set of one."""
    if number > 0:  # type: ignore[operator]
        return POSITIVE
    return NEGATIVE if number < 0 else ZERO  # type: ignore[operator]


def signs_from_assumptions(unknown: Expr) -> Signs:
    """Return the signs that the assumptions on a symbol, indexed or not, or a function allow."""
    facts = {
        ZERO: unknown.is_zero,
        POSITIVE: unknown.is_positive,
        NEGATIVE: unknown.is_negative,
        NONREAL: not unknown.is_extended_real,
    }
    possible = frozenset().union(*(sign for sign, fact in facts.items() if fact is not False))
    return possible & NONREAL if unknown.is_extended_real is False else possible
