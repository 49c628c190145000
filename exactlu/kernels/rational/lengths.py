"""Bounds on the lengths of the numbers in a rational matrix, for estimates of memory."""

from __future__ import annotations

from typing import Any

from ...core.store import Store
from ..lists import ListStore


def minor_bytes(matrix: Store[Any], order: int) -> float:
    """A bound on the length of a minor of this order, once the rows are cleared of denominators."""
    if isinstance(matrix, ListStore) and not matrix.divisors:
        bits, is_integer = matrix.longest_bits(), matrix.whole
    elif hasattr(matrix, "array"):
        bits, is_integer = max(int(matrix.array.max()), -int(matrix.array.min())).bit_length(), True
    else:
        bits = max(map(matrix.domain.weight, matrix.elements()), default=0)
        is_integer = all(a.denominator == 1 for a in matrix.elements())
    cleared_bits = bits if is_integer else bits * matrix.shape[1]
    return order * (cleared_bits + order.bit_length()) / 8
