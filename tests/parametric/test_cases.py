"""`cases` splits the values of the parameters into disjoint cases, each with the right answers."""

import pickle

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support.oracles import matrix_product
from support.samples import GRID_POINTS, SYMBOLIC_ENTRIES, SYMBOLIC_ROWS
from sympy import I, pi, sqrt

import exactlu as xl

x, y, t = sympy.symbols("x y t")


@given(
    SYMBOLIC_ROWS,
    st.lists(SYMBOLIC_ENTRIES, min_size=3, max_size=3),
    st.booleans(),
    st.booleans(),
)
def test_exactly_one_case_holds_and_is_right(rows, b, one_parameter, about_lu):
    if one_parameter:
        rows, b = ([[v.replace("y", "(x-2)") for v in row] for row in M] for M in (rows, [b]))
        b = b[0]
    A, b = xl.Matrix(rows), xl.Matrix([b[: len(rows)]]).T
    splits = xl.cases(A, b, about="lu" if about_lu else "rank"), xl.cases(A)
    for point in GRID_POINTS[:: 4 if one_parameter else 1]:
        try:
            A_at_point, rhs = A.subs(point), b.subs(point)
        except xl.InputError:
            assert not any(case.holds(point) for case in splits[0])
            continue
        (case,), (rank_case,) = ([c for c in split if c.holds(point)] for split in splits)
        expected, solutions = xl.solution_set(A_at_point, rhs), case.solutions
        assert case.rank == rank_case.rank == xl.rank(A_at_point)
        assert solutions.consistent == expected.consistent
        assert solutions.nullspace.subs(point) == expected.nullspace
        if expected.consistent:
            assert solutions.particular.subs(point) == expected.particular
        else:
            certificate = xl.Matrix([solutions.certificate]).subs(point)
            assert not (certificate @ A_at_point).nnz
            assert (certificate @ rhs).nnz
        if about_lu:
            assert case.analysis.rank_profile == xl.analyze(A_at_point).rank_profile
            minors = xl.Matrix([case.analysis.leading_minors]).subs(point)
            assert minors == [xl.analyze(A_at_point).leading_minors]
    if one_parameter:
        assert all(case.rank < splits[1][0].rank for case in splits[1][1:])


def test_classic_systems_split_into_their_known_cases():
    k = sympy.Symbol("k")
    cases = xl.cases("k 1 1; 1 k 1; 1 1 k", [1, 1, 1])
    summary = [(c.zero, c.rank, c.solutions.consistent) for c in cases]
    assert summary[0] == ([], 3, True)
    assert len(summary) == 3
    assert ([k - 1], 1, True) in summary
    assert ([k + 2], 2, False) in summary
    assert [c.zero for c in xl.cases("k 1; 2 k")] == [[], [k**2 - 2]]
    assert len(xl.cases("k 1; 1 0")) == len(xl.cases("k; k-1; 0", [0, 0, 1])) == 1
    assert [c.analysis.doolittle.exists for c in xl.cases("k 1; 1 0", about="lu")] == [True, False]
    assert xl.cases("a b; c d")[0].nonzero == [sympy.sympify("a*d - b*c")]
    assert [(c.rank, c.holds({})) for c in xl.cases("1 2; 2 4")] == [(1, True)]
    assert pickle.loads(pickle.dumps(cases))[1].solutions.nullspace == cases[1].solutions.nullspace


def test_functions_and_finite_fields_are_refused():
    for A, field in (("sin(k)", None), ("k", "GF(3)")):
        with pytest.raises(xl.InputError, match="cases"):
            xl.cases(A, field=field)


@pytest.mark.parametrize("root", [sqrt(2), I, pi])
def test_the_rank_is_right_at_irrational_roots(root):
    k = sympy.Symbol("k")
    A = xl.Matrix([[k**2 - root**2, 0], [0, k - root]])
    cases = xl.cases(A)
    for value in (root, -root, 1):
        (case,) = [c for c in cases if c.holds({k: value})]
        assert case.rank == xl.rank(A.subs({k: value}))


def test_a_family_within_a_case_multiplies_back():
    special = next(c for c in xl.cases("k^2-2 1; 0 k", about="lu") if c.holds({"k": "sqrt(2)"}))
    family = special.analysis.doolittle.family()
    assert family.verify()
    assert matrix_product(family).subs({"k": "sqrt(2)"}) == "0 1; 0 sqrt(2)"


def test_cases_say_where_the_input_is_undefined():
    assert str(xl.cases("1/k 1; 0 1")).endswith("not defined where k = 0.")


@pytest.mark.parametrize(
    ("text", "b"),
    [
        ("a b a^2-1; a-1 b^2 1/b; 1 -1 b^2-1", "0 -1 a*(a-1)"),
        ("b+I a^2; a*(a-1) b+I; 1 1/a", "a/(a+1) b 0"),
        ("a pi*b; b a-1", "a b"),
        ("a b+1; cbrt(2) a*b; a-cbrt(2) 0", "a*b 1 a^2-cbrt(4)"),
        ("(pi-1)*a 2*a; a*b 1/(a-pi)", "1/(a-pi) b^2-1"),
    ],
)
def test_one_case_holds_and_is_right_where_curves_meet(text, b):
    cases, A, rhs = xl.cases(text, b, about="lu"), xl.Matrix(text), xl.Matrix(b)
    for point in ({"a": a, "b": c} for a in (1, 2, "I") for c in (1, -1, "-I")):
        (case,) = (case for case in cases if case.holds(point))
        assert case.analysis.rank_profile == xl.analyze(A.subs(point)).rank_profile
        assert bool(case.solutions) == bool(xl.solution_set(A.subs(point), rhs.subs(point).T))
