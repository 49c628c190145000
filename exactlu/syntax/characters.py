"""Replacement of typographic characters by the plain ones that the parsers know."""

from __future__ import annotations

import re
import unicodedata

# A name in backquotes is a symbol, whatever it holds. A doubled backquote stands for one.
QUOTED_NAME = r"`(?:[^`\n]|``)+`"

# Names that LaTeX has a letter for.
GREEK_LETTER_NAMES = frozenset(
    """alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi
    rho varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma
    Upsilon Phi Psi Omega ell hbar""".split()
)

_REPLACEMENTS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63", "-")
    | dict.fromkeys("×·⋅∗∙\u2062", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("\u00a0\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad", "")
    | dict.fromkeys("\u2028\u2029\u0085", "\n")
    | dict.fromkeys("…⋯⋮⋱", "...")
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("“”", '"')
    | {"∞": "oo", "│": "|"}
    | {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
)
_VULGAR_FRACTION = re.compile(r"([0-9]{0,20})([¼-¾⅐-⅞])")
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_SUBSCRIPT = re.compile("[₀-₉]+")
_STYLED_LETTER = re.compile("[\U0001d400-\U0001d7ffℎ]")
# What is normalised as one: a run of superscripts or subscripts, or a character with its accents.
_NORMALIZATION_CHUNK = re.compile(
    rf"(?P<kept>{QUOTED_NAME}|[\t\n -_a-~](?![\u0300-\u036f]))|(?P<line_end>\r\n?)"
    rf"|{_SUPERSCRIPT.pattern}|{_SUBSCRIPT.pattern}|.[\u0300-\u036f]*",
    re.DOTALL,
)


def normalize_characters(text: str) -> str:
    """Return `text` with ``−``, ``½``, ``x²``, non-breaking spaces and the like written plainly.

    Names in backquotes are left as they are.
    """
    if text.isascii():
        return text
    segments = re.split(f"({QUOTED_NAME})", text)  # Quoted names are at the odd positions.
    segments[::2] = map(_normalize_unquoted, segments[::2])
    return "".join(segments)


def normalize_with_places(typed: str, plain_letters: bool) -> tuple[str, list[slice] | None]:
    """Return a text in plain characters, and for each of those its place in the text as typed.

    The places are None if no character has moved. Every line end becomes a line feed. Names in
    backquotes and fractions such as ``½`` stay as they are. With `plain_letters`, the italic and
    bold letters of mathematics become ordinary ones.
    """
    if typed.isascii() and "\r" not in typed:
        return typed, None
    parts: list[str] = []
    places: list[slice] = []
    for match in _NORMALIZATION_CHUNK.finditer(typed):
        unit = match[0]
        if match.lastgroup == "kept":
            parts.append(unit)
            places += [slice(k, k + 1) for k in range(*match.span())]
            continue
        if match.lastgroup == "line_end":
            unit = "\n"
        elif plain_letters and _STYLED_LETTER.fullmatch(unit):
            unit = unicodedata.normalize("NFKC", unit)
        elif not _VULGAR_FRACTION.fullmatch(unit):
            unit = _normalize_unquoted(unit)
        parts.append(unit)
        places += [slice(*match.span())] * len(unit)
    return "".join(parts), places


def _normalize_unquoted(text: str) -> str:
    text = unicodedata.normalize("NFC", text).translate(_REPLACEMENTS)
    text = _VULGAR_FRACTION.sub(_expand_vulgar_fraction, text)
    text = _SUPERSCRIPT.sub(lambda match: f"^({_to_baseline(match[0])})", text)
    return _SUBSCRIPT.sub(lambda match: f"_{_to_baseline(match[0])}", text)


def _expand_vulgar_fraction(match: re.Match[str]) -> str:
    """Return ``(1+1/2)`` for a match of ``1½``."""
    integer_part = match[1] + "+" if match[1] else ""
    return f"({integer_part}{_to_baseline(match[2])})"


def _to_baseline(text: str) -> str:
    """Return superscripts, subscripts or a fraction such as ``½`` in ordinary characters."""
    return unicodedata.normalize("NFKC", text).translate(_REPLACEMENTS)


def quote_name(name: str) -> str:
    """Return `name` in backquotes, so that it is read as a symbol whatever it contains."""
    return "`" + name.replace("`", "``") + "`"


def unquote_name(text: str) -> str:
    """Return the name that `text` holds in backquotes. This undoes `quote_name`."""
    return text[1:-1].replace("``", "`")
