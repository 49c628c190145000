"""The shared part of fields whose elements do arithmetic with Python's operators."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any

from .domain import Domain
from .ring import E, Row


class PythonOperatorField(Domain[E]):
    """A field whose elements do arithmetic with Python's operators, and whose zero is falsy.

    Its row operations avoid a method call for each entry.
    """

    add: Any = staticmethod(operator.add)
    sub: Any = staticmethod(operator.sub)
    mul: Any = staticmethod(operator.mul)
    is_zero: Any = staticmethod(operator.not_)

    def subtract_dense_multiple(self, row: list[E], c: E, other: list[E]) -> list[E]:
        return [a - c * b for a, b in zip(row, other)]  # type: ignore[operator]

    def subtract_sparse_multiple(self, row: Row[E], c: E, other: Row[E]) -> None:
        zero = self.zero
        for j, b in other.items():
            row[j] = value = row.get(j, zero) - c * b  # type: ignore[operator]
            if not value:
                del row[j]

    def nonzeros(self, indices: Iterable[int], elements: Iterable[E]) -> Row[E]:
        return {j: a for j, a in zip(indices, elements) if a}

    def equal(self, a: E, b: E) -> bool:
        return a == b
