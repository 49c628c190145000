"""Caches of results that depend on the limits in force."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

from ...runtime.limits import current_limit

Function = TypeVar("Function", bound=Callable[..., Any])


def lru_cache_keyed_by_limits(size: int, *names: str) -> Callable[[Function], Function]:
    """Return a decorator like `lru_cache` whose keys include the values of the named limits."""

    def decorate(function: Function) -> Function:
        @lru_cache(size)
        def cached(_limits: tuple[int, ...], *arguments: Any, **options: Any) -> Any:
            return function(*arguments, **options)

        @wraps(function)
        def wrapper(*arguments: Any, **options: Any) -> Any:
            return cached(tuple(map(current_limit, names)), *arguments, **options)

        return cast(Function, wrapper)

    return decorate
