"""Small pieces of a derivation, as a person writes them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from ..domains.domain import Domain
from ..domains.ring import Element
from ..inference.values import is_expression, value_text
from ..render.document import Item, Math, Value, listed, quotient, shown
from ..render.text import TextRenderer


def value_of(domain: Domain, a: Element) -> object:
    return shown(domain, domain.simplify(a))


def minus(value: Any, *rest: Item) -> list[Item]:
    """The items of ``− value·rest``, as a person writes it: ``+ 2·R1``, ``− R1``."""
    if is_expression(value):
        negative = value.could_extract_minus_sign()
    else:
        negative = not isinstance(value, str) and value < 0
    size = -value if negative else value
    factor: list[Item] = [] if size == 1 else [Value(size, factor=True), "·"]
    return [" + " if negative else " − ", *factor, *rest]


def numbered(noun: str, indices: Sequence[int]) -> str:
    """``Columns 2 and 4``."""
    words = [str(k + 1) for k in indices]
    words = words if len(words) <= 8 else [*words[:3], "…", words[-1]]
    return f"{noun}{'s' * (len(words) > 1)} " + "".join(map(str, listed(words)))


def divided(top: Sequence[Item], bottom: object, result: object) -> list[Item]:
    """``−4/8 = −1/2``, with nothing said twice."""
    if value_text(bottom) == "1":
        return [*top, " = ", Value(result)] if len(top) > 1 else [Value(result)]
    working, text = quotient(top, bottom), TextRenderer()
    is_same = text.formula(Math(*working)) == text.formula(Math(Value(result)))
    return [Value(result)] if is_same else [*working, " = ", Value(result)]


def vector_name(usual: str, unknowns: Iterable[object] | None) -> str:
    """The letter for a vector, which must not be that of one of its entries."""
    taken = set(map(str, unknowns or ()))
    return next((x for x in usual if x not in taken), usual[0].upper())
