"""Proofs that an expression is zero wherever it is defined, case by case where that is needed."""

from __future__ import annotations

import sympy
from sympy import Expr

from ...errors import LimitError
from ...runtime.limiting import limit, limits, passed
from ..expressions.caching import cached_per_limits
from ..expressions.pieces import is_algebraic
from ..expressions.signs import ANY, ZERO, Signs
from .atoms import RingIsFull
from .facts import NOTHING, Given, evident_signs
from .normal_form import Case, NormalForm

PROOF_LIMITS = ("terms", "cases", "degree", "algebraic_degree", "precision", "digits")
_SHARE = 5  # a proof may hold the limit `terms` over this many
_PASSES = 5
_FIRST_SIZE, _LARGEST_SIZE = 24, 1536  # of the ring
_CASES_SHARE = 8  # a proof may split into the limit `cases` over this many


def proves_zero(expr: Expr, given: Given = NOTHING) -> bool:
    """If not, nothing follows."""
    return outcome(expr, given) is True


def outcome(expr: Expr, given: Given = NOTHING) -> bool | LimitError:
    """The same, or the error of the limit that stopped the proof."""
    try:
        return _outcome(expr, given)
    except RecursionError:  # this depends on the caller's depth, so it is not cached
        return False


@cached_per_limits(2**10, *PROOF_LIMITS)
def _outcome(expr: Expr, given: Given) -> bool | LimitError:
    if expr.is_Rational:
        return expr == 0
    try:
        with limits(terms=max(1, limit("terms") // _SHARE)):
            return _Proof(expr, given).holds()
    except LimitError as error:
        return error


def proved_signs(expr: Expr, given: Given = NOTHING) -> Signs:
    """Those that it can have. This sees more than `evident_signs`, and takes longer."""
    found = evident_signs(expr, given)
    if len(found) > 1:
        try:
            with limits(terms=max(1, limit("terms") // _SHARE)):
                form, is_zero = _Proof(expr, given).attempt(())
                found &= ZERO if is_zero else form.signs_of(expr) if form else ANY
        except (LimitError, RecursionError, ZeroDivisionError, RingIsFull):
            pass
    return found


class _Proof:
    def __init__(self, expr: Expr, given: Given) -> None:
        self.expr, self.given, self.size = expr, given, _FIRST_SIZE
        self.numbers = {x for x in sympy.preorder_traversal(expr) if is_algebraic(x)}

    def holds(self) -> bool:
        """A case in which the expression is not defined needs no proof, but it must be in some."""
        cases: list[Case] = [()]
        is_defined = False
        most = limit("cases") // _CASES_SHARE + 1
        for _ in range(most):
            case = cases.pop()
            try:
                form, is_zero = self.attempt(case)
            except ZeroDivisionError:
                pass
            else:
                is_defined |= is_zero
                if not is_zero:
                    if form is None or form.open is None:
                        return False
                    condition, *sides = form.open
                    if any((condition, known) in case for known in sides):
                        return False
                    cases += [(*case, (condition, known)) for known in sides]
            if not cases:
                return is_defined
        raise passed("cases", f"a proof needs over {most} cases")

    def attempt(self, case: Case) -> tuple[NormalForm | None, bool]:
        while self.size <= _LARGEST_SIZE:
            try:
                return self._passes(NormalForm(self.size, self.given, case))
            except RingIsFull:
                self.size *= 4
        return None, False

    def _passes(self, form: NormalForm) -> tuple[NormalForm, bool]:
        form.adjoin(self.numbers)
        for count in range(_PASSES):
            known = len(form.atoms)
            a = form.anew(self.expr)
            if not a.body or form.vanishes(a) or form.logarithms_cancel(a):
                return form, not any(map(form.may_divide_zero, form.thin))
            if form.case and not form.thin and form.signs(form.reduced(a)) == ZERO:
                return form, True
            if count and len(form.atoms) == known:
                break
        return form, False
