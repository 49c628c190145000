"""Our time over python-flint's, from lists to Python values on both sides, at every size.

    python tests/benchmarks/sweep.py [a regular expression for the rows] [seconds]

A row ends once FLINT takes more than those seconds, 1 by default. A star marks a time above 1.5
times FLINT's plus 0.1 ms. Null spaces and echelon forms are those of matrices of half rank, too.
"""

import random
import re
import sys
from fractions import Fraction

from timing import best_time, print_heading, print_row

# isort: split
import flint

import exactlu as xl

rng = random.Random(0)
SIZES = (3, 4, 6, 10, 16, 24, 35, 50, 70, 100, 140, 200, 320, 500)
PRIMES = {"16": 65521, "61": 2**61 - 1, "64": 2**64 - 2**32 + 1, "255": 2**255 - 19}
# For each kind of entry: the characteristic, and a function that draws an entry.
KINDS = {
    "short integers": (0, lambda: rng.randint(-99, 99)),
    "fractions": (0, lambda: Fraction(rng.randint(-99, 99), rng.randint(1, 99))),
    "1000-bit integers": (0, lambda: rng.getrandbits(1000) - 2**999),
} | {f"{bits}-bit prime": (p, lambda p=p: rng.randrange(p)) for bits, p in PRIMES.items()}


class Peer:
    """The six answers, as a user of python-flint gets them."""

    def __init__(self, p):
        self.p = p
        self.context = flint.fmpz_mod_ctx(p) if p > 2**64 else None

    def matrix(self, rows):
        if self.p:
            kind = flint.fmpz_mod_mat if self.context else flint.nmod_mat
            return kind(rows, self.context or self.p)
        if isinstance(rows[0][0], int):
            return flint.fmpz_mat(rows)
        return flint.fmpq_mat([[flint.fmpq(a.numerator, a.denominator) for a in x] for x in rows])

    def value(self, a):
        """Return a FLINT scalar as an int or a Fraction."""
        return int(a) if self.p else Fraction(int(a.numerator), int(a.denominator))

    def echelon(self, A):
        """Return the reduced row echelon form as a FLINT matrix, and the rank."""
        R, *scale, rank = self.matrix(A).rref()
        return flint.fmpq_mat(R) / scale[0] if scale else R, rank

    def det(self, A, b):
        return self.value(self.matrix(A).det())

    def solve(self, A, b):
        x = self.matrix(A).solve(self.matrix([[a] for a in b]))
        return list(map(self.value, x.entries()))

    def rank(self, A, b):
        return self.matrix(A).rank()

    def inverse(self, A, b):
        return [list(map(self.value, row)) for row in self.matrix(A).inv().tolist()]

    def rref(self, A, b):
        return [list(map(self.value, row)) for row in self.echelon(A)[0].tolist()]

    def nullspace(self, A, b):
        R, rank = self.echelon(A)
        n = len(A[0])
        pivots = {next(j for j in range(i, n) if R[i, j] != 0): i for i in range(rank)}
        free = [j for j in range(n) if j not in pivots]
        return [
            [self.value(-R[pivots[k], j]) if k in pivots else int(k == j) for j in free]
            for k in range(n)
        ]


def our_answer(name, A, b, field):
    """Return the answer of the exactlu function `name`, as Python values."""
    operands = (A, b) if name == "solve" else (A,)
    answer = getattr(xl, name)(*operands, field=field)
    return answer.tolist() if isinstance(answer, xl.Matrix) else answer


def time_ratios(kind, work, longest):
    """Yield our time over FLINT's as text for each size, until FLINT takes over `longest` seconds."""
    p, random_entry = KINDS[kind]
    name = work.split()[0]
    peer = getattr(Peer(p), name)
    field = xl.GF(p) if p else None
    for n in SIZES:
        if n > 50 and kind.startswith("1000"):
            return
        *A, b = [[random_entry() for _ in range(n)] for _ in range(n + 1)]
        if "half" in work:
            A[n // 2 :] = [
                [x - y for x, y in zip(A[i], A[i - 1])] for i in range(1, n - n // 2 + 1)
            ]
        peer_time, expected = best_time(lambda A=A, b=b: peer(A, b), 0.02)
        our_time, answer = best_time(lambda A=A, b=b: our_answer(name, A, b, field), 0.02)
        if answer != expected:
            raise SystemExit(f"{work}, {kind}, n = {n}: the answers differ")
        star = "*" if our_time > 1.5 * peer_time + 1e-4 else ""
        yield f"{our_time / peer_time:.2g}{star}"
        if peer_time > longest:
            return


def main(pattern="", longest="1"):
    xl.det([[i**j % 7 for j in range(100)] for i in range(100)])  # loads the modules
    print_heading("Entries", "Work", *SIZES)
    operations = ["det", "solve", "rank", "inverse", "rref", "nullspace"]
    for kind in KINDS:
        for work in [*operations, "rref at half rank", "nullspace at half rank"]:
            if re.search(pattern, f"{kind} {work}"):
                print_row(kind, work, *time_ratios(kind, work, float(longest)))


if __name__ == "__main__":
    main(*sys.argv[1:])
