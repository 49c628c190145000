"""Equations in the notation of textbooks, and the places where that has two readings."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlu as xl

pytestmark = pytest.mark.filterwarnings("error::exactlu.AmbiguousInputWarning")

FORMS = [
    "P and Q",
    "P && Q",
    "P ∧ Q",
    r"P \land Q",
    r"P \quad \text{and} \quad Q",
    r"P \qquad Q",
    "$P$ and $Q$",
    "$$P$$\n$$Q$$",
    "\\[P\\]\n\\[Q\\]",
    "```latex\nP\nQ\n```",
    r"{\displaystyle {\begin{cases}P\\Q\end{cases}}}",
    r"\left\{\begin{matrix} P \\ Q \end{matrix}\right.",
    r"\begin{align} P \tag{1} \\ Q \nonumber \end{align}",
    r"\systeme{P, Q}",
    "{ P\n  Q",
    "⎧ P\n⎩ Q",
    "• P\n• Q",
    "Solve the system:\nP\nQ",
    "Solve for x and y: P, Q",
    "solve P, Q for x,y",
    "# k = 2\nP  # first\nQ",
]
ROWS = st.tuples(*[st.integers(-30, 30)] * 3)


@settings(max_examples=100)
@given(st.sampled_from(FORMS), ROWS, ROWS)
def test_a_system_reads_back_from_every_form(form, first, second):
    P, Q = ("{}x{:+}y={}".format(*row) for row in (first, second))
    A, b, unknowns = xl.linear_system(form.replace("P", P).replace("Q", Q))
    assert (A, b) == ([list(first[:2]), list(second[:2])], [first[2], second[2]])
    assert unknowns == ["x", "y"]


@pytest.mark.parametrize("arguments", [("x+y=3", "x-y=1"), ("x=2y", "x+y=3"), ("x+y=3", "y=1")])
def test_a_second_argument_with_an_equals_sign_is_an_equation(arguments):
    assert xl.solve(*arguments) == {"x": 2, "y": 1}


def test_two_named_entries_are_a_and_b_and_the_system_is_suggested():
    with pytest.warns(xl.AmbiguousInputWarning) as warnings:
        assert isinstance(xl.solve("y=2x+1", "y=4-x"), list)
    assert xl.solve(warnings[0].message.suggestion) == {"x": 1, "y": 3}


def test_two_named_matrices_are_a_and_b():
    assert xl.solve("A = [1 1; 1 -1]", "b = [3; 1]") == [[2], [1]]


def test_a_chain_of_names_is_several_equations():
    assert xl.solve("x = y = z = 4") == {"x": 4, "y": 4, "z": 4}


@pytest.mark.parametrize("modulus", [7, 12, 26])
@pytest.mark.parametrize(
    "form",
    [
        "3x + y ≡ 2 (mod N), x + 5y ≡ 6 (mod N)",
        "3x + y = 2 mod N; x + 5y = 6 mod N",
        "3x + y = 2, x + 5y = 6 (mod N)",
        r"3x + y \equiv 2 \pmod{N} \\ x + 5y \equiv 6 \ (\text{mod } N)",
    ],
)
def test_congruences_have_as_many_solutions_as_a_search_finds(form, modulus):
    pairs = product(range(modulus), repeat=2)
    count = sum((3 * x + y - 2) % modulus == (x + 5 * y - 6) % modulus == 0 for x, y in pairs)
    assert xl.solution_set(form.replace("N", str(modulus))).count == count


def test_xor_of_bits_is_addition_modulo_two():
    assert xl.solve("p xor q = 1, q ⊕ r = 0, p XOR q xor r = 1") == {"p": 1, "q": 0, "r": 0}


@pytest.mark.parametrize(
    ("text", "field", "words"),
    [
        ("x = 2 mod 7, y = 1 mod 5", None, "modulo 7 and modulo 5"),
        ("x ≡ 2 (mod 7)", "GF(5)", r"modulo 7.*GF\(5\)"),
        ("x ≡ 1 (mod 2)", "GF(4)", "modulo 2"),
        ("x ≡ 2", None, "no modulus"),
        ("x mod 7 = 2", None, "inside the equation"),
        ("x = 2 mod 0", None, "modulus cannot be"),
        ("p xor q = 3", None, "no bit"),
        ("p xor q = 1", "GF(3)", "characteristic 2"),
        ("x + y = 3 where y = 1", None, "'where' is a word"),
        ("x + y = 3 (given), y = 1", None, "'given' is a word"),
        ("x + y = 3 x - y = 1", None, "between two = signs"),
        ("x + y = 1,200; x = y", None, "'1,200'"),
        ("x = 0.333...", None, "0.333"),
    ],
)
def test_what_has_no_clear_reading_is_refused(text, field, words):
    with pytest.raises(xl.InputError, match=words):
        xl.solve(text, field=field)


@pytest.mark.parametrize(
    ("text", "unknowns", "reading", "other"),
    [
        ("kx = 1", "x", "k*x = 1", "`kx` = 1"),
        ("x1 + hx2 = 2", "x1 x2", "x1 + `hx2` = 2", "x1 + h*x2 = 2"),
        ("abx + y = 1", "x y", "`abx` + y = 1", "ab*x + y = 1"),
        ("x(1+1) + y = x", None, "2x + y = x", "`x`(2) + y = x"),
        (r"\delta\left(g+h\right) = 1", "delta", "delta*(g+h) = 1", "`delta`(g+h) = 1"),
        ("v = v(2)", "v", "v = `v`(2)", "v = 2v"),
        ("Y = I, I = 5", None, "Y = sqrt(-1), sqrt(-1) = 5", "Y = `I`, `I` = 5"),
        ("(1+i)x = 2", "x", "(1+`i`)x = 2", "(1+I)x = 2"),
        ("2j*x = 1", "x", "2*`j`*x = 1", "2*I*x = 1"),
        ("x₁ = 2x1", None, "x_1 = 2*`x1`", "x_1 = 2x_1"),
        ("x = 5 kg", "x", "x = 5*kg", "x = 5"),
        (r"x = 3 \ y = 1", None, "x = 3, y = 1", "x = 3, y = 1"),
        ("- x = 3\n- y = 1", None, "-x = 3, -y = 1", "x = 3, y = 1"),
    ],
)
def test_a_guess_warns_and_suggests_the_other_reading(text, unknowns, reading, other):
    with pytest.warns(xl.AmbiguousInputWarning) as warnings:
        system = xl.linear_system(text, unknowns)
    assert system == xl.linear_system(reading, unknowns)
    suggested = xl.linear_system(warnings[0].message.suggestion, unknowns)
    assert suggested == xl.linear_system(other, unknowns)


def test_too_many_terms_are_refused():
    with xl.limits(terms=10), pytest.raises(xl.LimitError, match="terms"):
        xl.solve("2x + 3y = 5\n" * 6)


@pytest.mark.parametrize(
    "text",
    [
        "①2x＋3y＝5\n②x－y＝1",
        "⑴2.0x+3y=5\n⑵x-y=1",
        "⒈2x+3y=5\n⒉x-y=1",
        "Ⅰ 2x+3y=5\nⅡ x-y=1",
        "5=2x+3y①\n1=x-y②",
        "eq1 = 2*x + 3*y == 5;\neq2 = x - y == 1;",
    ],
)
def test_numeric_signs_and_assigned_names_are_labels(text):
    assert xl.solve(text) == xl.solve("2x+3y=5, x-y=1")


def test_a_numeric_sign_is_part_of_a_name_only_in_backquotes():
    assert xl.solve("`x①` = 1") == {"x①": 1}
    with pytest.raises(xl.InputError, match="neither a digit nor a letter"):
        xl.solve("x① + y = 1")


@pytest.mark.parametrize(
    ("text", "suggestion"),
    [
        ("x+y=50k\nx-y=10k", "x+y=50000\nx-y=10000"),
        ("x+y=1.5M, x-y=1", "x+y=1.5*1000000, x-y=1"),
        ("x+y=3O, x-y=1", "x+y=30, x-y=1"),
        ("x+y=3, x-y=l0", "x+y=3, x-y=10"),
    ],
)
def test_a_letter_that_could_be_part_of_a_number_warns(text, suggestion):
    with pytest.warns(xl.AmbiguousInputWarning) as warnings:
        xl.linear_system(text)
    assert warnings[0].message.suggestion == suggestion


@pytest.mark.parametrize(
    ("between", "suggestion"),
    [
        ("und", "2x+3y=5, x-y=1"),
        ("et", "2x+3y=5, x-y=1"),
        ("y", None),
        ("e", None),
        ("/", None),
    ],
)
def test_a_suggestion_is_linear_or_is_withheld(between, suggestion):
    with pytest.raises(xl.InputError) as refusal:
        xl.solve(f"2x+3y=5 {between} x-y=1")
    assert refusal.value.suggestion == suggestion


def test_indices_in_brackets_suggest_numbered_unknowns():
    with pytest.warns(xl.AmbiguousInputWarning) as warnings, pytest.raises(xl.InputError):
        xl.solve("x(1)+2*x(2)=3\nx(1)-x(2)=0")
    assert warnings[0].message.suggestion == "x1+2*x2=3\nx1-x2=0"


@pytest.mark.parametrize(
    "text", ["Solve for x and y: 2x+3y=5, x-y=1", "solve 2x+3y=5, x-y=1 for x,y"]
)
def test_an_instruction_may_name_exactly_the_unknowns(text):
    assert xl.solve(text) == xl.solve("2x+3y=5, x-y=1")
    with pytest.raises(xl.InputError, match="not exactly the unknowns"):
        xl.solve(text.replace("=5", "=a"))


@pytest.mark.parametrize(
    ("text", "unknowns", "suggestion"),
    [
        ("x+y=3 --(1)\nx-y=1 --(2)", None, "x+y=3\nx-y=1"),
        ("x+y=3 - (1)\nx-y=1 - (2)", None, "x+y=3\nx-y=1"),
        ("x+y=3 -(a)\nx-y=1 -(b)", None, "x+y=3\nx-y=1"),
        ("x+y=3\nx-y=1 (4 marks)", None, "x+y=3\nx-y=1"),
        ("x+y=3    ×2\nx-y=1", None, "x+y=3\nx-y=1"),
        ("x+y=ab\na*x-b*y=0", "x y", "x+y=a*b\na*x-b*y=0"),
        ("x+y=k2\nx-y=k", "x y", "x+y=k^2\nx-y=k"),
        ("x cosθ+y sinθ=1", "x y", "x cos(θ)+y sin(θ)=1"),
        ("х+у=3\nx-y=1", None, "x+y=3\nx-y=1"),
    ],
)
def test_the_one_suggestion_is_the_whole_text_as_it_was_meant(text, unknowns, suggestion):
    with pytest.warns(xl.AmbiguousInputWarning) as warnings:
        xl.linear_system(text, unknowns)
    assert {warning.message.suggestion for warning in warnings} - {None} == {suggestion}


@pytest.mark.parametrize("leader", ["->", "-->", "...", "---", "—", "→"])
def test_a_label_may_follow_an_arrow_or_a_line(leader):
    assert xl.solve(f"x+y=3 {leader} (1)\nx-y=1 {leader} (2)") == {"x": 2, "y": 1}


@pytest.mark.parametrize(
    "text", ["x = 3 - (-1)", "x = 2 (3 a + 1)", "x  =  2  *  a", "x = a    - 1", "x = k + k1 + k2"]
)
def test_ordinary_brackets_gaps_and_indices_get_no_warning(text):
    assert xl.linear_system(text, "x")[0] == [[1]]


@pytest.mark.parametrize(
    ("text", "suggestion"),
    [("1.2x+3y=7\n2.x-y=1", "2x+3y=7\nx-y=1"), ("1.2x+3y=7\n2.5x-y=1", "2x+3y=7\n5x-y=1")],
)
def test_the_number_of_an_equation_that_runs_into_a_coefficient_is_questioned(text, suggestion):
    with pytest.warns(xl.AmbiguousInputWarning, match="numbered") as caught:
        xl.solve(text)
    assert caught[0].message.suggestion == suggestion


def test_unknowns_that_only_look_latin_are_questioned():
    with pytest.warns(xl.AmbiguousInputWarning, match="Latin letters") as caught:
        xl.solve("2х+3у=7\nх-у=1")
    assert caught[0].message.suggestion == "2x+3y=7\nx-y=1"


def test_pence_are_questioned():
    with pytest.warns(xl.AmbiguousInputWarning, match="unit") as caught:
        xl.linear_system("2a+3b=80p\na+b=30p")
    assert caught[0].message.suggestion == "2a+3b=80\na+b=30"


@pytest.mark.parametrize(
    ("text", "unknowns", "suggestion"),
    [
        ("x+y+z=6\n2x-t+z=3\nx+y-z=2", "x y z", "x+y+z=6\n2x-y+z=3\nx+y-z=2"),
        ("x+y+z=6\n2x-y+3x=9\nx+y-z=2", None, "x+y+z=6\n2x-y+3z=9\nx+y-z=2"),
        ("10I1-512=12\nI1-3I2=0", None, "10I1-5I2=12\nI1-3I2=0"),
        ("2x+3y=7\nx-t=1", "x y", "2x+3y=7\nx-y=1"),
        ("x+y+z=6\n2x-y+32=9\nx+y-z=0", None, "x+y+z=6\n2x-y+3z=9\nx+y-z=0"),
    ],
)
def test_a_lone_term_in_the_place_of_an_unknown_is_questioned(text, unknowns, suggestion):
    with pytest.warns(xl.AmbiguousInputWarning, match="unlike the other") as caught:
        xl.linear_system(text, unknowns=unknowns)
    assert caught[0].message.suggestion == suggestion


@pytest.mark.parametrize(
    ("text", "suggestion"),
    [
        ("2𝑥𝑥+3𝑦𝑦=7, 𝑥𝑥−𝑦𝑦=1", "2x+3y=7, x−y=1"),
        ("4.2x+3y=7\n5.x-y=1", "2x+3y=7\nx-y=1"),
        ("x1+x3=0, 2x1-8×3=8", "x1+x3=0, 2x1-8x3=8"),
        ("I1-I2=0, 4I1+2l2=12, I2+I3=1", "I1-I2=0, 4I1+2I2=12, I2+I3=1"),
    ],
)
def test_a_sign_or_letter_that_looks_like_part_of_an_unknown_is_questioned(text, suggestion):
    with pytest.warns(xl.AmbiguousInputWarning) as caught:
        xl.linear_system(text)
    assert caught[0].message.suggestion == suggestion
