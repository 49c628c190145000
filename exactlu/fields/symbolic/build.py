"""The field that some expressions generate, and the expressions as its elements."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from ...errors import InputError, LimitError, UndecidableError, quoted
from ...syntax.numerals import division_by_zero
from ...syntax.parser import Node
from ..base import Element, Field
from ..finite import GF
from ..infer import Reading
from ..rational import QQ
from ..scalars import MPQ, Complex, exact
from ..trees import not_in
from .conjugates import conjugate
from .expressions import Expressions
from .functions import RationalFunctions
from .generated import GeneratedField
from .number_field import NumberField
from .pieces import (
    Expr,
    are_independent,
    fold,
    is_algebraic,
    is_constant,
    is_variable,
    pieces,
    singularities,
)
from .printing import expression_text
from .reading import Names

_NOT_FINITE = (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo, sympy.AccumBounds)


def field_of(found: Iterable[Expr], characteristic: int = 0, real: Iterable[Expr] = ()) -> Field:
    """The plainest field that holds the pieces."""
    found, real = frozenset(found), frozenset(real)
    if not found:
        return GF(characteristic) if characteristic else QQ
    if are_independent(found):
        return RationalFunctions(found, characteristic, real)
    if all(map(is_algebraic, found)):
        with suppress(LimitError):
            return NumberField(found, 0, real)
    return Expressions(found, 0, real)


def enlarged(field: Field, exprs: Iterable[Expr] = (), real: Iterable[Expr] = ()) -> Field:
    """`field` with `exprs` adjoined, and with the pieces in `real` counted as real."""
    found, real = pieces(exprs), frozenset(real)
    if isinstance(field, GeneratedField):
        if found <= field.pieces and real <= field.real:
            return field
        found, real = found | field.pieces | pieces(field.generators), real | field.real
    return field_of(found, field.characteristic, real)


def with_real_symbols(field: Any) -> Field:
    """`field`, in which symbols and undefined functions without assumptions count as real."""
    real = {x for piece in field.pieces for x in piece.free_symbols if x.is_complex is None}
    calls = {x for piece in field.pieces for x in piece.atoms(AppliedUndef, sympy.Derivative)}
    for x in sorted(calls, key=lambda x: len(x.atoms(AppliedUndef, sympy.Derivative))):
        arguments = [x.expr] if isinstance(x, sympy.Derivative) else x.args
        if x.is_complex is None and all(conjugate(u, frozenset(real)) == u for u in arguments):
            real.add(x)
    return enlarged(field, real=real)


def with_square_roots(field: Field, values: Iterable[Any]) -> tuple[Field, list[Element]]:
    """A field with the square roots of values that count as positive, and those roots."""
    roots = [sympy.sqrt(sympy.sympify(value, strict=True)) for value in values]
    known: frozenset[Expr] = getattr(field, "pieces", frozenset())
    larger = enlarged(field, roots, (x for x in pieces(roots) - known if not is_constant(x)))
    return larger, list(map(larger.convert, roots))


def join(a: Any, b: Any) -> Field:
    """The field of two fields of expressions together."""
    for smaller, larger in ((a, b), (b, a)):
        if smaller.pieces <= larger.pieces and smaller.real <= larger.real:
            with suppress(InputError):  # it may lack a square root that the other's tower has
                for generator in smaller.generators:
                    larger.convert(generator)
                return larger
    return enlarged(a, (*b.pieces, *b.generators), b.real)


def is_zero(expr: Expr) -> bool:
    """Whether an expression is provably zero."""
    field = field_of(pieces([expr]))
    return field.is_zero(field._tidy(field._negate(_converted(expr, field))))


def _converted(expr: Expr, field: Field) -> Element:
    """An expression with no pieces is a rational number, but may be an unevaluated one."""
    return (
        field.convert(expr)
        if isinstance(field, GeneratedField)
        else fold(expr, field, field.convert)
    )


def interpret_expressions(
    values: Sequence[Any], typed: Sequence[Any], field: Field | None, reading: Reading
) -> tuple[Field, list[Element]]:
    """`interpret` for `values` that are not all plainly rational. They were given as `typed`."""
    names = Names(values, reading)
    known: dict[int, Expr] = {}

    def expression(k: int) -> Any:
        value = values[k]
        if type(value) is MPQ:
            return value
        if id(value) not in known:
            try:
                known[id(value)] = _expression(value, names, reading.floats)
            except ZeroDivisionError:
                raise division_by_zero(str(typed[k])) from None
            _require_member(known[id(value)], field, reading)
        return known[id(value)]

    exprs = reading.each(expression, range(len(values)))
    target = enlarged(field or QQ, known.values())
    elements: dict[int, Element] = {}

    def element(expr: Any) -> Element:
        if type(expr) is MPQ:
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


def _rational(value: Any) -> Expr:
    return sympy.Rational(int(value.numerator), int(value.denominator))


def _require_member(expr: Expr, field: Field | None, reading: Reading) -> None:
    """A field that was asked for may gain symbols, but nothing else."""
    if field is None or (not field.characteristic and (reading.beside or field is not QQ)):
        return
    if not all(map(is_variable, pieces([expr]))):
        raise not_in(field, quoted(expression_text(expr)))


def _element(expr: Expr, field: Field) -> Element:
    a = _converted(expr, field)
    if isinstance(field, Expressions):
        for pole in dict.fromkeys(singularities(expr)):
            if not _is_ever_nonzero(pole):
                raise ZeroDivisionError
        if field._is_disguised_zero(a):
            return field._zero
    return a


def _is_ever_nonzero(expr: Expr) -> bool:
    field = field_of(pieces([expr]))
    return field._decide(_converted(expr, field))
