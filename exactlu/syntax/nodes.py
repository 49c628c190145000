"""Expression trees, which remember the text that they were parsed from."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from gmpy2 import mpq

from .characters import quote_name
from .numerals import rational_text
from .tokens import Tokens


class Node(NamedTuple):
    """A node of an expression tree.

    `kind` is number, name, symbol (a name in backquotes), call, undefined (the call of such a
    name), tuple, add, multiply, negate, invert, power or xor. `value` is the number or the name, and
    `parts` are the operands. `follows_numeral` is true of a name directly after a numeral, as in ``2j``.

    `tokens` is the run that the node was parsed from, with any brackets around it, and `source` is
    the whole text. Both are empty for a node that code has made, and neither takes part in equality.
    """

    kind: str
    value: Any = None
    parts: tuple[Node, ...] = ()
    follows_numeral: bool = False
    tokens: Tokens = ()
    source: str = ""

    @property
    def typed(self) -> str:
        """The expression as it was typed, or "" if code has made it."""
        return self.source[self.tokens[0].start : self.tokens[-1].end] if self.tokens else ""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self[:4] == other[:4]

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self[:4])

    def __repr__(self) -> str:
        return f"Node{self[:4]!r}"

    def walk(self) -> Iterator[Node]:
        """Yield this node and all the nodes below it."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(node.parts)

    def __str__(self) -> str:
        """Return the expression in our own notation."""
        kind, parts = self.kind, self.parts
        if kind == "number":
            return rational_text(self.value)
        if kind == "add":
            return " + ".join(map(str, parts)).replace(" + -", " - ")
        if kind == "xor":
            return " xor ".join(part._operand_text("multiply") for part in parts)
        if kind == "multiply":
            factors = "".join(factor._factor_text() for factor in parts)
            return f"1{factors}".removeprefix("1*")
        if kind == "negate":
            return f"-{parts[0]._operand_text('multiply', 'invert', 'power')}"
        if kind == "invert":
            return f"1/{parts[0]._operand_text('power')}"
        if kind == "power":
            return "^".join(operand._operand_text() for operand in parts)
        if kind == "tuple":
            name = ""
        elif kind in ("symbol", "undefined"):
            name = quote_name(self.value)
        else:
            name = self.value
        return f"{name}({', '.join(map(str, parts))})" if parts else name

    def _factor_text(self) -> str:
        """Return the text of this node as a factor of a product, with its ``*`` or ``/``."""
        if self.kind == "invert":
            return f"/{self.parts[0]._operand_text()}"
        return f"*{self._operand_text('power')}"

    def _operand_text(self, *bare_kinds: str) -> str:
        """Return this node's text, in brackets unless it is an atom or of one of `bare_kinds`."""
        if self.kind == "number":
            is_bare = self.value >= 0 and self.value.denominator == 1
        else:
            is_bare = self.value is not None or self.kind in ("tuple", *bare_kinds)
        return str(self) if is_bare else f"({self})"


def entry_text(entry: object) -> str:
    """Return an entry as text for a message: as it was typed, if it was."""
    if isinstance(entry, Node) and entry.tokens:
        return entry.typed
    return str(entry)


def call(name: str, *arguments: Node) -> Node:
    """Return the tree of a function call."""
    return Node("call", name, arguments)


def product(*factors: Node) -> Node:
    """Return the tree of a product, or the factor itself if there is only one."""
    return factors[0] if len(factors) == 1 else Node("multiply", parts=factors)


def quotient(numerator: Node, denominator: Node) -> Node:
    """Return the tree of a fraction."""
    return product(numerator, Node("invert", parts=(denominator,)))


def number(value: int) -> Node:
    """Return the tree of an integer."""
    return Node("number", mpq(value))


PI = Node("name", "pi")
IMAGINARY_UNIT = Node("name", "I")
EULERS_NUMBER = call("exp", number(1))
