"""What shows a formula to be nonzero, which is its value at a point, or zero, which is its expansion."""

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
from ...domains.ring import Division, Element, T
from ...errors import InputError
from ...runtime.lazy import cached_property
from ...runtime.limiting import limit
from ...syntax.numerals import RationalNumber
from ..enclosures.balls import enclose, enclose_call
from ..enclosures.points import Point
from ..enclosures.precision import (
    FIRST_PRECISION,
    excludes_zero,
    nearby_fraction,
    precisions,
    working_precision,
)
from ..enclosures.searching import defined_at, first_point, usable_points
from ..expressions.pieces import are_independent, pieces
from ..expressions.unknowns import Name
from ..fields.generating import element_of, generated_by
from ..fields.symbolic_domain import with_real
from ..functions.record import UNKNOWN
from ..proofs.evaluating import NOT_FINITE, evaluated
from ..proofs.facts import SIGN_PRECISION
from .graph import CALL, Graph, Image

_PRIME = 2**61 - 1


class _Operators(Division[Any]):
    """Of FLINT's own numbers."""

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


class _Balls(_Operators):
    def mul(self, a: acb, b: acb) -> acb:
        return a * b if a.is_finite() and b.is_finite() else UNKNOWN


class Witnesses:
    """For a graph as long as it gains no leaves, and with some of its unknowns taken as `real`."""

    def __init__(self, graph: Graph, real: frozenset[Name]) -> None:
        self.graph, self.real, self.pieces = graph, real, list(graph.leaves)
        self.are_independent = not graph.has_calls and are_independent(self.pieces)
        self.bits = FIRST_PRECISION  # what an earlier node has needed
        self._balls: dict[tuple[Point, int], Image[acb]] = {}
        self._residues: dict[int, Image[Any]] = {}
        self._expansions: dict[frozenset[Expr], Image[Element]] = {}

    @cached_property
    def point(self) -> Point:
        return Point() if self.are_independent else first_point(self.pieces, self.real)

    @cached_property
    def points(self) -> list[Point]:
        return usable_points(self.pieces, self.real)

    def residue(self, a: int, seed: int = 0) -> Any:
        """For independent leaves: its value in a finite field of over 2^60 elements, or None."""
        if seed not in self._residues:
            p = self.graph.characteristic or _PRIME
            degree = -(-60 // (p.bit_length() - 1))
            field: Any = fq_default_ctx(p, degree)
            draw, values = random.Random(seed), dict[object, Any]()

            def value(*key: object) -> Any:
                """Two threads that ask at once get the same value, or a zero would look nonzero."""
                return values.setdefault(key, field([draw.randrange(p) for _ in range(degree)]))

            self._residues[seed] = Image(
                self.graph, _Operators(field), value, lambda head, parts: value(head, *parts)
            )
        try:
            return self._residues[seed](a)
        except ZeroDivisionError:
            return None

    def ball(self, a: int, point: Point, bits: int) -> acb:
        if (point, bits) not in self._balls:
            self._balls[point, bits] = Image(
                self.graph,
                _Balls(lambda n: acb(fmpq(n))),
                lambda leaf: enclose(leaf, bits, point),
                lambda head, parts: enclose_call(head, parts, bits),
            )
        with working_precision(bits):
            return self._balls[point, bits](a)

    def settled(self, a: int, point: Point, accuracy: int = 1) -> acb:
        """A ball with this many right bits, unless it looks zero or cannot be had.

        Each step of an elimination may lose a bit or two, so a long one needs a high precision.
        """
        most = max(SIGN_PRECISION, len(self.graph.nodes) if self._is_enclosed else 0)
        for bits in precisions(most):
            if bits >= min(self.bits, most, limit("precision")):
                ball = self.ball(a, point, bits)
                if excludes_zero(ball) and ball.rel_accuracy_bits() >= accuracy:
                    self.bits = max(self.bits, bits)
                    break
                if bits > FIRST_PRECISION and ball.rad() * 2 ** (bits // 2) < 1:
                    break
        return ball

    @cached_property
    def _is_enclosed(self) -> bool:
        return len(defined_at(self.pieces, self.point)) == len(self.pieces)

    def may_be_rational(self, a: int) -> bool:
        """If not, it is no rational number, or none of up to 128 bits."""
        if self.are_independent:
            here, there = self.residue(a), self.residue(a, 1)
            return here is None or there is None or here == there
        other = self.point._replace(number=self.point.number ^ 1)
        here, there = (self.settled(a, point, 400) for point in (self.point, other))
        if not here.is_finite() or here.rad() > 2.0**-300:
            return not here.is_finite() or here.overlaps(there)
        with working_precision(SIGN_PRECISION):
            guess = nearby_fraction(here)
            return guess is not None and here.overlaps(there) and here.contains(fmpq(*guess))

    def expansion(self, elements: Sequence[int]) -> tuple[Domain, list[Element]]:
        """The field that the leaves generate, and the elements in it. May raise `LimitError`."""
        graph, calls = self.graph, dict[int, Expr]()
        found = graph.leaves_in(elements)
        for k in graph.cone(elements) if graph.has_calls else ():
            if graph.nodes[k][0] == CALL:
                _, head, arguments = graph.nodes[k]
                domain, parts = self._expanded(arguments, found, calls)
                values = (sympy.sympify(domain.to_value(x), strict=True) for x in parts)
                with defined_call(head):
                    found.append(calls.setdefault(k, evaluated(head, *values)))
                    if calls[k].has(*NOT_FINITE):
                        raise ValueError
        return self._expanded(elements, found, calls)

    def _expanded(
        self, elements: Sequence[int], found: list[Expr], calls: dict[int, Expr]
    ) -> tuple[Domain, list[Element]]:
        if (key := frozenset(found)) not in self._expansions:
            domain = with_real(generated_by(pieces(found), self.graph.characteristic), self.real)
            image = Image(self.graph, domain, lambda x: element_of(x, domain), _no_call)
            self._expansions[key] = image
        image = self._expansions[key]
        domain = cast(Domain, image.target)
        image.done |= {k: element_of(x, domain) for k, x in calls.items()}
        return domain, list(map(image, elements))


@contextmanager
def defined_call(head: type) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (TypeError, ValueError, ZeroDivisionError):
        raise InputError(
            f"{head.__name__}(...) is not defined for these arguments. Correct the entry or the values."
        ) from None


def _no_call(head: type, parts: list[T]) -> T:
    raise AssertionError(f"the value of {head} must have been given")
