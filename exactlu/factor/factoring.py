"""From a matrix and a form to its layout."""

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
    """Raises `NoFactorizationError` where a form with no exchanges does not exist."""
    rule = form.rule(pivot, matrix.domain) if form.rules else PROFILE
    turned = matrix.transposed() if form.mirror else matrix
    return laid_out(route.eliminate(turned, rule, is_lenient(form, rule)), form, rule)


def is_lenient(form: Form, rule: Rule) -> bool:
    """Whether another pivot may be taken in place of one that cannot be decided."""
    return bool(form.rules) and not rule.compares


def laid_out(source: Elimination, form: Form, rule: Rule) -> Layout:
    """`source` is by the rule, and of Aᵀ if the form has a mirror."""
    own = form.mirror or form
    found: Layout = Pivoted(source, own, rule) if form.rules else Unpivoted(source, own)
    found = Mirrored(found, form) if form.mirror else found
    if not form.rules:
        profile = Profile(source, transposed=form.mirror is not None)
        profile.require(form)
        found.freedom = partial(profile.freedom, form)
    return found


def textbook(matrix: Store, pivot: str | None) -> Layout:
    """With partial pivoting by default, where the field allows it."""
    return factorize(matrix, PLU, "largest" if pivot is None and matrix.domain.has_size else pivot)
