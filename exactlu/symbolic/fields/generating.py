"""The field that some expressions generate, and the expressions as its elements."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from ...domains.domain import Domain
from ...domains.gf import finite_field
from ...domains.rationals import QQ
from ...domains.ring import Element
from ...errors import InputError, LimitError
from ..expressions.conjugates import conjugate
from ..expressions.pieces import are_independent, fold, is_algebraic, is_constant, pieces
from .generated import GeneratedField
from .number_field import NumberField
from .rational_functions import RationalFunctions
from .related import Expressions


def generated_by(
    found: Iterable[Expr], characteristic: int = 0, real: Iterable[Expr] = ()
) -> Domain[Any]:
    """The plainest field that holds the pieces."""
    found, real = frozenset(found), frozenset(real)
    if not found:
        return finite_field(characteristic) if characteristic else QQ
    if are_independent(found):
        return RationalFunctions(found, characteristic, real, is_zero)
    if all(map(is_algebraic, found)):
        with suppress(LimitError):
            return NumberField(found, 0, real, is_zero)
    return Expressions(found, 0, real, is_zero)


def enlarged(domain: Domain, exprs: Iterable[Expr] = (), real: Iterable[Expr] = ()) -> Domain:
    """`domain` with `exprs` adjoined, and with the pieces in `real` counted as real."""
    found, real = pieces(exprs), frozenset(real)
    if isinstance(domain, GeneratedField):
        if found <= domain.pieces and real <= domain.real:
            return domain
        found, real = found | domain.pieces | pieces(domain.generators), real | domain.real
    return generated_by(found, domain.characteristic, real)


def with_real_symbols(domain: Domain) -> Domain:
    """`domain`, in which symbols and undefined functions without assumptions count as real."""
    assert isinstance(domain, GeneratedField)
    real = {x for piece in domain.pieces for x in piece.free_symbols if x.is_complex is None}
    calls = {x for piece in domain.pieces for x in piece.atoms(AppliedUndef, sympy.Derivative)}
    for x in sorted(calls, key=lambda x: len(x.atoms(AppliedUndef, sympy.Derivative))):
        arguments = [x.expr] if isinstance(x, sympy.Derivative) else x.args
        if x.is_complex is None and all(conjugate(u, frozenset(real)) == u for u in arguments):
            real.add(x)
    return enlarged(domain, real=real)


def with_square_roots(domain: Domain, values: Iterable[object]) -> tuple[Domain, list[Element]]:
    """A field with the square roots of values that count as positive, and those roots."""
    roots = [sympy.sqrt(sympy.sympify(value, strict=True)) for value in values]
    known: frozenset[Expr] = getattr(domain, "pieces", frozenset())
    larger = enlarged(domain, roots, (x for x in pieces(roots) - known if not is_constant(x)))
    return larger, list(map(larger.convert, roots))


def join(a: Domain, b: Domain) -> Domain:
    """The field of two fields of expressions together."""
    assert isinstance(a, GeneratedField) and isinstance(b, GeneratedField)
    for smaller, larger in ((a, b), (b, a)):
        if smaller.pieces <= larger.pieces and smaller.real <= larger.real:
            with suppress(InputError):  # it may lack a square root that the other's tower has
                for generator in smaller.generators:
                    larger.convert(generator)
                return larger
    return enlarged(a, (*b.pieces, *b.generators), b.real)


def is_zero(expr: Expr) -> bool:
    """Whether an expression is provably zero."""
    domain = generated_by(pieces([expr]))
    return domain.is_zero(domain.simplify(domain.negate(element_of(expr, domain))))


def element_of(expr: Expr, domain: Domain) -> Element:
    """An expression with no pieces is a rational number, but may be an unevaluated one."""
    return (
        domain.convert(expr)
        if isinstance(domain, GeneratedField)
        else fold(expr, domain, domain.convert)
    )


def is_ever_nonzero(expr: Expr) -> bool:
    domain = generated_by(pieces([expr]))
    return domain.is_ever_nonzero(element_of(expr, domain))
