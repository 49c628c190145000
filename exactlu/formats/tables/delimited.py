"""CSV, TSV and plain text files."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from ...errors import InputError, located, warn
from ...syntax.characters import plain
from ..cells import Cells, require_cell_memory
from ..locale import is_number, localized
from ..notes import Notes
from ..pasted.literal import (
    looks_like_literal,
    one_bar,
    read_literal,
    require_attached_signs,
    require_ungrouped,
    row_entries,
)
from ..pasted.matlab import matlab_rows
from ..pasted.splitting import by_spaces, entries, mask, split, unquoted
from ..printed import entries_missing, unprinted
from .headings import Line, note_words
from .labels import data_of

_SKIPPED = re.compile(r'\s*(?:"?(?:#(?![A-Z/0]+[!?A])|%|//)|```|[-=|:+ ]{3,}$|[^\W\d]\w* ?=\s*$|$)')
_REMARK = re.compile(r"[ \t]+[#%] [^`\"]*$")
_QUOTED = re.compile(r'"[^"]*"')
_INNER_SPACE = r"(?<=[0-9]) (?=[0-9]{3}\b|[0-9]+/[0-9]|[%$€£¥])|(?<=[$€£¥]) "  # of one number
_SAMPLE = 50


def read_table(text: str, suffix: str, header: bool | None, index: bool | None) -> Cells:
    text = plain(text)
    require_cell_memory(text)
    is_plain = header is None and index is None and suffix not in (".csv", ".tsv")
    if printed := unprinted(text) if is_plain else None:
        return Notes(text).applied(read_literal(printed))
    if looks_like_literal(text):
        return read_literal(text)
    text, shape = matlab_rows(text)
    notes, lines = Notes(text), list(_lines(text))
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0][1], re.IGNORECASE)):
        separator, lines = declared[1], lines[1:]
    else:
        separator = _separator([line for _, line in lines[-_SAMPLE:]], suffix)
    table, bars = [], set()
    for number, line in lines:
        try:
            if separator:
                table.append(Line(number, _cut(line, separator), line[0] == '"'))
                continue
            for row in filter(str.strip, split(line, ";", _masked(line))):
                cells, bar = _spaced(row)
                table.append(Line(number, cells, line[0] == '"'))
                bars.add(bar)
        except InputError as error:
            raise located(error, f"line {number}") from None
    if any("..." in line.cells for line in table):
        raise entries_missing()
    if (
        header
        and table
        and all(map(is_number, table[0].cells))
        and _has_comment_above(text, table[0])
    ):
        warn(
            f"Line {table[0].number} is dropped as the header, though it is all numbers. If the header is "
            "the comment line above it, as numpy.savetxt writes one, leave header=True (--header) out."
        )
    if not separator and "- " in text:
        require_attached_signs([line.cells for line in table])
    found = data_of(table, header, index, lambda number, j: f"line {number}, column {j + 1}")
    if not found.shape[0] and notes.shape is None:
        raise InputError("There are no entries. Give a file with the rows of a matrix.")
    if bars - {None} and not index:
        found.bar = one_bar(bars - {None})
    notes.shape = notes.shape or shape
    note_words(found)
    return notes.applied(localized(found, separator))


def _has_comment_above(text: str, line: Line) -> bool:
    above = text.split("\n", line.number - 1)[:-1]
    return any(x.lstrip().startswith(("#", "%")) and " exactlu " not in x for x in above)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold anything. A quoted cell may run over several."""
    held: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if not held and _SKIPPED.match(line):
            continue
        held.append(line)
        if (line.count('"') % 2 == 1) == (len(held) > 1):
            line = " ".join(held)
            if re.search(r"[0-9] %(?: *[,;\t]| +-?[0-9.,]+ %)", line):  # percentages, and no remark
                line = re.sub("(?<=[0-9]) %", "%", line)
            yield (
                number - len(held) + 1,
                _REMARK.sub("", line) if "#" in line or "%" in line else line,
            )
            held = []
    if held:
        raise InputError(
            f"line {number - len(held) + 1}: a quotation mark is never closed. Close it."
        )


def _masked(line: str) -> str:
    """Labels and titles need not balance their brackets."""
    try:
        return mask(line)
    except InputError as error:
        if type(error) is not InputError:
            raise
        return _QUOTED.sub(lambda match: "_" * len(match[0]), line)


def _separator(lines: list[str], suffix: str) -> str:
    """What parts the cells of a line, or nothing if it is spaces."""
    masked = [_masked(line) for line in lines]

    def most(separator: str, edges: str) -> bool:
        counts = Counter(separator in line.strip(edges) for line in masked)
        return counts[True] > 0 and (
            counts[True] >= counts[False] or separator in masked[-1].strip(edges)
        )

    def single(separator: str) -> bool:
        """Whether no cell of the last line is several entries, unless it is a grouped number."""
        cells = _cut(re.sub(_INNER_SPACE, "", lines[-1]), separator)
        return all(len(by_spaces(_masked(cell))) <= 1 for cell in cells[len(cells) > 2 :])

    is_tabbed = most("\t", " \t") and not re.search(r"[,;]\t|\t[,;]", masked[-1])
    if is_tabbed and (suffix == ".tsv" or single("\t")):
        return "\t"
    table = suffix in (".csv", ".tsv")
    if (
        most(";", " ;")
        and (len(lines) > 1 or table)
        and (single(";") or (table and len(lines) > 1))
    ):
        return ";"
    if most(",", " ") and not any(";" in line or "|" in line for line in masked[-2:]):
        return "," if table or single(",") else ""
    return (
        "," if table and all(line.startswith('"') for line in lines) and not most(" ", " ") else ""
    )


def _cut(line: str, separator: str) -> list[str]:
    cells = split(line, re.escape(separator), _masked(line))
    return list(map(unquoted if '"' in line or "'" in line else str.strip, cells))


def _spaced(row: str) -> tuple[list[str], int | None]:
    try:
        cells, bar = row_entries(row, entries)
    except InputError:
        if not re.match(r"\s*[^\W\d]{3}", row):
            raise
        return [row.strip()], None  # a title, or else an entry that will be refused
    if " 0" in row:
        require_ungrouped(cells)
    return cells, bar
