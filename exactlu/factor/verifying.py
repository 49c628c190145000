"""The proof that factors are what their form says, and multiply out to A."""

from __future__ import annotations

from functools import partial
from itertools import accumulate

from ..core.store import Store
from ..matrix.matrix import matrix_of
from ..routing import multiplying, route
from .layout import Layout, permutation


def verified(layout: Layout, factors: dict[str, Store]) -> bool:
    """`factors` has P, L, U and Q, and D where the form has one."""
    domain, inner = layout.source.domain, [x for x in "LDU" if x in factors]
    P, Q = (permutation(layout.domain, x) for x in (layout.row_order, layout.col_order))
    if not (P.equals(factors["P"].transposed()) and Q.equals(factors["Q"])):
        return False
    if not all(_has_shape(layout, letter, factors[letter]) for letter in inner):
        return False
    if layout.form.hermitian:
        if matrix_of(factors["L"], layout.given).H != matrix_of(factors["U"]):
            return False
    L, U = factors["L"].over(domain), factors["U"].over(domain)
    if "D" in factors:
        U = route.multiply(factors["D"].over(domain), U)
    A = layout.matrix.take(layout.row_order, layout.col_order)
    if (proved := multiplying.is_product(A, L, U)) is not None:
        return proved
    product = route.multiply(L, U)
    if not (domain.needs_simplifying and domain.is_expanded):
        return product.equals(A)
    # A pivot such as x + |x| is nonzero only where x = |x|, and factors need hold only there.
    difference = A.minus(product).simplified()
    for minor in accumulate(layout.source.pivots, domain.mul):
        difference = difference.over(domain).mapped(partial(domain.mul, minor)).simplified()
    return not difference.nnz


def _has_shape(layout: Layout, letter: str, store: Store) -> bool:
    domain, diagonal = layout.domain, range(min(store.shape) if letter in layout.form.unit else 0)
    return (
        store.shape == layout.shapes()[letter]
        and layout.has_zeros(letter, store)
        and all(domain.equal(store.get(k, k), domain.one) for k in diagonal)
    )
