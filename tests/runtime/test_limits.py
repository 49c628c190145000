"""Errors, and the scope of `limits`."""

import asyncio
import pickle
import threading
from contextlib import closing

import pytest

import exactlu as xl


def test_errors_survive_pickling():
    calls = [
        lambda: xl.lu("0 1; 1 0"),
        lambda: xl.cholesky("1 x; x -1"),
        lambda: xl.solve("1 1", ["x"]),
        lambda: xl.solve("1; 1", [1, 2], field="GF(4)"),
        lambda: xl.inverse("0"),
        lambda: xl.Matrix("1e999999999"),
    ]
    for call in calls:
        with pytest.raises(xl.ExactLUError) as caught:
            call()
        unpickled = pickle.loads(pickle.dumps(caught.value))
        assert type(unpickled) is caught.type
        assert str(unpickled) == str(caught.value)
        assert str(vars(unpickled)) == str(vars(caught.value))


def test_limits_hold_for_one_block_in_one_thread():
    other_thread_results = []
    with xl.limits(digits=10):
        with pytest.raises(xl.LimitError):
            xl.Matrix("10^20")
        thread = threading.Thread(target=lambda: other_thread_results.append(xl.Matrix("10^20")))
        thread.start()
        thread.join()
    assert other_thread_results == [xl.Matrix("10^20")]


def test_an_unknown_limit_is_refused():
    with pytest.raises(xl.InputError, match="no limit"), xl.limits(speed=1):
        pass


def test_limits_hold_for_their_own_task_under_asyncio():
    async def is_refused(delay, **values):
        with xl.limits(**values):
            await asyncio.sleep(delay)
            try:
                return xl.Matrix("10^5") != [[100000]]
            except xl.LimitError:
                return True

    async def run_both_tasks():
        return await asyncio.gather(is_refused(0.01, digits=3), is_refused(0.02, depth=200))

    # A loop of its own: `asyncio.run` would unset this thread's loop, which Dask needs.
    with closing(asyncio.new_event_loop()) as loop:
        assert loop.run_until_complete(run_both_tasks()) == [True, False]
    assert xl.Matrix("10^5") == [[100000]]
