"""The record of what is known of a mathematical function: its enclosure, identities and poles."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import sympy
from flint import acb, arb
from sympy import Expr

from ..expressions.signs import ANY_SIGN, Signs
from ..expressions.unevaluated import NodeBuilder, fill_template, unevaluated

ExpressionOfArguments = Callable[..., Any]  # builds an expression from the function's arguments
UNBOUNDED_BALL = acb(arb("nan"), arb("nan"))  # the ball that holds everything, and proves nothing
_MAX_BITS_OF_BALL_AS_INTEGER = 4096  # a larger ball is not converted to an integer


class ArgumentCondition(NamedTuple):
    """A condition on a function's arguments, such as that the first is positive.

    `value` is a formula in the arguments, whose sign must be among `signs`. With `is_integer`, it
    must also be an integer.
    """

    value: ExpressionOfArguments
    signs: Signs = ANY_SIGN
    is_integer: bool = False


class Identity(NamedTuple):
    """A formula `value` that equals a function wherever it is defined and all `conditions` hold.

    With a `recurrence_step`, it is a recurrence such as gamma(x + 1) = x·gamma(x). It is then used
    only to come nearer to another call of the function, whose arguments differ by integers and
    whose first argument lies in the direction of the step. It holds wherever both calls are
    defined.
    """

    value: ExpressionOfArguments
    conditions: Sequence[ArgumentCondition] = ()
    recurrence_step: int = 0


class Pole(NamedTuple):
    """A description of the arguments at which a function is undefined.

    They are those at which the formula `value` is zero and none of the conditions `unless` holds.
    If `is_certain` is false, some values of the other arguments may make the function defined there
    after all.
    """

    value: ExpressionOfArguments
    unless: Sequence[ArgumentCondition] = ()
    is_certain: bool = True


class FunctionInfo(NamedTuple):
    """What is known of the SymPy function `head` with `arity` arguments.

    `enclose` maps balls around the arguments to a ball around the value. A function without it is
    enclosed by its identities.
    """

    head: type
    arity: int
    enclose: Callable[..., acb] | None = None
    identities: Sequence[Identity] = ()
    poles: Sequence[Pole] = ()
    signs: Signs = ANY_SIGN  # the signs that its values can have
    poles_of_tuple_arguments: Callable[..., Sequence[Expr]] | None = None  # if arguments are tuples
    commutes_with_conjugation: bool = False  # it is meromorphic, and f(conj z) = conj f(z)
    real_where: Sequence[ArgumentCondition] | None = None  # it is real where all of these hold
    needs_real_arguments: bool = False  # it is defined for real arguments only
    parity: int = 0  # f(−z) = parity·f(z), unless this is 0
    jump_thresholds: Sequence[
        ExpressionOfArguments
    ] = ()  # it has a jump or a kink where one of these changes sign
    precision_divisor: int = 1  # at high precision it is enclosed to this many times fewer bits
    max_argument: float = float("inf")  # an argument past this size would take too long to enclose
    square_formula: ExpressionOfArguments | None = (
        None  # its square in related functions, to shorten results
    )
    quotient_formula: ExpressionOfArguments | None = (
        None  # itself as a quotient of related functions, likewise
    )


@cache
def _formula_on_dummy_symbols(
    formula: ExpressionOfArguments, arity: int
) -> tuple[Expr, tuple[Expr, ...]]:
    """Return (expression, symbols): `formula` evaluated at `arity` new dummy symbols.

    `apply_formula` then puts the actual arguments in place of the symbols.
    """
    symbols = tuple(sympy.Dummy() for _ in range(arity))
    return sympy.sympify(formula(*symbols), strict=True), symbols


def apply_formula(
    formula: ExpressionOfArguments, arguments: Sequence[Expr], make: NodeBuilder = unevaluated
) -> Expr:
    """Return the expression formula(*arguments), with each node built by `make`.

    SymPy evaluates the formula only on symbols, so it can guess nothing about the arguments.
    """
    template, symbols = _formula_on_dummy_symbols(formula, len(arguments))
    return fill_template(template, dict(zip(symbols, arguments)), make)


def first_argument(*arguments: Expr) -> Expr:
    """Return the first of a function's arguments."""
    return arguments[0]


def last_argument(*arguments: Expr) -> Expr:
    """Return the last of a function's arguments."""
    return arguments[-1]


def are_real(*balls: acb) -> bool:
    """True if every ball has an imaginary part of exactly zero."""
    return all(ball.imag.is_zero() for ball in balls)


def exact_integer(ball: acb) -> int | None:
    """Return the integer that a ball is exactly, or None if it is not one or is huge."""
    value = (
        ball.unique_fmpz()
        if ball.is_exact() and abs(ball) < 2**_MAX_BITS_OF_BALL_AS_INTEGER
        else None
    )
    return None if value is None else int(value)
