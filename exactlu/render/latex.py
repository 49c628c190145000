"""LaTeX, for a document and for a formula. It needs only the amsmath package."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from fractions import Fraction

from ..inference.values import is_expression, value_text
from .document import (
    GAP,
    MULTIPLIER,
    PIVOT,
    RAISED,
    SUBSCRIPT,
    Block,
    Decimals,
    Display,
    Grid,
    Heading,
    Item,
    Lines,
    Math,
    Name,
    Notation,
    Over,
    Paragraph,
    Table,
    Value,
)
from .escaping import SIGNS, in_latex, in_math, latex_name
from .text import TextRenderer, is_bracketed

_WIDTH = 76  # characters of plain text that make a line of a page
_BMATRIX_COLUMNS = 10  # amsmath allows no more
_MARKS = {PIVOT: r"\boxed{\textstyle ", MULTIPLIER: r"\underline{"}
_NOTATION = str.maketrans(
    {sign: f"{command} " for sign, command in SIGNS.items()} | {"|": r"\mid ", GAP: r"\quad "}
)


def scalar(value: object) -> str:
    if is_expression(value):
        from .typesetting import latex

        return latex(value)
    if isinstance(value, Decimals):
        text = re.sub(r"[eE]\+?(-?[0-9]+)", r" \\times 10^{\1}", value).replace(
            "*I", r"\,\mathrm{i}"
        )
        return text.replace("≈", r"{\approx}").replace("%", r"\%")
    if isinstance(value, Notation):
        return _item(value)
    if isinstance(value, Name):
        return latex_name(value)
    if not isinstance(value, int | Fraction):
        return f"\\mathrm{{{in_math(str(value))}}}"
    top, _, bottom = value_text(abs(value)).partition("/")
    return ("-" if value < 0 else "") + (f"\\frac{{{top}}}{{{bottom}}}" if bottom else top)


def matrix(grid: Grid) -> str:
    rows = [
        [
            scalar(x) if x is not None else r"\cdots" if row[0] is not None else r"\vdots"
            for x in row
        ]
        for row in grid.rows
    ]
    for i, row in enumerate(rows if grid.marks or any(grid.changed) else ()):
        for j, cell in enumerate(row):
            cell = f"\\boldsymbol{{{cell}}}" if grid.is_changed(i, j) else cell
            row[j] = f"{_MARKS[grid.marks[i, j]]}{cell}}}" if (i, j) in grid.marks else cell
    tall = any("\\frac" in cell or "\\boxed" in cell for row in rows for cell in row)
    body = (r" \\[4pt] " if tall else r" \\ ").join(map(" & ".join, rows))
    width = len(rows[0]) if rows else 0
    if grid.bar is None and width <= _BMATRIX_COLUMNS:
        kind = "vmatrix" if grid.is_determinant else "bmatrix"
        text = f"\\begin{{{kind}}} {body} \\end{{{kind}}}"
    else:
        layout = "c" * width if grid.bar is None else f"{'c' * grid.bar}|{'c' * (width - grid.bar)}"
        left, right = "||" if grid.is_determinant else "[]"
        text = f"\\left{left}\\begin{{array}}{{{layout}}} {body} \\end{{array}}\\right{right}"
    return text if grid.is_whole else f"{text}_{{{grid.shape[0]} \\times {grid.shape[1]}}}"


def _item(item: Item) -> str:
    if isinstance(item, Grid):
        return matrix(item)
    if isinstance(item, Over):
        return f"\\frac{{{formula(Math(*item.top))}}}{{{scalar(item.bottom)}}}"
    if isinstance(item, Value):
        text = scalar(item.value)
        return f"\\left({text}\\right)" if is_bracketed(item) else text
    item = SUBSCRIPT.sub(lambda match: f"_{{{match[0].translate(RAISED)}}}", item)
    text = re.sub(r"_([0-9]+)", r"_{\1}", item).replace("ᵀ", "^{T}").replace("⁻¹", "^{-1}")
    text = re.sub(r"\b(det|rank)\b", r"\\operatorname{\1}", text.replace("*", "^{*}"))
    return text.translate(_NOTATION)


def formula(math: Math) -> str:
    return re.sub("  +", " ", "".join(map(_item, math.items))).strip()


def displayed(block: Display | Lines) -> list[str]:
    """The lines of a display, each as one formula."""
    if isinstance(block, Lines):
        return list(map(formula, block.formulas))
    gap = " " if block.close else r" \qquad "
    return [gap.join(map(formula, group)) for group in TextRenderer().groups(block, _WIDTH)]


def stacked(lines: list[str], gap: str = "") -> str:
    """Formulas one below the other, as one formula."""
    if len(lines) == 1:
        return lines[0]
    return "\\begin{aligned}\n& " + f" \\\\{gap}\n& ".join(lines) + "\n\\end{aligned}"


def inline(paragraph: Paragraph, escape: Callable[[str], str]) -> str:
    """Escaped words, with formulas between dollar signs."""
    return "".join(escape(x) if isinstance(x, str) else f"${formula(x)}$" for x in paragraph.parts)


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"\\subsection*{{{in_latex(block.text)}}}"
    if isinstance(block, Paragraph):
        return f"\\noindent {inline(block, in_latex)}"
    if isinstance(block, Table):
        return f"\\[\n{_array(block)}\n\\]"
    if isinstance(block, Lines):  # unlike one display, these may run over a page
        return "\\begin{align*}\n& " + " \\\\\n& ".join(displayed(block)) + "\n\\end{align*}"
    return "\n".join(f"\\[ {line} \\]" for line in displayed(block))


def fragment(blocks: Iterable[Block]) -> str:
    """For the body of a document."""
    text = "\n\n".join(map(_block, blocks))
    return re.sub(r"\n\n(?=\\\[|\\begin)", "\n", text)


def page(blocks: Iterable[Block], title: str) -> str:
    """A whole document."""
    return (
        "\\documentclass{article}\n\\usepackage{amsmath}\n\\usepackage[margin=2.5cm]{geometry}\n"
        f"\\allowdisplaybreaks\n\\begin{{document}}\n\n\\section*{{{in_latex(title)}}}\n\n"
        f"{fragment(blocks)}\n\n\\end{{document}}\n"
    )


def _prose(text: str) -> str:
    """Words inside a formula. MathJax knows no escapes in ``\\text``, so the rest stays outside."""
    pieces = re.split(r"([A-Za-z0-9 .,:;()/=+-]+)", text)
    pieces[1::2] = [f"\\text{{{words}}}" for words in pieces[1::2]]
    pieces[::2] = [
        "".join(f"{{{_item(x)}}}" if x in (*SIGNS, "ᵀ") else in_math(x) for x in rest)
        for rest in pieces[::2]
    ]
    return "".join(pieces)


def _sentence(paragraph: Paragraph, width: int = _WIDTH) -> list[str]:
    """A paragraph as formulas, broken into lines."""
    lines: list[list[str | Math]] = [[]]
    used, text = 0, TextRenderer()
    for part in paragraph.parts:
        for word in re.findall(r" *[^ ]+| +", part) if isinstance(part, str) else [part]:
            size = len(text.line(Paragraph(word)))
            if used + size > width and used and size > 2:
                lines.append([])
                used, word = 0, word.lstrip() if isinstance(word, str) else word
            if isinstance(word, str) and lines[-1] and isinstance(last := lines[-1][-1], str):
                lines[-1][-1] = last + word
            else:
                lines[-1].append(word)
            used += size
    return [
        "".join(_prose(x) if isinstance(x, str) else f"{formula(x)} " for x in line)
        for line in lines
    ]


def _array(table: Table) -> str:
    def cell(paragraph: Paragraph) -> str:
        lines = _sentence(paragraph, _WIDTH // 2)
        return (
            lines[0] if len(lines) == 1 else stacked(lines).replace("{aligned}", "{aligned}[t]", 1)
        )

    rows = [" & ".join(map(cell, row)) for row in table.rows]
    head = " & ".join(map(_prose, table.header))
    body = " \\\\[4pt]\n".join(f"{{}}{row}" for row in rows)
    return f"\\begin{{array}}{{{'l' * len(table.header)}}}\n{head} \\\\ \\hline\n{body}\n\\end{{array}}"


def one_formula(blocks: Iterable[Block]) -> str:
    """Everything as one formula, for mathematics mode."""
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, Heading | Paragraph):
            lines += _sentence(Paragraph(block.text) if isinstance(block, Heading) else block)
        else:
            lines += [_array(block)] if isinstance(block, Table) else displayed(block)
    return stacked(lines, "[2pt]")
