"""Running a job by the first route in the table that applies, and checking a kernel's result."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import Any

from ..core.store import Store
from . import table
from .jobs import Goal, Job, Route, Task
from .log import log_route


def run_first_applicable_route(job: Job, checks: bool = True, failed: tuple[str, ...] = ()) -> Any:
    """Run `job` by the first algorithm (route) that applies and succeeds; return its result.

    With `checks`, a kernel's result is checked. The routes named in `failed` are passed over.
    """
    for route in _routes_for(job.task.goal, job.matrix.domain.family):
        if route.name in failed or not route.applies(job):
            continue
        log_route(route.name, "starts", job)
        result = _run_checked(route, job, failed) if checks and route.is_kernel else route.run(job)
        if result is not None:
            return result
        log_route(route.name, "gives up", job)
    raise AssertionError("the core takes any job")


def _run_checked(route: Route, job: Job, failed: tuple[str, ...]) -> Any:
    """Run one fast algorithm and check its result. Return None if it gives up or is wrong."""
    # The check of a kernel's result covers the parts that it leaves to other routes.
    result = route.run(
        job._replace(run_subjob=partial(run_first_applicable_route, checks=False, failed=failed))
    )
    if result is None:
        return None
    from .checks import checked_kernel_result

    return checked_kernel_result(
        result, job, partial(_run_without_failed_routes, (*failed, route.name))
    )


def _run_without_failed_routes(failed: tuple[str, ...], matrix: Store[Any], task: Task) -> Any:
    """Return the result of a task by any route but those named in `failed`."""
    choose_other = partial(run_first_applicable_route, failed=failed)
    return choose_other(Job.of(matrix, task, choose_other))


@lru_cache
def _routes_for(goal: Goal, family: str) -> list[Route]:
    """Return the algorithms that can compute this kind of result over this kind of domain."""
    return [
        route
        for route in table.ROUTES
        if goal in route.goals and (not route.domain_families or family in route.domain_families)
    ]
