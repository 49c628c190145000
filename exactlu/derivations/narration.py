"""The derivations of LU by elimination: with elementary matrices, with growing factors, and in place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import starmap
from typing import cast

from ..core.solver import is_odd
from ..core.store import Store
from ..factor.layout import Layout
from ..factor.showing import remarks
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix
from ..render.document import (
    Block,
    Display,
    Heading,
    Item,
    Lines,
    Math,
    Paragraph,
    Value,
    indexed,
    listed,
    prose,
    proviso,
    shown,
    spoken,
)
from ..routing import route
from ..systems.families import solution_blocks
from .steps import Stage
from .sweeps import substitution
from .telling import Telling

_MULTIPLIERS_LISTED = 15


class Factoring(Telling):
    """One that ends in factors, with which a system can be solved."""

    is_textbook = False  # whether P stands beside A

    def goal(self) -> list[str | Math]:
        equation = "P A = L U" if self.is_textbook else self.trace.form.equation
        return spoken(f"We look for ${equation}$ by {self.line} operations.")

    @property
    def layout(self) -> Layout:
        return cast(Layout, self.trace.layout)

    def ending(self) -> Iterator[Block]:
        yield from self.result()
        yield from self.solutions()

    def factors(self) -> dict[str, Store]:
        """Without a permutation that is the identity."""
        f = self.layout
        found = {x: f.store(x) for x in f.form.letters if x not in "PQ" or f.moves("PQ".index(x))}
        return (
            found | {"P": found["P"].transposed()} if self.is_textbook and "P" in found else found
        )

    def result(self) -> Iterator[Block]:
        f, factors, A = self.layout, self.factors(), self.A
        shown, left = dict(factors), "A"
        if self.is_textbook and "P" in factors:
            del factors["P"]
            left, A = "P A", A.take(f.row_order)
        if f.form.hermitian:
            factors["L*"] = f.store("U")
        unmoved = "No exchange was needed, so " if f.form.rules and len(shown) == 2 else ""
        yield Heading("The result")
        yield prose(unmoved, f"${left} = {' '.join(factors)}$, where {f.form.meaning}.")
        yield Display(*starmap(self.named, shown.items()))
        if "P" in factors:
            yield prose("Many books write $P A = L U$. Their $P$ is the transpose of this one.")
        yield from remarks(f)
        yield from self.check(" ".join(factors), list(factors.values()), left, A)

    def solutions(self) -> Iterator[Block]:
        if (found := self.trace.solutions) is None:
            return
        width, permuted = found.rhs.shape[1], "P b" if self.is_textbook else "Pᵀ b"
        for j in range(0 if self.short else width):
            yield Heading("Solving the system" + (f", column {j + 1} of b" if width > 1 else ""))
            yield from substitution(
                self.layout, found.rhs.take(None, [j]), found.unknowns, permuted, self.most
            )
        yield Heading("The solutions" if found.freedom else "The solution")
        yield from solution_blocks(found, self.most, weights="c")

    def singular(self) -> Iterator[Block]:
        """The determinant where there are fewer pivots than rows."""
        domain = self.domain
        determinant = domain.simplify(route.determinant_from(self.trace.source))
        if domain.is_zero(determinant):
            yield prose("There are fewer pivots than rows, so $det A = 0$.")
            return
        yield prose(
            "There are fewer pivots than rows, so $A$ is singular wherever these pivots are "
            "nonzero. Multiplying out its determinant covers the other values too:"
        )
        yield Lines([Math("det A = ", self.value(determinant))])

    def product_of_pivots(self) -> Iterator[Block]:
        source, f = self.trace.source, self.layout
        if source.rank < self.A.shape[0]:
            yield from self.singular()
            return
        factors: list[Item] = ["(−1)"] if is_odd(f.row_order) != is_odd(f.col_order) else []
        sign: list[str | Math] = [
            ", times the sign of the exchanges, ",
            Math("−1" if factors else "+1"),
        ]
        yield Paragraph(
            "It is the product of the pivots", *(sign if f.moves(0) or f.moves(1) else []), "."
        )
        for pivot in source.pivots:
            factors += ["·", self.value(pivot, True)] if factors else [self.value(pivot, True)]
        worked = [] if self.short or len(factors) < 2 else [*factors, " = "]
        yield Lines([Math("det A = ", *worked, self.value(source.determinant()))])


class Elementary(Factoring):
    """Each step is a matrix, and L is the product of their inverses."""

    def after(self, index: int, stage: Stage, changed: Sequence[int]) -> Block:
        if not self.detailed:
            return super().after(index, stage, changed)
        operation, k = self.history.operations[index], self.trace.indices.index(index)
        own, before = indexed("E", k), indexed("A", k - 1) if k else "A"
        product = f"{own} {before}" if self.history.is_left(operation) else f"{before} {own}"
        working = self.working(index + 1, stage, changed, operation.side)
        return Display(
            self.named(own, self.history.elementary(operation)),
            Math(f"{indexed('A', k)} = {product} = ", working),
        )

    def ending(self) -> Iterator[Block]:
        if self.trace.indices and not self.short:
            yield from self.multipliers()
            yield from self.inverses() if self.detailed else ()
        if "D" in self.layout.form.letters and self.trace.stages:
            yield prose("The pivots go into $D$, and dividing each row by its pivot leaves $U$.")
        yield from self.result()
        if self.A.shape[0] == self.A.shape[1] > 0:
            yield from (Heading("The determinant"), *self.product_of_pivots())
        yield from self.solutions()

    def multipliers(self) -> Iterator[Block]:
        f, letter = self.layout, "U" if self.mirrored else "L"
        unit = f.store(letter)
        yield Heading("Collecting the steps")
        for side, name in enumerate("PQ"):
            if f.moves(side):
                order = (f.row_order, f.col_order)[side]
                lines = ", ".join(str(k + 1) for k in order)
                words = f"The {('rows', 'columns')[side]} now stand in the order {lines}"
                yield prose(f"{words}. The permutation ${name}$ puts them back.")
                yield Display(self.named(name, f.store(name)))
        entries = [
            Math(f"{indexed(letter.lower(), i, j)} = ", Value(shown(unit.domain, a)))
            for i, j, a in unit.entries()
            if i != j
        ]
        moved = ", and moves with its row in later exchanges" * f.moves(0)
        some = [": ", *listed(entries)] if 0 < len(entries) <= _MULTIPLIERS_LISTED else []
        if entries:
            yield prose(f"Each multiplier goes into ${letter}${moved}", *some, ".")

    def inverses(self) -> Iterator[Block]:
        """The steps, undone, make the unit factor."""
        f, history = self.layout, self.history
        steps = [(indexed("E", k), history.operations[x]) for k, x in enumerate(self.trace.indices)]
        steps = [(name, x) for name, x in steps if not x.side]
        if not steps:
            return
        letter = "U" if self.mirrored else "P L" if f.moves(0) else "L"
        back = " An exchange is undone by moving the rows back." * f.moves(0)
        yield Paragraph(
            "To undo a clearing, add back what was subtracted. So the inverse of its matrix only changes "
            f"the sign of one entry.{back}"
        )
        undone = [(f"{name}⁻¹", history.elementary(x, inverse=True)) for name, x in steps]
        yield Display(*starmap(self.named, undone))
        undone = undone[::-1] if self.mirrored else undone
        product = reduce(Store.times, (x for _, x in undone))
        yield prose("Undoing all the steps leads back to $A$, so")
        yield Display(self.named(f"{letter} = {_chain([name for name, _ in undone])}", product))
        if not self.mirrored and not f.moves(0) and not f.moves(1):
            chain, E = (
                _chain([name for name, _ in steps[::-1]]),
                store_of(cast(Matrix, self.trace.E)),
            )
            end = "[D U | E]" if "D" in f.form.letters else "[U | E]"
            yield prose(
                "The steps themselves multiply to $E = L⁻¹$, so they would turn $[A | I]$ into "
                f"${end}$."
            )
            yield Display(self.named(f"E = {chain}", E))


def _chain(names: list[str]) -> str:
    return " ".join(names if len(names) < 7 else [*names[:2], "⋯", names[-1]])


class Determinant(Factoring):
    names_multipliers = False

    def goal(self) -> list[str | Math]:
        return spoken(
            "We look for $det A$. Subtracting a multiple of one row from another leaves a "
            "determinant as it is, and exchanging two rows changes its sign."
        )

    def after(self, index: int, stage: Stage, changed: Sequence[int]) -> Block:
        sign = "−" * is_odd(self.history.order_after(index + 1))
        working = replace(self.working(index + 1, stage, changed), is_determinant=True)
        return Display(Math(f"det A = {sign}", working))

    def ending(self) -> Iterator[Block]:
        yield from (Heading("The determinant"), Paragraph("The matrix is triangular now."))
        yield from (
            *self.product_of_pivots(),
            *proviso(self.domain.conditions([], self.A.elements())),
        )
        if self.trace.solutions is not None:
            yield from super().ending()


class Mirroring(Factoring):
    """The rows that are left stay symmetric, so U is D L*."""

    def goal(self) -> list[str | Math]:
        if self.trace.name == "ldl":
            return spoken("We look for $A = L D L*$, where $L*$ is the conjugate transpose.")
        return spoken("We look for $A = G G*$ with a lower triangular $G$, by way of $A = L D L*$.")

    def ending(self) -> Iterator[Block]:
        yield prose(
            "The multipliers make $L$, and the pivots make $D$. Since $A = A*$, the last "
            "matrix is $D L*$."
        )
        yield from self.result()
        if self.trace.root is not None:
            G, positive, _ = self.trace.root
            needed = listed([Math(Value(x), " > 0") for x in positive])
            yield Heading("The Cholesky factor")
            yield prose(
                *(["Provided ", *needed, ", no"] if needed else ["No"]),
                " pivot is negative. So multiply each column of $L$ by the square root of its "
                "pivot.",
            )
            yield Display(self.named("G", store_of(G)))
            yield from self.check("G G*", [store_of(G), self.adjoint(G, positive)], "A", self.A)
        yield from self.solutions()

    def adjoint(self, G: Matrix, positive: Sequence[object]) -> Store:
        """G*. Where pivots are assumed `positive`, their roots are their own conjugates."""
        if not positive:
            return store_of(G.H)
        root = store_of(G)
        diagonal = [(i, j, a) for i, j, a in root.entries() if i == j]
        unit = self.layout.store("U").over(root.domain)
        return Store.from_entries(root.domain, root.shape, diagonal).times(unit)
