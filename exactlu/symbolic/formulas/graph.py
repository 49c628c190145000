"""A graph of operations in which equal nodes are one, and its images in other arithmetics.

An element is the index of a node, or minus that for its negative. So 0 is zero, 1 is one, and every
node comes after its operands. Nothing here is recursive, and nothing visits a node twice.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Container, Iterable, Sequence
from contextvars import ContextVar, copy_context
from math import inf
from typing import Any, Generic

from gmpy2 import mpq
from sympy import Expr

from ...domains.prime import PrimeField
from ...domains.rationals import QQ
from ...domains.ring import Division, T
from ...runtime.limiting import require
from ...syntax.numerals import RationalNumber, bits, require_power
from ..expressions.holding import Kept

NUMBER, LEAF, ADD, MUL, DIV, POWER, CALL, _TRIPLE = range(8)
# The kind, then: a positive number; an expression; two elements; a base and an exponent above 1;
# or a function and a tuple of elements. Only the second term of a sum, or an argument, is negative.
Vertex = tuple[int, Any, Any]
_LOCK = threading.Lock()
# The graphs in which the present call cancels nothing. Other threads may share them and go on cancelling.
_LITERAL: ContextVar[tuple[Graph, ...]] = ContextVar("literal", default=())


class Graph(Division[int]):
    """`sizes` count the nodes of each tree. Numbers of over `longest` bits are not worked out."""

    zero, one = 0, 1

    def __init__(self, characteristic: int = 0, longest: float = inf) -> None:
        self.characteristic, self.longest = characteristic, longest
        self.nodes: list[Vertex] = []
        self.sizes: list[int] = []
        self.leaves: dict[Expr, int] = {}
        self.has_calls = False
        self._indices: dict[tuple[object, ...], int] = {}
        for number in (0, 1):
            self._made((NUMBER, mpq(number), 0))

    def __reduce__(self) -> tuple[object, ...]:
        kept = [(LEAF, Kept(x[1]), 0) if x[0] == LEAF else x for x in self.nodes[2:]]
        return _rebuilt, (self.characteristic, kept)

    def _made(self, node: Vertex) -> int:
        """The index of a node. It is published last, so an interrupt leaves only an unused node."""
        if (k := self._indices.get(node)) is None:
            size = min(1 + sum(map(self.sizes.__getitem__, operands(node))), 2**60)
            with _LOCK:
                k = len(self.nodes)
                self.sizes[k:] = [size]
                self.has_calls |= node[0] == CALL
                self.nodes.append(node)
                if node[0] == LEAF:
                    k = self.leaves.setdefault(node[1], k)
                k = self._indices.setdefault(node, k)
        return k

    def leaf(self, expr: Expr) -> int:
        return self._made((LEAF, expr, 0))

    def call(self, head: type, arguments: Sequence[int]) -> int:
        return self._made((CALL, head, tuple(arguments)))

    def literally(self, build: Callable[..., T], *arguments: object) -> T:
        """What `build` makes while no divisor is cancelled, so that an entry keeps its own."""
        context = copy_context()
        context.run(_LITERAL.set, (*_LITERAL.get(), self))
        return context.run(build, *arguments)

    @property
    def _cancels(self) -> bool:
        return self not in _LITERAL.get()

    def convert(self, value: RationalNumber) -> int:
        number = QQ.convert(value)
        if p := self.characteristic:
            residue = PrimeField(p).convert(value)
            number = mpq(residue - p * (2 * residue > p))
        k = self._made((NUMBER, abs(number), 0))
        return -k if number < 0 else k

    from_rational = convert

    def number(self, a: int) -> mpq | None:
        kind, value, _ = self.nodes[abs(a)]
        return None if kind != NUMBER else value if a > 0 else -value

    def _numbers(self, a: int, b: int) -> tuple[mpq, mpq] | None:
        if (x := self.number(a)) is None or (y := self.number(b)) is None:
            return None
        require_power(size := bits(x) + bits(y), 1)
        return (x, y) if size <= self.longest else None

    def is_zero(self, a: int) -> bool:
        return not a

    def negate(self, a: int) -> int:
        return -a

    def sub(self, a: int, b: int) -> int:
        return self.add(a, -b)

    def add(self, a: int, b: int) -> int:
        if not a or not b or a == -b:
            return a + b
        if numbers := self._numbers(a, b):
            return self.convert(numbers[0] + numbers[1])
        if a == b:
            return self.mul(self.convert(2), a)
        if abs(a) > abs(b):
            a, b = b, a
        kind, x, y = self.nodes[abs(b)]
        if kind == ADD and (-a if b > 0 else a) in (x, y):  # it undoes a term
            return a + (x + y if b > 0 else -x - y)
        return self._made((ADD, a, b)) if a > 0 else -self._made((ADD, -a, -b))

    def mul(self, a: int, b: int) -> int:
        if -1 <= a <= 1 or -1 <= b <= 1:
            return a * b
        if numbers := self._numbers(a, b):
            return self.convert(numbers[0] * numbers[1])
        found = self._product(*sorted((abs(a), abs(b))))
        return found if (a > 0) == (b > 0) else -found

    def _product(self, a: int, b: int) -> int:
        """(x/p)·y and (y/p)·x are one node, which halves the work on a symmetric matrix."""
        quotients = [
            (*self.nodes[u][1:], v) for u, v in ((a, b), (b, a)) if self.nodes[u][0] == DIV
        ]
        keys = []
        for x, p, y in quotients:
            if (p == y and self._cancels) or x == 1:
                return x if p == y and self._cancels else self.div(y, p)
            keys.append(key := (_TRIPLE, min(x, y), max(x, y), p))
            if key in self._indices:
                return self._indices[key]
        k = self._made((MUL, a, b) if a != b else (POWER, a, 2))
        self._indices |= dict.fromkeys(keys, k)
        return k

    def div(self, a: int, b: int) -> int:
        if (number := self.number(b)) is not None:
            return self.mul(a, self.convert(1 / number))
        top, bottom, sign = abs(a), abs(b), 1 if (a > 0) == (b > 0) else -1
        if not a or (top == bottom and self._cancels):
            return sign if a else 0
        kind, x, y = self.nodes[top]
        if kind == MUL and bottom in (x, y) and self._cancels:
            return sign * (x + y - bottom)
        kind, x, y = self.nodes[bottom]
        return sign * (
            self.mul(top, y)
            if (kind, x) == (DIV, 1) and self._cancels
            else self._made((DIV, top, bottom))
        )

    def power(self, a: int, exponent: int) -> int:
        if exponent < 0:
            return self.div(1, self.power(a, -exponent))
        if exponent < 2 or -1 <= a <= 1:
            return a**exponent
        if (x := self.number(a)) is not None and bits(x) * exponent <= self.longest:
            require_power(bits(x) - 1, exponent)
            return self.convert(x**exponent)
        require("degree", exponent, "a power has too high a degree")
        return self._made((POWER, abs(a), exponent)) * (-1 if a < 0 and exponent % 2 else 1)

    def cone(self, elements: Iterable[int], known: Container[int] = ()) -> list[int]:
        """The nodes that some elements need, in order, as far as those that are `known`."""
        found, stack = set(), list(map(abs, elements))
        while stack:
            if (k := stack.pop()) not in found and k not in known:
                found.add(k)
                stack += operands(self.nodes[k])
        return sorted(found)

    def leaves_in(self, elements: Iterable[int]) -> list[Expr]:
        return [self.nodes[k][1] for k in self.cone(elements) if self.nodes[k][0] == LEAF]

    def divisors(self, elements: Iterable[int], known: Container[int] = ()) -> list[int]:
        return [self.nodes[k][2] for k in self.cone(elements, known) if self.nodes[k][0] == DIV]


def operands(node: Vertex) -> Sequence[int]:
    kind, a, b = node
    if kind <= LEAF:
        return ()
    return (a, abs(b)) if kind <= DIV else (a,) if kind == POWER else list(map(abs, b))


def _rebuilt(characteristic: int, nodes: list[Vertex]) -> Graph:
    graph = Graph(characteristic)
    for node in nodes:
        graph._indices.pop(node, None)  # threads may have made it twice
        graph._made(node)
    return graph


class Image(Generic[T]):
    """The value of each element in `target`, given those of the leaves and the calls."""

    def __init__(
        self,
        graph: Graph,
        target: Division[T],
        leaf: Callable[[Expr], T],
        call: Callable[[Any, list[T]], T],
    ) -> None:
        self.graph, self.target, self._leaf, self._call = graph, target, leaf, call
        self.done: dict[int, T] = {}

    def __call__(self, a: int) -> T:
        done = self.done
        if abs(a) not in done:
            for k in self.graph.cone([a], done):
                done[k] = self._value(*self.graph.nodes[k])
        return done[a] if a >= 0 else self.target.negate(done[-a])

    def _value(self, kind: int, a: Any, b: Any) -> T:
        target, done = self.target, self.done
        if kind == ADD:
            return target.add(done[a], done[b]) if b > 0 else target.sub(done[a], done[-b])
        if kind in (MUL, DIV):
            return (target.mul if kind == MUL else target.div)(done[a], done[b])
        if kind == POWER:
            return target.power(done[a], b)
        if kind == CALL:
            return self._call(a, list(map(self, b)))
        return self._leaf(a) if kind == LEAF else target.from_rational(a)
