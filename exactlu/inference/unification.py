"""The choice of a domain that holds the entries of two operands."""

from __future__ import annotations

from ..domains.domain import Domain
from ..domains.prime import PrimeField
from ..domains.rationals import RATIONALS
from ..errors import InputError


def unify(a: Domain, b: Domain) -> Domain:
    """Return a domain that holds both `a` and `b`, or raise `InputError` if there is none.

    Rational numbers go anywhere. If `a` is only for some values of its parameters, as in one case
    of `cases`, then so is the result.
    """
    if a is b or b is RATIONALS:
        return a
    return a.extended_to(_common_unrestricted_domain(a.unrestricted, b.unrestricted))


def _common_unrestricted_domain(a: Domain, b: Domain) -> Domain:
    """Return a domain that holds both of two ambient domains, or raise `InputError`."""
    if a == b:
        return a
    if a is RATIONALS:
        return b
    if a.is_built_in and b.is_built_in and a.characteristic == b.characteristic:
        if isinstance(a, PrimeField):
            return b
        if isinstance(b, PrimeField):
            return a
        if not (a.is_never_enlarged or b.is_never_enlarged):
            from ..symbolic.fields.construction import join_symbolic_domains

            return join_symbolic_domains(a, b)
    raise InputError(
        f"{a} and {b} lie in no common field. Build both sides over one field, from tolist() if the "
        "numbers are to be read anew."
    )
