"""The matrix that an argument stands for: a literal, a file or standard input."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path

from ..errors import InputError
from ..formats.cells import Cells
from ..matrix.building import cells_of

_FILE_NAME = re.compile(
    r"[^;\[\]{}()]*\.[A-Za-z]{2}\w*|[A-Z]|(?=.*(?:[^\W\d]{2}|[~\\:]|\./))[\w./\\~:-]+"
)


def read_argument(text: str, header: bool | None, index: bool | None) -> Cells:
    """A file if there is one of this name, and otherwise a literal."""
    name = text.removeprefix(" ") if text.startswith(" -") else text
    if text == "-" or (os.path.exists(name) and not (os.path.isdir(name) and len(name) == 1)):
        from ..formats.detection import read_bytes, read_file, read_stream

        if text != "-":
            return read_file(Path(name), header, index)
        if sys.stdin is None:
            raise InputError("Standard input is closed. Give the matrix as a literal or a file.")
        return read_bytes(
            read_stream(sys.stdin.buffer, "standard input"), "standard input", "", header, index
        )
    if (
        len(name) < 1000
        and _FILE_NAME.fullmatch(name)
        and not re.fullmatch(r"-?[0-9]*pi(/[0-9]+)?", name)
    ):
        raise InputError(
            f"There is no file {name!r}. Check its name and its folder. For a 1×1 matrix with this "
            "entry, put it in square brackets."
        )
    return cells_of(text)
