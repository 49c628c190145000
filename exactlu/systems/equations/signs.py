"""The signs and words that equations have and entries do not, and where operands begin and end."""

from __future__ import annotations

import re

from ...syntax.characters import GREEK_LETTER_NAMES
from ...syntax.tokens import Token

CONGRUENCE_SIGNS = frozenset({"≡", "\\equiv"})
MODULUS_WORDS = frozenset({"mod", "Mod", "MOD", "modulo", "\\pmod", "\\bmod", "\\mod"})
XOR_SIGNS = frozenset({"xor", "Xor", "XOR", "⊕", "⊻", "\\oplus", "\\veebar"})
CONJUNCTIONS = frozenset({"and", "And", "AND", "∧", "\\land", "\\wedge"})
# LaTeX's commands for words in a formula.
TEXT_COMMANDS = frozenset(
    r"\text \textrm \textbf \textit \textnormal \mathrm \mbox \operatorname".split()
)

_RELATIONS = CONGRUENCE_SIGNS | {"=", "=="}
_ATOM_KINDS = frozenset({"number", "name", "quoted", "fraction"})
_LETTER_COMMANDS = frozenset(f"\\{name}" for name in GREEK_LETTER_NAMES | {"pi"})
_OPERATOR_COMMANDS = frozenset(
    {"\\cdot", "\\times", "\\div", "\\right", "\\pmod", "\\bmod", "\\mod"}
)


def is_relation(token: Token) -> bool:
    """True for the sign between the two sides of an equation or a congruence."""
    return token.text in _RELATIONS and token.kind != "quoted"


def ends_operand(token: Token) -> bool:
    """True if an expression can end with this token."""
    return (
        token.kind in _ATOM_KINDS or token.kind in (")", "]", "}") or token.text in _LETTER_COMMANDS
    )


def starts_operand(token: Token) -> bool:
    """True if an expression with no sign before it can begin with this token."""
    if token.kind == "command":
        return token.text not in _OPERATOR_COMMANDS and not is_relation(token)
    return token.kind in _ATOM_KINDS or token.kind in ("(", "[", "{", "√")


SHORT_NAME = re.compile(r"[^\W\d_](?:_?[0-9]+)?")  # one letter, perhaps with an index
_KNOWN_FUNCTIONS = frozenset(
    "gamma Gamma zeta ln lg tg sh ch th re im Re Im Ei Si Ci li Li".split()
)


def could_be_factor(name: str) -> bool:
    """True for one or two letters, or the name of a Greek one, that name no well-known function."""
    is_short = SHORT_NAME.fullmatch(name) is not None or (len(name) == 2 and name.isalpha())
    return (is_short or name in GREEK_LETTER_NAMES) and name not in _KNOWN_FUNCTIONS
