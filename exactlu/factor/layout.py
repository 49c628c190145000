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


_QUICK_TERMS = 3000  # symbolic factors with more terms are not built just to be shown


class Layout(Forgetful, ABC):
    is_compact = False
    # Counts the free parameters of its form, where one member was chosen for the caller.
    freedom: Callable[[], int] | None = None

    def __init__(self, source: Elimination, form: Form) -> None:
        self.source, self.form, self.rank = source, form, source.rank
        self._built: dict[str, Matrix] = {}

    @abstractmethod
    def build(self, letter: str) -> Store:
        """L, D or U, not yet simplified."""

    @property
    def elimination(self) -> Elimination:
        """Of A itself, where `source` may be of its transpose."""
        return self.source

    @property
    def matrix(self) -> Store:
        return self.source.matrix

    @property
    def domain(self) -> Domain:
        """That of the factors."""
        return self.source.domain.ambient

    def factor(self, letter: str) -> Matrix:
        """Each is built when it is first used."""
        built = self._built
        if letter not in built:
            require_lines(min(self.shapes()[letter]))
            if letter == "P":
                store = permutation(self.domain, self.row_order).transposed()
            else:
                store = (
                    permutation(self.domain, self.col_order)
                    if letter == "Q"
                    else self.build(letter)
                )
            built[letter] = self.as_factor(store)
        return built[letter]

    def as_factor(self, store: Store) -> Matrix:
        """Return the entries of a factor as the `Matrix` that callers receive."""
        return matrix_of(store)

    def store(self, letter: str) -> Store:
        return store_of(self.factor(letter))

    def order(self, side: int) -> tuple[int, ...]:
        """Of the rows (0) or the columns (1)."""
        return tuple(range(self.matrix.shape[side]))

    @cached_property
    def row_order(self) -> tuple[int, ...]:
        return self.order(0)

    @cached_property
    def col_order(self) -> tuple[int, ...]:
        return self.order(1)

    def moves(self, side: int) -> bool:
        """Whether rows (0) or columns (1) are exchanged."""
        return any(k != line for k, line in enumerate(self.col_order if side else self.row_order))

    @cached_property
    def conditions(self) -> list[Expr]:
        return conditions_of(self.source)

    def divisors(self) -> list[Element]:
        """The elements that have to be nonzero for the factors to hold."""
        return self.source.pivots

    @cached_property
    def reduction(self) -> Reduction:
        return Reduction(route.solver_from(self.elimination))

    def solutions(self, rhs: Store, flat: bool) -> Solutions:
        own = self.reduction.domain
        domain = unify(own, rhs.domain)
        reduction = self.reduction if domain is own else Reduction(self.elimination.over(domain))
        return Solutions(reduction, rhs.over(domain), flat)

    def shapes(self) -> dict[str, Shape]:
        m, n = self.matrix.shape
        inner = self.rank if self.is_compact else m
        return {"P": (m, m), "L": (m, inner), "D": (m, m), "U": (inner, n), "Q": (n, n)}

    def has_zeros(self, letter: str, store: Store) -> bool:
        """Whether a factor is zero where its form says so."""
        return (letter == "L" or _is_upper(store)) and (
            letter == "U" or _is_upper(store.transposed())
        )

    def compact(self) -> Layout:
        raise _only_pivoted("compact")

    def fraction_free(self) -> tuple[Store, Store, Store]:
        raise _only_pivoted("fraction_free")

    def is_quick(self) -> bool:
        """Whether the factors are small enough to be built just to be shown."""
        source = self.source
        if max(source.matrix.shape) > SHOWN:
            return False
        stores = (source.columns, source.rows) if source.domain.has_parameters else ()
        return sum(source.domain.weight(a) for x in stores for a in x.elements()) <= _QUICK_TERMS

    def details(self, most: int | None) -> list[Block]:
        """What is shown besides the factors."""
        return []


def permutation(domain: Domain, order: Sequence[int]) -> Store:
    """The matrix that, from the left, takes rows in this order."""
    return Store.identity(domain, len(order)).take(order)


def conditions_of(elimination: Elimination, *defined: Store) -> list[Expr]:
    """Where each pivot is nonzero, and A and the stores `defined` are so."""
    if not elimination.domain.has_parameters:
        return []
    entries = (a for x in (elimination.matrix, *defined) for a in x.elements())
    return elimination.domain.conditions(elimination.pivots, entries)


def _is_upper(store: Store) -> bool:
    return all(i <= j for i, j in store.leading_columns().items())


def _only_pivoted(name: str) -> InputError:
    return InputError(f"{name} is for the results of plu, luq and pluq. Use one of those.")
