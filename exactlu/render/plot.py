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
_COLOURS = {1: "#0072B2", -1: "#E69F00", 0: "#8C8C8C"}
_MEANINGS = {1: "positive", -1: "negative", 0: "nonzero"}
_LABELLED = 20  # up to this size, there are grid lines, and entries are written in their cells
_INCHES = 2.7  # of the longest side of a panel
_CORNER = [(-0.5, 0.5), (0.5, 0.5), (-0.5, -0.5), (-0.5, 0.5)]
_PIXELS = 300  # past this size, a cell of the picture stands for a block of the matrix


class Panel(NamedTuple):
    name: str
    matrix: Store
    pivots: Sequence[tuple[int, int]]

    @property
    def holds_pivots(self) -> bool:
        """In A itself, a pivot only arises at its place, and has another value."""
        return self.name != "A"


def _sign(matrix: Store, a: Element) -> int:
    """0 for an entry that has no sign."""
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


def figure(panels: Sequence[Panel], title: str, own: bool = False) -> Figure:
    """A matplotlib figure. Unless it is our `own`, pyplot knows it, so that `show` shows it."""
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
        "figsize": (max(5, 2.9 * sum(widths) + 0.5), _INCHES * tallest + 1.4),
        "layout": "constrained",
    }
    if own:
        drawing = Figure(**settings)
    else:
        from matplotlib import pyplot

        drawing = pyplot.figure(**settings)
    keys: set[object] = set()
    for axes, panel in zip(
        drawing.subplots(1, len(panels), width_ratios=widths, squeeze=False)[0], panels
    ):
        keys |= _draw(axes, panel, 72 * _INCHES / largest)
    handles = [Patch(color=_COLOURS[s], label=_MEANINGS[s]) for s in _COLOURS if s in keys]
    marks = {
        "pivot": {"marker": "s", "fillstyle": "none", "ms": 9},
        "where a pivot arises": {"marker": _CORNER, "ms": 9},
        "too long to show": {"marker": r"$\ldots$", "ms": 9},
    }
    handles += [
        Line2D([], [], color="black", ls="", label=x, **marks[x]) for x in marks if x in keys
    ]
    drawing.legend(handles=handles, loc="outside lower center", ncols=6, frameon=False)
    drawing.suptitle(title, parse_math=False)
    return drawing


def _label(text: str, points: float) -> tuple[str, float] | None:
    """An entry for a cell so many points wide, and its type size. A fraction may take two lines."""
    text = text.replace("**", "^").replace("*", "·").replace("sqrt", "√")
    top, line, bottom = text.partition("/")
    forms = [[text], [top, line + bottom]] if bottom else [[text]]
    sizes = [min(10, 1.5 * points / max(map(len, x)), 0.7 * points / len(x)) for x in forms]
    best = 0 if sizes[0] >= 7 else sizes.index(max(sizes))
    return ("\n".join(forms[best]), sizes[best]) if sizes[best] >= 4.5 else None


def _draw(axes: Axes, panel: Panel, points: float) -> set[object]:
    """Returns what the legend has to explain."""
    import numpy as np
    from matplotlib.colors import to_rgba
    from matplotlib.patches import Polygon, Rectangle

    matrix = panel.matrix
    m, n = (max(size, 1) for size in matrix.shape)
    height, width = min(m, _PIXELS), min(n, _PIXELS)
    image, signs = np.zeros((height, width, 4)), set[object]()
    colours = {sign: to_rgba(colour) for sign, colour in _COLOURS.items()}
    small = max(m, n) <= _LABELLED
    for i, j, a in matrix.entries():
        signs.add(sign := _sign(matrix, a))
        image[i * height // m, j * width // n] = colours[sign]
        if small:
            if (label := _label(matrix.domain.to_text(a), points)) is None:
                signs.add("too long to show")
            text, size = label or ("…", min(10, 0.7 * points))
            ink = "black" if sign < 0 else "white"
            axes.text(j, i, text, ha="center", va="center", color=ink, size=size, parse_math=False)
    shape = "equal" if max(m, n) <= 8 * min(m, n) or max(m, n) <= 40 else "auto"
    axes.imshow(image, extent=(-0.5, n - 0.5, m - 0.5, -0.5), interpolation="nearest", aspect=shape)
    if small:
        axes.hlines(np.arange(1, m) - 0.5, -0.5, n - 0.5, color="#BBBBBB", lw=0.6)
        axes.vlines(np.arange(1, n) - 0.5, -0.5, m - 0.5, color="#BBBBBB", lw=0.6)
    if panel.pivots:
        signs.add("pivot" if panel.holds_pivots else "where a pivot arises")
    if max(m, n) <= 40:
        for i, j in panel.pivots:
            box = Rectangle(
                (j - 0.46, i - 0.46), 0.92, 0.92, fill=False, lw=2 if max(m, n) <= 10 else 1
            )
            corner = Polygon(
                [(j - 0.5, i - 0.5), (j - 0.2, i - 0.5), (j - 0.5, i - 0.2)], color="black", lw=0
            )
            axes.add_patch(box if panel.holds_pivots else corner)
    elif panel.pivots:
        rows, cols = zip(*panel.pivots[:: len(panel.pivots) // 5000 + 1])
        axes.scatter(cols, rows, s=0.6, c="black", marker="s", linewidths=0)
    detail = "" if small else f"\n{matrix.shape[0]}×{matrix.shape[1]}, {matrix.nnz:,} nonzeros"
    axes.set(xticks=[], yticks=[])
    axes.set_title(panel.name + detail, size=11 if small else 9)
    return signs


def image(panels: Sequence[Panel], title: str, kind: str) -> bytes:
    stream = io.BytesIO()
    figure(panels, title, own=True).savefig(stream, format=kind, dpi=150)
    return stream.getvalue()
