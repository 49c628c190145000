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
    """Of a SymPy ring: its finite field, if it has one, and the expression for an element.

    The expression for an element of GF(p^k) is its integer in the digit encoding.
    """

    finite: Domain | None
    expression: Callable[[Any], Expr]


def library(value: object) -> str:
    """The package that a value's class comes from, which is found without importing it."""
    return _package(type(value))


def _package(kind: type) -> str:
    return str(kind.__module__).partition(".")[0]


def by_class(table: Mapping[str, T]) -> Callable[[type], T | None]:
    """A look-up of a class, or else of its nearest base, in a table keyed by ``package.Class``."""

    @lru_cache(256)
    def row(kind: type) -> T | None:
        names = (f"{_package(base)}.{base.__name__}" for base in kind.__mro__)
        return next((table[name] for name in names if name in table), None)

    return row


def prime_field(modulus: SupportsInt) -> Domain:
    """GF(p) for another library's integers modulo p."""
    domain = finite_field(int(modulus))
    if domain.characteristic != int(modulus):
        raise InputError(
            f"This is the integers modulo {modulus}, which are no field. Give plain integers, with "
            f"exactlu.Zmod({modulus}) for those or exactlu.GF({modulus}) for the field of that order."
        )
    return domain


def residue_field(p: int, modulus: Sequence[SupportsInt]) -> Domain:
    """GF(p)[a] modulo the monic polynomial with these coefficients, lowest first."""
    from ..domains.extension import from_digits

    k = len(modulus) - 1
    return finite_field(p**k, from_digits(modulus, p) if k > 1 else None)


def from_galois(kind: Any) -> Domain:
    """The field of a galois array class, with its own modulus."""
    return finite_field(int(kind.order), int(kind.irreducible_poly) if kind.degree > 1 else None)


def meaning(ring: object) -> Meaning:
    """What the elements of a SymPy domain stand for."""
    return (sympy_ring(type(ring)) or _unknown)(ring)


def _unknown(ring: object) -> Meaning:
    raise _refused(ring, "is not known to lie in a field")


def _refused(ring: object, fault: str) -> InputError:
    return InputError(
        f"SymPy's {quoted(str(ring))} {fault}. Give expressions, with a root such as sqrt(2) for a "
        "variable that obeys a relation, or use a FiniteExtension of QQ or GF(p) with an "
        "irreducible modulus."
    )


def polynomials(ground: object, variables: Sequence[Expr]) -> Meaning:
    """Of the polynomials over a SymPy domain, in any of SymPy's representations."""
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


def _fractions(ring: Any) -> Meaning:
    """SymPy's older rings may hold fractions too, and have methods for their two parts."""
    finite, polynomial = polynomials(ring.domain, ring.symbols)

    def expression(f: Any) -> Expr:
        if not hasattr(f, "denom"):
            return polynomial(f)
        top, bottom = (f.numer(), f.denom()) if hasattr(f, "den") else (f.numer, f.denom)
        return polynomial(top) / polynomial(bottom)

    return Meaning(finite, expression)


def _floats(ring: Any) -> Meaning:
    """SymPy's own conversion goes by decimal digits, and may drop the last bits."""
    from sympy import Float, I

    bits = ring.precision
    return Meaning(
        None, lambda z: Float(z.real, precision=bits) + I * Float(z.imag, precision=bits)
    )


def _algebraic(ring: Any) -> Meaning:
    """A named generator, such as the zeta of a cyclotomic field, gives way to its value."""
    from sympy import AlgebraicNumber

    def expression(a: object) -> Expr:
        expr = ring.to_sympy(a)
        while named := expr.atoms(AlgebraicNumber):
            expr = expr.xreplace({x: x.as_expr() for x in named})
        return expr

    return Meaning(None, expression)


def _extension(ring: Any) -> Meaning:
    """Return the meaning of a finite extension, if it is one of QQ or GF(p) within the limit."""
    ground = ring.domain
    if ring.rank < 1 or not (ground.is_FiniteField or ground.is_ZZ or ground.is_QQ):
        raise _refused(ring, "is no extension of QQ or of GF(p)")
    if not ground.is_FiniteField:
        require("algebraic_degree", ring.rank, "the modulus has too high a degree")
    return _extension_field(ring)


@lru_cache(64)
def _extension_field(ring: Any) -> Meaning:
    """Over QQ the generator is the largest real root, or else the last in `CRootOf`'s order."""
    import sympy

    ground, modulus = ring.domain, ring.modulus
    finite = meaning(ground).finite
    if not modulus.is_irreducible:
        raise _refused(ring, "is no field, since its modulus has factors")
    if finite is not None:
        from ..domains.extension import from_digits

        p = finite.characteristic
        return Meaning(
            residue_field(p, modulus.all_coeffs()[::-1]),
            lambda a: sympy.Integer(from_digits(a.rep.to_list()[::-1], p)),
        )
    modulus = sympy.Poly(modulus.all_coeffs(), sympy.Symbol("x"))
    real = modulus.count_roots()
    radicals = ring.rank <= 2 or real > 0  # SymPy then writes x^n − c as a plain root too
    polynomial = polynomials(ground, [sympy.rootof(modulus, real - 1, radicals=radicals)])
    return Meaning(None, lambda a: polynomial.expression(a.rep))


def _plain(ring: Any) -> Meaning:
    return Meaning(None, ring.to_sympy)


_SYMPY: dict[str, Callable[[Any], Meaning]] = {
    "sympy.IntegerRing": _plain,
    "sympy.RationalField": _plain,
    "sympy.GaussianDomain": _plain,
    "sympy.ExpressionDomain": _plain,
    "sympy.ExpressionRawDomain": _plain,
    "sympy.RealField": _floats,
    "sympy.ComplexField": _floats,
    "sympy.AlgebraicField": _algebraic,
    "sympy.FiniteField": lambda ring: Meaning(prime_field(ring.characteristic()), ring.to_sympy),
    "sympy.MonogenicFiniteExtension": _extension,
    "sympy.PolynomialRing": _fractions,
    "sympy.PolynomialRingBase": _fractions,
    "sympy.FractionField": _fractions,
    "sympy.PolyRing": _fractions,
    "sympy.FracField": _fractions,
    "sympy.PuiseuxRing": _fractions,
    "sympy.Domain": _unknown,
}
sympy_ring = by_class(_SYMPY)
