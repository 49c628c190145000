"""Characters such as ① and Ⅳ, which may label an equation but are never part of a name."""

from __future__ import annotations

import unicodedata

from ...syntax.tokens import Token, tokenize
from ...syntax.transcript import Transcript


def is_numeric_sign(character: str) -> bool:
    """True for a number that is no digit, letter, fraction, subscript or superscript."""
    if unicodedata.category(character) not in ("No", "Nl"):
        return False
    return not unicodedata.decomposition(character).startswith(("<fraction>", "<sub>", "<super>"))


def separate_numeric_signs(transcript: Transcript) -> None:
    """Make each numeric sign outside backquotes a token of its own, of the kind ``name``."""
    typed = transcript.typed
    if typed.isascii():
        return
    places = {
        place
        for token in transcript.tokens
        if token.kind == "name"
        for place in range(token.start, token.end)
        if is_numeric_sign(typed[place])
    }
    if not places:
        return
    tokens, start = [], 0
    for stop in [*sorted(places), len(typed)]:
        piece = typed[start:stop]
        content = piece.rstrip(" \t\xa0\u3000")
        tokens += [
            token._replace(start=start + token.start, end=start + token.end)
            for token in tokenize(content, plain_letters=True)
        ]
        if stop < len(typed):
            tokens.append(Token("name", typed[stop], piece[len(content) :], stop, stop + 1))
        start = stop + 1
    vars(transcript)["tokens"] = tokens
