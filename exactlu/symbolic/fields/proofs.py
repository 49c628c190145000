"""Exact proofs that an expression is zero.

The expression is rewritten by identities until what remains is a rational function of symbols,
algebraic numbers, logarithms and exponentials, with as few of each as we can manage. If that is
zero by the relations that we know, so is the expression. If not, nothing follows.
"""

from __future__ import annotations

from math import lcm

import sympy
from flint import acb
from gmpy2 import mpz, remove
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction, InverseHyperbolicFunction
from sympy.functions.elementary.trigonometric import (
    InverseTrigonometricFunction,
    TrigonometricFunction,
)

from ...errors import LimitError
from ...runtime.limiting import limit, limits, require
from ..algebra.polynomials import Polynomial, to_expr
from ..algebra.ratio import Ratio, Relation, reduce_polynomial
from ..expressions.balls import FIRST_PRECISION, enclose
from ..expressions.conjugates import conjugate
from ..expressions.pieces import coprime_base, is_algebraic, pieces
from .number_field import NumberField
from .rational_functions import RationalFunctions

_PROOF_TERMS = 200_000


def proves_zero(expr: Expr) -> bool:
    """True only if `expr` is zero wherever it is defined."""
    try:
        with limits(terms=min(limit("terms"), _PROOF_TERMS)):
            return expr == 0 or _Rewriting(expr).is_zero()
    except (LimitError, ZeroDivisionError, RecursionError):
        return False


def _is_number(expr: Expr) -> bool:
    return all(map(is_algebraic, pieces([expr])))


class _Rewriting:
    """One expression on its way to the normal form.

    For each monomial m a formal symbol E stands for exp(m), so E**c is exp(c·m) for rational c.
    For each factor f a formal symbol stands for log(f).
    """

    def __init__(self, expr: Expr) -> None:
        self.exponentials: dict[Expr, Expr] = {}
        self.logarithms: dict[Expr, Expr] = {}
        self.meaning: dict[Expr, Expr] = {}
        self.done: dict[Expr, Expr] = {}
        self.integers: set[int] = set()
        self.base: list[mpz] = []
        self.expr = self.rewrite(expr)
        if self.integers:  # now that all are known, split them into coprime factors
            self.base = coprime_base(self.integers)
            self.done = {}
            self.expr = self.rewrite(expr)

    def rewrite(self, expr: Expr) -> Expr:
        if expr not in self.done:
            self.done[expr] = self._rewrite(expr)
        return self.done[expr]

    def _rewrite(self, expr: Expr) -> Expr:
        if expr is sympy.E:
            return self.exp(sympy.S.One)
        if not expr.args or is_algebraic(expr):
            return expr
        if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
            return expr.func(*map(self.rewrite, expr.args))
        if isinstance(expr, sympy.exp):
            return self.exp(self.rewrite(expr.args[0]))
        if isinstance(expr, sympy.log):
            return self.log(self.rewrite(expr.args[0]))
        if expr.is_Pow:
            return self.exp(self.rewrite(expr.exp) * self.log(self.rewrite(expr.base)))
        if (unfolded := _unfold(expr)) != expr:
            return self.rewrite(unfolded)
        if isinstance(expr, sympy.Function) and all(isinstance(x, sympy.Expr) for x in expr.args):
            name = expr.func if isinstance(expr, AppliedUndef) else sympy.Function(f" {expr.func}")
            return name(*[_normal(self.rewrite(x)) for x in expr.args])
        return expr

    def exp(self, argument: Expr) -> Expr:
        factors = []
        for term in sympy.Add.make_args(sympy.expand_mul(_normal(argument, expanded=True))):
            c, monomial = term.as_coeff_Mul(rational=True)
            require("degree", abs(c.p), "an exponent is too large")
            inner = self.meaning.get(monomial) if monomial in self.logarithms.values() else None
            if monomial == sympy.I * sympy.pi:
                factors.append(sympy.exp(term))
            elif inner is not None and _is_number(inner):
                factors.append(inner**c)
            elif inner is not None:
                factors += [inner ** (c // 1), self._exponential(monomial) ** (c % 1)]
            else:
                factors.append(self._exponential(monomial) ** c)
        return sympy.Mul(*factors)

    def _exponential(self, monomial: Expr) -> Expr:
        if monomial not in self.exponentials:
            symbol = sympy.Dummy(positive=monomial.is_real or None)
            self.exponentials[monomial], self.meaning[symbol] = symbol, monomial
        return self.exponentials[monomial]

    def log(self, argument: Expr) -> Expr:
        """log(f·g) = log f + log g wherever f is positive. The rest stays together."""
        domain, element = _free(argument)
        element = element.split()
        constant = to_expr(element.body, ())
        if constant == 0:
            raise ZeroDivisionError
        total = self._integer_log(abs(constant.p)) - self._integer_log(constant.q)
        rest = sympy.sign(constant)
        for factor, exponent in element.powers.items():
            value = domain.factor_value(factor)
            sign = _known_sign(value)
            if sign:
                total += exponent * self._positive_log(sign * value)
            rest *= (sign or value) ** exponent
        return total + (sympy.log(rest) if rest**4 == 1 else self._logarithm(rest))

    def _positive_log(self, value: Expr) -> Expr:
        base, exponent = value.as_base_exp()
        if base in self.exponentials.values():
            return exponent * self.meaning[base]
        if base.is_Integer:
            return exponent * self._integer_log(base.p)
        return self._logarithm(value)

    def _integer_log(self, number: int) -> Expr:
        self.integers.add(number)
        total = sympy.S.Zero
        for factor in self.base:
            number, times = remove(number, factor)
            total += int(times) * self._logarithm(sympy.Integer(int(factor)))
        return total + (self._logarithm(sympy.Integer(int(number))) if number > 1 else 0)

    def _logarithm(self, value: Expr) -> Expr:
        if value not in self.logarithms:
            symbol = sympy.Dummy(real=_known_sign(value) == 1 or value.is_nonnegative or None)
            self.logarithms[value], self.meaning[symbol] = symbol, value
        return self.logarithms[value]

    def is_zero(self) -> bool:
        # Each E becomes T**N, with N large enough to clear every fractional exponent.
        sources = [self.expr, *self.logarithms]
        powers = set().union(*(source.atoms(sympy.Pow) for source in sources))
        replacements: dict[Expr, Expr] = {}
        roots, relations = {}, []
        for symbol in self.exponentials.values():
            own = [power for power in powers if power.base == symbol]
            index = lcm(*(power.exp.q for power in own))
            roots[symbol] = root, _ = sympy.Dummy(), index
            replacements |= {power: root ** (power.exp * index) for power in own}
            replacements[symbol] = root**index
        for monomial, symbol in reversed(self.exponentials.items()):
            root, index = roots[symbol]
            if monomial in self.logarithms.values():
                relations.append((root, index, self.meaning[monomial].xreplace(replacements)))
            elif (monomial / (sympy.I * sympy.pi)).is_integer:
                relations.append((root, 2 * index, sympy.S.One))
        expr = self.expr.xreplace(replacements)
        domain, element = _free(expr, *(x for root, _, value in relations for x in (root, value)))
        polynomial = element.numerator()
        for root, degree, value in relations:
            rule = Relation(domain.index[root], degree, domain.convert(value))
            polynomial = reduce_polynomial(polynomial, rule).numerator()
        return self._coefficients_vanish(polynomial, domain)

    def _coefficients_vanish(self, polynomial: Polynomial, domain: RationalFunctions) -> bool:
        """Whether a polynomial is zero, given all that holds among its algebraic numbers."""
        used = [x for x, degree in zip(domain.generators, polynomial.degrees()) if degree > 0]
        numbers = NumberField(frozenset(pieces(filter(is_algebraic, used))))
        coefficients: dict[Expr, Polynomial] = {}
        for exponents, c in polynomial.terms():
            monomial, value = sympy.S.One, numbers.one * c
            for piece, exponent in zip(domain.generators, map(int, exponents)):
                if exponent and piece in numbers.pieces:
                    value = numbers.mul(value, numbers.power(numbers.piece(piece), exponent))
                elif exponent:
                    monomial *= piece**exponent
            coefficients[monomial] = coefficients.get(monomial, numbers.zero) + value
        left = {monomial: value for monomial, value in coefficients.items() if value}
        return not left or self._logarithms_cancel(left, numbers)

    def _logarithms_cancel(self, terms: dict[Expr, Polynomial], numbers: NumberField) -> bool:
        """A sum of logarithms of algebraic numbers is 0 if it is small and its exponential is 1."""
        arguments = {symbol: f for f, symbol in self.logarithms.items() if _is_number(f)}
        if sympy.pi in terms:  # π = −i·log(−1)
            if sympy.I not in numbers.pieces:
                return False
            terms[sympy.pi] = numbers.mul(terms[sympy.pi], numbers.convert(-sympy.I))
            arguments[sympy.pi] = sympy.S.NegativeOne
        first = next(iter(terms.values()))
        found = (numbers.as_rational(numbers.div(value, first)) for value in terms.values())
        ratios = [x for x in found if x is not None]
        if len(ratios) < len(terms) or terms.keys() - arguments.keys():
            return False
        scale = lcm(*(int(x.denominator) for x in ratios))
        pairs = [(arguments[symbol], int(x * scale)) for symbol, x in zip(terms, ratios)]
        domain = NumberField(frozenset(pieces(f for f, _ in pairs)))
        whole = domain.product(domain.power(domain.convert(f), n) for f, n in pairs)
        size = abs(sum((n * enclose(f, FIRST_PRECISION).log() for f, n in pairs), acb(0)))
        return bool(whole.is_one() and size < 1)


def _unfold(call: Expr) -> Expr:
    """A call in terms of exp, log and roots, or with its arguments shifted to a standard place."""
    if isinstance(call, TrigonometricFunction | HyperbolicFunction):
        return call.rewrite(sympy.exp, deep=False)
    if isinstance(call, InverseTrigonometricFunction | InverseHyperbolicFunction):
        return call.rewrite(sympy.log, deep=False)
    if isinstance(call, sympy.Abs | sympy.re | sympy.im | sympy.conjugate):
        z, mirrored = call.args[0], conjugate(call.args[0], frozenset())
        if isinstance(call, sympy.conjugate):
            return mirrored
        if isinstance(call, sympy.Abs) and z.is_Mul:
            return sympy.Mul(*map(sympy.Abs, z.args))
        if isinstance(call, sympy.Abs):
            return sympy.Pow(z * mirrored, sympy.S.Half, evaluate=False)
        return (z + mirrored) / 2 if isinstance(call, sympy.re) else (z - mirrored) / (2 * sympy.I)
    if isinstance(call, sympy.Derivative | sympy.Subs):
        return call.doit(integrals=False)
    if all(abs(n) < 64 for n in call.atoms(sympy.Rational)):
        if isinstance(call, sympy.factorial | sympy.binomial | sympy.beta):
            return call.rewrite(sympy.gamma, deep=False)
        if isinstance(call, sympy.gamma):
            return sympy.expand_func(call, deep=False)
    return call.rewrite(sympy.erf, deep=False) if isinstance(call, sympy.erfc) else call


def _free(expr: Expr, *others: Expr) -> tuple[RationalFunctions, Ratio]:
    domain = RationalFunctions(frozenset(pieces([expr, *others])))
    return domain, domain.convert(expr)


def _normal(expr: Expr, expanded: bool = False) -> Expr:
    """One spelling for all that are equal as rational functions of their pieces."""
    domain, element = _free(expr)
    top = to_expr(element.numerator(), domain.generators)
    bottom = to_expr(element.denominator(), domain.generators)
    return sympy.Add(*[x / bottom for x in sympy.Add.make_args(top)]) if expanded else top / bottom


def _known_sign(value: Expr) -> int:
    """1 or −1 if `value` is known to be positive or negative, and otherwise 0."""
    if _is_number(value):
        ball = enclose(value, FIRST_PRECISION)
        return int(ball.real > 0) - int(ball.real < 0) if ball.imag.is_zero() else 0
    return 1 if value.is_positive else -1 if value.is_negative else 0
