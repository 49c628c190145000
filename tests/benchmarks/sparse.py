"""Sparse matrices from the public collections, against SLIP_LU and SuperLU."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from timing import best, heading, line, memory, shown, versus, versus_heading

# isort: split
import gmpy2
import scipy.io
import scipy.sparse.linalg
from support.public import FACTS, FOLDER

import exactlu as xl


def slip_lu(folder):
    """The peer as a program, or None where it is not installed."""
    program, source = Path(folder) / "slip_lu", Path(__file__).with_name("slip_lu.c")
    command = [
        "cc",
        "-O2",
        "-I/usr/include/suitesparse",
        source,
        "-lsliplu",
        "-lgmp",
        "-o",
        program,
    ]
    built = shutil.which("cc") and not subprocess.run(command, capture_output=True).returncode
    return program if built else None


def systems(program):
    versus_heading()
    for name in ("NSR8K", "Trefethen_500"):
        paths, work = (
            [FOLDER / f"{name}{end}.mtx" for end in ("", "_rhs")],
            f"`solve` of {name}, with reading",
        )
        if program is None:
            seconds = best(lambda paths=paths: xl.solve(*paths))[0]
            line(work, "SLIP_LU is not installed", "", shown(seconds), "")
            continue
        A, b = scipy.io.mmread(paths[0], spmatrix=False), scipy.io.mmread(paths[1])
        numbers = [
            len(b),
            A.nnz,
            *(x for entry in zip(A.row, A.col, A.data) for x in entry),
            *b.ravel(),
        ]
        text = " ".join(map(str, numbers))
        versus(
            work,
            "SLIP_LU",
            lambda text=text: subprocess.check_output([program], input=text, text=True),
            lambda paths=paths: xl.solve(*paths).tolist(),
            lambda found, expected: found[0][0] == gmpy2.mpq(expected.strip()),
        )


def fill():
    heading("Nonzeros of L and U", "SuperLU", "exactlu", "Ratio")
    for name in ("west0479", "rajat19", "10teams"):
        path = FOLDER / f"{name}.mtx"
        peer = scipy.sparse.linalg.splu(scipy.io.mmread(path, spmatrix=False).tocsc().astype(float))
        theirs, mine = (f.L.nnz + f.U.nnz - peer.shape[0] for f in (peer, xl.pluq(path, "sparse")))
        line(name, f"{theirs:,}", f"{mine:,}", f"{mine / theirs:.2f}")


def ranks():
    heading("Rank of every file", "Slowest", "Its time", "All together")
    for key, field in (("rank", None), ("rank_mod_2", "GF(2)")):
        times = {}
        for name in (name for name in FACTS if getattr(FACTS[name], key) is not None):
            times[name], rank = best(lambda n=name, f=field: xl.rank(FOLDER / n, field=f), most=1)
            if rank != getattr(FACTS[name], key):
                raise SystemExit(f"{name}: the rank is wrong")
        slowest = max(times, key=times.get)
        line(field or "QQ", slowest, shown(times[slowest]), shown(sum(times.values())))


def tridiagonal():
    heading("Tridiagonal `solve`", "Time", "Memory")
    setup = (
        "n = {}; entries = {{(i, j): 4 if i == j else 1 for i in range(n)"
        " for j in range(max(i - 1, 0), min(i + 2, n))}}; b = [5] + [6] * (n - 2) + [5]"
    )
    for n in (10_000, 100_000):
        work = "xl.solve(xl.Matrix.from_entries((n, n), entries), b)"
        seconds, peak, right = memory(setup.format(n), work, "int(result == [1] * n)")
        if not right:
            raise SystemExit("the tridiagonal solution is wrong")
        line(f"n = {n:,}", shown(seconds), f"{peak / 2**20:.0f} MB")


def generated():
    heading("Generated matrices", "Time", "Memory")
    for name, call, field, check, expected in (
        ("det", "grid_laplacian(50)", None, "result % 1000003", 127151),
        ("nullspace", "parity_checks(10000)", "GF(2)", "result.shape[1]", 5012),
        ("rank", "matching(12, 4)", "GF(42013)", "result", 39535),
    ):
        setup = (
            f"import sys; sys.path.append({str(Path(__file__).resolve().parents[1])!r}); "
            f"from support.workloads import *; A = xl.Matrix.from_entries(*{call})"
        )
        seconds, peak, found = memory(setup, f"xl.{name}(A, field={field!r})", check)
        if found != expected:
            raise SystemExit(f"{call}: the answer is wrong")
        line(f"`{name}` of `{call}` over {field or 'QQ'}", shown(seconds), f"{peak / 2**20:.0f} MB")


def main():
    if os.environ.get("EXACTLU_MATRICES"):
        with tempfile.TemporaryDirectory() as folder:
            systems(slip_lu(folder))
        fill()
        ranks()
    else:
        print("\nEXACTLU_MATRICES is not set, so the public matrices are left out.")
    tridiagonal()
    generated()


if __name__ == "__main__":
    main()
