"""Notes beside an equation that parse as part of it: ``--(1)``, ``(4 marks)``, a distant ``×2``."""

from __future__ import annotations

import re
from collections.abc import Collection

from ...errors import quoted
from ...syntax.characters import GREEK_LETTER_NAMES
from ...syntax.tokens import Tokens, with_depths
from ...syntax.transcript import Edit, Transcript
from .sides import Equation
from .signs import ends_operand, starts_operand

_DASHED_LABEL = re.compile(r"-- [0-9]+|(?:- ?){1,2}[(\[] ?(?:[0-9]+|[ivxIVX]+|[a-z]) ?[)\]]")
_MOST_LABEL_TOKENS = 5
_WIDE_GAP = 3  # spaces


def question_margins(
    transcript: Transcript, equations: list[Equation], listed: Collection[str]
) -> None:
    """Warn of labels, remarks and notes that are read as arithmetic. `listed` are the unknowns."""
    _question_dashed_labels(transcript, equations)
    for equation in equations:
        names = {node.value for node in equation.named_nodes if node.kind == "name"}
        words = {name for name in names if name.isalpha() and name not in listed}
        for side in equation.tokens:
            _question_remarks(transcript, side, words - GREEK_LETTER_NAMES - {"pi"})
        if not equation.is_latex:
            _question_distant_factor(transcript, equation.tokens[-1])


def _removal(tokens: Tokens) -> Edit:
    """Return the edit that removes a run of tokens and the space before it."""
    return Edit(tokens[0].start - len(tokens[0].space), tokens[-1].end, "")


def _question_dashed_labels(transcript: Transcript, equations: list[Equation]) -> None:
    """Warn of endings such as ``-- 1`` and ``- (1)``, which could number the equations."""
    labels = []
    for side in (equation.tokens[-1] for equation in equations):
        for start in range(max(len(side) - _MOST_LABEL_TOKENS, 1), len(side)):
            if side[start].kind != "-":
                continue
            text = "".join(token.space[:1] + token.text for token in side[start:]).lstrip()
            if _DASHED_LABEL.fullmatch(text):
                labels.append(side[start:])
                break
    if labels:
        transcript.guess(
            "dashed label",
            f"{quoted(transcript.text_of(labels[0]))} is read as a term. Leave out a label, or "
            "write a term with one sign and no brackets.",
            other=[_removal(label) for label in labels],
        )


def _question_remarks(transcript: Transcript, side: Tokens, words: Collection[str]) -> None:
    """Warn of a factor in brackets that holds only numbers and names, one of them among `words`."""
    start = None
    for stop, token in enumerate(side, 1):
        if token.kind in ("(", "["):
            start = stop - 1
        elif token.kind in (")", "]") and start is not None:
            if _is_implicit_factor(side, start, stop) and _is_prose(side[start:stop], words):
                transcript.guess(
                    "remark",
                    f"{quoted(transcript.text_of(side[start:stop]))} is read as a factor. Leave "
                    "out a remark, or write * for a product.",
                    other=[_removal(side[start:stop])],
                )
            start = None
        elif token.kind not in ("number", "name"):
            start = None


def _is_implicit_factor(side: Tokens, start: int, stop: int) -> bool:
    """True if the brackets from `start` up to `stop` multiply a neighbour with no sign between."""
    if start and ends_operand(side[start - 1]):
        return side[start - 1].kind not in ("name", "command") or bool(side[start].space)
    return stop < len(side) and starts_operand(side[stop])


def _is_prose(bracketed: Tokens, words: Collection[str]) -> bool:
    """True for ``(4 marks)`` or ``(4 P)``. `question_words` judges a word that stands alone."""
    content = bracketed[1:-1]
    if len(content) < 2:
        return False
    if any(token.text in words and len(token.text) > 2 for token in content):
        return True
    last = content[-1]
    is_count = len(content) == 2 and content[0].kind == "number" and last.text in words
    return is_count and bool(bracketed[0].space and last.space)


def _question_distant_factor(transcript: Transcript, side: Tokens) -> None:
    """Warn of a factor or divisor after a wide gap, unless the gap after its sign is as wide."""
    for position, (token, depth) in enumerate(with_depths(side)):
        gap = len(token.space.expandtabs())
        if depth or not position or gap < _WIDE_GAP - 1 or not ends_operand(side[position - 1]):
            continue
        if token.kind in ("*", "/"):
            is_note = len(side[position + 1].space.expandtabs()) < gap
        else:
            is_note = gap >= _WIDE_GAP and starts_operand(token)
        if is_note:
            transcript.guess(
                "margin note",
                f"{quoted(transcript.text_of(side[position:]))} is read as part of the equation. "
                "Leave out a note in the margin, or close the gap before it.",
                other=[_removal(side[position:])],
                same=[Edit(side[position - 1].end, token.start, " ")],
            )
            return
