"""What proofs rest on in gmpy2, NumPy, SymPy and python-flint, where a new release could differ."""

import threading
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy
from gmpy2 import mpq, mpz
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlu as xl
from exactlu.symbolic.algebra import polynomials
from exactlu.syntax.numerals import parse_numeral


@pytest.mark.parametrize("characteristic", [0, 7, 2**61 - 1, 2**127 - 1])
def test_flint_gives_each_factor_one_form(characteristic):
    x, y = polynomials.polynomial_ring(2, characteristic).gens()
    f = 2 * x - 3 * y
    assert f.factor()[1] == (f * -5).factor()[1] == (f / 4).factor()[1]


def test_threads_leave_the_precision_of_flint_alone():
    precision = flint.ctx.prec
    threads = [
        threading.Thread(target=xl.rank, args=([[f"sin({k}) - cos({t})" for k in range(1, 30)]],))
        for t in range(1, 5)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert flint.ctx.prec == precision


@pytest.mark.parametrize("text", ["-0.5", "007", "010/12", "0." + "3" * 400, "-00.010"])
def test_gmp_reads_numerals_exactly_and_in_decimal(text):
    assert parse_numeral(text) == Fraction(text)
    assert hash(parse_numeral(text)) == hash(Fraction(text))


def test_fractions_built_from_gmp_rationals_behave_like_any_other():
    (value,) = xl.Matrix([[mpq(-6, 4)]])[0]
    assert (value, hash(value), value + 1) == (Fraction(-3, 2), hash(-1.5), Fraction(-1, 2))
    assert type(value.numerator) is type(value.denominator) is int


def test_machine_integers_wrap_and_bytes_are_read_as_signed():
    assert (np.array([2**62 + 1]) * 4).tolist() == [4]
    assert np.array([-2]).astype("<u2").tolist() == [65534]
    assert mpz.from_bytes(b"\xfe\xff", "little", signed=True) == -2


@pytest.mark.parametrize(("dtype", "bits"), [(np.float32, 7), (np.float64, 21)])
def test_blas_multiplies_integers_exactly_below_the_significand(dtype, bits):
    a = np.random.default_rng(0).integers(-(2**bits), 2**bits, (200, 500))
    assert np.array_equal((a.astype(dtype) @ a.T.astype(dtype)).astype(np.int64), a @ a.T)


def test_our_shortcuts_give_flints_factors():
    x = polynomials.polynomial_ring(30, 0).gens()
    large = (x[3] * (x[0] + x[1] + x[2] + 1) ** 18 + x[0] + 2) * -6 / 5
    for a in (large, large * x[1], (x[20] ** 2 - 4 * x[7] ** 2) / 3):
        constant, factors = polynomials.factor_polynomial(a)
        flint_constant, flint_factors = a.factor()
        assert constant == flint_constant
        assert sorted(map(str, factors)) == sorted(map(str, flint_factors))


@settings(max_examples=60)
@given(
    st.dictionaries(
        st.tuples(*[st.sampled_from([0, 0, 0, 1, 1, 2, 11])] * 12),
        st.sampled_from([1, 1, -1, 2, -3, 10**30, (1, 2), (-1, 2), (2, 3), (2, 5), (-7, 3)]),
        max_size=12,
    ),
    st.integers(0, 11),
)
def test_trees_that_we_assemble_are_those_of_sympy(terms, lone_variable):
    t, q = sympy.Symbol("t"), sympy.Function("q")
    generators = [*sympy.symbols("x10 x9 B"), sympy.Dummy("x9"), sympy.Symbol("B", real=True), q(t)]
    generators += [q(t).diff(t), sympy.sin(t), sympy.log(t), sympy.pi, sympy.IndexedBase("X")[t]]
    generators.append(sympy.CRootOf(t**5 - t - 1, 0))
    terms = {e: c if isinstance(c, tuple) else (c, 1) for e, c in terms.items()}
    terms[(0,) * 12] = (5, 1)
    for exponent, j in ((1, lone_variable), (2, lone_variable), (1, 6), (1, 0)):
        terms[tuple(exponent if k == j else 0 for k in range(12))] = (1, 1)
    assembled = polynomials.to_expr(
        polynomials.polynomial_ring(12, 0).from_dict({e: flint.fmpq(*c) for e, c in terms.items()}),
        generators,
    )
    expected = sympy.Add(
        *(sympy.Mul(sympy.Rational(*c), *map(pow, generators, e)) for e, c in terms.items())
    )
    assert assembled == expected
    assert hash(assembled) == hash(expected)
