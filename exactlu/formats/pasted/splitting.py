"""Text cut into rows and entries, with no cut inside brackets or quotes."""

from __future__ import annotations

import re

from ...errors import InputError, quoted
from ...runtime.limits import require_within_limit
from ...syntax.characters import QUOTED_NAME

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_STRUCTURE = re.compile(rf"""[][(){{}}]|{QUOTED_NAME}|"[^"\n]*"|(?<![\w)\]])'[^'\n]*'""")
_SPECIAL = re.compile(r"""[][(){}`"']""")
_LOOSE_OPERATOR = re.compile(r"[-+*/^√]\s|\s[*/^]")
_COMMA_IN_NUMBER = re.compile(r"[0-9],[0-9]")


def mask(text: str) -> str:
    """`text` with everything inside its outermost brackets and quotes blanked out by ``_``."""
    if not _SPECIAL.search(text):
        return text
    pieces, stack, done = [], list[str](), 0
    for match in _STRUCTURE.finditer(text):
        token, (start, end) = match[0], match.span()
        if token in _CLOSING:
            if not stack:
                pieces.append(text[done:end])
                done = end
            stack.append(_CLOSING[token])
            require_within_limit("depth", len(stack) - 3, "the brackets are nested too deeply")
        elif token in ")]}":
            if not stack or stack.pop() != token:
                raise _unbalanced(text, start, f"{token!r} closes no bracket of its kind")
            if not stack:
                pieces.append("_" * (start - done))
                done = start
        elif not stack:
            pieces += [text[done : start + 1], "_" * (len(token) - 2)]
            done = end - 1
    if stack:
        raise _unbalanced(text, done - 1, f"{text[done - 1]!r} is never closed")
    return "".join(pieces) + text[done:]


def _unbalanced(text: str, at: int, fault: str) -> InputError:
    line = f"line {text.count(chr(10), 0, at) + 1}: " if "\n" in text else ""
    return InputError(
        f"{line}{fault}, in {quoted(text[max(0, at - 15) : at + 25])}. Match the brackets."
    )


def split(text: str, separators: str, masked: str | None = None) -> list[str]:
    """The pieces between the matches of a pattern that lie outside brackets and quotes."""
    masked = mask(text) if masked is None else masked
    if masked is text:
        return re.split(separators, text)
    pieces, done = [], 0
    for match in re.finditer(separators, masked):
        pieces.append(text[done : match.start()])
        done = match.end()
    return [*pieces, text[done:]]


def unquoted(cell: str) -> str:
    cell = cell.strip()
    if len(cell) > 1 and cell[0] in "'\"" and cell[-1] == cell[0]:
        return cell[1:-1].replace(cell[0] * 2, cell[0]).strip()
    return cell


def by_spaces(text: str) -> list[str]:
    """As in MATLAB, ``1 -3`` is two entries, and ``1 - 3`` is one."""
    if not _SPECIAL.search(text) and not _LOOSE_OPERATOR.search(text):
        return text.split()
    entries: list[list[str]] = []
    for word in filter(None, split(text, r"\s+")):
        if entries and (entries[-1][-1][-1] in "+-*/^√" or word[0] in "*/^" or word in "+-"):
            entries[-1].append(word)
        else:
            entries.append([word])
    return [unquoted(" ".join(words)) for words in entries]


def by_commas(text: str) -> list[str]:
    """A comma may follow the last entry."""
    cells = list(map(unquoted, split(text, ",")))
    return cells if cells[-1] else cells[:-1]


def entries(text: str) -> list[str]:
    """The entries of a row, between commas, spaces or both."""
    if "," not in text:
        return by_spaces(text)
    pieces = split(text, ",")
    if not pieces[-1].strip():
        pieces.pop()
    groups = [by_spaces(piece) or [""] for piece in pieces]
    if any(len(group) > 1 for group in groups) and _COMMA_IN_NUMBER.search(mask(text)):
        raise InputError(
            f"in {quoted(text.strip())}, a comma could be a decimal mark or part two entries. Write "
            "decimals with a point and no separator of thousands, and put a space after a comma."
        )
    return [entry for group in groups for entry in group]
