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
from ...domains.ring import Element, F, passed_on
from ...errors import LimitError, UndecidableError
from ...runtime.limiting import FORMULAS_REMEDY, limit, limits
from ...syntax.numerals import RationalNumber
from ..enclosures.points import Point
from ..enclosures.precision import FIRST_PRECISION, excludes_zero, precisions
from ..expressions.printing import expression_text, sort_key
from ..expressions.unknowns import Name, plain_names
from ..fields.analytic import MEROMORPHIC, is_analytic
from ..fields.generated import GeneratedField, free_symbols, undecidable
from ..fields.rational_functions import RationalFunctions
from ..fields.symbolic_domain import SymbolicDomain
from ..proofs.evaluating import evaluated
from .converting import SMALL, Converter
from .graph import CALL, Graph, Image
from .nesting import Nesting
from .program import is_short, shared_parts
from .provisos import conditions, vanishing_factors
from .witnesses import Witnesses

_COURTESY = 2000  # terms that may be spent on a zero which no pivot depends on
_SPRAWLING = 100


class At(NamedTuple):
    """The values at which pivots are to be nonzero, and whether every symbol of A has one."""

    values: Mapping[Any, object]
    is_whole: bool


class _Shared:
    """What the views of one graph have in common. `holds` has the keys of its subdomains."""

    def __init__(self, graph: Graph, holds: frozenset[object] = frozenset()) -> None:
        self.graph, self.holds, self.token = graph, holds, object()
        self.nesting = Nesting(graph)
        self.witnesses: dict[object, Witnesses] = {}
        self.unproved: set[int] = set()

    def __reduce__(self) -> tuple[object, ...]:
        return _Shared, (self.graph,)


class Formulas(SymbolicDomain[int]):
    """Each has a graph of its own, into which the elements of `others` can be copied."""

    family = "formulas"
    is_expanded = cancels_divisors = False
    has_parameters = needs_simplifying = True
    shared: _Shared
    graph: Graph
    at: At | None = None
    real: frozenset[Name] = frozenset()
    point: Point | None = None  # where it is not the first
    most_bits: float = FIRST_PRECISION  # past what `settled` tries

    def __init__(self, characteristic: int, *others: Domain[Any], longest: float = inf) -> None:
        holds = [
            {x.shared.token, *x.shared.holds} if isinstance(x, Formulas) else {x} for x in others
        ]
        self.shared = _Shared(Graph(characteristic, longest), frozenset().union(*holds))
        self.graph, self.characteristic = self.shared.graph, characteristic
        self._stuck: list[int] = []
        for other in others:
            for leaf in _leaves_of(other):
                self.graph.leaf(leaf)

    def __repr__(self) -> str:
        base = f"GF({mpq(self.characteristic)})" if self.characteristic else "QQ"
        names = (expression_text(x, ("i",)) for x in sorted(self.graph.leaves, key=sort_key))
        return f"{base}({', '.join(names)})"

    def key(self) -> object:
        return self.shared.token, id(self.at), self.real

    def holds(self, other: Domain[Any]) -> bool:
        key = other.shared.token if isinstance(other, Formulas) else other
        return key is self.shared.token or key in self.shared.holds

    @property
    def ambient(self) -> Self:
        return self.viewed(at=None, real=frozenset()) if self.at or self.real else self

    def with_real(self, real: frozenset[Name]) -> Self:
        return self if real == self.real else self.viewed(real=real, point=None)

    def extended_to(self, larger: Domain[int]) -> Domain[int]:
        if larger == self.ambient:
            return self
        return larger.viewed(at=self.at, real=self.real) if self.at or self.real else larger

    def common_domain(self, first: Domain[Any], second: Domain[Any]) -> Formulas:
        for larger, smaller in ((first, second), (second, first)):
            if isinstance(larger, Formulas) and larger.holds(smaller):
                return larger
        return Formulas(self.characteristic, first, second)

    def with_square_roots(
        self, elements: Sequence[int], short_roots: Sequence[Expr]
    ) -> tuple[Formulas, list[int]]:
        larger, remaining_roots = Formulas(0, self), iter(short_roots)
        copy, half = larger.embedding(self), larger.convert(sympy.S.Half)
        roots = [
            larger.graph.call(sympy.Pow, [copy(a), half])
            if self.is_long(a)
            else larger.convert(next(remaining_roots))
            for a in elements
        ]
        return larger, roots

    def with_all_real(self) -> Self:
        return self.with_real(plain_names(self.graph.leaves))

    def embedding(self, smaller: Domain[F]) -> Callable[[F], int]:
        if not isinstance(smaller, Formulas):
            return super().embedding(smaller)
        copy = Image(smaller.graph, self.graph, self.graph.leaf, self.graph.call)
        return cast(
            "Callable[[F], int]",
            int if smaller.graph is self.graph else partial(self.graph.literally, copy),
        )

    def without_relations(self) -> Formulas:
        return _Unrelated(self.characteristic)

    # Arithmetic

    add = passed_on("graph", "add")
    sub = passed_on("graph", "sub")
    mul = passed_on("graph", "mul")
    div = passed_on("graph", "div")
    power = passed_on("graph", "power")
    negate = passed_on("graph", "negate")
    is_zero = passed_on("graph", "is_zero")
    from_rational = passed_on("graph", "convert")

    def convert(self, value: Expr | RationalNumber) -> int:
        if not isinstance(value, sympy.Expr):
            return self.graph.convert(value)
        known = self.shared.nesting.elements.get(id(value))
        return Converter(self.graph, self.graph.leaf)(value) if known is None else known

    def called(self, head: type, arguments: Sequence[int]) -> int:
        if sum(self.graph.sizes[abs(a)] for a in arguments) > SMALL // 5:
            return self.graph.call(head, arguments)
        return self.convert(evaluated(head, *map(self.to_value, arguments)))

    def weight(self, a: int) -> int:
        return self.graph.number(a) is None

    # The zero test

    @property
    def witnesses(self) -> Witnesses:
        known, key = (
            self.shared.witnesses,
            (len(self.graph.leaves), self.graph.has_calls, self.real),
        )
        if key not in known:
            known[key] = Witnesses(self.graph, self.real)
        return known[key]

    @property
    def has_chosen_point(self) -> bool:  # type: ignore[override]
        return self.at is not None

    @property
    def may_have_zero_divisors(self) -> bool:
        if self.witnesses.are_independent:
            return False
        graph = self.graph
        if graph.has_calls and any(x[0] == CALL and x[1] not in MEROMORPHIC for x in graph.nodes):
            return True
        return not all(map(is_analytic, self.witnesses.pieces))

    def ball(self, a: int, accuracy: int = 1) -> acb:
        return self.witnesses.settled(a, self.point or self.witnesses.point, accuracy)

    def is_evidently_nonzero(self, a: int) -> bool:
        if self.graph.number(a) is not None:
            return bool(a)
        if self.witnesses.are_independent:
            residue = self.witnesses.residue(a)
            if residue is not None or self.characteristic:
                return residue is not None and not residue.is_zero()
        return excludes_zero(self.ball(a))

    def _is_enclosed_apart(self, a: int) -> bool:
        point, rising = self.point or self.witnesses.point, precisions(self.most_bits)
        return not self.characteristic and (
            excludes_zero(self.ball(a))
            or any(excludes_zero(self.witnesses.ball(a, point, bits)) for bits in rising)
        )

    def _expanded(self, a: int) -> tuple[Domain, Element]:
        exact, (value,) = self.witnesses.expansion([a])
        if isinstance(exact, RationalFunctions):
            return exact, exact.resimplify(value)
        return exact, value

    def is_nonzero(self, a: int) -> bool:
        if not a or self.is_evidently_nonzero(a):
            return bool(a)
        try:
            exact, value = self._expanded(a)
        except LimitError as error:
            if self._is_enclosed_apart(a):
                return True
            if not any(there.is_evidently_nonzero(a) for there in self._elsewhere()):
                raise unproved(error) from None
            self._stuck.append(a)
            raise UndecidableError("The pivots could not be proved nonzero at one point.") from None
        if exact.is_zero(value) or self.witnesses.are_independent or not exact.has_parameters:
            return exact.is_nonzero(value)
        if self._is_enclosed_apart(a):
            return True
        self._stuck.append(a)
        raise undecidable(exact.to_value(value))

    def require_defined(self, a: int) -> None:
        if not self.witnesses.are_independent and not self.ball(a).is_finite():
            for divisor in self.graph.divisors([a]):
                self.is_nonzero(divisor)

    def _elsewhere(self, most_bits: float = FIRST_PRECISION) -> Iterator[Self]:
        points = [] if self.witnesses.are_independent else self.witnesses.points
        for point in points[:2] if most_bits == inf else points:
            yield self.viewed(point=point, most_bits=most_bits)

    def at_each_point(self) -> Iterator[Self]:
        """A point is passed over if it would decide nothing that the ones before could not."""
        yield (first := self.viewed(_stuck=[]))
        for there in (*first._elsewhere(), *first._elsewhere(inf)):
            if not first._stuck or any(map(there._is_enclosed_apart, list(first._stuck))):
                yield there

    def simplify(self, a: int) -> int:
        if not a or a in self.shared.unproved or self.is_evidently_nonzero(a):
            return a
        with suppress(LimitError), limits(terms=min(limit("terms"), _COURTESY)):
            exact, value = self._expanded(a)
            if exact.is_zero(value):
                return 0
        if not self.real:
            self.shared.unproved.add(a)
        return a

    def equal(self, a: int, b: int) -> bool:
        return a == b or not self.is_ever_nonzero(self.sub(a, b))

    # Results

    def symbols(self) -> Sequence[Symbol]:
        return free_symbols(self.graph.leaves)

    def functions(self) -> Sequence[UndefinedFunction]:
        leaves = list(self.graph.leaves)  # another thread may add one
        return sorted({x.func for leaf in leaves for x in leaf.atoms(AppliedUndef)}, key=str)

    @property
    def has_size(self) -> bool:  # type: ignore[override]
        return bool(self.at and self.at.is_whole and not self.characteristic)

    def conditions(
        self, nonzero: Iterable[int], defined: Iterable[int], derived: Iterable[int] = ()
    ) -> list[Expr]:
        return conditions(self.shared.nesting, list(nonzero), [*defined, *derived])

    def zero_condition(self, a: int) -> Expr:
        found = self.graph.product(vanishing_factors(self.graph, [a]))
        return self.to_value(found)

    def is_long(self, a: int) -> bool:
        return self.graph.sizes[abs(a)] > SMALL

    def expressions_in(self, elements: Iterable[int]) -> list[Expr]:
        return self.graph.leaves_in(elements)

    def abbreviated(self, values: Iterable[Expr]) -> Abbreviations | None:
        elements = list(map(self.convert, values))
        if is_short(self.graph, elements):
            return None
        return Abbreviations(*shared_parts(self.graph, elements))

    def is_sprawling(self, a: int) -> bool:
        """True if the tree of `a` is far larger than the graph of its distinct parts."""
        return self.graph.sizes[abs(a)] > _SPRAWLING * len(self.graph.nodes)

    def to_value(self, a: int) -> Expr:
        return self.shared.nesting(a)

    def to_text(self, a: int, declared: Collection[str] = ()) -> str:
        if is_short(self.graph, [a]):
            return expression_text(self.to_value(a), declared)
        return f"<a formula of {len(self.graph.cone([a])):,} parts>"

    def as_rational(self, a: int) -> RationalNumber | None:
        if (number := self.graph.number(a)) is not None:
            return int(number) % self.characteristic if self.characteristic else number
        with suppress(LimitError):
            if self.witnesses.may_be_rational(a):
                exact, value = self._expanded(a)
                return exact.as_rational(value)
        return None


class _Unrelated(Formulas):
    """Formulas in which a new symbol stands for each leaf and each call of another graph."""

    def embedding(self, smaller: Domain[F]) -> Callable[[F], int]:
        def new_symbol(*_: object) -> int:
            return self.graph.leaf(sympy.Dummy())

        assert isinstance(smaller, Formulas)
        return cast("Callable[[F], int]", Image(smaller.graph, self.graph, new_symbol, new_symbol))


def _leaves_of(domain: Domain[Any]) -> Iterable[Expr]:
    """Return the leaves that a graph needs for the elements of a domain."""
    if isinstance(domain, Formulas):
        return domain.graph.leaves
    return domain.generators if isinstance(domain, GeneratedField) else ()


def unproved(error: LimitError) -> LimitError:
    reason = str(error).replace(FORMULAS_REMEDY, "")
    return LimitError(
        f"A formula looks zero, and has to be multiplied out for a proof. There {reason}"
    )
