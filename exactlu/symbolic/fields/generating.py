"""The choice of the field that some expressions generate, and of a field that holds two others."""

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


def generated_by(indeterminates: Iterable[Expr], characteristic: int = 0) -> Domain[Any]:
    """Return the simplest kind of field that holds the indeterminates."""
    indeterminates = frozenset(indeterminates)
    if not indeterminates:
        return finite_field(characteristic) if characteristic else QQ
    if are_independent(indeterminates):
        return RationalFunctions(indeterminates, characteristic)
    if all(map(is_algebraic, indeterminates)):
        with suppress(LimitError):
            return NumberField(indeterminates)
    return Expressions(indeterminates)


def enlarged(domain: Domain, exprs: Iterable[Expr]) -> Domain:
    """Return `domain` with the indeterminates of `exprs` adjoined."""
    indeterminates = pieces(exprs)
    if isinstance(domain, GeneratedField):
        if indeterminates <= domain.pieces:
            return domain
        indeterminates |= domain.pieces | pieces(domain.generators)
    return generated_by(indeterminates, domain.characteristic)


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
    """Return `expr` as an element of `domain`.

    If the domain has no generators, `expr` is a rational number, but may be an unevaluated one.
    """
    if isinstance(domain, GeneratedField):
        return domain.convert(expr)
    return fold(expr, domain, domain.convert)


def is_ever_nonzero(expr: Expr) -> bool:
    """True if `expr` is nonzero for some values of its unknowns."""
    domain = generated_by(pieces([expr]))
    return domain.is_ever_nonzero(element_of(expr, domain))
