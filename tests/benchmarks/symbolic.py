"""Symbolic matrices, from a SymPy matrix to SymPy factors, against `DomainMatrix.lu`."""

import json
import random

from timing import (
    best_time,
    compare,
    format_seconds,
    print_comparison_heading,
    print_heading,
    print_row,
)

# isort: split
import sympy
from support.places import ROOT
from sympy.core.cache import clear_cache
from sympy.polys.matrices import DomainMatrix

import exactlu as xl


def generic(n):
    return sympy.Matrix(n, n, lambda i, j: sympy.Symbol(f"a{i}{j}"))


def factor_with_exactlu(A):
    f = xl.plu(A)
    return f.L.to_sympy(), f.U.to_sympy()


def factor_with_sympy(A):
    L, U, _ = DomainMatrix.from_Matrix(A).to_field().lu()
    return L.to_Matrix(), U.to_Matrix()


def main():
    rng, variables = random.Random(0), sympy.symbols("x y z")
    linear = sympy.Matrix(7, 7, lambda *_: sum(rng.randint(-9, 9) * v for v in (1, *variables)))
    vandermonde = sympy.Matrix(7, 7, lambda i, j: sympy.Symbol(f"x{i}") ** j)
    print_comparison_heading()
    for name, A in (
        ("generic 5×5", generic(5)),
        ("7×7, linear in x, y, z", linear),
        ("Vandermonde 7×7", vandermonde),
    ):
        point = {x: rng.randint(1, 10**9) for x in A.free_symbols}

        def agree(*results, point=point):
            answer, expected = ([M.xreplace(point) for M in factors] for factors in results)
            return answer == expected

        compare(
            name,
            "SymPy",
            lambda A=A: factor_with_sympy(A),
            lambda A=A: factor_with_exactlu(A),
            agree,
            clear_cache,
        )
    print_heading("Work", "Time")
    print_row(
        "generic 6×6",
        format_seconds(best_time(lambda: factor_with_exactlu(generic(6)), before=clear_cache)[0]),
    )
    cases = json.loads((ROOT / "tests/support/hard_cases.json").read_text())
    matrices = [sympy.Matrix(case["A"]) for case in cases if case["field"] == "symbolic"]
    times = [
        best_time(
            lambda A=A: (factor_with_exactlu(A), xl.plu(A).conditions),
            max_runs=1,
            before=clear_cache,
        )
        for A in matrices
    ]
    print_row("the slowest symbolic hard case", format_seconds(max(t for t, _ in times)))


if __name__ == "__main__":
    main()
