"""The field that some expressions generate, and the expressions as its elements."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from ...domains.field import Element, Field
from ...domains.gf import GF
from ...domains.rationals import QQ
from ...errors import InputError, LimitError
from ..expressions.conjugates import conjugate
from ..expressions.pieces import (
    Expr,
    are_independent,
    fold,
    is_algebraic,
    is_constant,
    pieces,
)
from .generated import GeneratedField
from .number_field import NumberField
from .rational_functions import RationalFunctions
from .related import Expressions


def field_of(found: Iterable[Expr], characteristic: int = 0, real: Iterable[Expr] = ()) -> Field:
    """The plainest field that holds the pieces."""
    found, real = frozenset(found), frozenset(real)
    if not found:
        return GF(characteristic) if characteristic else QQ
    if are_independent(found):
        return RationalFunctions(found, characteristic, real, is_zero)
    if all(map(is_algebraic, found)):
        with suppress(LimitError):
            return NumberField(found, 0, real, is_zero)
    return Expressions(found, 0, real, is_zero)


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
    return field.is_zero(field._tidy(field._negate(element_of(expr, field))))


def element_of(expr: Expr, field: Field) -> Element:
    """An expression with no pieces is a rational number, but may be an unevaluated one."""
    return (
        field.convert(expr)
        if isinstance(field, GeneratedField)
        else fold(expr, field, field.convert)
    )


def is_ever_nonzero(expr: Expr) -> bool:
    field = field_of(pieces([expr]))
    return field._decide(element_of(expr, field))
