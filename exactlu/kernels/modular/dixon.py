"""Rational systems by p-adic lifting (Dixon, Numerische Mathematik 40, 1982).

One factorization modulo p gives the base-p digits of a solution, one after another. This is what
the dense and the sparse way of finding those digits share.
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


class Expansion(Protocol):
    """The base-p digits of some unknowns, as far as they have been found."""

    def advance(self) -> int:
        """Find one more digit of each. Returns a combination of them, with the same weights always."""

    def residues(self) -> Iterable[mpz]:
        """The unknowns modulo p to the number of digits."""


def lift(
    expansion: Expansion, p: int, recovery: Recovery, bits: int, most_bits: float = inf
) -> Iterator[Solution]:
    """The solution, each time that it is recovered, until the modulus passes `most_bits`.

    `bits` bounds its numerators and its denominator, so digits that go on far past it are faulty.
    """
    enough = int(recovery.bits_needed(bits, bits) / log2(p)) + 1
    last = int(recovery.bits_at_most(bits) / log2(p)) + 2
    probe, modulus = mpz(0), mpz(1)
    for steps in range(1, last + 1):
        probe += modulus * expansion.advance()
        modulus *= p
        report(steps / enough)
        if modulus.bit_length() > most_bits:
            return
        is_due = recovery.is_due(steps, enough) or steps == last
        if is_due and (guess := recovery.probe(probe, modulus, bits)):
            if (found := recovery.recover(expansion.residues(), modulus, guess, bits)) is not None:
                yield found
    raise failed_check_error("a solution by lifting")


class Lifting(Solver[mpq]):
    """A = diag(1/s)·Z·diag(1/t) for integers Z, where `scales` holds s and t."""

    def __init__(self, matrix: Store[mpq], pivots: Lines, scales: tuple[Scales, Scales]) -> None:
        super().__init__(matrix, pivots)
        self.scales = scales

    @abstractmethod
    def _solve_block(self, rhs: Store[mpq]) -> Store[mpq]:
        """`solve` with the pivot block of Z."""

    @abstractmethod
    def _block_determinant(self, divisor: mpz) -> mpz:
        """Of the pivot block of Z, given one of its divisors."""

    @abstractmethod
    def _lift_column(self, rhs: list[int]) -> Solution: ...

    def _scales(self, side: int) -> list[mpq]:
        return [mpq(self.scales[side].get(k, 1)) for k in self.lines[side]]

    def solve(self, rhs: Store[mpq]) -> Store[mpq]:
        if not self.rank or not rhs.nnz:
            return Store(QQ, rhs.shape, {})
        solved = self._solve_block(rhs.scaled_rows(self._scales(0)) if self.scales[0] else rhs)
        return solved.scaled_rows(self._scales(1)) if self.scales[1] else solved

    def minor(self) -> mpq:
        """The denominators of any solution divide it, and those of most leave little over."""
        if not self.rank:
            return QQ.one
        with part(0, 0.3):
            top, below = self._lift_column([k**3 * 7919 % 1009 - 504 for k in range(self.rank)])
        divisor = QQ.common_denominator(mpq(a, below) for a in top[:: self.rank // 32 + 1])
        with part(0.3, 1):
            found = self._block_determinant(divisor.numerator)
        return found / QQ.product([*self._scales(0), *self._scales(1)])
