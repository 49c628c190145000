"""The check that factors have the shapes that their form requires, and multiply out to A."""

from __future__ import annotations

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import Element
from ..matrix.matrix import matrix_of
from ..routing import products, route
from .layout import Layout, permutation_matrix

# How often a difference is multiplied by all the divisors, in the hope that it becomes zero.
# In a formula, the first round may only cancel denominators.
_MULTIPLY_BY_DIVISORS_ROUNDS = 3


def verify_factors(layout: Layout, factors: dict[str, Store]) -> bool:
    """True if the factors have the shapes that their form requires, and multiply out to A.

    `factors` has P, L, U and Q, and D if the form has one.
    """
    domain = layout.source_elimination.domain
    letters = [letter for letter in "LDU" if letter in factors]
    P, Q = (
        permutation_matrix(layout.domain, order) for order in (layout.row_order, layout.col_order)
    )
    if not (P.equals(factors["P"].transposed()) and Q.equals(factors["Q"])):
        return False
    if not all(_has_required_form(layout, letter, factors[letter]) for letter in letters):
        return False
    if layout.form.hermitian:
        if layout.as_public_matrix(factors["L"]).H != matrix_of(factors["U"]):
            return False
    L, U = factors["L"].over(domain), factors["U"].over(domain)
    if "D" in factors:
        U = route.multiply(factors["D"].over(domain), U)
    A = layout.matrix.take(layout.row_order, layout.col_order)
    if (proved := products.fast_lu_product_check(A, L, U)) is not None:
        return proved
    return are_equal_under_conditions(route.multiply(L, U), A, layout)


def are_equal_under_conditions(left: Store, right: Store, layout: Layout) -> bool:
    """True if two matrices are equal wherever the factorization's divisors are all nonzero.

    Raises `UndecidableError` if neither that nor its opposite can be proved.
    """
    domain = left.domain
    if not domain.can_simplify:
        return left.equals(right)
    source_domain = layout.source_elimination.domain
    divisors = layout.divisors()
    if source_domain.unrestricted != domain.unrestricted:
        divisors = list(map(domain.embedding_from(source_domain), divisors))
    differences = left.minus(right).elements()
    return not any(_can_be_nonzero_with_divisors(domain, a, divisors) for a in differences)


def _can_be_nonzero_with_divisors(domain: Domain, a: Element, divisors: list[Element]) -> bool:
    """True if `a` is nonzero at some point where all the divisors are nonzero."""
    if not domain.may_have_zero_divisors:
        return domain.is_ever_nonzero(domain.simplify(a))
    # A pivot such as x + |x| is nonzero only where x = |x|, and `a` need vanish only there.
    multiple = a
    for factor in (domain.one, *divisors * _MULTIPLY_BY_DIVISORS_ROUNDS):
        multiple = domain.mul(multiple, factor)
        multiple = domain.simplify(domain.mul(multiple, domain.common_denominator([multiple])))
        if domain.is_zero(multiple):
            return False
    return domain.run_at_some_test_point(
        lambda point_domain: all(map(point_domain.is_nonzero, [*divisors, a]))
    )


def _has_required_form(layout: Layout, letter: str, store: Store) -> bool:
    """True if a factor has the size, the zeros and any unit diagonal that its form requires."""
    domain = layout.domain
    unit_diagonal = range(min(store.shape) if letter in layout.form.unit_factors else 0)
    return (
        store.shape == layout.factor_shapes()[letter]
        and layout.has_required_zeros(letter, store)
        and all(domain.equal(store.get(k, k), domain.one) for k in unit_diagonal)
    )
