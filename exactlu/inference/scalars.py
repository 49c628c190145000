"""Scalars of Python and of other libraries, as exact numbers. The float rule is here."""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz

from ..domains.domain import Domain
from ..errors import InputError
from ..syntax.numerals import DIGITS_PER_BIT, decimal
from .field_names import from_galois, prime_field

FLOAT_RULES = ("short", "decimal", "binary")


class Complex(NamedTuple):
    real: mpq
    imag: mpq


def library(value: object) -> str:
    """The package that a value's class comes from, which is found without importing it."""
    return str(type(value).__module__).partition(".")[0]


def exact(value: Any, floats: str) -> Any:
    """A number as an `mpq` or a `Complex` of two, and anything else as None."""
    if isinstance(value, int | numbers.Rational):
        return mpq(int(value.numerator), int(value.denominator))
    if isinstance(value, Complex):
        return value
    if isinstance(value, float):
        return _float(value, float.__repr__(value), 53, floats)
    if isinstance(value, Decimal):
        if not value.is_finite():
            raise _not_finite(value)
        return decimal(str(value))
    kind, source = type(value).__name__, library(value)
    if source == "numpy" and kind in ("bool", "bool_"):
        return mpq(int(value))
    if source == "numpy" and kind.startswith(("float", "longdouble")):
        import numpy

        text = numpy.format_float_scientific(value)
        return _float(value, text, numpy.finfo(type(value)).nmant + 1, floats)
    if source == "flint" and kind in ("fmpz", "fmpq"):
        return mpq(int(value.numerator), int(value.denominator))
    if source == "gmpy2" and kind == "mpfr":
        if value.precision == 53:
            return exact(float(value), floats)
        return _float(value, str(value), value.precision, floats)
    if source == "sympy" and kind == "Float":
        if value._prec == 53:
            return exact(float(value), floats)
        from sympy import Rational

        binary = exact(Rational(value), floats)
        if value._prec < 53 and binary == decimal(str(value)):
            return binary
        return _float(binary, str(value), value._prec, floats)
    if source == "sympy" and hasattr(value, "denominator") and kind == "PythonMPQ":
        return mpq(value.numerator, value.denominator)
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        real, imag = exact(value.real, floats), exact(value.imag, floats)
        return Complex(real, imag) if imag else real
    return None


def _typed_digits(precision: int) -> int:
    """How many a person can be taken to have typed: 12 for 53 bits of significand, and 5 for 24."""
    return max(2, min(12, int(precision * DIGITS_PER_BIT) - 2))


def _float(value: Any, text: str, precision: int, floats: str) -> mpq:
    if text.lstrip("-").startswith(("nan", "inf")):
        raise _not_finite(text)
    binary = mpq(*map(mpz, value.as_integer_ratio()))
    if floats == "binary" or (binary.denominator == 1 and abs(binary) <= 2**precision):
        return binary
    significant = text.lower().partition("e")[0].replace(".", "").strip("-0")
    if floats == "short" and len(significant) > _typed_digits(precision):
        shown = float(text) if math.isfinite(float(text)) else text
        raise InputError(
            f"the float {shown} looks rounded, so the number that was meant is unknown. Type it "
            'exactly, as text such as "1/3" or "sqrt(5)", or say how to read it: '
            'Matrix(data, floats="decimal") takes the digits as printed, and floats="binary" the value '
            "as stored (--floats on the command line)."
        )
    return decimal(text)


def _not_finite(value: object) -> InputError:
    return InputError(f"{value} is not a finite number. Give every entry an exact, finite value.")


def finite_element(value: Any) -> tuple[Domain, int] | None:
    """The field and the number of a finite-field scalar from galois, python-flint or SymPy."""
    if hasattr(type(value), "irreducible_poly") and value.ndim == 0:
        return from_galois(type(value)), int(value)
    kind = type(value).__name__
    if kind == "nmod":
        return prime_field(value.modulus()), int(value)
    if kind == "fmpz_mod":
        return prime_field(int(value - value - 1) + 1), int(value)
    if kind.startswith(("ModularInteger", "SymmetricModularInteger")):
        return prime_field(value.mod), int(value.val)
    return None
