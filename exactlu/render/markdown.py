"""Markdown, with mathematics between dollar signs."""

from __future__ import annotations

from collections.abc import Iterable

from .document import Block, FormulaLines, Heading, Paragraph, Table
from .escaping import escape_markdown
from .latex import displayed_formula_lines, paragraph_with_math, stack_formulas


def _block_markdown(block: Block) -> str:
    if isinstance(block, Heading):
        return f"### {escape_markdown(block.text)}"
    if isinstance(block, Paragraph):
        return paragraph_with_math(block, escape_markdown)
    if isinstance(block, Table):
        body = ([paragraph_with_math(cell, escape_markdown) for cell in row] for row in block.rows)
        rows = [block.header, ["---"] * len(block.header), *body]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)
    lines = (
        [stack_formulas(displayed_formula_lines(block))]
        if isinstance(block, FormulaLines)
        else displayed_formula_lines(block)
    )
    return "\n\n".join(f"$$\n{line}\n$$" for line in lines)


def markdown(blocks: Iterable[Block]) -> str:
    """Return the blocks as Markdown."""
    return "\n\n".join(map(_block_markdown, blocks))
