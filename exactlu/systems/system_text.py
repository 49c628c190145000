"""A matrix or a system as plain text that reads back as the same input."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..core.store import Store
from ..formats.notes import note_lines
from ..inference.values import value_text
from ..render.document import needs_brackets
from ..render.text import aligned_rows
from ..runtime.memory import require_room_for_dense_text
from ..syntax.characters import GREEK_LETTER_NAMES, quote_name
from ..syntax.plain import UNBRACKETED_CALL
from ..syntax.tokens import Tokens, closing_position, tokenize
from .equations.numeric_signs import is_numeric_sign
from .equations.signs import could_be_factor

_BYTES_PER_CELL = 100  # an estimate of the memory that printing one entry takes
_LONGEST_CHECKED_TEXT = 20_000  # characters: a longer system is not read back before it is shown
_MODULAR_FIELD_NOTE = re.compile(r"# exactlu field: (?:GF|Zmod)\(([0-9]+)\)")
_EQUATION_NOTE = re.compile(r"# exactlu (field|unknowns): ([^\r\n]+)\r?\n")
# Names that mean something else in an equation, unless they are in backquotes.
_SPECIAL_NAME = re.compile(
    r"I|i|pi|l0+|(?i:and|or|xor|mod|nan|inf|infinity|oo|zoo|true|false|none|null)"
    rf"|{UNBRACKETED_CALL.pattern}"
)


class NotedEquations(NamedTuple):
    """The text of equations, and the field and the unknowns that notes above them state."""

    text: str
    field: str | None
    unknowns: str | None


def split_notes(text: str) -> NotedEquations:
    """Return equations apart from the notes that `system_lines` wrote above them.

    A blank line stays for each note, so that messages give the right line numbers.
    """
    notes, end = {}, 0
    while note := _EQUATION_NOTE.match(text, end):
        notes[note[1]], end = note[2], note.end()
    if "unknowns" not in notes:
        return NotedEquations(text, None, None)
    equations = "\n" * text.count("\n", 0, end) + text[end:]
    return NotedEquations(equations, notes.get("field"), notes["unknowns"])


def matrix_lines(matrix: Store, bar: int | None) -> list[str]:
    """Return the notes and the rows of a matrix, with a bar after `bar` columns."""
    if 0 in matrix.shape:
        return [*note_lines(matrix), "[]"]
    require_room_for_dense_text(
        *matrix.shape, _BYTES_PER_CELL, "Write it as .mtx, or use --format json --sparse."
    )
    return [*note_lines(matrix), *aligned_rows(matrix.map_to_lists(matrix.domain.to_text), bar)]


def modulus_text(matrix: Store) -> str | None:
    """Return n if the entries are integers modulo n, or formulas in those, and otherwise None."""
    match = _MODULAR_FIELD_NOTE.fullmatch(next(note_lines(matrix), ""))
    return match[1] if match else None


def system_lines(augmented: Store, unknowns: Sequence[object]) -> list[str]:
    """Return the notes and equations of [A | b]. If a reader would warn, all names are in backquotes."""
    from .equations.reading import reads_without_guess

    notes = _equation_notes(augmented, unknowns)
    lines = list(equation_lines(augmented, unknowns))
    text, listed = "\n".join(lines), list(map(str, unknowns)) if notes else []
    if len(text) <= _LONGEST_CHECKED_TEXT and not reads_without_guess(text, listed):
        lines = list(equation_lines(augmented, unknowns, quotes_all=True))
    return notes + lines


def _equation_notes(augmented: Store, unknowns: Sequence[object]) -> list[str]:
    """Return the comment lines for a field and for unknowns that the equations do not show."""
    notes = [] if modulus_text(augmented) else list(note_lines(augmented))
    names = list(map(_unknown_text, unknowns))
    are_all_names_in_order = (
        all(isinstance(unknown, str) for unknown in unknowns)
        and not augmented.domain.symbols()
        and "pi" not in str(augmented.domain)  # which could be taken for an unknown
        and list(unknowns) == sorted(unknowns, key=natural_order)
    )
    if notes or not are_all_names_in_order:
        notes.append(f"# exactlu unknowns: {', '.join(names)}")
    return notes


def natural_order(name: object) -> list[tuple[str, int, str]]:
    """Return a key by which x2 comes before x10."""
    return [
        (word, len(digits.lstrip("0")), digits.lstrip("0"))
        for word, digits in re.findall(r"(\D*)(\d*)", str(name))
    ]


def equation_lines(
    augmented: Store, unknowns: Sequence[object], quotes_all: bool = False
) -> Iterator[str]:
    """Yield an equation for each row of [A | b].

    An unknown whose column is zero is kept in the first equation, with the coefficient 0.
    """
    domain, names = augmented.domain, list(map(_unknown_text, unknowns))
    if quotes_all:
        names = [quote_name(x) if isinstance(x, str) else name for x, name in zip(unknowns, names)]
    # A reader would question these names: hx2 beside the unknown x2 could be a product.
    spellings = {"I": "sqrt(-1)"} | {
        name: quote_name(name)
        for name in {x.name for x in domain.symbols()} - GREEK_LETTER_NAMES
        if quotes_all or _is_special(name) or name == "j" or any(x in name for x in names)
    }
    rows: list[dict[int, str]] = [{} for _ in range(augmented.shape[0])]
    for i, j, a in augmented.entries():
        rows[i][j] = _respelled(domain.to_text(a), spellings)
    for j in set(range(len(names))).difference(*rows):
        rows[0][j] = "0"
    modulus = modulus_text(augmented)
    ending = f" (mod {modulus})" if modulus else ""
    for row in rows:
        right_side = row.pop(len(names), "0")
        terms = "".join(_signed_term(row[j], names[j]) for j in sorted(row)) or f" + 0*{names[0]}"
        left_side = terms[3:] if terms.startswith(" + ") else f"-{terms[3:]}"
        yield f"{left_side} = {right_side}{ending}"


def _is_special(name: str) -> bool:
    """True if an equation can have this name only in backquotes."""
    return bool(_SPECIAL_NAME.fullmatch(name)) or any(map(is_numeric_sign, name))


def _signed_term(coefficient: str, unknown: str) -> str:
    """Return a term with the sign that joins it to the one before, such as `` - 2*x``."""
    sign, magnitude = "+", coefficient
    if coefficient.startswith("-") and not needs_brackets(coefficient[1:].replace("/", "*")):
        sign, magnitude = "-", coefficient[1:]
    if magnitude == "1":
        return f" {sign} {unknown}"
    factor = f"({magnitude})" if needs_brackets(magnitude) else magnitude
    return f" {sign} {factor}*{unknown}"


def _respelled(text: str, spellings: dict[str, str]) -> str:
    """Return an expression's text with some names replaced by their `spellings`.

    A short name that is a function of a sum is quoted, since ``f(t + 1)`` could be a product.
    """
    tokens, pieces = tokenize(text), []
    for position, token in enumerate(tokens):
        spelling = text[token.start : token.end]
        if token.kind == "name" and _is_short_name_before_sum(tokens, position):
            spelling = quote_name(token.text)
        elif token.kind == "name":
            spelling = spellings.get(token.text, spelling)
        pieces.append(token.space + spelling)
    return "".join(pieces)


def _is_short_name_before_sum(tokens: Tokens, position: int) -> bool:
    is_called = position + 1 < len(tokens) and tokens[position + 1].kind == "("
    if not is_called or not could_be_factor(tokens[position].text):
        return False
    argument = tokens[position + 2 : closing_position(tokens, position + 1)]
    return any(token.kind in ("+", "-") for token in argument)


def _unknown_text(unknown: object) -> str:
    """Return an unknown as an equation names it."""
    if not isinstance(unknown, str):
        return value_text(unknown, ())
    tokens = [(token.kind, token.text) for token in tokenize(unknown, plain_letters=True)]
    is_plain = tokens == [("name", unknown)] and not _is_special(unknown)
    return unknown if is_plain else quote_name(unknown)
