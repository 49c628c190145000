"""Names that may be no unknowns at all, in a system that has too few equations for its names.

A slip, a unit or a remark adds a name that occurs once, and has nothing to do with the others.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection

from ...formats.text.doubts import name_token
from ...syntax.characters import GREEK_LETTER_NAMES, quote_name
from ...syntax.transcript import Transcript, replace_tokens
from .sides import Equation
from .tree_terms import CONSTANTS, names_in

_USUAL_UNKNOWN = re.compile(r"[u-z](?:_?[0-9]+)?")
_LETTER_AND_INDEX = re.compile(r"([^\W\d_])_?([0-9]{1,9})")
_STEM_AND_SUBSCRIPT = re.compile(r"([^\W\d_]+)(?:_\w+|[0-9]+)")
# Letters that are used together, although they are no neighbours in the alphabet.
_USUAL_PAIRS = frozenset(map(frozenset, ("zt", "zw", "zu", "xz", "lw", "lb", "αβ", "λμ")))


def question_stray_names(transcript: Transcript, equations: list[Equation]) -> None:
    """Warn of each name that occurs once, and is related to no other name."""
    nodes = [
        node
        for equation in equations
        for node in equation.named_nodes
        if node.kind == "name" and node.value not in CONSTANTS
    ]
    counts = Counter(node.value for node in nodes)
    stems = Counter(match[1] for match in map(_STEM_AND_SUBSCRIPT.fullmatch, counts) if match)
    words = set(filter(_is_word, counts))
    any_name_recurs = len(counts) < len(nodes)
    for node in nodes:
        name = node.value
        if counts[name] > 1 or _has_relative(name, counts, stems, words):
            continue
        is_plain = len(name) == 1 or (name.isalpha() and len(words) > 1)
        token = name_token(node)
        if len(counts) > 1 and (any_name_recurs or not is_plain):
            transcript.guess(
                "stray name",
                f"{name} is read as one more unknown, which is in only one equation. Correct it, "
                "or list the unknowns with unknowns= (--unknowns on the command line).",
                same=[replace_tokens([token], quote_name(name))] if token else [],
            )


def question_right_hand_names(transcript: Transcript, equations: list[Equation]) -> None:
    """Warn of the a and b of ``x + y = a, x - y = b``, which look like parameters."""
    left = set(names_in(equation.sides[0] for equation in equations)).difference(CONSTANTS)
    right = (node for equation in equations for side in equation.sides[1:] for node in side.walk())
    names = {node.value for node in right if node.kind == "name"} - CONSTANTS
    others = [name for name in names if not _USUAL_UNKNOWN.fullmatch(name)]
    if left and others and all(map(_USUAL_UNKNOWN.fullmatch, left)):
        transcript.guess(
            "right-hand names",
            f"{min(others)} is read as an unknown, like every name. If it is a parameter, list the "
            "unknowns with unknowns= (--unknowns on the command line).",
        )


def _is_word(name: str) -> bool:
    return len(name) > 1 and name.isalpha() and name not in GREEK_LETTER_NAMES


def _has_relative(
    name: str, names: Collection[str], stems: Counter[str], words: Collection[str]
) -> bool:
    """True if another name goes with this one, as y does with x, x2 with x1, or a word with a word."""
    if len(name) == 1:
        neighbours = (chr(ord(name) - 1), chr(ord(name) + 1))
        partners = (other for pair in _USUAL_PAIRS if name in pair for other in pair - {name})
        return any(other in names for other in (*neighbours, *partners))
    if name in GREEK_LETTER_NAMES:
        return any(other in names for other in GREEK_LETTER_NAMES - {name})
    if name in words:
        return len(words) > 1
    if indexed := _LETTER_AND_INDEX.fullmatch(name):
        letter, index = indexed[1], int(indexed[2])
        reach = 5 if stems[letter] == len(names) else 1  # further if there is only one letter
        are_numbered = any(
            f"{letter}{joint}{k}" in names
            for joint in ("", "_")
            for k in (0, 1, *range(index - reach, index + reach + 1))
            if k != index
        )
        return are_numbered or (index == 1 and letter not in names)
    subscripted = _STEM_AND_SUBSCRIPT.fullmatch(name)
    return subscripted is not None and stems[subscripted[1]] > 1
