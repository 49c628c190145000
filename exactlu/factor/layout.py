"""What all factorizations share: an elimination, laid out in a form."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ..core.elimination import Elimination
from ..core.solver import Forgetful
from ..core.store import Shape, Store, require_lines
from ..domains.domain import Domain
from ..domains.ring import Element
from ..errors import InputError
from ..inference.unification import unify
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..render.document import SHOWN, Block
from ..routing import route
from ..runtime.lazy import cached_property
from ..systems.reduction import Reduction
from ..systems.solutions import Solutions
from .forms import Form

if TYPE_CHECKING:
    from sympy import Expr


_MAX_SHOWN_TERMS = 3000  # symbolic factors with more terms are not built just to be shown


class Layout(Forgetful, ABC):
    """An elimination arranged as the factors of one form. A `Factorization` wraps it.

    `source` is the elimination that the factors are built from. If `is_compact`, L is m×r and U
    is r×n for the rank r.
    """

    is_compact = False
    # Returns the number of free parameters of the form. It is set if the form may have many
    # factorizations of A, and this one was chosen for the caller.
    freedom: Callable[[], int] | None = None

    def __init__(self, source: Elimination, form: Form) -> None:
        self.source, self.form, self.rank = source, form, source.rank
        self._factors: dict[str, Matrix] = {}

    @abstractmethod
    def build(self, letter: str) -> Store:
        """Return L, D or U, not yet simplified."""

    @property
    def elimination(self) -> Elimination:
        """The elimination of A itself, whereas `source` may be that of Aᵀ."""
        return self.source

    @property
    def matrix(self) -> Store:
        """The matrix A that is factored."""
        return self.source.matrix

    @property
    def domain(self) -> Domain:
        """The domain of the factors."""
        return self.source.domain.ambient

    def factor(self, letter: str) -> Matrix:
        """Return the factor with this letter. It is built when it is first asked for."""
        if letter not in self._factors:
            require_lines(min(self.shapes()[letter]))
            if letter == "P":
                store = permutation(self.domain, self.row_order).transposed()
            elif letter == "Q":
                store = permutation(self.domain, self.col_order)
            else:
                store = self.build(letter)
            self._factors[letter] = self.as_factor(store)
        return self._factors[letter]

    def as_factor(self, store: Store) -> Matrix:
        """Return the entries of a factor as the `Matrix` that callers receive."""
        return matrix_of(store)

    def store(self, letter: str) -> Store:
        """Return the entries of the factor with this letter."""
        return store_of(self.factor(letter))

    def order(self, side: int) -> tuple[int, ...]:
        """Return the order of the rows (side 0) or the columns (side 1) after the exchanges."""
        return tuple(range(self.matrix.shape[side]))

    @cached_property
    def row_order(self) -> tuple[int, ...]:
        """The order of the rows of A after the exchanges."""
        return self.order(0)

    @cached_property
    def col_order(self) -> tuple[int, ...]:
        """The order of the columns of A after the exchanges."""
        return self.order(1)

    def moves(self, side: int) -> bool:
        """True if any rows (side 0) or columns (side 1) are exchanged."""
        order = self.row_order if side == 0 else self.col_order
        return any(k != index for k, index in enumerate(order))

    @cached_property
    def conditions(self) -> list[Expr]:
        """The expressions that have to be nonzero for the factors and the rank to hold."""
        return conditions_of(self.source)

    def divisors(self) -> list[Element]:
        """Return the elements that have to be nonzero for the factors to hold."""
        return self.source.pivots

    @cached_property
    def reduction(self) -> Reduction:
        """The reduction of A, which gives solutions and null spaces from the same elimination."""
        return Reduction(route.solver_from(self.elimination))

    def solutions(self, rhs: Store, flat: bool) -> Solutions:
        """Return the solutions of A x = rhs. If `flat`, callers receive x as a list."""
        matrix_domain = self.reduction.domain
        domain = unify(matrix_domain, rhs.domain)
        reduction = (
            self.reduction if domain is matrix_domain else Reduction(self.elimination.over(domain))
        )
        return Solutions(reduction, rhs.over(domain), flat)

    def shapes(self) -> dict[str, Shape]:
        """Return the shape of each factor, by its letter."""
        m, n = self.matrix.shape
        inner_size = self.rank if self.is_compact else m
        return {"P": (m, m), "L": (m, inner_size), "D": (m, m), "U": (inner_size, n), "Q": (n, n)}

    def has_zeros(self, letter: str, store: Store) -> bool:
        """True if `store` is zero wherever the form requires that of the factor `letter`."""
        if letter == "L":
            return _is_upper_triangular(store.transposed())
        if letter == "U":
            return _is_upper_triangular(store)
        return _is_upper_triangular(store) and _is_upper_triangular(store.transposed())

    def compact(self) -> Layout:
        """Return the layout with L m×r and U r×n. Only forms with exchanges have one."""
        raise _needs_pivoted_form_error("compact")

    def fraction_free(self) -> tuple[Store, Store, Store]:
        """Return L, D and U with no denominators. Only forms with exchanges have them."""
        raise _needs_pivoted_form_error("fraction_free")

    def is_quick(self) -> bool:
        """True if the factors are small enough to be built just to be shown."""
        source = self.source
        if max(source.matrix.shape) > SHOWN:
            return False
        stores = (source.columns, source.rows) if source.domain.has_parameters else ()
        return (
            sum(source.domain.weight(a) for store in stores for a in store.elements())
            <= _MAX_SHOWN_TERMS
        )

    def details(self, max_size: int | None) -> list[Block]:
        """Return the blocks to show before the factors. A `max_size` of None asks for all."""
        return []


def permutation(domain: Domain, order: Sequence[int]) -> Store:
    """Return the permutation matrix P for which P A has the rows of A in this order."""
    return Store.identity(domain, len(order)).take(order)


def conditions_of(elimination: Elimination, *defined: Store) -> list[Expr]:
    """Return the expressions that must be nonzero for an elimination to hold.

    They make each pivot nonzero, and the entries of A and of the stores `defined` well defined.
    """
    if not elimination.domain.has_parameters:
        return []
    entries = (a for store in (elimination.matrix, *defined) for a in store.elements())
    return elimination.domain.conditions(elimination.pivots, entries)


def _is_upper_triangular(store: Store) -> bool:
    return all(i <= j for i, j in store.leading_columns().items())


def _needs_pivoted_form_error(method_name: str) -> InputError:
    return InputError(f"{method_name} is for the results of plu, luq and pluq. Use one of those.")
