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


def best_time(call, budget=2.0, max_runs=300, before=lambda: None):
    """Return the shortest time of `call`, and its result.

    It is repeated for about `budget` seconds, and `before` runs untimed before each call.
    """
    times = []
    while len(times) < max_runs and (
        sum(times) < budget or (len(times) < 2 and times[0] < 3 * budget)
    ):
        result = None
        before()
        if not times or times[-1] > 0.05:
            gc.collect()
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def format_seconds(seconds):
    """Return a time as text, in seconds or milliseconds."""
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"


def print_row(*cells):
    """Print one row of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*names):
    """Start a Markdown table with these column names."""
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def print_comparison_heading():
    """Start a table for the rows that `compare` prints."""
    print_heading("Work", "Peer", "Peer's time", "exactlu", "Ratio")


def compare(work, peer_name, peer, ours, agree, before=lambda: None):
    """Time both sides, check that their answers agree, and print a row."""
    peer_time, expected = best_time(peer, before=before)
    our_time, answer = best_time(ours, before=before)
    if not agree(answer, expected):
        raise SystemExit(f"{work}: the answers differ")
    print_row(
        work,
        peer_name,
        format_seconds(peer_time),
        format_seconds(our_time),
        f"{peer_time / our_time:.3g}×",
    )


_MEASURING_SCRIPT = """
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


def measure_in_new_process(setup, work, size="0"):
    """Return the seconds and the rise of peak memory in bytes of `work`, and the value of `size`.

    The arguments are Python source, and `size` may use `result`, the value of `work`. Linux only.
    """
    script = _MEASURING_SCRIPT.format(setup=setup, work=work, size=size)
    return tuple(map(float, subprocess.check_output([sys.executable, "-c", script]).split()))
