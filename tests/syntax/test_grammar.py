"""The tokenizer, and the one grammar in each of its notations."""

import warnings

import pytest
import sympy
from hypothesis import given, seed, settings
from hypothesis import strategies as st

import exactlu as xl
from exactlu.formats.cells import Cells
from exactlu.inference.entries import interpret_entries
from exactlu.inference.entry_options import EntryOptions
from exactlu.inference.names import NameScope
from exactlu.matrix.construction import store_from_cells
from exactlu.syntax.characters import normalize_characters
from exactlu.syntax.parser import LATEX, MATHEMATICA, PLAIN, SPACED, Node, parse, parse_tokens
from exactlu.syntax.tokens import tokenize
from exactlu.syntax.transcript import read_text

NOTATIONS = {"plain": PLAIN, "spaced": SPACED, "latex": LATEX, "mathematica": MATHEMATICA}
PIECES = r"""0 1 12 1.5 .5 2. 1e-3 x y e E d I i x1 x10 sin and xor np. True `a` + - * / ^ ** _ ( ) [ ]
    { } , . ... | % √ ½ ² ₁ π 𝑥 *^ Sqrt[ Subscript[ \[Alpha] \frac \sqrt \sin \log \alpha \Gamma
    \left \right \overline \over \mathrm \mathbf \text \operatorname \, \phantom \oplus""".split()
TEXTS = st.lists(st.sampled_from([*PIECES, " ", "\n"]), max_size=8).map("".join) | st.text(
    max_size=9
)


def tree(text, notation="plain", allows_xor=False):
    def reader(transcript):
        return parse_tokens(transcript, transcript.tokens, NOTATIONS[notation], allows_xor)

    return read_text(text, reader)[0]


def value(text, notation):
    return xl.Matrix([[tree(text, notation)]]).to_sympy()[0, 0]


@seed(1)
@settings(max_examples=200, deadline=None)
@given(TEXTS)
def test_tokens_cover_every_character_that_is_not_a_space(text):
    covered = {place for token in tokenize(text) for place in range(token.start, token.end)}
    uncovered = "".join(text[place] for place in range(len(text)) if place not in covered)
    assert not normalize_characters(uncovered).strip()


@seed(1)
@settings(max_examples=200, deadline=None)
@given(TEXTS, st.sampled_from(list(NOTATIONS)), st.booleans())
@pytest.mark.filterwarnings("ignore::exactlu.AmbiguousInputWarning")
def test_any_text_gives_a_tree_or_an_input_error(text, notation, allows_xor):
    try:
        result = tree(text, notation, allows_xor)
    except xl.InputError as error:
        result = error
    assert isinstance(result, Node | xl.InputError)


x, y, a_1, alpha = sympy.symbols("x y a_1 alpha")
EXPRESSIONS = st.recursive(
    st.sampled_from([x, y, a_1, sympy.pi, sympy.Rational(-2, 3), sympy.Integer(12)]),
    lambda parts: st.one_of(
        st.builds(sympy.Add, parts, parts),
        st.builds(sympy.Mul, parts, parts),
        st.builds(lambda base, k: (base + alpha) ** k, parts, st.sampled_from([-1, 2, 11])),
        st.builds(lambda part: sympy.sin(part + alpha), parts),
    ),
    max_leaves=4,
)


@seed(1)
@settings(max_examples=40, deadline=None)
@given(EXPRESSIONS)
@pytest.mark.parametrize(("notation", "printer"), [("plain", str), ("latex", sympy.latex)])
def test_what_sympy_prints_has_the_same_value(notation, printer, expression):
    parsed = tree(printer(expression), notation)
    read = NameScope([parsed], EntryOptions()).tree_to_expression(parsed)
    assert read == expression or sympy.cancel(read - expression) == 0


@pytest.mark.parametrize(
    ("notation", "text", "expected"),
    [
        ("plain", "2.0D-01", "1/5"),
        ("plain", "1.5x10^3", "1500"),
        ("plain", "1.5 x 10⁻³", "3/2000"),
        ("plain", "-1//2", "-1/2"),
        ("plain", "np.sqrt(2)*np.True_*np.e", "sqrt(2)*E"),
        ("plain", "2*%pi*%i + %e", "2*pi*I + E"),
        ("plain", "ⅈ*ℯ", "I*E"),
        ("plain", "x_{1}^{2} + a_{1,2}", "x_1**2 + a_1_2"),
        ("plain", "-1½", "-3/2"),
        ("plain", "cauchy(t)", "cauchy(t)"),
        ("spaced", "1 ½ x", "3*x/2"),
        ("spaced", "2 apples + a b", "2*apples + a*b"),
        ("latex", "2x1y2 + x_2 + a_12", "2*x1*y2 + x_2 + a_12"),
        ("latex", r"\alpha_{1} a_ix_i", "alpha_1*a_i*x_i"),
        ("latex", r"{a + 1 \over b} + 2^{3}", "(a + 1)/b + 8"),
        ("latex", r"\mathbf{x}_1 \mathbf{-2} \color{red}{3}", "-6*x_1"),
        ("latex", r"\left(x + 1\right)\left|y\right|", "(x + 1)*Abs(y)"),
        ("latex", r"\frac12 sin x", "sin(x)/2"),
        ("latex", r"\log_2 8 + \binom{4}{2} + \text{-1}", "8"),
        ("latex", r"0.1\overline{6} + .\bar3", "1/2"),
        ("latex", r"\mathrm{x+y} \mathrm{ab}", "(x + y)*ab"),
        ("mathematica", r"1/2 \[Alpha]1 Sqrt[x] + 1.5*^-3", "alpha1*sqrt(x)/2 + 3/2000"),
        ("mathematica", "Subscript[a, 1]x", "a_1*x"),
    ],
)
def test_each_notation_reads_its_forms_with_no_warning(notation, text, expected):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert sympy.expand(value(text, notation) - sympy.sympify(expected)) == 0


@pytest.mark.parametrize(
    ("notation", "text", "fault", "suggestion"),
    [
        ("plain", "0.333...", "does not end", "(1/3)"),
        ("plain", "0.1666…", "does not end", "(1/6)"),
        ("plain", "3.14159...", "does not end", None),
        ("latex", r"0.2727\ldots", "does not end", "(3/11)"),
        ("plain", "0.1(6)", "repeating", "(1/6)"),
        ("plain", "1/2x", "above or below", "1/2*x"),
        ("plain", "hilbert(4)", "not a function", None),
        ("plain", "identity_matrix(n)", "not a function", None),
        ("plain", "1//x", "unexpected", None),
        ("spaced", "25 % of x", "percent", "(25/100) * x"),
        ("spaced", "1 1/2", "no operator", "(1+1/2)"),
        ("spaced", "3 and x", "the word 'and'", None),
        ("spaced", "x^2 ½", "side by side", None),
        ("spaced", "a xor b", "the word 'xor'", None),
        ("latex", "x and y", "the word 'and'", None),
        ("latex", r"x \text{ for all } y", "words", None),
        ("latex", "2^10", "one digit", "2^{10}"),
        ("latex", r"2\frac12", "side by side", r"(2+\frac12)"),
        ("latex", "x1.5", "runs into", None),
        ("latex", "∞", "finite", None),
    ],
)
def test_doubtful_text_is_refused_with_any_evident_mending(notation, text, fault, suggestion):
    with pytest.raises(xl.InputError, match=fault) as caught:
        tree(text, notation)
    assert caught.value.suggestion == suggestion


@pytest.mark.parametrize(
    ("notation", "text", "suggestion"),
    [
        ("plain", "2x10^3", "2*10^3"),
        ("spaced", "3 x dollars", None),
        ("latex", "2sinx", r"2\sin x"),
        ("latex", "x_max", "x_{max}"),
        ("latex", "2 pi", r"2 \pi"),
        ("latex", r"x + \mathbf{x}", None),
    ],
)
def test_a_guess_is_a_warning_that_suggests_the_other_reading(notation, text, suggestion):
    with pytest.warns(xl.AmbiguousInputWarning) as caught:
        tree(text, notation)
    assert caught[0].message.suggestion == suggestion


@pytest.mark.parametrize(
    ("notation", "text"),
    [("spaced", "a + b xor c"), ("spaced", "a+b⊕c"), ("latex", r"a+b\oplus c")],
)
def test_xor_binds_less_than_a_sum(notation, text):
    expected = Node("xor", parts=(parse("a+b"), parse("c")))
    assert tree(text, notation, allows_xor=True) == expected


def test_names_that_a_release_may_have_stored_stay_names():
    assert parse("hilbert(4)*ℯ").parts == (
        Node("call", "hilbert", (parse("4"),)),
        Node("name", "ℯ"),
    )


def test_a_call_keeps_the_text_that_it_was_typed_as():
    assert tree(r"2 + \delta\left(g+h\right)", "latex").parts[1].typed == r"\delta\left(g+h\right)"


def test_equal_trees_are_converted_once():
    _, (first, second) = interpret_entries([tree("x+1"), tree("x + 1")], EntryOptions())
    assert first is second


def test_a_message_about_a_tree_quotes_what_was_typed():
    with pytest.raises(xl.InputError, match=r"frac\{1\}\{2−2\}' divides by zero"):
        store_from_cells(Cells((1, 1), [[tree(r"\frac{1}{2−2}", "latex")]]), None)


@pytest.mark.parametrize("entry", ["`ⅈ`", "`ℯ`", "`𝑥`", "`hilbert`(4)", "`x½`"])
def test_a_printed_name_reads_back_as_itself(entry):
    A = xl.Matrix([[entry, 1]])
    assert xl.Matrix(repr(A)) == A
