"""Terms that may be a mistyped unknown, to judge by the other equations of the system."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from ...errors import quoted
from ...syntax.characters import quote_name
from ...syntax.tokens import Token, split_at
from ...syntax.transcript import Transcript, replace_tokens
from .sides import Equation


def question_term_in_place_of_unknown(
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


def question_repeated_unknowns(
    transcript: Transcript, equations: list[Equation], unknowns: Collection[str]
) -> None:
    """Warn of ``2x + 3x - z``, if that equation lacks the y which others have."""
    if transcript.guesses:
        return
    for equation in equations:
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


def question_capitals(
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
