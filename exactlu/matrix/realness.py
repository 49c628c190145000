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
from ..symbolic.expressions.unknowns import Name, is_constant, name_of, plain_names, unknowns
from ..symbolic.fields.generated import GeneratedField
from ..symbolic.fields.generating import enlarged
from ..symbolic.fields.symbolic_domain import SymbolicDomain
from ..symbolic.proofs.conjugates import conjugate
from ..symbolic.proofs.evaluating import evaluated
from ..symbolic.proofs.facts import NOTHING, Given, evident_signs
from ..symbolic.proofs.proving import proved_signs


def conjugation(domain: Domain, assumptions: Given | None) -> Callable[[Element], Expr] | None:
    """Return a function from an element to its conjugate's value, or None if all are real."""
    assert isinstance(domain, GeneratedField)
    if all(
        conjugate(generator, assumptions or NOTHING) == generator for generator in domain.pieces
    ):
        return None
    return lambda a: conjugate(domain.to_value(a), assumptions or NOTHING, evaluated)


def _entry_expressions(matrix: Store) -> list[Expr]:
    """Return expressions that have all the unknowns of the entries."""
    domain = matrix.domain
    return domain.expressions_in(matrix.elements()) if isinstance(domain, SymbolicDomain) else []


def _unknown_names(exprs: Iterable[Expr]) -> set[Name]:
    """Return the names of the symbols and undefined functions in the expressions."""
    return {name_of(unknown) for expr in exprs for unknown in unknowns(expr)}


def names_in(matrix: Store) -> set[Name]:
    """Return the names of the symbols and undefined functions in the entries."""
    return _unknown_names(_entry_expressions(matrix))


def most_complex(matrix: Store, is_hermitian: Callable[[Given], bool]) -> Given:
    """Return the assumptions under which the matrix is tested for being Hermitian.

    Symbols without assumptions count as real. One that stands under `conjugate`, `re` or `im` does
    so only if the matrix would not be Hermitian otherwise.
    """
    values = _entry_expressions(matrix)
    complex_calls = (
        call for value in values for call in value.atoms(sympy.conjugate, sympy.re, sympy.im)
    )
    real = plain_names(values)
    maybe_complex = real & _unknown_names(complex_calls)
    if not maybe_complex or is_hermitian(Given(real - maybe_complex)):
        return Given(real - maybe_complex)
    for name in sorted(maybe_complex, key=str):
        if is_hermitian(Given(real - {name})):
            real -= {name}
    return Given(real)


def definite_sign(value: Expr, assumptions: Given) -> int | None:
    """Return 1 if a real `value` is proved positive, −1 if it is never positive, and else None."""
    signs = proved_signs(value, assumptions) & REAL
    if signs == POSITIVE:
        return 1
    return -1 if signs <= NONPOSITIVE else None


def square_roots(
    domain: Domain, elements: Sequence[Element], prior: Given | None
) -> tuple[Domain, list[Element], Given]:
    """Return a field that holds the square roots of `elements`, the roots, and the assumptions.

    The elements count as positive. The assumptions are the `prior` ones on real symbols, and the
    positivity that follows.
    """
    values = (domain.to_value(a) for a in elements if not domain.is_long(a))
    roots = [evaluated(sympy.Pow, sympy.sympify(x, strict=True), sympy.S.Half) for x in values]
    positive = set()
    assumptions = prior or NOTHING
    for root in roots:
        factors = sympy.Mul.make_args(root)
        maybe_complex = [
            factor for factor in factors if not evident_signs(factor, assumptions) <= REAL
        ]
        if len(maybe_complex) == 1 and maybe_complex[0].is_Pow and maybe_complex[0].exp.q == 2:
            positive.add(maybe_complex[0].base)  # the other factors are real, so this one is too
    assumptions = Given(assumptions.real, frozenset(positive), len(roots) < len(elements))
    if isinstance(domain, SymbolicDomain):
        adjoined = domain.with_square_roots(elements, roots)
        if adjoined:
            return *adjoined, assumptions
    larger = enlarged(domain.ambient, roots)
    return larger, list(map(larger.convert, roots)), assumptions


def _without_names(assumptions: Given, names: set[Name]) -> Given:
    """Return the assumptions that mention none of these names."""
    kept = frozenset(x for x in assumptions.positive if not _unknown_names([x]) & names)
    return Given(assumptions.real - names, kept)


def shared(*operands: tuple[Store, Given | None]) -> Given:
    """Return the assumptions for the result of an operation on these matrices.

    They are those of all the operands, except on symbols that some operand takes as complex.
    """
    real: frozenset[Name] = frozenset()
    positive: frozenset[Expr] = frozenset()
    complex_names = set[Name]()
    for matrix, stated in operands:
        assumptions = stated or NOTHING
        real |= assumptions.real
        positive |= assumptions.positive
        complex_names |= names_in(matrix) - assumptions.real - _unknown_names(assumptions.positive)
    contradicted = complex_names & (real | _unknown_names(positive))
    return _without_names(Given(real, positive), contradicted)


def after_subs(
    assumptions: Given, images: Mapping[Expr, Expr], substitute: Callable[[Expr], Expr]
) -> Given:
    """Return the assumptions that still hold after a substitution.

    A symbol stays real unless it is replaced, or occurs in a replacement.
    """
    affected = _unknown_names([*images, *images.values()])
    positive = set()
    for expr in assumptions.positive:
        with suppress(InputError):
            image = substitute(expr)
            if not is_constant(image) and not _unknown_names([image]) & affected:
                positive.add(image)
    return Given(assumptions.real - affected, frozenset(positive))
