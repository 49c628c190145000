"""The stated limits, which keep a short input from taking unbounded time or memory."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..errors import InputError, LimitError

# The default value of each limit, by name.
DEFAULT_LIMITS = {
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

# The start of the message for an expanded answer that is too large. The cause follows it.
NO_EXPAND_ADVICE_PREFIX = (
    "Use expand=False (--no-expand) for formulas that are not multiplied out. As it is, "
)

# Each thread, and each task of asyncio, has its own value.
_current_limits: ContextVar[dict[str, int]] = ContextVar("limits", default=DEFAULT_LIMITS)


def current_limit(name: str) -> int:
    """Return the value of the limit `name` that is in force in this thread or task."""
    return _current_limits.get()[name]


def limit_error(name: str, problem: str) -> LimitError:
    """Return the `LimitError` for exceeding the limit `name`. Its message begins with `problem`."""
    return LimitError(
        f"{problem}, which passes the limit {name} = {current_limit(name):,}. To go on, raise it: "
        f"'with exactlu.limits({name}=...):' in Python, '--limit {name}=...' on the command line."
    )


def require_within_limit(name: str, amount: float, problem: str) -> None:
    """Raise `LimitError` if `amount` exceeds the configurable limit called `name`.

    The message begins with the text `problem`.
    """
    if amount > current_limit(name):
        raise limit_error(name, problem)


def require_allowed_shape(m: int, n: int) -> None:
    """Raise `InputError` if m or n is negative or exceeds the limit ``dimension``."""
    if m < 0 or n < 0:
        raise InputError("a matrix cannot have a negative size. Give sizes of 0 or more.")
    require_within_limit("dimension", max(m, n), "the matrix has too many rows or columns")


def require_within_cell_limit(m: int, n: int) -> None:
    """Raise `LimitError` if a dense m×n matrix, zeros included, exceeds the limit ``cells``."""
    require_within_limit("cells", m * n, f"a {m}×{n} matrix is too large to lay out in full")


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
        if name not in DEFAULT_LIMITS:
            raise InputError(
                f"There is no limit {name!r}. The limits are {', '.join(DEFAULT_LIMITS)}."
            )
        if isinstance(value, bool) or not isinstance(value, int) or value < 1:
            raise InputError(f"The limit {name} cannot be {value!r}. Give a positive integer.")
    outer_limits = _current_limits.get()
    _current_limits.set({**outer_limits, **values})
    try:
        yield
    finally:
        _current_limits.set(outer_limits)
