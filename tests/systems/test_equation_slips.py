"""Labels, notes, units and slips in equations are read as they were meant, or get a warning."""

import pytest

import exactlu as xl

pytestmark = pytest.mark.filterwarnings("error::exactlu.AmbiguousInputWarning")

SYSTEM = "x+y=3, x-y=1"


@pytest.mark.parametrize(
    "text",
    [
        "(1) x+y=3\nx-y=1",
        "b) x+y=3\nx-y=1",
        "1. x+y=3, x-y=1",
        "Q4. x+y=3; x-y=1",
        "Problem 4: x+y=3, x-y=1",
        "{█(x+y=3@x-y=1)┤",
        "{█(x+y&=3@x-y&=1)┤",
        "{■(&x+y=3@&x-y=1)┤",
        "█(x+y=3#(1)@x-y=1#(2))",
        "1. **x + y = 3**\n2. **x - y = 1**",
        "* $x + y = 3$\n* $1x - y = 1$",
        "- \\(x + y = 3\\)\n- \\(x - y = 1\\)",
        r"\left. \begin{array} { l } { x + y = 3 } \\ { x - y = 1 } \end{array} \right.",
        "1\u2062𝑥+𝑦=3\n𝑥−1\u2062𝑦=1",
        "> x+y=3\n> x-y=1",
        "x+y＝3，x-y＝1。",
    ],
)
def test_labels_and_layout_are_left_out(text):
    assert xl.solve(text) == {"x": 2, "y": 1}


def test_a_first_label_that_could_be_a_factor_is_dropped_with_a_warning():
    with pytest.warns(xl.AmbiguousInputWarning) as warnings:
        assert xl.solve("(2) x+y=3, x-y=1") == {"x": 2, "y": 1}
    assert warnings[0].message.suggestion == "2*x+y=3, x-y=1"


@pytest.mark.parametrize(
    ("text", "unknowns", "meant"),
    [
        ("1- x+y=3\n2- x-y=1", None, SYSTEM),
        ("1 x+y=3\n2 x-y=1", None, SYSTEM),
        ("A x+y=3\nB x-y=1", "x y", SYSTEM),
        ("Sum - x+y=3\nDifference - x-y=1", None, SYSTEM),
        ("x+y=3 - 1\nx-y=1 - 2", None, SYSTEM),
        ("x+y=3 ----1\nx-y=1 ----2", None, SYSTEM),
        ("x+y=3 L1\nx-y=1 L2", None, SYSTEM),
        ("x+y=3 - eq1\nx-y=1 - eq2", None, SYSTEM),
        ("x+y=3 /2\nx-y=1", None, SYSTEM),
        ("x+y=3 (-2)\nx-y=1", None, SYSTEM),
        ("x+y=3 x2\nx-y=1", None, SYSTEM),
        ("x+y=3m/s\nx-y=1m/s", "x y", SYSTEM),
        ("x+y=3cm2\nx-y=1cm2", "x y", SYSTEM),
        ("x+y=3kWh\nx-y=1kWh", None, SYSTEM),
        ("x+y=3元\nx-y=1元", None, SYSTEM),
        (r"x+y=3\Omega \\ x-y=1", None, SYSTEM),
        ("x+y=3\nX-y=1", "x y", SYSTEM),
        ("x+y=3\nxーy=1", None, SYSTEM),
        ("5V - x = 0", "x", "5 - x = 0"),
        ("2×+3y=5, x=y", None, "2x+3y=5, x=y"),
        ("x=10.000, 0.05y=620", None, "x=10000, 0.05y=620"),
        ("x=1D3", None, "x=1000"),
        ("4k7*x=1", "x", "4700x=1"),
        ("x=R300", None, "x=300"),
        ("x=1+j2", "x", "x=1+2I"),
        ("x=e^t", "x", "x=exp(t)"),
        ("x=sen(t)", "x", "x=sin(t)"),
        ("xcos(t)=1", "x", "x*cos(t)=1"),
        ("x=log(100)", None, "x=log10(100)"),
        ("x=sin(30)", None, "x=1/2"),
        ("x cos30 = 1", "x", "x*sqrt(3)/2 = 1"),
        ("πA + πB = 1, πA = 2πB", None, "π_A + π_B = 1, π_A = 2π_B"),
        ("2k x + 1k y = 5, x = y", "x y", "2000x + 1000y = 5, x = y"),
        ("0.04x + 0.06y = 1.300", None, "0.04x + 0.06y = 1300"),
        ("x十y=3, x一y=1", None, SYSTEM),
        ("x+y=l2, x-y=1", "x y", "x+y=12, x-y=1"),
        ("T - m1g = m1a", "T a", "T - m1*g = m1*a"),
        ("x+1/2 + y-1/3 = 8", None, "(x+1)/2 + (y-1)/3 = 8"),
        ("T1cos60 + T2 = 1", "T1 T2", "T1/2 + T2 = 1"),
        ("0. 5x+y=3, x-y=1", None, "0.5x+y=3, x-y=1"),
        ("x+y=З, x-y=1", None, SYSTEM),
        ("x=1.8×10-5", None, "x=0.000018"),
        ("k1*x = k-1*y", "x y", "k1*x = `k-1`*y"),
    ],
)
def test_a_slip_warns_and_what_was_meant_is_suggested(text, unknowns, meant):
    with pytest.warns(xl.AmbiguousInputWarning) as warnings:
        xl.linear_system(text, unknowns)
    suggestion = warnings[0].message.suggestion
    assert xl.linear_system(suggestion, unknowns) == xl.linear_system(meant, unknowns)


@pytest.mark.parametrize(
    ("text", "unknowns", "words"),
    [
        ("x1+x2=3, xl-x2=1", None, "xl is read as one more unknown"),
        ("2x+3y=5, x2-y=1", None, "x2 is read as one more unknown"),
        ("x+y=3, x-y=1 ok", None, "ok"),
        ("a+b=3q, a-b=1", None, "q is read as one more unknown"),
        ("x + 2y = a, 3x - y = b", None, "a is read as an unknown"),
        ("2x + 3x - z = 4, x + y + z = 2, y = z", None, "x twice, and no y"),
        ("21\u200bx + y = 3, x = y", None, "An invisible space follows '21'"),
        ("2x\u200b + y = 3, x = y", None, "An invisible space follows '2x'"),
        ("eq1=x+y-3, eq2=x-y-1", None, "'eq1' is read as part"),
        (SYSTEM, "xy", "No listed unknown"),
    ],
)
def test_a_stray_name_warns(text, unknowns, words):
    with pytest.warns(xl.AmbiguousInputWarning, match=words):
        xl.linear_system(text, unknowns)


@pytest.mark.parametrize(
    ("text", "unknowns"),
    [
        ("y=x-1\ny=2x-2", None),
        ("x1\u200b + 2x2\u200b = 3\nx1+x2/2 = 1", None),
        ("x2 + x4 = 1\nx6 = 2", None),
        ("x + y = `a`\nx - y = `b`", None),
        ("1-x=y\n2-y=3x", None),
        ("1 x + 2 y = 3\n2 x + 3 y = 5", None),
        ("A - C = 1\nB - C = 2", None),
        ("x1 - x3 = 0\nx2 - x3 = 1", None),
        ("l + w = 10\nj1 + j2 = 3", None),
        ("price + tax = 10\ntax = 0.2 price", None),
        ("0.125x + 1.250y = 3\nx = cos(1)", None),
        ("a1 x + b1 y = c1\na2 x + b2 y = c2", "x y"),
        ("x + y = 3 - a\nx - y = 1 - b", "x y"),
        ("x = 100 - A\ny = 50 - B", "x y"),
        ("x_1 + x_2 + x_{10} = 3\nx_1 = 1", None),
        ("x_in - x_out = x1\nx1 = 1", None),
        ("x + y = 2p\nx - y = 2F2", "x y"),
    ],
)
def test_ordinary_systems_get_no_warning(text, unknowns):
    assert len(xl.linear_system(text, unknowns)[0]) == 2


@pytest.mark.parametrize("unknowns", [None, "π_1 π_2"])
@pytest.mark.parametrize("text", ["π₁ + π₂ = 3, π₁ = 2π₂", "π_1 + π_2 = 3, π_1 = 2π_2"])
def test_pi_with_a_subscript_is_a_name(text, unknowns):
    assert xl.solve(text, unknowns=unknowns) == {"π_1": 2, "π_2": 1}


@pytest.mark.parametrize(
    ("text", "suggestion"),
    [
        ("π1 + π2 = 1", "π_1 + π_2 = 1"),
        ("x 1 + 2 x 2 = 5", "x1 + 2 x2 = 5"),
        ("x + y = 12 000", "x + y = 12000"),
        ("x + y = 1,00,000", "x + y = 100000"),
        ("0,5x + y = 12.000", "0.5x + y = 12000"),
        ("x + y = 4 -x + 2y = 1", "x + y = 4 , -x + 2y = 1"),
        ("x+y=32x-y=0", None),
        ("x + y = 3\n× - y = 1", None),
    ],
)
def test_a_refusal_suggests_what_was_meant_or_nothing(text, suggestion):
    with pytest.raises(xl.InputError) as caught:
        xl.linear_system(text)
    assert caught.value.suggestion == suggestion


@pytest.mark.parametrize(
    ("text", "suggestion"), [("x = (a - y)/2b", "x = (a - y)/(2b)"), ("x = (a - bq2)/2b", None)]
)
def test_no_suggestion_settles_a_doubt_that_was_not_shown(text, suggestion):
    with pytest.raises(xl.InputError) as caught:
        xl.linear_system(text, "x y q2")
    assert caught.value.suggestion == suggestion


def test_a_suggestion_takes_the_other_doubts_in_their_likelier_reading():
    with pytest.warns(xl.AmbiguousInputWarning) as warnings:
        xl.linear_system("hx2 + ky = 1.200", "x2 y")
    assert warnings[-1].message.suggestion == "h*x2 + k*y = 1200"
