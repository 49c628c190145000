"""Gröbner bases over the rational functions of one transcendental number, which FLINT lacks.

Denominators are cleared throughout, so a polynomial is known only up to a nonzero constant.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce

from flint import fmpz_poly
from sympy.polys.monomials import monomial_div, monomial_lcm, monomial_mul
from sympy.polys.orderings import grevlex

from ...runtime.limits import current_limit, limit_error

Monomial = tuple[int, ...]
PolynomialOverTranscendental = dict[
    Monomial, fmpz_poly
]  # each coefficient is a polynomial in the number

EQUATIONS_TOO_HARD_MESSAGE = "the equations of one case are too hard to decide"
_MACHINE_WORDS_OF_WORK_PER_ALLOWED_TERM = (
    20  # machine words of coefficients that may be made, for each of the limit `terms`
)
_COEFFICIENT_OVERHEAD_WORDS = 20  # the cost of any coefficient, in such words


def leading_monomial(f: PolynomialOverTranscendental) -> Monomial:
    """Return the greatest monomial of f in graded reverse lexicographic order."""
    return max(f, key=grevlex)


class Buchberger:
    """Buchberger's algorithm. It raises `LimitError` once it has done too much work in all."""

    def __init__(self) -> None:
        self._work_left = _MACHINE_WORDS_OF_WORK_PER_ALLOWED_TERM * current_limit("terms")

    def groebner_basis(
        self, ideal: Iterable[PolynomialOverTranscendental]
    ) -> list[PolynomialOverTranscendental] | None:
        """Return a minimal Gröbner basis, or None if there is no common zero."""
        basis: list[PolynomialOverTranscendental] = []
        leads: list[Monomial] = []
        pairs: dict[frozenset[int], Monomial] = {}  # each with the lcm of its leading monomials
        unprocessed = list(ideal)
        while unprocessed or pairs:
            if unprocessed:
                f = unprocessed.pop()
            else:
                pair = min(pairs, key=lambda pair: grevlex(pairs[pair]))
                multiple = pairs.pop(pair)
                if _is_redundant_pair(pair, multiple, leads, pairs):
                    continue
                i, j = sorted(pair)
                shifted = _multiply_by_monomial(basis[i], monomial_div(multiple, leads[i]))
                f = self._cancel_term(shifted, multiple, basis[j], leads[j])
            if f := self.remainder(f, basis):
                lead = leading_monomial(f)
                if not any(lead):  # The ideal contains a nonzero constant.
                    return None
                for i, other in enumerate(leads):
                    pairs[frozenset((i, len(leads)))] = monomial_lcm(lead, other)
                basis.append(f)
                leads.append(lead)
        return [
            f
            for k, f in enumerate(basis)
            if not any(_divides(later, leads[k]) for later in leads[k + 1 :])
        ]

    def remainder(
        self, f: PolynomialOverTranscendental, divisors: Sequence[PolynomialOverTranscendental]
    ) -> PolynomialOverTranscendental:
        """Return f, reduced until no term is a multiple of a divisor's leading monomial."""
        divisor_of = {leading_monomial(g): g for g in divisors}
        leads = sorted(divisor_of, key=grevlex)
        irreducible: set[Monomial] = set()
        while unchecked := f.keys() - irreducible:
            monomial = max(unchecked, key=grevlex)
            lead = next((lead for lead in leads if _divides(lead, monomial)), None)
            if lead is None:
                irreducible.add(monomial)
            else:
                f = self._cancel_term(f, monomial, divisor_of[lead], lead)
        return f

    def _cancel_term(
        self,
        f: PolynomialOverTranscendental,
        monomial: Monomial,
        g: PolynomialOverTranscendental,
        lead: Monomial,
    ) -> PolynomialOverTranscendental:
        """Return f with one term eliminated by a multiple of g, as in one step of a division.

        The result is divided by the gcd of its coefficients.
        """
        common = f[monomial].gcd(g[lead])
        f_factor, g_factor = g[lead] // common, f[monomial] // common
        difference = {m: f_factor * c for m, c in f.items()}
        for m, c in _multiply_by_monomial(g, monomial_div(monomial, lead)).items():
            difference[m] = difference.get(m, fmpz_poly()) - g_factor * c
        for c in difference.values():
            self._work_left -= _COEFFICIENT_OVERHEAD_WORDS + c.length() * (
                1 + c.height_bits() // 64
            )
        if self._work_left < 0:
            raise limit_error("terms", EQUATIONS_TOO_HARD_MESSAGE)
        content = reduce(fmpz_poly.gcd, difference.values())
        return {m: c // content for m, c in difference.items() if c}


def _divides(a: Monomial, b: Monomial) -> bool:
    """True if the monomial a divides the monomial b."""
    return monomial_div(b, a) is not None


def _multiply_by_monomial(
    f: PolynomialOverTranscendental, factor: Monomial
) -> PolynomialOverTranscendental:
    return {monomial_mul(m, factor): c for m, c in f.items()}


def _is_redundant_pair(
    pair: frozenset[int],
    multiple: Monomial,
    leads: Sequence[Monomial],
    pending: dict[frozenset[int], Monomial],
) -> bool:
    """True if Buchberger's algorithm may skip a pair of basis polynomials.

    That is so if the product or the chain criterion shows that their S-polynomial reduces to zero.
    `multiple` is the least common multiple of the pair's leading monomials.
    """
    if multiple == monomial_mul(*(leads[i] for i in pair)):
        return True
    return any(
        _divides(lead, multiple) and not any(frozenset((i, k)) in pending for i in pair)
        for k, lead in enumerate(leads)
        if k not in pair
    )
