"""Equations as they are typed or pasted, to the trees of their sides."""

from __future__ import annotations

import re
from collections.abc import Container

from ...errors import InputError, quoted
from ...syntax.characters import QUOTED_NAME, plain
from ...syntax.parser import Node, parse
from .from_latex import latex_lines, translated
from .literal import read_literal, uncommented
from .splitting import mask, split, unquoted

_SYSTEM = re.compile(
    r"\\begin\s*\{(d?cases|aligned|align\*?|alignat\*?|eqnarray\*?|gather(?:ed|\*)?|array)\}"
)
_LATEX_FRAME = re.compile(
    r"\\begin\s*\{(?:array|alignat\*?)\}\s*\{[^{}]*\}|\\(?:begin|end)\s*\{[a-z]+\*?\}|\\left\s*\\\{"
    r"|\\right\s*\.|\\[][]|\$|&|\{\}|\\(?:nonumber|notag)\b|\\(?:tag|label)\{[^{}]*\}"
)
_EXPONENT = re.compile(r"(?<![\w.])[0-9.]+([eE])[-+][0-9]+(?![0-9])(\s*[^\W\d])?")


def has_equals(text: str) -> bool:
    return "=" in re.sub(QUOTED_NAME, "", plain(text))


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
        bar_needed and cells.bar is None and not re.search(r"=\s*[\[{]|matrix", text, re.IGNORECASE)
    )


def equation_texts(text: str) -> list[str]:
    """Each in our own notation."""
    text = plain(text.replace("\r\n", "\n").replace("\r", "\n"))
    if _SYSTEM.search(text) or "\\" in re.sub(QUOTED_NAME, "", text):
        lines = (x.strip(" \n.,;") for x in latex_lines(_LATEX_FRAME.sub(" ", text)))
        equations = (x for line in lines if line for x in split(line, "[,;]"))
        return ["=".join(map(translated, x.split("="))) for x in equations]
    text = uncommented(text).strip()
    if re.fullmatch(r"\[_*\]|\{_*\}", mask(text)):
        text = text[1:-1]
    return [x for x in map(unquoted, split(text, r"[\n;,]")) if x]


def sides(equation: str) -> tuple[Node, Node]:
    found = split(equation.rstrip(". "), "==?")
    if len(found) != 2 or found[0].endswith(("<", ">", "!")):
        raise InputError(
            f"{quoted(equation)} is no equation. Give it one =, part the equations with , or ; or "
            "line ends, and write decimals with a point."
        )
    return parse(found[0], alone=True), parse(found[1], alone=True)


def require_plain_exponents(equation: str, names: Container[str]) -> None:
    for match in _EXPONENT.finditer(equation):
        if match[1] in names or match[2]:
            raise InputError(
                f"{quoted(match[0])} could have a power of ten or a term in {match[1]}. Put spaces "
                "around the sign of a term, or write the power as *10^(...)."
            )
