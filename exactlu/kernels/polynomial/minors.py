"""Expansion by minors, each remembered by its set of columns (Gentleman and Johnson, ACM TOMS 2, 1976).

No step divides, and none multiplies two long polynomials, so it suits many symbols.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Sequence
from itertools import accumulate
from math import inf
from typing import Any, NamedTuple

from ...core.solver import is_odd
from ...domains.ring import Row, in_pairs
from ...runtime.limiting import FORMULAS_REMEDY, limit, passed, require
from ...runtime.work import part, report
from ...symbolic.algebra.growth import multiply, require_room, require_terms
from ...symbolic.algebra.polynomials import Polynomial
from ...symbolic.fields.generated import GeneratedField
from .adjugates import Square

_HELD = 3  # times the limit on terms, for all minors of one order together
_PAIRS = 10  # the same for the pairs of terms in their products with one entry
_SYMBOLS = 64  # a term counts once for so many


class Plan(NamedTuple):
    """An order of the rows, and after each row the sets of columns that are needed, as bits."""

    order: list[int]
    levels: list[set[int]]
    products: int


def plan(rows: Sequence[Collection[int]], spare: int, most: float = inf) -> Plan | None:
    """For rows with these columns, of which `spare` are left out. None past `most` products."""
    bits = [sum(1 << j for j in row) for row in rows]
    order, seen, left = [], 0, list(range(len(rows)))
    while left:  # the row that opens the fewest columns, so that a band stays narrow
        i = min(left, key=lambda i: (bits[i] & ~seen).bit_count())
        left.remove(i)
        order.append(i)
        seen |= bits[i]
    later = list(accumulate((bits[i] for i in order[:0:-1]), operator.or_, initial=0))[::-1]
    levels, products = [{0}], 0
    for i, reachable in zip(order, later):
        if (products := products + len(levels[-1]) * len(rows[i])) > most:
            return None
        grown = {used | 1 << j for used in levels[-1] for j in rows[i] if not used >> j & 1}
        levels.append({x for x in grown if (seen & ~(x | reachable)).bit_count() <= spare})
    for k in range(len(order) - 1, 0, -1):
        needed = {x & ~(1 << j) for x in levels[k + 1] for j in rows[order[k]]}
        levels[k] &= needed
    return Plan(order, levels[1:], products)


def _maximal_minors(
    rows: list[Row[Polynomial]], spare: int, domain: GeneratedField[Any]
) -> dict[int, Polynomial]:
    """By their sets of columns. In a number field, they are reduced by its relations."""
    steps = plan(rows, spare, _HELD * limit("terms"))
    if steps is None:
        raise passed("terms", f"{FORMULAS_REMEDY}there are too many minors")
    one = next(iter(rows[0].values())).context().constant(1)
    width = max(1, one.context().nvars() // _SYMBOLS)
    minors = {0: -one if is_odd(steps.order) else one}
    for k, (i, level) in enumerate(zip(steps.order, steps.levels)):
        pairs = sum(map(len, minors.values())) * max(map(len, rows[i].values()))
        require("terms", pairs / _PAIRS, f"{FORMULAS_REMEDY}the minors have too many terms")
        larger, held = {}, 0
        for used in level:
            terms = [
                multiply(-a if (used >> j + 1).bit_count() % 2 else a, minors[used ^ 1 << j])
                for j, a in rows[i].items()
                if used >> j & 1 and used ^ 1 << j in minors
            ]
            if not terms:
                continue
            if total := domain.to_polynomial(domain.from_polynomial(in_pairs(operator.add, terms))):
                larger[used], held = total, held + len(total) * width
                require_terms(held if held > _HELD * limit("terms") else len(total))
                require_room(len(total), total)
        minors = larger
        report((k + 1) / len(rows))
    return minors


def by_minors(
    square: Square, columns: list[Row[Polynomial]]
) -> tuple[Polynomial, list[Row[Polynomial]]]:
    """Cramer's rule: all that one column needs are the maximal minors of [P | b]."""
    rows, n = square.rows, len(square.rows)
    zero, block = square.domain.to_polynomial(square.domain.zero), (1 << n) - 1
    found: list[Row[Polynomial]] = []
    minors = {} if any(columns) else _maximal_minors(rows, 0, square.domain)
    for t, b in enumerate(columns):
        if not b:
            found.append({})
            continue
        with part(t / len(columns), (t + 1) / len(columns)):
            minors = _maximal_minors(
                [row | ({n: b[i]} if i in b else {}) for i, row in enumerate(rows)],
                1,
                square.domain,
            )
        numerators = ((j, minors.get(block ^ 1 << j | 1 << n)) for j in range(n))
        found.append({j: a if (n - j) % 2 else -a for j, a in numerators if a})
    return minors.get(block, zero), found
