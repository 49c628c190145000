"""Pivot rules that keep a sparse matrix sparse (Markowitz, Management Science 3, 1957).

A pivot with r entries in its row and c in its column fills at most (r − 1)(c − 1) places. That is
0 for a singleton, so singletons go first.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sized
from heapq import heapify, heappop, heappush

from ..domains.ring import E
from .pivoting import Pivots, Rule, profile
from .workspace import Sparse

_LINES_SEARCHED = 4
DENSE_SIZE = 48  # a rest with fewer rows or columns never counts as filled up


class _Shortest:
    """The shortest rows, or columns. An entry of the heap is stale once its line has changed."""

    def __init__(self, lines: Mapping[int, Sized]) -> None:
        self.lines = lines
        self.heap = [(len(line), k) for k, line in lines.items()]
        heapify(self.heap)

    def changed(self, indices: Iterable[int]) -> None:
        lines, heap = self.lines, self.heap
        for k in indices:
            if k in lines:
                heappush(heap, (len(lines[k]), k))

    def some(self, count: int) -> list[int]:
        lines, heap = self.lines, self.heap
        found: list[int] = []
        while heap and len(found) < count:
            length, k = heappop(heap)
            if k in lines and len(lines[k]) == length and k not in found:
                found.append(k)
        self.changed(found)
        return found


def filled_up(work: Sparse[E]) -> bool:
    m, n = len(work.rows), len(work.columns)
    return min(m, n) >= DENSE_SIZE and work.nnz >= work.dense_share * m * n


def markowitz(work: Sparse[E]) -> Pivots:
    """The cheapest pivot in the few shortest rows and columns, until the rest has filled up."""
    rows, columns, weight = work.rows, work.columns, work.weight
    short_rows, short_columns = _Shortest(rows), _Shortest(columns)

    def cost(place: tuple[int, int]) -> tuple[int, int, tuple[int, int]]:
        i, j = place
        return (len(rows[i]) - 1) * (len(columns[j]) - 1), weight(i, j), place

    def candidates(count: int) -> set[tuple[int, int]]:
        found = {(i, j) for j in short_columns.some(count) for i in columns[j]}
        return found.union((i, j) for i in short_rows.some(count) for j in rows[i])

    def cheapest(in_rows: list[int], in_columns: list[int]) -> tuple[int, int, tuple[int, int]]:
        """The least `cost` in these lines. Only the places that fill least are weighed."""
        fills = [
            ((len(rows[i]) - 1) * (len(columns[j]) - 1), i, j) for i in in_rows for j in rows[i]
        ] + [
            ((len(rows[i]) - 1) * (len(columns[j]) - 1), i, j)
            for j in in_columns
            for i in columns[j]
        ]
        least = min(fills)[0]
        return min([(fill, weight(i, j), (i, j)) for fill, i, j in fills if fill == least])

    def in_order(best: tuple[int, int]) -> Pivots:
        yield best
        yield from sorted(((i, best[1]) for i in columns[best[1]]), key=cost)
        yield from sorted(candidates(len(rows) + len(columns)), key=cost)

    while rows and not filled_up(work):
        (j,) = short_columns.some(1)
        best = min(cost((i, j)) for i in columns[j])
        if best[0]:
            (i,) = short_rows.some(1)
            best = min(best, *(cost((i, j)) for j in rows[i]))
        if best[0] > 1:
            best = cheapest(short_rows.some(_LINES_SEARCHED), short_columns.some(_LINES_SEARCHED))
        pivot = work.at_once(in_order(best[2]))
        if pivot is None:  # a zero in disguise stays, so that what cancels with it still does
            places = sorted(candidates(len(rows) + len(columns)), key=cost)
            pivot = work.pick((place, work.entry(*place)) for place in places)
        if pivot is None:
            for i in list(rows):
                work.drop_row(i)
            return
        touched_rows, touched_columns = list(columns[pivot[1]]), list(rows[pivot[0]])
        yield pivot
        short_rows.changed(touched_rows)
        short_columns.changed(touched_columns)


def sparse(work: Sparse[E]) -> Pivots:
    yield from markowitz(work)
    yield from profile(work)


def shortest_row(work: Sparse[E]) -> Pivots:
    """The columns from left to right, each with the pivot whose row is shortest."""
    for j in work.column_indices():
        if filled_up(work):
            return
        rows = sorted(
            work.columns.get(j, ()), key=lambda i: (len(work.rows[i]), work.weight(i, j), i)
        )
        places = [(i, j) for i in rows]
        pivot = places and (work.at_once(places) or work.pick((x, work.entry(*x)) for x in places))
        if pivot:
            yield pivot
        else:
            work.drop_column(j)


SPARSE = Rule(sparse)
# These two stop early and leave a dense rest.
MARKOWITZ = Rule(markowitz)
ECHELON = Rule(shortest_row, leftmost=True)
