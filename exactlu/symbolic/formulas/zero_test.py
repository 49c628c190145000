"""The zero test for formulas.

A formula is proved nonzero by its value at a point, and proved zero by multiplying it out.
"""

from __future__ import annotations

import operator
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast

import sympy
from flint import acb, fmpq, fq_default_ctx
from sympy import Expr

from ...domains.domain import Domain
from ...domains.ring import Element, RingWithDivision, T
from ...errors import InputError
from ...runtime.lazy import cached_property
from ...runtime.limits import current_limit
from ...syntax.numerals import RationalNumber
from ..enclosures.balls import enclose, enclose_call
from ..enclosures.point_search import (
    choose_first_test_point,
    indeterminates_defined_at,
    usable_test_points,
)
from ..enclosures.points import Point
from ..enclosures.precision import (
    INITIAL_PRECISION_BITS,
    excludes_zero,
    nearest_short_fraction,
    rising_precisions,
    working_precision,
)
from ..expressions.indeterminates import are_algebraically_independent, indeterminates_of
from ..expressions.unknowns import UnknownSymbolOrFunction
from ..fields.base import with_real
from ..fields.construction import expression_to_element, field_generated_by
from ..functions.function_info import UNBOUNDED_BALL
from ..proofs.assumptions import MAX_PRECISION_BITS_FOR_SIGN
from ..proofs.safe_evaluation import NOT_FINITE, safely_evaluated
from .graph import CALL, Graph, GraphEvaluation

_RESIDUE_MODULUS = 2**61 - 1  # the modulus of residues in characteristic 0
_MIN_RESIDUE_FIELD_BITS = 60  # residues lie in a field of at least 2 to this power elements
_RATIONAL_RECOGNITION_BITS = (
    400  # the correct bits that are sought for recognising a rational number
)
_MAX_RADIUS_TO_RECOGNIZE_RATIONAL = 2.0**-300  # a wider ball is too coarse for recognising one


class _FlintArithmetic(RingWithDivision[Any]):
    """Arithmetic on a FLINT number type. `number` converts an integer to that type."""

    add = staticmethod(operator.add)
    sub = staticmethod(operator.sub)
    mul = staticmethod(operator.mul)
    div = staticmethod(operator.truediv)

    def negate(self, a: Any) -> Any:
        return -a

    def __init__(self, number: Callable[[Any], Any]) -> None:
        self._number = number

    def convert(self, value: RationalNumber) -> Any:
        return self._number(int(value.numerator)) / self._number(int(value.denominator))

    from_rational = convert

    def is_zero(self, a: Any) -> bool:
        return bool(a.is_zero())


class _BallArithmetic(_FlintArithmetic):
    """Arithmetic on complex balls, in which zero times an undefined value is undefined."""

    def mul(self, a: acb, b: acb) -> acb:
        return a * b if a.is_finite() and b.is_finite() else UNBOUNDED_BALL


class GraphZeroTest:
    """The evaluations of a graph that prove its elements zero or nonzero, with their caches.

    It is valid as long as the graph gains no leaves. The unknowns named in `real` are taken as
    real.
    """

    def __init__(self, graph: Graph, real: frozenset[UnknownSymbolOrFunction]) -> None:
        self.graph, self.real, self.leaves = graph, real, list(graph.leaves)
        self.has_independent_leaves = not graph.has_calls and are_algebraically_independent(
            self.leaves
        )
        self.highest_precision_needed = (
            INITIAL_PRECISION_BITS  # the highest precision that an element has needed so far
        )
        self._balls: dict[tuple[Point, int], GraphEvaluation[acb]] = {}
        self._residues: dict[int, GraphEvaluation[Any]] = {}
        self._expansions: dict[frozenset[Expr], GraphEvaluation[Element]] = {}

    @cached_property
    def first_test_point(self) -> Point:
        """The symbols' values at which formulas are first evaluated, to prove them nonzero."""
        return (
            Point()
            if self.has_independent_leaves
            else choose_first_test_point(self.leaves, self.real)
        )

    @cached_property
    def test_points(self) -> list[Point]:
        """All the choices of values for the symbols at which formulas may be evaluated."""
        return usable_test_points(self.leaves, self.real)

    def residue_at_random_point(self, a: int, seed: int = 0) -> Any:
        """Return the value of `a` at a random point of a finite field, or None at a pole.

        The leaves must be independent. The field has at least 2^60 elements, and `seed` picks the
        point.
        """
        if seed not in self._residues:
            p = self.graph.characteristic or _RESIDUE_MODULUS
            degree = -(-_MIN_RESIDUE_FIELD_BITS // (p.bit_length() - 1))
            field: Any = fq_default_ctx(p, degree)
            generator = random.Random(seed)
            values: dict[object, Any] = {}

            def random_value(*key: object) -> Any:
                """Return the random value of a leaf or call, which is the same in all threads."""
                return values.setdefault(
                    key, field([generator.randrange(p) for _ in range(degree)])
                )

            self._residues[seed] = GraphEvaluation(
                self.graph,
                _FlintArithmetic(field),
                random_value,
                lambda head, parts: random_value(head, *parts),
            )
        try:
            return self._residues[seed](a)
        except ZeroDivisionError:
            return None

    def ball(self, a: int, point: Point, bits: int) -> acb:
        """Return a ball that contains the value of `a` at `point`, computed with `bits` bits."""
        if (point, bits) not in self._balls:
            self._balls[point, bits] = GraphEvaluation(
                self.graph,
                _BallArithmetic(lambda n: acb(fmpq(n))),
                lambda leaf: enclose(leaf, bits, point),
                lambda head, parts: enclose_call(head, parts, bits),
            )
        with working_precision(bits):
            return self._balls[point, bits](a)

    def accurate_ball(self, a: int, point: Point, accuracy: int = 1) -> acb:
        """Return a ball for `a` with `accuracy` correct bits, raising the precision as needed.

        The ball is less accurate if `a` looks zero or the precision runs out. Each step of an
        elimination may lose a bit or two, so a long one needs a high precision.
        """
        max_bits = max(
            MAX_PRECISION_BITS_FOR_SIGN,
            len(self.graph.nodes) if self._leaves_have_finite_balls else 0,
        )
        for bits in rising_precisions(max_bits):
            if bits >= min(self.highest_precision_needed, max_bits, current_limit("precision")):
                ball = self.ball(a, point, bits)
                if excludes_zero(ball) and ball.rel_accuracy_bits() >= accuracy:
                    self.highest_precision_needed = max(self.highest_precision_needed, bits)
                    break
                if bits > INITIAL_PRECISION_BITS and ball.rad() * 2 ** (bits // 2) < 1:
                    break
        return ball

    @cached_property
    def _leaves_have_finite_balls(self) -> bool:
        """True if each leaf, such as x or sin(x), has a finite ball at the first test point."""
        return len(indeterminates_defined_at(self.leaves, self.first_test_point)) == len(
            self.leaves
        )

    def may_be_rational(self, a: int) -> bool:
        """False if `a` is certainly no rational number of up to 128 bits. True means unknown."""
        if self.has_independent_leaves:
            first, second = self.residue_at_random_point(a), self.residue_at_random_point(a, 1)
            return first is None or second is None or first == second
        other_point = self.first_test_point._replace(number=self.first_test_point.number ^ 1)
        first, second = (
            self.accurate_ball(a, point, _RATIONAL_RECOGNITION_BITS)
            for point in (self.first_test_point, other_point)
        )
        if not first.is_finite() or first.rad() > _MAX_RADIUS_TO_RECOGNIZE_RATIONAL:
            return not first.is_finite() or first.overlaps(second)
        with working_precision(MAX_PRECISION_BITS_FOR_SIGN):
            fraction = nearest_short_fraction(first)
            return (
                fraction is not None and first.overlaps(second) and first.contains(fmpq(*fraction))
            )

    def expand_in_exact_field(self, elements: Sequence[int]) -> tuple[Domain, list[Element]]:
        """Return the field that the leaves generate, and the elements multiplied out in it.

        May raise `LimitError`.
        """
        graph = self.graph
        calls: dict[int, Expr] = {}
        expressions = graph.leaves_in(elements)
        for k in graph.reachable_nodes(elements) if graph.has_calls else ():
            if graph.nodes[k][0] == CALL:
                _, head, arguments = graph.nodes[k]
                domain, exact_arguments = self._expand_in_field_generated_by(
                    arguments, expressions, calls
                )
                values = (sympy.sympify(domain.to_value(x), strict=True) for x in exact_arguments)
                with evaluation_errors_as_input_error(head):
                    expressions.append(calls.setdefault(k, safely_evaluated(head, *values)))
                    if calls[k].has(*NOT_FINITE):
                        raise ValueError
        return self._expand_in_field_generated_by(elements, expressions, calls)

    def _expand_in_field_generated_by(
        self, elements: Sequence[int], expressions: list[Expr], calls: dict[int, Expr]
    ) -> tuple[Domain, list[Element]]:
        """Multiply formulas out in the field that `expressions` generate. Return it and them.

        `calls` has the expression of each call node on which the elements depend.
        """
        if (key := frozenset(expressions)) not in self._expansions:
            domain = with_real(
                field_generated_by(indeterminates_of(expressions), self.graph.characteristic),
                self.real,
            )
            image = GraphEvaluation(
                self.graph,
                domain,
                lambda x: expression_to_element(x, domain),
                _raise_on_function_call_node,
            )
            self._expansions[key] = image
        image = self._expansions[key]
        domain = cast(Domain, image.target)
        image.node_values |= {k: expression_to_element(x, domain) for k, x in calls.items()}
        return domain, list(map(image, elements))


@contextmanager
def evaluation_errors_as_input_error(head: type) -> Iterator[None]:
    """Turn SymPy's errors from evaluating the function `head` into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except (TypeError, ValueError, ZeroDivisionError):
        raise InputError(
            f"{head.__name__}(...) is not defined for these arguments. Correct the entry or the values."
        ) from None


def _raise_on_function_call_node(head: type, parts: list[T]) -> T:
    """Raise `AssertionError`, since every call's value is supplied before an expansion starts."""
    raise AssertionError(f"the value of {head} must have been given")
