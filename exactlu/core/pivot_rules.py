"""Pivot rules. A rule yields a pivot, and is resumed once that pivot has been eliminated."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ..domains.ring import E, T
from ..errors import UndecidableError
from .store import other_indices
from .workspace import Workspace

Pivots = Iterator[tuple[int, int]]


class Rule(NamedTuple):
    """A pivot rule: how pivots are chosen, and how their rows and columns come to the front.

    A row or column that is not swapped into place is rotated there, which keeps the order of the
    others. `leftmost` says that the pivot columns are those of the reduced echelon form. A rule
    that `compares_sizes` sizes needs them all, and so can skip no undecidable entry.
    """

    pivots: Callable[[Any], Pivots]
    swaps_rows: bool = False
    swaps_columns: bool = False
    leftmost: bool = False
    compares_sizes: bool = False


class Swaps:
    """A permutation of rows or columns, built by swapping each chosen one with the first unchosen.

    `count` is how many have been chosen.
    """

    def __init__(self) -> None:
        self.count = 0
        self._index_at: dict[int, int] = {}
        self._position_of: dict[int, int] = {}

    def index_at(self, position: int) -> int:
        """Return the original index of the row or column that is now at `position`."""
        return self._index_at.get(position, position)

    def position(self, index: int) -> int:
        """Return the present position of the row or column with this original index."""
        return self._position_of.get(index, index)

    def choose(self, index: int) -> None:
        """Swap the row or column with this original index into the first unchosen position."""
        target, source = self.count, self.position(index)
        if target != source:
            displaced = self.index_at(target)
            self._index_at[target], self._index_at[source] = index, displaced
            self._position_of[index], self._position_of[displaced] = target, source
        self.count += 1


def order_with_chosen_first(chosen: Sequence[int], size: int, swaps: bool) -> tuple[int, ...]:
    """Return the order of `size` indices once the `chosen` ones have come to the front.

    They come by exchanges if `swaps`. Otherwise the others keep their order.
    """
    if len(chosen) == size:
        return tuple(chosen)
    if not swaps:
        return (*chosen, *other_indices(chosen, size))
    order = Swaps()
    for index in chosen:
        order.choose(index)
    return tuple(map(order.index_at, range(size)))


def _by_columns(workspace: Workspace[E], choose: Callable[[int, Swaps], int | None]) -> Pivots:
    """Yield a pivot for each column in turn, in the row that `choose` returns, if any."""
    order = Swaps()
    for j in workspace.column_indices():
        if order.count == workspace.shape[0]:
            return
        i = choose(j, order)
        if i is None:
            workspace.drop_column(j)
        else:
            order.choose(i)
            yield i, j


def _column_entries(workspace: Workspace[E], j: int, order: Swaps) -> list[tuple[int, E]]:
    """Return the (row index, entry) pairs of column j, from the top in the present row order."""
    return sorted(workspace.column(j).items(), key=lambda item: order.position(item[0]))


def first_nonzero_pivots(workspace: Workspace[E]) -> Pivots:
    """Yield as each pivot the topmost nonzero entry of the leftmost nonzero column."""

    def choose(j: int, order: Swaps) -> int | None:
        top = order.index_at(order.count)
        if not workspace.lenient and workspace.domain.is_nonzero(workspace.entry(top, j)):
            return top
        return workspace.pick(_column_entries(workspace, j, order))

    return _by_columns(workspace, choose)


def _largest(workspace: Workspace[E], candidates: list[tuple[T, E]]) -> T | None:
    """Return the key of the first nonzero candidate of largest absolute value, or None."""
    domain, best = workspace.domain, None
    for candidate in candidates:
        entry = candidate[1]
        if domain.is_evidently_nonzero(entry) and (
            best is None or domain.compare_abs(entry, best[1]) > 0
        ):
            best = candidate
    return workspace.pick(candidates) if best is None else best[0]


def partial_pivots(workspace: Workspace[E]) -> Pivots:
    """Yield as each pivot the largest entry of the leftmost nonzero column."""
    return _by_columns(
        workspace, lambda j, order: _largest(workspace, _column_entries(workspace, j, order))
    )


def complete_pivots(workspace: Workspace[E]) -> Pivots:
    """Yield as each pivot the largest entry left. Ties go to the first, read row by row."""
    rows, cols = Swaps(), Swaps()
    while True:
        candidates = [
            ((i, j), row[j])
            for i in sorted(workspace.row_indices(), key=rows.position)
            for row in [workspace.row(i)]
            for j in sorted(row, key=cols.position)
        ]
        pivot = _largest(workspace, candidates)
        if pivot is None:
            return
        rows.choose(pivot[0])
        cols.choose(pivot[1])
        yield pivot


def rank_profile_pivots(workspace: Workspace[E]) -> Pivots:
    """Yield as pivots the leftmost nonzero entry of each row in turn.

    These pivots are the rank profile matrix (Dumas, Pernet and Sultan, arXiv 1601.01798).
    """
    queue = [(i, workspace.lenient) for i in workspace.row_indices()]
    for i, may_postpone in queue:
        row = workspace.row(i)
        try:
            j = workspace.pick((j, row[j]) for j in sorted(row))
        except UndecidableError:
            if not may_postpone:
                raise
            queue.append((i, False))  # A later pivot may clear the undecidable entry.
            continue
        if j is None:
            workspace.drop_row(i)
        else:
            yield i, j


FIRST = Rule(first_nonzero_pivots, swaps_rows=True, leftmost=True)
PARTIAL = Rule(partial_pivots, swaps_rows=True, leftmost=True, compares_sizes=True)
COMPLETE = Rule(complete_pivots, swaps_rows=True, swaps_columns=True, compares_sizes=True)
PROFILE = Rule(rank_profile_pivots, leftmost=True)
