r"""The grammar's rules for LaTeX, in which letters side by side multiply.

atom     = number | symbol | symbol "(" list ")" | bracket list bracket | command {argument}
symbol   = letter [digits | "_" word]
exponent = ["-"] argument
argument = one digit | one letter | atom
"""

from __future__ import annotations

import re

from ..errors import InputError, quoted
from . import plain
from .characters import GREEK_LETTER_NAMES
from .grammar import Parser, enclosed
from .latex_tokens import FUNCTIONS, UPRIGHT_COMMANDS
from .nodes import EULERS_NUMBER, IMAGINARY_UNIT, PI, Node, call, product, quotient
from .number_forms import DOTS, is_digits, is_plain_decimal, parse_number, repeating_decimal
from .numerals import parse_decimal
from .tokens import Token
from .transcript import Transcript, insert_before, replace_tokens

_CLOSING_BY_OPENING = {
    "{": "}",
    "(": ")",
    "[": "]",
    "\\{": "\\}",
    "\\lvert": "\\rvert",
    "|": "|",
}
_FRACTIONS = frozenset(r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac".split())
_BARS = ("\\overline", "\\bar")
_BOLD = frozenset(r"\mathbf \boldsymbol \bm \textbf".split())
_LETTERS = frozenset({"name", "\\pi", *(f"\\{name}" for name in GREEK_LETTER_NAMES)})
_NOT_FACTORS = frozenset({"\\over", "\\rvert", "\\}", "\\%"})
_UPRIGHT_CONSTANTS = {"e": EULERS_NUMBER, "i": IMAGINARY_UNIT}
_LABEL = re.compile(r"\{\s*\(\s*\w+\s*\)\s*\}")
_DERIVATIVE = re.compile(
    r"\\[a-z]*frac\s*\{\s*(?:d|\\mathrm\{d\})(?!_)(?:[^{}+-]|\{[^{}]*\})*\}"
    r"\s*\{\s*(?:d|\\mathrm\{d\})\s*(?:[A-Za-z]|\\[a-z]+)(?:\s*[_^](?:\w|\{\w+\}))*\s*\}"
)
_SIGNED_EXPONENT = re.compile(r"([0-9.]+)e[-+][1-9]")
_BARE_E = re.compile(
    r"(?<![A-Za-z\\])(?<!mathrm\{)e(?![A-Za-z])(?<![0-9.]e)|[0-9.]e(?![-+]?[0-9A-Za-z])"
)
_BARE_GAMMA = re.compile(r"\\Gamma(?!\s*(?:\(|\{?\\left\(|_))")


def _has_bare_e(transcript: Transcript) -> bool:
    return _BARE_E.search(transcript.typed) is not None


def _has_bare_gamma(transcript: Transcript) -> bool:
    return _BARE_GAMMA.search(transcript.typed) is not None


def _letters_not_in_bold(transcript: Transcript) -> set[str]:
    tokens = [token for token in transcript.tokens if token.kind != "{"]
    return {
        token.text.lstrip("\\")
        for position, token in enumerate(tokens)
        if not position or tokens[position - 1].text not in _BOLD
    }


def starts_factor(parser: Parser) -> bool:
    """True if the next token begins a factor."""
    kind = parser.next.kind
    if kind.startswith("\\"):
        return kind not in _NOT_FACTORS
    return kind in plain.FACTOR_KINDS or kind in _CLOSING_BY_OPENING or kind in ("number", "word")


def check_neighbours(parser: Parser, left: Node, right: Node) -> None:
    r"""Raise for ``1 2`` and ``2\frac12``, which are rarely meant as products."""
    while left.kind in ("negate", "invert"):
        left = left.parts[0]
    if left.kind != "number" or left.tokens[0].kind != "number":
        return
    first = right.tokens[0]
    is_mixed = first.kind in _FRACTIONS and all(
        node.kind in ("multiply", "invert", "number") for node in right.walk()
    )
    if is_mixed or first.kind == "number":
        edits = [*enclosed([*left.tokens, *right.tokens], "(", ")"), insert_before(first, "+")]
        raise parser.error(
            "has two numbers side by side",
            "Put + or \\cdot between them",
            edits if is_mixed else (),
        )


def unexpected_error(parser: Parser) -> InputError:
    """Return the error for a next token that no rule allows."""
    token = parser.next
    if token.kind in DOTS or token.kind.startswith(".."):
        return parser.error("leaves entries out", "Write all of them")
    if token.kind == "word":
        return plain.word_error(parser, token)
    if token.kind == "$":
        return parser.error("has a $ that closes no formula", "Leave out a currency sign")
    return parser.error(
        f"has {quoted(parser.transcript.text_of([token]))}, which is not read",
        "Use \\frac, \\sqrt, ^ and + - * /",
    )


def parse_exponent(parser: Parser) -> Node:
    """Parse what follows ``^``."""
    start = parser.position
    sign = parser.accept("-")
    exponent = _parse_argument(parser)
    if _LABEL.fullmatch(parser.transcript.text_of(parser.since(start))):
        raise parser.error(
            "has a superscript that could be a label", "Put a label in the subscript"
        )
    return Node("negate", parts=(exponent,)) if sign else exponent


def parse_atom(parser: Parser) -> Node:
    """Parse a number, a symbol, a call, a command with its arguments, or a group in brackets."""
    kind = parser.next.kind
    if kind == "number":
        return _parse_number(parser)
    if kind == "." and parser.peek(1).kind in _BARS:
        return _parse_repeating_decimal(parser)
    if kind in _LETTERS and parser.next.text.lower() not in plain.RESERVED_WORDS:
        return _parse_symbol(parser, _letter_name(parser.take()))
    if kind in _CLOSING_BY_OPENING:
        return _parse_brackets(parser)
    if kind in _FRACTIONS:
        return _parse_fraction(parser)
    if kind in FUNCTIONS:
        return _parse_function(parser, parser.take().kind[1:])
    if kind in UPRIGHT_COMMANDS:
        return _parse_upright(parser)
    if kind in _BOLD:
        return _parse_bold(parser)
    if parser.accept("\\sqrt"):
        if parser.accept("["):
            index = parser.parse_group("]")
            return call("root", _parse_argument(parser), index)
        return call("sqrt", _parse_argument(parser))
    if parser.accept(*_BARS):
        return call("conjugate", _parse_argument(parser))
    if parser.accept("\\binom"):
        return call("binomial", _parse_argument(parser, is_last=False), _parse_argument(parser))
    return plain.parse_atom(parser)


def _parse_number(parser: Parser) -> Node:
    r"""Parse a numeral, which may go on for ever as ``0.1\overline{6}`` does."""
    numeral = parser.next
    match = _SIGNED_EXPONENT.match(numeral.text)
    if match and ((match[1].isdigit() and match[1] != "1") or parser.transcript.fact(_has_bare_e)):
        exponent = numeral.text.partition("e")[2]
        raise parser.error(
            "could be a number or a sum with e",
            "Write \\cdot 10^{...}, or put a space after e",
            [replace_tokens([numeral], f"{match[1]}\\cdot 10^{{{exponent}}}")],
        )
    if is_plain_decimal(numeral) and parser.peek(1).kind in _BARS:
        return _parse_repeating_decimal(parser)
    return parse_number(parser)


def _parse_repeating_decimal(parser: Parser) -> Node:
    """Parse a decimal, or a lone point, and the digits under the bar after it."""
    numeral = parser.next
    run = parser.tokens[parser.position + 2 : parser.position + 5]
    if [token.kind for token in run] == ["{", "number", "}"] and is_digits(run[1]):
        period, length = run[1].text, 5
    elif is_digits(run[0]) and len(run[0].text) == 1:
        period, length = run[0].text, 3
    elif run[0].kind == "number":
        raise _one_digit_error(parser, run[0])
    else:  # a number times a conjugate
        return parse_number(parser) if numeral.kind == "number" else plain.parse_atom(parser)
    parser.position += length
    return Node("number", repeating_decimal(f"0{numeral.text}", period))


def _one_digit_error(parser: Parser, numeral: Token) -> InputError:
    return parser.error(
        f"has {quoted(numeral.text)} where LaTeX takes only one digit",
        "Put the number in braces",
        enclosed([numeral], "{", "}"),
    )


def _parse_brackets(parser: Parser) -> Node:
    opening = parser.take().kind
    inside = parser.parse_group(_CLOSING_BY_OPENING[opening])
    if opening in ("|", "\\lvert"):
        return call("abs", inside)
    if opening == "{" and inside.kind == "name" and parser.next.kind == "_":
        return _parse_symbol(parser, inside.value)
    return inside


def _parse_fraction(parser: Parser) -> Node:
    start = parser.position
    parser.take()
    fraction = quotient(_parse_argument(parser, is_last=False), _parse_argument(parser))
    if _DERIVATIVE.fullmatch(parser.transcript.text_of(parser.since(start))):
        raise parser.error(
            "looks like a derivative, which is not read in LaTeX",
            "Write plain text with diff(f(x), x)",
        )
    return fraction


def _parse_argument(parser: Parser, is_last: bool = True) -> Node:
    r"""Parse the argument of a command. Without braces it is one character, as in ``\frac12``."""
    token, start = parser.next, parser.position
    if token.kind in _LETTERS:
        return parser.placed(Node("name", _letter_name(parser.take())), start)
    if parser.accept("{"):
        return parser.nested(lambda parser: parser.parse_group("}"))
    if token.kind != "number":
        return parser.nested(parse_atom)
    if len(token.text) == 1:
        parser.take()
    elif not is_last and token.text.isdigit():
        middle = min(token.start + 1, token.end)
        parser.tokens[start] = Token("number", token.text[1:], "", middle, token.end)
        return Node("number", parse_decimal(token.text[0]))
    else:
        raise _one_digit_error(parser, token)
    return parser.placed(Node("number", parse_decimal(token.text)), start)


def _letter_name(letter: Token) -> str:
    return "pi" if letter.text == "π" else letter.text.lstrip("\\")


def _take_word(parser: Parser) -> str:
    """Consume a subscript or the argument of a command, and return it as part of a name."""
    while parser.next.kind in UPRIGHT_COMMANDS:
        parser.take()
    if parser.next.kind == "{":
        return plain.take_braced_word(parser)
    if parser.next.kind not in _LETTERS and not is_digits(parser.next):
        raise parser.unexpected_error()
    return _letter_name(parser.take())


def _parse_symbol(parser: Parser, name: str) -> Node:
    """Parse the index and the arguments of `name`, which has just been consumed."""
    if name != "pi" and is_digits(parser.next) and not parser.next.space:
        name += parser.take().text
    if parser.accept("_"):
        name = f"{name}_{_take_word(parser)}"
    if name == "pi":
        return PI
    if name in ("I", "i") or parser.next.space:
        return plain.named_symbol(name)
    if parser.accept("("):
        arguments = parser.parse_list(")")
        if name == "Gamma" and not parser.transcript.fact(_has_bare_gamma):
            return call("gamma", *arguments)
    elif parser.ahead("{", "("):  # SymPy's q{\left(t \right)}
        parser.position += 2
        arguments = parser.parse_list(")")
        if not parser.accept("}"):
            raise parser.unexpected_error()
    else:
        return plain.named_symbol(name)
    if name in ("gamma", "beta"):  # only the capitals are Euler's
        return Node("undefined", name, arguments)
    return plain.named_call(parser, name, arguments)


def _parse_bold(parser: Parser) -> Node:
    r"""Parse ``\mathbf{...}`` and the like, as if it were not bold."""
    start = parser.position
    parser.take()
    node = _parse_argument(parser)
    if node.kind != "name":
        return node
    if node.value in parser.transcript.fact(_letters_not_in_bold):
        run = parser.since(start)
        parser.transcript.guess(
            "bold",
            f"{quoted(parser.transcript.text_of(run))} is read as the same symbol as "
            f"{node.value}. If they differ, give them different letters.",
            same=[replace_tokens(run, f" {node.typed}")],
        )
    return _parse_symbol(parser, node.value)


def _parse_upright(parser: Parser) -> Node:
    r"""Parse ``\mathrm{...}`` and the like: a name of several letters, a function, or a number."""
    command = parser.take().kind
    first = parser.peek(1) if parser.next.kind == "{" else parser.next
    if first.kind in ("number", "-"):
        return _parse_argument(parser)
    start = parser.position
    word = _take_word(parser)
    inside = parser.since(start)[1:]
    if command == "\\mathrm" and any(token.kind in ("+", "-", "*", "/", "^") for token in inside):
        parser.position = start
        return _parse_argument(parser)
    if command == "\\operatorname" or f"\\{word}" in FUNCTIONS:
        return _parse_function(parser, word)
    if command == "\\mathrm" and word in _UPRIGHT_CONSTANTS:
        return _UPRIGHT_CONSTANTS[word]
    has_spaces = command.startswith("\\text") and any(token.space for token in inside)
    is_remark = word[0] == "(" and len(word) > 3 and command != "\\mathit"
    if word.lower() in plain.PROSE_WORDS or is_remark or (has_spaces and len(word) > 1):
        raise parser.error("has words among its terms", "Leave them out")
    if word.lower() in plain.RESERVED_WORDS:
        return plain.reserved_word_value(parser, word)
    return _parse_symbol(parser, word)


def _parse_function(parser: Parser, name: str) -> Node:
    r"""Parse what follows the name of a function, as in ``\sin^2 x`` or ``\log_2(x)``."""
    base = [_parse_argument(parser)] if name == "log" and parser.accept("_") else []
    exponent = parser.nested(parse_exponent) if parser.accept("^") else None
    if exponent and any(node.kind == "negate" for node in exponent.walk()):
        raise parser.error("could mean an inverse function", "Write \\arcsin or a fraction")
    if parser.next.kind in ("(", "{", "["):
        argument = parser.nested(parse_atom)
    else:
        start = parser.position
        factors = [parser.parse_power()]
        while parser.next.kind in _LETTERS:
            factors.append(parser.parse_power())
        if parser.next.kind in (*_FRACTIONS, "\\sqrt", "(", "["):
            raise parser.error(
                f"does not show where the argument of {name} ends", "Put it in brackets"
            )
        if parser.next.kind == "/" and parser.peek(1).kind == "number":
            _question_divided_argument(parser, name, start)
        argument = product(*factors)
    arguments = argument.parts if argument.kind == "tuple" else (argument,)
    value = call(name, *arguments, *base)
    return Node("power", parts=(value, exponent)) if exponent else value


def _question_divided_argument(parser: Parser, name: str, start: int) -> None:
    r"""Record a guess at ``\sin \pi/2``, whose argument begins at the position `start`."""
    argument = parser.since(start)
    parser.transcript.guess(
        "argument",
        f"In {quoted(parser.typed)}, the argument of {name} is read as ending before the /. Put "
        "the argument in brackets.",
        other=enclosed([*argument, parser.peek(1)], "(", ")"),
        same=enclosed(argument, "(", ")"),
    )
