"""The one tokenizer, for plain text and LaTeX alike.

It drops nothing but white space, and each token knows its place in the text as it was typed. What
a token means, and whether it may be dropped, is decided later.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from .characters import QUOTED_NAME, normalize_with_places, unquote_name
from .numerals import DECIMAL_PATTERN

NAME_PATTERN = r"[^\W\dπ¼-¾⅐-⅞][^\Wπ¼-¾⅐-⅞]*"
CLOSING_BRACKETS = {"(": ")", "[": "]", "{": "}", "\\{": "\\}"}

# Three backquotes may also open a quoted name that begins with one, and ends with a single one.
_CODE_FENCE = r"```(?![^`\n]*`(?!``))"
_TOKEN = re.compile(
    rf"""(?P<space>[^\S\n]*+)(?:
      (?P<number>{DECIMAL_PATTERN})
    | (?P<name>(?:π(?=_))?{NAME_PATTERN}|π)
    | (?P<quoted>(?!{_CODE_FENCE}){QUOTED_NAME})
    | (?P<fraction>[¼-¾⅐-⅞])
    | (?P<command>\\[A-Za-z]+|\\\[[A-Z][A-Za-z]+\])
    | (?P<sign>```|\.{{2,}}|\*\*|&&|==|\\[^\n]|[\s\S])
    )""",
    re.VERBOSE,
)
_PART_OF_NAME = re.compile(r"(?P<number>[0-9]+)|(?P<sign>_)|(?P<name>.)")


class Token(NamedTuple):
    r"""A word, a number or a sign.

    `kind` is one of these:

    - ``number``: an unsigned decimal numeral, perhaps with an exponent;
    - ``name``: a letter or ``_``, and then any letters, digits and ``_``. A ``π`` is a name by
      itself, unless it has a subscript;
    - ``quoted``: a name in backquotes, which `text` holds without them;
    - ``fraction``: a character such as ``½``;
    - ``command``: a backslash and letters, or a character of Mathematica such as ``\[Alpha]``;
    - otherwise the sign itself, such as ``+``, ``**``, ``&&``, ``...``, ``\\``, ``\,`` or a line end.

    `text` is in plain characters, and `space` is the white space before it on its line. The token
    was typed as ``typed[start:end]``. One typed character may give several tokens, as ``²`` does.
    """

    kind: str
    text: str
    space: str
    start: int
    end: int


Tokens = Sequence[Token]


def tokenize(typed: str, plain_letters: bool = False) -> list[Token]:
    """Return the tokens of a text. With `plain_letters`, Word's italic ``𝑥`` is read as ``x``."""
    text, places = normalize_with_places(typed, plain_letters)
    tokens = []
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup or ""
        word, (start, end) = match[kind], match.span(kind)
        if places is not None:
            start, end = places[start].start, places[end - 1].stop
        if kind == "sign":
            kind = word
        elif kind == "quoted":
            word = unquote_name(word)
        tokens.append(Token(kind, word, match["space"], start, end))
    return tokens


def plain_text(tokens: Tokens) -> str:
    """Return tokens in plain characters, for comparison with a pattern."""
    return "".join(token.text for token in tokens)


def split_name(name: Token) -> list[Token]:
    """Return a name as LaTeX sees it: single letters, runs of digits, and ``_``."""
    is_as_typed = name.end - name.start == len(name.text)
    parts = []
    for match in _PART_OF_NAME.finditer(name.text):
        kind = "_" if match.lastgroup == "sign" else match.lastgroup or ""
        start, end = name.start, name.end
        if is_as_typed:
            start, end = name.start + match.start(), name.start + match.end()
        parts.append(Token(kind, match[0], "" if match.start() else name.space, start, end))
    return parts


def with_depths(tokens: Tokens) -> Iterator[tuple[Token, int]]:
    """Yield each token with the number of brackets around it. A bracket is not around itself."""
    depth = 0
    for token in tokens:
        if token.kind in CLOSING_BRACKETS.values():
            depth = max(depth - 1, 0)
        yield token, depth
        if token.kind in CLOSING_BRACKETS:
            depth += 1


def closing_position(tokens: Tokens, opening: int) -> int | None:
    """Return the position of the bracket that closes `tokens[opening]`, or None if none does."""
    expected = []
    for position in range(opening, len(tokens)):
        kind = tokens[position].kind
        if kind in CLOSING_BRACKETS:
            expected.append(CLOSING_BRACKETS[kind])
        elif kind in CLOSING_BRACKETS.values() and (not expected or expected.pop() != kind):
            return None
        if not expected:
            return position if position > opening else None
    return None


def split_at(tokens: Tokens, kinds: Container[str]) -> tuple[list[list[Token]], list[Token]]:
    """Return the parts between the tokens of these kinds outside brackets, and those separators."""
    parts: list[list[Token]] = [[]]
    separators = []
    for token, depth in with_depths(tokens):
        if not depth and token.kind in kinds:
            separators.append(token)
            parts.append([])
        else:
            parts[-1].append(token)
    return parts, separators
