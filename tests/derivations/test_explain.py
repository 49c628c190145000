"""The steps of `explain` replay to its result, and its text says what a textbook would."""

import json
import pickle

import pytest
import sympy
from hypothesis import given, settings
from support.markup import assert_well_formed
from support.samples import matrices, random_rows

import exactlu as xl
from exactlu.cli.main import main
from exactlu.runtime import memory

SYSTEM = "2 -3 0; 4 -5 1; 2 -1 -3"


FUNCTION_OF_METHOD = {
    "lu": lambda A, _: xl.lu(A),
    "crout": lambda A, _: xl.lu(A, "crout"),
    "ldu": lambda A, _: xl.ldu(A),
    "plu": xl.plu,
    "pluq": xl.pluq,
}


def methods_and_pivots(A):
    yield from (("lu", None), ("crout", None), ("ldu", None), ("plu", "first"))
    yield from (("pluq", "profile"), ("pluq", "sparse"), ("pluq", "first"))
    if A.field is xl.QQ:
        yield from (("plu", "largest"), ("pluq", "largest"))


def assert_replays(A):
    m, n = A.shape
    for method, pivot in methods_and_pivots(A):
        derivation = xl.explain(A, [1] * m, method=method, pivot=pivot)
        working, rows = A, xl.Matrix.identity(m, A.field)
        for step in derivation.steps:
            if step.side == "left":
                working, rows = step.matrix @ working, step.matrix @ rows
            else:
                working = working @ step.matrix
            assert working == step.result
            assert step.description
        assert_well_formed(derivation.latex())
        assert str(derivation)
        assert derivation.html()
        assert derivation.markdown()
        try:
            f = FUNCTION_OF_METHOD[method](A, pivot)
        except xl.NoFactorizationError as error:
            assert derivation.factorization is None
            assert str(error) in " ".join(str(derivation).split())
            k = error.obstruction - 1
            assert working[k, k] == 0
            assert working[k:, k].nnz or working[k, k:].nnz
            continue
        assert list(derivation.factorization) == list(f)
        assert ("reads 0 =" in " ".join(str(derivation).split())) != xl.solution_set(
            A, [1] * m
        ).consistent
        if method == "crout":
            assert working[:, :m] == f.L[:, :n]
            assert not working[:, m:].nnz
            assert derivation.E is None
        else:
            assert working == (f.D @ f.U if method == "ldu" else f.U)
            assert xl.Matrix.identity(m, A.field) == derivation.E @ f.L
            assert rows == derivation.E @ f.P.T


@given(matrices(most=4))
def test_the_steps_replay_to_the_factors(A):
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
def test_the_steps_replay_with_symbols(text):
    assert_replays(xl.Matrix(text))


def test_a_textbook_system_gets_the_textbook_steps():
    derivation = xl.explain(SYSTEM, [3, 9, -1], method="lu")
    operations = ["R2 ← R2 - 2·R1", "R3 ← R3 - R1", "R3 ← R3 - 2·R2"]
    assert [step.description for step in derivation.steps] == operations
    assert derivation.E == "1 0 0; -2 1 0; 3 -2 1"
    for line in (
        "y₂ = 9 - 2·3 = 3",
        "x₃ = -10/(-5) = 2",
        "L = E₁⁻¹ E₂⁻¹ E₃⁻¹",
        "det A = 2·1·(-5) = -10",
        "[U | E]",
    ):
        assert line in str(derivation)
    corner = xl.explain("0 12 -3; 8 -4 -6; -4 -2 12", pivot="largest")
    assert corner.steps[1].description == "R3 ← R3 + (1/2)·R1"
    assert "P A = L U" in str(corner)


@pytest.mark.parametrize("n", [1, 2, 5, 9])
@pytest.mark.parametrize("method", ["lu", "crout", "plu", "pluq"])
def test_operation_counts_follow_the_formulas_for_a_dense_matrix(n, method):
    products = (n - 1) * n * (2 * n - 1) // 6
    expected = {"add": products, "multiply": products, "divide": n * (n - 1) // 2}
    assert xl.explain(random_rows(n, n, size=10**6), method=method).operations == expected
    assert set(xl.explain(xl.Matrix.identity(n), method=method).operations.values()) == {0}


def test_a_bar_marks_the_right_hand_side():
    assert str(xl.explain("1 1 | 3; 1 -1 | 1")) == str(xl.explain("1 1; 1 -1", [3, 1]))
    assert str(xl.cases("1 k | 1; k 1 | 1")) == str(xl.cases("1 k; k 1", [1, 1]))


def test_substitution_says_nothing_twice():
    text = str(xl.explain("2 -1; -4 3", [1, -2], method="crout"))
    assert "y₁ = 1/2\n" in text
    assert "Pᵀ" not in str(xl.explain("1 2; 3 4", [1, 1]))
    assert "c A = 0" in str(xl.explain("1 2; 2 4", [1, 3]))


def result_or_none(function, A):
    try:
        return function(A)
    except (xl.NoFactorizationError, xl.SingularMatrixError):
        return None


def assert_renders_and_pickles(derivation):
    assert_well_formed(derivation.latex())
    assert str(derivation)
    assert derivation.html()
    assert derivation.markdown()
    assert str(pickle.loads(pickle.dumps(derivation))) == str(derivation)


def assert_methods_match_their_functions(A):
    m, n = A.shape
    functions = {"lup": xl.lup, "inplace": xl.lup, "equate": xl.lu, "closed_form": xl.closed_form}
    functions |= {"rref": xl.rref, "nullspace": xl.nullspace}
    functions |= {"inverse": xl.inverse, "det": xl.det} if m == n else {}
    problems = [(A, *x) for x in functions.items()] + [
        (A @ A.H - A.identity(m, A.field), "ldl", xl.ldl)
    ]
    if not A.field.characteristic and str(A.field).startswith("QQ"):
        problems += [(A @ A.H, "cholesky", xl.cholesky), (-A @ A.H, "cholesky", xl.cholesky)]
    for M, method, function in problems:
        derivation, expected = xl.explain(M, [1] * m, method=method), result_or_none(function, M)
        if isinstance(expected, xl.Factorization):
            assert list(derivation.result) == list(expected) == list(derivation.factorization)
        else:
            assert derivation.result == expected
        working = M
        for step in derivation.steps:
            working = step.matrix @ working
            assert working == step.result
        if method in ("rref", "inverse", "nullspace"):
            assert working == xl.rref(M) == derivation.E @ M
            assert derivation.factorization is None
        assert_renders_and_pickles(derivation)


@given(matrices(most=4))
def test_each_method_gives_what_its_function_does(A):
    assert_methods_match_their_functions(A)


@pytest.mark.parametrize("text", ["a b; c d", "0 x 1; x 1 0", "sqrt(2) 1; 2 sqrt(2); I 0"])
def test_each_method_gives_what_its_function_does_with_symbols(text):
    assert_methods_match_their_functions(
        xl.Matrix(text).subs({})
        if "I" in text
        else xl.Matrix(
            xl.Matrix(text)
            .to_sympy()
            .replace(lambda x: x.is_Symbol, lambda x: sympy.Symbol(x.name, real=True))
        )
    )


def explained_text(A, b=None, **options):
    return " ".join(str(xl.explain(A, b, **options)).split())


def test_the_text_shows_multipliers_pivots_and_the_check():
    text = explained_text("0 12 -3; 8 -4 -6; -4 -2 12", [1, 2, 3], pivot="largest")
    assert "l₃₁ = -4/8 = -1/2" in text
    assert "<8>" in text
    assert "←" in text
    assert "Check" in text
    assert text.index("P = ") < text.index("P L = ")
    assert "Pᵀ b = " in text
    assert "8·x₃ = 13/3" in text
    assert "QQ" not in text
    assert "nonzeros" not in text
    assert "(13/3) ÷ 8" in text


def test_a_condition_is_stated_before_it_is_used():
    symbolic = explained_text("a b; c d")
    assert symbolic.index("a ≠ 0") < symbolic.index("c/a")
    assert "If a = 0" in symbolic
    assert "P = " not in symbolic


def test_each_style_shows_its_own_working():
    wide = explained_text("1 2 3; 2 4 7", [1, 1])
    assert "Column 2 has no pivot" in wide
    assert "put x₂ = 1" in wide
    assert "l₂₁ u₁₂ + u₂₂ = 3" in explained_text("4 3; 6 3", method="equate")
    assert "{2/3}" in explained_text("4 3; 6 3", method="inplace")
    assert "2·p + q = 1" not in explained_text("2p + q = 1, q = 3", method="det").split("Then")[0]


def test_marks_fractions_and_fields_are_shown_clearly():
    derivation = xl.explain("1/2 1; 1/3 1/5", [1, 1])
    assert r"\boxed" in derivation.latex()
    assert r"\boldsymbol" in derivation.markdown()
    assert 'class="pivot"' in derivation.html()
    assert r"\frac{\frac" not in derivation.latex()
    assert "c/(a*b)" in explained_text("a*b 1; c 1")
    assert "GF(7)" in explained_text("1 2; 3 4", field="GF(7)")


def test_a_long_derivation_is_shortened_or_refused_for_lack_of_memory(monkeypatch):
    derivation = xl.explain(random_rows(40, 40))
    text = str(derivation)
    assert len(text) < 300_000
    assert f"of the {len(derivation.steps)} steps are left out" in text
    assert "R40 ← R40" in text
    assert derivation.steps[-1].result == derivation.factorization.U
    assert (
        derivation.steps[400].matrix @ derivation.steps[399].result == derivation.steps[400].result
    )
    with xl.limits(steps=2):
        assert "1 of the 3 steps" in explained_text(SYSTEM)
        assert "left out" not in xl.explain(SYSTEM).markdown()
    with xl.limits(bytes=1):  # which bounds only the files that are read
        assert xl.explain(SYSTEM).latex()
    monkeypatch.setattr(memory, "_BYTES_BETWEEN_CHECKS", 0)
    monkeypatch.setattr(memory, "available_bytes", lambda: memory._RESERVE_BYTES + 10**6)
    with pytest.raises(xl.LimitError, match="whole derivation"):
        derivation.latex()


@pytest.mark.parametrize(
    "command",
    "lu ldu plu lup pluq closed-form ldl cholesky det inverse nullspace rref rank".split(),
)
def test_each_command_prints_its_steps_in_each_format(command, capsys, tmp_path):
    for kind in ("text", "json", "latex"):
        assert main([command, "4 2; 2 3", "--steps", "--format", kind]) == 0
    assert "The problem" in capsys.readouterr().out
    assert main([command, "4 2; 2 3", "--steps", "-o", str(tmp_path / "a.html")]) == 0
    assert "<h1>" in (tmp_path / "a.html").read_text()
    assert main(["solve", "x + y = 1, x + y = 2", "--steps"]) == main(["inv", "0", "--steps"]) == 1


def test_only_the_left_part_is_said_to_be_reduced():
    text = " ".join(str(xl.explain("1 1|1; 1 1|3", method="rref")).split())
    assert "We bring A to reduced row echelon form by row operations on [A | b]." in text
    assert "The left part R is the reduced row echelon form of A." in text


def replayed(derivation, A):
    for step in derivation.steps:
        A = step.matrix @ A if step.side == "left" else A @ step.matrix
        assert step.result == A
    return A


def assert_says_whether_solvable(derivation, A, b):
    has_false_row = "reads 0 =" in " ".join(str(derivation).split())
    assert has_false_row != xl.solution_set(A, b).consistent


@settings(max_examples=30)
@given(matrices(most=4))
def test_gauss_ends_at_the_U_of_plu(A):
    b = [1] * A.shape[0]
    for derivation in (xl.explain(A, method="gauss"), xl.explain(A, b, method="gauss")):
        assert list(derivation.result) == list(xl.plu(A))
        assert replayed(derivation, A) == derivation.E @ A == xl.plu(A).U
        assert_renders_and_pickles(derivation)
    assert_says_whether_solvable(derivation, A, b)


@settings(max_examples=30)
@given(matrices(most=4))
def test_luq_ends_at_L(A):
    m, n = A.shape
    for pivot in ["first", "largest", "scaled"] if A.field is xl.QQ else ["first"]:
        derivation = xl.explain(A, [1] * m, method="luq", pivot=pivot)
        factors = xl.luq(A, pivot)
        assert list(derivation.result) == list(factors)
        assert replayed(derivation, A)[:, :m] == factors.L[:, :n]
        assert_says_whether_solvable(derivation, A, [1] * m)


@settings(max_examples=60)
@given(matrices(most=4))
def test_the_general_form_ends_at_U_or_has_no_result(A):
    b = [1] * A.shape[0]
    derivation = xl.explain(A, b, method="general")
    assert_renders_and_pickles(derivation)
    if not xl.analyze(A).general.exists:
        assert derivation.result is None
        return
    assert list(derivation.result) == list(xl.lu(A, "general"))
    assert replayed(derivation, A) == derivation.E @ A == derivation.result.U
    assert_says_whether_solvable(derivation, A, b)


def test_the_general_form_moves_rows_only_within_U():
    derivation = xl.explain("0 0 0; 0 0 1; 0 1 0", method="general")
    assert derivation.steps[-1].result == "0 0 1; 0 1 0; 0 0 0"
    assert derivation.steps[0].description.endswith(": exchange R1 and R2")


@pytest.mark.parametrize(
    ("A", "b", "options", "words"),
    [
        (SYSTEM, [3, 9, -1], {"method": "gauss"}, "x₃ = -10/(-5) = 2"),
        (SYSTEM, None, {"method": "gauss"}, "[ 0 0 <-5> | 3 -2 1]"),
        (SYSTEM, None, {"method": "lu"}, "L = M₁⁻¹ M₂⁻¹"),
        (SYSTEM, None, {"method": "crout"}, "The determinant is the product"),
        (SYSTEM, None, {"pivot": "largest"}, "M₂ E₄ M₁ E₁ A"),
        ("0 1; 1 0", None, {"method": "general"}, "2 pivots lie in the first row or column"),
        ("3 -30; 2 1", None, {"pivot": "scaled"}, "are 3/30 = 1/10 and 2/2 = 1"),
        ("1 2; -4 1", None, {"pivot": "largest"}, "in absolute value, is -4"),
        ("1 -4; 2 1", None, {"method": "luq", "pivot": "largest"}, "largest entry in row 1"),
        ("a b; c d", None, {}, "d - (c/a)·b = (a*d - b*c)/a"),
        ("a b; c d", None, {"method": "crout"}, "d - (b/a)·c = (a*d - b*c)/a"),
        ("a b; c d", [1, 2], {}, "L y = r"),
        ("2 1; 1 1", None, {"field": "GF(5)"}, "1/2 = 3 (2·3 = 1)"),
    ],
)
def test_the_text_shows_the_working(A, b, options, words):
    assert words in explained_text(A, b, **options)


@pytest.mark.parametrize("method", ["lu", "crout", "ldu", "general", "ldl", "cholesky"])
def test_a_form_with_no_exchanges_advises_none(method):
    assert "exchange" not in explained_text("a 1; 1 2", method=method)


def test_the_text_for_a_singular_inverse_stops_at_the_zero_row():
    derivation = xl.explain("1 2 3; 2 4 6; 1 1 1", method="inverse")
    assert "pivot in row 2" not in str(derivation)
    assert derivation.steps[-1].result == "1 0 -1; 0 1 2; 0 0 0"


@pytest.mark.parametrize(("A", "is_named"), [("4 3; 6 3", False), ("0 3; 6 3", True)])
def test_the_title_names_exchanges_only_if_there_are_some(A, is_named, tmp_path):
    main(["explain", A, "-o", str(tmp_path / "a.html")])
    assert ("with row exchanges" in (tmp_path / "a.html").read_text()) == is_named


def test_existence_gives_the_analysis_even_where_no_LU_exists(capsys):
    derivation = xl.explain("0 1; 1 0", method="existence")
    assert str(derivation.result) == str(xl.analyze("0 1; 1 0"))
    assert (derivation.steps, derivation.E, derivation.factorization) == ([], None, None)
    assert main(["explain", "0 1; 1 0", "--method", "existence", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["result"]["rank"] == 2
    assert_renders_and_pickles(derivation)


@pytest.mark.parametrize(
    ("b", "options", "message"),
    [
        ([1, 2], {"method": "existence"}, "no right-hand side"),
        (None, {"method": "plu", "form": "crout"}, "takes no form"),
        (None, {"method": "equate", "form": "general"}, "crout"),
    ],
)
def test_an_argument_that_does_not_suit_the_method_is_refused(b, options, message):
    with pytest.raises(xl.InputError, match=message):
        xl.explain("1 2; 3 4", b, **options)
