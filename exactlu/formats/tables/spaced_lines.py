"""The cutting of a table's lines at spaces, by the rules of a matrix that is typed as text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress

from ...errors import InputError, error_with_place
from ...syntax.characters import normalize_characters
from ...syntax.transcript import Transcript, read_part_of_text
from ..cells import Cells
from ..locale import is_number
from ..text.ambiguities import check_bare_rows, check_entry_boundaries
from ..text.debris import LONE_POINT, check_debris, check_spaced_slashes
from ..text.dialects import BARS
from ..text.doubtful_entries import check_table_cells
from ..text.number_marks import check_points_between_thousands
from ..text.rows import CutRow, cut_at_bars, cut_typed_row
from ..text.splitting import Pieces, group_pieces, split_at_spaces, split_pieces, tokens_of
from .labels import TableLine
from .splitting import mask
from .words import THREE_LETTERS_PATTERN

# A line without any of these is cut at every space, and needs no tokens.
_NEEDS_TOKENS = re.compile(r"""[^ -~\t]|[][(){}`"',;|]|[-+*/^]\s|\s[*/^]""")
# A space that may or may not end an entry, as in 2 - 3, 1 000, 1 ½ and the bits 01 10.
_DOUBTFUL_SPACE = re.compile(
    r"[0-9.]\s+-\s+[0-9.]|\s[−–]\s|[0-9]\s+(?:0[0-9]{2}|[¼-¾⅐-⅞])"
    r"|(?<!\S)0[01]++ +[01]|[01] +0[01]"
)
# A sign of a bullet, backquotes, the number of a row, a slash between rows, or 2 x 10^3.
_POSSIBLE_DEBRIS = re.compile(rf"^\s*+(?:[-−–] |`)|\(1\)| / | [xX] 10|{LONE_POINT.pattern}")
_SAMPLE_LINES = 50  # that are searched for debris
# Anything but numbers, a point that may group thousands, or a comma that may be within a number.
_POSSIBLE_SECOND_READING = re.compile(r"[^-+0-9./,eE\s]|\b[eE]|\.[0-9]{2}0\b|[0-9],[0-9]")
_MOST_CELLS_TYPED_BY_HAND = 2500  # a larger table comes from a program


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
        text = "\n".join(line for number, line in lines if number in numeric)
        read_part_of_text(text, _check_doubtful_spaces)
    return table, bars


def _is_mostly_entries(cells: Sequence[str]) -> bool:
    """False for a title or a header, in which most cells have words."""
    word_count = sum(1 for cell in cells if THREE_LETTERS_PATTERN.match(cell))
    return 2 * word_count <= len(cells) or all(map(is_number, cells[1:2] or cells))


def _rows_of_line(line: str) -> list[tuple[list[str], int | None]]:
    """Return the cells of each row on a line, and how many of them precede a bar, if any."""
    if not _NEEDS_TOKENS.search(line):
        return [(line.split(), None)]
    return read_part_of_text(line, _cell_rows)


def _cell_rows(transcript: Transcript) -> list[tuple[list[str], int | None]]:
    return [
        ([normalize_characters(transcript.text_of(entry)).strip() for entry in entries], bar)
        for entries, bar in _token_rows(transcript)
    ]


def _token_rows(transcript: Transcript) -> list[CutRow]:
    """Return the tokens of each entry of each row, and how many entries precede its bar."""
    rows = split_pieces(transcript, group_pieces(transcript, transcript.tokens), (";", "\n"))
    cut_rows = [_cut_row(transcript, row) for row in rows if row]
    # An entry's tokens go on as the text of a cell, which is parsed or dropped as a label.
    transcript.use(token for entries, _ in cut_rows for entry in entries for token in entry)
    return cut_rows


def _cut_row(transcript: Transcript, row: Pieces) -> CutRow:
    sides = split_pieces(transcript, row, BARS)
    if len(sides) > 2 and all(sides) and all(side[0][0].space for side in sides[1:]):
        return CutRow(list(map(tokens_of, sides)), None)  # Bars separate all the cells.
    return cut_at_bars(transcript, row, cut_typed_row, BARS)


def _check_doubtful_spaces(transcript: Transcript) -> None:
    """Question the spaces that may or may not separate entries, and any debris."""
    rows = [entries for entries, _ in _token_rows(transcript)]
    transcript.guesses.clear()  # Those of single lines have been issued.
    has_commas = ["," in mask(line) for line in transcript.typed.split("\n")]
    check_entry_boundaries(transcript, rows, has_commas)
    check_debris(transcript, rows, may_have_header=False)
    check_spaced_slashes(transcript, rows)


def warn_of_second_readings(cells: Cells, separator: str, may_have_labels: bool) -> None:
    """Give a table's data the warnings that it would get as typed rows, such as of O for 0.

    `separator` stood between the cells. Without `may_have_labels`, no labels are suspected.
    """
    m, n = cells.shape
    if m * n > _MOST_CELLS_TYPED_BY_HAND:
        return
    text = "\n".join(map(separator.join, cells.values))
    if not _POSSIBLE_SECOND_READING.search(text):
        return
    # A table has its own check for bits.
    settled_kinds = {"bits"} if may_have_labels else {"bits", "label", "word"}

    def check(transcript: Transcript) -> None:
        rows = [entries for entries, _ in _token_rows(transcript)]
        transcript.guesses.clear()  # Those of the cutting concern the text that was joined here.
        if all(len(row) == n and all(row) for row in rows):
            check_table_cells(transcript, rows)
            check_bare_rows(transcript, rows)
            check_points_between_thousands(transcript, rows)
        transcript.guesses = [
            guess for guess in transcript.guesses if guess.kind not in settled_kinds
        ]

    with suppress(InputError):  # A faulty cell is refused when it is parsed, with its place.
        read_part_of_text(text, check)
