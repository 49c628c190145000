"""`explain`: an elimination told step by step."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from ..core.markowitz import SPARSE
from ..core.pivoting import PROFILE
from ..core.running import run
from ..core.solver import Forgetful
from ..core.store import Store
from ..core.substitution import forward
from ..core.workspace import Dense, Sparse, Workspace
from ..errors import InputError, choice
from ..factor.forms import FULL_RULES, ROW_RULES, rule_for, unexchanged
from ..factor.layouts import Pivoted
from ..factor.profile import Profile
from ..factor.result import Factorization, conditions_of
from ..matrix.matrix import Matrix
from ..render import html, latex, markdown
from ..render.display import Prose
from ..render.document import SHOWN, Block, size
from ..runtime.limiting import require
from ..runtime.work import Executor, Progress, Work
from ..systems.answers import solutions_of
from ..systems.solutions import SolutionSet, operands, right_side
from .narration import Narration
from .steps import Recorder, Step

METHODS = {"lu": "doolittle", "crout": "crout", "ldu": "ldu", "plu": "PLU", "pluq": "PLUQ"}


class Derivation(Forgetful, Prose):
    """The steps from A to its factors, as text, LaTeX, Markdown or HTML.

    `steps` are the elementary operations, and `operations` counts the arithmetic that they took.
    `factorization` is None where the form does not exist: the steps then end at the obstruction.

    >>> derivation = xl.explain("2 1; 4 5")
    >>> [step.description for step in derivation.steps], derivation.operations
    (['R2 ← R2 - 2·R1'], {'add': 1, 'multiply': 1, 'divide': 1})
    """

    def __init__(
        self, A: Store, method: str, pivot: str | None, rhs: tuple[Store, bool] | None
    ) -> None:
        form, mirrored = METHODS[method], method == "crout"
        pivoted = form.isupper()
        if pivot is not None and not pivoted:
            raise InputError(
                f"method={method!r} makes no exchanges, so it has no pivot rule. Leave it out."
            )
        rule = rule_for(pivot, FULL_RULES if "Q" in form else ROW_RULES, A) if pivoted else PROFILE
        recorders: list[Recorder] = []

        def watch(work: Workspace) -> Recorder:
            recorders.append(Recorder(work, rule, form if pivoted else "", mirrored))
            return recorders[-1]

        kind, lenient = Sparse if rule is SPARSE else Dense, pivoted and pivot != "largest"
        source, _ = run(A.transposed() if mirrored else A, rule, lenient, kind, watch)
        self._A, self._source, self._rhs, self._form = A, source, rhs, form
        self._stages = recorders[-1].stages
        self._refusal, self._obstruction = "", 0
        self.factorization: Factorization | None = None
        profile = Profile(source, mirrored)
        if pivoted:
            self.factorization = Pivoted(source, rule, form)
        elif (k := profile.obstruction(form)) is not None:
            self._refusal = profile.reason(form, k)
            self._obstruction = k
            self._stages = [stage for stage in self._stages if stage.line < k - 1]
        else:
            self.factorization = unexchanged(profile, form)

    @property
    def steps(self) -> list[Step]:
        """Each has `description`, `matrix`, `side` and `result`."""
        return [step for stage in self._stages for step in (*stage.moves, *stage.clearings)]

    @property
    def operations(self) -> dict[str, int]:
        """The counts of ``"add"``, ``"multiply"`` and ``"divide"`` in the elimination."""
        products = sum(len(stage.clearings) * stage.updated for stage in self._stages)
        divisions = sum(len(stage.clearings) for stage in self._stages)
        return {"add": products, "multiply": products, "divide": divisions}

    @cached_property
    def E(self) -> Matrix | None:
        """L⁻¹, so that E Pᵀ A Qᵀ = U. None for Crout, and where the form does not exist."""
        if self.factorization is None or self._form == "crout":
            return None
        columns = self.factorization._factor("L").transposed()
        m = columns.shape[0]
        return Matrix._of(forward(columns, range(m), Store.identity(columns.field, m)))

    @cached_property
    def _conditions(self) -> list[Any]:
        return conditions_of(self._source)

    @cached_property
    def _solutions(self) -> SolutionSet | None:
        return None if self._rhs is None else solutions_of(self._A, *self._rhs)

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
        return list(Narration(self, most).blocks())


def explain(
    A: Any,
    b: Any = None,
    *,
    method: str = "plu",
    pivot: str | None = None,
    field: Any = None,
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
        A, b = operands(A, b, field)
        matrix, (m, n) = A._store, A.shape
        # A working matrix is kept for each step, and costs far more than a cell for each entry.
        kept = 20 * m * n * min(m, n)
        require("cells", kept, f"the steps for a {size(matrix)} matrix are too many to keep")
        rhs = None if b is None else right_side(b, matrix)
        return Derivation(matrix, choice("method", method, METHODS), pivot, rhs)
