"""Expression trees evaluated with the operations of a field."""

from __future__ import annotations

from functools import reduce
from typing import Any

from ..errors import InputError
from ..runtime.limiting import require
from ..syntax.numerals import DIGITS_PER_BIT, bits
from ..syntax.parser import Node
from .field import Element, Field
from .rationals import QQ


class NotArithmetic(Exception):
    """The tree holds a call, a root or, over QQ, a name."""


def evaluate(node: Node, field: Field) -> Element:
    """The value of a tree. Division by zero raises `ZeroDivisionError`."""
    kind = node.kind
    if kind == "number":
        return field._from_rational(node.value)
    if kind in ("name", "symbol") and field is not QQ:
        return field.convert(node.value)
    if kind == "power":
        return _power(field, evaluate(node.parts[0], field), evaluate(node.parts[1], QQ))
    if kind not in ("add", "multiply", "negate", "invert"):
        raise NotArithmetic
    parts = (evaluate(part, field) for part in node.parts)
    if kind == "negate":
        return field._negate(next(parts))
    if kind == "invert":
        return _power(field, next(parts), -1)
    operation = field.add if kind == "add" else field.mul
    return reduce(lambda a, b: _checked(field, operation(a, b)), parts)


def _checked(field: Field, a: Element) -> Element:
    if field is QQ:
        require("digits", bits(a) * DIGITS_PER_BIT, "a number has too many digits")
    return a


def require_power(size: float, exponent: Any) -> None:
    """Raise unless a number of `size` bits may be raised to `exponent`."""
    times = min(abs(exponent), 2**200)
    require("digits", float(times) * size * DIGITS_PER_BIT, "a power has too many digits")


def _power(field: Field, base: Element, exponent: Any) -> Element:
    if exponent.denominator != 1:
        raise NotArithmetic
    exponent = int(exponent)
    if exponent < 0 and field.is_zero(base):
        raise ZeroDivisionError
    if field is not QQ:
        size = exponent.bit_length() if field.characteristic else abs(exponent)
        require("degree", size, "an exponent is too large")
        return field._power(base, exponent)
    if bits(base) <= 1:  # 0, 1 and −1 stay small under any power
        return base ** (2 - exponent % 2) if exponent else QQ._one
    if abs(exponent) > 1:
        require_power(bits(base) - 0.9, exponent)
    return base**exponent


def not_in(field: Field, what: str) -> InputError:
    return InputError(
        f"{what} is not an element of {field}. Correct the entry, or leave the field out to have "
        "it inferred."
    )
