"""What is recorded about each special function agrees with mpmath."""

import itertools
import random
from contextlib import suppress

import pytest
import sympy
from support.mpmath_oracle import Undefined, is_close, mp, mpmath_value

from exactlu.symbolic.enclosures.balls import enclose
from exactlu.symbolic.expressions.unevaluated import unevaluated
from exactlu.symbolic.functions.catalog import KNOWN_FUNCTIONS
from exactlu.symbolic.functions.function_info import apply_formula

I, HALF = sympy.I, sympy.S.Half
# On and beside every branch cut, and at the integers.
SIZES = (HALF, HALF / 2, 5 * HALF, 1, 2, 3, I, I / 2, 5 * I / 2, 2 + I, HALF - I)
POINTS = [sympy.S.Zero, *(sympy.S(sign * z) for z in SIZES for sign in (1, -1))]
SMALL_REALS = [sympy.S(x) for x in (0, 1, 2, 3, HALF, HALF / 2, -HALF)]


def record_name(record):
    return f"{record.head.__name__}/{record.arity}"


def sample_arguments(record, count=40):
    """Return tuples of arguments at which to try the function, about `count` of them."""
    if record.head is sympy.hyper:
        above, below = sympy.Tuple(HALF, 2 + I), [sympy.Tuple(3), sympy.Tuple(-HALF, 1)]
        return list(itertools.product([above], below, POINTS))
    if record.arity == 1:
        return [(z,) for z in POINTS]
    rng = random.Random(record.head.__name__)
    pools = [SMALL_REALS[4:]] if "ellip" in record.head.__name__ else [POINTS, SMALL_REALS]
    if record.precision_divisor > 32:
        count //= 4
    return [tuple(rng.choices(pool, k=record.arity)) for pool in pools for _ in range(count // 2)]


def formula_value(formula, arguments):
    """Return the value by mpmath of one of a record's formulas at the arguments."""
    return mpmath_value(apply_formula(formula, arguments), {})


def sign(z):
    """Return the sign of a real number, and 1j for any other."""
    return 1j if mp.im(z) else int(mp.sign(z))


def condition_holds(where, arguments):
    """True if the arguments meet a record's condition on a sign and on being an integer."""
    number = formula_value(where.value, arguments)
    return sign(number) in where.signs and (not where.is_integer or mp.isint(number))


def arguments_with_values(record):
    """Yield the sample arguments at which mpmath has a value, each with that value."""
    for arguments in sample_arguments(record):
        with suppress(Undefined):
            call = unevaluated(record.head, *arguments)
            if isinstance(call, record.head):  # Max(x, x) is not
                yield arguments, mpmath_value(call, {})


@pytest.mark.parametrize("record", KNOWN_FUNCTIONS.values(), ids=record_name)
def test_enclosures_identities_and_signs_agree_with_mpmath(record):
    enclosed = 0
    for arguments, true_value in arguments_with_values(record):
        ball = enclose(unevaluated(record.head, *arguments), 128)
        if ball.is_finite():
            enclosed += 1
            middle = mp.mpc(*(x.mid().str(40, radius=False) for x in (ball.real, ball.imag)))
            assert is_close(middle, true_value) or abs(middle - true_value) <= 2 * float(
                ball.rad()
            ), arguments
        if any(_is_pole(pole, arguments) for pole in record.poles):
            continue
        assert sign(true_value) in record.signs, arguments
        with suppress(Undefined):
            if record.real_where is not None and all(
                condition_holds(x, arguments) for x in record.real_where
            ):
                assert not mp.im(true_value), arguments
        for identity in record.identities:
            if not identity.recurrence_step and all(
                condition_holds(where, arguments) for where in identity.conditions
            ):
                assert is_close(formula_value(identity.value, arguments), true_value), arguments
        formulas_and_values = [
            (x.value, true_value) for x in record.identities if x.recurrence_step
        ]
        formulas_and_values += [
            (record.square_formula, true_value**2),
            (record.quotient_formula, true_value),
        ]
        formulas_and_values += [
            (record.parity and (lambda z: record.head(-z)), record.parity * true_value)
        ]
        for formula, expected in formulas_and_values:
            with suppress(Undefined):
                assert not formula or is_close(formula_value(formula, arguments), expected), (
                    arguments
                )
        if record.commutes_with_conjugation:
            mirrored = mpmath_value(
                unevaluated(record.head, *(x.conjugate() for x in arguments)), {}
            )
            assert is_close(mirrored, mp.conj(true_value)), arguments
    assert enclosed


def _is_pole(pole, arguments):
    """True if the arguments lie on this recorded pole."""
    with suppress(Undefined):
        if any(condition_holds(where, arguments) for where in pole.unless):
            return False
    try:
        return not formula_value(pole.value, arguments)
    except Undefined:  # as 1/gamma is at its zeros
        return True


@pytest.mark.parametrize(
    "record",
    [record for record in KNOWN_FUNCTIONS.values() if record.head is not sympy.hyper],
    ids=record_name,
)
def test_wherever_sympy_finds_no_value_a_pole_is_recorded(record):
    for arguments in sample_arguments(record, 120):
        with suppress(ValueError, TypeError, NotImplementedError, ZeroDivisionError):
            if record.head(*arguments).has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
                assert any(_is_pole(pole, arguments) for pole in record.poles), arguments
                assert not enclose(unevaluated(record.head, *arguments), 128).is_finite(), arguments
