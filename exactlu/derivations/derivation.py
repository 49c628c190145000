"""`explain`: an elimination told step by step."""

from __future__ import annotations

from ..factor.result import Factorization
from ..matrix.aliases import Equations, FieldLike, MatrixLike, RightSide, Unknowns
from ..matrix.matrix import Matrix
from ..render import html, latex, markdown
from ..render.display import Prose
from ..render.document import SHOWN, Block
from ..runtime.work import Executor, Progress, Work
from ..systems.operands import Settings, posed
from .narration import Narration
from .steps import Step
from .trace import Trace


class Derivation(Prose):
    """The steps from A to its factors, as text, LaTeX, Markdown or HTML.

    `steps` are the elementary operations, and `operations` counts the arithmetic that they took.
    `factorization` is None where the form does not exist: the steps then end at the obstruction.

    >>> derivation = xl.explain("2 1; 4 5")
    >>> [step.description for step in derivation.steps], derivation.operations
    (['R2 ← R2 - 2·R1'], {'add': 1, 'multiply': 1, 'divide': 1})
    """

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self.factorization = None if trace.layout is None else Factorization(trace.layout)

    @property
    def steps(self) -> list[Step]:
        """Each has `description`, `matrix`, `side` and `result`."""
        return self._trace.steps

    @property
    def operations(self) -> dict[str, int]:
        """The counts of ``"add"``, ``"multiply"`` and ``"divide"`` in the elimination."""
        products = sum(len(stage.clearings) * stage.updated for stage in self._trace.stages)
        divisions = sum(len(stage.clearings) for stage in self._trace.stages)
        return {"add": products, "multiply": products, "divide": divisions}

    @property
    def E(self) -> Matrix | None:
        """L⁻¹, so that E Pᵀ A Qᵀ = U. None for Crout, and where the form does not exist."""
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
        '### The matrix'
        """
        return markdown.markdown(self._blocks(None))

    def html(self) -> str:
        """A fragment with its own style, which needs no script and no network.

        >>> xl.explain("1 2; 3 4").html().splitlines()[0]
        '<div class="exactlu">'
        """
        return html.fragment(self._blocks(None))

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        return list(Narration(self._trace, most).blocks())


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

    `method` is ``"lu"``, ``"crout"``, ``"ldu"``, ``"plu"`` or ``"pluq"``. `pivot` is as in the
    function of that name. Text such as ``"1 2 | 3"`` has b after its bar.

    >>> xl.explain("1 2; 8 4", pivot="largest").steps[0].description
    'the largest entry in column 1 is 8: exchange R1 and R2'
    """
    with Work(progress, executor):
        matrix, rhs = posed(A, b, unknowns, Settings(field, floats, True))
        return Derivation(Trace(matrix, rhs, method, pivot))
