"""Each function's record by itself, against mpmath."""

import itertools
import random
from contextlib import suppress

import pytest
import sympy
from support.walking import Undefined, close, mp, value

from exactlu.symbolic.enclosures.balls import enclose
from exactlu.symbolic.expressions.holding import held
from exactlu.symbolic.functions.catalog import RECORDS
from exactlu.symbolic.functions.record import applied

I, HALF = sympy.I, sympy.S.Half
# On and beside every branch cut, and at the integers.
SIZES = (HALF, HALF / 2, 5 * HALF, 1, 2, 3, I, I / 2, 5 * I / 2, 2 + I, HALF - I)
POINTS = [sympy.S.Zero, *(sympy.S(sign * z) for z in SIZES for sign in (1, -1))]
TAME = [sympy.S(x) for x in (0, 1, 2, 3, HALF, HALF / 2, -HALF)]
each_record = pytest.mark.parametrize(
    "record", RECORDS.values(), ids=lambda record: f"{record.head.__name__}/{record.arity}"
)


def arguments(record, most=40):
    if record.head is sympy.hyper:
        above, below = sympy.Tuple(HALF, 2 + I), [sympy.Tuple(3), sympy.Tuple(-HALF, 1)]
        return list(itertools.product([above], below, POINTS))
    if record.arity == 1:
        return [(z,) for z in POINTS]
    draw = random.Random(record.head.__name__)
    pools = [TAME[4:]] if "ellip" in record.head.__name__ else [POINTS, TAME]
    most //= 4 if record.cost > 32 else 1
    return [tuple(draw.choices(pool, k=record.arity)) for pool in pools for _ in range(most // 2)]


def at(formula, parts):
    return value(applied(formula, parts), {})


def sign(z):
    return 1j if mp.im(z) else int(mp.sign(z))


def holds(where, parts):
    found = at(where.value, parts)
    return sign(found) in where.signs and (not where.whole or mp.isint(found))


def defined(record):
    """The arguments at which mpmath has a value, with that value."""
    for parts in arguments(record):
        with suppress(Undefined):
            if isinstance(call := held(record.head, *parts), record.head):  # Max(x, x) is not
                yield parts, value(call, {})


@each_record
def test_enclosures_identities_and_signs(record):
    enclosed = 0
    for parts, true in defined(record):
        ball = enclose(held(record.head, *parts), 128)
        if ball.is_finite():
            enclosed += 1
            middle = mp.mpc(*(x.mid().str(40, radius=False) for x in (ball.real, ball.imag)))
            assert close(middle, true) or abs(middle - true) <= 2 * float(ball.rad()), parts
        if any(_is_pole(pole, parts) for pole in record.poles):
            continue
        assert sign(true) in record.signs, parts
        with suppress(Undefined):
            if record.real_where is not None and all(holds(x, parts) for x in record.real_where):
                assert not mp.im(true), parts
        for identity in record.identities:
            if not identity.step and all(holds(where, parts) for where in identity.where):
                assert close(at(identity.value, parts), true), parts
        others = [(x.value, true) for x in record.identities if x.step]
        others += [(record.square, true**2), (record.quotient, true)]
        others += [(record.parity and (lambda z: record.head(-z)), record.parity * true)]
        for formula, expected in others:
            with suppress(Undefined):
                assert not formula or close(at(formula, parts), expected), parts
        if record.mirrored:
            mirrored = value(held(record.head, *(x.conjugate() for x in parts)), {})
            assert close(mirrored, mp.conj(true)), parts
    assert enclosed


def _is_pole(pole, parts):
    with suppress(Undefined):
        if any(holds(where, parts) for where in pole.unless):
            return False
    try:
        return not at(pole.value, parts)
    except Undefined:  # as 1/gamma is at its zeros
        return True


@each_record
def test_wherever_sympy_finds_no_value_a_pole_is_recorded(record):
    for parts in arguments(record, 120) if record.head is not sympy.hyper else ():
        with suppress(ValueError, TypeError, NotImplementedError, ZeroDivisionError):
            if record.head(*parts).has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
                assert any(_is_pole(pole, parts) for pole in record.poles), parts
                assert not enclose(held(record.head, *parts), 128).is_finite(), parts
