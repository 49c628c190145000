"""A number field as a tower of simple extensions, one for each algebraic number that is new.

An element is a polynomial in the generators, of degree below each one's own. Every relation is
proved minimal, so that form is unique and only the zero polynomial is zero. Square roots of
integers come first and cost nothing, however many there are: over a coprime base they are
independent.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import product
from math import comb, prod
from typing import NamedTuple

import sympy
from flint import acb, acb_poly, fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_poly
from gmpy2 import is_square, isqrt, mpz, remove
from sympy import Expr

from ...domains.domain import Domain
from ...runtime.limits import current_limit, limit_error, require_within_limit
from ...syntax.numerals import RationalNumber
from ..enclosures.balls import enclose, enclose_polynomial
from ..enclosures.precision import rising_precisions, working_precision
from ..expressions.indeterminates import (
    TRIGONOMETRIC,
    coprime_base,
    evaluate_in_domain,
    root_index,
    trig_angle_over_pi,
)
from ..expressions.printer import indeterminate_sort_key
from .polynomials import Polynomial
from .size_limits import multiply, require_power_within_limits

Monomials = Sequence[tuple[int, ...]]


class Level(NamedTuple):
    """One extension of a tower: a generator, its variable's index and its monic minimal polynomial."""

    generator: Expr
    variable_index: int
    degree: int
    minimal_polynomial: Polynomial


def tower_of(numbers: Iterable[Expr]) -> Tower:
    """Return the field that algebraic `numbers` generate.

    Raises `LimitError` if its degree is too high.
    """
    return _cached_tower(frozenset(numbers), current_limit("algebraic_degree"))


@lru_cache(64)
def _cached_tower(numbers: frozenset[Expr], _degree_limit: int) -> Tower:
    """Return the number field that algebraic `numbers` generate, from a cache if it is there.

    The limit on the degree is an argument only so that it is part of the cache's key.
    """
    return Tower(numbers)


class Tower(Domain[Polynomial]):
    """The arithmetic of a number field that is built by adjoining one generator at a time.

    Later generators are earlier variables of `ring`, so `%` reduces by a relation.
    `generator_of_variable` has the generator of each variable, and `element_of_number` the element
    of each number met so far. `radicands` are the pairwise coprime integers whose square roots are
    generators.
    """

    def __init__(self, numbers: frozenset[Expr]) -> None:
        self._numbers = numbers
        square_roots = {root for root in numbers if root_index(root) == 2 and root.base.is_Integer}
        others = sorted(numbers - square_roots - {sympy.I}, key=_adjoining_sort_key)
        self.radicands = [
            _take_exact_square_roots(n) for n in coprime_base(root.base.p for root in square_roots)
        ]
        size = 1 + len(self.radicands) + len(others)
        self.ring = fmpq_mpoly_ctx.get(("x", size), "lex")
        self.generator_of_variable: list[Expr] = [sympy.S.Zero] * size
        self.levels: list[Level] = []
        self.element_of_number: dict[Expr, Polynomial] = {}
        self._square_roots = [
            self._adjoin_generator(sympy.sqrt(int(n)), [-int(n), 0]) for n in self.radicands
        ]
        if sympy.I in numbers:
            self.element_of_number[sympy.I] = self._adjoin_generator(sympy.I, [1, 0])
        for number in (*square_roots, *others):
            self.image_of(number, may_adjoin=True)

    def equality_key(self) -> object:
        return self._numbers

    @property
    def degree(self) -> int:
        """The dimension of the field over the rationals."""
        return prod(level.degree for level in self.levels)

    def convert(self, value: int) -> Polynomial:
        return self.ring.constant(value)

    def from_rational(self, value: RationalNumber) -> Polynomial:
        return self.ring.constant(fmpq(int(value.numerator), int(value.denominator)))

    def reduce(self, a: Polynomial) -> Polynomial:
        """Return the unique form of `a`: its remainder modulo all the relations."""
        if a.total_degree() > 1:
            for level in reversed(self.levels):
                a %= level.minimal_polynomial
        return a

    def add(self, a: Polynomial, b: Polynomial) -> Polynomial:
        return a + b

    def sub(self, a: Polynomial, b: Polynomial) -> Polynomial:
        return a - b

    def is_zero(self, a: Polynomial) -> bool:
        return not a

    def mul(self, a: Polynomial, b: Polynomial) -> Polynomial:
        return multiply(a, b) if a.is_constant() else self.reduce(multiply(a, b))

    def div(self, a: Polynomial, b: Polynomial) -> Polynomial:
        return self.mul(a, self.invert(b))

    def power(self, a: Polynomial, exponent: int) -> Polynomial:
        require_power_within_limits(a, exponent, expanded=False)
        return super().power(a, exponent)

    def invert(self, a: Polynomial) -> Polynomial:
        """Return 1/a, for a nonzero element."""
        if a.is_constant():
            return self.one / a.leading_coefficient()
        degrees = a.degrees()
        highest = max(k for k, level in enumerate(self.levels) if degrees[level.variable_index] > 0)
        level = self.levels[highest]
        if level.degree == 2:  # times its conjugate, a lies lower in the tower
            t = self.ring.gen(level.variable_index)
            high, low = divmod(a, t)
            conjugate = low - self.mul(high, level.minimal_polynomial // t)
            return self.mul(conjugate, self.invert(self.mul(a, conjugate)))
        basis = self.monomial_basis(self.levels[: highest + 1])
        target = fmpq_mat(len(basis), 1, [0] * (len(basis) - 1) + [1])
        solution = self._multiplication_matrix(a, basis).transpose().solve(target)
        return self.ring.from_dict(dict(zip(basis, solution.entries())))

    def image_of(self, number: Expr, may_adjoin: bool = False) -> Polynomial:
        """Return the element that equals an algebraic number.

        A number that is not recognized extends the tower if `may_adjoin`, and otherwise raises
        `KeyError`.
        """
        if number not in self.element_of_number:
            if root_index(number) == 2 and number.base.is_Integer:
                image = self._image_of_square_root(number.base.p)
            else:
                image = self._image_of_trig_or_root_of_unity(number)
            if image is None and not may_adjoin:
                raise KeyError(number)
            self.element_of_number[number] = self._adjoin_number(number) if image is None else image
        return self.element_of_number[number]

    def _image_of_square_root(self, integer: int) -> Polynomial | None:
        """Return the square root of an integer as an element of this field, or None.

        It is None unless the root is a rational multiple of a product of square roots already
        adjoined.
        """
        image = self.one
        for radicand, root in zip(self.radicands, self._square_roots):
            integer, multiplicity = remove(integer, radicand)
            image *= int(radicand ** (multiplicity // 2)) * root ** (multiplicity % 2)
        return image * int(isqrt(integer)) if is_square(integer) else None

    def _image_of_trig_or_root_of_unity(self, number: Expr) -> Polynomial | None:
        """Return the element for a number such as cos(r·π) or exp(i·r·π), or None.

        It is None unless r·π is a multiple of the angle of a generator that the field already has.
        """
        r = trig_angle_over_pi(number)
        if r is None:
            return None
        if not isinstance(number, TRIGONOMETRIC):
            return self._image_of_root_of_unity(r)
        if isinstance(number, sympy.tan | sympy.cot):
            sine, cosine = self._image_of_cosine(sympy.S.Half - 2 * r), self._image_of_cosine(2 * r)
            if sine is None or cosine is None:
                return self._image_of_tangent(number, r)
            return self.div(sine, 1 + cosine if isinstance(number, sympy.tan) else 1 - cosine)
        value = self._image_of_cosine(_equivalent_cosine_angle_over_pi(number))
        return self.invert(value) if value and isinstance(number, sympy.sec | sympy.csc) else value

    def _image_of_root_of_unity(self, r: Expr) -> Polynomial | None:
        """Return exp(i·r·π) as a power of a generator, up to sign, or None if it is not one."""
        for level in self.levels:
            step = trig_angle_over_pi(level.generator)
            if step is None or isinstance(level.generator, TRIGONOMETRIC):
                continue
            if multiple := _angle_multiplier_and_sign(step, r):
                m, sign = multiple
                return sign * self.power(self.ring.gen(level.variable_index), m)
        return None

    def _image_of_tangent(self, number: Expr, r: Expr) -> Polynomial | None:
        """Return `number`, which is tan(r·π) or cot(r·π), by the addition formula.

        None if no generator is the tangent or cotangent of an angle that divides it.
        """
        for level in self.levels:
            step = trig_angle_over_pi(level.generator)
            if step is None or not isinstance(level.generator, sympy.tan | sympy.cot):
                continue
            if not (multiple := _angle_multiplier_and_sign(step, r)):
                continue
            m, _ = multiple
            t = self.ring.gen(level.variable_index)
            x, y = (t, self.one) if isinstance(level.generator, sympy.cot) else (self.one, t)
            real, imag = self.one, self.zero  # the parts of a power of x + iy
            for _ in range(m):
                real, imag = self.reduce(real * x - imag * y), self.reduce(real * y + imag * x)
            return self.div(imag, real) if isinstance(number, sympy.tan) else self.div(real, imag)
        return None

    def _image_of_cosine(self, r: Expr) -> Polynomial | None:
        """Return cos(r·π) by Chebyshev's recurrence from a generator, or None if none serves."""
        for level in self.levels:
            if (step := trig_angle_over_pi(level.generator)) is None:
                continue
            is_tangent = isinstance(level.generator, sympy.tan | sympy.cot)
            cosine_step = (
                2 * step if is_tangent else _equivalent_cosine_angle_over_pi(level.generator)
            )
            if not (multiple := _angle_multiplier_and_sign(cosine_step, r)):
                continue
            m, sign = multiple
            cosine = self._cosine_of_generator_angle(level)
            previous, current = cosine, self.one
            for _ in range(m):
                previous, current = current, 2 * self.mul(cosine, current) - previous
            return sign * current
        return None

    def _cosine_of_generator_angle(self, level: Level) -> Polynomial:
        """Return cos(θ) in the field, where this level's generator is cos(θ), sec(θ) or exp(iθ).

        For the sine or cosecant of an angle, θ is π/2 minus that angle. For its tangent or
        cotangent, θ is twice the angle.
        """
        generator = level.generator
        t = self.ring.gen(level.variable_index)
        if isinstance(generator, sympy.tan | sympy.cot):
            square = self.mul(t, t)
            cosine = self.div(1 - square, 1 + square)
            return cosine if isinstance(generator, sympy.tan) else -cosine
        if isinstance(generator, sympy.sin | sympy.cos):
            return t
        if isinstance(generator, sympy.sec | sympy.csc):
            return self.invert(t)
        return (t + self.invert(t)) / 2

    def _quadratic_satisfied_by(self, number: Expr) -> list[Polynomial] | None:
        """Return [c, b] in the field for which a number such as sin(r·π) solves t² + b·t + c = 0.

        They are computed from the cosine of its angle or twice its angle. The result is None if the
        field lacks that cosine.
        """
        r = trig_angle_over_pi(number)
        if r is None or r.q <= 2:
            return None
        if not isinstance(number, TRIGONOMETRIC):
            cosine = self._image_of_cosine(r)
            return None if cosine is None else [self.one, -2 * cosine]
        if (c := self._image_of_cosine(2 * r)) is None:
            return None
        two = 2 * self.one
        numerator, denominator = {
            "cos": (1 + c, two), "sec": (two, 1 + c), "tan": (1 - c, 1 + c),
            "sin": (1 - c, two), "csc": (two, 1 - c), "cot": (1 + c, 1 - c),
        }[type(number).__name__]  # fmt: skip
        return [-self.div(numerator, denominator), self.zero]

    def _adjoin_generator(
        self, generator: Expr, lower_terms: Sequence[Polynomial | fmpq | int]
    ) -> Polynomial:
        """Add a generator and return it.

        Its monic relation has the coefficients `lower_terms`, the constant first.
        """
        index = len(self.generator_of_variable) - 1 - len(self.levels)
        t = self.ring.gen(index)
        relation = t ** len(lower_terms) + sum(c * t**k for k, c in enumerate(lower_terms))
        self.generator_of_variable[index] = generator
        self.levels.append(Level(generator, index, len(lower_terms), relation))
        return t

    def _adjoin_number(self, number: Expr) -> Polynomial:
        """Return the element of a new number, extending the tower if it lies outside.

        The number is adjoined by some polynomial, which is then cut down to the minimal one.
        """
        lower_terms: Sequence[Polynomial | fmpq | int]
        if root_index(number) and number.base != -1:
            require_within_limit(
                "algebraic_degree", root_index(number), "a root has too high an index"
            )
            radicand = evaluate_in_domain(
                number.base, self, lambda inner: self.image_of(inner, may_adjoin=True)
            )
            if not radicand:
                return radicand
            lower_terms = [-radicand, *[0] * (root_index(number) - 1)]
        elif quadratic := self._quadratic_satisfied_by(number):
            lower_terms = quadratic
        else:
            polynomial = _factor_vanishing_at_root(
                _annihilating_polynomial(number), lambda bits: enclose(number, bits)
            )
            lower_terms = (polynomial / polynomial.leading_coefficient()).coeffs()[:-1]
        t = self._adjoin_generator(number, lower_terms)
        # Proving a relation minimal costs more with long coefficients, so they count too.
        bits = max(
            c.height_bits() for level in self.levels for c in level.minimal_polynomial.coeffs()
        )
        size = self.degree * max(1, bits / 12) ** 0.5
        require_within_limit("algebraic_degree", size, "the number field has too high a degree")
        relation = self._minimal_polynomial_of_last_generator()
        level = self.levels.pop()
        degree = int(relation.degrees()[level.variable_index])
        if degree == 1:
            return t - relation
        self.levels.append(level._replace(degree=degree, minimal_polynomial=relation))
        return t

    def _minimal_polynomial_of_last_generator(self) -> Polynomial:
        """Return the factor of the last relation that its generator satisfies (Trager's method).

        With that relation the tower is a product of fields. If θ generates it, the fields belong to
        the factors g of θ's characteristic polynomial, and the true one is where g(θ) = 0.
        """
        basis = self.monomial_basis(self.levels)
        # θ agrees in two embeddings for fewer shifts than there are levels, so one of these serves.
        for shift in range(1, len(self.levels) * len(basis) ** 2 + 1):
            terms = enumerate(reversed(self.levels))
            theta = self.reduce(
                sum(
                    (shift**k * self.ring.gen(level.variable_index) for k, level in terms),
                    self.zero,
                )
            )
            charpoly = self._multiplication_matrix(theta, basis).charpoly()
            if charpoly.gcd(charpoly.derivative()).is_one():
                break
        else:
            raise AssertionError("the relations have no multiple roots")
        variables = self.generator_of_variable
        factor = _factor_vanishing_at_root(
            charpoly, lambda bits: enclose_polynomial(theta, variables, bits)
        )
        if factor.degree() == charpoly.degree():
            return self.levels[-1].minimal_polynomial
        # This value vanishes in all the other fields, and the relation vanishes in the true one.
        value = self.zero
        for coefficient in reversed((charpoly // factor).coeffs()):
            value = self.mul(value, theta) + coefficient
        _, index, degree, _ = self.levels[-1]
        leading = self.ring.gen(index) ** (degree * factor.degree() // charpoly.degree())
        lower_terms = basis[-factor.degree() :]
        rows = self._multiplication_matrix(value, basis, lower_terms)
        target = self._multiplication_matrix(
            self.mul(value, leading), basis, basis[-1:]
        ).transpose()
        # Dixon's method ends early, since the solution is far shorter than the matrix's entries.
        square = rows * rows.transpose()
        solution = square.solve(rows * target, algorithm="dixon")  # type: ignore[call-arg]
        return leading - self.ring.from_dict(dict(zip(lower_terms, solution.entries())))

    def monomial_basis(self, levels: list[Level]) -> Monomials:
        """Return a vector space basis of the field that the extensions `levels` generate.

        Each basis element is a monomial in the generators, given by its exponents. The highest
        comes first.
        """
        ranges = [range(1)] * len(self.generator_of_variable)
        for level in levels:
            ranges[level.variable_index] = range(level.degree - 1, -1, -1)
        return list(product(*ranges))

    def _multiplication_matrix(
        self, a: Polynomial, basis: Monomials, multipliers: Monomials = ()
    ) -> fmpq_mat:
        """Return the matrix whose row k holds the coordinates of a times `multipliers[k]`.

        The multipliers are the basis itself by default.
        """
        column = {exponents: j for j, exponents in enumerate(basis)}
        matrix = fmpq_mat(len(multipliers or basis), len(basis))
        for i, exponents in enumerate(multipliers or basis):
            for monomial, c in self.mul(a, self.ring.from_dict({exponents: 1})).terms():
                matrix[i, column[tuple(map(int, monomial))]] = c
        return matrix


def _adjoining_sort_key(number: Expr) -> tuple[object, ...]:
    """Return the key that sorts algebraic numbers into the order in which they are adjoined.

    Functions of angles p·π/q come first, by falling q, and then n-th roots, by falling n.
    """
    if trig_angle_over_pi(number) is None:
        denominator = 0
    elif isinstance(number, sympy.tan | sympy.cot):
        denominator = 1
    else:
        denominator = _equivalent_cosine_angle_over_pi(number).q
    return -denominator, -root_index(number), indeterminate_sort_key(number)


def _take_exact_square_roots(number: mpz) -> mpz:
    """Return what is left of an integer above 1 after taking square roots while they are exact."""
    while is_square(number):
        number = isqrt(number)
    return number


def _equivalent_cosine_angle_over_pi(number: Expr) -> Expr:
    """Return r for a number such as cos(r·π) or exp(i·r·π), but 1/2 − r for sin(r·π) or csc(r·π).

    That treats a sine as the cosine of the complementary angle.
    """
    r = trig_angle_over_pi(number)
    assert r is not None
    return sympy.S.Half - r if isinstance(number, sympy.sin | sympy.csc) else r


def _angle_multiplier_and_sign(step: Expr, target: Expr) -> tuple[int, int] | None:
    """Write the angle target·π as m·step·π − k·π, and return (m, (−1)^k), or None if impossible.

    `step` and `target` are rational, k is an integer, and m is the least natural number that works.
    """
    if step.q % target.q:
        return None
    m = int(target * step.q) * pow(int(step.p), -1, int(step.q)) % int(step.q)
    return m, -1 if (m * step - target) % 2 else 1


def _annihilating_polynomial(number: Expr) -> fmpq_poly:
    """Return a nonzero rational polynomial that vanishes at a function of an angle or a `CRootOf`."""
    if isinstance(number, sympy.CRootOf):
        require_within_limit(
            "algebraic_degree", number.poly.degree(), "a root has too high a degree"
        )
        return fmpq_poly([int(c) for c in reversed(number.poly.all_coeffs())])
    r = _equivalent_cosine_angle_over_pi(number)
    require_within_limit("algebraic_degree", r.q / 16, "an angle has too large a denominator")
    coefficients: Sequence[int | fmpz]
    if isinstance(number, sympy.tan | sympy.cot):  # (1 + i·tan)^q is real
        coefficients = [comb(r.q, k) * (0, 1, 0, -1)[k % 4] for k in range(r.q + 1)]
    elif isinstance(number, TRIGONOMETRIC):
        doubled = fmpz_poly.cos_minpoly((r / 2).q).coeffs()
        coefficients = [c * 2**k for k, c in enumerate(doubled)]
    else:
        coefficients = fmpz_poly.cyclotomic((r / 2).q).coeffs()
    is_reciprocal = isinstance(number, sympy.cot | sympy.sec | sympy.csc)
    return fmpq_poly([*(coefficients[::-1] if is_reciprocal else coefficients)])


def _factor_vanishing_at_root(
    polynomial: fmpq_poly, enclose_root: Callable[[int], acb]
) -> fmpq_poly:
    """Return the irreducible factor that vanishes at a root, by ruling out all the others.

    `enclose_root` gives a ball around the root, at a precision in bits.
    """
    factors = [factor for factor, _ in polynomial.factor()[1]]
    for bits in rising_precisions():
        if len(factors) > 1:
            with working_precision(bits):
                ball = acb(enclose_root(bits))
                factors = [f for f in factors if acb_poly(f)(ball).contains(0)]
        if len(factors) == 1:
            return factors[0]
    raise limit_error("precision", "two algebraic numbers are too close to tell apart")
