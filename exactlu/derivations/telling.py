"""What all derivations share: the problem, and each pivot with the steps that it causes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import groupby
from typing import TYPE_CHECKING, cast

from ..core.store import Store
from ..domains.ring import Element
from ..errors import UndecidableError, failed_check_error
from ..factor.layout import Layout
from ..factor.verifying import are_equal_under_conditions
from ..inference.unification import unify
from ..render.document import (
    GAP,
    PIVOT,
    SHOWN,
    Block,
    Display,
    Grid,
    Heading,
    Legend,
    Lines,
    Math,
    Paragraph,
    Value,
    field_name,
    grid,
    indexed,
    listed,
    marked,
    named,
    prose,
    proviso,
    spoken,
    variable,
)
from ..routing import route
from ..runtime.limiting import limit
from .history import CLEAR, EXCHANGE
from .phrases import divided, numbered, value_of, vector_name
from .steps import Stage, reason
from .trace import Trace

if TYPE_CHECKING:
    from sympy import Expr

STEP_BY_STEP = 6  # up to this size, every step shows its matrices, and past it every pivot
Marks = dict[tuple[int, int], str]


class Telling(ABC):
    """Matrices are shortened past `most`. If it is `limited`, only the first and last steps are told.

    A subclass has the `goal`, what is shown after a step, and the `ending`.
    """

    names_multipliers = True
    shows_each_step = True

    def __init__(self, trace: Trace, most: int | None, limited: bool) -> None:
        self.trace, self.A, self.history = trace, trace.A, trace.history
        self.domain, self.mirrored = trace.source.domain, trace.history.mirrored
        steps, allowed = trace.indices, limit("steps")
        self.left_out = range(0)
        if limited and len(steps) > allowed:
            self.left_out = range(steps[(allowed + 1) // 2], steps[-(allowed // 2) - 1] + 1)
        self.most = SHOWN if self.left_out else most
        self.short = bool(self.left_out) or (
            self.most is not None and max(self.A.shape) > self.most
        )
        self.detailed = max(self.A.shape) <= STEP_BY_STEP
        self.line, self.across = ("column", "row") if self.mirrored else ("row", "column")
        self.x = vector_name("xvu", trace.rhs and trace.rhs.unknowns)
        self._said: list[Expr] = []

    @abstractmethod
    def goal(self) -> list[str | Math]: ...

    @abstractmethod
    def ending(self) -> Iterator[Block]: ...

    def blocks(self) -> Iterator[Block]:
        yield from self.opening()
        yield from self.elimination()
        yield from self.obstruction() if self.trace.layout is None else self.ending()

    def named(self, name: str, matrix: Store) -> Math:
        return named(name, matrix.simplified(), self.most)

    def value(self, a: Element, factor: bool = False) -> Value:
        return Value(value_of(self.domain, a), factor)

    def opening(self) -> Iterator[Block]:
        A, right = self.A, self.trace.rhs
        given = [self.named("A", A)]
        yield Heading("The problem")
        if right is not None:
            given.append(self.named("b", right.rhs))
            if right.unknowns is not None:
                names = [[variable(x).value] for x in right.unknowns[: self.most]]
                given.insert(1, Math(f"{self.x} = ", Grid(names, (len(right.unknowns), 1))))
        system = [] if right is None else spoken(f"The system is $A {self.x} = b$. ")
        is_usual = not A.domain.characteristic and A.domain.is_built_in
        where = "" if is_usual else f" All arithmetic is in {field_name(A.domain)}."
        yield Paragraph(*system, *self.goal(), where)
        yield Display(*given)

    def working(self, count: int, stage: Stage, changed: Sequence[int], side: int = 0) -> Grid:
        """The matrix after so many operations, with the pivot and the changed lines marked."""
        return self.marked(self.history.after(count), count, stage, changed, side)

    def marked(
        self,
        matrix: Store,
        count: int,
        stage: Stage,
        changed: Sequence[int],
        side: int = 0,
        more: Marks | None = None,
    ) -> Grid:
        i, j = stage.place
        if any(k >= count and self.history.operations[k].side for k in stage.moves):
            j = stage.found[1]  # its column has yet to move
        bar = self.A.shape[1] if matrix.shape[1] > self.A.shape[1] else None
        marks = (more or {}) | {(j, i) if self.mirrored else (i, j): PIVOT}
        lines = (changed, ()) if side == self.mirrored else ((), changed)
        return marked(grid(matrix.simplified(), self.most, bar), marks, *lines)

    def after(self, index: int, stage: Stage, changed: Sequence[int]) -> Block:
        """What is shown after the operation of this index."""
        side = self.history.operations[index].side
        return Display(Math("→ ", self.working(index + 1, stage, changed, side)))

    def legend(self) -> Block:
        return Legend(
            f"In each step the pivot is boxed, and the {self.line}s that have changed are bold.",
            f"In each step the pivot stands in < >, and arrows mark the {self.line}s that have changed.",
        )

    def elimination(self) -> Iterator[Block]:
        trace, source = self.trace, self.trace.source
        yield Heading("Elimination")
        yield (
            self.legend()
            if trace.indices
            else Paragraph("No step is needed." if trace.layout else "No step can be taken.")
        )
        waiting = [] if "Q" in trace.form.letters else source.free_cols
        for stage in trace.stages:
            passed = [j for j in waiting if j < stage.place[1]]
            waiting = waiting[len(passed) :]
            if passed and self.is_told(stage):
                yield self.no_pivot(passed, stage.term)
            yield from self.stage(stage)
        if trace.layout is None:
            return
        if waiting:
            yield self.no_pivot(waiting, source.rank)
        if source.rank < min(self.A.shape):
            yield Paragraph(f"What is left is zero, so the rank is {source.rank}.")

    def no_pivot(self, lines: Sequence[int], k: int) -> Paragraph:
        has = f"{numbered(self.across, lines).capitalize()} {'has' if len(lines) == 1 else 'have'} no pivot"
        if k == self.history.start.shape[0]:
            return Paragraph(f"{has}, since no {self.line} is left.")
        if not self.trace.rule.swaps_rows:
            return Paragraph(f"{has}.")
        return Paragraph(f"{has}, since there are only zeros{f' from row {k + 1} down' * bool(k)}.")

    def shows(self, stage: Stage) -> bool:
        """A matrix that is shortened hides most of a step, and is shown only for the first pivot."""
        return not stage.term or self.most is None or max(self.A.shape) <= self.most

    def is_told(self, stage: Stage) -> bool:
        steps = stage.moves + stage.clearings or [stage.end - 1]
        return steps[0] not in self.left_out or steps[-1] not in self.left_out

    def stage(self, stage: Stage) -> Iterator[Block]:
        if not self.is_told(stage):
            yield from self.gap(stage.moves + stage.clearings)
            return
        for k in stage.moves:
            yield from self.gap([k]) if k in self.left_out else self.move(k, stage)
        yield from self.pivot(stage)
        for is_left_out, run in groupby(stage.clearings, self.left_out.__contains__):
            indices = list(run)
            yield from self.gap(indices) if is_left_out else self.clearings(indices, stage)

    def gap(self, indices: list[int]) -> Iterator[Block]:
        if self.left_out and self.left_out[0] in indices:
            count, total = len(self.trace.indices) - limit("steps"), len(self.trace.indices)
            yield Paragraph(
                f"Here {count:,} of the {total:,} steps are left out. To see them, raise the limit 'steps' "
                "(--limit steps=... on the command line). LaTeX, Markdown and HTML always have all."
            )

    def move(self, index: int, stage: Stage) -> Iterator[Block]:
        operation = self.history.operations[index]
        first, *rest = reason(self.history, stage, self.trace.rule)
        yield Paragraph(str(first).capitalize(), *rest, ": ", *self.history.action(operation), ".")
        ends = [operation.target, operation.source]
        if self.shows(stage):
            yield self.after(
                index, stage, ends if operation.kind == EXCHANGE else range(ends[0], ends[1] + 1)
            )

    def pivot(self, stage: Stage) -> Iterator[Block]:
        i, j = stage.place[::-1] if self.mirrored else stage.place
        side, pivot = (
            "to its right" if self.mirrored else "below it",
            self.trace.source.pivots[stage.term],
        )
        task = f" Clear the entries {side}." if stage.clearings else ""
        if not task and stage.place[0] + 1 < self.history.start.shape[0]:
            task = f" The entries {side} are 0 already."
        yield Paragraph(
            f"The pivot in row {i + 1}, column {j + 1} is ",
            Math(self.value(pivot)),
            ".",
            *self.provided(pivot, bool(stage.clearings)),
            task,
        )

    def provided(self, pivot: Element, is_divisor: bool) -> list[str | Math]:
        """What a pivot with symbols needs, where it is first used."""
        needed = [x for x in self.domain.conditions([pivot], []) if x not in self._said]
        self._said += needed
        if not needed:
            return []
        holds, fails = (
            listed([Math(Value(x), f" {sign} 0") for x in needed], word)
            for sign, word in (("≠", " and "), ("=", " or "))
        )
        if not is_divisor:
            return [
                " It is a pivot provided ",
                *holds,
                ". If ",
                *fails,
                ", it is 0 and is no pivot.",
            ]
        later = "to its right" if self.mirrored else "below"
        return [
            " We divide by it, so we assume ",
            *holds,
            ". If ",
            *fails,
            f", exchange its {self.line} with one {later} that is not 0 in this {self.across}, or go on to "
            f"the next {self.across} if there is none.",
        ]

    def clearings(self, indices: list[int], stage: Stage) -> Iterator[Block]:
        targets = [self.history.operations[k].target for k in indices]
        if self.detailed and self.shows_each_step:
            for k, target in zip(indices, targets):
                yield from (Lines([self.clearing(k)]), self.after(k, stage, [target]))
        else:
            yield Lines(map(self.clearing, indices))
            if self.shows(stage):
                yield self.after(indices[-1], stage, targets)

    def clearing(self, index: int) -> Math:
        """``l₃₁ = −4/8 = −1/2:  R3 ← R3 + (1/2)·R1``."""
        operation, domain = self.history.operations[index], self.domain
        action = cast(Math, self.trace.history.action(operation)[0])
        if operation.kind != CLEAR:
            return action
        c, pivot = self.trace.history.number(operation), self.trace.source.pivots[operation.term]
        places = operation.target, operation.source
        name = indexed("u", *places[::-1]) if self.mirrored else indexed("l", *places)
        name = name if self.names_multipliers else "m"
        worked = divided(
            [self.value(domain.mul(c, pivot))], value_of(domain, pivot), value_of(domain, c)
        )
        return Math(f"{name} = ", *worked, ":", GAP, *action.items)

    def obstruction(self) -> Iterator[Block]:
        trace = self.trace
        k, pivots = trace.obstruction, trace.source.places
        yield Heading("The obstruction")
        if (k - 1, k - 1) not in pivots and any(min(place) == k - 1 for place in pivots):
            below = any(j == k - 1 < i for i, j in pivots) and not self.mirrored
            where, lines = ("below it", "rows") if below else ("to its right", "columns")
            now, stuck = (
                (" now", ", and no pivot so far can clear it") if trace.stages else ("", "")
            )
            yield Paragraph(
                f"The entry in row {k}, column {k} is{now} 0, but one {where} is not{stuck}. Only an "
                f"exchange of {lines} could go on."
            )
        yield Paragraph(trace.refusal)
        yield from proviso(trace.conditions)

    def check(
        self, left: str, factors: Sequence[Store], right: str, expected: Store
    ) -> Iterator[Block]:
        """The factors are really multiplied, and the product is shown. A wrong one is an error."""
        if self.short or 0 in expected.shape:
            return
        layout = cast(Layout, self.trace.layout)
        larger = reduce(unify, (x.domain.ambient for x in (*factors, expected)))
        domain = unify(layout.source.domain, larger)
        product = reduce(route.multiply, (x.over(domain) for x in factors))
        yield Heading("Check")
        try:
            is_right = are_equal_under_conditions(product, expected.over(domain), layout)
        except UndecidableError:
            yield prose(f"Multiplied out, ${left}$ could not be simplified to ${right}$.")
            return
        if not is_right:
            raise failed_check_error(f"the product {left} of a derivation")
        pieces = [Math(grid(x.simplified(), self.most)) for x in factors]
        pieces[0] = Math(f"{left} = ", *pieces[0].items)
        yield Display(*pieces, Math("= ", grid(expected, self.most), f" = {right}"), close=True)
