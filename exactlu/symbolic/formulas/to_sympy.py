"""Conversion of formulas to SymPy expressions that share their subexpressions."""

from __future__ import annotations

import sympy
from sympy import Expr

from ..expressions.sympy_internals import raw_node
from ..expressions.unevaluated import safe_arithmetic, safe_product
from .graph import ADD, CALL, DIV, LEAF, POWER, Graph

_MAX_NODES_FOR_SYMPY_USUAL_FORM = 40  # a tree of up to this many nodes gets SymPy's usual form
_MINUS_ONE = sympy.S.NegativeOne


class GraphToSympy:
    """A converter from the elements of a graph to SymPy expressions, which it remembers.

    `expression_of_element` maps an element to its expression, and `element_of_expression_id` maps
    id(expression) back.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.expression_of_element: dict[int, Expr] = {}
        self.element_of_expression_id: dict[int, int] = {}

    def remember(self, a: int, expr: Expr) -> None:
        """Record `expr` as the expression of `a`, unless `a` has one already."""
        self.element_of_expression_id[id(self.expression_of_element.setdefault(a, expr))] = a

    def __call__(self, a: int) -> Expr:
        """Return the SymPy expression for an element."""
        if a not in self.expression_of_element:
            for k in self.graph.reachable_nodes([a], self.expression_of_element):
                self.remember(k, self._node_expression(k))
            if a < 0:
                self.remember(a, self._negated_node_expression(-a))
        return self.expression_of_element[a]

    def _negated_node_expression(self, k: int) -> Expr:
        """Return the expression for minus node k, which has been converted."""
        value = self.expression_of_element[k]
        if self.graph.tree_sizes[k] <= _MAX_NODES_FOR_SYMPY_USUAL_FORM:
            if self.graph.characteristic and value.is_Integer:
                return -value % self.graph.characteristic
            return safe_product(_MINUS_ONE, value)
        kind, a, b = self.graph.nodes[k]
        if kind == ADD and b < 0:
            return raw_node(sympy.Add, self(-b), self(-a))
        factors = value.args if value.is_Mul else (value,)
        if factors[0].is_Rational:
            return raw_node(sympy.Mul, -factors[0], *factors[1:])
        return raw_node(sympy.Mul, _MINUS_ONE, *factors)

    def _node_expression(self, k: int) -> Expr:
        """Return the expression for node k, whose operands have been converted."""
        kind, a, b = self.graph.nodes[k]
        make = (
            safe_arithmetic
            if self.graph.tree_sizes[k] <= _MAX_NODES_FOR_SYMPY_USUAL_FORM
            else raw_node
        )
        if kind <= LEAF:
            return a if kind == LEAF else sympy.Rational(int(a.numerator), int(a.denominator))
        if kind == CALL:
            return raw_node(a, *map(self, b))
        if kind == POWER:
            return make(sympy.Pow, self(a), sympy.Integer(b))
        left, right = self(a), self(b)
        if kind == DIV:
            right = make(sympy.Pow, right, _MINUS_ONE)
        if (kind, a) == (DIV, 1):
            return right
        if right.is_Rational and not left.is_Rational:  # SymPy expects a number first
            left, right = right, left
        return make(sympy.Add if kind == ADD else sympy.Mul, left, right)
