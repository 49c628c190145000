r"""LaTeX whose backslashes a shell or a string literal has halved, doubled or consumed.

In a shell's double quotes ``\\`` becomes ``\``. In a Python string that is not raw, the ``\b`` of
``\begin`` and the ``\f`` of ``\frac`` become control characters as well.
"""

from __future__ import annotations

import re
from itertools import pairwise

from ...errors import quoted
from ...syntax.characters import GREEK_LETTER_NAMES
from ...syntax.tokens import Token, Tokens
from ...syntax.transcript import Edit, Transcript, insert_before

QUOTING_ADVICE = "Put the text in single quotes in a shell, and write r'...' in Python."

_ESCAPE_BY_CONTROL_CHARACTER = dict(zip("\a\b\f\v\t\r\n", "abfvtrn"))
_CONSUMED_BACKSLASH = re.compile(
    r"[\a\x08\f\v](?=[a-z])|\t(?=imes\b|frac|ext[a-z]*\{|heta|ilde)|\r(?=ight|ho(?![a-z])|vert)"
    r"|\n(?=icefrac)"
)
# These are also white space before a product of letters.
_PERHAPS_CONSUMED_BACKSLASH = re.compile(
    r"\t(?=(?:au|anh?)(?![a-z]))|(?<![\\}\]\r])(?<!\\\\ )\n(?=u(?![a-z]))"
)
_COMMAND_NAMES = GREEK_LETTER_NAMES | set(
    "frac dfrac tfrac sqrt pi sin cos tan exp log ln end hline phantom overline".split()
)


def require_intact_commands(transcript: Transcript) -> None:
    """Raise `InputError` if backslashes are doubled, or have become control characters."""
    typed = transcript.typed
    if re.search(r"\\\\begin\s*\{", typed) and not re.search(r"(?<!\\)\\(?:begin|end)", typed):
        raise transcript.error(
            "Every backslash is doubled, as in JSON or in the source of a string. Write \\begin "
            "with one backslash, and \\\\ between rows.",
            [Edit(*match.span(), "\\") for match in re.finditer(r"\\\\", typed)],
        )
    certain = list(_CONSUMED_BACKSLASH.finditer(typed))
    possible = list(_PERHAPS_CONSUMED_BACKSLASH.finditer(typed))
    edits = [
        Edit(*match.span(), "\\" + _ESCAPE_BY_CONTROL_CHARACTER[match[0]])
        for match in certain + possible
    ]
    if not edits:
        return
    first = edits[0]
    command = first.text + re.split("[^a-z]", typed[first.end : first.end + 12])[0]
    if certain:
        edits += doubled([token for token in transcript.tokens if token.kind.strip() == "\\"])
        raise transcript.error(
            f"The {first.text} of {command} has become a control character. {QUOTING_ADVICE}", edits
        )
    transcript.guess(
        "control character",
        f"{quoted(typed[first.start : first.start + len(command) - 1])} is read as white space and "
        f"letters, but may have been {command}. {QUOTING_ADVICE}",
        other=edits,
        same=[edit._replace(text=" ") for edit in edits],
    )


def require_whole_row_ends(transcript: Transcript, tokens: Tokens) -> None:
    r"""Raise `InputError` for a ``\\frac``, which is what halving makes of ``\\\frac``."""
    for token, following in pairwise(tokens):
        if token.kind == "\\\\" and following.kind == "name" and not following.space:
            name = re.split("[0-9_]", following.text)[0]
            if name in _COMMAND_NAMES:
                raise transcript.error(
                    f"{transcript.line_of(token)}\\\\{name} has lost a backslash, of the row end or "
                    f"of \\{name}. {QUOTING_ADVICE}",
                    [insert_before(following, " \\")],
                )


def is_halved_row_end(token: Token) -> bool:
    r"""True for what is left of a halved ``\\``: a backslash before a space or the next entry."""
    return bool(re.fullmatch(r"\\[-+0-9.(\[A-Za-z\s]?", token.text)) and token.kind != "quoted"


def doubled(halved_row_ends: Tokens) -> list[Edit]:
    """Return the edits that give each of these row ends its second backslash."""
    return [insert_before(token, "\\") for token in halved_row_ends]
