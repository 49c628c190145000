"""Gaussian elimination on an augmented matrix: [A | b] with back substitution, or [A | I]."""

from __future__ import annotations

from collections.abc import Iterator

from ..core.store import Store
from ..factor.result import condition_blocks
from ..render.document import (
    PIVOT_MARK,
    Block,
    DisplayedFormulas,
    Heading,
    Math,
    grid_with_marks,
    matrix_grid,
    prose_paragraph,
    split_at_dollar_math,
)
from .factorization_writer import FactorizationWriter
from .trace import EliminationTrace


class GaussWriter(FactorizationWriter):
    """A writer that turns [A | b] into [U | c] and solves U x = c, or [A | I] into [U | E]."""

    names_multipliers_as_entries = False

    def __init__(self, trace: EliminationTrace, max_size: int | None, limit_steps: bool) -> None:
        super().__init__(trace, max_size, limit_steps)
        if trace.rhs is None:
            columns = Store.identity(self.A.domain, self.A.shape[0])
            self.first_name, self.last_name = "[A | I]", "[U | E]"
        else:
            columns = trace.rhs.rhs
            self.first_name = f"[A | {self.rhs_letter}]"
            self.last_name = f"[U | {self.reduced_rhs_letter}]"
        self.history = self.history.augmented(columns)

    def goal_sentences(self) -> list[str | Math]:
        purpose = (
            "Then $E$ is the product of the steps, so $E A = U$."
            if self.trace.rhs is None
            else "That keeps the solutions, which we then find by back substitution."
        )
        return split_at_dollar_math(
            f"We turn ${self.first_name}$ into ${self.last_name}$ by row operations, with $U$ in "
            f"row echelon form. {purpose}"
        )

    def write_elimination(self) -> Iterator[Block]:
        yield from self.write_augmented_matrix(self.first_name)
        yield from super().write_elimination()

    def write_ending(self) -> Iterator[Block]:
        elimination, n = self.trace.elimination, self.A.shape[1]
        last = self.history.matrix_after(len(self.history.operations)).simplified()
        U, right_part = last.take(None, range(n)), last.take(None, range(n, last.shape[1]))
        pivots = dict.fromkeys(enumerate(elimination.pivot_cols), PIVOT_MARK)
        grid = grid_with_marks(matrix_grid(last, self.max_size, n), pivots)
        yield Heading("The result")
        yield prose_paragraph(
            f"The left part $U$ is in row echelon form. The rank of $A$ is {elimination.rank}."
        )
        yield DisplayedFormulas(Math(f"{self.last_name} = ", grid))
        yield from condition_blocks(elimination, "The steps hold")
        solutions = self.trace.solutions
        if solutions is None:
            product = "P L" if self.layout.has_exchanges(0) else "L"
            yield prose_paragraph(
                f"Undoing the steps gives $A = {product} U$, with ${product} = E⁻¹$."
            )
            yield from self.write_product_check("E A", [right_part, self.A], "U", U)
            return
        width = right_part.shape[1]
        for j in range(0 if self.is_shortened else width):
            column = f", column {j + 1} of {self.reduced_rhs_letter}" if width > 1 else ""
            yield Heading(f"Back substitution{column}")
            yield from self.write_back_substitution(right_part.take(None, [j]))
        yield Heading("The solutions" if solutions.nullity else "The solution")
        yield from self.write_solution_set(solutions)
