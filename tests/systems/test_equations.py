"""Systems as equations, typed or of SymPy."""

import json
import subprocess
import sys
import warnings
from fractions import Fraction as F

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq

import exactlu as xl
from exactlu.cli.main import main

pytestmark = pytest.mark.filterwarnings("error::exactlu.AmbiguousInputWarning")
x, y, z, a, t = sympy.symbols("x y z a t")
SOLUTION = {"x": F(8, 5), "y": F(3, 5)}


@pytest.mark.parametrize(
    "system",
    [
        "2x + 3y = 5, x - y = 1",
        "2x+3y=5; x−y=1;",
        "2 x + 3 y = 5  # first\r\n\r\n  x = y + 1.\n",
        "{2(x + y) + y == 5, -(y - x)/2 = 0.5}",
        "['3y + 2x^1 - 5 = 0', '1 = x - y']",
        ["2x + 3y = 5", "x - y = 1"],
        r"\begin{cases} 2x + 3y = 5, \\ \frac{x - y}{2} = \frac12 \end{cases}",
        r"\[ \left\{ \begin{aligned} 2x + 3y &= 5 \\ x - y &= 1 \\ \end{aligned} \right. \]",
        r"\begin{array}{rcl} 2x+3y & = & 5 \\ x-y & = & 1 \end{array}",
    ],
)
def test_every_spelling_of_a_system_has_the_same_solution(system):
    assert xl.solve(system) == SOLUTION
    assert list(xl.solve(system, "y x")) == ["y", "x"]


def test_unknowns_are_inferred_and_sorted_unless_given():
    assert list(xl.solve("x10 = 1, x2 = 2, y = x2 + pi")) == ["x2", "x10", "y"]
    assert xl.solve("x = 2") == {"x": 2}
    assert xl.solve("I*R = 2", unknowns="I") == {"I": 2 / sympy.Symbol("R")}
    assert xl.solve("i*x = 1", "x") == {"x": 1 / sympy.Symbol("i")}
    assert xl.solve([x + a * y - 1, Eq(x, y)], [x, y]) == {x: 1 / (a + 1), y: 1 / (a + 1)}
    assert xl.solve([x + y - 1, "x - y = 3"]) == {x: 2, y: -1} == xl.solve("x+y=1, x-y=3", [x, y])
    assert xl.solve(sympy.Matrix([x - 1, y - x]), unknowns="x y") == {"x": 1, "y": 1}
    assert xl.solve("x + 2y = 1, y = 3", field="GF(7)") == {"x": 2, "y": 3}
    assert xl.solve(Eq(x / 3.0, 1), floats="nearest") == {x: 3}


def test_derivatives_and_indexed_symbols_can_be_unknowns():
    q, X = sympy.Function("q")(t), sympy.IndexedBase("X")
    unknowns = [q.diff(t, 2), X[1]]
    solution = xl.solve([a * q.diff(t, 2) + sympy.sin(q) * q.diff(t), Eq(X[1], X[0] + t)], unknowns)
    assert solution == dict(zip(unknowns, [-sympy.sin(q) * q.diff(t) / a, X[0] + t]))
    assert xl.solve("2*q(t) = t", "q(t)") == {"q(t)": t / 2}


def test_text_that_is_a_matrix_stays_one():
    assert xl.solve("a = 2", [4]) == [2]
    assert xl.solve("A = [1 2; 3 4]", [1, 3]) == [1, 0]
    assert xl.cases("a = 2")[0].solutions is None
    assert xl.solve("2 | 4") == [2]
    assert xl.solution_set("1 1", [1]).unknowns is None


@pytest.mark.parametrize(
    ("system", "unknowns", "words"),
    [
        ("x + y = 1, x*y = 2", None, r"equation 2, 'x\*y = 2'.*not linear in x and y.*unknowns="),
        ("1/x = 1", None, "not linear"),
        ([x**2 - 1], None, "equation 1.*not linear"),
        ([sympy.sin(x) + y], [x, y], "not linear in x\\."),
        ("kx + y = 1, x = y", None, r"k\*x"),
        ("2e+3f = 1", None, "power of ten"),
        ("x + y = 1, x - y", None, "equation 2.*no equation"),
        ("x <= 1, y = 1", None, "no equation"),
        ("x = 1, y = 1/0", None, "equation 2.*divides by zero"),
        ([x == 1], [x], "Eq"),
        ("2x = 1", "x x", "twice"),
        ("x + y = 1, x = y", [1, 2], "cannot be an unknown"),
    ],
)
def test_nonlinear_or_unclear_equations_are_refused(system, unknowns, words):
    with pytest.raises(xl.InputError, match=words):
        xl.solve(system, unknowns)


@pytest.mark.parametrize(
    ("system", "unknowns"),
    [
        ("2E1+E2=5, E1-E2=1", "E1 E2"),
        ("2E1+E2=5, E1-E2=1", None),
        ("2E1+E2=5", None),
        ("2e1+3e2=5", "e1 e2"),
        ("2e1a+y=5", "e1a y"),
        ("2d+3e-1=4", "d e"),
        ("2.5d-10+y=4", "d y"),
        (["2E1 = y", sympy.Symbol("E1") - 1], None),
    ],
)
def test_a_numeral_that_could_be_a_term_is_refused(system, unknowns):
    with pytest.raises(xl.InputError, match=r"equation 1.*power of ten"):
        xl.linear_system(system, unknowns)


def test_other_numerals_have_powers_of_ten():
    assert xl.linear_system("1e3 x + y = 2e-1")[:2] == ([[1000, 1]], [F(1, 5)])
    assert xl.solve("2*E1 + E2 = 5e0, E1 - E2 = 1") == {"E1": 2, "E2": 1}


@pytest.mark.parametrize(
    "system",
    [
        r"\begin{cases} x+y = 4 & (1) \\ x-y = 2 & (2) \end{cases}",
        r"\begin{cases} x+y = 4, \quad (1) \\ x-y = 2. \quad (2) \end{cases}",
        r"\begin{cases} x+y = 4 & \text{(i)} \\ x-y = 2 & (\text{ii}) \end{cases}",
        r"\begin{cases} 1) & x+y = 4 \\ 2) & x-y = 2 \end{cases}",
        r"\begin{cases} x+y = 4 \\[2pt] x-y = 2 \end{cases}",
        r"\[\begin{cases} x+y = 4 \\ [0.5 em] x-y = 2 \end{cases}\\\]",
        "x+y=4 (1)\nx-y=2 (2)",
        "x+y=4, (2.7)\nx-y=2. (2.8)",
        "x+y=4 ...(1)\nx-y=2 ----(2)",
        "x+y=4 [1]\nx-y=2 [2]",
        "x+y=4 (Eq. 1)\nx-y=2 (Eq. 2)",
        "x+y=4 ①\nx-y=2 ②",
        "1) x+y=4; 2) x-y=2",
        "(1) -x-y=-4, (2) x-y=2",
        ["(1) x+y=4", "(2) x-y=2"],
        *(
            "{} x+y=4\n{} x-y=2".format(*labels.split())
            for labels in "(1) (2),1. 2.,1) 2),(i) (ii),(a) (b),a) b),I: II:,I II,[1] [2]".split(
                ","
            )
        ),
    ],
)
def test_labels_and_spacing_are_dropped(system):
    assert xl.solve(system) == {"x": 3, "y": 1} == xl.solve(system, "x y")


@pytest.mark.parametrize(
    "system",
    [
        "x = 4 (2)",
        "x: 2 = y",
        "x+y=4\nx-y=2 (2)",
        r"\begin{cases} x+y = 4 \\ x-y = 2 \quad (2) \end{cases}",
        "x+y=4 (1)\nx-y=2 (3)",
        "x+y=4(1)\nx-y=2(2)",
        "x+y=4 (a)\nx-y=2 (b)",
        "(2) x+y=4\n(3) x-y=2",
        "1.x+y=4\n2.x-y=2",
        "1. x + 3. y=4\n2. x - 1. y=2",
        "(1) x + (3) y=4\n(2) x - (5) y=2",
        "(a) x+y=b\n(b) x-y=2",
        "(1) - x = 4, (2) - y = 2",
    ],
)
def test_what_could_be_a_label_or_a_factor_is_refused(system):
    with pytest.raises(xl.InputError, match=r"equation \d.*could be a label"):
        xl.solve(system, unknowns="x y")


def test_brackets_in_arithmetic_are_not_taken_for_labels():
    assert xl.solve("x = 2*(1), y = 3 + (2)") == {"x": 2, "y": 5}
    assert xl.solve("(1) + x = 2, (2) * y = (2)") == {"x": 1, "y": 1}
    assert xl.solve("(2)x = 4(3), y = 2 (x + 1)") == {"x": 6, "y": 14}
    assert xl.solve("I x = 2 I, y = Rational(1, 2)") == {"x": 2, "y": F(1, 2)}
    assert xl.solve(r"x = \sin (1) \\ y = 3 \cdot (2)") == {"x": sympy.sin(1), "y": 6}


def test_a_term_that_could_hide_an_unknown_is_refused():
    X, Y, q = sympy.IndexedBase("X"), sympy.MatrixSymbol("Y", 2, 2), sympy.Function("q")
    i, k = sympy.symbols("i k", integer=True)
    for term, unknown in [
        (sympy.Sum(X[i], (i, 0, 1)), X[0]),
        (sympy.Product(X[i + 1], (i, 0, 1)), X[i]),
        (X[k], X[0]),
        (sympy.Trace(Y), Y[0, 0]),
        (sympy.Determinant(Y), Y[0, 0]),
        (Y[k, 0], Y[0, 0]),
        (sympy.Sum(q(i), (i, 0, 1)), q(0)),
        (sympy.Derivative(t * q(t), t), q(t).diff(t)),
    ]:
        with pytest.raises(xl.InputError, match=r"equation 1.*could stand for.*doit"):
            xl.solve([term + unknown - 1], [unknown])
    for term, unknown in [
        (X[k - 1] + X[0], X[k]),
        (Y[1, 1] + Y[k, 1], Y[0, 0]),
        (sympy.Sum(q(i), (i, 0, k)), X[0]),
        (q(t), q(0)),
    ]:
        assert xl.solve([unknown - term], [unknown]) == {unknown: term}


@pytest.mark.parametrize(
    ("system", "field", "words"),
    [
        ("x/0=1", None, "'1/0' divides by zero"),
        ("x/(a-a)=1", None, r"'1/\(a - a\)' divides by zero"),
        ("x/a=1", "Z/6", "'1/a' is not an element"),
        ("x=-2*f(a,1)^2/(b+0.5)", "Z/6", r"'-2\*f\(a,1\)\^2/\(b\+0.5\)' is not"),
    ],
)
def test_messages_quote_coefficients_as_text(system, field, words):
    with pytest.raises(xl.InputError, match=words):
        xl.solve(system, unknowns="x", field=field)


def test_results_print_with_the_names_of_the_unknowns():
    solutions = xl.solution_set("t1 + 2y - z = 4")
    assert solutions.unknowns == ["t1", "y", "z"]
    assert solutions.particular == [4, 0, 0]
    assert solutions.count is None
    assert "t1 = 4 - 2·t2 + t3" in str(solutions)
    assert "t_{1} = 4" in solutions.latex()
    assert "(x, y) = (1, 0)" in str(xl.cases("x + k*y = 1; k*x + y = 1", unknowns="x y"))
    assert xl.linear_system("2x = y + 1") == ([[2, -1]], [1], ["x", "y"])


def test_the_command_line_solves_equations(capsys, tmp_path):
    (tmp_path / "system.txt").write_text("a*x + y = 1\nx - y = 0\n")
    assert (
        main(["solve", str(tmp_path / "system.txt"), "--unknowns", "x,y", "--format", "json"]) == 0
    )
    output = json.loads(capsys.readouterr().out)
    assert output["unknowns"] == ["x", "y"]
    assert output["particular"] == ["1/(a + 1)"] * 2
    assert main(["solve", "-3x = 1", "--digits", "2"]) == 0
    assert "x ≈ -0.33" in capsys.readouterr().out
    assert main(["solve", "2x = 1", "--integer"]) == 1
    assert main(["solve", "2x = 1", "--mod", "9"]) == 0


def test_the_command_line_suggests_commands_and_lists_their_options(capsys):
    assert main(["inv", "2"]) == 0
    assert main(["invrse", "2"]) == 2
    assert "Did you mean inverse" in capsys.readouterr().err
    assert main(["help", "det"]) == 0
    assert "--pivot" not in capsys.readouterr().out
    assert main(["plu", "--help"]) == 0
    assert "--pivot" in capsys.readouterr().out


def test_a_rational_system_loads_no_sympy():
    script = "import sys, exactlu; str(exactlu.solution_set('2x + 3y = 5')); print('sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_a_long_sparse_system():
    n = 3000
    solution = xl.solve("\n".join(["x0 = 1", *(f"x{k} - x{k - 1} = 2" for k in range(1, n))]))
    assert solution[f"x{n - 1}"] == 2 * n - 1


TOKENS = [
    *"xyka012 .+-*/^=(),;\n`&{}[]|",
    "==",
    "pi",
    "I",
    "sin(",
    "\\frac",
    "\\\\",
    r"\begin{cases}",
    "²",
]


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(TOKENS), max_size=12).map("".join),
    st.sampled_from([None, "x y", "f(x)"]),
)
def test_any_text_is_a_system_or_refused(text, unknowns):
    for candidate in (text, f"x + {text} = 1", f"{text} = y"):
        try:
            with warnings.catch_warnings(action="ignore", category=xl.AmbiguousInputWarning):
                A, b, names = xl.linear_system(candidate, unknowns)
        except xl.InputError:
            continue
        assert A.shape == (len(b), len(names))
