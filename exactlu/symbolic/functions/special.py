"""The special functions that FLINT can enclose. Their conventions are SymPy's."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy
from flint import acb
from sympy import Expr, I, besselj, bessely, binomial, erf, gamma, pi, sqrt

from ..expressions.signs import NONNEGATIVE, NONZERO, POSITIVE, REAL, ZERO
from ..expressions.unevaluated import safe_sum, unevaluated
from ..expressions.unknowns import is_constant
from .function_info import (
    UNBOUNDED_BALL,
    ArgumentCondition,
    ExpressionOfArguments,
    FunctionInfo,
    Identity,
    Pole,
    are_real,
    exact_integer,
    first_argument,
    last_argument,
)

EnclosureFunction = Callable[..., acb]
_MAX_ENCLOSED_ORDER_OR_ARGUMENT = 10**4  # past this order or argument, FLINT may take too long


class rgamma(sympy.Function):
    """The reciprocal of gamma, which is entire, so that its recurrence has no exceptions."""

    @classmethod
    def eval(cls, z: Expr) -> Expr | None:
        """Return the value at an integer or half-integer, and None to leave any other call as it
        is.
        """
        return 1 / gamma(z) if z.is_Rational and z.q <= 2 else None


def _poles_of_gamma(value: ExpressionOfArguments, *unless: ArgumentCondition) -> Pole:
    """Return the poles of gamma(value).

    No polynomial vanishes at them all, but 1/gamma(value) does.
    """
    return Pole(
        lambda *arguments: 1 / gamma(value(*arguments)),
        [ArgumentCondition(value, POSITIVE), *unless],
        is_certain=False,
    )


def _second_argument(*arguments: Expr) -> Expr:
    return arguments[1]


def _first_argument_plus_one(n: Expr, *_: Expr) -> Expr:
    return n + 1


def _first_argument_minus_one(s: Expr, *_: Expr) -> Expr:
    return s - 1


def _entire_function_info(head: type, enclose: EnclosureFunction, parity: int = 0) -> FunctionInfo:
    """Return the description of an entire function of one argument that is real on the real axis."""
    return FunctionInfo(
        head, 1, enclose, commutes_with_conjugation=True, parity=parity, precision_divisor=4
    )


def _info_from_formula(
    head: type, arity: int, value: ExpressionOfArguments, *poles: Pole, mirrored: bool = False
) -> FunctionInfo:
    """Return the description of a function that is defined by the formula `value`."""
    return FunctionInfo(
        head, arity, None, [Identity(value)], poles, commutes_with_conjugation=mirrored
    )


def _info_from_enclosure(
    head: type,
    arity: int,
    enclose: EnclosureFunction,
    *poles: Pole,
    real: Sequence[ArgumentCondition] | None = None,
    mirrored: bool = False,
    cost: int = 32,
    largest: float = _MAX_ENCLOSED_ORDER_OR_ARGUMENT,
) -> FunctionInfo:
    """Return the description of a function that has an enclosure but no identities."""
    return FunctionInfo(
        head,
        arity,
        enclose,
        (),
        poles,
        commutes_with_conjugation=mirrored,
        real_where=real,
        precision_divisor=cost,
        max_argument=largest,
    )


_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE = [
    ArgumentCondition(first_argument, REAL),
    ArgumentCondition(last_argument, POSITIVE),
]
_LAST_ARGUMENT_IS_NATURAL = ArgumentCondition(last_argument, NONNEGATIVE, is_integer=True)
_POLE_WHERE_LAST_ARGUMENT_IS_ZERO = Pole(last_argument)
_BESSEL_J_I_POLE_AT_ZERO = Pole(
    last_argument,
    [
        ArgumentCondition(first_argument, NONNEGATIVE),
        ArgumentCondition(first_argument, is_integer=True),
    ],
    is_certain=False,
)
_INCOMPLETE_GAMMA_POLE_AT_ZERO = Pole(
    last_argument, [ArgumentCondition(first_argument, POSITIVE)], is_certain=False
)
_FIRST_ARGUMENT_REAL_AND_LAST_BELOW_ONE = [
    ArgumentCondition(first_argument, REAL),
    ArgumentCondition(lambda *arguments: 1 - arguments[-1], POSITIVE),
]
_POLE_WHERE_LAST_ARGUMENT_IS_ONE = Pole(lambda *arguments: arguments[-1] - 1, is_certain=False)


def _bessel_info(head: type, method: EnclosureFunction, pole: Pole) -> FunctionInfo:
    """Return the description of a Bessel function that FLINT's `method` encloses."""

    def enclose(order: acb, z: acb) -> acb:
        return method(z, order) if abs(order) < _MAX_ENCLOSED_ORDER_OR_ARGUMENT else UNBOUNDED_BALL

    return FunctionInfo(
        head,
        2,
        enclose,
        poles=[pole],
        real_where=_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE,
        precision_divisor=8,
    )


def _spherical_bessel_info(head: type, cylindrical: ExpressionOfArguments) -> FunctionInfo:
    """Return the description of a spherical Bessel function, in terms of the `cylindrical` one."""

    def value(n: Expr, z: Expr) -> Expr:
        return sqrt(pi / 2) / sqrt(z) * cylindrical(n + sympy.S.Half, z)

    identities = [Identity(value, [ArgumentCondition(last_argument, NONZERO)])]
    return FunctionInfo(
        head,
        2,
        None,
        identities,
        [_POLE_WHERE_LAST_ARGUMENT_IS_ZERO],
        real_where=_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE,
    )


def _orthogonal_polynomial_info(head: type, arity: int, method: EnclosureFunction) -> FunctionInfo:
    """Return the description of a family of orthogonal polynomials, whose degree comes first.

    Between integer degrees it is the usual function, which may have a branch cut from −1 on.
    """

    def enclose(n: acb, *rest: acb) -> acb:
        return method(rest[-1], n, *rest[:-1]) if are_real(n) and n.real >= 0 else UNBOUNDED_BALL

    natural_degree = ArgumentCondition(first_argument, NONNEGATIVE, is_integer=True)
    poles = []
    if head in _POLYNOMIALS_WITH_CUT_AT_MINUS_ONE:
        poles.append(Pole(lambda *arguments: arguments[-1] + 1, [natural_degree], is_certain=False))
    if head in _POLYNOMIALS_WITH_GAMMA_FACTOR:
        poles.append(
            Pole(lambda n, a, *_: 1 / gamma(n + a + 1), [natural_degree], is_certain=False)
        )
    real = [
        natural_degree,
        *(ArgumentCondition(lambda *arguments, k=k: arguments[k], REAL) for k in range(1, arity)),
    ]
    return _info_from_enclosure(head, arity, enclose, *poles, real=real)


_POLYNOMIALS_WITH_GAMMA_FACTOR = (
    sympy.assoc_laguerre,
    sympy.jacobi,
)  # these have a factor gamma(n + a + 1)
_POLYNOMIALS_WITH_CUT_AT_MINUS_ONE = (
    sympy.legendre,
    sympy.chebyshevu,
    sympy.gegenbauer,
    sympy.jacobi,
)


def _enclose_binomial(n: acb, k: acb) -> acb:
    """Return a ball around the binomial coefficient.

    As in SymPy, it is 0 at every negative integer k, and a polynomial in n at the other integers.
    """
    integer_k = exact_integer(k)
    if integer_k is None or integer_k > _MAX_ENCLOSED_ORDER_OR_ARGUMENT:
        return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()
    return (n - k + 1).rising(integer_k) * (k + 1).rgamma() if integer_k >= 0 else acb(0)


def _enclose_rising_factorial(x: acb, k: acb) -> acb:
    return x.rising(k) if (exact_integer(k) or 0) >= 0 else 1 / (x + k).rising(-k)


def _enclose_lambert_w(z: acb, branch: acb | None = None) -> acb:
    branch_index = 0 if branch is None else exact_integer(branch)
    return UNBOUNDED_BALL if branch_index is None else z.lambertw(branch_index)


def _enclose_polygamma(order: acb, z: acb) -> acb:
    integer_order = exact_integer(order)
    return (
        z.polygamma(order) if integer_order is not None and integer_order >= 0 else UNBOUNDED_BALL
    )


def _enclose_hurwitz_zeta(s: acb, a: acb) -> acb:
    return s.zeta(a) if a.real > 0 else UNBOUNDED_BALL


def _enclose_hypergeometric(upper: list[acb], lower: list[acb], z: acb) -> acb:
    converges = len(upper) <= len(lower) or (len(upper) == len(lower) + 1 and abs(z) < 1)
    if not converges or any(not (b.real > 0) and b.contains_integer() for b in lower):
        return UNBOUNDED_BALL
    return z.hypgeom([*upper], [*lower])


def _hypergeometric_poles(upper: Expr, lower: Expr, z: Expr) -> list[Expr]:
    """Return expressions that vanish where a hypergeometric function may be undefined."""
    poles = [
        unevaluated(sympy.Pow, unevaluated(gamma, b), -1) for b in lower.args if not is_constant(b)
    ]
    if len(upper.args) > len(lower.args):
        poles.append(safe_sum([z, sympy.S.NegativeOne]))
    return poles


def _enclose_associated_legendre(n: acb, m: acb, x: acb) -> acb:
    has_valid_orders = None not in (exact_integer(n), exact_integer(m)) and n.real >= abs(m)
    return x.legendre_p(n, m) if has_valid_orders and are_real(x) and abs(x) < 1 else UNBOUNDED_BALL


def _enclose_spherical_harmonic(n: acb, m: acb, theta: acb, phi: acb) -> acb:
    degree, order = exact_integer(n), exact_integer(m)
    if degree is None or order is None or abs(order) > degree or not are_real(theta):
        return UNBOUNDED_BALL
    return acb.spherical_y(degree, order, theta, phi) if theta.real.sin() > 0 else UNBOUNDED_BALL


def _elliptic_integral_encloser(method: EnclosureFunction) -> EnclosureFunction:
    """Return a function that encloses an elliptic integral by FLINT's `method`.

    It does so only for real parameters below 1, since conventions differ on the branch cuts.
    """

    def enclose(*arguments: acb) -> acb:
        parameters = (arguments[-1], arguments[0]) if len(arguments) == 3 else arguments[-1:]
        is_off_cuts = are_real(*arguments) and all(x.real < 1 for x in parameters)
        return method(*arguments) if is_off_cuts else UNBOUNDED_BALL

    return enclose


def _binet_sum(n: Expr, sign: int) -> Expr:
    """Return φ^n + sign·cos(πn)/φ^n, as in Binet's formulas, where φ is the golden ratio."""
    phi = (1 + sqrt(5)) / 2
    return phi**n + sign * sympy.cos(pi * n) / phi**n


FUNCTION_INFOS = [
    _entire_function_info(rgamma, acb.rgamma)._replace(
        identities=[Identity(lambda z: z * rgamma(z + 1), recurrence_step=1)]
    ),
    _info_from_formula(
        gamma,
        1,
        lambda z: 1 / rgamma(z),
        _poles_of_gamma(first_argument),
        mirrored=True,
    ),
    _info_from_formula(
        sympy.factorial,
        1,
        lambda n: gamma(n + 1),
        _poles_of_gamma(_first_argument_plus_one),
        mirrored=True,
    ),
    _info_from_formula(
        sympy.beta,
        2,
        lambda a, b: gamma(a) * gamma(b) * rgamma(a + b),
        _poles_of_gamma(first_argument),
        _poles_of_gamma(last_argument),
        mirrored=True,
    ),
    FunctionInfo(
        binomial,
        2,
        _enclose_binomial,
        [
            Identity(lambda n, k: binomial(n - 1, k - 1) + binomial(n - 1, k), recurrence_step=-1),
            Identity(
                lambda n, k: gamma(n + 1) * rgamma(k + 1) * rgamma(n - k + 1),
                [ArgumentCondition(lambda n, k: rgamma(n + 1), NONZERO)],
            ),
        ],
        [
            _poles_of_gamma(
                _first_argument_plus_one, ArgumentCondition(last_argument, is_integer=True)
            )
        ],
        real_where=[
            ArgumentCondition(first_argument, REAL),
            ArgumentCondition(last_argument, REAL),
        ],
        precision_divisor=4,
    ),
    FunctionInfo(
        sympy.rf,
        2,
        _enclose_rising_factorial,
        [
            Identity(
                lambda x, k: gamma(x + k) * rgamma(x),
                [ArgumentCondition(lambda x, k: rgamma(x + k), NONZERO)],
            ),
        ],
        [_poles_of_gamma(lambda x, k: x + k, _LAST_ARGUMENT_IS_NATURAL)],
        precision_divisor=4,
    ),
    _info_from_formula(
        sympy.ff,
        2,
        lambda x, k: sympy.rf(x - k + 1, k),
        _poles_of_gamma(_first_argument_plus_one, _LAST_ARGUMENT_IS_NATURAL),
    ),
    _info_from_enclosure(
        sympy.loggamma,
        1,
        acb.lgamma,
        _poles_of_gamma(first_argument),
        real=_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE,
    ),
    _info_from_enclosure(
        sympy.polygamma,
        2,
        _enclose_polygamma,
        _poles_of_gamma(last_argument),
        real=[
            ArgumentCondition(first_argument, NONNEGATIVE, is_integer=True),
            ArgumentCondition(last_argument, REAL),
        ],
    ),
    _info_from_formula(
        sympy.harmonic,
        1,
        lambda n: sympy.polygamma(0, n + 1) + sympy.EulerGamma,
        _poles_of_gamma(_first_argument_plus_one),
        mirrored=True,
    ),
    _info_from_enclosure(
        sympy.uppergamma,
        2,
        lambda s, z: z.gamma_upper(s),
        _INCOMPLETE_GAMMA_POLE_AT_ZERO,
        real=_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE,
    ),
    _info_from_enclosure(
        sympy.lowergamma,
        2,
        lambda s, z: z.gamma_lower(s),
        _poles_of_gamma(first_argument),
        _INCOMPLETE_GAMMA_POLE_AT_ZERO,
        real=_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE,
    ),
    _info_from_formula(
        sympy.fibonacci,
        1,
        lambda n: _binet_sum(n, -1) / sqrt(5),
        mirrored=True,
    ),
    _info_from_formula(sympy.lucas, 1, lambda n: _binet_sum(n, 1), mirrored=True),
    _entire_function_info(erf, acb.erf, -1),
    FunctionInfo(
        sympy.erfc,
        1,
        acb.erfc,
        [Identity(lambda z: 1 - erf(z))],
        commutes_with_conjugation=True,
        precision_divisor=4,
    ),
    _entire_function_info(sympy.erfi, acb.erfi, -1),
    _info_from_enclosure(
        sympy.erfinv,
        1,
        lambda z: acb(z.real.erfinv()) if are_real(z) else UNBOUNDED_BALL,
        Pole(lambda z: z**2 - 1),
    ),
    _entire_function_info(sympy.fresnels, acb.fresnel_s, -1),
    _entire_function_info(sympy.fresnelc, acb.fresnel_c, -1),
    _entire_function_info(sympy.Si, acb.si, -1),
    _entire_function_info(sympy.Shi, acb.shi, -1),
    _info_from_enclosure(
        sympy.Ci,
        1,
        acb.ci,
        _POLE_WHERE_LAST_ARGUMENT_IS_ZERO,
        real=_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE,
    ),
    _info_from_enclosure(
        sympy.Chi,
        1,
        acb.chi,
        _POLE_WHERE_LAST_ARGUMENT_IS_ZERO,
        real=_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE,
    ),
    _info_from_enclosure(
        sympy.Ei,
        1,
        acb.ei,
        _POLE_WHERE_LAST_ARGUMENT_IS_ZERO,
        real=_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE[:1],
    ),
    _info_from_enclosure(
        sympy.expint,
        2,
        lambda order, z: z.expint(order),
        Pole(last_argument, is_certain=False),
        real=_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE,
    ),
    _info_from_enclosure(
        sympy.li,
        1,
        acb.li,
        _POLE_WHERE_LAST_ARGUMENT_IS_ONE,
        real=_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE,
    ),
    _info_from_formula(
        sympy.Li, 1, lambda z: sympy.li(z) - sympy.li(2), _POLE_WHERE_LAST_ARGUMENT_IS_ONE
    ),
    FunctionInfo(
        sympy.LambertW,
        1,
        _enclose_lambert_w,
        real_where=[ArgumentCondition(first_argument, NONNEGATIVE)],
    ),
    FunctionInfo(
        sympy.LambertW,
        2,
        _enclose_lambert_w,
        poles=[Pole(first_argument, [ArgumentCondition(last_argument, ZERO)])],
    ),
    _info_from_enclosure(
        sympy.zeta,
        1,
        acb.zeta,
        Pole(_first_argument_minus_one),
        mirrored=True,
        largest=10**7,
    ),
    _info_from_enclosure(
        sympy.zeta,
        2,
        _enclose_hurwitz_zeta,
        Pole(_first_argument_minus_one),
        _poles_of_gamma(last_argument),
        real=_FIRST_ARGUMENT_REAL_AND_LAST_POSITIVE,
    ),
    _info_from_enclosure(sympy.dirichlet_eta, 1, acb.dirichlet_eta, mirrored=True),
    _info_from_enclosure(
        sympy.polylog,
        2,
        lambda s, z: z.polylog(s),
        _POLE_WHERE_LAST_ARGUMENT_IS_ONE,
        real=_FIRST_ARGUMENT_REAL_AND_LAST_BELOW_ONE,
        cost=128,
    ),
    _bessel_info(besselj, acb.bessel_j, _BESSEL_J_I_POLE_AT_ZERO),
    _bessel_info(bessely, acb.bessel_y, _POLE_WHERE_LAST_ARGUMENT_IS_ZERO),
    _bessel_info(sympy.besseli, acb.bessel_i, _BESSEL_J_I_POLE_AT_ZERO),
    _bessel_info(sympy.besselk, acb.bessel_k, _POLE_WHERE_LAST_ARGUMENT_IS_ZERO),
    _info_from_formula(
        sympy.hankel1,
        2,
        lambda n, z: besselj(n, z) + I * bessely(n, z),
        _POLE_WHERE_LAST_ARGUMENT_IS_ZERO,
    ),
    _info_from_formula(
        sympy.hankel2,
        2,
        lambda n, z: besselj(n, z) - I * bessely(n, z),
        _POLE_WHERE_LAST_ARGUMENT_IS_ZERO,
    ),
    _spherical_bessel_info(sympy.jn, besselj),
    _spherical_bessel_info(sympy.yn, bessely),
    _entire_function_info(sympy.airyai, acb.airy_ai),
    _entire_function_info(sympy.airybi, acb.airy_bi),
    _entire_function_info(sympy.airyaiprime, lambda z: z.airy_ai(1)),
    _entire_function_info(sympy.airybiprime, lambda z: z.airy_bi(1)),
    _orthogonal_polynomial_info(sympy.legendre, 2, acb.legendre_p),
    _orthogonal_polynomial_info(sympy.chebyshevt, 2, acb.chebyshev_t),
    _orthogonal_polynomial_info(sympy.chebyshevu, 2, acb.chebyshev_u),
    _orthogonal_polynomial_info(sympy.hermite, 2, acb.hermite_h),
    _orthogonal_polynomial_info(sympy.laguerre, 2, acb.laguerre_l),
    _orthogonal_polynomial_info(sympy.assoc_laguerre, 3, acb.laguerre_l),
    _orthogonal_polynomial_info(sympy.gegenbauer, 3, acb.gegenbauer_c),
    _orthogonal_polynomial_info(sympy.jacobi, 4, acb.jacobi_p),
    _info_from_enclosure(
        sympy.assoc_legendre,
        3,
        _enclose_associated_legendre,
        Pole(
            lambda n, m, x: x**2 - 1,
            [ArgumentCondition(_second_argument, NONNEGATIVE)],
            is_certain=False,
        ),
        _poles_of_gamma(lambda n, m, x: n + m + 1),
    ),
    _info_from_enclosure(sympy.Ynm, 4, _enclose_spherical_harmonic),
    _info_from_enclosure(
        sympy.elliptic_k,
        1,
        acb.elliptic_k,
        _POLE_WHERE_LAST_ARGUMENT_IS_ONE,
        real=_FIRST_ARGUMENT_REAL_AND_LAST_BELOW_ONE,
    ),
    _info_from_enclosure(
        sympy.elliptic_e, 1, acb.elliptic_e, real=_FIRST_ARGUMENT_REAL_AND_LAST_BELOW_ONE
    ),
    _info_from_enclosure(
        sympy.elliptic_e,
        2,
        _elliptic_integral_encloser(acb.elliptic_e_inc),
        real=_FIRST_ARGUMENT_REAL_AND_LAST_BELOW_ONE,
        cost=128,
    ),
    _info_from_enclosure(
        sympy.elliptic_f,
        2,
        _elliptic_integral_encloser(acb.elliptic_f),
        _POLE_WHERE_LAST_ARGUMENT_IS_ONE,
        real=_FIRST_ARGUMENT_REAL_AND_LAST_BELOW_ONE,
        cost=128,
    ),
    _info_from_enclosure(
        sympy.elliptic_pi,
        2,
        _elliptic_integral_encloser(
            lambda n, m: acb.elliptic_pi(n, m) if n.real < 1 else UNBOUNDED_BALL
        ),
        Pole(_first_argument_minus_one),
        _POLE_WHERE_LAST_ARGUMENT_IS_ONE,
        cost=128,
    ),
    _info_from_enclosure(
        sympy.elliptic_pi,
        3,
        _elliptic_integral_encloser(acb.elliptic_pi_inc),
        Pole(lambda n, z, m: 1 - n * sympy.sin(z) ** 2),
        _POLE_WHERE_LAST_ARGUMENT_IS_ONE,
        cost=128,
    ),
    _info_from_enclosure(sympy.hyper, 3, _enclose_hypergeometric)._replace(
        poles_of_tuple_arguments=_hypergeometric_poles
    ),
]
