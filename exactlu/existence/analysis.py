"""`analyze`: which LU forms a matrix has, from one rank-profile elimination."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from ..core.elimination import Elimination
from ..core.pivoting import PROFILE
from ..core.solver import Forgetful
from ..domains.domain import Domain
from ..domains.ring import Element
from ..factor.forms import CROUT, DOOLITTLE, GENERAL, LDU, UNPIVOTED, Form
from ..factor.layout import conditions_of
from ..factor.profile import Profile
from ..inference.values import value_text
from ..matrix.aliases import FieldLike, MatrixLike, Values
from ..matrix.intake import store_of
from ..render.display import Prose
from ..render.document import (
    SHOWN,
    Block,
    Math,
    Paragraph,
    Value,
    field_name,
    listed,
    proviso,
    shown,
    size,
)
from ..routing import route
from ..runtime.lazy import cached_property
from ..runtime.work import Executor, Progress, Work
from .verdicts import Verdict

if TYPE_CHECKING:
    from sympy import Expr


_LISTED = 8  # pivots and minors in the report
_LINE = 150  # characters of minors in the report


class Analysis(Forgetful, Prose):
    """The `rank` of A, its rank profile, and a verdict for each form. It prints as a short report.

    The verdicts are `doolittle` (unit L), `crout` (unit U), `ldu` (both, with D between them) and
    `general` (neither).
    """

    def __init__(self, elimination: Elimination) -> None:
        self._elimination = elimination
        self.rank = elimination.rank
        profile = Profile(elimination)
        self.doolittle = Verdict(profile, DOOLITTLE)
        self.crout = Verdict(profile, CROUT)
        self.ldu = Verdict(profile, LDU)
        self.general = Verdict(profile, GENERAL)

    @property
    def rank_profile(self) -> list[tuple[int, int]]:
        """The pivots' places, in order. A leading block has as high a rank as it has pivots."""
        return sorted(self._elimination.places)

    def _minors(self) -> Iterator[Element]:
        """The block of order k is invertible just if the first k pivots lie in it."""
        source, domain = self._elimination, self._elimination.domain
        product, reach, seen = domain.one, 0, list[int]()
        for k in range(min(source.matrix.shape)):
            if k < source.rank:
                i, j = source.pivot_rows[k], source.pivot_cols[k]
                product = domain.product([product, source.pivots[k]])
                if j < reach and sum(earlier > j for earlier in seen) % 2:
                    product = domain.negate(product)
                seen.append(j)
                reach = max(reach, i, j)
            if k < source.rank and reach == k:
                yield domain.simplify(product)
            elif domain.may_have_zero_divisors:  # then it may be invertible where a pivot vanishes
                block = source.matrix.take(range(k + 1), range(k + 1))
                yield domain.simplify(route.determinant(block))
            else:
                yield domain.zero

    @cached_property
    def _leading(self) -> list[Element]:
        return list(self._minors())

    @property
    def leading_minors(self) -> list[Any]:
        """The determinants of the leading blocks, of orders 1 to min(m, n)."""
        return list(map(self._elimination.domain.to_value, self._leading))

    @property
    def conditions(self) -> list[Expr]:
        """Irreducible expressions: wherever none vanishes, all of this holds."""
        return conditions_of(self._elimination)

    @property
    def _domain(self) -> Domain:
        return self._elimination.domain

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        source = self._elimination
        places = [f"({i + 1}, {j + 1})" for i, j in self.rank_profile[:_LISTED]]
        pivots = ", ".join(places if self.rank <= _LISTED else [*places, "…"]) or "none"
        minors: list[str | Math] = []
        length, total = 0, min(source.matrix.shape)
        for a in islice(self._minors(), _LISTED):
            value = shown(source.domain, a)
            length += _LINE + 1 if source.domain.is_long(a) else len(value_text(value))
            if length > _LINE:
                break
            minors.append(Math(Value(value)))
        if len(minors) < total:
            minors.append("…")
        return [
            Paragraph(
                f"A is {size(source.matrix)} over {field_name(source.domain.ambient)}, and has rank "
                f"{self.rank}. Pivots (row, column): {pivots}. Leading minors: ",
                *listed(minors or ["none"], ", "),
                ".",
            ),
            *(Paragraph(f"{form.title}. {v.reason}") for form, v in verdicts_of(self)),
            *proviso(self.conditions),
        ]


def verdicts_of(analysis: Analysis) -> list[tuple[Form, Verdict]]:
    return [(form, getattr(analysis, form.name)) for form in UNPIVOTED]


def analyze(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Analysis:
    """Whether A = L U exists with no exchanges, in each of its forms, whether it is unique, and why.

    The result is an analysis, with `rank`, `rank_profile`, `leading_minors`, `conditions`, and the
    verdicts `doolittle`, `crout`, `ldu` and `general`.

    >>> found = xl.analyze("0 1; 0 1")
    >>> found.doolittle.exists, found.doolittle.freedom, found.crout.obstruction
    (True, 1, 1)
    """
    with Work(progress, executor):
        return Analysis(route.eliminate(store_of(A, field, expand, at, floats), PROFILE))
