"""The checks that a kernel's result passes as it leaves the table of routes.

They are a net for faults in the code, and no part of any proof. What fails is never returned: the
other routes compute it again, with a warning. Solutions and factors are built when they are first
asked for, so they are checked then.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

from gmpy2 import invert

from ..core.elimination import Elimination, SchurComplementSolver, StoredElimination, leading_minors
from ..core.solver import Solver
from ..core.store import Store
from ..domains.ring import E
from ..errors import failed_check_error, warn_of_failed_check
from ..kernels import cutoffs
from ..kernels.freivalds import FreivaldsTester, passes_random_test
from ..kernels.rational.cleared import IntegerMinorsElimination
from ..runtime.lazy import cached_property
from ..runtime.work import progress_subrange
from .jobs import Goal, Job, Task

# Does a task on a matrix, by any route but the one whose result is being checked.
FallbackRouteRunner = Callable[[Store[Any], Task], Any]


def checked_kernel_result(result: Any, job: Job, other_routes: FallbackRouteRunner) -> Any:
    """Return the result of a fast algorithm after a random check, or None if the check fails.

    A result that is computed on demand is wrapped, so that it is checked when it is used.
    """
    if isinstance(result, Store):
        is_right = _check_result_and_warn_on_failure(
            "a product", _passes_product_test, job.matrix, job.right_factor, result
        )
        return result if is_right else None
    if isinstance(result, StoredElimination | SchurComplementSolver):
        return result  # The route left the work to the core.
    if isinstance(result, IntegerMinorsElimination):
        is_right = _check_result_and_warn_on_failure(
            "a factorization", _are_fraction_free_factors, result
        )
        return result if is_right else None
    if job.task.goal is Goal.ANSWERS:
        return CheckedSolver(result, other_routes)
    return CheckedElimination(result, partial(other_routes, job.matrix, job.task), other_routes)


def _check_result_and_warn_on_failure(
    what: str, test: Callable[..., bool], subject: Any, *arguments: Any
) -> bool:
    """Return whether a computed result passes a randomized `test`, and warn if it does not."""
    with progress_subrange(0, 0):
        if passes_random_test(subject.domain, lambda tester: test(tester, subject, *arguments)):
            return True
    warn_of_failed_check(what)
    return False


def _passes_product_test(
    tester: FreivaldsTester, left: Store[E], right: Store[E], product: Store[E]
) -> bool:
    if min(*left.shape, right.shape[1]) < cutoffs.MIN_CHECKED_PRODUCT_SIDE:
        return True  # the test would be the same work again
    return tester.is_product(left, right, product)


def _are_fraction_free_factors(tester: FreivaldsTester, factors: IntegerMinorsElimination) -> bool:
    """Test that A, with its rows scaled, is the sum of the terms X_k·Y_k / (M_k·M_(k+1)).

    X_k and Y_k are the k-th column and row of minors, and the M_k are the leading minors.
    """
    matrix, prime = factors.matrix, tester.field.order
    if leading_minors(factors.column_minors, factors.pivot_rows) != factors.leading_integer_minors:
        return False
    leading = [minor % prime for minor in factors.leading_integer_minors]
    weights = [int(invert(a * b, prime)) for a, b in pairwise(leading)]
    scales = [
        tester.element_image(factors.row_denominators.get(i, 1)) for i in range(matrix.shape[0])
    ]
    if not all(scales):
        raise ZeroDivisionError
    vectors = tester.random_vectors(matrix.shape[1])
    halfway = tester.image_times_vectors(factors.row_minors, vectors).scaled_rows(weights)
    product = tester.image_times_vectors(factors.column_minors.transposed(), halfway)
    return product.equals(tester.image_times_vectors(matrix, vectors).scaled_rows(scales))


def _is_solution(
    tester: FreivaldsTester, solver: Solver[E], solution: Store[E], rhs: Store[E]
) -> bool:
    """Test on random vectors that the solver's pivot submatrix times `solution` is `rhs`."""
    vectors = tester.random_vectors(rhs.shape[1])
    x = tester.image_times_vectors(solution, vectors)
    x = x.placed_in_zero_matrix((solver.matrix.shape[1], x.shape[1]), solver.pivot_cols)
    reached = tester.image_times_vectors(solver.matrix, x).take(solver.pivot_rows)
    return reached.equals(tester.image_times_vectors(rhs, vectors))


def _are_free_column_coefficients(
    tester: FreivaldsTester, solver: Solver[E], dependencies: Store[E]
) -> bool:
    """Test that the columns without pivots equal the pivot columns times `dependencies`."""
    vectors = tester.random_vectors(len(solver.free_cols))
    shape = (solver.matrix.shape[1], vectors.shape[1])
    on_pivot_cols = tester.image_times_vectors(dependencies, vectors).placed_in_zero_matrix(
        shape, solver.pivot_cols
    )
    on_free_cols = vectors.placed_in_zero_matrix(shape, solver.free_cols)
    # Where the entries have relations, the other rows may agree only by them.
    rows = solver.pivot_rows if solver.domain.can_simplify else None
    left, right = (
        tester.image_times_vectors(solver.matrix, x).take(rows)
        for x in (on_pivot_cols, on_free_cols)
    )
    return left.equals(right)


def _is_pivot_block_determinant(
    tester: FreivaldsTester, solver: Solver[E], minor: E, other_routes: FallbackRouteRunner
) -> bool:
    """Test that `minor` is the pivot submatrix's determinant, by redoing it in a finite field."""
    block = tester.matrix_image(solver.matrix.take(*solver.pivot_indices))
    expected = other_routes(block, Task(Goal.ANSWERS, wants_determinant=True)).determinant()
    return tester.field.equal(tester.element_image(minor), expected)


class CheckedSolver(Solver[E]):
    """A wrapper of a fast solver that checks each answer, and recomputes one that is wrong.

    Callers have already used its pivots, so a replacement has to keep them. If the pivots
    themselves prove wrong, that is an error.
    """

    def __init__(self, unchecked: Solver[E], other_routes: FallbackRouteRunner) -> None:
        super().__init__(unchecked.matrix, unchecked.pivot_indices, unchecked.leftmost)
        self.unchecked, self.other_routes = unchecked, other_routes

    def _fallback_pivot_block_solver(self, columns: int = 0, minor: bool = False) -> Solver[E]:
        """Return a solver of the pivot submatrix by another algorithm, after a failed check."""
        task = Task(Goal.ANSWERS, expected_rhs_count=columns, wants_determinant=minor)
        solver: Solver[E] = self.other_routes(self.matrix.take(*self.pivot_indices), task)
        if solver.rank < self.rank:
            raise failed_check_error("the choice of pivots")
        return solver

    def solve(self, rhs: Store[E]) -> Store[E]:
        solution = self.unchecked.solve(rhs)
        if not rhs.shape[0] * rhs.shape[1] or _check_result_and_warn_on_failure(
            "a solution", _is_solution, self, solution, rhs
        ):
            return solution
        return self._fallback_pivot_block_solver(rhs.shape[1]).inverse_times(rhs)

    @cached_property
    def free_column_coefficients(self) -> Store[E]:
        dependencies = self.unchecked.free_column_coefficients
        if not self.free_cols or _check_result_and_warn_on_failure(
            "a null space", _are_free_column_coefficients, self, dependencies
        ):
            return dependencies
        free = self.matrix.take(self.pivot_rows, self.free_cols)
        dependencies = self._fallback_pivot_block_solver(free.shape[1]).inverse_times(free)
        if not passes_random_test(
            self.domain,
            partial(_are_free_column_coefficients, solver=self, dependencies=dependencies),
        ):
            raise failed_check_error("the rank")
        return dependencies

    def pivot_block_determinant(self) -> E:
        minor = self.unchecked.pivot_block_determinant()
        if self.domain.order:  # it is from one elimination, which is what the test would repeat
            return minor
        if _check_result_and_warn_on_failure(
            "a determinant", _is_pivot_block_determinant, self, minor, self.other_routes
        ):
            return minor
        return self._fallback_pivot_block_solver(minor=True).determinant()

    def has_leftmost_pivots(self) -> bool:
        return self.unchecked.has_leftmost_pivots()

    def transposed(self) -> Solver[E]:
        return CheckedSolver(self.unchecked.transposed(), self.other_routes)


class CheckedElimination(Elimination[E]):
    """A wrapper of a fast LU factorization that checks L·U = A when the factors are first read.

    `eliminate_again` gives the same factorization by another algorithm.
    """

    def __init__(
        self,
        unchecked: Elimination[E],
        eliminate_again: Callable[[], Elimination[E]],
        other_routes: FallbackRouteRunner,
    ) -> None:
        super().__init__(unchecked.matrix, unchecked.pivot_indices, unchecked.leftmost)
        self.unchecked, self.other_routes = unchecked, other_routes
        self.eliminate_again = eliminate_again

    @cached_property
    def _verified_elimination(self) -> Elimination[E]:
        """The wrapped factorization if L·U = A checks out, and else one by another algorithm."""
        unchecked = self.unchecked
        if _check_result_and_warn_on_failure(
            "a factorization",
            FreivaldsTester.is_product,
            unchecked.l_columns.transposed(),
            unchecked.u_rows,
            self.matrix,
        ):
            return unchecked
        replacement = self.eliminate_again()
        if replacement.pivot_positions != self.pivot_positions:
            raise failed_check_error("the choice of pivots")
        return replacement

    def _l_columns(self) -> Store[E]:
        return self._verified_elimination.l_columns

    def _u_rows(self) -> Store[E]:
        return self._verified_elimination.u_rows

    def _pivots(self) -> list[E]:
        return self.unchecked.pivots

    def solve(self, rhs: Store[E]) -> Store[E]:
        return CheckedSolver(self.unchecked, self.other_routes).solve(rhs)

    def transposed(self) -> Elimination[E]:
        again = partial(_eliminate_and_transpose, self.eliminate_again)
        return CheckedElimination(self.unchecked.transposed(), again, self.other_routes)


def _eliminate_and_transpose(eliminate: Callable[[], Elimination[E]]) -> Elimination[E]:
    return eliminate().transposed()
