"""How a result shows itself: in print, at a prompt and in a notebook."""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod

from ..domains.domain import Domain
from .document import SHOWN, Assignments, Block
from .text import TextRenderer

_NOTEBOOK_LINES = 200


class Displayed(ABC):
    @property
    def _domain(self) -> Domain | None:
        """That of its values, if they can be formulas."""
        return None

    @abstractmethod
    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        """The description, with matrices shortened past `most` rows or columns."""

    def __str__(self) -> str:
        return TextRenderer(getattr(sys.stdout, "encoding", None) or "utf-8").render(
            blocks_of(self)
        )

    def __repr__(self) -> str:
        return str(self)

    def latex(self) -> str:
        r"""The whole of it as one LaTeX formula, without dollar signs.

        >>> print(xl.Matrix("1/2 0").latex())
        \begin{bmatrix} \frac{1}{2} & 0 \end{bmatrix}
        """
        from .latex import one_formula

        return one_formula(blocks_of(self, None))

    def _repr_latex_(self) -> str | None:
        """A notebook shows a long program as text, since it could not set it."""
        from .latex import one_formula

        blocks = blocks_of(self)
        return None if _is_long_program(blocks) else f"$$\\displaystyle {one_formula(blocks)}$$"


def blocks_of(result: Displayed, most: int | None = SHOWN) -> list[Block]:
    """The description of a result, whose own members are kept to the documented ones."""
    return described(result._blocks(most), result._domain)


def bare_blocks(result: Displayed, most: int | None) -> list[Block]:
    """The same before `described`."""
    return result._blocks(most)


def described(blocks: list[Block], domain: Domain | None) -> list[Block]:
    """With assignments for the formulas that are too long to be shown nested."""
    if domain is None or not domain.has_parameters:
        return blocks
    from .assignments import with_assignments

    return with_assignments(blocks, domain)


def _is_long_program(blocks: list[Block]) -> bool:
    return any(isinstance(x, Assignments) and len(x.formulas) > _NOTEBOOK_LINES for x in blocks)


class Prose(Displayed):
    """A result that is mostly words, which a notebook sets better from Markdown."""

    def _repr_markdown_(self) -> str:
        from .markdown import markdown

        return markdown(blocks_of(self))
