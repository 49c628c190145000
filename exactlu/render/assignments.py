"""A description whose values are too long to be shown nested, with names for their parts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..domains.domain import Domain
from ..inference.values import is_expression
from .changing import changed
from .document import Assignments, Block, Math, Paragraph, Value

if TYPE_CHECKING:
    from sympy import Expr


def with_assignments(blocks: list[Block], domain: Domain) -> list[Block]:
    """Return the blocks with the domain's abbreviations, followed by what those stand for."""
    expressions: dict[int, Expr] = {}  # by identity, since == would walk them as trees

    def collect(value: object) -> object:
        if is_expression(value):
            expressions[id(value)] = value
        return value

    def expressions_in_blocks() -> Iterator[Expr]:
        """Being a generator, it costs nothing where the domain abbreviates nothing."""
        for block in blocks:
            changed(block, collect)
        yield from expressions.values()

    abbreviations = domain.abbreviated(expressions_in_blocks())
    if abbreviations is None:
        return blocks
    short_values = dict(zip(expressions, abbreviations.values))
    short = [changed(block, lambda value: short_values.get(id(value), value)) for block in blocks]
    if not abbreviations.assignments:
        return short
    lines = (Math(Value(name), " = ", Value(value)) for name, value in abbreviations.assignments)
    return [*short, Paragraph("where"), Assignments(lines)]
