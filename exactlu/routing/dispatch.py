"""The walk down the table of routes, at whose exit the result of a kernel is checked."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import Any

from ..core.store import Store
from . import table
from .jobs import Goal, Job, Route, Task


def choose(job: Job, checks: bool = True, failed: tuple[str, ...] = ()) -> Any:
    """Return the result of the first route that applies to `job` and does not give up.

    With `checks`, a kernel's result is checked. The routes named in `failed` are passed over.
    """
    for route in _serving(job.task.goal, job.matrix.domain.family):
        if route.name in failed or not route.applies(job):
            continue
        is_checked = checks and route.is_kernel
        # The check of a kernel's result covers the parts that it leaves to other routes.
        job.choose = partial(choose, checks=checks and not is_checked, failed=failed)
        result = route.run(job)
        if result is not None and is_checked:
            from .checks import checked

            result = checked(result, job, partial(_choose_without, (*failed, route.name)))
        if result is not None:
            return result
    raise AssertionError("the core takes any job")


def _choose_without(failed: tuple[str, ...], matrix: Store[Any], task: Task) -> Any:
    return choose(Job(matrix, task, choose), failed=failed)


@lru_cache
def _serving(goal: Goal, family: str) -> list[Route]:
    return [x for x in table.ROUTES if goal in x.goals and (not x.families or family in x.families)]
