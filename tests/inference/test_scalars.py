import math
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy

import exactlu as xl


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (0.1, Fraction(1, 10)),
        (1e-20, Fraction(1, 10**20)),
        (1e22, 10**22),
        (2.0**53, 2**53),
        (0.123456789012, Fraction(123456789012, 10**12)),
        (-0.0, 0),
        (np.float32(0.1), Fraction(1, 10)),
        (np.float32(2**24), 2**24),
        (Decimal("0.1234567890123456789"), Fraction(1234567890123456789, 10**19)),
        (sympy.Float(0.1), Fraction(1, 10)),
        ("0.33333333333333333333", Fraction(10**20 // 3, 10**20)),
        (True, 1),
    ],
)
def test_short_floats_and_decimals_are_read_exactly(value, expected):
    assert xl.Matrix([[value]])[0, 0] == expected


@pytest.mark.parametrize(
    "value", [1 / 3, math.sqrt(5), 0.1 + 0.2, 2.0**53 + 2, np.float32(1 / 3), 1j / 3]
)
def test_rounded_floats_are_refused(value):
    with pytest.raises(xl.InputError, match=r'row 2, column 1.*"1/3".*floats="decimal"'):
        xl.Matrix([[1], [value]])


def test_the_decimal_and_binary_rules_take_the_printed_and_stored_values():
    assert xl.Matrix([[1 / 3]], floats="decimal")[0, 0] == Fraction("0.3333333333333333")
    assert xl.Matrix([[0.1]], floats="binary")[0, 0] == Fraction(0.1)


@pytest.mark.parametrize(
    "value", [math.nan, math.inf, "nan", "-inf", "oo", "", " ", None, sympy.oo, Decimal("NaN")]
)
def test_missing_and_infinite_entries_are_refused(value):
    with pytest.raises(xl.InputError, match="row 1, column 2"):
        xl.Matrix([[1, value]])


def precise_mpf(text):
    with mpmath.workdps(40):
        return mpmath.mpf(text)


FLOAT_MAKERS = [
    lambda text: sympy.Float(text, 15),
    lambda text: sympy.Float(text, 40),
    gmpy2.mpfr,
    lambda text: gmpy2.mpfr(text, 24),
    lambda text: gmpy2.mpfr(text, 200),
    mpmath.mpf,
    precise_mpf,
    *([np.longdouble] if np.finfo(np.longdouble).maxexp > 1024 else []),
]


@pytest.mark.parametrize("make_float", FLOAT_MAKERS)
def test_floats_of_any_precision_and_exponent_follow_the_same_rules(make_float):
    for text in ("0", "0.1", "1e-400", "-2.5e400", "1.234e-320"):
        assert xl.Matrix([[make_float(text)]])[0, 0] == Fraction(text)
        stored = xl.Matrix([[make_float(text)]], floats="binary")[0, 0]
        assert abs(stored - Fraction(text)) <= abs(Fraction(text)) / 2**24
        assert stored.denominator.bit_count() == 1
    with pytest.raises(xl.InputError, match=r"the float 3\.333.*e-401 looks rounded"):
        xl.Matrix([[make_float("1e-400") / 3]])
    for text in ("inf", "-inf", "nan"):
        with pytest.raises(xl.InputError, match="row 1, column 1.*finite"):
            xl.Matrix([[make_float(text)]])


def test_complex_half_precision_and_nested_floats_follow_the_same_rules():
    tiny = sympy.Float("1e-400")
    for value in (gmpy2.mpc("0.1+1e-400j"), mpmath.mpc("0.1", "1e-400"), 0.1 + tiny * sympy.I):
        assert xl.Matrix([[value]]) == "1/10+I/10^400"
    assert xl.Matrix([[np.float16(0.1), np.float16(2048)]]) == "1/10 2048"
    with gmpy2.ieee(32):
        assert xl.Matrix([[tiny]]) == "1e-400"
    for value in (np.float16(1 / 3), mpmath.mpf(0.1) + 0.2, mpmath.pi, mpmath.iv.mpc(1, 1)):
        with pytest.raises(xl.InputError):
            xl.Matrix([[value]])


@pytest.mark.parametrize("floats", ["short", "decimal", "binary"])
def test_an_enormous_exponent_exceeds_the_digit_limit(floats):
    for value in (
        sympy.Float(2) ** 10**12,
        sympy.Float(2, 30) ** -(10**12) * sympy.Symbol("x"),
        mpmath.ldexp(1, -(10**400)),
        gmpy2.mpfr("1e300000000"),
        gmpy2.mpc("1+1e-300000000j"),
    ):
        with pytest.raises(xl.LimitError, match="row 1, column 1.*digits"):
            xl.Matrix([[value]], floats=floats)
