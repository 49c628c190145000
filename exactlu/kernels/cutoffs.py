"""Every cut-off by which a route is chosen, or a kernel is tuned. None of them can change an answer.

They were measured with ``tests/benchmarks/sweep.py``, which times each route beside the chosen
one, on two cores of an AMD EPYC (Zen 4) with CPython 3.11 and OpenBLAS on two threads.
"""

# Storage
ARRAY_CELLS = 1_000  # integer input with this many entries is held in an array
SPARSE_SHARE = 0.2  # a matrix with a smaller share of nonzeros starts on a sparse route ...
SPARSE_SIZE = 8  # ... if it has this many rows and columns
KERNEL_CELLS = 36  # below this many entries, no kernel over a finite field is even estimated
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

# Symbols and algebraic numbers
POLYNOMIAL_SIZE = 3  # smaller matrices always go to the core
MANY_SYMBOLS = 4  # from here minors are tried, and with one more, interpolation no longer is
MINOR_PRODUCTS = 300_000  # at most, in an expansion by minors
SLIGHT_SYMBOLIC = 5e-3  # seconds that the core has before any other route is looked at
TERM_PAIR = 1e-8  # seconds to multiply two terms, with their share of a division
POLYNOMIAL_CALL = 1e-5  # seconds for one operation on short polynomials
MODULAR_STEP = 1e-9  # seconds for one multiplication in FLINT's matrices modulo a word
MODULAR_VALUE = 1e-6  # seconds for one residue that passes through Python
