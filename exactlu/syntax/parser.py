"""The grammar of one entry.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}      a bare power touches its left neighbour
signed  = {"+" | "-"} power
power   = atom [("^" | "**") signed]
atom    = numeral | name | name "(" sum {"," sum} ")" | "(" sum {"," sum} ")" | "√" atom
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError, quoted
from ..runtime.limiting import passed, require
from .characters import QUOTED_NAME, plain, quote_name, unquote_name
from .numerals import DECIMAL, decimal, rational_text

NAME = r"[^\W\dπ][^\Wπ]*"
NOT_FINITE = frozenset({"nan", "inf", "infinity", "oo", "zoo", "complexinfinity", "indeterminate"})
# Words that are never symbols, in any letter case.
RESERVED = NOT_FINITE | {"true", "false", "none", "null"}
_TOKEN = re.compile(
    rf"(?P<space>\s*)(?:(?P<number>{DECIMAL})|(?P<name>{NAME}|π)|(?P<symbol>{QUOTED_NAME})"
    r"|(?P<sign>\*\*|[-+*/^(),√])|(?P<other>\S))"
)
# What would parse as arithmetic, though hardly anyone means it so.
_LOOKALIKES = (
    (
        re.compile(r"(?<![\w.])(?:0[xX][0-9a-fA-F]+|0[bB][01]+|0[oO][0-7]+|[0-9]+_[0-9])"),
        "is not in plain decimal digits",
        "Write the number in decimal",
    ),
    (
        re.compile(r"\.[0-9]*\([0-9]+\)"),
        "could be a repeating decimal or a product",
        "Write a fraction, or * before the bracket",
    ),
    (
        re.compile(r"\A[12][0-9]{3}-(?:0[1-9]|1[0-2])-[0-3][0-9]\Z"),
        "is a date",
        "Leave it out, or give a number for it",
    ),
)
# 2.0D-01 as Fortran writes it, and 1.5x10^3. Without the point, these could be products.
_SCIENTIFIC = re.compile(
    r"(?<![\w.])([0-9]*\.[0-9]+|[0-9]+\.)(?:[dD]([-+][0-9]{2,3})| ?[xX] ?10\^([-+]?[0-9]+))(?![\w.^])"
)
_JULIA_RATIO = re.compile(r"(?<=[0-9])//(?=-?[0-9])")
_MODULE = re.compile(r"(?<![\w`])(?:np|numpy|sp|sym|sympy|math|cmath|fractions)\.(?=[A-Za-z])")
_FILE_NAME = re.compile(r"\w\.(?:csv|tsv|txt|dat|mtx|mm|sms|json|xlsx?|npy|gz)\Z", re.IGNORECASE)
_RATIOS = frozenset({"Fraction", "Rational", "mpq"})
_WRAPPERS = frozenset({"Integer", "mpz", "int64", "int32", "float64"})


class Node(NamedTuple):
    """A node of an expression tree.

    `kind` is number, name, symbol (a name in backquotes), call, undefined (the call of such a
    name), tuple, add, multiply, negate, invert or power. `value` is the number or the name. A name
    that directly follows a numeral, as in ``2j``, is a `suffix`.
    """

    kind: str
    value: Any = None
    parts: tuple[Node, ...] = ()
    suffix: bool = False

    def walk(self) -> Iterator[Node]:
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(node.parts)

    def __str__(self) -> str:
        """Text of the same value, for messages."""
        kind, parts = self.kind, self.parts
        if kind == "number":
            return rational_text(self.value)
        if kind == "add":
            return " + ".join(map(str, parts)).replace(" + -", " - ")
        if kind == "multiply":
            signed = (
                f"/{x.parts[0]._operand()}" if x.kind == "invert" else f"*{x._operand('power')}"
                for x in parts
            )
            return f"1{''.join(signed)}".removeprefix("1*")
        if kind == "negate":
            return f"-{parts[0]._operand('multiply', 'invert', 'power')}"
        if kind == "invert":
            return f"1/{parts[0]._operand('power')}"
        if kind == "power":
            return "^".join(x._operand() for x in parts)
        name = quote_name(self.value) if kind in ("symbol", "undefined") else self.value or ""
        return f"{name}({', '.join(map(str, parts))})" if parts else name

    def _operand(self, *bare: str) -> str:
        """In brackets, unless it is an atom or of a `bare` kind."""
        if self.kind == "number":
            is_bare = self.value >= 0 and self.value.denominator == 1
        else:
            is_bare = self.value is not None or self.kind in ("tuple", *bare)
        return str(self) if is_bare else f"({self})"


class _Token(NamedTuple):
    kind: str
    text: str
    spaced: bool


def parse(text: str, alone: bool = False) -> Node:
    """The tree of one entry. If it stands `alone`, a space parts nothing, and ``2 x`` is a product."""
    try:
        return _Parser(text, alone).entry()
    except RecursionError:
        raise passed("depth", "the entry is nested too deeply for Python") from None


class _Parser:
    def __init__(self, text: str, alone: bool) -> None:
        self.text, self.alone = text, alone
        source = _MODULE.sub("", plain(text).strip())
        if not source:
            raise InputError("the entry is blank. Write 0 for a zero.")
        unquoted = re.sub(QUOTED_NAME, "x", source) if "`" in source else source
        if unquoted is source:
            source = _SCIENTIFIC.sub(r"\1e\2\3", _JULIA_RATIO.sub("/", source))
        for pattern, fault, remedy in _LOOKALIKES:
            if pattern.search(unquoted):
                raise self.error(fault, remedy)
        self.tokens = []
        for match in _TOKEN.finditer(source):
            kind = match.lastgroup or ""
            word = match[kind]
            self.tokens.append(_Token(word if kind == "sign" else kind, word, bool(match[1])))
        self.tokens.append(_Token("end", "", False))
        self.position = 0
        self.depth = 0

    def error(self, fault: str, remedy: str) -> InputError:
        return InputError(f"{quoted(self.text)} {fault}. {remedy}.")

    def unexpected(self) -> InputError:
        token = self.next
        if token.kind == "end":
            return self.error("ends too soon", "Complete the expression and close its brackets")
        if token.kind in ("number", "name", "symbol", "("):
            fault = f"has no operator before {quoted(token.text)}"
            return self.error(fault, "Write * for a product, or separate the entries")
        remedy = (
            "An entry is made of numbers, names, + - * / ^, round brackets and calls like sqrt(2)"
        )
        if token.text == "=":
            remedy = "Only solve, solution_set, lstsq, cases and explain take equations"
        if _FILE_NAME.search(self.text):
            remedy = "Text is never taken as a path. For a file, use exactlu.read or a pathlib.Path"
        return self.error(f"has an unexpected {quoted(token.text)}", remedy)

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self, *kinds: str) -> _Token | None:
        token = self.next
        if token.kind not in kinds:
            return None
        self.position += 1
        return token

    def entry(self) -> Node:
        node = self.sum()
        if self.next.kind != "end":
            raise self.unexpected()
        return node

    def sum(self) -> Node:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            term = self.product()
            terms.append(Node("negate", parts=(term,)) if sign.kind == "-" else term)
        return terms[0] if len(terms) == 1 else Node("add", parts=tuple(terms))

    def product(self) -> Node:
        factors = [self.signed()]
        while True:
            if sign := self.take("*", "/"):
                factor = self.signed()
                factors.append(Node("invert", parts=(factor,)) if sign.kind == "/" else factor)
            elif self.next.kind in ("name", "symbol", "(", "√") and (
                self.alone or not self.next.spaced
            ):
                if factors[-1].kind == "invert":
                    raise self.error(
                        "could mean a factor above or below the line",
                        "Write it as (1/2)*x or as 1/(2*x)",
                    )
                after_numeral = self.tokens[self.position - 1].kind == "number"
                factors.append(self.power()._replace(suffix=after_numeral))
            else:
                return factors[0] if len(factors) == 1 else Node("multiply", parts=tuple(factors))

    def signed(self) -> Node:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign.kind == "-"
        node = self.power()
        return Node("negate", parts=(node,)) if negative else node

    def power(self) -> Node:
        self.descend()
        node = self.atom()
        if self.take("^", "**"):
            node = Node("power", parts=(node, self.signed()))
        self.depth -= 1
        return node

    def descend(self) -> None:
        require("depth", self.depth, "the entry is nested too deeply")
        self.depth += 1

    def atom(self) -> Node:
        if token := self.take("number"):
            return Node("number", decimal(token.text))
        if token := self.take("symbol"):
            if not self.next.spaced and self.take("("):
                return Node("undefined", unquote_name(token.text), self.arguments())
            return Node("symbol", unquote_name(token.text))
        if token := self.take("name"):
            return self.named(token.text)
        if self.take("√"):
            self.descend()
            sign = self.take("-")
            radicand = self.atom()
            self.depth -= 1
            return Node("call", "sqrt", (Node("negate", parts=(radicand,)) if sign else radicand,))
        if self.take("("):
            parts = self.arguments()
            return parts[0] if len(parts) == 1 else Node("tuple", parts=parts)
        raise self.unexpected()

    def named(self, name: str) -> Node:
        if name.lower() in NOT_FINITE:
            raise self.error("is not a finite number", "Give every entry an exact, finite value")
        if name.lower() in ("true", "false"):
            return Node("number", decimal("1" if name[0] in "Tt" else "0"))
        if name.lower() in RESERVED:
            raise self.error("marks a missing value", "Fill it in, with 0 for a zero")
        if name in ("pi", "π", "I") or self.next.spaced or not self.take("("):
            return Node("name", "pi" if name == "π" else name)
        parts = self.arguments()
        if name in _RATIOS and len(parts) == 2:
            return Node("multiply", parts=(parts[0], Node("invert", parts=parts[1:])))
        if name in _RATIOS | _WRAPPERS and len(parts) == 1:
            return parts[0]
        return Node("call", name, parts)

    def arguments(self) -> tuple[Node, ...]:
        parts = [self.sum()]
        while self.take(","):
            parts.append(self.sum())
        if not self.take(")"):
            raise self.unexpected()
        return tuple(parts)
