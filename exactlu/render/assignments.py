"""A description whose formulas are too long to be shown nested, with names for their parts."""

from __future__ import annotations

from typing import cast

from ..domains.domain import Domain
from ..inference.values import is_expression
from ..symbolic.formulas.formula_field import Formulas
from ..symbolic.formulas.program import is_short, shared_parts
from .changing import changed
from .document import Assignments, Block, Math, Paragraph, Value


def with_assignments(blocks: list[Block], domain: Domain) -> list[Block]:
    formulas, elements = cast(Formulas, domain), dict[int, int]()

    def collect(value: object) -> object:
        if is_expression(value):
            elements[id(value)] = formulas.convert(value)
        return value

    for block in blocks:
        changed(block, collect)
    if is_short(formulas.graph, list(elements.values())):
        return blocks
    steps, values = shared_parts(formulas.graph, list(elements.values()))
    named = dict(zip(elements, values))
    lines = Assignments(Math(Value(name), " = ", Value(value)) for name, value in steps)
    short = [changed(block, lambda value: named.get(id(value), value)) for block in blocks]
    return [*short, Paragraph("where"), lines] if steps else short
