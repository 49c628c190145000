import re
import sys
from html.parser import HTMLParser

import pytest
import sympy
from hypothesis import given
from support import matrices, random_rows

import exactlu as xl

SYSTEM = "2 -3 0; 4 -5 1; 2 -1 -3"
NAMED = {
    "lu": lambda A, _: xl.lu(A),
    "crout": lambda A, _: xl.lu(A, "crout"),
    "ldu": lambda A, _: xl.ldu(A),
    "plu": xl.plu,
    "pluq": xl.pluq,
}


def variants(A):
    yield from (("lu", None), ("crout", None), ("ldu", None), ("plu", "first"))
    yield from (("pluq", "profile"), ("pluq", "sparse"), ("pluq", "first"))
    if A.field is xl.QQ:
        yield from (("plu", "largest"), ("pluq", "largest"))


def assert_well_formed(latex):
    assert re.sub(r"\\[{}]", "", latex).count("{") == re.sub(r"\\[{}]", "", latex).count("}")
    assert re.findall(r"\\begin\{(.*?)\}", latex).count("array") == latex.count(r"\end{array}")
    assert (
        len(re.findall(r"\\left\b", latex)) == len(re.findall(r"\\right\b", latex))
        and latex.replace("é", "").isascii()
    )
    for name, layout, body in re.findall(
        r"\\begin\{(bmatrix|array)\}(\{[c|]*\})? (.*?) \\end", latex
    ):
        widths = {row.replace(r"\&", "").count("&") + 1 for row in body.split(r"\\")}
        assert len(widths) == 1
        assert widths == {layout.count("c")} if name == "array" else max(widths) <= 10


def assert_replays(A):
    m, n = A.shape
    for method, pivot in variants(A):
        derivation = xl.explain(A, [1] * m, method=method, pivot=pivot)
        working, rows = A, xl.Matrix.identity(m, A.field)
        for step in derivation.steps:
            if step.side == "left":
                working, rows = step.matrix @ working, step.matrix @ rows
            else:
                working = working @ step.matrix
            assert working == step.result and step.description
        assert_well_formed(derivation.latex())
        assert str(derivation) and derivation.html() and derivation.markdown()
        try:
            f = NAMED[method](A, pivot)
        except xl.NoFactorizationError as error:
            assert derivation.factorization is None and str(error) in " ".join(
                str(derivation).split()
            )
            k = error.obstruction - 1
            assert working[k, k] == 0 and (working[k:, k].nnz or working[k, k:].nnz)
            continue
        assert list(derivation.factorization) == list(f)
        assert ("reads 0 =" in " ".join(str(derivation).split())) != xl.solution_set(
            A, [1] * m
        ).consistent
        if method == "crout":
            assert working[:, :m] == f.L[:, :n] and not working[:, m:].nnz and derivation.E is None
        else:
            assert working == (f.D @ f.U if method == "ldu" else f.U)
            assert (
                xl.Matrix.identity(m, A.field) == derivation.E @ f.L
                and rows == derivation.E @ f.P.T
            )


@given(matrices(most=4))
def test_replaying_the_steps(A):
    assert_replays(A)


@pytest.mark.parametrize(
    "text",
    [
        "a b; c d",
        "0 x 1; x 1 0",
        "1 sin(x) 0; sin(x) 1-cos(x)^2 1; 0 1 1",
        "sqrt(2) 1; 2 sqrt(2); I 0",
    ],
)
def test_replaying_with_symbols(text):
    assert_replays(xl.Matrix(text))


def test_the_textbook_system():
    derivation = xl.explain(SYSTEM, [3, 9, -1], method="lu")
    operations = ["R2 ← R2 - 2·R1", "R3 ← R3 - R1", "R3 ← R3 - 2·R2"]
    assert [step.description for step in derivation.steps] == operations
    assert derivation.E == "1 0 0; -2 1 0; 3 -2 1"
    for line in ("y2 = 9 - 2·3 = 3", "x3 = (-10) / (-5) = 2", "det A = 2·1·(-5) = -10", "[U | E]"):
        assert line in str(derivation)
    corner = xl.explain("0 12 -3; 8 -4 -6; -4 -2 12", pivot="largest")
    assert corner.steps[1].description == "R3 ← R3 + (1/2)·R1" and "P A = L U" in str(corner)


@pytest.mark.parametrize("n", [1, 2, 5, 9])
@pytest.mark.parametrize("method", ["lu", "crout", "plu", "pluq"])
def test_operations_on_a_dense_matrix(n, method):
    products = (n - 1) * n * (2 * n - 1) // 6
    expected = {"add": products, "multiply": products, "divide": n * (n - 1) // 2}
    assert xl.explain(random_rows(n, n, size=10**6), method=method).operations == expected
    assert set(xl.explain(xl.Matrix.identity(n), method=method).operations.values()) == {0}


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.seen, self.text = set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.seen.add(tag)

    def handle_data(self, data):
        self.text += data


def results(A):
    b = [1] * len(A)
    yield from (A, xl.plu(A), xl.luq(A), xl.analyze(A), xl.solution_set(A, b), xl.explain(A, b))
    yield from (xl.analyze(A).doolittle, xl.solution_set(A[:1], [1]), xl.solution_set(A[:, :1], b))


@pytest.mark.parametrize("name", ["<script>", "a_%&#", r"\input{x}", "$x$", "a*b|c", "é中"])
def test_names_stay_text(name):
    x = sympy.Symbol(name)
    for A in (
        xl.Matrix([[x, 1], [2, x]]),
        xl.Matrix([[sympy.Function(name)(x), sympy.gamma(x)], [1, 2]]),
    ):
        derivation = xl.explain(A, [1, x])
        page = Tags(derivation.html())
        assert "script" not in page.seen and not Tags(derivation.markdown()).seen
        assert name.replace("a_", "a") in page.text.replace("a_", "a")
        for result in results(A):
            for latex in (result.latex(), result._repr_latex_()):
                assert_well_formed(latex)
                assert not re.search(r"(?<!\\)[%#]|\\input|<script", latex)
    assert "<script" not in xl.cases([[x]])._repr_markdown_()


def test_wide_and_large_results():
    assert_well_formed(xl.explain(random_rows(2, 12)).latex())
    A = xl.Matrix(random_rows(25, 25), "GF(101)")
    for result in results(A):
        assert len(repr(result).splitlines()) < 200
        assert_well_formed(result._repr_latex_())
    f = xl.plu(A)
    assert "25×25" in repr(f) and "25×25" in str(A) and "L" not in vars(f)
    assert A.latex().count("&") == 25 * 24


def test_text_falls_back_to_ascii(monkeypatch):
    monkeypatch.setattr(sys, "stdout", type("Narrow", (), {"encoding": "cp1252"})())
    text = str(xl.explain("0 a; b c", [1, 1], method="pluq"))
    assert text.isascii() and "!= 0" in text


def test_plot():
    from matplotlib import pyplot

    for f in (xl.pluq("0 1; -2 3"), xl.ldu("x 1; 1 I"), xl.luq(random_rows(50, 60), field="GF(2)")):
        figure = f.plot()
        assert [axes.get_title()[0] for axes in figure.axes] == ["A", *f._letters]
        pyplot.close(figure)
    figure = xl.lu("1 0; -2 3").plot()
    (positive, blank), (negative, _) = figure.axes[0].images[0].get_array().tolist()
    assert blank[3] == 0 and positive != negative and len(figure.axes[0].patches) == 2
    pyplot.close(figure)


def test_missing_extras_are_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(xl.ExactLUError, match="pip install matplotlib"):
        xl.lu("1").plot()


def test_a_bar_marks_the_right_hand_side():
    assert str(xl.explain("1 1 | 3; 1 -1 | 1")) == str(xl.explain("1 1; 1 -1", [3, 1]))
    assert str(xl.cases("1 k | 1; k 1 | 1")) == str(xl.cases("1 k; k 1", [1, 1]))


def test_substitution_says_nothing_twice():
    text = str(xl.explain("2 -1; -4 3", [1, -2], method="crout"))
    assert "y1 = 1/2\n" in text and "Pᵀ" not in str(xl.explain("1 2; 3 4", [1, 1]))
    assert "w A = 0" in str(xl.explain("1 2; 2 4", [1, 3]))
