"""Pivot rules. A rule yields a pivot, and is resumed once that pivot has been eliminated."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ..domains.ring import E, T
from ..errors import UndecidableError
from .store import others
from .workspace import Workspace

Pivots = Iterator[tuple[int, int]]


class Rule(NamedTuple):
    """How pivots are found, and how their rows and columns come to the front.

    A line that is not swapped into place is rotated there, which keeps the order of the others.
    `leftmost` says that the pivot columns are those of the reduced echelon form. A rule that
    `compares` sizes needs them all, and so can pass over no entry.
    """

    pivots: Callable[[Any], Pivots]
    swaps_rows: bool = False
    swaps_columns: bool = False
    leftmost: bool = False
    compares: bool = False


class Swaps:
    """An order of lines, in which each chosen line is exchanged with the first unchosen one."""

    def __init__(self) -> None:
        self.count = 0
        self._line: dict[int, int] = {}
        self._position: dict[int, int] = {}

    def line(self, position: int) -> int:
        return self._line.get(position, position)

    def position(self, line: int) -> int:
        return self._position.get(line, line)

    def choose(self, line: int) -> None:
        here, there = self.count, self.position(line)
        if here != there:
            displaced = self.line(here)
            self._line[here], self._line[there] = line, displaced
            self._position[line], self._position[displaced] = here, there
        self.count += 1


def arrange(chosen: Sequence[int], size: int, swaps: bool) -> tuple[int, ...]:
    """The order of all lines once the chosen ones have come to the front."""
    if len(chosen) == size:
        return tuple(chosen)
    if not swaps:
        return (*chosen, *others(chosen, size))
    order = Swaps()
    for line in chosen:
        order.choose(line)
    return tuple(map(order.line, range(size)))


def _by_columns(work: Workspace[E], choose: Callable[[int, Swaps], int | None]) -> Pivots:
    order = Swaps()
    for j in work.column_indices():
        if order.count == work.shape[0]:
            return
        i = choose(j, order)
        if i is None:
            work.drop_column(j)
        else:
            order.choose(i)
            yield i, j


def _column(work: Workspace[E], j: int, order: Swaps) -> list[tuple[int, E]]:
    return sorted(work.column(j).items(), key=lambda item: order.position(item[0]))


def first(work: Workspace[E]) -> Pivots:
    """The topmost nonzero entry of the leftmost column that has one."""

    def choose(j: int, order: Swaps) -> int | None:
        top = order.line(order.count)
        if not work.lenient and work.domain.is_nonzero(work.entry(top, j)):
            return top
        return work.pick(_column(work, j, order))

    return _by_columns(work, choose)


def _largest(work: Workspace[E], candidates: list[tuple[T, E]]) -> T | None:
    """The first of the largest nonzero candidates."""
    domain, best = work.domain, None
    for candidate in candidates:
        entry = candidate[1]
        if domain.is_evidently_nonzero(entry) and (
            best is None or domain.compare_abs(entry, best[1]) > 0
        ):
            best = candidate
    return work.pick(candidates) if best is None else best[0]


def partial(work: Workspace[E]) -> Pivots:
    """The largest entry of the leftmost nonzero column."""
    return _by_columns(work, lambda j, order: _largest(work, _column(work, j, order)))


def complete(work: Workspace[E]) -> Pivots:
    """The largest entry of all, the first of equals row by row."""
    rows, cols = Swaps(), Swaps()
    while True:
        candidates = [
            ((i, j), row[j])
            for i in sorted(work.row_indices(), key=rows.position)
            for row in [work.row(i)]
            for j in sorted(row, key=cols.position)
        ]
        pivot = _largest(work, candidates)
        if pivot is None:
            return
        rows.choose(pivot[0])
        cols.choose(pivot[1])
        yield pivot


def profile(work: Workspace[E]) -> Pivots:
    """The leftmost nonzero entry of each row in turn.

    These pivots are the rank profile matrix (Dumas, Pernet and Sultan, arXiv 1601.01798).
    """
    queue = [(i, work.lenient) for i in work.row_indices()]
    for i, may_wait in queue:
        row = work.row(i)
        try:
            j = work.pick((j, row[j]) for j in sorted(row))
        except UndecidableError:
            if not may_wait:
                raise
            queue.append((i, False))  # a later pivot may clear it
            continue
        if j is None:
            work.drop_row(i)
        else:
            yield i, j


FIRST = Rule(first, swaps_rows=True, leftmost=True)
PARTIAL = Rule(partial, swaps_rows=True, leftmost=True, compares=True)
COMPLETE = Rule(complete, swaps_rows=True, swaps_columns=True, compares=True)
PROFILE = Rule(profile, leftmost=True)
