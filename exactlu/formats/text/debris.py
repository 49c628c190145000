"""Marks of the page that bare rows were copied from, which can pass for entries."""

from __future__ import annotations

import re
from itertools import pairwise

from ...errors import quoted
from ...syntax.characters import normalize_characters
from ...syntax.tokens import Tokens, with_depths
from ...syntax.transcript import Edit, Transcript, replace_tokens
from ..tables.words import are_years
from .token_rows import TokenRows

# One such space after a name such as x1 only ends the subscript.
_BEFORE_INVISIBLE_SPACE = re.compile(
    r"(?<![\w.])([0-9.]++[^\W\d]?|[^\W\d]|\w++(?=\u200b{2}))\u200b"
)
_BRACKET_PIECES = re.compile(r"(?:[\uf8eb-\uf8fe]|^[⎛-⎦]\r?$)\s*", re.MULTILINE)
# A number that ends in a point, before one that has none. NumPy would give both a point.
LONE_POINT = re.compile(r"[0-9]\. ++-?[0-9]++(?![.eE])")
_SIZE = re.compile(r"([0-9]{1,9})(?: *(?:[x×X,]|by) *|\s+)([0-9]{1,9})")
_ROWS_AS_CODE = re.compile(r".*[0-9][ ,;]+-?[0-9].*|\[.*\]")


def check_debris(transcript: Transcript, rows: TokenRows, may_have_header: bool = True) -> None:
    """Warn of list markers, a header and the like. Ragged rows and empty entries are passed over."""
    if len(set(map(len, rows))) != 1 or not all(row and all(row) for row in rows):
        return
    _check_inline_code(transcript, rows)
    _check_spaced_powers_of_ten(transcript, rows)
    if len(rows) > 1 and all(
        "\n" in transcript.typed[above[-1][-1].end : below[0][0].start]
        for above, below in pairwise(rows)
    ):
        if len(rows[0]) > 1 and not transcript.guesses:
            _check_row_numbers(transcript, rows)
            _check_bullets(transcript, rows)
            _check_years(transcript, rows)
        top = [*rows[0][0], *rows[0][-1]]
        if may_have_header and is_size_line(transcript.text_of(top), len(rows) - 1, len(rows[0])):
            _guess_entries(transcript, [top], "the size of the matrix")
    _check_lone_points(transcript, rows)


def is_size_line(line: str, m: int, n: int) -> bool:
    """True if a line such as ``2 2`` or ``3 x 3`` gives the size of the m rows below it."""
    size = _SIZE.fullmatch(line.strip())
    return size is not None and m > 1 and (int(size[1]), int(size[2])) == (m, n)


def _guess_entries(transcript: Transcript, marks: list[Tokens], other_meaning: str) -> None:
    transcript.guess(
        other_meaning,
        f"{quoted(transcript.text_of(marks[0]))} is read as part of the matrix. If it is "
        f"{other_meaning}, leave it out. Otherwise put brackets around the matrix.",
        other=[replace_tokens(mark, "") for mark in marks],
    )


def _check_row_numbers(transcript: Transcript, rows: TokenRows) -> None:
    """Question a first or last column of ``(1)``, ``(2)``, and a first one of ``1.``, ``2.``."""
    has_lone_point = LONE_POINT.search(transcript.text_of([*rows[0][0], *rows[-1][-1]]))
    for column, form in ((0, "({})"), (-1, "({})"), (0, "{}.")):
        marks = [row[column] for row in rows]
        is_numbered = all(
            transcript.text_of(mark) == form.format(k) for k, mark in enumerate(marks, 1)
        )
        if is_numbered and (has_lone_point or form == "({})"):
            _guess_entries(transcript, marks, "the number of a row")


def _check_years(transcript: Transcript, rows: TokenRows) -> None:
    """Question a first column that counts up in years, if the entry beside it is no year."""
    firsts = [row[0] for row in rows]
    beside = transcript.text_of(rows[0][1])
    if are_years(list(map(transcript.text_of, firsts))) and not are_years([beside]):
        _guess_entries(transcript, firsts, "the year of a row")


def _check_bullets(transcript: Transcript, rows: TokenRows) -> None:
    firsts = [row[0] for row in rows]
    if all(len(entry) > 1 and entry[0].kind == "-" and entry[1].space for entry in firsts):
        _guess_entries(transcript, [entry[:1] for entry in firsts], "a bullet")


def _check_lone_points(transcript: Transcript, rows: TokenRows) -> None:
    """Question ``1. 5``, which is what some PDFs give for 1.5."""
    pairs = [
        (left[-1], right[0])
        for row in rows
        for left, right in pairwise(row)
        if right[0].text.isdigit() and LONE_POINT.match(transcript.typed, left[-1].end - 2)
    ]
    if pairs and not transcript.guesses:
        transcript.guess(
            "lone point",
            f"{quoted(transcript.text_of(pairs[0]))} is read as two entries. Write a decimal with "
            "no space in it, and an integer with no point.",
            other=[Edit(left.end, right.start, "") for left, right in pairs],
            same=[Edit(left.end - 1, left.end, "") for left, _ in pairs],
        )


def _check_inline_code(transcript: Transcript, rows: TokenRows) -> None:
    """Question rows in Markdown's backquotes, which are also the quotes of a symbol's name."""
    names = [row[0][0] for row in rows if len(row) == len(row[0]) == 1]
    if len(names) == len(rows) and all(
        name.kind == "quoted" and _ROWS_AS_CODE.fullmatch(name.text) for name in names
    ):
        transcript.guess(
            "backquotes",
            f"{quoted(transcript.text_of(names[:1]))} is read as the name of one symbol. For "
            "entries, leave out the backquotes.",
            other=[replace_tokens([name], name.text) for name in names],
        )


def _check_spaced_powers_of_ten(transcript: Transcript, rows: TokenRows) -> None:
    """Question ``2 x 10^3``."""
    products = [
        (factor[-1], sign[0], power)
        for row in rows
        for factor, sign, power in zip(row, row[1:], row[2:])
        if factor[-1].kind == "number"
        and [token.text.lower() for token in (*sign, *power[:2])] == ["x", "10", "^"]
    ]
    if products:
        factor, _, power = products[0]
        transcript.guess(
            "power of ten",
            f"{quoted(transcript.text_of([factor, *power]))} is read as three entries. For a "
            "product, write * in place of x.",
            other=[replace_tokens([sign], "*") for _, sign, _ in products],
        )


def check_spaced_slashes(transcript: Transcript, rows: TokenRows) -> None:
    """Question ``1 2 / 3 4``, where spaces part the entries. The slash may end a row, or be a bar."""
    slashes = [
        token
        for row in rows
        for entry in row
        for (token, depth), following in zip(with_depths(entry), entry[1:])
        if len(row) > 1 and token.kind == "/" and not depth and token.space and following.space
    ]
    is_in_each_row = len(slashes) == len(rows)
    if slashes and (len(rows) == 1 or is_in_each_row):
        transcript.guess(
            "slashes",
            "A slash with spaces around it is read as a division. Put semicolons between rows and "
            "| before b, and write a fraction with no spaces.",
            other=[replace_tokens([slash], "|" if rows[1:] else ";") for slash in slashes],
        )


def check_blank_lines(transcript: Transcript, rows: TokenRows) -> None:
    """Question rows that blank lines part into blocks, as a copy of a web page does with columns."""
    if not all(row and all(row) for row in rows):
        return
    gaps = [(above[-1][-1].end, below[0][0].start) for above, below in pairwise(rows)]
    line_ends = [transcript.typed.count("\n", *gap) for gap in gaps]
    if len(set(line_ends)) < 2 or not min(line_ends):
        return
    is_only_space = all(
        normalize_characters(transcript.typed[slice(*gap)]).isspace() for gap in gaps
    )
    if is_only_space:
        transcript.guess(
            "blank lines",
            f"The lines are read as {len(rows)} rows, although blank lines part them into blocks. "
            "If each block is a column or a matrix, write one row on each line, and give one matrix. "
            "Otherwise leave out the blank lines.",
            other=_blocks_as_columns(transcript, rows, line_ends),
            same=[Edit(*gap, "\n") for gap in gaps],
        )


def _blocks_as_columns(transcript: Transcript, rows: TokenRows, line_ends: list[int]) -> list[Edit]:
    """Return the edit that sets blocks of equal height side by side, or none if they differ."""
    starts = [0, *(k for k, count in enumerate(line_ends, 1) if count > min(line_ends))]
    height = starts[1]
    if starts != list(range(0, len(rows), height)) or len(rows) % height:
        return []
    texts = [transcript.text_of([*row[0], *row[-1]]) for row in rows]
    lines = (" ".join(texts[i::height]) for i in range(height))
    return [replace_tokens([*rows[0][0], *rows[-1][-1]], "\n".join(lines))]


def check_invisible_spaces(transcript: Transcript) -> None:
    """Question a zero-width space, which ends each stack that KaTeX has typeset.

    A copy of such a page gives 21 for ½, 2x for x/2, 2 for √2, and one run of digits for a column.
    """
    match = "\u200b" in transcript.typed and _BEFORE_INVISIBLE_SPACE.search(transcript.typed)
    if match:
        transcript.guess(
            "invisible space",
            f"An invisible space follows {quoted(match[1])}, as in a fraction, a root or a column that "
            "was copied from a web page. It is read as if it were not there. Type the text "
            "anew, or paste its LaTeX.",
        )


def require_no_bracket_pieces(transcript: Transcript) -> None:
    """Refuse the pieces of tall brackets, as TeX's private characters or on lines of their own."""
    if not transcript.typed.isascii() and (
        pieces := list(_BRACKET_PIECES.finditer(transcript.typed))
    ):
        raise transcript.error(
            "The text has pieces of tall brackets from a PDF, which may not show. Leave them out.",
            [Edit(*piece.span(), "") for piece in pieces],
        )
