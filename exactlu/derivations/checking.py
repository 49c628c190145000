"""`check`: factors that someone has worked out, and the first slip in them."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from math import inf
from operator import itemgetter
from typing import NamedTuple

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import Element
from ..errors import InputError, located
from ..inference.unification import unify
from ..matrix.aliases import FieldLike, MatrixLike, Values
from ..matrix.assumptions import domain_assuming
from ..matrix.intake import held_stores, operand, store_of
from ..render.display import Prose
from ..render.document import SHOWN, Block, Math, Paragraph, Value, size
from ..render.text import TextRenderer
from ..routing import route
from ..runtime.work import Executor, Progress, Work
from ..systems.operands import Settings
from .phrases import value_of

_LISTED = 5
Position = tuple[str, int, int]


class Slip(NamedTuple):
    """`when` orders slips as a person works: row k of U, and then column k of L."""

    when: tuple[int, ...]
    position: Position | None
    words: Paragraph


class Judgement(Prose):
    """True if the factors are right. If not, `problems` says why, and `position` names the first
    wrong entry, or is None if no one entry is to blame.
    """

    def __init__(self, equation: str, slips: list[Slip], domain: Domain) -> None:
        self._equation, self._slips, self._over = equation, slips, domain

    @property
    def _domain(self) -> Domain:
        return self._over

    def __bool__(self) -> bool:
        return not self._slips

    @property
    def problems(self) -> list[str]:
        """The slips in words, the first one first."""
        return [TextRenderer().line(slip.words) for slip in self._slips]

    @property
    def position(self) -> Position | None:
        """The factor, row and column of the first wrong entry, such as ``("L", 1, 0)``."""
        return self._slips[0].position if self._slips else None

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        return [slip.words for slip in self._slips] or [Paragraph(Math(self._equation))]


def _when(i: int, j: int) -> tuple[int, int, int]:
    """When the equation of this entry of A is used."""
    return (i, 0, j) if i <= j else (j, 1, i)


def _fault(*words: str | Math) -> Slip:
    return Slip((-1,), None, Paragraph(*words))


def _unfit(A: Store, factors: dict[str, Store]) -> Iterator[Slip]:
    chain = [(x, factors[x]) for x in "LDU" if x in factors]
    wanted = [A.shape[0], *(x.shape[1] for _, x in chain)]
    if [*(x.shape[0] for _, x in chain), A.shape[1]] != wanted:
        shapes = ", ".join(f"{name} is {size(x)}" for name, x in chain)
        yield _fault(
            f"The shapes do not fit: {shapes}, and their product must be {size(A)}, as A is."
        )
    for name, count in zip("PQ", A.shape):
        if (x := factors.get(name)) is not None:
            places = [(i, j) for i, j, a in x.entries() if x.domain.equal(a, x.domain.one)]
            lines = [{place[side] for place in places} for side in (0, 1)]
            if x.shape != (count, count) or not x.nnz == len(lines[0]) == len(lines[1]) == count:
                yield _fault(
                    f"{name} is not a {count}×{count} permutation matrix, with one 1 in each row and column."
                )


class _Judge:
    """Of L, D and U, which are held to be triangular: what stands in the wrong half is a slip itself."""

    def __init__(self, factors: dict[str, Store]) -> None:
        self.domain = domain = factors["L"].domain
        self.outside: list[Slip] = []
        self.factors = dict(factors)
        for name, shape in (("L", "lower"), ("U", "upper")):
            entries = list(factors[name].entries())
            stray = [(i, j, a) for i, j, a in entries if i != j and (i < j) == (name == "L")]
            kept = (x for x in entries if x[0] == x[1] or (x[0] > x[1]) == (name == "L"))
            self.factors[name] = Store.from_entries(domain, factors[name].shape, kept)
            self.outside += [
                self._slip(
                    (j, 1, i) if name == "L" else (i, 0, j),
                    (name, i, j),
                    a,
                    domain.zero,
                    f" {name} must be {shape} triangular.",
                )
                for i, j, a in stray
                if domain.is_ever_nonzero(a)
            ]
        self.inner = [x for x in "LDU" if x in factors]
        self.product = reduce(route.multiply, (self.factors[x] for x in self.inner))

    def _slip(
        self, when: tuple[int, ...], at: Position, given: Element, right: Element, why: str
    ) -> Slip:
        name, i, j = at
        is_sign = not self.domain.is_ever_nonzero(self.domain.add(given, right))
        given_value, right_value = (Math(Value(value_of(self.domain, a))) for a in (given, right))
        words = Paragraph(
            f"In {name}, row {i + 1}, column {j + 1} is ",
            given_value,
            " but should be ",
            right_value,
            ": its sign is wrong." if is_sign else ".",
            why,
        )
        return Slip(when, at, words)

    def slips(self, B: Store, name: str) -> list[Slip]:
        """For a product that should be B, which has this name."""
        rest = sorted(B.minus(self.product).entries(), key=lambda x: _when(x[0], x[1]))
        first = next((x for x in rest if self.domain.is_ever_nonzero(x[2])), None)
        found = [] if first is None else [self._blamed(B, name, *first)]
        return sorted([*self.outside, *found], key=itemgetter(0))[:_LISTED]

    def _blamed(self, B: Store, name: str, i: int, j: int, missing: Element) -> Slip:
        domain, factors = self.domain, self.factors
        has, wants = (
            TextRenderer().signs(domain.to_text(domain.simplify(x.get(i, j))))
            for x in (self.product, B)
        )
        why = f" The product has {has} in row {i + 1}, column {j + 1}, where {name} has {wants}."
        verdict = "No one entry can mend that: look for a zero pivot, or a missing exchange."
        for letter, k in self._suspects(i, j):
            places = {"L": (i, k), "D": (k, k), "U": (k, j)}
            weight = domain.product(factors[x].get(*places[x]) for x in self.inner if x != letter)
            if domain.is_ever_nonzero(weight):
                given = factors[letter].get(*places[letter])
                try:
                    right = domain.add(given, domain.div(missing, weight))
                except InputError:
                    if domain.is_field:
                        raise
                    verdict = (
                        f"That does not determine an entry, since {domain.to_text(weight)} has no "
                        "inverse."
                    )
                    continue
                return self._slip(_when(i, j), (letter, *places[letter]), given, right, why)
        return Slip(_when(i, j), None, Paragraph(f"{why.lstrip()} {verdict}"))

    def _suspects(self, i: int, j: int) -> Iterator[tuple[str, int]]:
        """The factor and the term of each entry that this equation would be solved for."""
        L, U, k = self.factors["L"], self.factors["U"], min(i, j)
        if "D" in self.inner and any(r != c for r, c, _ in self.factors["D"].entries()):
            return
        # In an echelon form, a row that starts late has its multipliers fixed only there.
        yield from (("L", t) for t, start in U.leading_columns().items() if start == j and t < k)
        if k >= min(L.shape[1], U.shape[0]):
            return
        if i == j and "D" in self.inner:
            yield "D", k
        if i == j and _is_unit(U) and not _is_unit(L):
            yield "L", k
        yield "U" if i <= j else "L", k


def _is_unit(factor: Store) -> bool:
    return all(
        factor.domain.equal(factor.get(k, k), factor.domain.one) for k in range(min(factor.shape))
    )


def judged(A: Store, factors: dict[str, Store]) -> Judgement:
    """All in one field. Each permutation is tried on both sides."""
    if unfit := list(_unfit(A, factors)):
        return Judgement("", unfit, A.domain)
    judge, found = _Judge(factors), []
    sides = [(False, True) if x in factors else (None,) for x in "PQ"]
    for beside_P, beside_Q in itertools.product(*sides):
        B = A
        if beside_P is not None:
            B = (factors["P"] if beside_P else factors["P"].transposed()).times(B)
        if beside_Q is not None:
            B = B.times(factors["Q"] if beside_Q else factors["Q"].transposed())
        left = ["P"] * bool(beside_P) + ["A"] + ["Q"] * bool(beside_Q)
        right = ["P"] * (beside_P is False) + judge.inner + ["Q"] * (beside_Q is False)
        name = (
            {None: "", True: "P ", False: "Pᵀ "}[beside_P]
            + "A"
            + {None: "", True: " Q", False: " Qᵀ"}[beside_Q]
        )
        slips = judge.slips(B, name)
        rank = slips[0].when if slips else (inf,), -B.minus(judge.product).simplified().nnz
        found.append((rank, f"{' '.join(left)} = {' '.join(right)}", slips))
    _, equation, slips = max(found, key=itemgetter(0))
    return Judgement(equation, slips, A.domain)


def together(
    A: Store, given: Mapping[str, object], how: Settings, real: Iterable[object] = ()
) -> tuple[Store, dict[str, Store]]:
    """Symbols count as real where they do in one of the matrices `real`."""
    domain, factors = A.domain.ambient, {}
    for name, x in given.items():
        if x is not None:
            try:
                factors[name] = operand(
                    x, domain, False, how.expand is not False and how.at is None, how.floats
                )
            except InputError as error:
                raise located(error, f"In {name}") from None
            domain = unify(domain, factors[name].domain)
    domain = domain_assuming(domain, held_stores(real))
    return A.over(domain), {name: x.over(domain) for name, x in factors.items()}


def check(
    A: MatrixLike,
    *,
    L: MatrixLike,
    U: MatrixLike,
    D: MatrixLike | None = None,
    P: MatrixLike | None = None,
    Q: MatrixLike | None = None,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Judgement:
    """Whether L and U are triangular, and the factors multiply to A. If not, the first slip.

    Neither need have a unit diagonal, any pivots will do, and P and Q may stand on either side.
    The result is a judgement, which is true if they are right and has `problems` and `position`.

    >>> xl.check("4 3; 6 3", L="1 0; 3/2 1", U="4 3; 0 -3/2")
    A = L U
    >>> xl.check("4 3; 6 3", L="1 0; -3/2 1", U="4 3; 0 -3/2").position
    ('L', 1, 0)
    """
    if L is None or U is None:
        raise InputError("check needs both L and U. Give them as L= and U=.")
    with Work(progress, executor):
        given, how = {"L": L, "U": U, "D": D, "P": P, "Q": Q}, Settings(field, floats, expand, at)
        return judged(*together(store_of(A, field, expand, at, floats), given, how, given.values()))
