"""Where formulas hold: the pivots and the denominators that can vanish."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy
from sympy import Expr

from ..expressions.holding import filled, held, is_power
from ..expressions.signs import ZERO
from ..expressions.sympy_internals import raw_node
from ..expressions.unknowns import is_constant
from ..proofs.facts import evident_signs
from ..proofs.poles import poles
from .graph import CALL, DIV, LEAF, MUL, POWER, Graph, operands
from .nesting import Nesting


def vanishing_factors(graph: Graph, elements: Iterable[int]) -> list[int]:
    """Those factors of the elements' numerators that have symbols and are no exponentials."""
    found, stack = set(), list(map(abs, elements))
    varying = set[int]()
    for k in graph.cone(stack):
        kind, a, _ = node = graph.nodes[k]
        if not varying.isdisjoint(operands(node)) or (kind == LEAF and not is_constant(a)):
            varying.add(k)
    while stack:
        if (k := stack.pop()) in varying:
            varying.remove(k)
            kind, a, b = graph.nodes[k]
            if kind in (MUL, DIV, POWER):
                stack += [a, b] if kind == MUL else [a]
            elif not (kind == LEAF and is_power(a) and not evident_signs(a.base) & ZERO):
                found.add(k)
    return sorted(found)


def conditions(nesting: Nesting, nonzero: Sequence[int], defined: Sequence[int]) -> list[Expr]:
    graph, both = nesting.graph, [*nonzero, *defined]
    found = list(map(nesting, vanishing_factors(graph, [*nonzero, *graph.divisors(both)])))
    for k in graph.cone(both):
        kind, a, _ = graph.nodes[k]
        if kind == LEAF:
            found += [x for x in poles(a) if not is_constant(x)]
        found += poles_of_call(nesting, k)
    return list(dict.fromkeys(found))


def poles_of_call(nesting: Nesting, k: int, sure: bool = False) -> list[Expr]:
    """`poles` of a node, if it is a call."""
    kind, head, parts = nesting.graph.nodes[k]
    if kind != CALL:
        return []
    names = [sympy.Dummy() if nesting.graph.number(x) is None else nesting(x) for x in parts]
    values = dict(zip(names, map(nesting, parts)))
    return [filled(x, values, raw_node) for x in poles(held(head, *names), sure)]
