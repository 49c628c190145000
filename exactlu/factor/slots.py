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


def _diagonal_positions(indices: Iterable[int]) -> list[tuple[int, int]]:
    return [(k, k) for k in indices]


def diagonal(domain: Domain, size: int, entries: Iterable[tuple[int, Element]]) -> Store:
    """Return the square diagonal matrix with these (index, entry) pairs."""
    return Store(domain, (size, size), {k: {k: a} for k, a in entries})


class Pivoted(Layout):
    """The layout of `plu` and `pluq`.

    Once rows and columns are exchanged, the k-th term gives column k of L and row k of U.
    """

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
        """Return L from the columns of the terms, which `columns` holds as its rows."""
        shape = self.shapes()["L"]
        lower = columns.transposed().take(self.row_order).place(shape)
        return lower.with_ones(_diagonal_positions(range(self.rank, shape[1])))

    def _upper(self, rows: Store) -> Store:
        """Return U from the rows of the terms."""
        col_order = self.col_order if "Q" in self.form.letters else None
        return rows.take(None, col_order).place(self.shapes()["U"])

    def build(self, letter: str) -> Store:
        return self._lower(self.source.columns) if letter == "L" else self._upper(self.source.rows)

    def has_zeros(self, letter: str, store: Store) -> bool:
        if letter == "L":
            return super().has_zeros(letter, store)
        leading = store.leading_columns()
        if set(leading) != set(range(self.rank)):
            return False
        pivot_cols = [leading[k] for k in range(self.rank)]
        if "Q" in self.form.letters:
            return pivot_cols == list(range(self.rank))
        return pivot_cols == sorted(set(pivot_cols))

    def compact(self) -> Layout:
        return Pivoted(self.source, self.form, self._rule, compact=True)

    def _scaled_minors(self, size: int) -> tuple[Store, Store, Store]:
        """Return the columns, the rows and the D of the fraction-free factorization.

        The columns and rows hold minors of c·A, where c clears the denominators of A. D has
        order `size`.
        """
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
        columns, rows, D = self._scaled_minors(self.shapes()["L"][1])
        return self._lower(columns), D, self._upper(rows)


class Unpivoted(Layout):
    """The layout of Doolittle, LDU and the general LU, for a rank profile that allows the form.

    The k-th term gives column `_slots[k]` of L and the same row of U.
    """

    def __init__(self, source: Elimination, form: Form) -> None:
        super().__init__(source, form)
        self._slots = list(source.pivot_rows)
        if not form.unit:
            # The term of pivot (i, j) needs a slot of its own that is at most min(i, j).
            corners = list(map(min, source.pivot_rows, source.pivot_cols))
            for slot, k in enumerate(sorted(range(self.rank), key=corners.__getitem__)):
                self._slots[k] = slot

    def build(self, letter: str) -> Store:
        source, slots = self.source, self._slots
        m, n = self.matrix.shape
        if letter == "L":
            lower = source.columns.place((m, m), slots).transposed()
            return lower.with_ones(_diagonal_positions(others(slots, m)))
        if letter == "D":
            return diagonal(source.domain, m, zip(slots, source.pivots))
        if "U" in self.form.unit:
            upper = source.unit_rows.place((m, n), slots)
            return upper.with_ones(_diagonal_positions(others(slots, min(m, n))))
        return source.rows.place((m, n), slots)


class Given(Layout):
    """A layout whose factors are supplied, in the form of `model`, which factors the same matrix."""

    def __init__(self, model: Layout, factors: dict[str, Store]) -> None:
        super().__init__(model.source, model.form)
        self._stores = factors

    def build(self, letter: str) -> Store:
        return self._stores[letter]

    @cached_property
    def conditions(self) -> list[Expr]:
        return conditions_of(self.source, *self._stores.values())


class Mirrored(Layout):
    """The layout of Crout and `luq`: the transpose of a factorization of Aᵀ with unit L."""

    def __init__(self, transpose_layout: Layout, form: Form) -> None:
        super().__init__(transpose_layout.source, form)
        self._transpose_layout = transpose_layout
        self.is_compact = transpose_layout.is_compact

    @cached_property
    def elimination(self) -> Elimination:
        return self.source.transposed()

    @cached_property
    def matrix(self) -> Store:
        return self.source.matrix.transposed()

    @cached_property
    def conditions(self) -> list[Expr]:
        return self._transpose_layout.conditions

    def order(self, side: int) -> tuple[int, ...]:
        return self._transpose_layout.order(1 - side)

    def _transposed_factor(self, store: Store, letter: str, identity_from: int) -> Store:
        """Return the transpose of `store`, cut or padded to the shape of the factor `letter`.

        L gets ones on its diagonal from the index `identity_from` on.
        """
        shape = self.shapes()[letter]
        transposed = store.transposed()
        kept = [
            None if size <= wanted_size else range(wanted_size)
            for size, wanted_size in zip(transposed.shape, shape)
        ]
        placed = transposed.take(*kept).place(shape)
        return (
            placed.with_ones(_diagonal_positions(range(identity_from, shape[1])))
            if letter == "L"
            else placed
        )

    def build(self, letter: str) -> Store:
        opposite_factor = self._transpose_layout.build("U" if letter == "L" else "L")
        return self._transposed_factor(opposite_factor, letter, min(self.matrix.shape))

    def compact(self) -> Layout:
        return Mirrored(self._transpose_layout.compact(), self.form)

    def fraction_free(self) -> tuple[Store, Store, Store]:
        transpose_layout = self._transpose_layout
        if not isinstance(transpose_layout, Pivoted):
            return super().fraction_free()
        columns, rows, D = transpose_layout._scaled_minors(self.shapes()["L"][1])
        L = self._transposed_factor(rows, "L", self.rank)
        U = columns.take(None, self.col_order).place(self.shapes()["U"])
        return L, D, U
