"""Whether a polynomial vanishes on all common zeros of others, by Gröbner bases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import prod
from typing import Any, cast

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec, fmpz_poly

from ...runtime.limiting import limit, passed
from .buchberger import TOO_HARD, Buchberger, Terms, leading_monomial
from .polynomials import Polynomial, denominator
from .ratio import Factor

Member = fmpz_mpoly
Basis = Iterable[Member]


def vanishes_on(
    equations: Sequence[Polynomial], factors: Sequence[Polynomial], constant: int | None = None
) -> bool:
    """Whether the product of `factors` is 0 wherever all `equations` are.

    The variable of index `constant` stands for a transcendental number.
    """
    ring, basis = _basis(tuple(map(Factor, equations)), constant)
    if basis is None:
        return True
    product = ring.one
    for f in factors:
        product = ring.reduced(product * ring.convert(f), basis)
    if not product:
        return True
    if not _vanishes_on_slice(ring, basis, product):
        return False
    return all(_degrees(ring, basis)) or ring.basis([*basis, 1 - ring.gens[0] * product]) is None


def _vanishes_on_slice(ring: _Integral, basis: Basis, f: Member) -> bool:
    """The same on finitely many of the zeros, which is far quicker, and all of them if that is all."""
    while 0 in (degrees := _degrees(ring, basis)):
        k = 1 + degrees.index(0)
        if (cut := ring.basis([*basis, ring.gens[k] - (5 + 6 * k)])) is None:
            return True
        basis = cut
    # The degrees bound the number of zeros, and that power of f is in the ideal if any is.
    for _ in range(prod(degrees).bit_length()):
        f = ring.reduced(f * f, basis)
    return not f


def _degrees(ring: _Integral, basis: Basis) -> list[int]:
    """For each variable, its least power that leads an element of the basis, or 0 if none does."""
    leads = list(map(ring.lead, basis))
    return [
        min((int(lead[k]) for lead in leads if lead[k] == sum(lead)), default=0)
        for k in range(1, len(ring.gens))
    ]


@lru_cache(64)
def _basis(equations: tuple[Factor, ...], constant: int | None) -> tuple[_Integral, Basis | None]:
    """One region is asked about many polynomials."""
    size = equations[0].polynomial.context().nvars()
    ring = _Integral(size) if constant is None else _Transcendental(size, constant)
    return ring, ring.basis([ring.convert(f.polynomial) for f in equations])


class _Integral:
    """FLINT's polynomials. One more variable comes first, for Rabinowitsch's trick."""

    def __init__(self, size: int) -> None:
        self.ring: Any = fmpz_mpoly_ctx.get(("x", size + 1), "degrevlex")
        self.one, self.gens = self.ring.constant(1), self.ring.gens()

    def convert(self, f: Polynomial) -> Member:
        return self.ring.from_dict(
            {(0, *powers): c.p for powers, c in (f * denominator(f)).terms()}
        )

    def lead(self, f: Member) -> Sequence[int]:
        return f.monomial(0)

    def reduced(self, f: Member, basis: Basis) -> Member:
        return cast(Any, f).reduction_primitive_part(basis)

    def basis(self, ideal: list[Member]) -> Basis | None:
        """A minimal Gröbner basis, or None if there is no common zero."""
        bounds = (limit("terms") // 1000, limit("terms") // 100, limit("terms") // 10)
        vector: Any = fmpz_mpoly_vec(ideal, self.ring)  # its published types are not its own
        basis, finished = vector.buchberger_naive(limits=bounds)
        if any(f and f.is_constant() for f in basis):
            return None
        if not finished:
            raise passed("terms", TOO_HARD)
        return basis.autoreduction(groebner=True)


class _Transcendental(_Integral):
    """The same polynomials, where the last variable is a constant and belongs to the coefficients."""

    def __init__(self, size: int, constant: int) -> None:
        super().__init__(size)
        self.constant, self.gens = constant, self.gens[:-1]

    def convert(self, f: Polynomial) -> Member:
        k, terms = self.constant, (f * denominator(f)).terms()
        return self.ring.from_dict({(0, *e[:k], *e[k + 1 :], e[k]): c.p for e, c in terms})

    def lead(self, f: Member) -> Sequence[int]:
        return leading_monomial(_collected(f))

    def reduced(self, f: Member, basis: Basis) -> Member:
        return self._expanded(Buchberger().remainder(_collected(f), list(map(_collected, basis))))

    def basis(self, ideal: list[Member]) -> Basis | None:
        basis = Buchberger().basis(map(_collected, ideal))
        return None if basis is None else list(map(self._expanded, basis))

    def _expanded(self, f: Terms) -> Member:
        return self.ring.from_dict(
            {(*m, k): c for m in f for k, c in enumerate(f[m].coeffs()) if c}
        )


def _collected(f: Member) -> Terms:
    """Return f with polynomials in its last variable as coefficients."""
    terms: Terms = {}
    for exponents, c in f.terms():
        *monomial, k = map(int, exponents)
        terms.setdefault(tuple(monomial), fmpz_poly())[k] = c
    return terms
