"""Entries that are not all rational, to the field that they generate and its elements."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import cast

import sympy
from gmpy2 import mpq
from sympy import Expr

from ..domains.domain import Domain
from ..domains.rationals import RATIONALS
from ..domains.ring import Element
from ..domains.trees import not_in
from ..errors import UndecidableError, quoted
from ..symbolic.expressions.pieces import pieces
from ..symbolic.expressions.printing import expression_text
from ..symbolic.expressions.unknowns import is_variable
from ..symbolic.fields.generating import element_of, enlarged, is_ever_nonzero
from ..symbolic.fields.related import Expressions
from ..symbolic.proofs.poles import poles
from ..syntax.numerals import division_by_zero
from ..syntax.parser import Node
from .names import Names
from .preparing import Preparation, to_rational
from .reading import Reading
from .scalars import Complex


def interpret_expressions(
    values: Sequence[object], originals: Sequence[object], domain: Domain | None, options: Reading
) -> tuple[Domain, list[Element]]:
    """Return the field that `values` generate, and the values as its elements.

    They are not all rational. `originals` are the entries as the user gave them, for messages.
    """
    names, preparation = Names(values, options), Preparation(options.floats)
    prepared_by_id: dict[int, Expr] = {}

    def expression(k: int) -> Expr | mpq:
        value = values[k]
        if isinstance(value, mpq):
            return value
        if id(value) not in prepared_by_id:
            try:
                prepared_by_id[id(value)] = preparation.entry(expression_of(value, names))
            except ZeroDivisionError:
                raise division_by_zero(str(originals[k])) from None
            require_member(prepared_by_id[id(value)], domain, options)
        return prepared_by_id[id(value)]

    exprs = options.each(expression, range(len(values)))
    field = enlarged(domain or RATIONALS, prepared_by_id.values())
    elements_by_id: dict[int, Element] = {}

    def element(expr: Expr | mpq) -> Element:
        if isinstance(expr, mpq):
            return field.convert(expr)
        if id(expr) not in elements_by_id:
            try:
                elements_by_id[id(expr)] = _checked_element(expr, field)
            except ZeroDivisionError:
                raise division_by_zero(expression_text(expr)) from None
        return elements_by_id[id(expr)]

    try:
        return field, options.each(element, exprs)
    except UndecidableError as error:
        raise UndecidableError(f"In a denominator, {error}") from None


def expression_of(value: object, names: Names) -> Expr:
    """Return a parse tree, a `Complex` or an expression as a SymPy expression."""
    if isinstance(value, Node):
        return names.expression(value)
    if isinstance(value, Complex):
        return to_rational(value.real) + sympy.I * to_rational(value.imag)
    return cast(Expr, value)


def require_member(expr: Expr, domain: Domain | None, options: Reading) -> None:
    """Raise `InputError` if `expr` needs more than symbols added to the asked field."""
    if domain is None or (
        not domain.characteristic and (options.may_extend or domain is not RATIONALS)
    ):
        return
    if not all(map(is_variable, pieces([expr]))):
        raise not_in(domain, quoted(expression_text(expr)))


def require_no_pole(expr: Expr) -> None:
    """Raise `ZeroDivisionError` if `expr` is proved to lie at a pole for all values."""
    for pole in poles(expr, sure=True):
        with suppress(UndecidableError):  # then the answers hold where the entry is defined
            if not is_ever_nonzero(pole):
                raise ZeroDivisionError


def _checked_element(expr: Expr, domain: Domain) -> Element:
    """Return `expr` as an element, checked to be defined. A zero in disguise becomes zero."""
    a = element_of(expr, domain)
    if not isinstance(domain, Expressions):
        return a
    require_no_pole(expr)
    domain.at_some_point(lambda at_point: at_point.require_defined(a))
    return domain.zero if domain.is_disguised_zero(a) else a
