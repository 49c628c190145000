"""The elements of other libraries' rings, as plain values beside the finite field that they carry.

A library is recognised by its classes' names, so none is imported until one of its values is met.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..domains.domain import Domain
from ..errors import InputError, quoted
from ..syntax.numerals import RationalNumber
from ..syntax.parser import Node
from .rings import by_class, from_galois, meaning, polynomials, prime_field, residue_field
from .values import is_expression


class Translation(NamedTuple):
    """`value` is a number, a tree or a SymPy expression, to be read over `finite` if there is one."""

    finite: Domain | None
    value: object


Translator = Callable[[Any], Translation]


def translator(kind: type) -> Translator | None:
    """How to read a value of this class. None for what is plain already, or unknown."""
    return _known(kind) or (_convertible if hasattr(kind, "_sympy_") else None)


def unknown(value: object) -> InputError:
    return InputError(
        f"{quoted(repr(value))} is not a number or an expression. Give a number, text or a SymPy "
        "expression, and pass field= for the elements of your own field."
    )


def _refusal(fault: str) -> Translator:
    def refuse(value: object) -> Translation:
        raise InputError(f"{quoted(str(value))} {fault}")

    return refuse


def _convertible(value: Any) -> Translation:
    """SymEngine's and Sage's way to SymPy, which would forget a characteristic."""
    if hasattr(value, "parent") and value.parent().characteristic():
        raise unknown(value)
    if not is_expression(expr := value._sympy_()):
        raise unknown(value)
    return Translation(None, expr)


def _element(ring: object, element: object) -> Translation:
    finite, expression = meaning(ring)
    return Translation(finite, expression(element))


def _poly(f: Any) -> Translation:
    finite, expression = polynomials(f.domain, f.gens)
    return Translation(finite, expression(f.rep))


def _algebraic(a: Any) -> Translation:
    """An `ANP` has its generator's minimal polynomial, but not the root that is meant."""
    if not a.is_ground:
        raise InputError(
            "an element of SymPy's AlgebraicField does not say which root its generator is. Give "
            "K.to_sympy(element), or a DomainMatrix over the field K."
        )
    return _element(a.dom, a.LC())


def _galois(a: Any) -> Translation:
    if a.ndim:
        raise unknown(a)
    return Translation(from_galois(type(a)), int(a))


def _fq_default(a: Any) -> Translation:
    """It does not show its context, but the k-th power of the generator gives the modulus away."""
    from flint import fmpz_poly

    from ..domains.extension import from_digits

    p, digits = int(a.polynomial().modulus()), a.to_list()
    generator = a - a + fmpz_poly([0, 1])
    modulus = [*(-(generator ** len(digits))).to_list(), 1]
    return Translation(residue_field(p, modulus), from_digits(digits, p))


def _univariate(f: Any) -> Translation:
    return _terms(f, ["x"], (([k], c) for k, c in enumerate(f.coeffs()) if c))


def _multivariate(f: Any) -> Translation:
    return _terms(f.context(), f.context().names(), f.terms())


def _terms(
    ring: Any, names: Sequence[str], terms: Iterable[tuple[Sequence[int], Any]]
) -> Translation:
    """As a tree, since FLINT's variables are only names, and mean what those do in text."""
    finite = prime_field(ring.modulus()) if hasattr(ring, "modulus") else None

    def number(c: RationalNumber) -> Node:
        return Node("number", mpq(int(c.numerator), int(c.denominator)))

    def term(powers: Sequence[int], c: Any) -> Node:
        factors = (
            Node("power", parts=(Node("symbol", name), number(k)))
            for name, k in zip(names, powers)
            if k
        )
        return Node("multiply", parts=(number(c if finite is None else int(c)), *factors))

    return Translation(finite, Node("add", parts=(number(0), *(term(*x) for x in terms))))


_ball = _refusal("is a ball, which stands for no one number. Give the exact value, or a float.")
_bare = _refusal("does not know its variables. Give R.to_sympy(element), or a DomainMatrix over R.")

_TRANSLATORS: dict[str, Translator] = {
    "galois.FieldArray": _galois,
    "flint.nmod": lambda a: Translation(prime_field(a.modulus()), int(a)),
    "flint.fmpz_mod": lambda a: Translation(prime_field(int(a - a - 1) + 1), int(a)),
    "flint.fq_default": _fq_default,
    **{f"flint.{ring}_poly": _univariate for ring in ("fmpz", "fmpq", "nmod", "fmpz_mod")},
    **{f"flint.{ring}_mpoly": _multivariate for ring in ("fmpz", "fmpq", "nmod", "fmpz_mod")},
    "flint.fq_default_poly": _refusal(
        "is a polynomial over GF(p^k), where there are no symbols. Give an element of that field, "
        "or an nmod_poly."
    ),
    "flint.arb": _ball,
    "flint.acb": _ball,
    "sympy.ModularInteger": lambda a: Translation(prime_field(a.mod), int(a.val)),
    "sympy.DomainElement": lambda a: _element(a.parent(), a),
    "sympy.DomainScalar": lambda a: _element(a.domain, a.element),
    "sympy.QuotientRingElement": lambda a: _element(a.ring, a),
    "sympy.PuiseuxPoly": lambda a: _element(a.ring, a),
    "sympy.Monomial": lambda a: Translation(None, a.as_expr()),
    "sympy.Poly": _poly,
    "sympy.ANP": _algebraic,
    "sympy.DMP": _bare,
    "sympy.DMF": _bare,
}
_known = by_class(_TRANSLATORS)
