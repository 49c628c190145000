"""The regions of the parameters on which an elimination goes one way.

Fraction-free elimination on a region takes as a pivot any minor that does not vanish all over it.
The outcome then holds wherever a few of those minors are nonzero. That is one case, and the places
where one of them vanishes are smaller regions, which are split in turn.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, cast

from flint import fmpq

from ..core.elimination import Elimination, MinorElimination
from ..core.pivoting import FIRST, PROFILE
from ..core.running import plain
from ..core.store import Store
from ..core.workspace import FractionFree
from ..domains.domain import Domain
from ..runtime.limiting import require
from ..symbolic.algebra.polynomials import Polynomial
from ..symbolic.algebra.ratio import Ratio
from ..symbolic.fields.region import Region, splittable
from ..systems.operands import Right
from ..systems.reduction import Reduction
from ..systems.solutions import Solutions


class Leaf(NamedTuple):
    """One case. `outcome` is what tells it from others, and `failing` is as in `SolutionSet`.

    `elimination` is by the rank profile if that was asked for, and `by_columns` by `first`.
    """

    region: Region
    elimination: Elimination[Ratio]
    by_columns: Elimination[Ratio]
    outcome: tuple[object, ...]
    failing: tuple[int, int] | None = None
    certificate: Store[Ratio] | None = None

    def solutions(self, right: Right) -> Solutions:
        region = cast(Domain, self.region)
        reduction = Reduction(self.by_columns.over(region))
        solutions = Solutions(reduction, right.rhs.over(region), right.flat, self.failing)
        solutions.unknowns = right.unknowns
        if self.certificate is not None:
            solutions.certificate = self.certificate.over(region.ambient)
        return solutions


def is_undefined_somewhere(solutions: Solutions, region: Region) -> bool:
    """Whether a denominator that the solutions show vanishes at some point of the region."""
    entries = (cast(Ratio, a) for store in solutions.shown() for a in store.elements())
    denominators = {f for a in entries for f, exponent in a.powers.items() if exponent < 0}
    return any(region.has_zero_of(f.polynomial) for f in denominators)


class Splitter:
    def __init__(self, A: Store, rhs: Store | None, by_profile: bool) -> None:
        whole = splittable(A.domain)
        self.A, self.rhs = A.over(whole), None if rhs is None else rhs.over(whole)
        self.by_profile, self.count = by_profile, 0
        entries = [a for x in (self.A, self.rhs) if x is not None for a in x.elements()]
        poles = [whole.convert(x).numerator() for x in whole.conditions([], entries)]
        everywhere = Region(whole)
        self.defined = Region(whole, (), [g for f in poles for g in everywhere.factors(f)])

    def leaves(self, merging: bool = True) -> list[Leaf]:
        """The cases. With `merging`, the generic one takes in those where its answers hold too."""
        self.count = 0
        return self._split(self.defined, merging)

    def _split(self, region: Region, merging: bool = False) -> list[Leaf]:
        self.count += 1
        require("cases", self.count, "there are too many cases")
        generic, minors = self._eliminate(region)
        factors: list[Polynomial] = []
        for minor in minors:
            for f, exponent in minor.split().parts():
                if exponent > 0:
                    factors += [g for g in region.factors(f) if g not in factors]
        kept: list[Polynomial] = []
        special: list[Leaf] = []
        for f in sorted(factors, key=_plainness):
            part = region.narrowed([f], kept)
            found = [] if part is None else self._split(part)
            if merging and found and self._is_needless(generic, found):
                generic = self._widened(generic)
            elif found:
                kept.append(f)
                special += found
        rest = region.narrowed([], kept)
        return special if rest is None else [generic._replace(region=rest), *special]

    def _is_needless(self, generic: Leaf, found: list[Leaf]) -> bool:
        """Whether the generic answers, as they are shown, hold at these points too.

        If the pivot columns are the same there, then some other minor in those columns is nonzero,
        and Cramer's rule with it shows that they have no pole. They may still read 0/0, because a
        common factor with algebraic coefficients is not always cancelled.
        """
        if any(leaf.outcome != generic.outcome for leaf in found):
            return False
        if generic.failing is not None and len(generic.region.generators) != 1:
            return False
        if self.rhs is None or not generic.region.whole.tower_rules:
            return True
        solutions = self._widened(generic).solutions(Right(cast(Store, self.rhs), False))
        return not any(is_undefined_somewhere(solutions, leaf.region) for leaf in found)

    def _widened(self, generic: Leaf) -> Leaf:
        if generic.failing is None or generic.certificate is not None:
            return generic
        assert self.rhs is not None
        column = self.rhs.take(None, [generic.failing[1]])
        return generic._replace(certificate=_least_certificate(self.A.beside(column)))

    def _eliminate(self, region: Region) -> tuple[Leaf, list[Ratio]]:
        """The generic outcome on a region, and the minors that must not vanish for it."""
        source = _fraction_free(self.A, region, self.by_profile)
        pivots = source.places
        outcome: tuple[object, ...]
        if self.by_profile:
            minors, outcome = source.leading[1:], tuple(pivots)
        else:
            minors, outcome = source.leading[-1:], (source.rank,)
        if self.rhs is None:
            return Leaf(region, source, source, outcome), minors
        n = self.A.shape[1]
        both = _fraction_free(self.A.beside(self.rhs), region, False)
        failing = None
        if both.rank > source.rank:
            failing = both.pivot_rows[source.rank], both.pivot_cols[source.rank] - n
        minors += both.leading[source.rank : source.rank + 2]
        if (
            region.equations
        ):  # on a region of several pieces, a passed column needs the pivots before it
            cols = [-1, *both.pivot_cols[: source.rank + 1]]
            minors += [both.leading[k] for k in range(len(cols) - 1) if cols[k + 1] > cols[k] + 1]
        outcome += (tuple(both.pivot_cols[: source.rank + 1]),)
        by_columns = _fraction_free(self.A, region, False) if self.by_profile else source
        return Leaf(region, source, by_columns, outcome, failing), minors


def _plainness(f: Polynomial) -> tuple[int, int, list[fmpq], list[fmpq]]:
    return f.total_degree(), len(f), [abs(c) for c in f.coeffs()], f.coeffs()


def _fraction_free(
    matrix: Store[Ratio], region: Region, by_profile: bool
) -> MinorElimination[Ratio]:
    found = plain(matrix.over(region), PROFILE if by_profile else FIRST, kind=FractionFree)
    assert isinstance(found, MinorElimination)
    return found


def _least_certificate(augmented: Store[Ratio]) -> Store[Ratio]:
    """With one parameter, the y with yA = 0 for which yb has the fewest zeros.

    Euclid's steps on rows of polynomials can be undone, so the rows that they leave zero in A span
    the left null space at every point where the rank is the generic one.
    """
    domain, (m, n) = augmented.domain, augmented.shape
    rows = []
    for i, entries in enumerate(augmented.lists()):
        scale = domain.common_denominator(entries)
        unit = [domain.one if k == i else domain.zero for k in range(m)]
        rows.append([domain.mul(scale, a).numerator() for a in entries + unit])
    for j in range(n):
        while len(live := sorted(_with_entry(rows, j), key=lambda row: row[j].total_degree())) > 1:
            for row in live[1:]:
                quotient = row[j] // live[0][j]
                row[:] = [a - quotient * b for a, b in zip(row, live[0])]
        rows = [row for row in rows if not row[j]]
    return Store.from_lists(domain, (m, 1), ([Ratio(f, {})] for f in live[0][n:]))


def _with_entry(rows: list[list[Polynomial]], j: int) -> Iterator[list[Polynomial]]:
    return (row for row in rows if row[j])
