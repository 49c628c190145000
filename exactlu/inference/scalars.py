"""Scalars of Python and of other libraries, as exact numbers."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz

from ..domains.domain import Domain
from ..errors import InputError
from ..runtime.limiting import require
from ..syntax.numerals import DIGITS_PER_BIT, RationalNumber, decimal
from .floats import SAVETXT, Float, FloatRule, shortest
from .foreign import translator
from .rings import by_class
from .values import is_expression


class Complex(NamedTuple):
    real: mpq
    imag: mpq


def exact(value: Any, floats: FloatRule) -> Any:
    """A number as an `mpq` or a `Complex` of two, and anything else as None."""
    if isinstance(value, Complex):
        return value
    read = _reader(type(value))
    if read is not None:
        number = read(value)
        return floats(number) if isinstance(number, Float) else number
    if isinstance(value, numbers.Rational):
        return _rational(value)
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        real, imag = exact(value.real, floats), exact(value.imag, floats)
        if real is not None and imag is not None:
            return Complex(real, imag) if imag else real
    return None


def saved_float(value: object) -> float | None:
    """The float that `numpy.savetxt` has written as this text, if it could have."""
    if isinstance(value, str) and len(value) > 23 and SAVETXT.fullmatch(value):
        return found if f"{(found := float(value)):.18e}" == value.lstrip("+") else None
    return None


def floats_in(values: Iterable[Any]) -> Iterator[Float]:
    """Also those inside complex numbers and expressions."""
    for value in values:
        parts = [saved_float(value) or value]
        if is_expression(value):
            parts = list(value.atoms(sys.modules["sympy"].Float))
        elif isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
            parts = [value.real, value.imag]
        for x in parts:
            with suppress(InputError):  # it is refused where it is read
                if (read := _reader(type(x))) and isinstance(found := read(x), Float):
                    yield found


def finite_element(value: object) -> tuple[Domain, object] | None:
    """The finite field that another library's value carries, and the value as a plain one.

    What is refused gives None here, and its error where it is read, which knows its place.
    """
    if (translate := translator(type(value))) is not None:
        with suppress(InputError):
            finite, plain = translate(value)
            return None if finite is None else (finite, plain)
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


def _double(value: float) -> Float:
    _require_finite(value, math.isfinite(value))
    return Float(mpq(*value.as_integer_ratio()), float.__repr__(value), 53)


def _numpy(value: Any) -> Float:
    import numpy

    _require_finite(value, numpy.isfinite(value))
    text, precision = numpy.format_float_scientific(value), numpy.finfo(type(value)).nmant + 1
    return Float(mpq(*map(mpz, value.as_integer_ratio())), text, precision)


def _binary(mantissa: int, exponent: int) -> mpq:
    size = min(abs(int(exponent) + mantissa.bit_length()), 2**200) if mantissa else 0
    require("digits", size * DIGITS_PER_BIT - 1, "a float has too many digits")
    return mpq(mantissa) * mpq(2) ** int(exponent) if mantissa else mpq(0)


def _unpacked(value: Any) -> mpq:
    """Of a float in mpmath's form, where an infinity or NaN has an exponent but no mantissa."""
    negative, mantissa, exponent, _ = value._mpf_
    _require_finite(value, mantissa or not exponent)
    return _binary(int(-mantissa if negative else mantissa), exponent)


def _unprinted(binary: mpq, precision: int) -> Float:
    """With the digits that Python would print, if its floats had this precision and any exponent."""
    if precision == 53:
        with suppress(OverflowError):
            if mpq(double := float(binary)) == binary:
                return _double(double)
    text = shortest(binary, precision, int(precision * DIGITS_PER_BIT) + 2)
    assert text is not None
    return Float(binary, text, precision)


def _gmpy2(value: Any) -> Float:
    _require_finite(value, value.is_finite())
    binary, precision = _binary(*value.as_mantissa_exp()), value.precision
    return _unprinted(binary, 53) if precision == 53 else Float(binary, str(value), precision)


def _sympy(value: Any) -> Float | mpq:
    binary, precision = _unpacked(value), value._prec
    if precision == 53:
        return _unprinted(binary, 53)
    text = str(value)
    return binary if precision < 53 and binary == decimal(text) else Float(binary, text, precision)


def _mpmath(value: Any) -> Float:
    """It keeps no precision of its own, and may have been made at more than the present one."""
    return _unprinted(_unpacked(value), max(value.context.prec, value._mpf_[3]))


_READERS: dict[str, Callable[[Any], Float | mpq | None]] = {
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
