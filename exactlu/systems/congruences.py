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
    """From the Howell form of [Aᵀ | I], each of whose rows is [(A x)ᵀ | xᵀ] for some x."""

    def __init__(self, matrix: Store, rhs: Store, flat: bool) -> None:
        from ..kernels.modular.howell import Howell, require_solution

        self.matrix, self.rhs, self.flat = matrix, rhs, flat
        domain, (m, n), columns = matrix.domain, matrix.shape, rhs.shape[1]
        form = Howell(cast("Store[int]", matrix.transposed().beside(Store.identity(domain, n))))
        self.kernel = form.starting_from(m)
        left = form.reduced(cast("Store[int]", rhs.transposed().place((columns, m + n))), m)
        self.consistent, self.freedom = not any(any(row[:m]) for row in left), len(self.kernel)
        self._solved = [row[m:] for row in left]
        require_solution(
            matrix, self._columns(self.kernel.values()), Store(domain, (m, self.freedom), {})
        )
        if self.consistent:
            require_solution(matrix, self.particular, rhs)

    def _columns(self, vectors: Collection[list[int]]) -> Store:
        shape = (len(vectors), self.matrix.shape[1])
        return Store.from_lists(self.matrix.domain, shape, cast(Any, vectors)).transposed()

    @cached_property
    def particular(self) -> Store:
        return self._columns(self._solved).negated()

    @cached_property
    def nullspace(self) -> Matrix:
        return matrix_of(self._columns(self.kernel.values()))

    @property
    def count(self) -> int:
        n = self.matrix.domain.order
        each = math.prod(n // row[j] for j, row in self.kernel.items())
        return self.consistent * each ** self.rhs.shape[1]

    @cached_property
    def certificate(self) -> Store:
        """Modulo n as over a field, b is in the image of A if every y with y A = 0 has y b = 0."""
        left = kernel_modulo(self.matrix.transposed()).transposed()
        return left.take([min(left.times(self.rhs).rows)]).transposed()


def kernel_modulo(matrix: Store) -> Store:
    """Columns that generate the solutions of A x = 0."""
    return store_of(
        Congruences(matrix, Store(matrix.domain, (matrix.shape[0], 0), {}), False).nullspace
    )


def determinant_modulo(matrix: Store) -> Element:
    from ..kernels.modular.howell import determinant

    return cast(Element, determinant(cast("Store[int]", matrix)))


def inverse_modulo(matrix: Store) -> Store:
    from ..kernels.modular.howell import inverse

    return cast(Store, inverse(cast("Store[int]", matrix)))
