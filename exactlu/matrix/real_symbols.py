"""The part of `assumptions` that needs SymPy: which symbols are real, and what follows from that."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress

import sympy
from sympy import Expr

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import Element
from ..errors import InputError
from ..symbolic.expressions.signs import NONPOSITIVE, POSITIVE, REAL
from ..symbolic.expressions.unknowns import (
    UnknownSymbolOrFunction,
    is_constant,
    name_of_unknown,
    unknowns,
    unknowns_without_assumptions,
)
from ..symbolic.fields.base import GeneratedField, SymbolicDomain
from ..symbolic.fields.construction import enlarge_domain
from ..symbolic.proofs.assumptions import NO_ASSUMPTIONS, Assumptions, evident_signs
from ..symbolic.proofs.conjugates import conjugate
from ..symbolic.proofs.safe_evaluation import safely_evaluated
from ..symbolic.proofs.zero_test import proved_signs


def conjugation_function(
    domain: Domain, assumptions: Assumptions | None
) -> Callable[[Element], Expr] | None:
    """Return a function from an element to its conjugate's value, or None if all are real."""
    assert isinstance(domain, GeneratedField)
    if all(
        conjugate(generator, assumptions or NO_ASSUMPTIONS) == generator
        for generator in domain.indeterminates
    ):
        return None
    return lambda a: conjugate(domain.to_value(a), assumptions or NO_ASSUMPTIONS, safely_evaluated)


def _entry_expressions(matrix: Store) -> list[Expr]:
    """Return expressions that have all the unknowns of the entries."""
    domain = matrix.domain
    return domain.expressions_in(matrix.elements()) if isinstance(domain, SymbolicDomain) else []


def _symbol_and_function_names(exprs: Iterable[Expr]) -> set[UnknownSymbolOrFunction]:
    """Return the names of the symbols and undefined functions in the expressions."""
    return {name_of_unknown(unknown) for expr in exprs for unknown in unknowns(expr)}


def symbol_and_function_names_in(matrix: Store) -> set[UnknownSymbolOrFunction]:
    """Return the names of the symbols and undefined functions in the entries."""
    return _symbol_and_function_names(_entry_expressions(matrix))


def assumptions_for_hermitian_test(
    matrix: Store, is_hermitian: Callable[[Assumptions], bool]
) -> Assumptions:
    """Return the assumptions under which the matrix is tested for being Hermitian.

    Symbols without assumptions count as real. One that stands under `conjugate`, `re` or `im` does
    so only if the matrix would not be Hermitian otherwise.
    """
    values = _entry_expressions(matrix)
    complex_calls = (
        call for value in values for call in value.atoms(sympy.conjugate, sympy.re, sympy.im)
    )
    real = unknowns_without_assumptions(values)
    maybe_complex = real & _symbol_and_function_names(complex_calls)
    if not maybe_complex or is_hermitian(Assumptions(real - maybe_complex)):
        return Assumptions(real - maybe_complex)
    for name in sorted(maybe_complex, key=str):
        if is_hermitian(Assumptions(real - {name})):
            real -= {name}
    return Assumptions(real)


def definite_sign(value: Expr, assumptions: Assumptions) -> int | None:
    """Return 1 if a real `value` is proved positive, −1 if it is never positive, and else None."""
    signs = proved_signs(value, assumptions) & REAL
    if signs == POSITIVE:
        return 1
    return -1 if signs <= NONPOSITIVE else None


def adjoin_positive_square_roots(
    domain: Domain, elements: Sequence[Element], prior: Assumptions | None
) -> tuple[Domain, list[Element], Assumptions]:
    """Return a field that holds the square roots of `elements`, the roots, and the assumptions.

    The elements count as positive. The assumptions are the `prior` ones on real symbols, and the
    positivity that follows.
    """
    values = (domain.to_value(a) for a in elements if not domain.is_too_long_to_print(a))
    roots = [
        safely_evaluated(sympy.Pow, sympy.sympify(x, strict=True), sympy.S.Half) for x in values
    ]
    positive = set()
    assumptions = prior or NO_ASSUMPTIONS
    for root in roots:
        factors = sympy.Mul.make_args(root)
        maybe_complex = [
            factor for factor in factors if not evident_signs(factor, assumptions) <= REAL
        ]
        if len(maybe_complex) == 1 and maybe_complex[0].is_Pow and maybe_complex[0].exp.q == 2:
            positive.add(maybe_complex[0].base)  # the other factors are real, so this one is too
    assumptions = Assumptions(assumptions.real, frozenset(positive), len(roots) < len(elements))
    if isinstance(domain, SymbolicDomain):
        adjoined = domain.with_square_roots(elements, roots)
        if adjoined:
            return *adjoined, assumptions
    larger = enlarge_domain(domain.unrestricted, roots)
    return larger, list(map(larger.convert, roots)), assumptions


def _assumptions_not_mentioning(
    assumptions: Assumptions, names: set[UnknownSymbolOrFunction]
) -> Assumptions:
    """Return the assumptions that mention none of these names."""
    kept = frozenset(x for x in assumptions.positive if not _symbol_and_function_names([x]) & names)
    return Assumptions(assumptions.real - names, kept)


def compatible_assumptions(*operands: tuple[Store, Assumptions | None]) -> Assumptions:
    """Return the assumptions for the result of an operation on these matrices.

    They are those of all the operands, except on symbols that some operand takes as complex.
    """
    real: frozenset[UnknownSymbolOrFunction] = frozenset()
    positive: frozenset[Expr] = frozenset()
    complex_names = set[UnknownSymbolOrFunction]()
    for matrix, stated in operands:
        assumptions = stated or NO_ASSUMPTIONS
        real |= assumptions.real
        positive |= assumptions.positive
        complex_names |= (
            symbol_and_function_names_in(matrix)
            - assumptions.real
            - _symbol_and_function_names(assumptions.positive)
        )
    contradicted = complex_names & (real | _symbol_and_function_names(positive))
    return _assumptions_not_mentioning(Assumptions(real, positive), contradicted)


def assumptions_after_subs(
    assumptions: Assumptions, images: Mapping[Expr, Expr], substitute: Callable[[Expr], Expr]
) -> Assumptions:
    """Return the assumptions that still hold after a substitution.

    A symbol stays real unless it is replaced, or occurs in a replacement.
    """
    affected = _symbol_and_function_names([*images, *images.values()])
    positive = set()
    for expr in assumptions.positive:
        with suppress(InputError):
            image = substitute(expr)
            if not is_constant(image) and not _symbol_and_function_names([image]) & affected:
                positive.add(image)
    return Assumptions(assumptions.real - affected, frozenset(positive))
