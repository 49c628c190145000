"""The options under which the entries of one matrix are converted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

from ..domains.domain import Domain
from ..domains.ring import T
from ..errors import InputError, error_with_place
from ..runtime.limits import limit_error
from ..syntax.nodes import Node
from .scalars import FloatRule

if TYPE_CHECKING:
    from sympy import Symbol
    from sympy.core.function import UndefinedFunction

V = TypeVar("V")


@dataclass(frozen=True)
class EntryOptions:
    """The options for converting the entries of one matrix.

    `domain` is the one that was asked for. The entries may enlarge it with symbols and, if it is
    only that of another operand (`may_extend_field`), with irrational numbers too. `symbols` and
    `functions` say what names stand for. With `symbols_are_declared`, no other name is a symbol by
    accident: a lone ``i`` is then a symbol too. `describe_position` names the k-th entry in a
    message. Unless they are to `expand`, entries are formulas, and a file may give `steps` for them
    to name.
    """

    domain: Domain | None = None
    float_rule: FloatRule = field(default_factory=FloatRule)
    may_extend_field: bool = False
    symbols: Sequence[Symbol] = ()
    functions: Sequence[UndefinedFunction] = ()
    symbols_are_declared: bool = False
    describe_position: Callable[[int], str] | None = None
    expand: bool = True
    steps: Sequence[tuple[str, Node]] | None = None

    def map_locating_errors(self, function: Callable[[V], T], values: Iterable[V]) -> list[T]:
        """Return `function` of each value. An error gets the value's place put in front of it."""
        results: list[T] = []
        try:
            try:
                results.extend(map(function, values))
            except RecursionError:
                raise limit_error("depth", "the entry is nested too deeply for Python") from None
        except InputError as error:
            if self.describe_position is None:
                raise error from None
            raise error_with_place(error, self.describe_position(len(results))) from None
        return results
