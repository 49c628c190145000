"""Proofs that an expression is zero wherever it is defined, case by case where that is needed."""

from __future__ import annotations

import sympy
from sympy import Expr

from ...errors import LimitError
from ...runtime.limits import current_limit, limit_error, limits
from ..expressions.caches import lru_cache_keyed_by_limits
from ..expressions.indeterminates import is_algebraic
from ..expressions.signs import ZERO, Signs
from .assumptions import NO_ASSUMPTIONS, Assumptions, evident_signs
from .atoms import TooManyAtoms
from .normal_form import NormalFormRing, ProofCase

# The limits that can change the result of a proof, and so belong in the key of a cache.
LIMITS_AFFECTING_PROOFS = ("terms", "cases", "degree", "algebraic_degree", "precision", "digits")
_TERMS_LIMIT_DIVISOR = 5  # A proof may use the limit `terms` divided by this.
_CASES_LIMIT_DIVISOR = 8  # A proof may use the limit `cases` divided by this.
_MAX_CONVERSION_PASSES = 5  # How often an expression is converted to the ring in one case, at most.
_FIRST_RING_SIZE, _LARGEST_RING_SIZE = 24, 1536  # The number of variables of the ring.


def proves_zero(expr: Expr, assumptions: Assumptions = NO_ASSUMPTIONS) -> bool:
    """True if `expr` is proved to be zero wherever it is defined. False means unknown."""
    return proves_zero_or_limit_error(expr, assumptions) is True


def proves_zero_or_limit_error(
    expr: Expr, assumptions: Assumptions = NO_ASSUMPTIONS
) -> bool | LimitError:
    """Return whether `expr` is proved to be zero, or the error of the limit that stopped the proof."""
    try:
        return _cached_proves_zero_or_error(expr, assumptions)
    except RecursionError:  # This depends on the caller's depth, so it is not cached.
        return False


@lru_cache_keyed_by_limits(2**10, *LIMITS_AFFECTING_PROOFS)
def _cached_proves_zero_or_error(expr: Expr, assumptions: Assumptions) -> bool | LimitError:
    if expr.is_Rational:
        return expr == 0
    try:
        with limits(terms=max(1, current_limit("terms") // _TERMS_LIMIT_DIVISOR)):
            return _ZeroProof(expr, assumptions).holds()
    except LimitError as error:
        return error


def proved_signs(expr: Expr, assumptions: Assumptions = NO_ASSUMPTIONS) -> Signs:
    """Return the signs that `expr` can have. This sees more than `evident_signs`, but is slower."""
    possible = evident_signs(expr, assumptions)
    if len(possible) > 1:
        try:
            with limits(terms=max(1, current_limit("terms") // _TERMS_LIMIT_DIVISOR)):
                form, is_zero = _ZeroProof(expr, assumptions).attempt_case(())
                if is_zero:
                    possible &= ZERO
                elif form:
                    possible &= form.signs_of(expr)
        except (LimitError, RecursionError, ZeroDivisionError, TooManyAtoms):
            pass
    return possible


class _ZeroProof:
    """An attempt to prove one expression zero, splitting into cases where a sign is unknown."""

    def __init__(self, expr: Expr, assumptions: Assumptions) -> None:
        self.expr = expr
        self.assumptions = assumptions
        self.ring_size = _FIRST_RING_SIZE
        self.algebraic_numbers = {
            node for node in sympy.preorder_traversal(expr) if is_algebraic(node)
        }

    def holds(self) -> bool:
        """True if the expression is proved zero in every case in which it is defined.

        It must be defined in at least one case.
        """
        cases: list[ProofCase] = [()]
        is_defined = False
        max_cases = current_limit("cases") // _CASES_LIMIT_DIVISOR + 1
        for _ in range(max_cases):
            case = cases.pop()
            try:
                form, is_zero = self.attempt_case(case)
            except ZeroDivisionError:
                pass
            else:
                is_defined |= is_zero
                if not is_zero:
                    if form is None or form.undecided_condition is None:
                        return False
                    condition, *sides = form.undecided_condition
                    if any((condition, signs) in case for signs in sides):
                        return False
                    cases += [(*case, (condition, signs)) for signs in sides]
            if not cases:
                return is_defined
        raise limit_error("cases", f"a proof needs over {max_cases} cases")

    def attempt_case(self, case: ProofCase) -> tuple[NormalFormRing | None, bool]:
        """Return the ring used for one case, and whether the expression is proved zero there.

        A ring that runs out of variables is replaced by a larger one. It is None if none sufficed.
        """
        while self.ring_size <= _LARGEST_RING_SIZE:
            try:
                return self._reduce_repeatedly(
                    NormalFormRing(self.ring_size, self.assumptions, case)
                )
            except TooManyAtoms:
                self.ring_size *= 4
        return None, False

    def _reduce_repeatedly(self, form: NormalFormRing) -> tuple[NormalFormRing, bool]:
        """Try to reduce the expression to zero in the ring `form`. Return the ring and the success.

        The conversion is repeated until the expression vanishes or the ring gains no new variable.
        """
        form.adjoin_algebraic_numbers(self.algebraic_numbers)
        for pass_number in range(_MAX_CONVERSION_PASSES):
            atoms_before = len(form.atoms)
            a = form.convert_afresh(self.expr)
            if not a.unfactored or form.vanishes(a) or form.logarithms_cancel(a):
                return form, not any(map(form.may_be_zero_divisor, form.possibly_zero_bases))
            if form.case and not form.possibly_zero_bases and form.signs(form.reduced(a)) == ZERO:
                return form, True
            if pass_number > 0 and len(form.atoms) == atoms_before:
                break
        return form, False
