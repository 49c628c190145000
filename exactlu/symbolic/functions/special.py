"""The special functions that FLINT can enclose. Their conventions are SymPy's."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy
from flint import acb
from sympy import Expr, I, besselj, bessely, binomial, erf, gamma, pi, sqrt

from ..expressions.holding import held, total
from ..expressions.signs import NONNEGATIVE, NONZERO, POSITIVE, REAL, ZERO
from ..expressions.unknowns import is_constant
from .record import UNKNOWN, Formula, Identity, Pole, Record, Where, are_real, first, integer, last

Enclosure = Callable[..., acb]
_LARGE_ORDER = 10**4


class rgamma(sympy.Function):
    """1/gamma, which is entire, so that its recurrence has no exceptions."""

    @classmethod
    def eval(cls, z: Expr) -> Expr | None:
        return 1 / gamma(z) if z.is_Rational and z.q <= 2 else None


def _gamma_pole(value: Formula, *unless: Where) -> Pole:
    """No polynomial vanishes at all the poles of gamma(u), but 1/gamma(u) does."""
    return Pole(lambda *parts: 1 / gamma(value(*parts)), [Where(value, POSITIVE), *unless], False)


def _second(*arguments: Expr) -> Expr:
    return arguments[1]


def _after(n: Expr, *_: Expr) -> Expr:
    return n + 1


def _less_one(s: Expr, *_: Expr) -> Expr:
    return s - 1


def _entire(head: type, enclose: Enclosure, parity: int = 0) -> Record:
    return Record(head, 1, enclose, mirrored=True, parity=parity, cost=4)


def _through(
    head: type, arity: int, value: Formula, *poles: Pole, mirrored: bool = False
) -> Record:
    return Record(head, arity, None, [Identity(value)], poles, mirrored=mirrored)


def _special(
    head: type,
    arity: int,
    enclose: Enclosure,
    *poles: Pole,
    real: Sequence[Where] | None = None,
    mirrored: bool = False,
    cost: int = 32,
) -> Record:
    return Record(
        head, arity, enclose, (), poles,
        mirrored=mirrored, real_where=real, cost=cost, largest=_LARGE_ORDER,
    )  # fmt: skip


_POSITIVE = [Where(first, REAL), Where(last, POSITIVE)]
_COUNTING = Where(last, NONNEGATIVE, whole=True)
_AT_ZERO = Pole(last)
_POWER_AT_ZERO = Pole(last, [Where(first, NONNEGATIVE), Where(first, whole=True)], False)
_GAMMA_AT_ZERO = Pole(last, [Where(first, POSITIVE)], False)
_BELOW_ONE = [Where(first, REAL), Where(lambda *parts: 1 - parts[-1], POSITIVE)]
_AT_ONE = Pole(lambda *parts: parts[-1] - 1, sure=False)


def _bessel(head: type, method: Enclosure, pole: Pole) -> Record:
    def enclose(order: acb, z: acb) -> acb:
        return method(z, order) if abs(order) < _LARGE_ORDER else UNKNOWN

    return Record(head, 2, enclose, poles=[pole], real_where=_POSITIVE, cost=8)


def _spherical(head: type, cylindrical: Formula) -> Record:
    def value(n: Expr, z: Expr) -> Expr:
        return sqrt(pi / 2) / sqrt(z) * cylindrical(n + sympy.S.Half, z)

    identities = [Identity(value, [Where(last, NONZERO)])]
    return Record(head, 2, None, identities, [_AT_ZERO], real_where=_POSITIVE)


def _polynomial(head: type, arity: int, method: Enclosure) -> Record:
    """Between whole degrees it is the usual function, which may have a cut from −1 on."""

    def enclose(n: acb, *rest: acb) -> acb:
        return method(rest[-1], n, *rest[:-1]) if are_real(n) and n.real >= 0 else UNKNOWN

    whole = Where(first, NONNEGATIVE, whole=True)
    poles = [Pole(lambda *parts: parts[-1] + 1, [whole], False)] * (head in _CUT_FROM_MINUS_ONE)
    poles += [Pole(lambda n, a, *_: 1 / gamma(n + a + 1), [whole], False)] * (head in _SHIFTED_BY_A)
    real = [whole, *(Where(lambda *parts, k=k: parts[k], REAL) for k in range(1, arity))]
    return _special(head, arity, enclose, *poles, real=real)


_SHIFTED_BY_A = (sympy.assoc_laguerre, sympy.jacobi)
_CUT_FROM_MINUS_ONE = (sympy.legendre, sympy.chebyshevu, sympy.gegenbauer, sympy.jacobi)


def _binomial(n: acb, k: acb) -> acb:
    """As in SymPy, it is 0 at every negative integer k, and a polynomial in n at the others."""
    whole = integer(k)
    if whole is None or whole > _LARGE_ORDER:
        return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()
    return (n - k + 1).rising(whole) * (k + 1).rgamma() if whole >= 0 else acb(0)


def _rising(x: acb, k: acb) -> acb:
    return x.rising(k) if (integer(k) or 0) >= 0 else 1 / (x + k).rising(-k)


def _lambert(z: acb, branch: acb | None = None) -> acb:
    whole = 0 if branch is None else integer(branch)
    return UNKNOWN if whole is None else z.lambertw(whole)


def _polygamma(order: acb, z: acb) -> acb:
    whole = integer(order)
    return z.polygamma(order) if whole is not None and whole >= 0 else UNKNOWN


def _hurwitz(s: acb, a: acb) -> acb:
    return s.zeta(a) if a.real > 0 else UNKNOWN


def _hypergeometric(above: list[acb], below: list[acb], z: acb) -> acb:
    converges = len(above) <= len(below) or (len(above) == len(below) + 1 and abs(z) < 1)
    if not converges or any(not (b.real > 0) and b.contains_integer() for b in below):
        return UNKNOWN
    return z.hypgeom([*above], [*below])


def _hypergeometric_poles(above: Expr, below: Expr, z: Expr) -> list[Expr]:
    found = [held(sympy.Pow, held(gamma, b), -1) for b in below.args if not is_constant(b)]
    return found + [total([z, sympy.S.NegativeOne])] * (len(above.args) > len(below.args))


def _associated(n: acb, m: acb, x: acb) -> acb:
    whole = None not in (integer(n), integer(m)) and n.real >= abs(m)
    return x.legendre_p(n, m) if whole and are_real(x) and abs(x) < 1 else UNKNOWN


def _harmonic(n: acb, m: acb, theta: acb, phi: acb) -> acb:
    degree, order = integer(n), integer(m)
    if degree is None or order is None or abs(order) > degree or not are_real(theta):
        return UNKNOWN
    return acb.spherical_y(degree, order, theta, phi) if theta.real.sin() > 0 else UNKNOWN


def _elliptic(method: Enclosure) -> Enclosure:
    """Conventions differ on the cuts, so only real parameters below 1 are enclosed."""

    def enclose(*parts: acb) -> acb:
        parameters = (parts[-1], parts[0]) if len(parts) == 3 else parts[-1:]
        inside = are_real(*parts) and all(x.real < 1 for x in parameters)
        return method(*parts) if inside else UNKNOWN

    return enclose


def _golden(n: Expr, sign: int) -> Expr:
    phi = (1 + sqrt(5)) / 2
    return phi**n + sign * sympy.cos(pi * n) / phi**n


RECORDS = [
    _entire(rgamma, acb.rgamma)._replace(identities=[Identity(lambda z: z * rgamma(z + 1), step=1)]),
    _through(gamma, 1, lambda z: 1 / rgamma(z), _gamma_pole(first), mirrored=True),
    _through(sympy.factorial, 1, lambda n: gamma(n + 1), _gamma_pole(_after), mirrored=True),
    _through(
        sympy.beta, 2, lambda a, b: gamma(a) * gamma(b) * rgamma(a + b),
        _gamma_pole(first), _gamma_pole(last), mirrored=True,
    ),
    Record(
        binomial, 2, _binomial,
        [
            Identity(lambda n, k: binomial(n - 1, k - 1) + binomial(n - 1, k), step=-1),
            Identity(
                lambda n, k: gamma(n + 1) * rgamma(k + 1) * rgamma(n - k + 1),
                [Where(lambda n, k: rgamma(n + 1), NONZERO)],
            ),
        ],
        [_gamma_pole(_after, Where(last, whole=True))],
        real_where=[Where(first, REAL), Where(last, REAL)], cost=4,
    ),
    Record(
        sympy.rf, 2, _rising,
        [Identity(lambda x, k: gamma(x + k) * rgamma(x), [Where(lambda x, k: rgamma(x + k), NONZERO)])],
        [_gamma_pole(lambda x, k: x + k, _COUNTING)], cost=4,
    ),
    _through(sympy.ff, 2, lambda x, k: sympy.rf(x - k + 1, k), _gamma_pole(_after, _COUNTING)),
    _special(sympy.loggamma, 1, acb.lgamma, _gamma_pole(first), real=_POSITIVE),
    _special(
        sympy.polygamma, 2, _polygamma, _gamma_pole(last),
        real=[Where(first, NONNEGATIVE, whole=True), Where(last, REAL)],
    ),
    _through(
        sympy.harmonic, 1, lambda n: sympy.polygamma(0, n + 1) + sympy.EulerGamma,
        _gamma_pole(_after), mirrored=True,
    ),
    _special(sympy.uppergamma, 2, lambda s, z: z.gamma_upper(s), _GAMMA_AT_ZERO, real=_POSITIVE),
    _special(
        sympy.lowergamma, 2, lambda s, z: z.gamma_lower(s),
        _gamma_pole(first), _GAMMA_AT_ZERO, real=_POSITIVE,
    ),
    _through(sympy.fibonacci, 1, lambda n: _golden(n, -1) / sqrt(5), mirrored=True),
    _through(sympy.lucas, 1, lambda n: _golden(n, 1), mirrored=True),
    _entire(erf, acb.erf, -1),
    Record(sympy.erfc, 1, acb.erfc, [Identity(lambda z: 1 - erf(z))], mirrored=True, cost=4),
    _entire(sympy.erfi, acb.erfi, -1),
    _special(
        sympy.erfinv, 1, lambda z: acb(z.real.erfinv()) if are_real(z) else UNKNOWN,
        Pole(lambda z: z**2 - 1),
    ),
    _entire(sympy.fresnels, acb.fresnel_s, -1),
    _entire(sympy.fresnelc, acb.fresnel_c, -1),
    _entire(sympy.Si, acb.si, -1),
    _entire(sympy.Shi, acb.shi, -1),
    _special(sympy.Ci, 1, acb.ci, _AT_ZERO, real=_POSITIVE),
    _special(sympy.Chi, 1, acb.chi, _AT_ZERO, real=_POSITIVE),
    _special(sympy.Ei, 1, acb.ei, _AT_ZERO, real=_POSITIVE[:1]),
    _special(sympy.expint, 2, lambda order, z: z.expint(order), Pole(last, sure=False), real=_POSITIVE),
    _special(sympy.li, 1, acb.li, _AT_ONE, real=_POSITIVE),
    _through(sympy.Li, 1, lambda z: sympy.li(z) - sympy.li(2), _AT_ONE),
    Record(sympy.LambertW, 1, _lambert, real_where=[Where(first, NONNEGATIVE)]),
    Record(sympy.LambertW, 2, _lambert, poles=[Pole(first, [Where(last, ZERO)])]),
    _special(sympy.zeta, 1, acb.zeta, Pole(_less_one), mirrored=True)._replace(largest=10**7),
    _special(sympy.zeta, 2, _hurwitz, Pole(_less_one), _gamma_pole(last), real=_POSITIVE),
    _special(sympy.dirichlet_eta, 1, acb.dirichlet_eta, mirrored=True),
    _special(sympy.polylog, 2, lambda s, z: z.polylog(s), _AT_ONE, real=_BELOW_ONE, cost=128),
    _bessel(besselj, acb.bessel_j, _POWER_AT_ZERO),
    _bessel(bessely, acb.bessel_y, _AT_ZERO),
    _bessel(sympy.besseli, acb.bessel_i, _POWER_AT_ZERO),
    _bessel(sympy.besselk, acb.bessel_k, _AT_ZERO),
    _through(sympy.hankel1, 2, lambda n, z: besselj(n, z) + I * bessely(n, z), _AT_ZERO),
    _through(sympy.hankel2, 2, lambda n, z: besselj(n, z) - I * bessely(n, z), _AT_ZERO),
    _spherical(sympy.jn, besselj),
    _spherical(sympy.yn, bessely),
    _entire(sympy.airyai, acb.airy_ai),
    _entire(sympy.airybi, acb.airy_bi),
    _entire(sympy.airyaiprime, lambda z: z.airy_ai(1)),
    _entire(sympy.airybiprime, lambda z: z.airy_bi(1)),
    _polynomial(sympy.legendre, 2, acb.legendre_p),
    _polynomial(sympy.chebyshevt, 2, acb.chebyshev_t),
    _polynomial(sympy.chebyshevu, 2, acb.chebyshev_u),
    _polynomial(sympy.hermite, 2, acb.hermite_h),
    _polynomial(sympy.laguerre, 2, acb.laguerre_l),
    _polynomial(sympy.assoc_laguerre, 3, acb.laguerre_l),
    _polynomial(sympy.gegenbauer, 3, acb.gegenbauer_c),
    _polynomial(sympy.jacobi, 4, acb.jacobi_p),
    _special(
        sympy.assoc_legendre, 3, _associated,
        Pole(lambda n, m, x: x**2 - 1, [Where(_second, NONNEGATIVE)], False),
        _gamma_pole(lambda n, m, x: n + m + 1),
    ),
    _special(sympy.Ynm, 4, _harmonic),
    _special(sympy.elliptic_k, 1, acb.elliptic_k, _AT_ONE, real=_BELOW_ONE),
    _special(sympy.elliptic_e, 1, acb.elliptic_e, real=_BELOW_ONE),
    _special(sympy.elliptic_e, 2, _elliptic(acb.elliptic_e_inc), real=_BELOW_ONE, cost=128),
    _special(sympy.elliptic_f, 2, _elliptic(acb.elliptic_f), _AT_ONE, real=_BELOW_ONE, cost=128),
    _special(
        sympy.elliptic_pi, 2, _elliptic(lambda n, m: acb.elliptic_pi(n, m) if n.real < 1 else UNKNOWN),
        Pole(_less_one), _AT_ONE, cost=128,
    ),
    _special(
        sympy.elliptic_pi, 3, _elliptic(acb.elliptic_pi_inc),
        Pole(lambda n, z, m: 1 - n * sympy.sin(z) ** 2), _AT_ONE, cost=128,
    ),
    _special(sympy.hyper, 3, _hypergeometric)._replace(tuple_poles=_hypergeometric_poles),
]  # fmt: skip
