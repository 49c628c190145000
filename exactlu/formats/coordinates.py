"""Readers of Matrix Market, SMS and triplet files."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

from ..errors import InputError, LimitError, count_with_noun, error_with_place, quoted, warn
from ..inference.scalars import ComplexRational
from ..runtime.limits import require_allowed_shape
from ..runtime.memory import require_memory
from ..syntax.characters import normalize_characters
from ..syntax.numerals import parse_numeral
from .cells import Cells
from .notes import FileNotes

_HEADER_SEARCH_BYTES = 10_000  # a header is looked for in this much of a file
_MAX_NON_ENTRY_LINES = 10_000  # comments and blank lines in a file that is taken for triplets
_MEMORY_BYTES_PER_LINE = 450  # memory that a line takes until it is an entry of a matrix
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
# For each symmetry, the function that gives entry (j, i) from entry (i, j).
_MIRROR_ENTRY_BY_SYMMETRY: dict[str, Callable[[Any], Any] | None] = {
    "general": None,
    "symmetric": lambda a: a,
    "skew-symmetric": lambda a: (
        ComplexRational(-a.real, -a.imag) if isinstance(a, ComplexRational) else -a
    ),
    "hermitian": lambda a: (
        ComplexRational(a.real, -a.imag) if isinstance(a, ComplexRational) else a
    ),
}
MATRIX_MARKET_BANNER = re.compile(r"\s*(?:```\w*\s*)?%%?MatrixMarket", re.IGNORECASE)
_LEADING_COMMENTS_PATTERN = r"\s*(?:[#%][^\n]*\n\s*|```\w*\s*)*+"
_SMS_HEADER_PATTERN = _LEADING_COMMENTS_PATTERN + r"[0-9]+[ \t]+[0-9]+[ \t]+([A-Za-z])[ \t]*\n"
_TRIPLET_HEADER_PATTERN = (
    _LEADING_COMMENTS_PATTERN + r"[0-9]+[ \t]+[0-9]+[ \t]+([0-9]+)(?:[ \t]+-?[01])?[ \t]*(?:\n|\Z)"
)
_TABLE_SUFFIXES = (".csv", ".tsv")
_SPARSE_SUFFIXES = (".mtx", ".mm", ".sms", ".tri", ".triplet", ".coo")


def may_be_coordinate_file(data: bytes, suffix: str) -> bool:
    """True if a file could be Matrix Market, SMS or triplets, by its start and its length."""
    start = data[:_HEADER_SEARCH_BYTES].decode("utf-8-sig", "replace").replace("\r", "")
    if MATRIX_MARKET_BANNER.match(start) or re.match(_SMS_HEADER_PATTERN, start):
        return True
    if suffix in _TABLE_SUFFIXES:
        return False
    size_line = re.match(_TRIPLET_HEADER_PATTERN, start)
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
    if not sms_header and not re.match(_TRIPLET_HEADER_PATTERN, text):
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
    """
    reader = _EntryReader(text)
    size_line = next(reader.lines)
    m, n, count = reader.parse_sizes(size_line[:3], "rows, columns, entries")
    lines = list(islice(reader.lines, count + 1))
    is_symmetric = size_line[3:] not in ([], ["0"])
    width = len(lines[0]) if lines else 3
    if (
        len(lines) != count
        or not 2 <= width <= 4
        or width == len(size_line) == 4
        or (is_symmetric and m != n)
    ):
        raise reader.error_at_current_line("the sizes are not those of the entries.")
    counts_from_zero = any("0" in line[:2] for line in lines)
    shift = 1 if counts_from_zero else 0
    # A value that is left out is 1, and an imaginary part that is left out is 0.
    omitted_parts = ("1", "0")[width - 2 :]
    for line in lines:
        reader.require_word_count(line, width)
        indices = [str(int(word) + shift) if _is_size_or_index(word) else word for word in line[:2]]
        i, j = reader.parse_position(indices, m, n)
        real, imag = map(reader.parse_value, [*line[2:], *omitted_parts])
        positions = {(i, j), (j, i)} if is_symmetric else {(i, j)}
        for position in positions:
            reader.positions.append(position)
            reader.values.append(ComplexRational(real, imag) if imag else real)
    return reader.to_cells(m, n)


class _EntryReader:
    """A reader of a file's data lines, which collects the entries and their positions.

    `lines` yields each line as a list of words, and keeps `line_number` up to date for errors.
    """

    def __init__(self, text: str) -> None:
        require_memory(_MEMORY_BYTES_PER_LINE * text.count("\n"), "reading this file")
        self.line_number = 0
        self.lines = self._data_lines(text)
        self.values: list[Any] = []
        self.positions: list[tuple[int, int]] = []
        self.value_cache: dict[str, Any] = {}

    def _data_lines(self, text: str) -> Iterator[list[str]]:
        """Yield the words of each line that is not blank, a comment or a code fence."""
        for self.line_number, line in enumerate(text.split("\n"), 1):
            words = line.split()
            if words and words[0][0] not in "%#`":
                yield words

    def error_at_current_line(self, text: str) -> InputError:
        """Return an error with the message `text` for the current line."""
        return InputError(f"line {self.line_number}: {text}")

    def parse_sizes(self, words: list[str], size_names: str) -> list[int]:
        """Return the numbers of a size line. `size_names` lists what they are, with commas."""
        if len(words) != size_names.count(",") + 1 or not all(map(_is_size_or_index, words)):
            raise self.error_at_current_line(
                f"the size line is {quoted(' '.join(words))}. It must give {size_names}."
            )
        sizes = [int(word) for word in words]
        try:
            require_allowed_shape(*sizes[:2])
        except InputError as error:
            raise error_with_place(error, f"line {self.line_number}") from None
        return sizes

    def parse_value(self, word: str) -> Any:
        """Return the exact value of a numeral, or raise `InputError`."""
        if word not in self.value_cache:
            try:
                value = parse_numeral(word.lower().replace("d", "e"))  # Fortran writes 1.5D+03
            except InputError as error:
                raise error_with_place(error, f"line {self.line_number}") from None
            if value is None:
                raise self.error_at_current_line(
                    f"{quoted(word)} is not a finite number. Correct the entry."
                )
            self.value_cache[word] = value
        return self.value_cache[word]

    def parse_position(self, words: list[str], m: int, n: int) -> tuple[int, int]:
        """Return the position, counted from 0, that a line gives in an m×n matrix."""
        if _is_size_or_index(words[0]) and _is_size_or_index(words[1]):
            i, j = int(words[0]), int(words[1])
            if 0 < i <= m and 0 < j <= n:
                return i - 1, j - 1
        raise self.error_at_current_line(
            f"{quoted(' '.join(words[:2]))} is no place in a {m}×{n} matrix. Rows and columns count "
            "from 1: correct the entry or the size line."
        )

    def require_word_count(self, words: list[str], count: int) -> None:
        """Raise `InputError` unless the line has `count` words."""
        if len(words) != count:
            raise self.error_at_current_line(
                f"there should be {count_with_noun(count, 'number')}, not {quoted(' '.join(words))}. Correct "
                "the line or the header. If the file was cut short, get it again."
            )

    def to_cells(self, m: int, n: int) -> Cells:
        """Return the entries collected so far, as the cells of an m×n matrix."""
        return Cells((m, n), self.values, self.positions)


def _is_size_or_index(word: str) -> bool:
    """True if `word` is an unsigned integer that is short enough to be a size or an index."""
    return word.isascii() and word.isdigit() and len(word) < 30


def read_matrix_market(text: str) -> Cells:
    """Return the cells of a Matrix Market file, with both triangles of a symmetric matrix."""
    object_type, layout, value_type, symmetry = _parse_banner(text)
    reader = _EntryReader(text)
    mirror = _MIRROR_ENTRY_BY_SYMMETRY[symmetry]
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
    seen: set[tuple[int, int]] = set()
    count = 0
    for count, words in enumerate(reader.lines, 1):
        if count > expected:
            raise reader.error_at_current_line(
                f"there are more than the {expected} entries stated. Correct the size line."
            )
        reader.require_word_count(words, words_per_line)
        position = reader.parse_position(words, m, n) if has_positions else next(array_positions)
        i, j = position
        value = reader.parse_value(words[-numbers_per_value] if numbers_per_value else "1")
        if numbers_per_value == 2 and (imaginary := reader.parse_value(words[-1])):
            value = ComplexRational(value, imaginary)
        elif "integer" in value_type and value.denominator != 1:
            raise reader.error_at_current_line(
                f"{quoted(words[-1])} is not an integer. Put 'real' in the header."
            )
        reader.positions.append(position)
        reader.values.append(value)
        if mirror and i == j and mirror(value) != value:
            raise reader.error_at_current_line(
                f"a {symmetry} matrix cannot have this on its diagonal. Correct it."
            )
        if mirror and i != j:
            if (j, i) in seen:
                raise reader.error_at_current_line(
                    f"a {symmetry} file lists one triangle, but this entry's mirror image is there "
                    "too. Put 'general' in the header."
                )
            if has_positions:
                seen.add(position)
            reader.positions.append((j, i))
            reader.values.append(mirror(value))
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
        tuple(_MIRROR_ENTRY_BY_SYMMETRY),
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
    reader = _EntryReader(text)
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
