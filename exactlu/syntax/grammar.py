"""The one grammar of expressions. A `Notation` supplies its atoms, and says which neighbours multiply.

expression = sum {"xor" sum}
sum        = product {("+" | "-") product}
product    = signed {("*" | "/") signed | power}
signed     = {"+" | "-"} power
power      = atom [("^" | "**") exponent]
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..errors import InputError, quoted
from ..runtime.limits import current_limit, limit_error
from .nodes import Node
from .tokens import Token, Tokens
from .transcript import Edit, Transcript, insert_before

_END = Token("end", "", "", 0, 0)


class Notation(NamedTuple):
    """A way of writing expressions.

    - `prepare` returns the tokens that the grammar is to see, without those that are only layout.
    - `parse_atom` and `parse_exponent` are the notation's own rules of the grammar.
    - `starts_factor` is true if the next token begins a factor with no operator before it.
    - `check_neighbours` raises, or records a guess, if two such factors may not be a product.
    - `unexpected_error` returns the error for a next token that no rule allows.
    - With `divides_by_one_factor`, ``1/2 x`` is x/2. Otherwise it is refused as ambiguous.
    - `imaginary_suffix` is a further name of the imaginary unit, as in Julia's ``2im`` and ``1//2*im``.
    - In what `is_stored`, ``hilbert(4)`` and ``ⅈ`` are ordinary names, as a release may have written them.
    """

    prepare: Callable[[Transcript, Tokens], list[Token]]
    parse_atom: Callable[[Parser], Node]
    parse_exponent: Callable[[Parser], Node]
    starts_factor: Callable[[Parser], bool]
    check_neighbours: Callable[[Parser, Node, Node], None]
    unexpected_error: Callable[[Parser], InputError]
    divides_by_one_factor: bool = False
    imaginary_suffix: str = ""
    is_stored: bool = False


class Parser:
    """A recursive-descent parser of one expression, with a method for each rule of the grammar.

    `tokens` end with one of the kind ``end``, and `position` is that of the first one not consumed.
    `closing` is the kind of token that would close the innermost bracket.
    """

    def __init__(self, transcript: Transcript, tokens: Tokens, notation: Notation) -> None:
        self.transcript, self.notation = transcript, notation
        self.tokens = [*tokens, _END]
        self.position = 0
        self.closing = "end"
        self._levels_left = current_limit("depth")

    @property
    def next(self) -> Token:
        """The first token that has not been consumed."""
        return self.tokens[self.position]

    @property
    def previous(self) -> Token:
        """The last token that has been consumed."""
        return self.tokens[self.position - 1]

    def peek(self, offset: int) -> Token:
        """Return the token that is `offset` places after the next one."""
        return self.tokens[min(self.position + offset, len(self.tokens) - 1)]

    def ahead(self, *kinds: str) -> Tokens:
        """Return the next tokens if they are of these kinds in turn, and otherwise none."""
        if self.tokens[self.position].kind != kinds[0]:
            return ()
        run = self.tokens[self.position : self.position + len(kinds)]
        return run if tuple(token.kind for token in run) == kinds else ()

    def touches(self, *kinds: str) -> Tokens:
        """Return `ahead` of these kinds, provided that no space stands before any of the tokens."""
        run = self.ahead(*kinds)
        return () if run and any(token.space for token in run) else run

    def accept(self, *kinds: str) -> Token | None:
        """Consume and return the next token if it is of one of `kinds`. Otherwise return None."""
        token = self.tokens[self.position]
        if token.kind not in kinds:
            return None
        self.position += 1
        return token

    def take(self) -> Token:
        """Consume and return the next token, which must exist."""
        if self.next.kind == "end":
            raise self.unexpected_error()
        self.position += 1
        return self.previous

    def since(self, start: int) -> Tokens:
        """Return the tokens that have been consumed from the position `start` on."""
        return self.tokens[start : self.position]

    def placed(self, node: Node, start: int) -> Node:
        """Return `node`, marked as parsed from the tokens `since` the position `start`."""
        return Node(*node[:4], self.tokens[start : self.position], self.transcript.typed)

    @property
    def typed(self) -> str:
        """The whole expression as it was typed."""
        return self.transcript.text_of(self.tokens[:-1])

    def error(self, fault: str, remedy: str, edits: Sequence[Edit] = ()) -> InputError:
        """Return an error that quotes the expression, and gives its fault and the remedy."""
        return self.transcript.error(f"{quoted(self.typed)} {fault}. {remedy}.", edits)

    def unexpected_error(self) -> InputError:
        """Return the error for a next token that the grammar does not allow."""
        if self.next.kind == "end":
            return self.error("ends too soon", "Complete the expression and close its brackets")
        return self.notation.unexpected_error(self)

    def nested(self, rule: Callable[[Parser], Node]) -> Node:
        """Return what `rule` parses, one level deeper. Raise `LimitError` if that is too deep."""
        if self._levels_left < 0:
            raise limit_error("depth", "the entry is nested too deeply")
        self._levels_left -= 1
        start = self.position
        node = rule(self)
        self._levels_left += 1
        return self.placed(node, start)

    def parse_list(self, closing: str) -> tuple[Node, ...]:
        """Parse expressions separated by commas, and the token of the kind `closing` after them."""
        outer, self.closing = self.closing, closing
        parts = [self.parse_expression()]
        while closing != "end" and self.accept(","):
            parts.append(self.parse_expression())
        if self.next.kind != closing:
            raise self.unexpected_error()
        if closing != "end":
            self.position += 1
        self.closing = outer
        return tuple(parts)

    def parse_group(self, closing: str) -> Node:
        """Parse what stands in brackets, of which the opening one has been consumed."""
        parts = self.parse_list(closing)
        return parts[0] if len(parts) == 1 else Node("tuple", parts=parts)

    def parse_expression(self) -> Node:
        start = self.position
        operands = [self.parse_sum()]
        if self.accept("\\over"):  # TeX's bar divides all that is before it by all that is after it
            operands.append(Node("invert", parts=(self.parse_sum(),)))
            return self._joined("multiply", operands, start)
        while self.accept("xor"):
            operands.append(self.parse_sum())
        return self._joined("xor", operands, start)

    def parse_sum(self) -> Node:
        start = self.position
        terms = [self.parse_product()]
        while sign := self.accept("+", "-"):
            sign_position = self.position - 1
            term = self.parse_product()
            if sign.kind == "-":
                term = self.placed(Node("negate", parts=(term,)), sign_position)
            terms.append(term)
        return self._joined("add", terms, start)

    def parse_product(self) -> Node:
        start = self.position
        factors = [self.parse_signed()]
        while True:
            if sign := self.accept("*", "/"):
                sign_position = self.position - 1
                factor = self.parse_signed()
                if sign.kind == "/":
                    factor = self.placed(Node("invert", parts=(factor,)), sign_position)
                factors.append(factor)
            elif self.next.kind != self.closing and self.notation.starts_factor(self):
                factors.append(self._parse_implicit_factor(factors[-1]))
            else:
                return self._joined("multiply", factors, start)

    def _parse_implicit_factor(self, left: Node) -> Node:
        """Parse a factor that follows `left` with no operator between them."""
        last, first, start = self.previous, self.next, self.position
        factor = self.parse_power()
        if _continues_digits(last, first):
            raise self.error("has a number that runs into a name", "Put * after the name")
        self.notation.check_neighbours(self, left, factor)
        if last.kind == "number":
            factor = factor._replace(follows_numeral=True)
        if left.kind == "invert" and not (first.space and self.notation.divides_by_one_factor):
            slash = start - len(left.tokens)  # The tokens of `left` begin with its slash.
            divisor = self.since(slash + 1)
            is_fraction = self.tokens[slash - 1].kind == "number"
            raise self.error(
                "could mean a factor above or below the line",
                "Write it as (1/2)*x or as 1/(2*x)",
                [star_before(first)] if is_fraction else enclosed(divisor, "(", ")"),
            )
        return factor

    def parse_signed(self) -> Node:
        """Parse a power with any number of signs before it."""
        start = self.position
        negative = False
        while sign := self.accept("+", "-"):
            if sign.kind == "-":
                negative = not negative
        node = self.parse_power()
        return self.placed(Node("negate", parts=(node,)), start) if negative else node

    def parse_power(self) -> Node:
        start = self.position
        base = self.nested(self.notation.parse_atom)
        if not self.accept("^", "**"):
            return base
        exponent = self.nested(self.notation.parse_exponent)
        return self.placed(Node("power", parts=(base, exponent)), start)

    def _joined(self, kind: str, operands: list[Node], start: int) -> Node:
        """Return the node of `kind` with these operands, or the operand if there is only one."""
        if len(operands) == 1:
            return operands[0]
        return self.placed(Node(kind, parts=tuple(operands)), start)


def _continues_digits(last: Token, first: Token) -> bool:
    """True of ``x1.5`` and ``x1½``, where the digit could belong to the name or to the number."""
    is_fractional = first.kind == "fraction" or (first.kind == "number" and first.text[0] == ".")
    return is_fractional and not first.space and last.text[-1].isdigit()


def star_before(token: Token) -> Edit:
    """Return the edit that writes out the product before a token."""
    return insert_before(token, "* " if token.space else "*")


def enclosed(tokens: Tokens, opening: str, closing: str) -> list[Edit]:
    """Return the edits that put brackets around a run of tokens."""
    return [insert_before(tokens[0], opening), Edit(tokens[-1].end, tokens[-1].end, closing)]
