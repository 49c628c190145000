"""A graph of operations in which equal nodes are stored once, and its evaluation.

An element is the index of a node, or minus that index for its negative. So 0 is zero, 1 is one, and
every node comes after its operands. Nothing here is recursive, and nothing visits a node twice.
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
from ...domains.ring import RingWithDivision, T
from ...runtime.limits import require_within_limit
from ...syntax.numerals import RationalNumber, rational_bit_length, require_power_within_limit
from ..expressions.unevaluated import UnevaluatedPickle

# The kinds of node. The last is no node, but marks the keys under which
# `_product_of_positive_elements` files x·y/p.
NUMBER, LEAF, ADD, MUL, DIV, POWER, CALL, _PRODUCT_OVER_DIVISOR = range(8)
# A node is one of (NUMBER, number ≥ 0, 0), (LEAF, expression, 0), (ADD, a, b), (MUL, a, b),
# (DIV, a, b), (POWER, a, exponent > 1) and (CALL, function, arguments). The elements in it are
# positive, except that the second term of a sum and the arguments of a call may be negative.
GraphNode = tuple[int, Any, Any]
MAX_TREE_SIZE = 2**60  # sizes are capped here, since a tree can be exponentially large
_ADD_NODE_LOCK = threading.Lock()
# The graphs in which the present call cancels nothing. Other threads may share them and go on cancelling.
_GRAPHS_WITH_CANCELLATION_DISABLED: ContextVar[tuple[Graph, ...]] = ContextVar(
    "literal", default=()
)


class Graph(RingWithDivision[int]):
    """A directed acyclic graph of arithmetic operations on numbers and SymPy expressions.

    `sizes[k]` is the number of nodes that node k would have as a tree. `leaves` maps each
    expression to its node. Arithmetic on numbers of over `max_number_bits` bits is recorded, not carried
    out.
    """

    zero, one = 0, 1

    def __init__(self, characteristic: int = 0, max_number_bits: float = inf) -> None:
        self.characteristic, self.max_number_bits = characteristic, max_number_bits
        self.nodes: list[GraphNode] = []
        self.tree_sizes: list[int] = []
        self.leaves: dict[Expr, int] = {}
        self.has_calls = False
        self._index_of_node: dict[tuple[object, ...], int] = {}
        for number in (0, 1):
            self._add_node((NUMBER, mpq(number), 0))

    def __reduce__(self) -> tuple[object, ...]:
        nodes = [
            (LEAF, UnevaluatedPickle(node[1]), 0) if node[0] == LEAF else node
            for node in self.nodes[2:]
        ]
        return _unpickle_graph, (self.characteristic, nodes)

    def _add_node(self, node: GraphNode) -> int:
        """Return the index of a node, which is added if it is new.

        The index is published last, so an interrupt leaves only an unused node.
        """
        if (k := self._index_of_node.get(node)) is None:
            size = min(1 + sum(map(self.tree_sizes.__getitem__, operands(node))), MAX_TREE_SIZE)
            with _ADD_NODE_LOCK:
                k = len(self.nodes)
                self.tree_sizes[k:] = [size]
                self.has_calls |= node[0] == CALL
                self.nodes.append(node)
                if node[0] == LEAF:
                    k = self.leaves.setdefault(node[1], k)
                k = self._index_of_node.setdefault(node, k)
        return k

    def leaf(self, expr: Expr) -> int:
        """Return the element for an expression that is not taken apart, such as x or sin(x)."""
        return self._add_node((LEAF, expr, 0))

    def call(self, head: type, arguments: Sequence[int]) -> int:
        """Return the element for the function `head` applied to other elements."""
        return self._add_node((CALL, head, tuple(arguments)))

    def without_cancelling(self, build: Callable[..., T], *arguments: object) -> T:
        """Return `build(*arguments)` with no divisor cancelled, so that entries keep their poles."""
        context = copy_context()
        context.run(
            _GRAPHS_WITH_CANCELLATION_DISABLED.set,
            (*_GRAPHS_WITH_CANCELLATION_DISABLED.get(), self),
        )
        return context.run(build, *arguments)

    @property
    def _may_cancel(self) -> bool:
        """True if (x/p)·p may be simplified to x: always, except inside `without_cancelling`."""
        return self not in _GRAPHS_WITH_CANCELLATION_DISABLED.get()

    def convert(self, value: RationalNumber) -> int:
        number = QQ.convert(value)
        if p := self.characteristic:
            residue = PrimeField(p).convert(value)
            number = mpq(residue - p if 2 * residue > p else residue)
        k = self._add_node((NUMBER, abs(number), 0))
        return -k if number < 0 else k

    from_rational = convert

    def as_number(self, a: int) -> mpq | None:
        """Return the rational number that `a` is, or None if its node is not a number."""
        kind, value, _ = self.nodes[abs(a)]
        if kind != NUMBER:
            return None
        return value if a > 0 else -value

    def _as_numbers_if_short(self, a: int, b: int) -> tuple[mpq, mpq] | None:
        """Return `a` and `b` as numbers, or None unless both are numbers short enough to combine."""
        if (x := self.as_number(a)) is None or (y := self.as_number(b)) is None:
            return None
        size = rational_bit_length(x) + rational_bit_length(y)
        require_power_within_limit(size, 1)
        return (x, y) if size <= self.max_number_bits else None

    def is_zero(self, a: int) -> bool:
        return not a

    def negate(self, a: int) -> int:
        return -a

    def sub(self, a: int, b: int) -> int:
        return self.add(a, -b)

    def add(self, a: int, b: int) -> int:
        if not a or not b or a == -b:
            return a + b
        if numbers := self._as_numbers_if_short(a, b):
            return self.convert(numbers[0] + numbers[1])
        if a == b:
            return self.mul(self.convert(2), a)
        if abs(a) > abs(b):
            a, b = b, a
        kind, x, y = self.nodes[abs(b)]
        if kind == ADD and (-a if b > 0 else a) in (x, y):  # a cancels a term of the sum b
            return a + (x + y if b > 0 else -x - y)
        return self._add_node((ADD, a, b)) if a > 0 else -self._add_node((ADD, -a, -b))

    def mul(self, a: int, b: int) -> int:
        if -1 <= a <= 1 or -1 <= b <= 1:
            return a * b
        if numbers := self._as_numbers_if_short(a, b):
            return self.convert(numbers[0] * numbers[1])
        product = self._product_of_positive_elements(*sorted((abs(a), abs(b))))
        return product if (a > 0) == (b > 0) else -product

    def _product_of_positive_elements(self, a: int, b: int) -> int:
        """Return the product of two nodes, given by positive indices (a negative one means minus).

        (x/p)·y and (y/p)·x are one node, which halves the work on a symmetric matrix.
        """
        quotients = [
            (*self.nodes[u][1:], v) for u, v in ((a, b), (b, a)) if self.nodes[u][0] == DIV
        ]
        keys = []
        for x, p, y in quotients:
            if p == y and self._may_cancel:
                return x
            if x == 1:
                return self.div(y, p)
            key = (_PRODUCT_OVER_DIVISOR, min(x, y), max(x, y), p)
            keys.append(key)
            if key in self._index_of_node:
                return self._index_of_node[key]
        k = self._add_node((MUL, a, b) if a != b else (POWER, a, 2))
        self._index_of_node |= dict.fromkeys(keys, k)
        return k

    def div(self, a: int, b: int) -> int:
        if (number := self.as_number(b)) is not None:
            return self.mul(a, self.convert(1 / number))
        if not a:
            return 0
        numerator, denominator = abs(a), abs(b)
        sign = 1 if (a > 0) == (b > 0) else -1
        if numerator == denominator and self._may_cancel:
            return sign
        kind, x, y = self.nodes[numerator]
        if kind == MUL and denominator in (x, y) and self._may_cancel:
            return sign * (y if denominator == x else x)
        kind, x, y = self.nodes[denominator]
        if (kind, x) == (DIV, 1) and self._may_cancel:  # the denominator is 1/y
            return sign * self.mul(numerator, y)
        return sign * self._add_node((DIV, numerator, denominator))

    def power(self, a: int, exponent: int) -> int:
        if exponent < 0:
            return self.div(1, self.power(a, -exponent))
        if exponent < 2 or -1 <= a <= 1:
            return a**exponent
        if (x := self.as_number(a)) is not None and rational_bit_length(
            x
        ) * exponent <= self.max_number_bits:
            require_power_within_limit(rational_bit_length(x) - 1, exponent)
            return self.convert(x**exponent)
        require_within_limit("degree", exponent, "a power has too high a degree")
        k = self._add_node((POWER, abs(a), exponent))
        return -k if a < 0 and exponent % 2 else k

    def reachable_nodes(self, elements: Iterable[int], known: Container[int] = ()) -> list[int]:
        """Return the sorted nodes on which the elements depend, their own included.

        The search stops at the nodes in `known`, which are left out.
        """
        reached, stack = set(), list(map(abs, elements))
        while stack:
            if (k := stack.pop()) not in reached and k not in known:
                reached.add(k)
                stack += operands(self.nodes[k])
        return sorted(reached)

    def leaves_in(self, elements: Iterable[int]) -> list[Expr]:
        """Return the expressions of the leaves on which the elements depend."""
        return [
            self.nodes[k][1] for k in self.reachable_nodes(elements) if self.nodes[k][0] == LEAF
        ]

    def divisors(self, elements: Iterable[int], known: Container[int] = ()) -> list[int]:
        """Return the denominators of all the divisions in these formulas.

        The nodes in `known`, and what lies within them, are not searched.
        """
        return [
            self.nodes[k][2]
            for k in self.reachable_nodes(elements, known)
            if self.nodes[k][0] == DIV
        ]


def operands(node: GraphNode) -> Sequence[int]:
    """Return the indices of the nodes that a node uses directly."""
    kind, a, b = node
    if kind <= LEAF:
        return ()
    if kind <= DIV:
        return a, abs(b)
    return (a,) if kind == POWER else list(map(abs, b))


def _unpickle_graph(characteristic: int, nodes: list[GraphNode]) -> Graph:
    """Return the graph for the nodes of a pickle."""
    graph = Graph(characteristic)
    for node in nodes:
        graph._index_of_node.pop(node, None)  # threads may have made it twice
        graph._add_node(node)
    return graph


class GraphEvaluation(Generic[T]):
    """An evaluation of a graph in another arithmetic. Calling it returns an element's value.

    `leaf` and `call` give the values of leaves and function calls in `target`. `node_values` has the
    values of the nodes evaluated so far.
    """

    def __init__(
        self,
        graph: Graph,
        target: RingWithDivision[T],
        leaf: Callable[[Expr], T],
        call: Callable[[Any, list[T]], T],
    ) -> None:
        self.graph, self.target, self._leaf, self._call = graph, target, leaf, call
        self.node_values: dict[int, T] = {}

    def __call__(self, a: int) -> T:
        done = self.node_values
        if abs(a) not in done:
            for k in self.graph.reachable_nodes([a], done):
                done[k] = self._evaluate_node(*self.graph.nodes[k])
        return done[a] if a >= 0 else self.target.negate(done[-a])

    def _evaluate_node(self, kind: int, a: Any, b: Any) -> T:
        """Return the value of a node whose operands have been evaluated."""
        target, done = self.target, self.node_values
        if kind == ADD:
            return target.add(done[a], done[b]) if b > 0 else target.sub(done[a], done[-b])
        if kind == MUL:
            return target.mul(done[a], done[b])
        if kind == DIV:
            return target.div(done[a], done[b])
        if kind == POWER:
            return target.power(done[a], b)
        if kind == CALL:
            return self._call(a, list(map(self, b)))
        return self._leaf(a) if kind == LEAF else target.from_rational(a)
