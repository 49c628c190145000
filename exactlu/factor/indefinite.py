"""`pldl`: the symmetric factorization that always exists, and the inertia.

The pivots of a Hermitian matrix by the rule `profile` are on the diagonal, or come in pairs (i, j) and
(j, i). Once j is moved behind i, the rule takes such a pair in turn, as a block [[0, a], [ā, c]] of D
(Dumas and Pernet, ISSAC 2018).
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from ..core.elimination import Elimination, StoredElimination
from ..core.pivot_rules import RANK_PROFILE
from ..core.store import Store, other_indices
from ..domains.prime import PrimeField
from ..domains.rationals import RATIONALS
from ..errors import InputError
from ..kernels import cutoffs
from ..matrix.argument_types import FieldLike, MatrixLike, SymbolValues
from ..matrix.assumptions import sign_under_assumptions
from ..matrix.intake import store_of
from ..render.document import Block, Paragraph
from ..routing import route
from ..runtime.lazy import cached_property
from ..runtime.work import Executor, ProgressOption, WorkContext
from .forms import PLDL
from .hermitian import HermitianLayout, checked_hermitian
from .result import Factorization

# The field in which the order of the pivots is guessed. A wrong guess costs only time.
_PIVOT_ORDER_GUESS_FIELD = PrimeField(1_048_573)


class PivotedLDLLayout(HermitianLayout):
    """The layout of P L D L* Pᵀ, where D has blocks of order 1 and 2.

    `source` uses the indices of A. `order` is the symmetric permutation that makes the two
    pivots of each pair adjacent.
    """

    def __init__(self, source: Elimination, assuming: Store, order: list[int]) -> None:
        super().__init__(source, assuming, PLDL)
        self._order = order

    def order_after_exchanges(self, side: int) -> tuple[int, ...]:
        return tuple(self._order)

    def build_factor(self, letter: str) -> Store:
        """Return L, D or U, not yet simplified.

        A 2×2 block of D comes from two pivots at (i, j) and (j, i). The elimination's column for
        the first is L[:,i] + (c/a)·L[:,j], and that for the second is L[:,j].
        """
        source, domain, shape = (
            self.source_elimination,
            self.source_elimination.domain,
            self.matrix.shape,
        )
        rows, cols = source.pivot_rows, source.pivot_cols
        # For the first pivot (i, j) of each pair: its number k, its column j, and c/a.
        pairs = [
            (k, j, source.l_columns.get(k, j))
            for k, (i, j) in enumerate(source.pivot_positions)
            if i != j
        ][::2]
        if letter == "D":
            corners = [(j, j, domain.mul(ratio, source.pivots[k])) for k, j, ratio in pairs]
            D = Store.from_entries(domain, shape, [*zip(rows, cols, source.pivots), *corners])
            return D.take(self._order, self._order)
        if letter == "U":
            factor = source.u_rows_divided_by_pivots.placed_in_zero_matrix(shape, cols)
        else:
            ratios = Store.from_entries(
                domain, (self.rank, self.rank), ((k, k + 1, ratio) for k, _, ratio in pairs)
            )
            columns = source.l_columns.minus(ratios.times(source.l_columns))
            factor = columns.placed_in_zero_matrix(shape, rows).transposed()
        factor = factor.with_ones_at((k, k) for k in other_indices(rows, shape[0]))
        return factor.take(self._order, self._order)

    def has_required_zeros(self, letter: str, store: Store) -> bool:
        """True if L or U is triangular, or if D has only diagonal blocks of order 1 and 2."""
        if letter != "D":
            return super().has_required_zeros(letter, store)
        off_diagonal = [(i, j) for i, j, _ in store.entries() if i != j]
        is_tridiagonal = all(abs(i - j) == 1 for i, j in off_diagonal)
        at_most_one_per_row = len(dict(off_diagonal)) == len(off_diagonal)
        return is_tridiagonal and at_most_one_per_row

    @cached_property
    def inertia(self) -> tuple[int, int, int] | None:
        """The numbers of positive, negative and zero eigenvalues, or None if a sign is unknown.

        A block of order 2 has the determinant −|a|², and so one eigenvalue of each sign.
        """
        source, domain = self.source_elimination, self.source_elimination.domain
        if domain.characteristic or domain.is_never_enlarged:
            return None
        signs = []
        for (i, j), pivot in zip(source.pivot_positions, source.pivots):
            if i == j:
                signs.append(
                    sign_under_assumptions(
                        domain, domain.simplify(pivot), self.matrix_with_assumptions
                    )
                )
            else:
                signs.append(1 if i < j else -1)
        if None in signs:
            return None
        return signs.count(1), signs.count(-1), self.matrix.shape[0] - self.rank

    def display_blocks_before_factors(self, max_size: int | None) -> list[Block]:
        if self.inertia is None:
            return []
        return [
            Paragraph("Eigenvalues: {} positive, {} negative and {} zero.".format(*self.inertia))
        ]


def _order_with_adjacent_pairs(order: Sequence[int], pivots: list[tuple[int, int]]) -> list[int]:
    """Return `order` with the second index of each pair of pivots moved right behind the first.

    `pivots` are the pivot positions of the matrix permuted by `order`.
    """
    partners = dict(pivots)
    with_partners = (k for i in range(len(order)) for k in (i, partners.get(i, i)))
    return [order[k] for k in dict.fromkeys(with_partners)]


def _guess_symmetric_pivot_order(matrix: Store) -> list[int]:
    """Return a guess at an order of rows and columns that puts each 2×2 pivot block together.

    For a large rational matrix it is the order modulo a prime, which spares an exact
    elimination. For any other matrix it is the identity.
    """
    order = list(range(matrix.shape[0]))
    if matrix.domain is RATIONALS and len(order) >= cutoffs.MIN_LIFTING_SIZE:
        with suppress(InputError):
            pivots = route.eliminate(
                matrix.over(_PIVOT_ORDER_GUESS_FIELD), RANK_PROFILE
            ).pivot_positions
            return _order_with_adjacent_pairs(order, pivots)
    return order


def pldl_layout(matrix: Store) -> PivotedLDLLayout:
    """Factor A as P L D L* Pᵀ, and return the `Layout` that holds the factors."""
    matrix, assuming = checked_hermitian(matrix)
    order = _guess_symmetric_pivot_order(matrix)
    elimination = route.eliminate(matrix.take(order, order), RANK_PROFILE)
    if any(abs(i - j) > 1 for i, j in elimination.pivot_positions):
        order = _order_with_adjacent_pairs(order, elimination.pivot_positions)
        elimination = route.eliminate(matrix.take(order, order), RANK_PROFILE)
    if order != sorted(order):
        rows, cols = ([order[k] for k in pivots] for pivots in elimination.pivot_indices)
        columns, upper = (
            Store.placed_in_zero_matrix(store, store.shape, None, order)
            for store in (elimination.l_columns, elimination.u_rows)
        )
        elimination = StoredElimination(
            matrix.over(elimination.domain), (rows, cols), (columns, upper)
        )
    return PivotedLDLLayout(elimination, assuming, order)


class PivotedLDL(Factorization):
    """The result of `pldl`: a factorization that also has the inertia of A."""

    _layout: PivotedLDLLayout

    @property
    def inertia(self) -> tuple[int, int, int] | None:
        """The numbers of positive, negative and zero eigenvalues, or None if a sign is unknown."""
        return self._layout.inertia


def pldl(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: SymbolValues = None,
    progress: ProgressOption = None,
    executor: Executor | None = None,
) -> PivotedLDL:
    """Factor any symmetric or Hermitian A as P L D L* Pᵀ. It unpacks as P, L, D.

    D has blocks of order 1 and 2. A is positive semidefinite if `inertia` has no negative eigenvalue.

    The result is a `Factorization` that also has `inertia`.

    >>> xl.pldl("0 1; 1 0").inertia
    (1, 1, 0)
    """
    with WorkContext(progress, executor):
        return PivotedLDL(pldl_layout(store_of(A, field, expand, at, floats)))
