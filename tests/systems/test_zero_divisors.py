"""Entries such as Max(r, 0), with which a rank at one point says nothing about another point."""

import random

import pytest
import sympy
from sympy import Abs, Heaviside, Max, cos, floor, log, sign, sin, sqrt

import exactlu as xl
from exactlu.symbolic.fields.analytic import is_analytic

r, x = sympy.Symbol("r", real=True), sympy.Symbol("x")
n, p = sympy.Symbol("n", integer=True), sympy.Symbol("p", positive=True)
UP, DOWN = Max(r, 0), Max(-r, 0)
VALUES = [{r: k, n: k, x: k} for k in (-3, -2, 0, 1, 2)]


def singular_where_nonzero(first, second):
    """If first·second = 0, this has rank 2 where `first` is nonzero, and 3 where `second` is."""
    return sympy.Matrix([[first, 1, 1], [second, second, 1], [second, 2 * second, 0]])


MATRICES = {
    "steps": sympy.Matrix([[UP, Heaviside(r), x + 1], [DOWN, DOWN, x + 1], [DOWN, 2 * DOWN, 0]]),
    "ramps": singular_where_nonzero(UP, DOWN),
    "even": singular_where_nonzero(1 + (-1) ** n, 1 - (-1) ** n),
    "odd": singular_where_nonzero(1 - (-1) ** n, 1 + (-1) ** n),
    "roots": singular_where_nonzero(sqrt(x**2) + x, sqrt(x**2) - x),
}
DETERMINANTS = {
    "det": xl.det,
    "formula": lambda A: xl.det(A, expand=False),
    "minor": lambda A: xl.minor(A, range(3), range(3)),
    "plu": lambda A: xl.plu(A).det(),
    "explain": lambda A: xl.explain(A, method="det").result,
}


def values_of(expr):
    return [sympy.sympify(expr).subs(point) for point in VALUES]


def determinants_of(A):
    return [A.subs(point).det() for point in VALUES]


@pytest.mark.parametrize("way", DETERMINANTS)
@pytest.mark.parametrize("name", MATRICES)
def test_a_determinant_is_right_where_a_pivot_vanishes(name, way):
    A = MATRICES[name]
    assert values_of(DETERMINANTS[way](A)) == determinants_of(A)


@pytest.mark.parametrize("seed", range(3))
def test_random_determinants_agree_with_sympy(seed):
    rng = random.Random(seed)
    pool = [UP, DOWN, Abs(r) - r, sign(r), floor(r / 2), 1 + (-1) ** n, 0, 1]
    A = sympy.Matrix(3, 3, lambda *_: rng.choice(pool))
    assert values_of(xl.det(A)) == determinants_of(A)


def test_leading_minors_are_right_where_a_pivot_vanishes():
    A = sympy.Matrix([[UP, 0, 1], [DOWN, 0, 1], [0, 0, 1]]).row_join(sympy.zeros(3, 1))
    A = A.col_join(sympy.Matrix([[1, 0, 0, 1]]))
    for k, minor in enumerate(xl.analyze(A).leading_minors, 1):
        assert values_of(minor) == determinants_of(A[:k, :k])


def test_a_derivation_does_not_call_the_determinant_zero():
    assert "det A = 0" not in str(xl.explain(MATRICES["steps"], method="det"))


@pytest.mark.parametrize("expand", [True, False])
def test_the_rank_is_the_highest(expand):
    assert xl.rank(MATRICES["steps"], expand=expand) == 3


@pytest.mark.parametrize("expand", [True, False])
def test_a_rank_that_is_higher_on_an_undecidable_range_is_refused(expand):
    A = [[UP, Heaviside(r), Heaviside(r)], [DOWN, 2 * DOWN, 0], [DOWN, 0, DOWN]]
    with pytest.raises(xl.UndecidableError):
        xl.rank(A, expand=expand)


@pytest.mark.parametrize("inverse", [xl.inverse, xl.pinv])
def test_the_inverse_is_that_on_the_range_where_there_is_one(inverse):
    A, point = MATRICES["steps"], {r: -1, x: 0}
    assert inverse(A).to_sympy().subs(point) == A.subs(point).inv()


def test_a_factorization_says_where_it_has_no_inverse():
    with pytest.raises(xl.SingularMatrixError, match=r"provided .*Max\(0, r\) ≠ 0"):
        xl.plu(MATRICES["steps"]).inverse()


@pytest.mark.parametrize("expand", [True, False])
def test_the_conditions_of_a_solution_set_keep_the_rank(expand):
    A = MATRICES["steps"]
    solutions = xl.plu(A, expand=expand).solution_set([0, 0, 0])
    for point in VALUES:
        if all(condition.subs(point) != 0 for condition in solutions.conditions):
            assert A.subs(point).rank() == 3 - solutions.nullspace.shape[1]


@pytest.mark.parametrize("expand", [True, False])
def test_a_large_matrix_with_equal_rows_has_determinant_zero(expand):
    rows = [[Abs(r - i) + j if i == j else i + j for j in range(10)] for i in range(1, 10)]
    assert xl.det([*rows, rows[0]], expand=expand) == 0


def test_an_analytic_matrix_of_low_rank_has_determinant_zero():
    a, b = sympy.symbols("a:4"), sympy.symbols("b:4")
    assert xl.det([[sin(u + v) for u in a] for v in b]) == 0


@pytest.mark.parametrize("expand", [True, False])
def test_verify_accepts_factors_that_hold_under_their_conditions(expand):
    root = sqrt(x**2)
    assert xl.plu([[x, root, root], [root, root, 0], [0, 2, 0]], expand=expand).verify()


@pytest.mark.parametrize("expand", [True, False])
def test_verify_refuses_factors_that_are_wrong_under_their_conditions(expand):
    factors = xl.plu([[UP, 1], [1, 2]], expand=expand)
    factors.L = factors.L + xl.Matrix([[0, 0], [1, 0]])
    assert not factors.verify()


@pytest.mark.parametrize("expr", [cos(x) / sin(r), 2**x, sqrt(r**2 + 1), log(p), sqrt(2)])
def test_analytic_expressions_are_recognised(expr):
    assert is_analytic(expr)


@pytest.mark.parametrize("expr", [UP, sqrt(x), log(x), (-1) ** n, sin(sympy.pi * n / 2), sin(UP)])
def test_expressions_with_breaks_are_not_analytic(expr):
    assert not is_analytic(expr)
