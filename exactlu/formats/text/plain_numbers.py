"""Rows of plain numbers, which are read without tokens, since they may run to millions.

A pattern matches the whole text, so nothing can be dropped. Text with a second reading is not
recognised here, and is left to the dialects that can name the place.
"""

from __future__ import annotations

import re

from ...errors import quoted
from ...syntax.transcript import Transcript
from ..cells import Cells, cells_from_rows
from .debris import LONE_POINT, is_size_line
from .dialects import Dialect
from .number_marks import are_decimals_with_commas, points_may_group_thousands

# With no leading zero, which would be a sign of grouped digits, a decimal comma or a row of bits.
_NUMBER = r"[-+]?+(?:(?:[1-9][0-9]*+|0)(?:\.[0-9]*+)?+|\.[0-9]++)(?:[eE][-+]?[0-9]++|/[0-9]++)?+"
_LINE_END = r" *+\r?\n[ \r\n]*+"
_SEMICOLON = r" *+;[ \r\n]*+"
_BLANK = r"[ \r\n]*+"


def _series(item: str, separator: str) -> str:
    return rf"{item}(?:{separator}{item})*+"


# Each pattern is compiled when it is first needed. They are tried in this order.
_SPACED_ROW = _series(_NUMBER, " ++")
_COMMA_ROW = _series(_NUMBER, ", *+")
_TABBED_ROW = _series(_NUMBER, r"\t")
_BRACKETED_ROW = rf"\[ *+(?:{_COMMA_ROW} *+\]|{_SPACED_ROW} *+\])"
_BARE_FORMS = (
    _series(_SPACED_ROW, _SEMICOLON),
    _series(_SPACED_ROW, _LINE_END),
    _series(_COMMA_ROW, _SEMICOLON),
    _series(_COMMA_ROW, _LINE_END),
    _series(_TABBED_ROW, _LINE_END),
)
_BRACKETED_FORMS = (
    rf"\[{_BLANK}{_series(_SPACED_ROW, _SEMICOLON)}{_BLANK}\]",
    rf"\[{_BLANK}{_series(_COMMA_ROW, _SEMICOLON)}{_BLANK}\]",
    rf"\[{_BLANK}{_series(_BRACKETED_ROW, f',?{_BLANK}')}{_BLANK}\]",
    _series(_BRACKETED_ROW, _LINE_END),
)
_NAME = re.compile(r"[A-Za-z]\w{0,40} *=")
_PLAIN_CHARACTERS = re.compile(r"[-+0-9./eE,;\[\] \t\r\n]++")
_ONLY_LONG_BITS = re.compile(r"(?:[01]{3,}+[\s;]*+)++")
_ROW = re.compile(r"[-+.0-9][^;\]\n]*+")
_FIRST_YEAR = re.compile(r"[12][0-9]{3}\b")
_BLANK_LINE = re.compile(r"[0-9] *\r?\n[ \r]*\n")
_LONGEST_HAND_MADE_TEXT = 2000  # characters
_POSSIBLE_FLATTENED_MATRIX = re.compile(r"\[(?:[0-9]{4,9}| [^;,\n]{1,400} )\]")
_POSSIBLE_MIXED_NUMBER = re.compile(r"[0-9] [0-9]{1,2}/")
_POSSIBLE_THOUSANDS = re.compile(r"\.[0-9]{2}0(?![0-9])")
_POSSIBLE_DECIMAL_COMMA = re.compile(r"[0-9],[0-9]++(?:, |[;\s]|\Z)")


def _name_and_rows(typed: str) -> tuple[str, str]:
    """Return the ``A =`` before the rows, or "", and the rows without a final semicolon."""
    name = _NAME.match(typed)
    rows = typed[name.end() :] if name else typed
    return name[0] if name else "", rows.strip(" \r\n").removesuffix(";")


def _recognizes(transcript: Transcript) -> bool:
    text = _name_and_rows(transcript.typed)[1]
    if not _PLAIN_CHARACTERS.fullmatch(text):
        return False
    is_bracketed = text.startswith("[")
    if not is_bracketed and ". " in text and LONE_POINT.search(text):
        return False
    forms = _BRACKETED_FORMS if is_bracketed else _BARE_FORMS
    if not any(re.fullmatch(form, text) for form in forms) or _ONLY_LONG_BITS.fullmatch(text):
        return False
    if len(text) <= _LONGEST_HAND_MADE_TEXT and _may_be_copied_badly(text):
        return False
    widths = {len(_entries(row[0])) for row in _ROW.finditer(text)}
    if len(widths) > 1:
        return False
    if widths == {2} and is_size_line(text.partition("\n")[0], len(_ROW.findall(text)) - 1, 2):
        return False
    if _POSSIBLE_THOUSANDS.search(text) and points_may_group_thousands(
        [entry for row in _ROW.findall(text) for entry in _entries(row)]
    ):
        return False
    if widths == {2} and ";" in text and are_decimals_with_commas(_ROW.findall(text)):
        return False
    may_have_decimal_commas = widths == {2} or ", " in text
    return is_bracketed or not (may_have_decimal_commas and _POSSIBLE_DECIMAL_COMMA.search(text))


def _may_be_copied_badly(text: str) -> bool:
    """True if the reader of typed rows may find lost rows, a mixed number or labels in the text."""
    return bool(
        _POSSIBLE_FLATTENED_MATRIX.fullmatch(text)
        or _BLANK_LINE.search(text)
        or ("  " in text and _POSSIBLE_MIXED_NUMBER.search(text))
        or _FIRST_YEAR.match(text)
    )


def _entries(row: str) -> list[str]:
    return row.replace(",", " ").split()


def _read(transcript: Transcript) -> Cells:
    name, text = _name_and_rows(transcript.typed)
    if name:
        transcript.dropped.append(f"{quoted(name)} is left out, as the name of the matrix.")
    return cells_from_rows([_entries(row[0]) for row in _ROW.finditer(text)])


PLAIN_NUMBERS = Dialect("plain numbers", _recognizes, _read)
