"""Worksheets: their invariants, hints, refusals and the reading of operations."""

import itertools
import pickle
import warnings

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support.samples import Sqrt5Field

import exactlu as xl

GOALS = ("lu", "lup", "echelon", "rref", "inverse")
TEXTBOOK = "2 -3 0; 4 -5 1; 2 -1 -3"
ENTRIES_BY_FIELD = {
    None: ["0", "0", "1", "-1", "2", "1/2"],
    "GF(2)": ["0", "1"],
    "GF(5)": ["0", "0", "1", "2", "4"],
    "GF(9)": ["0", "0", "1", "a", "5"],
    "GF(2^8)": ["0", "0", "1", "a", "200"],
    Sqrt5Field(): ["0", "0", "1", "r", "-2"],
}


@st.composite
def small_matrices(draw):
    field = draw(st.sampled_from([None, *ENTRIES_BY_FIELD]))
    m, n = draw(st.integers(1, 4)), draw(st.integers(1, 4))
    entries = st.sampled_from(ENTRIES_BY_FIELD[field])
    return xl.Matrix([[draw(entries) for _ in range(n)] for _ in range(m)], field)


def operations(m):
    rows, numbers = st.integers(1, m), st.integers(-2, 3)
    return st.one_of(
        st.builds("R{0} <- R{0} + ({1})R{2}".format, rows, numbers, rows),
        st.builds("R{} + R{}".format, rows, rows),
        st.builds("R{0} = ({1})*R{0} - R{2}".format, rows, numbers, rows),
        st.builds("swap {} {}".format, rows, rows),
        st.builds("move R{} in front of R{}".format, rows, rows),
    )


def assert_invariants(sheet, A, goal):
    assert sheet.E @ A == sheet.matrix
    if goal in ("lu", "lup"):
        assert sheet.P @ A == sheet.L @ sheet.matrix
        assert xl.lu(sheet.L).U == xl.Matrix.identity(A.shape[0], sheet.L.field)


def worked_to_the_end(sheet, A, goal):
    for _ in range(60):
        assert_invariants(sheet, A, goal)
        if (hint := sheet.hint()) is None:
            break
        sheet = sheet.apply(hint)
    assert sheet.done == (goal != "lu" or xl.analyze(A).doolittle.exists)
    if sheet.done and goal in ("lu", "lup"):
        assert xl.check(A, L=sheet.L, U=sheet.matrix, P=sheet.P)
    if goal in ("rref", "inverse"):
        assert sheet.matrix == xl.rref(A)
    if goal == "echelon":
        assert xl.plu(sheet.matrix).U == sheet.matrix
    return sheet


@settings(max_examples=150)
@given(small_matrices(), st.sampled_from(GOALS), st.data())
def test_the_invariants_hold_after_any_steps_and_hints_end_at_the_goal(A, goal, data):
    b = A @ A.T[:, :1]
    sheet = xl.Worksheet(A, b, goal=goal)
    for operation in data.draw(st.lists(operations(A.shape[0]), max_size=6)):
        try:
            sheet = sheet.apply(operation)
        except xl.InputError:
            continue
        assert_invariants(sheet, A, goal)
    sheet = worked_to_the_end(sheet, A, goal)
    assert sheet.rhs == sheet.E @ b
    working = A
    for step in sheet.steps:
        working = step.matrix @ working
        assert working == step.result
    assert str(pickle.loads(pickle.dumps(sheet))) == str(sheet)


@pytest.mark.parametrize("goal", ["lu", "lup"])
def test_hints_finish_every_third_3x3_over_gf2_after_a_poor_step(goal):
    for bits in list(itertools.product((0, 1), repeat=9))[::3]:
        A = xl.Matrix([bits[:3], bits[3:6], bits[6:]], "GF(2)")
        worked_to_the_end(xl.Worksheet(A, goal=goal).apply("R3 + R2"), A, goal)


@pytest.mark.parametrize(
    ("text", "goal", "first"),
    [
        ("0 0 0; 0 1 0; 0 1 1", "lu", []),
        ("0 1 0 0; 0 1 1 0; 0 0 0 1; 0 0 1 0", "lu", []),
        ("0 1 1; 0 1 2; 1 0 0", "lup", ["R3 <- R3 + R2"]),
        ("a b; c d", "inverse", []),
        ("R1+R2 -R2; -R2 R2+R3", "rref", []),
        ("`i` 1; `row 2` `a:=b`", "rref", []),
        ("sin(t)^2+cos(t)^2-1 1; cos(t) sin(t)", "lup", []),
        ("sqrt(2) I; 1 q(t)", "rref", []),
    ],
)
def test_hints_finish_from_hard_positions(text, goal, first):
    sheet = xl.Worksheet(text, goal=goal)
    for operation in first:
        sheet = sheet.apply(operation)
    assert worked_to_the_end(sheet, xl.Matrix(text), goal).done


@pytest.mark.parametrize(
    "text",
    [
        "R2 <- R2 - 2R1",
        "R2 = R2 - 2*R1",
        "R2 - 2R1 -> R2",
        "R2 -> R2 - 2R1",
        "-2r1 + r2 → r2",
        "r2-2r1",
        "R₂ ← R₂ − 2·R₁",
        "R2 -= 2 R1",
        "R2' := R2 + (-2)R1",
        "row 2 = row 2 - 2 row 1",
        "R2 <- 2(R2/2 - R1)",
        "R2 - R1 - R1",
        "l₂₁ = 4/2 = 2:   R2 ← R2 - 2·R1",
        r"$R_{2} \leftarrow R_2 - \frac{4}{2}R_1$",
    ],
)
def test_one_step_is_read_in_many_spellings(text):
    sheet = xl.Worksheet(TEXTBOOK).apply(text)
    assert sheet.steps[0].description == "R2 ← R2 - 2·R1"


@pytest.mark.parametrize(
    ("text", "E"),
    [
        *(
            (text, "1/2 0; 0 1")
            for text in ("R1/2", "(1/2)R1", "1/2R1", "½R1", "0.5 R1", "R1 /= 2")
        ),
        *((text, "0 1; 1 0") for text in ("R1 <-> R2", "swap 1 2", "r2↔r1", "Swap rows 1 and 2")),
        ("R2 <- 3R2 - R1", "1 0; -1 3"),
        ("-R1", "-1 0; 0 1"),
        ("R1/sqrt(2)", "1/sqrt(2) 0; 0 1"),
        ("R2 - aR1", "1 0; -a 1"),
        ("R2 - R2/R1 R1", "1 0; -R2/R1 1"),
        ("R2 - (R1+R2)*R1", "1 0; -R1-R2 1"),
        ("R2/R1", "1 0; 0 1/R1"),
        ("R2 - R2(R1)", "1 0; -R2 1"),
        ("R2 - a(R1)", "1 0; -a 1"),
        ("R2 - R1(R2 + 1)", "1 0; -R2-1 1"),
        ("R2 ⇐ R2 - 2iR1", "1 0; -2*I 1"),
    ],
)
@pytest.mark.filterwarnings("ignore::exactlu.AmbiguousInputWarning")
def test_an_operation_has_its_elementary_matrix(text, E):
    assert xl.Worksheet("R1 a; R2 1", goal="rref").apply(text).E == E


@given(small_matrices(), st.sampled_from(["lup", "rref", "pluq", "general", "gauss"]), st.data())
def test_every_row_step_of_a_derivation_is_accepted(A, method, data):
    rules = [None, "largest", "scaled"] if method == "lup" and A.field == xl.QQ else [None]
    derivation = xl.explain(A, method=method, pivot=data.draw(st.sampled_from(rules)))
    sheet = xl.Worksheet(A, goal="lup" if method in ("lup", "gauss") else "rref")
    for step in derivation.steps:
        if step.side == "left":
            sheet = sheet.apply(step.description)
            assert sheet.steps[-1].matrix == step.matrix


@pytest.mark.parametrize(
    ("goal", "text", "reason"),
    [
        ("rref", "0R1", "Multiplying a row by 0 cannot be undone"),
        ("rref", "R1 <- R2 + R3", "lose row 1"),
        ("rref", "R1 -> R2", "cannot be undone"),
        ("rref", "2R1 + R2", "which row changes"),
        ("rref", "R1/0", "divides by"),
        ("rref", "R1 * R2", "Rows cannot be multiplied"),
        ("rref", "R1 + 1", "no multiple of a row"),
        ("rref", "R2 - x R1", "not a symbol"),
        ("rref", "R2 - xR1", "'x' is not a symbol"),
        ("rref", "add 2R1 to R2", "Write it as R2 <- R2 - 2R1"),
        ("rref", "R4 - R1", "no row 4"),
        ("rref", "R2: R1 - R2", "colon"),
        ("rref", "R2 - R1; R3 - R1", "one operation"),
        ("lu", "R1 - R2", "For L to stay lower triangular, add a row only to a later one"),
        ("lu", "R2 <- 2R2 - R1", "ones on its diagonal"),
        ("lu", "swap 1 2", "'lup'"),
    ],
)
def test_a_refusal_gives_its_reason(goal, text, reason):
    with pytest.raises(xl.InputError, match=reason):
        xl.Worksheet(TEXTBOOK, goal=goal).apply(text)


def test_the_generator_of_a_finite_field_may_touch_its_row():
    assert xl.Worksheet("1 0; a 1", field="GF(9)").apply("R2 - aR1").done


@pytest.mark.parametrize(
    ("A", "text"), [("1 1; q(t) 1", "R2 - q R1"), ("`R1'` 1; R1 1", "R2 - R1' R1")]
)
def test_a_multiplier_is_not_taken_for_another_name(A, text):
    with pytest.raises(xl.InputError):
        xl.Worksheet(A).apply(text)


def test_a_long_arrow_with_no_space_after_it_warns_of_the_minus_sign():
    sheet = xl.Worksheet(TEXTBOOK, goal="rref")
    with pytest.warns(xl.AmbiguousInputWarning) as caught:
        sheet.apply("R2<--R2-2R1")
    assert sheet.apply(caught[0].message.suggestion).steps[0].description == "R2 ← R2 - 2·R1"


def test_a_hint_is_accepted_even_if_text_cannot_state_its_multiplier():
    t = sympy.Symbol("t")
    integral = sympy.Integral(sympy.Function("f")(t), t)
    A = xl.Matrix([[sympy.IndexedBase("a")[1], 1], [integral, 2]])
    assert worked_to_the_end(xl.Worksheet(A), A, "lu").done


def test_an_exchange_is_refused_only_if_l_would_not_stay_triangular():
    sheet = xl.Worksheet(TEXTBOOK, goal="lup").apply("R2 - 2R1")
    assert sheet.apply("swap 2 3").L == "1 0 0; 0 1 0; 2 0 1"
    with pytest.raises(xl.InputError, match="Undo that step"):
        sheet.apply("swap 1 2")


PIECES = [*"R12()/-+*=:;.,'^{}\\ 0", "R1", "R2", "<-", "->", "swap", "a", "sqrt", "`", "½", "the "]


@settings(max_examples=150)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=8))
def test_any_text_is_a_step_or_an_input_error(text):
    sheet = xl.Worksheet("a 1; 2 3", goal="rref")
    try:
        with warnings.catch_warnings(action="ignore"):
            after = sheet.apply(text)
    except xl.InputError as error:
        assert str(error)
    else:
        assert xl.rank(after.E) == 2


@pytest.mark.parametrize(
    ("operation", "result", "message"),
    [
        (
            "R2 - 3R1",
            "1 2; 0 2",
            "row 2, column 2 is 2 but should be -2: 4 - 3·2 = -2. Only its sign",
        ),
        ("R2 - 3R1", "1 2; 0 10", "sign of one term"),
        ("R2 - 3R1", "1 3; 0 -2", "row 1, column 2 .* does not change row 1"),
        ("R2 - 3R1", "1 2 | 5; 0 -2 | 1", "row 2, column 3 .* 6 - 3·5 = -9.$"),
        ("swap 1 2", "1 2; 3 4", "row 1, column 1 .* was in row 2"),
        ("swap 1 2", "3 4", "is 1×2"),
    ],
)
def test_a_wrong_result_is_named_with_its_arithmetic(operation, result, message):
    with pytest.raises(xl.InputError, match=message):
        xl.Worksheet("1 2; 3 4", [5, 6], goal="rref").apply(operation, result)


def test_a_right_result_is_accepted_in_any_equal_form():
    assert xl.Worksheet("a b; c d").apply("R2 - (c/a)R1", "a b; 0 d-b*c/a").done


@pytest.mark.parametrize("result", ["1 2 5 1; 0 -2 -9 -2", "1 2 1 0; 0 -2 -3 1"])
def test_a_result_may_have_b_or_e_beside_it_when_both_are_as_wide(result):
    assert xl.Worksheet("1 2; 3 4", "5 1; 6 1").apply("R2 - 3R1", result).done


def test_a_result_that_is_right_only_modulo_a_prime_is_refused():
    with pytest.raises(xl.InputError, match="same field"):
        xl.Worksheet("1 2; 3 4").apply("R2 - 3R1", xl.Matrix("1 2; 0 3", "GF(5)"))


def test_conditions_are_what_the_steps_assume():
    a, b = sympy.symbols("a b")
    sheet = xl.Worksheet("a b; c d", goal="rref")
    assert sheet.conditions == sheet.apply("R2 - c*R1").conditions == []
    assert sheet.apply("R2 - (c/a)R1").apply("b*R1").conditions == [a, b]


def test_a_step_leaves_the_old_worksheet_as_it_was():
    sheet = xl.Worksheet(TEXTBOOK)
    assert sheet.apply("R2 - 2R1").undo().matrix == sheet.matrix == TEXTBOOK
    with pytest.raises(xl.InputError, match="no step"):
        sheet.undo()


@pytest.mark.parametrize(
    ("text", "goal", "words"),
    [
        ("x + y = 3, x - y = 1", "rref", "x = 2"),
        ("1 2; 3 4", "inverse", "the right part is the inverse"),
        ("1 2; 2 4", "inverse", "has no inverse"),
        ("0 1; 0 1", "lu", "The rank is 1."),
        ("0 1; 1 0", "lu", "No LU with unit L exists"),
        ("a b; c d", "lu", "The rank is 2 if a ≠ 0 and a*d - b*c ≠ 0"),
    ],
)
def test_the_end_says_what_follows(text, goal, words):
    sheet = xl.Worksheet(text, goal=goal)
    while hint := sheet.hint():
        assert f"Hint: {hint}." in " ".join(str(sheet).split())
        sheet = sheet.apply(hint)
    assert words in " ".join(str(sheet).split())
    assert "bmatrix" in sheet.latex() or "array" in sheet.latex()
    assert "$" in sheet.markdown() and "<table" in sheet.html()
    assert sheet._repr_latex_().startswith("$$")


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0)])
@pytest.mark.parametrize("goal", GOALS)
def test_an_empty_matrix_is_done(shape, goal):
    assert "The rank is 0" in str(xl.Worksheet(xl.Matrix.zeros(*shape), goal=goal))
