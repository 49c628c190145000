"""Systems modulo a number that need not be prime."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import Any, cast

from ..core.store import Store
from ..domains.ring import Element
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..runtime.lazy import cached_property
from .solutions import Solved


class Congruences(Solved):
    """The solutions of A x = b modulo any number.

    They are read off the Howell form of [Aᵀ | I], each of whose rows is [(A x)ᵀ | xᵀ] for some
    x. `kernel` holds the generators of the null space, each by the index of its first nonzero
    entry.
    """

    def __init__(self, matrix: Store, rhs: Store, flat: bool) -> None:
        from ..kernels.modular.howell import Howell, require_solution

        self.matrix, self.rhs, self.flat = matrix, rhs, flat
        domain = matrix.domain
        m, n = matrix.shape
        columns = rhs.shape[1]
        howell = Howell(cast("Store[int]", matrix.transposed().beside(Store.identity(domain, n))))
        self.kernel = howell.starting_from(m)
        remainders = howell.reduced(cast("Store[int]", rhs.transposed().place((columns, m + n))), m)
        self.consistent = not any(any(row[:m]) for row in remainders)
        self.freedom = len(self.kernel)
        self._negated_solutions = [row[m:] for row in remainders]
        require_solution(
            matrix, self._as_columns(self.kernel.values()), Store(domain, (m, self.freedom), {})
        )
        if self.consistent:
            require_solution(matrix, self.particular, rhs)

    def _as_columns(self, vectors: Collection[list[int]]) -> Store:
        """Return the matrix that has these vectors as its columns."""
        shape = (len(vectors), self.matrix.shape[1])
        return Store.from_lists(self.matrix.domain, shape, cast(Any, vectors)).transposed()

    @cached_property
    def particular(self) -> Store:
        return self._as_columns(self._negated_solutions).negated()

    @cached_property
    def nullspace(self) -> Matrix:
        return matrix_of(self._as_columns(self.kernel.values()))

    @property
    def count(self) -> int:
        if not self.consistent:
            return 0
        modulus = self.matrix.domain.order
        kernel_size = math.prod(modulus // row[j] for j, row in self.kernel.items())
        return int(kernel_size ** self.rhs.shape[1])

    @cached_property
    def certificate(self) -> Store:
        """A column y with yᵀA = 0 and yᵀb ≠ 0 modulo n. Every inconsistent system has one."""
        left_kernel = kernel_modulo(self.matrix.transposed()).transposed()
        return left_kernel.take([min(left_kernel.times(self.rhs).rows)]).transposed()


def kernel_modulo(matrix: Store) -> Store:
    """Return columns that generate the solutions of A x = 0 modulo any number."""
    no_columns = Store(matrix.domain, (matrix.shape[0], 0), {})
    return store_of(Congruences(matrix, no_columns, False).nullspace)


def determinant_modulo(matrix: Store) -> Element:
    """Return det A modulo any number."""
    from ..kernels.modular.howell import determinant

    return cast(Element, determinant(cast("Store[int]", matrix)))


def inverse_modulo(matrix: Store) -> Store:
    """Return A⁻¹ modulo any number, or raise `SingularMatrixError`."""
    from ..kernels.modular.howell import inverse

    return cast(Store, inverse(cast("Store[int]", matrix)))
