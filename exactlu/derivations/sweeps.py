"""Forward and back substitution, line by line, for a derivation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..core.store import Store
from ..domains.ring import Row
from ..factor.layout import Layout
from ..inference.values import value_text
from ..render.document import (
    Block,
    Display,
    Item,
    Lines,
    Math,
    Over,
    Paragraph,
    Value,
    listed,
    named,
)
from .steps import minus, value_of


class _Sweep:
    """T·unknowns = `rhs`, solved row i for unknown j, for each (i, j) of `equations` in turn.

    Unknowns that no row fixes are 0. A row that fixes none is checked, and `fails` if it is false.
    """

    def __init__(
        self, T: Store, rhs: Row, equations: Iterable[tuple[int, int | None]], name: str
    ) -> None:
        domain = T.domain
        self.found: Row = {}
        self.lines: list[Math] = []
        self.fails: Paragraph | None = None
        for i, j in equations:
            total = rhs.get(i, domain.zero)
            terms: list[str | Value] = [Value(value_of(domain, total))]
            for t, entry in sorted(T.rows.get(i, {}).items()):
                if t in self.found:
                    known = Value(value_of(domain, self.found[t]), factor=True)
                    terms += minus(value_of(domain, entry), known)
                    total = domain.sub(total, domain.mul(entry, self.found[t]))
            if j is not None:
                self.found[j] = domain.div(total, T.get(i, j))
                result = Value(value_of(domain, self.found[j]))
                working = _working(terms, value_of(domain, T.get(i, j)), result)
                self.lines.append(Math(f"{name}_{j + 1} = ", *working, result))
            elif not domain.is_zero(domain.simplify(total)):
                reads = Math("0 = ", Value(value_of(domain, total)))
                false = "false in general" if domain.has_parameters else "false"
                self.fails = Paragraph(f"Row {i + 1} reads ", reads, f", which is {false}.")
                return

    def blocks(self) -> Iterator[Block]:
        if self.lines:
            yield Lines(self.lines)
        if self.fails is not None:
            yield self.fails


def _working(terms: list[str | Value], pivot: object, result: Value) -> list[Item]:
    """What stands before the result, unless it would only say the same."""
    first, below = terms[0], value_text(pivot)
    if below == "1":
        return [*terms, " = "] if len(terms) > 1 else []
    if len(terms) == 1 and isinstance(first, Value):
        if f"{value_text(first.value)}/{below}" == value_text(result.value):
            return []
    return [Over(terms, pivot), " = "]


def substitution(f: Layout, b: Store, most: int | None) -> Iterator[Block]:
    """For one column b, up to the solution or to the row that rules one out."""
    domain, (m, n) = b.domain, f.matrix.shape
    L, U, upper = f.store("L").over(domain), f.store("U").over(domain), "U"
    if "D" in f.form.letters:
        U, upper = f.store("D").over(domain).times(U).simplified(), "D U"
    c, right = b.take(f.row_order), "Pᵀ b" if f.moves(0) else "b"
    yield Paragraph("Forward substitution solves ", Math(f"L y = {right}"), " from the top.")
    yield Display(named(right, c, most))
    # Crout's L has a pivot wherever a column starts, and past min(m, n) only padding.
    starts = {
        i: j for j, i in L.transposed().leading_columns().items() if not f.form.mirror or j < n
    }
    forward = _Sweep(L, c.transposed().rows.get(0, {}), ((i, starts.get(i)) for i in range(m)), "y")
    yield from forward.blocks()
    if forward.fails is not None:
        return

    name, leading = "z" if f.moves(1) else "x", U.leading_columns()
    yield Paragraph("Back substitution solves ", Math(f"{upper} {name} = y"), " from the bottom.")
    zero_rows = [(i, None) for i in range(m) if i not in leading]
    back = _Sweep(U, forward.found, [*zero_rows, *sorted(leading.items(), reverse=True)], name)
    free = [Math(f"{name}_{j + 1}") for j in range(n) if j not in back.found]
    if free and back.fails is None:
        yield Paragraph(
            "No row fixes ", *listed(free, " or "), ", so take 0 there for one solution."
        )
    yield from back.blocks()
    if f.moves(1) and back.fails is None:
        entries = ((f.col_order[j], 0, a) for j, a in back.found.items())
        yield Paragraph("Undoing the column exchanges gives")
        yield Display(
            named("x = Qᵀ z", Store.from_entries(domain, (n, 1), entries).simplified(), most)
        )
