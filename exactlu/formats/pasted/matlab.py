"""What MATLAB adds to the rows of a matrix, in a script and at its prompt."""

from __future__ import annotations

import re

from ...errors import InputError

_CONTINUATION = re.compile(r"(?<=[^\s.\[])[ \t]*\.\.\.[ \t]*\n(?=\s*[^\s.\]])")
_SIZE = re.compile(r"\A\s*([0-9]{1,9})[*x]([0-9]{1,9})(?: [a-z][a-z0-9 ]*)?[ \t]*\n\s*\n")
_SCALE = re.compile(r"^[^\S\n]*1\.0+e[-+][0-9]+ \*\s*$", re.MULTILINE)
_PAGE = re.compile(r"^[^\S\n]*Columns? [0-9]+(?: (?:through|and) [0-9]+)?:?\s*$", re.MULTILINE)


def matlab_rows(text: str) -> tuple[str, tuple[int, int] | None]:
    """The text with continued lines joined, and the shape if a line such as ``2×2`` states it."""
    if "\n" not in text:
        return text, None
    if (" *" in text and _SCALE.search(text)) or ("Column" in text and _PAGE.search(text)):
        raise InputError(
            "MATLAB has printed this with a common factor or in groups of columns, and may have "
            "rounded it. Paste what mat2str(A) prints."
        )
    if "..." in text and text.lstrip().startswith("[") and ";" in text:
        text = _CONTINUATION.sub(" ", text)
    if size := _SIZE.match(text):
        return text[size.end() :], (int(size[1]), int(size[2]))
    return text, None
