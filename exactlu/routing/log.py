"""The record of which routes are taken, at debug level on the logger ``exactlu``."""

from __future__ import annotations

import sys
from functools import cache
from typing import TYPE_CHECKING

from .jobs import Job

if TYPE_CHECKING:
    from logging import Logger


@cache
def _logger() -> Logger:
    import logging

    return logging.getLogger("exactlu")


def log_route(name: str, event: str, job: Job) -> None:
    """Log what an algorithm does with a job, as in ``FLINT starts: ANSWERS, 9×9 over QQ``."""
    # Nobody can listen without importing `logging`, so other programs are spared that import.
    if "logging" in sys.modules:
        matrix, goal = job.matrix, job.task.goal.name
        _logger().debug("%s %s: %s, %d×%d over %s", name, event, goal, *matrix.shape, matrix.domain)
