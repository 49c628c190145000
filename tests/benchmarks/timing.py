"""Timing, memory and tables for the benchmarks."""

import gc
import os
import subprocess
import sys
import time
from pathlib import Path

# SymPy would otherwise compute on python-flint, which is a peer of its own here.
os.environ.setdefault("SYMPY_GROUND_TYPES", "gmpy")
sys.path.append(str(Path(__file__).resolve().parents[1]))  # for `support`


def best(call, budget=2.0, most=300, before=lambda: None):
    """The shortest time of as many runs as fit the budget, and the result."""
    times = []
    while len(times) < most and (sum(times) < budget or (len(times) < 2 and times[0] < 3 * budget)):
        result = None
        before()
        if not times or times[-1] > 0.05:
            gc.collect()
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def shown(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"


def line(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*names):
    print()
    line(*names)
    line(*["---"] * len(names))


def versus_heading():
    heading("Work", "Peer", "Peer's time", "exactlu", "Ratio")


def versus(work, peer_name, peer, ours, agree, before=lambda: None):
    """Time both sides, check that their answers agree, and print a row."""
    (theirs, expected), (mine, found) = best(peer, before=before), best(ours, before=before)
    if not agree(found, expected):
        raise SystemExit(f"{work}: the answers differ")
    line(work, peer_name, shown(theirs), shown(mine), f"{theirs / mine:.3g}×")


_MEASURE = """
import re, time, numpy as np, exactlu as xl
def kilobytes(name):
    return int(re.search(name + r":\\s+(\\d+)", open("/proc/self/status").read())[1])
xl.inverse(np.random.default_rng(0).integers(-99, 100, (60, 60)))
np.ones((1500, 1500)) @ np.ones((1500, 1500))
{setup}
open("/proc/self/clear_refs", "w").write("5")
before, start = kilobytes("VmRSS"), time.perf_counter()
result = {work}
seconds, peak = time.perf_counter() - start, kilobytes("VmHWM") - before
print(seconds, 1024 * peak, {size})
"""


def memory(setup, work, size="0"):
    """In a new process on Linux: the time, the rise of peak memory in bytes, and `size`."""
    script = _MEASURE.format(setup=setup, work=work, size=size)
    return tuple(map(float, subprocess.check_output([sys.executable, "-c", script]).split()))
