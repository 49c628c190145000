"""Symbolic matrices, from a SymPy matrix to SymPy factors, against `DomainMatrix.lu`."""

import json
import random

from timing import best, heading, line, shown, versus, versus_heading

# isort: split
import sympy
from support.places import ROOT
from sympy.core.cache import clear_cache
from sympy.polys.matrices import DomainMatrix

import exactlu as xl


def generic(n):
    return sympy.Matrix(n, n, lambda i, j: sympy.Symbol(f"a{i}{j}"))


def ours(A):
    f = xl.plu(A)
    return f.L.to_sympy(), f.U.to_sympy()


def peer(A):
    L, U, _ = DomainMatrix.from_Matrix(A).to_field().lu()
    return L.to_Matrix(), U.to_Matrix()


def main():
    draw, variables = random.Random(0), sympy.symbols("x y z")
    linear = sympy.Matrix(7, 7, lambda *_: sum(draw.randint(-9, 9) * v for v in (1, *variables)))
    vandermonde = sympy.Matrix(7, 7, lambda i, j: sympy.Symbol(f"x{i}") ** j)
    versus_heading()
    for name, A in (
        ("generic 5×5", generic(5)),
        ("7×7, linear in x, y, z", linear),
        ("Vandermonde 7×7", vandermonde),
    ):
        point = {x: draw.randint(1, 10**9) for x in A.free_symbols}

        def agree(*results, point=point):
            found, expected = ([M.xreplace(point) for M in factors] for factors in results)
            return found == expected

        versus(name, "SymPy", lambda A=A: peer(A), lambda A=A: ours(A), agree, clear_cache)
    heading("Work", "Time")
    line("generic 6×6", shown(best(lambda: ours(generic(6)), before=clear_cache)[0]))
    cases = json.loads((ROOT / "tests/support/hard_cases.json").read_text())
    matrices = [sympy.Matrix(case["A"]) for case in cases if case["field"] == "symbolic"]
    times = [
        best(lambda A=A: (ours(A), xl.plu(A).conditions), most=1, before=clear_cache)
        for A in matrices
    ]
    line("the slowest symbolic hard case", shown(max(t for t, _ in times)))


if __name__ == "__main__":
    main()
