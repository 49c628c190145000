"""Whether a polynomial vanishes on all common zeros of others, by Gröbner bases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import prod
from typing import Any, cast

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec, fmpz_poly

from ...runtime.limits import current_limit, limit_error
from .buchberger import (
    EQUATIONS_TOO_HARD_MESSAGE,
    Buchberger,
    PolynomialOverTranscendental,
    leading_monomial,
)
from .polynomials import Polynomial, coefficient_denominator_lcm
from .ratio import IrreducibleFactor

IntegerPolynomial = fmpz_mpoly
GroebnerBasis = Iterable[IntegerPolynomial]


def vanishes_on_common_zeros(
    equations: Sequence[Polynomial], factors: Sequence[Polynomial], constant: int | None = None
) -> bool:
    """True if the product of `factors` is 0 wherever all `equations` are.

    The variable of index `constant` stands for a transcendental number.
    """
    ring, basis = _ring_and_groebner_basis(tuple(map(IrreducibleFactor, equations)), constant)
    if basis is None:
        return True
    product = ring.one
    for f in factors:
        product = ring.remainder(product * ring.convert(f), basis)
    if not product:
        return True
    if not _vanishes_on_sample_of_zeros(ring, basis, product):
        return False
    if all(
        _least_leading_power_of_each_variable(ring, basis)
    ):  # The zeros are finitely many, so all were tested.
        return True
    # By Rabinowitsch's trick, f vanishes on all the zeros if 1 − t·f vanishes on none of them.
    return ring.groebner_basis([*basis, 1 - ring.gens[0] * product]) is None


def _vanishes_on_sample_of_zeros(
    ring: _IntegerPolynomialRing, basis: GroebnerBasis, f: IntegerPolynomial
) -> bool:
    """True if the polynomial f vanishes on a finite sample of the common zeros of `basis`.

    This is a quick test that f must pass if it is to vanish on all of them. The subset is cut out
    by giving arbitrary values to free variables. If the zeros are finitely many, it is all of them.
    """
    while 0 in (degrees := _least_leading_power_of_each_variable(ring, basis)):
        k = 1 + degrees.index(0)
        arbitrary_value = 5 + 6 * k
        slice_basis = ring.groebner_basis([*basis, ring.gens[k] - arbitrary_value])
        if slice_basis is None:
            return True
        basis = slice_basis
    # The degrees bound the number of zeros, and that power of f is in the ideal if any is.
    for _ in range(prod(degrees).bit_length()):
        f = ring.remainder(f * f, basis)
    return not f


def _least_leading_power_of_each_variable(
    ring: _IntegerPolynomialRing, basis: GroebnerBasis
) -> list[int]:
    """Return for each variable x the least k with x^k a leading monomial of a Gröbner basis.

    It is 0 for a variable that has no such power.
    """
    leads = list(map(ring.leading_exponents, basis))
    return [
        min((int(lead[k]) for lead in leads if lead[k] == sum(lead)), default=0)
        for k in range(1, len(ring.gens))
    ]


@lru_cache(64)
def _ring_and_groebner_basis(
    equations: tuple[IrreducibleFactor, ...], constant: int | None
) -> tuple[_IntegerPolynomialRing, GroebnerBasis | None]:
    """Return a ring for the equations, and their Gröbner basis.

    It is cached, since one set of equations is asked about many polynomials.
    """
    size = equations[0].polynomial.context().nvars()
    ring = (
        _IntegerPolynomialRing(size)
        if constant is None
        else _RingOverTranscendental(size, constant)
    )
    return ring, ring.groebner_basis([ring.convert(f.polynomial) for f in equations])


class _IntegerPolynomialRing:
    """A ring of integer polynomials, with an extra first variable for Rabinowitsch's trick."""

    def __init__(self, size: int) -> None:
        self.ring: Any = fmpz_mpoly_ctx.get(("x", size + 1), "degrevlex")
        self.one, self.gens = self.ring.constant(1), self.ring.gens()

    def convert(self, f: Polynomial) -> IntegerPolynomial:
        """Return f in this ring, with its denominators cleared."""
        return self.ring.from_dict(
            {(0, *powers): c.p for powers, c in (f * coefficient_denominator_lcm(f)).terms()}
        )

    def leading_exponents(self, f: IntegerPolynomial) -> Sequence[int]:
        """Return the exponents of the leading monomial of f."""
        return f.monomial(0)

    def remainder(self, f: IntegerPolynomial, basis: GroebnerBasis) -> IntegerPolynomial:
        """Return the remainder of f modulo the basis, up to a nonzero constant."""
        return cast(Any, f).reduction_primitive_part(basis)

    def groebner_basis(self, ideal: list[IntegerPolynomial]) -> GroebnerBasis | None:
        """Return a minimal Gröbner basis, or None if there is no common zero."""
        bounds = (
            current_limit("terms") // 1000,
            current_limit("terms") // 100,
            current_limit("terms") // 10,
        )
        vector: Any = fmpz_mpoly_vec(ideal, self.ring)  # its published types are wrong
        basis, finished = vector.buchberger_naive(limits=bounds)
        if any(f and f.is_constant() for f in basis):
            return None
        if not finished:
            raise limit_error("terms", EQUATIONS_TOO_HARD_MESSAGE)
        return basis.autoreduction(groebner=True)


class _RingOverTranscendental(_IntegerPolynomialRing):
    """Integer polynomials whose coefficients may contain a transcendental number.

    That number is variable `constant` of the caller's ring, and the last variable here.
    """

    def __init__(self, size: int, constant: int) -> None:
        super().__init__(size)
        self.constant, self.gens = constant, self.gens[:-1]

    def convert(self, f: Polynomial) -> IntegerPolynomial:
        k, terms = self.constant, (f * coefficient_denominator_lcm(f)).terms()
        return self.ring.from_dict({(0, *e[:k], *e[k + 1 :], e[k]): c.p for e, c in terms})

    def leading_exponents(self, f: IntegerPolynomial) -> Sequence[int]:
        return leading_monomial(_collect_last_variable(f))

    def remainder(self, f: IntegerPolynomial, basis: GroebnerBasis) -> IntegerPolynomial:
        return self._flatten_polynomial_coefficients(
            Buchberger().remainder(
                _collect_last_variable(f), list(map(_collect_last_variable, basis))
            )
        )

    def groebner_basis(self, ideal: list[IntegerPolynomial]) -> GroebnerBasis | None:
        basis = Buchberger().groebner_basis(map(_collect_last_variable, ideal))
        return None if basis is None else list(map(self._flatten_polynomial_coefficients, basis))

    def _flatten_polynomial_coefficients(
        self, f: PolynomialOverTranscendental
    ) -> IntegerPolynomial:
        """Return f as an ordinary polynomial in all variables, with integer coefficients.

        f is given with polynomials in the last variable as its coefficients.
        """
        return self.ring.from_dict(
            {(*m, k): c for m in f for k, c in enumerate(f[m].coeffs()) if c}
        )


def _collect_last_variable(f: IntegerPolynomial) -> PolynomialOverTranscendental:
    """Return f regrouped by its other variables, with polynomials in the last as coefficients."""
    terms: PolynomialOverTranscendental = {}
    for exponents, c in f.terms():
        *monomial, k = map(int, exponents)
        terms.setdefault(tuple(monomial), fmpz_poly())[k] = c
    return terms
