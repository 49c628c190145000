"""`cases`: the rank, the solutions or the LU forms for every value of the parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

from ..core.pivot_rules import RANK_PROFILE
from ..core.store import Store
from ..domains.domain import Domain
from ..errors import (
    InputError,
    LimitError,
    count_with_noun,
    failed_check_error,
    require_choice,
    warn_of_failed_check,
)
from ..existence.analysis import Analysis, forms_with_verdicts
from ..existence.verdicts import Verdict
from ..factor.forms import UNPIVOTED_FORMS
from ..matrix.argument_types import Equations, FieldLike, MatrixLike, MatrixOrVectorLike, Unknowns
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix
from ..render.display import MarkdownDisplayable
from ..render.document import (
    MAX_SHOWN_DIMENSION,
    Block,
    Math,
    Paragraph,
    Table,
    Value,
    join_as_english_list,
)
from ..routing import route
from ..runtime.work import Executor, ProgressOption, WorkContext
from ..systems.direct import solve_over_field
from ..systems.operands import InputOptions, RightHandSide, parse_operands
from ..systems.solution_sets import SolutionSet, solutions_as_tuples
from ..systems.solutions import FieldSolutions

if TYPE_CHECKING:
    from sympy import Expr

    from .splitter import CaseSplitter, RegionElimination


class Case(MarkdownDisplayable):
    """The set of parameter values at which all of `zero` vanish and none of `nonzero` does.

    At those values A has this `rank`. `solutions` is None unless b was given, and `analysis` is
    None unless ``about="lu"``.
    """

    def __init__(
        self,
        zero: list[Expr],
        nonzero: list[Expr],
        rank: int,
        solutions: FieldSolutions | None,
        analysis: Analysis | None,
    ) -> None:
        self.zero, self.nonzero, self.rank = zero, nonzero, rank
        self._solutions, self.analysis = solutions, analysis
        self.solutions = None if solutions is None else SolutionSet(solutions)

    def holds(self, values: Mapping[Any, object]) -> bool:
        """True if the parameters, given by symbol or by name, fall under this case.

        >>> [case.holds({"k": "sqrt(2)"}) for case in xl.cases("k 1; 2 k")]
        [False, True]
        """
        evaluated = store_of(Matrix([self.zero + self.nonzero]).subs(values))
        missing = evaluated.domain.symbols()
        if missing:
            raise InputError(f"There is no value for {missing[0]}. Give every parameter a number.")
        vanishing = [not evaluated.domain.is_ever_nonzero(a) for a in evaluated.dense_rows()[0]]
        return vanishing == [True] * len(self.zero) + [False] * len(self.nonzero)

    def _table_row(self) -> list[Paragraph]:
        """Return the cells of this case's row in the table of cases."""
        relations = [_condition_formula(x, "=") for x in self.zero] + [
            _condition_formula(x, "≠") for x in self.nonzero
        ]
        row = [
            Paragraph(*join_as_english_list(relations or ["always"], ", ")),
            Paragraph(str(self.rank)),
        ]
        if self.analysis is not None:
            row += [
                Paragraph(_verdict_summary(verdict))
                for _, verdict in forms_with_verdicts(self.analysis)
            ]
        solutions = self._solutions
        if solutions is None:
            return row
        if not solutions.consistent:
            return [*row, Paragraph("none")]
        count = "many" if solutions.nullity else "one"
        if solutions.rhs.shape[1] != 1 or 0 in solutions.particular.shape:
            return [*row, Paragraph(count)]
        return [
            *row,
            Paragraph(
                f"{count}: ", *join_as_english_list(solutions_as_tuples(solutions), " ", " ")
            ),
        ]

    def _blocks(self, most: int | None = MAX_SHOWN_DIMENSION) -> list[Block]:
        return Cases([self])._blocks(most)


def _condition_formula(polynomial: Expr, sign: str) -> Math:
    """Return the formula ``polynomial = 0`` or ``≠ 0``, solved for a symbol where that is short.

    So k − 2 gives ``k = 2``, and a − b gives ``a = b``.
    """
    for symbol in sorted(polynomial.free_symbols, key=str):
        slope = polynomial.diff(symbol)
        if slope.is_number and len(polynomial.args) <= 2:
            return Math(Value(symbol), f" {sign} ", Value((symbol - polynomial / slope).expand()))
    return Math(Value(polynomial), f" {sign} 0")


def _verdict_summary(verdict: Verdict) -> str:
    """Return a word or two on whether an LU form exists, for a cell of the table of cases."""
    if not verdict.exists:
        return "none"
    if verdict.freedom is None:
        return "exists"
    return count_with_noun(verdict.freedom, "parameter") if verdict.freedom else "unique"


class Cases(MarkdownDisplayable, list[Case]):
    """A list of cases, which prints as a table."""

    _poles: Sequence[Expr] = ()  # the input is not defined where one of these vanishes

    def _blocks(self, most: int | None = MAX_SHOWN_DIMENSION) -> list[Block]:
        header = ["Where", "Rank"]
        if self and self[0].analysis is not None:
            header += [form.title for form in UNPIVOTED_FORMS]
        if self and self[0].solutions is not None:
            header.append("Solutions")
        blocks: list[Block] = [Table(header, [case._table_row() for case in self])]
        if self._poles:
            poles = join_as_english_list([_condition_formula(x, "=") for x in self._poles], " or ")
            blocks.append(Paragraph("The input is not defined where ", *poles, "."))
        return blocks


def split_into_cases(matrix: Store, rhs: RightHandSide | None, about: str = "rank") -> Cases:
    """Return the cases of a matrix, or of the system with the right-hand side `rhs`."""
    by_profile = require_choice("about", about, ("rank", "lu")) == "lu"
    b = None if rhs is None else rhs.rhs
    if b is not None:
        matrix = matrix.over(b.domain)
    if matrix.domain.characteristic or matrix.domain.is_never_enlarged:
        raise InputError(
            "cases covers complex values of the parameters, so it does not work over "
            f"{matrix.domain}. Put in each value with subs."
        )
    if matrix.domain.has_parameters:
        from .splitter import CaseSplitter

        splitter = CaseSplitter(matrix, b, by_profile)
        all_cases = _cases_with_solutions_checked_for_poles(splitter, rhs)
        all_cases._poles = list(
            splitter.pole_free_region.to_expressions(splitter.pole_free_region.inequations)
        )
        return all_cases
    analysis = Analysis(route.eliminate(matrix, RANK_PROFILE))
    solutions = (
        None if rhs is None else solve_over_field(matrix, rhs.rhs, rhs.is_vector, rhs.unknowns)
    )
    return Cases([Case([], [], analysis.rank, solutions, analysis if by_profile else None)])


def _cases_with_solutions_checked_for_poles(
    splitter: CaseSplitter, rhs: RightHandSide | None
) -> Cases:
    """Return the cases of the parameters, after checking that no solution has a pole in its case.

    Cases with the same answer are merged, unless the check then fails.
    """
    what = "the solution in a case"
    for merge in (True, False):
        leaves = splitter.split_into_regions(merge)
        cases = Cases(
            _case_for_region(leaf, rhs, splitter.splits_by_rank_profile) for leaf in leaves
        )
        if not any(map(_has_undefined_solution, cases, leaves)):
            if not merge:
                warn_of_failed_check(what)
            return cases
    raise failed_check_error(what)


def _has_undefined_solution(case: Case, leaf: RegionElimination) -> bool:
    """True if the solutions of a case are shown to have a pole somewhere in its region."""
    from .splitter import has_solution_pole_in_region

    try:
        return case._solutions is not None and has_solution_pole_in_region(
            case._solutions, leaf.region
        )
    except LimitError:  # The split itself is the proof, which does not depend on this check.
        return False


def _case_for_region(leaf: RegionElimination, rhs: RightHandSide | None, by_profile: bool) -> Case:
    """Return the `Case` that users see, for one region of parameter values and its elimination."""
    region = cast(Domain, leaf.region)
    solutions = None if rhs is None else leaf.solutions(rhs)
    analysis = Analysis(leaf.elimination.over(region)) if by_profile else None
    zero = list(leaf.region.to_expressions(leaf.region.equations))
    nonzero = list(leaf.region.to_expressions(leaf.region.inequations))
    return Case(zero, nonzero, leaf.elimination.rank, solutions, analysis)


def cases(
    A: MatrixLike | Equations,
    b: MatrixOrVectorLike | None = None,
    *,
    about: str = "rank",
    unknowns: Unknowns = None,
    field: FieldLike = None,
    floats: str = "short",
    progress: ProgressOption = None,
    executor: Executor | None = None,
) -> Cases:
    """Return disjoint cases that cover every complex value at which the input is defined.

    The result is a list with the generic case first, which prints as a table.

    Each has `zero`, `nonzero`, `holds(values)` and `rank`, and with b the `solutions` of A x = b.
    With ``about="lu"`` it splits wherever the rank profile changes, and each has an `analysis`.
    Text such as ``"1 k | 3"`` has b after its bar. Equations stand for A and b, as in `solve`.

    >>> print(xl.cases("1 k; k 1", [1, 1]))
    Where           Rank   Solutions
    -------------   ----   -------------------------------
    k ≠ 1, k ≠ -1   2      one: x = (1/(k + 1), 1/(k + 1))
    k = 1           1      many: x = (1, 0) + t1·(-1, 1)
    k = -1          1      none
    """
    with WorkContext(progress, executor):
        return split_into_cases(
            *parse_operands(A, b, unknowns, InputOptions(field, floats, True)), about
        )
