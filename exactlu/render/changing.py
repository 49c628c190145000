"""A description with other values in it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from .document import Block, Display, Grid, Item, Legend, Lines, Math, Over, Paragraph, Table, Value

ValueMap = Callable[[object], object]


def changed(block: Block, value_map: ValueMap) -> Block:
    """Return a copy of `block` with `value_map` applied to each of its values."""
    if isinstance(block, Table):
        rows = [[cast(Paragraph, changed(cell, value_map)) for cell in row] for row in block.rows]
        return Table(block.header, rows)
    if isinstance(block, Paragraph) and not isinstance(block, Legend):
        return Paragraph(
            *(x if isinstance(x, str) else _map_formula(x, value_map) for x in block.parts)
        )
    if not isinstance(block, Display | Lines):
        return block
    formulas = [_map_formula(x, value_map) for x in block.formulas]
    if isinstance(block, Lines):
        return type(block)(formulas)
    return Display(*formulas, close=block.close)


def _map_formula(formula: Math, value_map: ValueMap) -> Math:
    """Return a copy of `formula` with `value_map` applied to each of its values."""

    def map_item(item: Item) -> Item:
        if isinstance(item, Value):
            return replace(item, value=value_map(item.value))
        if isinstance(item, Grid):
            return replace(item, rows=[list(map(value_map, row)) for row in item.rows])
        if isinstance(item, Over):
            return Over([cast(Value, map_item(x)) for x in item.top], value_map(item.bottom))
        return item

    return Math(*map(map_item, formula.items))
