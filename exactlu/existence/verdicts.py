"""The verdict on one form, and all the factorizations in that form."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

from ..core.elimination import Elimination
from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import Element, Row
from ..errors import InputError, counted
from ..factor.forms import DOOLITTLE, LDU, Form
from ..factor.layout import Layout
from ..factor.profile import Profile
from ..factor.result import Factorization
from ..factor.slots import Given, Mirrored, Unpivoted
from ..formats.objects import is_flat
from ..inference.unification import unify
from ..matrix.intake import operand
from ..render.display import Displayed
from ..render.document import SHOWN, Block, Paragraph
from ..systems.families import parameter_names

_LISTED = 6  # free entries that a reason names
Place = tuple[str, int, int]


class Verdict(Displayed):
    """Whether one form `exists`, and in how many ways. The verdict is true if it does.

    `obstruction` is the order of the first leading block that rules it out, or None. `freedom`
    counts the free parameters: over GF(q) there are q to that power factorizations.
    """

    def __init__(self, profile: Profile, form: Form) -> None:
        self._profile, self._elimination, self._form = profile, profile.elimination, form
        self.obstruction = self._profile.obstruction(form)
        self.exists = self.obstruction is None

    def __bool__(self) -> bool:
        return self.exists

    def _places(self) -> Iterator[Place]:
        for letter, s, span in self._profile.spans(self._form):
            yield from ((letter, k, s) if letter == "L" else (letter, s, k) for k in span)

    @cached_property
    def freedom(self) -> int | None:
        """The number of free parameters. None if there is no such form, and for the general LU."""
        if not self.exists or not self._form.unit:
            return None
        return self._profile.freedom(self._form)

    @property
    def unique(self) -> bool | None:
        """Whether there is exactly one. None for the general LU, which any diagonal scaling alters."""
        return None if self.exists and not self._form.unit else self.freedom == 0

    @property
    def reason(self) -> str:
        """The verdict in words, with ranks that can be checked by hand."""
        form = self._form
        if self.obstruction is not None:
            return self._profile.reason(form, self.obstruction)
        if not form.unit:
            return (
                "An LU exists: for each k, the rank of the leading k×k block plus k is at least the "
                "rank of the first k rows plus that of the first k columns. With no unit factor, it is "
                "fixed at best up to a diagonal scaling."
            )
        if not self.freedom:
            return f"The {form.noun} exists and is unique."
        names = [f"{x}[{i + 1},{j + 1}]" for x, i, j in islice(self._places(), _LISTED)]
        more = f" and {self.freedom - _LISTED} more" if self.freedom > _LISTED else ""
        return (
            f"An {form.noun} exists but is not unique. It has "
            f"{counted(self.freedom, 'free parameter')}: {', '.join(names)}{more}."
        )

    def _require_members(self) -> int:
        if not self._form.unit and self.exists:
            raise InputError(
                "The general LU has no list of parameters, since any diagonal scaling alters it. "
                "lu(A, form='general') gives one."
            )
        self._profile.require(self._form)
        return self.freedom or 0

    def member(self, values: Iterable[object] = ()) -> Factorization:
        """The factorization whose free entries are `values`, in the order that `reason` has.

        >>> xl.analyze("0 1; 0 1").doolittle.member([5]).U
        Matrix([[0,  1],
                [0, -4]])
        """
        freedom, source = self._require_members(), self._elimination
        values = list(values) if hasattr(values, "__next__") else values
        flat = is_flat(values, source.domain)
        if not flat and not isinstance(values, str):
            raise InputError(f"member takes a flat list of {counted(freedom, 'value')}.")
        given = operand(values, source.domain.ambient, flat)
        if given.shape[0] * given.shape[1] != freedom:
            raise InputError(
                f"This form has {counted(freedom, 'free parameter')}, not "
                f"{given.shape[0] * given.shape[1]}. Give one value for each."
            )
        domain = unify(source.domain, given.domain)
        source = source if domain is source.domain else source.over(domain)
        elements = (a for row in given.over(domain).lists() for a in row)
        spans = [
            (letter, s, dict(zip(span, elements)))
            for letter, s, span in self._profile.spans(self._form)
        ]
        if self._form.mirror:
            return Factorization(
                Mirrored(_doolittle_member(source.transposed(), spans), self._form)
            )
        member = _ldu_member if "D" in self._form.letters else _doolittle_member
        return Factorization(member(source, spans))

    def family(self) -> Factorization:
        """All the factorizations at once, with symbols t1, t2, … as the free entries.

        >>> xl.analyze("0 1; 0 1").doolittle.family().L
        Matrix([[ 1, 0],
                [t1, 1]])
        """
        freedom, domain = self._require_members(), self._elimination.domain.ambient
        if domain.is_closed:
            raise InputError(
                f"A family needs symbols, which {domain} cannot have. Use member(values), with "
                f"{counted(freedom, 'element')} of the field."
            )
        return self.member(parameter_names(domain, freedom))

    @property
    def _domain(self) -> Domain:
        return self._elimination.domain

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        return [Paragraph(self.reason)]


Spans = list[tuple[str, int, dict[int, Element]]]


def _ldu_member(source: Elimination, spans: Spans) -> Layout:
    model, domain = Unpivoted(source, LDU), source.domain
    factors = {letter: model.build(letter) for letter in "LDU"}
    for side in "LU":
        store = factors[side].transposed() if side == "L" else factors[side]
        rows = dict(store.rows)
        for letter, s, free in spans:
            if letter == side and free:
                rows[s] = {s: domain.one} | domain.nonzeros(free, free.values())
        store = Store(domain, store.shape, rows)
        factors[side] = store.transposed() if side == "L" else store
    return Given(model, factors)


def _doolittle_member(source: Elimination, spans: Spans) -> Layout:
    """L N⁻¹ and N U, where N is chosen to put the values into the free entries of L."""
    model, domain = Unpivoted(source, DOOLITTLE), source.domain
    lower, upper = model.build("L"), model.build("U")
    columns = dict(lower.transposed().rows)
    rows: dict[int, Row] = {i: dict(row) for i, row in upper.rows.items()}
    for _, s, free in reversed(spans):
        if s not in upper.rows:
            columns[s] = {s: domain.one} | domain.nonzeros(free, free.values())
            continue
        column = columns[s] = dict(columns[s])
        for i, value in free.items():
            excess = domain.sub(column.get(i, domain.zero), value)  # this is N[i, s]
            if not domain.is_zero(excess):
                domain.subtract_row(column, excess, columns[i])
                domain.subtract_row(rows.setdefault(i, {}), domain.negate(excess), upper.rows[s])
    U = Store(domain, upper.shape, {i: row for i, row in rows.items() if row})
    return Given(model, {"L": Store(domain, lower.shape, columns).transposed(), "U": U})
