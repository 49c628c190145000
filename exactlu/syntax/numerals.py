"""Numerals to exact numbers and back, at any length.

Everything goes through GMP, so Python's limit on the digits of an `int` never applies.
"""

from __future__ import annotations

import re
from typing import Any, Protocol

from gmpy2 import mpq, mpz, remove

from ..errors import InputError, quoted
from ..runtime.limiting import require

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMERAL = re.compile(rf"([-+]?{DECIMAL})(?:/([0-9]+))?")
_PLAIN = re.compile(r"-?[0-9]++(?:\.[0-9]++|/[1-9][0-9]*+)?")  # what GMP reads as we do
DIGITS_PER_BIT = 0.30103


class RationalNumber(Protocol):
    """An integer or a fraction, of Python, GMP or SymPy."""

    @property
    def numerator(self) -> Any: ...

    @property
    def denominator(self) -> Any: ...


def decimal(text: str) -> mpq:
    """The exact value of a signed decimal numeral."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits = mpz(whole + fraction)
    shift = -len(fraction)
    if exponent and digits:
        require("digits", abs(mpz(exponent)), f"{quoted(text)} has too many digits")
        shift += int(mpz(exponent))
    return mpq(digits * mpz(10) ** shift) if shift >= 0 else mpq(digits, mpz(10) ** -shift)


def numeral(text: str) -> mpq | None:
    """The value of a decimal or a simple fraction, or None if `text` is neither."""
    if _PLAIN.fullmatch(text):
        return mpq(text)
    if text[:1] == "(" and _PLAIN.fullmatch(text, 1, len(text) - 1) and text[-1] == ")":
        return mpq(text[1:-1])
    match = _NUMERAL.fullmatch(text)
    if match is None:
        return None
    value = decimal(match[1])
    if match[2] is None:
        return value
    if not mpz(match[2]):
        raise division_by_zero(text)
    return value / mpz(match[2])


def is_numeral(text: str) -> bool:
    """Also of a negative one in brackets, as our own CSV has it."""
    return (
        _NUMERAL.fullmatch(text[1:-1] if text[:2] == "(-" and text[-1] == ")" else text) is not None
    )


def division_by_zero(text: str) -> InputError:
    return InputError(f"{quoted(text)} divides by zero. Correct the denominator.")


def rational_text(value: RationalNumber) -> str:
    """``-3/4``, for an integer or a fraction of any type."""
    return str(mpq(value.numerator, value.denominator))


def decimal_text(value: RationalNumber) -> str | None:
    """A rational number as a decimal numeral, or None if its decimals do not end."""
    rest, twos = remove(mpz(value.denominator), 2)
    rest, fives = remove(rest, 5)
    if rest != 1:
        return None
    places = max(twos, fives)
    digits = str(abs(value.numerator) * mpz(10) ** places // value.denominator)
    if places:
        digits = digits.rjust(places + 1, "0")
        digits = f"{digits[:-places]}.{digits[-places:]}"
    return "-" + digits if value.numerator < 0 else digits


def bits(value: RationalNumber) -> int:
    """The length of a rational number: that of its numerator or denominator, if longer."""
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def require_power(size: float, exponent: int) -> None:
    """Raise unless a number of `size` bits may be raised to `exponent`."""
    times = min(abs(exponent), 2**200)
    require("digits", float(times) * size * DIGITS_PER_BIT, "a power has too many digits")
