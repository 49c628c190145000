"""Exponentials, logarithms and powers, expressed in as few atoms as possible.

An exponential is a product of powers of the atoms exp(m/N), one for each term m of its argument. A
logarithm is a sum: one term for each nonnegative factor, and one for all the others together.

A power b**e is exp(e·log b). That holds at b = 0 too, as a limit, wherever the power is defined
there. So the zeros of b must be limits of other points. Such bases b are listed in
`possibly_zero_bases` for a final check.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm

import sympy
from flint import acb, fmpq
from gmpy2 import mpz, remove

from ...runtime.limits import require_within_limit
from ..algebra.polynomials import Polynomial, coefficient_to_sympy
from ..algebra.ratio import Ratio
from ..enclosures.precision import INITIAL_PRECISION_BITS, working_precision
from ..expressions.indeterminates import coprime_base, evaluate_in_domain
from ..expressions.signs import NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, REAL, ZERO
from ..expressions.unevaluated import unevaluated
from .atoms import Atom, AtomRing

# A term whose coefficient has a larger numerator or denominator counts as a monomial of its own.
_MAX_EXPONENT_COEFFICIENT_HEIGHT = 1000
# exp(iπr) is treated as an algebraic number if the denominator of r is at most this.
_MAX_ALGEBRAIC_ANGLE_DENOMINATOR = 128


class ExponentialRing(AtomRing):
    """A ring for proving expressions zero that knows π, exp, log and principal powers."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._exp_monomials: list[tuple[Ratio, int]] = []  # Pairs (m, N) for the atoms exp(m/N).
        self._logged_integers: set[int] = set()
        self._coprime_base: list[mpz] = []
        self.possibly_zero_bases: list[Polynomial] = []
        pi = self.find_or_add_atom("pi")
        pi.ball = lambda _: acb.pi()
        pi.signs = POSITIVE
        self.pi = self.variable(pi.index)

    def _i_pi(self) -> Ratio:
        return self.mul(self.element_of_algebraic_number(sympy.I), self.pi)

    def constant(self, c: fmpq | int) -> Ratio:
        """Return the element for a rational number."""
        return Ratio(self.ring.constant(c), {})

    def _element_of_algebraic_expression(self, expr: sympy.Expr) -> Ratio:
        """Return the element for an arithmetic expression in algebraic numbers."""
        self.adjoin_algebraic_numbers([expr])
        return evaluate_in_domain(expr, self, self.element_of_algebraic_number)

    def _coefficients_and_monomials(self, a: Ratio) -> Iterator[tuple[fmpq, Ratio]]:
        """Yield the terms of the rational function `a`, as (rational coefficient, the rest).

        The numerator is divided by the denominator. The terms of the quotient come first, and then
        those of the remainder, each over the denominator.
        """
        reciprocal_denominator = Ratio(
            self.one.unfactored, {f: e for f, e in a.powers.items() if e < 0}
        )
        for part, scale in zip(
            divmod(a.numerator(), a.denominator()), (self.one, reciprocal_denominator)
        ):
            for exponents, c in part.terms():
                yield c, self.mul(Ratio(self.ring.from_dict({exponents: 1}), {}), scale)

    def _as_atom(self, a: Ratio) -> Atom | None:
        """Return the atom that `a` equals, or None if `a` is not a single atom."""
        f = a.numerator()
        is_variable = len(f) == 1 and f.total_degree() == 1 and f.leading_coefficient() == 1
        return self.atoms_in_polynomials(f)[0] if is_variable and a.denominator().is_one() else None

    def exp(self, argument: Ratio) -> Ratio:
        """Return the exponential of an element."""
        return self.product(
            self._exp_term(c, m)
            for c, m in self._coefficients_and_monomials(self.reduced(argument))
        )

    def _exp_term(self, c: fmpq, monomial: Ratio) -> Ratio:
        """Return exp(c·monomial), simplified if the monomial is a logarithm or a multiple of iπ."""
        atom = self._as_atom(monomial)
        if atom is not None and atom.key == "log":
            base, integer_part = atom.arguments[0], int(c.floor())
            number = self.as_algebraic_number(base) if c.q != 1 else None
            if number is None or c.q > _MAX_EXPONENT_COEFFICIENT_HEIGHT:
                return self.mul(
                    self.power(base, integer_part),
                    self._exp_as_atom_power(c - integer_part, monomial),
                )
            make_power = sympy.Pow if number.is_Rational else _unevaluated_power
            root = make_power(number, coefficient_to_sympy(1 / fmpq(c.q)))
            return self.power(self._element_of_algebraic_expression(root), int(c.p))
        multiple = self._divided_by_i_pi(monomial)
        if (
            multiple is not None
            and (r := self.as_rational(multiple)) is not None
            and (c * r).q <= _MAX_ALGEBRAIC_ANGLE_DENOMINATOR
        ):
            return self._element_of_algebraic_expression(
                sympy.exp(coefficient_to_sympy(c * r) * sympy.I * sympy.pi)
            )
        return self._exp_as_atom_power(c, monomial)

    def _divided_by_i_pi(self, monomial: Ratio) -> Ratio | None:
        """Return monomial/(iπ), or None unless the monomial has degree 1 in π."""
        if monomial.numerator().degrees()[0] != 1:
            return None
        return self.reduced(self.div(monomial, self._i_pi()))

    def _exp_as_atom_power(self, c: fmpq, monomial: Ratio) -> Ratio:
        """Return exp(c·monomial) as an integer power of a ring variable exp(monomial/N)."""
        if not c:
            return self.one
        if max(abs(c.p), c.q) > _MAX_EXPONENT_COEFFICIENT_HEIGHT:
            c, monomial = fmpq(1 if c > 0 else -1), self.mul(self.constant(abs(c)), monomial)
        k = next(
            (k for k, (m, _) in enumerate(self._exp_monomials) if self.equal(m, monomial)), None
        )
        if k is None:
            k = len(self._exp_monomials)
            self._exp_monomials.append((monomial, 1))
        root_index = lcm(self._exp_monomials[k][1], int(c.q))
        require_within_limit(
            "degree", int(abs(c.p)) * root_index // int(c.q), "an exponent is too large"
        )
        self._exp_monomials[k] = monomial, root_index
        argument = self.div(monomial, self.constant(root_index))
        atom = self.find_or_add_atom("exp", argument)
        self._record_facts_of_exp_atom(atom, monomial, root_index)
        return self.power(self.variable(atom.index), int(c.p) * root_index // int(c.q))

    def _record_facts_of_exp_atom(self, atom: Atom, monomial: Ratio, root_index: int) -> None:
        """Record the signs, enclosure and relation of the atom exp(monomial/root_index)."""
        logarithms = [used_atom for used_atom in self.atoms_in(monomial) if used_atom.key == "log"]
        single_atom = self._as_atom(monomial)
        monomial_signs = self.signs(monomial)
        may_vanish = any(self.signs(used_atom.arguments[0]) & ZERO for used_atom in logarithms)
        atom.signs = POSITIVE if monomial_signs <= REAL else NONZERO
        if may_vanish:
            atom.signs |= ZERO
        if ball := self.enclosure_function_of(atom.arguments[0]):
            atom.ball = lambda bits: ball(bits).exp()
        if single_atom is not None and single_atom.key == "log":
            self.add_relation(atom, root_index, single_atom.arguments[0])
            return
        atom.is_power_of_possible_zero = may_vanish
        if (multiple := self._divided_by_i_pi(monomial)) is not None and self.is_integer(multiple):
            self.add_relation(atom, 2 * root_index, self.one)
        elif monomial_signs < REAL and not may_vanish:
            self.record_signs(self.sub(self.variable(atom.index), self.one), monomial_signs)

    def principal_power(self, base: Ratio, exponent: Ratio) -> Ratio:
        """Return the principal value of base**exponent."""
        base, exponent = self.reduced(base), self.reduced(exponent)
        k = self.as_rational(exponent)
        if k is not None and k.q == 1:
            return self.power(base, int(k.p))
        if self.signs(base) == ZERO:
            if k is None:
                return self.variable(self.find_or_add_atom("power of zero", exponent).index)
            return self.power(self.zero, 1 if k > 0 else -1)
        if k is None and self.signs(base) & ZERO:
            self.possibly_zero_bases.append(base.numerator())
        return self.exp(self.mul(exponent, self.log(base)))

    def log(self, argument: Ratio) -> Ratio:
        """Return the principal logarithm of an element. Raises `ZeroDivisionError` for zero."""
        a = self.reduced(argument).factored()
        if not a.unfactored:
            raise ZeroDivisionError
        c = a.unfactored.leading_coefficient()
        total = self.sub(self._log_of_integer(abs(int(c.p))), self._log_of_integer(int(c.q)))
        rest = self.constant(1 if c > 0 else -1)
        may_vanish = False
        for factor, exponent in a.powers.items():
            f = Ratio(factor.polynomial, {})
            factor_signs = self.signs(f)
            if factor_signs <= NONNEGATIVE or factor_signs <= NONPOSITIVE:
                sign = self.constant(1 if factor_signs <= NONNEGATIVE else -1)
                nonnegative_factor = self.mul(sign, f)
                multiplicity = exponent
                f = sign
            elif factor_signs <= REAL and abs(exponent) > 1:
                nonnegative_factor = self.mul(f, f)
                multiplicity = abs(exponent) // 2 * (1 if exponent > 0 else -1)
                exponent -= 2 * multiplicity
            else:
                nonnegative_factor, multiplicity = self.one, 0
            if multiplicity:
                may_vanish |= bool(factor_signs & ZERO)
                logarithm = self._log_of_nonnegative(nonnegative_factor)
                total = self.add(total, self.mul(self.constant(multiplicity), logarithm))
            rest = self.mul(rest, self.power(f, exponent))
        rest = self.reduced(rest)
        # Where a factor that was taken out is zero, the sign of the whole says nothing of the rest.
        is_real = self.signs(a) <= (POSITIVE if may_vanish else NONNEGATIVE)
        return self.add(
            total, self._log_of_remaining_factor(rest, is_real or self.signs(rest) <= NONNEGATIVE)
        )

    def _log_of_nonnegative(self, f: Ratio) -> Ratio:
        """Return the logarithm of an element that is not negative."""
        atom = self._as_atom(f)
        if atom is not None and atom.key == "exp" and self.signs(atom.arguments[0]) <= REAL:
            return atom.arguments[0]
        if atom is not None and atom.key[:1] == ("number",) and (root := atom.key[1]).is_Pow:  # type: ignore[index]
            base = self.log(self._element_of_algebraic_expression(root.base))
            return self.div(base, self.constant(int(root.exp.q)))
        return self._log_atom(f, is_real=True)

    def _log_of_remaining_factor(self, rest: Ratio, is_real: bool) -> Ratio:
        """Return log(`rest`), where `rest` is a product with its nonnegative factors removed.

        `is_real` says that the logarithm is known to be real.
        """
        if (sign := self.as_rational(rest)) in (1, -1):
            return self.zero if sign == 1 else self._i_pi()
        if self.as_rational(self.reduced(self.mul(rest, rest))) == -1:
            return self.div(self.mul(rest, self.pi), self.constant(2))
        return self._log_atom(rest, is_real)

    def _log_atom(self, f: Ratio, is_real: bool) -> Ratio:
        """Return the ring variable for log(f). `is_real` says that it is known to be real."""
        atom = self.find_or_add_atom("log", f)
        if is_real:
            atom.signs &= self.signs(self.sub(f, self.one)) & REAL
        if ball := self.enclosure_function_of(f):
            atom.ball = lambda bits: ball(bits).log()
        return self.variable(atom.index)

    def _log_of_integer(self, number: int) -> Ratio:
        """Return the logarithm of a positive integer, in logarithms of pairwise coprime integers."""
        if number not in self._logged_integers:
            self._logged_integers.add(number)
            self._coprime_base = coprime_base(self._logged_integers)
        total = self.zero
        for factor in self._coprime_base:
            if multiplicity := int(remove(number, factor)[1]):
                logarithm = self._log_atom(self.constant(int(factor)), is_real=True)
                total = self.add(total, self.mul(self.constant(multiplicity), logarithm))
        return total

    def logarithms_cancel(self, a: Ratio) -> bool:
        """True if `a` is a sum of logarithms of algebraic numbers that is proved to be zero.

        Such a sum is zero if its exponential is 1 and its absolute value is below 1.
        """
        f = self.reduced(a).numerator()
        pairs = []  # The argument and the coefficient of each logarithm.
        rest = f
        for atom in self.atoms_in_polynomials(f):
            if atom.key == "pi":  # π = −i·log(−1)
                coefficient = self.div(
                    Ratio(f.derivative(atom.index), {}), self.element_of_algebraic_number(sympy.I)
                )
                pairs.append((self.constant(-1), coefficient))
            elif atom.key == "log" and self.as_algebraic_number(atom.arguments[0]) is not None:
                pairs.append((atom.arguments[0], Ratio(f.derivative(atom.index), {})))
            else:
                continue
            if f.degrees()[atom.index] > 1:
                return False
            rest -= f.derivative(atom.index) * self.ring.gen(atom.index)
        quotients = (self.as_rational(self.reduced(self.div(c, pairs[0][1]))) for _, c in pairs)
        ratios = [ratio for ratio in quotients if ratio is not None]
        if rest or not pairs or len(ratios) < len(pairs):
            return False
        scale = lcm(*(int(ratio.q) for ratio in ratios))
        powers = [(base, int((ratio * scale).p)) for (base, _), ratio in zip(pairs, ratios)]
        tower = self.number_field_embedding.tower
        sum_ball = acb(0)
        exponential = tower.one
        for base, n in powers:
            number, ball = (
                self.number_field_embedding.to_number_field(base.numerator()),
                self.enclosure_function_of(base),
            )
            if number is None or ball is None:
                return False
            exponential = tower.mul(exponential, tower.power(number, n))
            with working_precision(INITIAL_PRECISION_BITS):
                sum_ball += n * ball(INITIAL_PRECISION_BITS).log()
        return bool(exponential.is_one() and abs(sum_ball) < 1)


def _unevaluated_power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    return unevaluated(sympy.Pow, base, exponent)
