"""What the readers of sparse text files share: lines of words, sizes, values and symmetry."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ..errors import InputError, count_with_noun, error_with_place, quoted
from ..inference.scalars import ComplexRational
from ..runtime.limits import require_allowed_shape
from ..runtime.memory import require_memory
from ..syntax.numerals import parse_numeral
from .cells import Cells

MEMORY_BYTES_PER_ENTRY = 450  # what an entry takes until it is in a matrix
# For each symmetry, the function that gives entry (j, i) from entry (i, j).
MIRROR_ENTRY_BY_SYMMETRY: dict[str, Callable[[Any], Any] | None] = {
    "general": None,
    "symmetric": lambda a: a,
    "skew-symmetric": lambda a: (
        ComplexRational(-a.real, -a.imag) if isinstance(a, ComplexRational) else -a
    ),
    "hermitian": lambda a: (
        ComplexRational(a.real, -a.imag) if isinstance(a, ComplexRational) else a
    ),
}


class EntryReader:
    """A reader of a file's data lines, which collects the entries and their positions.

    `lines` yields each line as a list of words, and keeps `line_number` up to date for errors.
    """

    def __init__(self, text: str) -> None:
        require_memory(MEMORY_BYTES_PER_ENTRY * text.count("\n"), "reading this file")
        self.line_number = 0
        self.lines = self._data_lines(text)
        self.values: list[Any] = []
        self.positions: list[tuple[int, int]] = []
        self.value_cache: dict[str, Any] = {}
        self._mirrored_positions: set[tuple[int, int]] = set()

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
        if len(words) != size_names.count(",") + 1 or not all(map(is_size_or_index, words)):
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
        if is_size_or_index(words[0]) and is_size_or_index(words[1]):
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

    def add_entry(self, i: int, j: int, value: Any, symmetry: str = "general") -> None:
        """Record entry (i, j), and the mirror image that the symmetry gives it."""
        self.positions.append((i, j))
        self.values.append(value)
        mirror = MIRROR_ENTRY_BY_SYMMETRY[symmetry]
        if mirror is None:
            return
        if i == j:
            if mirror(value) != value:
                raise self.error_at_current_line(
                    f"a {symmetry} matrix cannot have this on its diagonal. Correct it."
                )
            return
        if (i, j) in self._mirrored_positions:
            raise self.error_at_current_line(
                f"a {symmetry} file lists one triangle, but this entry's mirror image is there "
                "too. Correct the symmetry in the header."
            )
        self._mirrored_positions.add((j, i))
        self.positions.append((j, i))
        self.values.append(mirror(value))

    def to_cells(self, m: int, n: int) -> Cells:
        """Return the entries collected so far, as the cells of an m×n matrix."""
        return Cells((m, n), self.values, self.positions)


def is_size_or_index(word: str) -> bool:
    """True if `word` is an unsigned integer that is short enough to be a size or an index."""
    return word.isascii() and word.isdigit() and len(word) < 30
