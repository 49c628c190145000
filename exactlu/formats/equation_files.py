"""A quick test that tells a file of equations from a table whose title or comment has ``=``."""

from __future__ import annotations

import re
from itertools import islice

from ..syntax.numerals import is_numeral

# Matches a line from its start, if it has a relation that is not in a comment.
_LINE_WITH_RELATION = re.compile(r'^(?![ \t"]*+[#%])[^\n#=＝≡]*+[=＝≡].*', re.MULTILINE)
_SAMPLE_CHARACTERS = 20_000  # of the lines under the last relation
_MAX_TITLE_LINES = 100  # with a relation


def may_hold_equations(text: str) -> bool:
    """True if the text has a relation outside comments, and no table under the last of them."""
    relation_lines = list(islice(_LINE_WITH_RELATION.finditer(text), _MAX_TITLE_LINES + 1))
    if not relation_lines:
        return False
    if len(relation_lines) > _MAX_TITLE_LINES:
        return True
    last_line = relation_lines[-1]
    if any(
        last_line[0].count(left) > last_line[0].count(right) for left, right in ("[]", "{}", "()")
    ):
        return True  # The lines below belong to this one.
    sample = text[last_line.end() : last_line.end() + _SAMPLE_CHARACTERS]
    lines = [line.strip() for line in sample.split("\n")]
    return not _are_table_rows([line for line in lines if line and line[0] not in "#%`"])


def _are_table_rows(lines: list[str]) -> bool:
    """True if the lines are mostly numbers, or all have the same number of one separator."""
    cells = re.findall(r'[^\s,;"]+', " ".join(lines))
    numeral_count = sum(1 for cell in cells if is_numeral(cell))
    if numeral_count > max(len(cells) // 2, 1):
        return True
    for separator in ",;\t":
        counts = {line.count(separator) for line in lines}
        if len(lines) > 1 and len(counts) == 1 and counts != {0}:
            return True
    return False
