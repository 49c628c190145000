"""Matrices in LaTeX and in Word's linear format."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlu as xl
from exactlu.formats.text.matrices import read_matrix_text

pytestmark = pytest.mark.filterwarnings("error::exactlu.AmbiguousInputWarning")
ROWS = r"1 & -2 \\ -3 & 4"
SQUARE = [[1, -2], [-3, 4]]


def environment(name, body=ROWS, columns=""):
    return rf"\begin{{{name}}}{columns} {body} \end{{{name}}}"


def bmatrix(body=ROWS):
    return environment("bmatrix", body)


@pytest.mark.parametrize(
    "text",
    [
        *map(environment, ["matrix", "Vmatrix", "smallmatrix", "psmallmatrix", "bNiceMatrix"]),
        environment("pmatrix*", columns="[r]"),
        environment("array", columns="[t]{@{}*{20}{c}@{\\,}}"),
        r"\pmatrix{1 & -2 \cr -3 & 4 \cr}",
        r"\left(\matrix{1 & -2 \cr -3 & 4}\right)",
        ROWS,
        bmatrix(r"1 && -2 \\ -3 && 4"),
        bmatrix("1 & -2 \\\\[2pt]% the first row\n\\hline -3 & \\ 4 \\\\"),
        rf"\left| {environment('array', columns='{cc}')} \right|",
        rf"\det\left({environment('matrix')}\right)",
        rf"\det(A) = {environment('vmatrix')}",
        rf"<math>\mathbf{{A}} = {bmatrix()}.</math>",
        rf"{{\displaystyle A={{{bmatrix()}}},}}",
        rf"\begin{{align*}} A &= {bmatrix()}_{{2 \times 2}} \end{{align*}}",
        f"```latex\n\\[\n{bmatrix()}\n\\]\n```",
        "(■(1&-2@-3&4))",
        "𝐴=[■8(1&−2@−3&4)]",
        r"\matrix(1&-2@-3&4)",
    ],
)
def test_each_way_to_write_the_matrix_is_read(text):
    assert xl.Matrix(text) == SQUARE


LEFT = environment("matrix", r"1 & 2 \\ 4 & 5")
RIGHT = environment("matrix", r"3 \\ 6")
AUGMENTED = r"1 & 2 & 3 \\ 4 & 5 & 6"


@pytest.mark.parametrize(
    "text",
    [
        *(
            environment("array", AUGMENTED, f"{{{columns}}}")
            for columns in ["*{2}{r}|r", "@{}cc|c@{}", "cc:c", "|rr||r|", r"cc@{\;\vline\;}c"]
        ),
        environment("bmatrix", AUGMENTED, "[cc|c]"),
        *(
            bmatrix(rf"1 & 2 {bar} 3 \\ 4 & 5 {bar} 6")
            for bar in r"&|& &\mid& &\vert& &\vline& &\bigm|& &:& &\vdots& &⋮& &| \mid &{|}&".split()
        ),
        environment("array", r"1 && 2 && 3 \\ 4 && 5 && 6", "{cccc|c}"),
        rf"\left[{LEFT}\,\middle|\,{RIGHT}\right]",
        rf"\left({LEFT}\left|{RIGHT}\right.\right)",
        rf"\left[{LEFT}\right|\left.{RIGHT}\right]",
        "(■(1&2@4&5)│■(3@6))",
    ],
)
def test_the_bar_is_read_at_its_place(text):
    assert xl.Matrix(text) == "1 2 3; 4 5 6"
    assert read_matrix_text(text).columns_before_bar == 2


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"1 & & \\ 2 & 1 & \\ 3 & 4 & 1", "1 0 0; 2 1 0; 3 4 1"),
        (r"1 \\ 2 & 1 \\ 3 & 4 & 1", "1 0 0; 2 1 0; 3 4 1"),
        (r"1&2&3\\&4&5\\&&6", "1 2 3; 0 4 5; 0 0 6"),
    ],
)
def test_the_blank_half_of_a_triangular_matrix_is_zero(body, expected):
    assert xl.Matrix(bmatrix(body)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"A = 2{bmatrix()}", "beside"),
        (f"-{bmatrix()}", "beside"),
        (bmatrix() + "^{-1}", "beside"),
        (bmatrix() + "'", "beside"),
        (bmatrix() + r"_{2 \times 3}", "2×3"),
        (f"{bmatrix()} = {bmatrix()}", "second matrix"),
        (rf"\left|{LEFT}\right|\left|{LEFT}\right|", "second matrix"),
        (rf"{LEFT}\left|{LEFT}\right|", "second matrix"),
        (bmatrix(f"{LEFT} & {RIGHT}"), "inside"),
        (bmatrix(r"1 & & \\ & 2 & \\ & & 3"), "row 1, column 2"),
        (bmatrix(r"1 & | & 2 & 3 \\ 4 & 5 & | & 6"), "one place"),
        (bmatrix(r"1 & \vdots & 3 \\ \cdots & \vdots & \cdots"), "leaves entries out|one place"),
        (environment("array", columns="{r@{.}l}"), "puts text"),
        (environment("array", columns="{*{9999}{*{9999}{c}}}"), "more columns"),
        (r"\begin{pmatrix} 1 \end{bmatrix}", "no complete matrix"),
        ("2(■(1&2@3&4))", "beside"),
        ("(■(1&2@3&4))^T", "beside"),
    ],
)
def test_what_could_change_the_matrix_is_refused(text, message):
    with pytest.raises(xl.InputError, match=message):
        xl.Matrix(text)


@pytest.mark.parametrize("row_end", ["\\ ", "\\\n"])
def test_a_halved_row_end_is_read_with_a_warning(row_end):
    with pytest.warns(xl.AmbiguousInputWarning, match="end of a row"):
        assert xl.Matrix(bmatrix(f"1 & -2 {row_end}-3 & 4")) == SQUARE


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (bmatrix(r"1&-2\-3&4"), SQUARE),
        (bmatrix(r"a&b\c&d"), "a b; c d"),
        (bmatrix(r"1&2\\frac{1}{2}&4"), "1 2; 1/2 4"),
        (bmatrix().replace("\\", "\\\\"), SQUARE),
        ("\\left[\begin{matrix} \frac12 & \theta \\ 3 & 4 \\end{matrix}\right]", "1/2 theta; 3 4"),
        (bmatrix(r"1 & \\ 2 & 3"), "1 0; 2 3"),
    ],
)
def test_damaged_text_is_refused_with_the_mended_text(text, expected):
    with pytest.raises(xl.InputError) as caught:
        xl.Matrix(text)
    assert xl.Matrix(caught.value.suggestion) == expected


@pytest.mark.parametrize("body", ["1 & -2\n-3 & -4", r"1 -2 \\ -3 -4"])
def test_a_missing_separator_gives_a_warning_that_suggests_it(body):
    with pytest.warns(xl.AmbiguousInputWarning) as caught:
        xl.Matrix(bmatrix(body))
    assert xl.Matrix(caught[0].message.suggestion) == "1 -2; -3 -4"


def test_the_name_is_reported_as_left_out():
    assert "'A ='" in read_matrix_text(f"A = {bmatrix()}").dropped[0]


PIECES = [
    *r"& && \\ \cr | \vdots 1 - x { } [ ] * @ % ■( ) c \end{array} \begin{array} =".split(),
    "\\ ",
]


@pytest.mark.filterwarnings("ignore::exactlu.AmbiguousInputWarning")
@settings(max_examples=100)
@given(st.lists(st.sampled_from(PIECES), max_size=10).map(" ".join))
def test_any_body_gives_a_matrix_or_an_input_error(body):
    for text in (environment("array", body), f"■({body})"):
        try:
            assert len(xl.Matrix(text).shape) == 2
        except xl.InputError as error:
            assert str(error)
