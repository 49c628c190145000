"""Rational systems by p-adic lifting (Dixon, Numerische Mathematik 40, 1982).

One factorization modulo p gives the base-p digits of a solution, one after another. Rational
reconstruction turns them into fractions. The dense and the sparse solver share this module.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from math import inf, log2
from typing import Protocol

from gmpy2 import mpq, mpz

from ...core.solver import Lines, Solver
from ...core.store import Store
from ...domains.rationals import QQ
from ...errors import failed_check_error
from ...runtime.work import part, report
from ..rational.cleared import Scales
from .reconstruction import Recovery, Solution

_SAMPLED_ENTRIES = 32  # of a solution, whose denominators give a divisor of the determinant


class Expansion(Protocol):
    """The base-p digits of some unknowns, as far as they have been found."""

    def advance(self) -> int:
        """Find one more digit of each unknown, and return a weighted sum of those digits.

        The weights are the same at every step.
        """

    def residues(self) -> Iterable[mpz]:
        """Return the unknowns modulo p^k, where k digits have been found."""


def lift(
    expansion: Expansion, p: int, reconstruction: Recovery, bits: int, max_modulus_bits: float = inf
) -> Iterator[Solution]:
    """Yield the solution each time it is reconstructed, until the modulus passes
    `max_modulus_bits`.

    `bits` bounds its numerators and its denominator, so digits that go on far past it are faulty.
    """
    expected_steps = int(reconstruction.bits_needed(bits, bits) / log2(p)) + 1
    max_steps = int(reconstruction.bits_at_most(bits) / log2(p)) + 2
    weighted_sum, modulus = mpz(0), mpz(1)
    for steps in range(1, max_steps + 1):
        weighted_sum += modulus * expansion.advance()
        modulus *= p
        report(steps / expected_steps)
        if modulus.bit_length() > max_modulus_bits:
            return
        is_due = reconstruction.is_due(steps, expected_steps) or steps == max_steps
        if not is_due:
            continue
        denominator = reconstruction.probe(weighted_sum, modulus, bits)
        if denominator:
            solution = reconstruction.recover(expansion.residues(), modulus, denominator, bits)
            if solution is not None:
                yield solution
    raise failed_check_error("a solution by lifting")


class Lifting(Solver[mpq]):
    """A solver over QQ that lifts its solutions from those modulo a prime.

    A = diag(1/s)·Z·diag(1/t) for integers Z, where `scales` holds s and t.
    """

    def __init__(self, matrix: Store[mpq], pivots: Lines, scales: tuple[Scales, Scales]) -> None:
        super().__init__(matrix, pivots)
        self.scales = scales

    @abstractmethod
    def _solve_block(self, rhs: Store[mpq]) -> Store[mpq]:
        """Return the solution X of B·X = `rhs`, where B is the pivot block of Z."""

    @abstractmethod
    def _block_determinant(self, divisor: mpz) -> mpz:
        """Return the determinant of the pivot block of Z, given one of its divisors."""

    @abstractmethod
    def _lift_column(self, rhs: list[int]) -> Solution:
        """Return the solution x of B·x = `rhs`, where B is the pivot block of Z."""

    def _row_scales(self) -> list[mpq]:
        return [mpq(self.scales[0].get(i, 1)) for i in self.pivot_rows]

    def _column_scales(self) -> list[mpq]:
        return [mpq(self.scales[1].get(j, 1)) for j in self.pivot_cols]

    def _scale_product(self) -> mpq:
        """Return the determinant of the pivot block of Z over that of A."""
        return QQ.product([*self._row_scales(), *self._column_scales()])

    def solve(self, rhs: Store[mpq]) -> Store[mpq]:
        if not self.rank or not rhs.nnz:
            return Store(QQ, rhs.shape, {})
        has_row_scales, has_column_scales = map(bool, self.scales)
        if has_row_scales:
            rhs = rhs.scaled_rows(self._row_scales())
        solution = self._solve_block(rhs)
        return solution.scaled_rows(self._column_scales()) if has_column_scales else solution

    def minor(self) -> mpq:
        """Return the determinant of the pivot block.

        The denominators of any solution divide it, and usually leave only a small cofactor.
        """
        if not self.rank:
            return QQ.one
        arbitrary_rhs = [k**3 * 7919 % 1009 - 504 for k in range(self.rank)]
        with part(0, 0.3):
            numerators, denominator = self._lift_column(arbitrary_rhs)
        sample = numerators[:: self.rank // _SAMPLED_ENTRIES + 1]
        divisor = QQ.common_denominator(mpq(a, denominator) for a in sample)
        with part(0.3, 1):
            determinant = self._block_determinant(divisor.numerator)
        return determinant / self._scale_product()
