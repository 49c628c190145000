"""Scalars of Python and of other libraries, as exact numbers. The float rule is here."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpq, mpz

from ..domains.domain import Domain
from ..errors import InputError
from ..runtime.limiting import require
from ..syntax.numerals import DIGITS_PER_BIT, RationalNumber, decimal
from .foreign import translator
from .rings import by_class

FLOAT_RULES = ("short", "decimal", "binary")


class Complex(NamedTuple):
    real: mpq
    imag: mpq


class _Float(NamedTuple):
    """A finite float of any library: its value as stored, its digits as printed, and its bits."""

    binary: mpq
    text: str
    precision: int


def exact(value: Any, floats: str) -> Any:
    """A number as an `mpq` or a `Complex` of two, and anything else as None."""
    if isinstance(value, Complex):
        return value
    read = _reader(type(value))
    if read is not None:
        number = read(value)
        return _by_rule(number, floats) if isinstance(number, _Float) else number
    if isinstance(value, numbers.Rational):
        return _rational(value)
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        real, imag = exact(value.real, floats), exact(value.imag, floats)
        if real is not None and imag is not None:
            return Complex(real, imag) if imag else real
    return None


def finite_element(value: object) -> tuple[Domain, object] | None:
    """The finite field that another library's value carries, and the value as a plain one.

    What is refused gives None here, and its error where it is read, which knows its place.
    """
    if (translate := translator(type(value))) is not None:
        with suppress(InputError):
            finite, plain = translate(value)
            return None if finite is None else (finite, plain)
    return None


def _by_rule(number: _Float, floats: str) -> mpq:
    binary, text, precision = number
    if floats == "binary" or (binary.denominator == 1 and abs(binary) <= 2**precision):
        return binary
    # How many digits a person can be taken to have typed: 12 for 53 bits, and 5 for 24.
    typed = max(2, min(12, int(precision * DIGITS_PER_BIT) - 2))
    significant = text.lower().partition("e")[0].replace(".", "").strip("-0")
    if floats != "short" or len(significant) <= typed:
        return decimal(text)
    if short := _shortest(binary, precision, typed):  # gmpy2 prints more digits than it needs
        return decimal(short)
    shown = text if len(text) <= 40 else f"{text[:25]}...{text[-12:]}"
    raise InputError(
        f"the float {shown} looks rounded, so the number that was meant is unknown. Type it "
        'exactly, as text such as "1/3" or "sqrt(5)", or say how to read it: '
        'Matrix(data, floats="decimal") takes the digits as printed, and floats="binary" the value '
        "as stored (--floats on the command line)."
    )


def _shortest(binary: mpq, precision: int, most: int) -> str | None:
    """A decimal of at most `most` digits that rounds to this float, with as few as will do."""
    with gmpy2.context(precision=max(2, precision)):  # not the caller's range or rounding
        x = gmpy2.mpfr(binary)
        # Past the digits that the precision always keeps, each one more may be the first to fit.
        for digits in range(max(1, min(most, int((precision - 1) * DIGITS_PER_BIT))), most + 1):
            if gmpy2.mpfr(text := format(x, f".{digits - 1}e")) == x:
                return text
    return None


def _rational(value: RationalNumber | numbers.Rational) -> mpq:
    return mpq(int(value.numerator), int(value.denominator))


def _require_finite(value: object, is_finite: bool) -> None:
    if not is_finite:
        raise InputError(
            f"{value} is not a finite number. Give every entry an exact, finite value."
        )


def _decimal(value: Decimal) -> mpq:
    _require_finite(value, value.is_finite())
    return decimal(str(value))


def _double(value: float) -> _Float:
    _require_finite(value, math.isfinite(value))
    return _Float(mpq(*value.as_integer_ratio()), float.__repr__(value), 53)


def _numpy(value: Any) -> _Float:
    import numpy

    _require_finite(value, numpy.isfinite(value))
    text, precision = numpy.format_float_scientific(value), numpy.finfo(type(value)).nmant + 1
    return _Float(mpq(*map(mpz, value.as_integer_ratio())), text, precision)


def _binary(mantissa: int, exponent: int) -> mpq:
    size = min(abs(int(exponent) + mantissa.bit_length()), 2**200) if mantissa else 0
    require("digits", size * DIGITS_PER_BIT - 1, "a float has too many digits")
    return mpq(mantissa) * mpq(2) ** int(exponent) if mantissa else mpq(0)


def _unpacked(value: Any) -> mpq:
    """Of a float in mpmath's form, where an infinity or NaN has an exponent but no mantissa."""
    negative, mantissa, exponent, _ = value._mpf_
    _require_finite(value, mantissa or not exponent)
    return _binary(int(-mantissa if negative else mantissa), exponent)


def _unprinted(binary: mpq, precision: int) -> _Float:
    """With the digits that Python would print, if its floats had this precision and any exponent."""
    if precision == 53:
        with suppress(OverflowError):
            if mpq(double := float(binary)) == binary:
                return _double(double)
    text = _shortest(binary, precision, int(precision * DIGITS_PER_BIT) + 2)
    assert text is not None
    return _Float(binary, text, precision)


def _gmpy2(value: Any) -> _Float:
    _require_finite(value, value.is_finite())
    binary, precision = _binary(*value.as_mantissa_exp()), value.precision
    return _unprinted(binary, 53) if precision == 53 else _Float(binary, str(value), precision)


def _sympy(value: Any) -> _Float | mpq:
    binary, precision = _unpacked(value), value._prec
    if precision == 53:
        return _unprinted(binary, 53)
    text = str(value)
    return binary if precision < 53 and binary == decimal(text) else _Float(binary, text, precision)


def _mpmath(value: Any) -> _Float:
    """It keeps no precision of its own, and may have been made at more than the present one."""
    return _unprinted(_unpacked(value), max(value.context.prec, value._mpf_[3]))


_READERS: dict[str, Callable[[Any], _Float | mpq | None]] = {
    "builtins.int": _rational,
    "builtins.float": _double,
    "decimal.Decimal": _decimal,
    "numpy.bool": lambda value: mpq(int(value)),
    "numpy.float64": _double,
    "numpy.floating": _numpy,
    "numpy.timedelta64": lambda value: None,  # though it counts as an integer
    "flint.fmpz": _rational,
    "flint.fmpq": _rational,
    "gmpy2.xmpz": _rational,
    "gmpy2.mpfr": _gmpy2,
    "sympy.PythonMPQ": _rational,
    "sympy.Float": _sympy,
    "mpmath._mpf": _mpmath,
}
_reader = by_class(_READERS)
