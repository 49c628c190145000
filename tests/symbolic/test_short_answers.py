"""Answers are as short as a person would write them, and still equal."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import workloads
from sympy import I, cos, exp, pi, sin, sqrt

import exactlu as xl
from exactlu.symbolic.fields import expression_field, relations
from exactlu.symbolic.fields.number_field import NumberField

a, b, c, r, x, y = sympy.symbols("a b c r x y")
n = sympy.Symbol("n", integer=True)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([[2**n, 3**n], [2 ** (n + 1), 3 ** (n + 1)]], 2**n * 3**n),
        ([[r**n, 1], [r ** (n + 1), 1]], -(r**n) * (r - 1)),
        ([[exp(x), exp(x + y)], [1, exp(y) + a]], a * exp(x)),
        ([[cos(a), cos(a + b)], [sin(a), sin(a + b)]], sin(b)),
        ([[cos(a), cos(b)], [sin(a), sin(b)]], -sin(a - b)),
        ([[cos(a / 2), sin(b + 1)], [sin(a / 2), cos(b + 1)]], cos(a / 2 + b + 1)),
        ([[cos(a), 0], [0, cos(b)]], cos(a) * cos(b)),
        (workloads.dft(5)[0], -25 * sqrt(5)),
        (workloads.dft(7)[0], -343 * sqrt(7) * I),
        ([[exp(2 * pi * I / 5), 0], [0, 2]], 2 * exp(2 * pi * I / 5)),
    ],
)
def test_a_determinant_has_its_shortest_form(rows, expected):
    det = xl.det(rows)
    assert det == expected
    point = {s: sympy.Rational(k + 2, 3) for k, s in enumerate((a, b, r, x, y))} | {n: 3}
    assert abs(sympy.Matrix(rows).subs(point).evalf(30).det() - det.subs(point).evalf(30)) < 1e-20


def test_subs_cancels_but_does_not_expand():
    assert xl.inverse("x y; 1 x").subs({"y": "x"})[0, 0] == 1 / (x - 1)
    assert xl.Matrix("sin(x)^2+cos(y)^2").subs({"y": "x"})[0, 0] == 1
    assert xl.Matrix("(x+y)^9+1").subs({"y": 1})[0, 0] == (x + 1) ** 9 + 1


def test_the_double_pendulum_is_that_of_the_textbook():
    m1, m2, g, l1, l2, v, w = sympy.symbols("m1 m2 g l1 l2 v w")
    sin_difference, cos_difference = (
        sin(a) * cos(b) - cos(a) * sin(b),
        cos(a) * cos(b) + sin(a) * sin(b),
    )
    M = [[(m1 + m2) * l1, m2 * l2 * cos_difference], [l1 * cos_difference, l2]]
    f = [
        -m2 * l2 * w**2 * sin_difference - (m1 + m2) * g * sin(a),
        l1 * v**2 * sin_difference - g * sin(b),
    ]
    solution = xl.solve(M, f)
    assert sympy.fraction(solution[1])[1] == l2 * (m1 + m2 * sin(a - b) ** 2)
    assert sympy.count_ops(solution[1]) < 35
    assert xl.Matrix(M) @ xl.Matrix([solution]).T == [[z] for z in f]


SINES_AND_COSINES = [
    f(t) for f in (sin, cos) for t in (a, b, a + b, a - 2 * b, c / 3 + 1, b + pi / 5)
]


@settings(max_examples=40)
@given(
    st.lists(
        st.sampled_from([*SINES_AND_COSINES[:2], *SINES_AND_COSINES[6:8], x, 2])
        | st.sampled_from(SINES_AND_COSINES),
        min_size=9,
        max_size=9,
    )
)
def test_sums_of_angles_keep_the_value(entries):
    A = sympy.Matrix(3, 3, entries)
    det = sympy.S(xl.det(A))
    point = sympy.sympify({a: 0.3 + 0.2j, b: -1.7, c: 2.9, x: 1.3})
    expected = np.linalg.det(np.array(A.xreplace(point).evalf(), complex))
    assert abs(complex(det.xreplace(point)) - expected) < 1e-9


def test_sums_of_complex_angles_keep_the_value():
    t = sympy.Symbol("t", real=True)
    u, v, h = sin(1 - t + I * t), sin(t + I * t - 1), sympy.sinh(2 * t)
    p = -sin(t - 1) * sympy.cosh(t) + I * (cos(t - 1) - 2 * sympy.cosh(t)) * sympy.sinh(t)
    entry = sympy.expand((p + I * h * (1 + u)) * (p.subs(I, -I) - I * h * (1 - v)))
    value = xl.det([[entry]]).subs(t, sympy.Rational(6, 7))
    assert complex(value) == pytest.approx(7.833945407)


@pytest.mark.parametrize("angle", [a + b, a - b, a + 2 * b, 2 * a + b, 2 * a - b], ids=str)
@pytest.mark.parametrize("other", [a, b], ids=str)
def test_powers_of_a_sum_of_angles_keep_the_value(angle, other):
    entry = sympy.expand(sympy.expand_trig(sin(angle) * cos(other) ** 2 + x * cos(angle) + y))
    point = {a: 0.3, b: -1.7, x: 1.3, y: 0.4}
    assert float(xl.det([[entry]]).subs(point)) == pytest.approx(float(entry.subs(point)))


def test_the_sine_of_a_sum_keeps_its_sign():
    expected = sin(a + b) ** 3 + sin(a) * cos(a) ** 2
    assert xl.det([[sympy.expand(sympy.expand_trig(expected))]]) == expected


def test_a_wrong_sum_of_angles_is_not_returned(monkeypatch):
    monkeypatch.setattr(expression_field, "with_sums_of_angles", lambda *_: sin(a - b))
    with pytest.warns(RuntimeWarning, match="report"):
        det = xl.det([[cos(a), cos(b)], [sin(a), sin(b)]])
    assert sympy.expand(det) == cos(a) * sin(b) - sin(a) * cos(b)


def test_a_wrong_use_of_an_identity_is_not_returned(monkeypatch):
    def wrong_identities(generator, _):
        return [("choices", 2, 2 - cos(a) ** 2)] if generator == sin(a) else []

    monkeypatch.setattr(relations, "_identities", wrong_identities)
    with pytest.warns(RuntimeWarning, match="report"):
        det = xl.det([[x * cos(a), -x * sin(a)], [sin(a), cos(a)]])
    assert sympy.simplify(det) == x


def test_a_wrong_form_of_an_algebraic_number_is_not_returned(monkeypatch):
    monkeypatch.setattr(NumberField, "shorter_expression", lambda *_: sqrt(5))
    with pytest.warns(RuntimeWarning, match="report"):
        det = xl.det([[sqrt(2), 1], [1, sqrt(3)]])
    assert det == sqrt(6) - 1


@pytest.mark.parametrize("most_work", [0, relations._MAX_SHORTENING_WORK])
def test_a_solution_with_decimal_rates_is_right_however_far_it_is_shortened(monkeypatch, most_work):
    monkeypatch.setattr(relations, "_MIN_WORK_TO_MERGE_POWERS", 0)
    monkeypatch.setattr(relations, "_MAX_SHORTENING_WORK", most_work)
    rates = [[35, 7, 50], [12, 20, 1], [25, 4, 10]]
    A = sympy.Matrix([[1 + exp(-k * x / 100) for k in row] for row in rates])
    solution = sympy.Matrix(xl.solve(A, [1, 2, 3]))
    assert list(map(float, A.subs(x, 3.0) * solution.subs(x, 3.0))) == pytest.approx([1, 2, 3])
