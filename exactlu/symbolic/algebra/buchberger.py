"""Gröbner bases over the rational functions of one transcendental number, which FLINT lacks.

Denominators are cleared throughout, so a polynomial is known only up to a nonzero constant.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce

from flint import fmpz_poly
from sympy.polys.monomials import monomial_div, monomial_lcm, monomial_mul
from sympy.polys.orderings import grevlex

from ...runtime.limiting import limit, passed

Monomial = tuple[int, ...]
Terms = dict[Monomial, fmpz_poly]  # each coefficient is a polynomial in the number

TOO_HARD = "the equations of one case are too hard to decide"
_WORK_PER_TERM = 20  # machine words of coefficients that may be made, for each of the limit `terms`
_OVERHEAD = 20  # the cost of any coefficient, in such words


def leading_monomial(f: Terms) -> Monomial:
    return max(f, key=grevlex)


class Buchberger:
    """Buchberger's algorithm. It raises `LimitError` once it has done too much work in all."""

    def __init__(self) -> None:
        self._work_left = _WORK_PER_TERM * limit("terms")

    def basis(self, ideal: Iterable[Terms]) -> list[Terms] | None:
        """Return a minimal Gröbner basis, or None if there is no common zero."""
        members: list[Terms] = []
        leads: list[Monomial] = []
        pairs: dict[frozenset[int], Monomial] = {}  # with the least common multiple of their leads
        waiting = list(ideal)
        while waiting or pairs:
            if waiting:
                f = waiting.pop()
            else:
                pair = min(pairs, key=lambda pair: grevlex(pairs[pair]))
                multiple = pairs.pop(pair)
                if _is_needless(pair, multiple, leads, pairs):
                    continue
                i, j = sorted(pair)
                shifted = _shifted(members[i], monomial_div(multiple, leads[i]))
                f = self._cancelled(shifted, multiple, members[j], leads[j])
            if f := self.remainder(f, members):
                if not any(lead := leading_monomial(f)):
                    return None
                for i, other in enumerate(leads):
                    pairs[frozenset((i, len(leads)))] = monomial_lcm(lead, other)
                members.append(f)
                leads.append(lead)
        return [
            f
            for k, f in enumerate(members)
            if not any(_divides(later, leads[k]) for later in leads[k + 1 :])
        ]

    def remainder(self, f: Terms, divisors: Sequence[Terms]) -> Terms:
        """Return f, reduced until no term is a multiple of a divisor's leading monomial."""
        by_lead = {leading_monomial(g): g for g in divisors}
        leads = sorted(by_lead, key=grevlex)
        irreducible: set[Monomial] = set()
        while rest := f.keys() - irreducible:
            monomial = max(rest, key=grevlex)
            lead = next((lead for lead in leads if _divides(lead, monomial)), None)
            if lead is None:
                irreducible.add(monomial)
            else:
                f = self._cancelled(f, monomial, by_lead[lead], lead)
        return f

    def _cancelled(self, f: Terms, monomial: Monomial, g: Terms, lead: Monomial) -> Terms:
        """Return the primitive part of f less the multiple of g that cancels one of its terms."""
        common = f[monomial].gcd(g[lead])
        f_factor, g_factor = g[lead] // common, f[monomial] // common
        difference = {m: f_factor * c for m, c in f.items()}
        for m, c in _shifted(g, monomial_div(monomial, lead)).items():
            difference[m] = difference.get(m, fmpz_poly()) - g_factor * c
        for c in difference.values():
            self._work_left -= _OVERHEAD + c.length() * (1 + c.height_bits() // 64)
        if self._work_left < 0:
            raise passed("terms", TOO_HARD)
        content = reduce(fmpz_poly.gcd, difference.values())
        return {m: c // content for m, c in difference.items() if c}


def _divides(a: Monomial, b: Monomial) -> bool:
    return monomial_div(b, a) is not None


def _shifted(f: Terms, factor: Monomial) -> Terms:
    return {monomial_mul(m, factor): c for m, c in f.items()}


def _is_needless(
    pair: frozenset[int],
    multiple: Monomial,
    leads: Sequence[Monomial],
    pending: dict[frozenset[int], Monomial],
) -> bool:
    """Whether the product criterion or the chain criterion shows that a pair reduces to zero."""
    if multiple == monomial_mul(*(leads[i] for i in pair)):
        return True
    return any(
        _divides(lead, multiple) and not any(frozenset((i, k)) in pending for i in pair)
        for k, lead in enumerate(leads)
        if k not in pair
    )
