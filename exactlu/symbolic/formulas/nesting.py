"""Formulas as SymPy expressions that share their parts."""

from __future__ import annotations

import sympy
from sympy import Expr

from ..expressions.holding import arithmetic, product
from ..expressions.sympy_internals import raw_node
from .graph import ADD, CALL, DIV, LEAF, POWER, Graph

_TIDY = 40  # nodes of a tree that gets SymPy's usual form


class Nesting:
    """`elements` has the way back, by the identity of an expression."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.values: dict[int, Expr] = {}
        self.elements: dict[int, int] = {}

    def remember(self, a: int, expr: Expr) -> None:
        self.elements[id(self.values.setdefault(a, expr))] = a

    def __call__(self, a: int) -> Expr:
        if a not in self.values:
            for k in self.graph.cone([a], self.values):
                self.remember(k, self._node(k))
            if a < 0:
                self.remember(a, self._negated(-a))
        return self.values[a]

    def _negated(self, k: int) -> Expr:
        value = self.values[k]
        if self.graph.sizes[k] <= _TIDY:
            is_residue = self.graph.characteristic and value.is_Integer
            return -value % self.graph.characteristic if is_residue else product(_MINUS, value)
        kind, a, b = self.graph.nodes[k]
        if kind == ADD and b < 0:
            return raw_node(sympy.Add, self(-b), self(-a))
        factors = value.args if value.is_Mul else (value,)
        if factors[0].is_Rational:
            return raw_node(sympy.Mul, -factors[0], *factors[1:])
        return raw_node(sympy.Mul, _MINUS, *factors)

    def _node(self, k: int) -> Expr:
        kind, a, b = self.graph.nodes[k]
        make = arithmetic if self.graph.sizes[k] <= _TIDY else raw_node
        if kind <= LEAF:
            return a if kind == LEAF else sympy.Rational(int(a.numerator), int(a.denominator))
        if kind == CALL:
            return raw_node(a, *map(self, b))
        if kind == POWER:
            return make(sympy.Pow, self(a), sympy.Integer(b))
        parts = [self(a), make(sympy.Pow, self(b), _MINUS) if kind == DIV else self(b)]
        if (kind, a) == (DIV, 1):
            return parts[1]
        parts.sort(key=lambda x: not x.is_Rational)
        return make(sympy.Add if kind == ADD else sympy.Mul, *parts)


_MINUS = sympy.S.NegativeOne
