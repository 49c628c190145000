"""The values that callers receive: fractions, integers, SymPy expressions or a user's own."""

from __future__ import annotations

import sys
from collections.abc import Collection
from fractions import Fraction
from typing import TYPE_CHECKING, TypeGuard

from ..syntax.numerals import rational_text

if TYPE_CHECKING:
    from sympy import Expr


def is_expression(value: object) -> TypeGuard[Expr]:
    """True if the value is a SymPy expression. This does not import SymPy."""
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Expr)


def value_text(value: object, declared: Collection[str] = ("i",)) -> str:
    """Return a number or an expression as plain text, in full and with no limit on its digits.

    `declared` lists the names that the reader knows to be symbols, and which so need no backquotes.
    By default that is i: a person takes it for a symbol, since we write I for √−1.
    """
    if isinstance(value, int | Fraction):
        return rational_text(value)
    if is_expression(value):
        from ..symbolic.expressions.printer import expression_text

        return expression_text(value, declared)
    return str(value)
