import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import pytest
from support.samples import random_rows

import exactlu as xl
from exactlu.runtime import work

pytestmark = pytest.mark.usefixtures("small_blocks")


@pytest.mark.parametrize("call", [xl.plu, xl.det, xl.inverse, xl.rank, xl.analyze, xl.nullspace])
@pytest.mark.parametrize("field", [None, "GF(65521)"])
def test_progress_rises_to_the_total(call, field):
    seen = []
    call(random_rows(45, 45, 1), field=field, progress=lambda *pair: seen.append(pair))
    assert len(seen) > 2 and seen == sorted(seen) and seen[-1][0] == seen[-1][1]
    assert len({total for _, total in seen}) == 1


def test_a_bar_and_an_interruption(capsys):
    xl.det(random_rows(30, 30), progress=True)
    captured = capsys.readouterr()
    assert "100%" in captured.err and not captured.out

    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        xl.plu(random_rows(30, 30), progress=interrupt)


def test_a_late_bar_appears_though_progress_stands_still(capsys, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(work.time, "monotonic", lambda: clock[0])
    with work.Work(work.Bar(delay=1), None):
        work.report(0.5)
        assert not capsys.readouterr().err
        clock[0] = 2.0
        work.report(0.1)
        assert "50%" in capsys.readouterr().err


class Counted:
    """An executor that counts its tasks, and calls `midway` at the third."""

    def __init__(self, inner, midway=lambda: None):
        self.inner, self.midway, self.tasks = inner, midway, 0

    def submit(self, *task):
        self.tasks += 1
        if self.tasks == 3:
            self.midway()
        return self.inner.submit(*task)


def assert_executor_changes_nothing(executor):
    rows = [[Fraction(x) for x in row] for row in random_rows(70, 70)]
    assert xl.plu(rows, executor=executor).U == xl.plu(rows).U
    before = executor.tasks
    assert xl.det(rows, executor=executor) == xl.det(rows)
    assert executor.tasks > before > 3


@pytest.mark.parametrize(
    "pool", [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))]
)
def test_pools(pool):
    with pool(2) as executor:
        assert_executor_changes_nothing(Counted(executor))


def test_a_dask_cluster_that_loses_a_worker():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert_executor_changes_nothing(Counted(client.get_executor()))
        lost = next(iter(cluster.workers.values())).process.process.pid
        assert_executor_changes_nothing(Counted(client.get_executor(), lambda: os.kill(lost, 9)))
        assert lost not in client.run(os.getpid).values()
