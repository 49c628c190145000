"""The interface between a field and everything else."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeVar

from ..errors import InputError, UndecidableError
from ..syntax.numerals import numeral
from .conformance import check_field

T = TypeVar("T")
Element = Any
Row = dict[int, Element]


class Field(ABC):
    """A field. Subclass it to eliminate over your own.

    Six operations are required: `convert`, `add`, `sub`, `mul`, `div` and `is_zero`. Optional
    are `characteristic`, `to_value`, `to_text`, `conjugate` and `compare_abs`. Elements are
    treated as immutable. `check` tests a field against the axioms.

    >>> class Mod5(xl.Field):
    ...     characteristic = 5
    ...     def convert(self, value): return value % 5
    ...     def add(self, a, b): return (a + b) % 5
    ...     def sub(self, a, b): return (a - b) % 5
    ...     def mul(self, a, b): return a * b % 5
    ...     def div(self, a, b): return a * pow(b, -1, 5) % 5
    ...     def is_zero(self, a): return a == 0
    >>> Mod5().check([2, 3, 4])
    >>> xl.det("1 2; 3 4", field=Mod5())
    3
    """

    # Required.

    @abstractmethod
    def convert(self, value: Any) -> Element:
        """The element for an `int`, for one of the field's own values, or for a name in text."""

    @abstractmethod
    def add(self, a: Element, b: Element) -> Element:
        """a + b."""

    @abstractmethod
    def sub(self, a: Element, b: Element) -> Element:
        """a − b."""

    @abstractmethod
    def mul(self, a: Element, b: Element) -> Element:
        """a·b."""

    @abstractmethod
    def div(self, a: Element, b: Element) -> Element:
        """a / b, where b is not zero."""

    @abstractmethod
    def is_zero(self, a: Element) -> bool:
        """Whether a = 0."""

    # Optional.

    characteristic: int = 0

    def to_value(self, a: Element) -> Any:
        """What callers receive for an element. By default, the element."""
        return a

    def to_text(self, a: Element) -> str:
        """An element as text. A rational number should come out as ``-3/4``."""
        return str(self.to_value(a))

    def conjugate(self, a: Element) -> Element:
        """The conjugate, for `Matrix.H` and `ldl`. By default, the element."""
        return a

    def compare_abs(self, a: Element, b: Element) -> int:
        """The sign of |a| − |b|. A field that defines it allows ``pivot="largest"``."""
        raise InputError(
            f"The elements of {self} have no size, so none is the largest. "
            "Use the default pivot rule."
        )

    def check(self, samples: Iterable[Any] = ()) -> None:
        """Test the field on 0, 1, a few integers and `samples`; raise `InputError` on a fault.

        >>> xl.GF(9).check(range(9))
        """
        check_field(self, samples)

    def __repr__(self) -> str:
        return type(self).__name__

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and _same(self._identity(), other._identity())

    def __hash__(self) -> int:
        return hash((type(self), self.characteristic))

    # The rest is private. The defaults are right for any field with an exact zero test.

    _built_in = False
    _symbolic = False  # whether answers can depend on the values of symbols
    _untidy = False  # whether `_tidy` ever changes an element

    def _identity(self) -> Any:
        """What tells two fields of one class apart."""
        return {key: value for key, value in vars(self).items() if key not in ("_zero", "_one")}

    @cached_property
    def _zero(self) -> Element:
        return self.convert(0)

    @cached_property
    def _one(self) -> Element:
        return self.convert(1)

    @property
    def _has_size(self) -> bool:
        return type(self).compare_abs is not Field.compare_abs

    def _negate(self, a: Element) -> Element:
        return self.sub(self._zero, a)

    def _product(self, factors: Iterable[Element]) -> Element:
        """Neighbours are multiplied first, so that what cancels between them does so early."""
        return in_pairs(self.mul, list(factors) or [self._one])

    def _power(self, a: Element, exponent: int) -> Element:
        if exponent < 0:
            a = self.div(self._one, a)
        result = self._one
        for bit in bin(abs(exponent))[2:]:
            result = self.mul(result, result)
            if bit == "1":
                result = self.mul(result, a)
        return result

    def _from_rational(self, value: Any) -> Element:
        denominator = self.convert(int(value.denominator))
        if self.is_zero(denominator):
            raise InputError(
                f"a denominator is a multiple of {self.characteristic}, so it is zero in {self}. "
                "Correct the entry, or choose another field."
            )
        return self.div(self.convert(int(value.numerator)), denominator)

    def _subtract_list(self, row: list[Element], c: Element, other: list[Element]) -> list[Element]:
        """row − c·other."""
        sub, mul = self.sub, self.mul
        return [sub(a, mul(c, b)) for a, b in zip(row, other)]

    def _cross_list(
        self, p: Element, row: list[Element], c: Element, other: list[Element], divisor: Element
    ) -> list[Element]:
        """(p·row − c·other) / divisor, the step of Bareiss."""
        sub, mul, div = self.sub, self.mul, self.div
        return [div(sub(mul(p, a), mul(c, b)), divisor) for a, b in zip(row, other)]

    def _subtract_row(self, row: Row, c: Element, other: Row) -> None:
        """row −= c·other, in place, on rows that hold their nonzeros only."""
        sub, mul, is_zero, zero = self.sub, self.mul, self.is_zero, self._zero
        for j, b in other.items():
            row[j] = value = sub(row.get(j, zero), mul(c, b))
            if is_zero(value):
                del row[j]

    def _nonzeros(self, indices: Iterable[int], elements: Iterable[Element]) -> Row:
        is_zero = self.is_zero
        return {j: a for j, a in zip(indices, elements) if not is_zero(a)}

    def _weight(self, a: Element) -> int:
        """How costly an element is as a pivot. It only breaks ties."""
        return 0

    def _is_nonzero(self, a: Element) -> bool:
        """True or False with a proof, and otherwise `UndecidableError`."""
        return not self.is_zero(a)

    def _require_defined(self, a: Element) -> None:
        """Raise `UndecidableError` unless `a` is defined where elements are proved nonzero."""
        return

    def _variants(self) -> Iterator[Field]:
        """This field with each of the points at which it can prove elements nonzero."""
        yield self

    def _decide(self, a: Element) -> bool:
        """`_is_nonzero` for an element on its own, at whichever point settles it."""
        return self._attempt(lambda field: field._is_nonzero(a))

    def _attempt(self, job: Callable[[Field], T]) -> T:
        """The result of `job` on the first variant in which it meets nothing undecidable."""
        failures = []
        for variant in self._variants():
            try:
                return job(variant)
            except UndecidableError as error:
                failures.append(error)
        raise failures[0]

    def _equal(self, a: Element, b: Element) -> bool:
        return self.is_zero(self._tidy(self.sub(a, b)))

    def _tidy(self, a: Element) -> Element:
        """An element as a result shows it: a zero in disguise becomes 0."""
        return a

    @property
    def _public(self) -> Field:
        """The field of the results, once they are tidy."""
        return self

    def _within(self, larger: Field) -> Field:
        """The field to go on working in, where `larger` holds `_public`."""
        return self if larger == self._public else larger

    def _specialisation(self) -> tuple[Callable[[Element], Element], Field] | None:
        """A map that gives the symbols values, and its field. It may raise `ZeroDivisionError`."""
        return None

    def _formal(self) -> Field:
        """The same arithmetic, with only what is zero on sight taken as zero."""
        return self

    def _rational(self, a: Element) -> Any:
        """What equal elements of all fields hash by: the rational number they equal, or None."""
        try:
            value = numeral(self.to_text(a))
            if value is None or not self._equal(a, self._from_rational(value)):
                return None
        except InputError:
            return None
        p = self.characteristic
        return value.numerator * pow(value.denominator, -1, p) % p if p else value

    def _sign(self, a: Element) -> int | None:
        """The sign of a real element, or None if it has none or symbols decide it."""
        return None

    def _common_denominator(self, elements: Iterable[Element]) -> Element:
        return self._one

    def _conditions(self, nonzero: Iterable[Element], defined: Iterable[Element]) -> list[Any]:
        """Irreducible expressions which, if none vanishes, keep `nonzero` and `defined` so."""
        return []

    def _numerator(self, a: Element) -> Any:
        """The value that vanishes exactly where `a` does."""
        return self.to_value(a)

    def _symbols(self) -> Sequence[Any]:
        return ()

    def _functions(self) -> Sequence[Any]:
        """The undefined functions, as `_symbols` gives the symbols."""
        return ()

    def _text(self, a: Element, declared: Collection[str]) -> str:
        """`to_text`, for a reader to whom the `declared` names are symbols whatever they are."""
        return self.to_text(a)

    def _embedding(self, smaller: Field) -> Callable[[Element], Element]:
        """The map from a subfield into this field."""
        return smaller._mapper(self)

    def _mapper(self, larger: Field) -> Callable[[Element], Element]:
        return lambda a: larger.convert(self.to_value(a))

    def _freeze(self, a: Element) -> Any:
        """An element in a form that can be pickled, for `_thaw`."""
        return a

    def _thaw(self, frozen: Any) -> Element:
        return frozen


def in_pairs(operation: Callable[[T, T], T], items: list[T]) -> T:
    """`reduce` as a balanced tree, so that a long sum or product takes no quadratic time."""
    while len(items) > 1:
        items = [*map(operation, items[::2], items[1::2]), *items[len(items) & ~1 :]]
    return items[0]


def order_of(field: Field) -> int:
    """The order of a built-in finite field, and 0 for any other field."""
    return getattr(field, "order", 0) if field._built_in else 0


def _same(a: Any, b: Any) -> bool:
    try:
        return bool(a == b)
    except (TypeError, ValueError):  # attributes such as arrays, which have no truth value
        return False
