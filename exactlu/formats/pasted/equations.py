"""Equations as they are typed or pasted, to the trees of their sides."""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Sequence
from itertools import islice

from ...errors import InputError, quoted
from ...syntax.characters import QUOTED_NAME, normalize_characters
from ...syntax.parser import Node, parse
from .from_latex import latex_lines, translated
from .literal import read_literal, uncommented
from .numbering import rejoined, unlabelled, with_plain_labels, with_whole_labels
from .splitting import mask, split, unquoted

_SYSTEM = re.compile(
    r"\\begin\s*\{(d?cases|aligned|align\*?|alignat\*?|eqnarray\*?|gather(?:ed|\*)?|array)\}"
)
_LATEX_FRAME = re.compile(
    r"\\begin\s*\{(?:array|alignat\*?)\}\s*\{[^{}]*\}|\\(?:begin|end)\s*\{[a-z]+\*?\}|\\left\s*\\\{"
    r"|\\right\s*\.|\\[][]|\$|&|\{\}|\\(?:nonumber|notag)\b|\\(?:tag\*?|label)\{[^{}]*\}"
    r"|(?P<line_end>\\\\)"
)
# Fortran's 2.0D-01 is a numeral too.
_SIGNED_EXPONENT = re.compile(
    r"(?<![\w.])(?:[0-9.]++([eE])[-+][0-9]++(\s*[^\W\d])?|[0-9]*+\.[0-9]*+([dD])[-+][0-9]{2,3}\b)"
)
_UNSIGNED_EXPONENT = re.compile(r"(?<![\w.])([0-9.]++)([eE][0-9]\w*)")


def has_equals(text: str) -> bool:
    return "=" in re.sub(QUOTED_NAME, "", normalize_characters(text))


def is_system(text: str, bar_needed: bool) -> bool:
    """Text such as ``A = [1 2]`` or ``a = 2`` is a matrix, unless it lacks a bar that is needed."""
    if not has_equals(text):
        return False
    try:
        cells = read_literal(text)
    except InputError:
        return not re.search(r"=\s*[\[{]|matrix|array\(", text, re.IGNORECASE)
    if any(has_equals(x) for row in cells.values for x in row):
        return True
    return (
        bar_needed
        and cells.columns_before_bar is None
        and not re.search(r"=\s*[\[{]|matrix", text, re.IGNORECASE)
    )


def equation_texts(texts: Sequence[str], unknowns: Container[str]) -> list[list[str]]:
    """The equations of each text, in our own notation and without their labels."""
    found = list(map(_pieces, texts))
    bare = iter(unlabelled([x for pieces, _ in found for x in pieces], unknowns))
    return [
        [
            "=".join(map(translated, x.rstrip(". ").split("="))) if is_latex else x
            for x in islice(bare, len(pieces))
        ]
        for pieces, is_latex in found
    ]


def _pieces(text: str) -> tuple[list[str], bool]:
    """The equations as they are written, and whether that is LaTeX."""
    text = normalize_characters(text.replace("\r\n", "\n").replace("\r", "\n"))
    if _SYSTEM.search(text) or "\\" in re.sub(QUOTED_NAME, "", text):
        body = _LATEX_FRAME.sub(lambda match: match["line_end"] or " ", with_plain_labels(text))
        lines = (with_whole_labels(x.strip(" \n.,;")) for x in latex_lines(body))
        return rejoined([x for line in lines if line for x in split(line, "[,;]")]), True
    text = with_whole_labels(uncommented(text)).strip()
    if re.fullmatch(r"\[_*\]|\{_*\}", mask(text)):
        text = text[1:-1]
    return rejoined([x for x in map(unquoted, split(text, r"[\n;,]")) if x]), False


def sides(equation: str) -> tuple[Node, Node]:
    found = split(equation.rstrip(". "), "==?")
    if len(found) != 2 or found[0].endswith(("<", ">", "!")):
        raise InputError(
            f"{quoted(equation)} is no equation. Give it one =, part the equations with , or ; or "
            "line ends, and write decimals with a point."
        )
    return parse(found[0], spaced_products=True), parse(found[1], spaced_products=True)


def exponent_letters(names: Collection[str]) -> set[str]:
    """The e or E of names such as e, E2 and e_1, beside which 2e1 may be a term."""
    return {x[0] for x in names if re.fullmatch("[eE]_?[0-9]*", x)}


def require_plain_exponents(equation: str, names: Container[str], letters: Container[str]) -> None:
    """No numeral may also be a coefficient and a name. `letters` are the `exponent_letters`."""
    equation = re.sub(QUOTED_NAME, "``", equation)
    for match in _SIGNED_EXPONENT.finditer(equation):
        if (letter := match[1] or match[3]) in names or match[2]:
            raise InputError(
                f"{quoted(match[0])} could have a power of ten or a term in {letter}. Put spaces "
                "around the sign of a term, or write the power as *10^(...)."
            )
    for match in _UNSIGNED_EXPONENT.finditer(equation):
        if match[2] in names or match[2][0] in letters:
            raise InputError(
                f"{quoted(match[0])} could have a power of ten or a term in {match[2]}. Write "
                f"{match[1]}*{match[2]} for the term, or the power as *10^(...)."
            )
