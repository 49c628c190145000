"""An elimination that was watched, with all that a derivation tells of it."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from ..core.markowitz import SPARSE
from ..core.pivoting import PROFILE
from ..core.running import run
from ..core.solver import Forgetful
from ..core.store import Store
from ..core.substitution import forward
from ..core.workspace import Dense, Sparse, Workspace
from ..errors import InputError, NoFactorizationError, choice
from ..factor.factoring import is_lenient, laid_out
from ..factor.forms import CROUT, DOOLITTLE, LDU, PLU, PLUQ
from ..factor.layout import Layout, conditions_of
from ..matrix.matrix import Matrix, matrix_of
from ..render.document import size
from ..runtime.limiting import require
from ..systems.direct import solutions_of
from ..systems.operands import Right
from ..systems.solutions import Solutions
from .steps import Recorder, Step

if TYPE_CHECKING:
    from sympy import Expr


METHODS = {"lu": DOOLITTLE, "crout": CROUT, "ldu": LDU, "plu": PLU, "pluq": PLUQ}


class Trace(Forgetful):
    """`layout` is None where the form does not exist: the stages then end at the `obstruction`."""

    def __init__(
        self,
        A: Store,
        rhs: Right | None,
        method: str = "plu",
        pivot: str | None = None,
    ) -> None:
        m, n = A.shape
        # A working matrix is kept for each step, and costs far more than a cell for each entry.
        kept = 20 * m * n * min(m, n)
        require("cells", kept, f"the steps for a {size(A)} matrix are too many to keep")
        form = METHODS[choice("method", method, METHODS)]
        if pivot is not None and not form.rules:
            raise InputError(
                f"method={method!r} makes no exchanges, so it has no pivot rule. Leave it out."
            )
        rule, mirrored = form.rule(pivot, A.domain) if form.rules else PROFILE, bool(form.mirror)
        recorders: list[Recorder] = []

        def watch(work: Workspace) -> Recorder:
            recorders.append(Recorder(work, rule, form.letters, mirrored))
            return recorders[-1]

        kind: type[Workspace] = Sparse if rule is SPARSE else Dense
        source, _ = run(
            A.transposed() if mirrored else A, rule, is_lenient(form, rule), kind, watch
        )
        self.A, self.source, self.rhs, self.form = A, source, rhs, form
        self.stages = recorders[-1].stages
        self.refusal, self.obstruction = "", 0
        self.layout: Layout | None = None
        try:
            self.layout = laid_out(source, form, rule)
        except NoFactorizationError as error:
            self.refusal, self.obstruction = str(error), error.obstruction or 0
            self.stages = [stage for stage in self.stages if stage.line < self.obstruction - 1]

    @property
    def steps(self) -> list[Step]:
        return [step for stage in self.stages for step in (*stage.moves, *stage.clearings)]

    @cached_property
    def E(self) -> Matrix | None:
        if self.layout is None or self.form.mirror:
            return None
        columns = self.layout.build("L").transposed()
        m = columns.shape[0]
        return matrix_of(forward(columns, range(m), Store.identity(columns.domain, m)))

    @cached_property
    def conditions(self) -> list[Expr]:
        return conditions_of(self.source)

    @cached_property
    def solutions(self) -> Solutions | None:
        return None if self.rhs is None else solutions_of(self.A, *self.rhs)
