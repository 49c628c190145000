"""The matrix that an argument stands for: a literal, a file or standard input."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path

from ..errors import InputError
from ..formats.cells import Cells
from ..matrix.building import cells_of
from ..systems.equations.posing import is_equations

_FILE_NAME = re.compile(
    r"[^;\[\]{}()]*\.[A-Za-z]{2}\w*|[A-Z]|(?=.*(?:[^\W\d]{2}|[~\\:]|\./))[\w./\\~:-]+"
)


def _file(text: str) -> str | None:
    name = text.removeprefix(" ") if text.startswith(" -") else text
    is_file = os.path.exists(name) and not (os.path.isdir(name) and len(name) == 1)
    return name if is_file or name == "-" else None


class Sources:
    """A pipe can be read only once, so its bytes are kept from `equations` for `cells`."""

    def __init__(self, header: bool | None, index: bool | None) -> None:
        self.header, self.index = header, index
        self._kept: dict[str, bytes] = {}

    def _bytes(self, name: str) -> bytes:
        from ..formats.detection import file_bytes, read_stream

        if name in self._kept:
            return self._kept.pop(name)
        if name != "-":
            return file_bytes(Path(name))
        if sys.stdin is None:
            raise InputError("Standard input is closed. Give the matrix as a literal or a file.")
        return read_stream(sys.stdin.buffer, "standard input")

    def equations(self, text: str, named: bool, b_needed: bool) -> str | None:
        """The system that an argument is or holds, if it is one."""
        if name := _file(text):
            from ..formats.detection import text_with_equals

            self._kept[name] = self._bytes(name)
            text = text_with_equals(self._kept[name])
        return text if text and is_equations(text, named, b_needed) else None

    def cells(self, text: str) -> Cells:
        """A file if there is one of this name, and otherwise a literal."""
        if name := _file(text):
            from ..formats.detection import read_bytes, suffix_of

            shown = "standard input" if name == "-" else str(Path(name))
            return read_bytes(
                self._bytes(name), shown, suffix_of(Path(name)), self.header, self.index
            )
        _require_no_file_name(text)
        lines = text.replace("\r\n", "\n").replace("\r", "\n")
        if (self.header is None and self.index is None) or "\n" not in lines.strip():
            return cells_of(text)
        from ..formats.tables.delimited import read_table

        return read_table(lines, "", self.header, self.index)


def _require_no_file_name(text: str) -> None:
    name = text.removeprefix(" ") if text.startswith(" -") else text
    if (
        len(name) < 1000
        and _FILE_NAME.fullmatch(name)
        and not re.fullmatch(r"-?[0-9]*pi(/[0-9]+)?", name)
    ):
        raise InputError(
            f"There is no file {name!r}. Check its name and its folder. For a 1×1 matrix with this "
            "entry, put it in square brackets."
        )
