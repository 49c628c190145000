"""What a domain offers besides arithmetic. The defaults are right for any plain field."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from ..errors import InputError, UndecidableError
from ..syntax.numerals import RationalNumber, numeral
from .ring import Division, E, Ring, T

if TYPE_CHECKING:
    from sympy import Expr, Symbol
    from sympy.core.function import UndefinedFunction


class Abbreviations(NamedTuple):
    """Assignments in order, each to a new symbol, and some values in terms of those symbols."""

    assignments: list[tuple[Expr, Expr]]
    values: list[Expr]


class ZeroTest(Ring[E]):
    """Proofs that an element is zero or is not, where that cannot be seen on sight.

    An element with symbols is proved nonzero at a point, and all pivots of one elimination at the
    same point.
    """

    needs_simplifying = False  # whether `simplify` ever changes an element
    has_chosen_point = False  # whether the caller has said where the pivots are to be nonzero
    only_point: Self | None = None  # if set, `at_some_point` tries this view and no other

    @property
    def may_have_zero_divisors(self) -> bool:
        """Whether two nonzero elements may have the product zero, as Max(r, 0) and Max(−r, 0) do.

        If so, a rank that is proved at one point may be higher at another.
        """
        return False

    def simplify(self, a: E) -> E:
        """An element as a result shows it: a zero in disguise becomes 0."""
        return a

    def is_nonzero(self, a: E) -> bool:
        """True at this domain's point or False everywhere, and otherwise `UndecidableError`."""
        return not self.is_zero(a)

    def is_evidently_nonzero(self, a: E) -> bool:
        """`is_nonzero` where that takes no long proof. If not, nothing follows."""
        return self.is_nonzero(a)

    def require_defined(self, a: E) -> None:
        """Raise `UndecidableError` unless `a` is defined at this domain's point."""

    def at_each_point(self) -> Iterator[Self]:
        """This domain with each of the points at which it can prove elements nonzero."""
        yield self

    def at_some_point(self, job: Callable[[Self], T]) -> T:
        """The result of `job` at the first point where it meets nothing undecidable."""
        if self.only_point is not None:
            return job(self.only_point)
        failures = []
        for domain in self.at_each_point():
            try:
                return job(domain)
            except UndecidableError as error:
                failures.append(error)
        raise failures[0]

    def is_ever_nonzero(self, a: E) -> bool:
        """`is_nonzero` for an element on its own, at whichever point settles it."""
        return self.at_some_point(lambda domain: domain.is_nonzero(a))


class Parameters(Ring[E]):
    """The symbols and undefined functions on whose values an answer can depend."""

    has_parameters = False

    def symbols(self) -> Sequence[Symbol]:
        return ()

    def functions(self) -> Sequence[UndefinedFunction]:
        return ()

    def conditions(
        self, nonzero: Iterable[E], defined: Iterable[E], derived: Iterable[E] = ()
    ) -> list[Expr]:
        """Return irreducible expressions which, if none vanishes, keep `nonzero` and `defined` so.

        The `derived` elements follow from those by dividing only by `nonzero`. They are read only
        by a domain in which they may keep other divisors that did not cancel.
        """
        return []

    def zero_condition(self, a: E) -> Any:
        """A value that vanishes exactly where a nonzero `a` does."""
        return 1


class Comparison(Ring[E]):
    """Sizes, signs and conjugates, which the complex numbers have and most fields have not."""

    has_size = False  # whether `compare_abs` serves

    def compare_abs(self, a: E, b: E, /) -> int:
        """The sign of |a| − |b|."""
        raise no_size(self)

    def is_large_among(self, a: E, others: Iterable[E]) -> bool:
        """Whether it is safe to divide the others by `a`, for one who evaluates in floats."""
        return True

    def sign(self, a: E) -> int | None:
        """The sign of a real element, or None if it has none or symbols decide it."""
        return None

    def conjugate(self, a: E, /) -> E:
        """Raises `InputError` if that lies outside the domain."""
        return a


class Transport(Division[E]):
    """Elements as callers, files and other processes receive them."""

    is_built_in = True  # if not, its values are objects that only their owner understands
    # If not, its values are formulas: no divisor cancels, and they must never be walked as trees.
    is_expanded = True

    def is_long(self, a: E) -> bool:
        """True if the value of `a` is too large a tree to be printed, or to be given to SymPy."""
        return False

    def abbreviated(self, values: Iterable[Expr]) -> Abbreviations | None:
        """Return the values with names for their shared parts, or None to show them as they are."""
        return None

    def to_value(self, a: E, /) -> Any:
        return a

    def to_text(self, a: E, declared: Collection[str] = ()) -> str:
        """For a reader to whom the `declared` names are symbols, whatever they are."""
        return str(self.to_value(a))

    def as_rational(self, a: E) -> RationalNumber | None:
        """What equal elements of all domains hash by: the rational number they equal, or None."""
        try:
            value = numeral(self.to_text(a))
            if value is None or not self.equal(a, self.from_rational(value)):
                return None
        except InputError:
            return None
        p = self.characteristic
        return int(value.numerator) * pow(int(value.denominator), -1, p) % p if p else value

    def freeze(self, a: E) -> object:
        """An element in a form that can be pickled, for `thaw`."""
        return a

    def thaw(self, frozen: Any) -> E:
        return frozen


def no_size(field: object) -> InputError:
    return InputError(
        f"The elements of {field} have no size, so none is the largest. Use the default pivot rule."
    )
