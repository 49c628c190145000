"""The rational numbers, and the integers inside them, on GMP."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from math import gcd
from typing import Any

from gmpy2 import cmp_abs, divexact, lcm, mpq, mpz, sign

from .field import Element, Field
from .native import NativeField

# Fraction's constructor would take a gcd again, at many times GMP's cost, so its slots are filled.
_SLOTTED = getattr(Fraction, "__slots__", ()) == ("_numerator", "_denominator")
_ZERO, _ONE = Fraction(0), Fraction(1)
_new: Any = object.__new__


def _fraction(a: Any) -> Fraction:
    if not _SLOTTED:
        return Fraction(int(a.numerator), int(a.denominator))
    value = _new(Fraction)
    value._numerator, value._denominator = int(a.numerator), int(a.denominator)
    return value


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


class Rationals(NativeField):
    """The rational numbers. Entries come back as `fractions.Fraction`.

    >>> xl.Matrix("0.1 2/6", field=xl.QQ).tolist()
    [[Fraction(1, 10), Fraction(1, 3)]]
    """

    div: Any = staticmethod(operator.truediv)
    to_value = staticmethod(_fraction)

    def __repr__(self) -> str:
        return "QQ"

    def __reduce__(self) -> str:
        return "QQ"

    def _identity(self) -> Any:
        return None

    def convert(self, value: Any) -> Element:
        return mpq(value.numerator, value.denominator)

    _from_rational = convert

    def to_text(self, a: Element) -> str:
        return str(a)

    def compare_abs(self, a: Element, b: Element) -> int:
        return cmp_abs(a, b)

    def _weight(self, a: Element) -> int:
        return a.numerator.bit_length() + a.denominator.bit_length()

    def _sign(self, a: Element) -> int:
        return sign(a)

    def _rational(self, a: Element) -> Any:
        return a

    def _common_denominator(self, elements: Iterable[Element]) -> Element:
        return mpq(lcm(*{a.denominator for a in elements}))

    def _mapper(self, larger: Field) -> Callable[[Element], Element]:
        return larger._from_rational


class Integers(NativeField):
    """Not a field: its division serves only where it is exact, as in the step of Bareiss."""

    div = staticmethod(divexact)

    def convert(self, value: Any) -> Element:
        return mpz(value)

    def compare_abs(self, a: Element, b: Element) -> int:
        return cmp_abs(a, b)

    def _cross_list(
        self, p: Element, row: list[Element], c: Element, other: list[Element], divisor: Element
    ) -> list[Element]:
        return [divexact(p * a - c * b, divisor) for a, b in zip(row, other)]


QQ = Rationals()
ZZ = Integers()
