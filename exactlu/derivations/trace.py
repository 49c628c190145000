"""An elimination that was watched, with all that a derivation tells of it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ..core.elimination import Observer
from ..core.markowitz import SPARSE
from ..core.pivoting import PROFILE, Rule
from ..core.running import run
from ..core.solver import Forgetful
from ..core.store import Store
from ..core.substitution import forward
from ..core.workspace import Dense, Sparse, Workspace
from ..domains.ring import Element
from ..errors import InputError, NoFactorizationError, choice
from ..factor.closed import ClosedForm, Ratios, ratios_of
from ..factor.factoring import is_lenient, laid_out
from ..factor.forms import CROUT, DOOLITTLE, LDU, PLU, PLUQ, Form
from ..factor.hermitian import cholesky_of, hermitian, ldl_of
from ..factor.layout import Layout, conditions_of
from ..factor.result import Factorization
from ..matrix.matrix import Matrix, matrix_of
from ..render.document import size
from ..routing import route
from ..runtime.lazy import cached_property
from ..runtime.limiting import require
from ..systems.direct import solutions_of
from ..systems.operands import Right
from ..systems.reduction import Reduction, require_square
from ..systems.solutions import Solutions
from .history import History, Operation
from .steps import Step, backward_stages, forward_stages

if TYPE_CHECKING:
    from sympy import Expr


class Method(NamedTuple):
    """The elimination is that of `form`. `story` names the way in which it is told."""

    title: str
    form: Form
    story: str
    is_factorization: bool = True


METHODS = {
    "lu": Method("LU factorization", DOOLITTLE, "elementary"),
    "crout": Method("LU factorization in Crout's form", CROUT, "elementary"),
    "ldu": Method("LDU factorization", LDU, "elementary"),
    "plu": Method("LU factorization with row exchanges", PLU, "elementary"),
    "pluq": Method("LU factorization with row and column exchanges", PLUQ, "elementary"),
    "lup": Method("The factorization P A = L U", PLU, "growing"),
    "inplace": Method("LU factorization in one array", PLU, "in place"),
    "equate": Method("LU factorization by equating entries", DOOLITTLE, "equating"),
    "closed_form": Method("LDU factorization by minors", LDU, "minors"),
    "ldl": Method("The factorization A = L D L*", LDU, "symmetric"),
    "cholesky": Method("Cholesky factorization", LDU, "symmetric", False),
    "rref": Method("Gauss–Jordan elimination", PLU, "jordan", False),
    "inverse": Method("The inverse by Gauss–Jordan elimination", PLU, "jordan", False),
    "nullspace": Method("The null space", PLU, "jordan", False),
    "det": Method("The determinant by elimination", PLU, "determinant", False),
}
_LAYOUTS = {"closed_form": ratios_of, "ldl": ldl_of, "cholesky": ldl_of}


class Trace(Forgetful):
    """`layout` is None where the form does not exist: the stages then end at the `obstruction`.

    `refusal` says why there is no result. `backward` are the stages of Jordan's part.
    """

    def __init__(
        self, A: Store, rhs: Right | None, method: str = "plu", pivot: str | None = None
    ) -> None:
        m, n = A.shape
        require("cells", 20 * m * n * min(m, n), f"the steps for a {size(A)} matrix are too many")
        self.name, self.method = method, METHODS[choice("method", method, METHODS)]
        self.A, self.rhs, self.form = A, rhs, self.method.form
        if method in ("inverse", "det"):
            require_square(A, "an inverse" if method == "inverse" else "a determinant")
        self.rule = self._rule(pivot)
        widths = self._eliminate(hermitian(A).matrix if self.method.story == "symmetric" else A)
        operations: list[Operation] = []
        self.stages = list(
            forward_stages(self.source, self.rule, self.form.letters, widths, operations)
        )
        self.backward = list(backward_stages(self.source, operations)) if self.is_jordan else []
        self.history = History(self.source.matrix, self.source, operations, bool(self.form.mirror))
        self.refusal, self.obstruction = "", 0
        self.layout: Layout | None = None
        self.root: tuple[Matrix, list[Expr], list[Expr]] | None = None
        try:
            if method == "cholesky":
                self.root = cholesky_of(A)
            own = _LAYOUTS.get(method)
            self.layout = own(A) if own else laid_out(self.source, self.form, self.rule)
        except NoFactorizationError as error:
            self.refusal, self.obstruction = str(error), error.obstruction or 0
            rows = self.source.pivot_rows
            self.stages = [x for x in self.stages if rows[x.term] < self.obstruction - 1]

    def _rule(self, pivot: str | None) -> Rule:
        if self.form.rules:
            is_partial = self.method.story in ("growing", "in place") and self.A.domain.has_size
            return self.form.rule(
                "largest" if pivot is None and is_partial else pivot, self.A.domain
            )
        if pivot is not None:
            raise InputError(
                f"method={self.name!r} makes no exchanges, so it has no pivot rule. Leave it out."
            )
        return PROFILE

    def _eliminate(self, A: Store) -> list[int]:
        """Returns, for each pivot, how many entries of a row its clearings compute."""
        widths: list[int] = []

        def watch(work: Workspace) -> Observer[Element]:
            widths.clear()
            if isinstance(work, Dense):
                return lambda *_: widths.append(len(work.columns))
            return lambda i, j, column, row: widths.append(len(row) - 1)

        kind: type[Workspace] = Sparse if self.rule is SPARSE else Dense
        turned = A.transposed() if self.form.mirror else A
        self.source, _ = run(turned, self.rule, is_lenient(self.form, self.rule), kind, watch)
        return widths

    @property
    def is_jordan(self) -> bool:
        return self.method.story == "jordan"

    @cached_property
    def indices(self) -> list[int]:
        """Of the operations that are steps."""
        return [k for stage in self.stages + self.backward for k in stage.moves + stage.clearings]

    @cached_property
    def steps(self) -> list[Step]:
        stages = self.stages + self.backward
        return [Step(self.history, k, x, self.rule) for x in stages for k in x.moves + x.clearings]

    @cached_property
    def E(self) -> Matrix | None:
        if self.layout is None or self.form.mirror:
            return None
        identity = Store.identity(self.source.domain, m := self.A.shape[0])
        if self.is_jordan:
            operations = self.history.operations
            return matrix_of(History(identity, self.source, operations).after(len(operations)))
        columns = self.layout.build("L").transposed()
        return matrix_of(forward(columns, range(m), identity.over(columns.domain)))

    @cached_property
    def factorization(self) -> Factorization | None:
        if self.layout is None or not self.method.is_factorization:
            return None
        return (ClosedForm if isinstance(self.layout, Ratios) else Factorization)(self.layout)

    @cached_property
    def result(self) -> Any:
        f, reduction = self.factorization, Reduction(self.source)
        if self.method.is_factorization:
            return (f.L, f.U, f.P.T) if f and self.name in ("lup", "inplace") else f
        if self.name == "det":
            domain = self.source.domain
            return domain.to_value(domain.simplify(route.determinant_from(self.source)))
        if self.name == "inverse":
            return self.E if self.source.rank == self.A.shape[0] else None
        if self.name == "cholesky":
            return self.root and self.root[0]
        return matrix_of(reduction.rref() if self.name == "rref" else reduction.nullspace)

    @cached_property
    def conditions(self) -> list[Expr]:
        return conditions_of(self.source)

    @cached_property
    def solutions(self) -> Solutions | None:
        return None if self.rhs is None else solutions_of(self.A, *self.rhs)
