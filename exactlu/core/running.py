"""The elimination of a whole matrix, with every pivot proved nonzero at one and the same point."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..domains.field import Field
from ..errors import UndecidableError
from .elimination import Elimination, MinorElimination, Observer, StoredElimination, eliminate
from .pivoting import Rule
from .store import Store
from .workspace import Dense, FractionFree, Workspace


def run(
    matrix: Store,
    rule: Rule,
    lenient: bool,
    kind: type[Workspace],
    watch: Callable[[Any], Observer | None],
) -> tuple[Elimination, Any]:
    """The result, and the workspace that it leaves. `watch` makes the observer of each attempt.

    Each of the field's points is tried with the rule as it stands. Only then, if `lenient`, may
    the rule pass over an entry that cannot be decided.
    """

    def attempt(field: Field, relaxed: bool = False) -> tuple[Elimination, Any]:
        here = matrix.over(field)
        if field._untidy:
            for a in here.elements():
                field._require_defined(a)
        work = kind.of(here)
        work.lenient = relaxed
        terms = eliminate(work, rule, watch(work))
        result = MinorElimination if kind is FractionFree else StoredElimination
        stores = terms.stores(field, *matrix.shape)
        return result(here, terms.lines, stores, rule.leftmost and not relaxed), work

    try:
        return matrix.field._attempt(attempt)
    except UndecidableError:
        if not lenient:
            raise
    return matrix.field._attempt(lambda field: attempt(field, relaxed=True))


def plain(
    matrix: Store,
    rule: Rule,
    lenient: bool = False,
    kind: type[Workspace] = Dense,
    observer: Observer | None = None,
) -> Elimination:
    """The core's result, which every kernel has to match."""
    return run(matrix, rule, lenient, kind, lambda _: observer)[0]
