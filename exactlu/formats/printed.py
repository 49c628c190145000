"""Matrices as other programs print them, to the plain rows that the readers know."""

from __future__ import annotations

import re
from itertools import groupby
from typing import cast

from ..errors import InputError
from .locale import is_number, normalize_numbers
from .pasted.splitting import by_commas, by_spaces, split
from .tables.labels import TableLine, extract_table_data, is_label, warn_of_totals

Rows = list[list[str]]
_R_COLUMNS = re.compile(r"\s*(?:\[,[0-9]+\]\s*)+")
_R_ROW = re.compile(r"\s*\[[0-9]+,\](.*)")
_JULIA = re.compile(r"\A(?:julia>[^\n]*\n)?\s*[0-9]+(?:\*[0-9]+|-element) [A-Za-z][^\n]*:[ \t]*\n")
_PROMPT = re.compile(r"\(%[io][0-9]+\)|\b\w+ ?:?= ?(?=[\[⎡⎢⎣])")
_BOXED = re.compile(r"\s*[\[⎡⎢⎣]([^\[\]]*)[\]⎤⎥⎦]\s*")
_MAXIMA = re.compile(r"(?:\w+ *: *)?matrix *\( *(\[[^\[\]]*\](?:\s*,\s*\[[^\[\]]*\])*)\s*\) *[;$]?")
_CONSTANTS = {"%pi": "pi", "%i": "I", "%e": "exp(1)", "ⅈ": "I", "ℯ": "exp(1)"}
_MAPLE_ENTRIES = re.compile(r"Matrix\( *([0-9]{1,4}), *([0-9]{1,4}), *\{(.*?)\}.*\);?", re.DOTALL)
_RULE = re.compile(r"\s*\|?(?:\s*:?-+:?\s*\|)+(?:\s*:?-+:?\s*)?")
_FRAME_SIZE = re.compile(r"\n\s*\[[0-9]+ rows x [0-9]+ columns\]\s*\Z")


def unprinted(text: str) -> str | None:
    """The same matrix as a literal, if `text` is in one of these forms. It has plain characters."""
    if "\n" not in text and not re.search("<|atrix", text):
        return None
    lines = [line for line in _FRAME_SIZE.sub("", text).split("\n") if line.strip()]
    for reader in (_markdown, _r, _julia, _boxed, _source, _frame) if lines else ():
        if (rows := reader(lines)) is not None:
            if any(x in ("..", "...") for row in rows for x in row):
                raise entries_missing()
            return "[" + ", ".join(f"[{', '.join(map(_constants, row))},]" for row in rows) + "]"
    return None


def entries_missing() -> InputError:
    return InputError(
        "The matrix has '...' in it, so entries are missing. Paste all of it, or pass the array or a "
        "file. NumPy prints everything after np.set_printoptions(threshold=sys.maxsize), and pandas "
        "with to_string()."
    )


def _constants(entry: str) -> str:
    return re.sub(r"%(?:pi|i|e)\b|[ⅈℯ]", lambda match: _CONSTANTS[match[0]], entry)


def _r(lines: list[str]) -> Rows | None:
    """A wide matrix comes in groups of columns."""
    lines = [x for x in lines if not x.startswith(">")] if lines[0].startswith(">") else lines
    if not lines or not (
        _R_COLUMNS.fullmatch(lines[0]) or all(map(_R_ROW.fullmatch, lines[1:] or lines))
    ):
        return None
    rows: Rows = []
    k, is_headed = 0, not _R_ROW.fullmatch(lines[0])
    for line in lines[is_headed:]:
        if _R_COLUMNS.fullmatch(line):
            k = 0
            continue
        rows += [[]] * (k == len(rows))
        rows[k] = rows[k] + [
            re.sub(r"(?<=[0-9])i$", "*I", x)
            for x in re.sub(r"(?<=[-+]) +(?=[0-9.]+i)", "", line).split()[1:]
        ]
        k += 1
    return rows


def _julia(lines: list[str]) -> Rows | None:
    """A dot, which has become a star, is a zero."""
    if not (head := _JULIA.match(text := "\n".join(lines) + "\n")):
        return None
    body = text[head.end() :]
    body = re.sub(r"(?<=[0-9])\*?im\b", "*I", body) if "Complex" in head[0] else body
    return [by_spaces(re.sub(r"(?<!\S)\*(?!\S)", "0", line)) for line in body.splitlines()]


def _boxed(lines: list[str]) -> Rows | None:
    """SymPy, Maple and Maxima put brackets around every line, and blank lines between the rows."""
    found = [_BOXED.fullmatch(_PROMPT.sub(lambda match: " " * len(match[0]), x)) for x in lines]
    inner = [match[1] for match in found if match]
    if len(inner) < len(lines) or not (
        lines[0].lstrip()[0] == "⎡" or (len(inner) > 2 and any(not x.strip() for x in inner[1:-1]))
    ):
        return None
    width = max(map(len, inner))
    used = "".join("x" if any(x[j : j + 1].strip() for x in inner) else " " for j in range(width))
    spans = [match.span() for match in re.finditer(r"x+(?: x+)*", used)]
    groups = [list(group) for is_row, group in groupby(inner, lambda x: bool(x.strip())) if is_row]
    return [
        [_stacked([x[a:b].strip() for x in group if x[a:b].strip()]) for a, b in spans]
        for group in groups
    ]


def _stacked(lines: list[str]) -> str:
    if len(lines) == 3 and (bar := re.fullmatch(r"(- |-(?=─))?[-─]+", lines[1])):
        return f"{'-' if bar[1] else ''}({lines[0]})/({lines[2]})"
    if len(lines) != 1:
        raise InputError(
            "An entry is drawn on several lines, as powers and roots are. Paste the matrix as source: "
            "from print(M) in SymPy, lprint(M) in Maple, or grind(M) in Maxima."
        )
    return re.sub(r"^- ", "-", lines[0])


def _source(lines: list[str]) -> Rows | None:
    """Maxima's matrix([1, 2], [3, 4]), and Maple's <<1|2>, <3|4>> and table of entries."""
    text = re.sub(r"^\(%[io][0-9]+\) *|^\w+ *:= *", "", " ".join(lines).strip())
    if (match := _MAXIMA.fullmatch(text)) and (
        "%" in text or match[1].count("[") > 1 or text[0] != "m" or text[-1] != ")"
    ):
        return [by_commas(row[1:-1]) for row in re.findall(r"\[.*?\]", match[1])]
    if match := _MAPLE_ENTRIES.fullmatch(text):
        if re.search(r"shape *= *\[ *\w|fill *=", text):
            raise InputError(
                "Maple has left out what the shape implies. Paste convert(M, listlist)."
            )
        pairs = [
            re.fullmatch(r"\s*\((\d{1,4}), *(\d{1,4})\) *=(.*)", x)
            for x in split(match[3], ",")
            if x.strip()
        ]
        entries = {(int(x[1]), int(x[2])): x[3] for x in pairs if x}
        m, n = int(match[1]), int(match[2])
        if len(entries) == len(pairs) and all(0 < i <= m and 0 < j <= n for i, j in entries):
            return [[entries.get((i + 1, j + 1), "0") for j in range(n)] for i in range(m)]
    if not re.fullmatch(r"<.*>;?", text):
        return None
    body = text.rstrip(";")[1:-1].replace("<", "[").replace(">", "]")
    by_columns = len(parts := split(body, r"\|")) > 1 and ";" not in body
    parts = parts if by_columns else split(body, ";" if ";" in body else ",")
    rows = [
        [x.strip() for x in split(part.strip().removeprefix("[").removesuffix("]"), "[,|]")]
        for part in parts
    ]
    return (
        list(map(list, zip(*rows)))
        if by_columns and len(set(map(len, rows))) == 1
        else None
        if by_columns
        else rows
    )


def _markdown(lines: list[str]) -> Rows | None:
    """The row above the rule is a header, unless it is numbers."""
    lines = [x for x in lines if not x.lstrip().startswith(("#", "```"))]
    if len(lines) < 3 or "|" not in lines[1] or not _RULE.fullmatch(lines[1]):
        return None
    cut = (x.strip().removeprefix("|").removesuffix("|").split("|") for x in (lines[0], *lines[2:]))
    table = [
        TableLine(
            k,
            [
                x.strip().strip("$")
                if x.count("**") != 2 or "**" not in x.strip()[:2]
                else x.strip("* ")
                for x in row
            ],
        )
        for k, row in enumerate(cut, 2)
    ]
    is_headed = not all(map(is_number, table[0].cells))
    is_blank = not any(table[0].cells)
    found = extract_table_data(
        table[is_blank:], is_headed and not is_blank, None, lambda i, j: f"line {i}, column {j + 1}"
    )
    return cast(Rows, normalize_numbers(found, "|").values)


def _frame(lines: list[str]) -> Rows | None:
    """pandas leaves the corner blank, and counts the rows or names them."""
    if (
        len(lines) < 2
        or not lines[0].startswith("  ")
        or re.search(r"[][,;|{}\t]", lines[0] + lines[-1])
    ):
        return None
    top, *rows = (line.split() for line in lines[:2])
    if len(top) != len(rows[0]) - 1 or len(lines[0].rstrip()) != len(lines[1].rstrip()):
        return None
    rows = [line.split() for line in lines[1:]]
    for labels in (top, [row[0] for row in rows]):
        named = [x for x in labels if x not in ("..", "...")]
        if not all(map(is_label, named)) and not (all(map(str.isdigit, named)) and named[0] == "0"):
            return None
    warn_of_totals(top, [row[0] for row in rows])
    return [row[1:] for row in rows]
