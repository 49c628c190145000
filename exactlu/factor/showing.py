"""A factorization in words, formulas and pictures."""

from __future__ import annotations

from operator import itemgetter

from ..errors import counted
from ..render.document import (
    SHOWN,
    Block,
    Display,
    Math,
    Paragraph,
    field_name,
    named,
    proviso,
    size,
)
from ..render.plot import Panel
from .layout import Layout


def heading(layout: Layout, equation: str | None = None) -> Paragraph:
    A = layout.matrix
    return Paragraph(
        Math(equation or layout.form.equation),
        f", where {layout.form.meaning}. A is {size(A)} with {counted(A.nnz, 'nonzero')} over "
        f"{field_name(layout.domain)}, and has rank {layout.rank}.",
    )


def named_factors(layout: Layout, most: int | None) -> list[Math]:
    return [named(letter, layout.store(letter), most) for letter in layout.form.letters]


def remarks(layout: Layout) -> list[Block]:
    """Whether there are others of its form, and where it holds."""
    freedom = layout.freedom() if layout.freedom else 0
    if not freedom:
        return proviso(layout.conditions)
    others = f"It is one of many, with {counted(freedom, 'free parameter')}: see analyze."
    return [Paragraph(others), *proviso(layout.conditions)]


def factor_blocks(layout: Layout, most: int | None = SHOWN) -> list[Block]:
    if most == SHOWN and not layout.is_quick():
        shapes = ", ".join(
            f"{x} is {'×'.join(map(str, layout.shapes()[x]))}" for x in layout.form.letters
        )
        check = " Its conditions say where it holds." if layout.domain.has_parameters else ""
        return [heading(layout), Paragraph(f"{shapes}. Each is built when it is used.{check}")]
    factors = map(Display, named_factors(layout, most))
    return [heading(layout), *layout.details(most), *factors, *remarks(layout)]


def panels_of(layout: Layout) -> list[Panel]:
    form = layout.form
    holder = "D" if "D" in form.letters else "L" if form.mirror else "U"
    panels = [Panel("A", layout.matrix, layout.elimination.places)]
    for letter in form.letters:
        store, pivots = layout.store(letter), []
        if letter == holder == "L":
            pivots = [(i, j) for j, i in store.transposed().leading_columns().items()]
        elif letter == holder:
            pivots = list(store.leading_columns().items())
        panels.append(Panel(letter, store, sorted(pivots, key=itemgetter(1))[: layout.rank]))
    return panels
