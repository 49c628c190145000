"""Formulas as assignments, in SymPy or as text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from ...syntax.numerals import rational_text
from ..expressions.holding import arithmetic, held
from ..expressions.printing import expression_text
from ..expressions.sympy_internals import argument_order, raw_node
from ..expressions.unknowns import is_indexed
from .converting import Converter
from .graph import ADD, CALL, DIV, LEAF, MUL, NUMBER, POWER, Graph, Image, operands

_LINE = 48  # nodes in one assignment
_SHORT, _DEEPEST = 300, 60


def is_short(graph: Graph, elements: Sequence[int]) -> bool:
    """Whether they can be shown nested: they are small, or share little and are not deep."""
    size = sum(graph.sizes[abs(a)] for a in elements)
    if size <= _DEEPEST:
        return True
    depths = dict.fromkeys(cone := graph.cone(elements), 0)
    for k in cone:
        depths[k] = 1 + max(map(depths.__getitem__, operands(graph.nodes[k])), default=0)
    return size <= max(_SHORT, 3 * (len(cone) + len(elements))) and max(depths.values()) <= _DEEPEST


class Program:
    """A node has a name if it is used twice, or if a line would be too long without."""

    def __init__(self, graph: Graph, elements: Sequence[int], for_text: bool = False) -> None:
        self.graph, nodes = graph, graph.nodes
        cone = graph.cone(elements)
        uses = Counter(map(abs, elements))
        for k in cone:
            # A reader must get the arguments of a long call as they are.
            uses.update([*operands(nodes[k])] * (1 + (for_text and nodes[k][0] == CALL)))
        taken = {x.name for leaf in graph.leaves for x in leaf.atoms(sympy.Symbol, AppliedUndef)}
        free = (name for k in count() if (name := f"x{k}") not in taken)
        self.names: dict[int, str] = {}
        sizes = dict.fromkeys(cone, 1)
        for k in cone:
            kind, a, _ = nodes[k]
            size = 1 + sum(map(sizes.__getitem__, operands(nodes[k])))
            if kind == NUMBER or (kind == LEAF and (not a.args or is_indexed(a))):
                continue
            if uses[k] > 1 or size > _LINE:
                self.names[k] = next(free)
            else:
                sizes[k] = size
        self._symbols: dict[int, Expr] = {}

    def assignments(self) -> list[tuple[Expr, Expr]]:
        """`expression` gives elements in terms of them."""
        found: list[tuple[Expr, Expr]] = []
        for k, name in self.names.items():
            found.append((symbol := sympy.Symbol(name), self.expression(k)))
            self._symbols[k] = symbol
        return found

    def expression(self, a: int) -> Expr:
        if a in self._symbols:
            return self._symbols[a]
        if self._kind(a) == ADD:
            return _joined(sympy.Add, list(self._terms(a)))
        sign = [sympy.S.NegativeOne] if a < 0 else []
        return _joined(sympy.Mul, [*sign, *self._factors(abs(a), 1)])

    def _kind(self, a: int) -> int:
        return LEAF if abs(a) in self._symbols else self.graph.nodes[abs(a)][0]

    def _terms(self, a: int) -> Iterator[Expr]:
        if self._kind(a) != ADD:
            yield self.expression(a)
            return
        for part in self.graph.nodes[abs(a)][1:]:
            yield from self._terms(part if a > 0 else -part)

    def _factors(self, k: int, exponent: int) -> Iterator[Expr]:
        kind, (_, a, b) = self._kind(k), self.graph.nodes[k]
        if kind in (MUL, DIV):
            yield from self._factors(a, exponent)
            yield from self._factors(b, exponent if kind == MUL else -exponent)
        elif kind == NUMBER:
            yield sympy.Rational(int(a.numerator), int(a.denominator)) ** exponent
        else:
            if kind == POWER:
                base, exponent = self.expression(a), exponent * b
            elif kind == CALL:
                base = held(a, *map(self.expression, b))
            else:
                base = self.expression(k) if kind == ADD else self._symbols.get(k) or a
            is_plain = base.is_Symbol or base.is_Add
            make = raw_node if is_plain else arithmetic
            yield base if exponent == 1 else make(sympy.Pow, base, sympy.Integer(exponent))

    def lines(self, declared: Collection[str]) -> list[list[str]]:
        """Each name with its `text`."""
        return [[name, self._text(k, declared)] for k, name in self.names.items()]

    def text(self, a: int, declared: Collection[str], least: int = ADD) -> str:
        """Read from left to right, it gives the same nodes. Below `least`, a kind needs brackets."""
        k = abs(a)
        kind = LEAF if k in self.names else self.graph.nodes[k][0]
        if a < 0:
            return f"-{self.text(k, declared, MUL)}"
        text = self.names.get(k) or self._text(k, declared)
        is_open = kind == NUMBER and "/" in text
        kind = MUL if is_open or kind == DIV else kind
        is_piece = kind in (LEAF, CALL) and k not in self.names and not text.isidentifier()
        return f"({text})" if ADD <= kind < least or (is_piece and "*" in text) else text

    def _text(self, k: int, declared: Collection[str]) -> str:
        kind, a, b = self.graph.nodes[k]
        if kind <= LEAF:
            text = expression_text(a, declared) if kind == LEAF else rational_text(a)
            return f"({text})" if kind == LEAF and "/" in text else text
        if kind == CALL:
            parts = [f"({self.text(x, declared)})" for x in b]
            return "**".join(parts) if a is sympy.Pow else f"{a.__name__}({', '.join(parts)})"
        if kind == POWER:
            return f"{self.text(a, declared, CALL)}**{b}"
        left = self.text(a, declared, min(kind, MUL))
        sign = {ADD: " + " if b > 0 else " - ", MUL: "*", DIV: "/"}[kind]
        return left + sign + self.text(abs(b), declared, MUL if kind == ADD else DIV)


def _joined(head: type, parts: list[Expr]) -> Expr:
    """In SymPy's order, but with no number multiplied into a sum, which would add operations."""
    numbers = [x for x in parts if x.is_Rational]
    others = sorted((x for x in parts if not x.is_Rational), key=argument_order)
    number = numbers[0] if len(numbers) == 1 else head(*numbers)
    parts = others if others and number is head.identity else [number, *others]  # type: ignore[attr-defined]
    return parts[0] if len(parts) == 1 else raw_node(head, *parts)


def shared_parts(
    graph: Graph, elements: Sequence[int]
) -> tuple[list[tuple[Expr, Expr]], list[Expr]]:
    """Assignments, and the elements in terms of them. The arguments of calls are shared too."""
    if any(leaf.args for leaf in graph.leaves):
        opened = Graph(graph.characteristic)
        copy = Image(graph, opened, Converter(opened, opened.leaf, small=0), opened.call)
        for k in list(graph.leaves.values()):  # so that all names count as taken
            copy(k)
        graph, elements = opened, list(map(copy, elements))
    program = Program(graph, elements)
    return program.assignments(), list(map(program.expression, elements))
