"""The stated limits, which keep a short input from taking unbounded time or memory."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..errors import InputError, LimitError

DEFAULTS = {
    "depth": 100,  # nested brackets, signs and powers
    "digits": 1_000_000,  # of a number that a power, an exponent or a product makes
    "argument_digits": 2_000,  # of a number under a root or inside a function
    "degree": 10_000,  # of a power of anything but a rational number
    "terms": 1_000_000,  # of one expanded polynomial
    "dimension": 10_000_000,  # rows or columns
    "cells": 200_000_000,  # entries of a matrix that has to be laid out in full
    "bytes": 2**28,  # of a file after decompression
    "precision": 2**16,  # bits of the enclosures that prove an expression nonzero
    "algebraic_degree": 256,  # of a number field, square roots of rationals apart
    "cases": 1_000,  # in one case split
    "steps": 70,  # of a derivation that is printed
}

FORMULAS_REMEDY = (
    "Use expand=False (--no-expand) for formulas that are not multiplied out. As it is, "
)

# Each thread, and each task of asyncio, has its own value.
_current: ContextVar[dict[str, int]] = ContextVar("limits", default=DEFAULTS)


def limit(name: str) -> int:
    return _current.get()[name]


def passed(name: str, what: str) -> LimitError:
    """The error for `what`, which passes the limit `name`."""
    return LimitError(
        f"{what}, which passes the limit {name} = {limit(name):,}. To go on, raise it: "
        f"'with exactlu.limits({name}=...):' in Python, '--limit {name}=...' on the command line."
    )


def require(name: str, amount: float, what: str) -> None:
    """Raise unless `amount` is within the limit `name`."""
    if amount > limit(name):
        raise passed(name, what)


def require_shape(m: int, n: int) -> None:
    """Raise unless a matrix may be declared m×n."""
    if m < 0 or n < 0:
        raise InputError("a matrix cannot have a negative size. Give sizes of 0 or more.")
    require("dimension", max(m, n), "the matrix has too many rows or columns")


def require_cells(m: int, n: int) -> None:
    """Raise unless an m×n matrix may be laid out with all its zeros."""
    require("cells", m * n, f"a {m}×{n} matrix is too large to lay out in full")


@contextmanager
def limits(**values: int) -> Iterator[None]:
    """A context manager that changes stated limits for one block, in this thread or task alone.

    The names are ``depth``, ``digits``, ``argument_digits``, ``degree``, ``terms``,
    ``dimension``, ``cells``, ``bytes``, ``precision``, ``algebraic_degree``, ``cases`` and
    ``steps``.

    >>> with xl.limits(digits=3_000_000):
    ...     xl.rank("10**2000000")
    1
    """
    for name, value in values.items():
        if name not in DEFAULTS:
            raise InputError(f"There is no limit {name!r}. The limits are {', '.join(DEFAULTS)}.")
        if isinstance(value, bool) or not isinstance(value, int) or value < 1:
            raise InputError(f"The limit {name} cannot be {value!r}. Give a positive integer.")
    before = _current.get()
    _current.set({**before, **values})
    try:
        yield
    finally:
        _current.set(before)
