"""The derivation of a determinant by row operations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..core.solver import is_odd_permutation
from ..render.document import (
    Block,
    DisplayedFormulas,
    Heading,
    Math,
    Paragraph,
    nonzero_condition_blocks,
    split_at_dollar_math,
)
from .factorization_writer import FactorizationWriter
from .steps import PivotStage


class DeterminantWriter(FactorizationWriter):
    """A writer that finds det A by making A triangular."""

    names_multipliers_as_entries = False

    def goal_sentences(self) -> list[str | Math]:
        return split_at_dollar_math(
            "We look for $det A$. Subtracting a multiple of one row from another leaves a "
            "determinant as it is, and exchanging two rows changes its sign."
        )

    def block_after_step(self, index: int, stage: PivotStage, changed: Sequence[int]) -> Block:
        sign = "−" if is_odd_permutation(self.history.row_order_after(index + 1)) else ""
        working = replace(self.working_matrix_grid(index + 1, stage, changed), is_determinant=True)
        return DisplayedFormulas(Math(f"det A = {sign}", working))

    def write_ending(self) -> Iterator[Block]:
        yield from (Heading("The determinant"), Paragraph("The matrix is triangular now."))
        yield from (
            *self.write_determinant(),
            *nonzero_condition_blocks(
                self.domain.nonzero_conditions([], self.A.elements()), "The entries are defined if "
            ),
        )
        if self.trace.solutions is not None:
            yield from super().write_ending()
