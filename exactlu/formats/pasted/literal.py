"""A matrix as it is typed or pasted: bare, or as MATLAB, Python, Mathematica or LaTeX write it."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ...errors import InputError, error_with_place, quoted, warn
from ...syntax.characters import QUOTED_NAME
from ..cells import Cells, cells_from_rows, row_and_column_text
from ..locale import normalize_numbers
from ..notes import FileNotes
from ..tables.labels import TableLine, cells_of_block, check_stray_words, find_data_block
from .mathematica import has_exponentials, mathematica_row
from .splitting import by_commas, by_spaces, entries, mask, split, unquoted

_FENCE = re.compile(r"^[ \t]*```[\w-]*[ \t]*$", re.MULTILINE)
_COMMENT = re.compile(
    rf"({QUOTED_NAME})|(?:^|(?<=[ \t;,]))(?:#(?![A-Z/0]+[!?A]|#)|%|##)[^\n]*", re.MULTILINE
)
_PROVISO = re.compile(r"^provided .*(?:≠|!=) 0\.?\s*\Z", re.MULTILINE | re.DOTALL | re.IGNORECASE)
_LABEL = re.compile(r"(?:>+ ?)?(?:[^\W\d]\w{0,40}(?:\[\d+\])? ?(?::=|=|<-)|Out\[\d+\] ?[:=])")
_MIDDLE_LABEL = re.compile(r"^[^\W\d]\w{0,40} = (?=\[)", re.MULTILINE)
_WRAPPER = re.compile(
    r"(?:\w+\.){0,3}(?:(?:Immutable|Mutable)?(?:Dense|Sparse|Domain)?Matrix|matrix|(?:as)?array|mat|GF)"
    r"\s*(?=\()"
)
_GROUP = r"(?:\[_*\]|\{_*\}|\(_*\))"
_GROUPS = re.compile(rf"{_GROUP}(?:[\s,;]*+{_GROUP})*+[\s,;]*+")
_PADDED_IMAGINARY = re.compile(r"(?<=[0-9.]) +(?=[-+][0-9.]++(?:e[-+][0-9]+)?j)")
_NUMPY_SCALAR = re.compile(r"np\.(True|False)_")
_LEADING_ZERO = re.compile(r"0[0-9]{2}(?:\.[0-9]*)?")
_SPACED_SIGN = re.compile(r"- [0-9]")
_SPACED_DIFFERENCE = re.compile(r"(?:- )?[0-9./]+(?: - [0-9./]+)+")


def looks_like_literal(text: str) -> bool:
    """Whether text has the brackets of a literal, and so is no table."""
    text = _tidied(text)
    return bool(text[:1] in ("[", "{") or "\\begin" in text or _WRAPPER.match(text)) or (
        text.startswith("(") and bool(re.match(r"\([^()]*[;\n]|\(\s*\(.*?,", text))
    )


def uncommented(text: str) -> str:
    text = _FENCE.sub("", text)
    return _COMMENT.sub(lambda match: match[1] or "", text) if "#" in text or "%" in text else text


def _tidied(text: str) -> str:
    """`text` without what surrounds the matrix: a fence, comments, a name, a final semicolon."""
    text = _PROVISO.sub("", uncommented(text)).strip(" \n")
    if label := _LABEL.match(text):
        text = text[label.end() :]
    elif " = [" in text:
        text = _MIDDLE_LABEL.sub("", text, count=1)
    return text.rstrip("; \n").lstrip(" \n")


def read_literal(text: str) -> Cells:
    from ..text.matrices import read_matrix_text

    return read_matrix_text(text)


def _unwrapped(call: str, notes: FileNotes) -> str:
    """The data among the arguments of ``Matrix(...)`` or ``array(...)``. The rest goes to `notes`."""
    if not re.fullmatch(r"\(_*\)", mask(call)):
        raise InputError(
            f"There is more after the matrix in {quoted(call)}. Give the matrix alone."
        )
    data, sizes, settings = [], [], {}
    for argument in filter(None, map(str.strip, split(call[1:-1], ","))):
        name, *value = map(str.strip, split(argument, "="))
        if value:
            settings[name] = unquoted(value[0])
        elif argument.isdigit() or re.fullmatch(r"\(\d+, ?\d+\)", argument):
            sizes.append(argument)
        elif argument[0] in "[{('\"":
            data.append(unquoted(argument))
        else:
            settings["field"] = "QQ" if argument == "ZZ" else argument
    if len(data) != 1:
        raise InputError(
            f"{quoted(call)} holds no one list of rows. Write Matrix([[1, 2], [3, 4]])."
        )
    if "order" in settings and settings["order"][:1].isdigit():
        modulus = f", {settings['irreducible_poly']}" if "irreducible_poly" in settings else ""
        settings["field"] = f"GF({settings['order']}{modulus})"
    if "field" in settings:
        notes.field_name = re.sub(r"\[.*\]$", "", re.sub("^ZZ", "QQ", settings["field"]))
    if shape := re.findall(r"\d{1,18}", " ".join(sizes) or settings.get("shape", "")):
        notes.shape = (int(shape[0]), int(shape[-1]))
    return data[0]


def _groups(text: str) -> list[str] | None:
    """The bracketed rows that `text` consists of, if it does."""
    masked = mask(text)
    if not _GROUPS.fullmatch(masked):
        return None
    groups = [text[slice(*match.span())] for match in re.finditer(_GROUP, masked)]
    if any(group[0] == "(" and "," not in mask(group[1:-1]) for group in groups):
        return None  # these brackets belong to entries
    return groups


def _structure(text: str) -> Cells:
    bare, masked = text, mask(text.strip())
    if re.fullmatch(_GROUP + "(?:'|\\.T|\\^T)", masked):
        raise InputError(
            "The matrix is followed by a transpose. Write its rows out, or use Matrix.T."
        )
    enclosed = re.fullmatch(_GROUP, masked) is not None
    if enclosed:
        bare = text.strip()[1:-1].strip()
    braced = partial(mathematica_row, exponentials="{" in text and has_exponentials(text))
    if groups := _groups(bare.strip()):
        return _rows([group[1:-1] for group in groups], braced if groups[0][0] == "{" else _listed)
    if text.startswith("{"):
        return _rows([bare] if bare else [], braced)
    lines = [line for line in split(re.sub(r",[ \t]*\n", ",\n", bare), "\n") if line.strip()]
    if enclosed and len(lines) > 1 and all(line.rstrip().endswith(",") for line in lines[:-1]):
        if ";" not in bare and not lines[-1].rstrip().endswith(","):
            lines = [" ".join(lines)]  # one list, wrapped
    rows = [row for line in lines for row in split(line, ";") if row.strip()]
    if not enclosed and any("\t" in row.strip() for row in rows):
        return _pasted_table(rows)
    if not enclosed and len(lines) == len(rows) > 2 and re.match(r"\s*[^\W\d]{3}", bare):
        with suppress(InputError):
            table = [TableLine(k, entries(row)) for k, row in enumerate(rows, 1)]
            if block := find_data_block(table, None, None):
                return cells_of_block(block, lambda i, j: row_and_column_text(i - 1, j))
    cells = _rows(rows, entries)
    if len(rows) == 1 and "," in bare:
        _note_commas(rows[0])
    if len(rows) >= 2 * len(lines) >= 4 and cells.shape[1] <= 2 and not enclosed:
        if all(" " not in row.strip() for row in rows):
            raise InputError(
                "Semicolons and line ends both part rows here, but these look like the cells of a "
                "table. Put spaces between the entries of a row, or read the text from a file."
            )
    return cells


def _pasted_table(rows: list[str]) -> Cells:
    """Cells that were copied from a spreadsheet."""
    table = [TableLine(k, _tabbed(row)) for k, row in enumerate(rows, 1)]
    block = find_data_block(table, None, None)
    cells = (
        cells_of_block(block, lambda i, j: row_and_column_text(i - 1, j))
        if block
        else _rows(rows, _tabbed)
    )
    check_stray_words(cells)
    return normalize_numbers(cells, "\t")


def _note_commas(row: str) -> None:
    if "=" in mask(row):  # equations, which are tried as a matrix first
        return
    groups = [len(by_spaces(x)) for x in split(row, ",") if x.strip()]
    if len(groups) > 1 and len(set(groups)) == 1 and groups[0] > 1:
        warn(
            f"{quoted(row.strip())} is read as one row, since commas part entries as spaces do. For "
            f"{len(groups)} rows, write semicolons."
        )


def _tabbed(row: str) -> list[str]:
    cells = [unquoted(cell) for cell in split(row.strip(" "), "\t")]
    return cells[:-1] if len(cells) > 2 and not cells[-1] else cells


def _listed(row: str) -> list[str]:
    """A row in brackets of its own, from Python or from NumPy, which pads complex numbers."""
    if "j" in row:
        row = _PADDED_IMAGINARY.sub("", row)
    row = _NUMPY_SCALAR.sub(r"\1", row)
    return by_commas(row) if "," in mask(row) else by_spaces(row)


def row_entries(row: str, cut: Callable[[str], list[str]]) -> tuple[list[str], int | None]:
    """The entries of a row, and how many of them stand before a bar."""
    sides = split(row, r"\|") if "|" in row else [row]
    if len(sides) > 2 and not (sides[0].strip() or sides[-1].strip()):  # bars as the border
        if len(sides) > 4:
            return [side.strip() for side in sides[1:-1]], None
        sides = sides[1:-1]
    if len(sides) > 2:
        raise InputError("a row has several bars. Write abs(x) for |x|, and one bar before b.")
    found = [cut(side.strip(" ,\t") if len(sides) > 1 else side) for side in sides]
    return [x for side in found for x in side], len(found[0]) if len(sides) > 1 else None


def _rows(texts: list[str], cut: Callable[[str], list[str]]) -> Cells:
    rows, bars = [], set()
    for i, text in enumerate(texts):
        try:
            row, bar = row_entries(text, cut)
            if " 0" in text and "," not in text:
                require_ungrouped(row)
        except InputError as error:
            raise error_with_place(error, f"row {i + 1}") from None
        rows.append(row)
        bars.add(bar)
    if any("- " in text and "," not in text for text in texts):
        require_attached_signs(rows)
    cells = cells_from_rows(rows)
    cells.columns_before_bar = one_bar(bars)
    return cells


def one_bar(bars: set[int | None]) -> int | None:
    if len(bars) > 1:
        raise InputError(
            "The bar is not at one place in all rows. Put it before b in each of them."
        )
    return next(iter(bars), None)


def require_attached_signs(rows: list[list[str]]) -> None:
    """Where a row starts with ``- 1``, as in text from a PDF, ``2 - 1`` is hardly one entry."""
    if any(row and _SPACED_SIGN.match(row[0]) for row in rows):
        for entry in (x for row in rows for x in row if _SPACED_DIFFERENCE.fullmatch(x)):
            raise InputError(
                f"{quoted(entry)} could be one entry or several. Write each minus sign against its "
                "number, or put commas between the entries."
            )


def require_ungrouped(row: list[str]) -> None:
    """``1 000`` is hardly meant as two entries."""
    if any(map(_LEADING_ZERO.fullmatch, row[1:])) and not all(len(x) == len(row[0]) for x in row):
        raise InputError("spaces seem to group the digits of a number. Write it without them.")
