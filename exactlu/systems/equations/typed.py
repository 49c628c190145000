"""The terms of equations that are text, found with no algebra and so with no SymPy."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping
from typing import cast

from gmpy2 import mpq

from ...errors import InputError
from ...syntax.parser import Node

_ONE = Node("number", mpq(1))
CONSTANTS = frozenset({"I", "pi"})
# The column of an unknown, or None; whether the term is negated; and its other factors.
Term = tuple[int | None, bool, tuple[Node, ...]]


def names_in(trees: Iterable[Node]) -> set[str]:
    found = {
        (x.kind, x.value) for tree in trees for x in tree.walk() if x.kind in ("name", "symbol")
    }
    return {name for kind, name in found if kind == "symbol" or name not in CONSTANTS}


def require_one_name(
    trees: Iterable[Node], unknowns: Container[str], given: Container[str]
) -> None:
    """``kx`` is hardly meant as a name beside the unknown x."""
    for node in (x for tree in trees for x in tree.walk() if x.kind == "name"):
        name = node.value
        if len(name) == 2 and name.isalpha() and name not in given and name not in CONSTANTS:
            if name[0] in unknowns or name[1] in unknowns:
                raise InputError(
                    f"{name} could be a name or a product. Write {name[0]}*{name[1]} for the product, "
                    f"or `{name}` for the name."
                )


def not_linear(names: Iterable[object], remedy: str = "") -> InputError:
    return InputError(
        f"a term is not linear in {' and '.join(sorted(set(map(str, names))))}. {remedy}If some names "
        "are parameters, say which are the unknowns, with unknowns= (--unknowns on the command line)."
    )


def _terms(node: Node, columns: Mapping[str, int]) -> list[Term] | None:
    """None for a tree with no unknown."""
    if node.kind in ("name", "symbol"):
        return [(columns[node.value], False, ())] if node.value in columns else None
    found = [_terms(part, columns) for part in node.parts]
    varying = [k for k, terms in enumerate(found) if terms is not None]
    if not varying:
        return None
    first = cast("list[Term]", found[varying[0]])
    if node.kind == "add":
        return [
            x for part, terms in zip(node.parts, found) for x in terms or [(None, False, (part,))]
        ]
    if node.kind == "negate":
        return [(j, not negated, factors) for j, negated, factors in first]
    if node.kind == "multiply" and len(varying) == 1:
        others = node.parts[: varying[0]] + node.parts[varying[0] + 1 :]
        return [(j, negated, others + factors) for j, negated, factors in first]
    if node.kind == "power" and node.parts[1] == _ONE:
        return first
    is_bracket = node.kind == "call" and len(node.value) == 1
    hint = f"For a product, write {node.value}*(...). " if is_bracket else ""
    raise not_linear(
        (x for x in names_in([node]) | CONSTANTS & columns.keys() if x in columns), hint
    )


def tree_terms(
    side: Node, columns: Mapping[str, int], sign: int
) -> Iterator[tuple[int | None, Node]]:
    """Each unknown's column, or None, with a coefficient. Those of None have moved across the =."""
    for j, negated, factors in _terms(side, columns) or [(None, False, (side,))]:
        tree = Node("multiply", parts=factors) if len(factors) > 1 else (*factors, _ONE)[0]
        negated ^= (sign < 0) ^ (j is None)
        if negated and tree.kind == "negate":
            tree, negated = tree.parts[0], False
        yield j, Node("negate", parts=(tree,)) if negated else tree
