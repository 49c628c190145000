"""Polynomial and algebraic matrices, beside Giac, Singular, GiNaC and PARI.

We are timed from SymPy input to SymPy output, and a peer as a whole process, both in CPU seconds.
"""

import resource
import shutil
import subprocess
import tempfile
import time
from multiprocessing import get_context

from timing import format_seconds, print_heading, print_row

# isort: split
import sympy
from support import workloads

import exactlu as xl

PEER_TIMEOUT = 120  # seconds


def nested_list_text(rows):
    """Return the rows as text such as [[x^2,1],[0,y]]."""
    inner = ("[" + ",".join(map(str, row)) + "]" for row in rows)
    return ("[" + ",".join(inner) + "]").replace("**", "^")


# Each of these returns a peer's command, and the script that it reads from standard input.


def giac_job(work, A, b):
    call = "det(A)" if work == "det" else f"linsolve(A,{list(b)})"
    return ["giac"], f"A:={nested_list_text(A.tolist())}:;\nr:=normal({call}):;\n"


def singular_job(work, A, b):
    names, entries = ",".join(map(str, A.free_symbols)), ",".join(map(str, A)).replace("**", "^")
    declared = f"ring R=0,({names}),dp;matrix A[{A.rows}][{A.cols}]={entries};"
    return ["Singular", "-q"], declared + "poly d=det(A);quit;\n"


def ginac_job(work, A, b):
    return ["ginsh"], f"d=expand(determinant({nested_list_text(A.tolist())})):\n"


def pari_job(work, A, b):
    entries = "".join(f"A[{i + 1},{j + 1}]={a};" for (i, j), a in A.todok().items())
    script = f"A=matrix({A.rows},{A.cols});{entries}r=matsolve(A,{list(b)}~);\n"
    return ["gp", "-q", "-s", "2G"], script


ROWS = [
    ("det", "resolvent", (100,), giac_job),
    ("solve", "resolvent", (80,), giac_job),
    ("det", "polynomial", (40, 1), giac_job),
    ("det", "polynomial", (24, 2), giac_job),
    ("solve", "polynomial", (20, 2), giac_job),
    ("det", "polynomial", (12, 3), singular_job),
    ("det", "toeplitz", (11,), singular_job),
    ("det", "lewis_wester_o", (), ginac_job),
    ("solve", "markov", (500,), pari_job),
    ("solve", "biquadratic", (60,), None),
    ("nullspace", "eigenvector", (30,), None),
    ("det", "generic", (8,), None),
    ("det", "cauchy", (12,), None),
    ("det", "sylvester", (6,), None),
    ("det", "lewis_wester_m", (10,), None),
]


def time_exactlu(work, name, size):
    """Return the CPU seconds of the function named `work` on the workload `name(*size)`."""
    A, b = getattr(workloads, name)(*size)
    sympy.core.cache.clear_cache()
    start = time.process_time()
    answer = xl.solve(A, b) if work == "solve" else getattr(xl, work)(A)
    if isinstance(answer, xl.Matrix):
        answer.to_sympy()
    return time.process_time() - start


def time_peer(command, script):
    """Return the CPU seconds of a peer's process on the script."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.run(
            command, input=script, text=True, capture_output=True, cwd=folder, timeout=PEER_TIMEOUT
        )
    if process.returncode or "error" in (process.stdout + process.stderr).lower():
        raise SystemExit(f"{command[0]} failed: {(process.stdout + process.stderr)[-300:]}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main():
    xl.det("x 1; sin(x) sqrt(2)")  # loads the modules
    print_heading("Work", "Peer", "Peer's time", "exactlu", "Ratio")
    for work, name, size, peer in ROWS:
        A, b = getattr(workloads, name)(*size)
        title = f"`{work}` of `{name}({', '.join(map(str, size))})`"
        with get_context("fork").Pool(1, maxtasksperchild=1) as pool:  # each run starts cold
            our_time = min(pool.apply(time_exactlu, (work, name, size)) for _ in range(2))
        if peer is None:
            print_row(title, "", "", format_seconds(our_time), "")
            continue
        command, script = peer(work, A, b)
        if not shutil.which(command[0]):
            print_row(title, command[0], "not installed", format_seconds(our_time), "")
            continue
        seconds = time_peer(command, script)
        ratio = seconds / our_time
        print_row(
            title, command[0], format_seconds(seconds), format_seconds(our_time), f"{ratio:.3g}×"
        )


if __name__ == "__main__":
    main()
