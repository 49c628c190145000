"""The closed formula: every entry of L, D and U as a ratio of two minors of A."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ..core.elimination import Elimination
from ..core.store import Store
from ..errors import InputError, choice
from ..inference.values import value_text
from ..matrix.indexing import indices
from ..matrix.matrix import as_store
from ..render.document import SHOWN, Block, Lines, Math, Over, Value, shown
from ..routing import route
from ..runtime.work import Executor, Progress, Work
from .layouts import Unpivoted
from .profile import refusal

_LISTED = 8  # past this size, print does not list the ratios


def _numbers(lines: Sequence[int]) -> str:
    """Counted from 1, with a long run as ``1..9``."""
    run = sum(line == k for k, line in enumerate(lines))
    words = [str(line + 1) for line in lines]
    return ",".join([f"1..{run}", *words[run:]] if run > 4 and lines[run - 1] == run - 1 else words)


def minor_name(rows: Sequence[int], cols: Sequence[int]) -> str:
    return f"det A[{_numbers(rows)}; {_numbers(cols)}]" if rows else "1"


class Minor(NamedTuple):
    """The determinant of A in these rows and columns, counted from 0. With none, it is 1."""

    rows: tuple[int, ...]
    cols: tuple[int, ...]
    value: Any

    def __repr__(self) -> str:
        return (
            f"{minor_name(self.rows, self.cols)} = {value_text(self.value)}" if self.rows else "1"
        )


class MinorRatio(NamedTuple):
    numerator: Minor
    denominator: Minor

    def __repr__(self) -> str:
        return " / ".join(minor_name(minor.rows, minor.cols) for minor in self)


class ClosedForm(Unpivoted):
    def __init__(self, elimination: Elimination) -> None:
        super().__init__(elimination, "ldu")

    @cached_property
    def _minors(self) -> tuple[Store, Store]:
        return self._source.minors()

    def _minor(self, k: int, i: int, j: int) -> Minor:
        """The first k rows and columns, with row i and column j. One of those is the next."""
        field, (columns, rows) = self._source.field, self._minors
        if k < 0:
            return Minor((), (), field.to_value(field._one))
        value = field._zero if k >= self.rank else rows.get(k, j) if i == k else columns.get(k, i)
        return Minor((*range(k), i), (*range(k), j), field.to_value(field._tidy(value)))

    def ratio(self, factor: str, i: int, j: int) -> MinorRatio:
        """The two minors whose ratio is entry (i, j) of ``"L"``, ``"D"`` or ``"U"``.

        >>> ratio = xl.closed_form("2 1; 3 4").ratio("L", 1, 0)
        >>> ratio, ratio.numerator.rows, ratio.numerator.value
        (det A[2; 1] / det A[1; 1], (1,), Fraction(3, 1))
        """
        shape = self._shapes()[choice("factor", factor, ("L", "D", "U"))]
        (i,), (j,) = indices([i], [j], shape)
        k = min(i, j)
        if k >= min(self._matrix.shape) or factor != ("L" if i > j else "U" if i < j else "D"):
            raise InputError(
                f"That entry of {factor} is a fixed 0 or 1, not a ratio. Ask for L below the "
                "diagonal, D on it, or U above it."
            )
        below = k - 1 if factor == "D" else k
        return MinorRatio(self._minor(k, i, j), self._minor(below, below, below))

    def _places(self) -> Iterator[tuple[str, int, int]]:
        m, n = self._matrix.shape
        yield from (("L", i, j) for i in range(m) for j in range(min(i, n)))
        yield from (("D", k, k) for k in range(min(m, n)))
        yield from (("U", i, j) for i in range(m) for j in range(i + 1, n))

    def _line(self, factor: str, i: int, j: int) -> Math:
        ratio, field = self.ratio(factor, i, j), self.field
        top, bottom = (
            x.value if field._built_in else shown(field, field.convert(x.value)) for x in ratio
        )
        result = Value(shown(field, getattr(self, factor)._store.get(i, j)))
        name = f"{factor}[{i + 1},{j + 1}] = "
        if not ratio.denominator.rows:
            return Math(f"{name}{minor_name([i], [j])} = ", result)
        return Math(f"{name}{ratio} = ", Over([Value(top)], bottom), " = ", result)

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        heading, *rest = super()._blocks(most)
        size = max(self._matrix.shape)
        if not self.rank or (most is not None and (size > _LISTED or not self._is_quick())):
            return [heading, *rest]
        return [heading, Lines(self._line(*place) for place in self._places()), *rest]


def closed_form(
    A: Any, *, field: Any = None, progress: Progress = None, executor: Executor | None = None
) -> ClosedForm:
    """A = L D U, with each entry a ratio of two minors of A, which `ratio` gives.

    With Δ(k) the leading k×k minor, D[k] = Δ(k)/Δ(k−1). L[i,k] and U[k,j] are Δ(k) with its last
    row replaced by row i, or its last column by column j, over Δ(k). The leading minors must be
    nonzero up to order n−1 if A is square, and otherwise up to min(m, n).

    >>> xl.closed_form("a b; c d").ratio("D", 1, 1).numerator
    det A[1,2; 1,2] = a*d - b*c
    """
    with Work(progress, executor):
        elimination = route.fraction_free(as_store(A, field))
    m, n = elimination.matrix.shape
    pivots = elimination.places
    for k in range(n - 1 if m == n else min(m, n)):
        if pivots[k : k + 1] != [(k, k)]:
            raise refusal(
                elimination,
                f"No closed formula: it divides by the leading {k + 1}×{k + 1} minor, "
                f"{minor_name(range(k + 1), range(k + 1))}, which is 0. Use analyze to see which "
                "forms exist, or pluq, which always does.",
                k + 1,
            )
    return ClosedForm(elimination)
