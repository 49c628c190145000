"""The value of a SymPy expression by mpmath, with no evaluation of SymPy's and no code of ours."""

import functools
import operator

import mpmath
import sympy

mp = mpmath.mp.clone()
mp.dps = 60
_NOISE = mp.mpf(10) ** -45  # a smaller difference is taken for a rounding error
# At an exact zero of a series, mpmath raises its precision in vain. This limit stops it early.
_MAX_BITS = 1500


class Undefined(Exception):
    """The expression has no finite value at the point."""


class OutOfRange(Undefined):
    """A value is so large or so small that rounding errors could pass for values."""


def _require_real(*values):
    """Return the values as real numbers. Raises `Undefined` if one is not real."""
    if any(mp.im(x) for x in values):
        raise Undefined
    return [mp.re(x) for x in values]


def _without_rounding_noise(z):
    """Return z, with a real or imaginary part that is almost an integer made that integer.

    Rounding must not move a value off a branch cut, an integer or a threshold.
    """
    if not mp.isfinite(z):
        raise Undefined
    if abs(z) > 1e14 or _NOISE < abs(z) < 1e-14:
        raise OutOfRange
    re, im = (mp.nint(x) if abs(x - mp.nint(x)) < _NOISE else x for x in (mp.re(z), mp.im(z)))
    return mp.mpc(re, im) if im else mp.mpf(re)


def _binomial(n, k):
    if not mp.isint(k):
        return mp.gamma(n + 1) * mp.rgamma(k + 1) * mp.rgamma(n - k + 1)
    return mp.fprod((n - j) / (j + 1) for j in range(int(k))) if k >= 0 else 0


def _heaviside(u, at_zero):
    if not _require_real(u)[0]:
        return at_zero
    return 1 if u > 0 else 0


_MPMATH_NAMES = """Abs=fabs conjugate=conj ceiling=ceil Si=si Ci=ci Shi=shi Chi=chi Ei=ei LambertW=lambertw
    dirichlet_eta=altzeta chebyshevt=chebyt chebyshevu=chebyu elliptic_k=ellipk elliptic_e=ellipe
    elliptic_f=ellipf elliptic_pi=ellippi polygamma=psi assoc_laguerre=laguerre
    assoc_legendre=legenp uppergamma=gammainc RisingFactorial=rf FallingFactorial=ff""".split()
_FUNCTIONS = {a: getattr(mp, b) for a, b in (pair.split("=") for pair in _MPMATH_NAMES)} | {
    "Add": lambda *terms: mp.fsum(terms),
    "Mul": lambda *factors: mp.fprod(factors),
    "Pow": lambda a, b: mp.power(a, b) if a or mp.re(b) > 0 or not b else mp.nan,
    "Max": lambda *values: max(_require_real(*values)),
    "Min": lambda *values: min(_require_real(*values)),
    "Mod": lambda a, b: a - b * mp.floor(operator.truediv(*_require_real(a, b))),
    "Heaviside": _heaviside,
    "KroneckerDelta": lambda i, j: 0 if _without_rounding_noise(i - j) else 1,
    "SingularityFunction": lambda x, a, n: (
        (x - a) ** n * _heaviside(x - a, 1) if n >= 0 else mp.nan
    ),
    "arg": lambda z: mp.arg(z) if z else mp.nan,
    "atan2": lambda y, x: (
        -1j
        * mp.log(
            _without_rounding_noise((x + 1j * y) / mp.sqrt(_without_rounding_noise(x * x + y * y)))
        )
    ),
    "acot": lambda z: mp.acot(z) if z else mp.pi / 2,
    "acoth": lambda z: mp.acoth(z) if z else 1j * mp.pi / 2,
    "binomial": _binomial,
    "lucas": lambda n: mp.fib(n + 1) + mp.fib(n - 1),
    "lowergamma": lambda s, z: z**s / s * mp.hyp1f1(s, s + 1, -z),
    "Li": lambda z: mp.li(z) - mp.li(2),
    "gegenbauer": functools.partial(mp.gegenbauer, maxprec=_MAX_BITS),
    "Ynm": functools.partial(mp.spherharm, maxprec=_MAX_BITS),
    "laguerre": lambda n, z: mp.laguerre(n, 0, z),
    "airyaiprime": lambda z: mp.airyai(z, 1),
    "airybiprime": lambda z: mp.airybi(z, 1),
    "jn": lambda n, z: mp.sqrt(mp.pi / 2) / mp.sqrt(z) * mp.besselj(n + 0.5, z),
    "yn": lambda n, z: mp.sqrt(mp.pi / 2) / mp.sqrt(z) * mp.bessely(n + 0.5, z),
}
_CONSTANTS = {sympy.I: mp.j, sympy.pi: mp.pi, sympy.E: mp.e, sympy.EulerGamma: mp.euler}
_INEQUALITIES = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def _holds(condition, evaluate):
    """True if a SymPy condition holds, where `evaluate` gives the value of an expression."""
    if not condition.args:
        return bool(condition)
    if not condition.is_Relational:
        truths = [_holds(part, evaluate) for part in condition.args]
        return {"And": all(truths), "Or": any(truths), "Not": not truths[0]}[
            type(condition).__name__
        ]
    a, b = map(evaluate, condition.args)
    if condition.rel_op in _INEQUALITIES:
        return _INEQUALITIES[condition.rel_op](
            _without_rounding_noise(operator.sub(*_require_real(a, b))), 0
        )
    return (not _without_rounding_noise(a - b)) == (condition.rel_op == "==")


def mpmath_value(expr, point):
    """Return the value of `expr` at `point`, which maps each symbol to an exact number.

    Raises `Undefined` where there is no value.
    """

    @functools.cache
    def evaluate(node):
        if node.is_Rational:
            return mp.mpf(node.p) / node.q
        if node in point:
            return evaluate(point[node])
        if node in _CONSTANTS:
            return _CONSTANTS[node] * 1
        if isinstance(node, sympy.Tuple):
            return list(map(evaluate, node.args))
        if isinstance(node, sympy.Piecewise):
            matching_branches = (pair.expr for pair in node.args if _holds(pair.cond, evaluate))
            return evaluate(next(matching_branches, sympy.nan))
        if not node.args:
            raise Undefined
        name = type(node).__name__
        function = _FUNCTIONS.get(name) or getattr(mp, name)
        try:
            return _without_rounding_noise(mp.convert(function(*map(evaluate, node.args))))
        except (ValueError, ArithmeticError, TypeError, mp.NoConvergence):
            raise Undefined from None

    return evaluate(sympy.sympify(expr, strict=True))


def is_close(a, b, scale=1):
    """True if a and b agree to 25 digits, relative to their size plus `scale`."""
    return abs(a - b) <= mp.mpf(10) ** -25 * (scale + abs(a) + abs(b))
