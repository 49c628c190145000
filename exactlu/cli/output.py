"""Turns a report into the text to print, and into the files that ``--output`` asks for."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ..commands.documents import plain_text, render
from ..errors import InputError
from ..formats.detection import suffix_of
from ..formats.writers import WRITERS_BY_SUFFIX, write_files_atomically
from ..matrix.files import file_text
from ..matrix.matrix import Matrix
from ..matrix.report import Report
from ..render.display import with_abbreviations
from ..render.document import Block, Paragraph

# A printed matrix with more rows or columns than this is shortened.
_MAX_MATRIX_SIZE_ON_TERMINAL = 60
_MAX_MATRIX_SIZE_ON_PIPE = 5000
# The number of decimals must be below this.
_DIGITS_OPTION_UPPER_BOUND = 10**6
_FORMAT_BY_SUFFIX = {
    ".txt": "text",
    ".json": "json",
    ".tex": "latex",
    ".md": "markdown",
    ".html": "html",
    ".htm": "html",
}
_PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


class OutputOptions(NamedTuple):
    """The values of ``--format``, ``--output``, ``--digits`` and ``--sparse``."""

    format: str | None
    path: Path | None
    digits: int | None
    sparse: bool


def check_output_options(options: OutputOptions) -> None:
    """Raise `InputError` if the output cannot be given as asked, before any work is done for it."""
    path = options.path
    if options.digits is not None:
        if not 0 <= options.digits < _DIGITS_OPTION_UPPER_BOUND:
            raise InputError("--digits takes a number of decimals, such as 3.")
        is_exact = (
            options.format == "json" if path is None else suffix_of(path) in WRITERS_BY_SUFFIX
        )
        if is_exact:
            raise InputError("JSON and matrix files are always exact. Leave --digits out.")
    if path is None:
        return
    suffixes = sorted({*WRITERS_BY_SUFFIX, *_FORMAT_BY_SUFFIX, *_PICTURE_SUFFIXES})
    if suffix_of(path) not in suffixes:
        raise InputError(
            f"--output has no format for {path.name!r}. End it in one of {', '.join(suffixes)}."
        )
    if not path.parent.is_dir():
        raise InputError(
            f"There is no folder {str(path.parent)!r}. Make it, or write somewhere else."
        )
    if options.format not in (None, _FORMAT_BY_SUFFIX.get(suffix_of(path), "text")):
        raise InputError(
            f"--format {options.format} is not the format of {path.name!r}. Leave it out."
        )


def write_report(report: Report, command_name: str, options: OutputOptions) -> str:
    """Write the files that were asked for, if any, and return the text that is to be printed.

    A negative answer goes into a JSON file, but into no other: it is printed instead.
    """
    path, encoding = options.path, sys.stdout.encoding or "utf-8"
    if path is None or (report.is_answer_no and suffix_of(path) != ".json"):
        return render(
            report,
            options.format or "text",
            default_title=f"exactlu {command_name}",
            max_size=_max_printed_size(command_name),
            digits=options.digits,
            sparse=options.sparse,
            encoding=encoding,
        )
    files, remarks = _file_contents(report, command_name, path, options)
    write_files_atomically(files)
    confirmation = Paragraph(f"Wrote {', '.join(map(str, files))}.")
    return plain_text([*with_abbreviations(remarks, report.domain), confirmation], encoding)


def _max_printed_size(command_name: str) -> int | None:
    """Return the most rows or columns that are printed. What ``show`` pipes must read back."""
    if sys.stdout.isatty():
        return _MAX_MATRIX_SIZE_ON_TERMINAL
    return None if command_name == "show" else _MAX_MATRIX_SIZE_ON_PIPE


def _file_contents(
    report: Report, command_name: str, path: Path, options: OutputOptions
) -> tuple[Mapping[Path, str | bytes], list[Block]]:
    """Return the content of each file to write, and the remarks that the files cannot hold."""
    suffix = suffix_of(path)
    if suffix in _PICTURE_SUFFIXES and report.plot_panels is not None:
        from ..render.plot import image_bytes

        picture = image_bytes(report.plot_panels(), report.plot_title, suffix.removeprefix("."))
        return {path: picture}, [Paragraph(report.plot_remark)] if report.plot_remark else []
    if command_name == "show" and suffix == ".txt":
        return {path: render(report)}, []  # A matrix file would lose the bar and the unknowns.
    if suffix in WRITERS_BY_SUFFIX and suffix != ".json":
        matrices = report.matrices()
        if matrices:
            return _matrix_files(matrices, path), report.summary()
    if suffix in _FORMAT_BY_SUFFIX:
        document = render(
            report,
            _FORMAT_BY_SUFFIX[suffix],
            standalone=True,
            default_title=f"exactlu {command_name}",
            digits=options.digits,
            sparse=options.sparse,
        )
        return {path: document}, []
    raise InputError(
        f"The result of {command_name} does not go into a {suffix} file. Use .txt, .json, .tex, "
        ".md or .html."
    )


def _matrix_files(matrices: Mapping[str, Matrix], path: Path) -> dict[Path, str]:
    """Return the text of one file for each matrix. Several are named as in ``f.L.csv``."""
    suffix_start = path.name.lower().rindex(suffix_of(path))
    stem, ending = path.name[:suffix_start], path.name[suffix_start:]
    files = {}
    for name, matrix in matrices.items():
        target = path if len(matrices) == 1 else path.with_name(f"{stem}.{name}{ending}")
        files[target] = file_text(target, matrix)
    return files
