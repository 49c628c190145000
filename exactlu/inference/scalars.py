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
    """A complex number with rational parts."""

    real: mpq
    imag: mpq


def exact(value: Any, floats: FloatRule) -> Any:
    """Return a number as an `mpq` or a `Complex`, or None if the value is no number."""
    if isinstance(value, Complex):
        return value
    read = _reader_for_class(type(value))
    if read is not None:
        number = read(value)
        return floats(number) if isinstance(number, Float) else number
    if isinstance(value, numbers.Rational):
        return _read_rational(value)
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        real, imag = exact(value.real, floats), exact(value.imag, floats)
        if real is not None and imag is not None:
            return Complex(real, imag) if imag else real
    return None


def saved_float(value: object) -> float | None:
    """Return the float that `numpy.savetxt` would write as this text, or None if there is none."""
    if isinstance(value, str) and len(value) > 23 and SAVETXT.fullmatch(value):
        number = float(value)
        if f"{number:.18e}" == value.lstrip("+"):
            return number
    return None


def floats_in(values: Iterable[Any]) -> Iterator[Float]:
    """Yield the floats among the values, also those inside complex numbers and expressions."""
    for value in values:
        parts = [saved_float(value) or value]
        if is_expression(value):
            parts = list(value.atoms(sys.modules["sympy"].Float))
        elif isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
            parts = [value.real, value.imag]
        for part in parts:
            read = _reader_for_class(type(part))
            if read is not None:
                with suppress(InputError):  # the error is raised later, with the entry's place
                    number = read(part)
                    if isinstance(number, Float):
                        yield number


def finite_element(value: object) -> tuple[Domain, object] | None:
    """Return the finite field of another library's element and its plain value, or None.

    An invalid value gives None too. Its error is raised later, with its row and column.
    """
    if (translate := translator(type(value))) is not None:
        with suppress(InputError):
            finite, plain_value = translate(value)
            return None if finite is None else (finite, plain_value)
    return None


def _read_rational(value: RationalNumber | numbers.Rational) -> mpq:
    return mpq(int(value.numerator), int(value.denominator))


def _require_finite(value: object, is_finite: bool) -> None:
    if not is_finite:
        raise InputError(
            f"{value} is not a finite number. Give every entry an exact, finite value."
        )


def _read_decimal(value: Decimal) -> mpq:
    _require_finite(value, value.is_finite())
    return decimal(str(value))


def _read_double(value: float) -> Float:
    _require_finite(value, math.isfinite(value))
    return Float(mpq(*value.as_integer_ratio()), float.__repr__(value), 53)


def _read_numpy_float(value: Any) -> Float:
    import numpy

    _require_finite(value, numpy.isfinite(value))
    text, precision = numpy.format_float_scientific(value), numpy.finfo(type(value)).nmant + 1
    return Float(mpq(*map(mpz, value.as_integer_ratio())), text, precision)


def _from_mantissa_and_exponent(mantissa: int, exponent: int) -> mpq:
    """Return mantissa·2^exponent, or raise `LimitError` if that has too many digits."""
    size = min(abs(int(exponent) + mantissa.bit_length()), 2**200) if mantissa else 0
    require("digits", size * DIGITS_PER_BIT - 1, "a float has too many digits")
    return mpq(mantissa) * mpq(2) ** int(exponent) if mantissa else mpq(0)


def _mpf_value(value: Any) -> mpq:
    """Return the value of a float in mpmath's form. There inf and NaN have only an exponent."""
    negative, mantissa, exponent, _ = value._mpf_
    _require_finite(value, mantissa or not exponent)
    return _from_mantissa_and_exponent(int(-mantissa if negative else mantissa), exponent)


def _with_shortest_text(binary: mpq, precision: int) -> Float:
    """Return a `Float` with the digits that Python would print at this precision."""
    if precision == 53:
        with suppress(OverflowError):
            if mpq(double := float(binary)) == binary:
                return _read_double(double)
    text = shortest(binary, precision, int(precision * DIGITS_PER_BIT) + 2)
    assert text is not None
    return Float(binary, text, precision)


def _read_gmpy2_float(value: Any) -> Float:
    _require_finite(value, value.is_finite())
    binary, precision = _from_mantissa_and_exponent(*value.as_mantissa_exp()), value.precision
    return (
        _with_shortest_text(binary, 53) if precision == 53 else Float(binary, str(value), precision)
    )


def _read_sympy_float(value: Any) -> Float | mpq:
    binary, precision = _mpf_value(value), value._prec
    if precision == 53:
        return _with_shortest_text(binary, 53)
    text = str(value)
    return binary if precision < 53 and binary == decimal(text) else Float(binary, text, precision)


def _read_mpmath_float(value: Any) -> Float:
    """Return mpmath's float as a `Float`.

    It keeps no precision of its own, and may have been made at more than the present one.
    """
    return _with_shortest_text(_mpf_value(value), max(value.context.prec, value._mpf_[3]))


_READERS: dict[str, Callable[[Any], Float | mpq | None]] = {
    "builtins.int": _read_rational,
    "builtins.float": _read_double,
    "decimal.Decimal": _read_decimal,
    "numpy.bool": lambda value: mpq(int(value)),
    "numpy.float64": _read_double,
    "numpy.floating": _read_numpy_float,
    "numpy.timedelta64": lambda value: None,  # though it counts as an integer
    "flint.fmpz": _read_rational,
    "flint.fmpq": _read_rational,
    "gmpy2.xmpz": _read_rational,
    "gmpy2.mpfr": _read_gmpy2_float,
    "sympy.PythonMPQ": _read_rational,
    "sympy.Float": _read_sympy_float,
    "mpmath._mpf": _read_mpmath_float,
}
_reader_for_class = by_class(_READERS)
