"""Reads the equations in one or more texts, and finds the field that they state."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Collection, Sequence
from itertools import accumulate
from typing import NamedTuple

from ...errors import InputError, quoted
from ...inference.entry_options import EntryOptions
from ...inference.field_names import resolve_field
from ...matrix.argument_types import FieldLike
from ...runtime.limits import require_within_limit
from ...syntax.numerals import rational_text
from ...syntax.tokens import Token
from ...syntax.transcript import Transcript, read_text
from .functions import question_functions
from .labels import without_assigned_names, without_labels
from .names import question_names, with_products
from .numeric_signs import separate_numeric_signs
from .sides import Equation, parse_equation, require_plain_exponents
from .slips import question_slips
from .splitting import split_equations
from .tree_terms import CONSTANTS, names_in, tree_terms
from .words import split_asked_names


class TypedEquations(NamedTuple):
    """The equations of each text, and a sentence for each thing that was left out of them."""

    by_text: list[list[Equation]]
    dropped: tuple[str, ...]


def equation_place(k: int, typed: str | None) -> str:
    """Return the name of the k-th equation in a message, with its text if it has one."""
    return f"equation {k + 1}" + (f", {quoted(typed)}" if typed else "")


def read_equations(
    texts: Sequence[str], listed: Collection[str], other_names: Collection[str]
) -> TypedEquations:
    """Return the equations in some texts, which a suggestion joins by line ends.

    `listed` are the unknowns that the user named, and `other_names` occur in equations of SymPy.
    """
    typed = "\n".join(texts)
    sign_count = sum(map(typed.count, "+-−=≡"))
    require_within_limit("terms", sign_count, f"the equations have {sign_count:,} terms")
    starts = list(accumulate(len(text) + 1 for text in texts[:-1]))

    def reader(transcript: Transcript) -> list[list[Equation]]:
        separate_numeric_signs(transcript)
        if transcript.typed != typed:  # a suggestion
            by_text = _read(transcript, [transcript.tokens], listed, other_names)
            _require_linear(by_text[0], listed)
            return by_text
        if not starts:
            return _read(transcript, [transcript.tokens], listed, other_names)
        tokens_by_text: list[list[Token]] = [[] for _ in texts]
        for token in transcript.tokens:
            tokens_by_text[bisect_right(starts, token.start)].append(token)
        return _read(transcript, tokens_by_text, listed, other_names)

    by_text, transcript = read_text(typed, reader)
    return TypedEquations(by_text, tuple(dict.fromkeys(transcript.dropped)))


def reads_without_guess(text: str, listed: Collection[str] = ()) -> bool:
    """True if a text reads as equations with no error and no warning."""
    transcript = Transcript(text)
    try:
        separate_numeric_signs(transcript)
        _read(transcript, [transcript.tokens], listed, ())
        transcript.require_complete()
    except InputError:
        return False
    return not transcript.guesses


def _require_linear(equations: list[Equation], listed: Collection[str]) -> None:
    """Refuse equations that are not linear in the `listed` unknowns, or else in all their names."""
    sides = [side for equation in equations for side in equation.sides]
    columns = {name: column for column, name in enumerate(listed or names_in(sides))}
    for side in sides:
        list(tree_terms(side, columns, 1))


def _read(
    transcript: Transcript,
    tokens_by_text: list[list[Token]],
    listed: Collection[str],
    other_names: Collection[str],
) -> list[list[Equation]]:
    """Return the equations of each text. Labels and names are judged over all the texts."""
    runs: list[list[Token]] = []
    sources: list[tuple[int, bool]] = []  # of each equation: its text, and whether that is LaTeX
    asked: set[str] = set()
    for index, tokens in enumerate(tokens_by_text):
        tokens, asked_here = split_asked_names(transcript, tokens)
        asked |= asked_here
        pieces, is_latex = split_equations(transcript, tokens)
        runs += pieces
        sources += [(index, is_latex)] * len(pieces)
    runs = without_assigned_names(transcript, without_labels(transcript, runs, listed), listed)
    each = EntryOptions(
        describe_position=lambda k: equation_place(k, transcript.text_of(runs[k]))
    ).map_locating_errors
    equations = each(
        lambda k: parse_equation(transcript, runs[k], sources[k][1], listed), range(len(runs))
    )
    names = names_in(
        node for equation in equations for node in equation.named_nodes if not node.parts
    )
    if asked and asked != set(listed or {*names, *other_names}):
        raise transcript.error(
            "The names after 'for' are not exactly the unknowns. Leave the words out, and list the "
            "unknowns with unknowns= (--unknowns)."
        )
    known = {*names, *listed, *other_names}
    letters = {name[0] for name in known if re.fullmatch("[eE]_?[0-9]*", name)}

    def checked(equation: Equation) -> Equation:
        for side in equation.tokens:
            require_plain_exponents(transcript, side, known, letters)
        return with_products(transcript, equation, listed or names, bool(listed))

    equations = each(checked, equations)
    question_names(transcript, equations, listed)
    question_functions(transcript, equations, listed)
    question_slips(transcript, equations, listed)
    _question_missing_moduli(transcript, equations)
    if not other_names:
        _question_absent_unknowns(transcript, equations, listed)
    by_text: list[list[Equation]] = [[] for _ in tokens_by_text]
    for (index, _), equation in zip(sources, equations):
        by_text[index].append(equation)
    return by_text


def _question_absent_unknowns(
    transcript: Transcript, equations: list[Equation], listed: Collection[str]
) -> None:
    """Warn if the equations have names, but none of them is a `listed` unknown."""
    if not listed or not all(name.isidentifier() for name in listed) or transcript.guesses:
        return
    nodes = [node for equation in equations for node in equation.named_nodes]
    names = {node.value for node in nodes if node.kind == "name"} - CONSTANTS
    has_quoted_name = "`" in transcript.typed  # which shows that the names were checked
    if names and not has_quoted_name and not any(node.value in listed for node in nodes):
        transcript.guess(
            "absent unknowns",
            f"No listed unknown is in the equations, so {min(names)} is read as a parameter. Spell "
            "the unknowns as the equations do, with spaces between them.",
        )


def _question_missing_moduli(transcript: Transcript, equations: list[Equation]) -> None:
    """Warn of a plain equation among congruences, unless one modulus follows the whole system."""
    if not any(equation.modulus for equation in equations[:-1]):
        return
    for equation in equations:
        if not equation.modulus and not equation.is_congruence:
            transcript.guess(
                "modulus",
                f"{quoted(equation.typed)} has no modulus, and is read with that of the other "
                "equations. Write the modulus after it too.",
            )


def stated_field(equations: Sequence[Equation], field: FieldLike) -> FieldLike:
    """Return the field of the equations: that of their modulus or their xor, or else `field`."""
    moduli = list(dict.fromkeys(equation.modulus for equation in equations if equation.modulus))
    has_xor = any(equation.has_xor for equation in equations)
    if not (moduli or has_xor or any(equation.is_congruence for equation in equations)):
        return field
    moduli_texts = [rational_text(modulus) for modulus in moduli[:2]]
    if len(moduli) > 1:
        raise InputError(
            f"The equations are modulo {moduli_texts[0]} and modulo {moduli_texts[1]}. Give all of "
            "them one modulus."
        )
    domain = resolve_field(field)
    characteristic = domain.characteristic if domain else 0
    if moduli:
        is_extension = domain is not None and domain.order > characteristic
        if field is not None and (characteristic != moduli[0] or is_extension):
            raise InputError(
                f"The equations are modulo {moduli_texts[0]}, but the field is {domain or field}. "
                "Leave the field out, or make them agree."
            )
        characteristic = moduli[0]
        field = f"Zmod({moduli_texts[0]})" if field is None else field
    if has_xor and field is None:
        _require_bits(equations)
        return "GF(2)"
    if has_xor and characteristic != 2:
        raise InputError(
            f"xor is addition in characteristic 2, but the equations are over {domain or field}. "
            "Write + for it, or give the field GF(2)."
        )
    if not characteristic:
        raise InputError(
            "The congruences have no modulus. Write (mod n) after them, or give field= (--mod on "
            "the command line)."
        )
    return field


def _require_bits(equations: Sequence[Equation]) -> None:
    """Refuse any number but 0 and 1, since xor of larger numbers is not addition in GF(2)."""
    for k, equation in enumerate(equations):
        for node in (node for side in equation.sides for node in side.walk()):
            if node.kind == "number" and node.value not in (0, 1):
                raise InputError(
                    f"{equation_place(k, equation.typed)}: {quoted(node.typed or str(node))} is no "
                    "bit, so xor needs a field. Give one such as GF(2^8) for bytes, with field= "
                    "(--field on the command line)."
                )
