"""Sparse matrices from the public collections, against SLIP_LU and SuperLU."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from timing import (
    best_time,
    compare,
    format_seconds,
    measure_in_new_process,
    print_comparison_heading,
    print_heading,
    print_row,
)

# isort: split
import gmpy2
import scipy.io
import scipy.sparse.linalg
from support.public import KNOWN_ANSWERS, PUBLIC_MATRIX_FOLDER

import exactlu as xl


def build_slip_lu(folder):
    """Compile the SLIP_LU program in `folder` and return its path, or None if that fails."""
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
    if not shutil.which("cc"):
        return None
    compiler = subprocess.run(command, capture_output=True)
    return program if compiler.returncode == 0 else None


def compare_solutions(program):
    print_comparison_heading()
    for name in ("NSR8K", "Trefethen_500"):
        paths = [PUBLIC_MATRIX_FOLDER / f"{name}.mtx", PUBLIC_MATRIX_FOLDER / f"{name}_rhs.mtx"]
        work = f"`solve` of {name}, with reading"
        if program is None:
            seconds = best_time(lambda paths=paths: xl.solve(*paths))[0]
            print_row(work, "SLIP_LU is not installed", "", format_seconds(seconds), "")
            continue
        A, b = scipy.io.mmread(paths[0], spmatrix=False), scipy.io.mmread(paths[1])
        numbers = [
            len(b),
            A.nnz,
            *(x for entry in zip(A.row, A.col, A.data) for x in entry),
            *b.ravel(),
        ]
        text = " ".join(map(str, numbers))
        compare(
            work,
            "SLIP_LU",
            lambda text=text: subprocess.check_output([program], input=text, text=True),
            lambda paths=paths: xl.solve(*paths).tolist(),
            lambda answer, expected: answer[0][0] == gmpy2.mpq(expected.strip()),
        )


def compare_fill_in():
    print_heading("Nonzeros of L and U", "SuperLU", "exactlu", "Ratio")
    for name in ("west0479", "rajat19", "10teams"):
        path = PUBLIC_MATRIX_FOLDER / f"{name}.mtx"
        peer = scipy.sparse.linalg.splu(scipy.io.mmread(path, spmatrix=False).tocsc().astype(float))
        peer_nnz, our_nnz = (
            f.L.nnz + f.U.nnz - peer.shape[0] for f in (peer, xl.pluq(path, "sparse"))
        )
        print_row(name, f"{peer_nnz:,}", f"{our_nnz:,}", f"{our_nnz / peer_nnz:.2f}")


def time_ranks():
    print_heading("Rank of every file", "Slowest", "Its time", "All together")
    for key, field in (("rank", None), ("rank_mod_2", "GF(2)")):
        times = {}
        for name in (
            name for name in KNOWN_ANSWERS if getattr(KNOWN_ANSWERS[name], key) is not None
        ):
            times[name], rank = best_time(
                lambda n=name, f=field: xl.rank(PUBLIC_MATRIX_FOLDER / n, field=f), max_runs=1
            )
            if rank != getattr(KNOWN_ANSWERS[name], key):
                raise SystemExit(f"{name}: the rank is wrong")
        slowest = max(times, key=times.get)
        print_row(
            field or "QQ",
            slowest,
            format_seconds(times[slowest]),
            format_seconds(sum(times.values())),
        )


def time_tridiagonal_systems():
    print_heading("Tridiagonal `solve`", "Time", "Memory")
    setup = (
        "n = {}; entries = {{(i, j): 4 if i == j else 1 for i in range(n)"
        " for j in range(max(i - 1, 0), min(i + 2, n))}}; b = [5] + [6] * (n - 2) + [5]"
    )
    for n in (10_000, 100_000):
        work = "xl.solve(xl.Matrix.from_entries((n, n), entries), b)"
        seconds, peak, is_right = measure_in_new_process(
            setup.format(n), work, "int(result == [1] * n)"
        )
        if not is_right:
            raise SystemExit("the tridiagonal solution is wrong")
        print_row(f"n = {n:,}", format_seconds(seconds), f"{peak / 2**20:.0f} MB")


def time_generated_matrices():
    print_heading("Generated matrices", "Time", "Memory")
    for name, call, field, check, expected in (
        ("det", "grid_laplacian(50)", None, "result % 1000003", 127151),
        ("nullspace", "parity_checks(10000)", "GF(2)", "result.shape[1]", 5012),
        ("rank", "matching(12, 4)", "GF(42013)", "result", 39535),
    ):
        setup = (
            f"import sys; sys.path.append({str(Path(__file__).resolve().parents[1])!r}); "
            f"from support.workloads import *; A = xl.Matrix.from_entries(*{call})"
        )
        seconds, peak, answer = measure_in_new_process(
            setup, f"xl.{name}(A, field={field!r})", check
        )
        if answer != expected:
            raise SystemExit(f"{call}: the answer is wrong")
        print_row(
            f"`{name}` of `{call}` over {field or 'QQ'}",
            format_seconds(seconds),
            f"{peak / 2**20:.0f} MB",
        )


def main():
    if os.environ.get("EXACTLU_MATRICES"):
        with tempfile.TemporaryDirectory() as folder:
            compare_solutions(build_slip_lu(folder))
        compare_fill_in()
        time_ranks()
    else:
        print("\nEXACTLU_MATRICES is not set, so the public matrices are left out.")
    time_tridiagonal_systems()
    time_generated_matrices()


if __name__ == "__main__":
    main()
