"""Keeps worker processes ready, gives them queries, and replaces those that fail or age."""

from __future__ import annotations

import asyncio
import os
import pickle
import random
import signal
import subprocess
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, cast

from ..errors import InputError
from . import worker as worker_program
from .responses import Page, Query, failure_page

MAX_WAITING_REQUESTS = 64
# A request waits for a worker as long as one job may take, and this much more.
_EXTRA_WAIT_SECONDS = 20
# A worker's number of jobs is drawn from this range, so that not all are replaced at once.
JOBS_PER_WORKER = range(500, 1001)
_RESTART_DELAY_SECONDS = 1
# Windows has no SIGKILL, and there SIGTERM ends a process at once.
_KILL_SIGNAL = getattr(signal, "SIGKILL", signal.SIGTERM)
_BLAS_THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_BUSY_MESSAGE = "The server is busy with other requests. Try again in a moment."
_STOPPING_MESSAGE = "The server is stopping. Try again when it has been started again."
_SMALLER_PROBLEM_ADVICE = "Try a smaller problem, or run it with exactlu on the command line."


class _Worker:
    """The server's side of one worker process."""

    def __init__(self, process: asyncio.subprocess.Process) -> None:
        self.process = process
        self.jobs_left = random.choice(JOBS_PER_WORKER)
        self._queries = cast(asyncio.StreamWriter, process.stdin)
        self._replies = cast(asyncio.StreamReader, process.stdout)

    async def read_frame(self) -> Any:
        """Return the worker's next message. Raises `EOFError` if the worker ends first."""
        header = await self._replies.readexactly(worker_program.FRAME_LENGTH.size)
        (length,) = worker_program.FRAME_LENGTH.unpack(header)
        return pickle.loads(await self._replies.readexactly(length))

    async def respond(self, query: Query) -> Page:
        """Return the page for a query. Raises `EOFError` if the worker ends first."""
        self._queries.write(pickle.dumps(query))
        page, is_too_large = await self.read_frame()
        self.jobs_left = 0 if is_too_large else self.jobs_left - 1
        return page

    def kill(self) -> None:
        """End the process, if it still runs.

        `Process.kill` would collect one that has just ended, and asyncio would then complain.
        """
        if self.process.returncode is None:
            with suppress(OSError):
                os.kill(self.process.pid, _KILL_SIGNAL)


async def _start_worker(timeout: float) -> _Worker:
    """Start a worker that imports what this process would, and that Ctrl-C does not reach."""
    environment = os.environ | dict.fromkeys(_BLAS_THREAD_VARIABLES, "1")
    environment["PYTHONPATH"] = os.pathsep.join(sys.path)
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", worker_program.__name__, str(timeout)),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # for Windows
    )
    return _Worker(process)


class WorkerPool:
    """`size` worker processes, which have `timeout` seconds for each query."""

    def __init__(self, size: int, timeout: float) -> None:
        self._size = size
        self._timeout = timeout
        self._workers: set[_Worker] = set()
        self._supervisors: list[asyncio.Task[None]] = []
        # None tells a waiting request that the pool has closed.
        self._idle_workers: asyncio.Queue[_Worker | None] = asyncio.Queue()
        self._waiting_count = 0
        self._is_closed = False

    async def start(self) -> None:
        """Start the workers, and wait until they are ready. Raises `InputError` if one fails."""
        try:
            for _ in range(self._size):
                self._workers.add(await _start_worker(self._timeout))
            for worker in self._workers:
                await worker.read_frame()
        except (OSError, EOFError):
            raise InputError(
                "A worker process could not start. Free some memory, or try fewer --workers."
            ) from None
        self._supervisors = [
            asyncio.create_task(self._supervise(worker)) for worker in self._workers
        ]

    async def close(self) -> None:
        """Kill the workers. Every request that is running or waiting gets the status 503."""
        self._is_closed = True
        for _ in range(self._waiting_count):
            self._idle_workers.put_nowait(None)
        for supervisor in self._supervisors:
            supervisor.cancel()
        for worker in self._workers:
            worker.kill()
        while self._workers:
            await self._workers.pop().process.wait()

    async def respond(self, query: Query, is_abandoned: Callable[[], Awaitable[bool]]) -> Page:
        """Return a worker's page for the query, or one with the status 503.

        No work is done if `is_abandoned` says, when the query's turn comes, that its client left.
        """
        worker = await self._wait_for_worker()
        if worker is None:
            return failure_page(query, 503, _STOPPING_MESSAGE if self._is_closed else _BUSY_MESSAGE)
        try:
            if await is_abandoned():
                return failure_page(query, 503, _BUSY_MESSAGE)
            return await self._run_job(worker, query)
        finally:
            if worker.jobs_left > 0:
                self._idle_workers.put_nowait(worker)
            else:
                worker.kill()

    async def _run_job(self, worker: _Worker, query: Query) -> Page:
        try:
            async with asyncio.timeout(self._timeout):
                return await worker.respond(query)
        except TimeoutError:
            message = f"The work ran out of time ({self._timeout:g} s). {_SMALLER_PROBLEM_ADVICE}"
        except EOFError:
            message = f"The work ran out of memory, or was stopped. {_SMALLER_PROBLEM_ADVICE}"
        worker.jobs_left = 0
        return failure_page(query, 503, _STOPPING_MESSAGE if self._is_closed else message)

    async def _wait_for_worker(self) -> _Worker | None:
        """Return an idle worker, or None if the queue is full, the wait too long or the pool closed."""
        if self._is_closed or self._waiting_count >= MAX_WAITING_REQUESTS:
            return None
        self._waiting_count += 1
        try:
            async with asyncio.timeout(self._timeout + _EXTRA_WAIT_SECONDS):
                while True:
                    worker = await self._idle_workers.get()
                    if worker is None or worker.process.returncode is None:
                        return worker
        except TimeoutError:
            return None
        finally:
            self._waiting_count -= 1

    async def _supervise(self, worker: _Worker) -> None:
        """Offer a ready worker to the requests, and when it ends its replacement, and so on."""
        while True:
            self._idle_workers.put_nowait(worker)
            await worker.process.wait()
            self._workers.discard(worker)
            worker = await self._replacement()

    async def _replacement(self) -> _Worker:
        """Return a new worker that is ready, however many attempts that takes."""
        while True:
            with suppress(OSError):
                worker = await _start_worker(self._timeout)
                self._workers.add(worker)
                with suppress(EOFError):
                    await worker.read_frame()
                    return worker
                self._workers.discard(worker)
            await asyncio.sleep(_RESTART_DELAY_SECONDS)
