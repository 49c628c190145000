"""The grammar's rules for plain text.

atom     = number | name | name "(" list ")" | "(" list ")" | "√" ["-"] atom
exponent = signed | "{" expression "}"
"""

from __future__ import annotations

import re
from itertools import zip_longest

from ..errors import InputError, quoted
from .characters import GREEK_LETTER_NAMES, quote_name
from .grammar import Parser, enclosed, star_before
from .nodes import EULERS_NUMBER, IMAGINARY_UNIT, PI, Node, call, number, quotient
from .number_forms import fraction_value, parse_number
from .tokens import Token, Tokens
from .transcript import Edit, Transcript, replace_tokens

NOT_FINITE = frozenset({"nan", "inf", "infinity", "oo", "zoo", "complexinfinity", "indeterminate"})
# Words that are never symbols, in any letter case.
RESERVED_WORDS = NOT_FINITE | {"true", "false", "none", "null"}
FACTOR_KINDS = frozenset({"name", "quoted", "fraction", "(", "√"})
# Words of prose, which are no factors where only a space parts them from the next one.
PROSE_WORDS = frozenset(
    """and or not if iff then else so but for with where when while is are was the of in to from
    let given find solve such that also all each per plus minus times over divided equals equal
    mod modulo xor squared cubed percent than twice""".split()
)
_OPERATORS_BY_WORD = {"plus": "+", "minus": "-", "times": "*", "of": "*", "over": "/"}
_CONSTANTS = {"pi": PI, "π": PI, "I": IMAGINARY_UNIT}
_PRINTED_CONSTANTS = {"ⅈ": IMAGINARY_UNIT, "ℯ": EULERS_NUMBER}
_MAXIMA_CONSTANTS = {"pi": PI, "i": IMAGINARY_UNIT, "e": EULERS_NUMBER}
_MODULES = frozenset({"np", "numpy", "sp", "sym", "sympy", "math", "cmath", "fractions"})
_MODULE_CONSTANTS = {
    "True_": number(1),
    "False_": number(0),
    "e": EULERS_NUMBER,
    "E": EULERS_NUMBER,
}
# Constructors in printed Python values: of fractions, and of single numbers.
_FRACTION_CONSTRUCTORS = frozenset({"Fraction", "Rational", "mpq"})
_NUMBER_CONSTRUCTORS = frozenset({"Integer", "mpz", "int64", "int32", "float64"})
# Functions of other programs that make a matrix, in lower case.
_MATRIX_NAMES = frozenset(
    """hilbert invhilb invhilbert invpascal vandermonde hankel hadamard circulant companion compan
    wilkinson rosser cauchy lehmer dft dftmtx gallery ident randint diagm tridiag tril triu kron
    blkdiag block_diag repmat reshape linspace arange speye sprand jordan_block""".split()
)
# A function that runs into its argument, as in sinx or sqrt2. The word "cost" is left alone.
UNBRACKETED_CALL = re.compile(
    r"(?!cost\Z)(sin|cos|tan|sqrt|ln|log)([0-9]+|[0-9]*(?:[txyzABα-ω]|theta|phi|alpha|beta))"
)
EQUATION_IN_MATRIX_REMEDY = (
    "Give one matrix alone. Only solve, solution_set, lstsq, cases, explain and Worksheet take "
    "equations"
)
_REMEDIES_BY_SIGN = {
    "=": EQUATION_IN_MATRIX_REMEDY,
    "==": EQUATION_IN_MATRIX_REMEDY,
    "[": "Leave out what stands beside a matrix, and write round brackets in an expression",
    "°": "Write an angle as in cos(30*pi/180), and leave out a unit",
}
_FILE_NAME = re.compile(r"\w\.(?:csv|tsv|txt|dat|mtx|mm|sms|json|xlsx?|npy|gz)\Z", re.IGNORECASE)


def prepare(_transcript: Transcript, tokens: Tokens) -> list[Token]:
    """Return the tokens with a line end as a space, and the ``//`` of Julia's ``1//2`` as a ``/``."""
    prepared: list[Token] = []
    follows_line_end = False
    for position, token in enumerate(tokens):
        if token.kind == "/" and position > 1 and _is_ratio(tokens[position - 2 : position + 2]):
            prepared[-1] = prepared[-1]._replace(text="//", end=token.end)
        elif token.kind != "\n":
            prepared.append(token._replace(space=" ") if follows_line_end else token)
        follows_line_end = token.kind == "\n"
    return prepared


def _is_ratio(tokens: Tokens) -> bool:
    """True of a numeral, two slashes and the start of another numeral, with no space between."""
    kinds = [token.kind for token in tokens]
    if kinds not in (["number", "/", "/", "number"], ["number", "/", "/", "-"]):
        return False
    return not any(token.space for token in tokens[1:])


def starts_touching_factor(parser: Parser) -> bool:
    """True if the next token begins a factor, and no space stands before it."""
    return parser.next.kind in FACTOR_KINDS and not parser.next.space


def starts_spaced_factor(parser: Parser) -> bool:
    """True if the next token begins a factor."""
    return parser.next.kind in FACTOR_KINDS


def check_words(parser: Parser, left: Node, right: Node) -> None:
    """Raise, or record a guess, if a space parts two factors of which one looks like a word."""
    if not right.tokens[0].space:
        return
    while left.kind in ("negate", "invert"):
        left = left.parts[0]
    for factor in (left, right):
        token = factor.tokens[0]
        if token.kind != "name" or len(token.text) == 1:
            continue
        if token.text.lower() in PROSE_WORDS:
            raise word_error(parser, token)
        if factor.kind == "name" and left.kind != "number" and _is_word(factor.value):
            parser.transcript.guess(
                "word",
                f"The word {quoted(token.text)} in {quoted(parser.typed)} is read as a factor. "
                "Write * for a product, or leave the word out.",
                same=[star_before(right.tokens[0])],
            )


def _is_word(name: str) -> bool:
    return len(name) > 2 and name.isalpha() and name not in GREEK_LETTER_NAMES


def word_error(parser: Parser, word: Token) -> InputError:
    """Return the error for a word of prose among the terms of an expression."""
    operator = _OPERATORS_BY_WORD.get(word.text.lower())
    return parser.error(
        f"has the word {quoted(word.text)} among its terms",
        "Leave it out or write a sign for it. If it is a factor, write * beside it",
        [replace_tokens([word], operator)] if operator else (),
    )


def unexpected_error(parser: Parser) -> InputError:
    """Return the error for a next token that no rule allows."""
    token = parser.next
    typed = quoted(parser.transcript.text_of([token]))
    if token.kind in FACTOR_KINDS or token.kind == "number":
        return parser.error(
            f"has no operator before {typed}",
            "Write * for a product, or separate the entries",
            _mixed_number_edits(parser) or _joining_edits(parser),
        )
    if token.kind == "—":
        dashes = (dash for dash in parser.transcript.tokens if dash.kind == "—")
        edits = [replace_tokens([dash], "-") for dash in dashes]
        return parser.error(f"has an unexpected {typed}", "Write - for a minus", edits)
    remedy = _REMEDIES_BY_SIGN.get(
        token.kind,
        "An entry is made of numbers, names, + - * / ^, round brackets and calls like sqrt(2)",
    )
    if _FILE_NAME.search(parser.typed):
        remedy = "Text is never taken as a path. For a file, use exactlu.read or a pathlib.Path"
    return parser.error(f"has an unexpected {typed}", remedy)


def _mixed_number_edits(parser: Parser) -> list[Edit]:
    """Return the edit that makes a sum of ``1 1/2``, if the parser stands at such a fraction."""
    whole, fraction = parser.previous, parser.ahead("number", "/", "number")
    if not fraction or not whole.text.isdigit():
        return []
    text = f"({whole.text}+{parser.transcript.text_of(fraction)})"
    return [replace_tokens([whole, *fraction], text)]


def _joining_edits(parser: Parser) -> list[Edit]:
    """Return the edit that joins the next digits to what precedes them, as in ``x 1`` and ``12 000``."""
    before, digits = parser.previous, parser.next
    is_index = before.kind == "name" and parser.peek(1).kind != "name"
    is_thousands = before.text.isdigit() and len(digits.text) == 3
    if not digits.text.isdigit() or not (is_index or is_thousands):
        return []
    return [Edit(before.end, digits.start, "_" if before.text == "π" else "")]


def parse_exponent(parser: Parser) -> Node:
    """Parse what follows ``^``."""
    if parser.accept("{"):
        return parser.parse_group("}")
    exponent = parser.parse_signed()
    denominator = parser.touches("/", "number")
    if denominator and parser.transcript.text_of(exponent.tokens) == "1":
        parser.transcript.guess(
            "root",
            f"^1/{denominator[1].text} is read as a first power and a division. For a root, write "
            f"^(1/{denominator[1].text}).",
            other=enclosed([*exponent.tokens, *denominator], "(", ")"),
            same=enclosed(exponent.tokens, "(", ")"),
        )
    return exponent


def parse_atom(parser: Parser) -> Node:
    """Parse a number, a name, a call, a root or an expression in brackets."""
    if parser.next.kind == "number":
        return parse_number(parser)
    if parser.previous.kind == "/" and _is_lowered_number(parser.transcript, parser.next):
        raise parser.error("has a fraction in raised and lowered digits", "Write it as (1+1/2)")
    if token := parser.accept("name"):
        return _parse_after_name(parser, token.text)
    if parser.accept("("):
        return parser.parse_group(")")
    if token := parser.accept("fraction"):
        return Node("number", fraction_value(token))
    if token := parser.accept("quoted"):
        if parser.touches("(") and parser.accept("("):
            return Node("undefined", token.text, parser.parse_list(")"))
        return Node("symbol", token.text)
    if parser.accept("√"):
        sign = parser.accept("-")
        radicand = parser.nested(parser.notation.parse_atom)
        return call("sqrt", Node("negate", parts=(radicand,)) if sign else radicand)
    name = parser.peek(1)
    if parser.next.kind == "%" and name.text in _MAXIMA_CONSTANTS and not name.space:
        parser.position += 2
        return _MAXIMA_CONSTANTS[name.text]
    raise parser.unexpected_error()


def _is_lowered_number(transcript: Transcript, token: Token) -> bool:
    """True of digits such as ``₂``, which the tokenizer takes for the name ``_2``."""
    return token.kind == "name" and transcript.text_of([token]).isdigit()


def _parse_after_name(parser: Parser, name: str) -> Node:
    """Parse what begins with `name`, just consumed: a constant, a symbol or a call."""
    if name in _MODULES and (run := parser.touches(".", "name")):
        parser.position += len(run)
        name = run[1].text
        if name in _MODULE_CONSTANTS:
            return _MODULE_CONSTANTS[name]
    if name in _CONSTANTS:
        return _CONSTANTS[name]
    if name in _PRINTED_CONSTANTS and not parser.notation.is_stored:
        return _PRINTED_CONSTANTS[name]
    if name == parser.notation.imaginary_suffix:
        return IMAGINARY_UNIT
    if name.lower() in RESERVED_WORDS:
        return reserved_word_value(parser, name)
    if name.endswith("_") and parser.touches("{"):
        name += take_braced_word(parser)
    if parser.touches("(") and parser.accept("("):
        return named_call(parser, name, parser.parse_list(")"))
    if parser.previous.kind != "name":
        return named_symbol(name)
    _question_doubled_italics(parser.transcript, parser.previous)
    _question_negative_index(parser)
    return Node("name", name)


def _question_doubled_italics(transcript: Transcript, name: Token) -> None:
    """Record a guess at ``𝑥𝑥``, which is what a PDF from Word gives for one italic letter."""
    letter = name.text[0]
    if name.text.rstrip("0123456789") == 2 * letter and letter not in transcript.text_of([name]):
        transcript.guess(
            "doubled letter",
            f"{quoted(transcript.text_of([name]))} is read as a name of two letters. If copying "
            f"has doubled the letter, write {name.text[1:]}.",
            other=[replace_tokens([name], name.text[1:])],
            same=[replace_tokens([name], quote_name(name.text))],
        )


def _names_without_index(transcript: Transcript) -> set[str]:
    """Return the names that occur other than directly before a minus sign."""
    return {
        token.text
        for token, after in zip_longest(transcript.tokens, transcript.tokens[1:])
        if token.kind == "name" and (after is None or after.kind != "-" or after.space)
    }


def _question_negative_index(parser: Parser) -> None:
    """Record a guess at the rate constant ``k-1`` beside ``k1``, if k is never alone."""
    name, run = parser.previous, parser.touches("-", "number")
    if not run:
        return
    names = parser.transcript.fact(_names_without_index)
    if name.text + run[1].text in names and name.text not in names:
        typed = parser.transcript.text_of([name, *run])
        parser.transcript.guess(
            "negative index",
            f"{quoted(typed)} is read as a difference. For one name, write {quote_name(typed)}. "
            f"Otherwise write ({name.text})-{run[1].text}.",
            other=[replace_tokens([name, *run], quote_name(typed))],
            same=enclosed([name], "(", ")"),
        )


def reserved_word_value(parser: Parser, word: str) -> Node:
    """Return 1 for "true" and 0 for "false". Raise for the other reserved words."""
    if word.lower() in NOT_FINITE:
        raise parser.error("is not a finite number", "Give every entry an exact, finite value")
    if word.lower() not in ("true", "false"):
        raise parser.error("marks a missing value", "Fill it in, with 0 for a zero")
    return number(1 if word.lower() == "true" else 0)


def named_symbol(name: str) -> Node:
    """Return the tree of a name that was put together from several tokens."""
    return Node("name" if name.isidentifier() else "symbol", name)


def named_call(parser: Parser, name: str, arguments: tuple[Node, ...]) -> Node:
    """Return the tree of a call, or the number that a constructor such as ``Fraction`` makes."""
    if name in _FRACTION_CONSTRUCTORS and len(arguments) == 2:
        return quotient(*arguments)
    if name in _FRACTION_CONSTRUCTORS | _NUMBER_CONSTRUCTORS and len(arguments) == 1:
        return arguments[0]
    if not parser.notation.is_stored and _makes_matrix(name, arguments):
        raise parser.error(
            f"has {name}(...), which is not a function that text can have",
            f"Write out the matrix, or `{name}`(...) for an undefined function of that name",
        )
    return Node("call" if name.isidentifier() else "undefined", name, arguments)


def _makes_matrix(name: str, arguments: tuple[Node, ...]) -> bool:
    """True of a call such as ``hilbert(4)`` or ``identity_matrix(n)``, but not of ``cauchy(t)``."""
    if name.lower().endswith("matrix"):
        return True
    return name.lower() in _MATRIX_NAMES and any(node.kind == "number" for node in arguments)


def take_braced_word(parser: Parser) -> str:
    """Consume braces, and return the letters and digits in them, with ``_`` for a comma."""
    parser.take()
    letters, depth = [], 1
    while depth:
        token = parser.take()
        if token.kind == "{":
            depth += 1
        elif token.kind == "}":
            depth -= 1
        elif token.kind not in ("\\mathrm", "\\mathit", "\\text"):
            letters.append(token.text.lstrip("\\"))
    if not letters:
        raise parser.error("has empty braces", "Fill them in, or leave them out")
    return "".join(letters).replace(",", "_")


def has_meaning_when_typed(name: str) -> bool:
    """True if typed text may take this name for a constant, a call, or the maker of a matrix."""
    return (
        name in _PRINTED_CONSTANTS
        or UNBRACKETED_CALL.fullmatch(name) is not None
        or name.lower() in _MATRIX_NAMES
        or name.lower().endswith("matrix")
    )
