"""The routes, in the order in which they are tried."""

from __future__ import annotations

from functools import partial

from . import dense, polynomial, products, sparse, unexpanded
from .jobs import Goal, Route, always

FACTORS, MINORS, ANSWERS, PRODUCT = Goal
ALL = FACTORS | MINORS | ANSWERS
RATIONAL, FINITE, ANY = ("rational",), ("finite",), ()
ALGEBRAIC, FUNCTIONS = ("gaussian", "algebraic"), ("functions",)
SYMBOLIC = ALGEBRAIC + FUNCTIONS
kernel = partial(Route, is_kernel=True)

# fmt: off
ROUTES = [
    Route("formulas", ALL, ("formulas",), always, unexpanded.formulas),
    Route("least fill", FACTORS, ANY, sparse.wants_least_fill, sparse.least_fill),
    Route("FLINT", ANSWERS, RATIONAL + FINITE, dense.flint_applies, dense.flint),
    Route("short integers", FACTORS | ANSWERS, RATIONAL, dense.short_integers_apply, dense.short_integers),
    Route("core, briefly", ANSWERS, SYMBOLIC, polynomial.applies, polynomial.core_with_small_budget),
    kernel("number field", ANSWERS, ALGEBRAIC, polynomial.applies, polynomial.number_field),
    kernel("function field", ANSWERS, FUNCTIONS, polynomial.applies, polynomial.function_field),
    Route("sparse core", FACTORS | MINORS, ANY, sparse.applies, sparse.core),
    kernel("structural pivots", ANSWERS, FINITE, sparse.structural_applies, sparse.structural),
    Route("sparse, then dense", ANSWERS, ANY, sparse.applies, sparse.then_dense),
    kernel("sparse lifting", ANSWERS, RATIONAL, sparse.applies, sparse.lifting),
    Route("structured fractions", FACTORS | ANSWERS, RATIONAL, dense.may_be_structured, dense.structured),
    kernel("lifting", ANSWERS, RATIONAL, dense.lifting_applies, dense.lifting),
    kernel("many primes", ALL, RATIONAL, dense.multimodular_applies, dense.multimodular),
    Route("Bareiss", ALL, RATIONAL, dense.bareiss_applies, dense.bareiss),
    kernel("arrays", ALL, FINITE, dense.arrays_apply, dense.arrays),
    Route("fraction-free core", MINORS, ANY, dense.is_infinite_domain, dense.fraction_free),
    Route("core", ALL, ANY, always, dense.core),
    kernel("product of arrays", PRODUCT, FINITE, products.is_large_and_dense, products.arrays),
    kernel("product of integers", PRODUCT, RATIONAL, products.integers_apply, products.integers),
    Route("product in the core", PRODUCT, ANY, always, products.core),
]
# fmt: on
