"""A user's text made harmless in LaTeX, in Markdown and in the mathematics inside both."""

from __future__ import annotations

import html
import re
import unicodedata
from html.entities import html5

from ..syntax.characters import GREEK_LETTER_NAMES

# No < is left beside a letter, so none of this reads as a tag in Markdown or in a notebook.
_LATEX_MATH_ESCAPES = {x: f"\\{x}" for x in "#$%&_{}"} | {
    "\\": r"\backslash{}",
    "^": r"\wedge{}",
    "~": r"\sim{}",
    "<": "{<}",
    ">": "{>}",
    "|": r"\vert{}",
    "*": r"\ast{}",
    "[": r"\lbrack{}",
    "]": r"\rbrack{}",
    "`": r"\grave{}",
    " ": r"\ ",
    "'": r"{\prime}",
}
LATEX_COMMAND_BY_CHARACTER = {
    "←": r"\leftarrow",
    "→": r"\rightarrow",
    "↔": r"\leftrightarrow",
    "·": r"\cdot",
    "×": r"\times",
    "÷": r"\div",
    "−": "-",
    "≠": r"\neq",
    "≈": r"\approx",
    "≤": r"\leq",
    "≥": r"\geq",
    "…": r"\dots",
    "⋯": r"\cdots",
}
_LATEX_TEXT_ESCAPES = (
    {x: f"\\{x}" for x in "#$%&_{}"}
    | {x: f"${x}$" for x in "<>|"}
    | {x: f"${command}$" for x, command in LATEX_COMMAND_BY_CHARACTER.items()}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "ᵀ": "$^T$", "–": "--"}
)
_GREEK_WITHOUT_COMMAND = (
    "Alpha Beta Epsilon Zeta Eta Iota Kappa Mu Nu Omicron Rho Tau Chi omicron".split()
)
_SUBSCRIPTED_NAME_PATTERN = re.compile(r"([^\W\d_]+)_?([0-9]+|(?<=_)[^\W_]+)")


def _non_ascii_character_latex(character: str) -> str:
    """Return LaTeX for a character outside ASCII: a command, the letter, or its code point."""
    match = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER ([A-Z]+)", unicodedata.name(character, ""))
    if match:
        name = match[2].replace("LAMDA", "LAMBDA").lower()
        name = name if match[1] == "SMALL" else name.capitalize()
        if (
            name not in _GREEK_WITHOUT_COMMAND
            and len(name) < 8
            and "\u0391" <= character <= "\u03c9"
        ):
            return f"\\{name}{{}}"
    if "\u00c0" <= character <= "\u00ff":
        return f"\\text{{{character}}}"
    return f"\\mathrm{{U{{+}}{ord(character):04X}}}"


def escape_latex_math(text: str) -> str:
    """Return `text` escaped for LaTeX's mathematics mode."""
    return "".join(
        _LATEX_MATH_ESCAPES.get(x, x) if " " <= x <= "~" else _non_ascii_character_latex(x)
        for x in text
    )


def escape_latex_text(text: str) -> str:
    """Return `text` escaped for LaTeX's text mode."""
    return "".join(
        _LATEX_TEXT_ESCAPES.get(x, x if " " <= x <= "~" else f"${_non_ascii_character_latex(x)}$")
        for x in text
    )


def escape_markdown(text: str) -> str:
    """Return `text` escaped for Markdown."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"([\\`*_\[\]|$#~])", r"\\\1", text)


def _name_part_latex(word: str) -> str:
    """Return one part of a symbol's name, such as "alpha" or "12" of alpha_12, in LaTeX."""
    if word in GREEK_LETTER_NAMES:
        return f"\\{word}"
    return (
        escape_latex_math(word)
        if len(word) == 1 or word.isdigit()
        else f"\\mathit{{{escape_latex_math(word)}}}"
    )


def latex_name(name: str) -> str:
    """Return a symbol's name in LaTeX, with Greek letters and a subscript where it has them."""
    if match := _SUBSCRIPTED_NAME_PATTERN.fullmatch(name):
        return f"{_name_part_latex(match[1]).removesuffix('{}')}_{{{_name_part_latex(match[2])}}}"
    return _name_part_latex(name)


def html_name(name: str) -> str:
    """Return a symbol's name in HTML, with Greek letters and a subscript where it has them."""
    match = _SUBSCRIPTED_NAME_PATTERN.fullmatch(name)
    stem, subscript = (match[1], f"<sub>{html.escape(match[2])}</sub>") if match else (name, "")
    letter = html5.get(f"{stem};") if stem in GREEK_LETTER_NAMES else None
    text = html.escape(letter or stem).replace("*", "&#42;").replace("-", "&#45;")
    return f"<i>{text}</i>{subscript}"
