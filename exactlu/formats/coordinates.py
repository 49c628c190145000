"""Readers of Matrix Market, SMS and triplet files."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise
from typing import Any

from ..errors import InputError, LimitError, quoted, warn
from ..inference.scalars import ComplexRational
from ..syntax.characters import normalize_characters
from ..syntax.numerals import is_numeral
from .cells import Cells
from .entry_reader import MIRROR_ENTRY_BY_SYMMETRY, EntryReader, is_size_or_index
from .locale import require_unambiguous_entry
from .notes import FileNotes

_MAX_NON_ENTRY_LINES = 10_000  # comments and blank lines in a file that is taken for triplets
_MATRIX_MARKET_LAYOUTS = ("coordinate", "array")
# How many numbers make one value, for each type that a Matrix Market header can name.
_NUMBERS_PER_VALUE = {
    "integer": 1,
    "unsigned-integer": 1,
    "real": 1,
    "double": 1,
    "complex": 2,
    "pattern": 0,
}
MATRIX_MARKET_BANNER = re.compile(r"\s*(?:```\w*\s*)?%%?MatrixMarket", re.IGNORECASE)
_LEADING_COMMENTS_PATTERN = r"\s*(?:[#%][^\n]*\n\s*|```\w*\s*)*+"
_SMS_HEADER_PATTERN = _LEADING_COMMENTS_PATTERN + r"[0-9]+[ \t]+[0-9]+[ \t]+([A-Za-z])[ \t]*\n"
_TRIPLET_SIZE_LINE_PATTERN = (
    _LEADING_COMMENTS_PATTERN + r"[0-9]+[ \t]+[0-9]+[ \t]+([0-9]+)(?:[ \t]+-?[01])?[ \t]*(?:\n|\Z)"
)
_TABLE_SUFFIXES = (".csv", ".tsv")
_SPARSE_SUFFIXES = (".mtx", ".mm", ".sms", ".tri", ".triplet", ".coo")


def may_be_coordinate_file(start: str, data: bytes, suffix: str) -> bool:
    """True if a file could be SMS or triplets, by the `start` of its text and by its length."""
    if re.match(_SMS_HEADER_PATTERN, start):
        return True
    if suffix in _TABLE_SUFFIXES:
        return False
    size_line = re.match(_TRIPLET_SIZE_LINE_PATTERN, start)
    if size_line is None:
        return False
    stated_count = float(size_line[1])
    return (
        suffix in _SPARSE_SUFFIXES or 0 <= data.count(b"\n") - stated_count < _MAX_NON_ENTRY_LINES
    )


def read_coordinates(text: str, suffix: str, may_guess: bool) -> Cells | None:
    """Return the cells of an SMS or triplet file, or None if the text is to be read as a table.

    Without `may_guess`, only a file that is certainly SMS is read.
    """
    sms_header = re.match(_SMS_HEADER_PATTERN, text)
    if sms_header:
        has_closing_line = re.search(r"(?:^|\n)\s*0\s+0\s+0[\s`]*$", text[-200:]) is not None
        type_letter = sms_header[1]
        if suffix == ".sms" or type_letter == "M" or (has_closing_line and type_letter in "IRP"):
            return _read_sms(normalize_characters(text))
    if suffix in _TABLE_SUFFIXES or not may_guess:
        return None
    if not sms_header and not re.match(_TRIPLET_SIZE_LINE_PATTERN, text):
        return None
    read = _read_sms if sms_header else _read_triplets
    try:
        cells = read(normalize_characters(text))
    except InputError as error:
        if isinstance(error, LimitError) and suffix in _SPARSE_SUFFIXES:
            raise
        if suffix in _SPARSE_SUFFIXES:
            warn(
                f"The file is read as a plain table, since it is no whole sparse matrix ({error}) "
                "If it is a table, pass header=False (--no-header)."
            )
        return None
    if suffix not in _SPARSE_SUFFIXES:
        if len(set(cells.positions or ())) < max(len(cells.values), 1):
            return None  # There are no entries, or a position is repeated.
        warn(
            f"The file is read as the entries of a sparse {cells.shape[0]}×{cells.shape[1]} matrix, under a "
            "line of its sizes. It is a table too: for that, pass header=False (--no-header). "
            "To be rid of this warning, name the file .mtx."
        )
    return cells


def _read_triplets(text: str) -> Cells:
    """Return the cells of a file of lines ``i j value`` under a line of sizes.

    CHOLMOD and SPEX write these. A fourth size, if not 0, says that only one triangle is listed.
    A value may be an expression, which is left as text.
    """
    reader = EntryReader(text)
    size_line = next(reader.lines)
    m, n, count = reader.parse_sizes(size_line[:3], "rows, columns, entries")
    lines = list(islice(reader.lines, count + 1))
    value_words = {word for line in lines for word in line[2:]}
    has_expressions = not all(is_numeral(word.lower().replace("d", "e")) for word in value_words)
    if has_expressions:
        lines = list(map(_with_value_as_one_word, lines))
    is_symmetric = size_line[3:] not in ([], ["0"])
    width = len(lines[0]) if lines else 3
    if (
        len(lines) != count
        or not 2 <= width <= 4
        or width == len(size_line) == 4
        or (is_symmetric and m != n)
        or (has_expressions and width != 3)
    ):
        raise reader.error_at_current_line("the sizes are not those of the entries.")
    counts_from_zero = any("0" in line[:2] for line in lines)
    shift = 1 if counts_from_zero else 0
    # A value that is left out is 1, and an imaginary part that is left out is 0.
    omitted_parts = ("1", "0")[width - 2 :]
    for line in lines:
        reader.require_word_count(line, width)
        indices = [str(int(word) + shift) if is_size_or_index(word) else word for word in line[:2]]
        i, j = reader.parse_position(indices, m, n)
        if has_expressions:
            value: Any = line[2]
        else:
            real, imag = map(reader.parse_value, [*line[2:], *omitted_parts])
            value = ComplexRational(real, imag) if imag else real
        positions = {(i, j), (j, i)} if is_symmetric else {(i, j)}
        for position in positions:
            reader.add_entry(*position, value)
    if has_expressions:
        for value in dict.fromkeys(reader.values):
            require_unambiguous_entry(value)
    return reader.to_cells(m, n)


def _with_value_as_one_word(words: list[str]) -> list[str]:
    """Return a triplet's words with those of its value joined, if operators link them all."""
    are_linked = all(
        left[-1] in "+-*/^,(" or right[0] in "*/^)" or right in ("+", "-")
        for left, right in pairwise(words[2:])
    )
    return [*words[:2], " ".join(words[2:])] if len(words) > 3 and are_linked else words


def read_matrix_market(text: str) -> Cells:
    """Return the cells of a Matrix Market file, with both triangles of a symmetric matrix."""
    object_type, layout, value_type, symmetry = _parse_banner(text)
    reader = EntryReader(text)
    mirror = MIRROR_ENTRY_BY_SYMMETRY[symmetry]
    numbers_per_value = _NUMBERS_PER_VALUE[value_type]
    has_positions = layout == "coordinate"
    size_names = "rows, columns, entries" if has_positions else "rows, columns"
    if object_type == "vector":
        reader.lines = _vector_as_column(reader.lines, has_positions)
    m, n, *stated_count = reader.parse_sizes(next(reader.lines, []), size_names)
    if mirror and m != n:
        raise reader.error_at_current_line(
            f"a {symmetry} matrix is square, but this is {m}×{n}. Correct the header."
        )
    # A skew-symmetric array leaves out its diagonal, which is zero.
    diagonal_offset = 1 if symmetry == "skew-symmetric" else 0
    if has_positions:
        expected = stated_count[0]
    elif mirror:
        expected = n * (n + 1) // 2 - diagonal_offset * n
    else:
        expected = m * n
    columns = range(n if expected else 0)
    array_positions = (
        (i, j) for j in columns for i in range(j + diagonal_offset if mirror else 0, m)
    )
    words_per_line = numbers_per_value + 2 if has_positions else numbers_per_value
    count = 0
    for count, words in enumerate(reader.lines, 1):
        if count > expected:
            raise reader.error_at_current_line(
                f"there are more than the {expected} entries stated. Correct the size line."
            )
        reader.require_word_count(words, words_per_line)
        i, j = reader.parse_position(words, m, n) if has_positions else next(array_positions)
        value = reader.parse_value(words[-numbers_per_value] if numbers_per_value else "1")
        if numbers_per_value == 2 and (imaginary := reader.parse_value(words[-1])):
            value = ComplexRational(value, imaginary)
        elif "integer" in value_type and value.denominator != 1:
            raise reader.error_at_current_line(
                f"{quoted(words[-1])} is not an integer. Put 'real' in the header."
            )
        reader.add_entry(i, j, value, symmetry)
    if count < expected:
        raise reader.error_at_current_line(
            f"the file ends after {count} of its {expected} entries. It was cut short: get it again, "
            "or correct the size line."
        )
    return FileNotes(text).apply_to(reader.to_cells(m, n))


def _vector_as_column(lines: Iterator[list[str]], has_positions: bool) -> Iterator[list[str]]:
    """Return the lines of a Matrix Market vector as those of a matrix with one column."""
    size_line = next(lines, [])
    if len(size_line) == (2 if has_positions else 1):
        size_line = [size_line[0], "1", *size_line[1:]]
    if not has_positions:
        return chain([size_line], lines)
    return chain([size_line], ([words[0], "1", *words[1:]] for words in lines))


def _parse_banner(text: str) -> list[str]:
    """Return the object type, layout, value type and symmetry in a Matrix Market header."""
    start = MATRIX_MARKET_BANNER.match(text)
    assert start is not None
    words = text[start.end() : start.end() + 300].partition("\n")[0].lower().split()
    expected = (
        ("matrix", "vector"),
        _MATRIX_MARKET_LAYOUTS,
        tuple(_NUMBERS_PER_VALUE),
        tuple(MIRROR_ENTRY_BY_SYMMETRY),
    )
    for word, choices in zip([*words, "", "", "", ""], expected):
        if word not in choices:
            raise InputError(
                f"line 1: the header has {quoted(word)} where Matrix Market has one of: "
                f"{', '.join(choices)}. Correct the header."
            )
    if words[1:3] == ["array", "pattern"]:
        raise InputError("line 1: a pattern has no values to make an array of. Use 'coordinate'.")
    return words[:4]


def _read_sms(text: str) -> Cells:
    """Return the cells of an SMS file: sizes, lines ``i j value``, and a closing ``0 0 0``."""
    reader = EntryReader(text)
    m, n = reader.parse_sizes(next(reader.lines)[:2], "rows, columns")
    for words in reader.lines:
        reader.require_word_count(words, 3)
        if words == ["0", "0", "0"]:
            if next(reader.lines, None):
                raise reader.error_at_current_line(
                    "there is more after the closing '0 0 0'. Remove it."
                )
            return FileNotes(text).apply_to(reader.to_cells(m, n))
        reader.positions.append(reader.parse_position(words, m, n))
        reader.values.append(reader.parse_value(words[2]))
    raise reader.error_at_current_line(
        "the SMS file ends without its closing '0 0 0'. It was cut short: get it again. If the first "
        "line is a row of entries, put each row in square brackets."
    )
