"""Gauss–Jordan elimination, and what is read off its end: an inverse, a null space or solutions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

from ..core.store import Store
from ..domains.ring import Row
from ..matrix.intake import store_of
from ..render.document import (
    PIVOT,
    Block,
    Display,
    Heading,
    Item,
    Lines,
    Math,
    Paragraph,
    combination,
    grid,
    listed,
    marked,
    prose,
    proviso,
    shown,
    spoken,
)
from ..systems.families import solution_blocks
from .history import SCALE
from .steps import Stage
from .sweeps import equations, false_row, namer
from .telling import Telling
from .trace import Trace


class Jordan(Telling):
    names_multipliers = False

    def __init__(self, trace: Trace, most: int | None, limited: bool) -> None:
        super().__init__(trace, most, limited)
        self.extra = None if trace.rhs is None else trace.rhs.rhs
        if trace.name == "inverse":
            self.extra = Store.identity(self.A.domain, self.A.shape[0])
        if self.extra is not None:
            self.history = self.history.beside(self.extra)

    def goal(self) -> list[str | Math]:
        if self.trace.name == "inverse":
            return spoken(
                "We look for $A⁻¹$. The row operations that turn $A$ into $I$ turn $[A | I]$ "
                "into $[I | A⁻¹]$."
            )
        rows = "" if self.extra is None else " on $[A | b]$"
        why = spoken(" That keeps the solutions of $A x = 0$.") * (self.trace.name == "nullspace")
        return [*spoken(f"We bring $A$ to reduced row echelon form by row operations{rows}."), *why]

    def elimination(self) -> Iterator[Block]:
        if self.extra is not None:
            name = "[A | I]" if self.trace.name == "inverse" else "[A | b]"
            yield Display(Math(f"{name} = ", grid(self.history.start, self.most, self.A.shape[1])))
        yield from super().elimination()
        stages = [x for x in self.trace.backward if x.moves or x.clearings]
        if stages:
            yield Heading("Back up from the last pivot")
        for stage in stages:
            yield from self.stage(stage)

    def move(self, index: int, stage: Stage) -> Iterator[Block]:
        operation = self.history.operations[index]
        if operation.kind != SCALE:
            yield from super().move(index, stage)
            return
        yield Paragraph(f"Make the pivot in row {operation.target + 1} equal to 1.")
        yield Lines([cast(Math, self.history.action(operation)[0])])
        if self.shows(stage):
            yield self.after(index, stage, [operation.target])

    def pivot(self, stage: Stage) -> Iterator[Block]:
        if stage.end <= self.trace.stages[-1].end:
            yield from super().pivot(stage)
        elif stage.clearings:
            yield Paragraph(f"Clear the entries above the pivot in row {stage.term + 1}.")

    def ending(self) -> Iterator[Block]:
        trace, (m, n) = self.trace, self.A.shape
        end = self.history.after(len(self.history.operations)).simplified()
        R, extra = end.take(None, range(n)), end.take(None, range(n, end.shape[1]))
        yield Heading("The result")
        if trace.name != "inverse":
            pivots = dict.fromkeys(enumerate(trace.source.pivot_cols), PIVOT)
            name, bar = ("R", None) if self.extra is None else ("[R | d]", n)
            form = (
                "This is the reduced row echelon form"
                if self.extra is None
                else "The left part $R$ is the reduced row echelon form of $A$"
            )
            yield prose(f"{form}. The rank of $A$ is {trace.source.rank}.")
            yield Display(Math(f"{name} = ", marked(grid(end, self.most, bar), pivots)))
        elif trace.source.rank < m:
            yield prose(
                "The left half has a row of zeros and can never become $I$. So $A$ has no inverse."
            )
        else:
            yield from (
                prose("The left half is $I$, so the right half is the inverse."),
                Display(self.named("A⁻¹", extra)),
            )
        yield from proviso(trace.conditions)
        if trace.name == "inverse" and trace.source.rank == m:
            yield from self.check("A A⁻¹", [self.A, extra], "I", Store.identity(self.A.domain, m))
        if trace.name == "nullspace":
            yield from self.null_space(R)
        if (found := trace.solutions) is not None:
            yield Heading("The solutions" if found.freedom else "The solution")
            if trace.name != "inverse" and extra.shape[1] == 1 and not self.short:
                yield from self.read_off(R, extra.transposed().rows.get(0, {}), f"R {self.x} = d")
            yield from solution_blocks(found, self.most, weights="c")

    def read_off(self, R: Store, right: Row, system: str) -> Iterator[Block]:
        """The equations, and each solved for its pivot's unknown."""
        domain, source = R.domain, self.trace.source
        name = namer("x", self.trace.rhs and self.trace.rhs.unknowns)
        if false := [i for i in sorted(right) if i >= source.rank]:
            yield false_row(domain, false[0], right[false[0]])
        if false or not source.free_cols:
            return
        if source.rank:
            yield from (
                prose(f"As equations, ${system}$ reads"),
                equations(R, right, name),
            )
        free, verb = (
            listed([Math(name(j)) for j in source.free_cols]),
            "is" if len(source.free_cols) == 1 else "are",
        )
        yield Paragraph(
            "With no pivot, ", *free, f" {verb} free." + " The others follow:" * bool(source.rank)
        )
        lines = []
        for k, j in enumerate(source.pivot_cols):
            terms: list[tuple[object, list[Item]]] = (
                [(shown(domain, right[k]), [])] if k in right else []
            )
            terms += [
                (shown(domain, domain.negate(a)), [name(t)])
                for t, a in sorted(R.rows[k].items())
                if t != j
            ]
            lines.append(Math(name(j), " = ", *combination(terms)))
        yield from [Lines(lines)] * bool(lines)

    def null_space(self, R: Store) -> Iterator[Block]:
        basis = store_of(self.trace.result)
        yield Heading("The null space")
        if not basis.shape[1]:
            yield prose("Every column has a pivot, so $x = 0$ is the only solution of $A x = 0$.")
            return
        yield from () if self.short else self.read_off(R, {}, "R x = 0")
        others = ", and the others to 0," * (basis.shape[1] > 1)
        yield prose(
            f"Setting {'each' if others else 'the'} free unknown to 1{others} gives a basis, "
            "as the columns of $N$."
        )
        yield Display(self.named("N", basis))
        yield from self.check(
            "A N", [self.A, basis], "0", Store(self.A.domain, (self.A.shape[0], basis.shape[1]), {})
        )
