"""Whether a polynomial vanishes on all common zeros of others, by Gröbner bases."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import prod
from typing import Any

import sympy
from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec
from sympy.polys.groebnertools import groebner

from ...limiting import limit, passed
from .polynomials import Polynomial, denominator
from .ratio import Factor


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
    # With finitely many zeros, a power up to their number is in the ideal if any is.
    points = _most_zeros([ring.lead(f)[1:] for f in basis])
    for _ in range(points.bit_length()):
        product = ring.reduced(product * product, basis)
    if points or not product:
        return not product
    return ring.basis([*basis, 1 - ring.extra * product]) is None


@lru_cache(64)
def _basis(equations: tuple[Factor, ...], constant: int | None) -> tuple[_Integral, Any]:
    """One region is asked about many polynomials."""
    size = equations[0].polynomial.context().nvars()
    ring = _Integral(size) if constant is None else _Transcendental(size, constant)
    return ring, ring.basis([ring.convert(f.polynomial) for f in equations])


class _Integral:
    """FLINT's polynomials. One `extra` variable comes first, for Rabinowitsch's trick."""

    def __init__(self, size: int) -> None:
        self.ring = fmpz_mpoly_ctx.get(("x", size + 1), "degrevlex")
        self.one, self.extra = self.ring.constant(1), self.ring.gen(0)

    def convert(self, f: Polynomial) -> Any:
        return self.ring.from_dict(
            {(0, *powers): c.p for powers, c in (f * denominator(f)).terms()}
        )

    def lead(self, f: Any) -> Sequence[int]:
        return f.monomial(0)

    def reduced(self, f: Any, basis: Any) -> Any:
        return f.reduction_primitive_part(basis)

    def basis(self, ideal: list[Any]) -> Any:
        """A reduced Gröbner basis, or None if there is no common zero."""
        bounds = (limit("terms") // 1000, limit("terms") // 100, limit("terms") // 10)
        basis, finished = fmpz_mpoly_vec(ideal, self.ring).buchberger_naive(limits=bounds)
        if any(f and f.is_constant() for f in basis):
            return None
        if not finished:
            raise passed("terms", "the equations of one case are too hard to decide")
        return basis.autoreduction(groebner=True)


class _Transcendental(_Integral):
    """SymPy's, whose coefficients can be rational functions of the constant."""

    def __init__(self, size: int, constant: int) -> None:
        self.constant, self.field = constant, sympy.QQ.frac_field(sympy.Dummy())
        self.ring = sympy.ring(f"x:{size}", self.field, "grevlex")[0]
        self.one, self.extra = self.ring.one, self.ring.gens[0]

    def convert(self, f: Polynomial) -> Any:
        k, total = self.constant, self.ring.zero
        for powers, c in (f * denominator(f)).terms():
            rest = (0, *map(int, powers[:k]), *map(int, powers[k + 1 :]))
            total += self.ring({rest: int(c.p) * self.field.gens[0] ** int(powers[k])})
        return total

    def lead(self, f: Any) -> Sequence[int]:
        return f.LM

    def reduced(self, f: Any, basis: Any) -> Any:
        return f.rem(basis).monic()

    def basis(self, ideal: list[Any]) -> Any:
        basis = groebner(ideal, self.ring)
        return None if any(f.is_ground for f in basis) else basis


def _most_zeros(leads: list[Sequence[int]]) -> int:
    """A bound on the common zeros with their multiplicities, or 0 if they are infinitely many."""
    return prod(
        min((int(lead[k]) for lead in leads if lead[k] == sum(lead)), default=0)
        for k in range(len(leads[0]))
    )
