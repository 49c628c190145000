"""The proof that factors are what their form says, and multiply out to A."""

from __future__ import annotations

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import Element
from ..matrix.matrix import matrix_of
from ..routing import multiplying, route
from .layout import Layout, permutation

_ROUNDS = 3  # of multiplying by the divisors: in a formula, the first may only cancel denominators


def verified(layout: Layout, factors: dict[str, Store]) -> bool:
    """`factors` has P, L, U and Q, and D where the form has one."""
    domain, inner = layout.source.domain, [x for x in "LDU" if x in factors]
    P, Q = (permutation(layout.domain, x) for x in (layout.row_order, layout.col_order))
    if not (P.equals(factors["P"].transposed()) and Q.equals(factors["Q"])):
        return False
    if not all(_has_shape(layout, letter, factors[letter]) for letter in inner):
        return False
    if layout.form.hermitian:
        if layout.as_factor(factors["L"]).H != matrix_of(factors["U"]):
            return False
    L, U = factors["L"].over(domain), factors["U"].over(domain)
    if "D" in factors:
        U = route.multiply(factors["D"].over(domain), U)
    A = layout.matrix.take(layout.row_order, layout.col_order)
    if (proved := multiplying.is_product(A, L, U)) is not None:
        return proved
    return are_equal_under_conditions(route.multiply(L, U), A, layout)


def are_equal_under_conditions(left: Store, right: Store, layout: Layout) -> bool:
    """Whether two matrices are equal wherever all that the layout divides by is nonzero.

    Raises `UndecidableError` if neither that nor its opposite can be proved.
    """
    domain = left.domain
    if not domain.needs_simplifying:
        return left.equals(right)
    own = layout.source.domain
    divisors = layout.divisors()
    if own.ambient != domain.ambient:
        divisors = list(map(domain.embedding(own), divisors))
    differences = left.minus(right).elements()
    return not any(_is_nonzero_together(domain, a, divisors) for a in differences)


def _is_nonzero_together(domain: Domain, a: Element, divisors: list[Element]) -> bool:
    """Whether `a` is nonzero at some point where all the divisors are."""
    if not domain.may_have_zero_divisors:
        return domain.is_ever_nonzero(domain.simplify(a))
    # A pivot such as x + |x| is nonzero only where x = |x|, and `a` need vanish only there.
    multiple = a
    for factor in (domain.one, *divisors * _ROUNDS):
        multiple = domain.mul(multiple, factor)
        multiple = domain.simplify(domain.mul(multiple, domain.common_denominator([multiple])))
        if domain.is_zero(multiple):
            return False
    return domain.at_some_point(lambda there: all(map(there.is_nonzero, [*divisors, a])))


def _has_shape(layout: Layout, letter: str, store: Store) -> bool:
    domain, diagonal = layout.domain, range(min(store.shape) if letter in layout.form.unit else 0)
    return (
        store.shape == layout.shapes()[letter]
        and layout.has_zeros(letter, store)
        and all(domain.equal(store.get(k, k), domain.one) for k in diagonal)
    )
