"""What the rank profile says about an LU with no exchanges.

A is a sum of terms l·uᵀ, one for each pivot (i, j), with l zero above row i and u zero left of
column j. An LU gives each term a slot s ≤ min(i, j) of its own: l becomes column s of L, and u
row s of U. The rank of a leading block is the number of pivots in it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..core.elimination import Elimination
from ..errors import ExactLUError, NoFactorizationError
from .forms import LU_FORMS, Form
from .layout import conditions_of

if TYPE_CHECKING:
    from sympy import Expr


class Profile:
    """The pivots of an elimination by `profile`, which is of Aᵀ if `transposed`."""

    def __init__(self, elimination: Elimination, transposed: bool = False) -> None:
        places, shape = elimination.places, elimination.matrix.shape
        self.elimination = elimination
        self.pivots = [(j, i) for i, j in places] if transposed else places
        self.shape = shape[::-1] if transposed else shape

    def obstruction(self, form: Form) -> int | None:
        """The order of the first leading block that rules the form out."""
        if not form.unit:
            corners = sorted(map(min, self.pivots))
            return next((slot for slot, corner in enumerate(corners) if corner < slot), None)
        below = [j + 1 for i, j in self.pivots if i > j and "L" in form.unit]
        above = [i + 1 for i, j in self.pivots if j > i and "U" in form.unit]
        return min(below + above, default=None)

    def spans(self, form: Form) -> Iterator[tuple[str, int, range]]:
        """The free entries of a form that exists: for slot s, part of L's column or U's row s.

        With unit L, a multiple of row s of U can be added to a later row i as long as U stays
        triangular, which is down to the column of that row's pivot. In LDU, a zero in D frees its
        whole column of L and row of U.
        """
        reach = {j: i for i, j in self.pivots} if form.mirror else dict(self.pivots)
        for letter in form.unit:
            size = self.shape["LU".index(letter)]
            for s in range(min(self.shape)):
                yield letter, s, range(s + 1, min(reach.get(s, size) + 1, size))

    def freedom(self, form: Form) -> int:
        return sum(len(span) for *_, span in self.spans(form))

    def why_not(self, form: Form, k: int) -> str:
        """The ranks that break the form's condition at order k, which can be checked by hand."""
        block = sum(i < k and j < k for i, j in self.pivots)
        rows, cols = (sum(pivot[side] < k for pivot in self.pivots) for side in (0, 1))
        first = "the first {} has rank {}" if k == 1 else f"the first {k} {{}}s have rank {{}}"
        in_rows, in_cols = first.format("row", rows), first.format("column", cols)
        if not form.unit:
            other = f"{in_rows} and {in_cols}, and {block} + {k} is less than {rows} + {cols}"
        else:
            other = in_cols if "L" in form.unit and cols > block else in_rows
        return f"the leading {k}×{k} block has rank {block}, but {other}"

    def reason(self, form: Form, k: int) -> str:
        """Why not, and what there is instead."""
        others = [
            x.title if x.unit else x.name for x in LU_FORMS.values() if self.obstruction(x) is None
        ]
        instead = f" The {others[0]} form does exist." if others else ""
        return f"No {form.noun}: {self.why_not(form, k)}.{instead} {form.remedy}"

    def require(self, form: Form) -> None:
        if (k := self.obstruction(form)) is not None:
            raise refusal(self.elimination, self.reason(form, k), k)


def refusal(elimination: Elimination, reason: str, k: int) -> NoFactorizationError:
    """The error for a form that does not exist. With symbols, it says where that is so."""
    error = NoFactorizationError(reason, k)
    error._conditions = conditions_of(elimination)
    return error


def conditions_of_refusal(error: ExactLUError) -> list[Expr]:
    return list(error._conditions)
