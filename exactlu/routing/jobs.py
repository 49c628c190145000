"""What is asked of the table of routes, and what a row of that table is."""

from __future__ import annotations

from collections.abc import Callable
from enum import Flag, auto
from typing import Any, NamedTuple

from ..core.pivoting import PROFILE, Rule
from ..core.solver import Solver
from ..core.store import Store
from ..domains.ring import E
from ..errors import LimitError
from ..kernels import cutoffs
from ..runtime.lazy import cached_property
from .sizes import growth


class Goal(Flag):
    FACTORS = auto()  # an `Elimination` by the task's rule
    MINORS = auto()  # the same, best with its minors computed as such
    ANSWERS = auto()  # any `Solver`
    PRODUCT = auto()  # a `Store`: the matrix times the job's `right`


class Task(NamedTuple):
    """A solver is for about `columns` solutions and, if asked, for the `minor`.

    With `leftmost`, its pivot columns are those of the reduced echelon form. If `lenient`, the
    rule may pass over a pivot that cannot be decided.
    """

    goal: Goal
    rule: Rule = PROFILE
    lenient: bool = False
    columns: int = 0
    leftmost: bool = False
    minor: bool = False

    @property
    def factors(self) -> bool:
        return self.goal is not Goal.ANSWERS


class Job:
    """A task on one matrix, and what the routes that declined it have found out.

    `choose` does another job, for a route that leaves a part of its work to others.
    """

    right: Store[Any]
    rhs: Store[Any] | None = None  # what a solver will be asked for, where that is known
    is_for_the_core = False  # whether the routes for polynomials are to leave it alone
    stopped: LimitError | None = None  # the limit that the core has passed on it
    cleared: Any = None  # its rows as polynomials

    def __init__(self, matrix: Store[Any], task: Task, choose: Callable[[Job], Any]) -> None:
        self.matrix, self.task, self.choose = matrix, task, choose

    @cached_property
    def growth(self) -> float:
        return growth(self.matrix)

    @cached_property
    def is_sparse(self) -> bool:
        """A route that finds sparse methods to gain too little sets it to False."""
        return is_sparse(self.matrix)

    def dense(self, matrix: Store[E], task: Task) -> Any:
        """Another job, on a matrix that is to be taken as dense."""
        job = Job(matrix, task, self.choose)
        job.is_sparse = False
        return self.choose(job)


def always(job: Job) -> bool:
    return True


class Route(NamedTuple):
    """One way to a result. It gives what the core would have given, or None to decline.

    It serves the domains of these `families`, or all if there are none. `run` imports what it
    needs. If it `is_kernel`, its result is checked before anyone receives it.
    """

    name: str
    goals: Goal
    families: tuple[str, ...]
    applies: Callable[[Job], bool]
    run: Callable[[Job], object]
    is_kernel: bool = False


def is_sparse(matrix: Store[E]) -> bool:
    m, n = matrix.shape
    if min(m, n) < cutoffs.SPARSE_SIZE and m * n <= cutoffs.ARRAY_CELLS:
        return not m * n
    return matrix.nnz < m * n * (0.5 if m * n > cutoffs.DENSE_CELLS else cutoffs.SPARSE_SHARE)


def any_solver(
    choose: Callable[[Job], Solver[E]], matrix: Store[E], minor: bool = False
) -> Solver[E]:
    """For one solution. With `choose` filled in, it can be sent to another process."""
    return choose(Job(matrix, Task(Goal.ANSWERS, columns=1, minor=minor), choose))
