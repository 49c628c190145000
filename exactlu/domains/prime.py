"""The integers modulo a prime."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from gmpy2 import invert, mpz

from ..syntax.numerals import RationalNumber
from .domain import Domain
from .ring import Row


class PrimeField(Domain[int]):
    """GF(p). An element is an `int` in 0..p−1."""

    family, is_closed = "finite", False
    degree = 1

    def __init__(self, p: int) -> None:
        self.characteristic = self.order = p

    def __repr__(self) -> str:
        return f"GF({mpz(self.order)})"

    def key(self) -> int:
        return self.order

    def convert(self, value: RationalNumber) -> int:
        if value.denominator == 1:
            return int(value.numerator) % self.order
        return self.from_rational(value)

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

    def to_text(self, a: int, declared: Collection[str] = ()) -> str:
        return str(mpz(a))

    def as_rational(self, a: int) -> int:
        return a

    def subtract_list(self, row: list[int], c: int, other: list[int]) -> list[int]:
        p = self.order
        return [(a - c * b) % p for a, b in zip(row, other)]

    def subtract_row(self, row: Row[int], c: int, other: Row[int]) -> None:
        p, get = self.order, row.get
        for j, b in other.items():
            row[j] = value = (get(j, 0) - c * b) % p
            if not value:
                del row[j]

    def nonzeros(self, indices: Iterable[int], elements: Iterable[int]) -> Row[int]:
        return {j: a for j, a in zip(indices, elements) if a}
