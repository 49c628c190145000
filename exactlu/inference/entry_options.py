"""The options under which the entries of one matrix are converted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

from ..domains.domain import Domain
from ..domains.ring import T
from ..errors import InputError, error_with_place
from ..runtime.limits import limit_error
from ..syntax.parser import Node
from .scalars import FloatRule

if TYPE_CHECKING:
    from sympy import Symbol
    from sympy.core.function import UndefinedFunction

V = TypeVar("V")


@dataclass(frozen=True)
class EntryOptions:
    """The options for converting the entries of one matrix.

    `domain` is the one that was asked for. The entries may enlarge it with symbols and, if it is
    only that of another operand (`may_extend`), with irrational numbers too. `symbols` and
    `functions` say what names stand for. With `declared`, no other name is a symbol by accident:
    a lone ``i`` is then a symbol too. `place` names the k-th entry in a message.
    Unless they are to `expand`, entries are formulas, and a file may give `steps` for them to name.
    """

    domain: Domain | None = None
    floats: FloatRule = field(default_factory=FloatRule)
    may_extend: bool = False
    symbols: Sequence[Symbol] = ()
    functions: Sequence[UndefinedFunction] = ()
    declared: bool = False
    place: Callable[[int], str] | None = None
    expand: bool = True
    steps: Sequence[tuple[str, Node]] | None = None

    def map_with_places(self, function: Callable[[V], T], values: Iterable[V]) -> list[T]:
        """Return `function` of each value. An error gets the value's place put in front of it."""
        results: list[T] = []
        try:
            try:
                results.extend(map(function, values))
            except RecursionError:
                raise limit_error("depth", "the entry is nested too deeply for Python") from None
        except InputError as error:
            if self.place is None:
                raise error from None
            raise error_with_place(error, self.place(len(results))) from None
        return results
