"""How the terms of an elimination are laid out as L, D and U in each form."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, pairwise, repeat
from typing import TYPE_CHECKING

from ..core.elimination import Elimination
from ..core.pivoting import Rule, arrange
from ..core.store import Store, others
from ..domains.domain import Domain
from ..domains.ring import Element
from ..runtime.lazy import cached_property
from .forms import Form
from .layout import Layout, conditions_of

if TYPE_CHECKING:
    from sympy import Expr


def _ones(lines: Iterable[int]) -> list[tuple[int, int]]:
    return [(k, k) for k in lines]


def diagonal(domain: Domain, size: int, entries: Iterable[tuple[int, Element]]) -> Store:
    return Store(domain, (size, size), {k: {k: a} for k, a in entries})


class Pivoted(Layout):
    """`plu` and `pluq`: the k-th term takes slot k, once rows and columns are exchanged."""

    def __init__(self, source: Elimination, form: Form, rule: Rule, compact: bool = False) -> None:
        super().__init__(source, form)
        self._rule, self.is_compact = rule, compact

    def order(self, side: int) -> tuple[int, ...]:
        source, size = self.source, self.matrix.shape[side]
        if side == 0:
            return arrange(source.pivot_rows, size, self._rule.swaps_rows)
        if "Q" not in self.form.letters:
            return super().order(side)
        return arrange(source.pivot_cols, size, self._rule.swaps_columns)

    def _lower(self, columns: Store) -> Store:
        shape = self.shapes()["L"]
        lower = columns.transposed().take(self.row_order).place(shape)
        return lower.with_ones(_ones(range(self.rank, shape[1])))

    def _upper(self, rows: Store) -> Store:
        return rows.take(None, self.col_order if "Q" in self.form.letters else None).place(
            self.shapes()["U"]
        )

    def build(self, letter: str) -> Store:
        return self._lower(self.source.columns) if letter == "L" else self._upper(self.source.rows)

    def has_zeros(self, letter: str, store: Store) -> bool:
        if letter == "L":
            return super().has_zeros(letter, store)
        leading = store.leading_columns()
        steps = [leading.get(k, -1) for k in range(self.rank)]
        expected = list(range(self.rank)) if "Q" in self.form.letters else sorted(set(steps) - {-1})
        return len(leading) == self.rank and steps == expected

    def compact(self) -> Layout:
        return Pivoted(self.source, self.form, self._rule, compact=True)

    def _minors(self, size: int) -> tuple[Store, Store, Store]:
        """The columns and rows of minors of c·A, where c clears its denominators; and D."""
        source, domain = self.source, self.source.domain
        c = source.matrix.common_denominator()
        columns, rows = source.minors()
        if not domain.equal(c, domain.one):
            powers = list(accumulate(repeat(c, self.rank), domain.mul))
            columns, rows = columns.scaled_rows(powers), rows.scaled_rows(powers)
        leading = [domain.one, *(rows.get(k, j) for k, j in enumerate(source.pivot_cols))]
        products = [domain.product([c, *pair]) for pair in pairwise(leading)]
        D = diagonal(domain, size, enumerate([*products, *repeat(c, size - self.rank)]))
        return columns, rows, D

    def fraction_free(self) -> tuple[Store, Store, Store]:
        columns, rows, D = self._minors(self.shapes()["L"][1])
        return self._lower(columns), D, self._upper(rows)


class Unpivoted(Layout):
    """Doolittle, LDU and the general LU, from a rank profile that allows the form."""

    def __init__(self, source: Elimination, form: Form) -> None:
        super().__init__(source, form)
        self._slots = list(source.pivot_rows)
        if not form.unit:
            corners = list(map(min, source.pivot_rows, source.pivot_cols))
            for slot, k in enumerate(sorted(range(self.rank), key=corners.__getitem__)):
                self._slots[k] = slot

    def build(self, letter: str) -> Store:
        source, slots, (m, n) = self.source, self._slots, self.matrix.shape
        if letter == "L":
            return (
                source.columns.place((m, m), slots).transposed().with_ones(_ones(others(slots, m)))
            )
        if letter == "D":
            return diagonal(source.domain, m, zip(slots, source.pivots))
        if "U" in self.form.unit:
            return source.unit_rows.place((m, n), slots).with_ones(_ones(others(slots, min(m, n))))
        return source.rows.place((m, n), slots)


class Given(Layout):
    """Factors that are already built, in the form of another factorization of the same matrix."""

    def __init__(self, model: Layout, factors: dict[str, Store]) -> None:
        super().__init__(model.source, model.form)
        self._stores = factors

    def build(self, letter: str) -> Store:
        return self._stores[letter]

    @cached_property
    def conditions(self) -> list[Expr]:
        return conditions_of(self.source, *self._stores.values())


class Mirrored(Layout):
    """Crout and `luq`: the transpose of a factorization of Aᵀ with unit L."""

    def __init__(self, inner: Layout, form: Form) -> None:
        super().__init__(inner.source, form)
        self._inner, self.is_compact = inner, inner.is_compact

    @cached_property
    def elimination(self) -> Elimination:
        return self.source.transposed()

    @cached_property
    def matrix(self) -> Store:
        return self.source.matrix.transposed()

    @cached_property
    def conditions(self) -> list[Expr]:
        return self._inner.conditions

    def order(self, side: int) -> tuple[int, ...]:
        return self._inner.order(1 - side)

    def _turned(self, store: Store, letter: str, filled: int) -> Store:
        """The transpose of the other factor, cut or padded. L is the identity from `filled` on."""
        shape = self.shapes()[letter]
        turned = store.transposed()
        kept = [None if have <= want else range(want) for have, want in zip(turned.shape, shape)]
        placed = turned.take(*kept).place(shape)
        return placed.with_ones(_ones(range(filled, shape[1]))) if letter == "L" else placed

    def build(self, letter: str) -> Store:
        other = self._inner.build("U" if letter == "L" else "L")
        return self._turned(other, letter, min(self.matrix.shape))

    def compact(self) -> Layout:
        return Mirrored(self._inner.compact(), self.form)

    def fraction_free(self) -> tuple[Store, Store, Store]:
        inner = self._inner
        if not isinstance(inner, Pivoted):
            return super().fraction_free()
        columns, rows, D = inner._minors(self.shapes()["L"][1])
        L = self._turned(rows, "L", self.rank)
        U = columns.take(None, self.col_order).place(self.shapes()["U"])
        return L, D, U
