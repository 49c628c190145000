"""The cutting of a table's line at a separator, with no cut inside brackets or quotes."""

from __future__ import annotations

import re

from ...runtime.limits import require_within_limit
from ...syntax.characters import QUOTED_NAME
from ...syntax.tokens import CLOSING_BRACKETS

_BRACKET_OR_QUOTATION = re.compile(rf"""[][(){{}}]|{QUOTED_NAME}|"[^"\n]*"|(?<![\w)\]])'[^'\n]*'""")
_BRACKET_OR_QUOTE = re.compile(r"""[][(){}`"']""")
_DOUBLE_QUOTATION = re.compile(r'"[^"]*"')
_OUTER_BRACKETS = 3  # that may stand around an entry, and do not count as its depth


def mask(line: str) -> str:
    """Return a line with ``_`` for each character inside its outermost brackets and quotes.

    Labels and titles need not balance their brackets. Then only quotations are masked.
    """
    if not _BRACKET_OR_QUOTE.search(line):
        return line
    pieces, expected, done = [], list[str](), 0
    for match in _BRACKET_OR_QUOTATION.finditer(line):
        text, (start, end) = match[0], match.span()
        if text in CLOSING_BRACKETS:
            if not expected:
                pieces.append(line[done:end])
                done = end
            expected.append(CLOSING_BRACKETS[text])
            require_within_limit(
                "depth", len(expected) - _OUTER_BRACKETS, "the brackets are nested too deeply"
            )
        elif text in CLOSING_BRACKETS.values():
            if not expected or expected.pop() != text:
                return _mask_quotations(line)
            if not expected:
                pieces.append("_" * (start - done))
                done = start
        elif not expected:
            pieces += [line[done : start + 1], "_" * (len(text) - 2)]
            done = end - 1
    return _mask_quotations(line) if expected else "".join(pieces) + line[done:]


def _mask_quotations(line: str) -> str:
    return _DOUBLE_QUOTATION.sub(lambda match: "_" * len(match[0]), line)


def _split_outside_brackets(line: str, separator: str) -> list[str]:
    """Return the pieces of a line between the separators that are outside brackets and quotes."""
    masked = mask(line)
    if masked is line:
        return line.split(separator)
    pieces, start = [], 0
    for piece in masked.split(separator):
        pieces.append(line[start : start + len(piece)])
        start += len(piece) + len(separator)
    return pieces


def split_cells(line: str, separator: str) -> list[str]:
    """Return the cells of a line, without the quotes and spaces around them."""
    cells = _split_outside_brackets(line, separator)
    return list(map(unquoted if '"' in line or "'" in line else str.strip, cells))


def unquoted(cell: str) -> str:
    """Return a cell without the quotes and spaces around it. A doubled quote inside is one."""
    cell = cell.strip()
    if len(cell) > 1 and cell[0] in "'\"" and cell[-1] == cell[0]:
        return cell[1:-1].replace(cell[0] * 2, cell[0]).strip()
    return cell
