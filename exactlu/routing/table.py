"""The routes, in the order in which they are tried."""

from __future__ import annotations

from functools import partial

from . import dense, multiplying, polynomial, sparse, unexpanded
from .jobs import Goal, Route, always

FACTORS, MINORS, ANSWERS, PRODUCT = Goal
ALL = FACTORS | MINORS | ANSWERS
RATIONAL, FINITE, GAUSSIAN, ANY = ("rational",), ("finite",), ("gaussian",), ()
ALGEBRAIC, FUNCTIONS = ("gaussian", "algebraic"), ("functions",)
SYMBOLIC = ALGEBRAIC + FUNCTIONS
kernel = partial(Route, is_kernel=True)

# fmt: off
ROUTES = [
    Route("formulas", ALL, ("formulas",), always, unexpanded.formulas),
    Route("least fill", FACTORS, ANY, sparse.wants_least_fill, sparse.least_fill),
    Route("FLINT", ANSWERS, RATIONAL + FINITE, dense.suits_flint, dense.flint),
    Route("short integers", FACTORS | ANSWERS, RATIONAL, dense.is_short, dense.short_integers),
    kernel("complex as real", ANSWERS, GAUSSIAN, dense.is_large_complex, dense.complex_as_real),
    Route("few terms", ANSWERS, SYMBOLIC, polynomial.applies, polynomial.slight),
    kernel("split primes", ANSWERS, ALGEBRAIC, polynomial.splits, polynomial.split_primes),
    kernel("minors", ANSWERS, FUNCTIONS, polynomial.has_many_symbols, polynomial.minors),
    kernel("interpolation", ANSWERS, SYMBOLIC, polynomial.has_few_symbols, polynomial.interpolation),
    kernel("core, or minors", ANSWERS, FUNCTIONS, polynomial.applies, polynomial.unlimited),
    Route("sparse core", FACTORS | MINORS, ANY, sparse.applies, sparse.core),
    kernel("structural pivots", ANSWERS, FINITE, sparse.is_large_modular, sparse.structural),
    Route("sparse, then dense", ANSWERS, ANY, sparse.applies, sparse.then_dense),
    kernel("sparse lifting", ANSWERS, RATIONAL, sparse.applies, sparse.lifting),
    Route("structured fractions", FACTORS | ANSWERS, RATIONAL, dense.may_be_structured, dense.structured),
    kernel("lifting", ANSWERS, RATIONAL, dense.can_lift, dense.lifting),
    kernel("many primes", ALL, RATIONAL, dense.can_guess, dense.modular),
    Route("Bareiss", ALL, RATIONAL, dense.is_not_small, dense.bareiss),
    kernel("arrays", ALL, FINITE, dense.arrays_pay, dense.arrays),
    Route("fraction-free core", MINORS, ANY, dense.has_denominators, dense.fraction_free),
    Route("core", ALL, ANY, always, dense.core),
    kernel("product of arrays", PRODUCT, FINITE, multiplying.is_large, multiplying.arrays),
    kernel("product of integers", PRODUCT, RATIONAL, multiplying.clears_well, multiplying.integers),
    Route("product in the core", PRODUCT, ANY, always, multiplying.core),
]
# fmt: on
