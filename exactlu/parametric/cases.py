"""`cases`: the rank, the solutions or the LU forms for every value of the parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..core.pivoting import PROFILE
from ..core.store import Store
from ..domains.field import Field
from ..errors import InputError, choice, counted, quoted
from ..existence.analysis import Analysis
from ..existence.verdicts import Verdict
from ..matrix.matrix import Matrix
from ..render.display import Prose
from ..render.document import SHOWN, Block, Math, Paragraph, Table, Value, listed
from ..routing import route
from ..runtime.work import Executor, Progress, Work
from ..systems.answers import solutions_of
from ..systems.reduction import Reduction
from ..systems.solutions import SolutionSet, operands, right_side

if TYPE_CHECKING:
    from .splitter import Leaf


class Case(Prose):
    """The values at which all of `zero` vanish and none of `nonzero` does.

    There A has this `rank`. `solutions` is there if b was given, and `analysis` with
    ``about="lu"``; otherwise they are None.
    """

    def __init__(
        self,
        zero: list[Any],
        nonzero: list[Any],
        rank: int,
        solutions: SolutionSet | None,
        analysis: Analysis | None,
    ) -> None:
        self.zero, self.nonzero, self.rank = zero, nonzero, rank
        self.solutions, self.analysis = solutions, analysis

    def holds(self, values: Mapping[Any, Any]) -> bool:
        """Whether the parameters, given by symbol or by name, fall under this case.

        >>> [case.holds({"k": "sqrt(2)"}) for case in xl.cases("k 1; 2 k")]
        [False, True]
        """
        found = Matrix([self.zero + self.nonzero]).subs(values)
        if missing := found.field._symbols():
            raise InputError(f"There is no value for {missing[0]}. Give every parameter a number.")
        vanishing = [not found.field._decide(a) for a in found._store.lists()[0]]
        return vanishing == [True] * len(self.zero) + [False] * len(self.nonzero)

    def _row(self) -> list[Paragraph]:
        where = [_equation(x, "=") for x in self.zero] + [_equation(x, "≠") for x in self.nonzero]
        row = [Paragraph(*listed(where or ["always"], ", ")), Paragraph(str(self.rank))]
        if self.analysis is not None:
            row += [Paragraph(_brief(verdict)) for verdict in self.analysis._verdicts().values()]
        if (found := self.solutions) is None:
            return row
        if not found.consistent:
            return [*row, Paragraph("none")]
        count = "one" if found.unique else "many"
        if found._rhs.shape[1] != 1 or 0 in found._particular.shape:
            return [*row, Paragraph(count)]
        return [*row, Paragraph(f"{count}: ", *listed(found._tuples(), " ", " "))]

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        return Cases([self])._blocks(most)


def _equation(polynomial: Any, sign: str) -> Math:
    """``k = 2`` for k − 2, and ``a = b`` for a − b."""
    for symbol in sorted(polynomial.free_symbols, key=str):
        slope = polynomial.diff(symbol)
        if slope.is_number and len(polynomial.args) <= 2:
            return Math(Value(symbol), f" {sign} ", Value((symbol - polynomial / slope).expand()))
    return Math(Value(polynomial), f" {sign} 0")


def _brief(verdict: Verdict) -> str:
    if not verdict.exists or verdict.freedom is None:
        return "exists" if verdict.exists else "none"
    return counted(verdict.freedom, "parameter") if verdict.freedom else "unique"


class Cases(Prose, list[Case]):
    """A list of cases, which prints as a table."""

    _poles: Sequence[Any] = ()

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        header = ["Where", "Rank"]
        if self and self[0].analysis is not None:
            header += [verdict._title for verdict in self[0].analysis._verdicts().values()]
        if self and self[0].solutions is not None:
            header.append("Solutions")
        blocks: list[Block] = [Table(header, [case._row() for case in self])]
        if self._poles:
            poles = listed([_equation(x, "=") for x in self._poles], " or ")
            blocks.append(Paragraph("The input is not defined where ", *poles, "."))
        return blocks


def _require_rational_functions(field: Field) -> None:
    if field.characteristic or not field._built_in:
        raise InputError(
            f"cases covers complex values of the parameters, so it does not work over {field}. Put "
            "in each value with subs."
        )
    if field._symbolic:
        from ..symbolic.expressions.pieces import are_independent, is_algebraic, is_constant

        found = {x for x in field.pieces if not is_algebraic(x)}  # type: ignore[attr-defined]
        odd = sorted((x for x in found if not (x.is_Symbol or is_constant(x))), key=str)
        if odd or not are_independent(found) or not getattr(field, "_exact", True):
            raise InputError(
                f"cases takes rational functions of the parameters, which "
                f"{quoted(str(odd[0] if odd else field))} is not. Give it a name of its own, or read "
                "the conditions of pluq."
            )


def _case(leaf: Leaf, rhs: Store | None, flat: bool, about: str) -> Case:
    region, solutions = leaf.region, None
    if rhs is not None:
        reduction = Reduction(leaf.by_columns.over(region))
        solutions = SolutionSet(reduction, rhs.over(region), flat, leaf.failing)
        if leaf.certificate is not None:
            solutions._certificate = leaf.certificate
    analysis = Analysis(leaf.elimination.over(region)) if about == "lu" else None
    zero, nonzero = (list(region.values(side)) for side in (region.zero, region.nonzero))
    return Case(zero, nonzero, leaf.elimination.rank, solutions, analysis)


def cases(
    A: Any,
    b: Any = None,
    *,
    about: str = "rank",
    field: Any = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Cases:
    """Disjoint cases that cover every complex value at which the input is defined, generic first.

    Each has `zero`, `nonzero`, `holds(values)` and `rank`, and with b the `solutions` of A x = b.
    With ``about="lu"`` it splits wherever the rank profile changes, and each has an `analysis`.
    Text such as ``"1 k | 3"`` has b after its bar.

    >>> print(xl.cases("1 k; k 1", [1, 1]))
    Where           Rank   Solutions
    -------------   ----   -------------------------------
    k ≠ 1, k ≠ -1   2      one: x = (1/(k + 1), 1/(k + 1))
    k = 1           1      many: x = (1, 0) + t1·(-1, 1)
    k = -1          1      none
    """
    with Work(progress, executor):
        A, b = operands(A, b, field)
        matrix, about = A._store, choice("about", about, ("rank", "lu"))
        rhs, flat = (None, False) if b is None else right_side(b, matrix)
        matrix = matrix if rhs is None else matrix.over(rhs.field)
        _require_rational_functions(matrix.field)
        if matrix.field._symbolic:
            from .splitter import Splitter

            splitter = Splitter(matrix, rhs, about == "lu")
            found = Cases(_case(leaf, rhs, flat, about) for leaf in splitter.leaves())
            found._poles = list(splitter.defined.values(splitter.defined.nonzero))
            return found
        analysis = Analysis(route.eliminate(matrix, PROFILE))
        solutions = None if rhs is None else solutions_of(matrix, rhs, flat)
        return Cases([Case([], [], analysis.rank, solutions, analysis if about == "lu" else None)])
