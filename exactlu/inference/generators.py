"""Entries that are not all rational, to the field that they generate and its elements."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy
from gmpy2 import mpq
from sympy import Expr

from ..domains.domain import Domain
from ..domains.rationals import RATIONALS
from ..domains.ring import Element
from ..domains.trees import not_in
from ..errors import InputError, UndecidableError, quoted
from ..symbolic.expressions.pieces import is_constant, is_variable, pieces, singularities
from ..symbolic.expressions.printing import expression_text
from ..symbolic.fields.generating import element_of, enlarged, is_ever_nonzero
from ..symbolic.fields.related import Expressions
from ..syntax.numerals import RationalNumber, division_by_zero
from ..syntax.parser import Node
from .names import Names
from .reading import Reading
from .scalars import Complex, exact

_NOT_FINITE = (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo, sympy.AccumBounds)


def interpret_expressions(
    values: Sequence[object], typed: Sequence[object], domain: Domain | None, reading: Reading
) -> tuple[Domain, list[Element]]:
    """`interpret` for `values` that are not all plainly rational. They were given as `typed`."""
    names = Names(values, reading)
    known: dict[int, Expr] = {}

    def expression(k: int) -> Expr | mpq:
        value = values[k]
        if isinstance(value, mpq):
            return value
        if id(value) not in known:
            try:
                known[id(value)] = _expression(value, names, reading.floats)
            except ZeroDivisionError:
                raise division_by_zero(str(typed[k])) from None
            _require_member(known[id(value)], domain, reading)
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


def _expression(value: Any, names: Names, floats: str) -> Expr:
    if isinstance(value, Node):
        expr = names.expression(value)
    elif isinstance(value, Complex):
        expr = _rational(value.real) + sympy.I * _rational(value.imag)
    elif isinstance(value, sympy.Poly | sympy.AlgebraicNumber) or not isinstance(
        value, sympy.Basic
    ):
        expr = value.as_expr() if hasattr(value, "as_expr") else value._sympy_()
    else:
        expr = _evaluated(value)
    if not isinstance(expr, sympy.Expr) or expr.is_Matrix or not expr.is_commutative:
        raise InputError(f"{quoted(str(expr))} is not a commutative scalar. Replace the entry.")
    if expr.is_Symbol and not expr.is_zero:
        return expr
    changes = {}
    for atom in expr.atoms():
        if atom.is_Float:
            changes[atom] = _rational(exact(atom, floats))
        elif atom.is_Symbol and atom.is_zero:
            changes[atom] = sympy.S.Zero
        elif atom in (sympy.GoldenRatio, sympy.TribonacciConstant):
            changes[atom] = atom.rewrite(sympy.sqrt)
    expr = expr.xreplace(changes) if changes else expr
    if expr.has(*_NOT_FINITE):
        raise InputError(
            "the entry is infinite or undefined, as after a division by zero. Give every entry an "
            "exact, finite value."
        )
    return expr


def _evaluated(expr: Expr, inside: bool = False) -> Expr:
    """With derivatives worked out, and constants such as cos(pi) that ``evaluate=False`` leaves."""
    if isinstance(expr, sympy.Derivative):
        return expr.doit(integrals=False)
    is_root = expr.is_Pow and not expr.exp.is_Integer
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sympy.Function)):
        return expr
    inside = inside or ((is_root or expr.is_Function) and is_constant(expr))
    parts = tuple(_evaluated(part, inside) for part in expr.args)
    return expr.func(*parts) if inside or parts != expr.args else expr


def _rational(value: RationalNumber) -> Expr:
    return sympy.Rational(int(value.numerator), int(value.denominator))


def _require_member(expr: Expr, domain: Domain | None, reading: Reading) -> None:
    """A field that was asked for may gain symbols, but nothing else."""
    if domain is None or (
        not domain.characteristic and (reading.beside or domain is not RATIONALS)
    ):
        return
    if not all(map(is_variable, pieces([expr]))):
        raise not_in(domain, quoted(expression_text(expr)))


def _element(expr: Expr, domain: Domain) -> Element:
    a = element_of(expr, domain)
    if isinstance(domain, Expressions):
        for pole in dict.fromkeys(singularities(expr)):
            if not is_ever_nonzero(pole):
                raise ZeroDivisionError
        if domain.is_disguised_zero(a):
            return domain.zero
    return a
