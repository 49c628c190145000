"""A description whose formulas are too long to be shown nested, with names for their parts."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from ..domains.domain import Domain
from ..inference.values import is_expression
from ..symbolic.formulas.formula_field import Formulas
from ..symbolic.formulas.program import is_short, shared_parts
from .document import Assignments, Block, Display, Grid, Item, Lines, Math, Over, Paragraph, Value

Change = Callable[[object], object]


def with_assignments(blocks: list[Block], domain: Domain) -> list[Block]:
    formulas, elements = cast(Formulas, domain), dict[int, int]()

    def collect(value: object) -> object:
        if is_expression(value):
            elements[id(value)] = formulas.convert(value)
        return value

    for block in blocks:
        _block(block, collect)
    if is_short(formulas.graph, list(elements.values())):
        return blocks
    steps, values = shared_parts(formulas.graph, list(elements.values()))
    named = dict(zip(elements, values))
    lines = Assignments(Math(Value(name), " = ", Value(value)) for name, value in steps)
    changed = [_block(block, lambda value: named.get(id(value), value)) for block in blocks]
    return [*changed, Paragraph("where"), lines] if steps else changed


def _block(block: Block, change: Change) -> Block:
    if isinstance(block, Paragraph):
        return Paragraph(*(x if isinstance(x, str) else _math(x, change) for x in block.parts))
    if not isinstance(block, Display | Lines):
        return block
    formulas = [_math(x, change) for x in block.formulas]
    return Lines(formulas) if isinstance(block, Lines) else Display(*formulas, close=block.close)


def _math(formula: Math, change: Change) -> Math:
    def changed(item: Item) -> Item:
        if isinstance(item, Value):
            return replace(item, value=change(item.value))
        if isinstance(item, Grid):
            return replace(item, rows=[list(map(change, row)) for row in item.rows])
        if isinstance(item, Over):
            return Over([cast(Value, changed(x)) for x in item.top], change(item.bottom))
        return item

    return Math(*map(changed, formula.items))
