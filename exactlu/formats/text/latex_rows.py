"""The rows and columns inside a matrix of LaTeX or Word: row ends, ``&``, the bar and blank cells."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from ...errors import quoted
from ...syntax.parser import drop_latex_layout
from ...syntax.tokens import Token, Tokens, split_at
from ...syntax.transcript import DropRule, Edit, Transcript, insert_before, replace_tokens
from ..cells import cells_from_rows, row_and_column_text
from .dialects import BARS, common_bar
from .lost_backslashes import QUOTING_ADVICE, doubled, is_halved_row_end

LATEX_BARS = BARS | {"\\mid", "\\vert", "\\vline", "\\vrule", "\\|", "\\Vert"}
# Commands that size the bracket or bar after them.
SIZE_COMMAND = re.compile(r"\\(?:left|right|middle|[bB]igg?[lrm]?)")

_DOTTED_BARS = frozenset({":", "\\colon", "\\vdots", "⋮"})
_ROW_ENDS = frozenset({"\\\\", "\\cr", "\\crcr", "\\newline", "\\tabularnewline"})
_RULES_OTHER_THAN_HLINE = frozenset({"\\toprule", "\\midrule", "\\bottomrule"})
_ROW_END_OPTIONS = re.compile(
    r"\*?(?:\s*\[\s*[-+0-9.]+\s*"
    r"(?:pt|pc|bp|dd|cc|sp|mm|cm|in|em|ex|mu|px|\\baselineskip|\\jot)\s*\])?"
)
_SPACING = DropRule("spacing", "It changes only how the matrix looks.", is_layout=True)
# One blank entry may have been forgotten, but a triangle of three was left blank on purpose.
_FEWEST_BLANK_ZEROS = 3


class Cell(NamedTuple):
    """The tokens of a cell, and where it ends in the text. A spacer lies inside a ``&&``."""

    tokens: list[Token]
    end: int
    is_spacer: bool = False


Row = list[Cell]


def latex_rows(transcript: Transcript, body: Tokens) -> list[Row]:
    """Return the rows of the body of a LaTeX matrix, without layout and empty rows."""
    tokens = _without_spacing(transcript, body)
    if not any(token.kind in ("&", "&&") for token in tokens):
        _question_spaced_numbers(transcript, tokens)
    if not any(token.text in _ROW_ENDS for token in tokens):
        _question_line_ends(transcript, body)
        return _rows_with_halved_ends(transcript, tokens)
    return split_rows(transcript, tokens, lambda token: token.text in _ROW_ENDS)


def _question_spaced_numbers(transcript: Transcript, tokens: Tokens) -> None:
    """Record a guess at ``1 -2`` in a matrix with no ``&``, which may be meant as two entries."""
    for left, sign, right in zip(tokens, tokens[1:], tokens[2:]):
        if (left.kind, sign.kind, right.kind) == ("number", "-", "number"):
            if sign.space and not right.space:
                transcript.guess(
                    "difference",
                    f"{quoted(transcript.text_of([left, right]))} is read as one entry. In LaTeX, "
                    "write & between entries.",
                    other=[insert_before(sign, "& ")],
                    same=[insert_before(right, " ")],
                )


def _question_line_ends(transcript: Transcript, body: Tokens) -> None:
    r"""Record a guess if a body with no ``\`` has lines that look like whole rows."""
    lines = [line for line in split_at(body, {"\n"})[0] if line]
    counts = {sum(token.text.count("&") for token in line) for line in lines}
    if len(lines) < 2 or len(counts) > 1 or counts == {0}:
        return
    if any("&" in (line[0].kind, line[-1].kind) or is_halved_row_end(line[-1]) for line in lines):
        return
    row_ends = [Edit(line[-1].end, line[-1].end, " \\\\") for line in lines[:-1]]
    transcript.guess(
        "line end",
        "The lines of the matrix are read as one row. In LaTeX, end each row with \\\\.",
        other=row_ends,
        same=[Edit(upper[-1].end, lower[0].start, " ") for upper, lower in pairwise(lines)],
    )


def _without_spacing(transcript: Transcript, body: Tokens) -> list[Token]:
    r"""Return the tokens without line ends, horizontal rules and the ``[2pt]`` after a row end."""
    kept, options_end, follows_line_end = [], 0, False
    for token in body:
        if token.start < options_end or token.text in _RULES_OTHER_THAN_HLINE or token.kind == "\n":
            transcript.drop([token], _SPACING)
            follows_line_end = True
            continue
        kept.append(token._replace(space=" ") if follows_line_end else token)
        follows_line_end = False
        may_end_row = token.kind in ("\\\\", "\\ ")
        if may_end_row and (match := _ROW_END_OPTIONS.match(transcript.typed, token.end)):
            options_end = match.end()
    return drop_latex_layout(transcript, kept)


def split_rows(
    transcript: Transcript, tokens: Tokens, is_row_end: Callable[[Token], bool]
) -> list[Row]:
    """Return the rows between the row ends, each cut at ``&``. Empty rows are left out."""
    rows: list[Row] = [[]]
    entry: list[Token] = []
    for token in tokens:
        if token.kind not in ("&", "&&") and not is_row_end(token):
            entry.append(token)
            continue
        transcript.use([token])
        rows[-1].append(_cell(transcript, entry, token.start))
        entry = []
        if token.kind == "&&":
            rows[-1].append(Cell([], token.start + 1, is_spacer=True))
        elif token.kind != "&":
            rows.append([])
    rows[-1].append(_cell(transcript, entry, tokens[-1].end if tokens else 0))
    return [row for row in rows if len(row) > 1 or row[0].tokens]


def _cell(transcript: Transcript, tokens: list[Token], end: int) -> Cell:
    """Return a cell, which is blank if it holds only spaces and empty braces."""
    if [token.kind for token in tokens if token.kind != "\\ "] in ([], ["{", "}"]):
        transcript.drop(tokens, _SPACING)
        return Cell([], end)
    return Cell(tokens, end)


def _rows_with_halved_ends(transcript: Transcript, tokens: list[Token]) -> list[Row]:
    r"""Return the rows of a body with no ``\\``, where a single backslash may be half of one."""
    while tokens and tokens[-1].kind != "quoted" and tokens[-1].text.strip() == "\\":
        transcript.drop([tokens.pop()], _SPACING)
    halves = list(filter(is_halved_row_end, tokens))
    if not halves:
        return split_rows(transcript, tokens, lambda token: False)
    place = quoted(transcript.typed[max(halves[0].start - 8, 0) : halves[0].end + 8].strip())
    if any(half.text.strip() != "\\" for half in halves):
        raise transcript.error(
            f"The row end in {place} has one backslash, and needs two. {QUOTING_ADVICE}",
            doubled(halves),
        )
    as_spaces = [replace_tokens([half], " ") for half in halves]
    rows = split_rows(transcript, tokens, is_halved_row_end)
    is_filled = all(cell.tokens or cell.is_spacer for row in rows for cell in row)
    if len(set(map(len, rows))) == 1 and is_filled:
        message = f"The single backslash in {place} is read as the end of a row. {QUOTING_ADVICE}"
        if len(rows) > 1:
            transcript.guess(
                "row end", message, other=as_spaces, same=doubled(halves), is_likely=True
            )
        return rows
    message = f"The single backslash in {place} is read as a space, and not as the end of a row."
    transcript.guess("space", f"{message} {QUOTING_ADVICE}", other=doubled(halves), same=as_spaces)
    transcript.remedy = doubled(halves)  # in case the one long row cannot be read
    return split_rows(transcript, tokens, lambda token: False)


def entries_and_bar(
    transcript: Transcript, rows: list[Row], rules: set[int]
) -> tuple[list[list[Tokens]], int | None]:
    """Return the entries of the rows, and the number of columns before the bar if there is one.

    `rules` has the number of columns before each rule of the array's column specification.
    """
    spacers = _spacer_columns(rows)
    width = max(map(len, rows), default=0)
    inner_rules = [rule for rule in rules if 0 < rule < width]
    rows = [[cell for j, cell in enumerate(row) if j not in spacers] for row in rows]
    rows, bar = _without_bar(transcript, rows)
    if bar is None and len(inner_rules) == 1:
        bar = sum(1 for j in range(inner_rules[0]) if j not in spacers)
    return _with_blanks_as_zeros(transcript, rows), bar


def _spacer_columns(rows: list[Row]) -> set[int]:
    """Return the inner columns that are only the gap inside a ``&&``, in every row."""
    width = min(map(len, rows), default=0)
    return {
        j
        for j in range(1, width - 1)
        if all(row[j].is_spacer for row in rows) and any(row[j + 1].tokens for row in rows)
    }


def _without_bar(transcript: Transcript, rows: list[Row]) -> tuple[list[Row], int | None]:
    """Return the rows without a bar that is typed in each, and the number of columns before it."""
    cuts = [_cut_at_bar(transcript, row) for row in rows]
    if not any(cuts):
        return rows, None
    bar = common_bar(len(cut.left) if cut else None for cut in cuts)
    for cut in filter(None, cuts):
        transcript.use(cut.bar)
    return [cut.left + cut.right for cut in cuts if cut], bar


class _CutRow(NamedTuple):
    left: Row
    bar: list[Token]
    right: Row


def _cut_at_bar(transcript: Transcript, row: Row) -> _CutRow | None:
    """Return a row cut at its one bar, which is a cell or a part of one. ``|x|`` has no such bar."""
    places = []
    for j, cell in enumerate(row):
        positions = [k for k, token in enumerate(cell.tokens) if _is_bar(transcript, token)]
        if len(positions) == 1:
            places.append((j, positions[0]))
    if len(places) != 1:
        return None
    j, position = places[0]
    tokens, start, stop = row[j].tokens, position, position + 1
    if all(k == position or _is_dress_of_bar(token) for k, token in enumerate(tokens)):
        start, stop = 0, len(tokens)
    elif start and SIZE_COMMAND.fullmatch(tokens[start - 1].text):
        start -= 1
    left = row[:j] + ([row[j]._replace(tokens=tokens[:start])] if start else [])
    right = ([row[j]._replace(tokens=tokens[stop:])] if tokens[stop:] else []) + row[j + 1 :]
    has_dots = any("dots" in token.text for cell in left + right for token in cell.tokens)
    if not left or not right or has_dots:  # The grammar names the fault.
        return None
    return _CutRow(left, tokens[start:stop], right)


def _is_bar(transcript: Transcript, token: Token) -> bool:
    if token.kind == "quoted":
        return False
    return token.text in LATEX_BARS or transcript.text_of([token]) in _DOTTED_BARS


def _is_dress_of_bar(token: Token) -> bool:
    return token.kind in ("{", "}", ".", "\\ ") or bool(SIZE_COMMAND.fullmatch(token.text))


def _with_blanks_as_zeros(transcript: Transcript, rows: list[Row]) -> list[list[Tokens]]:
    """Return the entries of the rows. Only the zero half of a triangular matrix may be blank."""
    width = max(map(len, rows), default=0)
    if side := _blank_side(rows, width):
        transcript.dropped.append(f"The blank entries {side} the diagonal are read as 0.")
        place = next(cell.tokens[0].start for cell in rows[0] if cell.tokens)
        zero: Tokens = [Token("number", "0", "", place, place)]
        return [[cell.tokens or zero for cell in row] + [zero] * (width - len(row)) for row in rows]
    cells_from_rows(rows)  # refuses rows of different lengths
    blanks = [(i, j) for i, row in enumerate(rows) for j, cell in enumerate(row) if not cell.tokens]
    if blanks:
        zeros = [Edit(rows[i][j].end, rows[i][j].end, " 0 ") for i, j in blanks]
        raise transcript.error(
            f"{row_and_column_text(*blanks[0])}: the entry is blank. Write 0 for a zero.",
            transcript.remedy or zeros,
        )
    return [[cell.tokens for cell in row] for row in rows]


def _blank_side(rows: list[Row], width: int) -> str | None:
    """Return "above" or "below" if exactly the entries on that side of the diagonal are blank."""
    filled = [[j for j, cell in enumerate(row) if cell.tokens] for row in rows]
    if len(rows) * width - sum(map(len, filled)) < _FEWEST_BLANK_ZEROS or not all(filled):
        return None
    if width <= len(rows) and all(
        columns == list(range(min(i + 1, width))) for i, columns in enumerate(filled)
    ):
        return "above"
    if all(columns == list(range(i, width)) for i, columns in enumerate(filled)):
        return "below"
    return None
