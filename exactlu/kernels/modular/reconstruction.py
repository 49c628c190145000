"""From a solution modulo a power of p to the rational solution, with its proof."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import f_divmod, isqrt, mpz

_MARGIN = 20  # bits by which a guess must beat chance; this affects only the time taken
_SMALL = 64  # bits of a denominator that is tried before the balanced one
_WEIGHT_BITS = 64  # of the sum of the weights in a combination of the entries, at most
_WINDOW = 1024


class Solution(NamedTuple):
    numerators: list[mpz]
    denominator: mpz


class Recovery:
    """Recovers x from its residues, where Z x = b in integers.

    `norm` bounds the absolute row sums of Z, and `height` the entries of b. If y ≡ d·x modulo M,
    then Z y ≡ d·b. If also norm·|y| and d·height are below M/2, the two sides differ by less than
    M, so they are equal, and y/d is the solution.
    """

    def __init__(self, norm: int, height: int, hint: int = 1) -> None:
        self.norm, self.height, self.hint = max(norm, 1), max(height, 1), mpz(hint)
        self.due = 1

    def is_due(self, steps: int, enough: int) -> bool:
        """Whether to try now: ever more rarely, but also after the steps that should be enough."""
        if steps < self.due:
            return False
        self.due = steps + 1 + steps // 5
        if steps < enough:
            self.due = min(self.due, enough)
        return True

    def bits_needed(self, numerator_bits: int, denominator_bits: int) -> int:
        """Of a modulus that suffices for fractions of these sizes."""
        slack = (self.norm * self.height).bit_length() + 2 * _MARGIN
        if self.hint > 1:
            return numerator_bits + slack
        return 2 * max(numerator_bits, denominator_bits) + slack

    def _longest(self, bits: int) -> int:
        """A bound on the bits of the entries of x, and of a combination of them, times the hint."""
        return bits + self.hint.bit_length() + _WEIGHT_BITS

    def bits_at_most(self, bits: int) -> int:
        """The bits of a modulus at which recovery cannot fail, for fractions of `bits`.

        With B = 2^`_longest`, no n/d with |n·d| > B² is accepted. So above 2·B³, a fraction that
        is accepted is congruent to the true one only by being equal to it.
        """
        return 3 * self._longest(bits) + (self.norm * self.height).bit_length() + 2 * _MARGIN

    def probe(self, residue: mpz, modulus: mpz, bits: int) -> mpz | None:
        """A likely common denominator, from one combination of the entries, or None."""
        found = self.recover([residue], modulus, self.hint, bits)
        return None if found is None else found.denominator

    def recover(
        self, residues: Iterable[mpz], modulus: mpz, denominator: mpz, bits: int
    ) -> Solution | None:
        """x, whose fractions have at most `bits` above and below, or None if it is too early."""
        half = modulus >> 1
        likely = min(modulus // self.norm >> _MARGIN, mpz(1) << 2 * self._longest(bits))
        numerators: list[mpz] = []
        for residue in residues:
            y = (residue * denominator + half) % modulus - half
            if abs(y) > likely:
                found = _fraction(y % modulus, modulus, likely)
                if found is None:
                    return None
                y, factor = found
                denominator *= factor
                if 2 * denominator * self.height >= modulus:
                    return None
                numerators = [earlier * factor for earlier in numerators]
            numerators.append(y)
        largest = max(map(abs, numerators), default=0)
        if 2 * max(largest * self.norm, denominator * self.height) >= modulus:
            return None
        return Solution(numerators, denominator)


def _fraction(residue: mpz, modulus: mpz, likely: mpz) -> tuple[mpz, mpz] | None:
    """n and d > 0 with n ≡ d·residue, both so small that it is hardly by chance."""
    state = (modulus, mpz(0), residue, mpz(1))
    balanced = isqrt(modulus)
    for bound in (max(modulus >> 2 * _SMALL, balanced), balanced):
        state = _euclid(*state, bound)
        n, d = state[2:]
        if abs(n * d) <= likely:
            return (n, d) if d > 0 else (-n, -d)
    return None


def _euclid(r0: mpz, t0: mpz, r1: mpz, t1: mpz, bound: mpz) -> tuple[mpz, mpz, mpz, mpz]:
    """Euclid's steps on two pairs with r ≡ t·residue, until r1 is within `bound`.

    While far from it, the steps are found from the leading bits alone (Lehmer). A wrong quotient
    does no harm, since any step keeps the congruences.
    """
    while r1 > bound:
        shift = r0.bit_length() - 2 * _WINDOW
        if r1.bit_length() > max(bound.bit_length() + _WINDOW, shift + _WINDOW + 64) and shift > 0:
            a, b = r0 >> shift, r1 >> shift
            x, u, y, v = _euclid(a, mpz(0), b, mpz(1), mpz(1) << _WINDOW + 32)
            s, t = (x - u * b) // a, (y - v * b) // a
            pairs = [(c * r0 + e * r1, c * t0 + e * t1) for c, e in ((s, u), (t, v))]
            (r1, t1), (r0, t0) = sorted((r, k) if r >= 0 else (-r, -k) for r, k in pairs)
        else:
            quotient, remainder = f_divmod(r0, r1)
            r0, t0, r1, t1 = r1, t1, remainder, t0 - quotient * t1
    return r0, t0, r1, t1
