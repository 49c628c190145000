"""Other libraries' rings and fields. One that is not known here may have relations, and is refused."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsInt

from ..domains.domain import Domain
from ..domains.gf import finite_field
from ..domains.ring import T
from ..errors import InputError, quoted
from ..runtime.limiting import require

if TYPE_CHECKING:
    from sympy import Expr


class Meaning(NamedTuple):
    """What a SymPy ring stands for: its finite field, if any, and each element's expression.

    The expression for an element of GF(p^k) is its integer in the digit encoding.
    """

    finite: Domain | None
    expression: Callable[[Any], Expr]


def library(value: object) -> str:
    """Return the name of the package that a value's class comes from, without importing it."""
    return _package(type(value))


def _package(kind: type) -> str:
    return str(kind.__module__).partition(".")[0]


def by_class(table: Mapping[str, T]) -> Callable[[type], T | None]:
    """Return a function that looks a class up in a table keyed by ``package.Class``.

    A class that is not listed gets the value of its nearest listed base, or else None.
    """

    @lru_cache(256)
    def look_up(kind: type) -> T | None:
        names = (f"{_package(base)}.{base.__name__}" for base in kind.__mro__)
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


def residue_field(p: int, modulus: Sequence[SupportsInt]) -> Domain:
    """Return GF(p)[a] modulo the monic polynomial with these coefficients, lowest first."""
    from ..domains.extension import from_digits

    k = len(modulus) - 1
    return finite_field(p**k, from_digits(modulus, p) if k > 1 else None)


def from_galois(kind: Any) -> Domain:
    """Return the field of a galois array class, with that class's modulus."""
    return finite_field(int(kind.order), int(kind.irreducible_poly) if kind.degree > 1 else None)


def meaning(ring: object) -> Meaning:
    """Return what the elements of a SymPy domain stand for.

    A ring that is not known here may have relations, and is refused.
    """
    return (sympy_ring(type(ring)) or _refuse_unknown_ring)(ring)


def _refuse_unknown_ring(ring: object) -> Meaning:
    raise _ring_error(ring, "is not known to lie in a field")


def _ring_error(ring: object, fault: str) -> InputError:
    return InputError(
        f"SymPy's {quoted(str(ring))} {fault}. Give expressions, with a root such as sqrt(2) for a "
        "variable that obeys a relation, or use a FiniteExtension of QQ or GF(p) with an "
        "irreducible modulus."
    )


def polynomials(ground: object, variables: Sequence[Expr]) -> Meaning:
    """Return the meaning of polynomials over a SymPy domain, in any of SymPy's representations."""
    from sympy import Add

    finite, coefficient = meaning(ground)
    if finite is not None and finite.is_closed:
        raise InputError(
            f"There are no symbols over {finite}. Give its elements, not polynomials over it."
        )

    def expression(f: Any) -> Expr:
        terms = f.to_dict().items()
        return Add(*(coefficient(c) * prod(map(pow, variables, powers)) for powers, c in terms))

    return Meaning(finite, expression)


def _fraction_meaning(ring: Any) -> Meaning:
    """Return the meaning of a ring of polynomials or of their fractions.

    In SymPy's older rings, the numerator and denominator are methods and not attributes.
    """
    finite, polynomial = polynomials(ring.domain, ring.symbols)

    def expression(f: Any) -> Expr:
        if not hasattr(f, "denom"):
            return polynomial(f)
        numerator, denominator = (f.numer(), f.denom()) if hasattr(f, "den") else (f.numer, f.denom)
        return polynomial(numerator) / polynomial(denominator)

    return Meaning(finite, expression)


def _float_meaning(ring: Any) -> Meaning:
    """Return the meaning of a field of floats. SymPy's own conversion may drop the last bits."""
    from sympy import Float, I

    bits = ring.precision
    return Meaning(
        None, lambda z: Float(z.real, precision=bits) + I * Float(z.imag, precision=bits)
    )


def _algebraic_field_meaning(ring: Any) -> Meaning:
    """Return the meaning of a number field. A named generator, such as zeta, becomes its value."""
    from sympy import AlgebraicNumber

    def expression(a: object) -> Expr:
        expr = ring.to_sympy(a)
        while named := expr.atoms(AlgebraicNumber):
            expr = expr.xreplace({x: x.as_expr() for x in named})
        return expr

    return Meaning(None, expression)


def _extension_meaning(ring: Any) -> Meaning:
    """Return the meaning of a finite extension, if it is one of QQ or GF(p) within the limit."""
    ground = ring.domain
    if ring.rank < 1 or not (ground.is_FiniteField or ground.is_ZZ or ground.is_QQ):
        raise _ring_error(ring, "is no extension of QQ or of GF(p)")
    if not ground.is_FiniteField:
        require("algebraic_degree", ring.rank, "the modulus has too high a degree")
    return _cached_extension_meaning(ring)


@lru_cache(64)
def _cached_extension_meaning(ring: Any) -> Meaning:
    """Return the meaning of a finite extension, whose modulus must be irreducible.

    Over QQ the generator is the largest real root, or else the last in `CRootOf`'s order.
    """
    import sympy

    ground, modulus = ring.domain, ring.modulus
    finite = meaning(ground).finite
    if not modulus.is_irreducible:
        raise _ring_error(ring, "is no field, since its modulus has factors")
    if finite is not None:
        from ..domains.extension import from_digits

        p = finite.characteristic
        return Meaning(
            residue_field(p, modulus.all_coeffs()[::-1]),
            lambda a: sympy.Integer(from_digits(a.rep.to_list()[::-1], p)),
        )
    modulus = sympy.Poly(modulus.all_coeffs(), sympy.Symbol("x"))
    real_root_count = modulus.count_roots()
    radicals = (
        ring.rank <= 2 or real_root_count > 0
    )  # SymPy then writes x^n − c as a plain root too
    polynomial = polynomials(
        ground, [sympy.rootof(modulus, real_root_count - 1, radicals=radicals)]
    )
    return Meaning(None, lambda a: polynomial.expression(a.rep))


def _direct_meaning(ring: Any) -> Meaning:
    """Return the meaning of a ring whose own `to_sympy` loses nothing."""
    return Meaning(None, ring.to_sympy)


_SYMPY_RING_MEANINGS: dict[str, Callable[[Any], Meaning]] = {
    "sympy.IntegerRing": _direct_meaning,
    "sympy.RationalField": _direct_meaning,
    "sympy.GaussianDomain": _direct_meaning,
    "sympy.ExpressionDomain": _direct_meaning,
    "sympy.ExpressionRawDomain": _direct_meaning,
    "sympy.RealField": _float_meaning,
    "sympy.ComplexField": _float_meaning,
    "sympy.AlgebraicField": _algebraic_field_meaning,
    "sympy.FiniteField": lambda ring: Meaning(prime_field(ring.characteristic()), ring.to_sympy),
    "sympy.MonogenicFiniteExtension": _extension_meaning,
    "sympy.PolynomialRing": _fraction_meaning,
    "sympy.PolynomialRingBase": _fraction_meaning,
    "sympy.FractionField": _fraction_meaning,
    "sympy.PolyRing": _fraction_meaning,
    "sympy.FracField": _fraction_meaning,
    "sympy.PuiseuxRing": _fraction_meaning,
    "sympy.Domain": _refuse_unknown_ring,
}
sympy_ring = by_class(_SYMPY_RING_MEANINGS)
