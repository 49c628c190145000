"""The integers modulo a prime."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from gmpy2 import invert, mpz

from .field import Element, Field, Row


class PrimeField(Field):
    """GF(p). An element is an `int` in 0..p−1."""

    _built_in = True
    degree = 1

    def __init__(self, p: int) -> None:
        self.characteristic = self.order = p

    def __repr__(self) -> str:
        return f"GF({mpz(self.order)})"

    def _identity(self) -> Any:
        return self.order

    def convert(self, value: Any) -> int:
        if value.denominator == 1:
            return int(value.numerator) % self.order
        return self._from_rational(value)

    def add(self, a: int, b: int) -> int:
        return (a + b) % self.order

    def sub(self, a: int, b: int) -> int:
        return (a - b) % self.order

    def mul(self, a: int, b: int) -> int:
        return a * b % self.order

    def div(self, a: int, b: int) -> int:
        return a * int(invert(b, self.order)) % self.order

    def is_zero(self, a: int) -> bool:
        return not a

    def to_text(self, a: int) -> str:
        return str(mpz(a))

    def _rational(self, a: int) -> int:
        return a

    def _subtract_list(self, row: list[int], c: int, other: list[int]) -> list[int]:
        p = self.order
        return [(a - c * b) % p for a, b in zip(row, other)]

    def _subtract_row(self, row: Row, c: int, other: Row) -> None:
        p, get = self.order, row.get
        for j, b in other.items():
            row[j] = value = (get(j, 0) - c * b) % p
            if not value:
                del row[j]

    def _nonzeros(self, indices: Iterable[int], elements: Iterable[Element]) -> Row:
        return {j: a for j, a in zip(indices, elements) if a}
