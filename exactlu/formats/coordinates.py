"""Matrix Market, SMS and triplet files."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

from ..errors import InputError, LimitError, counted, located, quoted, warn
from ..inference.scalars import Complex
from ..runtime.limiting import require_shape
from ..runtime.memory import require_memory
from ..syntax.characters import plain
from ..syntax.numerals import numeral
from .cells import Cells
from .notes import Notes

_START = 10_000
_BYTES_EACH = 450  # for a line, until it is an entry of a matrix
_LAYOUTS = ("coordinate", "array")
_NUMBERS = {"integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2, "pattern": 0}
_MIRRORS: dict[str, Callable[[Any], Any] | None] = {
    "general": None,
    "symmetric": lambda a: a,
    "skew-symmetric": lambda a: Complex(-a.real, -a.imag) if isinstance(a, Complex) else -a,
    "hermitian": lambda a: Complex(a.real, -a.imag) if isinstance(a, Complex) else a,
}
MATRIX_MARKET = re.compile(r"\s*(?:```\w*\s*)?%%?MatrixMarket", re.IGNORECASE)
_LEAD = r"\s*(?:[#%][^\n]*\n\s*|```\w*\s*)*+"
_SMS_HEADER = _LEAD + r"[0-9]+[ \t]+[0-9]+[ \t]+([A-Za-z])[ \t]*\n"
_TRIPLET_HEADER = _LEAD + r"[0-9]+[ \t]+[0-9]+[ \t]+([0-9]+)(?:[ \t]+-?[01])?[ \t]*(?:\n|\Z)"
_TABLES, _SPARSE = (".csv", ".tsv"), (".mtx", ".mm", ".sms", ".tri", ".triplet", ".coo")


def may_be_coordinates(data: bytes, suffix: str) -> bool:
    """By a look at its start, and at its length."""
    start = data[:_START].decode("utf-8-sig", "replace").replace("\r", "")
    if MATRIX_MARKET.match(start) or re.match(_SMS_HEADER, start):
        return True
    sizes = None if suffix in _TABLES else re.match(_TRIPLET_HEADER, start)
    return bool(sizes and (suffix in _SPARSE or 0 <= data.count(b"\n") - float(sizes[1]) < _START))


def read_coordinates(text: str, suffix: str, may_guess: bool) -> Cells | None:
    """SMS, or triplets under a line of sizes. None if the text is rather a table."""
    if sms := re.match(_SMS_HEADER, text):
        closed = re.search(r"(?:^|\n)\s*0\s+0\s+0[\s`]*$", text[-200:]) is not None
        if suffix == ".sms" or sms[1] == "M" or (closed and sms[1] in "IRP"):
            return read_sms(plain(text))
    if suffix in _TABLES or not may_guess or not (sms or re.match(_TRIPLET_HEADER, text)):
        return None
    try:
        cells = (read_sms if sms else _read_triplets)(plain(text))
    except InputError as error:
        if isinstance(error, LimitError) and suffix in _SPARSE:
            raise
        if suffix in _SPARSE:
            warn(
                f"The file is read as a plain table, since it is no whole sparse matrix ({error}) "
                "If it is a table, pass header=False (--no-header)."
            )
        return None
    if suffix not in _SPARSE:
        if len(set(cells.positions or ())) < max(len(cells.values), 1):
            return None
        warn(
            f"The file is read as the entries of a sparse {cells.shape[0]}×{cells.shape[1]} matrix, under a "
            "line of its sizes. It is a table too: for that, pass header=False (--no-header). "
            "To be rid of this warning, name the file .mtx."
        )
    return cells


def _read_triplets(text: str) -> Cells:
    """As CHOLMOD and SPEX write them. A fourth size, if not 0, says that one triangle is listed."""
    reader = _Reader(text)
    words = next(reader.lines)
    m, n, count = reader.sizes(words[:3], "rows, columns, entries")
    lines = list(islice(reader.lines, count + 1))
    is_symmetric, width = words[3:] not in ([], ["0"]), len(lines[0]) if lines else 3
    if (
        len(lines) != count
        or not 2 <= width <= 4
        or width == len(words) == 4
        or (is_symmetric and m != n)
    ):
        raise reader.error("the sizes are not those of the entries.")
    shift = any("0" in line[:2] for line in lines)  # then they count from 0
    for line in lines:
        reader.require_words(line, width)
        i, j = reader.position([str(int(x) + shift) if _is_count(x) else x for x in line[:2]], m, n)
        real, imag = map(reader.value, [*line[2:], *("1", "0")[width - 2 :]])
        for place in {(i, j), (j, i)} if is_symmetric else [(i, j)]:
            reader.positions.append(place)
            reader.values.append(Complex(real, imag) if imag else real)
    return reader.cells(m, n)


class _Reader:
    """The data lines of a file, and the entries found in them so far."""

    def __init__(self, text: str) -> None:
        require_memory(_BYTES_EACH * text.count("\n"), "reading this file")
        self.number = 0
        self.lines = self._lines(text)
        self.values: list[Any] = []
        self.positions: list[tuple[int, int]] = []
        self.known: dict[str, Any] = {}

    def _lines(self, text: str) -> Iterator[list[str]]:
        for self.number, line in enumerate(text.split("\n"), 1):
            words = line.split()
            if words and words[0][0] not in "%#`":
                yield words

    def error(self, text: str) -> InputError:
        return InputError(f"line {self.number}: {text}")

    def sizes(self, words: list[str], meaning: str) -> list[int]:
        if len(words) != meaning.count(",") + 1 or not all(map(_is_count, words)):
            raise self.error(f"the size line is {quoted(' '.join(words))}. It must give {meaning}.")
        sizes = [int(word) for word in words]
        try:
            require_shape(*sizes[:2])
        except InputError as error:
            raise located(error, f"line {self.number}") from None
        return sizes

    def value(self, word: str) -> Any:
        if word not in self.known:
            try:
                value = numeral(word.lower().replace("d", "e"))  # Fortran writes 1.5D+03
            except InputError as error:
                raise located(error, f"line {self.number}") from None
            if value is None:
                raise self.error(f"{quoted(word)} is not a finite number. Correct the entry.")
            self.known[word] = value
        return self.known[word]

    def position(self, words: list[str], m: int, n: int) -> tuple[int, int]:
        if _is_count(words[0]) and _is_count(words[1]):
            i, j = int(words[0]), int(words[1])
            if 0 < i <= m and 0 < j <= n:
                return i - 1, j - 1
        raise self.error(
            f"{quoted(' '.join(words[:2]))} is no place in a {m}×{n} matrix. Rows and columns count "
            "from 1: correct the entry or the size line."
        )

    def require_words(self, words: list[str], count: int) -> None:
        if len(words) != count:
            raise self.error(
                f"there should be {counted(count, 'number')}, not {quoted(' '.join(words))}. Correct "
                "the line or the header. If the file was cut short, get it again."
            )

    def cells(self, m: int, n: int) -> Cells:
        return Cells((m, n), self.values, self.positions)


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 30


def read_matrix_market(text: str) -> Cells:
    shape, layout, kind, symmetry = _banner(text)
    reader, mirror, width = _Reader(text), _MIRRORS[symmetry], _NUMBERS[kind]
    listed = layout == "coordinate"
    meaning = "rows, columns, entries" if listed else "rows, columns"
    if shape == "vector":  # the same without the columns
        first = next(reader.lines, [])
        rest = ([x[0], "1", *x[1:]] for x in reader.lines) if listed else reader.lines
        reader.lines = chain(
            [[*first[:1], "1", *first[1:]] if len(first) == 1 + listed else first], rest
        )
    m, n, *stated = reader.sizes(next(reader.lines, []), meaning)
    if mirror and m != n:
        raise reader.error(
            f"a {symmetry} matrix is square, but this is {m}×{n}. Correct the header."
        )
    skip = int(symmetry == "skew-symmetric")
    expected = stated[0] if listed else n * (n + 1) // 2 - skip * n if mirror else m * n
    columns = range(n if expected else 0)
    places = ((i, j) for j in columns for i in range(j + skip if mirror else 0, m))
    seen: set[tuple[int, int]] = set()
    found = 0
    for found, words in enumerate(reader.lines, 1):
        if found > expected:
            raise reader.error(
                f"there are more than the {expected} entries stated. Correct the size line."
            )
        reader.require_words(words, width + 2 * listed)
        i, j = place = reader.position(words, m, n) if listed else next(places)
        value = reader.value(words[-width] if width else "1")
        if width == 2 and (imaginary := reader.value(words[-1])):
            value = Complex(value, imaginary)
        elif "integer" in kind and value.denominator != 1:
            raise reader.error(f"{quoted(words[-1])} is not an integer. Put 'real' in the header.")
        reader.positions.append(place)
        reader.values.append(value)
        if mirror and i == j and mirror(value) != value:
            raise reader.error(f"a {symmetry} matrix cannot have this on its diagonal. Correct it.")
        if mirror and i != j:
            if (j, i) in seen:
                raise reader.error(
                    f"a {symmetry} file lists one triangle, but this entry's mirror image is there "
                    "too. Put 'general' in the header."
                )
            if listed:
                seen.add(place)
            reader.positions.append((j, i))
            reader.values.append(mirror(value))
    if found < expected:
        raise reader.error(
            f"the file ends after {found} of its {expected} entries. It was cut short: get it again, "
            "or correct the size line."
        )
    return Notes(text).applied(reader.cells(m, n))


def _banner(text: str) -> list[str]:
    start = MATRIX_MARKET.match(text)
    assert start is not None
    words = text[start.end() : start.end() + 300].partition("\n")[0].lower().split()
    expected = ("matrix", "vector"), _LAYOUTS, tuple(_NUMBERS), tuple(_MIRRORS)
    for word, choices in zip([*words, "", "", "", ""], expected):
        if word not in choices:
            raise InputError(
                f"line 1: the header has {quoted(word)} where Matrix Market has one of: "
                f"{', '.join(choices)}. Correct the header."
            )
    if words[1:3] == ["array", "pattern"]:
        raise InputError("line 1: a pattern has no values to make an array of. Use 'coordinate'.")
    return words[:4]


def read_sms(text: str) -> Cells:
    reader = _Reader(text)
    m, n = reader.sizes(next(reader.lines)[:2], "rows, columns")
    for words in reader.lines:
        reader.require_words(words, 3)
        if words == ["0", "0", "0"]:
            if next(reader.lines, None):
                raise reader.error("there is more after the closing '0 0 0'. Remove it.")
            return Notes(text).applied(reader.cells(m, n))
        reader.positions.append(reader.position(words, m, n))
        reader.values.append(reader.value(words[2]))
    raise reader.error(
        "the SMS file ends without its closing '0 0 0'. It was cut short: get it again. If the first "
        "line is a row of entries, put each row in square brackets."
    )
