"""The base classes of the domains whose values are SymPy expressions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, Self

import sympy
from flint import acb, arb
from gmpy2 import mpq
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef, UndefinedFunction

from ...domains.domain import Domain
from ...domains.ring import E, reduce_balanced
from ...domains.trees import not_in_domain_error
from ...errors import LimitError, UndecidableError, quoted, warn_of_failed_check
from ...runtime.lazy import cached_property
from ...runtime.limits import NO_EXPAND_ADVICE_PREFIX, current_limit, limits
from ...syntax.numerals import RationalNumber
from ..algebra.polynomials import Polynomial
from ..enclosures.balls import enclose
from ..enclosures.points import Point
from ..enclosures.precision import INITIAL_PRECISION_BITS, rising_precisions, working_precision
from ..expressions.indeterminates import evaluate_in_domain
from ..expressions.printer import expression_text, indeterminate_sort_key
from ..expressions.unevaluated import (
    VARIABLE_BINDING_CLASSES,
    UnevaluatedPickle,
    unevaluated,
    unevaluated_difference,
)
from ..expressions.unknowns import UnknownSymbolOrFunction, has_units, is_constant
from ..functions.catalog import first_unsupported_part
from ..proofs.conjugates import conjugate
from ..proofs.safe_evaluation import safely_evaluated
from ..proofs.zero_test import proves_zero


class SymbolicDomain(Domain[E]):
    """A domain that is enlarged by the symbols and roots of its entries."""

    is_never_enlarged = False

    def with_real(self, real: frozenset[UnknownSymbolOrFunction]) -> Self:
        """Return the same arithmetic, with a zero test that takes these unknowns as real."""
        return self

    def with_unassumed_unknowns_real(self) -> Self:
        """Return the same arithmetic, with every unknown that has no assumptions taken as real."""
        return self

    def expressions_in(self, elements: Iterable[E]) -> list[Expr]:
        """Return SymPy expressions that together contain every unknown of these elements.

        They are small enough to be traversed as trees.
        """
        return list(map(self.to_value, elements)) if self.has_parameters else []

    def common_domain(self, first: Domain[Any], second: Domain[Any]) -> Domain[Any] | None:
        """Return a domain that holds the domains `first` and `second`, one of which is this one.

        None tells the caller to build the field that the generators of both generate.
        """
        return None

    def with_square_roots(
        self, elements: Sequence[E], short_roots: Sequence[Expr]
    ) -> tuple[Domain[Any], list[Any]] | None:
        """Return a domain that holds the square roots of the elements, and the roots in it.

        `short_roots` are the roots, already computed, of those elements for which `is_long` is
        false. None tells the caller to adjoin them to this field.
        """
        return None


def with_real(domain: Domain[E], real: frozenset[UnknownSymbolOrFunction]) -> Domain[E]:
    """Return `domain` with a zero test that takes these unknowns as real, if it is symbolic."""
    return domain.with_real(real) if isinstance(domain, SymbolicDomain) else domain


_MAX_CACHED_TERMS = 4096  # how many converted terms a field keeps
_MAX_EXPRESSION_LENGTH_IN_ERROR = 400  # an error cuts an expression off after this many characters


class GeneratedField(SymbolicDomain[E]):
    """The field that some indeterminates generate over QQ or GF(p).

    An indeterminate is a part of an entry that is not arithmetic, such as x, sqrt(2) or sin(t).
    `indeterminates` holds those that the field was made from. `generators` are those in which it writes its
    elements, which may differ where some are algebraic numbers.
    """

    point = Point()  # where `ball` encloses an element
    generators: tuple[Expr, ...]

    def __init__(self, indeterminates: Iterable[Expr], characteristic: int = 0) -> None:
        self.indeterminates = frozenset(indeterminates)
        self.characteristic = characteristic
        self._degree_limit = current_limit(
            "algebraic_degree"
        )  # The choice of generators depends on it.
        self.has_parameters = any(not is_constant(x) or has_units(x) for x in self.indeterminates)
        self._element_cache: dict[Expr, E] = {}
        self.has_absolute_value = not self.has_parameters and not characteristic

    def __repr__(self) -> str:
        base = f"GF({mpq(self.characteristic)})" if self.characteristic else "QQ"
        return f"{base}({', '.join(expression_text(x, ('i',)) for x in self.generators)})"

    def __reduce__(self) -> tuple[object, ...]:
        pickled = list(map(UnevaluatedPickle, self.indeterminates))
        return _unpickle_field, (type(self), self._degree_limit, pickled, self.characteristic)

    def equality_key(self) -> object:
        return self.indeterminates, self.generators, self.characteristic

    @abstractmethod
    def image_of(self, indeterminate: Expr) -> E:
        """Return an indeterminate as an element. Raises `KeyError` if the field lacks it."""

    @abstractmethod
    def ball(self, a: E, bits: int) -> acb:
        """Return a complex ball that encloses `a`, computed with a precision of `bits`."""

    @abstractmethod
    def to_polynomial(self, a: E) -> Polynomial:
        """Return an element with no denominator as a polynomial in the variables of the field's
        ring.
        """

    @abstractmethod
    def from_polynomial(self, polynomial: Polynomial) -> E:
        """Return the element that a polynomial in the variables of the field's ring stands for."""

    def convert(self, value: Expr | RationalNumber) -> E:
        """Return an integer, a fraction or a SymPy expression as an element of the field."""
        if not isinstance(value, sympy.Expr):
            return self.from_rational(value)
        if value in self._element_cache:
            return self._element_cache[value]
        try:
            return reduce_balanced(
                self.add, list(map(self._convert_term, sympy.Add.make_args(value)))
            )
        except KeyError:
            raise not_in_domain_error(self, quoted(expression_text(value))) from None

    def _convert_term(self, term: Expr) -> E:
        """Return one term of a sum as an element. It is cached, since entries share many terms."""
        if (element := self._element_cache.get(term)) is None:
            element = evaluate_in_domain(term, self, self.image_of)
            if len(self._element_cache) < _MAX_CACHED_TERMS:
                self._element_cache[term] = element
        return element

    @abstractmethod
    def to_expression(self, a: E) -> Expr:
        """Return `a` as a SymPy expression in the field's own indeterminates."""

    def shorter_expression(self, a: E) -> Expr | None:
        """Return a shorter expression for `a` in other indeterminates, or None if none is known."""
        return None

    def warn_if_shorter_form_differs(self, a: E, shorter: acb) -> bool:
        """Check numerically that a shortened expression can equal `a`, and warn if it cannot.

        `shorter` is a ball around the value of the shortened expression.
        """
        longer = self.ball(a, INITIAL_PRECISION_BITS)
        if longer.is_finite() and shorter.is_finite() and not longer.overlaps(shorter):
            warn_of_failed_check("the shorter form of an expression")
            return False
        return True

    def to_value(self, a: E) -> Expr:
        shorter = self.shorter_expression(a)
        if shorter is None:
            return self.to_expression(a)
        if not self.warn_if_shorter_form_differs(
            a, enclose(shorter, INITIAL_PRECISION_BITS, self.point)
        ):
            return self.to_expression(a)
        if len(self._element_cache) < 2 * _MAX_CACHED_TERMS:
            self._element_cache[shorter] = a
        return shorter

    @cached_property
    def _free_symbols(self) -> list[Symbol]:
        return sorted_free_symbols(self.indeterminates)

    def symbols(self) -> Sequence[Symbol]:
        return self._free_symbols

    def functions(self) -> Sequence[UndefinedFunction]:
        functions = {
            call.func
            for indeterminate in self.indeterminates
            for call in indeterminate.atoms(AppliedUndef)
        }
        return sorted(functions, key=str)

    def to_text(self, a: E, declared: Collection[str] = ()) -> str:
        return expression_text(self.to_value(a), declared)

    def conjugate(self, a: E) -> E:
        if self.characteristic:
            return a
        return self.convert(conjugate(self.to_expression(a), make=safely_evaluated))

    def compare_abs(self, a: E, b: E) -> int:
        if not self.has_absolute_value:
            return super().compare_abs(a, b)

        def difference_of_squares() -> Expr:
            values = self.to_value(a), self.to_value(b)
            return unevaluated_difference(
                *(unevaluated(sympy.Mul, x, conjugate(x)) for x in values)
            )

        if self.is_zero(self.sub(a, b)) or self.is_zero(self.add(a, b)):
            return 0
        return _decide_sign(
            lambda bits: abs(self.ball(a, bits)) - abs(self.ball(b, bits)), difference_of_squares
        )

    def sign(self, a: E) -> int | None:
        if self.characteristic:
            return None
        value = self.to_value(a)
        if not is_constant(value) or has_units(value):
            return None
        return _decide_sign(lambda bits: enclose(value, bits).real, lambda: value)


def sorted_free_symbols(expressions: Iterable[Expr]) -> list[Symbol]:
    """Return the free symbols of the expressions, sorted."""
    symbols = set().union(*(expr.free_symbols for expr in expressions))
    return sorted((x for x in symbols if isinstance(x, sympy.Symbol)), key=indeterminate_sort_key)


def _unpickle_field(
    field_class: type[GeneratedField[E]], degree_limit: int, *arguments: Any
) -> GeneratedField[E]:
    """Return a pickled field, built under its original limit so that it has the same generators."""
    with limits(algebraic_degree=degree_limit):
        return field_class(*arguments)


def _decide_sign(ball: Callable[[int], arb], exact: Callable[[], Expr]) -> int:
    """Return the sign of a real number, or raise `UndecidableError`.

    `ball` encloses the number at a given precision. `exact` returns an expression that is zero
    exactly if the number is.
    """
    for bits in rising_precisions():
        with working_precision(bits):
            value = ball(bits)
        if value > 0 or value < 0:
            return 1 if value > 0 else -1
        if bits == INITIAL_PRECISION_BITS and proves_zero(exact()):
            return 0
    raise undecidable_error(exact())


def undecidable_error(expr: Expr, stopped: LimitError | None = None) -> UndecidableError:
    """Return the error for an expression that was proved neither zero nor nonzero.

    `stopped` is the limit that ended the search for a proof of zero, if one did.
    """
    text = expression_text(expr)
    text = (
        text
        if len(text) < _MAX_EXPRESSION_LENGTH_IN_ERROR
        else f"{text[:_MAX_EXPRESSION_LENGTH_IN_ERROR]}..."
    )
    if (unknown := first_unsupported_part(expr)) is not None:
        remedy = (
            f"Nothing is known here of {quoted(expression_text(unknown), 80)}, and no limit would "
            "help: put a symbol or its value in its place."
        )
    elif stopped:
        remedy = f"In the search for a proof, {str(stopped).replace(NO_EXPAND_ADVICE_PREFIX, '')}"
    else:
        names = "'precision' or 'terms'" if expr.has(*VARIABLE_BINDING_CLASSES) else "'precision'"
        remedy = (
            "Simplify the entries, or give the symbols assumptions or values. If it is tiny but not "
            f"zero, raise the limit {names}."
        )
    return UndecidableError(
        f"{text} could be proved neither zero nor nonzero (together with the pivots before it). "
        + remedy
    )
