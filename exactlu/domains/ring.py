"""The arithmetic that a domain offers: on single elements, and on whole rows."""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Generic, NewType, Self, TypeVar

from ..errors import InputError
from ..runtime.lazy import cached_property
from ..syntax.numerals import RationalNumber

# An element of a domain that is known only at run time. Nothing but that domain can work with it.
Element = NewType("Element", object)
if TYPE_CHECKING:  # `Store` or `Domain` with no type argument has such elements
    from typing_extensions import TypeVar as TypeVarWithDefault

    E = TypeVarWithDefault("E", default=Element)
    F = TypeVarWithDefault("F", default=Element)
else:
    E, F = TypeVar("E"), TypeVar("F")
T = TypeVar("T")
Row = dict[int, E]  # a sparse row: the nonzeros, by their index


class Ring(ABC, Generic[E]):
    """A commutative ring. Its elements are treated as immutable."""

    characteristic: int = 0
    order: int = 0  # the number of elements of a finite ring, and otherwise 0

    @abstractmethod
    def convert(self, value: Any) -> E:
        """Return the element for an integer, or for a value of this domain."""

    @abstractmethod
    def add(self, a: E, b: E, /) -> E:
        """Return a + b."""

    @abstractmethod
    def sub(self, a: E, b: E, /) -> E:
        """Return a − b."""

    @abstractmethod
    def mul(self, a: E, b: E, /) -> E:
        """Return a·b."""

    @abstractmethod
    def is_zero(self, a: E, /) -> bool:
        """True if `a` is stored as zero. A zero in disguise is found only by `ZeroTest`."""

    @cached_property
    def zero(self) -> E:
        """The element 0."""
        return self.convert(0)

    @cached_property
    def one(self) -> E:
        """The element 1."""
        return self.convert(1)

    def view_with(self, **changes: object) -> Self:
        """Return a shallow copy of this ring with some attributes changed.

        The two share their elements and their caches.
        """
        view = object.__new__(type(self))
        vars(view).update(vars(self), **changes)
        return view

    def equal(self, a: E, b: E) -> bool:
        """True if a = b."""
        return self.is_zero(self.sub(a, b))

    def negate(self, a: E) -> E:
        """Return −a."""
        return self.sub(self.zero, a)

    def product(self, factors: Iterable[E]) -> E:
        """Return the product of some elements, multiplying neighbours first to cancel early."""
        return reduce_balanced(self.mul, list(factors) or [self.one])


class RingWithDivision(Ring[E]):
    """A ring with division: by any nonzero element in a field, and otherwise where it is exact."""

    # If False, a quotient is undefined wherever its divisor vanishes, even if the division is exact.
    cancels_divisors = True

    @abstractmethod
    def div(self, a: E, b: E, /) -> E:
        """Return a / b."""

    def power(self, a: E, exponent: int) -> E:
        """Return `a` to an integer power, which may be negative."""
        if exponent < 0:
            a = self.div(self.one, a)
        result = self.one
        for bit in bin(abs(exponent))[2:]:
            result = self.mul(result, result)
            if bit == "1":
                result = self.mul(result, a)
        return result

    def from_rational(self, value: RationalNumber) -> E:
        """Return the element for a rational number, or raise `InputError` if there is none."""
        denominator = self.convert(int(value.denominator))
        if self.is_zero(denominator):
            raise InputError(
                f"a denominator is a multiple of {self.characteristic}, so it is zero in {self}. "
                "Correct the entry, or choose another field."
            )
        return self.div(self.convert(int(value.numerator)), denominator)

    def common_denominator(self, elements: Iterable[E]) -> E:
        """Return a nonzero element that clears the denominators of `elements`. By default, 1."""
        return self.one


class RowOperations(RingWithDivision[E]):
    """The inner loops of an elimination. A domain overrides them for speed."""

    def subtract_dense_multiple(self, row: list[E], c: E, other: list[E]) -> list[E]:
        """Return row − c·other, for dense rows."""
        sub, mul = self.sub, self.mul
        return [sub(a, mul(c, b)) for a, b in zip(row, other)]

    def bareiss_row_update(self, p: E, row: list[E], c: E, other: list[E], divisor: E) -> list[E]:
        """Return (p·row − c·other) / divisor for dense rows, which is the step of Bareiss."""
        sub, mul, div = self.sub, self.mul, self.div
        return [div(sub(mul(p, a), mul(c, b)), divisor) for a, b in zip(row, other)]

    def subtract_sparse_multiple(self, row: Row[E], c: E, other: Row[E]) -> None:
        """Subtract c·other from a sparse row, in place."""
        sub, mul, is_zero, zero = self.sub, self.mul, self.is_zero, self.zero
        for j, b in other.items():
            row[j] = value = sub(row.get(j, zero), mul(c, b))
            if is_zero(value):
                del row[j]

    def nonzeros(self, indices: Iterable[int], elements: Iterable[E]) -> Row[E]:
        """Return a dict from each of `indices` to the matching one of `elements`, without zeros."""
        is_zero = self.is_zero
        return {j: a for j, a in zip(indices, elements) if not is_zero(a)}

    def prepare_row_for_substitution(self, row: Row[E]) -> Row[E]:
        """Return a solved row with the same values, in the form that is cheapest to reuse.

        Forward and back substitution use it to compute later rows. By default it is unchanged.
        """
        return row

    def pivot_cost(self, a: E) -> int:
        """Return an estimate of the cost of `a` as a pivot, which breaks ties between pivots."""
        return 0

    def footprint(self, a: E, /) -> int:
        """Return about how many bytes an element takes."""
        return sys.getsizeof(a)

    def coefficient_bits(self, a: E) -> int:
        """Return about how many bits a number, or a coefficient, of an element has."""
        return self.pivot_cost(a) // 2


def reduce_balanced(operation: Callable[[T, T], T], items: list[T]) -> T:
    """Return the items combined by `operation` in a balanced tree.

    Unlike `reduce`, it takes no quadratic time on a long sum or product.
    """
    while len(items) > 1:
        unpaired = items[-1:] if len(items) % 2 else []
        items = [*map(operation, items[::2], items[1::2]), *unpaired]
    return items[0]


def delegating_property(holder: str, name: str) -> Any:
    """Return a property that reads ``self.<holder>.<name>``, to delegate to another object.

    A method that is forwarded in this way costs no extra Python call.
    """
    return property(attrgetter(f"{holder}.{name}"))
