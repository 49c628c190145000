"""The words of a derivation: its sections, from the matrix to the solutions."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from ..core.solver import is_odd
from ..core.store import Store
from ..errors import counted
from ..factor.layout import Layout
from ..factor.showing import factor_blocks, heading, named_factors, remarks
from ..matrix.intake import store_of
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
from ..systems.families import solution_blocks
from .steps import Stage, Step, value_of
from .sweeps import substitution
from .trace import Trace

_STEP_BY_STEP = 6  # up to this size, every step shows its matrices, and past it every pivot
_STAGES_SHOWN = 3  # of a derivation that is shortened
_MULTIPLIERS_LISTED = 15


class Narration:
    """Past `most` rows or columns, only the first few pivots and the result are told."""

    def __init__(self, trace: Trace, most: int | None) -> None:
        self.trace, self.most = trace, most
        self.A, self.form, self.stages = trace.A, trace.form, trace.stages
        self.short = most is not None and max(self.A.shape) > most
        self.detailed = max(self.A.shape) <= _STEP_BY_STEP
        self.numbers = count(1)

    def blocks(self) -> Iterator[Block]:
        A, f = self.A, self.trace.layout
        goal = self.form.equation
        by = "column" if self.form.mirror else "row"
        yield Heading("The matrix")
        yield Paragraph(
            "We look for ",
            Math(goal),
            f" by {by} operations on this {size(A)} matrix over {field_name(A.domain)}.",
        )
        yield Display(named("A", A, self.most))
        yield Heading("Elimination")
        yield from list(self.elimination()) or [Paragraph("No step can be taken.")]
        if f is None:
            yield from self.obstruction()
        elif self.short:
            yield from (Heading("The result"), *factor_blocks(f, self.most))
        else:
            yield from self.multipliers(f)
            yield from self.product_of_steps(f)
            yield from self.determinant(f)
            yield from (Heading("The result"), heading(f), Display(*named_factors(f, self.most)))
            yield from remarks(f)
            yield from self.solutions(f)

    def elimination(self) -> Iterator[Block]:
        told = self.stages[:_STAGES_SHOWN] if self.short else self.stages
        for stage in told:
            yield from self.stage(stage)
        f = self.trace.layout
        if len(told) < len(self.stages):
            yield Paragraph(f"It goes on for {counted(len(self.stages), 'pivot')} in all.")
        elif f is not None and f.rank < min(self.A.shape):
            yield Paragraph(f"What is left is zero, so the rank is {f.rank}.")

    def stage(self, stage: Stage) -> Iterator[Block]:
        for step in stage.moves:
            first, *rest = step._words.parts
            yield Paragraph(str(first).capitalize(), *rest, ".")
            yield self.matrices(step)
        (i, j), side = stage.place, "right of" if self.form.mirror else "below"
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
            return Display(Math("→ ", grid(store_of(step.result), self.most)))
        number = next(self.numbers)
        own, before = f"E_{number}", f"A_{number - 1}" if number > 1 else "A"
        product = f"{own} {before}" if step.side == "left" else f"{before} {own}"
        return Display(
            named(own, store_of(step.matrix), self.most),
            named(f"A_{number} = {product}", store_of(step.result), self.most),
        )

    def obstruction(self) -> Iterator[Block]:
        trace = self.trace
        k, source = trace.obstruction, trace.source
        pivots = source.places
        below = any(j == k - 1 < i for i, j in pivots) and not self.form.mirror
        where, lines = ("below it", "rows") if below else ("to its right", "columns")
        now, stuck = (" now", ", and no pivot so far can clear it") if self.stages else ("", "")
        yield Heading("The obstruction")
        yield Paragraph(
            f"The entry in row {k}, column {k} is{now} 0, but one {where} is not{stuck}. Only an "
            f"exchange of {lines} could go on."
        )
        yield Paragraph(trace.refusal)
        yield from proviso(trace.conditions)

    def multipliers(self, f: Layout) -> Iterator[Block]:
        """How they make up the unit factor."""
        letter = "U" if self.form.mirror else "L"
        unit = f.store(letter)
        story = (
            f"Each multiplier that was subtracted goes into {letter}, in the place of the entry that "
            "it cleared"
        )
        if f.moves(0):
            story += ", and moves with its row in later exchanges"
        entries = [
            Math(f"{letter}[{i + 1},{j + 1}] = ", Value(value_of(unit.domain, a)))
            for i, j, a in unit.entries()
            if i != j
        ]
        some = [": ", *listed(entries)] if 0 < len(entries) <= _MULTIPLIERS_LISTED else []
        yield Heading("Collecting the steps")
        yield Paragraph(story, *some, ".")
        yield Display(named(letter, unit, self.most))

    def product_of_steps(self, f: Layout) -> Iterator[Block]:
        """How they make up the inverse of L."""
        A, E, steps = self.A, self.trace.E, self.trace.steps
        if E is None:
            yield Paragraph("The column operations end at ", Math("L"), ".")
            return
        product = "E Pᵀ" if f.moves(0) else "E"
        chain = [f"E_{k}" for k, step in enumerate(steps, 1) if step.side == "left"][::-1]
        if chain and self.detailed:
            chain = chain if len(chain) < 5 else [chain[0], "⋯", *chain[-2:]]
            product = f"{' '.join(chain)} = {product}"
        permuted = ("Pᵀ A" if f.moves(0) else "A") + (" Qᵀ" if f.moves(1) else "")
        yield Paragraph(
            *("The row steps multiply to ", Math(product), ", where ", Math("E = L⁻¹")),
            *(". So eliminating with the identity alongside turns ", Math(f"[{permuted} | I]")),
            *(" into ", Math("[D U | E]" if "D" in self.form.letters else "[U | E]"), "."),
        )
        m, n = A.shape
        start = A.take(f.row_order, f.col_order).beside(Store.identity(A.domain, m))
        end = (store_of(steps[-1].result) if steps else A).beside(store_of(E))
        yield Display(
            Math(grid(start, self.most, n)), Math("→ ", grid(end, self.most, n)), close=True
        )
        if f.moves(0):
            yield Paragraph(
                *("A textbook writes ", Math("P A = L U"), ". Its ", Math("P")),
                " is the transpose of the one here, which stands on the side of the factors.",
            )

    def determinant(self, f: Layout) -> Iterator[Block]:
        m, n = self.A.shape
        if not m == n > 0:
            return
        yield Heading("The determinant")
        if f.rank < m:
            yield Paragraph("There are fewer pivots than rows, so ", Math("det A = 0"), ".")
            return
        source, odd = self.trace.source, is_odd(f.row_order) != is_odd(f.col_order)
        words: list[str | Math] = []
        if any(stage.moves for stage in self.stages):
            words = ["the sign of the exchanges, ", Math("−1" if odd else "+1"), ", times "]
        yield Paragraph("It is ", *words, "the product of the pivots.")
        factors: list[Item] = ["(−1)"] if odd else []
        for stage in self.stages:
            factors += ["·", Value(stage.pivot, True)] if factors else [Value(stage.pivot, True)]
        value = Value(value_of(source.domain, source.determinant()))
        yield Lines([Math("det A = ", *factors, " = ", value)])

    def solutions(self, f: Layout) -> Iterator[Block]:
        found = self.trace.solutions
        if found is None:
            return
        width = found.rhs.shape[1]
        for j in range(width):
            yield Heading("Solving the system" + (f", column {j + 1} of b" if width > 1 else ""))
            yield from substitution(f, found.rhs.take(None, [j]), self.most)
        yield Heading("The solutions")
        yield from solution_blocks(found, self.most, weights="w")  # y is taken by L y = b
