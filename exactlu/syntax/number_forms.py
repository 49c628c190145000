"""The rules for a number that takes several tokens, and for text that only looks like arithmetic."""

from __future__ import annotations

import re
import unicodedata

from gmpy2 import mpq, mpz

from ..errors import quoted
from .grammar import Parser, enclosed, star_before
from .nodes import Node
from .numerals import parse_decimal, rational_text
from .tokens import Token, Tokens
from .transcript import replace_tokens

DOTS = frozenset({"\\dots", "\\ldots", "\\cdots", "\\vdots", "\\ddots"})
_OTHER_BASE = re.compile(r"0(?:[xX][0-9a-fA-F]|[bB][01]|[oO][0-7])|[0-9.]+_[0-9]")
_NUMBERED_UNKNOWN = re.compile(r"0x[0-9]")
# These are matched against the texts of a few tokens, with a space after each.
_FORTRAN_EXPONENT = re.compile(r"[dD] (?P<sign>[-+]) (?P<digits>[0-9]{2,3}) ")
_TIMES_POWER_OF_TEN = re.compile(
    r"[xX] ?10 \^ (?P<bracket>[({] )?(?:(?P<sign>[-+]) )?(?P<digits>[0-9]+) (?(bracket)[)}] )"
)
_TYPED_EXPONENT = re.compile(r"[dDf]0[0-9]?")  # as in Fortran's 1.5d0 and Julia's 1.5f0
_FLAT_POWER = re.compile(r"10[1-9][0-9]?")
_LETTER_FOR_ZERO = re.compile(r"O[O0]*")
_LONGEST_EXPONENT = 8  # tokens, as in x 10 ^ ( - 3 )
_REPEATED_ENDING = re.compile(r"([0-9]*?)([0-9]+?)\2+")
_MOST_REPEATING_DIGITS = 40  # that are searched for a period


def parse_number(parser: Parser) -> Node:
    """Parse a numeral, and whatever after it belongs to the same number."""
    is_exponent = parser.previous.kind in ("^", "**")
    numeral = parser.take()
    following = parser.next
    if following.kind == "fraction":
        if not numeral.text.isdigit() or (is_exponent and following.space):
            raise parser.error("has two numbers side by side", "Put + or * between them")
        return Node("number", parse_decimal(numeral.text) + fraction_value(parser.take()))
    if following.kind == "name":
        _require_decimal_digits(parser, numeral)
        _question_letters_in_numeral(parser, numeral)
        return Node("number", parse_decimal(numeral.text + _take_exponent(parser, numeral)))
    if following.kind in ("%", "\\%") and parser.peek(1).text not in ("pi", "i", "e"):
        raise parser.error(
            "has an unexpected percent sign, which could also begin a comment or mean a remainder",
            "For a percentage, write a fraction such as 25/100",
            [replace_tokens([numeral, following], f"({numeral.text}/100)")],
        )
    if following.kind == "*":
        _question_lowered_power_of_ten(parser, numeral)
    if "." in numeral.text:
        _require_terminating(parser, numeral)
    elif following.kind == "*" and not is_exponent:
        _question_raised_point(parser, numeral)
    elif following.kind == "-" and not is_exponent:
        _question_lowered_exponent(parser, numeral)
        _question_hyphen_before_fraction(parser, numeral)
    return Node("number", parse_decimal(numeral.text))


def fraction_value(fraction: Token) -> mpq:
    """Return the value of a character such as ``½``."""
    return mpq(unicodedata.normalize("NFKC", fraction.text).replace("⁄", "/"))


def repeating_decimal(numeral: str, period: str) -> mpq:
    """Return the value of a decimal `numeral` after which the digits `period` repeat for ever."""
    places = len(numeral.partition(".")[2])
    tail = mpq(mpz(period), (mpz(10) ** len(period) - 1) * mpz(10) ** places)
    return parse_decimal(numeral) + tail


def is_digits(token: Token) -> bool:
    """True if a token is a numeral with no point and no exponent."""
    return token.kind == "number" and token.text.isdigit()


def is_plain_decimal(numeral: Token) -> bool:
    """True if a numeral has a point and no exponent."""
    return "." in numeral.text and "e" not in numeral.text.lower()


def _require_decimal_digits(parser: Parser, numeral: Token) -> None:
    """Raise for ``0xFF`` or ``1_000``, which would be read as a number times a name."""
    name = parser.next
    if name.space or not _OTHER_BASE.match(numeral.text + name.text):
        return
    if _NUMBERED_UNKNOWN.fullmatch(numeral.text + name.text):
        remedy = f"Write the number in decimal, or 0*{name.text} for a product"
        raise parser.error("is not in plain decimal digits", remedy, [star_before(name)])
    raise parser.error("is not in plain decimal digits", "Write the number in decimal")


def _question_letters_in_numeral(parser: Parser, numeral: Token) -> None:
    """Record a guess at ``1.5d0``, and at ``1O`` with a letter for the zero."""
    name = parser.next
    if name.space or parser.notation.is_stored:
        return
    if is_plain_decimal(numeral) and _TYPED_EXPONENT.fullmatch(name.text):
        ending = f"e{name.text[1:]}"
    elif _LETTER_FOR_ZERO.fullmatch(name.text):
        ending = "0" * len(name.text)
    else:
        return
    parser.transcript.guess(
        "letter in a number",
        f"In {quoted(parser.transcript.text_of([numeral, name]))}, {quoted(name.text)} is read as "
        f"a symbol. For a number, write {quoted(numeral.text + ending)}.",
        other=[replace_tokens([name], ending)],
        same=[star_before(name)],
    )


def _question_raised_point(parser: Parser, numeral: Token) -> None:
    """Record a guess at ``1·5``, where the dot may be a decimal point, as British books print it."""
    run = parser.touches("*", "number")
    if not run or not is_digits(run[1]) or parser.peek(2).kind in ("^", "**", "*"):
        return
    if parser.transcript.text_of(run[:1]) == "·":
        parser.transcript.guess(
            "raised decimal point",
            f"{quoted(parser.transcript.text_of([numeral, *run]))} is read as a product. For a "
            f"decimal, write {numeral.text}.{run[1].text}.",
            other=[replace_tokens(run[:1], ".")],
            same=[replace_tokens(run[:1], "*")],
        )


def _question_lowered_exponent(parser: Parser, ten: Token) -> None:
    """Record a guess at ``10−4`` and ``2×10-4``, which is what a PDF gives for 10⁻⁴."""
    run = parser.touches("-", "number")
    is_typeset = parser.transcript.text_of(run[:1]) != "-"
    is_factor = parser.position > 1 and parser.tokens[parser.position - 2].kind == "*"
    if run and ten.text == "10" and is_digits(run[1]) and (is_typeset or is_factor):
        parser.transcript.guess(
            "lowered exponent",
            f"{quoted(parser.transcript.text_of([ten, *run]))} is read as a difference. For a "
            f"power, write 10^-{run[1].text}.",
            other=[replace_tokens(run[:1], "^-")],
            same=enclosed([ten], "(", ")"),
        )


def _question_lowered_power_of_ten(parser: Parser, numeral: Token) -> None:
    """Record a guess at ``1.2×103``, which is what a PDF gives for 1.2×10³."""
    run = parser.ahead("*", "number")
    if run and parser.transcript.text_of(run[:1]) == "×" and _FLAT_POWER.fullmatch(run[1].text):
        parser.transcript.guess(
            "lowered exponent",
            f"{quoted(parser.transcript.text_of([numeral, *run]))} is read as it stands. For a "
            f"power of ten, write 10^{run[1].text[2:]}. Otherwise write * for ×.",
            other=[replace_tokens(run[1:], f"10^{run[1].text[2:]}")],
            same=[replace_tokens(run[:1], "*")],
        )


def _question_hyphen_before_fraction(parser: Parser, whole: Token) -> None:
    """Record a guess at the entry ``1-1/2``, which is how some write a mixed number."""
    run = parser.touches("-", "number", "/", "number")
    is_whole_entry = parser.position == 1 and parser.peek(len(run)).kind == "end"
    if not run or not is_whole_entry or parser.notation.is_stored:
        return
    if all(map(is_digits, (whole, run[1], run[3]))) and mpz(run[1].text) < mpz(run[3].text):
        parser.transcript.guess(
            "hyphenated mixed number",
            f"{quoted(parser.typed)} is read as a difference. For a mixed number, write + in place "
            "of the hyphen. Otherwise put brackets around it.",
            other=[replace_tokens(run[:1], "+")],
            same=enclosed([whole, *run], "(", ")"),
        )


def _take_exponent(parser: Parser, numeral: Token) -> str:
    """Consume the rest of ``2.0D-01`` or ``1.5x10^3``, and return it as ``e-01``, or else return "".

    Without the point in the numeral, these could be products, and are left as such.
    """
    if parser.next.text[0] not in "dDxX":
        return ""
    run = parser.tokens[parser.position : parser.position + _LONGEST_EXPONENT]
    words = "".join(f"{token.text} " for token in run)
    match = _TIMES_POWER_OF_TEN.match(words)
    if match is None and not any(token.space for token in run[:3]):
        match = _FORTRAN_EXPONENT.match(words)
    if match is None:
        return ""
    length = match[0].count(" ")
    after = parser.peek(length)
    if after.kind == "^" or (after.kind in ("name", "number") and not after.space):
        return ""
    exponent = f"e{match['sign'] or ''}{match['digits']}"
    if is_plain_decimal(numeral):
        parser.position += length
        return exponent
    if match.re is _TIMES_POWER_OF_TEN and run[0].text[1:] == "10":
        typed = parser.transcript.text_of([numeral, *run[:length]])
        parser.transcript.guess(
            "power of ten",
            f"In {quoted(typed)}, {run[0].text} is read as a symbol. For a power of ten, write "
            f"{numeral.text}{exponent}.",
            other=[replace_tokens(run[:1], "*10")],
            same=[star_before(run[0])],
        )
    return ""


def _require_terminating(parser: Parser, numeral: Token) -> None:
    """Raise for ``0.1(6)`` and ``0.333...``, with the fraction that they may stand for."""
    if not is_plain_decimal(numeral):
        return
    run: Tokens = parser.touches("(", "number", ")")
    if run and run[1].text.isdigit():
        fault = "could be a repeating decimal or a product"
        remedy, period = "Write a fraction, or * before the bracket", run[1].text
    elif parser.next.kind.startswith("..") or parser.next.kind in DOTS:
        fault, remedy = "has a decimal that does not end", "Write its exact value, such as 1/3"
        run, period = [parser.next], _evident_period(numeral.text.partition(".")[2])
    else:
        return
    if not period:
        raise parser.error(fault, remedy)
    value = rational_text(repeating_decimal(numeral.text, period))
    raise parser.error(fault, remedy, [replace_tokens([numeral, *run], f"({value})")])


def _evident_period(decimals: str) -> str:
    """Return the digits that repeat through at least the last half of `decimals`, or ""."""
    if len(decimals) > _MOST_REPEATING_DIGITS:
        return ""
    match = _REPEATED_ENDING.fullmatch(decimals)
    return match[2] if match and 2 * len(match[1]) <= len(decimals) else ""
