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
    """Eliminate `matrix` in a workspace of class `kind`. Return the result and that workspace.

    `watch` makes the observer of each attempt. All pivots are proved nonzero at one test point of
    the field, and each point is tried with the rule as it stands. Only then, if `lenient`, may the
    rule skip an entry that cannot be decided.
    """

    def attempt(domain: Domain[E], skip_undecidable: bool = False) -> tuple[Elimination[E], W]:
        matrix_at_point = matrix.over(domain)
        if domain.needs_simplifying:
            for a in matrix_at_point.elements():
                domain.require_defined(a)
        workspace = kind.of(matrix_at_point)
        workspace.lenient = skip_undecidable
        terms = eliminate(workspace, rule, watch(workspace))
        result_class = MinorElimination if kind is FractionFree else StoredElimination
        stores = terms.stores(domain, *matrix.shape)
        return result_class(
            matrix_at_point, terms.lines, stores, rule.leftmost and not skip_undecidable
        ), workspace

    matrix.domain.require_field()
    try:
        return matrix.domain.at_some_point(attempt)
    except UndecidableError:
        if not lenient:
            raise
    return matrix.domain.at_some_point(lambda domain: attempt(domain, skip_undecidable=True))


def least_rank(matrix: Store[E]) -> int:
    """Return a lower bound on the rank: how many pivots are proved nonzero at the domain's point.

    The count stops when the rest of the matrix is zero or undecidable.
    """
    workspace, pivots = Sparse.of(matrix), list[object]()
    workspace.lenient = True
    with suppress(UndecidableError):
        for a in matrix.elements():
            matrix.domain.require_defined(a)
        eliminate(workspace, SPARSE, lambda *pivot: pivots.append(pivot))
    return len(pivots)


def plain(
    matrix: Store[E],
    rule: Rule,
    lenient: bool = False,
    kind: type[Workspace[Any]] = Dense,
    observer: Observer[E] | None = None,
) -> Elimination[E]:
    """Return the elimination by the core, with no kernel. Every kernel has to match it."""
    return run(matrix, rule, lenient, kind, lambda _: observer)[0]
