"""A hidden zero is proved zero, a tiny value is proved nonzero, and neither is ever guessed."""

import pytest
import sympy
from sympy import I, Rational, cos, exp, log, pi, sin, sqrt

import exactlu as xl
from exactlu.symbolic.enclosures.balls import enclose
from exactlu.symbolic.proofs.assumptions import evident_signs
from exactlu.symbolic.proofs.zero_test import proves_zero

x, y, t = sympy.symbols("x y t")
r = sympy.Symbol("r", real=True)
p, s = sympy.symbols("p s", positive=True)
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
    first, rest = zero.as_two_terms() if zero.is_Add else (zero, 0)
    A = xl.Matrix([[1, first, 0], [-1, rest, 1], [0, 1, 1]])
    f = xl.plu(A)
    assert f.row_order == (0, 2, 1)
    assert f.L[2, 1] == 0
    assert f.verify()
    assert xl.det(A) == -1
    assert xl.rank(A[:2, :2]) == 1
    assert not xl.analyze(A).doolittle.exists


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


@pytest.mark.parametrize(
    "text",
    ["cos(pi) + 1", "sqrt(-4) - 2*I", "x*sqrt(0) + sqrt(2 + 2) - 2", "1/2 + 1 - 3/2"],
)
def test_an_unevaluated_zero_is_proved_zero(text):
    assert xl.rank([[sympy.parse_expr(text, evaluate=False)]]) == 0


def test_identities_of_roots_of_unity_and_absolute_values_are_proved():
    r, z = sympy.Symbol("r", real=True), sympy.Symbol("z")
    roots = sum(sympy.cos(2 * sympy.pi * k / 31) for k in range(31))
    zeros = [
        roots,
        abs(r * z * (z + 1)) - abs(r * z) * abs(z + 1),
        sympy.log(r**2) - 2 * sympy.log(abs(r)),
    ]
    assert [xl.rank([[zero]]) for zero in zeros] == [0, 0, 0]


def test_equal_matrices_written_differently_are_one_element_of_a_set():
    tiny = xl.Matrix("log(6)-log(2)-log(3)+1e-40"), xl.Matrix("1e-40")
    assert len(set(tiny)) == 1


def test_a_product_is_refused_if_its_denominators_are_never_both_nonzero():
    A, B = xl.Matrix("1/(sqrt(x^2)+x)"), xl.Matrix("1/(sqrt(x^2)-x)")
    assert A != B
    with pytest.raises(xl.UndecidableError, match="never all nonzero"):
        A @ B


def test_derivatives_are_related_by_the_chain_rule():
    V, L = sympy.symbols("V L", cls=sympy.Function)
    force, momentum = V(q(t)).diff(q(t)), L(q(t), q(t).diff(t)).diff(q(t).diff(t))
    assert xl.rank([[force, V(q(t)).diff(t)], [1, q(t).diff(t)]]) == 1
    assert xl.rank([[force, 1], [1, momentum]]) == 2


def test_a_power_is_not_taken_apart_if_its_base_vanishes_on_a_region():
    """For x > 0 the base is 0, so at n = -1 the power is 1 and not a multiple of its base."""
    entry = (sqrt(x**2) - x) ** (n + 1) * (sqrt(x**2) + x)
    assert entry.subs(n, -1).subs(x, 1) == 2
    assert not proves_zero(entry)


def test_a_higher_limit_decides_a_matrix_that_a_lower_one_did_not():
    A = xl.Matrix([[1, sympy.Max(r, t) + sympy.Min(r, t)], [1, r + t]])
    with xl.limits(cases=1), pytest.raises(xl.UndecidableError, match="cases"):
        xl.rank(A)
    assert xl.rank(A) == 1


def test_a_sign_that_a_low_precision_left_open_is_not_remembered():
    tiny = sqrt(10**90 + 7) - 10**45
    with xl.limits(precision=64):
        assert evident_signs(tiny) != {1}
    assert evident_signs(tiny) == {1}
