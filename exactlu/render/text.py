"""Aligned text."""

from __future__ import annotations

import re
import sys
import textwrap
from collections.abc import Iterable, Sequence

from ..inference.values import is_expression, value_text
from .document import (
    GAP,
    MULTIPLIER,
    PIVOT,
    Block,
    Display,
    Grid,
    Heading,
    Item,
    Legend,
    Lines,
    Math,
    Over,
    Paragraph,
    Table,
    Value,
    needs_brackets,
)

WIDTH = 96
_ASCII = str.maketrans(
    {
        "←": "<-",
        "→": "->",
        "↔": "<->",
        "·": "*",
        "×": "x",
        "−": "-",
        "≠": "!=",
        "≈": "~",
        "≤": "<=",
        "≥": ">=",
        "ᵀ": "^T",
        "⁻": "^-",
        "¹": "1",
        "…": "...",
        "⋯": "...",
        "–": "-",
        "÷": "/",
        "↑": "^",
        "√": "sqrt ",
    }
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789"))
)
_MARKS = {PIVOT: "<{}>", MULTIPLIER: "{{{}}}"}
_GLUE = "\0"  # a space inside a formula, where a line is not broken
_EQUATION = re.compile(r"\bA =(?: [PLDUQ]\b)+")  # in the words of a reason


def fits(encoding: str | None) -> bool:
    """Whether an encoding has our arrows and signs."""
    try:
        "".join(map(chr, _ASCII)).encode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        return False
    return True


def for_terminal(text: str, encoding: str | None = None) -> str:
    """`text` as standard output, or another encoding, can show it."""
    encoding = encoding or getattr(sys.stdout, "encoding", None)
    if text.isascii() or fits(encoding):
        return text
    return (
        text.translate(_ASCII)
        .encode(encoding or "ascii", "backslashreplace")
        .decode(encoding or "ascii")
    )


def is_bracketed(item: Value) -> bool:
    """Whether a value needs brackets where its fractions are stacked, as in LaTeX and HTML."""
    return item.factor and needs_brackets(value_text(item.value).replace("/", "*"))


def cell_texts(grid: Grid) -> list[list[str]]:
    """They read back as the same matrix, in which a symbol i needs backquotes if it is alone."""
    names = {str(s) for row in grid.rows for x in row if is_expression(x) for s in x.free_symbols}
    declared = () if names == {"i"} else ("i",)
    return [["..." if x is None else value_text(x, declared) for x in row] for row in grid.rows]


def aligned(rows: Sequence[Sequence[str]], bar: int | None = None, gap: str = "  ") -> list[str]:
    """Rows in brackets, with their columns aligned on the right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = []
    for row in rows:
        cells = [cell.rjust(width) for cell, width in zip(row, widths)]
        sides = [cells] if bar is None else [cells[:bar], cells[bar:]]
        lines.append(f"[{' | '.join(map(gap.join, sides))}]")
    return lines


class TextRenderer:
    """With `encoding`, for a terminal that has it. Signs are replaced before anything is aligned."""

    def __init__(self, encoding: str = "utf-8") -> None:
        self.encoding = encoding

    def render(self, blocks: Iterable[Block]) -> str:
        return "\n\n".join("\n".join(line.rstrip() for line in self.block(x)) for x in blocks)

    def signs(self, text: str) -> str:
        return for_terminal(text, self.encoding)

    def block(self, block: Block) -> list[str]:
        if isinstance(block, Heading):
            return [title := self.signs(block.text), "-" * len(title)]
        if isinstance(block, Paragraph):
            return self.wrapped(block.plain if isinstance(block, Legend) else block, WIDTH)
        if isinstance(block, Lines):
            return ["  " + line for formula in block.formulas for line in self.formula(formula)]
        if isinstance(block, Table):
            return self.table(block)
        lines: list[str] = []
        for group in self.groups(block):
            boxes = [
                box
                for formula in group
                for box in ([" " if block.close else "     "], self.formula(formula))
            ]
            lines += ["", *_side_by_side(boxes[1:])]
        return lines[1:]

    def groups(self, display: Display, width: int = WIDTH) -> list[list[Math]]:
        """The formulas, as many to a line as fit."""
        groups: list[list[Math]] = []
        used = width
        for formula in display.formulas:
            size = max(map(len, self.formula(formula))) + 5 if len(display.formulas) > 1 else 1
            if used + size > width:
                groups.append([])
                used = -5
            groups[-1].append(formula)
            used += size
        return groups

    def line(self, paragraph: Paragraph, space: str = " ") -> str:
        return "".join(
            self.signs(part) if isinstance(part, str) else self.formula(part)[0].replace(" ", space)
            for part in paragraph.parts
        )

    def wrapped(self, paragraph: Paragraph, width: int) -> list[str]:
        text = _EQUATION.sub(
            lambda match: match[0].replace(" ", _GLUE), self.line(paragraph, _GLUE)
        )
        lines = [text]
        if len(text) > width:
            lines = textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)
        return [line.replace(_GLUE, " ") for line in lines]

    def formula(self, formula: Math) -> list[str]:
        return _side_by_side([self.item(item) for item in formula.items])

    def item(self, item: Item) -> list[str]:
        if isinstance(item, str):
            return [
                self.signs(re.sub(r"_(?=[0-9])", "", item).replace("−", "-").replace(GAP, "   "))
            ]
        if isinstance(item, Over):
            (top,), (bottom,) = self.formula(Math(*item.top)), self.item(Value(item.bottom))
            top = f"({top})" if needs_brackets(top.removeprefix("-")) else top
            is_compound = needs_brackets(bottom.replace("**", "").replace("*", "/"))
            return [f"{top}/({bottom})" if is_compound else f"{top}/{bottom}"]
        if isinstance(item, Value):
            text = self.signs(value_text(item.value))
            return [f"({text})" if item.factor and needs_brackets(text) else text]
        rows = [list(map(self.signs, row)) for row in cell_texts(item)]
        for (i, j), style in item.marks.items():
            rows[i][j] = _MARKS[style].format(rows[i][j])
        if item.changed[1]:
            rows.append([self.signs("↑") * (j in item.changed[1]) for j in range(len(rows[0]))])
        lines = aligned(rows, item.bar) or ["[]"]
        if item.changed[1]:
            lines[-1] = f" {lines[-1][1:-1]} "
        if item.is_determinant:
            lines = [f"|{line[1:-1]}|" for line in lines]
        for i in item.changed[0]:
            lines[i] += self.signs(" ←")
        if not item.is_whole:
            lines[-1] += self.signs(f" ({item.shape[0]}×{item.shape[1]})")
        return lines

    def table(self, table: Table) -> list[str]:
        rows = [[[name] for name in table.header]]
        rows += [[self.wrapped(cell, WIDTH // 2) for cell in row] for row in table.rows]
        widths = [max(len(line) for cell in column for line in cell) for column in zip(*rows)]
        rows.insert(1, [["-" * width] for width in widths])
        return [
            "   ".join((cell[k] if k < len(cell) else "").ljust(w) for cell, w in zip(row, widths))
            for row in rows
            for k in range(max(map(len, row)))
        ]


def _side_by_side(boxes: list[list[str]]) -> list[str]:
    """Boxes of lines, each centred on the tallest."""
    height = max(map(len, boxes), default=1)
    columns = []
    for box in boxes:
        width, above = max(map(len, box)), (height - len(box)) // 2
        padded = [""] * above + box + [""] * (height - above - len(box))
        columns.append([line.ljust(width) for line in padded])
    return ["".join(parts) for parts in zip(*columns)] or [""]
