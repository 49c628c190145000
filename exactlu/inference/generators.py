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
    values: Sequence[object], typed: Sequence[object], domain: Domain | None, reading: Reading
) -> tuple[Domain, list[Element]]:
    """`interpret` for `values` that are not all plainly rational. They were given as `typed`."""
    names, preparation = Names(values, reading), Preparation(reading.floats)
    known: dict[int, Expr] = {}

    def expression(k: int) -> Expr | mpq:
        value = values[k]
        if isinstance(value, mpq):
            return value
        if id(value) not in known:
            try:
                known[id(value)] = preparation.entry(expression_of(value, names))
            except ZeroDivisionError:
                raise division_by_zero(str(typed[k])) from None
            require_member(known[id(value)], domain, reading)
        return known[id(value)]

    exprs = reading.each(expression, range(len(values)))
    target = enlarged(domain or RATIONALS, known.values())
    elements: dict[int, Element] = {}

    def element(expr: Expr | mpq) -> Element:
        if isinstance(expr, mpq):
            return target.convert(expr)
        if id(expr) not in elements:
            try:
                elements[id(expr)] = _element(expr, target)
            except ZeroDivisionError:
                raise division_by_zero(expression_text(expr)) from None
        return elements[id(expr)]

    try:
        return target, reading.each(element, exprs)
    except UndecidableError as error:
        raise UndecidableError(f"In a denominator, {error}") from None


def expression_of(value: object, names: Names) -> Expr:
    if isinstance(value, Node):
        return names.expression(value)
    if isinstance(value, Complex):
        return to_rational(value.real) + sympy.I * to_rational(value.imag)
    return cast(Expr, value)


def require_member(expr: Expr, domain: Domain | None, reading: Reading) -> None:
    """A field that was asked for may gain symbols, but nothing else."""
    if domain is None or (
        not domain.characteristic and (reading.may_extend or domain is not RATIONALS)
    ):
        return
    if not all(map(is_variable, pieces([expr]))):
        raise not_in(domain, quoted(expression_text(expr)))


def require_no_pole(expr: Expr) -> None:
    for pole in poles(expr, sure=True):
        with suppress(UndecidableError):  # then the answers hold where the entry is defined
            if not is_ever_nonzero(pole):
                raise ZeroDivisionError


def _element(expr: Expr, domain: Domain) -> Element:
    a = element_of(expr, domain)
    if not isinstance(domain, Expressions):
        return a
    require_no_pole(expr)
    domain.at_some_point(lambda there: there.require_defined(a))
    return domain.zero if domain.is_disguised_zero(a) else a
