"""Whether a polynomial vanishes on all common zeros of others, by FLINT's Gröbner bases."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec

from ...limiting import limit, passed
from .polynomials import Polynomial, denominator


def vanishes_on(
    equations: Sequence[Polynomial],
    factors: Sequence[Polynomial],
    is_unit: Callable[[Polynomial], bool] | None = None,
) -> bool:
    """Whether the product of `factors` is 0 wherever all `equations` are.

    Where the last variables are transcendental constants, `is_unit` tells a polynomial in those
    that is not 0. Only the lexicographic order brings those out.
    """
    rational = equations[0].context()
    # One more variable comes first, for Rabinowitsch's trick.
    ring = fmpz_mpoly_ctx.get(("x", rational.nvars() + 1), "lex" if is_unit else "degrevlex")

    def integral(f: Polynomial) -> Polynomial:
        return ring.from_dict({(0, *powers): c.p for powers, c in (f * denominator(f)).terms()})

    def is_nonzero_number(f: Polynomial) -> bool:
        if is_unit is None or f.degrees()[0] > 0:
            return bool(f.is_constant() and f)
        return is_unit(rational.from_dict({powers[1:]: c for powers, c in f.terms()}))

    basis = _basis(list(map(integral, equations)), is_nonzero_number)
    if basis is None:
        return True
    product = ring.constant(1)
    for f in factors:
        product = (product * integral(f)).reduction_primitive_part(basis)
    # With finitely many zeros, a power up to their number is in the ideal if any is.
    points = 0 if is_unit else _most_zeros(basis)
    for _ in range(points.bit_length()):
        product = (product * product).reduction_primitive_part(basis)
    if points or not product:
        return not product
    return _basis([*basis, 1 - ring.gen(0) * product], is_nonzero_number) is None


def _basis(ideal: list[Polynomial], is_nonzero_number: Callable[[Polynomial], bool]) -> Any:
    """A reduced Gröbner basis, or None if there is no common zero."""
    bounds = (limit("terms") // 1000, limit("terms") // 100, limit("terms") // 10)
    basis, finished = fmpz_mpoly_vec(ideal, ideal[0].context()).buchberger_naive(limits=bounds)
    if any(map(is_nonzero_number, basis)):
        return None
    if not finished:
        raise passed("terms", "the equations of one case are too hard to decide")
    return basis.autoreduction(groebner=True)


def _most_zeros(basis: Any) -> int:
    """A bound on the common zeros with their multiplicities, or 0 if they are infinitely many."""
    leads = [f.monomial(0)[1:] for f in basis]
    return prod(
        min((int(lead[k]) for lead in leads if lead[k] == sum(lead)), default=0)
        for k in range(len(leads[0]))
    )
