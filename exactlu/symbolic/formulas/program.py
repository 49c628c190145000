"""Formulas as a list of assignments, in SymPy or as text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from ...syntax.numerals import rational_text
from ..expressions.printer import expression_text
from ..expressions.sympy_internals import argument_sort_key, raw_node
from ..expressions.unevaluated import safe_arithmetic, unevaluated
from ..expressions.unknowns import is_indexed
from .from_sympy import SympyToGraph
from .graph import ADD, CALL, DIV, LEAF, MUL, NUMBER, POWER, Graph, GraphEvaluation, operands

_MAX_NODES_PER_ASSIGNMENT = 48  # the most nodes in one assignment
_MAX_NODES_ALWAYS_SHOWN_WITHOUT_ASSIGNMENTS = (
    300  # formulas of up to this many nodes are shown nested, however much they share
)
_MAX_NESTING_DEPTH = 60  # the deepest nesting that is shown


def fits_without_assignments(graph: Graph, elements: Sequence[int]) -> bool:
    """True if formulas can be printed whole, without naming their shared subexpressions.

    That is so if they are small, or if they share little and are not deeply nested.
    """
    size = sum(graph.tree_sizes[abs(a)] for a in elements)
    if size <= _MAX_NESTING_DEPTH:
        return True
    cone = graph.reachable_nodes(elements)
    depths = dict.fromkeys(cone, 0)
    for k in cone:
        depths[k] = 1 + max(map(depths.__getitem__, operands(graph.nodes[k])), default=0)
    shares_little = size <= max(
        _MAX_NODES_ALWAYS_SHOWN_WITHOUT_ASSIGNMENTS, 3 * (len(cone) + len(elements))
    )
    return shares_little and max(depths.values()) <= _MAX_NESTING_DEPTH


class StraightLineProgram:
    """A straight-line program for some elements of a graph.

    A node gets a name if it is used twice, or if a line would be too long without. `for_text` says
    that the program will be written as text, to be parsed again.
    """

    def __init__(self, graph: Graph, elements: Sequence[int], for_text: bool = False) -> None:
        self.graph = graph
        nodes = graph.nodes
        cone = graph.reachable_nodes(elements)
        uses = Counter(map(abs, elements))
        for k in cone:
            uses.update(operands(nodes[k]))
            if for_text and nodes[k][0] == CALL:
                # Counted twice, each argument gets a name, so parsing rebuilds the same nodes.
                uses.update(operands(nodes[k]))
        used_names = {
            x.name for leaf in graph.leaves for x in leaf.atoms(sympy.Symbol, AppliedUndef)
        }
        unused_names = (name for k in count() if (name := f"x{k}") not in used_names)
        self.names: dict[int, str] = {}
        sizes = dict.fromkeys(cone, 1)
        for k in cone:
            kind, a, _ = nodes[k]
            size = 1 + sum(map(sizes.__getitem__, operands(nodes[k])))
            if kind == NUMBER or (kind == LEAF and (not a.args or is_indexed(a))):
                continue
            if uses[k] > 1 or size > _MAX_NODES_PER_ASSIGNMENT:
                self.names[k] = next(unused_names)
            else:
                sizes[k] = size
        self._symbols: dict[int, Expr] = {}

    def assignments(self) -> list[tuple[Expr, Expr]]:
        """Return the assignments in order. After this, `expression` uses their symbols."""
        assignments: list[tuple[Expr, Expr]] = []
        for k, name in self.names.items():
            symbol = sympy.Symbol(name)
            assignments.append((symbol, self.expression(k)))
            self._symbols[k] = symbol
        return assignments

    def expression(self, a: int) -> Expr:
        """Return the SymPy expression for an element, in terms of the symbols assigned so far."""
        if a in self._symbols:
            return self._symbols[a]
        if self._node_kind(a) == ADD:
            return _sum_or_product(sympy.Add, list(self._terms(a)))
        sign = [sympy.S.NegativeOne] if a < 0 else []
        return _sum_or_product(sympy.Mul, [*sign, *self._factors(abs(a), 1)])

    def _node_kind(self, a: int) -> int:
        """Return the operation of an element's node, or `LEAF` if a symbol was assigned to it."""
        return LEAF if abs(a) in self._symbols else self.graph.nodes[abs(a)][0]

    def _terms(self, a: int) -> Iterator[Expr]:
        """Yield the terms of an element, with nested sums flattened."""
        if self._node_kind(a) != ADD:
            yield self.expression(a)
            return
        for part in self.graph.nodes[abs(a)][1:]:
            yield from self._terms(part if a > 0 else -part)

    def _factors(self, k: int, exponent: int) -> Iterator[Expr]:
        """Yield the factors of node k to the power 1 or −1, with nested products flattened."""
        kind = self._node_kind(k)
        _, a, b = self.graph.nodes[k]
        if kind in (MUL, DIV):
            yield from self._factors(a, exponent)
            yield from self._factors(b, exponent if kind == MUL else -exponent)
        elif kind == NUMBER:
            yield sympy.Rational(int(a.numerator), int(a.denominator)) ** exponent
        else:
            if kind == POWER:
                base, exponent = self.expression(a), exponent * b
            elif kind == CALL:
                base = unevaluated(a, *map(self.expression, b))
            elif kind == ADD:
                base = self.expression(k)
            else:
                base = self._symbols.get(k) or a
            make = raw_node if base.is_Symbol or base.is_Add else safe_arithmetic
            yield base if exponent == 1 else make(sympy.Pow, base, sympy.Integer(exponent))

    def assignment_texts(self, declared: Collection[str]) -> list[list[str]]:
        """Return [name, text] for each assignment."""
        return [[name, self._operation_text(k, declared)] for k, name in self.names.items()]

    def element_text(self, a: int, declared: Collection[str], least: int = ADD) -> str:
        """Return an element as text which, parsed from left to right, gives the same nodes.

        An operation that binds less tightly than the kind `least` is put in brackets.
        """
        k = abs(a)
        kind = LEAF if k in self.names else self.graph.nodes[k][0]
        if a < 0:
            return f"-{self.element_text(k, declared, MUL)}"
        text = self.names.get(k) or self._operation_text(k, declared)
        is_fraction = kind == NUMBER and "/" in text
        kind = MUL if is_fraction or kind == DIV else kind
        is_compound = kind in (LEAF, CALL) and k not in self.names and not text.isidentifier()
        needs_brackets = ADD <= kind < least or (is_compound and "*" in text)
        return f"({text})" if needs_brackets else text

    def _operation_text(self, k: int, declared: Collection[str]) -> str:
        """Return the operation of node k as text, even if the node has a name."""
        kind, a, b = self.graph.nodes[k]
        if kind <= LEAF:
            text = expression_text(a, declared) if kind == LEAF else rational_text(a)
            return f"({text})" if kind == LEAF and "/" in text else text
        if kind == CALL:
            arguments = [f"({self.element_text(x, declared)})" for x in b]
            return (
                "**".join(arguments) if a is sympy.Pow else f"{a.__name__}({', '.join(arguments)})"
            )
        if kind == POWER:
            return f"{self.element_text(a, declared, CALL)}**{b}"
        left = self.element_text(a, declared, min(kind, MUL))
        operator = {ADD: " + " if b > 0 else " - ", MUL: "*", DIV: "/"}[kind]
        return left + operator + self.element_text(abs(b), declared, MUL if kind == ADD else DIV)


def _sum_or_product(head: type, parts: list[Expr]) -> Expr:
    """Return the sum or product of `parts` in SymPy's order.

    No number is multiplied into a sum, since that would add operations.
    """
    numbers = [x for x in parts if x.is_Rational]
    others = sorted((x for x in parts if not x.is_Rational), key=argument_sort_key)
    number = numbers[0] if len(numbers) == 1 else head(*numbers)
    parts = others if others and number is head.identity else [number, *others]  # type: ignore[attr-defined]
    return parts[0] if len(parts) == 1 else raw_node(head, *parts)


def extract_common_subexpressions(
    graph: Graph, elements: Sequence[int]
) -> tuple[list[tuple[Expr, Expr]], list[Expr]]:
    """Return assignments for the shared subexpressions, and the elements in terms of them.

    The arguments of function calls are shared too.
    """
    if any(leaf.args for leaf in graph.leaves):
        with_calls_opened = Graph(graph.characteristic)
        copy = GraphEvaluation(
            graph,
            with_calls_opened,
            SympyToGraph(with_calls_opened, with_calls_opened.leaf, max_leaf_size=0),
            with_calls_opened.call,
        )
        for k in list(graph.leaves.values()):  # so that all names count as taken
            copy(k)
        graph, elements = with_calls_opened, list(map(copy, elements))
    program = StraightLineProgram(graph, elements)
    return program.assignments(), list(map(program.expression, elements))
