"""The derivations that find each entry by itself: from its equation, or from two minors."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import cast

from ..core.store import Shape, Store
from ..domains.ring import Element
from ..factor.closed import Ratios
from ..factor.forms import DOOLITTLE
from ..factor.slots import Unpivoted
from ..render.document import (
    SHOWN,
    Block,
    Display,
    Grid,
    Heading,
    Item,
    Lines,
    Math,
    Notation,
    Paragraph,
    Value,
    grid,
    indexed,
    listed,
    prose,
    proviso,
    shown,
    spoken,
)
from ..runtime.lazy import cached_property
from ..runtime.limiting import limit
from .narration import Factoring
from .phrases import divided, minus, value_of

_WRITTEN_OUT = 10  # up to this size, the product of the unknown factors is shown


class _Entrywise(Factoring):
    def places(self, count: int) -> Iterator[tuple[int, int]]:
        """Row k of U and then column k of L, for each k below `count`."""
        m, n = self.A.shape
        for k in range(count):
            yield from ((k, j) for j in range(k, n))
            yield from ((i, k) for i in range(k + 1, m))

    def limited(
        self, places: Iterable[tuple[int, int]], tell: Callable[[int, int], Iterable[Block]]
    ) -> Iterator[Block]:
        """A large matrix gets only its first entries."""
        listed = list(places)
        told = listed[: min(limit("steps"), SHOWN)] if self.short else listed
        merged: list[Block] = []
        for block in (x for place in told for x in tell(*place)):
            if isinstance(block, Lines) and merged and isinstance(merged[-1], Lines):
                merged[-1].formulas += block.formulas
            else:
                merged.append(block)
        yield from merged
        if len(told) < len(listed):
            yield Paragraph(
                f"The other {len(listed) - len(told):,} entries are left out. The derivation's LaTeX, "
                "Markdown and HTML always have all."
            )


class Equating(_Entrywise):
    def goal(self) -> list[str | Math]:
        return spoken("We write $A = L U$ with unknown entries, and find them one by one.")

    @cached_property
    def _factors(self) -> tuple[Store, Store]:
        """They are right as far as any obstruction."""
        found = Unpivoted(self.trace.source, DOOLITTLE)
        return found.build("L"), found.build("U")

    def _terms(self, i: int, j: int) -> list[str]:
        return [
            f"{indexed('l', i, k)} " * (k < i) + indexed("u", k, j) for k in range(min(i, j) + 1)
        ]

    def _unknown(self, shape: Shape, entry: Callable[[int, int], str]) -> Grid:
        return Grid(
            [[Notation(entry(i, j)) for j in range(shape[1])] for i in range(shape[0])], shape
        )

    def elimination(self) -> Iterator[Block]:
        (m, n), trace = self.A.shape, self.trace
        if not m * n:
            return
        if max(m, n) <= _WRITTEN_OUT:
            L = self._unknown(
                (m, m), lambda i, j: indexed("l", i, j) if n > j < i else str(int(i == j))
            )
            U = self._unknown((m, n), lambda i, j: indexed("u", i, j) if i <= j else "0")
            yield Heading("The equations")
            product = self._unknown((m, n), lambda i, j: " + ".join(self._terms(i, j)))
            yield Display(
                Math("L U = ", L, U), *([Math("= ", product)] if m <= 4 else []), close=True
            )
            yield prose(
                "Each entry of the product must equal that of $A$. In this order, a row of $U$ "
                "and then a column of $L$, each equation has one new unknown."
            )
            yield Lines(
                Math(" + ".join(self._terms(i, j)), " = ", self.value(self.A.get(i, j)))
                for i, j in self.places(min(m, n))
            )
        if trace.obstruction != 1:
            yield Heading("Solving them in order")
        yield from self.limited(
            self.places(trace.obstruction - 1 if trace.refusal else min(m, n)), self._solved
        )

    def _rest(self, i: int, j: int) -> tuple[list[Item], Element]:
        """The entry of A less the known terms, as it is written and as it is."""
        (L, U), domain, total = self._factors, self.domain, self.A.get(i, j)
        terms: list[Item] = [self.value(total)]
        for k in range(min(i, j)):
            if not domain.is_zero(L.get(i, k)):
                terms += minus(value_of(domain, L.get(i, k)), self.value(U.get(k, j), True))
                total = domain.sub(total, domain.mul(L.get(i, k), U.get(k, j)))
        return terms, total

    def _solved(self, i: int, j: int) -> Iterator[Block]:
        (L, U), domain, (terms, _) = self._factors, self.domain, self._rest(i, j)
        name, pivot = indexed("u" if i <= j else "l", i, j), U.get(j, j)
        if i <= j:
            yield Lines([Math(f"{name} = ", *divided(terms, 1, value_of(domain, U.get(i, j))))])
        elif domain.is_zero(domain.simplify(pivot)):
            yield prose(
                f"Since ${indexed('u', j, j)} = 0$, the equation of ${name}$ holds for any "
                "value. We take ",
                Math(f"{name} = ", self.value(L.get(i, j))),
                ".",
            )
        else:
            if i == j + 1 and (needed := domain.conditions([pivot], [])):
                holds = listed([Math(Value(x), " ≠ 0") for x in needed])
                yield prose(
                    f"We divide by ${indexed('u', j, j)}$, so we assume ",
                    *holds,
                    ". If that fails, the rows have to be exchanged first, unless the entries below "
                    "are 0 too.",
                )
            worked = divided(terms, value_of(domain, pivot), value_of(domain, L.get(i, j)))
            yield Lines([Math(f"{name} = ", *worked)])

    def obstruction(self) -> Iterator[Block]:
        k, domain = self.trace.obstruction - 1, self.domain
        yield Heading("The obstruction")
        if self.trace.source.places[:k] == [(t, t) for t in range(k)]:  # then nothing was a choice
            rests = ((i, self._rest(i, k)[1]) for i in range(k + 1, self.A.shape[0]))
            i, rest = next((i, a) for i, a in rests if not domain.is_zero(domain.simplify(a)))
            yield Lines([Math(f"{indexed('u', k, k)} = ", *divided(self._rest(k, k)[0], 1, 0))])
            reads = Math(f"{indexed('l', i, k)}·0 = ", self.value(rest))
            yield prose(
                f"Now the equation of ${indexed('l', i, k)}$ reads ",
                reads,
                ", which no value satisfies.",
            )
        yield from (Paragraph(self.trace.refusal), *proviso(self.trace.conditions))


class ByMinors(_Entrywise):
    def goal(self) -> list[str | Math]:
        return spoken("We look for $A = L D U$, with each entry as a ratio of two minors of $A$.")

    def elimination(self) -> Iterator[Block]:
        if self.trace.layout is None:
            return
        yield Heading("The minors")
        yield prose(
            "Each entry of $D$ is a leading minor over the one before it. In column $k$ of "
            "$L$, the leading minor of order $k$ is the denominator, and the numerator has "
            "the entry's row in place of its last row. $U$ is the same with columns."
        )
        yield from self.limited(self.places(min(self.A.shape)), self._ratio)

    def _ratio(self, i: int, j: int) -> Iterator[Block]:
        f, letter = cast(Ratios, self.layout), "L" if i > j else "U" if i < j else "D"
        name, (top, bottom) = indexed(letter.lower(), i, j), f.ratio(letter, i, j)
        above, below = (
            replace(grid(self.A.take(x.rows, x.cols), self.most), is_determinant=True)
            for x in (top, bottom)
        )
        values = [
            x.value if f.domain.is_built_in else shown(f.domain, f.domain.convert(x.value))
            for x in (top, bottom)
        ]
        worked = divided([Value(values[0])], values[1], shown(f.domain, f.store(letter).get(i, j)))
        # The bars of a minor of order 1 would read as an absolute value.
        minors = [
            Value(x.rows[0][0], factor=True) if x.shape == (1, 1) else x
            for x in (above, below)
            if x.rows
        ]
        written = [] if len(top.rows) == 1 else [minors[0], " ÷ ", minors[1], " "]
        if not written:
            yield Display(Math(f"{name} = ", *worked))
        else:
            yield Display(Math(f"{name} = ", *written), Math("= ", *worked), close=True)
        if (
            i == j
            and i + 1 < max(self.A.shape)
            and (needed := f.domain.conditions([f.source.pivots[i]], []) if i < f.rank else [])
        ):
            yield Paragraph(
                "The next entries divide by this minor, so we assume ",
                *listed([Math(Value(x), " ≠ 0") for x in needed]),
                ".",
            )

    def obstruction(self) -> Iterator[Block]:
        yield from (Heading("The obstruction"), Paragraph(self.trace.refusal))
