"""What the domains whose values are SymPy expressions offer, and other domains do not."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Self

from sympy import Expr

from ...domains.domain import Domain
from ...domains.ring import E
from ..expressions.unknowns import Name


class SymbolicDomain(Domain[E]):
    """A domain that is enlarged by the symbols and roots of its entries."""

    is_closed = False

    def with_real(self, real: frozenset[Name]) -> Self:
        """Return the same arithmetic, with a zero test that takes these unknowns as real."""
        return self

    def with_all_real(self) -> Self:
        """Return `with_real` for every unknown that has no assumptions of its own."""
        return self

    def expressions_in(self, elements: Iterable[E]) -> list[Expr]:
        """Return expressions that have all the elements' unknowns, and may be walked as trees."""
        return list(map(self.to_value, elements)) if self.has_parameters else []

    def common_domain(self, first: Domain[Any], second: Domain[Any]) -> Domain[Any] | None:
        """Return a domain that holds `first` and `second`, one of which is this domain.

        None stands for the field that their generators generate.
        """
        return None

    def with_square_roots(
        self, elements: Sequence[E], short_roots: Sequence[Expr]
    ) -> tuple[Domain[Any], list[Any]] | None:
        """Return a domain that holds the square roots of the elements, and the roots in it.

        `short_roots` are the roots of those elements that are not `is_long`. None stands for the
        field that they generate over this one.
        """
        return None


def with_real(domain: Domain[E], real: frozenset[Name]) -> Domain[E]:
    """Return `domain` with a zero test that takes these unknowns as real, if it is symbolic."""
    return domain.with_real(real) if isinstance(domain, SymbolicDomain) else domain
