"""The names of functions in text: those that are SymPy's, and those that a user may have."""

from __future__ import annotations

import sympy

from ...syntax.characters import GREEK_LETTER_NAMES

_ELEMENTARY_FUNCTION_NAMES = """sqrt cbrt exp log sin cos tan cot sec csc sinh cosh tanh coth
    sech csch asin acos
    atan acot asec acsc asinh acosh atanh acoth""".split()
_OTHER_FUNCTION_NAMES = """Abs sign re im arg conjugate floor ceiling atan2 sinc erf erfc
    LambertW root Max Min
    Heaviside besselj bessely besseli besselk Subs CRootOf""".split()
FUNCTIONS_COSTLY_AT_INTEGERS = (
    "gamma",
    "beta",
    "zeta",
    "factorial",
    "binomial",
)  # worked out in full at an integer
FUNCTIONS_BY_NAME = {
    name: getattr(sympy, name)
    for name in (*_ELEMENTARY_FUNCTION_NAMES, *_OTHER_FUNCTION_NAMES, *FUNCTIONS_COSTLY_AT_INTEGERS)
}
FUNCTIONS_BY_NAME |= {
    f"arc{name[1:]}": FUNCTIONS_BY_NAME[name]
    for name in _ELEMENTARY_FUNCTION_NAMES
    if name[0] == "a"
}
FUNCTIONS_BY_NAME |= {
    "ln": sympy.log,
    "log2": lambda x: sympy.log(x, 2),
    "log10": lambda x: sympy.log(x, 10),
    "abs": sympy.Abs,
    "conj": sympy.conjugate,
    "ceil": sympy.ceiling,
    "max": sympy.Max,
    "min": sympy.Min,
    "diff": sympy.diff,
    "Derivative": sympy.diff,
}
# These are functions of SymPy, NumPy, MATLAB and spreadsheets that text may not use. Read as
# undefined functions, they would give wrong answers.
# Stored files have any other name without backquotes, so neither list may grow within version 1.
_UNSUPPORTED_FUNCTION_NAMES = """acsch adjoint airyai airyaiprime airybi airybiprime andre
    appellf1 arctan2 asech
    assoc_laguerre assoc_legendre bell bernoulli betainc betainc_regularized bspline_basis
    bspline_basis_set carmichael catalan chebyshevt chebyshevt_root chebyshevu chebyshevu_root chi
    cosd cosec cotan ctg deg2rad det diag digamma diracdelta dirichlet_eta divisor_sigma eijk
    elliptic_e elliptic_f elliptic_k elliptic_pi erf2 erf2inv erfcinv erfi erfinv euler exp_polar
    expint expm1 eye factorial2 fallingfactorial fibonacci frac fresnelc fresnels gcd gegenbauer
    genocchi hankel1 hankel2 harmonic hermite hermite_prob hilb hn1 hn2 hyper hypot identity imag
    integral integrate interpolating_spline inv jacobi jacobi_normalized jacobi_symbol jn_zeros
    kronecker_symbol kroneckerdelta laguerre lcm legendre legendre_symbol lerchphi levicivita lg
    log1p loggamma lowergamma lucas magic marcumq mathieuc mathieucprime mathieus mathieusprime
    meijerg mobius mod motzkin multigamma nthroot ones partition pascal periodic_argument piecewise
    piecewise_exclusive piecewise_fold polar_lift polarify polygamma polylog pow power primenu
    primeomega primepi principal_branch prod radians rand randi randn real real_root reduced_totient
    rem riemann_xi risingfactorial round sgn shi sind singularityfunction stieltjes subfactorial sum
    sym tan2 tand tg toeplitz totient trace transpose tribonacci trigamma udivisor_sigma
    unbranched_argument unpolarify uppergamma vander ynm ynm_c zeros znm""".split()
_KNOWN_NAMES_BY_LOWERCASE = {
    name.lower(): name for name in (*_UNSUPPORTED_FUNCTION_NAMES, *FUNCTIONS_BY_NAME)
}


def known_function_name(name: str) -> str | None:
    """Return the well-known function that has this name in any letter case, or None.

    The name of a Greek letter is free for users, unless it is in `FUNCTIONS_BY_NAME`.
    """
    return (
        None
        if name in GREEK_LETTER_NAMES and name not in FUNCTIONS_BY_NAME
        else _KNOWN_NAMES_BY_LOWERCASE.get(name.lower())
    )
