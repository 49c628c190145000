"""Answers are as short as a person would write them, and still equal."""

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import workloads
from sympy import I, cos, exp, pi, sin, sqrt

import exactlu as xl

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
def test_determinants(rows, expected):
    found = xl.det(rows)
    assert found == expected
    point = {s: sympy.Rational(k + 2, 3) for k, s in enumerate((a, b, r, x, y))} | {n: 3}
    assert abs(sympy.Matrix(rows).subs(point).evalf(30).det() - found.subs(point).evalf(30)) < 1e-20


def test_subs_cancels():
    assert xl.inverse("x y; 1 x").subs({"y": "x"})[0, 0] == 1 / (x - 1)
    assert xl.Matrix("sin(x)^2+cos(y)^2").subs({"y": "x"})[0, 0] == 1
    assert xl.Matrix("(x+y)^9+1").subs({"y": 1})[0, 0] == (x + 1) ** 9 + 1


def test_the_double_pendulum_is_that_of_the_textbook():
    m1, m2, g, l1, l2, v, w = sympy.symbols("m1 m2 g l1 l2 v w")
    across, along = sin(a) * cos(b) - cos(a) * sin(b), cos(a) * cos(b) + sin(a) * sin(b)
    M = [[(m1 + m2) * l1, m2 * l2 * along], [l1 * along, l2]]
    f = [-m2 * l2 * w**2 * across - (m1 + m2) * g * sin(a), l1 * v**2 * across - g * sin(b)]
    found = xl.solve(M, f)
    assert sympy.fraction(found[1])[1] == l2 * (m1 + m2 * sin(a - b) ** 2)
    assert sympy.count_ops(found[1]) < 35 and xl.Matrix(M) @ xl.Matrix([found]).T == [
        [z] for z in f
    ]


WAVES = [f(t) for f in (sin, cos) for t in (a, b, a + b, a - 2 * b, c / 3 + 1, b + pi / 5)]


@settings(max_examples=40)
@given(
    st.lists(
        st.sampled_from([*WAVES[:2], *WAVES[6:8], x, 2]) | st.sampled_from(WAVES),
        min_size=9,
        max_size=9,
    )
)
def test_sums_of_angles_keep_the_value(entries):
    A, point = sympy.Matrix(3, 3, entries), {a: 0.3 + 0.2j, b: -1.7, c: 2.9, x: 1.3}
    assert (
        abs(complex(sympy.S(xl.det(A)).subs(point)) - complex(A.subs(point).evalf().det())) < 1e-9
    )
