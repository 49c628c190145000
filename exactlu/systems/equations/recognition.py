"""Decides whether an argument is a system of equations or a matrix."""

from __future__ import annotations

import re
import sys
from itertools import takewhile
from typing import Any

from ...formats.objects import is_row
from ...inference.values import is_expression
from ...syntax.tokens import Token, Tokens, plain_text, split_at, tokenize, with_depths
from .signs import CONGRUENCE_SIGNS, MODULUS_WORDS, XOR_SIGNS, is_relation

_SAMPLE_CHARACTERS = 20_000
_RELATION = re.compile(r"[=＝≡]|\\equiv")
_COMMENT_LINES = re.compile(r"(?:[ \t]*+(?:[#%][^\r\n]*+)?[\r\n])*+")
_MATRIX_WORD = re.compile(r"matrix|array|^mat$|^GF$", re.IGNORECASE)
_MATRIX_OPENINGS = frozenset("■⎡⎛┌╭")
_NAME_OF_MATRIX = re.compile(r">*[^\W\d]\w*(?:\[\d+\])?:?")
_KINDS_IN_ROW_OF_NUMBERS = frozenset({"number", "fraction", *"+-/,;|"})
_EQUATION_WORDS = CONGRUENCE_SIGNS | MODULUS_WORDS | XOR_SIGNS


def is_sympy(value: object) -> bool:
    """True for an expression or a matrix of SymPy, which this does not import."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic | sympy.MatrixBase)


def is_equations(data: Any, named: bool, b_needed: bool, b: object = None) -> bool:
    """True if `data` is to be read as equations.

    `named` says that unknowns were given, and `b_needed` that nothing else can give a right-hand
    side. `b` is the second argument: beside an equation, ``y = 2x`` is one too.
    """
    if isinstance(data, str):
        if named or _is_system(data, b_needed):
            return True
        return isinstance(b, str) and _is_system(b, False) and _is_system(data, True)
    if isinstance(data, list | tuple):
        if not data or isinstance(data[0], list):
            return named and not data
        return not any(map(is_row, data)) and any(
            isinstance(x, str | bool) or (is_sympy(x) and not x.is_Number) for x in data
        )
    if is_sympy(data) and getattr(data, "is_Matrix", False):
        return named and 1 in data.shape
    return is_sympy(data) and (
        getattr(data, "is_Equality", False) or (named and is_expression(data))
    )


def has_relation(value: object) -> bool:
    """True for SymPy's ``Eq``, text with ``=`` or ``≡`` outside backquotes, or a list with either."""
    if isinstance(value, list | tuple):
        return any(has_relation(item) for item in value if not isinstance(item, list | tuple))
    if isinstance(value, str):
        if not _RELATION.search(value):
            return False
        return len(value) > _SAMPLE_CHARACTERS or any(map(is_relation, tokenize(value)))
    return is_sympy(value) and getattr(value, "is_Equality", False)


def _is_system(text: str, b_needed: bool) -> bool:
    """True if the start of a text is equations. ``a = 2`` is a matrix, unless it lacks a needed b."""
    if not _RELATION.search(text):
        return False
    comments = _COMMENT_LINES.match(text)
    start = comments.end() if comments else 0
    lines = _lines_without_comments(tokenize(text[start : start + _SAMPLE_CHARACTERS]))
    tokens = [token for line in lines for token in line]
    relations = _relation_positions(tokens)
    if not relations:
        is_one_long_line = len(lines) == 1 and len(text) - start > _SAMPLE_CHARACTERS
        return is_one_long_line and tokens[0].kind not in ("[", "{")
    is_latex = any(token.kind == "command" for token in tokens)
    before, after = tokens[: relations[0]], tokens[relations[0] + 1 :]
    if _opens_matrix(after, is_latex) or (not is_latex and _ends_in_table(lines)):
        return False
    if len(relations) > 1 or is_latex or any(token.text in _EQUATION_WORDS for token in tokens):
        return True
    is_assignment = _NAME_OF_MATRIX.fullmatch(plain_text(before))
    if not is_assignment or tokens[relations[0]].kind != "=":
        return True
    return b_needed and not any(token.kind == "|" for token in after)


def _lines_without_comments(tokens: Tokens) -> list[list[Token]]:
    """Return the lines that are not blank, a comment or a code fence, each up to its comment."""
    lines: list[list[Token]] = [[]]
    is_comment = False
    for token in tokens:
        if token.kind == "\n":
            lines.append([])
            is_comment = False
        elif token.kind in ("#", "%") and (token.space or not lines[-1]):
            is_comment = True
        elif not is_comment:
            lines[-1].append(token)
    return [line for line in lines if line and (line[0].kind != "```" or len(line) > 2)]


def _relation_positions(tokens: Tokens) -> list[int]:
    """Return the positions of ``=`` and ``≡``, but for those in a call such as ``array(…, dtype=int)``."""
    positions = []
    call_depth = None
    for position, (token, depth) in enumerate(with_depths(tokens)):
        if call_depth is not None:
            if depth <= call_depth:
                call_depth = None
        elif is_relation(token):
            positions.append(position)
        elif token.kind == "(" and position and _MATRIX_WORD.search(tokens[position - 1].text):
            call_depth = depth
    return positions


def _opens_matrix(tokens: Tokens, is_latex: bool) -> bool:
    """True if what follows an ``=`` begins as a matrix does."""
    if not tokens:
        return False
    start = takewhile(lambda token: not is_relation(token) and token.text != "\\end", tokens[:10])
    if any(_MATRIX_WORD.search(token.text) or token.text in _MATRIX_OPENINGS for token in start):
        return True
    if tokens[0].kind == "(":
        return any(token.kind == ";" for token in split_at(tokens, (";",))[0][0])
    return not is_latex and tokens[0].kind in ("[", "{")


def _ends_in_table(lines: list[list[Token]]) -> bool:
    """True if the lines with ``=`` are only a title above rows."""
    rows = list(takewhile(lambda line: not any(map(is_relation, line)), reversed(lines)))
    if len(rows) == 1:
        kinds = [token.kind for token in rows[0]]
        return kinds.count("number") > 1 and _KINDS_IN_ROW_OF_NUMBERS.issuperset(kinds)
    return len(rows) > 1 and 2 * len(rows) >= len(lines)
