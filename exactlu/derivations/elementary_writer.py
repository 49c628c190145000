"""The derivation of an LU factorization as a product of elementary matrices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import starmap
from typing import cast

from ..core.store import Store
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix
from ..render.document import (
    Block,
    DisplayedFormulas,
    Heading,
    Math,
    Paragraph,
    Value,
    display_value,
    join_as_english_list,
    prose_paragraph,
    subscripted_letter,
)
from .factorization_writer import FactorizationWriter
from .steps import PivotStage

_MAX_MULTIPLIERS_LISTED = 15  # more multipliers than this are not listed one by one
_MAX_MATRICES_IN_WRITTEN_PRODUCT = 6  # a product of more matrices than this is written with dots


class ElementaryMatrixWriter(FactorizationWriter):
    """A writer that shows each step as an elementary matrix, and L as the product of their
    inverses.
    """

    def block_after_step(self, index: int, stage: PivotStage, changed: Sequence[int]) -> Block:
        if not self.is_detailed:
            return super().block_after_step(index, stage, changed)
        operation, k = (
            self.history.operations[index],
            self.step_indices.index(index),
        )
        step_name = subscripted_letter("E", k)
        previous_name = subscripted_letter("A", k - 1) if k else "A"
        product = (
            f"{step_name} {previous_name}"
            if self.history.acts_on_rows(operation)
            else f"{previous_name} {step_name}"
        )
        working = self.working_matrix_grid(index + 1, stage, changed, operation.axis)
        return DisplayedFormulas(
            self.named_matrix(step_name, self.history.elementary_matrix(operation)),
            Math(f"{subscripted_letter('A', k)} = {product} = ", working),
        )

    def write_ending(self) -> Iterator[Block]:
        if self.step_indices and not self.is_shortened:
            yield from self.write_assembly_of_factors()
            if self.is_detailed:
                yield from self.write_inverses_of_steps()
                yield from self.write_one_matrix_for_each_pivot()
        if "D" in self.layout.form.factor_letters and self.trace.stages:
            yield prose_paragraph(
                "The pivots go into $D$, and dividing each row by its pivot leaves $U$."
            )
        yield from self.write_factors()
        if self.A.shape[0] == self.A.shape[1] > 0:
            yield from (Heading("The determinant"), *self.write_determinant())
        yield from self.write_solutions()

    @property
    def has_moved_pivot_rows(self) -> bool:
        """True if rows were exchanged, or columns where the steps are column operations."""
        return self.layout.has_exchanges(1 if self.is_transposed else 0)

    def write_one_matrix_for_each_pivot(self) -> Iterator[Block]:
        """Yield the section that joins the subtractions for each pivot into one matrix M.

        There is none if no pivot has more than one subtraction.
        """
        history, stages = self.history, self.forward_stages
        if all(len(stage.clearing_operation_indices) < 2 for stage in stages):
            return
        step_names = {
            index: subscripted_letter("E", k) for k, index in enumerate(self.step_indices)
        }
        formulas, inverses = [], []
        on_the_left: list[str] = []  # the matrices that multiply A, in the order of the steps
        on_the_right: list[str] = []
        for stage in stages:
            for index in stage.move_indices:
                side = (
                    on_the_left if history.acts_on_rows(history.operations[index]) else on_the_right
                )
                side.append(step_names[index])
            indices = stage.clearing_operation_indices
            if not indices:
                continue
            indices = indices if self.is_transposed else indices[::-1]
            name = subscripted_letter("M", stage.pivot_index)
            matrices = (history.elementary_matrix(history.operations[k]) for k in indices)
            product = " ".join(step_names[k] for k in indices)
            formulas.append(self.named_matrix(f"{name} = {product}", reduce(Store.times, matrices)))
            inverses.append(f"{name}⁻¹")
            (on_the_right if self.is_transposed else on_the_left).append(name)
        yield Heading(f"One matrix for each {self.other_direction_word}")
        yield prose_paragraph(
            "The subtractions for one pivot can be done at once. Their matrix is $I$ with the "
            f"negatives of the multipliers in the pivot's {self.other_direction_word}."
        )
        yield DisplayedFormulas(*formulas)
        chain = " ".join([*on_the_left[::-1], "A", *on_the_right])
        last_name = subscripted_letter("A", len(self.step_indices) - 1)
        sentences = f"So the last matrix is ${last_name} = {chain}$."
        if not self.is_transposed and not self.has_moved_pivot_rows:
            sentences += (
                " Each inverse has the multipliers themselves, and "
                f"$L = {' '.join(inverses)}$ has them all."
            )
        yield prose_paragraph(sentences)

    def write_assembly_of_factors(self) -> Iterator[Block]:
        """Yield the section that collects the moves into P and Q, and the multipliers into L or U."""
        layout = self.layout
        letter = "U" if self.is_transposed else "L"
        unit_factor = layout.factor_store(letter)
        yield Heading("Collecting the steps")
        for axis, name in enumerate("PQ"):
            if layout.has_exchanges(axis):
                noun, order = (
                    ("rows", layout.row_order) if axis == 0 else ("columns", layout.col_order)
                )
                numbers = ", ".join(str(k + 1) for k in order)
                words = f"The {noun} now stand in the order {numbers}"
                yield prose_paragraph(f"{words}. The permutation ${name}$ puts them back.")
                yield DisplayedFormulas(self.named_matrix(name, layout.factor_store(name)))
        entries = [
            Math(
                f"{subscripted_letter(letter.lower(), i, j)} = ",
                Value(display_value(unit_factor.domain, a)),
            )
            for i, j, a in unit_factor.entries()
            if i != j
        ]
        moved = (
            f", and moves with its {self.row_or_column_word} in later exchanges"
            if self.has_moved_pivot_rows
            else ""
        )
        listing = (
            [": ", *join_as_english_list(entries)]
            if 0 < len(entries) <= _MAX_MULTIPLIERS_LISTED
            else []
        )
        if entries:
            yield prose_paragraph(f"Each multiplier goes into ${letter}${moved}", *listing, ".")

    def write_inverses_of_steps(self) -> Iterator[Block]:
        """Yield the inverses of the steps, and their product, which is the unit factor."""
        layout, history = self.layout, self.history
        steps = [
            (subscripted_letter("E", k), history.operations[index])
            for k, index in enumerate(self.step_indices)
        ]
        steps = [(name, operation) for name, operation in steps if not operation.axis]
        if not steps:
            return
        if self.is_transposed:
            product_name = "U Q" if self.has_moved_pivot_rows else "U"
        else:
            product_name = "P L" if self.has_moved_pivot_rows else "L"
        m, n = self.A.shape
        if self.is_transposed and m != n:
            return  # The steps are n×n, and so multiply to no factor of A.
        if len(steps) == 1:
            yield prose_paragraph(
                f"Undoing the step leads back to $A$, so ${product_name} = {steps[0][0]}⁻¹$."
            )
            return
        exchange_remark = (
            f" An exchange is undone by moving the {self.row_or_column_word}s back."
            if self.has_moved_pivot_rows
            else ""
        )
        yield Paragraph(
            "To undo a clearing, add back what was subtracted. So the inverse of its matrix only changes "
            f"the sign of one entry.{exchange_remark}"
        )
        inverses = [
            (f"{name}⁻¹", history.elementary_matrix(operation, inverse=True))
            for name, operation in steps
        ]
        yield DisplayedFormulas(*starmap(self.named_matrix, inverses))
        inverses = inverses[::-1] if self.is_transposed else inverses
        product = reduce(Store.times, (matrix for _, matrix in inverses))
        yield prose_paragraph("Undoing all the steps leads back to $A$, so")
        yield DisplayedFormulas(
            self.named_matrix(
                f"{product_name} = {_product_text([name for name, _ in inverses])}", product
            )
        )
        if not self.is_transposed and not layout.has_exchanges(0) and not layout.has_exchanges(1):
            chain = _product_text([name for name, _ in steps[::-1]])
            E = store_of(cast(Matrix, self.trace.E))
            end = "[D U | E]" if "D" in layout.form.factor_letters else "[U | E]"
            yield prose_paragraph(
                "The steps themselves multiply to $E = L⁻¹$, so they would turn $[A | I]$ into "
                f"${end}$."
            )
            yield DisplayedFormulas(self.named_matrix(f"E = {chain}", E))


def _product_text(names: list[str]) -> str:
    """Return the product of the named matrices as text, with dots if it is long."""
    return " ".join(
        names if len(names) <= _MAX_MATRICES_IN_WRITTEN_PRODUCT else [*names[:2], "⋯", names[-1]]
    )
