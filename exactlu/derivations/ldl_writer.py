"""The derivation of A = L D L*, and of Cholesky's factor."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..core.store import Store
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix
from ..render.document import (
    Block,
    DisplayedFormulas,
    Heading,
    Math,
    Value,
    join_as_english_list,
    prose_paragraph,
    split_at_dollar_math,
)
from .factorization_writer import FactorizationWriter


class LDLWriter(FactorizationWriter):
    """A writer of A = L D L* and of Cholesky's factor. What is left stays Hermitian, so U is D L*."""

    def goal_sentences(self) -> list[str | Math]:
        if self.trace.method_name == "ldl":
            return split_at_dollar_math(
                "We look for $A = L D L*$, where $L*$ is the conjugate transpose."
            )
        return split_at_dollar_math(
            "We look for $A = G G*$ with a lower triangular $G$, by way of $A = L D L*$."
        )

    def write_ending(self) -> Iterator[Block]:
        yield prose_paragraph(
            "The multipliers make $L$, and the pivots make $D$. Since $A = A*$, the last "
            "matrix is $D L*$."
        )
        yield from self.write_factors()
        if self.trace.cholesky is not None:
            G, positive, _ = self.trace.cholesky
            inequalities = join_as_english_list([Math(Value(x), " > 0") for x in positive])
            yield Heading("The Cholesky factor")
            yield prose_paragraph(
                *(["Provided ", *inequalities, ", no"] if inequalities else ["No"]),
                " pivot is negative. So multiply each column of $L$ by the square root of its "
                "pivot.",
            )
            yield DisplayedFormulas(self.named_matrix("G", store_of(G)))
            yield from self.write_product_check(
                "G G*", [store_of(G), self.cholesky_factor_adjoint(G, positive)], "A", self.A
            )
        yield from self.write_solutions()

    def cholesky_factor_adjoint(self, G: Matrix, positive: Sequence[object]) -> Store:
        """Return the conjugate transpose of the Cholesky factor G.

        `positive` has the pivots that are assumed positive, whose square roots are therefore real.
        """
        if not positive:
            return store_of(G.H)
        root = store_of(G)
        diagonal = [(i, j, a) for i, j, a in root.entries() if i == j]
        unit = self.layout.factor_store("U").over(root.domain)
        return Store.from_entries(root.domain, root.shape, diagonal).times(unit)
