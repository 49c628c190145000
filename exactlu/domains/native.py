"""The shared part of fields whose elements do arithmetic with Python's operators."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any

from .field import Element, Field, Row


class NativeField(Field):
    """Row operations here avoid a method call for each entry. Zero must be falsy."""

    _built_in = True

    add: Any = staticmethod(operator.add)
    sub: Any = staticmethod(operator.sub)
    mul: Any = staticmethod(operator.mul)
    is_zero: Any = staticmethod(operator.not_)

    def _subtract_list(self, row: list[Element], c: Element, other: list[Element]) -> list[Element]:
        return [a - c * b for a, b in zip(row, other)]

    def _subtract_row(self, row: Row, c: Element, other: Row) -> None:
        zero = self._zero
        for j, b in other.items():
            row[j] = value = row.get(j, zero) - c * b
            if not value:
                del row[j]

    def _nonzeros(self, indices: Iterable[int], elements: Iterable[Element]) -> Row:
        return {j: a for j, a in zip(indices, elements) if a}

    def _equal(self, a: Element, b: Element) -> bool:
        return a == b
