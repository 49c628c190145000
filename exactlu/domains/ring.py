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
if TYPE_CHECKING:  # a plain `Store` or `Domain` is one of such elements
    from typing_extensions import TypeVar as TypeVarWithDefault

    E = TypeVarWithDefault("E", default=Element)
    F = TypeVarWithDefault("F", default=Element)
else:
    E, F = TypeVar("E"), TypeVar("F")
T = TypeVar("T")
Row = dict[int, E]  # the nonzeros, by their index


class Ring(ABC, Generic[E]):
    """A commutative ring. Its elements are treated as immutable."""

    characteristic: int = 0
    order: int = 0  # the number of elements, if they are numbered from 0

    @abstractmethod
    def convert(self, value: Any) -> E:
        """The element for an integer, or for one of the domain's own values."""

    @abstractmethod
    def add(self, a: E, b: E, /) -> E: ...

    @abstractmethod
    def sub(self, a: E, b: E, /) -> E: ...

    @abstractmethod
    def mul(self, a: E, b: E, /) -> E: ...

    @abstractmethod
    def is_zero(self, a: E, /) -> bool:
        """Whether `a` is zero on sight. `ZeroTest` has the rest."""

    @cached_property
    def zero(self) -> E:
        return self.convert(0)

    @cached_property
    def one(self) -> E:
        return self.convert(1)

    def viewed(self, **changes: object) -> Self:
        """Return a copy with some attributes changed, which shares its elements and its caches."""
        view = object.__new__(type(self))
        vars(view).update(vars(self), **changes)
        return view

    def equal(self, a: E, b: E) -> bool:
        return self.is_zero(self.sub(a, b))

    def negate(self, a: E) -> E:
        return self.sub(self.zero, a)

    def product(self, factors: Iterable[E]) -> E:
        """Neighbours are multiplied first, so that what cancels between them does so early."""
        return in_pairs(self.mul, list(factors) or [self.one])


class Division(Ring[E]):
    """Division, which in a field is by any nonzero element, and otherwise only where it is exact."""

    # If False, a quotient is undefined wherever its divisor vanishes, even if the division is exact.
    cancels_divisors = True

    @abstractmethod
    def div(self, a: E, b: E, /) -> E: ...

    def power(self, a: E, exponent: int) -> E:
        if exponent < 0:
            a = self.div(self.one, a)
        result = self.one
        for bit in bin(abs(exponent))[2:]:
            result = self.mul(result, result)
            if bit == "1":
                result = self.mul(result, a)
        return result

    def from_rational(self, value: RationalNumber) -> E:
        denominator = self.convert(int(value.denominator))
        if self.is_zero(denominator):
            raise InputError(
                f"a denominator is a multiple of {self.characteristic}, so it is zero in {self}. "
                "Correct the entry, or choose another field."
            )
        return self.div(self.convert(int(value.numerator)), denominator)

    def common_denominator(self, elements: Iterable[E]) -> E:
        return self.one


class RowOperations(Division[E]):
    """The inner loops of an elimination. A domain overrides them for speed."""

    def subtract_list(self, row: list[E], c: E, other: list[E]) -> list[E]:
        """row − c·other."""
        sub, mul = self.sub, self.mul
        return [sub(a, mul(c, b)) for a, b in zip(row, other)]

    def cross_list(self, p: E, row: list[E], c: E, other: list[E], divisor: E) -> list[E]:
        """(p·row − c·other) / divisor, the step of Bareiss."""
        sub, mul, div = self.sub, self.mul, self.div
        return [div(sub(mul(p, a), mul(c, b)), divisor) for a, b in zip(row, other)]

    def subtract_row(self, row: Row[E], c: E, other: Row[E]) -> None:
        """row −= c·other, in place."""
        sub, mul, is_zero, zero = self.sub, self.mul, self.is_zero, self.zero
        for j, b in other.items():
            row[j] = value = sub(row.get(j, zero), mul(c, b))
            if is_zero(value):
                del row[j]

    def nonzeros(self, indices: Iterable[int], elements: Iterable[E]) -> Row[E]:
        is_zero = self.is_zero
        return {j: a for j, a in zip(indices, elements) if not is_zero(a)}

    def settled(self, row: Row[E]) -> Row[E]:
        """The same row, in the form that is best for the later rows of a substitution."""
        return row

    def weight(self, a: E) -> int:
        """How costly an element is as a pivot. It only breaks ties."""
        return 0

    def footprint(self, a: E, /) -> int:
        """About how many bytes an element takes."""
        return sys.getsizeof(a)

    def length(self, a: E) -> int:
        """About how many bits a number, or a coefficient, of an element has."""
        return self.weight(a) // 2


def in_pairs(operation: Callable[[T, T], T], items: list[T]) -> T:
    """`reduce` as a balanced tree, so that a long sum or product takes no quadratic time."""
    while len(items) > 1:
        items = [*map(operation, items[::2], items[1::2]), *items[len(items) & ~1 :]]
    return items[0]


def passed_on(holder: str, name: str) -> Any:
    """A member that is the held object's, at no cost for each call."""
    return property(attrgetter(f"{holder}.{name}"))
