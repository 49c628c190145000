"""The elimination of a whole matrix, with every pivot proved nonzero at one and the same point."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from ..domains.domain import Domain
from ..domains.ring import E
from ..errors import UndecidableError
from .elimination import Elimination, MinorElimination, Observer, StoredElimination, eliminate
from .markowitz import SPARSE
from .pivoting import Rule
from .store import Store
from .workspace import Dense, FractionFree, Sparse, Workspace

W = TypeVar("W", bound=Workspace[Any])


def run(
    matrix: Store[E],
    rule: Rule,
    lenient: bool,
    kind: type[W],
    watch: Callable[[W], Observer[E] | None],
) -> tuple[Elimination[E], W]:
    """The result, and the workspace that it leaves. `watch` makes the observer of each attempt.

    Each of the field's points is tried with the rule as it stands. Only then, if `lenient`, may
    the rule pass over an entry that cannot be decided.
    """

    def attempt(domain: Domain[E], relaxed: bool = False) -> tuple[Elimination[E], W]:
        here = matrix.over(domain)
        if domain.needs_simplifying:
            for a in here.elements():
                domain.require_defined(a)
        work = kind.of(here)
        work.lenient = relaxed
        terms = eliminate(work, rule, watch(work))
        result = MinorElimination if kind is FractionFree else StoredElimination
        stores = terms.stores(domain, *matrix.shape)
        return result(here, terms.lines, stores, rule.leftmost and not relaxed), work

    matrix.domain.require_field()
    try:
        return matrix.domain.at_some_point(attempt)
    except UndecidableError:
        if not lenient:
            raise
    return matrix.domain.at_some_point(lambda domain: attempt(domain, relaxed=True))


def least_rank(matrix: Store[E]) -> int:
    """The number of pivots proved nonzero at the domain's point before the rest is zero or undecided."""
    work, pivots = Sparse.of(matrix), list[object]()
    work.lenient = True
    with suppress(UndecidableError):
        for a in matrix.elements():
            matrix.domain.require_defined(a)
        eliminate(work, SPARSE, lambda *pivot: pivots.append(pivot))
    return len(pivots)


def plain(
    matrix: Store[E],
    rule: Rule,
    lenient: bool = False,
    kind: type[Workspace[Any]] = Dense,
    observer: Observer[E] | None = None,
) -> Elimination[E]:
    """The core's result, which every kernel has to match."""
    return run(matrix, rule, lenient, kind, lambda _: observer)[0]
