"""Equations, written in each dialect, read back as they were meant or with a warning."""

import re
import warnings

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlu as xl
from exactlu.cli.main import main

# The opening, the equals sign, what parts the equations, and the closing.
DIALECTS = [
    ("", "=", ", ", ""),
    ("", "=", "\r\n", "\n"),
    ("", "=", " and ", "."),
    ("{", "==", ", ", "}"),
    ("", "==", " && ", ""),
    ("```\n", "=", "\n", "\n```"),
    ("• ", "=", "\n• ", ""),
    ("$", "=", "$\n$", "$"),
    (r"\[\begin{cases}", "=", r" \\ ", r"\end{cases}\]"),
    (r"\begin{align*}", "&=", " \\\\[2pt]\n", r"\end{align*}"),
    (r"\left\{\begin{array}{rcl}", "&=&", r" \\ ", r"\end{array}\right."),
    (r"\systeme{", "=", ", ", "}"),
]
COEFFICIENTS = st.integers(2, 99) | st.integers(-99, -2)
ROWS = st.lists(st.lists(COEFFICIENTS, min_size=3, max_size=3), min_size=2, max_size=3)
NAMES = st.sampled_from([("x", "y"), ("x_1", "x_2"), ("a", "b")])
NOISE = st.tuples(st.sampled_from(["", " ", "\u00a0", "  "]), st.sampled_from("-−–"))
SEEDED = settings(max_examples=15, derandomize=True, deadline=None, database=None)


def read(text, unknowns=None):
    """Return the rows of [A | b] with the unknowns, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        A, b, names = xl.linear_system(text, unknowns=unknowns)
    rows = [[*row, right] for row, right in zip(A.tolist(), b)]
    return (rows, tuple(names)), [warning.message for warning in caught]


def written(rows, names, dialect, space=" ", minus="-"):
    opening, equals, separator, closing = dialect
    equations = []
    for first, second, right in rows:
        sign = "+" if second > 0 else "-"
        pieces = [f"{first}{names[0]}", sign, f"{abs(second)}{names[1]}", equals, str(right)]
        equations.append(space.join(pieces).replace("-", minus))
    return opening + separator.join(equations) + closing


@pytest.mark.parametrize("dialect", DIALECTS)
@SEEDED
@given(ROWS, NAMES, NOISE, st.booleans())
def test_a_written_system_reads_back_with_no_warning(dialect, rows, names, noise, is_listed):
    text = written(rows, names, dialect, *noise)
    assert read(text, names if is_listed else None) == ((rows, names), [])


@pytest.mark.parametrize("dialect", DIALECTS)
@SEEDED
@given(ROWS, NAMES, st.data())
def test_no_inserted_or_deleted_token_goes_unnoticed(dialect, rows, names, data):
    text = written(rows, names, dialect)
    tokens = list(re.finditer(r"(?<![\[_])[0-9]+|(?<=[0-9])[xyab](?:_[12])?|-|=+", text))
    token = data.draw(st.sampled_from(tokens))
    inserted = data.draw(st.sampled_from([None, "7", "z", "-", "(", ")", "!", "?", "^", "/", "|"]))
    replacement = "" if inserted is None else f" {inserted} {token[0]}"
    try:
        system, messages = read(text[: token.start()] + replacement + text[token.end() :])
    except xl.InputError:
        return
    assert messages or system != (rows, names)


@pytest.mark.parametrize(
    ("text", "unknowns", "meant"),
    [
        ("k(1+a)x = 1", "x", "k*(1+a)x = 1"),
        (r"x = \lambda(1+a)", "x", r"x = \lambda*(1+a)"),
        ("x + y = 10m, x - y = 2m", None, "x + y = 10, x - y = 2"),
        ("2a + b = 12V, a - b = -3V", "a b", "2a + b = 12, a - b = -3"),
        ("x+y=3 -- 1\nx-y=1 -- 2", None, "x+y=3, x-y=1"),
        ("x + y = 1.000, x - y = 200", None, "x + y = 1000, x - y = 200"),
        ("X + y = 3, x - y = 1", None, "x + y = 3, x - y = 1"),
        ("x + \u0443 = 3, x - y = 1", "x y", "x + y = 3, x - y = 1"),
        ("x = mg(1+a)", "x", "x = mg*(1+a)"),
        ("sqrt2 x = 3", "x", "sqrt(2)*x = 3"),
    ],
)
def test_a_likely_slip_gets_a_warning_that_suggests_what_was_meant(text, unknowns, meant):
    _, [warning] = read(text, unknowns)
    assert read(warning.suggestion, unknowns) == (read(meant, unknowns)[0], [])


def test_coefficients_with_no_list_of_unknowns_get_a_warning():
    _, [warning] = read("ax + by = e, cx + dy = f")
    assert "List the unknowns" in str(warning)


def test_a_parameter_before_a_sum_with_an_unknown_is_a_factor():
    k = sympy.Symbol("k")
    system, [_] = read("k(x+1) = 1", "x")
    assert system == ([[k, 1 - k]], ("x",))


@pytest.mark.parametrize(
    ("text", "unknowns"),
    [
        ("x = f(t)", "x"),
        ("x = sin(t + 1)", "x"),
        ("u(n+1) + u(n) = 1", "u(n) u(n+1)"),
        ("x = 2m, x + m = 3", None),
        ("R + r = 3", None),
        ("1.250x = 0.5", None),
    ],
)
def test_ordinary_notation_gets_no_warning(text, unknowns):
    assert read(text, unknowns)[1] == []


@pytest.mark.parametrize(
    "arguments",
    [
        ["k*x + y = `f`(t + 1), x = y", "--unknowns", "y x"],
        ["x = `cos30`", "--unknowns", "x"],
        ["x = 2*k", "--unknowns", "x"],
        ["x + 3y = 1, y = 1", "--field", "GF(2^3)"],
    ],
)
def test_what_show_prints_reads_back_in_python(arguments, capsys):
    main(["show", *arguments])
    options = {arguments[1].lstrip("-"): arguments[2]}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert xl.solve(capsys.readouterr().out) == xl.solve(arguments[0], **options)
