"""What every reader returns: entries as they were found, not yet in any field."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..domains.domain import Domain
from ..errors import InputError, counted
from ..inference.field_names import is_own, resolve
from ..runtime.memory import require_memory
from ..syntax.parser import Node

_BYTES_EACH = 340


def row_and_column(i: int, j: int) -> str:
    return f"row {i + 1}, column {j + 1}"


@dataclass
class Cells:
    """`values` is a sequence of rows or, where there are `positions`, one value for each.

    `field`, `symbols` and `functions` are what the source says of itself; the last two give
    assumptions by name. With `declared`, a name in `symbols` is a symbol whatever it is.
    `own_field` names a user's field, which the reader has to be given.
    `bar` counts the columns before a ``|``. `floats` is a float rule of its own.
    `place` names an entry in a message. `steps` are assignments whose names the entries use.
    """

    shape: tuple[int, int]
    values: Sequence[Any]
    positions: Sequence[tuple[int, int]] | None = None
    symbols: dict[str, dict[str, bool]] = field(default_factory=dict)
    functions: dict[str, dict[str, bool]] = field(default_factory=dict)
    declared: bool = False
    bar: int | None = None
    floats: str | None = None
    place: Callable[[int, int], str] = row_and_column
    domain: Domain | None = None
    own_field: str | None = None
    steps: Sequence[tuple[str, Node]] | None = None

    def name_field(self, name: str) -> None:
        """Take the field that the source names. One of characteristic 0 is found in the entries."""
        if is_own(name):
            self.own_field = name
        elif (found := resolve(name)) is not None and (found.characteristic or found.is_closed):
            self.domain = found


def from_rows(rows: Sequence[Sequence[Any]], name: Callable[[int], str] | None = None) -> Cells:
    """Rows, which must be of one length. `name` names a row in a message."""
    width = len(rows[0]) if len(rows) else 0
    for i, row in enumerate(rows):
        if len(row) != width:
            here, first = (name(k) if name else f"row {k + 1}" for k in (i, 0))
            raise InputError(
                f"{here} has {counted(len(row), 'entry', 'entries')}, but {first} has {width}. Give "
                "every row the same number of entries, with 0 for a zero."
            )
    return Cells((len(rows), width), rows)


def require_cell_memory(text: str) -> None:
    """For text that is read one cell at a time."""
    count = max(map(text.count, ",;\t")) or min(text.count(" "), len(text) // 4)
    require_memory(
        _BYTES_EACH * (count + text.count("\n")),
        "reading these entries one by one",
        "A table of plain integers or decimals, or a .npy file, takes far less.",
    )


class PlainNumbers(NamedTuple):
    """The `values` of a table of plain numbers: an array of integers, over one denominator."""

    array: Any
    denominator: int
