"""The cutting of a table's lines at spaces, by the rules of a matrix that is typed as text."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...errors import InputError, error_with_place, warn
from ...syntax.characters import normalize_characters
from ...syntax.tokens import Token
from ...syntax.transcript import Transcript
from ..locale import is_number
from ..text.ambiguities import check_entry_boundaries
from ..text.debris import LONE_POINT, check_debris
from ..text.dialects import BARS
from ..text.rows import cut_typed_row
from ..text.splitting import Pieces, group_pieces, split_at_spaces, split_pieces, tokens_of
from .labels import THREE_LETTERS_PATTERN, TableLine
from .splitting import mask

# A line without any of these is cut at every space, and needs no tokens.
_NEEDS_TOKENS = re.compile(r"""[^ -~\t]|[][(){}`"',;|]|[-+*/^]\s|\s[*/^]""")
# A space that may or may not end an entry, as in 2 - 3, 1 000 and 1 ½.
_DOUBTFUL_SPACE = re.compile(r"[0-9.]\s+-\s+[0-9.]|\s[−–]\s|[0-9]\s+(?:0[0-9]{2}|[¼-¾⅐-⅞])")
# A sign of a bullet, backquotes, the number of a row, a slash between rows, or 2 x 10^3.
_POSSIBLE_DEBRIS = re.compile(rf"^\s*+(?:[-−–] |`)|\(1\)| / | [xX] 10|{LONE_POINT.pattern}")
_SAMPLE_LINES = 50  # that are searched for debris


def count_entries(cell: str) -> int:
    """Return the number of entries into which spaces would cut a cell."""
    if not _NEEDS_TOKENS.search(cell):
        return len(cell.split())
    return len(split_at_spaces([[token] for token in Transcript(mask(cell)).tokens]))


def split_spaced_lines(lines: Sequence[tuple[int, str]]) -> tuple[list[TableLine], set[int]]:
    """Return the rows of numbered lines, and each number of cells that stands before a bar.

    Spaces or commas separate the cells, and a semicolon ends a row.
    """
    table: list[TableLine] = []
    bars: set[int] = set()
    for number, line in lines:
        try:
            rows = _rows_of_line(line)
        except InputError as error:
            if not THREE_LETTERS_PATTERN.match(line.lstrip()):
                raise error_with_place(error, f"line {number}") from None
            rows = [([line.strip()], None)]  # This is a title, or an entry that will be refused.
        table += [TableLine(number, cells, line[0] == '"') for cells, _ in rows]
        bars.update(bar for _, bar in rows if bar is not None)
    has_doubtful_space = any(_DOUBTFUL_SPACE.search(line) for _, line in lines)
    if has_doubtful_space or any(
        _POSSIBLE_DEBRIS.search(line) for _, line in lines[:_SAMPLE_LINES]
    ):
        numeric = {row.number for row in table if _is_mostly_entries(row.cells)}
        _check_doubtful_spaces([line for number, line in lines if number in numeric])
    return table, bars


def _is_mostly_entries(cells: Sequence[str]) -> bool:
    """False for a title or a header, in which most cells have words."""
    word_count = sum(1 for cell in cells if THREE_LETTERS_PATTERN.match(cell))
    return 2 * word_count <= len(cells) or all(map(is_number, cells[1:2] or cells))


def _rows_of_line(line: str) -> list[tuple[list[str], int | None]]:
    """Return the cells of each row on a line, and how many of them precede a bar, if any."""
    if not _NEEDS_TOKENS.search(line):
        return [(line.split(), None)]
    transcript = Transcript(line)
    rows = [
        ([normalize_characters(transcript.text_of(entry)).strip() for entry in entries], bar)
        for entries, bar in _token_rows(transcript)
    ]
    _issue_guesses(transcript)
    return rows


def _token_rows(transcript: Transcript) -> list[tuple[list[list[Token]], int | None]]:
    """Return the tokens of each entry of each row, and how many entries precede its bar."""
    rows = split_pieces(transcript, group_pieces(transcript, transcript.tokens), (";", "\n"))
    return [_cut_row(transcript, row) for row in rows if row]


def _cut_row(transcript: Transcript, row: Pieces) -> tuple[list[list[Token]], int | None]:
    sides = split_pieces(transcript, row, BARS)
    if len(sides) > 2 and not (sides[0] or sides[-1]):  # The outer bars are the border.
        sides = sides[1:-1]
        if len(sides) > 2:
            return list(map(tokens_of, sides)), None
    if len(sides) > 2 and all(sides) and all(side[0][0].space for side in sides[1:]):
        return list(map(tokens_of, sides)), None  # Bars separate all the cells.
    if len(sides) > 2:
        raise InputError("a row has several bars. Write abs(x) for |x|, and one bar before b.")
    left = cut_typed_row(transcript, sides[0])
    if len(sides) == 1:
        return left, None
    starts_with_comma = bool(sides[1]) and sides[1][0][0].kind == ","
    right = cut_typed_row(transcript, sides[1][1:] if starts_with_comma else sides[1])
    return left + right, len(left)


def _check_doubtful_spaces(lines: Sequence[str]) -> None:
    """Question the spaces that may or may not separate entries in these lines, and any debris."""
    transcript = Transcript("\n".join(lines))
    rows = [entries for entries, _ in _token_rows(transcript)]
    transcript.guesses.clear()  # Those of single lines have been issued.
    check_entry_boundaries(transcript, rows, ["," in mask(line) for line in lines])
    check_debris(transcript, rows, may_have_header=False)
    _issue_guesses(transcript)


def _issue_guesses(transcript: Transcript) -> None:
    for guess in transcript.guesses:
        warn(guess.message)
