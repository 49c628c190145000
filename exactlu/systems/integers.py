"""Systems modulo a number that need not be prime, and integer solutions, which reduce to them."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from typing import Any, cast

from gmpy2 import mpq

from ..core.store import Shape, Store
from ..domains.prime import IntegersModulo
from ..domains.rationals import QQ, RATIONALS
from ..domains.ring import Element
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..routing import route
from ..runtime.lazy import cached_property
from .solutions import FieldSolutions, SolutionsBase


class ModularSolutions(SolutionsBase):
    """The solutions of A x = b modulo any number.

    They are read off the Howell form of [Aᵀ | I], each of whose rows is [(A x)ᵀ | xᵀ] for some
    x. `null_vectors_by_leading_index` holds the generators of the null space, each by the index of
    its first nonzero entry.
    """

    def __init__(self, matrix: Store, rhs: Store, flat: bool) -> None:
        from ..kernels.modular.howell import HowellForm, check_solution_on_random_vectors

        self.matrix, self.rhs, self.is_rhs_vector = matrix, rhs, flat
        domain = matrix.domain
        m, n = matrix.shape
        columns = rhs.shape[1]
        howell = HowellForm(
            cast("Store[int]", matrix.transposed().hstack(Store.identity(domain, n)))
        )
        self.null_vectors_by_leading_index = howell.rows_starting_from(m)
        remainders = howell.reduce_vectors(
            cast("Store[int]", rhs.transposed().placed_in_zero_matrix((columns, m + n))), m
        )
        self.consistent = not any(any(row[:m]) for row in remainders)
        self.nullity = len(self.null_vectors_by_leading_index)
        self._negated_solutions = [row[m:] for row in remainders]
        check_solution_on_random_vectors(
            matrix,
            self._as_columns(self.null_vectors_by_leading_index.values()),
            Store(domain, (m, self.nullity), {}),
        )
        if self.consistent:
            check_solution_on_random_vectors(matrix, self.particular, rhs)

    def _as_columns(self, vectors: Collection[list[int]]) -> Store:
        """Return the matrix that has these vectors as its columns."""
        shape = (len(vectors), self.matrix.shape[1])
        return Store.from_lists(self.matrix.domain, shape, cast(Any, vectors)).transposed()

    @cached_property
    def particular(self) -> Store:
        return self._as_columns(self._negated_solutions).negated()

    @cached_property
    def nullspace(self) -> Matrix:
        return matrix_of(self._as_columns(self.null_vectors_by_leading_index.values()))

    @property
    def count(self) -> int:
        if not self.consistent:
            return 0
        modulus = self.matrix.domain.order
        kernel_size = math.prod(
            modulus // row[j] for j, row in self.null_vectors_by_leading_index.items()
        )
        return int(kernel_size ** self.rhs.shape[1])

    @cached_property
    def certificate(self) -> Store:
        """A column y with yᵀA = 0 and yᵀb ≠ 0 modulo n. Every inconsistent system has one."""
        left_kernel = kernel_modulo(self.matrix.transposed()).transposed()
        return left_kernel.take([min(left_kernel.times(self.rhs).rows)]).transposed()


def kernel_modulo(matrix: Store) -> Store:
    """Return columns that generate the solutions of A x = 0 modulo any number."""
    no_columns = Store(matrix.domain, (matrix.shape[0], 0), {})
    return store_of(ModularSolutions(matrix, no_columns, False).nullspace)


def determinant_modulo(matrix: Store) -> Element:
    """Return det A modulo any number."""
    from ..kernels.modular.howell import determinant

    return cast(Element, determinant(cast("Store[int]", matrix)))


class IntegerSolutions(SolutionsBase):
    """The integer solutions of a rational system, found from its rational solutions.

    Over the rationals, the pivot variables are c − N·t for the free variables t. With a common
    denominator d, they are integers exactly where d·N·t ≡ d·c modulo d.
    """

    is_integer = True

    def __init__(self, rational: FieldSolutions) -> None:
        self._rational_solutions, self.matrix, self.rhs = rational, rational.matrix, rational.rhs
        self.is_rhs_vector, self.unknowns, self.nullity = (
            rational.is_rhs_vector,
            rational.unknowns,
            rational.nullity,
        )
        self.consistent = rational.consistent and self._free_variable_congruences.consistent

    @cached_property
    def _free_variable_congruences(self) -> ModularSolutions:
        """The congruences on the free variables that make the pivot variables integers.

        The modulus is twice the common denominator, since a modulus is at least 2.
        """
        solver, c = (
            self._rational_solutions.reduction.solver,
            self._rational_solutions.pivot_variable_values,
        )
        sides = cast(
            "list[Store[mpq]]",
            [
                solver.free_column_coefficients,
                c if self._rational_solutions.consistent else c.take(None, []),
            ],
        )
        d = 2 * int(QQ.common_denominator(a for side in sides for a in side.elements()))
        ring = IntegersModulo(d)
        N, right = (cast(Store, side.mapped_into(ring, lambda a: int(a * d) % d)) for side in sides)
        return ModularSolutions(N, right, False)

    def _vectors_from_free_variables(self, t: Store, c: Store | None = None) -> Store:
        """Return the vectors with free variables t and pivot variables c − N·t, or −N·t without c."""
        solver, shape = (
            self._rational_solutions.reduction.solver,
            (self.matrix.shape[1], t.shape[1]),
        )
        pivot_values = route.multiply(solver.free_column_coefficients, t).negated()
        pivot_values = pivot_values if c is None else pivot_values.plus(c)
        return pivot_values.placed_in_zero_matrix(shape, solver.pivot_cols).plus(
            t.placed_in_zero_matrix(shape, solver.free_cols)
        )

    @cached_property
    def nullspace(self) -> Matrix:
        """A short basis of the integer solutions of A x = 0, as columns.

        The rows of the Howell form are a triangular basis for the free variables, once each
        missing row is filled by the modulus times a unit vector. LLL then shortens the basis.
        """
        from flint import fmpz_mat

        congruences, size = self._free_variable_congruences, self.nullity
        if not size:
            return self._rational_solutions.nullspace
        modulus = congruences.matrix.domain.order

        def triangular_row(j: int) -> list[int]:
            if j in congruences.null_vectors_by_leading_index:
                return congruences.null_vectors_by_leading_index[j]
            return [modulus if k == j else 0 for k in range(size)]

        free_values = _rational_store((size, size), map(triangular_row, range(size)))
        basis = self._vectors_from_free_variables(free_values.transposed()).transposed()
        # LLL may choose its steps in floats, but each step is exact and unimodular.
        reduced = (
            fmpz_mat([list(map(int, row)) for row in cast(Any, basis.dense_rows())]).lll().tolist()
        )
        leading_positive = (
            row if next(filter(None, row)) > 0 else [-a for a in row] for row in reduced
        )
        return matrix_of(_rational_store(basis.shape, leading_positive).transposed())

    @cached_property
    def particular(self) -> Store:
        """One integer solution, made short by Babai's rounding against the null space."""
        t = cast("Store[int]", self._free_variable_congruences.particular)
        x = self._vectors_from_free_variables(
            _rational_store(t.shape, t.dense_rows()), self._rational_solutions.pivot_variable_values
        )
        basis = store_of(self.nullspace)
        if not self.nullity or not x.rows:
            return x
        gram = route.fastest_solver(route.multiply(basis.transposed(), basis), x.shape[1])
        weights = gram.inverse_times(route.multiply(basis.transposed(), x))
        rounded = weights.mapped(lambda a: RATIONALS.convert(round(cast(Any, a))))
        return x.minus(route.multiply(basis, rounded))

    @cached_property
    def certificate(self) -> Store:
        """A column y for which yᵀA has integer entries and yᵀb does not."""
        rational = self._rational_solutions
        if not rational.consistent:
            y = rational.certificate
            twice_yb = RATIONALS.mul(
                RATIONALS.convert(2), next(y.transposed().times(self.rhs).elements())
            )
            return y.mapped(lambda a: RATIONALS.div(a, twice_yb))
        # For the pivot block B, w·B⁻¹ times the pivot rows is w·[I | N], and times b it is w·c.
        solver, w = (
            rational.reduction.solver,
            cast("Store[int]", self._free_variable_congruences.certificate),
        )
        y = solver.transposed().solve(_rational_store(w.shape, w.dense_rows()))
        return y.placed_in_zero_matrix((self.matrix.shape[0], 1), solver.pivot_rows)


def _rational_store(shape: Shape, rows: Iterable[Iterable[Any]]) -> Store:
    """Return these rows of integers as a matrix over the rationals."""
    return Store.from_lists(
        RATIONALS, shape, ([RATIONALS.convert(int(a)) for a in row] for row in rows)
    )
