"""The commands of LaTeX that change only how a formula looks."""

from __future__ import annotations

from .tokens import Token, Tokens
from .transcript import DropRule, Transcript

_LAYOUT = DropRule("layout", "spacing, size and colour do not change a value", is_layout=True)
_SPACES = frozenset(
    r"\, \; \: \! \> ~ \quad \qquad \enspace \thinspace \space \hfill \hline \hdashline".split()
)
_SIZES = frozenset(
    r"\displaystyle \textstyle \scriptstyle \strut \mathstrut \boxed".split()
    + [f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")]
)
_WITH_ARGUMENT = frozenset(r"\phantom \hphantom \vphantom \hspace \color \textcolor".split())


def drop_latex_layout(transcript: Transcript, tokens: Tokens) -> list[Token]:
    r"""Return the tokens without spacing, sizes, colours and rules, which are dropped as layout.

    The token after a space that is dropped has a `space`. A ``\ `` stays, since it may be what a
    shell has left of ``\\``.
    """
    kept: list[Token] = []
    position, space = 0, ""
    while position < len(tokens):
        token = tokens[position]
        end = _end_of_layout(tokens, position)
        if end == position:
            kept.append(token._replace(space=space) if space and not token.space else token)
            position, space = position + 1, ""
        else:
            transcript.drop(tokens[position:end], _LAYOUT)
            position = end
            if token.space or token.text not in _SIZES:
                space = " "
    return kept


def _end_of_layout(tokens: Tokens, start: int) -> int:
    """Return the position after the layout that begins at `start`, or `start` if none does."""
    command = tokens[start]
    if command.kind == "quoted":
        return start
    if command.text in _SPACES or command.text in _SIZES:
        return start + 1
    if command.text in _WITH_ARGUMENT and start + 1 < len(tokens) and tokens[start + 1].kind == "{":
        for position in range(start + 2, len(tokens)):
            if tokens[position].kind == "}":
                return position + 1
            if tokens[position].kind == "{":
                break
    return start
