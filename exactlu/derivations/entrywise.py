"""The derivations that find each entry by itself: from its equation, or from two minors."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import cast

from ..core.store import Shape, Store
from ..domains.ring import Element, T
from ..factor.closed import ClosedFormLayout
from ..factor.forms import DOOLITTLE
from ..factor.layout import UnpivotedLayout
from ..render.document import (
    MAX_SHOWN_DIMENSION,
    Block,
    DisplayedFormulas,
    FormulaLines,
    Heading,
    Math,
    MathItem,
    MatrixGrid,
    NotationCell,
    Paragraph,
    Value,
    display_value,
    join_as_english_list,
    matrix_grid,
    nonzero_condition_blocks,
    prose_paragraph,
    split_at_dollar_math,
    subscripted_letter,
)
from ..runtime.lazy import cached_property
from ..runtime.limits import current_limit
from .factorization_writer import FactorizationWriter
from .phrases import division_with_result_items, simplified_value, subtracted_term_items

_MAX_SIZE_SHOWING_LU_OF_UNKNOWNS = (
    10  # up to this size, the product of the unknown factors is shown
)


class _EntrywiseWriter(FactorizationWriter):
    """A writer that finds the entries of the factors one at a time, with no row operations."""

    def positions_in_solving_order(self, count: int) -> Iterator[tuple[int, int]]:
        """Yield the positions in row k of U and then in column k of L, for each k below `count`.

        They are positions in the matrix that was eliminated, which for Crout's form is Aᵀ.
        """
        m, n = self.trace.elimination.matrix.shape
        for k in range(count):
            yield from ((k, j) for j in range(k, n))
            yield from ((i, k) for i in range(k + 1, m))

    def write_entries(
        self,
        positions: Iterable[tuple[int, int]],
        write_entry: Callable[[int, int], Iterable[Block]],
    ) -> Iterator[Block]:
        """Yield the working for each entry of the factors, as the function `write_entry` writes it.

        A large matrix gets only the first few entries.
        """
        all_positions = list(positions)
        written = (
            all_positions[: min(current_limit("steps"), MAX_SHOWN_DIMENSION)]
            if self.is_shortened
            else all_positions
        )
        merged: list[Block] = []
        for block in (
            entry_block for position in written for entry_block in write_entry(*position)
        ):
            if isinstance(block, FormulaLines) and merged and isinstance(merged[-1], FormulaLines):
                merged[-1].formulas += block.formulas
            else:
                merged.append(block)
        yield from merged
        left_out = len(all_positions) - len(written)
        if left_out:
            yield Paragraph(
                f"The other {left_out:,} entries are left out. The derivation's LaTeX, "
                "Markdown and HTML always have all."
            )


class EquateEntriesWriter(_EntrywiseWriter):
    """A writer that equates the entries of L U with those of A, and solves for one at a time.

    Crout's form of A is Doolittle's form of Aᵀ. So positions (i, j) are those of the matrix that
    was eliminated, and are transposed only to be shown.
    """

    def goal_sentences(self) -> list[str | Math]:
        return split_at_dollar_math(
            f"We write $A = L U$ with ones on the diagonal of ${self.trace.form.unit_factors}$, "
            "and find the other entries one by one."
        )

    @cached_property
    def _factors(self) -> tuple[Store, Store]:
        """The Doolittle factors of the eliminated matrix, which are right up to any failing step."""
        layout = UnpivotedLayout(self.trace.elimination, DOOLITTLE)
        return layout.build_factor("L"), layout.build_factor("U")

    def _name(self, i: int, j: int) -> str:
        """Return the name of the unknown that the equation at position (i, j) is solved for."""
        if self.is_transposed:
            return subscripted_letter("l" if i <= j else "u", j, i)
        return subscripted_letter("u" if i <= j else "l", i, j)

    def _pair_as_shown(self, first: T, second: T) -> tuple[T, T]:
        """Return two indices, or the two factors of a product, exchanged for Crout's form."""
        return (second, first) if self.is_transposed else (first, second)

    def _product_entry(self, i: int, j: int) -> str:
        """Return the entry of the product at position (i, j), as a sum of terms in the unknowns."""
        return " + ".join(
            " ".join(self._pair_as_shown(self._name(i, k), self._name(k, j)))
            if k < i
            else self._name(k, j)
            for k in range(min(i, j) + 1)
        )

    def _notation_grid(self, shape: Shape, entry: Callable[[int, int], str]) -> MatrixGrid:
        """Return a matrix for display, whose cell (i, j) is `entry(i, j)`."""
        return MatrixGrid(
            [[NotationCell(entry(i, j)) for j in range(shape[1])] for i in range(shape[0])], shape
        )

    def _unknown_factor_grid(self, letter: str, shape: Shape) -> MatrixGrid:
        """Return L or U for display, with a name for each entry that has to be found."""

        def entry(row: int, column: int) -> str:
            if row != column and (row > column) != (letter == "L"):
                return "0"
            is_fixed_one = row == column and letter in self.trace.form.unit_factors
            if is_fixed_one or column >= self.A.shape[1]:  # A tall A has L padded as I is.
                return "1" if row == column else "0"
            return subscripted_letter(letter.lower(), row, column)

        return self._notation_grid(shape, entry)

    def write_elimination(self) -> Iterator[Block]:
        trace = self.trace
        m, n = self.A.shape
        if not m * n:
            return
        if max(m, n) <= _MAX_SIZE_SHOWING_LU_OF_UNKNOWNS:
            yield from self._write_equations()
        if trace.obstruction_order != 1:
            yield Heading("Solving them in order")
        yield from self.write_entries(
            self.positions_in_solving_order(
                trace.obstruction_order - 1 if trace.nonexistence_reason else min(m, n)
            ),
            self._write_entry,
        )

    def _write_equations(self) -> Iterator[Block]:
        """Yield the section that multiplies the unknown factors out, and equates that with A."""
        m, n = self.A.shape
        L, U = self._unknown_factor_grid("L", (m, m)), self._unknown_factor_grid("U", (m, n))
        product = self._notation_grid(
            (m, n), lambda row, column: self._product_entry(*self._pair_as_shown(row, column))
        )
        first, second = self._pair_as_shown("a row of $U$", "a column of $L$")
        yield Heading("The equations")
        yield DisplayedFormulas(
            Math("L U = ", L, U), *([Math("= ", product)] if m <= 4 else []), close=True
        )
        yield prose_paragraph(
            f"Each entry of the product must equal that of $A$. In this order, {first} and then "
            f"{second}, each equation has one new unknown."
        )
        yield FormulaLines(
            Math(
                self._product_entry(i, j),
                " = ",
                self.entry_as_formula_item(self.A.get(*self._pair_as_shown(i, j))),
            )
            for i, j in self.positions_in_solving_order(min(m, n))
        )

    def _residual(self, i: int, j: int) -> tuple[list[MathItem], Element]:
        """Return the entry at (i, j) minus the known terms of L U, as a formula and as an element."""
        L, U = self._factors
        domain = self.domain
        total = self.trace.elimination.matrix.get(i, j)
        terms: list[MathItem] = [self.entry_as_formula_item(total)]
        for k in range(min(i, j)):
            left, right = self._pair_as_shown(L.get(i, k), U.get(k, j))
            if not domain.is_zero(left):
                terms += subtracted_term_items(
                    simplified_value(domain, left), self.entry_as_formula_item(right, True)
                )
                total = domain.sub(total, domain.mul(left, right))
        return terms, total

    def _write_entry(self, i: int, j: int) -> Iterator[Block]:
        """Yield the equation at position (i, j), solved for its one new unknown."""
        L, U = self._factors
        domain = self.domain
        terms, _ = self._residual(i, j)
        name, pivot = self._name(i, j), U.get(j, j)
        if i <= j:
            difference = division_with_result_items(terms, 1, simplified_value(domain, U.get(i, j)))
            yield FormulaLines([Math(f"{name} = ", *difference)])
        elif domain.is_zero(domain.simplify(pivot)):
            yield prose_paragraph(
                f"Since ${self._name(j, j)} = 0$, the equation of ${name}$ holds for any value. "
                "We take ",
                Math(f"{name} = ", self.entry_as_formula_item(L.get(i, j))),
                ".",
            )
        else:
            conditions = domain.nonzero_conditions([pivot], []) if i == j + 1 else []
            if conditions:
                holds = join_as_english_list([Math(Value(x), " ≠ 0") for x in conditions])
                yield prose_paragraph(
                    f"We divide by ${self._name(j, j)}$, so we assume ",
                    *holds,
                    ". If that fails, the factors may be different, or may not exist.",
                )
            division = division_with_result_items(
                terms, simplified_value(domain, pivot), simplified_value(domain, L.get(i, j))
            )
            yield FormulaLines([Math(f"{name} = ", *division)])

    def write_obstruction(self) -> Iterator[Block]:
        elimination, domain = self.trace.elimination, self.domain
        k = self.trace.obstruction_order - 1
        yield Heading("The obstruction")
        # If the pivots so far are all on the diagonal, no entry was a free choice.
        if elimination.pivot_positions[:k] == [(t, t) for t in range(k)]:
            later_rows = range(k + 1, elimination.matrix.shape[0])
            residuals = ((i, self._residual(i, k)[1]) for i in later_rows)
            i, residual = next(
                (i, a) for i, a in residuals if not domain.is_zero(domain.simplify(a))
            )
            difference = division_with_result_items(self._residual(k, k)[0], 1, 0)
            product = "·".join(self._pair_as_shown(self._name(i, k), "0"))
            yield FormulaLines([Math(f"{self._name(k, k)} = ", *difference)])
            yield prose_paragraph(
                f"Now the equation of ${self._name(i, k)}$ reads ",
                Math(f"{product} = ", self.entry_as_formula_item(residual)),
                ", which no value satisfies.",
            )
        else:
            yield Paragraph(
                "Whatever values are taken where there is a choice, the equations for the first "
                f"{k + 1} {self.other_direction_word}s cannot all hold."
            )
        yield from (
            Paragraph(self.trace.nonexistence_reason),
            *nonzero_condition_blocks(self.trace.conditions),
        )


class MinorRatioWriter(_EntrywiseWriter):
    """A writer that gives each entry of L, D and U as a ratio of two minors of A."""

    def goal_sentences(self) -> list[str | Math]:
        return split_at_dollar_math(
            "We look for $A = L D U$, with each entry as a ratio of two minors of $A$."
        )

    def write_elimination(self) -> Iterator[Block]:
        if self.trace.layout is None:
            return
        yield Heading("The minors")
        yield prose_paragraph(
            "Each entry of $D$ is a leading minor over the one before it. In column $k$ of "
            "$L$, the leading minor of order $k$ is the denominator, and the numerator has "
            "the entry's row in place of its last row. $U$ is the same with columns."
        )
        yield from self.write_entries(
            self.positions_in_solving_order(min(self.A.shape)), self._write_ratio
        )

    def _write_ratio(self, i: int, j: int) -> Iterator[Block]:
        """Yield entry (i, j) of L, D or U as a ratio of two minors."""
        layout = cast(ClosedFormLayout, self.layout)
        domain = layout.domain
        if i > j:
            letter = "L"
        elif i < j:
            letter = "U"
        else:
            letter = "D"
        name = subscripted_letter(letter.lower(), i, j)
        minors = layout.ratio(letter, i, j)
        numerator, denominator = (
            minor.value
            if domain.is_built_in
            else display_value(domain, domain.convert(minor.value))
            for minor in minors
        )
        division = division_with_result_items(
            [Value(numerator)],
            denominator,
            display_value(domain, layout.factor_store(letter).get(i, j)),
        )
        if len(minors[0].rows) == 1:
            yield DisplayedFormulas(Math(f"{name} = ", *division))
        else:
            top, bottom = (
                self._determinant_notation(self.A.take(minor.rows, minor.cols)) for minor in minors
            )
            yield DisplayedFormulas(
                Math(f"{name} = ", top, " ÷ ", bottom, " "), Math("= ", *division), close=True
            )
        if i == j and i + 1 < max(self.A.shape) and i < layout.rank:
            conditions = domain.nonzero_conditions([layout.source_elimination.pivots[i]], [])
            if conditions:
                yield Paragraph(
                    "The next entries divide by this minor, so we assume ",
                    *join_as_english_list([Math(Value(x), " ≠ 0") for x in conditions]),
                    ".",
                )

    def _determinant_notation(self, submatrix: Store) -> MathItem:
        """Return a submatrix between bars, or its only entry, whose bars would read as |a|."""
        cells = matrix_grid(submatrix, self.max_size)
        if cells.shape == (1, 1):
            return Value(cells.rows[0][0], is_factor=True)
        return replace(cells, is_determinant=True)

    def write_obstruction(self) -> Iterator[Block]:
        yield from (Heading("The obstruction"), Paragraph(self.trace.nonexistence_reason))
