"""The rows of a typed matrix as tokens, before its entries are parsed."""

from __future__ import annotations

from collections.abc import Sequence

from ...syntax.tokens import Tokens

# The tokens of each entry of each row.
TokenRows = Sequence[Sequence[Tokens]]


def is_rectangular(widths: Sequence[int]) -> bool:
    """True if rows with these numbers of entries are all of one length."""
    return len(set(widths)) == 1
