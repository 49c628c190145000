"""The conditions under which formulas hold: the pivots and denominators that can vanish."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy
from sympy import Expr

from ..expressions.signs import ZERO
from ..expressions.sympy_internals import raw_node
from ..expressions.unevaluated import fill_template, is_power_or_exp, unevaluated
from ..expressions.unknowns import is_constant
from ..proofs.assumptions import evident_signs
from ..proofs.poles import pole_expressions
from .graph import CALL, DIV, LEAF, MUL, POWER, Graph, operands
from .to_sympy import GraphToSympy


def factors_that_can_vanish(graph: Graph, elements: Iterable[int]) -> list[int]:
    """Return the factors of the elements' numerators that can vanish.

    Constants are left out, and so are powers whose base is never zero.
    """
    factors, stack = set(), list(map(abs, elements))
    nonconstant = set[int]()
    for k in graph.reachable_nodes(stack):
        kind, a, _ = node = graph.nodes[k]
        if not nonconstant.isdisjoint(operands(node)) or (kind == LEAF and not is_constant(a)):
            nonconstant.add(k)
    while stack:
        if (k := stack.pop()) in nonconstant:
            nonconstant.remove(k)
            kind, a, b = graph.nodes[k]
            if kind in (MUL, DIV, POWER):
                stack += [a, b] if kind == MUL else [a]
            elif not (kind == LEAF and is_power_or_exp(a) and not evident_signs(a.base) & ZERO):
                factors.add(k)
    return sorted(factors)


def nonvanishing_conditions(
    to_sympy: GraphToSympy, nonzero: Sequence[int], defined: Sequence[int]
) -> list[Expr]:
    """Return the expressions that must not vanish if some formulas are to be valid.

    Where none vanishes, the formulas in `nonzero` are defined and nonzero, and those in `defined`
    are defined.
    """
    graph = to_sympy.graph
    elements = [*nonzero, *defined]
    expressions = list(
        map(to_sympy, factors_that_can_vanish(graph, [*nonzero, *graph.divisors(elements)]))
    )
    for k in graph.reachable_nodes(elements):
        kind, a, _ = graph.nodes[k]
        if kind == LEAF:
            expressions += [x for x in pole_expressions(a) if not is_constant(x)]
        expressions += poles_of_call(to_sympy, k)
    return list(dict.fromkeys(expressions))


def poles_of_call(to_sympy: GraphToSympy, k: int, certain_only: bool = False) -> list[Expr]:
    """Return the expressions that vanish at the poles of the function call in graph node k.

    The list is empty if the node is no call.
    """
    kind, head, arguments = to_sympy.graph.nodes[k]
    if kind != CALL:
        return []
    placeholders = [
        sympy.Dummy() if to_sympy.graph.as_number(x) is None else to_sympy(x) for x in arguments
    ]
    values = dict(zip(placeholders, map(to_sympy, arguments)))
    return [
        fill_template(x, values, raw_node)
        for x in pole_expressions(unevaluated(head, *placeholders), certain_only)
    ]
