"""Stores that carry assumptions on their symbols, as the factors of `ldl` and `cholesky` do.

The assumptions change what `H` and `==` do with that one matrix. They are no part of any field, and
so never change a rank. Each operation on a store gives a plain one, so they pass to a result only
through the functions here. SymPy is loaded only where there are symbols.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import Element

if TYPE_CHECKING:
    from ..inference.subs import Substitution
    from ..symbolic.proofs.assumptions import Assumptions


class _StoreWithAssumptions(Store):
    """The entries of another store, with assumptions on their symbols."""

    def __init__(self, entries: Store, assumptions: Assumptions) -> None:
        super().__init__(entries.domain, entries.shape, entries.rows)
        self.without_assumptions, self.assumptions = entries, assumptions

    def __reduce__(self) -> tuple[object, ...]:
        return _StoreWithAssumptions, (self.without_assumptions, self.assumptions)

    def simplified(self) -> Store:
        entries = self.without_assumptions.simplified()
        return (
            _StoreWithAssumptions(entries, self.assumptions) if any(self.assumptions) else entries
        )


def assumptions_of(matrix: Store) -> Assumptions | None:
    """Return what a store assumes, or None for a plain one."""
    return matrix.assumptions if isinstance(matrix, _StoreWithAssumptions) else None


def without_assumptions(matrix: Store) -> Store:
    """Return the entries as a plain store."""
    return matrix.without_assumptions if isinstance(matrix, _StoreWithAssumptions) else matrix


def _with_assumptions_replaced(matrix: Store, assumptions: Assumptions) -> Store:
    """Return the matrix with `assumptions` in place of any that it had."""
    return _StoreWithAssumptions(without_assumptions(matrix), assumptions)


def with_assumptions_of(result: Store, source: Store) -> Store:
    """Return `result` with the assumptions of the one matrix from which it was made."""
    return (
        _with_assumptions_replaced(result, source.assumptions)
        if isinstance(source, _StoreWithAssumptions)
        else result
    )


def with_compatible_assumptions(result: Store, operands: Sequence[Store]) -> Store:
    """Return `result` with the assumptions that no operand contradicts."""
    if not any(map(assumptions_of, operands)):
        return result
    from .real_symbols import compatible_assumptions

    pairs = [(operand, assumptions_of(operand)) for operand in operands]
    return _with_assumptions_replaced(result, compatible_assumptions(*pairs))


def with_assumptions_after_subs(result: Store, source: Store, substitution: Substitution) -> Store:
    """Return `result` with those assumptions of `source` that a substitution leaves true."""
    if not isinstance(source, _StoreWithAssumptions):
        return result
    from .real_symbols import assumptions_after_subs

    return _with_assumptions_replaced(
        result,
        assumptions_after_subs(
            source.assumptions, substitution.replacements, substitution.apply_to_expression
        ),
    )


def with_symbols_assumed_real(matrix: Store, is_enough: Callable[[Store], bool]) -> Store:
    """Return the matrix with the assumption that its plain symbols are real.

    A symbol under `conjugate`, `re` or `im` is left complex if the matrix still passes the test
    `is_enough` without that assumption.
    """
    if matrix.domain.characteristic or not matrix.domain.has_parameters:
        return matrix
    from .real_symbols import assumptions_for_hermitian_test

    return _with_assumptions_replaced(
        matrix,
        assumptions_for_hermitian_test(
            matrix, lambda trial: is_enough(_with_assumptions_replaced(matrix, trial))
        ),
    )


def domain_with_real_symbols_of(domain: Domain, sources: Iterable[Store]) -> Domain:
    """Return `domain` with a zero test that takes as real what any of the `sources` does."""
    if not domain.has_parameters:
        return domain
    from ..symbolic.fields.base import with_real

    assumptions = filter(None, map(assumptions_of, sources))
    return with_real(domain, frozenset().union(*(x.real for x in assumptions)))


def domain_with_all_symbols_real(domain: Domain) -> Domain:
    """Return `domain` with a zero test that takes every symbol as real."""
    if not domain.has_parameters:
        return domain
    from ..symbolic.fields.base import SymbolicDomain

    return domain.with_unassumed_unknowns_real() if isinstance(domain, SymbolicDomain) else domain


def with_real_symbols_in_zero_test(matrix: Store, sources: Iterable[Store]) -> Store:
    """Return the matrix over a domain whose zero test has the real symbols of `sources`.

    The store itself carries no assumptions.
    """
    domain = domain_with_real_symbols_of(matrix.domain, sources)
    if domain is matrix.domain:
        return without_assumptions(matrix)
    return Store(domain, matrix.shape, matrix.rows)


def has_symbol_assumed_real_by(matrix: Store, source: Store) -> bool:
    """True if the matrix has a symbol that `source` assumes to be real."""
    if not isinstance(source, _StoreWithAssumptions):
        return False
    from .real_symbols import symbol_and_function_names_in

    return bool(symbol_and_function_names_in(matrix) & source.assumptions.real)


def sign_under_assumptions(domain: Domain, a: Element, source: Store) -> int | None:
    """Return the sign of `a` under the assumptions of `source`, or None if they leave it open."""
    sign = domain.sign(a)
    if (
        sign is not None
        or not isinstance(source, _StoreWithAssumptions)
        or domain.is_too_long_to_print(a)
    ):
        return sign
    from .real_symbols import definite_sign

    return definite_sign(domain.to_value(a), source.assumptions)


def square_roots_assumed_positive(
    domain: Domain, elements: Sequence[Element], source: Store
) -> Store:
    """Return the square roots of the elements as one row, over a field that holds them.

    The row has the real symbols of `source`, and assumes that the elements are positive.
    """
    from .real_symbols import adjoin_positive_square_roots

    larger, roots, assumptions = adjoin_positive_square_roots(
        domain, elements, assumptions_of(source)
    )
    return _with_assumptions_replaced(
        Store.from_lists(larger, (1, len(roots)), [roots]), assumptions
    )
