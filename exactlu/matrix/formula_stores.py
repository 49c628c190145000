"""Matrices of formulas: the ways there and back, values, conjugates and assignments."""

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
from ..inference.unexpanded.formula_subs import substituted
from ..inference.unexpanded.operating_point import Pivoting, at_values
from ..symbolic.formulas.formula_field import Formulas
from ..symbolic.formulas.graph import CALL, Image
from ..symbolic.formulas.program import shared_parts
from ..symbolic.proofs.conjugates import conjugate
from ..symbolic.proofs.evaluating import evaluated
from ..symbolic.proofs.facts import NOTHING, Given


def _parts(matrix: Store) -> tuple[Formulas, list[int]]:
    return cast(Formulas, matrix.domain), [cast(int, a) for *_, a in matrix.entries()]


def _refilled(matrix: Store, domain: Domain, elements: Sequence[Element]) -> Store:
    entries = ((i, j, a) for (i, j, _), a in zip(matrix.entries(), elements))
    return Store.from_entries(domain, matrix.shape, entries)


def as_formulas(matrix: Store, at: Mapping[Any, object] | None = None) -> Store:
    own = matrix.domain
    domain = Formulas(own.characteristic, own) if own.is_expanded else cast(Formulas, own)
    matrix = matrix.over(cast(Domain, domain))
    return matrix if at is None else matrix.over(cast(Domain, at_values(domain, at)))


def expanded(matrix: Store) -> Store:
    domain, elements = _parts(matrix)
    return _refilled(matrix, *domain.witnesses.expansion(elements)).simplified()


def with_values(matrix: Store, put: Substitution) -> Store:
    return _refilled(matrix, *substituted(*_parts(matrix), put))


def conjugated_formulas(matrix: Store, given: Given | None) -> Store:
    (own, elements), known = _parts(matrix), given or NOTHING
    images = {x: conjugate(x, known, evaluated) for x in own.graph.leaves}
    if not own.graph.has_calls and all(x == image for x, image in images.items()):
        return matrix
    domain = Formulas(0, own)
    copy = domain.embedding(own)
    mirror = Image(own.graph, domain.graph, lambda x: domain.convert(images[x]), domain.graph.call)
    for k in own.graph.cone(elements):
        kind, head, parts = own.graph.nodes[k]
        if kind == CALL:
            is_real = known.roots and head is sympy.Pow and own.graph.number(parts[1]) == 0.5
            mirror.done[k] = copy(k) if is_real else domain.graph.call(sympy.conjugate, [copy(k)])
    return _refilled(
        matrix, cast(Domain, domain), cast("list[Element]", list(map(mirror, elements)))
    )


def assignments_of(matrix: Store) -> tuple[list[tuple[Expr, Expr]], sympy.Matrix]:
    own, elements = _parts(as_formulas(matrix))
    steps, values = shared_parts(own.graph, elements)
    places = ((i, j) for i, j, _ in matrix.entries())
    return steps, sympy.Matrix.from_dok(*matrix.shape, dict(zip(places, values)))


def has_sprawling_entry(matrix: Store) -> bool:
    """True if some formula's tree is far larger than the graph of its distinct parts."""
    domain, elements = _parts(matrix)
    return any(map(domain.is_sprawling, elements))


def require_defined_at(matrix: Store, at: Mapping[Any, object] | None, other: Domain) -> None:
    """Raise unless the entries are defined at the values `at`, or else at those of `other`."""
    if not at and isinstance(other, Formulas) and other.at:
        at = other.at.values
    if not at:
        return
    domain, elements = _parts(as_formulas(matrix, at))
    there = Pivoting.of(domain)
    with suppress(UndecidableError):
        for a in elements:
            there.require_defined(a)
