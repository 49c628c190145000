"""Factoring a matrix in a given form."""

from __future__ import annotations

from functools import partial

from ..core.elimination import Elimination
from ..core.pivoting import PROFILE, Rule
from ..core.store import Store
from ..routing import route
from .forms import PLU, Form
from .layout import Layout
from .profile import Profile
from .slots import Mirrored, Pivoted, Unpivoted


def factorize(matrix: Store, form: Form, pivot: str | None = None) -> Layout:
    """Factor a matrix in this form, by the pivot rule named `pivot`, and return the layout.

    Raises `NoFactorizationError` if the form has no exchanges and does not exist.
    """
    rule = form.rule(pivot, matrix.domain) if form.rules else PROFILE
    oriented = matrix.transposed() if form.mirror else matrix
    return laid_out(route.eliminate(oriented, rule, is_lenient(form, rule)), form, rule)


def is_lenient(form: Form, rule: Rule) -> bool:
    """True if another pivot may be taken in place of one that cannot be proved nonzero."""
    return bool(form.rules) and not rule.compares


def laid_out(source: Elimination, form: Form, rule: Rule) -> Layout:
    """Return the layout of an elimination in this form, or raise if the form does not exist.

    `source` was pivoted by `rule`. It is the elimination of Aᵀ if the form has a `mirror`.
    """
    source_form = form.mirror or form
    layout: Layout = (
        Pivoted(source, source_form, rule) if form.rules else Unpivoted(source, source_form)
    )
    if form.mirror:
        layout = Mirrored(layout, form)
    if not form.rules:
        profile = Profile(source, transposed=form.mirror is not None)
        profile.require(form)
        layout.freedom = partial(profile.freedom, form)
    return layout


def textbook(matrix: Store, pivot: str | None) -> Layout:
    """Return the PLU layout for `lup`, with partial pivoting by default if the field allows it."""
    if pivot is None and matrix.domain.has_size:
        pivot = "largest"
    return factorize(matrix, PLU, pivot)
