"""Polynomial and algebraic matrices, beside Giac, Singular, GiNaC and PARI.

We are timed from SymPy input to SymPy output, and a peer as a whole process, both in CPU seconds.
"""

import resource
import shutil
import subprocess
import tempfile
import time
from multiprocessing import get_context

from timing import heading, line, shown  # isort: skip

import sympy
from support import workloads

import exactlu as xl

PATIENCE = 120  # seconds for a peer


def listed(rows, brackets="[]"):
    inner = (brackets[0] + ",".join(map(str, row)) + brackets[1] for row in rows)
    return (brackets[0] + ",".join(inner) + brackets[1]).replace("**", "^")


def giac(work, A, b):
    call = "det(A)" if work == "det" else f"linsolve(A,{list(b)})"
    return ["giac"], f"A:={listed(A.tolist())}:;\nr:=normal({call}):;\n"


def singular(work, A, b):
    names, entries = ",".join(map(str, A.free_symbols)), ",".join(map(str, A)).replace("**", "^")
    declared = f"ring R=0,({names}),dp;matrix A[{A.rows}][{A.cols}]={entries};"
    return ["Singular", "-q"], declared + "poly d=det(A);quit;\n"


def ginac(work, A, b):
    return ["ginsh"], f"d=expand(determinant({listed(A.tolist())})):\n"


def pari(work, A, b):
    entries = "".join(f"A[{i + 1},{j + 1}]={a};" for (i, j), a in A.todok().items())
    script = f"A=matrix({A.rows},{A.cols});{entries}r=matsolve(A,{list(b)}~);\n"
    return ["gp", "-q", "-s", "2G"], script


ROWS = [
    ("det", "resolvent", (100,), giac),
    ("solve", "resolvent", (80,), giac),
    ("det", "polynomial", (40, 1), giac),
    ("det", "polynomial", (24, 2), giac),
    ("solve", "polynomial", (20, 2), giac),
    ("det", "polynomial", (12, 3), singular),
    ("det", "toeplitz", (11,), singular),
    ("det", "lewis_wester_o", (), ginac),
    ("solve", "markov", (500,), pari),
    ("solve", "biquadratic", (60,), None),
    ("nullspace", "eigenvector", (30,), None),
    ("det", "generic", (8,), None),
    ("det", "cauchy", (12,), None),
    ("det", "sylvester", (6,), None),
    ("det", "lewis_wester_m", (10,), None),
]


def ours(work, name, size):
    A, b = getattr(workloads, name)(*size)
    sympy.core.cache.clear_cache()
    start = time.process_time()
    found = xl.solve(A, b) if work == "solve" else getattr(xl, work)(A)
    if isinstance(found, xl.Matrix):
        found = found.to_sympy()
    return time.process_time() - start


def theirs(command, script):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            command, input=script, text=True, capture_output=True, cwd=folder, timeout=PATIENCE
        )
    if done.returncode or "error" in (done.stdout + done.stderr).lower():
        raise SystemExit(f"{command[0]} failed: {(done.stdout + done.stderr)[-300:]}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main():
    xl.det("x 1; sin(x) sqrt(2)")  # loads the modules
    heading("Work", "Peer", "Peer's time", "exactlu", "Ratio")
    for work, name, size, peer in ROWS:
        A, b = getattr(workloads, name)(*size)
        title = f"`{work}` of `{name}({', '.join(map(str, size))})`"
        with get_context("fork").Pool(1, maxtasksperchild=1) as pool:  # each run starts cold
            mine = min(pool.apply(ours, (work, name, size)) for _ in range(2))
        if peer is None:
            line(title, "", "", shown(mine), "")
            continue
        command, script = peer(work, A, b)
        if not shutil.which(command[0]):
            line(title, command[0], "not installed", shown(mine), "")
            continue
        ratio = (seconds := theirs(command, script)) / mine
        line(title, command[0], shown(seconds), shown(mine), f"{ratio:.3g}×")


if __name__ == "__main__":
    main()
