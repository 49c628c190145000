"""A number that stands before a matrix, and multiplies all of its entries."""

from __future__ import annotations

from ...syntax.nodes import Node, product
from ...syntax.parser import Notation, parse, parse_tokens
from ...syntax.tokens import Tokens
from ...syntax.transcript import Transcript
from ..cells import Cells

_TIMES_SIGNS = ("*", "\\cdot", "\\times")
# A factor has one of these, so that the number of an exercise does not pass for one.
_MARKS_OF_FACTOR = frozenset({"/", "√", "sqrt", "\\sqrt", "\\frac", "\\dfrac", "\\tfrac"})
_OTHER_KINDS = frozenset({"number", "fraction", "(", ")", "{", "}", "^", "**"})


def is_factor(tokens: Tokens) -> bool:
    """True for a fraction or a root of plain numbers, and for any such number with a times sign."""
    has_times_sign = bool(tokens) and tokens[-1].text in _TIMES_SIGNS
    number = tokens[:-1] if has_times_sign else tokens
    unsigned = number[1:] if number and number[0].kind == "-" else number
    return all(
        token.kind in _OTHER_KINDS or token.text in _MARKS_OF_FACTOR for token in unsigned
    ) and any(
        has_times_sign or token.kind == "fraction" or token.text in _MARKS_OF_FACTOR
        for token in unsigned
    )


def multiply_cells(
    transcript: Transcript, factor: Tokens, cells: Cells, notation: Notation
) -> None:
    """Multiply each entry by tokens of which `is_factor` is true."""
    if factor[-1].text in _TIMES_SIGNS:
        transcript.use(factor[-1:])
        factor = factor[:-1]
    tree = parse_tokens(transcript, factor, notation)
    cells.values = [
        [product(tree, value if isinstance(value, Node) else parse(value)) for value in row]
        for row in cells.values
    ]
    cells.is_as_typed = False
