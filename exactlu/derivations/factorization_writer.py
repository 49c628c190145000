"""What all derivations of a factorization share: the goal, the closing check, and the solution."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import starmap
from typing import cast

from ..core.solver import is_odd_permutation
from ..core.store import Store
from ..factor.layout import Layout
from ..factor.result import closing_remarks
from ..render.document import (
    Block,
    DisplayedFormulas,
    FormulaLines,
    Heading,
    Math,
    MathItem,
    Paragraph,
    prose_paragraph,
    split_at_dollar_math,
)
from ..routing import route
from .substitution import write_back_substitution, write_substitution
from .writer import DerivationWriter


class FactorizationWriter(DerivationWriter):
    """A writer whose derivation ends in factors, and then solves A x = b with them."""

    has_P_on_left = False  # whether the equation is P A = L U, and not A = P L U

    def goal_sentences(self) -> list[str | Math]:
        equation = "P A = L U" if self.has_P_on_left else self.trace.form.equation
        return split_at_dollar_math(
            f"We look for ${equation}$ by {self.row_or_column_word} operations."
        )

    @property
    def layout(self) -> Layout:
        """The object that holds the factors. Use it only if the factorization exists."""
        return cast(Layout, self.trace.layout)

    def write_ending(self) -> Iterator[Block]:
        yield from self.write_factors()
        yield from self.write_solutions()

    def factors(self) -> dict[str, Store]:
        """Return the factors by letter, without any permutation that is the identity."""
        layout = self.layout
        factors = {
            letter: layout.factor_store(letter)
            for letter in layout.form.factor_letters
            if letter not in "PQ" or layout.has_exchanges("PQ".index(letter))
        }
        if self.has_P_on_left and "P" in factors:
            factors["P"] = factors["P"].transposed()
        return factors

    def write_factors(self) -> Iterator[Block]:
        """Yield the section that shows the factors, and the check of their product."""
        layout, factors, A = self.layout, self.factors(), self.A
        displayed, left = dict(factors), "A"
        if self.has_P_on_left and "P" in factors:
            del factors["P"]
            left, A = "P A", A.take(layout.row_order)
        if layout.form.hermitian:
            factors["L*"] = layout.factor_store("U")
        no_exchange = (
            "No exchange was needed, so " if layout.form.pivot_rules and len(displayed) == 2 else ""
        )
        yield Heading("The result")
        yield prose_paragraph(
            no_exchange, f"${left} = {' '.join(factors)}$, where {layout.form.shapes_text}."
        )
        yield DisplayedFormulas(*starmap(self.named_matrix, displayed.items()))
        if "P" in factors:
            yield prose_paragraph(
                "Many books write $P A = L U$. Their $P$ is the transpose of this one."
            )
        yield from closing_remarks(layout)
        yield from self.write_product_check(" ".join(factors), list(factors.values()), left, A)

    def write_solutions(self) -> Iterator[Block]:
        """Yield the substitution for each column of b, and then the solutions, if there is a b."""
        solutions = self.trace.solutions
        if solutions is None:
            return
        width = solutions.rhs.shape[1]
        for j in range(0 if self.is_shortened else width):
            column = f", column {j + 1} of {self.rhs_letter}" if width > 1 else ""
            yield Heading(f"Solving the system{column}")
            yield from self.write_substitution(solutions.rhs.take(None, [j]))
        yield Heading("The solutions" if solutions.nullity else "The solution")
        yield from self.write_solution_set(solutions)

    def write_substitution(self, b: Store) -> Iterator[Block]:
        """Yield the working that solves the system for one column b."""
        permuted_name = f"{'P' if self.has_P_on_left else 'Pᵀ'} {self.rhs_letter}"
        yield from write_substitution(
            self.layout, b, self.unknowns, permuted_name, self.max_size, rhs_letter=self.rhs_letter
        )

    def write_back_substitution(self, c: Store) -> Iterator[Block]:
        """Yield the working that solves U x = c, for one column c."""
        self.names_in_use.append(self.reduced_rhs_letter)
        entries = c.simplified().transposed().rows.get(0, {})
        yield from write_back_substitution(
            self.layout, c.domain, entries, self.reduced_rhs_letter, self.unknowns, self.max_size
        )

    def write_singular_determinant(self) -> Iterator[Block]:
        """Yield the determinant of a matrix that has fewer pivots than rows."""
        domain = self.domain
        determinant = domain.simplify(route.determinant_from_solver(self.trace.elimination))
        if domain.is_zero(determinant):
            yield prose_paragraph("There are fewer pivots than rows, so $det A = 0$.")
            return
        yield prose_paragraph(
            "There are fewer pivots than rows, so $A$ is singular wherever these pivots are "
            "nonzero. Multiplying out its determinant covers the other values too:"
        )
        yield FormulaLines([Math("det A = ", self.entry_as_formula_item(determinant))])

    def write_determinant(self) -> Iterator[Block]:
        """Yield the determinant as the product of the pivots and the sign of the exchanges."""
        elimination, layout = self.trace.elimination, self.layout
        if elimination.rank < self.A.shape[0]:
            yield from self.write_singular_determinant()
            return
        factors: list[MathItem] = (
            ["(−1)"]
            if is_odd_permutation(layout.row_order) != is_odd_permutation(layout.col_order)
            else []
        )
        sign: list[str | Math] = [
            ", times the sign of the exchanges, ",
            Math("−1" if factors else "+1"),
        ]
        yield Paragraph(
            "The determinant is the product of the pivots",
            *(sign if layout.has_exchanges(0) or layout.has_exchanges(1) else []),
            ".",
        )
        for pivot in elimination.pivots:
            factors += (
                ["·", self.entry_as_formula_item(pivot, True)]
                if factors
                else [self.entry_as_formula_item(pivot, True)]
            )
        product = [] if self.is_shortened or len(factors) < 2 else [*factors, " = "]
        yield FormulaLines(
            [Math("det A = ", *product, self.entry_as_formula_item(elimination.determinant()))]
        )
