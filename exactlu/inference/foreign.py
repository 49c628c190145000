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
    """Another library's element as a plain value, with the finite field that it lies in, if any.

    `value` is a number, a parse tree or a SymPy expression.
    """

    finite: Domain | None
    value: object


Translator = Callable[[Any], Translation]


def translator(kind: type) -> Translator | None:
    """Return the function that translates values of a class, or None if it is plain or unknown."""
    translate = _translator_for_class(kind)
    if translate is None and hasattr(kind, "_sympy_"):
        return _translate_through_sympy
    return translate


def unknown(value: object) -> InputError:
    """Return the error for an entry that is neither a number nor an expression."""
    return InputError(
        f"{quoted(repr(value))} is not a number or an expression. Give a number, text or a SymPy "
        "expression, and pass field= for the elements of your own field."
    )


def _refusing_translator(fault: str) -> Translator:
    """Return a translator that always raises `InputError`, saying `fault` of the value."""

    def refuse(value: object) -> Translation:
        raise InputError(f"{quoted(str(value))} {fault}")

    return refuse


def _translate_through_sympy(value: Any) -> Translation:
    """Translate a value of SymEngine or Sage by its own conversion to SymPy.

    That would lose a positive characteristic, so such a value is refused.
    """
    if hasattr(value, "parent") and value.parent().characteristic():
        raise unknown(value)
    if not is_expression(expr := value._sympy_()):
        raise unknown(value)
    return Translation(None, expr)


def _translate_ring_element(ring: object, element: object) -> Translation:
    """Translate an element of a SymPy ring."""
    finite, expression = meaning(ring)
    return Translation(finite, expression(element))


def _translate_sympy_poly(f: Any) -> Translation:
    finite, expression = polynomials(f.domain, f.gens)
    return Translation(finite, expression(f.rep))


def _translate_algebraic_element(a: Any) -> Translation:
    """Translate an element of SymPy's `AlgebraicField`, which must be rational.

    An `ANP` has its generator's minimal polynomial, but not the root that is meant.
    """
    if not a.is_ground:
        raise InputError(
            "an element of SymPy's AlgebraicField does not say which root its generator is. Give "
            "K.to_sympy(element), or a DomainMatrix over the field K."
        )
    return _translate_ring_element(a.dom, a.LC())


def _translate_galois(a: Any) -> Translation:
    if a.ndim:
        raise unknown(a)
    return Translation(from_galois(type(a)), int(a))


def _translate_fq_default(a: Any) -> Translation:
    """Translate an element of FLINT's GF(p^k).

    It does not show its context, so the modulus is read off the k-th power of the generator.
    """
    from flint import fmpz_poly

    from ..domains.extension import from_digits

    p, digits = int(a.polynomial().modulus()), a.to_list()
    generator = a - a + fmpz_poly([0, 1])
    modulus = [*(-(generator ** len(digits))).to_list(), 1]
    return Translation(residue_field(p, modulus), from_digits(digits, p))


def _translate_flint_poly(f: Any) -> Translation:
    return _translate_flint_terms(f, ["x"], (([k], c) for k, c in enumerate(f.coeffs()) if c))


def _translate_flint_mpoly(f: Any) -> Translation:
    return _translate_flint_terms(f.context(), f.context().names(), f.terms())


def _translate_flint_terms(
    ring: Any, names: Sequence[str], terms: Iterable[tuple[Sequence[int], Any]]
) -> Translation:
    """Translate a FLINT polynomial, given as (exponents, coefficient), to a parse tree.

    FLINT's variables are only names, and so mean what those names do in text.
    """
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

    summands = (term(powers, c) for powers, c in terms)
    return Translation(finite, Node("add", parts=(number(0), *summands)))


_refuse_ball = _refusing_translator(
    "is a ball, which stands for no one number. Give the exact value, or a float."
)
_refuse_bare_polynomial = _refusing_translator(
    "does not know its variables. Give R.to_sympy(element), or a DomainMatrix over R."
)

_TRANSLATORS: dict[str, Translator] = {
    "galois.FieldArray": _translate_galois,
    "flint.nmod": lambda a: Translation(prime_field(a.modulus()), int(a)),
    "flint.fmpz_mod": lambda a: Translation(prime_field(int(a - a - 1) + 1), int(a)),
    "flint.fq_default": _translate_fq_default,
    **{
        f"flint.{ring}_poly": _translate_flint_poly for ring in ("fmpz", "fmpq", "nmod", "fmpz_mod")
    },
    **{
        f"flint.{ring}_mpoly": _translate_flint_mpoly
        for ring in ("fmpz", "fmpq", "nmod", "fmpz_mod")
    },
    "flint.fq_default_poly": _refusing_translator(
        "is a polynomial over GF(p^k), where there are no symbols. Give an element of that field, "
        "or an nmod_poly."
    ),
    "flint.arb": _refuse_ball,
    "flint.acb": _refuse_ball,
    "sympy.ModularInteger": lambda a: Translation(prime_field(a.mod), int(a.val)),
    "sympy.DomainElement": lambda a: _translate_ring_element(a.parent(), a),
    "sympy.DomainScalar": lambda a: _translate_ring_element(a.domain, a.element),
    "sympy.QuotientRingElement": lambda a: _translate_ring_element(a.ring, a),
    "sympy.PuiseuxPoly": lambda a: _translate_ring_element(a.ring, a),
    "sympy.Monomial": lambda a: Translation(None, a.as_expr()),
    "sympy.Poly": _translate_sympy_poly,
    "sympy.ANP": _translate_algebraic_element,
    "sympy.DMP": _refuse_bare_polynomial,
    "sympy.DMF": _refuse_bare_polynomial,
}
_translator_for_class = by_class(_TRANSLATORS)
