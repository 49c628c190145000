"""Whether a polynomial vanishes on all common zeros of others, by Gröbner bases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import prod
from typing import Any, cast

import sympy
from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec
from sympy.polys.groebnertools import groebner

from ...runtime.limiting import limit, passed
from .polynomials import Polynomial, denominator
from .ratio import Factor

# SymPy's polynomials take the place of these where a coefficient is transcendental.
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
        """A reduced Gröbner basis, or None if there is no common zero."""
        bounds = (limit("terms") // 1000, limit("terms") // 100, limit("terms") // 10)
        vector: Any = fmpz_mpoly_vec(ideal, self.ring)  # its published types are not its own
        basis, finished = vector.buchberger_naive(limits=bounds)
        if any(f and f.is_constant() for f in basis):
            return None
        if not finished:
            raise passed("terms", "the equations of one case are too hard to decide")
        return basis.autoreduction(groebner=True)


class _Transcendental(_Integral):
    """SymPy's, whose coefficients can be rational functions of the constant."""

    def __init__(self, size: int, constant: int) -> None:
        self.constant, self.domain = constant, sympy.QQ.frac_field(sympy.Dummy())
        self.ring = sympy.ring(f"x:{size}", self.domain, "grevlex")[0]
        self.one, self.gens = self.ring.one, self.ring.gens

    def convert(self, f: Polynomial) -> Member:
        k, total = self.constant, self.ring.zero
        for powers, c in (f * denominator(f)).terms():
            rest = (0, *map(int, powers[:k]), *map(int, powers[k + 1 :]))
            total += self.ring({rest: int(c.p) * self.domain.gens[0] ** int(powers[k])})
        return total

    def lead(self, f: Member) -> Sequence[int]:
        return cast(Any, f).LM

    def reduced(self, f: Member, basis: Basis) -> Member:
        return cast(Any, f).rem(basis).monic()

    def basis(self, ideal: list[Member]) -> Basis | None:
        basis = groebner(ideal, self.ring)
        return None if any(f.is_ground for f in basis) else basis
