"""A matrix in LaTeX, Word or a program's printout is never read as another one in silence."""

import random
import warnings
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlu as xl
from exactlu.formats.text.matrices import read_matrix_text
from exactlu.syntax.tokens import tokenize


def joined(rows, between_entries, between_rows, row_format="{}"):
    return between_rows.join(
        row_format.format(between_entries.join(row), i=i, number=i + 1)
        for i, row in enumerate(rows)
    )


def aligned(rows, row_format="{}", between_rows="\n"):
    return joined([[entry.rjust(6) for entry in row] for row in rows], "", between_rows, row_format)


def latex(rows, opening, closing, row_end=r" \\ "):
    return opening + joined(rows, " & ", row_end) + closing


def drawn(rows):
    lines = aligned(rows).split("\n")
    middle = [f"⎢{line}⎥" for line in lines[1:-1]]
    return "\n".join([f"⎡{lines[0]}⎤", *middle, f"⎣{lines[-1]}⎦"])


def r_printout(rows):
    labels = [f"[,{j + 1}]" for j in range(len(rows[0]))]
    return aligned([labels], "    {}\n") + aligned(rows, "[{number},]{}")


def markdown(rows):
    width = len(rows[0])
    return joined([list("abc"[:width]), ["---"] * width, *rows], " | ", "\n", "| {} |")


WRITERS = {
    "bmatrix": lambda rows: latex(rows, r"\begin{bmatrix} ", r" \end{bmatrix}"),
    "array": lambda rows: latex(rows, r"\left(\begin{array}{rrr} ", r" \end{array}\right)"),
    "plain TeX": lambda rows: latex(rows, r"\pmatrix{", "}", r" \cr "),
    "Word": lambda rows: f"(■({joined(rows, '&', '@')}))",
    "Wolfram Alpha": lambda rows: "(" + joined(rows, " | ", "\n") + ")",
    "Mathematica": lambda rows: "{" + joined(rows, ", ", ", ", "{{{}}}") + "}",
    "SymPy": drawn,
    "Maxima": lambda rows: aligned(rows, "[{} ]", f"\n[{' ' * 6 * len(rows[0])} ]\n"),
    "Maxima's source": lambda rows: f"matrix({joined(rows, ',', ',', '[{}]')})",
    "Maple": lambda rows: f"<{joined(rows, ' | ', ', ', '<{}>')}>",
    "R": r_printout,
    "Julia": lambda rows: f"{len(rows)}×{len(rows[0])} Matrix{{Float64}}:\n{aligned(rows)}",
    "pandas": lambda rows: aligned([list("abc"[: len(rows[0])])], " {}\n") + aligned(rows, "{i}{}"),
    "Markdown": markdown,
}
NOISE = [
    lambda text: text,
    lambda text: f"\n{text}\n\n",
    lambda text: text.replace("\n", "\r\n"),
    lambda text: text.replace("\n", " \n"),
    lambda text: text.replace(" ", "\N{NO-BREAK SPACE}"),
    lambda text: text.replace("-", "\N{MINUS SIGN}"),
    lambda text: text.replace("\\\\", "\\"),
    lambda text: f"```\n{text}\n```",
    lambda text: f"\N{ZERO WIDTH NO-BREAK SPACE}{text}",
]
# Tokens that carry a meaning wherever they stand, and so are never layout.
MEANINGFUL = ["97", "-", "q", "^", "/", "?"]


def drawn_rows(generator):
    entries = ["2", "3", "-4", "15", "-26", "7.5", "-8.25"]
    height, width = generator.randint(2, 3), generator.randint(2, 3)
    return [generator.choices(entries, k=width) for _ in range(height)]


def reading(text):
    """Return the entries and what was dropped, or None after a warning or a refusal."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", xl.AmbiguousInputWarning)
        try:
            return xl.Matrix(text).tolist(), read_matrix_text(text).dropped
        except (xl.InputError, xl.AmbiguousInputWarning):
            return None


@pytest.mark.parametrize("dialect", WRITERS)
@settings(max_examples=4, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 10**6).map(random.Random))
def test_a_copied_matrix_reads_back_equal_or_is_questioned(dialect, generator):
    rows = drawn_rows(generator)
    outcomes = Counter()
    for add_noise in NOISE:
        text = add_noise(WRITERS[dialect](rows))
        result = reading(text)
        if result:
            assert result[0] == [list(map(Fraction, row)) for row in rows], text
        outcomes["equal" if result else "questioned"] += 1
    assert outcomes["questioned"] <= 2


@pytest.mark.parametrize("dialect", WRITERS)
@settings(max_examples=4, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 10**6).map(random.Random))
def test_a_token_more_or_less_does_not_go_unnoticed(dialect, generator):
    text = WRITERS[dialect](drawn_rows(generator))
    original = reading(text)
    assert original is not None
    tokens = tokenize(text, True)
    if dialect == "array":  # The specification of the columns is layout.
        tokens = [token for token in tokens if token.start > text.index("rrr}") + 3]
    values = [token for token in tokens if token.kind in ("number", "-")]
    changed_texts = [
        f"{text[: token.start]} {generator.choice(MEANINGFUL)} {text[token.start :]}"
        for token in generator.sample(tokens, 6)
    ] + [text[: token.start] + text[token.end :] for token in generator.sample(values, 3)]
    for changed in changed_texts:
        is_only_the_rule_changed = dialect == "Markdown" and (
            changed.split("\n")[::2] == text.split("\n")[::2]
            and set(changed.split("\n")[1]) <= set("|- ")
        )
        if not is_only_the_rule_changed:
            assert reading(changed) != original, changed
