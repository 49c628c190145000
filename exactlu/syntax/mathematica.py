r"""The grammar's rules for Mathematica, which adds these atoms to those of plain text.

atom = number "*^" integer | name "[" list "]" | "\[" letter "]"
"""

from __future__ import annotations

import re
from collections.abc import Callable

from . import plain
from .characters import GREEK_LETTER_NAMES
from .grammar import Parser
from .nodes import EULERS_NUMBER, IMAGINARY_UNIT, PI, Node, call, number, product, quotient
from .number_forms import is_digits
from .numerals import parse_decimal
from .tokens import Token, Tokens
from .transcript import Transcript

# The functions that differ from ours only in their capitals, with their numbers of arguments.
_ARITIES = dict.fromkeys(
    """Sqrt Exp Log Sin Cos Tan Cot Sec Csc Sinh Cosh Tanh Coth Sech Csch ArcSin ArcCos ArcTan
    ArcCot ArcSec ArcCsc ArcSinh ArcCosh ArcTanh ArcCoth Abs Sign Re Im Arg Conjugate Floor Ceiling
    Sinc Erf Erfc Gamma Zeta Factorial Log2 Log10""".split(),
    1,
) | dict.fromkeys("Beta Binomial BesselJ BesselY BesselI BesselK".split(), 2)
_BINARY_FUNCTIONS: dict[str, Callable[[Node, Node], Node]] = {
    "Log": lambda base, x: call("log", x, base),
    "ArcTan": lambda x, y: call("atan2", y, x),
    "Rational": quotient,
    "Complex": lambda x, y: Node("add", parts=(x, product(y, IMAGINARY_UNIT))),
    "Power": lambda x, y: Node("power", parts=(x, y)),
}
_CONSTANTS = {
    "Pi": PI,
    "Degree": quotient(PI, number(180)),
    "GoldenRatio": quotient(Node("add", parts=(number(1), call("sqrt", number(5)))), number(2)),
}
_NAMES_BY_CHARACTER = {"Pi": "pi", "ImaginaryI": "I", "ExponentialE": "ℯ", "Degree": "Degree"}
_EXPONENTIAL = re.compile(r"(?<![^\W\d])E\^(?![0-9])")


def _has_exponentials(transcript: Transcript) -> bool:
    """True if the text has ``E^x``, as Mathematica prints ``Exp[x]``. Otherwise E is a symbol."""
    return _EXPONENTIAL.search(transcript.typed) is not None


def prepare(transcript: Transcript, tokens: Tokens) -> list[Token]:
    r"""Return the tokens with ``\[Alpha]`` as a name, or as part of the name that it touches."""
    prepared: list[Token] = []
    follows_character = False
    for token in plain.prepare(transcript, tokens):
        is_character = token.kind == "command" and token.text.startswith("\\[")
        if is_character:
            token = token._replace(kind="name", text=_character_name(transcript, token))
        continues_name = (is_character or follows_character) and not token.space
        is_alphanumeric = token.kind == "name" or token.text.isdigit()
        if continues_name and is_alphanumeric and prepared and prepared[-1].kind == "name":
            prepared[-1] = prepared[-1]._replace(text=prepared[-1].text + token.text, end=token.end)
            follows_character = True
        else:
            prepared.append(token)
            follows_character = is_character
    return prepared


def _character_name(transcript: Transcript, character: Token) -> str:
    name = character.text[2:-1]
    if name in _NAMES_BY_CHARACTER:
        return _NAMES_BY_CHARACTER[name]
    name = name.removeprefix("Capital") if name.startswith("Capital") else name.lower()
    if name not in GREEK_LETTER_NAMES:
        raise transcript.error(f"Mathematica's {character.text} is not read. Use a plain name.")
    return name


def starts_factor(parser: Parser) -> bool:
    """True if the next token begins a factor. A number does so only after a bracket."""
    if parser.next.kind == "number":
        return parser.previous.kind in (")", "]") and bool(parser.next.space)
    return plain.starts_spaced_factor(parser)


def parse_atom(parser: Parser) -> Node:
    """Parse an atom of Mathematica, or else one of plain text."""
    if parser.ahead("number", "*", "^"):
        mantissa = parser.next.text
        parser.position += 3
        sign = parser.accept("+", "-")
        if not is_digits(parser.next) or "e" in mantissa.lower():
            raise parser.unexpected_error()
        exponent = (sign.text if sign else "") + parser.take().text
        return Node("number", parse_decimal(f"{mantissa}e{exponent}"))
    name = parser.next.text
    if parser.ahead("name", "["):
        parser.position += 2
        return _bracket_call(parser, name, parser.parse_list("]"))
    if name in _CONSTANTS and parser.accept("name"):
        return _CONSTANTS[name]
    if name == "E" and parser.transcript.fact(_has_exponentials) and parser.accept("name"):
        return EULERS_NUMBER
    return plain.parse_atom(parser)


def _bracket_call(parser: Parser, name: str, arguments: tuple[Node, ...]) -> Node:
    """Return the tree of ``name[arguments]``."""
    if _ARITIES.get(name) == len(arguments):
        return call(name.lower(), *arguments)
    if name in _BINARY_FUNCTIONS and len(arguments) == 2:
        return _BINARY_FUNCTIONS[name](*arguments)
    if name in ("Max", "Min"):
        return call(name, *arguments)
    if name == "Subscript" and all(len(part.tokens) == 1 for part in arguments):
        words = [part.tokens[0].text for part in arguments]
        if all(map(str.isalnum, words)):
            return plain.named_symbol("_".join(words))
    is_built_in = name in ("D", "N") or (len(name) > 1 and name[0].isupper() and name.isalpha())
    if is_built_in:
        raise parser.transcript.error(
            f"Mathematica's {name}[...] is not read with these arguments. Put in its value, or "
            "give a function of your own a lower-case name."
        )
    if name in GREEK_LETTER_NAMES:
        return Node("undefined", name, arguments)
    return plain.named_call(parser, name, arguments)
