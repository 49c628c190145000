"""Long work: where its progress is reported, and which executor shares it.

A public function opens a `Work`, and the routes below it call `report`, `part` and `spread`
without passing anything along.
"""

from __future__ import annotations

import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any, Protocol, TypeVar

from ..errors import InputError
from .memory import OutOfMemoryError

T = TypeVar("T")
Progress = Callable[[int, int], object] | bool | None

TOTAL = 1000
_TASKS_AHEAD = 32
_UNWATCHED = nullcontext()
_current: ContextVar[Work | None] = ContextVar("work", default=None)


class Executor(Protocol):
    """What is used of a `concurrent.futures.Executor`, whose module is slow to import."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any: ...


class Bar:
    """A progress bar on standard error, which appears after `delay` seconds."""

    def __init__(self, delay: float = 0.0) -> None:
        self._from = time.monotonic() + delay
        self._shown = -1

    def __call__(self, done: int, total: int) -> None:
        percent = 100 * done // total
        if percent != self._shown and time.monotonic() >= self._from:
            self._shown = percent
            self._write(f"\r[{'#' * (percent * 3 // 10):<30}] {percent:3}%")

    def close(self) -> None:
        """Wipe the bar, so that what is printed next starts on a clean line."""
        if self._shown >= 0:
            self._write("\r" + " " * 37 + "\r")
            self._shown = -1

    @staticmethod
    def _write(text: str) -> None:
        sys.stderr.write(text)
        sys.stderr.flush()


class Work:
    """The `progress` and `executor` of one call. With neither, the caller's own stay in force."""

    def __init__(self, progress: Progress, executor: Executor | None) -> None:
        if progress and progress is not True and not callable(progress):
            raise InputError("progress= takes True, or a function of done and total.")
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError("executor= takes a concurrent.futures.Executor.")
        self.listener = Bar() if progress is True else progress if callable(progress) else None
        self.executor = executor
        self.span = (0.0, 1.0)
        self.done = -1
        self._token: Any = None

    def __enter__(self) -> None:
        if self.listener is not None or self.executor is not None:
            self._token = _current.set(self)

    def __exit__(self, kind: object, error: object, _: object) -> None:
        if self._token is not None:
            _current.reset(self._token)
            if self.listener is not None and kind is None:
                self.listener(TOTAL, TOTAL)
            if isinstance(self.listener, Bar):
                self.listener.close()
        if isinstance(error, MemoryError) and not isinstance(error, OutOfMemoryError):
            raise OutOfMemoryError("The memory ran out. It takes a machine with more.") from error


def report(fraction: float) -> None:
    """Say how much of the present part is done. What the listener hears never goes back."""
    work = _current.get()
    if work is not None and work.listener is not None:
        start, width = work.span
        done = min(int(TOTAL * (start + width * min(fraction, 1.0))), TOTAL - 1)
        # A bar also hears of work that gains nothing, or it could miss its time to appear.
        if done > work.done or isinstance(work.listener, Bar):
            work.done = max(done, work.done)
            work.listener(work.done, TOTAL)


def part(start: float, end: float) -> AbstractContextManager[None]:
    """Count the work of a block as the stretch from `start` to `end` of the present part."""
    work = _current.get()
    return _UNWATCHED if work is None else _stretch(work, start, end)


@contextmanager
def _stretch(work: Work, start: float, end: float) -> Iterator[None]:
    offset, width = outer = work.span
    work.span = (offset + width * start, width * (end - start))
    try:
        yield
    finally:
        work.span = outer


def is_watched() -> bool:
    """Whether there is a listener or an executor."""
    return _current.get() is not None


def is_shared() -> bool:
    """Whether there is an executor to give tasks to."""
    work = _current.get()
    return work is not None and work.executor is not None


def spread(function: Callable[..., T], tasks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
    """The results of `function` on independent tasks, in order, from the executor if any."""
    work = _current.get()
    if work is None or work.executor is None:
        for task in tasks:
            with part(0, 0):
                result = function(*task)
            yield result
        return
    pending: deque[Any] = deque()
    try:
        for task in tasks:
            pending.append(work.executor.submit(function, *task))
            if len(pending) >= _TASKS_AHEAD:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
