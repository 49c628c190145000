"""Evaluation of parse trees with the operations of a field."""

from __future__ import annotations

from functools import reduce

from gmpy2 import mpq

from ..errors import InputError
from ..runtime.limits import require_within_limit
from ..syntax.nodes import Node
from ..syntax.numerals import DIGITS_PER_BIT, RationalNumber, rational_bit_length
from .domain import Domain
from .rationals import QQ
from .ring import E


class NotArithmetic(Exception):
    """Raised for a tree that has a function call, a root or, over QQ, a name."""


def evaluate(node: Node, domain: Domain[E]) -> E:
    """Return the value of a parse tree in `domain`. Division by zero raises `ZeroDivisionError`."""
    kind = node.kind
    if kind == "number":
        return domain.from_rational(node.value)
    if kind in ("name", "symbol") and domain is not QQ:
        return domain.convert(node.value)
    if kind == "power":
        return _power(domain, evaluate(node.parts[0], domain), evaluate(node.parts[1], QQ))
    if kind not in ("add", "multiply", "negate", "invert"):
        raise NotArithmetic
    operands = (evaluate(part, domain) for part in node.parts)
    if kind == "negate":
        return domain.negate(next(operands))
    if kind == "invert":
        return _power(domain, next(operands), -1)
    operation = domain.add if kind == "add" else domain.mul
    if domain is QQ:
        return reduce(lambda a, b: _checked_for_digit_limit(operation(a, b)), operands)
    return reduce(operation, operands)


def _checked_for_digit_limit(a: E) -> E:
    """Return `a`, or raise `LimitError` if it is a rational number with too many digits."""
    if isinstance(a, mpq):
        require_within_limit(
            "digits", rational_bit_length(a) * DIGITS_PER_BIT, "a number has too many digits"
        )
    return a


def _power(domain: Domain[E], base: E, exponent: RationalNumber) -> E:
    """Return `base` to an integer `exponent`, within the limits."""
    if exponent.denominator != 1:
        raise NotArithmetic
    k = int(exponent.numerator)
    if k < 0 and domain.is_zero(base):
        raise ZeroDivisionError
    if domain is not QQ:
        size = k.bit_length() if domain.characteristic else abs(k)
        require_within_limit("degree", size, "an exponent is too large")
    return domain.power(base, k)


def not_in_domain_error(domain: Domain[E], what: str) -> InputError:
    """Return the error for an entry, described by `what`, that lies outside `domain`."""
    return InputError(
        f"{what} is not an element of {domain}. Correct the entry, or leave the field out to have "
        "it inferred."
    )
