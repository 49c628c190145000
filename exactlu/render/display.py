"""How a result shows itself: in print, at a prompt and in a notebook."""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod

from .document import SHOWN, Block
from .text import TextRenderer


class Displayed(ABC):
    @abstractmethod
    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        """The description, with matrices shortened past `most` rows or columns."""

    def __str__(self) -> str:
        return TextRenderer(getattr(sys.stdout, "encoding", None) or "utf-8").render(self._blocks())

    def __repr__(self) -> str:
        return str(self)

    def latex(self) -> str:
        r"""The whole of it as one LaTeX formula, without dollar signs.

        >>> print(xl.Matrix("1/2 0").latex())
        \begin{bmatrix} \frac{1}{2} & 0 \end{bmatrix}
        """
        from .latex import one_formula

        return one_formula(self._blocks(None))

    def _repr_latex_(self) -> str:
        from .latex import one_formula

        return f"$$\\displaystyle {one_formula(self._blocks())}$$"


def blocks_of(result: Displayed, most: int | None = SHOWN) -> list[Block]:
    """The description of a result, whose own members are kept to the documented ones."""
    return result._blocks(most)


class Prose(Displayed):
    """A result that is mostly words, which a notebook sets better from Markdown."""

    def _repr_markdown_(self) -> str:
        from .markdown import markdown

        return markdown(self._blocks())
