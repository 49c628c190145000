"""The domain of formulas.

A pivot is proved nonzero by its value at a point. Only what looks zero there is multiplied out.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any, NamedTuple, Self, cast

import sympy
from flint import acb
from gmpy2 import mpq
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef, UndefinedFunction

from ...domains.domain import Domain
from ...domains.interfaces import Abbreviations
from ...domains.ring import Element, F, delegating_property
from ...errors import LimitError, UndecidableError
from ...runtime.limits import NO_EXPAND_ADVICE_PREFIX, current_limit, limits
from ...syntax.numerals import RationalNumber
from ..enclosures.points import Point
from ..enclosures.precision import INITIAL_PRECISION_BITS, excludes_zero, rising_precisions
from ..expressions.printer import expression_text, indeterminate_sort_key
from ..expressions.unknowns import UnknownSymbolOrFunction, unknowns_without_assumptions
from ..fields.analytic import MEROMORPHIC_FUNCTIONS, is_analytic
from ..fields.base import GeneratedField, SymbolicDomain, sorted_free_symbols, undecidable_error
from ..fields.rational_functions import RationalFunctions
from .conditions import factors_that_can_vanish, nonvanishing_conditions
from .from_sympy import MAX_NODES_TO_WALK_AS_TREE, SympyToGraph
from .graph import CALL, Graph, GraphEvaluation
from .program import extract_common_subexpressions, fits_without_assignments
from .to_sympy import GraphToSympy
from .zero_test import GraphZeroTest

_MAX_TERMS_TO_PROVE_NONPIVOT_ZERO = (
    2000  # terms that may be spent on a zero which no pivot depends on
)
_MIN_TREE_TO_GRAPH_SIZE_FOR_HEAVY_SHARING = (
    100  # a tree this many times the size of the graph is heavily shared
)


class OperatingPoint(NamedTuple):
    """The values given as `at=`, at which the pivots are to be nonzero.

    `covers_all_symbols` says whether every symbol of the matrix has a value.
    """

    values: Mapping[Any, object]
    covers_all_symbols: bool


class _SharedGraphState:
    """A graph and its caches, shared by a `Formulas` domain and its copies from `view_with`.

    `graph_identity` is a unique object that stands for the graph in comparisons. `subdomains` has
    the domains whose elements can be copied into the graph, each `Formulas` by its identity.
    `unproved_zeros` has the elements that look zero but that `simplify` could not prove zero.
    """

    def __init__(self, graph: Graph, subdomains: frozenset[object] = frozenset()) -> None:
        self.graph, self.subdomains, self.graph_identity = graph, subdomains, object()
        self.to_sympy = GraphToSympy(graph)
        self.zero_tests: dict[object, GraphZeroTest] = {}
        self.unproved_zeros: set[int] = set()

    def __reduce__(self) -> tuple[object, ...]:
        return _SharedGraphState, (self.graph,)


class Formulas(SymbolicDomain[int]):
    """A domain whose elements are unexpanded formulas: the nodes of a graph of operations.

    Each such domain has a graph of its own, into which the elements of the domains `others` can be
    copied. Arithmetic on numbers of over `max_number_bits` bits is recorded, not carried out.
    """

    family = "formulas"
    is_expanded = cancels_divisors = False
    has_parameters = can_simplify = True
    graph_state: _SharedGraphState
    graph: Graph
    at: OperatingPoint | None = None
    real: frozenset[UnknownSymbolOrFunction] = frozenset()
    point: Point | None = None  # the test point of this view, if it is not the first
    max_precision: float = (
        INITIAL_PRECISION_BITS  # the bits that are tried when the usual ones fail
    )

    def __init__(
        self, characteristic: int, *others: Domain[Any], max_number_bits: float = inf
    ) -> None:
        subdomains = [
            {domain.graph_state.graph_identity, *domain.graph_state.subdomains}
            if isinstance(domain, Formulas)
            else {domain}
            for domain in others
        ]
        self.graph_state = _SharedGraphState(
            Graph(characteristic, max_number_bits), frozenset().union(*subdomains)
        )
        self.graph, self.characteristic = self.graph_state.graph, characteristic
        self._undecided: list[int] = []  # the elements that this view could not decide
        for other in others:
            for leaf in _leaves_of(other):
                self.graph.leaf(leaf)

    def __repr__(self) -> str:
        base = f"GF({mpq(self.characteristic)})" if self.characteristic else "QQ"
        names = (
            expression_text(x, ("i",))
            for x in sorted(self.graph.leaves, key=indeterminate_sort_key)
        )
        return f"{base}({', '.join(names)})"

    def equality_key(self) -> object:
        return self.graph_state.graph_identity, id(self.at), self.real

    def has_subdomain(self, other: Domain[Any]) -> bool:
        """True if this domain has the graph of `other`, or was made to contain `other`."""
        key = other.graph_state.graph_identity if isinstance(other, Formulas) else other
        return key is self.graph_state.graph_identity or key in self.graph_state.subdomains

    @property
    def unrestricted(self) -> Self:
        return self.view_with(at=None, real=frozenset()) if self.at or self.real else self

    def with_real(self, real: frozenset[UnknownSymbolOrFunction]) -> Self:
        return self if real == self.real else self.view_with(real=real, point=None)

    def extended_to(self, larger: Domain[int]) -> Domain[int]:
        if larger == self.unrestricted:
            return self
        return larger.view_with(at=self.at, real=self.real) if self.at or self.real else larger

    def common_domain(self, first: Domain[Any], second: Domain[Any]) -> Formulas:
        for larger, smaller in ((first, second), (second, first)):
            if isinstance(larger, Formulas) and larger.has_subdomain(smaller):
                return larger
        return Formulas(self.characteristic, first, second)

    def with_square_roots(
        self, elements: Sequence[int], short_roots: Sequence[Expr]
    ) -> tuple[Formulas, list[int]]:
        larger = Formulas(0, self)
        remaining_roots = iter(short_roots)
        copy = larger.embedding_from(self)
        half = larger.convert(sympy.S.Half)
        roots = [
            larger.graph.call(sympy.Pow, [copy(a), half])
            if self.is_too_long_to_print(a)
            else larger.convert(next(remaining_roots))
            for a in elements
        ]
        return larger, roots

    def with_unassumed_unknowns_real(self) -> Self:
        return self.with_real(unknowns_without_assumptions(self.graph.leaves))

    def embedding_from(self, smaller: Domain[F]) -> Callable[[F], int]:
        if not isinstance(smaller, Formulas):
            return super().embedding_from(smaller)
        if smaller.graph is self.graph:
            return cast("Callable[[F], int]", int)  # the elements are the same integers
        copy = GraphEvaluation(smaller.graph, self.graph, self.graph.leaf, self.graph.call)
        return partial(self.graph.without_cancelling, copy)

    def without_relations(self) -> Formulas:
        return _FormulasWithoutRelations(self.characteristic)

    # Arithmetic

    add = delegating_property("graph", "add")
    sub = delegating_property("graph", "sub")
    mul = delegating_property("graph", "mul")
    div = delegating_property("graph", "div")
    power = delegating_property("graph", "power")
    negate = delegating_property("graph", "negate")
    is_zero = delegating_property("graph", "is_zero")
    from_rational = delegating_property("graph", "convert")

    def convert(self, value: Expr | RationalNumber) -> int:
        if not isinstance(value, sympy.Expr):
            return self.graph.convert(value)
        element = self.graph_state.to_sympy.element_of_expression_id.get(id(value))
        return SympyToGraph(self.graph, self.graph.leaf)(value) if element is None else element

    def pivot_cost(self, a: int) -> int:
        return 1 if self.graph.as_number(a) is None else 0

    # The zero test

    @property
    def zero_test(self) -> GraphZeroTest:
        """The zero test that takes the symbols in `real` as real.

        It is cached, and rebuilt when the graph gains a leaf or its first function call.
        """
        zero_tests = self.graph_state.zero_tests
        key = (len(self.graph.leaves), self.graph.has_calls, self.real)
        if key not in zero_tests:
            zero_tests[key] = GraphZeroTest(self.graph, self.real)
        return zero_tests[key]

    @property
    def has_operating_point(self) -> bool:  # type: ignore[override]
        return self.at is not None

    @property
    def may_have_zero_divisors(self) -> bool:
        if self.zero_test.has_independent_leaves:
            return False
        graph = self.graph
        if graph.has_calls and any(
            x[0] == CALL and x[1] not in MEROMORPHIC_FUNCTIONS for x in graph.nodes
        ):
            return True
        return not all(map(is_analytic, self.zero_test.leaves))

    def ball(self, a: int, accuracy: int = 1) -> acb:
        """Return a ball around the value of the formula `a`, at the test values of its symbols."""
        return self.zero_test.accurate_ball(
            a, self.point or self.zero_test.first_test_point, accuracy
        )

    def is_evidently_nonzero(self, a: int) -> bool:
        if self.graph.as_number(a) is not None:
            return bool(a)
        if self.zero_test.has_independent_leaves:
            residue = self.zero_test.residue_at_random_point(a)
            if residue is not None or self.characteristic:
                return residue is not None and not residue.is_zero()
        return excludes_zero(self.ball(a))

    def _ball_excludes_zero(self, a: int) -> bool:
        """True if a ball at some precision up to `max_precision` excludes zero."""
        if self.characteristic:
            return False
        if excludes_zero(self.ball(a)):
            return True
        point = self.point or self.zero_test.first_test_point
        balls = (
            self.zero_test.ball(a, point, bits) for bits in rising_precisions(self.max_precision)
        )
        return any(map(excludes_zero, balls))

    def _expanded(self, a: int) -> tuple[Domain, Element]:
        """Multiply the formula `a` out, and return the field of the result and the result.

        May raise `LimitError`.
        """
        exact_field, (value,) = self.zero_test.expand_in_exact_field([a])
        if isinstance(exact_field, RationalFunctions):
            return exact_field, exact_field.simplify_ignoring_typed_form(value)
        return exact_field, value

    def is_nonzero(self, a: int) -> bool:
        if not a or self.is_evidently_nonzero(a):
            return bool(a)
        try:
            exact_field, value = self._expanded(a)
        except LimitError as error:
            if self._ball_excludes_zero(a):
                return True
            if not any(view.is_evidently_nonzero(a) for view in self._copies_at_test_points()):
                raise _too_large_to_prove_error(error) from None
            self._undecided.append(a)
            raise UndecidableError("The pivots could not be proved nonzero at one point.") from None
        if (
            exact_field.is_zero(value)
            or self.zero_test.has_independent_leaves
            or not exact_field.has_parameters
        ):
            return exact_field.is_nonzero(value)
        if self._ball_excludes_zero(a):
            return True
        self._undecided.append(a)
        raise undecidable_error(exact_field.to_value(value))

    def require_defined(self, a: int) -> None:
        if not self.zero_test.has_independent_leaves and not self.ball(a).is_finite():
            for divisor in self.graph.divisors([a]):
                self.is_nonzero(divisor)

    def _copies_at_test_points(
        self, max_precision: float = INITIAL_PRECISION_BITS
    ) -> Iterator[Self]:
        """Yield copies of this domain, each of which evaluates formulas at a different test point.

        If the precision is unlimited, only the first two points are used.
        """
        points = [] if self.zero_test.has_independent_leaves else self.zero_test.test_points
        for point in points[:2] if max_precision == inf else points:
            yield self.view_with(point=point, max_precision=max_precision)

    def at_each_test_point(self) -> Iterator[Self]:
        """Yield copies of this domain whose zero tests evaluate formulas at different points.

        Each point is one that may decide what the first could not.
        """
        first = self.view_with(_undecided=[])
        yield first
        for view in (*first._copies_at_test_points(), *first._copies_at_test_points(inf)):
            if not first._undecided or any(map(view._ball_excludes_zero, list(first._undecided))):
                yield view

    def simplify(self, a: int) -> int:
        if not a or a in self.graph_state.unproved_zeros or self.is_evidently_nonzero(a):
            return a
        with (
            suppress(LimitError),
            limits(terms=min(current_limit("terms"), _MAX_TERMS_TO_PROVE_NONPIVOT_ZERO)),
        ):
            exact_field, value = self._expanded(a)
            if exact_field.is_zero(value):
                return 0
        if not self.real:
            self.graph_state.unproved_zeros.add(a)
        return a

    def equal(self, a: int, b: int) -> bool:
        return a == b or not self.is_ever_nonzero(self.sub(a, b))

    # Results

    def symbols(self) -> Sequence[Symbol]:
        return sorted_free_symbols(self.graph.leaves)

    def functions(self) -> Sequence[UndefinedFunction]:
        leaves = list(self.graph.leaves)  # another thread may add one
        return sorted({x.func for leaf in leaves for x in leaf.atoms(AppliedUndef)}, key=str)

    @property
    def has_absolute_value(self) -> bool:  # type: ignore[override]
        return bool(self.at and self.at.covers_all_symbols and not self.characteristic)

    def nonzero_conditions(
        self, nonzero: Iterable[int], defined: Iterable[int], derived: Iterable[int] = ()
    ) -> list[Expr]:
        return nonvanishing_conditions(
            self.graph_state.to_sympy, list(nonzero), [*defined, *derived]
        )

    def zero_condition(self, a: int) -> Expr:
        product = self.graph.product(factors_that_can_vanish(self.graph, [a]))
        return self.to_value(product)

    def is_too_long_to_print(self, a: int) -> bool:
        return self.graph.tree_sizes[abs(a)] > MAX_NODES_TO_WALK_AS_TREE

    def expressions_in(self, elements: Iterable[int]) -> list[Expr]:
        return self.graph.leaves_in(elements)

    def abbreviated(self, values: Iterable[Expr]) -> Abbreviations | None:
        elements = list(map(self.convert, values))
        if fits_without_assignments(self.graph, elements):
            return None
        return Abbreviations(*extract_common_subexpressions(self.graph, elements))

    def is_heavily_shared(self, a: int) -> bool:
        """True if the formula `a` repeats its parts so often that writing it out is far longer."""
        return self.graph.tree_sizes[abs(a)] > _MIN_TREE_TO_GRAPH_SIZE_FOR_HEAVY_SHARING * len(
            self.graph.nodes
        )

    def to_value(self, a: int) -> Expr:
        return self.graph_state.to_sympy(a)

    def to_text(self, a: int, declared: Collection[str] = ()) -> str:
        if fits_without_assignments(self.graph, [a]):
            return expression_text(self.to_value(a), declared)
        return f"<a formula of {len(self.graph.reachable_nodes([a])):,} parts>"

    def as_rational(self, a: int) -> RationalNumber | None:
        if (number := self.graph.as_number(a)) is not None:
            return int(number) % self.characteristic if self.characteristic else number
        with suppress(LimitError):
            if self.zero_test.may_be_rational(a):
                exact_field, value = self._expanded(a)
                return exact_field.as_rational(value)
        return None


class _FormulasWithoutRelations(Formulas):
    """A copy of another domain's formulas, with a new symbol for each leaf and function call."""

    def embedding_from(self, smaller: Domain[F]) -> Callable[[F], int]:
        def new_symbol(*_: object) -> int:
            return self.graph.leaf(sympy.Dummy())

        assert isinstance(smaller, Formulas)
        return cast(
            "Callable[[F], int]", GraphEvaluation(smaller.graph, self.graph, new_symbol, new_symbol)
        )


def _leaves_of(domain: Domain[Any]) -> Iterable[Expr]:
    """Return the symbols and other basic expressions of which a domain's elements are built.

    They become the leaves of a graph into which the elements are copied.
    """
    if isinstance(domain, Formulas):
        return domain.graph.leaves
    return domain.generators if isinstance(domain, GeneratedField) else ()


def _too_large_to_prove_error(error: LimitError) -> LimitError:
    """Return the error for a formula that looks zero but is too large to multiply out."""
    reason = str(error).replace(NO_EXPAND_ADVICE_PREFIX, "")
    return LimitError(
        f"A formula looks zero, and has to be multiplied out for a proof. There {reason}"
    )
