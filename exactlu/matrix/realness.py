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


def conjugation(domain: Domain, given: Given | None) -> Callable[[Element], Expr] | None:
    """The value of each element's conjugate, or None if all are their own."""
    assert isinstance(domain, GeneratedField)
    if all(conjugate(x, given or NOTHING) == x for x in domain.pieces):
        return None
    return lambda a: conjugate(domain.to_value(a), given or NOTHING, evaluated)


def _values(matrix: Store) -> list[Expr]:
    """Return expressions that have all the unknowns of the entries."""
    domain = matrix.domain
    return domain.expressions_in(matrix.elements()) if isinstance(domain, SymbolicDomain) else []


def _names(exprs: Iterable[Expr]) -> set[Name]:
    return {name_of(x) for expr in exprs for x in unknowns(expr)}


def names_in(matrix: Store) -> set[Name]:
    return _names(_values(matrix))


def most_complex(matrix: Store, is_hermitian: Callable[[Given], bool]) -> Given:
    """Plain symbols count as real. One under `conjugate`, `re` or `im` does only if it has to."""
    values = _values(matrix)
    parts = (x for value in values for x in value.atoms(sympy.conjugate, sympy.re, sympy.im))
    real = plain_names(values)
    marked = real & _names(parts)
    if not marked or is_hermitian(Given(real - marked)):
        return Given(real - marked)
    for name in sorted(marked, key=str):
        if is_hermitian(Given(real - {name})):
            real -= {name}
    return Given(real)


def definite_sign(value: Expr, given: Given) -> int | None:
    """1 or −1, if the symbols leave it no choice."""
    known = proved_signs(value, given) & REAL
    return 1 if known == POSITIVE else -1 if known <= NONPOSITIVE else None


def square_roots(
    domain: Domain, elements: Sequence[Element], known: Given | None
) -> tuple[Domain, list[Element], Given]:
    """Of elements that count as positive: a field with their roots, the roots, and what follows."""
    values = (domain.to_value(a) for a in elements if not domain.is_long(a))
    roots = [evaluated(sympy.Pow, sympy.sympify(x, strict=True), sympy.S.Half) for x in values]
    positive, given = set(), known or NOTHING
    for root in roots:
        unknown = [x for x in sympy.Mul.make_args(root) if not evident_signs(x, given) <= REAL]
        if len(unknown) == 1 and unknown[0].is_Pow and unknown[0].exp.q == 2:
            positive.add(unknown[0].base)  # the other factors are real, so this one is too
    given = Given(given.real, frozenset(positive), len(roots) < len(elements))
    if isinstance(domain, SymbolicDomain) and (
        adjoined := domain.with_square_roots(elements, roots)
    ):
        return *adjoined, given
    larger = enlarged(domain.ambient, roots)
    return larger, list(map(larger.convert, roots)), given


def _without(given: Given, names: set[Name]) -> Given:
    kept = frozenset(x for x in given.positive if not _names([x]) & names)
    return Given(given.real - names, kept)


def shared(*operands: tuple[Store, Given | None]) -> Given:
    """For the result of an operation. A symbol that any operand takes as complex is so."""
    facts = [given or NOTHING for _, given in operands]
    real, positive = (frozenset().union(*side) for side in list(zip(*facts))[:2])
    free = set[Name]()
    for (matrix, _), given in zip(operands, facts):
        free |= names_in(matrix) - given.real - _names(given.positive)
    return _without(Given(real, positive), free & (real | _names(positive)))


def after_subs(given: Given, images: Mapping[Expr, Expr], put: Callable[[Expr], Expr]) -> Given:
    """A symbol stays real unless a value has it, or it is given one."""
    touched = _names([*images, *images.values()])
    positive = set()
    for x in given.positive:
        with suppress(InputError):
            if not is_constant(y := put(x)) and not _names([y]) & touched:
                positive.add(y)
    return Given(given.real - touched, frozenset(positive))
