"""The field that some expressions generate, and the expressions as its elements."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from sympy import Expr

from ...domains.domain import Domain
from ...domains.gf import finite_field
from ...domains.rationals import QQ
from ...domains.ring import Element
from ...errors import InputError, LimitError
from ..expressions.pieces import are_independent, fold, is_algebraic, pieces
from .generated import GeneratedField
from .number_field import NumberField
from .rational_functions import RationalFunctions
from .related import Expressions
from .symbolic_domain import SymbolicDomain


def generated_by(found: Iterable[Expr], characteristic: int = 0) -> Domain[Any]:
    """The plainest field that holds the pieces."""
    found = frozenset(found)
    if not found:
        return finite_field(characteristic) if characteristic else QQ
    if are_independent(found):
        return RationalFunctions(found, characteristic)
    if all(map(is_algebraic, found)):
        with suppress(LimitError):
            return NumberField(found)
    return Expressions(found)


def enlarged(domain: Domain, exprs: Iterable[Expr]) -> Domain:
    """`domain` with `exprs` adjoined."""
    found = pieces(exprs)
    if isinstance(domain, GeneratedField):
        if found <= domain.pieces:
            return domain
        found |= domain.pieces | pieces(domain.generators)
    return generated_by(found, domain.characteristic)


def join(a: Domain, b: Domain) -> Domain:
    """Return a domain that holds two symbolic domains. It is the symbolic case of `unify`."""
    assert isinstance(a, SymbolicDomain) and isinstance(b, SymbolicDomain)
    if common := a.common_domain(a, b) or b.common_domain(a, b):
        return common
    assert isinstance(a, GeneratedField) and isinstance(b, GeneratedField)
    for smaller, larger in ((a, b), (b, a)):
        if smaller.pieces <= larger.pieces:
            with suppress(InputError):  # it may lack a square root that the other's tower has
                for generator in smaller.generators:
                    larger.convert(generator)
                return larger
    return enlarged(a, (*b.pieces, *b.generators))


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
