"""Markdown, with mathematics between dollar signs."""

from __future__ import annotations

from collections.abc import Iterable

from .document import Block, Heading, Lines, Paragraph, Table
from .escaping import in_markdown
from .latex import displayed, inline, stacked


def _block_markdown(block: Block) -> str:
    if isinstance(block, Heading):
        return f"### {in_markdown(block.text)}"
    if isinstance(block, Paragraph):
        return inline(block, in_markdown)
    if isinstance(block, Table):
        body = ([inline(cell, in_markdown) for cell in row] for row in block.rows)
        rows = [block.header, ["---"] * len(block.header), *body]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)
    lines = [stacked(displayed(block))] if isinstance(block, Lines) else displayed(block)
    return "\n\n".join(f"$$\n{line}\n$$" for line in lines)


def markdown(blocks: Iterable[Block]) -> str:
    """Return the blocks as Markdown."""
    return "\n\n".join(map(_block_markdown, blocks))
