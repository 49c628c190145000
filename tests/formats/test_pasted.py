"""Typed and pasted text."""

import warnings

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlu as xl

EXPECTED = [["1/2", -3], [4, "5/4"]]


@pytest.mark.parametrize(
    "text",
    [
        "1/2 -3; 4 5/4",
        "1/2 -3\n4 5/4\n",
        "1/2, -3\r\n4, 5/4",
        ".5 -3.; 4 125e-2",
        "½\u00a0−3; 4 1¼",
        "１/２ －３; 4 5÷4",
        "1 / 2  -3 ; 6 - 2  5 /4",
        "[1/2 -3; 4 5/4];",
        "A = [1/2, -3; 4, 5/4]; % the matrix",
        ">> A = [1/2 -3 % first\n 4 5/4]",
        "A =\n\n    0.5000   -3.0000\n    4.0000    1.2500\n",
        "[1/2, -3,\n 4, 5/4,]",
        "(1/2 -3; 4 5/4)",
        "[[1/2, -3], [4, 5/4]]",
        "[\n [0.5, -3,],\n [4, '5/4'],\n]",
        "((0.5, -3), (4, 1.25))",
        "[[Fraction(1, 2), Fraction(-3, 1)], [np.int64(4), sp.Rational(5, 4)]]",
        "{{1/2, -3}, {4, 125*^-2}}",
        "{{Rational[1, 2], -Log[2, 8]}, {Power[2, 2], Abs[-5]/4}}",
        "A = [1/2 ...\n -3; ...\n 4 5/4];",
        "A = 2×2\n\n    0.5000   -3.0000\n    4.0000    1.2500\n",
        r"{\displaystyle {\begin{bmatrix}5.0e-1&-2.\bar9\\0.4E1&1.24\overline{9}\end{bmatrix}}}",
        "Matrix([\n[1/2,  -3],\n[  4, 5/4]])",
        "sympy.Matrix(2, 2, [1/2, -3, 4, 5/4])",
        "DomainMatrix([[1/2, -3], [4, 5/4]], (2, 2), QQ)",
        "[[ 0.5  -3.  ]\n [ 4.    1.25]]",
        "[[ 5.00e-01\n  -3.00e+00]\n [ 4.00e+00\n   1.25e+00]]",
        "array([[ 0.5 , -3.  ],\n       [ 4.  ,  1.25]], dtype=float32)",
        "[1/2  -3]\n[  4 5/4]",
        "U = [1/2   -3]\n    [  4  5/4]",
        "1/2\t-3\n4\t1 + 1/4\n",
        "0,5\t-3\n4\t1,25",
        "| 1/2 -3 |\n| 4 5/4 |",
        "1/2 | -3; 4 | 5/4",
        "```\n1/2 -3\n4 5/4\n```",
        r"\begin{pmatrix} \frac{1}{2} & -3 \\ 4 & \dfrac54 \end{pmatrix}",
        "$$A = \\begin{bmatrix}\\frac 1 2 & -3 \\\\[2pt]\n \\phantom{-}\\sqrt{16} & 1.25\\\\ "
        "\\end{bmatrix}.$$",
        r"\[\left(\begin{array}{r|r} 2^{-1} & -\sqrt[3]{27} \\ \hline 2\cdot 2 & 5/4 \end{array}\right)\]",
    ],
)
def test_every_notation_gives_the_same_matrix(text):
    A = xl.Matrix(text)
    assert A == EXPECTED
    assert A.field is xl.QQ


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("k 1; 1 k(k-1)", r"k\*\(k-1\)"),
        ("1/2x", r"\(1/2\)\*x"),
        (str(np.zeros((40, 40))), "missing"),
        (r"\begin{pmatrix} 1 & \cdots & n \end{pmatrix}", "leaves entries out"),
        (r"\frac12 \begin{vmatrix} 1 \end{vmatrix}", "beside"),
        (r"\begin{pmatrix} 1 & 2 \end{pmatrix}^T", "beside"),
        (r"\begin{pmatrix} 2\frac12 \end{pmatrix}", "side by side"),
        (r"\begin{pmatrix} 1 & \\ 2 & 3 \end{pmatrix}", "row 1, column 2"),
        ("[1 2; 3 4]'", "transpose"),
        ("1,5 2,5; 3,5 4,5", "decimal mark"),
        ("1 000 2; 3 000 4", "group"),
        ("1;2\n3;4", "table"),
        ("1,,2", "column 2"),
        ("1\t\t2\n3\t4\t5", "row 1, column 2"),
        ("[1 2; 3 4", "never closed"),
        ("[[1 2] [3 4)]", "closes no"),
        ("0x10", "decimal"),
        ("sin x", r"sin\(x\)"),
        ("sin(1, 2)", "arguments"),
        ("1.2.3", "operator"),
        ("5%", "percent sign"),
        ("2 +", "ends too soon"),
        ("log(0)", "infinite"),
        ("1.0e+03 *\n\n 1 2\n 3 4", "mat2str"),
        ("A =\n\n Columns 1 through 2\n\n 1 2\n\n Column 3\n\n 3", "mat2str"),
        ("A = 2×2\n\n 1 2 3\n 4 5 6", "2×3"),
        ("[1 2;\n ...\n 7 8]", "missing"),
        ("2 − 1 0\n− 1 2 − 1\n0 − 1 2", "one entry or several"),
        ("0.(3) 1", "repeating"),
        ("0.1(6)", "repeating"),
        ("2020-01-15 1", "date"),
        ("eye(3)", "Put in its value"),
        ("legendre(2,x) 1", "Put in its value"),
        ("SQRT(2)", r"Write sqrt\("),
        ("{{LegendreP[2, x]}}", "not read"),
        ("{{Gamma[2, x]}}", "not read"),
        (r"{{\[Bullet]}}", "plain name"),
        ("cbrt(-8)", "real or the principal"),
        (r"\begin{matrix} \sqrt[3]{-8} \end{matrix}", "real or the principal"),
        (r"\begin{matrix} a_{22}^{(2)} \end{matrix}", "label"),
        (r"\begin{matrix} \frac{dx}{dt} \end{matrix}", "derivative"),
        (r"\begin{matrix} \frac{d^{2}}{d t^{2}} q \end{matrix}", "derivative"),
        (r"\begin{matrix} \sin 2\frac{x}{3} \end{matrix}", "argument of sin"),
        (r"\begin{matrix} 2e+1 \end{matrix}", "sum with e"),
        ("{{Subscript[x, n + 1]}}", "not read"),
        (r"\begin{matrix} 0.5e-1 & e \end{matrix}", "sum with e"),
        (r"\begin{matrix} \Gamma(1+n) & \Gamma n \end{matrix}", "Gamma is a symbol"),
        ("{{D[f[x], x]}}", "not read"),
        ("data/a.csv", "exactlu.read"),
        ("x+y=2; x-y=0", "take equations"),
    ],
)
def test_ambiguous_or_malformed_text_is_refused_with_the_reason(text, message):
    with pytest.raises(xl.InputError, match=message):
        xl.Matrix(text)


@pytest.mark.parametrize(
    "text",
    [
        "-1/2 0; 3 -4",
        "a+b -c/2; -(a+b)/c sqrt(2)*I",
        "i x",
        "e exp(1) q(t) sin(x)^2 a_1",
        "x",
        "(-2)^(1/3)",
        "d/(d*g-e*f) d_1/(d*f) Gamma(t) gamma(t)",
    ],
)
def test_our_own_output_reads_back(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", xl.AmbiguousInputWarning)
        A = xl.Matrix(text)
    for printed in (str(A), repr(A), A.latex()):
        assert xl.Matrix(printed) == A


def test_the_symbol_i_is_printed_without_backquotes():
    derivation = xl.explain("a b c; d e f; g h i")
    assert "`" not in str(derivation) + derivation.html() + repr(derivation.factorization.U)
    assert xl.Matrix(str(xl.Matrix([["i", "x"]])[:, :1]))[0, 0] == sympy.Symbol("i")


FRAGMENTS = [
    *"0123456789xiIe+-*/^(),; \n\t[]{}.|√½'\"`=&_%#",
    "**",
    "sqrt(",
    "sin(",
    "q(",
    "pi",
    "1e9",
]


FRAGMENTS += [
    "Matrix(",
    r"\begin{pmatrix}",
    r"\end{pmatrix}",
    r"\frac",
    "\\\\",
    "diff(",
    "Max(",
    "root(",
]


@pytest.mark.filterwarnings("ignore::exactlu.AmbiguousInputWarning")
@settings(max_examples=max(400, settings().max_examples))
@given(st.text() | st.lists(st.sampled_from(FRAGMENTS), max_size=14).map("".join),
       st.sampled_from([None, None, "GF(7)", "GF(4)"]))  # fmt: skip
def test_any_text_is_a_matrix_or_an_input_error(text, field):
    for candidate in (text, rf"\begin{{pmatrix}}{text}\end{{pmatrix}}", [[text]]):
        try:
            A = xl.Matrix(candidate, field)
        except xl.InputError as error:
            assert str(error)
        else:
            assert A == A.T.T
            assert str(A)
