"""Amounts in equations that may not be read as meant: ``1.200``, ``50k`` and ``10m/s``."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator
from itertools import pairwise

from ...errors import quoted
from ...syntax.characters import GREEK_LETTER_NAMES, quote_name
from ...syntax.tokens import Token, Tokens
from ...syntax.transcript import Edit, Transcript, insert_before, replace_tokens
from .sides import Equation
from .words import UNIT_LETTERS, UNITS

_THREE_PLACES = re.compile(r"[0-9]*\.[0-9]{3}")
_GROUPED_NUMBER = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{2}0")
# Terms that could be numbers although they hold a name, each with the number that it would be.
_NUMBERS_WITH_LETTERS = [
    (re.compile(pattern), number)
    for pattern, number in (
        (r"([0-9]+)[kK]", r"\g<1>000"),
        (r"([0-9]+)M", r"\g<1>000000"),
        (r"([0-9.]+)[kK]", r"\1*1000"),
        (r"([0-9.]+)M", r"\1*1000000"),
        (r"([0-9]+)k([0-9])", r"\1\g<2>00"),  # a resistor's 4k7
        (r"(1|[0-9]*\.[0-9]*)[dD]([0-9]+)", r"\1e\2"),  # Fortran's exponent
        (r"l(|[02-9][0-9]*)", r"1\1"),
        (r"[oO]", "0"),
        (r"([0-9.]+)[oº]", r"\1"),  # degrees
        (r"j([0-9]+)", r"\1*I"),
        (r"(?:R|Rs|RM|Rp|N|P|K|USD|EUR)([0-9]+0)", r"\1"),  # money
        (r"([0-9.]*)P[iI]", r"\1pi"),
    )
]
# Units that are seldom parameters, even inside an equation.
_CIRCUIT_UNITS = frozenset("VΩ")
_SMALL_CHANGE = re.compile(r"[0-9]{2,}[pc]")  # pence and cents
_UNIT = re.compile(
    r"\(?(?P<name>\\Omega|[^\W\d_²³]+)(?P<exponent>\^?[23]|[²³])?(?:/[a-z]+(?:\^2|²)?)?\)?"
)


def question_thousands(transcript: Transcript, numerals: list[Token]) -> None:
    """Warn if each decimal with three places could count thousands, as ``1.200`` could.

    Where all numbers are decimals, one with another number of places shows that they do not,
    unless one ends in two zeros.
    """
    decimals = [token for token in numerals if _THREE_PLACES.fullmatch(token.text)]
    are_mixed = len(decimals) < len(numerals) and all("." in token.text for token in numerals)
    if are_mixed and not any(token.text.endswith("00") for token in decimals):
        return
    if decimals and all(_GROUPED_NUMBER.fullmatch(token.text) for token in decimals):
        transcript.guess(
            "thousands",
            f"{quoted(decimals[0].text)} is read as a decimal. Leave out a point that separates "
            "thousands, or the last zero of a decimal.",
            other=[replace_tokens([token], token.text.replace(".", "")) for token in decimals],
            same=[replace_tokens([token], token.text[:-1]) for token in decimals],
        )


def question_letters_in_numbers(
    transcript: Transcript,
    equations: list[Equation],
    tokens_by_name: dict[str, list[Token]],
    listed: Collection[str],
) -> None:
    """Warn of a name that could be part of a number wherever it stands: ``50k``, ``l0``."""
    edits: dict[Token, Edit] = {}  # for each such token, what makes a number of its term
    for position, side in (pair for equation in equations for pair in enumerate(equation.tokens)):
        for term in _factors_of(side):
            kinds, text = [token.kind for token in term], transcript.text_of(term)
            # An unknown stands on the left, and a single letter among other terms.
            is_plain_name = (not position and not listed) or (len(text) == 1 and len(side) > 1)
            if kinds != ["number", "name"] and (kinds != ["name"] or is_plain_name):
                continue
            for pattern, number in _NUMBERS_WITH_LETTERS:
                if match := pattern.fullmatch(text):
                    edits[term[-1]] = replace_tokens(term, match.expand(number))
                    break
    # Beside other uses of their letter, d1 and R10 are names with an index.
    letters_of_names = {
        name.rstrip("0123456789")
        for name, tokens in tokens_by_name.items()
        if not all(token in edits for token in tokens)
    }
    for name, tokens in tokens_by_name.items():
        if name.rstrip("0123456789") not in letters_of_names:
            transcript.guess(
                "letter in number",
                f"{name} is read as a name, and not as part of a number. Write the number in "
                f"digits, or `{name}` for the name.",
                other=[edits[token] for token in tokens],
                same=[replace_tokens([token], quote_name(name)) for token in tokens],
            )


def _factors_of(side: Tokens) -> Iterator[list[Token]]:
    """Yield the terms of a side and of its brackets, and each leading factor such as the 4k7 of 4k7*x."""
    run: list[Token] = []
    for token in side:
        if token.kind in ("+", "-", "(", ")"):
            if token.kind != "(":
                yield run
            run = []
            continue
        ends_factor = token.kind == "*" or (token.space and len(run) == 2 and not run[1].space)
        if ends_factor and run and (run[-1].text[-1].isdigit() or run[0].kind == "number"):
            yield run
        run.append(token)
    yield run


def question_units(
    transcript: Transcript,
    equations: list[Equation],
    tokens_by_name: dict[str, list[Token]],
    listed: Collection[str],
) -> None:
    """Warn of a name that could be a unit wherever it stands, as in ``= 10m/s`` or ``5V - x``."""
    units: dict[Token, Tokens] = {}  # each such name, with the whole unit that it begins
    for equation in equations:
        for side in equation.tokens:
            for number, letter in pairwise(side):
                if number.kind == "number" and letter.text in _CIRCUIT_UNITS:
                    units[letter] = [letter]
        right = equation.tokens[-1]
        right = right[1:] if right[0].kind == "-" else right
        if right[0].kind != "number" or len(right) == 1:
            continue
        unit = _UNIT.fullmatch(transcript.text_of(right[1:]))
        is_money = not listed and _SMALL_CHANGE.fullmatch(transcript.text_of(right))
        if not unit or not (is_money or _could_be_unit(unit["name"])):
            continue
        name, is_bracketed = unit["name"], right[1].kind == "("
        if unit["exponent"] and not name.endswith("m"):
            continue  # The digit of 2F2 is an index.
        if name == "\\Omega" and "Omega" not in listed:
            _warn_of_unit(transcript, name, [right[1:]])
        # `question_words` warns of a name after a space, unless it has an exponent.
        elif not right[1].space or is_bracketed or unit["exponent"]:
            units[right[2] if is_bracketed else right[1]] = right[1:]
    for name, tokens in tokens_by_name.items():
        if name not in UNITS and all(token in units for token in tokens):
            _warn_of_unit(transcript, name, [units[token] for token in tokens])


def _could_be_unit(name: str) -> bool:
    """True for the letter of a unit, for a word, and for a sign of another script such as 元."""
    if len(name) == 1:
        return name in UNIT_LETTERS or unicodedata.category(name) == "Lo"
    return name not in GREEK_LETTER_NAMES and name != "pi"


def _warn_of_unit(transcript: Transcript, name: str, units: list[Tokens]) -> None:
    transcript.guess(
        "unit",
        f"{quoted(name)} is read as a factor. Leave out a unit, or write * for a product.",
        other=[replace_tokens(unit, "") for unit in units],
        same=[insert_before(unit[0], "*") for unit in units],
    )
