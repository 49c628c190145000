"""Matrices as other programs print them."""

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import exactlu as xl
from exactlu.formats.text.matrices import read_matrix_text

pytestmark = pytest.mark.filterwarnings("error::exactlu.AmbiguousInputWarning")
SQUARE = "1 -2; 3 4"
PRINTOUTS = [
    ("⎡1 -2⎤\n⎣3  4⎦", SQUARE),
    ("⎡1 -2⎤\n⎢    ⎥\n⎣3 -4⎦", "1 -2; 3 -4"),
    ("    ⎛1 a⎞\nA = ⎜2 b⎟\n    ⎝3 c⎠", "1 a; 2 b; 3 c"),
    ("┌      ┐\n│ 1 -2 │\n│ 3  4 │\n└      ┘", SQUARE),
    ("(%i1) A;\n      [ %pi  2 x ]\n(%o1) [          ]\n      [ - 1  %e  ]", "pi 2*x; -1 exp(1)"),
    ("(1 | -2\n3 | 4)", SQUARE),
    ("1 | x + 1 | 3\n4 | sqrt(2) | -6", "1 x+1 3; 4 sqrt(2) -6"),
    ("> A\n  [,1] [,2]\na    1   -2\nb    3    4\n> ", SQUARE),
    ("      [,1]\n[1,] 1+ 2i\n[2,] 3-10i", "1+2*I; 3-10*I"),
    ("     a\n[1,] 1\n[2,] 3\n      b\n[1,] -2\n[2,]  4", SQUARE),
    ("julia> v\n2-element Vector{Complex{Int64}}:\n 1 + 2im\n 3 - 4im", "1+2*I; 3-4*I"),
    ("   a  b\n0  1 -2\n1  3  4\n\n[2 rows x 2 columns]", SQUARE),
    ("| a | b |\n|---|---|\n| $\\frac12$ | **2** |\n| 3 | 4 |", "1/2 2; 3 4"),
    ("(%o2) matrix([1, -2],\n  [3, %e^x])", "1 -2; 3 exp(x)"),
    ("<<1, 3> | <-2, Pi>>", "1 -2; 3 pi"),
    ("Matrix(2, 2, {(1, 2) = -2}, storage = sparse);", "0 -2; 0 0"),
]


@pytest.mark.parametrize(("text", "expected"), PRINTOUTS)
def test_a_printout_is_read_also_in_a_code_fence(text, expected):
    assert xl.Matrix(text) == expected
    assert xl.Matrix(f"```\r\n{text}\r\n```") == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("⎡ 2   2⎤\n⎣x   y ⎦", "several lines"),
        ("⎡1 2⎤\n⎢3 4⎥", "whole matrix"),
        ("⎡1 2⎤\n⎣3 4⎦\n⎡1 2⎤\n⎣3 4⎦", "one matrix"),
        ("⎡1 2⎤T\n⎣3 4⎦", "nothing beside"),
        ("⎡1 − 2⎤\n⎣3 − 4⎦", "one entry or several"),
        ("Cost | Mass | Size\n1 | 2 | 3", "several bars"),
        ("1 -2 | 3 | 4\n5 -6 | 7 | 8", "several bars"),
        ("     [,1] [,2]\n[1,]    1   NA", "missing value"),
        ("     [,1]\n[1,]    1\n     [,1]\n[1,]    2", "one matrix"),
        ("3×2 Matrix{Int64}:\n 1  2\n 3  4", "3×2"),
        ("9×2 Matrix{Int64}:\n 1  2\n ⋮\n 3  4", "missing"),
        ("Matrix(2, 2, {(1, 2) = 1}, symmetric)", "listlist"),
        ("Matrix(2, 2, {(3, 1) = 1})", "no new entry"),
        ("Matrix(99999999999, 2, {})", "dimension"),
    ],
)
def test_an_incomplete_or_ambiguous_printout_is_refused(text, message):
    with pytest.raises(xl.InputError, match=message):
        xl.Matrix(text)


@pytest.mark.parametrize(
    ("text", "bar"),
    [
        ("1 | 2\n3 | 4", 1),
        ("(1 | 2\n3 | 4)", 1),
        ("(1 | 2 | 3\n4 | 5 | 6)", None),
        ("(1 2 | 3\n4 5 | 6)", 2),
        ("⎡1 2 │ 3⎤\n⎣4 5 │ 6⎦", 2),
    ],
)
def test_a_single_bar_in_each_row_stands_before_b(text, bar):
    assert read_matrix_text(text).columns_before_bar == bar


def test_maples_table_lays_out_no_zeros():
    assert read_matrix_text("Matrix(9999, 9999, {(1,1) = 1});").positions == [(0, 0)]


ENTRIES = (
    "0 1 -12 1/2 -3/7 x -x x+1 2*x-y x/2 -x/y (x+1)/y x**2 1/x**2 2**x x/2+1 sqrt(2) pi".split()
)


@settings(max_examples=60)
@given(st.data(), st.integers(1, 3), st.integers(1, 3))
def test_sympys_pretty_form_is_read_back_or_refused(data, m, n):
    entries = data.draw(st.lists(st.sampled_from(ENTRIES), min_size=m * n, max_size=m * n))
    matrix = sympy.Matrix(m, n, entries)
    text = sympy.pretty(matrix, use_unicode=True, wrap_line=False)
    assume("\n" in text)
    try:
        assert xl.Matrix(text) == xl.Matrix(matrix)
    except xl.InputError as error:
        assert "several lines" in str(error)
