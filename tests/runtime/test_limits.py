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
        twin = pickle.loads(pickle.dumps(caught.value))
        assert type(twin) is caught.type and str(twin) == str(caught.value)
        assert str(vars(twin)) == str(vars(caught.value))


def test_limits_hold_for_one_block_in_one_thread():
    elsewhere = []
    with xl.limits(digits=10):
        with pytest.raises(xl.LimitError):
            xl.Matrix("10^20")
        thread = threading.Thread(target=lambda: elsewhere.append(xl.Matrix("10^20")))
        thread.start()
        thread.join()
    assert elsewhere == [xl.Matrix("10^20")]
    with pytest.raises(xl.InputError, match="no limit"), xl.limits(speed=1):
        pass


def test_limits_hold_for_their_own_task_under_asyncio():
    async def refuses(wait, **values):
        with xl.limits(**values):
            await asyncio.sleep(wait)
            try:
                return xl.Matrix("10^5") != [[100000]]
            except xl.LimitError:
                return True

    async def both():
        return await asyncio.gather(refuses(0.01, digits=3), refuses(0.02, depth=200))

    # A loop of its own: `asyncio.run` would unset this thread's loop, which Dask needs.
    with closing(asyncio.new_event_loop()) as loop:
        assert loop.run_until_complete(both()) == [True, False]
    assert xl.Matrix("10^5") == [[100000]]
