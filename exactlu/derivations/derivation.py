"""`explain`: an elimination explained step by step."""

from __future__ import annotations

from typing import Any

from ..factor.result import Factorization
from ..matrix.argument_types import Equations, FieldLike, MatrixLike, MatrixOrVectorLike, Unknowns
from ..matrix.matrix import Matrix
from ..render.display import DocumentDisplayable
from ..render.document import MAX_SHOWN_DIMENSION, Block, shape_text
from ..runtime.memory import require_memory
from ..runtime.work import Executor, ProgressOption, WorkContext
from ..syntax.numerals import DIGITS_PER_BIT
from ..systems.operands import InputOptions, parse_operands
from .counts import operation_counts
from .determinant_writer import DeterminantWriter
from .elementary_writer import ElementaryMatrixWriter
from .entrywise import EquateEntriesWriter, MinorRatioWriter
from .existence_writer import ExistenceWriter
from .gauss import GaussWriter
from .gauss_jordan import GaussJordanWriter
from .general_writer import GeneralLUWriter
from .ldl_writer import LDLWriter
from .running_writers import InPlaceLUWriter, RunningPLUWriter
from .steps import Step
from .trace import EliminationTrace
from .writer import DerivationWriter

# These estimate the memory that writing a derivation takes.
_ESTIMATED_BYTES_PER_MATRIX_CELL = 120
_BYTES_PER_CHARACTER = 6

# The writer for each `ExplainMethod.writer_style`.
_WRITER_CLASS_BY_STYLE: dict[str, type[DerivationWriter]] = {
    "elementary": ElementaryMatrixWriter,
    "growing": RunningPLUWriter,
    "in place": InPlaceLUWriter,
    "equating": EquateEntriesWriter,
    "minors": MinorRatioWriter,
    "symmetric": LDLWriter,
    "general": GeneralLUWriter,
    "gauss": GaussWriter,
    "jordan": GaussJordanWriter,
    "determinant": DeterminantWriter,
    "existence": ExistenceWriter,
}


def derivation_blocks(
    trace: EliminationTrace, max_size: int | None, limit_steps: bool
) -> list[Block]:
    """Return the paragraphs and formulas of a step-by-step explanation of an elimination.

    With `limit_steps`, a long one leaves steps out.
    """
    if not limit_steps:
        require_memory_for_derivation(trace, len(trace.stages + trace.backward_stages))
    return list(
        _WRITER_CLASS_BY_STYLE[trace.method.writer_style](trace, max_size, limit_steps).blocks()
    )


def require_memory_for_derivation(trace: EliminationTrace, matrix_count: int) -> None:
    """Raise unless there is memory to write out this many working matrices, and the factors."""
    m, n = trace.A.shape
    elimination = trace.elimination
    digits = (
        2
        * DIGITS_PER_BIT
        * max(map(elimination.domain.coefficient_bits, elimination.pivots), default=0)
    )
    cells_by_style = {"growing": 2 * (m * n + 2 * m * m), "minors": m * n * min(m, n) / 3}
    cells = matrix_count * cells_by_style.get(trace.method.writer_style, m * n) + 3 * m * (m + n)
    characters = 4 * cells + matrix_count * m * n * digits / 4
    require_memory(
        _ESTIMATED_BYTES_PER_MATRIX_CELL * cells + _BYTES_PER_CHARACTER * characters,
        f"the whole derivation of a {shape_text(trace.A)} matrix",
        "Print it instead, or go through its steps.",
    )


class Derivation(DocumentDisplayable):
    """The steps from A to its factors, as text, LaTeX, Markdown or HTML.

    `steps` are the elementary operations, and `operations` counts the arithmetic that they took.
    Where a form does not exist, the steps end at the obstruction.

    >>> derivation = xl.explain("2 1; 4 5")
    >>> [step.description for step in derivation.steps], derivation.operations
    (['R2 ← R2 - 2·R1'], {'add': 1, 'multiply': 1, 'divide': 1})
    """

    def __init__(self, trace: EliminationTrace) -> None:
        self._trace = trace

    @property
    def factorization(self) -> Factorization | None:
        """The factors. None where the method makes none, or the form does not exist."""
        return self._trace.factorization

    @property
    def result(self) -> Any:
        """The answer that the steps lead to, such as `inverse(A)` for the method ``"inverse"``.

        It is None where that does not exist.
        """
        return self._trace.result

    @property
    def steps(self) -> list[Step]:
        """The elementary operations. Each has `description`, `matrix`, `side` and `result`."""
        return self._trace.steps

    @property
    def operations(self) -> dict[str, int]:
        """The counts of ``"add"``, ``"multiply"`` and ``"divide"`` in the elimination."""
        stages = self._trace.stages + self._trace.backward_stages
        products = sum(stage.multiplication_count for stage in stages)
        divisions = sum(stage.division_count for stage in stages)
        return {"add": products, "multiply": products, "divide": divisions}

    @property
    def counts(self) -> dict[str, dict[str, int]]:
        """All the arithmetic that the method needs, for each phase and for the ``"total"``.

        Each value is a dict like `operations`. What is only shown alongside, such as the closing
        check, is left out.
        """
        return operation_counts(self._trace)

    @property
    def E(self) -> Matrix | None:
        """The product of the elimination's steps: L⁻¹, so that E Pᵀ A Qᵀ = U.

        For ``"gauss"``, ``"general"`` and Gauss–Jordan, it includes the exchanges, so that E A is
        the last matrix. It is None for column operations, and where there are no factors.
        """
        return self._trace.E

    def _blocks(self, most: int | None = MAX_SHOWN_DIMENSION) -> list[Block]:
        return derivation_blocks(self._trace, most, limit_steps=most is not None)


def explain(
    A: MatrixLike | Equations,
    b: MatrixOrVectorLike | None = None,
    *,
    method: str = "plu",
    pivot: str | None = None,
    form: str | None = None,
    unknowns: Unknowns = None,
    field: FieldLike = None,
    floats: str = "short",
    progress: ProgressOption = None,
    executor: Executor | None = None,
) -> Derivation:
    """Return the derivation of A = P L U or another form, and with b, of the solutions of A x = b.

    `method` is ``"lu"``, ``"crout"``, ``"ldu"``, ``"general"``, ``"plu"``, ``"luq"``, ``"pluq"``,
    ``"lup"``, ``"inplace"``, ``"equate"``, ``"closed_form"``, ``"ldl"``, ``"cholesky"``,
    ``"gauss"``, ``"rref"``, ``"inverse"``, ``"nullspace"``, ``"det"`` or ``"existence"``. `pivot` is
    as in the function of that name. For ``"equate"``, `form` is ``"doolittle"`` or ``"crout"``.
    Text such as ``"1 2 | 3"`` has b after its bar.

    >>> xl.explain("1 2; 8 4", pivot="largest").steps[0].description
    'the largest entry in column 1, in absolute value, is 8: exchange R1 and R2'
    """
    with WorkContext(progress, executor):
        matrix, rhs = parse_operands(A, b, unknowns, InputOptions(field, floats, True))
        return Derivation(EliminationTrace(matrix, rhs, method, pivot, form))
