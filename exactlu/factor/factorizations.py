"""The named forms: `lu`, `ldu`, `plu`, `luq`, `pluq` and `lup`."""

from __future__ import annotations

from ..matrix.aliases import FieldLike, MatrixLike, Values
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix
from ..runtime.work import Executor, Progress, Work
from .factoring import factorize, textbook
from .forms import LDU, LUQ, PLU, PLUQ, lu_form
from .result import Factorization


def lu(
    A: MatrixLike,
    form: str = "doolittle",
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Factorization:
    """Factor A = L U, with no exchanges.

    `form` is ``"doolittle"`` (unit L), ``"crout"`` (unit U) or ``"general"`` (neither). It
    succeeds whenever that form exists, for any shape and rank, and otherwise raises
    `NoFactorizationError` with the reason.

    >>> L, U = xl.lu("4 3; 6 3")
    >>> L == "1 0; 3/2 1", U == "4 3; 0 -3/2"
    (True, True)
    """
    with Work(progress, executor):
        return Factorization(factorize(store_of(A, field, expand, at, floats), lu_form(form)))


def ldu(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Factorization:
    """Factor A = L D U, with unit L and U and no exchanges, or raise `NoFactorizationError`.

    >>> xl.ldu("a b; c d").D
    Matrix([[a,             0],
            [0, (a*d - b*c)/a]])
    """
    with Work(progress, executor):
        return Factorization(factorize(store_of(A, field, expand, at, floats), LDU))


def plu(
    A: MatrixLike,
    pivot: str = "first",
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Factorization:
    """Factor A = P L U, with unit L and with U in row echelon form. It always exists.

    ``"first"`` swaps the topmost nonzero entry of a column into place, and ``"largest"`` is
    partial pivoting. A textbook's P A = L U has the transpose of this P: see `lup`.

    >>> P, L, U = xl.plu("0 1; 2 3")
    >>> U
    Matrix([[2, 3],
            [0, 1]])
    """
    with Work(progress, executor):
        return Factorization(factorize(store_of(A, field, expand, at, floats), PLU, pivot))


def luq(
    A: MatrixLike,
    pivot: str = "first",
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Factorization:
    """Factor A = L U Q, with unit U and column exchanges only: `plu` transposed. It always exists.

    >>> L, U, Q = xl.luq("0 1; 2 3")
    >>> L @ U @ Q == "0 1; 2 3"
    True
    """
    with Work(progress, executor):
        return Factorization(factorize(store_of(A, field, expand, at, floats), LUQ, pivot))


def pluq(
    A: MatrixLike,
    pivot: str = "profile",
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Factorization:
    """Factor A = P L U Q, with unit L. U has `rank` nonzero diagonal entries, and then zero rows.

    ``"profile"`` reveals the rank profile, ``"largest"`` is full pivoting, and ``"sparse"`` keeps
    the factors sparse. ``"first"`` takes the pivots of `plu`.

    >>> f = xl.pluq("0 0 0; 0 2 1")
    >>> f.rank, f.row_order, f.col_order
    (1, (1, 0), (1, 0, 2))
    """
    with Work(progress, executor):
        return Factorization(factorize(store_of(A, field, expand, at, floats), PLUQ, pivot))


def lup(
    A: MatrixLike,
    pivot: str | None = None,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> tuple[Matrix, Matrix, Matrix]:
    """Return L, U and P with P A = L U, as in a textbook and in MATLAB's ``[L,U,P] = lu(A)``.

    It pivots on ``"largest"`` where the field allows, and otherwise on ``"first"``.

    >>> L, U, P = xl.lup("1 2; 3 4")
    >>> P @ "1 2; 3 4" == L @ U, U == "3 4; 0 2/3"
    (True, True)
    """
    with Work(progress, executor):
        factors = Factorization(textbook(store_of(A, field, expand, at, floats), pivot))
        return factors.L, factors.U, factors.P.T
