"""The cutting of tokens into rows and entries, with no cut inside brackets or quotation marks."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from itertools import chain

from ...errors import InputError, quoted
from ...runtime.limits import require_within_limit
from ...syntax.tokens import Token, Tokens
from ...syntax.transcript import Transcript

# What is never cut: one token, or a pair of brackets or quotation marks with all that it holds.
Piece = Sequence[Token]
Pieces = Sequence[Piece]

_CLOSING = {"(": ")", "[": "]", "{": "}", "\\[": "]"}  # Mathematica's \[Alpha] has the last
_QUOTATION_MARKS = ("'", '"')
_OPERAND_ENDS = ("number", "name", ")", "]")
_BINARY_OPERATORS = frozenset({"*", "**", "/", "^"})
_AWAITING_OPERAND = _BINARY_OPERATORS | {"+", "-", "√"}
_BRACKETS_AROUND_ENTRIES = 3  # as in Matrix([[...]]), which do not count as nesting


def group_pieces(transcript: Transcript, tokens: Tokens) -> list[Piece]:
    """Return the tokens as pieces. Raise `InputError` if their brackets do not match."""
    pieces: list[Piece] = []
    unclosed: list[Token] = []
    start = stop = 0
    for position, token in enumerate(tokens):
        if position < stop:
            continue
        stop = position + 1
        if token.kind in _CLOSING:
            unclosed.append(token)
            depth = len(unclosed) - _BRACKETS_AROUND_ENTRIES
            require_within_limit("depth", depth, "the brackets are nested too deeply")
        elif token.kind in (")", "]", "}"):
            if not unclosed or _CLOSING[unclosed.pop().kind] != token.kind:
                raise _bracket_error(transcript, token, "closes no bracket of its kind")
        elif token.kind in _QUOTATION_MARKS:
            stop = _end_of_quotation(tokens, position) + 1
        if not unclosed:
            pieces.append(tokens[start:stop])
            start = stop
    if unclosed:
        raise _bracket_error(transcript, unclosed[0], "is never closed")
    return pieces


def _end_of_quotation(tokens: Tokens, opening: int) -> int:
    """Return the position of the mark that closes a quotation, or `opening` if there is none."""
    mark = tokens[opening]
    if (
        mark.kind == "'"
        and opening
        and not mark.space
        and tokens[opening - 1].kind in _OPERAND_ENDS
    ):
        return opening  # an apostrophe, or a transpose
    for position in range(opening + 1, len(tokens)):
        if tokens[position].kind == mark.kind:
            return position
        if tokens[position].kind == "\n":
            break
    return opening


def _bracket_error(transcript: Transcript, bracket: Token, fault: str) -> InputError:
    around = transcript.typed[max(0, bracket.start - 15) : bracket.start + 25]
    return transcript.error(
        f"{transcript.line_of(bracket)}{quoted(transcript.text_of([bracket]))} {fault}, in "
        f"{quoted(around)}. Match the brackets."
    )


def kind_of(piece: Piece) -> str:
    """Return the kind of a piece's first token, which is the opening bracket if it has one."""
    return piece[0].kind


def tokens_of(pieces: Iterable[Piece]) -> list[Token]:
    """Return the tokens of all the pieces."""
    return list(chain.from_iterable(pieces))


def is_bracketed(piece: Piece) -> bool:
    """True if a piece is a pair of brackets with what it holds."""
    return kind_of(piece) in ("(", "[", "{")


def is_quotation(piece: Piece) -> bool:
    """True if a piece is a pair of quotation marks with what it holds."""
    return len(piece) > 1 and kind_of(piece) in _QUOTATION_MARKS


def contents(transcript: Transcript, piece: Piece) -> list[Piece]:
    """Return the pieces inside brackets or quotation marks, which count as structure."""
    transcript.use((piece[0], piece[-1]))
    return group_pieces(transcript, piece[1:-1])


def split_pieces(
    transcript: Transcript, pieces: Pieces, kinds: Container[str]
) -> list[list[Piece]]:
    """Return the parts between the separators of these kinds, which count as structure."""
    parts: list[list[Piece]] = [[]]
    for piece in pieces:
        if piece[0].kind in kinds:
            transcript.use(piece)
            parts.append([])
        else:
            parts[-1].append(piece)
    return parts


def on_one_line(tokens: Tokens) -> list[Token]:
    """Return the tokens with each line end turned into a space."""
    joined, follows_line_end = [], False
    for token in tokens:
        if token.kind != "\n":
            joined.append(token._replace(space=token.space or " ") if follows_line_end else token)
        follows_line_end = token.kind == "\n"
    return joined


def split_at_spaces(pieces: Pieces) -> list[list[Piece]]:
    """Return the entries between spaces. As in MATLAB, ``1 -3`` is two, and ``1 - 3`` is one."""
    entries: list[list[Piece]] = []
    for position, piece in enumerate(pieces):
        first = piece[0]
        is_spaced_sign = first.kind in ("+", "-") and (
            position + 1 == len(pieces) or bool(pieces[position + 1][0].space)
        )
        if entries and (
            not first.space
            or is_spaced_sign
            or first.kind in _BINARY_OPERATORS
            or entries[-1][-1][-1].kind in _AWAITING_OPERAND
        ):
            entries[-1].append(piece)
        else:
            entries.append([piece])
    return entries


def split_at_commas(transcript: Transcript, pieces: Pieces) -> list[list[Piece]]:
    """Return the parts between commas. A comma may follow the last."""
    parts = split_pieces(transcript, pieces, (",",))
    return parts if parts[-1] else parts[:-1]


def entry_tokens(transcript: Transcript, entry: Pieces) -> list[Token]:
    """Return the tokens of an entry, without any quotation marks around it."""
    if len(entry) == 1 and is_quotation(entry[0]):
        entry = contents(transcript, entry[0])
    return on_one_line(tokens_of(entry))
