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
from ..expressions.indeterminates import (
    are_algebraically_independent,
    evaluate_in_domain,
    indeterminates_of,
    is_algebraic,
)
from .base import GeneratedField, SymbolicDomain
from .expression_field import ExpressionField
from .number_field import NumberField
from .rational_functions import RationalFunctions


def field_generated_by(indeterminates: Iterable[Expr], characteristic: int = 0) -> Domain[Any]:
    """Return the simplest kind of field that holds the indeterminates."""
    indeterminates = frozenset(indeterminates)
    if not indeterminates:
        return finite_field(characteristic) if characteristic else QQ
    if are_algebraically_independent(indeterminates):
        return RationalFunctions(indeterminates, characteristic)
    if all(map(is_algebraic, indeterminates)):
        with suppress(LimitError):
            return NumberField(indeterminates)
    return ExpressionField(indeterminates)


def enlarge_domain(domain: Domain, exprs: Iterable[Expr]) -> Domain:
    """Return `domain` with the indeterminates of `exprs` adjoined."""
    indeterminates = indeterminates_of(exprs)
    if isinstance(domain, GeneratedField):
        if indeterminates <= domain.indeterminates:
            return domain
        indeterminates |= domain.indeterminates | indeterminates_of(domain.generators)
    return field_generated_by(indeterminates, domain.characteristic)


def join_symbolic_domains(a: Domain, b: Domain) -> Domain:
    """Return a domain that holds two symbolic domains. It is the symbolic case of `unify`."""
    assert isinstance(a, SymbolicDomain) and isinstance(b, SymbolicDomain)
    if common := a.common_domain(a, b) or b.common_domain(a, b):
        return common
    assert isinstance(a, GeneratedField) and isinstance(b, GeneratedField)
    for smaller, larger in ((a, b), (b, a)):
        if smaller.indeterminates <= larger.indeterminates:
            with suppress(InputError):  # it may lack a square root that the other's tower has
                for generator in smaller.generators:
                    larger.convert(generator)
                return larger
    return enlarge_domain(a, (*b.indeterminates, *b.generators))


def expression_to_element(expr: Expr, domain: Domain) -> Element:
    """Return `expr` as an element of `domain`.

    If the domain has no generators, `expr` is a rational number, but may be an unevaluated one.
    """
    if isinstance(domain, GeneratedField):
        return domain.convert(expr)
    return evaluate_in_domain(expr, domain, domain.convert)


def is_ever_nonzero(expr: Expr) -> bool:
    """True if `expr` is nonzero for some values of its unknowns."""
    domain = field_generated_by(indeterminates_of([expr]))
    return domain.is_ever_nonzero(expression_to_element(expr, domain))
