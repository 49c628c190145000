"""Letters that formulas seldom use, which keyboards and scanners give for signs and digits."""

from __future__ import annotations

import re
import unicodedata

from .doubts import Doubt

_USUAL_LETTERS = ("LATIN SMALL LETTER", "LATIN CAPITAL LETTER", "LATIN SUBSCRIPT", "GREEK")
_LETTER_LIKE_SYMBOLS = "µℓℏ"
# Outside a word, these are what a copy gives for the brackets and signs of a font of symbols.
_SIGN_OF_SYMBOL_FONT = re.compile(r"ı|(?<![^\W\d])[æçèéêëìíîïðöøùúûüýþÞ](?![^\W\d])")
_LOOK_ALIKES = str.maketrans(
    "аеорсухкіАВЕКМНОРСТХУпЗб" "οχΑΒΕΖΗΙΚΜΝΟΡΤΥΧ" "ı十一ーㅡˆ丨",
    "aeopcyxkiABEKMHOPCTXYπ36" "oxABEZHIKMNOPTYX" "i+---^|",
)  # fmt: skip


def has_foreign_letter(name: str) -> bool:
    """True if a name has a letter that is not Latin or Greek, or a lone one such as ``é``."""
    return _SIGN_OF_SYMBOL_FONT.search(name) is not None or not all(
        letter.isascii()
        or letter in _LETTER_LIKE_SYMBOLS
        or unicodedata.name(letter, "").startswith(_USUAL_LETTERS)
        for letter in name
    )


def look_alike(name: str) -> str:
    """Return a name with Latin letters, digits and signs for the characters drawn like them."""
    return unicodedata.normalize("NFKC", name.translate(_LOOK_ALIKES))


def doubt_of_foreign_name(name: str) -> Doubt:
    """Return what a name with a foreign letter may stand for."""
    plain = look_alike(name)
    if plain == name or has_foreign_letter(plain):
        return Doubt("a word or a unit")
    return Doubt("the Latin letters, digits or signs that look the same", plain)
