"""The settings under which the entries of one matrix are read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ..domains.field import Field
from ..errors import InputError
from ..runtime.limiting import passed


@dataclass(frozen=True)
class Reading:
    """How entries are read.

    `field` is the one that was asked for. The entries may enlarge it with symbols and, if it is
    only that of another operand (`beside`), with irrational numbers too. `symbols` and
    `functions` say what names stand for. With `declared`, no other name is a symbol by accident:
    a lone ``i`` is then a symbol too. `place` names the k-th entry in a message.
    """

    field: Field | None = None
    floats: str = "short"
    beside: bool = False
    symbols: Sequence[Any] = ()
    functions: Sequence[Any] = ()
    declared: bool = False
    place: Callable[[int], str] | None = None

    def each(self, function: Callable[[Any], Any], values: Iterable[Any]) -> list[Any]:
        """`function` of each value, with the value's place put in front of any error."""
        results: list[Any] = []
        try:
            try:
                results.extend(map(function, values))
            except RecursionError:
                raise passed("depth", "the entry is nested too deeply for Python") from None
        except InputError as error:
            raise (error._at(self.place(len(results))) if self.place else error) from None
        return results
