"""`explain`: an elimination told step by step."""

from __future__ import annotations

from functools import cached_property
from itertools import count
from typing import Any

from ..core.markowitz import SPARSE
from ..core.pivoting import PROFILE
from ..core.running import run
from ..core.solver import Forgetful, is_odd
from ..core.store import Store
from ..core.substitution import forward
from ..core.workspace import Dense, Sparse, Workspace
from ..errors import InputError, counted
from ..factor.answers import solutions_of
from ..factor.forms import FULL_RULES, ROW_RULES, choice, rule_for
from ..factor.layouts import Mirrored, Pivoted, Unpivoted
from ..factor.profile import Profile
from ..factor.result import Factorization, conditions_of
from ..factor.solutions import SolutionSet, right_side
from ..limiting import require
from ..matrix import Matrix, as_store
from ..render import html, latex, markdown
from ..render.display import Prose
from ..render.document import (
    SHOWN,
    Block,
    Display,
    Heading,
    Lines,
    Math,
    Paragraph,
    Value,
    field_name,
    grid,
    listed,
    named,
    proviso,
    size,
)
from ..work import Executor, Progress, Work
from .steps import Recorder, Step, value_of
from .substituting import substitution

METHODS = {"lu": "doolittle", "crout": "crout", "ldu": "ldu", "plu": "PLU", "pluq": "PLUQ"}
_STEP_BY_STEP = 6  # up to this size, every step shows its matrices, and past it every pivot
_STAGES_SHOWN = 3  # of a derivation that is shortened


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
        elif mirrored:
            self.factorization = Mirrored(Unpivoted(source, "doolittle"))
        else:
            self.factorization = Unpivoted(source, form)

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
        A, f = self._A, self.factorization
        short = most is not None and max(A.shape) > most
        goal = f._equation if f else "A = L D U" if self._form == "ldu" else "A = L U"
        by = "column" if self._form == "crout" else "row"
        blocks: list[Block] = [
            Heading("The matrix"),
            Paragraph(
                "We look for ",
                Math(goal),
                f" by {by} operations on this {size(A)} matrix over {field_name(A.field)}.",
            ),
            Display(named("A", A, most)),
            Heading("Elimination"),
            *self._elimination(most, short),
        ]
        if f is None:
            return [*blocks, Heading("The obstruction"), *self._obstructed()]
        if short:
            return [*blocks, Heading("The result"), *f._blocks(most)]
        blocks += [Heading("Collecting the steps"), *self._collected(f, most)]
        if A.shape[0] == A.shape[1] > 0:
            blocks += [Heading("The determinant"), *self._determinant(f)]
        blocks += [
            Heading("The result"),
            f._heading(),
            Display(*f._factors(most)),
            *proviso(f.conditions),
        ]
        return (
            blocks if self._solutions is None else blocks + self._solved(f, self._solutions, most)
        )

    def _elimination(self, most: int | None, short: bool) -> list[Block]:
        blocks: list[Block] = []
        detailed, numbers = max(self._A.shape) <= _STEP_BY_STEP, count(1)
        side = "right of" if self._form == "crout" else "below"
        for stage in self._stages[: _STAGES_SHOWN if short else None]:
            for step in stage.moves:
                first, *rest = step._words.parts
                blocks.append(Paragraph(str(first).capitalize(), *rest, "."))
                blocks.append(_shown(step, next(numbers) * detailed, most))
            i, j = stage.place
            task = (
                f"Clear the entries {side} it."
                if stage.clearings
                else f"There is nothing {side} it to clear."
            )
            blocks.append(
                Paragraph(
                    f"The pivot in row {i + 1}, column {j + 1} is ",
                    Math(Value(stage.pivot)),
                    f". {task}",
                )
            )
            operations = [
                part
                for step in stage.clearings
                for part in step._words.parts
                if isinstance(part, Math)
            ]
            for step, operation in zip(stage.clearings if detailed else (), operations):
                blocks += [Lines([operation]), _shown(step, next(numbers), most)]
            if stage.clearings and not detailed:
                listed_operations = (
                    operations[:SHOWN] + [Math("…")] * (len(operations) > SHOWN)
                    if short
                    else operations
                )
                blocks += [Lines(listed_operations), _shown(stage.clearings[-1], 0, most)]
        if short and len(self._stages) > _STAGES_SHOWN:
            blocks.append(
                Paragraph(f"It goes on for {counted(len(self._stages), 'pivot')} in all.")
            )
        elif self.factorization and self._source.rank < min(self._A.shape):
            blocks.append(Paragraph(f"What is left is zero, so the rank is {self._source.rank}."))
        return blocks or [Paragraph("No step can be taken.")]

    def _obstructed(self) -> list[Block]:
        k, pivots = self._obstruction, list(zip(self._source.pivot_rows, self._source.pivot_cols))
        below = any(j == k - 1 < i for i, j in pivots) and self._form != "crout"
        where, lines = ("below it", "rows") if below else ("to its right", "columns")
        return [
            Paragraph(
                f"The entry in row {k}, column {k} is now 0, but one {where} is not and no pivot so far "
                f"can clear it. Only an exchange of {lines} could go on."
            ),
            Paragraph(self._refusal),
            *proviso(self._conditions),
        ]

    def _collected(self, f: Factorization, most: int | None) -> list[Block]:
        """How the multipliers make up the unit factor, and how the steps make up its inverse."""
        crout = self._form == "crout"
        unit = f.U if crout else f.L
        entries = [(i, j, a) for i, j, a in unit._store.entries() if i != j]
        names = [
            Math(f"{'U' if crout else 'L'}[{i + 1},{j + 1}] = ", Value(value_of(unit.field, a)))
            for i, j, a in entries
        ]
        moved = f.row_order != tuple(range(len(f.row_order)))
        story = (
            f"Each multiplier that was subtracted goes into {'U' if crout else 'L'}, in the place of "
            f"the entry that it cleared{', and moves with its row in later exchanges' * moved}"
        )
        some = [": ", *listed(names)] if 0 < len(names) <= 15 else []
        blocks: list[Block] = [
            Paragraph(story, *some, "."),
            Display(named("U" if crout else "L", unit._store, most)),
        ]
        if crout or self.E is None:
            return [*blocks, Paragraph("The column operations end at ", Math("L"), ".")]
        chain = [f"E_{k}" for k, step in enumerate(self.steps, 1) if step.side == "left"][::-1]
        chain = chain if len(chain) < 5 else [chain[0], "⋯", *chain[-2:]]
        numbered = bool(chain) and max(self._A.shape) <= _STEP_BY_STEP
        product = Math(f"{' '.join(chain)} = " * numbered + "E" + " Pᵀ" * moved)
        permuted = "Pᵀ " * moved + "A" + " Qᵀ" * (f.col_order != tuple(range(len(f.col_order))))
        upper, (m, n) = "D U" if self._form == "ldu" else "U", self._A.shape
        start = self._A.take(f.row_order, f.col_order).beside(Store.identity(self._A.field, m))
        last = self.steps[-1].result._store if self.steps else self._A
        blocks += [
            Paragraph(
                "The row steps multiply to ",
                product,
                ", where ",
                Math("E = L⁻¹"),
                ". So eliminating with the identity alongside turns ",
                Math(f"[{permuted} | I]"),
                " into ",
                Math(f"[{upper} | E]"),
                ".",
            ),
            Display(
                Math(grid(start, most, n)),
                Math("→ ", grid(last.beside(self.E._store), most, n)),
                sum_of_terms=True,
            ),
        ]
        if moved:
            blocks.append(
                Paragraph(
                    "A textbook writes ",
                    Math("P A = L U"),
                    ". Its ",
                    Math("P"),
                    " is the transpose of the one here, which stands on the side of the factors.",
                )
            )
        return blocks

    def _determinant(self, f: Factorization) -> list[Block]:
        if f.rank < self._A.shape[0]:
            return [Paragraph("There are fewer pivots than rows, so ", Math("det A = 0"), ".")]
        odd = is_odd(f.row_order) != is_odd(f.col_order)
        factors: list[str | Math] = ["(−1)"] * odd
        items = [x for stage in self._stages for x in ("·", Value(stage.pivot, factor=True))]
        value = Value(value_of(self._source.field, self._source.determinant()))
        sign = "−1" if odd else "+1"
        exchanged = any(stage.moves for stage in self._stages)
        words: list[str | Math] = (
            ["the sign of the exchanges, ", Math(sign), ", times "] if exchanged else []
        )
        return [
            Paragraph("It is ", *words, "the product of the pivots."),
            Lines([Math("det A = ", *factors, *items[not odd :], " = ", value)]),  # type: ignore[arg-type]
        ]

    def _solved(self, f: Factorization, found: SolutionSet, most: int | None) -> list[Block]:
        blocks: list[Block] = []
        rhs = found._rhs
        for j in range(rhs.shape[1]):
            title = "Solving the system" + f", column {j + 1} of b" * (rhs.shape[1] > 1)
            blocks += [Heading(title), *substitution(f, rhs.take(None, [j]), most)]
        return [*blocks, Heading("The solutions"), *found._blocks(most)]


def _shown(step: Step, number: int, most: int | None) -> Display:
    """The working matrix after a step and, if the step has a `number`, its elementary matrix."""
    if not number:
        return Display(Math("→ ", grid(step.result._store, most)))
    own, before = f"E_{number}", f"A_{number - 1}" if number > 1 else "A"
    product = f"{own} {before}" if step.side == "left" else f"{before} {own}"
    return Display(
        named(own, step.matrix._store, most),
        named(f"A_{number} = {product}", step.result._store, most),
    )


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
    function of that name.

    >>> xl.explain("1 2; 8 4", pivot="largest").steps[0].description
    'the largest entry in column 1 is 8: exchange R1 and R2'
    """
    with Work(progress, executor):
        matrix = as_store(A, field)
        m, n = matrix.shape
        require(
            "cells",
            20 * m * n * min(m, n),
            f"the steps for a {size(matrix)} matrix are too many to keep",
        )
        rhs = None if b is None else right_side(b, matrix)
        return Derivation(matrix, choice("method", method, METHODS), pivot, rhs)
