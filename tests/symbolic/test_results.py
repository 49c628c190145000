import json
import pickle
import random

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support.oracles import product, same
from support.places import ROOT
from support.samples import GRID, SYMBOLIC
from sympy import I, cos, exp, pi, sin, sqrt

import exactlu as xl
from exactlu.symbolic.expressions.printing import sort_key

x, y, t = sympy.symbols("x y t")


r, p, s = sympy.Symbol("r", real=True), *sympy.symbols("p s", positive=True)


def test_results_read_as_a_person_writes_them():
    a, b, c, d = sympy.symbols("a b c d")
    f = xl.lu("a b; c d")
    assert (f.L[1, 0], f.U[1, 1], f.conditions) == (c / a, (a * d - b * c) / a, [a, a * d - b * c])
    assert "a ≠ 0 and a*d - b*c ≠ 0" in str(f)
    assert xl.det("a+b 1 2; 0 c+d 3; 0 0 x+y") == (a + b) * (c + d) * (x + y)
    assert xl.det("a b 0; c d 0; 0 0 x+1") == (a * d - b * c) * (x + 1)
    assert xl.inverse("1+sqrt(2)")[0, 0] == sqrt(2) - 1
    assert xl.det("cosh(x) sinh(x); sinh(x) cosh(x)") == 1
    assert xl.solve("cos(x)", ["1-sin(x)^2"]) == [cos(x)]
    assert xl.solve("sqrt(x)-1", ["x-1"]) == [sqrt(x) + 1]
    assert xl.solve("x^2-2", ["x-sqrt(2)"]) == [1 / (x + sqrt(2))]
    assert xl.solve("exp(x/2)+1", ["exp(x)-1"]) == [exp(x / 2) - 1]
    assert xl.lu([[p, r], [r, p]]).U[1, 1].free_symbols == {p, r}
    for entry in (x**2 + 2 * x + 1, cos(2 * pi / 7), exp(2 * I * pi / 3), sympy.tan(x)):
        assert xl.Matrix([[entry, cos(pi / 7)]])[0, 0] == entry


def test_a_large_diagonal_is_never_expanded():
    entries = {(k, k): f"a{k}+b{k}+1" for k in range(40)}
    assert len(xl.det(xl.Matrix.from_entries((40, 40), entries)).args) == 40


def test_conditions():
    assert xl.lu("(x^2-1)/(x-1)").conditions == [x + 1, x - 1]
    assert set(xl.lu("1 tan(x); 0 1/y").conditions) == {y, cos(x)}
    assert xl.lu("exp(x) 0; 0 sqrt(x)").conditions == [x]
    assert xl.lu("pi sqrt(2); 1 I").conditions == []
    assert xl.lu("x^2+1", field="GF(2)").conditions == [x + 1]
    assert [str(c) for c in xl.solution_set("a b; c d", [1, 0]).conditions] == ["a*d - b*c"]
    found = xl.plu("sin(x) cos(x); cos(x) -sin(x)").solution_set([1, 1])
    assert found.conditions == [] and [v.subs(x, 0) for v in found.particular] == [1, 1]
    assert xl.solution_set("1; 1; 0", ["x", "y", 1]).consistent_if == [1]


def test_large_characteristic_cancels():
    field = xl.GF(2**61 - 1)
    assert xl.solve("(x+3)*(x+5)", ["x^2+10*x+21"], field=field) == [(x + 7) / (x + 5)]
    assert xl.plu("x 1 2; 3 x 4; 5 6 y", field=field).verify()


@given(SYMBOLIC, st.sampled_from([None, "GF(5)"]))
def test_values_and_factoring_commute(rows, field):
    A = xl.Matrix(rows, field)
    b = [1] * len(A)
    for call, parts in (
        (xl.plu, list),
        (xl.pluq, list),
        (xl.luq, list),
        (lambda A: xl.solution_set(A, b), lambda found: [found.nullspace]),
    ):
        generic = call(A)
        for point in GRID:
            conditions = xl.Matrix([generic.conditions], field).subs(point)
            if conditions.nnz == conditions.shape[1]:
                assert [M.subs(point) for M in parts(generic)] == parts(call(A.subs(point)))
    L, D, U = xl.pluq(A).fraction_free()
    assert (
        L @ xl.inverse(D) @ U
        == product(xl.pluq(A).compact())[xl.pluq(A).row_order, xl.pluq(A).col_order]
    )


def test_an_answer_that_cannot_fit_stops():
    generic = [[f"a{i}_{j}" for j in range(12)] for i in range(12)]
    assert xl.rank(generic) == 12
    with xl.limits(terms=5000), pytest.raises(xl.LimitError, match=r"limits\(terms="):
        xl.lu(generic)


@pytest.mark.parametrize("case", json.loads((ROOT / "tests/support/hard_cases.json").read_text()))
def test_hard_cases(case):
    field = None if case["field"] == "symbolic" else case["field"]
    A, expect = xl.Matrix(case["A"], field), case["expect"]
    analysis = xl.analyze(A)
    found = xl.solution_set(A, case["b"]) if "b" in case else None
    checks = {
        "rank": lambda value: xl.rank(A) == xl.plu(A).rank == analysis.rank == value,
        "det": lambda value: (
            sympy.factor(sympy.together(xl.det(A) / sympy.sympify(value))) == 1
            if value != "0"
            else xl.det(A) == 0
        ),
        "inverse": lambda value: xl.inverse(A) == value,
        "consistent": lambda value: found.consistent == value,
        "solution": lambda value: all(map(same, xl.solve(A, case["b"]), value)),
        "particular_solution": lambda value: xl.Matrix([found.particular]) == [value],
        "consistency_condition": lambda value: found.consistent_if == [sympy.sympify(value)],
        "doolittle_exists": lambda value: analysis.doolittle.exists == value,
        "doolittle_unique": lambda value: analysis.doolittle.unique == value,
        "general_exists": lambda value: analysis.general.exists == value,
        "at": lambda at: (
            xl.rank(A.subs(at["values"])) == at["rank"]
            and (
                "solution" not in at
                or xl.Matrix([found.particular]).subs(at["values"]) == [at["solution"]]
            )
        ),
    }
    assert [key for key, value in expect.items() if not checks[key](value)] == []
    assert xl.pluq(A).verify()


@pytest.mark.parametrize(
    ("text", "pole"),
    [
        ("gamma(x)", -2),
        ("factorial(x)", -1),
        ("zeta(x)", 1),
        ("besselk(1, x)", 0),
        ("beta(x, y)", 0),
    ],
)
def test_conditions_exclude_the_poles_of_special_functions(text, pole):
    conditions = xl.plu(f"1 {text}").conditions
    assert any(condition.subs("x", pole) == 0 for condition in conditions)


NUMBERS = """sqrt(2) sqrt(3) sqrt(6) I 2**(1/3) 12**(1/6) (-2)**(1/3) sqrt(2+sqrt(3)) sqrt(1+I) cos(pi/7)
    cot(2*pi/7) exp(I*pi/5) CRootOf(z**3-z-1,1) pi E log(2)""".split()


@pytest.mark.parametrize("seed", range(60))
def test_symbols_beside_irrational_numbers_against_floating_point(seed):
    """The counts of each vary, since rings of one size are one object in python-flint."""
    draw = random.Random(seed)
    numbers = sympy.sympify(draw.sample(NUMBERS, 1 + seed % 3))
    symbols = sympy.symbols("x y")[: seed // 3 % 3]
    values = {u: u.evalf(30) for u in numbers if isinstance(u, sympy.CRootOf)}
    values |= dict(zip(symbols, (0.375 + 0.5j, 1.625)))

    def entry(*_):
        return draw.choice([1, 2]) * draw.choice(numbers) + draw.choice([1, *numbers, *symbols])

    def floats(M):
        return np.array(sympy.Matrix(M.tolist()).xreplace(values).evalf(30), complex)

    A = sympy.Matrix(2, 2, entry) + sympy.diag(sum(symbols), sum(numbers))
    P, L, U = f = xl.plu(A)
    assert np.allclose(floats(P) @ floats(L) @ floats(U), floats(A)) and f.verify()
    assert np.allclose(floats(xl.Matrix([[xl.det(A)]])), np.linalg.det(floats(A)))
    assert np.allclose(floats(xl.Matrix(A).H), floats(A).conj().T)
    assert xl.rank(sympy.Matrix([A[0, :], (entry() * A[0, :]).expand()])) == 1


def test_polynomials_of_high_degree():
    assert xl.lu("x^200+y^200+1").conditions == [sympy.sympify("x**200 + y**200 + 1")]
    assert len(xl.lu("x^90*y^40+x^90+y^40+1").conditions) == 6 + 2
    assert len(xl.lu("x^80-y^80").conditions) == 10
    for text in ("x^9999+y^9999+1 1; 1 0", "diff(tan(x),(x,200))"):
        with pytest.raises(xl.LimitError):
            xl.rank(text)


def test_conditions_of_derivatives_and_of_chosen_parameters():
    x = sympy.Symbol("x")
    assert xl.plu("1 diff(sqrt(x),x)").conditions == [x]
    found = xl.analyze("0 0; 0 0")
    assert (
        found.doolittle.member(["1/x"]).conditions == found.crout.member(["1/x"]).conditions == [x]
    )


def test_fraction_free_brings_in_no_denominator():
    factors = xl.plu("sin(x) cos(x) 1; cos(x) -sin(x) 2; tan(x) 1 3").fraction_free()
    assert all(sympy.denom(sympy.together(a)) == 1 for M in factors for a in M.to_sympy())


@pytest.mark.parametrize(
    ("text", "degree"), [("x sqrt(6); sqrt(3) 5^(1/67)", 300), ("x sqrt(6); sqrt(10) cbrt(2)", 8)]
)
def test_a_limit_changes_the_generators_but_no_entry(text, degree):
    with xl.limits(algebraic_degree=degree):
        A = xl.Matrix(text)
    B, copy = xl.Matrix(text), pickle.loads(pickle.dumps(A))
    assert A == B == copy and not (A - B).nnz and not (B - A).nnz
    assert xl.det(copy) == xl.det(A) and same(xl.det(A), xl.det(B))


def test_pieces_that_print_alike_stay_apart():
    t, twin = sympy.Symbol("t"), sympy.Symbol("t", real=True)
    pairs = [(sympy.Function("f")(t), sympy.Function("f", real=True)(t)), (sin(t), sin(twin))]
    for a, b in [*pairs, (sqrt(sympy.Dummy("u")), sqrt(sympy.Dummy("u")))]:
        assert sort_key(a) != sort_key(b)
        assert (xl.Matrix([[a, b]]) - xl.Matrix([[b, a]])).tolist() == [[a - b, b - a]]
    with pytest.raises(xl.InputError, match="several symbols"):
        xl.Matrix([[t + twin, "t"]])


def test_factors_need_hold_only_where_their_pivots_are_nonzero():
    r = sympy.Symbol("r", real=True)
    assert xl.plu([[r + abs(r), 1], [r, abs(r)]]).verify()
