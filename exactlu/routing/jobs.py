"""A job, which is what the table of routes is asked to do, and a route, which is a row of it."""

from __future__ import annotations

from collections.abc import Callable
from enum import Flag, auto
from typing import Any, NamedTuple

from ..core.pivot_rules import RANK_PROFILE, Rule
from ..core.solver import Solver
from ..core.store import Store
from ..domains.ring import E
from .sizes import is_sparse


class Goal(Flag):
    """The kind of result that is wanted of a matrix, such as its factors or a product."""

    FACTORS = auto()  # an `Elimination` by the task's rule
    MINORS = auto()  # an `Elimination`, preferably one that computes minors and not fractions
    ANSWERS = auto()  # any `Solver`
    PRODUCT = auto()  # a `Store`: the matrix times the job's `right_factor`


class Task(NamedTuple):
    """A description of what to compute for a matrix, from which an algorithm is chosen.

    An elimination follows `rule`, which if `lenient` may pass over a pivot that cannot be decided.
    A solver will be asked for about `expected_rhs_count` solutions and, with `wants_determinant`,
    for the determinant of its pivot block. With `leftmost`, its pivot columns are those of the
    reduced echelon form.
    """

    goal: Goal
    rule: Rule = RANK_PROFILE
    lenient: bool = False
    expected_rhs_count: int = 0
    leftmost: bool = False
    wants_determinant: bool = False

    @property
    def wants_factors(self) -> bool:
        """True if L and U by the given pivot rule are wanted, and not just a way to solve."""
        return self.goal is not Goal.ANSWERS

    @property
    def wants_only_rank(self) -> bool:
        """True if a solver will be asked for neither solutions nor a determinant."""
        return not self.expected_rhs_count and not self.wants_determinant


class Job(NamedTuple):
    """A matrix together with what is to be computed for it.

    It never changes: an algorithm that needs another job makes a new one. `run_subjob` runs such a
    new job. `is_sparse` says whether the sparse routes are to be tried. `right_factor_or_rhs` is
    the right factor of a product, or a system's right-hand side if known.
    """

    matrix: Store[Any]
    task: Task
    run_subjob: Callable[[Job], Any]
    is_sparse: bool
    right_factor_or_rhs: Store[Any] | None = None

    @staticmethod
    def of(
        matrix: Store[Any],
        task: Task,
        choose: Callable[[Job], Any],
        right: Store[Any] | None = None,
    ) -> Job:
        """Return the job for a matrix and a task, marked as sparse if there are few nonzeros."""
        return Job(matrix, task, choose, is_sparse(matrix), right)

    @property
    def right_factor(self) -> Store[Any]:
        """The matrix B, for a job that computes a matrix product A·B."""
        assert self.right_factor_or_rhs is not None
        return self.right_factor_or_rhs


def always_applies(job: Job) -> bool:
    """Return True for any job. It is the condition of an algorithm that can always be used."""
    return True


class Route(NamedTuple):
    """One algorithm for a job, with the test of whether it applies.

    `run` returns what the core would have returned, or None to give up. It imports what it needs.
    The route serves the domains of its `domain_families`, or all if there are none. If it
    `is_kernel`, its result is checked before anyone receives it.
    """

    name: str
    goals: Goal
    domain_families: tuple[str, ...]
    applies: Callable[[Job], bool]
    run: Callable[[Job], object]
    is_kernel: bool = False


def run_as_dense(choose: Callable[[Job], Any], matrix: Store[Any], task: Task) -> Any:
    """Return the result of a task on a matrix that is taken as dense, whatever its zeros."""
    return choose(Job(matrix, task, choose, is_sparse=False))


def solver_for_one_solution(
    choose: Callable[[Job], Solver[E]], matrix: Store[E], minor: bool = False
) -> Solver[E]:
    """Return a solver of `matrix` that is chosen to be fastest for a single right-hand side.

    The function `choose` picks it. This is a top-level function so that it can be pickled.
    """
    return choose(
        Job.of(matrix, Task(Goal.ANSWERS, expected_rhs_count=1, wants_determinant=minor), choose)
    )
