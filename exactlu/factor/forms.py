"""The named forms: `lu`, `ldu`, `plu`, `luq`, `pluq` and `lup`."""

from __future__ import annotations

from functools import partial
from typing import Any

from ..core.markowitz import SPARSE
from ..core.pivoting import COMPLETE, FIRST, PARTIAL, PROFILE, Rule
from ..core.store import Store
from ..errors import InputError, choice
from ..matrix.matrix import Matrix, as_store
from ..render.document import field_name
from ..routing import route
from ..runtime.work import Executor, Progress, Work
from .layouts import Mirrored, Pivoted, Unpivoted
from .profile import Profile
from .result import Factorization

ROW_RULES = {"first": FIRST, "largest": PARTIAL}
FULL_RULES = {"profile": PROFILE, "largest": COMPLETE, "sparse": SPARSE, "first": FIRST}
FORMS = ("doolittle", "crout", "general")


def rule_for(pivot: Any, rules: dict[str, Rule], matrix: Store) -> Rule:
    """The rule of this name. None stands for the first, which is the default."""
    rule = rules[choice("pivot", next(iter(rules)) if pivot is None else pivot, rules)]
    if pivot == "largest" and not matrix.field._has_size:
        raise InputError(
            f"pivot='largest' compares absolute values, which the elements of "
            f"{field_name(matrix.field)} do not have. Use pivot={next(iter(rules))!r}."
        )
    return rule


def pivoted(matrix: Store, pivot: Any, letters: str) -> Pivoted:
    rule = rule_for(pivot, FULL_RULES if "Q" in letters else ROW_RULES, matrix)
    return Pivoted(route.eliminate(matrix, rule, lenient=pivot != "largest"), rule, letters)


def unexchanged(profile: Profile, form: str) -> Factorization:
    """A form that the profile allows. For Crout, its elimination is that of Aᵀ."""
    source = profile.elimination
    found = Mirrored(Unpivoted(source, "doolittle")) if form == "crout" else Unpivoted(source, form)
    found._freedom = partial(profile.freedom, form)
    return found


def unpivoted(matrix: Store, form: str) -> Factorization:
    mirrored = form == "crout"
    profile = Profile(
        route.eliminate(matrix.transposed() if mirrored else matrix, PROFILE), mirrored
    )
    profile.require(form)
    return unexchanged(profile, form)


def lu(
    A: Any,
    form: str = "doolittle",
    *,
    field: Any = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Factorization:
    """A = L U, with no exchanges.

    `form` is ``"doolittle"`` (unit L), ``"crout"`` (unit U) or ``"general"`` (neither). It
    succeeds whenever that form exists, for any shape and rank, and otherwise raises
    `NoFactorizationError` with the reason.

    >>> L, U = xl.lu("4 3; 6 3")
    >>> L == "1 0; 3/2 1", U == "4 3; 0 -3/2"
    (True, True)
    """
    with Work(progress, executor):
        return unpivoted(as_store(A, field), choice("form", form, FORMS))


def ldu(
    A: Any, *, field: Any = None, progress: Progress = None, executor: Executor | None = None
) -> Factorization:
    """A = L D U, with unit L and U and no exchanges, or else `NoFactorizationError`.

    >>> xl.ldu("a b; c d").D
    Matrix([[a,             0],
            [0, (a*d - b*c)/a]])
    """
    with Work(progress, executor):
        return unpivoted(as_store(A, field), "ldu")


def plu(
    A: Any,
    pivot: str = "first",
    *,
    field: Any = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Factorization:
    """A = P L U, with unit L and with U in row echelon form. It always exists.

    ``"first"`` swaps the topmost nonzero entry of a column into place, and ``"largest"`` is
    partial pivoting. A textbook's P A = L U has the transpose of this P: see `lup`.

    >>> P, L, U = xl.plu("0 1; 2 3")
    >>> U
    Matrix([[2, 3],
            [0, 1]])
    """
    with Work(progress, executor):
        return pivoted(as_store(A, field), pivot, "PLU")


def luq(
    A: Any,
    pivot: str = "first",
    *,
    field: Any = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Factorization:
    """A = L U Q, with unit U and column exchanges only: `plu` transposed. It always exists.

    >>> L, U, Q = xl.luq("0 1; 2 3")
    >>> L @ U @ Q == "0 1; 2 3"
    True
    """
    with Work(progress, executor):
        return Mirrored(pivoted(as_store(A, field).transposed(), pivot, "PLU"))


def pluq(
    A: Any,
    pivot: str = "profile",
    *,
    field: Any = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Factorization:
    """A = P L U Q, with unit L. U has `rank` nonzero diagonal entries, and then zero rows.

    ``"profile"`` reveals the rank profile, ``"largest"`` is full pivoting, and ``"sparse"`` keeps
    the factors sparse. ``"first"`` takes the pivots of `plu`.

    >>> f = xl.pluq("0 0 0; 0 2 1")
    >>> f.rank, f.row_order, f.col_order
    (1, (1, 0), (1, 0, 2))
    """
    with Work(progress, executor):
        return pivoted(as_store(A, field), pivot, "PLUQ")


def textbook(matrix: Store, pivot: str | None) -> Pivoted:
    return pivoted(matrix, "largest" if pivot is None and matrix.field._has_size else pivot, "PLU")


def lup(
    A: Any,
    pivot: str | None = None,
    *,
    field: Any = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> tuple[Matrix, Matrix, Matrix]:
    """L, U and P with P A = L U, as a textbook and MATLAB's ``[L,U,P] = lu(A)`` have them.

    It pivots on ``"largest"`` where the field allows, and otherwise on ``"first"``.

    >>> L, U, P = xl.lup("1 2; 3 4")
    >>> P @ "1 2; 3 4" == L @ U, U == "3 4; 0 2/3"
    (True, True)
    """
    with Work(progress, executor):
        f = textbook(as_store(A, field), pivot)
        return f.L, f.U, f.P.T
