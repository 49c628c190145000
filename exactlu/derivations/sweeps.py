"""Triangular and reduced systems as equations, solved line by line."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from ..core.store import Store, others
from ..domains.domain import Domain
from ..domains.ring import Element, Row
from ..factor.layout import Layout
from ..render.document import (
    Block,
    Display,
    Item,
    Lines,
    Math,
    Paragraph,
    Value,
    combination,
    indexed,
    listed,
    named,
    prose,
    variable,
)
from .phrases import divided, minus, value_of, vector_name

Namer = Callable[[int], Item]


def namer(letter: str, unknowns: Sequence[object] | None = None) -> Namer:
    return lambda j: indexed(letter, j) if unknowns is None else variable(unknowns[j])


def equations(T: Store, rhs: Row, name: Namer) -> Lines:
    """T·unknowns = `rhs`, without the rows that read 0 = 0."""
    domain = T.domain
    return Lines(
        Math(
            *combination(
                (value_of(domain, a), [name(j)]) for j, a in sorted(T.rows.get(i, {}).items())
            ),
            " = ",
            Value(value_of(domain, rhs.get(i, domain.zero))),
        )
        for i in sorted(T.rows.keys() | rhs.keys())
    )


class _Sweep:
    """T·unknowns = `rhs`, solved row i for unknown j, for each (i, j) of `order` in turn.

    Unknowns that no row fixes are as `found` has them, or 0. A row that fixes none is checked, and
    `fails` if it is false.
    """

    def __init__(
        self, T: Store, rhs: Row, order: Iterable[tuple[int, int | None]], name: Namer, found: Row
    ) -> None:
        domain, self.found = T.domain, found
        self.lines: list[Math] = []
        self.fails: Paragraph | None = None
        for i, j in order:
            total = rhs.get(i, domain.zero)
            terms: list[Item] = [Value(value_of(domain, total))]
            for t, entry in sorted(T.rows.get(i, {}).items()):
                if t in found:
                    terms += minus(value_of(domain, entry), Value(value_of(domain, found[t]), True))
                    total = domain.sub(total, domain.mul(entry, found[t]))
            if j is not None:
                found[j] = domain.div(total, T.get(i, j))
                worked = divided(terms, value_of(domain, T.get(i, j)), value_of(domain, found[j]))
                self.lines.append(Math(name(j), " = ", *worked))
            elif not domain.is_zero(domain.simplify(total)):
                self.fails = false_row(domain, i, total)
                return

    def blocks(self) -> Iterator[Block]:
        if self.lines:
            yield Lines(self.lines)
        if self.fails is not None:
            yield self.fails


def false_row(domain: Domain, i: int, right: Element) -> Paragraph:
    false = "false in general" if domain.has_parameters else "false"
    return Paragraph(
        f"Row {i + 1} reads ", Math("0 = ", Value(value_of(domain, right))), f", which is {false}."
    )


def _column(domain: Domain, size: int, entries: Iterable[tuple[int, Element]]) -> Store:
    return Store.from_entries(domain, (size, 1), ((i, 0, a) for i, a in entries)).simplified()


def substitution(
    f: Layout, b: Store, unknowns: Sequence[object] | None, permuted: str, most: int | None
) -> Iterator[Block]:
    """For one column b, up to the solutions or to the row that rules them out. P b is called `permuted`."""
    domain, (m, n) = b.domain, f.matrix.shape
    L, c = f.store("L").over(domain), b.take(f.row_order)
    right = permuted if f.moves(0) else "b"
    if f.moves(0):
        yield prose("The rows of $b$ are exchanged as those of $A$ were.")
        yield Display(named("b", b, most), named(right, c, most))
    known, letter = c.transposed().rows.get(0, {}), vector_name("ywc", unknowns)
    y = namer(letter)
    yield from (
        prose(f"First solve $L {letter} = {right}$:"),
        equations(L, known, y),
    )
    # Crout's L has a pivot wherever a column starts, and past min(m, n) only padding.
    starts = {
        i: j for j, i in L.transposed().leading_columns().items() if not f.form.mirror or j < n
    }
    forward = _Sweep(L, known, ((i, starts.get(i)) for i in range(m)), y, {})
    yield from (Paragraph("Forward substitution, from the top, gives"), *forward.blocks())
    if forward.fails is None:
        found = domain.nonzeros(forward.found, map(domain.simplify, forward.found.values()))
        yield from _backward(f, domain, found, letter, unknowns, most)


def _backward(
    f: Layout,
    domain: Domain,
    y: Row,
    letter: str,
    unknowns: Sequence[object] | None,
    most: int | None,
) -> Iterator[Block]:
    """Exchanged columns only put the unknowns in another order."""
    (m, n), U, upper = f.matrix.shape, f.store("U").over(domain), "L*" if f.form.hermitian else "U"
    if "D" in f.form.letters:
        U, upper = f.store("D").over(domain).times(U).simplified(), f"D {upper}"
    upper, own = f"{upper} Q" if f.moves(1) else upper, namer("x", unknowns)
    leading, x = U.leading_columns(), vector_name("xvu", unknowns)
    order = sorted(leading.items(), reverse=True)

    def name(j: int) -> Item:
        return own(f.col_order[j])

    yield from (prose(f"Then solve ${upper} {x} = {letter}$:"), equations(U, y, name))
    back = _Sweep(U, y, [*((i, None) for i in range(m) if i not in leading), *order], name, {})
    if back.fails is not None:
        yield back.fails
        return
    free = others(leading.values(), n)
    if free:
        names, is_one = listed([Math(name(j)) for j in free]), len(free) == 1
        yield Paragraph(
            "No row fixes ",
            *names,
            f", so {'it is' if is_one else 'they are'} free. For one solution, take 0 there.",
        )
    yield from (
        (Paragraph("Back substitution, from the bottom, gives"), *back.blocks()) if order else ()
    )
    for j in free:
        rest = ", with the other free unknowns 0" * (len(free) > 1)
        yield prose(
            "For a null vector, put ", Math(name(j), " = 1"), f" in ${upper} {x} = 0${rest}:"
        )
        null = _Sweep(U, {}, order, name, {j: domain.one})
        vector = _column(domain, n, ((f.col_order[t], a) for t, a in null.found.items()))
        yield from (*null.blocks(), Display(named(x, vector, most)))
