"""A report on standard output, or in files."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from ..errors import InputError
from ..formats.detection import suffix_of
from ..formats.jsonform import Encoder
from ..formats.writers import WRITERS, write_all
from ..matrix.files import file_text
from ..render.display import described
from ..render.document import Block, Display, Grid, Paragraph
from ..render.text import TextRenderer
from .reports import Report

_ON_TERMINAL = 60  # rows and columns of a matrix that a terminal shows in full
_ON_PIPE = 5000
_DOCUMENTS = {".json": "json", ".tex": "latex", ".md": "markdown", ".html": "html", ".htm": "html"}
_PICTURES = (".png", ".svg", ".pdf")


def check_target(options: Namespace) -> None:
    """Refuse an output file before the work is done for it."""
    if options.digits is not None:
        kind = suffix_of(Path(options.output)) if options.output else f".{options.format}"
        if not 0 <= options.digits < 10**6:
            raise InputError("--digits takes a number of decimals, such as 3.")
        if kind in WRITERS:
            raise InputError("JSON and matrix files are always exact. Leave --digits out.")
    if options.output is None:
        return
    path = Path(options.output)
    known = sorted({*WRITERS, *_DOCUMENTS, *_PICTURES})
    if suffix_of(path) not in known:
        raise InputError(
            f"--output has no format for {path.name!r}. End it in one of {', '.join(known)}."
        )
    if not path.parent.is_dir():
        raise InputError(
            f"There is no folder {str(path.parent)!r}. Make it, or write somewhere else."
        )
    if options.format not in (None, _DOCUMENTS.get(suffix_of(path), "text")):
        raise InputError(
            f"--format {options.format} is not the format of {path.name!r}. Leave it out."
        )


def _rendered(report: Report, kind: str, options: Namespace, most: int | None, whole: bool) -> str:
    """With `whole`, LaTeX is a document of its own."""
    if kind == "json":
        encoder = Encoder(report.over, options.sparse)
        return encoder.document(report.json(encoder))
    is_printed = kind == "text" and not whole
    blocks = described(((is_printed and report.printed) or report.blocks)(most), report.over)
    if options.digits is not None:
        from ..render.decimals import with_decimals

        blocks = with_decimals(blocks, f".{options.digits}f", "≈")
    if kind == "text":
        return text(blocks + _hint(blocks), "utf-8" if whole else None)
    from ..render import html, latex, markdown

    title = report.page_title or f"exactlu {options.command}"
    renderers: dict[str, Callable[[list[Block]], str]] = {
        "latex": partial(latex.page, title=title) if whole else latex.fragment,
        "markdown": lambda blocks: (
            f"# {title}\n\n" * (whole and bool(report.page_title)) + markdown.markdown(blocks)
        ),
        "html": partial(html.page, title=title),
    }
    return renderers[kind](blocks).rstrip("\n") + "\n"


def text(blocks: list[Block], encoding: str | None = None) -> str:
    found = TextRenderer(encoding or sys.stdout.encoding or "utf-8").render(blocks)
    return found + "\n" if found else ""


def _hint(blocks: list[Block]) -> list[Block]:
    formulas = (f for block in blocks if isinstance(block, Display) for f in block.formulas)
    grids = (x for formula in formulas for x in formula.items if isinstance(x, Grid))
    if all(x.is_whole or 0 in x.shape for x in grids):
        return []
    return [Paragraph("Large matrices are shortened. --output FILE writes all of them.")]


def give(report: Report, options: Namespace) -> str:
    """Write the files that were asked for. Returns what is to be printed."""
    path = None if options.output is None else Path(options.output)
    if path is None or (report.status and suffix_of(path) != ".json"):
        most = _ON_TERMINAL if sys.stdout.isatty() else _ON_PIPE
        return _rendered(report, options.format or "text", options, most, whole=False)
    files, summary = _files(report, path, options)
    write_all(files)
    return text(
        [*described(summary, report.over), Paragraph(f"Wrote {', '.join(map(str, files))}.")]
    )


def _files(
    report: Report, path: Path, options: Namespace
) -> tuple[Mapping[Path, str | bytes], list[Block]]:
    """The content of each file, and what they cannot hold."""
    suffix = suffix_of(path)
    if suffix in _PICTURES and report.panels is not None:
        from ..render.plot import image

        files = {path: image(report.panels(), report.title, suffix[1:])}
        return files, [Paragraph(report.caption)] if report.caption else []
    if matrices := report.matrices() if suffix in WRITERS and suffix != ".json" else {}:
        cut = path.name.lower().rindex(suffix)
        paths = [path.with_name(f"{path.name[:cut]}.{name}{path.name[cut:]}") for name in matrices]
        targets = zip(paths if len(paths) > 1 else [path], matrices.values())
        return {target: file_text(target, matrix) for target, matrix in targets}, report.summary()
    if suffix in _DOCUMENTS or suffix == ".txt":
        kind = _DOCUMENTS.get(suffix, "text")
        return {path: _rendered(report, kind, options, None, whole=True)}, []
    raise InputError(
        f"The result of {options.command} does not go into a {suffix} file. Use .txt, .json, .tex, "
        ".md or .html."
    )
