"""Likely slips in equations that still parse: ``10m``, ``cos30``, ``X`` for ``x``, ``1.200``."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import pairwise

from ...errors import quoted
from ...formats.text.doubtful_functions import with_brackets
from ...formats.text.doubts import Doubt, guess_name
from ...formats.text.foreign_letters import doubt_of_foreign_name, has_foreign_letter, look_alike
from ...syntax.characters import GREEK_LETTER_NAMES, quote_name
from ...syntax.plain import UNBRACKETED_CALL
from ...syntax.tokens import Token, Tokens, split_at
from ...syntax.transcript import Edit, Transcript, insert_before, replace_tokens
from .margins import question_margins
from .sides import Equation
from .stray_names import question_right_hand_names, question_stray_names
from .tree_terms import CONSTANTS, names_in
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
        (r"l(0*)", r"1\1"),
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


def question_slips(
    transcript: Transcript, equations: list[Equation], listed: Collection[str]
) -> None:
    """Warn of what was probably not meant as it is read. `listed` are the named unknowns."""
    tokens_by_name: dict[str, list[Token]] = {}
    numerals = []
    for equation in equations:
        for token in (token for side in equation.tokens for token in side):
            if token.kind == "name" and token.text not in listed:
                tokens_by_name.setdefault(token.text, []).append(token)
            elif token.kind == "number":
                numerals.append(token)
    question_margins(transcript, equations, listed)
    _question_thousands(transcript, numerals)
    _question_crosses(transcript, equations)
    if not listed:
        _question_subscripts_of_pi(transcript, tokens_by_name)
    nodes = (node for equation in equations for node in equation.named_nodes if not node.parts)
    unknowns = listed or set(names_in(nodes)).difference(CONSTANTS)
    # A slip in a name adds an unknown, for which there is then no equation.
    has_spare_unknown = sum(len(equation.sides) - 1 for equation in equations) < len(unknowns)
    if listed or has_spare_unknown:
        _question_letters_in_numbers(transcript, equations, tokens_by_name, listed)
        _question_units(transcript, equations, tokens_by_name, listed)
        _question_capitals(transcript, equations, tokens_by_name, listed)
    _question_spellings(transcript, tokens_by_name, listed)
    if has_spare_unknown and not listed:
        _question_coefficients(transcript, tokens_by_name)
    _question_term_in_place_of_unknown(transcript, equations, listed)
    _question_repeated_unknowns(transcript, equations, unknowns)
    if has_spare_unknown and not listed and not transcript.guesses:
        question_stray_names(transcript, equations)
        if not transcript.guesses:
            question_right_hand_names(transcript, equations)


def _question_term_in_place_of_unknown(
    transcript: Transcript, equations: list[Equation], listed: Collection[str]
) -> None:
    """Warn of the last term of ``x-y+2`` or ``x-y+x``, where all other equations end in z.

    A parameter in that place is questioned too. The equations must be sums of plain terms, with a
    number on the right.
    """
    if len(equations) < 2 or transcript.guesses:
        return
    sums = []
    for equation in equations:
        left, *right = equation.tokens
        terms = [term for term in split_at(left, ("+", "-"))[0] if term]
        if len(right) > 1 or right[0][-1].kind != "number" or any(term[2:] for term in terms):
            return
        sums.append(terms)
    endings = [tuple(term[-1].text for term in terms) for terms in sums]
    candidates = [ending for ending in endings[:3] if all(map(str.isidentifier, ending))]
    usual = max(candidates, key=endings.count, default=())
    differences = [
        (equation, term, name)
        for equation, terms in zip(equations, sums)
        for term, name in zip(terms, usual)
        if term[-1].text != name
    ]
    if len(differences) != 1 or len(usual) < 2 or any(len(terms) != len(usual) for terms in sums):
        return
    equation, term, name = differences[0]
    is_unknown = not term[-1].text[0].isdigit() and (not listed or term[-1].text in listed)
    is_other_unknown = is_unknown and term[-1].text not in usual
    if not is_other_unknown and equation.sides[1].value != 0:
        digits = term[-1].text[: -len(name)] if term[-1].kind == "number" else ""
        transcript.guess(
            "mistyped unknown",
            f"{quoted(equation.typed)} has {quoted(transcript.text_of(term))} and no {name}, unlike "
            "the other equations. If that is meant, move the term to the right side.",
            other=[replace_tokens(term[-1:], digits + name)],
        )


def _question_repeated_unknowns(
    transcript: Transcript, equations: list[Equation], unknowns: Collection[str]
) -> None:
    """Warn of ``2x + 3x - z``, if that equation lacks the y which others have."""
    for equation in equations if not transcript.guesses else ():
        terms = [term for term in split_at(equation.tokens[0], ("+", "-"))[0] if term]
        names = Counter(term[-1].text for term in terms if not term[2:])
        repeated = [name for name, count in names.items() if count > 1 and name in unknowns]
        if not repeated:
            continue
        present = {node.value for node in equation.named_nodes}
        if absent := next((name for name in sorted(unknowns) if name not in present), None):
            transcript.guess(
                "repeated unknown",
                f"{quoted(equation.typed)} has {repeated[0]} twice, and no {absent}. If that is meant, "
                "write the two terms as one.",
            )
            return


def _question_thousands(transcript: Transcript, numerals: list[Token]) -> None:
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


def _question_crosses(transcript: Transcript, equations: list[Equation]) -> None:
    """Warn of the sign × where it could be the letter, as in ``2× + 3y``, or ``8×3`` beside x3."""
    if "×" not in transcript.typed:
        return
    names = {node.value for equation in equations for node in equation.named_nodes}
    for side in (side for equation in equations for side in equation.tokens):
        for cross, after in pairwise(side):
            may_be_letter = after.kind in ("+", "-") or f"x{after.text}" in names
            if transcript.text_of([cross]) == "×" and not cross.space and may_be_letter:
                transcript.guess(
                    "cross",
                    "× is read as a multiplication sign. Write x for the letter, or * for the sign.",
                    other=[replace_tokens([cross], "x")],
                    same=[replace_tokens([cross], "*")],
                )


def _question_subscripts_of_pi(
    transcript: Transcript, tokens_by_name: dict[str, list[Token]]
) -> None:
    """Warn of ``πA + πB = 1``, in which several names occur only directly after π."""
    subscripts = [
        tokens
        for tokens in tokens_by_name.values()
        if all(transcript.typed.endswith("π", 0, token.start) for token in tokens)
    ]
    for tokens in subscripts if len(subscripts) > 1 else ():
        name = tokens[0].text
        transcript.guess(
            "subscript of pi",
            f"π{name} is read as the number π times {name}. Write π_{name} for one name, or π*{name}.",
            other=[insert_before(token, "_") for token in tokens],
            same=[insert_before(token, "*") for token in tokens],
        )


def _question_spellings(
    transcript: Transcript, tokens_by_name: dict[str, list[Token]], listed: Collection[str]
) -> None:
    """Warn of a name such as ``sqrt2``, and of one that looks like another or is of another script."""
    names = {*tokens_by_name, *listed}
    has_latin_name = any(name.isascii() for name in names)
    all_look_latin = all(look_alike(name).isascii() for name in names)
    for name, tokens in tokens_by_name.items():
        if name in ("log2", "log10") and transcript.typed.startswith("(", tokens[0].end):
            continue  # These are functions themselves.
        latin = look_alike(name)
        if call := UNBRACKETED_CALL.fullmatch(name):
            doubt = Doubt("the function", with_brackets(call[1], call[2]))
        elif latin != name and latin in names:
            doubt = Doubt("the other name that looks the same", latin)
        elif has_foreign_letter(name) and (has_latin_name or all_look_latin):
            doubt = doubt_of_foreign_name(name)
        elif name[0] == "l" and f"I{name[1:]}" in tokens_by_name and not tokens[1:]:
            doubt = Doubt("the name with a capital I", f"I{name[1:]}")
        else:
            continue
        guess_name(transcript, tokens, "a name of its own", doubt)


def _question_letters_in_numbers(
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


def _question_units(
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


def _question_capitals(
    transcript: Transcript,
    equations: list[Equation],
    tokens_by_name: dict[str, list[Token]],
    listed: Collection[str],
) -> None:
    """Warn of names such as X and x, of which one is an unknown, unless an equation has both."""
    unknowns = listed or [name for name in tokens_by_name if name == name.lower()]
    by_lower_case = {name.lower(): name for name in unknowns}
    capitals = [name for name in tokens_by_name if by_lower_case.get(name.lower(), name) != name]
    for equation in equations if capitals else ():
        names = {token.text for side in equation.tokens for token in side if token.kind == "name"}
        if len({name.lower() for name in names}) < len(names):
            return
    for name in capitals:
        unknown = by_lower_case[name.lower()]
        transcript.guess(
            "capital",
            f"{name} and {unknown} are read as two names. Spell them alike if they are one, or "
            f"write `{name}`.",
            other=[replace_tokens([token], unknown) for token in tokens_by_name[name]],
            same=[replace_tokens([token], quote_name(name)) for token in tokens_by_name[name]],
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
