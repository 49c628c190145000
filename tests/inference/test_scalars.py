import math
from decimal import Decimal
from fractions import Fraction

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
def test_exact_floats(value, expected):
    assert xl.Matrix([[value]])[0, 0] == expected


@pytest.mark.parametrize(
    "value", [1 / 3, math.sqrt(5), 0.1 + 0.2, 2.0**53 + 2, np.float32(1 / 3), 1j / 3]
)
def test_rounded_floats_are_refused(value):
    with pytest.raises(xl.InputError, match=r'row 2, column 1.*"1/3".*floats="decimal"'):
        xl.Matrix([[1], [value]])


def test_float_rules():
    assert xl.Matrix([[1 / 3]], floats="decimal")[0, 0] == Fraction("0.3333333333333333")
    assert xl.Matrix([[0.1]], floats="binary")[0, 0] == Fraction(0.1)


@pytest.mark.parametrize(
    "value", [math.nan, math.inf, "nan", "-inf", "oo", "", " ", None, sympy.oo, Decimal("NaN")]
)
def test_missing_and_infinite_entries(value):
    with pytest.raises(xl.InputError, match="row 1, column 2"):
        xl.Matrix([[1, value]])
