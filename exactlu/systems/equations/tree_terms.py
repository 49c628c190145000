"""The terms of equations that are text, collected with no algebra and so with no SymPy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from gmpy2 import mpq

from ...errors import InputError
from ...syntax.parser import Node

ZERO, ONE = Node("number", mpq(0)), Node("number", mpq(1))
CONSTANTS = frozenset({"I", "pi"})
# The column of an unknown, or None; whether the term is negated; and its other factors.
Term = tuple[int | None, bool, tuple[Node, ...]]


def names_in(trees: Iterable[Node]) -> set[str]:
    """Return the names in some trees, without those of constants and functions."""
    return {
        node.value
        for tree in trees
        for node in tree.walk()
        if node.kind == "symbol" or (node.kind == "name" and node.value not in CONSTANTS)
    }


def not_linear_error(names: Iterable[object], remedy: str = "") -> InputError:
    """Return the error for a term that is not linear in these unknowns."""
    return InputError(
        f"a term is not linear in {' and '.join(sorted(set(map(str, names))))}. {remedy}If some names "
        "are parameters, say which are the unknowns, with unknowns= (--unknowns on the command line)."
    )


def _terms(node: Node, columns: Mapping[str, int]) -> list[Term] | None:
    """Return the terms of a tree, or None if it has no unknown."""
    if node.kind in ("name", "symbol"):
        return [(columns[node.value], False, ())] if node.value in columns else None
    terms_by_part = [_terms(part, columns) for part in node.parts]
    varying = [(k, terms) for k, terms in enumerate(terms_by_part) if terms is not None]
    if not varying:
        return None
    position, first = varying[0]
    if node.kind == "add":
        return [
            term
            for part, terms in zip(node.parts, terms_by_part)
            for term in terms or [(None, False, (part,))]
        ]
    if node.kind == "negate":
        return [(j, not negated, factors) for j, negated, factors in first]
    if node.kind == "multiply" and len(varying) == 1:
        others = node.parts[:position] + node.parts[position + 1 :]
        return [(j, negated, others + factors) for j, negated, factors in first]
    if node.kind == "power" and node.parts[1] == ONE:
        return first
    is_bracket = node.kind == "call" and len(node.value) == 1
    hint = f"For a product, write {node.value}*(...). " if is_bracket else ""
    names = (part.value for part in node.walk() if part.kind in ("name", "symbol"))
    raise not_linear_error((name for name in names if name in columns), hint)


def tree_terms(
    side: Node, columns: Mapping[str, int], sign: int
) -> Iterator[tuple[int | None, Node]]:
    """Yield each term of a side as the column of its unknown and its coefficient.

    `sign` is 1 for the left side and -1 for the right. Unknowns are moved to the left. A term
    with none is moved to the right, and its column is None.
    """
    for j, negated, factors in _terms(side, columns) or [(None, False, (side,))]:
        tree = Node("multiply", parts=factors) if len(factors) > 1 else (*factors, ONE)[0]
        if tree.kind == "invert":  # so that a message has 1/a, and not the /a of x/a
            tree = Node("invert", parts=tree.parts)
        changes_side = sign > 0 if j is None else sign < 0
        negated = negated != changes_side
        if negated and tree.kind == "negate":
            tree, negated = tree.parts[0], False
        yield j, Node("negate", parts=(tree,)) if negated else tree
