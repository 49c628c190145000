"""What the printouts of other programs share: lines, prompts, entries between spaces, constants."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from ...syntax.tokens import Token, Tokens, tokenize, with_depths
from ...syntax.transcript import DropRule, Transcript
from .dialects import entries_missing
from .splitting import group_pieces, split_at_spaces, tokens_of
from .surroundings import lines_with_ends, strip_comments

PROMPT = DropRule("a prompt or a name", "It says what was printed, and is no part of the matrix.")

_LINE = re.compile(r"[^\r\n]+")
_CONSTANT_BY_SIGN = {"%pi": "pi", "%i": "I", "%e": "exp(1)", "ⅈ": "I", "ℯ": "exp(1)"}


def typed_lines(transcript: Transcript) -> Iterator[str]:
    """Yield the lines as typed that are not blank, a comment or a code fence."""
    for match in _LINE.finditer(transcript.typed):
        line = match[0].removeprefix("\ufeff")
        if line.strip() and not line.lstrip().startswith(("#", "% ", "```")):
            yield line


def token_lines(transcript: Transcript) -> list[list[Token]]:
    """Return the tokens of each line that is not blank, without comments and line ends.

    The constants of Maxima and SymPy, such as ``%pi`` and ``ⅈ``, are given their names here.
    """
    tokens: list[Token] = []
    for token in transcript.tokens:
        previous = tokens[-1] if tokens else token
        if previous.kind == "%" and not token.space and f"%{token.text}" in _CONSTANT_BY_SIGN:
            transcript.use([token])
            tokens[-1] = previous._replace(kind="name", text=f"%{token.text}", end=token.end)
        else:
            tokens.append(token)
    tokens = strip_comments(transcript, with_constants(tokens, _CONSTANT_BY_SIGN))
    lines = ([token for token in line if token.kind != "\n"] for line in lines_with_ends(tokens))
    return [line for line in lines if line]


def with_constants(tokens: Tokens, constant_by_name: Mapping[str, str]) -> list[Token]:
    """Return the tokens with each of these names replaced, in its place, by our name for it."""
    replaced = []
    for token in tokens:
        if token.kind != "name" or token.text not in constant_by_name:
            replaced.append(token)
            continue
        for k, part in enumerate(tokenize(constant_by_name[token.text])):
            replaced.append(
                token._replace(kind=part.kind, text=part.text, space="" if k else token.space)
            )
    return replaced


def split_at_gaps(tokens: Tokens, width: int) -> list[list[Token]]:
    """Return the runs of tokens between gaps of at least `width` spaces, or tabs, outside brackets."""
    runs: list[list[Token]] = []
    for token, depth in with_depths(tokens):
        is_gap = len(token.space) >= width or "\t" in token.space
        if not runs or (is_gap and not depth and token.kind not in (")", "]", "}")):
            runs.append([])
        runs[-1].append(token)
    return runs


def spaced_entries(transcript: Transcript, tokens: Tokens) -> list[list[Token]]:
    """Return the entries between spaces. As in MATLAB, ``1 -3`` is two and ``1 - 3`` is one."""
    return list(map(tokens_of, split_at_spaces(group_pieces(transcript, tokens))))


def require_all_entries(tokens: Tokens) -> None:
    """Raise `InputError` if dots stand for entries that were not printed."""
    if any(token.kind.startswith("..") for token in tokens):
        raise entries_missing()


def drop_prefix(transcript: Transcript, tokens: Tokens, pattern: re.Pattern[str]) -> list[Token]:
    """Return the tokens after a prompt or a name that matches `pattern`, or all if there is none."""
    match = pattern.match(transcript.typed, tokens[0].start) if tokens else None
    prefix = [token for token in tokens if token.start < match.end()] if match else []
    transcript.drop(prefix, PROMPT)
    return list(tokens[len(prefix) :])
