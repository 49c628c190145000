"""The table of notations, and the functions that parse one expression in any of them."""

from __future__ import annotations

import re

from ..runtime.limits import limit_error
from . import latex, latex_tokens, mathematica, plain
from .grammar import Notation, Parser
from .latex_layout import drop_latex_layout
from .nodes import Node
from .plain import RESERVED_WORDS
from .tokens import NAME_PATTERN, Token, Tokens
from .transcript import Transcript, read_part_of_text

__all__ = [
    "LATEX",
    "MATHEMATICA",
    "NAME_PATTERN",
    "PLAIN",
    "RESERVED_WORDS",
    "SPACED",
    "Node",
    "Notation",
    "drop_latex_layout",
    "parse",
    "parse_tokens",
]

# An entry of a matrix, in which a space before a factor is an error.
PLAIN = Notation(
    prepare=plain.prepare,
    parse_atom=plain.parse_atom,
    parse_exponent=plain.parse_exponent,
    starts_factor=plain.starts_touching_factor,
    check_neighbours=plain.check_words,
    unexpected_error=plain.unexpected_error,
)
# The same where spaces cannot part entries, so that 2 x is a product.
SPACED = PLAIN._replace(starts_factor=plain.starts_spaced_factor)
MATHEMATICA = PLAIN._replace(
    prepare=mathematica.prepare,
    parse_atom=mathematica.parse_atom,
    starts_factor=mathematica.starts_factor,
    divides_by_one_factor=True,
)
LATEX = Notation(
    prepare=latex_tokens.prepare,
    parse_atom=latex.parse_atom,
    parse_exponent=latex.parse_exponent,
    starts_factor=latex.starts_factor,
    check_neighbours=latex.check_neighbours,
    unexpected_error=latex.unexpected_error,
)
# An entry of a list or of a file.
_STORED = PLAIN._replace(is_stored=True)

_XOR_SPELLINGS = frozenset({"xor", "XOR", "⊕", "⊻", "\\oplus", "\\veebar"})
_DATE = re.compile(r"[12][0-9]{3}-(?:0[1-9]|1[0-2])-[0-3][0-9]")


def parse_tokens(
    transcript: Transcript, tokens: Tokens, notation: Notation = PLAIN, allows_xor: bool = False
) -> Node:
    r"""Return the tree of the expression that is all of `tokens`, or raise `InputError`.

    With `allows_xor`, ``xor``, ``⊕`` and ``\oplus`` are an operator that binds less than any other.
    """
    marked = list(map(_with_xor_kind, tokens)) if allows_xor else tokens
    prepared = notation.prepare(transcript, marked)
    if not prepared:
        raise transcript.error("the entry is blank. Write 0 for a zero.")
    parser = Parser(transcript, prepared, notation)
    if _DATE.fullmatch(transcript.typed, prepared[0].start, prepared[-1].end):
        raise parser.error("is a date", "Leave it out, or give a number for it")
    try:
        tree = parser.parse_group("end")
    except RecursionError:
        raise limit_error("depth", "the entry is nested too deeply for Python") from None
    transcript.use(tokens)  # the parser has reached the end, so some rule has taken each of them
    return tree


def _with_xor_kind(token: Token) -> Token:
    is_xor = token.text in _XOR_SPELLINGS and token.kind != "quoted"
    return token._replace(kind="xor") if is_xor else token


def parse(text: str, spaced_products: bool = False) -> Node:
    """Return the tree of one entry that stands on its own, or raise `InputError`.

    Pass `spaced_products` where spaces cannot separate entries. Then ``2 x`` is a product.
    """
    notation = SPACED if spaced_products else _STORED
    return read_part_of_text(
        text,
        lambda transcript: parse_tokens(transcript, transcript.tokens, notation),
        plain_letters=False,
    )
