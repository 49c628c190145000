"""Expression trees evaluated with the operations of a field."""

from __future__ import annotations

from functools import reduce

from gmpy2 import mpq

from ..errors import InputError
from ..runtime.limiting import require
from ..syntax.numerals import DIGITS_PER_BIT, RationalNumber, bits
from ..syntax.parser import Node
from .domain import Domain
from .rationals import QQ
from .ring import E


class NotArithmetic(Exception):
    """The tree holds a call, a root or, over QQ, a name."""


def evaluate(node: Node, domain: Domain[E]) -> E:
    """The value of a tree. Division by zero raises `ZeroDivisionError`."""
    kind = node.kind
    if kind == "number":
        return domain.from_rational(node.value)
    if kind in ("name", "symbol") and domain is not QQ:
        return domain.convert(node.value)
    if kind == "power":
        return _power(domain, evaluate(node.parts[0], domain), evaluate(node.parts[1], QQ))
    if kind not in ("add", "multiply", "negate", "invert"):
        raise NotArithmetic
    parts = (evaluate(part, domain) for part in node.parts)
    if kind == "negate":
        return domain.negate(next(parts))
    if kind == "invert":
        return _power(domain, next(parts), -1)
    operation = domain.add if kind == "add" else domain.mul
    return reduce(
        lambda a, b: _checked(operation(a, b)) if domain is QQ else operation(a, b), parts
    )


def _checked(a: E) -> E:
    if isinstance(a, mpq):
        require("digits", bits(a) * DIGITS_PER_BIT, "a number has too many digits")
    return a


def _power(domain: Domain[E], base: E, exponent: RationalNumber) -> E:
    if exponent.denominator != 1:
        raise NotArithmetic
    k = int(exponent.numerator)
    if k < 0 and domain.is_zero(base):
        raise ZeroDivisionError
    if domain is not QQ:
        size = k.bit_length() if domain.characteristic else abs(k)
        require("degree", size, "an exponent is too large")
    return domain.power(base, k)


def not_in(domain: Domain[E], what: str) -> InputError:
    return InputError(
        f"{what} is not an element of {domain}. Correct the entry, or leave the field out to have "
        "it inferred."
    )
