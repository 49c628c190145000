"""Bounds on the lengths of the numbers in a rational matrix, for estimates of memory."""

from __future__ import annotations

from typing import Any

from ...core.store import Store


def minor_bytes(matrix: Store[Any], order: int) -> float:
    """Return a bound on the bytes of a minor of this order, once denominators are cleared."""
    bits = matrix.longest_bits()
    cleared_bits = bits if matrix.is_integer else bits * matrix.shape[1]
    return order * (cleared_bits + order.bit_length()) / 8
