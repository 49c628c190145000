"""The words of a derivation: its sections, from the matrix to the solutions."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING

from ..core.solver import is_odd
from ..core.store import Store
from ..errors import counted
from ..factor.result import Factorization
from ..render.document import (
    SHOWN,
    Block,
    Display,
    Heading,
    Item,
    Lines,
    Math,
    Paragraph,
    Value,
    field_name,
    grid,
    listed,
    named,
    proviso,
    size,
)
from .steps import Stage, Step, value_of
from .sweeps import substitution

if TYPE_CHECKING:
    from .derivation import Derivation

_STEP_BY_STEP = 6  # up to this size, every step shows its matrices, and past it every pivot
_STAGES_SHOWN = 3  # of a derivation that is shortened
_MULTIPLIERS_LISTED = 15


class Narration:
    """Past `most` rows or columns, only the first few pivots and the result are told."""

    def __init__(self, derivation: Derivation, most: int | None) -> None:
        self.derivation, self.most = derivation, most
        self.A, self.form, self.stages = derivation._A, derivation._form, derivation._stages
        self.short = most is not None and max(self.A.shape) > most
        self.detailed = max(self.A.shape) <= _STEP_BY_STEP
        self.numbers = count(1)

    def blocks(self) -> Iterator[Block]:
        A, f = self.A, self.derivation.factorization
        goal = f._equation if f else "A = L D U" if self.form == "ldu" else "A = L U"
        by = "column" if self.form == "crout" else "row"
        yield Heading("The matrix")
        yield Paragraph(
            "We look for ",
            Math(goal),
            f" by {by} operations on this {size(A)} matrix over {field_name(A.field)}.",
        )
        yield Display(named("A", A, self.most))
        yield Heading("Elimination")
        yield from list(self.elimination()) or [Paragraph("No step can be taken.")]
        if f is None:
            yield from self.obstruction()
        elif self.short:
            yield from (Heading("The result"), *f._blocks(self.most))
        else:
            yield from self.multipliers(f)
            yield from self.product_of_steps(f)
            yield from self.determinant(f)
            yield from (Heading("The result"), f._heading(), Display(*f._factors(self.most)))
            yield from f._remarks()
            yield from self.solutions(f)

    def elimination(self) -> Iterator[Block]:
        told = self.stages[:_STAGES_SHOWN] if self.short else self.stages
        for stage in told:
            yield from self.stage(stage)
        f = self.derivation.factorization
        if len(told) < len(self.stages):
            yield Paragraph(f"It goes on for {counted(len(self.stages), 'pivot')} in all.")
        elif f is not None and f.rank < min(self.A.shape):
            yield Paragraph(f"What is left is zero, so the rank is {f.rank}.")

    def stage(self, stage: Stage) -> Iterator[Block]:
        for step in stage.moves:
            first, *rest = step._words.parts
            yield Paragraph(str(first).capitalize(), *rest, ".")
            yield self.matrices(step)
        (i, j), side = stage.place, "right of" if self.form == "crout" else "below"
        task = "Clear the entries {} it." if stage.clearings else "There is nothing {} it to clear."
        yield Paragraph(
            f"The pivot in row {i + 1}, column {j + 1} is ",
            Math(Value(stage.pivot)),
            f". {task.format(side)}",
        )
        operations = [
            x for step in stage.clearings for x in step._words.parts if isinstance(x, Math)
        ]
        if self.detailed:
            for step, operation in zip(stage.clearings, operations):
                yield from (Lines([operation]), self.matrices(step))
        elif operations:
            if self.short and len(operations) > SHOWN:
                operations[SHOWN:] = [Math("…")]
            yield from (Lines(operations), self.matrices(stage.clearings[-1]))

    def matrices(self, step: Step) -> Display:
        """The working matrix after a step and, in a small derivation, its elementary matrix."""
        if not self.detailed:
            return Display(Math("→ ", grid(step.result._store, self.most)))
        number = next(self.numbers)
        own, before = f"E_{number}", f"A_{number - 1}" if number > 1 else "A"
        product = f"{own} {before}" if step.side == "left" else f"{before} {own}"
        return Display(
            named(own, step.matrix._store, self.most),
            named(f"A_{number} = {product}", step.result._store, self.most),
        )

    def obstruction(self) -> Iterator[Block]:
        derivation = self.derivation
        k, source = derivation._obstruction, derivation._source
        pivots = source.places
        below = any(j == k - 1 < i for i, j in pivots) and self.form != "crout"
        where, lines = ("below it", "rows") if below else ("to its right", "columns")
        now, stuck = (" now", ", and no pivot so far can clear it") if self.stages else ("", "")
        yield Heading("The obstruction")
        yield Paragraph(
            f"The entry in row {k}, column {k} is{now} 0, but one {where} is not{stuck}. Only an "
            f"exchange of {lines} could go on."
        )
        yield Paragraph(derivation._refusal)
        yield from proviso(derivation._conditions)

    def multipliers(self, f: Factorization) -> Iterator[Block]:
        """How they make up the unit factor."""
        letter = "U" if self.form == "crout" else "L"
        unit = getattr(f, letter)._store
        story = (
            f"Each multiplier that was subtracted goes into {letter}, in the place of the entry that "
            "it cleared"
        )
        if f._moves(0):
            story += ", and moves with its row in later exchanges"
        entries = [
            Math(f"{letter}[{i + 1},{j + 1}] = ", Value(value_of(unit.field, a)))
            for i, j, a in unit.entries()
            if i != j
        ]
        some = [": ", *listed(entries)] if 0 < len(entries) <= _MULTIPLIERS_LISTED else []
        yield Heading("Collecting the steps")
        yield Paragraph(story, *some, ".")
        yield Display(named(letter, unit, self.most))

    def product_of_steps(self, f: Factorization) -> Iterator[Block]:
        """How they make up the inverse of L."""
        A, E, steps = self.A, self.derivation.E, self.derivation.steps
        if E is None:
            yield Paragraph("The column operations end at ", Math("L"), ".")
            return
        product = "E Pᵀ" if f._moves(0) else "E"
        chain = [f"E_{k}" for k, step in enumerate(steps, 1) if step.side == "left"][::-1]
        if chain and self.detailed:
            chain = chain if len(chain) < 5 else [chain[0], "⋯", *chain[-2:]]
            product = f"{' '.join(chain)} = {product}"
        permuted = ("Pᵀ A" if f._moves(0) else "A") + (" Qᵀ" if f._moves(1) else "")
        yield Paragraph(
            *("The row steps multiply to ", Math(product), ", where ", Math("E = L⁻¹")),
            *(". So eliminating with the identity alongside turns ", Math(f"[{permuted} | I]")),
            *(" into ", Math("[D U | E]" if self.form == "ldu" else "[U | E]"), "."),
        )
        m, n = A.shape
        start = A.take(f.row_order, f.col_order).beside(Store.identity(A.field, m))
        end = (steps[-1].result._store if steps else A).beside(E._store)
        yield Display(
            Math(grid(start, self.most, n)), Math("→ ", grid(end, self.most, n)), close=True
        )
        if f._moves(0):
            yield Paragraph(
                *("A textbook writes ", Math("P A = L U"), ". Its ", Math("P")),
                " is the transpose of the one here, which stands on the side of the factors.",
            )

    def determinant(self, f: Factorization) -> Iterator[Block]:
        m, n = self.A.shape
        if not m == n > 0:
            return
        yield Heading("The determinant")
        if f.rank < m:
            yield Paragraph("There are fewer pivots than rows, so ", Math("det A = 0"), ".")
            return
        source, odd = self.derivation._source, is_odd(f.row_order) != is_odd(f.col_order)
        words: list[str | Math] = []
        if any(stage.moves for stage in self.stages):
            words = ["the sign of the exchanges, ", Math("−1" if odd else "+1"), ", times "]
        yield Paragraph("It is ", *words, "the product of the pivots.")
        factors: list[Item] = ["(−1)"] if odd else []
        for stage in self.stages:
            factors += ["·", Value(stage.pivot, True)] if factors else [Value(stage.pivot, True)]
        value = Value(value_of(source.field, source.determinant()))
        yield Lines([Math("det A = ", *factors, " = ", value)])

    def solutions(self, f: Factorization) -> Iterator[Block]:
        found = self.derivation._solutions
        if found is None:
            return
        width = found._rhs.shape[1]
        for j in range(width):
            yield Heading("Solving the system" + (f", column {j + 1} of b" if width > 1 else ""))
            yield from substitution(f, found._rhs.take(None, [j]), self.most)
        yield Heading("The solutions")
        yield from found._blocks(self.most, weights="w")  # y is taken by L y = b
