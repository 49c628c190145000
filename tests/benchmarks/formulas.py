"""Formulas, from SymPy's matrices to assignments, against `LUsolve` and `cse`."""

import random

from timing import best, heading, line, memory, shown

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


def operations(steps, result):
    return sum(map(sympy.count_ops, [*(value for _, value in steps), *result]))


def values(steps, result, point):
    known = dict(point)
    for name, value in steps:
        known[name] = value.xreplace(known)
    return [complex(x.xreplace(known)) for x in result]


def by_sympy(A, b):
    steps, (result,) = sympy.cse(A.LUsolve(b), order="none")
    return steps, result


def by_symengine(A, b):
    return symengine.cse(list(symengine.Matrix(A.tolist()).LUsolve(symengine.Matrix(b.tolist()))))


def main():
    heading(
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
        calls = [lambda A, b: xl.solve(A, b, expand=False).cse(), by_sympy] + [by_symengine] * bool(
            symengine
        )
        (mine, found), (theirs, expected), *other = (
            best(lambda f=f, A=A, b=b: f(A, b), before=clear_cache) for f in calls
        )
        point = {
            x: sympy.Float(random.uniform(1, 2), 40)
            for x in A.row_join(b).atoms(sympy.Symbol, AppliedUndef)
        }
        for x, y in zip(values(*found, point), values(*expected, point), strict=True):
            assert abs(x - y) <= 1e-12 * abs(y), name
        count = operations(*found)
        line(
            f"`{name}({', '.join(map(str, size))})`",
            shown(mine),
            f"{theirs / mine:.3g}×",
            f"{count:,}",
            f"{count / operations(*expected):.2f}",
            f"{float(f'{other[0][0] / mine:.2g}'):,g}×" if other else "not installed",
        )
    heading("System", "Operations", "Time", "Memory")
    for call in ("generic(20)", "generic(40)", "rc_ladder(250)", "rc_ladder(1000)"):
        setup = (
            f"import sys, sympy; sys.path += {[workloads.__file__.rpartition('support')[0]]}; "
            f"from support.workloads import *; xl.det('x', expand=False); A, b = {call}"
        )
        work = "steps, x = xl.solve(A, b, expand=False).cse()"
        seconds, peak, count = memory(
            setup, work, "sum(map(sympy.count_ops, [v for _, v in steps] + [*x]))"
        )
        line(f"`{call}`", f"{int(count):,}", shown(seconds), f"{peak / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
