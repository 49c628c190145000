"""What is known of one function with one number of arguments."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import sympy
from flint import acb, arb
from sympy import Expr

from ..expressions.holding import Maker, filled, held
from ..expressions.signs import ANY, Signs

Formula = Callable[..., Any]  # an expression in the function's arguments
UNKNOWN = acb(arb("nan"), arb("nan"))  # the ball that holds everything, and proves nothing


class Where(NamedTuple):
    """The arguments at which `value` has one of `signs` and, if `whole`, is an integer."""

    value: Formula
    signs: Signs = ANY
    whole: bool = False


class Identity(NamedTuple):
    """Wherever the function is defined and all of `where` hold, `value` is defined and equals it.

    With a `step`, it serves only to come nearer to another call of the function. That call's
    arguments differ by integers, and its first lies in the direction of the step. The identity
    then holds wherever both calls are defined.
    """

    value: Formula
    where: Sequence[Where] = ()
    step: int = 0


class Pole(NamedTuple):
    """The function is not defined where `value` vanishes, `unless` any one of these holds.

    If it is not `sure`, some values of the other arguments may make it defined there after all.
    """

    value: Formula
    unless: Sequence[Where] = ()
    sure: bool = True


class Record(NamedTuple):
    """A function with no `enclose` is enclosed by its identities."""

    head: type
    arity: int
    enclose: Callable[..., acb] | None = None
    identities: Sequence[Identity] = ()
    poles: Sequence[Pole] = ()
    signs: Signs = ANY  # of its values
    tuple_poles: Callable[..., Sequence[Expr]] | None = None  # where arguments are tuples
    mirrored: bool = False  # it is meromorphic, and f(conj z) = conj f(z)
    real_where: Sequence[Where] | None = None  # it is real where all of these hold
    ordered: bool = False  # it is defined for real arguments only
    parity: int = 0  # f(−z) = parity·f(z), unless this is 0
    jumps: Sequence[Formula] = ()  # it changes its nature where one of these changes sign
    cost: int = 1  # at high precision it is enclosed to this many times fewer bits
    largest: float = float("inf")  # an argument past this size would take too long to enclose
    square: Formula | None = None  # for shorter results: its square in terms of its kin,
    quotient: Formula | None = None  # and itself as a quotient of them


@cache
def _template(formula: Formula, arity: int) -> tuple[Expr, tuple[Expr, ...]]:
    symbols = tuple(sympy.Dummy() for _ in range(arity))
    return sympy.sympify(formula(*symbols), strict=True), symbols


def applied(formula: Formula, arguments: Sequence[Expr], make: Maker = held) -> Expr:
    """SymPy sees a formula only with symbols in it. `make` builds it around the arguments."""
    template, symbols = _template(formula, len(arguments))
    return filled(template, dict(zip(symbols, arguments)), make)


def first(*arguments: Expr) -> Expr:
    return arguments[0]


def last(*arguments: Expr) -> Expr:
    return arguments[-1]


def are_real(*balls: acb) -> bool:
    return all(ball.imag.is_zero() for ball in balls)


def integer(ball: acb) -> int | None:
    """The integer that a ball is, exactly."""
    found = ball.unique_fmpz() if ball.is_exact() and abs(ball) < 2**4096 else None
    return None if found is None else int(found)
