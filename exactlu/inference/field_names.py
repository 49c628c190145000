"""What ``field=`` takes: a `Field`, text, or another library's domain."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from ..domains.domain import Domain
from ..domains.field import Field, domain_of
from ..domains.gf import finite_field
from ..domains.rationals import QQ, RATIONALS
from ..domains.trees import NotArithmetic, evaluate
from ..errors import InputError, quoted
from ..syntax.parser import parse

_GALOIS = re.compile(
    r"(?:GF|FF|F)\(([^(),]+)(?:,(?:\s*modulus\s*=)?([^()]+))?\)(\(.*\))?", re.IGNORECASE | re.DOTALL
)
_RATIONAL = re.compile(r"(?:QQ?|ℚ)(\(.*\))?", re.IGNORECASE | re.DOTALL)


def _galois_field(match: re.Match[str]) -> Domain:
    try:
        order = evaluate(parse(match[1]), QQ)
    except (NotArithmetic, ZeroDivisionError):
        order = None
    if order is None or order.denominator != 1:
        raise _no_such_name(match[0])
    return finite_field(int(order), match[2] and match[2].strip(" '\""))


# The domains that text can name: a pattern, and the domain of a match.
NAMED: list[tuple[re.Pattern[str], Callable[[re.Match[str]], Domain[Any] | None]]] = [
    (_RATIONAL, lambda match: None if match[1] else QQ),
    (_GALOIS, _galois_field),
]


def resolve(spec: object) -> Domain | None:
    """The domain that `spec` names. None means characteristic 0, to be inferred from the entries.

    Text such as ``QQ(a, b)``, which is how a field of expressions prints, counts as None too: its
    generators are found in the entries.
    """
    if spec is None:
        return None
    if isinstance(spec, Field):
        return domain_of(spec)
    if isinstance(spec, str):
        for pattern, domain in NAMED:
            if match := pattern.fullmatch(spec.strip()):
                return domain(match)
        raise _no_such_name(spec.strip())
    if str(type(spec).__module__).startswith("sympy.polys.domains"):
        return _from_sympy(spec)
    if isinstance(spec, type) and hasattr(spec, "irreducible_poly"):
        return from_galois(spec)
    hint = " Pass an instance of the class." if isinstance(spec, type) else ""
    raise InputError(
        f"field= cannot be {quoted(repr(spec))}. Give QQ, GF(7), GF(2**8), the same as text, a "
        f"SymPy domain, or your own Field.{hint}"
    )


def _no_such_name(text: str) -> InputError:
    return InputError(
        f"{quoted(text)} names no field. Write QQ, GF(7), GF(2^8) or GF(2^8, modulus=283), or leave "
        "the field out to have it inferred."
    )


def is_own(name: str) -> bool:
    return name.startswith("Field(")


def _from_sympy(domain: Any) -> Domain | None:
    if domain.is_PolynomialRing or domain.is_FractionField:
        return _from_sympy(domain.domain)
    if domain.is_FiniteField:
        return prime_field(domain.characteristic())
    if not domain.is_Exact:
        raise InputError(f"SymPy's {domain} is not exact. Use QQ, or leave the field out.")
    return RATIONALS if domain.is_QQ or domain.is_ZZ else None


def from_galois(kind: Any) -> Domain:
    """The field of a galois array class, with its own modulus."""
    return finite_field(int(kind.order), int(kind.irreducible_poly) if kind.degree > 1 else None)


def prime_field(modulus: int) -> Domain:
    """GF(p) for another library's integers modulo p."""
    domain = finite_field(int(modulus))
    if domain.characteristic != modulus:
        raise InputError(
            f"This is the integers modulo {modulus}, which are no field. Use a prime modulus or, for "
            f"the field with {modulus} elements, plain integers and exactlu.GF({modulus})."
        )
    return domain
