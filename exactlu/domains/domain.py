"""`Domain`: all the interfaces together, and how one domain lies in another."""

from __future__ import annotations

from collections.abc import Callable

from .interfaces import Comparison, Parameters, Transport, ZeroTest
from .ring import E, F, RowOperations


class Domain(RowOperations[E], ZeroTest[E], Parameters[E], Comparison[E], Transport[E]):
    """Where the entries of a matrix lie. Six operations are abstract, and the rest have defaults."""

    family = "other"  # what the table of routes knows it by
    is_field = True  # if not, it has zero divisors, and nothing may be eliminated over it
    # A closed domain reads every entry with its own operations, and names with `convert`. Any other
    # is enlarged by the symbols and roots that the entries have.
    is_closed = True

    def key(self) -> object:
        """What tells two domains of one class apart."""
        return None

    def require_field(self) -> None:
        """Raise unless it `is_field`."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.key() == other.key()

    def __hash__(self) -> int:
        return hash((type(self), self.characteristic))

    def embedding(self, smaller: Domain[F]) -> Callable[[F], E]:
        """The map from a subdomain into this one."""
        return smaller.map_into(self)

    def map_into(self, larger: Domain[F]) -> Callable[[E], F]:
        """The same, for a larger domain that has no way of its own."""
        return lambda a: larger.convert(self.to_value(a))

    @property
    def ambient(self) -> Domain[E]:
        """The domain of the results, where this one is only for some values of its parameters."""
        return self

    def extended_to(self, larger: Domain[E]) -> Domain[E]:
        """Return `larger`, which holds `ambient`, for the same values of the parameters as this.

        It is the last step of `unify`, which is what other code calls.
        """
        return self if larger == self.ambient else larger

    def without_relations(self) -> Domain[E]:
        """The same arithmetic, with only what is zero on sight taken as zero."""
        return self
