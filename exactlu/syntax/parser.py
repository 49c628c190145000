"""The parser for the text of one entry, which has this grammar.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}      no space precedes an implicit factor
signed  = {"+" | "-"} power
power   = atom [("^" | "**") signed]
atom    = numeral | name | name "(" sum {"," sum} ")" | "(" sum {"," sum} ")" | "√" atom
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError, quoted
from ..runtime.limits import limit_error, require_within_limit
from .characters import QUOTED_NAME, normalize_characters, quote_name, unquote_name
from .numerals import DECIMAL_PATTERN, parse_decimal, rational_text

NAME_PATTERN = r"[^\W\dπ][^\Wπ]*"
NOT_FINITE = frozenset({"nan", "inf", "infinity", "oo", "zoo", "complexinfinity", "indeterminate"})
# Words that are never symbols, in any letter case.
RESERVED_WORDS = NOT_FINITE | {"true", "false", "none", "null"}
_TOKEN = re.compile(
    rf"(?P<space>\s*)(?:(?P<number>{DECIMAL_PATTERN})|(?P<name>{NAME_PATTERN}|π)|(?P<symbol>{QUOTED_NAME})"
    r"|(?P<sign>\*\*|[-+*/^(),√])|(?P<other>\S))"
)
# Text that would parse as arithmetic but is rarely meant so: its pattern, fault and remedy.
_MISLEADING_FORMS = (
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
_MODULE_PREFIX = re.compile(
    r"(?<![\w`])(?:np|numpy|sp|sym|sympy|math|cmath|fractions)\.(?=[A-Za-z])"
)
_FILE_NAME = re.compile(r"\w\.(?:csv|tsv|txt|dat|mtx|mm|sms|json|xlsx?|npy|gz)\Z", re.IGNORECASE)
# Constructors in printed Python values: of fractions, and of single numbers.
_FRACTION_CONSTRUCTORS = frozenset({"Fraction", "Rational", "mpq"})
_NUMBER_CONSTRUCTORS = frozenset({"Integer", "mpz", "int64", "int32", "float64"})


class Node(NamedTuple):
    """A node of an expression tree.

    `kind` is number, name, symbol (a name in backquotes), call, undefined (the call of such a
    name), tuple, add, multiply, negate, invert or power. `value` is the number or the name, and
    `parts` are the operands. `follows_numeral` is true of a name directly after a numeral, as in ``2j``.
    """

    kind: str
    value: Any = None
    parts: tuple[Node, ...] = ()
    follows_numeral: bool = False

    def walk(self) -> Iterator[Node]:
        """Yield this node and all the nodes below it."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(node.parts)

    def __str__(self) -> str:
        """Return the expression as text, for messages."""
        kind, parts = self.kind, self.parts
        if kind == "number":
            return rational_text(self.value)
        if kind == "add":
            return " + ".join(map(str, parts)).replace(" + -", " - ")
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


class _Token(NamedTuple):
    """A token. `kind` is number, name, symbol, other, end, or the operator or bracket itself."""

    kind: str
    text: str
    follows_space: bool


def parse(text: str, spaced_products: bool = False) -> Node:
    """Return the expression tree of one entry, or raise `InputError`.

    Pass `spaced_products` where spaces cannot separate entries. Then ``2 x`` is a product.
    """
    try:
        return _Parser(text, spaced_products).parse_entry()
    except RecursionError:
        raise limit_error("depth", "the entry is nested too deeply for Python") from None


class _Parser:
    """A recursive-descent parser, with a method for each rule of the module's grammar."""

    def __init__(self, text: str, allows_spaced_products: bool) -> None:
        self.text = text
        self.allows_spaced_products = allows_spaced_products
        source = _MODULE_PREFIX.sub("", normalize_characters(text).strip())
        if not source:
            raise InputError("the entry is blank. Write 0 for a zero.")
        unquoted = re.sub(QUOTED_NAME, "x", source) if "`" in source else source
        if unquoted is source:
            source = _SCIENTIFIC.sub(r"\1e\2\3", _JULIA_RATIO.sub("/", source))
        for pattern, fault, remedy in _MISLEADING_FORMS:
            if pattern.search(unquoted):
                raise self.error(fault, remedy)
        self.tokens = []
        for match in _TOKEN.finditer(source):
            kind = match.lastgroup or ""
            word = match[kind]
            if kind == "sign":
                kind = word
            self.tokens.append(_Token(kind, word, bool(match["space"])))
        self.tokens.append(_Token("end", "", False))
        self.position = 0
        self.depth = 0

    def error(self, fault: str, remedy: str) -> InputError:
        """Return an error that quotes the entry, and gives its fault and the remedy."""
        return InputError(f"{quoted(self.text)} {fault}. {remedy}.")

    def unexpected_token_error(self) -> InputError:
        """Return the error for a next token that the grammar does not allow."""
        token = self.next_token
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
    def next_token(self) -> _Token:
        """The first token that has not been consumed."""
        return self.tokens[self.position]

    def accept(self, *kinds: str) -> _Token | None:
        """Consume and return the next token if it is of one of `kinds`. Otherwise return None."""
        token = self.next_token
        if token.kind not in kinds:
            return None
        self.position += 1
        return token

    def parse_entry(self) -> Node:
        """Parse all of the text as one expression."""
        node = self.parse_sum()
        if self.next_token.kind != "end":
            raise self.unexpected_token_error()
        return node

    def parse_sum(self) -> Node:
        terms = [self.parse_product()]
        while sign := self.accept("+", "-"):
            term = self.parse_product()
            terms.append(Node("negate", parts=(term,)) if sign.kind == "-" else term)
        return terms[0] if len(terms) == 1 else Node("add", parts=tuple(terms))

    def parse_product(self) -> Node:
        factors = [self.parse_signed()]
        while True:
            if sign := self.accept("*", "/"):
                factor = self.parse_signed()
                factors.append(Node("invert", parts=(factor,)) if sign.kind == "/" else factor)
            elif self.next_token.kind in ("name", "symbol", "(", "√") and (
                self.allows_spaced_products or not self.next_token.follows_space
            ):
                if factors[-1].kind == "invert":
                    raise self.error(
                        "could mean a factor above or below the line",
                        "Write it as (1/2)*x or as 1/(2*x)",
                    )
                after_numeral = self.tokens[self.position - 1].kind == "number"
                factors.append(self.parse_power()._replace(follows_numeral=after_numeral))
            else:
                return factors[0] if len(factors) == 1 else Node("multiply", parts=tuple(factors))

    def parse_signed(self) -> Node:
        """Parse a power with any number of signs before it."""
        negative = False
        while sign := self.accept("+", "-"):
            if sign.kind == "-":
                negative = not negative
        node = self.parse_power()
        return Node("negate", parts=(node,)) if negative else node

    def parse_power(self) -> Node:
        self.enter_nesting()
        node = self.parse_atom()
        if self.accept("^", "**"):
            node = Node("power", parts=(node, self.parse_signed()))
        self.depth -= 1
        return node

    def enter_nesting(self) -> None:
        """Count one more level of nesting, or raise `LimitError` if that is too deep."""
        require_within_limit("depth", self.depth, "the entry is nested too deeply")
        self.depth += 1

    def parse_atom(self) -> Node:
        if token := self.accept("number"):
            return Node("number", parse_decimal(token.text))
        if token := self.accept("symbol"):
            if not self.next_token.follows_space and self.accept("("):
                return Node("undefined", unquote_name(token.text), self.parse_arguments())
            return Node("symbol", unquote_name(token.text))
        if token := self.accept("name"):
            return self.parse_name_or_call(token.text)
        if self.accept("√"):
            self.enter_nesting()
            sign = self.accept("-")
            radicand = self.parse_atom()
            self.depth -= 1
            if sign:
                radicand = Node("negate", parts=(radicand,))
            return Node("call", "sqrt", (radicand,))
        if self.accept("("):
            parts = self.parse_arguments()
            return parts[0] if len(parts) == 1 else Node("tuple", parts=parts)
        raise self.unexpected_token_error()

    def parse_name_or_call(self, name: str) -> Node:
        """Parse what begins with `name`, just consumed: a name, a truth value or a call."""
        if name.lower() in NOT_FINITE:
            raise self.error("is not a finite number", "Give every entry an exact, finite value")
        if name.lower() in ("true", "false"):
            return Node("number", parse_decimal("1" if name[0] in "Tt" else "0"))
        if name.lower() in RESERVED_WORDS:
            raise self.error("marks a missing value", "Fill it in, with 0 for a zero")
        if name in ("pi", "π", "I") or self.next_token.follows_space or not self.accept("("):
            return Node("name", "pi" if name == "π" else name)
        parts = self.parse_arguments()
        if name in _FRACTION_CONSTRUCTORS and len(parts) == 2:
            return Node("multiply", parts=(parts[0], Node("invert", parts=parts[1:])))
        if name in _FRACTION_CONSTRUCTORS | _NUMBER_CONSTRUCTORS and len(parts) == 1:
            return parts[0]
        return Node("call", name, parts)

    def parse_arguments(self) -> tuple[Node, ...]:
        """Parse expressions separated by commas, and their closing bracket."""
        parts = [self.parse_sum()]
        while self.accept(","):
            parts.append(self.parse_sum())
        if not self.accept(")"):
            raise self.unexpected_token_error()
        return tuple(parts)
