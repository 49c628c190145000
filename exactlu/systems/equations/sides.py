"""Parses the tokens of one equation or congruence into the trees of its sides."""

from __future__ import annotations

import re
from collections.abc import Container
from itertools import pairwise
from typing import NamedTuple

from ...domains.rationals import QQ
from ...domains.trees import NotArithmetic, evaluate
from ...errors import InputError, quoted
from ...syntax.parser import LATEX, SPACED, Node, parse_tokens
from ...syntax.tokens import Token, Tokens, closing_position, with_depths
from ...syntax.transcript import Edit, Transcript, insert_before, replace_tokens
from .numeric_signs import is_numeric_sign
from .signs import (
    CONGRUENCE_SIGNS,
    MODULUS_WORDS,
    SHORT_NAME,
    XOR_SIGNS,
    ends_operand,
    is_relation,
    starts_operand,
)
from .words import question_words

_FOREIGN_CONJUNCTIONS = ("und", "et")
_CONJUNCTION_LETTERS = ("y", "e")  # "and" in Spanish and Italian, but also names


class Equation(NamedTuple):
    """An equation as it was `typed`, with the `tokens` and the trees of its `sides`.

    A chain such as ``x = y = 1`` has more than two sides. `modulus` is None if none is written.
    `named_nodes` are the names and calls in the trees.
    """

    typed: str
    tokens: list[list[Token]]
    sides: list[Node]
    named_nodes: list[Node]
    is_latex: bool
    modulus: int | None
    is_congruence: bool
    has_xor: bool


def parse_equation(
    transcript: Transcript, tokens: list[Token], is_latex: bool, listed: Container[str]
) -> Equation:
    """Return the equation that the tokens spell. `listed` are the unknowns that the user named."""
    typed = transcript.text_of(tokens)
    tokens, modulus = _split_modulus(transcript, tokens, is_latex)
    sides: list[list[Token]] = [[]]
    relations, has_xor = [], False
    for token in tokens:
        if token.kind == "name" and is_numeric_sign(token.text[0]):
            raise transcript.error(
                f"{quoted(token.text)} is neither a digit nor a letter. Leave out a label, or put "
                "a name in backquotes."
            )
        if is_relation(token):
            relations.append(token)
            sides.append([])
        elif token.text in XOR_SIGNS and token.kind != "quoted" and token.text not in listed:
            sides[-1].append(token._replace(kind="+", text="+"))
            has_xor = True
        else:
            sides[-1].append(token)
    for side in sides:
        question_words(transcript, side, is_latex, listed)
    if not relations or not all(sides) or any(side[-1].kind in ("<", ">", "!") for side in sides):
        raise transcript.error(
            f"{quoted(typed)} is no equation. Give it one = between two sides, and part the "
            "equations with , or ; or line ends."
        )
    if len(sides) > 2:
        if any(depth and is_relation(token) for token, depth in with_depths(tokens)):
            raise transcript.error(
                "an = stands inside brackets. Give the equations alone, and close each bracket "
                "before the =."
            )
        _require_plain_chain(transcript, sides)
    transcript.use(relations)
    is_congruence = any(token.text in CONGRUENCE_SIGNS for token in relations)
    trees = parse_sides(transcript, sides, is_latex)
    return Equation(
        typed, sides, trees, named_nodes_of(trees), is_latex, modulus, is_congruence, has_xor
    )


def named_nodes_of(sides: list[Node]) -> list[Node]:
    """Return the names and the calls in some trees."""
    return [
        node for side in sides for node in side.walk() if node.kind in ("name", "symbol", "call")
    ]


def parse_sides(transcript: Transcript, sides: list[list[Token]], is_latex: bool) -> list[Node]:
    """Return the tree of each side."""
    return [parse_tokens(transcript, side, LATEX if is_latex else SPACED) for side in sides]


def _require_plain_chain(transcript: Transcript, sides: list[list[Token]]) -> None:
    """Refuse a chain that could be two equations with nothing between, as ``x = 3 2x - y = 1`` is."""
    for middle in sides[1:-1]:
        text = transcript.text_of(middle)
        is_subscripted = re.fullmatch(r"[A-Za-z]_\{\w+\}", text)
        if is_subscripted or (len(middle) == 1 and SHORT_NAME.fullmatch(middle[0].text)):
            continue
        starts = [
            second
            for first, second in pairwise(middle)
            if second.space and ends_operand(first) and starts_operand(second)
        ]
        # In 4 -x + 2y, the spaces show that the minus begins an expression.
        starts = starts or [
            sign
            for sign, term in pairwise(middle[1:])
            if sign.kind == "-" and sign.space and not term.space
        ]
        if not starts:
            could_hide_line_end = middle[0].kind == "number" and middle[1:]  # as in =32x-y=
            end = middle[-1].end
            remedy = [] if could_hide_line_end else [Edit(end, end, f", {text}")]
        elif words := [token for token in starts if token.text in _FOREIGN_CONJUNCTIONS]:
            remedy = [Edit(words[0].start - len(words[0].space), words[0].end, ",")]
        elif len(starts) > 1 and starts[0].text in _CONJUNCTION_LETTERS:
            remedy = []
        else:
            remedy = [insert_before(starts[0], ", ")]
        raise transcript.error(
            f"{quoted(text)} stands between two = signs, so it could be one side or the end of one "
            "equation and the start of the next. Give each equation one =, and part them with commas.",
            remedy,
        )


def _split_modulus(
    transcript: Transcript, tokens: list[Token], is_latex: bool
) -> tuple[list[Token], int | None]:
    """Return an equation without a final ``mod n`` or ``(mod n)``, and n."""
    for position, word in enumerate(tokens):
        if (
            word.kind not in ("name", "command")
            or word.text.rstrip("0123456789") not in MODULUS_WORDS
        ):
            continue
        start, stop = position, len(tokens)
        if position and tokens[position - 1].kind in ("(", "["):
            start, stop = position - 1, stop - 1
        if start and tokens[start - 1].text == "\\left":
            start, stop = start - 1, stop - 1
        number = tokens[position + 1 : stop]
        if digits := word.text.lstrip("\\MODmodulpb"):
            number = [word._replace(kind="number", text=digits), *number]
        if not (start and ends_operand(tokens[start - 1]) and number and starts_operand(number[0])):
            continue
        is_closed = start == position or closing_position(tokens, position - 1) == len(tokens) - 1
        if not is_closed or any(map(is_relation, number)):
            raise transcript.error(
                f"{quoted(word.text)} stands inside the equation. Write (mod n) at its end."
            )
        transcript.use([*tokens[start : position + 1], *tokens[stop:]])
        return tokens[:start], _modulus(transcript, number, is_latex)
    return tokens, None


def _modulus(transcript: Transcript, tokens: list[Token], is_latex: bool) -> int:
    """Return the value of a modulus, which may be arithmetic such as ``10^9 + 7``."""
    [tree] = parse_sides(transcript, [tokens], is_latex)
    try:
        value = evaluate(tree, QQ)
    except (NotArithmetic, ZeroDivisionError):
        value = None
    text = quoted(transcript.text_of(tokens))
    if value is None or value.denominator != 1 or value < 2:
        raise transcript.error(f"the modulus cannot be {text}. Give an integer of 2 or more.")
    if tree.kind == "add" and tree.parts[0].kind == "number":
        raise transcript.error(f"{text} could be the modulus or end in a term. Write one number.")
    return int(value)


def require_plain_exponents(
    transcript: Transcript, tokens: Tokens, names: Container[str], letters: Container[str]
) -> None:
    """Refuse a numeral such as ``2E1`` or ``3e-1`` that could also be a coefficient and a name.

    `letters` holds the e or E of names such as e, E2 and e_1.
    """
    for position, token in enumerate(tokens):
        if token.kind != "number":
            continue
        after = tokens[position + 1 : position + 4]
        is_before_name = bool(after) and after[0].kind == "name"
        mantissa, letter, exponent = token.text.lower().partition("e")
        if not letter:
            if is_before_name and after[0].text in ("d", "D") and after[0].text in names:
                run = [token, *after]
                if re.fullmatch(r"[0-9]*\.[0-9]*[dD][-+][0-9]{2,3}", transcript.text_of(run)):
                    raise _exponent_error(
                        transcript, run, after[0].text, "Put spaces around the sign"
                    )
            continue
        letter = token.text[len(mantissa)]
        if exponent[0] in "+-":
            if letter in names or is_before_name:
                raise _exponent_error(transcript, [token], letter, "Put spaces around the sign")
            continue
        run = [token, after[0]] if is_before_name and not after[0].space else [token]
        name = "".join(part.text for part in run)[len(mantissa) :]
        if name in names or letter in letters:
            product = f"{mantissa}*{name}"
            raise _exponent_error(
                transcript, run, name, f"Write {product}", replace_tokens(run, product)
            )


def _exponent_error(
    transcript: Transcript, tokens: Tokens, name: str, advice: str, *remedy: Edit
) -> InputError:
    return transcript.error(
        f"{quoted(transcript.text_of(tokens))} could have a power of ten or a term in {name}. "
        f"{advice} for a term, or write the power as *10^(...).",
        remedy,
    )
