"""The solution in a case is defined at every point of the case."""

import pytest
import sympy
from sympy import I, sqrt

import exactlu as xl
from exactlu.parametric import splitter

a = sympy.Symbol("a")
# With this many algebraic numbers, the common factor a − I is not cancelled.
VALUE = a + sqrt(2) + sqrt(3) + sqrt(5) + I
PRODUCT = sympy.expand((a - I) * VALUE)


def solutions_at_i(A, b):
    (case,) = [case for case in xl.cases(A, b) if case.holds({a: I})]
    return case.solutions


def test_the_particular_solution_is_defined_where_a_factor_would_cancel():
    (x,) = solutions_at_i([[a - I], [1]], [PRODUCT, VALUE]).particular
    assert sympy.expand(x.subs(a, I)) == VALUE.subs(a, I)


def test_the_null_space_is_defined_where_a_factor_would_cancel():
    basis = solutions_at_i([[a - I, PRODUCT], [1, VALUE]], [0, 0]).nullspace
    assert basis.subs({a: I}) == [[-VALUE.subs(a, I)], [1]]


def test_a_wrong_merge_is_caught_and_undone(monkeypatch):
    monkeypatch.setattr(splitter.CaseSplitter, "_can_merge", lambda *_: True)
    with pytest.warns(RuntimeWarning, match="the solution in a case"):
        cases = xl.cases([[a]], [1])
    assert [case.solutions.consistent for case in cases] == [True, False]


def test_a_wrong_split_is_an_error(monkeypatch):
    eliminate = splitter.CaseSplitter._generic_case_and_minors
    monkeypatch.setattr(
        splitter.CaseSplitter, "_generic_case_and_minors", lambda *args: (eliminate(*args)[0], [])
    )
    with pytest.raises(xl.ExactLUError, match="the solution in a case was wrong"):
        xl.cases([[a]], [1])
