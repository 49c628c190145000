"""Right answers by their definitions, with no code of the package."""

import itertools

import sympy


def leibniz_determinant(rows):
    """Return the determinant by Leibniz's sum over all permutations."""
    total = 0
    for order in itertools.permutations(range(len(rows))):
        term = (-1) ** sum(a > b for a, b in itertools.combinations(order, 2))
        for i, j in enumerate(order):
            term *= rows[i][j]
        total += term
    return total


def sympy_equal(a, b):
    """True if SymPy finds the two expressions equal."""
    difference = sympy.sympify(a) - sympy.sympify(b)
    return sympy.cancel(difference) == 0 or sympy.simplify(difference) == 0


def matrix_product(factors):
    """Return the matrix product of the factors, from left to right."""
    first, *rest = factors
    for factor in rest:
        first = first @ factor
    return first


def is_lower_triangular(M, unit=False):
    """True if M is lower triangular, and with `unit` also has ones on its diagonal."""
    rows = M.tolist()
    return all(
        x == (1 if i == j else 0)
        for i, row in enumerate(rows)
        for j, x in enumerate(row)
        if j > i or (unit and i == j)
    )
