"""Entries that look like something else, and the signs that Word and R put around them."""

import pytest

import exactlu as xl

pytestmark = pytest.mark.filterwarnings("error::exactlu.AmbiguousInputWarning")


@pytest.mark.parametrize(
    ("text", "suggestion"),
    [
        ("cosθ -sinθ", "cos(θ) -sin(θ)"),
        ("[[1, sin2x]]", "[[1, sin(2x)]]"),
        ("1 sqrt2", "1 sqrt(2)"),
        ("1.5d0 2.5f0", "1.5e0 2.5e0"),
        ("1O 2", "10 2"),
        ("1·5 2·25", "1.5 2.25"),
        ("■(ab&1)", "■(a*b&1)"),
        (r"\pmatrix{\sin \pi/2}", r"\pmatrix{\sin (\pi/2)}"),
    ],
)
def test_a_doubtful_entry_warns_and_suggests_the_other_reading(text, suggestion):
    with pytest.warns(xl.AmbiguousInputWarning) as caught:
        xl.Matrix(text)
    assert caught[0].message.suggestion == suggestion


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("cost tank 0.5f1", "`cost` `tank` f1/2"),
        ("■(cos\u2061θ&-sin\u2061(θ)@〖10〗^2&sin\u2061〖2θ〗)", "cos(θ) -sin(θ); 100 sin(2*θ)"),
        (r"\pmatrix{1 & 2} \in \mathbb{R}^{1 \times 2}", "1 2"),
        ("  a b\n1 5 6\n2 7 8", "5 6; 7 8"),
    ],
)
def test_a_clear_entry_reads_with_no_warning(text, plain):
    assert xl.Matrix(text) == xl.Matrix(plain)


def test_a_lowered_denominator_is_not_taken_for_a_name():
    with pytest.raises(xl.InputError, match="lowered digits"):
        xl.Matrix("1¹⁄₂ 1")


def test_a_symbol_that_looks_like_a_call_is_written_so_that_it_reads_back():
    matrix = xl.Matrix("`sinx` 1")
    assert xl.Matrix(str(matrix)) == matrix
