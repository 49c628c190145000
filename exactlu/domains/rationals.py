"""The rational numbers, and the integers inside them, on GMP."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterable
from fractions import Fraction
from math import gcd
from typing import Any, cast

from gmpy2 import cmp_abs, divexact, lcm, mpq, mpz, sign

from ..syntax.numerals import RationalNumber, bits, require_power
from .domain import Domain
from .native import NativeField
from .ring import F

# Fraction's constructor would take a gcd again, at many times GMP's cost, so its slots are filled.
_SLOTS = ("_numerator", "_denominator")
_SLOTTED = getattr(Fraction, "__slots__", ()) == _SLOTS
top, bottom = map(operator.attrgetter, _SLOTS if _SLOTTED else ("numerator", "denominator"))
_ZERO, _ONE = Fraction(0), Fraction(1)
_new: Any = object.__new__


def _fraction(a: mpq) -> Fraction:
    if not _SLOTTED:
        return Fraction(int(a.numerator), int(a.denominator))
    value = _new(Fraction)
    value._numerator, value._denominator = int(a.numerator), int(a.denominator)
    return value


def reduced_fractions(pairs: Iterable[tuple[Any, Any]]) -> list[Fraction]:
    """Of numerators and positive denominators that are already in lowest terms."""
    if not _SLOTTED:
        return [Fraction(int(a), int(d)) for a, d in pairs]
    found = []
    for a, d in pairs:
        found.append(value := _new(Fraction))
        value._numerator, value._denominator = int(a), int(d)
    return found


def fractions(rows: Iterable[Iterable[int]], denominators: Iterable[int]) -> list[list[Fraction]]:
    """Rows of Python's integers, each over its denominator, as callers receive them."""
    if not _SLOTTED:
        return [[Fraction(a, d) for a in row] for row, d in zip(rows, denominators)]
    table = []
    for row, d in zip(rows, denominators):
        found, negative = [], d < 0
        for a in row:
            if a and a != d:
                common = -gcd(a, d) if negative else gcd(a, d)
                value = _new(Fraction)
                value._numerator, value._denominator = a // common, d // common
                found.append(value)
            else:
                found.append(_ONE if a else _ZERO)
        table.append(found)
    return table


class Rationals(NativeField[mpq]):
    family, is_closed, has_size = "rational", False, True
    div: Any = staticmethod(operator.truediv)
    to_value = staticmethod(_fraction)
    footprint: Any = staticmethod(mpq.__sizeof__)

    def __repr__(self) -> str:
        return "QQ"

    def __reduce__(self) -> str:
        return "QQ"

    def convert(self, value: RationalNumber) -> mpq:
        try:
            return mpq(value.numerator, value.denominator)
        except TypeError:  # a Fraction of NumPy's integers
            return mpq(int(value.numerator), int(value.denominator))

    from_rational = convert

    def power(self, a: mpq, exponent: int) -> mpq:
        if bits(a) <= 1:  # 0, 1 and −1 stay small under any power
            return a ** (2 - exponent % 2) if exponent else self.one
        if abs(exponent) > 1:
            require_power(bits(a) - 0.9, exponent)
        return a**exponent

    def to_text(self, a: mpq, declared: Collection[str] = ()) -> str:
        return str(a)

    def compare_abs(self, a: mpq, b: mpq) -> int:
        return cmp_abs(a, b)

    def weight(self, a: mpq) -> int:
        return a.numerator.bit_length() + a.denominator.bit_length()

    def sign(self, a: mpq) -> int:
        return sign(a)

    def as_rational(self, a: mpq) -> mpq:
        return a

    def common_denominator(self, elements: Iterable[mpq]) -> mpq:
        return mpq(lcm(*{a.denominator for a in elements}))

    def map_into(self, larger: Domain[F]) -> Callable[[mpq], F]:
        return larger.from_rational


class Integers(NativeField[mpz]):
    """Not a field: its division serves only where it is exact, as in the step of Bareiss."""

    has_size = True
    div = staticmethod(divexact)
    footprint: Any = staticmethod(mpz.__sizeof__)

    def convert(self, value: int) -> mpz:
        return mpz(value)

    def compare_abs(self, a: mpz, b: mpz) -> int:
        return cmp_abs(a, b)

    def cross_list(
        self, p: mpz, row: list[mpz], c: mpz, other: list[mpz], divisor: mpz
    ) -> list[mpz]:
        return [divexact(p * a - c * b, divisor) for a, b in zip(row, other)]


QQ = Rationals()
ZZ = Integers()
# QQ, for code that holds a domain without knowing which.
RATIONALS = cast(Domain, QQ)
