"""`ldl` and `cholesky`. For a Hermitian matrix, the unit U of its LDU is L*."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple, cast

from gmpy2 import is_square, isqrt, mpq

from ..core.elimination import Elimination
from ..core.pivoting import PROFILE
from ..core.store import Store
from ..core.substitution import backward
from ..domains.domain import Domain
from ..domains.rationals import RATIONALS
from ..domains.ring import Element
from ..errors import InputError, NoFactorizationError, UndecidableError, quoted
from ..inference.unification import unify
from ..matrix.aliases import FieldLike, MatrixLike, Values
from ..matrix.assumptions import (
    domain_assuming,
    has_real_symbol_of,
    inheriting,
    sign_under,
    square_roots_under,
    tested_under,
    with_real_symbols,
)
from ..matrix.conversion import conjugated
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..render.document import size
from ..routing import route
from ..runtime.lazy import cached_property
from ..runtime.work import Executor, Progress, Work
from ..systems.direct import solutions_of
from ..systems.solutions import Solutions
from .forms import LDL, Form
from .layout import Layout, conditions_of
from .profile import Profile, refusal
from .result import Factorization
from .slots import Unpivoted

if TYPE_CHECKING:
    from sympy import Expr


class Hermitian(Unpivoted):
    """A factorization whose `source` counts some symbols as real.

    Answers do not, unless the rank depends on that. `assuming` is A with that assumption.
    """

    def __init__(self, source: Elimination, assuming: Store, form: Form = LDL) -> None:
        super().__init__(source, form)
        self.assuming = assuming

    def as_factor(self, store: Store) -> Matrix:
        return matrix_of(inheriting(store, self.assuming))

    @cached_property
    def elimination(self) -> Elimination:
        A = self.source.matrix
        if (domain := domain_assuming(A.domain, [])) != A.domain:
            with suppress(UndecidableError):
                over_complex = route.eliminate(A.over(domain), PROFILE)
                if over_complex.rank == self.rank:
                    return over_complex
        return self.source

    def solutions(self, rhs: Store, flat: bool) -> Solutions:
        """No symbol of b counts as real, even if that takes another elimination."""
        domain = domain_assuming(self.elimination.domain, [])
        if domain != self.elimination.domain and has_real_symbol_of(rhs, self.assuming):
            return solutions_of(self.matrix.over(domain), rhs, flat)
        return super().solutions(rhs, flat)


def _mismatch(matrix: Store) -> tuple[int, int] | None:
    """Return a place where A differs from its conjugate transpose under its assumptions, or None."""
    mirrored = conjugated(matrix).transposed()
    domain = unify(matrix.domain, mirrored.domain)
    mine, theirs = tested_under(matrix.over(domain), [matrix]), mirrored.over(domain)
    if mine.equals(theirs):
        return None
    differences = mine.minus(theirs).entries()
    return next(((i, j) for i, j, a in differences if mine.domain.is_ever_nonzero(a)), None)


class CheckedHermitian(NamedTuple):
    """A Hermitian matrix, over a domain whose zero test takes some of its symbols as real.

    `assuming` is the same matrix with those assumptions, for its factors to inherit.
    """

    matrix: Store
    assuming: Store


def hermitian(matrix: Store) -> CheckedHermitian:
    """Return A with the assumptions under which it is Hermitian, or raise if there are none."""
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"A Hermitian matrix is square, and this one is {size(matrix)}. Use ldu.")
    domain = matrix.domain
    assuming = with_real_symbols(matrix, lambda trial: _mismatch(trial) is None)
    if place := _mismatch(assuming):
        i, j = place
        entry, other = (quoted(domain.to_text(matrix.get(*at))) for at in ((i, j), (j, i)))
        fault = "which is not real" if i == j else f"but row {j + 1}, column {i + 1} is {other}"
        kind = "symmetric or Hermitian"
        if matrix.equals(matrix.transposed()):
            kind, fault = "Hermitian", "which is not real"
        raise InputError(
            f"The matrix is not {kind}: row {i + 1}, column {j + 1} is {entry}, {fault}. Correct "
            "the entry, or use ldu."
        )
    return CheckedHermitian(tested_under(assuming, [assuming]), assuming)


def hermitian_elimination(matrix: Store) -> tuple[Elimination, Store]:
    """Return the elimination of A with its symbols taken as real, and A with that assumption."""
    matrix, assuming = hermitian(matrix)
    return route.eliminate(matrix, PROFILE), assuming


def ldl_of(matrix: Store) -> Layout:
    elimination, assuming = hermitian_elimination(matrix)
    profile = Profile(elimination)
    if (k := profile.obstruction(LDL)) is not None:
        why = profile.why_not(LDL, k)
        raise refusal(
            elimination, f"No L D L*: {why}. With exchanges, pldl gives A = P L D L* Pᵀ.", k
        )
    return Hermitian(elimination, assuming)


def ldl(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Factorization:
    """A = L D L*, for a symmetric or Hermitian A, with no square roots. It unpacks as L, D.

    Symbols without assumptions count as real. Over a finite field, L* is Lᵀ.

    >>> L, D = xl.ldl("4 2; 2 -2")
    >>> L == "1 0; 1/2 1", D == "4 0; 0 -3"
    (True, True)
    """
    with Work(progress, executor):
        return Factorization(ldl_of(store_of(A, field, expand, at, floats)))


def _witness(elimination: Elimination, k: int) -> list[object]:
    """x with x*Ax < 0, where the k-th pivot is the first that is negative or off the diagonal.

    If x is v outside the earlier pivots and U x is 0 in their rows, then x*Ax = v*Sv for the Schur
    complement S. A negative pivot S[i,i] needs only v = e_i. Otherwise S[i,i] = 0 and S[i,j] ≠ 0,
    and v = t·e_i + e_j with t = −(S[j,j] + 1) / (2·S[j,i]) gives −1.
    """
    domain, A = elimination.domain, elimination.matrix
    i, j, earlier = elimination.pivot_rows[k], elimination.pivot_cols[k], range(k)
    upper = elimination.rows.take(earlier)
    v = {j: {0: domain.one}}
    if i != j:
        row = A.take([j]).minus(elimination.columns.take(earlier, [j]).transposed().times(upper))
        t = domain.div(
            domain.add(row.get(0, j), domain.one), domain.add(row.get(0, i), row.get(0, i))
        )
        v |= {} if domain.is_zero(t) else {i: {0: domain.negate(t)}}
    outside, cols = Store(domain, (A.shape[0], 1), v), elimination.pivot_cols[:k]
    inside = backward(upper, cols, upper.times(outside)).place(outside.shape, cols)
    return outside.minus(inside).column_values()


def _roots(domain: Domain, pivots: list[Element], assuming: Store) -> Store:
    """Return the square roots of the pivots as one row, over a field that holds them."""
    if domain is RATIONALS:
        numbers = cast(list[mpq], pivots)
        if all(is_square(a.numerator) and is_square(a.denominator) for a in numbers):
            roots = (mpq(isqrt(a.numerator), isqrt(a.denominator)) for a in numbers)
            return Store.from_lists(domain, (1, len(pivots)), [map(domain.convert, roots)])
    return square_roots_under(domain, pivots, assuming)


def cholesky_of(matrix: Store) -> tuple[Matrix, list[Expr], list[Expr]]:
    """L, the pivots that have to be positive for it, and the conditions."""
    domain = matrix.domain
    if domain.characteristic or domain.is_closed:
        raise InputError(
            f"cholesky needs positive numbers and their square roots, which {domain} does not offer. "
            "Use ldl, which needs neither."
        )
    elimination, assuming = hermitian_elimination(matrix)
    domain, assumed = elimination.domain, []
    pivots = [domain.simplify(a) for a in elimination.pivots]
    for k, (i, j, pivot) in enumerate(zip(elimination.pivot_rows, elimination.pivot_cols, pivots)):
        sign = sign_under(domain, pivot, assuming) if i == j else -1
        if sign is None:
            assumed.append(domain.to_value(pivot))
        elif sign < 0:
            fault = (
                f"the negative pivot {quoted(domain.to_text(pivot))}"
                if i == j
                else "a zero pivot in a row that is not zero"
            )
            raise NoFactorizationError(
                f"No Cholesky factor: the matrix is not positive semidefinite, since row {i + 1} has "
                f"{fault}. The witness is a vector x with x*Ax < 0. Use "
                f"{'ldl or pldl' if i == j else 'pldl'} instead.",
                i + 1,
                _witness(elimination, k),
            )
    roots = _roots(domain, pivots, assuming)
    scales = [roots.get(0, k) for k in range(len(pivots))]
    columns = elimination.columns.simplified().over(roots.domain).scaled_rows(scales)
    L = matrix_of(
        inheriting(columns.place(matrix.shape, elimination.pivot_rows).transposed(), roots)
    )
    return L, assumed, conditions_of(elimination)


def cholesky(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Matrix:
    """The lower triangular L with A = L L*, with exact square roots.

    A must be positive semidefinite. If it is not, `NoFactorizationError` has a `witness`. With
    symbols, L is right where the nonzero entries of the D of `ldl` are positive.

    >>> xl.cholesky("4 2; 2 3")
    Matrix([[2,       0],
            [1, sqrt(2)]])
    """
    with Work(progress, executor):
        return cholesky_of(store_of(A, field, expand, at, floats))[0]
