import pickle
import random

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import needs_shared, product, same, shared_json
from sympy import I, Rational, cos, exp, log, pi, sin, sqrt

import exactlu as xl
from exactlu.symbolic.expressions.balls import enclose
from exactlu.symbolic.expressions.printing import sort_key

x, y, t = sympy.symbols("x y t")
r, p, s = sympy.Symbol("r", real=True), *sympy.symbols("p s", positive=True)
n = sympy.Symbol("n", integer=True)
q = sympy.Function("q")

ZEROS = [
    (x + 1) ** 2 - x**2 - 2 * x - 1,
    sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2),
    sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3),
    (2 + sqrt(5)) ** Rational(1, 3) - (sqrt(5) - 2) ** Rational(1, 3) - 1,
    cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7) - Rational(1, 2),
    sympy.tan(pi / 7) * sympy.tan(2 * pi / 7) * sympy.tan(3 * pi / 7) - sqrt(7),
    sympy.tan(3 * pi / 11) + 4 * sin(2 * pi / 11) - sqrt(11),
    sum(exp(2 * I * pi * k / 17) for k in range(17)),
    (-1) ** Rational(1, 3) - (1 + sqrt(3) * I) / 2,
    sympy.GoldenRatio**2 - sympy.GoldenRatio - 1,
    sympy.CRootOf(x**5 - x - 1, 1) ** 5 - sympy.CRootOf(x**5 - x - 1, 1) - 1,
    sin(x) ** 2 + cos(x) ** 2 - 1,
    sin(1) ** 2 + cos(1) ** 2 - 1,
    sin(2 * x) - 2 * sin(x) * cos(x),
    sin(x + y) - sin(x) * cos(y) - cos(x) * sin(y),
    sympy.tan(x / 2) - sin(x) / (1 + cos(x)),
    sqrt(2) * sin(x + pi / 4) - sin(x) - cos(x),
    cos(x + pi / 7) - cos(x) * cos(pi / 7) + sin(x) * sin(pi / 7),
    sympy.sec(x) ** 2 - sympy.tan(x) ** 2 - 1,
    sympy.cosh(x) ** 2 - sympy.sinh(x) ** 2 - 1,
    sympy.tanh(x) - (exp(2 * x) - 1) / (exp(2 * x) + 1),
    exp(I * x) - cos(x) - I * sin(x),
    exp(x + y) - exp(x) * exp(y),
    exp(x * (y + 1)) - exp(x * y + x),
    exp(sin(x) ** 2) * exp(cos(x) ** 2) - exp(1),
    2 ** (x + 1) - 2 * 2**x,
    6**x - 2**x * 3**x,
    4**x - exp(2 * x * log(2)),
    x ** (y + 1) - x * x**y,
    log(6) - log(2) - log(3),
    log(Rational(8, 9)) - 3 * log(2) + 2 * log(3),
    log(p * s) - log(p) - log(s),
    log(p**2 + 2 * p + 1) - 2 * log(p + 1),
    log(2 * x) - log(2) - log(x),
    log(sqrt(p)) - log(p) / 2,
    log(3 + 2 * sqrt(2)) - 2 * log(1 + sqrt(2)),
    (sqrt(x) + 1) * (sqrt(x) - 1) - x + 1,
    (sqrt(x + 1) - sqrt(x)) * (sqrt(x + 1) + sqrt(x)) - 1,
    sqrt(4 * x + 4) - 2 * sqrt(x + 1),
    sqrt(p**2 + 2 * p + 1) - p - 1,
    (x ** Rational(1, 3) + sqrt(x)) ** 2 - x ** Rational(2, 3) - 2 * x ** Rational(5, 6) - x,
    (abs(r) - r) * (abs(r) + r),
    abs(x) ** 2 - x * x.conjugate(),
    sympy.asin(x) + sympy.acos(x) - pi / 2,
    sympy.asinh(x) - log(x + sqrt(x**2 + 1)),
    4 * sympy.atan(Rational(1, 5)) - sympy.atan(Rational(1, 239)) - pi / 4,
    sympy.gamma(x + 1) - x * sympy.gamma(x),
    sin(q(t)) ** 2 + cos(q(t)) ** 2 - 1,
    sympy.Derivative(q(t) ** 2, t) - 2 * q(t) * q(t).diff(t),
    sympy.Derivative(q(x, y), x, y) - sympy.Derivative(q(x, y), y, x),
    q(x * (x + 1)) - q(x**2 + x),
    q(sin(x) ** 2 + cos(x) ** 2) - q(1),
    ((-1) ** n + 1) * ((-1) ** n - 1),
]
NONZEROS = [
    sqrt(10**120 + 1) - 10**60,
    exp(pi * sqrt(163)) - 262537412640768744,
    exp(Rational(1, 10**500)) - 1,
    sin(x) ** 2 + cos(x) ** 2 - 1 + Rational(1, 10**200),
    log(10**50 + 1) - 50 * log(10),
    sin(Rational(1, 10**60)) - Rational(1, 10**60),
    pi - Rational(355, 113),
    exp(pi) - pi - 20,
    sqrt(x**2) - x,
    abs(r) - r,
    log(x * y) - log(x) - log(y),
    log(exp(x)) - x,
    sqrt(x * y) - sqrt(x) * sqrt(y),
    sympy.asin(sin(x)) - x,
    x - x.conjugate(),
    q(t) - q(x),
    q(t + 1) - q(t),
    q(t).diff(t, 2) + sin(q(t)),
    sympy.Function("g", positive=True)(t) - 1,
    sympy.Max(r, 0) - r,
    sympy.besselj(0, x) - sympy.erf(x),
    (-1) ** n - 1,
]


@pytest.mark.parametrize("zero", ZEROS, ids=str)
def test_a_hidden_zero_is_never_a_pivot(zero):
    assert xl.rank([[zero]]) == 0
    # The terms meet only during the elimination, where the zero comes up as a candidate.
    first, rest = (zero, 0) if not zero.is_Add else zero.as_two_terms()
    A = xl.Matrix([[1, first, 0], [-1, rest, 1], [0, 1, 1]])
    f = xl.plu(A)
    assert f.row_order == (0, 2, 1) and f.L[2, 1] == 0 and f.verify() and xl.det(A) == -1
    assert xl.rank(A[:2, :2]) == 1 and not xl.analyze(A).doolittle.exists


@pytest.mark.parametrize("value", NONZEROS, ids=str)
def test_a_near_zero_is_never_dropped(value):
    assert xl.rank([[value]]) == 1
    first, rest = value.as_two_terms()
    assert xl.plu([[1, first, 0], [-1, rest, 1], [0, 1, 1]]).row_order == (0, 1, 2)


def test_pivots_are_proved_at_one_point():
    with pytest.raises(xl.UndecidableError, match="Abs"):
        xl.rank([[abs(r) - r, 0], [0, abs(r) + r]])
    assert xl.det([[abs(r) - r, 0], [0, abs(r) + r]]) == 0
    assert xl.rank([[abs(x) - x, 0], [0, abs(x) + x]]) == 2


def test_an_undecidable_entry_gives_way_to_another_pivot():
    unknown = sympy.LambertW(p * exp(p)) - p
    assert xl.rank([[unknown, 1]]) == xl.rank([[unknown], [1]]) == 1
    for form in (xl.plu, xl.pluq):
        assert form([[unknown, 1], [1, 0]]).verify()
    assert xl.solve([[unknown, 1], [1, 0]], [1, 0]) == [0, 1]
    assert xl.det([[unknown]]) == unknown
    for call in (xl.rank, xl.lu, xl.analyze, xl.inverse):
        with pytest.raises(xl.UndecidableError, match="LambertW"):
            call([[unknown]])


@pytest.mark.parametrize(
    "name", "asin acos atan asinh acosh atanh acot asec acsc acoth log".split()
)
def test_enclosures_take_sympys_branches(name):
    function = getattr(sympy, name)
    half = Rational(1, 2)
    for z in (2, -2, half, -half, 2 * I, -2 * I, I / 2, -I / 2, 1 + I, -3 - I):
        call = function(z, evaluate=False)
        assert abs(complex(enclose(call, 128)) - complex(function(z).evalf(30))) < 1e-12
        assert abs(complex(call.rewrite(log).evalf(30)) - complex(enclose(call, 128))) < 1e-12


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


ENTRIES = st.sampled_from(["0", "0", "1", "-1", "2", "x", "y", "x-1", "x*y", "x+y", "1/x", "x^2-1"])
SYMBOLIC = st.tuples(st.integers(1, 3), st.integers(1, 3)).flatmap(
    lambda shape: st.lists(
        st.lists(ENTRIES, min_size=shape[1], max_size=shape[1]),
        min_size=shape[0],
        max_size=shape[0],
    )
)
GRID = [{x: a, y: b} for a in (-1, 0, 1, 2) for b in (-2, -1, 0, 1)]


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


@given(SYMBOLIC, st.lists(ENTRIES, min_size=3, max_size=3), st.booleans(), st.booleans())
def test_exactly_one_case_holds_and_is_right(rows, b, one_parameter, about_lu):
    if one_parameter:
        rows, b = ([[v.replace("y", "(x-2)") for v in row] for row in M] for M in (rows, [b]))
        b = b[0]
    A, b = xl.Matrix(rows), xl.Matrix([b[: len(rows)]]).T
    splits = xl.cases(A, b, about="lu" if about_lu else "rank"), xl.cases(A)
    for point in GRID[:: 4 if one_parameter else 1]:
        try:
            here, rhs = A.subs(point), b.subs(point)
        except xl.InputError:
            assert not any(case.holds(point) for case in splits[0])
            continue
        (case,), (plain,) = ([c for c in split if c.holds(point)] for split in splits)
        expected, found = xl.solution_set(here, rhs), case.solutions
        assert case.rank == plain.rank == xl.rank(here) and found.consistent == expected.consistent
        assert found.nullspace.subs(point) == expected.nullspace
        if expected.consistent:
            assert found.particular.subs(point) == expected.particular
        else:
            certificate = xl.Matrix([found.certificate]).subs(point)
            assert not (certificate @ here).nnz and (certificate @ rhs).nnz
        if about_lu:
            assert case.analysis.rank_profile == xl.analyze(here).rank_profile
            minors = xl.Matrix([case.analysis.leading_minors]).subs(point)
            assert minors == [xl.analyze(here).leading_minors]
    if one_parameter:
        assert all(case.rank < splits[1][0].rank for case in splits[1][1:])


def test_classic_cases():
    k = sympy.Symbol("k")
    found = xl.cases("k 1 1; 1 k 1; 1 1 k", [1, 1, 1])
    summary = [(c.zero, c.rank, c.solutions.consistent) for c in found]
    assert summary[0] == ([], 3, True) and len(summary) == 3
    assert ([k - 1], 1, True) in summary and ([k + 2], 2, False) in summary
    assert [c.zero for c in xl.cases("k 1; 2 k")] == [[], [k**2 - 2]]
    assert len(xl.cases("k 1; 1 0")) == len(xl.cases("k; k-1; 0", [0, 0, 1])) == 1
    assert [c.analysis.doolittle.exists for c in xl.cases("k 1; 1 0", about="lu")] == [True, False]
    assert xl.cases("a b; c d")[0].nonzero == [sympy.sympify("a*d - b*c")]
    assert [(c.rank, c.holds({})) for c in xl.cases("1 2; 2 4")] == [(1, True)]
    assert pickle.loads(pickle.dumps(found))[1].solutions.nullspace == found[1].solutions.nullspace
    for A, field in (("sin(k)", None), ("k", "GF(3)")):
        with pytest.raises(xl.InputError, match="cases"):
            xl.cases(A, field=field)


@pytest.mark.parametrize("root", [sqrt(2), I, pi])
def test_cases_with_irrational_coefficients(root):
    k = sympy.Symbol("k")
    A = xl.Matrix([[k**2 - root**2, 0], [0, k - root]])
    found = xl.cases(A)
    for value in (root, -root, 1):
        (case,) = [c for c in found if c.holds({k: value})]
        assert case.rank == xl.rank(A.subs({k: value}))


def test_members_within_a_case():
    special = next(c for c in xl.cases("k^2-2 1; 0 k", about="lu") if c.holds({"k": "sqrt(2)"}))
    family = special.analysis.doolittle.family()
    assert family.verify() and product(family).subs({"k": "sqrt(2)"}) == "0 1; 0 sqrt(2)"


def test_an_answer_that_cannot_fit_stops():
    generic = [[f"a{i}_{j}" for j in range(12)] for i in range(12)]
    assert xl.rank(generic) == 12
    with xl.limits(terms=5000), pytest.raises(xl.LimitError, match=r"limits\(terms="):
        xl.lu(generic)


@needs_shared
@pytest.mark.parametrize("case", shared_json("hard-cases.json"))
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


def test_cases_say_where_the_input_is_undefined():
    assert str(xl.cases("1/k 1; 0 1")).endswith("not defined where k = 0.")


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


@pytest.mark.parametrize(
    "text",
    [
        "12^(1/3) 1; 1 exp(1)",
        "3 1+exp(I*pi/5); 1+exp(-I*pi/5) 3",
        "2 (-2)^(1/3); conjugate((-2)^(1/3)) 2",
        "3 1+exp(I); 1+exp(-I) 3",
        "2^(1/3) 3^(1/3); 3^(1/3) x",
        "1 abs(a); abs(a) a^2",
    ],
)
def test_cholesky_with_radicals(text):
    L = xl.cholesky(text)
    assert L @ L.H == text


def test_the_zero_test_of_ldl_takes_symbols_as_real():
    assert xl.ldl("1 abs(a); abs(a) a^2").rank == 1 < xl.rank("1 abs(a); abs(a) a^2")
    assert xl.ldl("1 conjugate(a); a a^2").rank == 1
    with pytest.raises(xl.NoFactorizationError, match=r"No L D L\*"):
        xl.ldl("a^2-abs(a)^2 1; 1 0")


@pytest.mark.parametrize(
    "text",
    ["cos(pi) + 1", "sqrt(-4) - 2*I", "x*sqrt(0) + sqrt(2 + 2) - 2", "1/2 + 1 - 3/2"],
)
def test_unevaluated_input(text):
    assert xl.rank([[sympy.parse_expr(text, evaluate=False)]]) == 0


def test_more_identities():
    r, z = sympy.Symbol("r", real=True), sympy.Symbol("z")
    roots = sum(sympy.cos(2 * sympy.pi * k / 31) for k in range(31))
    zeros = [
        roots,
        abs(r * z * (z + 1)) - abs(r * z) * abs(z + 1),
        sympy.log(r**2) - 2 * sympy.log(abs(r)),
    ]
    assert [xl.rank([[zero]]) for zero in zeros] == [0, 0, 0]
    tiny = xl.Matrix("log(6)-log(2)-log(3)+1e-40"), xl.Matrix("1e-40")
    assert len(set(tiny)) == 1


def test_denominators_that_are_never_both_nonzero():
    A, B = xl.Matrix("1/(sqrt(x^2)+x)"), xl.Matrix("1/(sqrt(x^2)-x)")
    assert A != B
    with pytest.raises(xl.UndecidableError, match="never all nonzero"):
        A @ B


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
    ("text", "b"),
    [
        ("a b a^2-1; a-1 b^2 1/b; 1 -1 b^2-1", "0 -1 a*(a-1)"),
        ("b+I a^2; a*(a-1) b+I; 1 1/a", "a/(a+1) b 0"),
        ("a pi*b; b a-1", "a b"),
        ("a b+1; cbrt(2) a*b; a-cbrt(2) 0", "a*b 1 a^2-cbrt(4)"),
        ("(pi-1)*a 2*a; a*b 1/(a-pi)", "1/(a-pi) b^2-1"),
    ],
)
def test_cases_where_curves_meet(text, b):
    found, A, rhs = xl.cases(text, b, about="lu"), xl.Matrix(text), xl.Matrix(b)
    for point in ({"a": a, "b": c} for a in (1, 2, "I") for c in (1, -1, "-I")):
        (case,) = (case for case in found if case.holds(point))
        assert case.analysis.rank_profile == xl.analyze(A.subs(point)).rank_profile
        assert bool(case.solutions) == bool(xl.solution_set(A.subs(point), rhs.subs(point).T))


def test_values_that_do_not_fit():
    assert xl.Matrix("x+5").subs({"x": flint.nmod(3, 7)}) == xl.Matrix("1", "GF(7)")
    for text, values in [("max(x,1)", {"x": "I"}), ("x", {"x": "1/0"}), ("x", {1: 1})]:
        with pytest.raises(xl.InputError):
            xl.Matrix(text).subs(values)
    with pytest.raises(xl.InputError, match="Write I"):
        xl.solve("i 0; 0 1", "i x")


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


def test_subs_leaves_bound_variables_alone():
    x, y = sympy.symbols("x y")
    assert xl.Matrix("x*CRootOf(x^5-x-1,0)").subs({"x": 2}) == "2*CRootOf(x^5-x-1,0)"
    assert xl.Matrix("diff(x*y,x)").subs({"y": "x"}) == "x"
    assert xl.Matrix("diff(f(x,y),x)").subs({"x": "y", "y": "x"}) == "diff(f(y,x),y)"
    assert xl.Matrix([[sympy.Sum(x * y, (x, 0, 3))]]).subs({y: x}) == "6*x"
    assert xl.Matrix("diff(q(x),x) q(x)").subs({sympy.Function("q")(x): "x^2", x: 3}) == "6 9"
    with pytest.raises(xl.InputError, match="mix x"):
        xl.Matrix("diff(f(x,y),x)").subs({"y": "x"})


def test_subs_for_functions_is_simultaneous_too():
    t, a = sympy.symbols("t a")
    p, q = sympy.Function("p")(t), sympy.Function("q")(t)
    assert xl.Matrix([[p, q]]).subs({p: p - q, q: p + q}) == [[p - q, p + q]]
    assert xl.Matrix([[p, a]]).subs({p: a * t, a: 2 * a}) == [[a * t, 2 * a]]
    assert xl.Matrix([[p.diff(t)]]).subs({t: 0}).subs({p: t**2 + t}) == [[1]]
    assert xl.Matrix([[sympy.Integral(a * p, (t, 0, 1))]]).subs({a: 2}) == [
        [sympy.Integral(2 * p, (t, 0, 1))]
    ]
    with pytest.raises(xl.InputError, match="undefined"):
        xl.Matrix([[p / q]]).subs({p: 0, q: 0})


def test_subs_modulo_p_does_not_cancel_zeros():
    A = xl.Matrix("(x+1)/(y+1)", "GF(7)")
    assert A.subs({"x": 1, "y": 2}) == [[3]] and A.subs({"x": 0}) == "1/(y+1)"
    with pytest.raises(xl.InputError, match="zero"):
        A.subs({"x": 6, "y": 6})


def test_derivatives_count_as_real_only_if_they_are():
    assert xl.ldl("K(0) K(d/l); K(d/l) k(tan(x))").verify()
    assert xl.ldl("1 diff(q(t),t); diff(q(t),t) q(t)").verify()
    assert xl.ldl("1 diff(exp(I*x),x); diff(exp(-I*x),x) 2").D == "1 0; 0 1"
    for entry in ("diff(exp(I*x),x)", "f(I*x)"):
        with pytest.raises(xl.InputError, match="Hermitian"):
            xl.ldl(f"1 {entry}; {entry} 1")


def test_the_chain_rule():
    t, (V, q, L) = sympy.Symbol("t"), sympy.symbols("V q L", cls=sympy.Function)
    force, momentum = V(q(t)).diff(q(t)), L(q(t), q(t).diff(t)).diff(q(t).diff(t))
    assert xl.rank([[force, V(q(t)).diff(t)], [1, q(t).diff(t)]]) == 1
    assert xl.rank([[force, 1], [1, momentum]]) == 2


def test_factors_need_hold_only_where_their_pivots_are_nonzero():
    r = sympy.Symbol("r", real=True)
    assert xl.plu([[r + abs(r), 1], [r, abs(r)]]).verify()
