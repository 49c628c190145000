"""The public result of every factorization, and its description in words, formulas and pictures."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NoReturn, overload

from ..core.elimination import Elimination
from ..core.solver import PickleWithoutCache
from ..domains.domain import Domain
from ..domains.field import Field, field_of
from ..domains.ring import T
from ..errors import count_with_noun
from ..habits import missing_attribute_error, usage_error
from ..matrix.argument_types import MatrixOrVectorLike, ScalarT, Vector
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..render.conditions import claims_with_conditions, split_conditions
from ..render.display import Displayable
from ..render.document import (
    MAX_SHOWN_DIMENSION,
    Block,
    DisplayedFormulas,
    Math,
    Paragraph,
    named_matrix_formula,
    shape_text,
    short_field_name,
)
from ..render.plot import Panel, draw_figure
from ..routing import route
from ..systems.operands import parse_right_hand_side
from ..systems.reduction import require_square
from ..systems.solution_sets import SolutionSet, require_unique_solution
from .forms import LUQ, PLU
from .layout import Layout, elimination_conditions
from .verification import verify_factors

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from sympy import Expr


def factorization_heading(layout: Layout, equation: str | None = None) -> Paragraph:
    """Return the opening paragraph: the equation, and the size, field and rank of A."""
    A = layout.matrix
    return Paragraph(
        Math(equation or layout.form.equation),
        f", where {layout.form.shapes_text}. A is {shape_text(A)} with "
        f"{count_with_noun(A.nnz, 'nonzero')} over "
        f"{short_field_name(layout.domain)}, and has rank {layout.rank}.",
    )


def factor_formulas(layout: Layout, max_size: int | None) -> list[Math]:
    """Return "L = ..." and so on for each factor, shortened past `max_size` rows or columns."""
    return [
        named_matrix_formula(letter, layout.factor_store(letter), max_size)
        for letter in layout.form.factor_letters
    ]


def condition_blocks(elimination: Elimination, subject: str) -> list[Block]:
    """Return "<subject> if a ≠ 0, and the rank is 2 if also ...", or nothing with no conditions.

    `subject`, such as "The steps hold", is a claim that needs only A, the multipliers and the rows
    of U to be defined. It must not rest on a division by every pivot.
    """
    conditions = elimination_conditions(elimination)
    if not conditions:
        return []
    factors = (elimination.l_columns.simplified(), elimination.u_rows.simplified())
    split = split_conditions(conditions, elimination.domain, [elimination.matrix, *factors])
    return claims_with_conditions(split, subject, f"the rank is {elimination.rank}")


def _factor_condition_blocks(layout: Layout) -> list[Block]:
    """Return the sentence that says where the factors hold, and where the rank does too."""
    if not layout.conditions:
        return []
    source, form = layout.source_elimination, layout.form
    stores = [layout.matrix, *(layout.factor_store(x) for x in form.factor_letters if x in "LDU")]
    split = split_conditions(
        layout.conditions, source.domain, stores, layout.conditions_of_method()
    )
    rank_claim = f"the rank is {layout.rank}"
    if form in (PLU, LUQ):
        # The echelon form is lost if a pivot before the last one vanishes.
        of_earlier_pivots = source.domain.nonzero_conditions(source.pivots[:-1], [])
        if not set(split.others).isdisjoint(of_earlier_pivots):
            rank_claim += f" with {'U' if form == PLU else 'L'} in echelon form"
    return claims_with_conditions(split, "The factors hold", rank_claim)


def closing_remarks(layout: Layout) -> list[Block]:
    """Return the closing paragraphs: whether there are other such factors, and the conditions."""
    parameter_count = layout.count_free_parameters() if layout.count_free_parameters else 0
    if not parameter_count:
        return _factor_condition_blocks(layout)
    not_unique = f"It is one of many, with {count_with_noun(parameter_count, 'free parameter')}: see analyze."
    return [Paragraph(not_unique), *_factor_condition_blocks(layout)]


def factorization_display_blocks(
    layout: Layout, max_size: int | None = MAX_SHOWN_DIMENSION
) -> list[Block]:
    """Return the paragraphs and formulas that display a factorization.

    By default, large factors show only their shapes.
    """
    if max_size == MAX_SHOWN_DIMENSION and not layout.is_small_enough_to_show():
        shapes = ", ".join(
            f"{letter} is {'×'.join(map(str, layout.factor_shapes()[letter]))}"
            for letter in layout.form.factor_letters
        )
        note = " Its conditions say where it holds." if layout.domain.has_parameters else ""
        return [
            factorization_heading(layout),
            Paragraph(f"{shapes}. Each is built when it is used.{note}"),
        ]
    factors = map(DisplayedFormulas, factor_formulas(layout, max_size))
    return [
        factorization_heading(layout),
        *layout.display_blocks_before_factors(max_size),
        *factors,
        *closing_remarks(layout),
    ]


def plot_panels(layout: Layout) -> list[Panel]:
    """Return the panels of the plot: A and each factor, with the pivots marked."""
    form = layout.form
    if "D" in form.factor_letters:
        pivot_factor = "D"
    elif form.transpose_form:
        pivot_factor = "L"
    else:
        pivot_factor = "U"
    panels = [Panel("A", layout.matrix, layout.elimination.pivot_positions)]
    for letter in form.factor_letters:
        store = layout.factor_store(letter)
        if letter != pivot_factor:
            pivots = []
        elif letter == "L":
            pivots = [(i, j) for j, i in store.transposed().leading_columns().items()]
        else:
            pivots = list(store.leading_columns().items())
        panels.append(Panel(letter, store, sorted(pivots, key=itemgetter(1))[: layout.rank]))
    return panels


class Factorization(PickleWithoutCache, Displayable):
    """A factorization of A, which unpacks into the factors that its name lists.

    The factors are built when they are first used. Solving substitutes in them where that is fast.
    Elsewhere, as over the rationals, whose factors hold long numbers, it sets up the solver that
    `exactlu.solve` would use, and keeps it for later calls.

    >>> P, L, U = f = xl.plu("0 1; 2 3")
    >>> P @ L @ U == "0 1; 2 3", f.rank, f.row_order
    (True, 2, (1, 0))
    >>> f.solve([1, 5])
    [Fraction(1, 1), Fraction(1, 1)]
    """

    def __init__(self, layout: Layout) -> None:
        self._layout, self._letters = layout, layout.form.factor_letters

    @cached_property
    def L(self) -> Matrix:
        """The lower triangular factor."""
        return self._layout.factor("L")

    @cached_property
    def U(self) -> Matrix:
        """The upper triangular factor."""
        return self._layout.factor("U")

    @cached_property
    def D(self) -> Matrix:
        """The diagonal factor, in the forms that have one."""
        if "D" not in self._letters:
            raise AttributeError(
                f"{self._layout.form.equation} has no D. Use ldu for a form with one."
            )
        return self._layout.factor("D")

    @cached_property
    def P(self) -> Matrix:
        """The permutation on the left: the transpose of the P in a textbook's P A = L U."""
        return self._layout.factor("P")

    @cached_property
    def Q(self) -> Matrix:
        """The permutation on the right."""
        return self._layout.factor("Q")

    @property
    def row_order(self) -> tuple[int, ...]:
        """The order of the rows of A after the exchanges.

        A with its rows in this order and its columns in `col_order` is L U, or L D U.
        """
        return self._layout.row_order

    @property
    def col_order(self) -> tuple[int, ...]:
        """The order of the columns of A after the exchanges: see `row_order`."""
        return self._layout.col_order

    @property
    def rank(self) -> int:
        """The rank of A."""
        return self._layout.rank

    @property
    def field(self) -> Field:
        """The field of the factors."""
        return field_of(self._layout.domain)

    @property
    def conditions(self) -> list[Expr]:
        """Irreducible expressions: wherever none vanishes, the factors and the rank are right."""
        return list(self._layout.conditions)

    def __iter__(self) -> Iterator[Matrix]:
        return (getattr(self, letter) for letter in self._letters)

    if not TYPE_CHECKING:  # a type checker would otherwise accept any attribute

        def __getattr__(self, name: str) -> NoReturn:
            raise missing_attribute_error("'Factorization' object", name)

        def __getitem__(self, key: object) -> NoReturn:
            raise usage_error("A Factorization has no indices", "factors[]")

    def solution_set(self, b: MatrixOrVectorLike) -> SolutionSet:
        """Return all solutions of A x = b, as `exactlu.solution_set` gives them.

        >>> xl.plu("1 1; 1 1").solution_set([1, 2]).consistent
        False
        """
        right = parse_right_hand_side(b, self._layout.matrix)
        return SolutionSet(self._layout.solutions(right.rhs, right.is_vector))

    @overload
    def solve(self, b: Matrix | list[list[T]]) -> Matrix: ...
    @overload
    def solve(self, b: Vector[ScalarT]) -> list[Any]: ...
    @overload
    def solve(self, b: MatrixOrVectorLike) -> Any: ...
    def solve(self, b: MatrixOrVectorLike) -> Any:
        """Return the one x with A x = b. What is set up for it is kept for the next b.

        >>> xl.lu("2 0; 1 1", field="GF(5)").solve([1, 1])
        [3, 3]
        """
        return require_unique_solution(self.solution_set(b))

    def det(self) -> Any:
        """Return det A: the sign of the exchanges times the product of the pivots.

        >>> xl.plu("0 1; 2 3").det()
        Fraction(-2, 1)
        """
        require_square(self._layout.matrix, "a determinant")
        domain = self._layout.source_elimination.domain
        return domain.to_value(
            domain.simplify(route.determinant_from_solver(self._layout.source_elimination))
        )

    def inverse(self) -> Matrix:
        """Return the matrix X with A X = I.

        >>> xl.lu("2").inverse()
        Matrix([[1/2]])
        """
        require_square(self._layout.matrix, "an inverse")
        columns = self.rank if self.rank == self._layout.matrix.shape[0] else 0
        return matrix_of(self._layout.reduction_for(columns).inverse())

    def nullspace(self) -> Matrix:
        """Return a matrix whose columns are a basis of the x with A x = 0.

        >>> xl.lu("1 2").nullspace().T
        Matrix([[-2, 1]])
        """
        return matrix_of(self._layout.reduction_for(0).nullspace)

    def left_nullspace(self) -> Matrix:
        """Return a matrix whose rows are a basis of the y with y A = 0.

        >>> xl.lu("1; 2").left_nullspace()
        Matrix([[-2, 1]])
        """
        return matrix_of(self._layout.left_nullspace)

    def rref(self) -> Matrix:
        """Return the reduced row echelon form of A.

        >>> xl.lu("2 4").rref()
        Matrix([[1, 2]])
        """
        return matrix_of(self._layout.reduction_for(0).rref())

    def compact(self) -> Factorization:
        """Return this factorization with L m×r and U r×n, where r is the rank.

        It is for the results of `plu`, `luq` and `pluq`.

        >>> xl.plu("1 2; 2 4").compact().U
        Matrix([[1, 2]])
        """
        return Factorization(self._layout.compact())

    def fraction_free(self) -> tuple[Matrix, Matrix, Matrix]:
        """Return L, D and U with no denominators, for the product L D⁻¹ U.

        It is for the results of `plu`, `luq` and `pluq`.

        That product is A with its rows and columns in `row_order` and `col_order`.

        >>> L, D, U = xl.plu("2 1; 1 2").fraction_free()
        >>> L == "2 0; 1 3", D == "2 0; 0 6", U == "2 1; 0 3"
        (True, True, True)
        """
        L, D, U = map(matrix_of, self._layout.fraction_free())
        return L, D, U

    def verify(self) -> bool:
        """True if the factors have their shapes, and multiply out to A.

        With symbols, they need do so only where the `conditions` are nonzero.

        >>> xl.pluq("0 1; 0 2").verify()
        True
        """
        letters = "PLDUQ" if "D" in self._letters else "PLUQ"
        return verify_factors(
            self._layout, {letter: store_of(getattr(self, letter)) for letter in letters}
        )

    @property
    def _domain(self) -> Domain:
        return self._layout.domain

    def _blocks(self, most: int | None = MAX_SHOWN_DIMENSION) -> list[Block]:
        return factorization_display_blocks(self._layout, most)

    def plot(self) -> Figure:
        """Return a matplotlib figure of A beside its factors.

        Zeros are blank, signs are in colour, and pivots are marked.

        >>> xl.pluq("0 1; -2 3").plot().savefig("factors.png")
        """
        return draw_figure(plot_panels(self._layout), self._layout.form.equation)
