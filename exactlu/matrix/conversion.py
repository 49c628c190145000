"""Conversion, comparison, conjugation and substitution of the entries of a store.

Each has one way for entries that are multiplied out and one for formulas, and is chosen here.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.rationals import RATIONALS
from ..errors import ExactLUError, InputError
from ..inference.unification import unify
from .assumptions import assumptions_of, with_assumptions_after_subs, with_assumptions_of
from .construction import field_not_contained_error, store_from_mapped_values


def convert_to_field(matrix: Store, asked: Domain) -> Store:
    """Return the matrix over a field that was asked for, enlarged by the matrix's symbols."""
    source = matrix.domain
    if source == asked:
        return matrix
    if not asked.is_expanded:
        return matrix.over(unify(asked, source))
    if not source.is_expanded:
        if asked.has_parameters or source.characteristic == asked.characteristic != 0:
            return matrix.over(unify(source, asked))
        return convert_to_field(with_entries_expanded(matrix), asked)
    if source is RATIONALS:
        with suppress(InputError):  # reading the values again names the entry at fault
            return matrix.over(asked)
    elif source.characteristic or source.is_never_enlarged:
        common = unify(source, asked)
        if common != asked and (asked is RATIONALS or not source.has_parameters):
            raise field_not_contained_error(source, asked)
        return matrix.over(common)
    return store_from_mapped_values(matrix, source.to_value, asked)


def over_common_domain(matrix: Store, domain: Domain) -> Store:
    """Return the matrix over a domain that holds both its own and that of another operand."""
    source = matrix.domain
    if source is domain or source == domain:
        return matrix
    if source is RATIONALS:
        return convert_to_field(matrix, domain)
    # A graph of formulas numbers its leaves in order, and the earlier operand's come first.
    if not (source.is_expanded and domain.is_expanded):
        return matrix.over(unify(domain, source))
    return matrix.over(unify(source, domain))


def with_entries_expanded(matrix: Store) -> Store:
    """Return the matrix with its entries multiplied out."""
    if matrix.domain.is_expanded:
        return matrix
    from . import formula_stores

    return formula_stores.expanded_formulas(matrix)


def entries_equal(left: Store, right: Store) -> bool:
    """True if two matrices of one shape, over one domain, are proved to have the same entries.

    Where no proof is found, entries that are multiplied out count as unequal. For formulas the
    error is raised, since a limit on multiplying them out says nothing about their values.
    """
    try:
        return left.equals(right)
    except ExactLUError:
        if left.domain.is_expanded:
            return False
        raise


def with_entries_conjugated(matrix: Store) -> Store:
    """Return the conjugates of the entries, under the matrix's assumptions, which they keep.

    The conjugates of expressions may lie in a larger field.
    """
    domain = matrix.domain
    if not domain.is_built_in:
        return matrix.mapped(domain.conjugate)
    if domain is RATIONALS or domain.characteristic or domain.is_never_enlarged:
        return matrix
    if not domain.is_expanded:
        from .formula_stores import conjugated_formulas

        return with_assumptions_of(conjugated_formulas(matrix, assumptions_of(matrix)), matrix)
    from .real_symbols import conjugation_function

    conjugate = conjugation_function(domain, assumptions_of(matrix))
    if conjugate is None:
        return matrix
    return with_assumptions_of(
        store_from_mapped_values(matrix, conjugate, domain, may_extend=True), matrix
    )


def with_values_substituted(matrix: Store, values: Mapping[Any, object]) -> Store:
    """Return the matrix with values put in for its symbols."""
    from ..inference.subs import Substitution
    from ..symbolic.fields.rational_functions import RationalFunctions

    substitution = Substitution(matrix.domain, values, expand=matrix.domain.is_expanded)
    if matrix.domain.is_expanded:
        result = store_from_mapped_values(matrix, substitution, substitution.finite_base_field)
        if isinstance(result.domain, RationalFunctions) and result.domain.has_parameters:
            result = result.mapped(result.domain.shorter_of_typed_and_simplified)
    else:
        from .formula_stores import substituted_formulas

        result = substituted_formulas(matrix, substitution)
    return with_assumptions_after_subs(result, matrix, substitution)
