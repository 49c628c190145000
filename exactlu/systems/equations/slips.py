"""Likely slips in equations that still parse: ``10m``, ``cos30``, ``X`` for ``x``, ``1.200``."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import pairwise

from ...errors import quoted
from ...formats.text.debris import check_invisible_spaces
from ...formats.text.doubtful_functions import with_brackets
from ...formats.text.doubts import Doubt, guess_name
from ...formats.text.foreign_letters import doubt_of_foreign_name, has_foreign_letter, look_alike
from ...syntax.grammar import enclosed
from ...syntax.plain import UNBRACKETED_CALL
from ...syntax.tokens import Token, split_at
from ...syntax.transcript import Transcript, insert_before, replace_tokens
from .margins import question_margins
from .mistyped_unknowns import (
    question_capitals,
    question_repeated_unknowns,
    question_term_in_place_of_unknown,
)
from .quantities import question_letters_in_numbers, question_thousands, question_units
from .sides import Equation
from .stray_names import question_right_hand_names, question_stray_names
from .tree_terms import CONSTANTS, names_in

_FACTOR_AND_CALL = re.compile(rf"([A-Z][0-9]*)?{UNBRACKETED_CALL.pattern}")  # as in T1cos30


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
    question_thousands(transcript, numerals)
    check_invisible_spaces(transcript)
    _question_crosses(transcript, equations)
    _question_numerators(transcript, equations)
    if not listed:
        _question_subscripts_of_pi(transcript, tokens_by_name)
    nodes = (node for equation in equations for node in equation.named_nodes if not node.parts)
    unknowns = listed or set(names_in(nodes)).difference(CONSTANTS)
    # A slip in a name adds an unknown, for which there is then no equation.
    has_spare_unknown = sum(len(equation.sides) - 1 for equation in equations) < len(unknowns)
    if listed or has_spare_unknown:
        question_letters_in_numbers(transcript, equations, tokens_by_name, listed)
        question_units(transcript, equations, tokens_by_name, listed)
        question_capitals(transcript, equations, tokens_by_name, listed)
    _question_spellings(transcript, tokens_by_name, listed)
    if has_spare_unknown and not listed:
        _question_coefficients(transcript, tokens_by_name)
    question_term_in_place_of_unknown(transcript, equations, listed)
    question_repeated_unknowns(transcript, equations, unknowns)
    if has_spare_unknown and not listed and not transcript.guesses:
        question_stray_names(transcript, equations)
        if not transcript.guesses:
            question_right_hand_names(transcript, equations)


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


def _question_numerators(transcript: Transcript, equations: list[Equation]) -> None:
    """Warn of ``x+1/2 + y``, whose spaces show that the numerator may be x+1."""
    if "/" not in transcript.typed:
        return
    for side in (side for equation in equations for side in equation.tokens):
        terms, signs = split_at(side, ("+", "-"))
        joints = [joint for joint in zip(terms, signs, terms[1:]) if joint[0] and joint[2]]
        if not any(sign.space and right[0].space for _, sign, right in joints):
            continue
        for left, sign, right in joints:
            (above, *_), slashes = split_at(right, ("/",))
            is_tight = not sign.space and not right[0].space
            if is_tight and slashes and above and all(token.kind != "/" for token in left):
                transcript.guess(
                    "numerator",
                    f"In {quoted(transcript.text_of([*left, *right]))}, only "
                    f"{transcript.text_of(above)} is divided. Put brackets around a numerator, or "
                    "spaces around the sign.",
                    other=enclosed([*left, *above], "(", ")"),
                    same=[replace_tokens([sign], f" {sign.text} ")],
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
    if len(subscripts) < 2:
        return
    for tokens in subscripts:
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
    has_latin_letter = any(re.search("[A-Za-z]", name) for name in names)
    all_look_latin = all(look_alike(name).isascii() for name in names)
    for name, tokens in tokens_by_name.items():
        if name in ("log2", "log10") and transcript.typed.startswith("(", tokens[0].end):
            continue  # These are functions themselves.
        latin = look_alike(name)
        if call := _FACTOR_AND_CALL.fullmatch(name):
            factor = f"{call[1]}*" if call[1] else ""
            doubt = Doubt("the function", factor + with_brackets(call[2], call[3]))
        elif latin != name and latin in names:
            doubt = Doubt("the other name that looks the same", latin)
        elif has_foreign_letter(name) and (has_latin_letter or all_look_latin):
            doubt = doubt_of_foreign_name(name)
        elif name[0] == "l" and f"I{name[1:]}" in tokens_by_name and not tokens[1:]:
            doubt = Doubt("the name with a capital I", f"I{name[1:]}")
        else:
            continue
        guess_name(transcript, tokens, "a name of its own", doubt)


def _question_coefficients(transcript: Transcript, tokens_by_name: dict[str, list[Token]]) -> None:
    """Warn of names such as those in ``ax + by``, which have different first and last letters."""
    names = [name for name in tokens_by_name if re.fullmatch("[a-w][xyz]", name)]
    if len({name[0] for name in names}) > 1 and len({name[1] for name in names}) > 1:
        transcript.guess(
            "coefficients",
            f"{names[0]} and {names[1]} are read as unknowns, and not as products. List the "
            "unknowns with unknowns= (--unknowns on the command line).",
        )
