"""The source of a matrix in Maxima and in Maple."""

from __future__ import annotations

import re

from ...errors import InputError, error_with_place, quoted
from ...runtime.limits import require_allowed_shape
from ...syntax.parser import Node
from ...syntax.tokens import Token, Tokens, closing_position, plain_text, split_at
from ...syntax.transcript import DropRule, Transcript
from ..cells import Cells, cells_from_rows, row_and_column_text
from .dialects import cells_from_token_rows, entry_value
from .printed_lines import (
    drop_prefix,
    require_all_entries,
    token_lines,
    typed_lines,
    with_constants,
)

_PREFIX = r"(?:\(%[io][0-9]+\) *|> *)?(?:\w{1,40} *(?::=|:|=) *)?"
_MAXIMA = re.compile(
    rf"{_PREFIX}matrix *\(\s*\[[^\[\]]*+\]\s*(?:(?P<second_row>,\s*\[)|\) *(?P<end>[;$]?)\Z)"
)
_MAPLE_TABLE = re.compile(rf"{_PREFIX}Matrix\( *[0-9]+ *, *[0-9]+ *, *\{{")
_MAPLE_ANGLES = re.compile(rf"{_PREFIX}<(?: *<|(?!math\b).*> *[;:]?\Z)")
_POSITION = re.compile(r"\(([0-9]{1,18}),([0-9]{1,18})\)=")
_POSITION_LENGTH = 6  # tokens
_STORAGE_OPTION = re.compile(r"(?:datatype|storage|order|readonly)=.*|shape=\[\]|fill=0")
_MAPLE_CONSTANTS = {"Pi": "pi"}
_DROP_STORAGE_OPTION = DropRule("an option of storage", "It changes no entry.")


def _source(transcript: Transcript, mark: str) -> str:
    """Return the text on one line, or "" if it lacks a `mark` that the dialect always has."""
    return " ".join(typed_lines(transcript)).strip() if mark in transcript.typed else ""


def _statement(transcript: Transcript) -> list[Token]:
    """Return the tokens without the prompt, the assignment and the sign that ends the statement."""
    tokens = [token for line in token_lines(transcript) for token in line]
    require_all_entries(tokens)
    tokens = drop_prefix(transcript, tokens, re.compile(_PREFIX))
    if tokens and tokens[-1].kind in (";", "$", ":"):
        transcript.use([tokens.pop()])
    return tokens


def _items(transcript: Transcript, group: Tokens) -> list[list[Token]]:
    """Return the parts between the commas of a group in brackets."""
    if not group or closing_position(group, 0) != len(group) - 1:
        raise transcript.error(
            f"{quoted(transcript.text_of(group))} is not one list in brackets. Match the brackets, "
            "and give the matrix alone."
        )
    parts, commas = split_at(group[1:-1], {","})
    transcript.use([group[0], *commas, group[-1]])
    return parts if parts[-1] else parts[:-1]


def _arguments(transcript: Transcript, call: Tokens) -> list[list[Token]]:
    transcript.use(call[:1])
    return _items(transcript, call[1:])


def is_maxima_source(transcript: Transcript) -> bool:
    """True for ``matrix([1, 2], [3, 4])``. A plain ``matrix([1, 2])`` may be Sage's or NumPy's."""
    source = _source(transcript, "matrix")
    match = _MAXIMA.match(source)
    if not match:
        return False
    return bool(match["second_row"] or match["end"]) or "%" in source or source[0] != "m"


def read_maxima_source(transcript: Transcript) -> Cells:
    """Return the cells of ``matrix([1, 2], [3, 4])``."""
    rows = _arguments(transcript, _statement(transcript))
    return cells_from_token_rows(transcript, [_items(transcript, row) for row in rows])


def is_maple_table(transcript: Transcript) -> bool:
    """True for ``Matrix(2, 2, {(1, 1) = 5})``, as Maple's lprint writes it."""
    return _MAPLE_TABLE.match(_source(transcript, "Matrix")) is not None


def read_maple_table(transcript: Transcript) -> Cells:
    """Return the entries that ``Matrix(2, 2, {(1, 1) = 5})`` lists, with their positions."""
    arguments = _arguments(transcript, with_constants(_statement(transcript), _MAPLE_CONSTANTS))
    if len(arguments) < 3:
        raise transcript.error("The matrix is incomplete. Write Matrix(2, 2, {(1, 1) = 5}).")
    transcript.use(arguments[0] + arguments[1])
    m, n = (int(size[0].text.lstrip("0")[:19] or 0) for size in arguments[:2])
    require_allowed_shape(m, n)
    for option in arguments[3:]:
        if not _STORAGE_OPTION.fullmatch(plain_text(option)):
            raise transcript.error(
                f"Maple has left out what the shape implies, by {quoted(transcript.text_of(option))}. "
                "Paste convert(M, listlist)."
            )
        transcript.drop(option, _DROP_STORAGE_OPTION)
    entries: dict[tuple[int, int], str | Node] = {}
    for item in _items(transcript, arguments[2]):
        head, value = item[:_POSITION_LENGTH], item[_POSITION_LENGTH:]
        match = _POSITION.fullmatch(plain_text(head))
        i, j = (int(match[1]) - 1, int(match[2]) - 1) if match else (-1, -1)
        if not (0 <= i < m and 0 <= j < n) or (i, j) in entries:
            raise transcript.error(
                f"{quoted(transcript.text_of(item))} is no new entry of a {m}×{n} matrix. Write each "
                "entry once, as (row, column) = value, counting from 1."
            )
        transcript.use(head)
        try:
            entries[i, j] = entry_value(transcript, value)
        except InputError as error:
            raise error_with_place(error, row_and_column_text(i, j)) from None
    return Cells((m, n), list(entries.values()), list(entries))


def is_maple_angles(transcript: Transcript) -> bool:
    """True for ``<<1|2>, <3|4>>`` and ``<1, 2; 3, 4>``."""
    return _MAPLE_ANGLES.match(_source(transcript, "<")) is not None


def read_maple_angles(transcript: Transcript) -> Cells:
    """Return the cells of a matrix in angle brackets, where a bar parts columns."""
    # As square brackets, the angles are matched by the functions that cut tokens.
    square = {"<": "[", ">": "]"}
    tokens = [
        token._replace(kind=square.get(token.kind, token.kind))
        for token in with_constants(_statement(transcript), _MAPLE_CONSTANTS)
    ]
    if closing_position(tokens, 0) != len(tokens) - 1:
        raise transcript.error(
            f"{quoted(transcript.text_of(tokens))} is not one matrix in angle brackets. Match the "
            "brackets, and give the matrix alone."
        )
    inside = _unwrapped(transcript, tokens)
    separator = next((kind for kind in ";|" if split_at(inside, kind)[1]), ",")
    parts, separators = split_at(inside, {separator})
    transcript.use(separators)
    vectors = []
    for part in parts:
        entries, inner_separators = split_at(_unwrapped(transcript, part), {",", "|"})
        transcript.use(inner_separators)
        vectors.append(entries)
        if any(token.kind == separator for token in inner_separators):
            transcript.guess(
                "vectors",
                f"The vectors in angle brackets are read as {'columns' if separator == '|' else 'rows'}"
                ", but Maple joins them into one. For a matrix, write <<1|2>, <3|4>>.",
            )
    if separator != "|":
        return cells_from_token_rows(transcript, vectors)
    cells_from_rows(vectors, lambda j: f"column {j + 1}")  # refuses columns of different lengths
    return cells_from_token_rows(transcript, list(zip(*vectors)))


def _unwrapped(transcript: Transcript, tokens: Tokens) -> Tokens:
    """Return the tokens without a pair of angle brackets around all of them."""
    if not tokens or tokens[0].text != "<" or closing_position(tokens, 0) != len(tokens) - 1:
        return tokens
    transcript.use([tokens[0], tokens[-1]])
    return tokens[1:-1]
