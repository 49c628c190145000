"""`pldl`: the symmetric factorization that always exists, and the inertia.

The pivots of a Hermitian matrix by the rule `profile` are on the diagonal, or come in pairs (i, j) and
(j, i). Once j is moved behind i, the rule takes such a pair in turn, as a block [[0, a], [ā, c]] of D
(Dumas and Pernet, ISSAC 2018).
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from ..core.elimination import Elimination, StoredElimination
from ..core.pivoting import PROFILE
from ..core.store import Store, others
from ..domains.prime import PrimeField
from ..domains.rationals import RATIONALS
from ..errors import InputError
from ..kernels import cutoffs
from ..matrix.aliases import FieldLike, MatrixLike, Values
from ..matrix.assumptions import sign_under
from ..matrix.intake import store_of
from ..render.document import Block, Paragraph
from ..routing import route
from ..runtime.lazy import cached_property
from ..runtime.work import Executor, Progress, Work
from .forms import PLDL
from .hermitian import Hermitian, hermitian
from .result import Factorization

_GUESSING = PrimeField(1_048_573)


class Paired(Hermitian):
    """`source` is of A in its own indices, and `lines` is the order in which its pairs are neighbours."""

    def __init__(self, source: Elimination, assuming: Store, lines: list[int]) -> None:
        super().__init__(source, assuming, PLDL)
        self._lines = lines

    def order(self, side: int) -> tuple[int, ...]:
        return tuple(self._lines)

    def build(self, letter: str) -> Store:
        """For a pair, the first term's column is L[:,i] + (c/a)·L[:,j], and the second's is L[:,j]."""
        source, domain, shape = self.source, self.source.domain, self.matrix.shape
        rows, cols = source.lines
        pairs = [
            (k, j, source.columns.get(k, j)) for k, (i, j) in enumerate(source.places) if i != j
        ]
        if letter == "D":
            corners = [(j, j, domain.mul(ratio, source.pivots[k])) for k, j, ratio in pairs[::2]]
            found = Store.from_entries(domain, shape, [*zip(rows, cols, source.pivots), *corners])
            return found.take(self._lines, self._lines)
        found = source.unit_rows.place(shape, cols) if letter == "U" else source.columns
        if letter == "L":
            later = Store.from_entries(
                domain, (self.rank,) * 2, ((k, k + 1, x) for k, _, x in pairs[::2])
            )
            found = found.minus(later.times(found)).place(shape, rows).transposed()
        return found.with_ones((k, k) for k in others(rows, shape[0])).take(
            self._lines, self._lines
        )

    def has_zeros(self, letter: str, store: Store) -> bool:
        if letter != "D":
            return super().has_zeros(letter, store)
        beside = [(i, j) for i, j, _ in store.entries() if i != j]
        return all(abs(i - j) == 1 for i, j in beside) and len(dict(beside)) == len(beside)

    @cached_property
    def inertia(self) -> tuple[int, int, int] | None:
        """A block of order 2 has the determinant −|a|², and so one eigenvalue of each sign."""
        source, domain = self.source, self.source.domain
        if domain.characteristic or domain.is_closed:
            return None
        signs = []
        for (i, j), pivot in zip(source.places, source.pivots):
            if i == j:
                signs.append(sign_under(domain, domain.simplify(pivot), self.assuming))
            else:
                signs.append(1 if i < j else -1)
        if None in signs:
            return None
        return signs.count(1), signs.count(-1), self.matrix.shape[0] - self.rank

    def details(self, most: int | None) -> list[Block]:
        if self.inertia is None:
            return []
        return [
            Paragraph("Eigenvalues: {} positive, {} negative and {} zero.".format(*self.inertia))
        ]


def _in_pairs(lines: Sequence[int], places: list[tuple[int, int]]) -> list[int]:
    partners = dict(places)
    return [
        lines[k]
        for k in dict.fromkeys(x for i in range(len(lines)) for x in (i, partners.get(i, i)))
    ]


def _guessed(matrix: Store) -> list[int]:
    """The order that a rational matrix has modulo a prime, which spares an exact elimination."""
    lines = list(range(matrix.shape[0]))
    if matrix.domain is RATIONALS and len(lines) >= cutoffs.LIFTED_SIZE:
        with suppress(InputError):
            return _in_pairs(lines, route.eliminate(matrix.over(_GUESSING), PROFILE).places)
    return lines


def pldl_of(matrix: Store) -> Paired:
    matrix, assuming = hermitian(matrix)
    lines = _guessed(matrix)
    found = route.eliminate(matrix.take(lines, lines), PROFILE)
    if any(abs(i - j) > 1 for i, j in found.places):
        lines = _in_pairs(lines, found.places)
        found = route.eliminate(matrix.take(lines, lines), PROFILE)
    if lines != sorted(lines):
        rows, cols = ([lines[k] for k in x] for x in found.lines)
        columns, upper = (Store.place(x, x.shape, None, lines) for x in (found.columns, found.rows))
        found = StoredElimination(matrix.over(found.domain), (rows, cols), (columns, upper))
    return Paired(found, assuming, lines)


class PivotedLDL(Factorization):
    _layout: Paired

    @property
    def inertia(self) -> tuple[int, int, int] | None:
        """The numbers of positive, negative and zero eigenvalues, or None where a sign is open."""
        return self._layout.inertia


def pldl(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> PivotedLDL:
    """A = P L D L* Pᵀ, for every symmetric or Hermitian A. It unpacks as P, L, D.

    D has blocks of order 1 and 2. A is positive semidefinite if `inertia` has no negative eigenvalue.

    The result is a `Factorization` that also has `inertia`.

    >>> xl.pldl("0 1; 1 0").inertia
    (1, 1, 0)
    """
    with Work(progress, executor):
        return PivotedLDL(pldl_of(store_of(A, field, expand, at, floats)))
