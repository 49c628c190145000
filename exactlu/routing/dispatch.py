"""The walk down the table of routes."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from . import table
from .jobs import Goal, Job, Route


def choose(job: Job) -> Any:
    for route in _serving(job.task.goal, job.matrix.domain.family):
        if route.applies(job) and (found := route.run(job)) is not None:
            return found
    raise AssertionError("the core takes any job")


@lru_cache
def _serving(goal: Goal, family: str) -> list[Route]:
    return [x for x in table.ROUTES if goal in x.goals and (not x.families or family in x.families)]
