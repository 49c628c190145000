"""A polynomial in exponentials and square roots becomes the very tree that SymPy builds."""

import sympy
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, cos, exp, pi, sqrt

from exactlu.symbolic.algebra import polynomials

t, x = sympy.symbols("t x")
GENERATORS = [
    *(exp(t / 20), exp(-t / 4), exp(t), exp(I * t), exp(x * t**2 / 3), exp(1 / x)),
    *(sqrt(2), sqrt(6), sqrt(35), I, pi, x, cos(t / 2)),
]
MONOMIALS = st.dictionaries(st.sampled_from(range(len(GENERATORS))), st.integers(1, 5), max_size=4)
COEFFICIENTS = st.sampled_from([1, -1, 2, sympy.Rational(1, 2), sympy.Rational(-7, 3)])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.tuples(COEFFICIENTS, MONOMIALS), min_size=2, max_size=8))
def test_a_polynomial_becomes_the_expression_that_sympy_builds(terms):
    ring = polynomials.polynomial_ring(len(GENERATORS), 0)
    polynomial, expected = ring.constant(0), sympy.S.Zero
    for c, powers in terms:
        exponents = tuple(powers.get(k, 0) for k in range(len(GENERATORS)))
        polynomial += ring.from_dict({exponents: fmpq(c.numerator, c.denominator)})
        expected += sympy.Mul(c, *(GENERATORS[k] ** e for k, e in powers.items()))
    assert polynomials.to_expr(polynomial, GENERATORS) == expected


def test_terms_that_cancel_leave_zero():
    u, v = polynomials.polynomial_ring(2, 0).gens()
    assert polynomials.to_expr(u**2 - v, [exp(t / 2), exp(t)]) == 0
