"""Formulas, from SymPy's matrices to assignments, against `LUsolve` and `cse`."""

import random

from timing import best_time, format_seconds, measure_in_new_process, print_heading, print_row

# isort: split
import sympy
from support import workloads
from sympy.core.cache import clear_cache
from sympy.core.function import AppliedUndef

import exactlu as xl

try:
    import symengine
except ImportError:
    symengine = None


def count_operations(steps, result):
    """Return the number of operations in the assignments and in the result."""
    return sum(map(sympy.count_ops, [*(value for _, value in steps), *result]))


def evaluate(steps, result, point):
    """Run the assignments at a point, and return the result as complex numbers."""
    known = dict(point)
    for name, value in steps:
        known[name] = value.xreplace(known)
    return [complex(x.xreplace(known)) for x in result]


def best_cold_time(solver, A, b):
    """Return the shortest time of `solver(A, b)` with SymPy's cache empty, and its result."""
    return best_time(lambda: solver(A, b), before=clear_cache)


def solve_with_exactlu(A, b):
    return xl.solve(A, b, expand=False).cse()


def solve_with_sympy(A, b):
    steps, (result,) = sympy.cse(A.LUsolve(b), order="none")
    return steps, result


def solve_with_symengine(A, b):
    return symengine.cse(list(symengine.Matrix(A.tolist()).LUsolve(symengine.Matrix(b.tolist()))))


def main():
    print_heading(
        "System",
        "exactlu",
        "Against SymPy",
        "Operations",
        "Share",
        "Against SymEngine",
    )
    for name, size in (
        ("pendulum", (10,)),
        ("chain_3d", (3,)),
        ("rlc_grid", (5, 5)),
        ("generic", (12,)),
    ):
        A, b = getattr(workloads, name)(*size)
        our_time, program = best_cold_time(solve_with_exactlu, A, b)
        sympy_time, expected = best_cold_time(solve_with_sympy, A, b)
        against_symengine = "not installed"
        if symengine:
            symengine_time, _ = best_cold_time(solve_with_symengine, A, b)
            ratio = float(f"{symengine_time / our_time:.2g}")
            against_symengine = f"{ratio:,g}×"
        point = {
            x: sympy.Float(random.uniform(1, 2), 40)
            for x in A.row_join(b).atoms(sympy.Symbol, AppliedUndef)
        }
        for x, y in zip(evaluate(*program, point), evaluate(*expected, point), strict=True):
            assert abs(x - y) <= 1e-12 * abs(y), name
        count = count_operations(*program)
        print_row(
            f"`{name}({', '.join(map(str, size))})`",
            format_seconds(our_time),
            f"{sympy_time / our_time:.3g}×",
            f"{count:,}",
            f"{count / count_operations(*expected):.2f}",
            against_symengine,
        )
    print_heading("System", "Operations", "Time", "Memory")
    for call in ("generic(20)", "generic(40)", "rc_ladder(250)", "rc_ladder(1000)"):
        setup = (
            f"import sys, sympy; sys.path += {[workloads.__file__.rpartition('support')[0]]}; "
            f"from support.workloads import *; xl.det('x', expand=False); A, b = {call}"
        )
        work = "steps, x = xl.solve(A, b, expand=False).cse()"
        seconds, peak, count = measure_in_new_process(
            setup, work, "sum(map(sympy.count_ops, [v for _, v in steps] + [*x]))"
        )
        print_row(f"`{call}`", f"{int(count):,}", format_seconds(seconds), f"{peak / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
