"""What every reader returns: entries as they were found, not yet in any field."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..domains.domain import Domain
from ..errors import InputError, count_with_noun
from ..inference.field_names import is_user_field_name, resolve_field
from ..runtime.limits import require_allowed_shape
from ..runtime.memory import require_memory
from ..syntax.parser import Node

# The memory that reading one cell of text takes, in bytes.
_BYTES_PER_CELL = 340


def row_and_column_text(i: int, j: int) -> str:
    """Return text such as ``row 1, column 2`` for entry (i, j), counting from 1."""
    return f"row {i + 1}, column {j + 1}"


@dataclass
class Cells:
    """The entries of a matrix as a reader found them, with what their source says of them.

    - `values` is a sequence of rows or, where there are `positions`, one value for each of those.
      A value is a number, another library's scalar, text, or the `Node` that text was parsed to.
    - `symbols` and `functions` give the stated assumptions, by name.
    - With `symbols_are_declared`, a name in `symbols` is a symbol, even if it is ``i`` or ``pi``.
    - `columns_before_bar` counts the columns before a ``|``.
    - `float_rule_name` is a float rule that overrides the caller's.
    - `describe_position` names an entry in a message.
    - `domain` is the stated field. `user_field_name` names a user's field, which the caller has to pass.
    - `steps` are assignments whose names the entries use.
    - `dropped` has a sentence for each thing in the source that was left out.
    - `is_as_typed` is false if the source was text that reads otherwise than plain rows of entries.
    """

    shape: tuple[int, int]
    values: Sequence[Any]
    positions: Sequence[tuple[int, int]] | None = None
    symbols: dict[str, dict[str, bool]] = field(default_factory=dict)
    functions: dict[str, dict[str, bool]] = field(default_factory=dict)
    symbols_are_declared: bool = False
    columns_before_bar: int | None = None
    float_rule_name: str | None = None
    describe_position: Callable[[int, int], str] = row_and_column_text
    domain: Domain | None = None
    user_field_name: str | None = None
    steps: Sequence[tuple[str, Node]] | None = None
    dropped: list[str] = field(default_factory=list)
    is_as_typed: bool = True
    default_domain: Domain | None = None  # the field that applies unless the caller gives one

    def set_field_by_name(self, name: str) -> None:
        """Record the field that the source names, unless it is to be inferred from the entries."""
        if is_user_field_name(name):
            self.user_field_name = name
            return
        domain = resolve_field(name)
        if domain is not None and (domain.characteristic or domain.is_never_enlarged):
            self.domain = domain

    def set_stated_shape(self, m: int, n: int) -> None:
        """Check the shape that the source states. One row of m·n entries is cut into m rows."""
        if self.shape == (m, n):
            return
        require_allowed_shape(m, n)
        if self.shape[0] * self.shape[1] != m * n or (m * n and self.shape[0] != 1):
            raise InputError(
                f"The matrix says that it is {m}×{n}, but its entries make it "
                f"{self.shape[0]}×{self.shape[1]}. Correct one or the other."
            )
        self.shape = (m, n)
        self.values = [self.values[0][i * n : (i + 1) * n] for i in range(m if n else 0)]


def cells_from_rows(
    rows: Sequence[Sequence[Any]], name: Callable[[int], str] | None = None
) -> Cells:
    """Return the cells of rows, which must be of one length. `name` names a row in a message."""
    width = len(rows[0]) if len(rows) else 0
    for i, row in enumerate(rows):
        if len(row) != width:
            this_row, first_row = (name(k) if name else f"row {k + 1}" for k in (i, 0))
            raise InputError(
                f"{this_row} has {count_with_noun(len(row), 'entry', 'entries')}, but {first_row} has "
                f"{width}. Give every row the same number of entries, with 0 for a zero."
            )
    return Cells((len(rows), width), rows)


def require_cell_memory(text: str) -> None:
    """Raise `LimitError` if reading the text one cell at a time would not fit in memory."""
    count = max(map(text.count, ",;\t")) or min(text.count(" "), len(text) // 4)
    require_memory(
        _BYTES_PER_CELL * (count + text.count("\n")),
        "reading these entries one by one",
        "A table of plain integers or decimals, or a .npy file, takes far less.",
    )


class PlainNumbers(NamedTuple):
    """The `values` of a table of plain numbers: an array of integers, over one denominator."""

    array: Any
    denominator: int
