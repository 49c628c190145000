"""The result of every factorization."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import accumulate
from operator import itemgetter
from typing import Any

from ..core.elimination import Elimination
from ..core.solver import Forgetful
from ..core.store import Store
from ..domains.field import Field
from ..errors import InputError, counted
from ..matrix.building import conjugated
from ..matrix.matrix import Matrix
from ..render.display import Displayed
from ..render.document import (
    SHOWN,
    Block,
    Display,
    Math,
    Paragraph,
    field_name,
    named,
    proviso,
    size,
)
from ..render.plot import Panel, figure
from ..routing import route
from ..systems.reduction import Reduction, require_square
from ..systems.solutions import SolutionSet, right_side

_QUICK_TERMS = 3000  # symbolic factors with more terms are not built just to be shown


def permutation(field: Field, order: Sequence[int]) -> Store:
    """The matrix that, from the left, takes rows in this order."""
    return Store.identity(field, len(order)).take(order)


class Factorization(Forgetful, Displayed):
    """A as the product of the factors that its name lists, into which it unpacks.

    The factors are built when they are first used. Solving reuses the elimination.

    >>> P, L, U = f = xl.plu("0 1; 2 3")
    >>> P @ L @ U == "0 1; 2 3", f.rank, f.row_order
    (True, 2, (1, 0))
    >>> f.solve([1, 5])
    [Fraction(1, 1), Fraction(1, 1)]
    """

    _letters = "LU"  # what it unpacks into
    _unit = "L"  # the factors with ones on their diagonals
    _meaning = ""
    _hermitian = False
    _compact = False
    # Counts the free parameters of its form, where one member was chosen for the caller.
    _freedom: Callable[[], int] | None = None

    def __init__(self, elimination: Elimination) -> None:
        self._source = elimination

    @abstractmethod
    def _factor(self, letter: str) -> Store:
        """L, D or U."""

    @property
    def _elimination(self) -> Elimination:
        """Of A itself, where `_source` may be of its transpose."""
        return self._source

    @property
    def _matrix(self) -> Store:
        return self._source.matrix

    @cached_property
    def L(self) -> Matrix:
        """The lower triangular factor."""
        return Matrix._of(self._factor("L"))

    @cached_property
    def U(self) -> Matrix:
        """The upper triangular factor."""
        return Matrix._of(self._factor("U"))

    @cached_property
    def D(self) -> Matrix:
        """The diagonal factor, in the forms that have one."""
        if "D" not in self._letters:
            raise AttributeError(f"{self._equation} has no D. Use ldu for a form with one.")
        return Matrix._of(self._factor("D"))

    @cached_property
    def P(self) -> Matrix:
        """The permutation on the left: the transpose of the P in a textbook's P A = L U."""
        return Matrix._of(permutation(self.field, self.row_order).transposed())

    @cached_property
    def Q(self) -> Matrix:
        """The permutation on the right."""
        return Matrix._of(permutation(self.field, self.col_order))

    @cached_property
    def row_order(self) -> tuple[int, ...]:
        """A with its rows in this order and its columns in `col_order` is L U, or L D U."""
        return self._order(0)

    @cached_property
    def col_order(self) -> tuple[int, ...]:
        """See `row_order`."""
        return self._order(1)

    def _order(self, side: int) -> tuple[int, ...]:
        return tuple(range(self._matrix.shape[side]))

    def _moves(self, side: int) -> bool:
        """Whether rows (0) or columns (1) are exchanged."""
        return any(k != line for k, line in enumerate(self.col_order if side else self.row_order))

    @property
    def rank(self) -> int:
        """The rank of A."""
        return self._source.rank

    @property
    def field(self) -> Field:
        """The field of the factors."""
        return self._source.field._public

    @property
    def conditions(self) -> list[Any]:
        """Irreducible expressions: wherever none vanishes, the factors and the rank are right."""
        return list(self._conditions)

    @cached_property
    def _conditions(self) -> list[Any]:
        return conditions_of(self._source)

    def __iter__(self) -> Iterator[Matrix]:
        return (getattr(self, letter) for letter in self._letters)

    @cached_property
    def _reduction(self) -> Reduction:
        return Reduction(route.solver_from(self._elimination))

    def solution_set(self, b: Any) -> SolutionSet:
        """All solutions of A x = b, as `exactlu.solution_set` gives them.

        >>> xl.plu("1 1; 1 1").solution_set([1, 2]).consistent
        False
        """
        rhs, flat = right_side(b, self._matrix)
        field = self._source.field._within(rhs.field)
        same = field is self._source.field
        reduction = self._reduction if same else Reduction(self._elimination.over(field))
        return SolutionSet(reduction, rhs.over(field), flat)

    def solve(self, b: Any) -> Any:
        """The one x with A x = b, in O(n²) operations for each column of b.

        >>> xl.lu("2 0; 1 1", field="GF(5)").solve([1, 1])
        [3, 3]
        """
        return self.solution_set(b)._only()

    def det(self) -> Any:
        """det A: the sign of the exchanges times the pivots.

        >>> xl.plu("0 1; 2 3").det()
        Fraction(-2, 1)
        """
        require_square(self._matrix, "a determinant")
        field = self._source.field
        return field.to_value(field._tidy(self._source.determinant()))

    def inverse(self) -> Matrix:
        """X with A X = I.

        >>> xl.lu("2").inverse()
        Matrix([[1/2]])
        """
        return Matrix._of(self._reduction.inverse())

    def nullspace(self) -> Matrix:
        """Columns that are a basis of the x with A x = 0.

        >>> xl.lu("1 2").nullspace().T
        Matrix([[-2, 1]])
        """
        return Matrix._of(self._reduction.nullspace)

    def left_nullspace(self) -> Matrix:
        """Rows that are a basis of the y with y A = 0.

        >>> xl.lu("1; 2").left_nullspace()
        Matrix([[-2, 1]])
        """
        return Matrix._of(Reduction(self._reduction.solver.transposed()).nullspace.transposed())

    def rref(self) -> Matrix:
        """The reduced row echelon form of A.

        >>> xl.lu("2 4").rref()
        Matrix([[1, 2]])
        """
        return Matrix._of(self._reduction.rref())

    def compact(self) -> Factorization:
        """Of `plu`, `luq` and `pluq`: the same, with L m×r and U r×n, where r is the rank.

        >>> xl.plu("1 2; 2 4").compact().U
        Matrix([[1, 2]])
        """
        raise _only_pivoted("compact")

    def fraction_free(self) -> tuple[Matrix, Matrix, Matrix]:
        """Of `plu`, `luq` and `pluq`: L, D and U with no denominators, for L D⁻¹ U.

        That product is A with its rows and columns in `row_order` and `col_order`.

        >>> L, D, U = xl.plu("2 1; 1 2").fraction_free()
        >>> L == "2 0; 1 3", D == "2 0; 0 6", U == "2 1; 0 3"
        (True, True, True)
        """
        raise _only_pivoted("fraction_free")

    def verify(self) -> bool:
        """Whether the factors have their shapes, and multiply out to A.

        >>> xl.pluq("0 1; 0 2").verify()
        True
        """
        A, field = self._matrix, self._source.field
        factors = {x: getattr(self, x)._store for x in "LDU" if x in self._letters or x == "U"}
        P, Q = (permutation(self.field, order) for order in (self.row_order, self.col_order))
        if not (self._has_shape(factors) and Matrix._of(P) == self.P.T and Matrix._of(Q) == self.Q):
            return False
        *left, product = (store.over(field) for store in factors.values())
        for store in reversed(left):
            product = route.multiply(store, product)
        A = A.take(self.row_order, self.col_order)
        if not field._untidy:
            return product.equals(A)
        # A pivot such as x + |x| is nonzero only where x = |x|, and factors need hold only there.
        difference = A.minus(product).tidied()
        for minor in accumulate(self._source.pivots, field.mul):
            difference = difference.over(field).mapped(partial(field.mul, minor)).tidied()
        return not difference.nnz

    def _shapes(self) -> dict[str, tuple[int, int]]:
        m, n = self._matrix.shape
        inner = self.rank if self._compact else m
        return {"P": (m, m), "L": (m, inner), "D": (m, m), "U": (inner, n), "Q": (n, n)}

    def _has_shape(self, factors: dict[str, Store]) -> bool:
        field, shapes = self.field, self._shapes()
        for letter, store in factors.items():
            diagonal = range(min(store.shape) if letter in self._unit else 0)
            if store.shape != shapes[letter] or not self._has_zeros(letter, store):
                return False
            if not all(field._equal(store.get(k, k), field._one) for k in diagonal):
                return False
        return not self._hermitian or Matrix._of(conjugated(factors["L"]).transposed()) == self.U

    def _has_zeros(self, letter: str, store: Store) -> bool:
        """Whether a factor is zero where its form says so."""
        return (letter == "L" or _is_upper(store)) and (
            letter == "U" or _is_upper(store.transposed())
        )

    @property
    def _equation(self) -> str:
        return f"A = {' '.join(self._letters)}{' L*' * self._hermitian}"

    def _is_quick(self) -> bool:
        source = self._source
        if max(source.matrix.shape) > SHOWN:
            return False
        stores = (source.columns, source.rows) if source.field._symbolic else ()
        return sum(source.field._weight(a) for x in stores for a in x.elements()) <= _QUICK_TERMS

    def _heading(self, equation: str | None = None) -> Paragraph:
        A = self._matrix
        return Paragraph(
            Math(equation or self._equation),
            f", where {self._meaning}. A is {size(A)} with {counted(A.nnz, 'nonzero')} over "
            f"{field_name(self.field)}, and has rank {self.rank}.",
        )

    def _factors(self, most: int | None) -> list[Math]:
        return [named(letter, getattr(self, letter)._store, most) for letter in self._letters]

    def _remarks(self) -> list[Block]:
        """Whether there are others of its form, and where it holds."""
        freedom = self._freedom() if self._freedom else 0
        if not freedom:
            return proviso(self.conditions)
        others = f"It is one of many, with {counted(freedom, 'free parameter')}: see analyze."
        return [Paragraph(others), *proviso(self.conditions)]

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        if most == SHOWN and not self._is_quick():
            shapes = ", ".join(
                f"{x} is {'×'.join(map(str, self._shapes()[x]))}" for x in self._letters
            )
            check = " Its conditions say where it holds." if self.field._symbolic else ""
            return [self._heading(), Paragraph(f"{shapes}. Each is built when it is used.{check}")]
        return [self._heading(), *map(Display, self._factors(most)), *self._remarks()]

    def _panels(self) -> list[Panel]:
        source = self._elimination
        holder = "D" if "D" in self._letters else "L" if self._unit == "U" else "U"
        panels = [Panel("A", self._matrix, source.places)]
        for letter in self._letters:
            store, pivots = getattr(self, letter)._store, []
            if letter == holder == "L":
                pivots = [(i, j) for j, i in store.transposed().leading_columns().items()]
            elif letter == holder:
                pivots = list(store.leading_columns().items())
            panels.append(Panel(letter, store, sorted(pivots, key=itemgetter(1))[: self.rank]))
        return panels

    def plot(self) -> Any:
        """A matplotlib figure of A beside its factors: zeros blank, signs in colour, pivots marked.

        >>> xl.pluq("0 1; -2 3").plot().savefig("factors.png")
        """
        return figure(self._panels(), self._equation)


def conditions_of(elimination: Elimination, *defined: Store) -> list[Any]:
    """Where each pivot is nonzero, and A and the stores `defined` are so."""
    if not elimination.field._symbolic:
        return []
    entries = (a for x in (elimination.matrix, *defined) for a in x.elements())
    return elimination.field._conditions(elimination.pivots, entries)


def _is_upper(store: Store) -> bool:
    return all(i <= j for i, j in store.leading_columns().items())


def _only_pivoted(name: str) -> InputError:
    return InputError(f"{name} is for the results of plu, luq and pluq. Use one of those.")
