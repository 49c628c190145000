"""How the terms of an elimination are laid out as L, D and U in each form."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate, pairwise, repeat
from typing import Any

from ..core.elimination import Elimination
from ..core.pivoting import Rule, arrange
from ..core.store import Store, others
from ..domains.field import Element, Field
from ..matrix.matrix import Matrix
from .result import Factorization, conditions_of


def _ones(lines: Iterable[int]) -> list[tuple[int, int]]:
    return [(k, k) for k in lines]


def diagonal(field: Field, size: int, entries: Iterable[tuple[int, Element]]) -> Store:
    return Store(field, (size, size), {k: {k: a} for k, a in entries})


class Pivoted(Factorization):
    """`plu` and `pluq`: the k-th term takes slot k, once rows and columns are exchanged."""

    def __init__(
        self, elimination: Elimination, rule: Rule, letters: str, compact: bool = False
    ) -> None:
        super().__init__(elimination)
        self._rule, self._letters, self._compact = rule, letters, compact
        shape = (
            "is upper triangular with its pivots first"
            if "Q" in letters
            else "is in row echelon form"
        )
        self._meaning = f"L is unit lower triangular and U {shape}"

    def _order(self, side: int) -> tuple[int, ...]:
        source, size = self._source, self._matrix.shape[side]
        if side == 0:
            return arrange(source.pivot_rows, size, self._rule.swaps_rows)
        if "Q" not in self._letters:
            return super()._order(side)
        return arrange(source.pivot_cols, size, self._rule.swaps_columns)

    def _lower(self, columns: Store) -> Store:
        shape = self._shapes()["L"]
        lower = columns.transposed().take(self.row_order).place(shape)
        return lower.with_ones(_ones(range(self.rank, shape[1])))

    def _upper(self, rows: Store) -> Store:
        return rows.take(None, self.col_order if "Q" in self._letters else None).place(
            self._shapes()["U"]
        )

    def _factor(self, letter: str) -> Store:
        return (
            self._lower(self._source.columns) if letter == "L" else self._upper(self._source.rows)
        )

    def _has_shape(self, factors: dict[str, Store]) -> bool:
        leading = factors["U"].leading_columns()
        steps = [leading.get(k, -1) for k in range(self.rank)]
        expected = list(range(self.rank)) if "Q" in self._letters else sorted(set(steps) - {-1})
        return len(leading) == self.rank and steps == expected and super()._has_shape(factors)

    def compact(self) -> Factorization:
        return Pivoted(self._source, self._rule, self._letters, compact=True)

    def _minors(self, size: int) -> tuple[Store, Store, Matrix]:
        """The columns and rows of minors of c·A, where c clears its denominators; and D."""
        source, field = self._source, self._source.field
        c = source.matrix.common_denominator()
        columns, rows = source.minors()
        if not field._equal(c, field._one):
            powers = list(accumulate(repeat(c, self.rank), field.mul))
            columns, rows = columns.scaled_rows(powers), rows.scaled_rows(powers)
        leading = [field._one, *(rows.get(k, j) for k, j in enumerate(source.pivot_cols))]
        products = [field._product([c, *pair]) for pair in pairwise(leading)]
        D = diagonal(field, size, enumerate([*products, *repeat(c, size - self.rank)]))
        return columns, rows, Matrix._of(D)

    def fraction_free(self) -> tuple[Matrix, Matrix, Matrix]:
        columns, rows, D = self._minors(self._shapes()["L"][1])
        return Matrix._of(self._lower(columns)), D, Matrix._of(self._upper(rows))


class Unpivoted(Factorization):
    """Doolittle, LDU and the general LU, from a rank profile that allows the form."""

    def __init__(self, elimination: Elimination, form: str) -> None:
        super().__init__(elimination)
        self._slots = list(elimination.pivot_rows)
        self._meaning = "L is unit lower triangular and U is upper triangular"
        if form == "ldu":
            self._letters, self._unit = "LDU", "LU"
            self._meaning = "L and U are unit triangular and D is diagonal"
        if form == "general":
            self._unit, self._meaning = "", "L is lower and U is upper triangular"
            corners = list(map(min, elimination.pivot_rows, elimination.pivot_cols))
            for slot, k in enumerate(sorted(range(self.rank), key=corners.__getitem__)):
                self._slots[k] = slot

    def _factor(self, letter: str) -> Store:
        source, slots, (m, n) = self._source, self._slots, self._matrix.shape
        if letter == "L":
            return (
                source.columns.place((m, m), slots).transposed().with_ones(_ones(others(slots, m)))
            )
        if letter == "D":
            return diagonal(source.field, m, zip(slots, source.pivots))
        if "U" in self._unit:
            return source.unit_rows.place((m, n), slots).with_ones(_ones(others(slots, min(m, n))))
        return source.rows.place((m, n), slots)


class Given(Factorization):
    """Factors that are already built, in the form of another factorization of the same matrix."""

    def __init__(self, model: Factorization, factors: dict[str, Store]) -> None:
        super().__init__(model._source)
        self._letters, self._unit, self._meaning = model._letters, model._unit, model._meaning
        self._stores = factors

    def _factor(self, letter: str) -> Store:
        return self._stores[letter]

    @cached_property
    def _conditions(self) -> list[Any]:
        return conditions_of(self._source, *self._stores.values())


class Mirrored(Factorization):
    """Crout and `luq`: the transpose of a factorization of Aᵀ with unit L."""

    _unit = "U"

    def __init__(self, inner: Factorization) -> None:
        super().__init__(inner._source)
        self._inner = inner
        pivoted = isinstance(inner, Pivoted)
        self._letters = "LUQ" if pivoted else "LU"
        shape = "in column echelon form" if pivoted else "lower triangular"
        self._meaning = f"L is {shape} and U is unit upper triangular"
        self._compact = inner._compact

    @cached_property
    def _elimination(self) -> Elimination:
        return self._source.transposed()

    @cached_property
    def _matrix(self) -> Store:
        return self._source.matrix.transposed()

    @cached_property
    def _conditions(self) -> list[Any]:
        return self._inner._conditions

    def _order(self, side: int) -> tuple[int, ...]:
        return self._inner._order(1 - side)

    def _turned(self, store: Store, letter: str, filled: int) -> Store:
        """The transpose of the other factor, cut or padded. L is the identity from `filled` on."""
        shape = self._shapes()[letter]
        turned = store.transposed()
        kept = [None if have <= want else range(want) for have, want in zip(turned.shape, shape)]
        placed = turned.take(*kept).place(shape)
        return placed.with_ones(_ones(range(filled, shape[1]))) if letter == "L" else placed

    def _factor(self, letter: str) -> Store:
        other = self._inner._factor("U" if letter == "L" else "L")
        return self._turned(other, letter, min(self._matrix.shape))

    def compact(self) -> Factorization:
        return Mirrored(self._inner.compact())

    def fraction_free(self) -> tuple[Matrix, Matrix, Matrix]:
        inner = self._inner
        if not isinstance(inner, Pivoted):
            return super().fraction_free()
        columns, rows, D = inner._minors(self._shapes()["L"][1])
        L = self._turned(rows, "L", self.rank)
        U = columns.take(None, self.col_order).place(self._shapes()["U"])
        return Matrix._of(L), D, Matrix._of(U)
