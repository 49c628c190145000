"""Reads the files and the standard input that the arguments name."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path

from ..commands.reading import equations_text_if_any
from ..commands.request import FileContent, Request, TextOrFileContent
from ..errors import InputError
from ..systems.equations.recognition import has_relation

_FILE_NAME_PATTERN = re.compile(
    r"""
    [^;\[\]{}()]*\.[A-Za-z]{2}\w*                   # a name with an extension
    | [A-Z]                                         # one capital letter
    | (?=.*(?:[^\W\d]{2}|[~\\:]|\./))[\w./\\~:-]+   # a word or a path
    """,
    re.VERBOSE,
)
# Text with = is an equation, unless it is plainly the path of a file that exists, as k=2.csv is.
_PATH_WITH_SIGN_PATTERN = re.compile(r"\.[A-Za-z]\w*\Z|[/\\]")
# An entry such as 2pi/3 would match `_FILE_NAME_PATTERN` as a path.
_MULTIPLE_OF_PI_PATTERN = re.compile(r"-?[0-9]*pi(/[0-9]+)?")
# Text of this many characters or more is never taken for the name of a missing file.
_FILE_NAME_LENGTH_BOUND = 1000


def with_file_contents(request: Request) -> Request:
    """Return the request with each name of a file, and each ``-``, replaced by the content.

    Raises `InputError` for a matrix that looks like the name of a file, if there is no such file.
    """
    request = request._replace(input=_content_if_file(request.input))
    depends_on_equations = request.b is not None or _looks_like_file_name(request.input)
    if depends_on_equations and equations_text_if_any(request) is not None:
        # The second argument is then more equations or their unknowns, and no file.
        return request
    b = _file_content_or_literal(request.b)
    _reject_name_of_missing_file(request.input)
    return request._replace(
        b=b,
        L=_file_content_or_literal(request.L),
        U=_file_content_or_literal(request.U),
        D=_file_content_or_literal(request.D),
        P=_file_content_or_literal(request.P),
        Q=_file_content_or_literal(request.Q),
    )


def _file_content_or_literal(argument: TextOrFileContent | None) -> TextOrFileContent | None:
    """Return the content of the file that an optional argument names, or else its own text."""
    if argument is None:
        return None
    source = _content_if_file(argument)
    _reject_name_of_missing_file(source)
    return source


def _content_if_file(argument: TextOrFileContent) -> TextOrFileContent:
    """Return the content of the file or standard input that an argument names, or the argument."""
    if isinstance(argument, FileContent):
        return argument
    name = _without_space_before_minus(argument)
    if name == "-":
        from ..formats.detection import read_stream

        if sys.stdin is None:
            raise InputError("Standard input is closed. Give the matrix as a literal or a file.")
        return FileContent("standard input", read_stream(sys.stdin.buffer, "standard input"))
    if has_relation(name) and not _PATH_WITH_SIGN_PATTERN.search(name):
        return argument
    # A folder with a name such as x must not hide the 1×1 matrix with that entry.
    if not os.path.exists(name) or (len(name) == 1 and os.path.isdir(name)):
        return argument
    from ..formats.detection import file_bytes

    path = Path(name)
    return FileContent(str(path), file_bytes(path))


def _without_space_before_minus(argument: str) -> str:
    """Return an argument without the space that `parse` puts before a leading minus sign."""
    return argument.removeprefix(" ") if argument.startswith(" -") else argument


def _looks_like_file_name(source: TextOrFileContent) -> bool:
    if isinstance(source, FileContent):
        return False
    name = _without_space_before_minus(source)
    if len(name) >= _FILE_NAME_LENGTH_BOUND or _MULTIPLE_OF_PI_PATTERN.fullmatch(name):
        return False
    return not has_relation(name) and _FILE_NAME_PATTERN.fullmatch(name) is not None


def _reject_name_of_missing_file(source: TextOrFileContent) -> None:
    """Raise if text that names no file looks as if it was meant to."""
    if isinstance(source, str) and _looks_like_file_name(source):
        raise InputError(
            f"There is no file {_without_space_before_minus(source)!r}. Check its name and its "
            "folder. For a 1×1 "
            "matrix with this entry, put it in square brackets."
        )
