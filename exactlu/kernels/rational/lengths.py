"""Bounds on the lengths of the numbers in a rational matrix, for estimates of memory."""

from __future__ import annotations

from typing import Any

from ...core.store import Store


def minor_bytes(matrix: Store[Any], order: int) -> float:
    """A bound on the length of a minor of this order, once the rows are cleared of denominators."""
    bits = matrix.longest_bits()
    cleared_bits = bits if matrix.is_integer else bits * matrix.shape[1]
    return order * (cleared_bits + order.bit_length()) / 8
