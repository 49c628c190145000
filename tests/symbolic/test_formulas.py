"""Formulas agree with expanded results, and nothing walks them as trees."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import workloads
from support.oracles import matrix_product
from sympy import cos, sin

import exactlu as xl

x, y, z = sympy.symbols("x y z")
HIDDEN_ZERO = sin(x) ** 2 + cos(x) ** 2 - 1
POINT = {x: sympy.Rational(17, 5), y: sympy.Rational(-23, 7), z: sympy.Rational(101, 13)}
ENTRIES = st.sampled_from([0, 0, 1, -2, x, y, x + z, x * y - 1, 1 / z, (x + y) ** 2, y / (x + 1)])


@st.composite
def matrices(draw):
    """Return a matrix of any shape and rank, with dependencies that only expansion shows."""
    m, n, rank = (draw(st.integers(1, 4)) for _ in range(3))
    left, right = (
        sympy.Matrix(*shape, lambda *_: draw(ENTRIES)) for shape in ((m, rank), (rank, n))
    )
    return sympy.Matrix(m, n, lambda *_: draw(ENTRIES)) if rank > 2 else left * right


def evaluated(M, point):
    """Return M at a point, by running its assignments with SymPy alone."""
    steps, result = M.cse()
    values = dict(point)
    for name, expr in steps:
        assert expr.free_symbols <= values.keys()
        assert name not in values
        values[name] = expr.xreplace(values)
    return result.xreplace(values)


def outcome(function, *arguments, **keywords):
    try:
        return function(*arguments, **keywords)
    except (xl.NoFactorizationError, xl.SingularMatrixError) as error:
        return str(error)


@given(matrices(), st.sampled_from([None, None, "GF(2)", "GF(101)"]))
def test_formulas_are_the_expanded_results(A, field):
    if field and any(e.has(sympy.zoo) or not e.as_numer_denom()[1].is_polynomial() for e in A):
        return
    square = A[: min(A.shape), : min(A.shape)]
    assert xl.rank(A, field=field, expand=False) == xl.rank(A, field=field)
    det = xl.det(square, field=field, expand=False)
    assert xl.Matrix([[det]], field) == [[xl.det(square, field=field)]]
    for function, M in (
        (xl.rref, A),
        (xl.nullspace, A),
        (xl.left_nullspace, A),
        (xl.inverse, square),
    ):
        actual, expected = (
            outcome(function, M, field=field, expand=False),
            outcome(function, M, field=field),
        )
        assert actual == expected
        if not field and not isinstance(actual, str):
            assert evaluated(actual, POINT) == expected.to_sympy().xreplace(POINT)
            assert actual.subs(POINT) == expected.subs(POINT)
            assert hash(actual) == hash(expected)
    for function in (xl.lu, xl.ldu, xl.plu, xl.luq, xl.pluq, xl.closed_form):
        actual, expected = (
            outcome(function, A, field=field, expand=False),
            outcome(function, A, field=field),
        )
        if isinstance(actual, str):
            assert actual == expected
        else:
            assert list(actual) == list(expected)
            assert actual.verify()
            assert str(actual)


@given(matrices(), st.lists(ENTRIES, min_size=4, max_size=4), st.booleans())
def test_solution_sets_agree_with_the_expanded_ones(A, b, consistent):
    b = list(A * sympy.Matrix(b[: A.cols])) if consistent else b[: A.rows]
    actual, expected = xl.solution_set(A, b, expand=False), xl.solution_set(A, b)
    assert (actual.consistent, actual.unique) == (expected.consistent, expected.unique)
    assert str(actual)
    if actual.consistent:
        assert xl.Matrix([actual.particular], expand=False) == [expected.particular]
    else:
        weights = xl.Matrix([actual.certificate], expand=False)
        assert not (weights @ A).nnz
        assert weights @ b != [0]


@given(matrices(), st.tuples(*[st.integers(-1, 1)] * 3))
def test_wherever_no_condition_vanishes_the_factors_are_right(A, values):
    point, f = dict(zip((x, y, z), map(sympy.Integer, values))), xl.pluq(A, "sparse", expand=False)
    if all(c.xreplace(point).is_nonzero for c in f.conditions):
        at_point = A.xreplace(point)
        assert matrix_product([M.subs(point) for M in f]) == at_point
        assert at_point.rank() == f.rank


@pytest.mark.parametrize(
    "zero",
    [
        HIDDEN_ZERO,
        (x + y) ** 2 - x**2 - 2 * x * y - y**2,
        sympy.log(6) - sympy.log(2) - sympy.log(3),
    ],
)
def test_a_hidden_zero_is_never_a_pivot(zero):
    assert xl.plu([[zero, y], [z, 1]], expand=False).row_order == (1, 0)
    A = [[1, 1, x], [1, 1 + zero, y], [y, z, 1]]
    assert xl.plu(A, expand=False).row_order == (0, 2, 1)
    assert xl.solve(A, [[1], [2], [3]], expand=False) == xl.solve(A, [[1], [2], [3]])
    assert xl.rank([[y, y + zero], [1, 1]], expand=False) == 1
    with pytest.raises(xl.InputError, match="divides by zero"):
        xl.Matrix([[y / zero]], expand=False)


def test_pivots_are_nonzero_at_one_point():
    r = sympy.Symbol("r", real=True)
    assert xl.rank([[sympy.Heaviside(r - 30), 0], [0, r]], expand=False) == 2
    with pytest.raises(xl.UndecidableError):
        xl.rank([[abs(r) - r, 0], [0, abs(r) + r]], expand=False)
    opaque = sympy.mathieuc(1, 2, x)
    assert xl.det([[opaque, 1], [1, 0]], expand=False) == -1
    assert xl.det([[opaque]], expand=False) == opaque


def test_without_symbols_nothing_changes():
    for A in ("1 2; 3 4", "1 sqrt(2); pi 4"):
        assert (
            repr(xl.inverse(A, expand=False))
            == repr(xl.inverse(A, at={"x": 1}))
            == repr(xl.inverse(A))
        )


def test_at_avoids_the_pivot_on_which_lusolve_fails():
    A, b = (
        sympy.Matrix([[sin(x), cos(x), 0], [cos(x), -sin(x), y], [y, 0, 1]]),
        sympy.Matrix([1, 2, y]),
    )
    assert A.LUsolve(b).subs({x: 0, y: 2}).has(sympy.nan)
    for at in ({x: 0}, {x: 0.0, y: 2}, {"x": 1e-13, "y": 2 + 1e-3 / 3}):
        solution = sympy.lambdify([x, y], xl.linear_solver(A, b, at=at), cse=True)
        for point in ((0.0, 2.0), (1e-13, 2.0), (0.01, 1.9)):
            left, right = (np.array(M.subs(dict(zip((x, y), point))), float) for M in (A, b))
            assert np.allclose(solution(*point), np.linalg.solve(left, right), rtol=1e-12)


def test_at_refuses_vanishing_pivots_and_allows_the_rest():
    A = "x 1; 1 y"
    with pytest.raises(xl.InputError, match=r"prescribes is lost: pivot 1, 'x' vanishes"):
        xl.lu(A, at={"x": 0})
    with pytest.raises(xl.InputError, match="rank is lower"):
        xl.solve(A, [1, 2], at={"x": 2, "y": 0.5})
    with pytest.raises(xl.InputError, match="not defined"):
        xl.rank("1/x 1", at={"x": 0})
    with pytest.raises(xl.InputError, match="largest"):
        xl.plu(A, "largest", at={"x": 0})
    assert xl.plu(A, "largest", at={"x": 0.5, "y": 1}).row_order == (1, 0)
    assert xl.pluq(A, "largest", at={"x": -1, "y": 3}).col_order == (1, 0)
    assert xl.solve(A, [1, 0], field="GF(5)", at={"x": 5, "y": 0})[0].subs({x: 0, y: 0}) == 0
    assert xl.rank("diff(q(t),t)+q(t)", at={"q(t)": 0}) == 1


@pytest.fixture(scope="module")
def long():
    A, b = workloads.generic(14)
    return A, xl.solve(A, b, expand=False)


def test_nothing_walks_the_tree(long, tmp_path):
    A, X = long
    point = {a: sympy.Integer(7**k % 101) for k, a in enumerate(A)} | {
        A[k, k]: sympy.S(k + 1) for k in range(14)
    }
    assert (
        A.xreplace(point) * evaluated(X, point)
        == sympy.eye(14)[:, 0]
        == A.xreplace(point) @ X.subs(point)
    )
    assert "where" in str(X) == repr(X)
    assert "x_{1}" in X.latex()
    copy = pickle.loads(pickle.dumps(X))
    assert copy == X
    assert hash(copy) == hash(X)
    assert X != 2 * X
    xl.write(tmp_path / "x.json", X)
    assert json.loads((tmp_path / "x.json").read_text())["version"] == 2
    assert xl.read(tmp_path / "x.json") == X
    again = xl.Matrix(X.to_sympy(), expand=False)
    assert (again.T @ X).subs(point) == X.subs(point).T @ X.subs(point)
    assert X.H.subs(point) == X.subs(point).T
    assert xl.plu(A, expand=False).verify()
    with pytest.raises(xl.InputError, match=r"Write \.json"):
        xl.write(tmp_path / "x.csv", X)
    with pytest.raises(xl.InputError, match="pivot or a denominator vanishes"):
        X.subs({A[0, 0]: 0})


def test_a_long_chain_needs_no_recursion():
    A, b = workloads.rc_ladder(400)
    X = xl.solve(A, b, at=dict.fromkeys(A.free_symbols, 0.3))
    assert len(X.cse()[0]) < 6 * 400
    assert X[-1, 0].is_Mul


def test_symmetry_halves_the_work():
    general, symmetric = (
        sum(sympy.count_ops(expr) for _, expr in xl.lu(make(10)[0], expand=False).U.cse()[0])
        for make in (workloads.generic, workloads.symmetric)
    )
    assert symmetric < 0.7 * general


def test_ldl_and_cholesky_of_formulas_multiply_back(tmp_path):
    A = workloads.symmetric(3)[0]
    L, D = f = xl.ldl(A, expand=False)
    assert L @ D @ L.H == A
    assert f.verify()
    L = xl.cholesky(A, expand=False)
    assert L @ L.H == A
    A = workloads.symmetric(8)[0]
    L, point = xl.cholesky(A, expand=False), dict.fromkeys(A, 1) | {A[k, k]: 2 for k in range(8)}
    assert L.H == L.T
    assert L.subs(point) == xl.cholesky(A.xreplace(point))
    xl.write(tmp_path / "L.json", L)
    assert xl.read(tmp_path / "L.json") == L


def test_cse_serves_every_matrix_and_avoids_the_names_in_use():
    assert xl.Matrix("1/2 3").cse() == ([], sympy.Matrix([["1/2", 3]]))
    M = xl.Matrix("sin(x0+x1)*y cos(x0+x1); sin(x0+x1) 1")
    assert [str(name) for name, _ in M.cse()[0]] == ["x2", "x3"]
    assert evaluated(M, {s: s for s in M.to_sympy().free_symbols}) == M.to_sympy()


def test_short_formulas_are_written_in_version_1(tmp_path):
    X = xl.inverse("a b; c d", expand=False)
    for suffix in ("json", "csv", "txt"):
        xl.write(tmp_path / f"x.{suffix}", X)
        assert xl.read(tmp_path / f"x.{suffix}") == X
    assert json.loads((tmp_path / "x.json").read_text())["version"] == 1


def test_cases_and_explain_multiply_out():
    A = xl.Matrix("1 k; k 1", expand=False)
    assert len(xl.cases(A, A[:, :1])) == 3
    assert xl.explain(A).steps
    assert repr(xl.Matrix(A @ A, expand=True)) == repr(xl.Matrix("k^2+1 2*k; 2*k k^2+1"))


@pytest.mark.parametrize(
    "command",
    "lu ldu plu lup luq pluq closed-form ldl cholesky solve det rank inverse nullspace rref analyze".split(),
)
def test_each_command_prints_long_formulas_as_assignments(run, command):
    A = "; ".join(" ".join(map(str, row)) for row in workloads.symmetric(8)[0].tolist())
    words = [command, A, "1 0 0 0 0 0 0 p"] if command == "solve" else [command, A]
    assert "x0 = " in run(*words, "--no-expand")
    assert "x_{0}" in run(*words, "--no-expand", "--format", "latex")
    assert json.loads(run(*words, "--at", "a0_0=1/2", "--format", "json"))["version"] == 2


def test_misused_formula_options_are_explained(run):
    assert "Write --at x=1/2" in run("det", "x", "--at", "x", status=2)
    assert "multiplies out" in run("cases", "x", "--no-expand", status=2)


def test_a_limit_names_formulas_first():
    with pytest.raises(xl.LimitError, match=r"^Use expand=False"), xl.limits(terms=2000):
        xl.solve(*workloads.generic(8))


def test_linear_solver_agrees_with_sympy_in_kanes_method():
    from sympy.physics import mechanics as me

    def equations(**hooks):
        q, u = me.dynamicsymbols("q:3"), me.dynamicsymbols("u:6")
        ground = me.ReferenceFrame("N")
        yaw = ground.orientnew("Y", "Axis", (q[0], ground.z))
        lean = yaw.orientnew("L", "Axis", (q[1], yaw.x))
        disc = lean.orientnew("R", "Axis", (q[2], lean.y))
        kinematics = [disc.ang_vel_in(ground).dot(axis) - speed for axis, speed in zip(lean, u)]
        disc.set_ang_vel(ground, u[0] * lean.x + u[1] * lean.y + u[2] * lean.z)
        centre = me.Point("C")
        centre.set_vel(ground, u[3] * lean.x + u[4] * lean.y + u[5] * lean.z)
        contact = centre.locatenew("P", -x * lean.z).v2pt_theory(centre, ground, disc)
        kane = me.KanesMethod(
            ground, q, u[:3], kinematics, u_dependent=u[3:],
            velocity_constraints=[contact.dot(axis) for axis in yaw], **hooks,
        )  # fmt: skip
        inertia = me.inertia(lean, y * x**2 / 4, y * x**2 / 2, y * x**2 / 4)
        body = me.RigidBody("D", centre, disc, y, (inertia, centre))
        kane.kanes_equations([body], [(centre, -y * z * ground.z)])
        both = sympy.lambdify(
            [*q, *u, x, y, z], [kane.mass_matrix_full, kane.forcing_full], cse=True
        )
        return np.linalg.solve(*both(*np.linspace(0.2, 1.3, 12)))

    ours = equations(constraint_solver=xl.linear_solver, kd_eqs_solver=xl.linear_solver)
    assert np.allclose(ours, equations())


def unexpanded(entry):
    return xl.Matrix([[entry]], expand=False)


def test_a_determinant_divides_by_nothing_that_is_undecidable():
    x, a = sympy.symbols("x a")
    zero = sympy.LambertW(x) * sympy.exp(sympy.LambertW(x)) - x
    actual = xl.det([[zero, 1, 0], [1, zero, 1], [0, 1, zero]], expand=False)
    assert actual.subs(x, sympy.E) == 0
    opaque = sympy.mathieus(1, 2, x)
    A = sympy.Matrix([[a, 1, 0, 0], [1, 2, 0, 0], [0, 3, opaque, 0], [a, 0, 1, 2]])
    actual = xl.det(A, at={a: 0, x: 1})
    assert actual.subs(a, 0).expand() == -2 * opaque
    assert (actual - A.det()).expand() == 0


def test_denominators_of_the_input_are_never_lost():
    a, b = sympy.symbols("a b")
    assert b + 1 in xl.lu([[(a * b + a) / (b + 1)]], expand=False).conditions
    for refused in (
        lambda: xl.det("(b*sin(a)^2+b*cos(a)^2-b)/(sin(a)^2+cos(a)^2-1)", expand=False),
        lambda: xl.lu([[(a * b + a) / (b + 1)]], at={b: -1}),
        lambda: xl.solve([[1]], [1 / a], at={a: 0}),
        lambda: xl.solve([[b]], [1 / a], at={a: 0}),
        lambda: xl.lu([[b]], at={a: 0}).solve([1 / a]),
    ):
        with pytest.raises(xl.InputError):
            refused()


def test_calls_of_long_formulas_are_checked_as_short_ones_are():
    a, b = sympy.symbols("a b")
    long = sum(a**k for k in range(1, 80))
    zero = long - sympy.horner(long)
    for refused in (
        lambda: unexpanded(sympy.log(zero)),
        lambda: xl.rank([[1, sympy.log(zero + b)]], at={b: 0}),
        lambda: xl.rank([[sympy.sin(long)]], field="GF(7)", expand=False),
        lambda: unexpanded(sympy.Max(long, 1)).subs({a: 1 + sympy.I}),
        lambda: unexpanded((zero + a) ** b).subs({a: 0, b: -1}),
    ):
        with pytest.raises(xl.InputError):
            refused()
    assert xl.rank("log(sin(x)^2+cos(x)^2)", expand=False) == 0
    xl.write("m.json", unexpanded(sympy.Max(long, 1, b)))
    assert xl.read("m.json").subs({a: 1, b: 80}) == [[80]]


@pytest.mark.parametrize(
    ("steps", "entry"),
    [
        ([["x0", "x1"], ["x1", "a"]], "x0"),
        ([["x0", "a"]], "x1"),
        ([["x0", "a"]], "Derivative(x0, a)"),
        ([["x0", "0"]], "x0^-1"),
        ([["x0", "0"]], "log(x0)"),
    ],
)
def test_damaged_steps_are_refused(steps, entry):
    document = json.loads((Path(__file__).parents[1] / "stored" / "steps.json").read_text())
    document |= {"steps": steps, "symbols": ["a"], "matrix": [[entry]], "shape": [1, 1]}
    assert xl.Matrix(document | {"steps": [["x0", "a"]], "matrix": [["x0"]]}) == "a"
    with pytest.raises(xl.InputError):
        xl.Matrix(document)


def test_a_bare_formula_is_not_walked_as_a_tree():
    A, b = workloads.generic(10)
    x = xl.solve(A, list(b), expand=False)
    point = {s: pow(3, k * k, 1009) for k, s in enumerate(sorted(A.free_symbols, key=str))}
    expected = xl.solve(A.xreplace(point), list(b))
    assert unexpanded("2*u").subs({"u": x[0]}).subs(point) == [[2 * expected[0]]]
    xl.write("x.json", x)
    assert xl.read("x.json").subs(point).T[0] == expected
