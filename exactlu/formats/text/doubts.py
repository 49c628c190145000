"""The warning that a name may stand for something else, with the edits for both readings."""

from __future__ import annotations

from typing import NamedTuple

from ...errors import quoted
from ...syntax.characters import quote_name
from ...syntax.nodes import Node
from ...syntax.tokens import Token, plain_text
from ...syntax.transcript import Edit, Transcript, replace_tokens


class Doubt(NamedTuple):
    """What a name may stand for, and the text that would say so, if that is known."""

    meaning: str
    replacement: str = ""


def unsigned(node: Node) -> Node:
    """Return a node without the minus sign before it, if it has one."""
    return node.parts[0] if node.kind == "negate" else node


def name_token(node: Node) -> Token | None:
    """Return the token of a node's name, or None if the name was typed with markup."""
    if node.tokens and plain_text(node.tokens) == node.value:
        return node.tokens[0]._replace(text=node.value, end=node.tokens[-1].end)  # LaTeX splits it
    return next((token for token in node.tokens if token.text == node.value), None)


def guess_name(transcript: Transcript, tokens: list[Token], reading: str, doubt: Doubt) -> None:
    """Record a guess at the occurrences of one name. `reading` says what it is read as."""
    remedy = (
        f"write {quoted(doubt.replacement)}"
        if doubt.replacement
        else "write what it stands for, or leave it out"
    )
    other = [_replacement(transcript, token, doubt.replacement) for token in tokens]
    transcript.guess(
        doubt.meaning,
        f"{quoted(transcript.text_of(tokens[:1]))} is read as {reading}. For {doubt.meaning}, "
        f"{remedy}. Otherwise put the name in backquotes.",
        other=other if doubt.replacement else [],
        same=[replace_tokens([token], quote_name(token.text)) for token in tokens],
    )


def _replacement(transcript: Transcript, name: Token, text: str) -> Edit:
    """Return the edit that puts `text` for a name. A product after ``/`` or ``^`` gets brackets."""
    is_bound = transcript.typed.endswith(("/", "^", "**", "√"), 0, name.start)
    return replace_tokens([name], f"({text})" if is_bound and "*" in text[1:-1] else text)
