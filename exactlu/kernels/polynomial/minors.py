"""Expansion by minors, each remembered by its set of columns (Gentleman and Johnson, ACM TOMS 2, 1976).

No step divides, and none multiplies two long polynomials, so it suits many symbols.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Sequence
from itertools import accumulate
from math import inf
from typing import Any, NamedTuple

from ...core.solver import is_odd_permutation
from ...domains.ring import Row, reduce_balanced
from ...runtime.limits import (
    NO_EXPAND_ADVICE_PREFIX,
    current_limit,
    limit_error,
    require_within_limit,
)
from ...runtime.work import progress_subrange, report_progress
from ...symbolic.algebra.polynomials import Polynomial
from ...symbolic.algebra.size_limits import (
    multiply,
    require_memory_for_terms,
    require_terms_within_limit,
)
from ...symbolic.fields.base import GeneratedField
from .adjugates import PolynomialMatrix

_STORED_TERMS_LIMIT_MULTIPLIER = 3  # times the limit on terms, for all minors of one order together
_TERM_PAIRS_LIMIT_MULTIPLIER = (
    10  # times that limit, for the pairs of terms in their products with one entry
)
_SYMBOLS_PER_UNIT_OF_TERM_COST = 64  # a term counts once for every so many symbols of its ring


class ExpansionPlan(NamedTuple):
    """A plan for computing a determinant by expansion in minors, one row at a time.

    `row_order` lists the rows. `column_masks_per_row` has, after each row, the sets of columns
    whose minors are needed, as bit masks. `multiplication_count` counts the multiplications.
    """

    row_order: list[int]
    column_masks_per_row: list[set[int]]
    multiplication_count: int


def plan_expansion(
    rows: Sequence[Collection[int]], spare_columns: int, max_products: float = inf
) -> ExpansionPlan | None:
    """Plan a determinant by expansion in minors, given the nonzero columns of each row.

    Returns None if it takes more than `max_products` multiplications. Each of the final minors
    leaves out `spare_columns` columns.
    """
    row_masks = [sum(1 << j for j in row) for row in rows]
    order = []
    seen = 0
    remaining = list(range(len(rows)))
    while remaining:  # the row that opens the fewest columns, so that a band stays narrow
        i = min(remaining, key=lambda i: (row_masks[i] & ~seen).bit_count())
        remaining.remove(i)
        order.append(i)
        seen |= row_masks[i]
    later_columns = list(accumulate((row_masks[i] for i in order[:0:-1]), operator.or_, initial=0))[
        ::-1
    ]
    levels, products = [{0}], 0
    for i, reachable in zip(order, later_columns):
        products += len(levels[-1]) * len(rows[i])
        if products > max_products:
            return None
        grown = {used | 1 << j for used in levels[-1] for j in rows[i] if not used >> j & 1}
        levels.append(
            {mask for mask in grown if (seen & ~(mask | reachable)).bit_count() <= spare_columns}
        )
    for k in range(len(order) - 1, 0, -1):
        needed = {mask & ~(1 << j) for mask in levels[k + 1] for j in rows[order[k]]}
        levels[k] &= needed
    return ExpansionPlan(order, levels[1:], products)


def _maximal_minors(
    rows: list[Row[Polynomial]], spare_columns: int, domain: GeneratedField[Any]
) -> dict[int, Polynomial]:
    """Return the nonzero maximal minors, by the bit mask of their columns.

    In a number field, they are reduced by its relations.
    """
    expansion = plan_expansion(
        rows, spare_columns, _STORED_TERMS_LIMIT_MULTIPLIER * current_limit("terms")
    )
    if expansion is None:
        raise limit_error("terms", f"{NO_EXPAND_ADVICE_PREFIX}there are too many minors")
    one = next(iter(rows[0].values())).context().constant(1)
    term_weight = max(1, one.context().nvars() // _SYMBOLS_PER_UNIT_OF_TERM_COST)
    minors = {0: -one if is_odd_permutation(expansion.row_order) else one}
    for k, (i, level) in enumerate(zip(expansion.row_order, expansion.column_masks_per_row)):
        pairs = sum(map(len, minors.values())) * max(map(len, rows[i].values()))
        require_within_limit(
            "terms",
            pairs / _TERM_PAIRS_LIMIT_MULTIPLIER,
            f"{NO_EXPAND_ADVICE_PREFIX}the minors have too many terms",
        )
        next_minors, stored_terms = {}, 0
        for mask in level:
            terms = [
                multiply(-a if (mask >> j + 1).bit_count() % 2 else a, minors[mask ^ 1 << j])
                for j, a in rows[i].items()
                if mask >> j & 1 and mask ^ 1 << j in minors
            ]
            if not terms:
                continue
            minor = domain.to_polynomial(
                domain.from_polynomial(reduce_balanced(operator.add, terms))
            )
            if minor:
                next_minors[mask] = minor
                stored_terms += len(minor) * term_weight
                require_terms_within_limit(
                    stored_terms
                    if stored_terms > _STORED_TERMS_LIMIT_MULTIPLIER * current_limit("terms")
                    else len(minor)
                )
                require_memory_for_terms(len(minor), minor)
        minors = next_minors
        report_progress((k + 1) / len(rows))
    return minors


def det_and_adjugate_by_minors(
    square: PolynomialMatrix, columns: list[Row[Polynomial]]
) -> tuple[Polynomial, list[Row[Polynomial]]]:
    """Return det P and each adj(P)·b by Cramer's rule, from the maximal minors of [P | b]."""
    rows, n = square.rows, len(square.rows)
    zero = square.domain.to_polynomial(square.domain.zero)
    square_mask = (1 << n) - 1
    products: list[Row[Polynomial]] = []
    minors = {} if any(columns) else _maximal_minors(rows, 0, square.domain)
    for t, b in enumerate(columns):
        if not b:
            products.append({})
            continue
        with progress_subrange(t / len(columns), (t + 1) / len(columns)):
            augmented = [row | ({n: b[i]} if i in b else {}) for i, row in enumerate(rows)]
            minors = _maximal_minors(augmented, 1, square.domain)
        numerators = ((j, minors.get(square_mask ^ 1 << j | 1 << n)) for j in range(n))
        products.append({j: a if (n - j) % 2 else -a for j, a in numerators if a})
    return minors.get(square_mask, zero), products
