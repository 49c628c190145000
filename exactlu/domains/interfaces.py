"""The interfaces of a domain besides arithmetic. The defaults suit a field with no symbols."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from ..errors import InputError, UndecidableError
from ..syntax.numerals import RationalNumber, parse_numeral
from .ring import E, Ring, RingWithDivision, T

if TYPE_CHECKING:
    from sympy import Expr, Symbol
    from sympy.core.function import UndefinedFunction


class Abbreviations(NamedTuple):
    """Long expressions in short form: definitions of new symbols, and the values that use them.

    The definitions are in order.
    """

    assignments: list[tuple[Expr, Expr]]
    values: list[Expr]


class ZeroTest(Ring[E]):
    """Zero tests for domains whose elements have no canonical form.

    An element with symbols is proved nonzero by its value at a test point. All pivots of one
    elimination are tested at the same point.
    """

    can_simplify = False  # whether `simplify` ever changes an element
    has_operating_point = False  # whether the caller has said where the pivots are to be nonzero
    only_test_point: Self | None = None  # if set, no other test point is tried

    @property
    def may_have_zero_divisors(self) -> bool:
        """True if two nonzero elements may have the product zero, as Max(r, 0) and Max(−r, 0) do.

        A rank that is proved at one point may then be higher at another.
        """
        return False

    def simplify(self, a: E) -> E:
        """Return `a` in the form in which results show it. An element proved zero becomes 0."""
        return a

    def is_nonzero(self, a: E) -> bool:
        """True if `a` is nonzero at this domain's test point, and False if it is identically zero.

        Raises `UndecidableError` if neither can be proved.
        """
        return not self.is_zero(a)

    def is_evidently_nonzero(self, a: E) -> bool:
        """True if a quick test proves `a` nonzero at the test point. False means unknown."""
        return self.is_nonzero(a)

    def require_defined(self, a: E) -> None:
        """Raise `UndecidableError` unless `a` is defined at the values used for zero tests."""

    def at_each_test_point(self) -> Iterator[Self]:
        """Yield a copy of this domain for each choice of symbol values that zero tests may use."""
        yield self

    def run_at_some_test_point(self, job: Callable[[Self], T]) -> T:
        """Call `job` with this domain at each choice of test values, and return the first result.

        A choice at which it raises `UndecidableError` is skipped.
        """
        if self.only_test_point is not None:
            return job(self.only_test_point)
        failures = []
        for domain in self.at_each_test_point():
            try:
                return job(domain)
            except UndecidableError as error:
                failures.append(error)
        raise failures[0]

    def is_ever_nonzero(self, a: E) -> bool:
        """True if `a` is not identically zero. Tries each test point until one decides it."""
        return self.run_at_some_test_point(lambda domain: domain.is_nonzero(a))


class ParameterMethods(Ring[E]):
    """The methods of a domain that tell how answers depend on symbols and undefined functions."""

    has_parameters = False

    def symbols(self) -> Sequence[Symbol]:
        """Return the symbols that the elements may contain."""
        return ()

    def functions(self) -> Sequence[UndefinedFunction]:
        """Return the undefined functions, such as q in q(t), that the elements may contain."""
        return ()

    def nonzero_conditions(
        self, nonzero: Iterable[E], defined: Iterable[E], derived: Iterable[E] = ()
    ) -> list[Expr]:
        """Return the irreducible expressions that must not vanish for an answer to hold.

        Where none vanishes, the elements in `nonzero` are nonzero and those in `defined` are
        defined. The `derived` elements were computed from these by dividing only by `nonzero`. They
        matter only to a domain in which they may keep other divisors that did not cancel.
        """
        return []

    def zero_condition(self, a: E) -> Any:
        """Return a value that vanishes exactly where the nonzero element `a` does."""
        return 1


class AbsSignConjugateMethods(Ring[E]):
    """The methods of a domain for absolute values, signs and conjugates. Most fields lack them."""

    has_absolute_value = False  # whether `compare_abs` is available

    def compare_abs(self, a: E, b: E, /) -> int:
        """Return the sign of |a| − |b|."""
        raise no_absolute_value_error(self)

    def is_stable_pivot(self, a: E, others: Iterable[E]) -> bool:
        """True if `a` is large enough to divide the `others` by it stably in floating point."""
        return True

    def sign(self, a: E) -> int | None:
        """Return the sign of a real element, or None if it has none or it depends on symbols."""
        return None

    def conjugate(self, a: E, /) -> E:
        """Return the complex conjugate. Raises `InputError` if it lies outside the domain."""
        return a


class Conversion(RingWithDivision[E]):
    """The methods of a domain that turn elements into public values, text or picklable data."""

    is_built_in = True  # False for a user's field, whose values are opaque to this package
    # False for formulas. Only the code that reads `expand=`, converts or writes JSON looks at this.
    is_expanded = True

    def is_too_long_to_print(self, a: E) -> bool:
        """True if the value of `a` is too large a tree to be printed, or to be given to SymPy."""
        return False

    def abbreviated(self, values: Iterable[Expr]) -> Abbreviations | None:
        """Return the expressions with shared subexpressions named, or None to show them in full."""
        return None

    def to_value(self, a: E, /) -> Any:
        """Return the value that callers receive for `a`, such as a `Fraction` or an expression."""
        return a

    def to_text(self, a: E, declared: Collection[str] = ()) -> str:
        """Return the element `a` as text that can be parsed again.

        The names in `declared`, such as i, will be read back as symbols.
        """
        return str(self.to_value(a))

    def as_rational(self, a: E) -> RationalNumber | None:
        """Return the rational number that `a` equals, or None. Matrices are hashed by these."""
        try:
            value = parse_numeral(self.to_text(a))
            if value is None or not self.equal(a, self.from_rational(value)):
                return None
        except InputError:
            return None
        p = self.characteristic
        if not p:
            return value
        return int(value.numerator) * pow(int(value.denominator), -1, p) % p

    def to_picklable(self, a: E) -> object:
        """Return `a` in a form that can be pickled. `from_picklable` reverses it."""
        return a

    def from_picklable(self, frozen: Any) -> E:
        """Return the element for a result of `to_picklable`."""
        return frozen


def no_absolute_value_error(field: object) -> InputError:
    """Return the error for comparing absolute values in a field that has none."""
    return InputError(
        f"The elements of {field} have no size, so none is the largest. Use the default pivot rule."
    )
