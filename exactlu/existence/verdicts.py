"""Whether one LU form exists and is unique, and the family of all its factorizations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

from ..core.elimination import Elimination
from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import Element, Row
from ..errors import InputError, count_with_noun
from ..factor.forms import DOOLITTLE, LDU, Form
from ..factor.layout import GivenFactorsLayout, Layout, TransposedLayout, UnpivotedLayout
from ..factor.profile import RankProfile
from ..factor.result import Factorization
from ..formats.objects import is_vector_like
from ..inference.unification import unify
from ..matrix.intake import operand_store
from ..render.display import Displayable
from ..render.document import MAX_SHOWN_DIMENSION, Block, Paragraph
from ..systems.solution_sets import parameter_names

_MAX_LISTED_FREE_ENTRIES = 6  # a reason names at most this many free entries
_FactorEntryPosition = tuple[str, int, int]  # the letter of a factor, a row and a column


class Verdict(Displayable):
    """The answer to whether one form `exists`, and in how many ways. It is true if the form exists.

    `obstruction` is the order of the first leading block that rules it out, or None. `freedom`
    counts the free parameters: over GF(q) there are q to that power factorizations.
    """

    def __init__(self, profile: RankProfile, form: Form) -> None:
        self._profile, self._elimination, self._form = profile, profile.elimination, form
        self.obstruction = self._profile.obstruction_order(form)
        self.exists = self.obstruction is None

    def __bool__(self) -> bool:
        return self.exists

    def _free_positions(self) -> Iterator[_FactorEntryPosition]:
        """Yield the position of each free entry, in the order of the parameters."""
        for letter, s, span in self._profile.free_entries(self._form):
            yield from ((letter, k, s) if letter == "L" else (letter, s, k) for k in span)

    @cached_property
    def freedom(self) -> int | None:
        """How many entries of the factors can be chosen freely.

        It is None if the factorization does not exist, and for the general LU.
        """
        if not self.exists or not self._form.unit_factors:
            return None
        return self._profile.free_entry_count(self._form)

    @property
    def unique(self) -> bool | None:
        """True if the form exists and is unique.

        None where the general LU exists, since any diagonal scaling alters it.
        """
        if self.exists and not self._form.unit_factors:
            return None
        return self.freedom == 0

    @property
    def reason(self) -> str:
        """The verdict in words, with ranks that can be checked by hand."""
        form = self._form
        if self.obstruction is not None:
            return self._profile.nonexistence_message(form, self.obstruction)
        if not form.unit_factors:
            return (
                "An LU exists: for each k, the rank of the leading k×k block plus k is at least the "
                "rank of the first k rows plus that of the first k columns. With no unit factor, it is "
                "fixed at best up to a diagonal scaling."
            )
        if not self.freedom:
            return f"The {form.noun_in_messages} exists and is unique."
        names = [
            f"{letter}[{i + 1},{j + 1}]"
            for letter, i, j in islice(self._free_positions(), _MAX_LISTED_FREE_ENTRIES)
        ]
        more = (
            f" and {self.freedom - _MAX_LISTED_FREE_ENTRIES} more"
            if self.freedom > _MAX_LISTED_FREE_ENTRIES
            else ""
        )
        return (
            f"An {form.noun_in_messages} exists but is not unique. It has "
            f"{count_with_noun(self.freedom, 'free parameter')}: {', '.join(names)}{more}."
        )

    def _require_free_parameter_count(self) -> int:
        """Return how many entries of the factors can be chosen freely.

        Raises if the factorization does not exist, or if neither factor must have a unit diagonal.
        """
        if not self._form.unit_factors and self.exists:
            raise InputError(
                "The general LU has no list of parameters, since any diagonal scaling alters it. "
                "lu(A, form='general') gives one."
            )
        self._profile.require_form_exists(self._form)
        return self.freedom or 0

    def member(self, values: Iterable[object] = ()) -> Factorization:
        """Return the factorization whose free entries are `values`, in the order that `reason` has.

        >>> xl.analyze("0 1; 0 1").doolittle.member([5]).U
        Matrix([[0,  1],
                [0, -4]])
        """
        freedom = self._require_free_parameter_count()
        elimination = self._elimination
        values = list(values) if hasattr(values, "__next__") else values
        flat = is_vector_like(values, elimination.domain)
        if not flat and not isinstance(values, str):
            raise InputError(f"member takes a flat list of {count_with_noun(freedom, 'value')}.")
        parameters = operand_store(values, elimination.domain.unrestricted, flat)
        if parameters.shape[0] * parameters.shape[1] != freedom:
            raise InputError(
                f"This form has {count_with_noun(freedom, 'free parameter')}, not "
                f"{parameters.shape[0] * parameters.shape[1]}. Give one value for each."
            )
        domain = unify(elimination.domain, parameters.domain)
        if domain is not elimination.domain:
            elimination = elimination.over(domain)
        elements = (a for row in parameters.over(domain).dense_rows() for a in row)
        free_values = [
            (letter, s, dict(zip(span, elements)))
            for letter, s, span in self._profile.free_entries(self._form)
        ]
        if self._form.transpose_form:
            return Factorization(
                TransposedLayout(
                    _doolittle_with_free_values(elimination.transposed(), free_values), self._form
                )
            )
        build_member = (
            _ldu_with_free_values
            if "D" in self._form.factor_letters
            else _doolittle_with_free_values
        )
        return Factorization(build_member(elimination, free_values))

    def family(self) -> Factorization:
        """Return all the factorizations at once, with symbols t1, t2, … as the free entries.

        >>> xl.analyze("0 1; 0 1").doolittle.family().L
        Matrix([[ 1, 0],
                [t1, 1]])
        """
        freedom = self._require_free_parameter_count()
        domain = self._elimination.domain.unrestricted
        if domain.is_never_enlarged:
            raise InputError(
                f"A family needs symbols, which {domain} cannot have. Use member(values), with "
                f"{count_with_noun(freedom, 'element')} of the field."
            )
        return self.member(parameter_names(domain, freedom))

    @property
    def _domain(self) -> Domain:
        return self._elimination.domain

    def _blocks(self, most: int | None = MAX_SHOWN_DIMENSION) -> list[Block]:
        return [Paragraph(self.reason)]


# Each item (letter, s, values) gives the free entries in column s of L or in row s of U, by index.
_FreeEntryValues = list[tuple[str, int, dict[int, Element]]]


def _ldu_with_free_values(elimination: Elimination, free_values: _FreeEntryValues) -> Layout:
    """Return the LDU factorization that has these values in its free entries."""
    layout, domain = UnpivotedLayout(elimination, LDU), elimination.domain
    factors = {letter: layout.build_factor(letter) for letter in "LDU"}
    for factor_letter in "LU":
        store = (
            factors[factor_letter].transposed() if factor_letter == "L" else factors[factor_letter]
        )
        rows = dict(store.rows)
        for letter, s, values in free_values:
            if letter == factor_letter and values:
                rows[s] = {s: domain.one} | domain.nonzeros(values, values.values())
        store = Store(domain, store.shape, rows)
        factors[factor_letter] = store.transposed() if factor_letter == "L" else store
    return GivenFactorsLayout(layout, factors)


def _doolittle_with_free_values(elimination: Elimination, free_values: _FreeEntryValues) -> Layout:
    """Return the Doolittle factorization that has these values in the free entries of L.

    It is L N⁻¹ times N U, where N is unit lower triangular and is chosen to give those values.
    """
    layout, domain = UnpivotedLayout(elimination, DOOLITTLE), elimination.domain
    lower, upper = layout.build_factor("L"), layout.build_factor("U")
    columns = dict(lower.transposed().rows)
    rows: dict[int, Row] = {i: dict(row) for i, row in upper.rows.items()}
    for _, s, values in reversed(free_values):
        if s not in upper.rows:
            columns[s] = {s: domain.one} | domain.nonzeros(values, values.values())
            continue
        column = columns[s] = dict(columns[s])
        for i, value in values.items():
            excess = domain.sub(column.get(i, domain.zero), value)  # this is N[i, s]
            if not domain.is_zero(excess):
                domain.subtract_sparse_multiple(column, excess, columns[i])
                domain.subtract_sparse_multiple(
                    rows.setdefault(i, {}), domain.negate(excess), upper.rows[s]
                )
    U = Store(domain, upper.shape, {i: row for i, row in rows.items() if row})
    return GivenFactorsLayout(
        layout, {"L": Store(domain, lower.shape, columns).transposed(), "U": U}
    )
