"""A description with other values in it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from .document import Block, Display, Grid, Item, Legend, Lines, Math, Over, Paragraph, Table, Value

Change = Callable[[object], object]


def changed(block: Block, change: Change) -> Block:
    """With `change` applied to each of its values."""
    if isinstance(block, Table):
        rows = [[cast(Paragraph, changed(cell, change)) for cell in row] for row in block.rows]
        return Table(block.header, rows)
    if isinstance(block, Paragraph) and not isinstance(block, Legend):
        return Paragraph(*(x if isinstance(x, str) else _math(x, change) for x in block.parts))
    if not isinstance(block, Display | Lines):
        return block
    formulas = [_math(x, change) for x in block.formulas]
    return (
        type(block)(formulas) if isinstance(block, Lines) else Display(*formulas, close=block.close)
    )


def _math(formula: Math, change: Change) -> Math:
    def item_of(item: Item) -> Item:
        if isinstance(item, Value):
            return replace(item, value=change(item.value))
        if isinstance(item, Grid):
            return replace(item, rows=[list(map(change, row)) for row in item.rows])
        if isinstance(item, Over):
            return Over([cast(Value, item_of(x)) for x in item.top], change(item.bottom))
        return item

    return Math(*map(item_of, formula.items))
