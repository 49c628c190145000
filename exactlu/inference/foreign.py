"""Other libraries' rings and their elements, as our domains and plain values.

A library is recognised by its classes' names, so none is imported until one of its values is met.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsInt

from gmpy2 import mpq

from ..domains.domain import Domain
from ..domains.gf import finite_field
from ..domains.ring import T
from ..errors import InputError, quoted
from ..runtime.limits import require_within_limit
from ..syntax.nodes import Node
from ..syntax.numerals import RationalNumber
from .values import is_expression

if TYPE_CHECKING:
    from sympy import Expr


class RingTranslation(NamedTuple):
    """A SymPy ring's finite field, if any, and a function from its elements to expressions.

    The expression for an element of GF(p^k) is its integer in the digit encoding.
    """

    finite_field: Domain | None
    to_expression: Callable[[Any], Expr]


def library_of(value: object) -> str:
    """Return the name of the package that a value's class comes from, without importing it."""
    return _package_of_class(type(value))


def _package_of_class(kind: type) -> str:
    return str(kind.__module__).partition(".")[0]


def make_lookup_by_class(table: Mapping[str, T]) -> Callable[[type], T | None]:
    """Return a function that looks a class up in a table keyed by ``package.Class``.

    A class that is not listed gets the value of its nearest listed base, or else None.
    """

    @lru_cache(256)
    def look_up(kind: type) -> T | None:
        names = (f"{_package_of_class(base)}.{base.__name__}" for base in kind.__mro__)
        return next((table[name] for name in names if name in table), None)

    return look_up


def prime_field(modulus: SupportsInt) -> Domain:
    """Return GF(p) for another library's integers modulo p, which must be a prime."""
    domain = finite_field(int(modulus))
    if domain.characteristic != int(modulus):
        raise InputError(
            f"This is the integers modulo {modulus}, which are no field. Give plain integers, with "
            f"exactlu.Zmod({modulus}) for those or exactlu.GF({modulus}) for the field of that order."
        )
    return domain


def finite_field_from_modulus(p: int, modulus: Sequence[SupportsInt]) -> Domain:
    """Return GF(p)[a] modulo the monic polynomial with these coefficients, lowest first."""
    from ..domains.extension import from_base_p_digits

    k = len(modulus) - 1
    return finite_field(p**k, from_base_p_digits(modulus, p) if k > 1 else None)


def field_of_galois_class(kind: Any) -> Domain:
    """Return the field of a galois array class, with that class's modulus."""
    return finite_field(int(kind.order), int(kind.irreducible_poly) if kind.degree > 1 else None)


def ring_translation(ring: object) -> RingTranslation:
    """Return the translation of a SymPy domain's elements to expressions.

    A ring that is not known here may have relations, and is refused.
    """
    return (ring_translator_for(type(ring)) or _refuse_unknown_ring)(ring)


def _refuse_unknown_ring(ring: object) -> RingTranslation:
    raise _unsupported_ring_error(ring, "is not known to lie in a field")


def _unsupported_ring_error(ring: object, fault: str) -> InputError:
    return InputError(
        f"SymPy's {quoted(str(ring))} {fault}. Give expressions, with a root such as sqrt(2) for a "
        "variable that obeys a relation, or use a FiniteExtension of QQ or GF(p) with an "
        "irreducible modulus."
    )


def polynomial_ring_translation(ground: object, variables: Sequence[Expr]) -> RingTranslation:
    """Return the translation of polynomials over a SymPy domain, in any representation."""
    from sympy import Add

    finite, coefficient = ring_translation(ground)
    if finite is not None and finite.is_never_enlarged:
        raise InputError(
            f"There are no symbols over {finite}. Give its elements, not polynomials over it."
        )

    def expression(f: Any) -> Expr:
        terms = f.to_dict().items()
        return Add(*(coefficient(c) * prod(map(pow, variables, powers)) for powers, c in terms))

    return RingTranslation(finite, expression)


def _fraction_ring_translation(ring: Any) -> RingTranslation:
    """Return the translation of a ring of polynomials or of their fractions.

    In SymPy's older rings, the numerator and denominator are methods and not attributes.
    """
    finite, polynomial = polynomial_ring_translation(ring.domain, ring.symbols)

    def expression(f: Any) -> Expr:
        if not hasattr(f, "denom"):
            return polynomial(f)
        numerator, denominator = (f.numer(), f.denom()) if hasattr(f, "den") else (f.numer, f.denom)
        return polynomial(numerator) / polynomial(denominator)

    return RingTranslation(finite, expression)


def _float_field_translation(ring: Any) -> RingTranslation:
    """Return the translation of a field of floats. SymPy's own conversion may drop the last bits."""
    from sympy import Float, I

    bits = ring.precision
    return RingTranslation(
        None, lambda z: Float(z.real, precision=bits) + I * Float(z.imag, precision=bits)
    )


def _algebraic_field_translation(ring: Any) -> RingTranslation:
    """Return the translation of a number field. A named generator, such as zeta, becomes its value."""
    from sympy import AlgebraicNumber

    def expression(a: object) -> Expr:
        expr = ring.to_sympy(a)
        while named := expr.atoms(AlgebraicNumber):
            expr = expr.xreplace({x: x.as_expr() for x in named})
        return expr

    return RingTranslation(None, expression)


def _finite_extension_translation(ring: Any) -> RingTranslation:
    """Return the translation of a finite extension, if it is one of QQ or GF(p) within the limit."""
    ground = ring.domain
    if ring.rank < 1 or not (ground.is_FiniteField or ground.is_ZZ or ground.is_QQ):
        raise _unsupported_ring_error(ring, "is no extension of QQ or of GF(p)")
    if not ground.is_FiniteField:
        require_within_limit("algebraic_degree", ring.rank, "the modulus has too high a degree")
    return _cached_extension_translation(ring)


@lru_cache(64)
def _cached_extension_translation(ring: Any) -> RingTranslation:
    """Return the translation of a finite extension, whose modulus must be irreducible.

    Over QQ the generator is the largest real root, or else the last in `CRootOf`'s order.
    """
    import sympy

    ground, modulus = ring.domain, ring.modulus
    finite = ring_translation(ground).finite_field
    if not modulus.is_irreducible:
        raise _unsupported_ring_error(ring, "is no field, since its modulus has factors")
    if finite is not None:
        from ..domains.extension import from_base_p_digits

        p = finite.characteristic
        return RingTranslation(
            finite_field_from_modulus(p, modulus.all_coeffs()[::-1]),
            lambda a: sympy.Integer(from_base_p_digits(a.rep.to_list()[::-1], p)),
        )
    modulus = sympy.Poly(modulus.all_coeffs(), sympy.Symbol("x"))
    real_root_count = modulus.count_roots()
    radicals = (
        ring.rank <= 2 or real_root_count > 0
    )  # SymPy then writes x^n − c as a plain root too
    polynomial = polynomial_ring_translation(
        ground, [sympy.rootof(modulus, real_root_count - 1, radicals=radicals)]
    )
    return RingTranslation(None, lambda a: polynomial.to_expression(a.rep))


def _translation_by_to_sympy(ring: Any) -> RingTranslation:
    """Return the translation of a ring whose own `to_sympy` loses nothing."""
    return RingTranslation(None, ring.to_sympy)


_RING_TRANSLATORS_BY_CLASS: dict[str, Callable[[Any], RingTranslation]] = {
    "sympy.IntegerRing": _translation_by_to_sympy,
    "sympy.RationalField": _translation_by_to_sympy,
    "sympy.GaussianDomain": _translation_by_to_sympy,
    "sympy.ExpressionDomain": _translation_by_to_sympy,
    "sympy.ExpressionRawDomain": _translation_by_to_sympy,
    "sympy.RealField": _float_field_translation,
    "sympy.ComplexField": _float_field_translation,
    "sympy.AlgebraicField": _algebraic_field_translation,
    "sympy.FiniteField": lambda ring: RingTranslation(
        prime_field(ring.characteristic()), ring.to_sympy
    ),
    "sympy.MonogenicFiniteExtension": _finite_extension_translation,
    "sympy.PolynomialRing": _fraction_ring_translation,
    "sympy.PolynomialRingBase": _fraction_ring_translation,
    "sympy.FractionField": _fraction_ring_translation,
    "sympy.PolyRing": _fraction_ring_translation,
    "sympy.FracField": _fraction_ring_translation,
    "sympy.PuiseuxRing": _fraction_ring_translation,
    "sympy.Domain": _refuse_unknown_ring,
}
ring_translator_for = make_lookup_by_class(_RING_TRANSLATORS_BY_CLASS)


class TranslatedElement(NamedTuple):
    """Another library's element as a plain value, with the finite field that it lies in, if any.

    `value` is a number, a parse tree or a SymPy expression.
    """

    finite_field: Domain | None
    value: object


Translator = Callable[[Any], TranslatedElement]


def element_translator_for(kind: type) -> Translator | None:
    """Return the function that translates values of a class, or None if it is plain or unknown."""
    translate = _translator_for_class(kind)
    if translate is None and hasattr(kind, "_sympy_"):
        return _translate_through_sympy
    return translate


def unknown_entry_error(value: object) -> InputError:
    """Return the error for an entry that is neither a number nor an expression."""
    return InputError(
        f"{quoted(repr(value))} is not a number or an expression. Give a number, text or a SymPy "
        "expression, and pass field= for the elements of your own field."
    )


def _refusing_translator(fault: str) -> Translator:
    """Return a translator that always raises `InputError`, saying `fault` of the value."""

    def refuse(value: object) -> TranslatedElement:
        raise InputError(f"{quoted(str(value))} {fault}")

    return refuse


def _translate_through_sympy(value: Any) -> TranslatedElement:
    """Translate a value of SymEngine or Sage by its own conversion to SymPy.

    That would lose a positive characteristic, so such a value is refused.
    """
    if hasattr(value, "parent") and value.parent().characteristic():
        raise unknown_entry_error(value)
    if not is_expression(expr := value._sympy_()):
        raise unknown_entry_error(value)
    return TranslatedElement(None, expr)


def _translate_ring_element(ring: object, element: object) -> TranslatedElement:
    """Translate an element of a SymPy ring."""
    finite, expression = ring_translation(ring)
    return TranslatedElement(finite, expression(element))


def _translate_sympy_poly(f: Any) -> TranslatedElement:
    finite, expression = polynomial_ring_translation(f.domain, f.gens)
    return TranslatedElement(finite, expression(f.rep))


def _translate_algebraic_element(a: Any) -> TranslatedElement:
    """Translate an element of SymPy's `AlgebraicField`, which must be rational.

    An `ANP` has its generator's minimal polynomial, but not the root that is meant.
    """
    if not a.is_ground:
        raise InputError(
            "an element of SymPy's AlgebraicField does not say which root its generator is. Give "
            "K.to_sympy(element), or a DomainMatrix over the field K."
        )
    return _translate_ring_element(a.dom, a.LC())


def _translate_galois(a: Any) -> TranslatedElement:
    if a.ndim:
        raise unknown_entry_error(a)
    return TranslatedElement(field_of_galois_class(type(a)), int(a))


def _translate_fq_default(a: Any) -> TranslatedElement:
    """Translate an element of FLINT's GF(p^k).

    It does not show its context, so the modulus is read off the k-th power of the generator.
    """
    from flint import fmpz_poly

    from ..domains.extension import from_base_p_digits

    p, digits = int(a.polynomial().modulus()), a.to_list()
    generator = a - a + fmpz_poly([0, 1])
    modulus = [*(-(generator ** len(digits))).to_list(), 1]
    return TranslatedElement(finite_field_from_modulus(p, modulus), from_base_p_digits(digits, p))


def _translate_flint_poly(f: Any) -> TranslatedElement:
    return _translate_flint_terms(f, ["x"], (([k], c) for k, c in enumerate(f.coeffs()) if c))


def _translate_flint_mpoly(f: Any) -> TranslatedElement:
    return _translate_flint_terms(f.context(), f.context().names(), f.terms())


def _translate_flint_terms(
    ring: Any, names: Sequence[str], terms: Iterable[tuple[Sequence[int], Any]]
) -> TranslatedElement:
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
    return TranslatedElement(finite, Node("add", parts=(number(0), *summands)))


_refuse_ball = _refusing_translator(
    "is a ball, which stands for no one number. Give the exact value, or a float."
)
_refuse_bare_polynomial = _refusing_translator(
    "does not know its variables. Give R.to_sympy(element), or a DomainMatrix over R."
)

_ELEMENT_TRANSLATORS_BY_CLASS: dict[str, Translator] = {
    "galois.FieldArray": _translate_galois,
    "flint.nmod": lambda a: TranslatedElement(prime_field(a.modulus()), int(a)),
    "flint.fmpz_mod": lambda a: TranslatedElement(prime_field(int(a - a - 1) + 1), int(a)),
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
    "sympy.ModularInteger": lambda a: TranslatedElement(prime_field(a.mod), int(a.val)),
    "sympy.DomainElement": lambda a: _translate_ring_element(a.parent(), a),
    "sympy.DomainScalar": lambda a: _translate_ring_element(a.domain, a.element),
    "sympy.QuotientRingElement": lambda a: _translate_ring_element(a.ring, a),
    "sympy.PuiseuxPoly": lambda a: _translate_ring_element(a.ring, a),
    "sympy.Monomial": lambda a: TranslatedElement(None, a.as_expr()),
    "sympy.Poly": _translate_sympy_poly,
    "sympy.ANP": _translate_algebraic_element,
    "sympy.DMP": _refuse_bare_polynomial,
    "sympy.DMF": _refuse_bare_polynomial,
}
_translator_for_class = make_lookup_by_class(_ELEMENT_TRANSLATORS_BY_CLASS)
