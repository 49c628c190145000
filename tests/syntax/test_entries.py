"""The grammar of entries, and its limits."""

import sys

import pytest
import sympy

import exactlu as xl


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 -3", "[1, -3]"),
        ("1 - 3", "[-2]"),
        ("a (b+c) -d", "[a, b + c, -d]"),
        ("2x x^2 x² 2(x+1) (x+1)(x-1)", "[2*x, x**2, x**2, 2*x + 2, (x - 1)*(x + 1)]"),
        ("-2^2 2^3^2 2^-1", "[-4, 512, 1/2]"),
        ("√2 2√3 √(x+1) 2π", "[sqrt(2), 2*sqrt(3), sqrt(x + 1), 2*pi]"),
        ("3i 1-i exp(i*pi/2)", "[3*I, 1 - I, I]"),
        ("[[1+2j, -1j]]", "[1 + 2*I, -I]"),
        ("[[1. +2.j  0.5-1.5j]]", "[1 + 2*I, 1/2 - 3*I/2]"),
        ("[[ True False]]", "[1, 0]"),
        ("ln(2) arctan(1) gamma(4) abs(-2) q(t)", "[log(2), pi/4, 6, 2, q(t)]"),
        ("{{2 x, Sqrt[2] Pi, Sin[x]^2}}", "[2*x, sqrt(2)*pi, sin(x)**2]"),
        (r"{{E^x, E, \[Lambda] Subscript[a, 1], ArcTan[1, 0], f[x], Complex[1, 2], 90 Degree}}",
         "[exp(x), E, Symbol('lambda')*a_1, 0, f(x), 1 + 2*I, pi/2]"),
        (r"\begin{matrix} 0.1\overline{6} & .\overline{142857} \end{matrix}", "[1/6, 1/7]"),
        (r"{{2Pi, 2E^x, \[Gamma][t], R1[t], Max[1, 2, 3]}}",
         "[2*pi, 2*exp(x), Function('gamma')(t), R1(t), 3]"),
        (r"\begin{matrix} \Gamma(4) & \gamma(t) & \sin[x+y]z & 1e-3 \end{matrix}",
         "[6, Function('gamma')(t), z*sin(x + y), 1/1000]"),
        ("`eye`(3) f(0) Phi(x) -cbrt(8)", "[Function('eye')(3), f(0), Function('Phi')(x), -2]"),
        (r"\begin{matrix} ab & 2\alpha_1 & \sin^2 x & \cos 2x & x^{n+1} \end{matrix}",
         "[a*b, 2*alpha_1, sin(x)**2, cos(2*x), x**(n + 1)]"),
    ],
)  # fmt: skip
def test_text_is_parsed_to_the_expected_entries(text, expected):
    assert list(xl.Matrix(text).to_sympy()) == sympy.sympify(expected)


@pytest.mark.filterwarnings("ignore::exactlu.AmbiguousInputWarning")
def test_names_are_symbols():
    names = "E N S Q e lambda gamma beta O C i j α".split()
    assert xl.Matrix(" ".join(names)).tolist() == [list(map(sympy.Symbol, names))]
    assert len(xl.det("a b c; d e f; g h i").free_symbols) == 9
    assert xl.Matrix("j 2j")[0, 0] == sympy.Symbol("j")
    assert xl.solve("i a; 0 a", "i 0") == [1, 0]
    x = sympy.Symbol("x", positive=True)
    assert xl.solve([[x]], "x") == [1]
    assert xl.Matrix([[x, "x"]])[0, 1] == x


@pytest.mark.parametrize(
    "text",
    [
        "9**9**9**9",
        "1e999999999",
        "(a+b+c+d+e)**9999",
        "(" * 5000,
        "[" * 5000 + "]" * 5000,
        "2^" * 5000 + "2",
        "√" * 5000 + "2",
        "x^(10^10)",
        "sqrt(2)^(10^10)",
        "2^(x+10^10)",
        "((2*x)^9999)^9999",
        "exp(10^10*log(2))",
        "sin(exp(exp(exp(100))))",
        "factorial(10^9)",
        "sqrt(10^90000+1)",
        "*".join(["9^999999"] * 50),
        "*".join(f"(a{k}+b{k})" for k in range(40)),
        r"\begin{matrix}" + "{" * 5000 + r"\end{matrix}",
    ],
    ids=lambda text: text[:24],
)
def test_short_text_with_a_huge_value_or_depth_exceeds_a_limit(text):
    with pytest.raises(xl.LimitError, match="--limit"):
        xl.Matrix(text)


def test_numbers_of_any_length_are_read_and_printed():
    digits = "7" * 6000
    python_digit_limit = sys.get_int_max_str_digits()
    for text in (f"{digits} 1/{digits}", f"{digits}*x 1/{digits}+x", f"{digits}*I"):
        A = xl.Matrix(text)
        assert xl.Matrix(repr(A)) == A
        derivation = xl.explain(A.T, A.T)
        for printed in (str(A), A.latex(), str(xl.plu(A)), str(derivation), derivation.html()):
            assert digits in printed
    assert "rank 1" in str(xl.analyze(digits))
    assert sys.get_int_max_str_digits() == python_digit_limit
