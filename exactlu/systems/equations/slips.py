"""Likely slips in equations that still parse: ``10m``, ``cos30``, ``X`` for ``x``, ``1.200``."""

from __future__ import annotations

import re
from collections.abc import Collection

from ...errors import quoted
from ...syntax.characters import quote_name
from ...syntax.plain import UNBRACKETED_CALL
from ...syntax.tokens import Token, split_at
from ...syntax.transcript import Transcript, insert_before, replace_tokens
from .margins import question_margins
from .sides import Equation
from .tree_terms import CONSTANTS, names_in
from .words import UNIT_LETTERS

# Cyrillic and Greek letters that are drawn like Latin ones.
_AS_LATIN = str.maketrans("аеорсухАВЕКМНОРСТХοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "aeopcyxABEKMHOPCTXoABEZHIKMNOPTYX")
_GROUPED_NUMBER = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{2}0")
_ZEROS_BY_SUFFIX = {"k": "000", "K": "000", "M": "000000"}


def question_slips(
    transcript: Transcript, equations: list[Equation], listed: Collection[str]
) -> None:
    """Warn of what was probably not meant as it is read. `listed` are the named unknowns."""
    tokens_by_name: dict[str, list[Token]] = {}
    decimals, has_integer = [], False
    for equation in equations:
        for token in (token for side in equation.tokens for token in side):
            if token.kind == "name" and token.text not in listed:
                tokens_by_name.setdefault(token.text, []).append(token)
            elif token.kind == "number" and "." in token.text:
                decimals.append(token)
            elif token.kind == "number":
                has_integer = True
    question_margins(transcript, equations, listed)
    if has_integer:
        _question_thousands(transcript, decimals)
    _question_spellings(transcript, tokens_by_name, listed)
    nodes = (node for equation in equations for node in equation.named_nodes if not node.parts)
    unknowns = listed or set(names_in(nodes)).difference(CONSTANTS)
    # A slip in a name adds an unknown, for which there is then no equation.
    has_spare_unknown = sum(len(equation.sides) - 1 for equation in equations) < len(unknowns)
    if listed or has_spare_unknown:
        _question_letters_in_numbers(transcript, equations, tokens_by_name)
        _question_units(transcript, equations, tokens_by_name)
    if has_spare_unknown and not listed:
        _question_capitals(transcript, equations, tokens_by_name)
        _question_coefficients(transcript, tokens_by_name)


def _question_thousands(transcript: Transcript, decimals: list[Token]) -> None:
    """Warn if every point could separate thousands, as that of ``1.200`` could."""
    if decimals and all(_GROUPED_NUMBER.fullmatch(token.text) for token in decimals):
        transcript.guess(
            "thousands",
            f"{quoted(decimals[0].text)} is read as a decimal. Leave out a point that separates "
            "thousands, or the last zero of a decimal.",
            other=[replace_tokens([token], token.text.replace(".", "")) for token in decimals],
            same=[replace_tokens([token], token.text[:-1]) for token in decimals],
        )


def _question_spellings(
    transcript: Transcript, tokens_by_name: dict[str, list[Token]], listed: Collection[str]
) -> None:
    """Warn of a name such as ``sqrt2``, and of one that looks like another but is not Latin."""
    for name, tokens in tokens_by_name.items():
        latin = name.translate(_AS_LATIN)
        if call := UNBRACKETED_CALL.fullmatch(name):
            kind, other = "call without brackets", f"{call[1]}({call[2]})"
            message = f"{name} is read as one name. Write {other}, or `{name}` for the name."
        elif latin != name and (latin in tokens_by_name or latin in listed):
            kind, other = "alphabet", latin
            message = (
                f"{name} and {latin} are read as two names, since only the second is in Latin "
                "letters. Spell them alike if they are one."
            )
        else:
            continue
        transcript.guess(
            kind,
            message,
            other=[replace_tokens([token], other) for token in tokens],
            same=[replace_tokens([token], quote_name(name)) for token in tokens],
        )


def _question_letters_in_numbers(
    transcript: Transcript, equations: list[Equation], tokens_by_name: dict[str, list[Token]]
) -> None:
    """Warn of a name that could be part of a number wherever it stands: ``50k``, ``l0``."""
    numbers: dict[Token, str] = {}  # what each such token would be, as part of a number
    for side in (side for equation in equations for side in equation.tokens):
        for term in split_at(side, ("+", "-"))[0]:
            kinds = [token.kind for token in term]
            if kinds == ["name"] and re.fullmatch("l0+", term[0].text):
                numbers[term[0]] = term[0].text.replace("l", "1")
            elif kinds == ["number", "name"] and not term[1].space:
                numeral, suffix = term
                if zeros := _ZEROS_BY_SUFFIX.get(suffix.text):
                    numbers[suffix] = zeros if numeral.text.isdecimal() else f"*1{zeros}"
    for name, tokens in tokens_by_name.items():
        if all(token in numbers for token in tokens):
            transcript.guess(
                "letter in number",
                f"{name} is read as a name, and not as part of a number. Write the number in "
                f"digits, or `{name}` for the name.",
                other=[replace_tokens([token], numbers[token]) for token in tokens],
                same=[replace_tokens([token], quote_name(name)) for token in tokens],
            )


def _question_units(
    transcript: Transcript, equations: list[Equation], tokens_by_name: dict[str, list[Token]]
) -> None:
    """Warn of a letter that could be a unit, if it stands only in right sides such as ``10m``."""
    endings = set()
    for equation in equations:
        kinds = [token.kind for token in equation.tokens[-1]]
        if kinds in (["number", "name"], ["-", "number", "name"]):
            endings.add(equation.tokens[-1][-1])
    for name, tokens in tokens_by_name.items():
        # `question_words` warns of a letter after a space.
        attached = [token for token in tokens if not token.space]
        if name in UNIT_LETTERS and attached and endings.issuperset(tokens):
            transcript.guess(
                "unit",
                f"{quoted(name)} is read as a factor. Leave out a unit, or write * for a product.",
                other=[replace_tokens([token], "") for token in attached],
                same=[insert_before(token, "*") for token in attached],
            )


def _question_capitals(
    transcript: Transcript, equations: list[Equation], tokens_by_name: dict[str, list[Token]]
) -> None:
    """Warn of names such as X and x, unless some equation has such a pair."""
    capitals = [
        name for name in tokens_by_name if name != name.lower() and name.lower() in tokens_by_name
    ]
    for equation in equations if capitals else ():
        names = {token.text for side in equation.tokens for token in side if token.kind == "name"}
        if len({name.lower() for name in names}) < len(names):
            return
    for name in capitals:
        transcript.guess(
            "capital",
            f"{name} and {name.lower()} are read as two names. Spell them alike if they are one, "
            "or list the unknowns.",
            other=[replace_tokens([token], name.lower()) for token in tokens_by_name[name]],
        )


def _question_coefficients(transcript: Transcript, tokens_by_name: dict[str, list[Token]]) -> None:
    """Warn of names such as those in ``ax + by``, which have different first and last letters."""
    names = [name for name in tokens_by_name if re.fullmatch("[a-w][xyz]", name)]
    if len({name[0] for name in names}) > 1 and len({name[1] for name in names}) > 1:
        transcript.guess(
            "coefficients",
            f"{names[0]} and {names[1]} are read as unknowns, and not as products. List the "
            "unknowns with unknowns= (--unknowns on the command line).",
        )
