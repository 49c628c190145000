"""Signs that an interval settles are decided, and no sign that occurs is ruled out."""

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Heaviside, Max, Min, atan, cos, cosh, exp, log, pi, sign, sin, sqrt, tanh

import exactlu as xl
from exactlu.symbolic.proofs.assumptions import evident_signs

t, u = sympy.symbols("t u", real=True)
p = sympy.Symbol("p", positive=True)
n = sympy.Symbol("n", integer=True)
Q = sympy.Rational

POSITIVE = [
    2 + sin(t),
    t**2 + t + 1,
    exp(t) + cos(t) ** 2,
    3 - 2 * cos(t),
    t**2 + t * u + u**2 + 1,
    1 + tanh(t),
    t**4 - 3 * t + 3,
    p**3 - p + 1,
    t**2 + t + 2 + sin(u),
    sin(t) ** 2 + sin(t) + 1,
    exp(2 * t) - exp(t) + 1,
    1 + t / (t**2 + 1),
    (2 + sin(t)) / (t**2 - t + 1) + 1 / (3 - cos(u)),
    pi + 2 * sin(t) * cos(u) - 1,
    2 + atan(t),
    log(3 + sin(t)),
    1 - exp(-p),
    cosh(t) - sin(u) / 2,
]


def unevaluated_call(head, *arguments):
    """Return `head(*arguments)` without SymPy's automatic evaluation."""
    return head(*arguments, evaluate=False)


@pytest.mark.parametrize("expr", POSITIVE, ids=str)
def test_a_positive_expression_is_seen_to_be_positive(expr):
    zeros = [
        unevaluated_call(Abs, expr) - expr,
        unevaluated_call(Abs, -expr) - expr,
        unevaluated_call(sign, expr) - 1,
        unevaluated_call(Max, expr, 0) - expr,
        unevaluated_call(Heaviside, -expr, Q(1, 2)),
        unevaluated_call(sympy.Pow, expr**2, Q(1, 2)) - expr,
        unevaluated_call(sympy.Pow, sympy.expand(expr**2), Q(1, 2)) - expr,
    ]
    assert xl.rank([zeros]) == 0


@pytest.mark.parametrize(
    "expr", [sqrt(t**2 + 4) - 1, 2 + (-1) ** n, 2**p - 1, cos(sin(t))], ids=str
)
def test_bounds_pass_through_powers_and_calls(expr):
    assert evident_signs(expr) == {1}


@pytest.mark.parametrize(
    "expr", [1 + sin(t), 1 - cos(t), cosh(t) - 1, t**2 - 2 * t + 1 + u**2], ids=str
)
def test_an_expression_that_touches_zero_is_nonnegative_but_not_positive(expr):
    assert evident_signs(expr) == {0, 1}


@pytest.mark.parametrize(
    "expr", [1 + 2 * sin(t), t**2 + 3 * t + 1, 2 + sin(sympy.Symbol("z"))], ids=str
)
def test_an_expression_that_is_not_always_positive_differs_from_its_absolute_value(expr):
    assert xl.rank([[Abs(expr) - expr]]) == 1


def test_a_repeated_positive_factor_comes_out_of_a_logarithm():
    assert xl.rank([[log((2 + sin(t)) ** 2 * u) - 2 * log(2 + sin(t)) - log(u)]]) == 0


UNARY = [sin, cos, tanh, atan, Abs, sign, Heaviside, sympy.erf, sympy.sech, sympy.asinh]
UNARY += [lambda a: -a, lambda a: a**2, lambda a: a**3, lambda a: 1 / a, lambda a: exp(-(a**2))]
UNARY += [lambda a: sqrt(Abs(a)), lambda a: log(Abs(a)), lambda a: Abs(a) ** Q(-2, 3)]
BINARY = [sympy.Add, sympy.Add, sympy.Mul, lambda a, b: a - b, lambda a, b: a**2 + a * b]
BINARY += [lambda a, b: unevaluated_call(Max, a, b), lambda a, b: unevaluated_call(Min, a, b)]


def finite_call(function, *arguments):
    """Return `function(*arguments)`, or the first argument if that is not finite."""
    value = function(*arguments)
    return arguments[0] if value.has(sympy.zoo, sympy.nan) else value


EXPRESSIONS = st.recursive(
    st.sampled_from([t, t, u, p, t + 1, p - 1, t**2 - t, Q(1), Q(2), Q(1, 2)]),
    lambda arguments: (
        st.builds(finite_call, st.sampled_from(UNARY), arguments)
        | st.builds(finite_call, st.sampled_from(BINARY), arguments, arguments)
    ),
    max_leaves=6,
)
POINTS = [
    dict(zip((t, u, p), map(Q, values.split())))
    for values in ("0 0 1", "1 -1 2", "-1 1/2 1/9", "1/2 5 1/2", "-8/5 -3 7", "3 8/5 1", "-9 0 30")
]


@settings(max_examples=60)
@given(EXPRESSIONS, st.sampled_from([0, 0, 1, -1, Q(1, 4), Q(-1, 2), 2]))
def test_the_sign_at_any_point_is_among_the_evident_signs(expr, shift):
    possible = evident_signs(expr + shift)
    for point in POINTS:
        try:
            value = (expr + shift).xreplace(point)
        except (ValueError, TypeError):  # a part is not defined
            continue
        number = value.evalf(30)
        if not has_pole(expr, point) and (value == 0 or abs(number) > 1e-20):
            assert int(sign(number)) in possible, point


def has_pole(expr, point):
    """True if some subexpression is infinite or undefined at the point."""
    return any(x.xreplace(point).has(sympy.zoo, sympy.nan) for x in sympy.postorder_traversal(expr))


def test_the_ends_of_an_interval_do_not_grow_without_bound():
    expr = sin(t)
    for _ in range(8):
        expr = unevaluated_call(Max, expr**16 - expr / 3, -1)
    assert evident_signs(expr**2 + expr + 1) == {1}
