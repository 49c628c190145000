"""Exponentials, logarithms and powers, on as few atoms as we can manage.

An exponential is a product of powers of the atoms exp(m/N), one for each term m of its argument.
A logarithm is a sum over the factors that are not negative, and one for all the others together.

A power b**e is exp(e·log b). That holds at b = 0 too, as a limit, wherever the power is defined
there. So the zeros of b must be limits of other points, which `thin` lists for a final check.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm

import sympy
from flint import acb, fmpq
from gmpy2 import mpz, remove

from ...runtime.limiting import require
from ..algebra.polynomials import Polynomial, to_number
from ..algebra.ratio import Ratio
from ..enclosures.precision import FIRST_PRECISION, working_precision
from ..expressions.holding import held
from ..expressions.pieces import coprime_base, fold
from ..expressions.signs import ANY, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, REAL, ZERO
from .atoms import Atom, Atoms

_FINEST = 1000  # a term with a finer or a higher coefficient is a monomial of its own


class Exponentials(Atoms):
    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._monomials: list[tuple[Ratio, int]] = []  # each with its N
        self._integers: set[int] = set()
        self._coprime: list[mpz] = []
        self.thin: list[Polynomial] = []
        pi = self.atom("pi")
        pi.ball, pi.signs = lambda _: acb.pi(), POSITIVE
        self.pi = self.variable(pi.index)

    def _half_turn(self) -> Ratio:
        return self.mul(self.number(sympy.I), self.pi)

    def constant(self, c: fmpq | int) -> Ratio:
        return Ratio(self.ring.constant(c), {})

    def _algebraic_value(self, expr: sympy.Expr) -> Ratio:
        self.adjoin([expr])
        return fold(expr, self, self.number)

    def _terms(self, a: Ratio) -> Iterator[tuple[fmpq, Ratio]]:
        """Its polynomial part and its proper part, term by term."""
        below = Ratio(self.one.body, {f: e for f, e in a.powers.items() if e < 0})
        for part, scale in zip(divmod(a.numerator(), a.denominator()), (self.one, below)):
            for exponents, c in part.terms():
                yield c, self.mul(Ratio(self.ring.from_dict({exponents: 1}), {}), scale)

    def _only_atom(self, a: Ratio) -> Atom | None:
        f = a.numerator()
        is_one = len(f) == 1 and f.total_degree() == 1 and f.leading_coefficient() == 1
        return self.used(f)[0] if is_one and a.denominator().is_one() else None

    def exp(self, argument: Ratio) -> Ratio:
        return self.product(self._exp_term(c, m) for c, m in self._terms(self.reduced(argument)))

    def _exp_term(self, c: fmpq, monomial: Ratio) -> Ratio:
        atom = self._only_atom(monomial)
        if atom is not None and atom.key == "log":
            base, whole = atom.arguments[0], int(c.floor())
            number = self.number_value(base) if c.q != 1 else None
            if number is None or c.q > _FINEST:
                return self.mul(self.power(base, whole), self._root(c - whole, monomial))
            root = (sympy.Pow if number.is_Rational else _held_power)(
                number, to_number(1 / fmpq(c.q))
            )
            return self.power(self._algebraic_value(root), int(c.p))
        turns = self._turns(monomial)
        if turns is not None and (r := self.rational(turns)) is not None and (c * r).q <= 128:
            return self._algebraic_value(sympy.exp(to_number(c * r) * sympy.I * sympy.pi))
        return self._root(c, monomial)

    def _turns(self, monomial: Ratio) -> Ratio | None:
        """The monomial over iπ, if it has π."""
        if monomial.numerator().degrees()[0] != 1:
            return None
        return self.reduced(self.div(monomial, self._half_turn()))

    def _root(self, c: fmpq, monomial: Ratio) -> Ratio:
        """exp(c·monomial)."""
        if not c:
            return self.one
        if max(abs(c.p), c.q) > _FINEST:
            c, monomial = fmpq(1 if c > 0 else -1), self.mul(self.constant(abs(c)), monomial)
        k = next((k for k, (m, _) in enumerate(self._monomials) if self.equal(m, monomial)), None)
        if k is None:
            k = len(self._monomials)
            self._monomials.append((monomial, 1))
        index = lcm(self._monomials[k][1], int(c.q))
        require("degree", int(abs(c.p)) * index // int(c.q), "an exponent is too large")
        self._monomials[k] = monomial, index
        argument = self.div(monomial, self.constant(index))
        atom = self.atom("exp", argument)
        self._describe_exponential(atom, monomial, index)
        return self.power(self.variable(atom.index), int(c.p) * index // int(c.q))

    def _describe_exponential(self, atom: Atom, monomial: Ratio, index: int) -> None:
        logarithms = [x for x in self.in_use(monomial) if x.key == "log"]
        lone, known = self._only_atom(monomial), self.signs(monomial)
        may_vanish = any(self.signs(x.arguments[0]) & ZERO for x in logarithms)
        atom.signs = (POSITIVE if known <= REAL else NONZERO) | (
            ZERO if may_vanish else frozenset()
        )
        if ball := self.ball_of(atom.arguments[0]):
            atom.ball = lambda bits: ball(bits).exp()
        if lone is not None and lone.key == "log":
            self.relate(atom, index, lone.arguments[0])
            return
        atom.singular = may_vanish
        if (turns := self._turns(monomial)) is not None and self.is_whole(turns):
            self.relate(atom, 2 * index, self.one)
        elif known < REAL and not may_vanish:
            self.learn(self.sub(self.variable(atom.index), self.one), known)

    def raised(self, base: Ratio, exponent: Ratio) -> Ratio:
        """The principal power."""
        base, exponent = self.reduced(base), self.reduced(exponent)
        k = self.rational(exponent)
        if k is not None and k.q == 1:
            return self.power(base, int(k.p))
        if self.signs(base) == ZERO:
            if k is None:
                return self.variable(self.atom("power of zero", exponent).index)
            return self.power(self.zero, 1 if k > 0 else -1)
        if k is None and self.signs(base) & ZERO:
            self.thin.append(base.numerator())
        return self.exp(self.mul(exponent, self.log(base)))

    def log(self, argument: Ratio) -> Ratio:
        a = self.reduced(argument).split()
        if not a.body:
            raise ZeroDivisionError
        c = a.body.leading_coefficient()
        total = self.sub(self._log_of_integer(abs(int(c.p))), self._log_of_integer(int(c.q)))
        rest, may_vanish = self.constant(1 if c > 0 else -1), False
        for factor, exponent in a.powers.items():
            f = Ratio(factor.polynomial, {})
            known = self.signs(f)
            if known <= NONNEGATIVE or known <= NONPOSITIVE:
                sign = self.constant(1 if known <= NONNEGATIVE else -1)
                taken, f, times, exponent = self.mul(sign, f), sign, exponent, exponent
            elif known <= REAL and abs(exponent) > 1:
                taken, times = self.mul(f, f), abs(exponent) // 2 * (1 if exponent > 0 else -1)
                exponent -= 2 * times
            else:
                taken, times = self.one, 0
            if times:
                may_vanish |= bool(known & ZERO)
                total = self.add(total, self.mul(self.constant(times), self._log_of_size(taken)))
            rest = self.mul(rest, self.power(f, exponent))
        rest = self.reduced(rest)
        # Where a factor that was taken out is zero, the sign of the whole says nothing of the rest.
        is_real = self.signs(a) <= (POSITIVE if may_vanish else NONNEGATIVE)
        return self.add(total, self._log_of_rest(rest, is_real or self.signs(rest) <= NONNEGATIVE))

    def _log_of_size(self, f: Ratio) -> Ratio:
        """Of an element that is not negative."""
        atom = self._only_atom(f)
        if atom is not None and atom.key == "exp" and self.signs(atom.arguments[0]) <= REAL:
            return atom.arguments[0]
        if atom is not None and atom.key[:1] == ("number",) and (root := atom.key[1]).is_Pow:  # type: ignore[index]
            base = self.log(self._algebraic_value(root.base))
            return self.div(base, self.constant(int(root.exp.q)))
        return self._logarithm(f, is_real=True)

    def _log_of_rest(self, rest: Ratio, is_real: bool) -> Ratio:
        if (sign := self.rational(rest)) in (1, -1):
            return self.zero if sign == 1 else self._half_turn()
        if self.rational(self.reduced(self.mul(rest, rest))) == -1:
            return self.div(self.mul(rest, self.pi), self.constant(2))
        return self._logarithm(rest, is_real)

    def _logarithm(self, f: Ratio, is_real: bool) -> Ratio:
        atom = self.atom("log", f)
        atom.signs &= self.signs(self.sub(f, self.one)) & REAL if is_real else ANY
        if ball := self.ball_of(f):
            atom.ball = lambda bits: ball(bits).log()
        return self.variable(atom.index)

    def _log_of_integer(self, number: int) -> Ratio:
        if number not in self._integers:
            self._integers.add(number)
            self._coprime = coprime_base(self._integers)
        total = self.zero
        for factor in self._coprime:
            if times := int(remove(number, factor)[1]):
                size = self._logarithm(self.constant(int(factor)), is_real=True)
                total = self.add(total, self.mul(self.constant(times), size))
        return total

    def logarithms_cancel(self, a: Ratio) -> bool:
        """A sum of logarithms of algebraic numbers is 0 if it is small and its exponential is 1."""
        f, pairs = self.reduced(a).numerator(), []
        rest = f
        for atom in self.used(f):
            if atom.key == "pi":  # π = −i·log(−1)
                coefficient = self.div(Ratio(f.derivative(atom.index), {}), self.number(sympy.I))
                pairs.append((self.constant(-1), coefficient))
            elif atom.key == "log" and self.number_value(atom.arguments[0]) is not None:
                pairs.append((atom.arguments[0], Ratio(f.derivative(atom.index), {})))
            else:
                continue
            if f.degrees()[atom.index] > 1:
                return False
            rest -= f.derivative(atom.index) * self.ring.gen(atom.index)
        found = (self.rational(self.reduced(self.div(c, pairs[0][1]))) for _, c in pairs)
        ratios = [x for x in found if x is not None]
        if rest or not pairs or len(ratios) < len(pairs):
            return False
        scale = lcm(*(int(x.q) for x in ratios))
        powers = [(base, int((x * scale).p)) for (base, _), x in zip(pairs, ratios)]
        tower, size, whole = self.numbers.tower, acb(0), self.numbers.tower.one
        for base, n in powers:
            number, ball = self.numbers.outside(base.numerator()), self.ball_of(base)
            if number is None or ball is None:
                return False
            whole = tower.mul(whole, tower.power(number, n))
            with working_precision(FIRST_PRECISION):
                size += n * ball(FIRST_PRECISION).log()
        return bool(whole.is_one() and abs(size) < 1)


def _held_power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    return held(sympy.Pow, base, exponent)
