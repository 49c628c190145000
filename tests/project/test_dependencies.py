"""What proofs rest on in gmpy2, NumPy, SymPy and python-flint, where a new release could differ."""

import threading
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy
from gmpy2 import mpq, mpz

import exactlu as xl
from exactlu.symbolic.algebra import polynomials
from exactlu.symbolic.expressions import balls
from exactlu.symbolic.fields import proofs
from exactlu.syntax.numerals import numeral

I, HALF = sympy.I, sympy.S.Half
# On and beside every branch cut.
POINTS = [
    sign * z for z in (HALF, sympy.S(5) / 2, I / 2, 5 * I / 2, 2 + I, HALF - I) for sign in (1, -1)
]
FIRST_ARGUMENT = {name: HALF / 2 for name in balls._FUNCTIONS if name.startswith("bessel")}
FIRST_ARGUMENT |= {"binomial": 1 + I / 3, "beta": 1 + I / 3}


def assert_holds(ball, expr):
    value = complex(expr.evalf(30))
    assert ball.rad() < 1e-20 and abs(complex(ball) - value) < 1e-12 * (1 + abs(value)), expr


@pytest.mark.parametrize("name", [name for name in balls._FUNCTIONS if name != "atan2"])
def test_flint_and_sympy_agree_on_branches(name):
    function = getattr(sympy, name)
    before = [FIRST_ARGUMENT[name]] if name in FIRST_ARGUMENT else []
    for z in POINTS:
        ball = balls.enclose(function(*before, z, evaluate=False), 128)
        assert_holds(ball, function(*before, z))


def test_powers_and_angles_are_principal():
    for z in POINTS:
        for exponent in (HALF, sympy.Rational(-2, 3), I):
            assert_holds(balls.enclose(sympy.Pow(z, exponent, evaluate=False), 128), z**exponent)
    for y, x in [(1, 2), (1, -2), (-1, -2), (0, -2)]:
        assert_holds(balls.enclose(sympy.atan2(y, x, evaluate=False), 128), sympy.atan2(y, x))


@pytest.mark.parametrize(
    "name", "tan cot sec csch coth asin acos atan acot asec acsc asinh acosh atanh acoth".split()
)
def test_sympy_rewrites_functions_truly_on_their_cuts(name):
    x, function = sympy.Symbol("x"), getattr(sympy, name)
    unfolded = proofs._unfold(function(x))
    assert not unfolded.has(function)
    for z in POINTS:
        assert_holds(balls.enclose(unfolded.subs(x, z), 128), function(z))


@pytest.mark.parametrize("characteristic", [0, 7, 2**61 - 1, 2**127 - 1])
def test_flint_gives_each_factor_one_form(characteristic):
    x, y = polynomials.ring(2, characteristic).gens()
    f = 2 * x - 3 * y
    assert f.factor()[1] == (f * -5).factor()[1] == (f / 4).factor()[1]


def test_threads_leave_the_precision_of_flint_alone():
    before = flint.ctx.prec
    threads = [
        threading.Thread(target=xl.rank, args=([[f"sin({k}) - cos({t})" for k in range(1, 30)]],))
        for t in range(1, 5)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert flint.ctx.prec == before


@pytest.mark.parametrize("text", ["-0.5", "007", "010/12", "0." + "3" * 400, "-00.010"])
def test_gmp_reads_numerals_exactly_and_in_decimal(text):
    assert numeral(text) == Fraction(text) and hash(numeral(text)) == hash(Fraction(text))


def test_fractions_that_are_filled_in_are_whole():
    (value,) = xl.Matrix([[mpq(-6, 4)]])[0]
    assert (value, hash(value), value + 1) == (Fraction(-3, 2), hash(-1.5), Fraction(-1, 2))
    assert type(value.numerator) is type(value.denominator) is int


def test_words_wrap_and_bytes_are_signed():
    assert (np.array([2**62 + 1]) * 4).tolist() == [4]
    assert np.array([-2]).astype("<u2").tolist() == [65534]
    assert mpz.from_bytes(b"\xfe\xff", "little", signed=True) == -2


@pytest.mark.parametrize(("dtype", "bits"), [(np.float32, 7), (np.float64, 21)])
def test_blas_multiplies_integers_exactly_below_the_significand(dtype, bits):
    a = np.random.default_rng(0).integers(-(2**bits), 2**bits, (200, 500))
    assert np.array_equal((a.astype(dtype) @ a.T.astype(dtype)).astype(np.int64), a @ a.T)
