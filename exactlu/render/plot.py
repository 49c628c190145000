"""Pictures of matrices side by side: where the nonzeros are, their signs, and the pivots."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..core.store import Store
from ..domains.ring import Element
from ..errors import MissingExtraError, UndecidableError
from ..inference.values import is_expression

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Blue and orange from Okabe and Ito's palette, which stays distinct in colour blindness.
_COLOUR_BY_SIGN = {1: "#0072B2", -1: "#E69F00", 0: "#8C8C8C"}
_SIGN_LABELS = {1: "positive", -1: "negative", 0: "nonzero"}
_MAX_SIZE_FOR_ENTRY_LABELS = (
    20  # up to this size, there are grid lines, and entries are written in their cells
)
_PANEL_INCHES = 2.7  # of the longest side of a panel
_PIVOT_LEGEND_MARKER_VERTICES = [
    (-0.5, 0.5),
    (0.5, 0.5),
    (-0.5, -0.5),
    (-0.5, 0.5),
]  # a triangle, for the legend
_MAX_SIZE_FOR_PIVOT_OUTLINES = (
    40  # up to this size, cells stay square and pivots are outlined, not dotted
)
_MAX_PIVOT_DOTS = 5000  # of more pivots, only an evenly spaced sample is drawn
_MIN_FONT_SIZE_FOR_ONE_LINE = 7  # in points; a smaller fraction may be put on two lines
_MIN_FONT_SIZE = 4.5  # in points; a smaller entry is not written
_MAX_DRAWN_CELLS_PER_SIDE = (
    300  # past this size, a cell of the picture stands for a block of the matrix
)


class Panel(NamedTuple):
    """One named matrix of a picture, with the positions of its pivots."""

    name: str
    matrix: Store
    pivots: Sequence[tuple[int, int]]

    @property
    def has_pivot_values(self) -> bool:
        """True if the entries at the marked pivot positions are the pivots themselves.

        That is not so in the original matrix A, where the marks only show where pivots will arise.
        """
        return self.name != "A"


def _sign(matrix: Store, a: Element) -> int:
    """Return the sign of an entry, or 0 if it has none that is known."""
    domain = matrix.domain
    if domain.characteristic or not domain.is_built_in:
        return 0
    if is_expression(value := domain.to_value(a)):
        if value.free_symbols or not value.is_real:
            return 0
    try:
        return domain.sign(a) or 0
    except UndecidableError:
        return 0


def draw_figure(panels: Sequence[Panel], title: str, bypass_pyplot: bool = False) -> Figure:
    """Return a matplotlib figure of the panels.

    It is registered with pyplot, so that `pyplot.show` shows it, unless `bypass_pyplot` is set.
    """
    try:
        from matplotlib.figure import Figure
        from matplotlib.lines import Line2D
        from matplotlib.patches import Patch
    except ImportError:
        raise MissingExtraError(
            "Plotting needs matplotlib, which is optional. Install it: 'pip install matplotlib'."
        ) from None
    largest = max(1, *(size for panel in panels for size in panel.matrix.shape))
    widths = [max(panel.matrix.shape[1] / largest, 0.25) for panel in panels]
    tallest = max(0.25, *(panel.matrix.shape[0] / largest for panel in panels))
    settings = {
        "figsize": (max(5, 2.9 * sum(widths) + 0.5), _PANEL_INCHES * tallest + 1.4),
        "layout": "constrained",
    }
    if bypass_pyplot:
        drawing = Figure(**settings)
    else:
        from matplotlib import pyplot

        drawing = pyplot.figure(**settings)
    legend_keys: set[object] = set()
    for axes, panel in zip(
        drawing.subplots(1, len(panels), width_ratios=widths, squeeze=False)[0], panels
    ):
        legend_keys |= _draw_panel(axes, panel, 72 * _PANEL_INCHES / largest)
    handles = [
        Patch(color=_COLOUR_BY_SIGN[s], label=_SIGN_LABELS[s])
        for s in _COLOUR_BY_SIGN
        if s in legend_keys
    ]
    marks = {
        "pivot": {"marker": "s", "fillstyle": "none", "ms": 9},
        "where a pivot arises": {"marker": _PIVOT_LEGEND_MARKER_VERTICES, "ms": 9},
        "too long to show": {"marker": r"$\ldots$", "ms": 9},
    }
    handles += [
        Line2D([], [], color="black", ls="", label=x, **marks[x]) for x in marks if x in legend_keys
    ]
    drawing.legend(handles=handles, loc="outside lower center", ncols=6, frameon=False)
    drawing.suptitle(title, parse_math=False)
    return drawing


def _fitted_label_and_font_size(text: str, cell_points: float) -> tuple[str, float] | None:
    """Return the text and font size that fit an entry into its cell, or None if none fits.

    The cell is `cell_points` points wide. A fraction may take two lines.
    """
    text = text.replace("**", "^").replace("*", "·").replace("sqrt", "√")
    top, slash, bottom = text.partition("/")
    forms = [[text], [top, slash + bottom]] if bottom else [[text]]
    font_sizes = [
        min(10, 1.5 * cell_points / max(map(len, x)), 0.7 * cell_points / len(x)) for x in forms
    ]
    best = 0 if font_sizes[0] >= _MIN_FONT_SIZE_FOR_ONE_LINE else font_sizes.index(max(font_sizes))
    return (
        ("\n".join(forms[best]), font_sizes[best]) if font_sizes[best] >= _MIN_FONT_SIZE else None
    )


def _draw_panel(axes: Axes, panel: Panel, cell_points: float) -> set[object]:
    """Draw one matrix, and return the signs and marks that the legend has to explain."""
    import numpy as np
    from matplotlib.colors import to_rgba
    from matplotlib.patches import Polygon, Rectangle

    matrix = panel.matrix
    m, n = (max(size, 1) for size in matrix.shape)
    height, width = min(m, _MAX_DRAWN_CELLS_PER_SIDE), min(n, _MAX_DRAWN_CELLS_PER_SIDE)
    pixels = np.zeros((height, width, 4))
    legend_keys: set[object] = set()
    colours = {sign: to_rgba(colour) for sign, colour in _COLOUR_BY_SIGN.items()}
    is_labelled = max(m, n) <= _MAX_SIZE_FOR_ENTRY_LABELS
    for i, j, a in matrix.entries():
        sign = _sign(matrix, a)
        legend_keys.add(sign)
        pixels[i * height // m, j * width // n] = colours[sign]
        if is_labelled:
            if (
                label := _fitted_label_and_font_size(matrix.domain.to_text(a), cell_points)
            ) is None:
                legend_keys.add("too long to show")
            text, size = label or ("…", min(10, 0.7 * cell_points))
            ink = "black" if sign < 0 else "white"
            axes.text(j, i, text, ha="center", va="center", color=ink, size=size, parse_math=False)
    aspect = (
        "equal"
        if max(m, n) <= 8 * min(m, n) or max(m, n) <= _MAX_SIZE_FOR_PIVOT_OUTLINES
        else "auto"
    )
    axes.imshow(
        pixels, extent=(-0.5, n - 0.5, m - 0.5, -0.5), interpolation="nearest", aspect=aspect
    )
    if is_labelled:
        axes.hlines(np.arange(1, m) - 0.5, -0.5, n - 0.5, color="#BBBBBB", lw=0.6)
        axes.vlines(np.arange(1, n) - 0.5, -0.5, m - 0.5, color="#BBBBBB", lw=0.6)
    if panel.pivots:
        legend_keys.add("pivot" if panel.has_pivot_values else "where a pivot arises")
    if max(m, n) <= _MAX_SIZE_FOR_PIVOT_OUTLINES:
        for i, j in panel.pivots:
            box = Rectangle(
                (j - 0.46, i - 0.46), 0.92, 0.92, fill=False, lw=2 if max(m, n) <= 10 else 1
            )
            corner = Polygon(
                [(j - 0.5, i - 0.5), (j - 0.2, i - 0.5), (j - 0.5, i - 0.2)], color="black", lw=0
            )
            axes.add_patch(box if panel.has_pivot_values else corner)
    elif panel.pivots:
        rows, cols = zip(*panel.pivots[:: len(panel.pivots) // _MAX_PIVOT_DOTS + 1])
        axes.scatter(cols, rows, s=0.6, c="black", marker="s", linewidths=0)
    detail = (
        "" if is_labelled else f"\n{matrix.shape[0]}×{matrix.shape[1]}, {matrix.nnz:,} nonzeros"
    )
    axes.set(xticks=[], yticks=[])
    axes.set_title(panel.name + detail, size=11 if is_labelled else 9)
    return legend_keys


def image_bytes(panels: Sequence[Panel], title: str, kind: str) -> bytes:
    """Return the picture as the content of a file of type `kind`, such as "png"."""
    stream = io.BytesIO()
    draw_figure(panels, title, bypass_pyplot=True).savefig(stream, format=kind, dpi=150)
    return stream.getvalue()
