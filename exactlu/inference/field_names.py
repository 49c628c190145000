"""What ``field=`` takes: a `Field`, text, or another library's domain."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from ..domains.domain import Domain
from ..domains.field import Field, domain_of
from ..domains.gf import finite_field, integers_modulo
from ..domains.rationals import QQ, RATIONALS
from ..domains.trees import NotArithmetic, evaluate
from ..errors import InputError, quoted
from ..syntax.parser import parse
from .rings import from_galois, meaning, sympy_ring

_GALOIS = re.compile(
    r"(?:GF|FF|F)\(([^(),]+)(?:,(?:\s*modulus\s*=)?([^()]+))?\)(\(.*\))?", re.IGNORECASE | re.DOTALL
)
_MODULO = re.compile(r"Zmod\((.+)\)|(?:ZZ?|ℤ) ?/ ?(.+?)(?:ZZ?|ℤ)?", re.IGNORECASE)
_RATIONAL = re.compile(r"(?:QQ?|ℚ)(\(.*\))?", re.IGNORECASE | re.DOTALL)


def _integer(text: str, name: str) -> int:
    try:
        value = evaluate(parse(text), QQ)
    except (NotArithmetic, ZeroDivisionError):
        value = None
    if value is None or value.denominator != 1:
        raise _no_such_name(name)
    return int(value)


def _galois_field(match: re.Match[str]) -> Domain:
    return finite_field(_integer(match[1], match[0]), match[2] and match[2].strip(" '\""))


# The domains that text can name: a pattern, and the domain of a match.
NAMED: list[tuple[re.Pattern[str], Callable[[re.Match[str]], Domain[Any] | None]]] = [
    (_RATIONAL, lambda match: None if match[1] else QQ),
    (_GALOIS, _galois_field),
    (_MODULO, lambda match: integers_modulo(_integer(match[1] or match[2], match[0]))),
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
    if sympy_ring(type(spec)):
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
        f"{quoted(text)} names no field. Write QQ, GF(7), GF(2^8), GF(2^8, modulus=283) or Z/26, or leave "
        "the field out to have it inferred."
    )


def is_own(name: str) -> bool:
    return name.startswith("Field(")


def _from_sympy(ring: Any) -> Domain | None:
    finite = meaning(ring).finite
    if finite is not None:
        return finite
    ground = ring
    while getattr(ground, "is_Composite", True):  # a PolyRing is no domain, and does not say
        ground = ground.domain
    if ground.is_FiniteExtension:  # its variable would be read as a free symbol
        raise InputError(
            f"field= cannot be {quoted(str(ring))}. Leave the field out, and give its elements or "
            "a DomainMatrix over it."
        )
    if not ground.is_Exact:
        raise InputError(f"SymPy's {ground} is not exact. Use QQ, or leave the field out.")
    return RATIONALS if ground.is_QQ or ground.is_ZZ else None
