"""Dense matrices, against FLINT, galois, SymPy and LAPACK."""

from fractions import Fraction

from timing import best, heading, line, memory, shown, versus, versus_heading

# isort: split
import flint
import galois
import numpy as np
import scipy.linalg
import sympy
from sympy.polys.matrices import DomainMatrix

import exactlu as xl

draw = np.random.default_rng(0)


def integers(n):
    return draw.integers(-99, 100, (n, n))


def half_rank(n, p):
    """L R U modulo p, where R has n/2 ones in random rows and columns."""
    rows, cols = (draw.permutation(n)[: n // 2] for _ in range(2))
    lower, upper = np.tril(integers(n), -1) + np.eye(n), np.triu(integers(n), 1) + np.eye(n)
    return (lower[:, rows] @ upper[cols]).astype(np.int64) % p


def ranks(name, array, p):
    """The peer's matrix is built beforehand. Ours is converted on the clock, from each source."""
    peer = flint.nmod_mat(array.tolist(), p)
    theirs, rank = best(peer.rank)
    for source, data in (("array", array), ("lists", array.tolist())):
        mine, found = best(lambda data=data: xl.pluq(data, field=xl.GF(p)).rank)
        if found != rank:
            raise SystemExit(f"{name}: the answers differ")
        line(
            f"{name}, from {source}",
            "FLINT",
            shown(theirs),
            shown(mine),
            f"{theirs / mine:.3g}×",
        )


def fractions(matrix):
    return [[Fraction(int(x.numerator), int(x.denominator)) for x in row] for row in matrix]


def factors(name, rows):
    def ours():
        f = xl.plu(rows)
        return f.L.tolist(), f.U.tolist()

    def agree(found, expected):
        return list(found) == [fractions(factor.to_list()) for factor in expected[:2]]

    entries = [[sympy.QQ(x.numerator, x.denominator) for x in row] for row in rows]
    peer = DomainMatrix(entries, (len(rows), len(rows)), sympy.QQ)
    versus(name, "SymPy", peer.lu, ours, agree)


def finite_fields():
    ranks("`pluq` rank, GF(65521), n = 2000", integers(2000), 65521)
    ranks("the same at half rank", half_rank(2000, 65521), 65521)
    ranks("GF(2^31−1), n = 2000", integers(2000), 2**31 - 1)
    ranks("GF(2^61−1), n = 2000", integers(2000), 2**61 - 1)
    ranks("GF(2), n = 4000", integers(4000), 2)
    array = galois.GF(2**8).Random((500, 500), seed=0)
    array[:20, :20].plu_decompose()
    versus(
        "`plu`, GF(2^8), n = 500",
        "galois",
        array.plu_decompose,
        lambda: [factor.to_numpy() for factor in xl.plu(array)],
        lambda found, expected: np.array_equal(found[2], expected[2]),
    )


def rationals():
    for n in (10, 50, 200):
        factors(f"`plu` factors, n = {n}", integers(n).tolist())
    hilbert = [[Fraction(1, i + j + 1) for j in range(150)] for i in range(150)]
    factors("`plu` factors, Hilbert, n = 150", hilbert)
    rows = integers(400).tolist()
    versus(
        "`fraction_free` factors, n = 400",
        "FLINT",
        flint.fmpz_mat(rows).fflu,
        lambda: [factor.tolist() for factor in xl.plu(rows).fraction_free()],
        lambda found, expected: found[2] == [list(map(int, row)) for row in expected[3].tolist()],
    )
    rows, b = integers(1000).tolist(), integers(1000)[0].tolist()
    peer, rhs = flint.fmpz_mat(rows), flint.fmpz_mat(1000, 1, b)
    versus(
        "`solve`, n = 1000",
        "FLINT",
        lambda: peer.solve(rhs),
        lambda: xl.solve(rows, b),
        lambda found, expected: [found] == fractions([expected.entries()]),
    )
    versus("`det`, n = 1000", "FLINT", peer.det, lambda: xl.det(rows), lambda a, b: a == int(b))
    rows = integers(200).tolist()
    versus(
        "`inverse`, n = 200",
        "FLINT",
        flint.fmpz_mat(rows).inv,
        lambda: xl.inverse(rows).tolist(),
        lambda found, expected: found == fractions(expected.tolist()),
    )


def limits():
    heading("Work", "Against", "Ratio")
    array, rows = integers(2000), integers(100).tolist()
    floats = array.astype(float)
    ours, theirs = (
        best(lambda: xl.pluq(array, field="GF(65521)")),
        best(lambda: scipy.linalg.lu_factor(floats)),
    )
    line(
        "`pluq`, GF(65521), n = 2000",
        f"LAPACK's LU in floats, {shown(theirs[0])}",
        f"{ours[0] / theirs[0]:.2f}",
    )
    ours, theirs = best(lambda: str(xl.analyze(rows))), best(lambda: xl.pluq(rows))
    line(
        "`analyze` and its report, n = 100",
        f"`pluq`, {shown(theirs[0])}",
        f"{ours[0] / theirs[0]:.2f}",
    )
    setup = "A = np.random.default_rng(0).integers(-99, 100, ({0}, {0}))"
    for field in ("GF(65521)", "GF(2^61-1)"):
        _, peak, size = memory(setup.format(2000), f"list(xl.plu(A, field={field!r}))", "A.nbytes")
        line(
            f"memory of `plu` factors, {field}, n = 2000",
            "the matrix in words",
            f"{peak / size:.2f}",
        )
    size = "A.nbytes + sum(48 + x.numerator.__sizeof__() + x.denominator.__sizeof__() for x in {} if x)"
    for work, n, entries in (
        ("list(xl.plu(A))[1:]", 400, "(x for M in result for row in M for x in row)"),
        ("xl.inverse(A)", 200, "(x for row in result for x in row)"),
        ("xl.solve(A, A[0] ** 2)", 1000, "result"),
    ):
        _, peak, total = memory(setup.format(n), work, size.format(entries))
        name = work.split("xl.")[1].split("(")[0]
        line(f"memory of `{name}`, QQ, n = {n}", "input plus output", f"{peak / total:.2f}")


def alone():
    heading("Work", "Time")
    f = xl.plu(integers(200))
    f.L.tolist(), f.U.tolist()
    seconds, holds = best(f.verify)
    if not holds:
        raise SystemExit("the factors are wrong")
    line("`verify()` of a rational `plu`, n = 200", shown(seconds))
    for bits, n, modulus in ((32, 200, None), (128, 100, "x^128 + x^7 + x^2 + x + 1")):
        rows = [[int.from_bytes(draw.bytes(bits // 8)) for _ in range(n)] for _ in range(n)]
        field = xl.GF(2**bits, modulus)
        seconds = best(lambda rows=rows, field=field: xl.det(rows, field=field))[0]
        line(f"`det` over GF(2^{bits}), n = {n}", shown(seconds))


def main():
    versus_heading()
    finite_fields()
    rationals()
    limits()
    alone()


if __name__ == "__main__":
    main()
