"""Answers over QQ and GF(p) by FLINT's matrices.

Only its proved functions are called. Over QQ, `det` takes primes up to Hadamard's bound, and `solve`,
`inv` and `rref` check what they reconstruct. Over GF(p) all are plain eliminations.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from operator import attrgetter
from typing import Any

import flint

from ..core.pivoting import PROFILE
from ..core.running import plain
from ..core.solver import Solver, Transpose
from ..core.store import Shape, Store
from ..domains.domain import Domain
from ..domains.rationals import bottom, reduced_fractions, top
from ..domains.ring import E
from ..runtime.lazy import cached_property
from ..runtime.memory import ENTRY_BYTES, has_room
from .lists import ListStore, Table
from .modular import primes
from .rational.lengths import minor_bytes

_context = lru_cache(8)(flint.fmpz_mod_ctx)  # each tests its modulus
_PARTS = attrgetter("p", "q")
_COPIES = 6  # of an answer: residues, numerators, denominators, and all that again in Python
_WORKING_COLUMNS = 64  # at most, of minors that FLINT holds beside the answer


def answer_bytes(matrix: Store[E]) -> float:
    """A bound on the length of the numbers in its determinant, inverse and echelon form."""
    order = matrix.domain.order
    return order.bit_length() / 8 if order else minor_bytes(matrix, min(matrix.shape))


def has_room_for(shape: Shape, size: float, columns: int) -> bool:
    """Whether FLINT has memory to reduce a matrix and solve for `columns`, in numbers of `size`."""
    rank = min(shape)
    answers = max(shape) * min(rank, _WORKING_COLUMNS) + rank * (shape[1] - rank + columns)
    return has_room(ENTRY_BYTES * (shape[0] * shape[1] + answers) + _COPIES * answers * size)


def _modulo(rows: Table, p: int) -> Any:
    if p < 2**64:
        return flint.nmod_mat(flint.fmpz_mat(rows), p)
    return flint.fmpz_mod_mat(rows, _context(p))


def _loaded(matrix: Store[E]) -> Any:
    rows = matrix.numbers()
    if matrix.domain.order:
        return _modulo(rows, matrix.domain.order)
    if matrix.is_integer:
        return flint.fmpq_mat(flint.fmpz_mat(rows))
    return flint.fmpq_mat([list(map(flint.fmpq, map(top, x), map(bottom, x))) for x in rows])


def _unloaded(domain: Domain[E], entries: list[Any], width: int) -> Store[E]:
    whole = bool(domain.order)
    flat = list(map(int, entries)) if whole else reduced_fractions(map(_PARTS, entries))
    return ListStore(domain, [flat[k : k + width] for k in range(0, len(flat), width)], whole)


def _image(matrix: Store[E]) -> Any:
    """Modulo a prime, where lines that are independent are so in the matrix too."""
    if matrix.domain.order:
        return _loaded(matrix)
    rows = matrix.numbers()
    p = next(primes.source(2**30))  # one digit of Python's integers
    if not matrix.is_integer:
        inverse = lru_cache(None)(lambda d: pow(d, -1, p))
        try:
            rows = [[top(a) * inverse(bottom(a)) % p for a in row] for row in rows]
        except ValueError:  # p divides a denominator, and zeros prove nothing
            return flint.nmod_mat(*matrix.shape, p)
    return _modulo(rows, p)


def has_full_rank(matrix: Store[E]) -> bool:
    """True is a proof. False may be the fault of the prime."""
    return bool(_image(matrix).rank() == min(matrix.shape))


def pivot_columns(echelon: Any, rank: int) -> list[int]:
    """Return the pivot columns of a FLINT matrix in echelon form, as its `rref` gives it."""
    columns, j = [], 0
    for i in range(rank):
        while echelon[i, j] == 0:
            j += 1
        columns.append(j)
        j += 1
    return columns


class Compiled(Solver[E]):
    """Of a matrix that is not empty. Its pivots are the first rows and columns that will do.

    A square one first does what is asked of it, the `minor` or the solutions for `rhs`. If that
    succeeds it has full rank, and needs no other elimination. `size` is its `answer_bytes`, if known.
    """

    def __init__(
        self,
        matrix: Store[E],
        rank: int | None = None,
        minor: bool = False,
        rhs: Store[E] | None = None,
        size: float | None = None,
    ) -> None:
        self.matrix, self.domain, self.leftmost = matrix, matrix.domain, True
        self._rank, self._solved = rank, None
        self.size = answer_bytes(matrix) if size is None else size
        m, n = matrix.shape
        self._det = self._determinant(self._whole) if m == n and minor else None
        if self._det and self._det.nnz:
            self._rank = n
        elif m == n and rhs is not None and rhs.shape[1] and self._has_room_for(rhs):
            with suppress(ZeroDivisionError):
                self._solved, self._rank = (rhs, self._solutions(self._whole, rhs)), n

    @cached_property
    def rank(self) -> int:  # type: ignore[override]
        return self._echelon[1] if self._rank is None else self._rank

    @cached_property
    def _whole(self) -> Any:
        return _loaded(self.matrix)

    @cached_property
    def _echelon(self) -> tuple[Any, int]:
        return self._whole.rref()

    @cached_property
    def _block(self) -> Any:
        is_whole = self.rank == max(self.matrix.shape)
        return self._whole if is_whole else _loaded(self.matrix.take(*self.lines))

    @cached_property
    def pivot_cols(self) -> Sequence[int]:  # type: ignore[override]
        return (
            range(self.rank) if self.rank == self.matrix.shape[1] else pivot_columns(*self._echelon)
        )

    @cached_property
    def pivot_rows(self) -> Sequence[int]:  # type: ignore[override]
        if self.rank in (0, self.matrix.shape[0]):
            return range(self.rank)
        turned = self.matrix.take(None, self.pivot_cols).transposed()
        echelon, rank = _image(turned).rref()
        return (
            pivot_columns(echelon, rank)
            if rank == self.rank
            else pivot_columns(*_loaded(turned).rref())
        )

    @cached_property
    def dependencies(self) -> Store[E]:
        free = self.free_cols
        if not free or not self.rank:
            return Store(self.domain, (self.rank, len(free)), {})
        echelon = self._echelon[0]
        entries = [echelon[i, j] for i in range(self.rank) for j in free]
        return _unloaded(self.domain, entries, len(free))

    def _determinant(self, block: Any) -> Store[E]:
        return _unloaded(self.domain, [block.det()], 1)

    def _has_room_for(self, rhs: Store[E]) -> bool:
        size = self.size
        if not self.domain.order:
            size += minor_bytes(rhs, 1) * rhs.shape[0]
        return has_room_for(self.matrix.shape, size, rhs.shape[1])

    def _solutions(self, block: Any, rhs: Store[E]) -> Store[E]:
        n, one = rhs.shape[1], self.domain.one
        is_identity = rhs.shape[0] == n == rhs.nnz and all(rhs.get(k, k) == one for k in range(n))
        found = block.inv() if is_identity else block.solve(_loaded(rhs))
        return _unloaded(self.domain, found.entries(), n)

    def solve(self, rhs: Store[E]) -> Store[E]:
        if self._solved and rhs.shape == (known := self._solved[0]).shape:
            if rhs is known or rhs.equals(known):
                return self._solved[1]
        if 0 in rhs.shape:
            return Store(self.domain, rhs.shape, {})
        if self._has_room_for(rhs):
            return self._solutions(self._block, rhs)
        width = rhs.shape[1]
        if width == 1 or not self._has_room_for(rhs.take(None, [0])):
            # The core needs room only for the true answer.
            return plain(self.matrix.take(*self.lines), PROFILE).inverse_times(rhs)
        # The bound grows with the number of denominators in a row, and is seldom near the truth.
        halves = range(width // 2), range(width // 2, width)
        left, right = (self.solve(rhs.take(None, columns)) for columns in halves)
        return left.beside(right)

    def minor(self) -> E:
        if not self.rank:
            return self.domain.one
        known = self._det if self.rank == self.matrix.shape[0] else None
        return (known or self._determinant(self._block)).get(0, 0)

    def determinant(self) -> E:
        return self._det.get(0, 0) if self._det else super().determinant()

    def transposed(self) -> Solver[E]:
        return _Transposed(self)


class _Transposed(Transpose[Compiled[E]], Solver[E]):
    """The transpose of a FLINT solver, which solves with the transposed pivot block."""

    def __init__(self, original: Compiled[E]) -> None:
        super().__init__(original.matrix.transposed(), original.lines[::-1])
        self.original = original

    def solve(self, rhs: Store[E]) -> Store[E]:
        return Compiled(self.matrix.take(*self.lines), self.rank).solve(rhs)
