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
    """Return the opening paragraph: the equation, and the size, field and rank of A."""
    A = layout.matrix
    return Paragraph(
        Math(equation or layout.form.equation),
        f", where {layout.form.meaning}. A is {size(A)} with {counted(A.nnz, 'nonzero')} over "
        f"{field_name(layout.domain)}, and has rank {layout.rank}.",
    )


def named_factors(layout: Layout, max_size: int | None) -> list[Math]:
    """Return "L = ..." and so on for each factor, shortened past `max_size` rows or columns."""
    return [named(letter, layout.store(letter), max_size) for letter in layout.form.letters]


def remarks(layout: Layout) -> list[Block]:
    """Return the closing paragraphs: whether there are other such factors, and the conditions."""
    parameter_count = layout.freedom() if layout.freedom else 0
    if not parameter_count:
        return proviso(layout.conditions)
    not_unique = (
        f"It is one of many, with {counted(parameter_count, 'free parameter')}: see analyze."
    )
    return [Paragraph(not_unique), *proviso(layout.conditions)]


def factor_blocks(layout: Layout, max_size: int | None = SHOWN) -> list[Block]:
    """Return the description of a factorization. By default, large factors show only their shapes."""
    if max_size == SHOWN and not layout.is_quick():
        shapes = ", ".join(
            f"{letter} is {'×'.join(map(str, layout.shapes()[letter]))}"
            for letter in layout.form.letters
        )
        note = " Its conditions say where it holds." if layout.domain.has_parameters else ""
        return [heading(layout), Paragraph(f"{shapes}. Each is built when it is used.{note}")]
    factors = map(Display, named_factors(layout, max_size))
    return [heading(layout), *layout.details(max_size), *factors, *remarks(layout)]


def panels_of(layout: Layout) -> list[Panel]:
    """Return the panels of the plot: A and each factor, with the pivots marked."""
    form = layout.form
    if "D" in form.letters:
        pivot_factor = "D"
    elif form.mirror:
        pivot_factor = "L"
    else:
        pivot_factor = "U"
    panels = [Panel("A", layout.matrix, layout.elimination.places)]
    for letter in form.letters:
        store = layout.store(letter)
        if letter != pivot_factor:
            pivots = []
        elif letter == "L":
            pivots = [(i, j) for j, i in store.transposed().leading_columns().items()]
        else:
            pivots = list(store.leading_columns().items())
        panels.append(Panel(letter, store, sorted(pivots, key=itemgetter(1))[: layout.rank]))
    return panels
