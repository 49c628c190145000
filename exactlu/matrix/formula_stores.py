"""Stores of formulas: conversion, substitution, conjugation and assignments."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, cast

import sympy
from sympy import Expr

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import Element
from ..errors import UndecidableError
from ..inference.subs import Substitution
from ..inference.unexpanded.formula_subs import substitute_into_formulas
from ..inference.unexpanded.operating_point import FormulasAtPoint, domain_with_operating_point
from ..symbolic.formulas.formula_field import Formulas
from ..symbolic.formulas.graph import CALL, GraphEvaluation
from ..symbolic.formulas.program import extract_common_subexpressions
from ..symbolic.proofs.assumptions import NO_ASSUMPTIONS, Assumptions
from ..symbolic.proofs.conjugates import conjugate
from ..symbolic.proofs.safe_evaluation import safely_evaluated


def _domain_and_elements(matrix: Store) -> tuple[Formulas, list[int]]:
    """Return the domain of a matrix of formulas, and its stored entries in order."""
    return cast(Formulas, matrix.domain), [cast(int, a) for *_, a in matrix.entries()]


def _with_nonzeros_replaced(matrix: Store, domain: Domain, elements: Sequence[Element]) -> Store:
    """Return a matrix over `domain` with `elements` in the places of the stored entries."""
    entries = ((i, j, a) for (i, j, _), a in zip(matrix.entries(), elements))
    return Store.from_entries(domain, matrix.shape, entries)


def as_formulas(matrix: Store, at: Mapping[Any, object] | None = None) -> Store:
    """Return the matrix as formulas, whose pivots are to be nonzero at the values `at`, if any."""
    source = matrix.domain
    domain = (
        Formulas(source.characteristic, source) if source.is_expanded else cast(Formulas, source)
    )
    matrix = matrix.over(cast(Domain, domain))
    return (
        matrix if at is None else matrix.over(cast(Domain, domain_with_operating_point(domain, at)))
    )


def expanded_formulas(matrix: Store) -> Store:
    """Return a matrix of formulas with its entries multiplied out."""
    domain, elements = _domain_and_elements(matrix)
    return _with_nonzeros_replaced(
        matrix, *domain.zero_test.expand_in_exact_field(elements)
    ).simplified()


def substituted_formulas(matrix: Store, substitution: Substitution) -> Store:
    """Return a matrix of formulas after a substitution."""
    return _with_nonzeros_replaced(
        matrix, *substitute_into_formulas(*_domain_and_elements(matrix), substitution)
    )


def conjugated_formulas(matrix: Store, assumptions: Assumptions | None) -> Store:
    """Return the complex conjugates of a matrix of formulas, under the assumptions."""
    source, elements = _domain_and_elements(matrix)
    assumptions = assumptions or NO_ASSUMPTIONS
    conjugate_leaves = {x: conjugate(x, assumptions, safely_evaluated) for x in source.graph.leaves}
    if not source.graph.has_calls and all(x == image for x, image in conjugate_leaves.items()):
        return matrix
    domain = Formulas(0, source)
    copy = domain.embedding_from(source)
    conjugation = GraphEvaluation(
        source.graph, domain.graph, lambda x: domain.convert(conjugate_leaves[x]), domain.graph.call
    )
    for k in source.graph.reachable_nodes(elements):
        kind, head, arguments = source.graph.nodes[k]
        if kind == CALL:
            is_real = (
                assumptions.positive_radicands
                and head is sympy.Pow
                and source.graph.as_number(arguments[1]) == 0.5
            )
            conjugation.node_values[k] = (
                copy(k) if is_real else domain.graph.call(sympy.conjugate, [copy(k)])
            )
    return _with_nonzeros_replaced(
        matrix, cast(Domain, domain), cast("list[Element]", list(map(conjugation, elements)))
    )


def common_subexpressions(matrix: Store) -> tuple[list[tuple[Expr, Expr]], sympy.Matrix]:
    """Return assignments for the shared subexpressions, and the matrix in terms of them."""
    source, elements = _domain_and_elements(as_formulas(matrix))
    steps, values = extract_common_subexpressions(source.graph, elements)
    places = ((i, j) for i, j, _ in matrix.entries())
    return steps, sympy.Matrix.from_dok(*matrix.shape, dict(zip(places, values)))


def has_heavily_shared_entry(matrix: Store) -> bool:
    """True if some formula's tree is far larger than the graph of its distinct parts."""
    domain, elements = _domain_and_elements(matrix)
    return any(map(domain.is_heavily_shared, elements))


def require_defined_at(matrix: Store, at: Mapping[Any, object] | None, other: Domain) -> None:
    """Raise unless the entries are defined at the values `at`, or else at those of `other`."""
    if not at and isinstance(other, Formulas) and other.at:
        at = other.at.values
    if not at:
        return
    domain, elements = _domain_and_elements(as_formulas(matrix, at))
    at_point = FormulasAtPoint.of(domain)
    with suppress(UndecidableError):
        for a in elements:
            at_point.require_defined(a)
