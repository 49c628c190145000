"""Gröbner bases with a transcendental coefficient agree with SymPy's, and their work is bounded."""

import pytest
import sympy
from flint import fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, pi

import exactlu as xl
from exactlu.symbolic.algebra.buchberger import Buchberger

a, b, c = sympy.symbols("a b c")
COEFFICIENTS = st.sampled_from([[1], [-2], [0, 1], [1, 1], [3, 0, -1]]).map(fmpz_poly)
MONOMIALS = st.tuples(st.integers(0, 2), st.integers(0, 2))
POLYNOMIALS = st.dictionaries(MONOMIALS, COEFFICIENTS, min_size=2, max_size=3)


def sympy_basis(ideal):
    """Return SymPy's Gröbner basis of the ideal, over the rational functions in c."""
    expressions = [
        sum(int(k) * c**e * a**i * b**j for i, j in f for e, k in enumerate(f[i, j].coeffs()))
        for f in ideal
    ]
    return sympy.groebner(expressions, a, b, order="grevlex", domain="QQ(c)").polys


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(POLYNOMIALS, min_size=2, max_size=3))
def test_the_leading_monomials_are_those_of_sympy(ideal):
    basis = Buchberger().groebner_basis(ideal) or [{(0, 0): fmpz_poly([1])}]
    leading_monomials = [max(f, key=sympy.polys.orderings.grevlex) for f in basis]
    assert sorted(leading_monomials) == sorted(f.monoms("grevlex")[0] for f in sympy_basis(ideal))


def test_hard_cases_with_pi_stop_at_the_limit():
    A = [[1 / (a - 1), b - a], [1, a**2 + pi * a + 1 - I * pi], [a + I, 1 / (a - 1)]]
    with xl.limits(terms=2000), pytest.raises(xl.LimitError, match="too hard to decide"):
        xl.cases(A, [a - I, 1, 1])
