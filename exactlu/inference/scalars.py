"""Scalars of Python and of other libraries as exact numbers, and the rules for floats."""

from __future__ import annotations

import math
import numbers
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpq, mpz

from ..domains.domain import Domain
from ..errors import InputError, warn
from ..runtime.lazy import cached_property
from ..runtime.limits import require_within_limit
from ..syntax.numerals import DIGITS_PER_BIT, RationalNumber, parse_decimal
from .foreign import element_translator_for, make_lookup_by_class
from .values import is_expression

FLOAT_RULES = ("short", "nearest", "decimal", "binary")
# A float as `numpy.savetxt` writes it.
SAVETXT_PATTERN = re.compile(r"[-+]?[0-9]\.[0-9]{18}e[-+][0-9]{2,3}")
# When a fraction p/q is near a float. For each least precision of the float, this has the largest
# |p|·q and the number of bits that must agree.
_NEAR_FRACTION_LIMITS_BY_PRECISION = {53: (10**10, 48), 0: (10**4, 21)}


class BinaryFloat(NamedTuple):
    """A finite float of any library: its value as stored, its digits as printed, and its bits."""

    stored_value: mpq
    text: str
    precision: int

    def short_decimal(self) -> mpq | None:
        """Return the decimal that a person can be taken to have typed, or None if it is too long.

        It has at most 12 digits for a float of 53 bits, and 5 for one of 24.
        """
        binary, text, precision = self
        if binary.denominator == 1 and abs(binary) <= 2**precision:
            return binary
        max_digits = max(2, min(12, int(precision * DIGITS_PER_BIT) - 2))
        if len(text.lower().partition("e")[0].replace(".", "").strip("-0")) <= max_digits:
            return parse_decimal(text)
        shorter_text = shortest_decimal(
            binary, precision, max_digits
        )  # gmpy2 prints more digits than it needs
        return parse_decimal(shorter_text) if shorter_text else None


class FloatRule:
    """The rule by which the floats of one matrix become exact numbers.

    `rule` is one of `FLOAT_RULES`. `scan` lists all the matrix's floats, and is called only if they
    are needed.
    """

    def __init__(
        self, rule: str = "short", scan: Callable[[], Iterable[BinaryFloat]] = tuple
    ) -> None:
        if not isinstance(rule, str) or rule not in FLOAT_RULES:
            raise InputError(f"floats= cannot be {rule!r}. Use one of {', '.join(FLOAT_RULES)}.")
        self.rule, self._list_matrix_floats, self._has_warned = rule, scan, False

    @cached_property
    def _largest_magnitude(self) -> mpq:
        return max((abs(x.stored_value) for x in self._list_matrix_floats()), default=mpq(0))

    def _candidate_fractions(self, number: BinaryFloat) -> list[mpq]:
        """Return what a float could be meant as: a short fraction, or a zero with rounding error."""
        max_height, bits = next(
            bounds
            for least, bounds in _NEAR_FRACTION_LIMITS_BY_PRECISION.items()
            if number.precision >= least
        )
        size = abs(number.stored_value)
        fractions = []
        if 1 <= size * 2 * max_height and size <= 2 * max_height:
            fraction = _simplest_fraction_between(size - size / 2**bits, size + size / 2**bits)
            if fraction.numerator * fraction.denominator <= max_height:
                fractions.append(fraction if number.stored_value > 0 else -fraction)
        return [*fractions, mpq(0)] if size * 2**bits < self._largest_magnitude else fractions

    def warn_of_savetxt(self, text: str, value: float) -> None:
        """Warn once of a numeral that is a short float, written with 19 digits."""
        if self.rule != "short" or self._has_warned:
            return
        short = f"{value:.12g}"
        if parse_decimal(text) != parse_decimal(short) and float(short) == value:
            self._has_warned = True
            warn(
                f"{text} is read exactly, but looks like the float {short} as numpy.savetxt writes "
                'it. To read it so, pass floats="nearest" (--floats nearest).'
            )

    def __call__(self, number: BinaryFloat) -> mpq:
        """Return the exact number for a float, or raise `InputError` if the rule gives none."""
        binary, text, precision = number
        if self.rule == "binary" or (binary.denominator == 1 and abs(binary) <= 2**precision):
            return binary
        if self.rule == "decimal":
            return parse_decimal(text)
        if (short := number.short_decimal()) is not None:
            return short
        candidates = self._candidate_fractions(number)
        if self.rule == "nearest" and len(candidates) == 1:
            return candidates[0]
        raise self._inexact_error(
            text if len(text) <= 40 else f"{text[:25]}...{text[-12:]}", candidates
        )

    def _inexact_error(self, shown: str, candidates: list[mpq]) -> InputError:
        """Return the error for a float that the rule cannot make exact."""
        fault = "looks rounded, so the number that was meant is unknown"
        hint = ""
        if self.rule == "nearest":
            fault = "is near no short fraction"
            if candidates:
                fault = f"could be {candidates[0]} or, beside the largest float, 0"
        elif len(candidates) == 1 and all(
            x.short_decimal() is not None or len(self._candidate_fractions(x)) == 1
            for x in self._list_matrix_floats()
        ):
            hint = f' With floats="nearest" it is read as {candidates[0]}.'
        return InputError(
            f'the float {shown} {fault}.{hint} Type it exactly, as text such as "1/3" or "sqrt(5)", '
            'or say how to read it: floats="decimal" takes the digits as printed, and '
            'floats="binary" the value as stored (--floats on the command line).'
        )


def _simplest_fraction_between(low: mpq, high: mpq) -> mpq:
    """Return the fraction between two positive ones with the least numerator and denominator."""
    floor = low.numerator // low.denominator
    if floor == low:
        return mpq(floor)
    if floor + 1 <= high:
        return mpq(floor + 1)
    return floor + 1 / _simplest_fraction_between(1 / (high - floor), 1 / (low - floor))


def shortest_decimal(binary: mpq, precision: int, max_digits: int) -> str | None:
    """Return the shortest decimal that rounds to this float, or None if it exceeds `max_digits`."""
    with gmpy2.context(precision=max(2, precision)):  # not the caller's range or rounding
        x = gmpy2.mpfr(binary)
        # Past the digits that the precision always keeps, each one more may be the first to fit.
        min_digits = max(1, min(max_digits, int((precision - 1) * DIGITS_PER_BIT)))
        for digits in range(min_digits, max_digits + 1):
            text = format(x, f".{digits - 1}e")
            if gmpy2.mpfr(text) == x:
                return text
    return None


class ComplexRational(NamedTuple):
    """A complex number with rational parts."""

    real: mpq
    imag: mpq


def exact_number(value: Any, floats: FloatRule) -> Any:
    """Return a number as an `mpq` or a `ComplexRational`, or None if the value is no number."""
    if isinstance(value, ComplexRational):
        return value
    read = _reader_for_class(type(value))
    if read is not None:
        number = read(value)
        return floats(number) if isinstance(number, BinaryFloat) else number
    if isinstance(value, numbers.Rational):
        return _read_rational(value)
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        real, imag = exact_number(value.real, floats), exact_number(value.imag, floats)
        if real is not None and imag is not None:
            return ComplexRational(real, imag) if imag else real
    return None


def parse_savetxt_float(value: object) -> float | None:
    """Return the float that `numpy.savetxt` would write as this text, or None if there is none."""
    if isinstance(value, str) and len(value) > 23 and SAVETXT_PATTERN.fullmatch(value):
        number = float(value)
        if f"{number:.18e}" == value.lstrip("+"):
            return number
    return None


def floats_in(values: Iterable[Any]) -> Iterator[BinaryFloat]:
    """Yield the floats among the values, also those inside complex numbers and expressions."""
    for value in values:
        parts = [parse_savetxt_float(value) or value]
        if is_expression(value):
            parts = list(value.atoms(sys.modules["sympy"].Float))
        elif isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
            parts = [value.real, value.imag]
        for part in parts:
            read = _reader_for_class(type(part))
            if read is not None:
                with suppress(InputError):  # the error is raised later, with the entry's place
                    number = read(part)
                    if isinstance(number, BinaryFloat):
                        yield number


def foreign_finite_field_element(value: object) -> tuple[Domain, object] | None:
    """Return the finite field of another library's element and its plain value, or None.

    An invalid value gives None too. Its error is raised later, with its row and column.
    """
    if (translate := element_translator_for(type(value))) is not None:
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
    return parse_decimal(str(value))


def _read_double(value: float) -> BinaryFloat:
    _require_finite(value, math.isfinite(value))
    return BinaryFloat(mpq(*value.as_integer_ratio()), float.__repr__(value), 53)


def _read_numpy_float(value: Any) -> BinaryFloat:
    import numpy

    _require_finite(value, numpy.isfinite(value))
    text, precision = numpy.format_float_scientific(value), numpy.finfo(type(value)).nmant + 1
    return BinaryFloat(mpq(*map(mpz, value.as_integer_ratio())), text, precision)


def _from_mantissa_and_exponent(mantissa: int, exponent: int) -> mpq:
    """Return mantissa·2^exponent, or raise `LimitError` if that has too many digits."""
    size = min(abs(int(exponent) + mantissa.bit_length()), 2**200) if mantissa else 0
    require_within_limit("digits", size * DIGITS_PER_BIT - 1, "a float has too many digits")
    return mpq(mantissa) * mpq(2) ** int(exponent) if mantissa else mpq(0)


def _mpf_value(value: Any) -> mpq:
    """Return the value of a float in mpmath's form. There inf and NaN have only an exponent."""
    negative, mantissa, exponent, _ = value._mpf_
    _require_finite(value, mantissa or not exponent)
    return _from_mantissa_and_exponent(int(-mantissa if negative else mantissa), exponent)


def _binary_float_with_shortest_text(binary: mpq, precision: int) -> BinaryFloat:
    """Return a `BinaryFloat` with the digits that Python would print at this precision."""
    if precision == 53:
        with suppress(OverflowError):
            if mpq(double := float(binary)) == binary:
                return _read_double(double)
    text = shortest_decimal(binary, precision, int(precision * DIGITS_PER_BIT) + 2)
    assert text is not None
    return BinaryFloat(binary, text, precision)


def _read_gmpy2_float(value: Any) -> BinaryFloat:
    _require_finite(value, value.is_finite())
    binary, precision = _from_mantissa_and_exponent(*value.as_mantissa_exp()), value.precision
    return (
        _binary_float_with_shortest_text(binary, 53)
        if precision == 53
        else BinaryFloat(binary, str(value), precision)
    )


def _read_sympy_float(value: Any) -> BinaryFloat | mpq:
    binary, precision = _mpf_value(value), value._prec
    if precision == 53:
        return _binary_float_with_shortest_text(binary, 53)
    text = str(value)
    return (
        binary
        if precision < 53 and binary == parse_decimal(text)
        else BinaryFloat(binary, text, precision)
    )


def _read_mpmath_float(value: Any) -> BinaryFloat:
    """Return mpmath's float as a `BinaryFloat`.

    It keeps no precision of its own, and may have been made at more than the present one.
    """
    return _binary_float_with_shortest_text(
        _mpf_value(value), max(value.context.prec, value._mpf_[3])
    )


_NUMBER_READERS_BY_CLASS: dict[str, Callable[[Any], BinaryFloat | mpq | None]] = {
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
_reader_for_class = make_lookup_by_class(_NUMBER_READERS_BY_CLASS)
