"""The derivation of an LU factorization with no unit diagonal."""

from __future__ import annotations

from collections.abc import Iterator

from ..core.store import Store
from ..render.document import (
    Block,
    DisplayedFormulas,
    Heading,
    Math,
    prose_paragraph,
    split_at_dollar_math,
)
from .factorization_writer import FactorizationWriter
from .steps import PivotStage


class GeneralLUWriter(FactorizationWriter):
    """A writer of the LU in which neither factor needs ones on its diagonal."""

    names_multipliers_as_entries = False

    def goal_sentences(self) -> list[str | Math]:
        return split_at_dollar_math(
            "We look for $A = L U$, where either factor may have zeros on its diagonal. We take "
            "the rows in order, and the first nonzero entry of each is its pivot."
        )

    def write_pivot(self, stage: PivotStage) -> Iterator[Block]:
        if self.is_forward(stage):
            yield from super().write_pivot(stage)

    def write_ending(self) -> Iterator[Block]:
        yield Heading("Collecting the steps")
        yield prose_paragraph(
            "Each pivot gives a row of $U$, which is its own row, and the column of $L$ with the "
            "same number. That column has 1 in the row where the pivot was found, and the "
            "multipliers below it."
        )
        if self.backward_stages:
            yield prose_paragraph(
                "Both factors are triangular if this number is at most the pivot's row and at "
                "most its column. So we number the pivots in the order of the smaller of the two. "
                "Exchanging two rows of $U$ and the same columns of $L$ leaves $L U$ as it is, so "
                "no $P$ arises."
            )
        for stage in self.backward_stages:
            yield from self.write_stage(stage)
        if self.trace.elimination.rank < self.A.shape[0]:
            yield prose_paragraph(
                "The other rows of $U$ are zero, so the other columns of $L$ do not matter. We "
                "take those of $I$."
            )
        yield from super().write_ending()

    def write_substitution(self, b: Store) -> Iterator[Block]:
        if not self.backward_stages:
            yield from super().write_substitution(b)
            return
        # L may be singular, so the steps take the place of forward substitution.
        history = self.history.augmented(b)
        n, letter = self.A.shape[1], self.reduced_rhs_letter
        c = history.matrix_after(len(history.operations)).take(None, [n])
        yield prose_paragraph(f"The steps that turn $A$ into $U$ turn ${self.rhs_letter}$ into")
        yield DisplayedFormulas(self.named_matrix(letter, c))
        yield from self.write_back_substitution(c)

    def write_obstruction(self) -> Iterator[Block]:
        k = self.trace.obstruction_order
        count = sum(min(place) < k for place in self.trace.elimination.pivot_positions)
        where = "the first row or column" if k == 1 else f"the first {k} rows or columns"
        yield Heading("The obstruction")
        yield prose_paragraph(
            "Each pivot needs a row of $U$ and the column of $L$ with the same number. For "
            "triangular factors, that number is at most the pivot's row and at most its column. "
            f"But {count} pivots lie in {where}, and they cannot all have a number up to {k}."
        )
        yield from self.write_nonexistence_reason()
