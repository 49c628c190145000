"""Every cut-off and cost by which a route is chosen. None of them can change an answer.

They were measured with ``tests/benchmarks/sweep.py``, which times each route beside the chosen
one, on two cores of an AMD EPYC (Zen 4) with CPython 3.11 and OpenBLAS on two threads.
"""

from __future__ import annotations

# Storage
ARRAY_CELLS = 1_000  # integer input with this many entries is held in an array
SPARSE_SHARE = 0.2  # a matrix with a smaller share of nonzeros starts on a sparse route ...
SPARSE_SIZE = 8  # ... if it has this many rows and columns
KERNEL_SHARE = 0.04  # from this share of nonzeros, a sparse elimination leaves the rest to a kernel
KERNEL_SHARE_LIFTING = 0.12  # the same where lifting then goes over the rest many times
DENSE_CELLS = 40_000_000  # sparse input with more entries is never laid out in full

# The recursion over a finite field
TABLE_ORDER = 2**16  # the largest GF(p^k) that gets tables
BLOCK = 32  # rows of a base case
TALLEST_UPDATE = 512  # rows updated at once, which bounds the temporaries
SOLVED_AT_ONCE = 2**21  # entries of a right-hand side

# Many primes at once
STACKED_BLOCK = 16
STACKED_PRIMES = 64
STACKED_CELLS = 2**20
SHARED_PRIMES = 4  # in one task of an executor, at most
SHARED_GAIN = 4  # how much faster an executor is taken to make the modular routes

# Lifting
LIFTED_SIZE = 40  # from this rank, a rational factorization solves by lifting too
LIFTED_COLUMNS = 32  # right-hand sides in one batch, at least ...
LIFTED_DIGITS = 2**22  # ... and otherwise as many as have this many digits
DENSE_TAIL = 0.35  # a sparse LU whose dense rest is this share of the matrix gives way to BLAS
MANY_NULL_VECTORS = 8  # as does one that has more null vectors than this to lift
SPECIALISED_SIZE = 4  # from this size, a symbolic rank is first tried at one point
GAUSSIAN_SIZE = 24  # from this size, complex systems are solved as real ones

# Exact sparse elimination over QQ goes on while its factors hold no more than ...
SPARSE_BITS = 30_000_000  # ... this many bits, and ...
SPARSE_BITS_EACH = 400  # ... this many for each nonzero of the matrix
BANDED = 12  # with this few nonzeros in a row of U, det is found exactly whatever the bits
SWOLLEN = 3  # and if its dense rest has at most this many times the matrix's Hadamard bits

# Dense matrices over QQ
SHORT_MINORS = 700  # bits; up to here, Python's integers beat GMP's
SMALL_WORK = 3_000  # operations; past this, lifting can beat them to a rank or a solution
SYMMETRIC_SIZE = 20  # from this size, it pays to look for symmetry
SLIGHT = 2e-4  # seconds; below this, plain fractions are used without an estimate
PROBE = 8  # pivots of the trial elimination that measures how fast fractions grow ...
PROBE_SHARE = 0.2  # ... if it costs at most this share of the best estimate without it
STRUCTURED = 0.2  # fractions that stay below this share of the minors' length show structure
PRODUCT_WORK = 2_000  # multiplications from which a product goes to a kernel

SPARSE_STEP = 2e-7  # seconds for one entry of a sparse step over a finite field

# Seconds for each of the amounts in `costs`, as ``sweep.py --fit`` prints them.
# fmt: off
SECONDS: dict[str, tuple[float, ...]] = {
    "fractions": (2.5e-5, 1.5e-6, 3.1e-8, 4.5e-9, 7.8e-8, 3.5e-7, 1.2e-7, 5.9e-9, 3.8e-8),
    "structured": (2.5e-5, 1.5e-6, 4.0e-7, 8.0e-10, 1.0e-9, 3.5e-7, 1.2e-7, 5.9e-9, 3.8e-8),
    "bareiss": (4.5e-5, 9.8e-7, 2.1e-7, 1.5e-11, 8.8e-9, 1.1e-6, 1.2e-9, 4.3e-8, 1.8e-8, 7.1e-9,
        4.5e-8),
    "modular": (9.9e-4, 6.3e-5, 4.9e-12, 2.1e-10, 1.3e-6, 1.3e-6, 1.0e-9, 9.2e-16, 2.8e-7, 8.6e-7,
        5.4e-9, 8.0e-11, 1.5e-8, 6.1e-9, 7.2e-8),
    "lifting": (2.2e-4, 3.3e-5, 6.2e-10, 3.2e-8, 1.5e-11, 3.3e-5, 3.1e-7, 5.9e-5, 3.2e-9, 5.9e-13,
        2.3e-7, 3.1e-6, 8.7e-10, 5.3e-8, 2.1e-6, 4.1e-9, 7.2e-11, 6.0e-10),
    "bits core": (3.4e-5, 8.8e-7, 8.7e-8, 4.0e-8, 6.8e-8),
    "bits": (4.4e-7, 1.4e-5, 3.2e-10, 4.9e-12, 3.2e-4, 1.7e-8, 4.2e-5, 4.4e-11),
    "floats core": (2.5e-5, 1.0e-6, 6.2e-7, 1.2e-7, 1.4e-7),
    "floats": (2.8e-4, 1.1e-5, 3.5e-8, 1.3e-11, 3.9e-4, 5.9e-8, 1.6e-5, 1.2e-9),
    "words core": (2.2e-5, 9.9e-7, 2.9e-7, 2.0e-7, 2.7e-7),
    "words": (2.1e-4, 4.6e-5, 5.6e-8, 1.2e-9, 6.1e-4, 5.6e-8, 7.2e-5, 1.1e-9),
    "long core": (1.7e-5, 1.3e-6, 1.9e-8, 2.7e-7, 3.1e-7),
    "long": (1.3e-4, 5.8e-7, 2.7e-6, 3.6e-8, 2.9e-4, 1.0e-7, 7.8e-5, 1.2e-7),
    "even tables core": (3.0e-5, 9.0e-7, 2.6e-6, 1.2e-6, 9.8e-7),
    "even tables": (3.6e-4, 2.2e-5, 1.7e-9, 1.1e-9, 1.4e-4, 2.8e-8, 2.8e-5, 7.4e-10),
    "odd tables core": (2.2e-5, 8.9e-7, 3.9e-6, 1.0e-6, 1.0e-6),
    "odd tables": (3.1e-4, 6.8e-5, 4.7e-9, 2.8e-9, 1.2e-3, 6.2e-9, 5.7e-5, 3.7e-9),
}
# fmt: on
