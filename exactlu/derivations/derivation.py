"""`explain`: an elimination told step by step."""

from __future__ import annotations

from typing import Any

from ..factor.result import Factorization
from ..matrix.aliases import Equations, FieldLike, MatrixLike, RightSide, Unknowns
from ..matrix.matrix import Matrix
from ..render import html, latex, markdown
from ..render.display import Prose
from ..render.document import SHOWN, Block, size
from ..runtime.memory import require_memory
from ..runtime.work import Executor, Progress, Work
from ..syntax.numerals import DIGITS_PER_BIT
from ..systems.operands import Settings, posed
from .entrywise import ByMinors, Equating
from .jordan import Jordan
from .narration import Determinant, Elementary, Mirroring
from .steps import Step
from .telling import Telling
from .textbook import Growing, InPlace
from .trace import Trace

_STORIES: dict[str, type[Telling]] = {
    "elementary": Elementary,
    "growing": Growing,
    "in place": InPlace,
    "equating": Equating,
    "minors": ByMinors,
    "symmetric": Mirroring,
    "jordan": Jordan,
    "determinant": Determinant,
}


def told(trace: Trace, most: int | None, limited: bool) -> list[Block]:
    """If it is `limited`, only as many steps as the limit allows."""
    if not limited:
        require_page(trace, len(trace.stages + trace.backward))
    return list(_STORIES[trace.method.story](trace, most, limited).blocks())


def require_page(trace: Trace, matrices: int) -> None:
    """Raise unless so many working matrices, and the factors, can be written out."""
    (m, n), source = trace.A.shape, trace.source
    digits = 2 * DIGITS_PER_BIT * max(map(source.domain.length, source.pivots), default=0)
    shown = {"growing": 2 * (m * n + 2 * m * m), "minors": m * n * min(m, n) / 3}
    cells = matrices * shown.get(trace.method.story, m * n) + 3 * m * (m + n)
    characters = 4 * cells + matrices * m * n * digits / 4
    what = f"the whole derivation of a {size(trace.A)} matrix"
    require_memory(120 * cells + 6 * characters, what, "Print it instead, or go through its steps.")


class Derivation(Prose):
    """The steps from A to its factors, as text, LaTeX, Markdown or HTML.

    `steps` are the elementary operations, and `operations` counts the arithmetic that they took.
    Where a form does not exist, the steps end at the obstruction.

    >>> derivation = xl.explain("2 1; 4 5")
    >>> [step.description for step in derivation.steps], derivation.operations
    (['R2 ← R2 - 2·R1'], {'add': 1, 'multiply': 1, 'divide': 1})
    """

    def __init__(self, trace: Trace) -> None:
        self._trace = trace

    @property
    def factorization(self) -> Factorization | None:
        """The factors. None where the method makes none, or the form does not exist."""
        return self._trace.factorization

    @property
    def result(self) -> Any:
        """What the function of the method's name returns, or None where that does not exist."""
        return self._trace.result

    @property
    def steps(self) -> list[Step]:
        """The elementary operations. Each has `description`, `matrix`, `side` and `result`."""
        return self._trace.steps

    @property
    def operations(self) -> dict[str, int]:
        """The counts of ``"add"``, ``"multiply"`` and ``"divide"`` in the elimination."""
        stages = self._trace.stages + self._trace.backward
        products, divisions = sum(x.products for x in stages), sum(x.divisions for x in stages)
        return {"add": products, "multiply": products, "divide": divisions}

    @property
    def E(self) -> Matrix | None:
        """L⁻¹, so that E Pᵀ A Qᵀ = U. None for Crout, and where the form does not exist.

        For Gauss–Jordan, it is the product of the steps.
        """
        return self._trace.E

    def latex(self) -> str:
        """For the body of a document that uses the amsmath package.

        >>> "subsection" in xl.explain("1 2; 3 4").latex()
        True
        """
        return latex.fragment(self._blocks(None))

    def markdown(self) -> str:
        """With its mathematics between dollar signs.

        >>> xl.explain("1 2; 3 4").markdown().splitlines()[0]
        '### The problem'
        """
        return markdown.markdown(self._blocks(None))

    def html(self) -> str:
        """A fragment with its own style, which needs no script and no network.

        >>> xl.explain("1 2; 3 4").html().splitlines()[0]
        '<div class="exactlu">'
        """
        return html.fragment(self._blocks(None))

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        return told(self._trace, most, limited=most is not None)


def explain(
    A: MatrixLike | Equations,
    b: RightSide | None = None,
    *,
    method: str = "plu",
    pivot: str | None = None,
    unknowns: Unknowns = None,
    field: FieldLike = None,
    floats: str = "short",
    progress: Progress = None,
    executor: Executor | None = None,
) -> Derivation:
    """The derivation of A = P L U, or of another form, and with b of the solutions of A x = b.

    `method` is ``"lu"``, ``"crout"``, ``"ldu"``, ``"plu"``, ``"pluq"``, ``"lup"``, ``"inplace"``,
    ``"equate"``, ``"closed_form"``, ``"ldl"``, ``"cholesky"``, ``"rref"``, ``"inverse"``,
    ``"nullspace"`` or ``"det"``. `pivot` is as in the function of that name.
    Text such as ``"1 2 | 3"`` has b after its bar.

    >>> xl.explain("1 2; 8 4", pivot="largest").steps[0].description
    'the largest entry in column 1 is 8: exchange R1 and R2'
    """
    with Work(progress, executor):
        matrix, rhs = posed(A, b, unknowns, Settings(field, floats, True))
        return Derivation(Trace(matrix, rhs, method, pivot))
