"""`ldl` and `cholesky`. For a Hermitian matrix, the unit U of its LDU is L*."""

from __future__ import annotations

from typing import Any

from gmpy2 import is_square, isqrt, mpq

from ..core.elimination import Elimination
from ..core.pivoting import PROFILE
from ..core.store import Store
from ..core.substitution import backward
from ..domains.field import Element, Field
from ..domains.rationals import QQ
from ..errors import InputError, NoFactorizationError, quoted
from ..inference.entries import common_field
from ..matrix.building import conjugated
from ..matrix.matrix import Matrix, as_store
from ..render.document import size
from ..routing import route
from ..runtime.work import Executor, Progress, Work
from .layouts import Unpivoted
from .profile import Profile, refusal
from .result import Factorization, conditions_of


class LDL(Unpivoted):
    _hermitian = True

    def __init__(self, elimination: Elimination) -> None:
        super().__init__(elimination, "ldu")
        self._letters = "LD"
        self._meaning = "L is unit lower triangular and D is diagonal"


def _hermitian_elimination(matrix: Store) -> Elimination:
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"A Hermitian matrix is square, and this one is {size(matrix)}. Use ldu.")
    if matrix.field._symbolic and not matrix.field.characteristic:
        from ..symbolic.fields.generating import with_real_symbols

        matrix = matrix.over(with_real_symbols(matrix.field))
    mirrored = conjugated(matrix).transposed()
    field = common_field(matrix.field, mirrored.field)
    mine, theirs = matrix.over(field), mirrored.over(field)
    if not mine.equals(theirs):
        for i, j, difference in mine.minus(theirs).entries():
            if field._decide(difference):
                entry, other = (
                    quoted(matrix.field.to_text(matrix.get(*at))) for at in ((i, j), (j, i))
                )
                fault = "is not real" if i == j else f"row {j + 1}, column {i + 1} is {other}"
                raise InputError(
                    f"The matrix is not symmetric or Hermitian: row {i + 1}, column {j + 1} is {entry}, "
                    f"{'which' if i == j else 'but'} {fault}. Correct the entry, or use ldu."
                )
    return route.eliminate(matrix, PROFILE)


def ldl(
    A: Any, *, field: Any = None, progress: Progress = None, executor: Executor | None = None
) -> Factorization:
    """A = L D L*, for a symmetric or Hermitian A, with no square roots. It unpacks as L, D.

    Symbols without assumptions count as real. Over a finite field, L* is Lᵀ.

    >>> L, D = xl.ldl("4 2; 2 -2")
    >>> L == "1 0; 1/2 1", D == "4 0; 0 -3"
    (True, True)
    """
    with Work(progress, executor):
        elimination = _hermitian_elimination(as_store(A, field))
    profile = Profile(elimination)
    if (k := profile.obstruction("ldu")) is not None:
        why = profile.why_not("ldu", k)
        raise refusal(elimination, f"No L D L*: {why}. With exchanges, pluq gives A = P L U Q.", k)
    return LDL(elimination)


def _witness(elimination: Elimination, k: int) -> list[Any]:
    """x with x*Ax < 0, where the k-th pivot is the first that is negative or off the diagonal.

    If x is v outside the earlier pivots and U x is 0 in their rows, then x*Ax = v*Sv for the Schur
    complement S. A negative pivot S[i,i] needs only v = e_i. Otherwise S[i,i] = 0 and S[i,j] ≠ 0,
    and v = t·e_i + e_j with t = −(S[j,j] + 1) / (2·S[j,i]) gives −1.
    """
    field, A = elimination.field, elimination.matrix
    i, j, earlier = elimination.pivot_rows[k], elimination.pivot_cols[k], range(k)
    upper = elimination.rows.take(earlier)
    v = {j: {0: field._one}}
    if i != j:
        row = A.take([j]).minus(elimination.columns.take(earlier, [j]).transposed().times(upper))
        t = field.div(field.add(row.get(0, j), field._one), field.add(row.get(0, i), row.get(0, i)))
        v |= {} if field.is_zero(t) else {i: {0: field._negate(t)}}
    outside, cols = Store(field, (A.shape[0], 1), v), elimination.pivot_cols[:k]
    inside = backward(upper, cols, upper.times(outside)).place(outside.shape, cols)
    return outside.minus(inside).column_values()


def _roots(field: Field, pivots: list[Element]) -> tuple[Field, list[Element]]:
    """A field that has the square roots of the pivots, and those roots."""
    if field is QQ and all(is_square(a.numerator) and is_square(a.denominator) for a in pivots):
        return QQ, [mpq(isqrt(a.numerator), isqrt(a.denominator)) for a in pivots]
    from ..symbolic.fields.generating import with_square_roots

    return with_square_roots(field, [field.to_value(a) for a in pivots])


def cholesky_of(matrix: Store) -> tuple[Matrix, list[Any], list[Any]]:
    """L, the pivots that have to be positive for it, and the conditions."""
    field = matrix.field
    if field.characteristic or not field._built_in:
        raise InputError(
            f"cholesky needs positive numbers and their square roots, which {field} does not offer. "
            "Use ldl, which needs neither."
        )
    elimination = _hermitian_elimination(matrix)
    field, assumed = elimination.field, []
    pivots = [field._tidy(a) for a in elimination.pivots]
    for k, (i, j, pivot) in enumerate(zip(elimination.pivot_rows, elimination.pivot_cols, pivots)):
        sign = field._sign(pivot) if i == j else -1
        if sign is None:
            assumed.append(field.to_value(pivot))
        elif sign < 0:
            fault = (
                f"the negative pivot {quoted(field.to_text(pivot))}"
                if i == j
                else "a zero pivot in a row that is not zero"
            )
            raise NoFactorizationError(
                f"No Cholesky factor: the matrix is not positive semidefinite, since row {i + 1} has "
                f"{fault}. The error's witness is a vector x with x*Ax < 0. Use "
                f"{'ldl' if i == j else 'pluq'} instead.",
                i + 1,
                _witness(elimination, k),
            )
    larger, roots = _roots(field, pivots)
    columns = elimination.columns.tidied().over(larger).scaled_rows(roots)
    L = Matrix._of(columns.place(matrix.shape, elimination.pivot_rows).transposed())
    return L, assumed, conditions_of(elimination)


def cholesky(
    A: Any, *, field: Any = None, progress: Progress = None, executor: Executor | None = None
) -> Matrix:
    """The lower triangular L with A = L L*, with exact square roots.

    A must be positive semidefinite. If it is not, `NoFactorizationError` has a `witness`. With
    symbols, L is right where the nonzero entries of the D of `ldl` are positive.

    >>> xl.cholesky("4 2; 2 3")
    Matrix([[2,       0],
            [1, sqrt(2)]])
    """
    with Work(progress, executor):
        return cholesky_of(as_store(A, field))[0]
