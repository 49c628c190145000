"""What ``field=`` takes: a `Field`, text, or another library's domain."""

from __future__ import annotations

import re
from typing import Any

from ..domains.field import Field
from ..domains.gf import GF
from ..domains.rationals import QQ
from ..domains.trees import NotArithmetic, evaluate
from ..errors import InputError, quoted
from ..syntax.parser import parse

_FINITE = re.compile(
    r"(?:GF|FF|F)\(([^(),]+)(?:,(?:\s*modulus\s*=)?([^()]+))?\)(\(.*\))?", re.IGNORECASE | re.DOTALL
)
_RATIONAL = re.compile(r"(?:QQ?|ℚ)(\(.*\))?", re.IGNORECASE | re.DOTALL)


def resolve(spec: Any) -> Field | None:
    """The field that `spec` names. None means characteristic 0, to be inferred from the entries.

    Text such as ``QQ(a, b)``, which is how a field of expressions prints, counts as None too: its
    generators are found in the entries.
    """
    if spec is None or isinstance(spec, Field):
        return spec
    if isinstance(spec, str):
        return _from_text(spec.strip())
    if str(type(spec).__module__).startswith("sympy.polys.domains"):
        return _from_sympy(spec)
    if isinstance(spec, type) and hasattr(spec, "irreducible_poly"):
        return from_galois(spec)
    hint = " Pass an instance of the class." if isinstance(spec, type) else ""
    raise InputError(
        f"field= cannot be {quoted(repr(spec))}. Give QQ, GF(7), GF(2**8), the same as text, a "
        f"SymPy domain, or your own Field.{hint}"
    )


def stored_name(field: Field) -> str:
    """What a file calls a field. A user's own is named by its class, as ``Field(Golden)``."""
    return str(field) if field._built_in else f"Field({type(field).__name__})"


def is_own(name: str) -> bool:
    return name.startswith("Field(")


def _from_text(text: str) -> Field | None:
    if match := _RATIONAL.fullmatch(text):
        return None if match[1] else QQ
    if match := _FINITE.fullmatch(text):
        try:
            order = evaluate(parse(match[1]), QQ)
        except (NotArithmetic, ZeroDivisionError):
            order = None
        if order is not None and order.denominator == 1:
            return GF(int(order), match[2] and match[2].strip(" '\""))
    raise InputError(
        f"{quoted(text)} names no field. Write QQ, GF(7), GF(2^8) or GF(2^8, modulus=283), or leave "
        "the field out to have it inferred."
    )


def _from_sympy(domain: Any) -> Field | None:
    if domain.is_PolynomialRing or domain.is_FractionField:
        return _from_sympy(domain.domain)
    if domain.is_FiniteField:
        return prime_field(domain.characteristic())
    if not domain.is_Exact:
        raise InputError(f"SymPy's {domain} is not exact. Use QQ, or leave the field out.")
    return QQ if domain.is_QQ or domain.is_ZZ else None


def from_galois(kind: Any) -> Field:
    """The field of a galois array class, with its own modulus."""
    return GF(int(kind.order), int(kind.irreducible_poly) if kind.degree > 1 else None)


def prime_field(modulus: Any) -> Field:
    """GF(p) for another library's integers modulo p."""
    field = GF(int(modulus))
    if field.characteristic != modulus:
        raise InputError(
            f"This is the integers modulo {modulus}, which are no field. Use a prime modulus or, for "
            f"the field with {modulus} elements, plain integers and exactlu.GF({modulus})."
        )
    return field
