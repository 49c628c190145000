"""The names of functions in text: those that are SymPy's, and those that a user may have."""

from __future__ import annotations

import sympy

from ...syntax.characters import GREEK

_ELEMENTARY = """sqrt cbrt exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos
    atan acot asec acsc asinh acosh atanh acoth""".split()
_OTHERS = """Abs sign re im arg conjugate floor ceiling atan2 sinc erf erfc LambertW root Max Min
    Heaviside besselj bessely besseli besselk Subs CRootOf""".split()
GROWING = ("gamma", "beta", "zeta", "factorial", "binomial")  # worked out in full at an integer
FUNCTIONS = {name: getattr(sympy, name) for name in (*_ELEMENTARY, *_OTHERS, *GROWING)}
FUNCTIONS |= {f"arc{name[1:]}": FUNCTIONS[name] for name in _ELEMENTARY if name[0] == "a"}
FUNCTIONS |= {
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
# Of SymPy, NumPy, MATLAB and spreadsheets. As undefined functions they would give wrong answers.
_FOREIGN = """pow power mod rem gcd lcm round sum prod det inv trace nthroot hypot cosd sind tand
    tan2 arctan2 cosec cotan sgn lg tg ctg real imag deg2rad radians expm1 log1p eye ones zeros diag
    rand randi randn magic hilb pascal vander toeplitz identity integrate integral piecewise sym"""
_TAKEN = {name.lower(): name for name in (*_FOREIGN.split(), *sympy.functions.__all__)}
_TAKEN = {key: name for key, name in _TAKEN.items() if len(key) > 2 or key in _FOREIGN.split()}
_TAKEN |= {name.lower(): name for name in FUNCTIONS}


def lookalike(name: str) -> str | None:
    """The well-known function that a name is, in any letter case. A Greek letter is a user's."""
    return None if name in GREEK and name not in FUNCTIONS else _TAKEN.get(name.lower())
