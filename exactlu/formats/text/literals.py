"""Rows as they are typed: bare, or in the brackets of MATLAB, Python, NumPy or Mathematica."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...errors import quoted
from ...syntax.parser import MATHEMATICA, PLAIN
from ...syntax.plain import EQUATION_IN_MATRIX_REMEDY
from ...syntax.tokens import plain_text
from ...syntax.transcript import Edit, Transcript, insert_before, replace_tokens
from ..cells import Cells
from .factors import is_factor, multiply_cells
from .rows import cells_of_rows, cut_at_commas, cut_list, cut_typed_row, with_bracketed_argument
from .splitting import (
    Piece,
    Pieces,
    contents,
    group_pieces,
    is_bracketed,
    kind_of,
    on_one_line,
    split_at_spaces,
    split_pieces,
    tokens_of,
)
from .spreadsheet import cells_of_labelled_rows, cells_of_tabbed_rows, has_tabs, is_staggered

_SEPARATORS = (",", ";", "\n")
_TRANSPOSES = ("'", ".'", ".T", "^T", "^t", "^(T)", "ᵀ", ".transpose()")
_NUMPY_LINE_WIDTH = 75
_EXERCISE_LABEL = re.compile(r"\((?:[a-z]|[ivx]+|[0-9]+)\)|(?:[a-z]|[0-9]+)\.")


def cells_of_literal(transcript: Transcript, pieces: Pieces, is_python: bool = False) -> Cells:
    """Return the cells of rows, with or without brackets. In Python, a line end parts no rows."""
    _require_no_exercise_label(transcript, pieces)
    if pieces and kind_of(pieces[-1]) == "[" and is_factor(factor := tokens_of(pieces[:-1])):
        cells = cells_of_literal(transcript, pieces[-1:], is_python)
        multiply_cells(transcript, factor, cells, PLAIN)
        return cells
    if pieces and is_bracketed(pieces[0]):
        require_no_transpose(transcript, pieces[1:])
    bracket = kind_of(pieces[0]) if len(pieces) == 1 and is_bracketed(pieces[0]) else ""
    inner = contents(transcript, pieces[0]) if bracket else pieces
    if groups := _bracketed_rows(transcript, inner):
        return _cells_of_bracketed_rows(transcript, groups)
    if bracket == "{":
        return _cells_of_bracketed_rows(transcript, pieces if inner else [])
    lines = [line for line in split_pieces(transcript, inner, ("\n",)) if line]
    if bracket and len(lines) > 1 and _is_one_wrapped_list(transcript, lines, is_python):
        lines = [group_pieces(transcript, on_one_line(tokens_of(inner)))]
    rows = [row for line in lines for row in split_pieces(transcript, line, (";",)) if row]
    if not bracket and (any(map(has_tabs, rows)) or is_staggered(transcript, rows)):
        return cells_of_tabbed_rows(transcript, rows)
    if any(kind_of(piece) in ("=", "==") for piece in inner):
        raise transcript.error(
            f"{quoted(transcript.typed.strip())} has an unexpected '='. {EQUATION_IN_MATRIX_REMEDY}."
        )
    if not bracket and len(lines) == len(rows):
        if labelled := cells_of_labelled_rows(transcript, rows):
            return labelled
    line_count = sum(1 for line in lines if any(kind_of(piece) != ";" for piece in line))
    if not bracket and len(rows) >= 2 * line_count >= 4:
        _require_spaces_in_rows(transcript, rows)
    cells = cells_of_rows(transcript, rows, cut_typed_row, is_bare=not bracket)
    if len(rows) == 1:
        _question_commas_between_rows(transcript, rows[0])
    return cells


def _require_no_exercise_label(transcript: Transcript, pieces: Pieces) -> None:
    """Refuse ``(a)`` or ``1.`` before a matrix in square brackets."""
    if not 1 < len(pieces) <= 3 or kind_of(pieces[-1]) != "[":
        return
    label, matrix = tokens_of(pieces[:-1]), pieces[-1]
    text = transcript.text_of(label)
    if _EXERCISE_LABEL.fullmatch(text) and any(token.kind in _SEPARATORS for token in matrix):
        raise transcript.error(
            f"{quoted(text)} before the matrix seems to be the label of an exercise. Leave it out.",
            [Edit(label[0].start, matrix[0].start, "")],
        )


def require_no_transpose(transcript: Transcript, rest: Pieces) -> None:
    """Raise `InputError` if what follows a matrix is a sign of its transpose."""
    if len(rest) < 4 and plain_text(tokens_of(rest)) in _TRANSPOSES:
        raise transcript.error(
            "The matrix is followed by a transpose. Write its rows out, or use Matrix.T."
        )


def _bracketed_rows(transcript: Transcript, pieces: Pieces) -> list[Piece]:
    """Return the rows if each has brackets of its own, and otherwise []."""
    groups = [piece for piece in pieces if kind_of(piece) not in _SEPARATORS]
    if not all(map(is_bracketed, groups)):
        return []
    round_groups = [group for group in groups if kind_of(group) == "("]
    if round_groups and not _are_rows(transcript, round_groups):
        return []
    transcript.use(piece[0] for piece in pieces if kind_of(piece) in _SEPARATORS)
    _question_rows_side_by_side(transcript, pieces)
    return groups


def _question_rows_side_by_side(transcript: Transcript, pieces: Pieces) -> None:
    """Warn of lines such as ``(3,3) (0,5)``, which may be the rows of a table of pairs."""
    lines = [line for line in split_pieces(transcript, pieces, ("\n", ";")) if line]
    if len(lines) > 1 and all(len(line) > 1 and all(map(is_bracketed, line[:2])) for line in lines):
        transcript.guess(
            "rows side by side",
            f"{quoted(transcript.text_of(tokens_of(lines[0])))} is read as several rows. Put each "
            "row on a line of its own. An entry cannot be a pair or a block.",
        )


def _are_rows(transcript: Transcript, groups: Pieces) -> bool:
    """True if round brackets hold rows, and not one entry each."""
    rows = [group_pieces(transcript, on_one_line(group[1:-1])) for group in groups]
    if all(map(_has_comma, rows)):
        return True
    entries = [split_at_spaces(row) for row in rows]
    doubtful = [group for group, row in zip(groups, entries) if len(row) > 1]
    are_rows = len(doubtful) == len(groups)
    if doubtful and all(kind_of(entry[0]) in ("+", "-") for row in entries for entry in row[1:]):
        signs = [entry[0][0] for row in entries for entry in row[1:]]
        as_sums = [Edit(sign.end, sign.end, " ") for sign in signs]
        as_rows = [Edit(sign.start - len(sign.space), sign.start, ", ") for sign in signs]
        transcript.guess(
            "round brackets",
            f"{quoted(transcript.text_of(doubtful[0]))} is read as "
            f"{'a row' if are_rows else 'one entry'}. Put commas between the entries of a row, and "
            "spaces on both sides of the sign in a sum.",
            other=as_sums if are_rows else as_rows,
            same=as_rows if are_rows else as_sums,
        )
    return are_rows


def _has_comma(row: Pieces) -> bool:
    return any(kind_of(piece) == "," for piece in row)


def _cells_of_bracketed_rows(transcript: Transcript, groups: Pieces) -> Cells:
    rows = [contents(transcript, on_one_line(group)) for group in groups]
    if not groups or kind_of(groups[0]) != "{":
        return cells_of_rows(transcript, rows, cut_list)
    for group, row in zip(groups, rows):
        signs = [entry[0][0] for entry in split_at_spaces(row)[1:] if kind_of(entry[0]) == "-"]
        if signs and not _has_comma(row):
            transcript.guess(
                "braces",
                f"{quoted(transcript.text_of(group))} is read as one entry, as in Mathematica. Put "
                "commas between the entries of a row.",
                other=[insert_before(sign, ", ") for sign in signs],
                same=[Edit(sign.end, sign.end, " ") for sign in signs],
            )
    return cells_of_rows(transcript, rows, cut_at_commas, MATHEMATICA)


def _is_one_wrapped_list(transcript: Transcript, lines: Sequence[Pieces], is_python: bool) -> bool:
    """True if the lines within one pair of brackets are one row that was too long for a line."""
    if any(kind_of(piece) == ";" for line in lines for piece in line):
        return False
    ends = [line[-1][-1] for line in lines[:-1]]
    as_rows = [Edit(end.end, end.end, ";") for end in ends]
    as_one_row = [Edit(end.end, line[0][0].start, " ") for end, line in zip(ends, lines[1:])]
    is_rectangular = len({len(split_at_spaces(line)) for line in lines}) == 1
    if all(end.kind == "," for end in ends) and kind_of(lines[-1][-1]) != ",":
        if is_rectangular and not is_python and len(split_at_spaces(lines[0])) > 1:
            transcript.guess(
                "wrapped list",
                "The lines end in commas, and are read as one row, as in Python. For a row on each "
                "line, end the lines with semicolons.",
                other=[replace_tokens([end], ";") for end in ends],
                same=as_one_row,
            )
        return True
    if any(map(_has_comma, lines)) or not all(_fills_line(transcript, x) for x in lines[:-1]):
        return False
    if is_rectangular:
        transcript.guess(
            "wrapped vector",
            f"This is read as {len(lines)} rows, but NumPy prints one long vector in the same way. "
            "For a vector, put it on one line. For rows, end the lines with semicolons.",
            other=as_one_row,
            same=as_rows,
        )
        return False
    transcript.guess(
        "wrapped vector",
        "The lines differ in length, and are read as one vector that NumPy has wrapped. Put a "
        "vector on one line, or give every row the same number of entries.",
        same=as_one_row,
    )
    return True


def _fills_line(transcript: Transcript, line: Pieces) -> bool:
    """True if NumPy would have had no room for another entry on this line."""
    length = len(transcript.text_of(tokens_of(line))) + len("[")
    entry_width = length / len(split_at_spaces(line))
    return entry_width < length <= _NUMPY_LINE_WIDTH < length + 2 * entry_width + len(" ]")


def _question_commas_between_rows(transcript: Transcript, row: Pieces) -> None:
    """Warn of ``1 2 3, 4 5 6``, where the commas may be meant to part rows."""
    commas = [piece for piece in row if kind_of(piece) == ","]
    if not commas:
        return
    between_commas = filter(None, split_pieces(transcript, row, (",",)))
    parts = [split_at_spaces(with_bracketed_argument(part)) for part in between_commas]
    if len(parts) > 1 and min(map(len, parts)) > 1:
        transcript.guess(
            "commas",
            f"{quoted(transcript.text_of(tokens_of(row)))} is read as one row, since commas part "
            f"entries as spaces do. For {len(parts)} rows, write semicolons.",
            other=[replace_tokens(comma, ";") for comma in commas],
            same=[replace_tokens(comma, " ") for comma in commas],
        )


def _require_spaces_in_rows(transcript: Transcript, rows: Sequence[Pieces]) -> None:
    """Refuse lines such as ``1;2``, whose semicolons are hardly meant to part rows."""
    most_commas = max(sum(kind_of(piece) == "," for piece in row) for row in rows)
    if most_commas < 2 and not any(piece[0].space for row in rows for piece in row[1:]):
        raise transcript.error(
            "Semicolons and line ends both part rows here, but these look like the cells of a "
            "table. Put spaces between the entries of a row, or read the text from a file.",
            [replace_tokens([token], " ") for token in transcript.tokens if token.kind == ";"],
        )
