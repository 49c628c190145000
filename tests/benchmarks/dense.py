"""Dense matrices, against FLINT, galois, SymPy and LAPACK."""

from fractions import Fraction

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
import flint
import galois
import numpy as np
import scipy.linalg
import sympy
from sympy.polys.matrices import DomainMatrix

import exactlu as xl

rng = np.random.default_rng(0)


def random_integers(n):
    return rng.integers(-99, 100, (n, n))


def random_half_rank(n, p):
    """Return L R U modulo p, where R has n/2 ones in random rows and columns."""
    rows, cols = (rng.permutation(n)[: n // 2] for _ in range(2))
    lower, upper = (
        np.tril(random_integers(n), -1) + np.eye(n),
        np.triu(random_integers(n), 1) + np.eye(n),
    )
    return (lower[:, rows] @ upper[cols]).astype(np.int64) % p


def compare_ranks(name, array, p):
    """Print our time and FLINT's for the rank modulo p.

    FLINT's matrix is built beforehand. Our time includes conversion, from an array and from lists.
    """
    peer = flint.nmod_mat(array.tolist(), p)
    peer_time, rank = best_time(peer.rank)
    for source, data in (("array", array), ("lists", array.tolist())):
        our_time, answer = best_time(lambda data=data: xl.pluq(data, field=xl.GF(p)).rank)
        if answer != rank:
            raise SystemExit(f"{name}: the answers differ")
        print_row(
            f"{name}, from {source}",
            "FLINT",
            format_seconds(peer_time),
            format_seconds(our_time),
            f"{peer_time / our_time:.3g}×",
        )


def to_fractions(matrix):
    return [[Fraction(int(x.numerator), int(x.denominator)) for x in row] for row in matrix]


def compare_factors(name, rows):
    """Print our time and SymPy's for the factors L and U over the rationals."""

    def ours():
        f = xl.plu(rows)
        return f.L.tolist(), f.U.tolist()

    def agree(answer, expected):
        return list(answer) == [to_fractions(factor.to_list()) for factor in expected[:2]]

    entries = [[sympy.QQ(x.numerator, x.denominator) for x in row] for row in rows]
    peer = DomainMatrix(entries, (len(rows), len(rows)), sympy.QQ)
    compare(name, "SymPy", peer.lu, ours, agree)


def compare_over_finite_fields():
    compare_ranks("`pluq` rank, GF(65521), n = 2000", random_integers(2000), 65521)
    compare_ranks("the same at half rank", random_half_rank(2000, 65521), 65521)
    compare_ranks("GF(2^31−1), n = 2000", random_integers(2000), 2**31 - 1)
    compare_ranks("GF(2^61−1), n = 2000", random_integers(2000), 2**61 - 1)
    compare_ranks("GF(2), n = 4000", random_integers(4000), 2)
    array = galois.GF(2**8).Random((500, 500), seed=0)
    array[:20, :20].plu_decompose()
    compare(
        "`plu`, GF(2^8), n = 500",
        "galois",
        array.plu_decompose,
        lambda: [factor.to_numpy() for factor in xl.plu(array)],
        lambda answer, expected: np.array_equal(answer[2], expected[2]),
    )


def compare_over_rationals():
    for n in (10, 50, 200):
        compare_factors(f"`plu` factors, n = {n}", random_integers(n).tolist())
    hilbert = [[Fraction(1, i + j + 1) for j in range(150)] for i in range(150)]
    compare_factors("`plu` factors, Hilbert, n = 150", hilbert)
    rows = random_integers(400).tolist()
    compare(
        "`fraction_free` factors, n = 400",
        "FLINT",
        flint.fmpz_mat(rows).fflu,
        lambda: [factor.tolist() for factor in xl.plu(rows).fraction_free()],
        lambda answer, expected: answer[2] == [list(map(int, row)) for row in expected[3].tolist()],
    )
    rows, b = random_integers(1000).tolist(), random_integers(1000)[0].tolist()
    peer, rhs = flint.fmpz_mat(rows), flint.fmpz_mat(1000, 1, b)
    compare(
        "`solve`, n = 1000",
        "FLINT",
        lambda: peer.solve(rhs),
        lambda: xl.solve(rows, b),
        lambda answer, expected: [answer] == to_fractions([expected.entries()]),
    )
    compare("`det`, n = 1000", "FLINT", peer.det, lambda: xl.det(rows), lambda a, b: a == int(b))
    rows = random_integers(200).tolist()
    compare(
        "`inverse`, n = 200",
        "FLINT",
        flint.fmpz_mat(rows).inv,
        lambda: xl.inverse(rows).tolist(),
        lambda answer, expected: answer == to_fractions(expected.tolist()),
    )


def compare_with_lower_bounds():
    """Print our time and memory as multiples of the least that the work could be expected to take."""
    print_heading("Work", "Against", "Ratio")
    array, rows = random_integers(2000), random_integers(100).tolist()
    floats = array.astype(float)
    our_time, _ = best_time(lambda: xl.pluq(array, field="GF(65521)"))
    peer_time, _ = best_time(lambda: scipy.linalg.lu_factor(floats))
    print_row(
        "`pluq`, GF(65521), n = 2000",
        f"LAPACK's LU in floats, {format_seconds(peer_time)}",
        f"{our_time / peer_time:.2f}",
    )
    our_time, _ = best_time(lambda: str(xl.analyze(rows)))
    pluq_time, _ = best_time(lambda: xl.pluq(rows))
    print_row(
        "`analyze` and its report, n = 100",
        f"`pluq`, {format_seconds(pluq_time)}",
        f"{our_time / pluq_time:.2f}",
    )
    setup = "A = np.random.default_rng(0).integers(-99, 100, ({0}, {0}))"
    for field in ("GF(65521)", "GF(2^61-1)"):
        _, peak, size = measure_in_new_process(
            setup.format(2000), f"list(xl.plu(A, field={field!r}))", "A.nbytes"
        )
        print_row(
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
        _, peak, total = measure_in_new_process(setup.format(n), work, size.format(entries))
        name = work.split("xl.")[1].split("(")[0]
        print_row(f"memory of `{name}`, QQ, n = {n}", "input plus output", f"{peak / total:.2f}")


def time_work_without_a_peer():
    print_heading("Work", "Time")
    f = xl.plu(random_integers(200))
    f.L.tolist(), f.U.tolist()
    seconds, is_verified = best_time(f.verify)
    if not is_verified:
        raise SystemExit("the factors are wrong")
    print_row("`verify()` of a rational `plu`, n = 200", format_seconds(seconds))
    for bits, n, modulus in ((32, 200, None), (128, 100, "x^128 + x^7 + x^2 + x + 1")):
        rows = [[int.from_bytes(rng.packed_rows(bits // 8)) for _ in range(n)] for _ in range(n)]
        field = xl.GF(2**bits, modulus)
        seconds = best_time(lambda rows=rows, field=field: xl.det(rows, field=field))[0]
        print_row(f"`det` over GF(2^{bits}), n = {n}", format_seconds(seconds))


def main():
    print_comparison_heading()
    compare_over_finite_fields()
    compare_over_rationals()
    compare_with_lower_bounds()
    time_work_without_a_peer()


if __name__ == "__main__":
    main()
