"""A number field as a tower of simple extensions, one for each algebraic piece that is new.

An element is a polynomial in the generators, of degree below each one's own. Every relation is
proved minimal, so that form is unique and zero is zero on sight. Square roots of integers come
first and cost nothing, however many there are: over a coprime base they are independent.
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
from ...runtime.limiting import limit, passed, require
from ...syntax.numerals import RationalNumber
from ..enclosures.balls import enclose, enclose_polynomial
from ..enclosures.precision import precisions, working_precision
from ..expressions.pieces import TRIGONOMETRIC, angle, coprime_base, fold, root_index
from ..expressions.printing import sort_key
from .growth import multiply, require_power_of
from .polynomials import Polynomial

Monomials = Sequence[tuple[int, ...]]


class Level(NamedTuple):
    """A generator, the index of its variable, and its monic minimal polynomial."""

    generator: Expr
    variable: int
    degree: int
    relation: Polynomial


def tower_of(found: Iterable[Expr]) -> Tower:
    """The tower of some algebraic pieces. Raises `LimitError` if its degree is too high."""
    return _tower_of(frozenset(found), limit("algebraic_degree"))


@lru_cache(64)
def _tower_of(found: frozenset[Expr], _: int) -> Tower:
    return Tower(found)


class Tower(Domain[Polynomial]):
    """The arithmetic of the field. Later generators are earlier variables, so `%` reduces."""

    def __init__(self, found: frozenset[Expr]) -> None:
        self._pieces = found
        square_roots = {x for x in found if root_index(x) == 2 and x.base.is_Integer}
        others = sorted(found - square_roots - {sympy.I}, key=_order)
        self.radicands = [_without_squares(n) for n in coprime_base(x.base.p for x in square_roots)]
        size = 1 + len(self.radicands) + len(others)
        self.ring = fmpq_mpoly_ctx.get(("x", size), "lex")
        self.variables: list[Expr] = [sympy.S.Zero] * size
        self.levels: list[Level] = []
        self.images: dict[Expr, Polynomial] = {}
        self._roots = [self._adjoin(sympy.sqrt(int(n)), [-int(n), 0]) for n in self.radicands]
        if sympy.I in found:
            self.images[sympy.I] = self._adjoin(sympy.I, [1, 0])
        for piece in (*square_roots, *others):
            self.piece(piece, new=True)

    def key(self) -> object:
        return self._pieces

    @property
    def degree(self) -> int:
        """The dimension of the field over the rationals."""
        return prod(level.degree for level in self.levels)

    def convert(self, value: int) -> Polynomial:
        return self.ring.constant(value)

    def from_rational(self, value: RationalNumber) -> Polynomial:
        return self.ring.constant(fmpq(int(value.numerator), int(value.denominator)))

    def reduce(self, a: Polynomial) -> Polynomial:
        if a.total_degree() > 1:
            for level in reversed(self.levels):
                a %= level.relation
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
        require_power_of(a, exponent, expanded=False)
        return super().power(a, exponent)

    def invert(self, a: Polynomial) -> Polynomial:
        if a.is_constant():
            return self.one / a.leading_coefficient()
        degrees = a.degrees()
        top = max(k for k, level in enumerate(self.levels) if degrees[level.variable] > 0)
        level = self.levels[top]
        if level.degree == 2:  # times its conjugate, a lies lower in the tower
            t = self.ring.gen(level.variable)
            high, low = divmod(a, t)
            conjugate = low - self.mul(high, level.relation // t)
            return self.mul(conjugate, self.invert(self.mul(a, conjugate)))
        basis = self.basis(self.levels[: top + 1])
        target = fmpq_mat(len(basis), 1, [0] * (len(basis) - 1) + [1])
        solution = self._matrix(a, basis).transpose().solve(target)
        return self.ring.from_dict(dict(zip(basis, solution.entries())))

    def piece(self, piece: Expr, new: bool = False) -> Polynomial:
        """The element that a piece is. Unless it may be `new`, raises `KeyError` on a stranger."""
        if piece not in self.images:
            if root_index(piece) == 2 and piece.base.is_Integer:
                image = self._square_root(piece.base.p)
            else:
                image = self._multiple_angle(piece)
            if image is None and not new:
                raise KeyError(piece)
            self.images[piece] = self._extend(piece) if image is None else image
        return self.images[piece]

    def _square_root(self, number: int) -> Polynomial | None:
        image = self.one
        for radicand, root in zip(self.radicands, self._roots):
            number, times = remove(number, radicand)
            image *= int(radicand ** (times // 2)) * root ** (times % 2)
        return image * int(isqrt(number)) if is_square(number) else None

    def _multiple_angle(self, piece: Expr) -> Polynomial | None:
        """A function of an angle, from the generators of angles that divide its own."""
        r = angle(piece)
        if r is None:
            return None
        if not isinstance(piece, TRIGONOMETRIC):
            for level in self.levels:
                step, t = angle(level.generator), self.ring.gen(level.variable)
                if step is not None and not isinstance(level.generator, TRIGONOMETRIC):
                    if found := _multiple(step, r):
                        return found[1] * self.power(t, found[0])
            return None
        if isinstance(piece, sympy.tan | sympy.cot):
            sine, cosine = self._cosine(sympy.S.Half - 2 * r), self._cosine(2 * r)
            if sine is None or cosine is None:
                return self._tangent(piece, r)
            return self.div(sine, 1 + cosine if isinstance(piece, sympy.tan) else 1 - cosine)
        value = self._cosine(_cosine_angle(piece))
        return self.invert(value) if value and isinstance(piece, sympy.sec | sympy.csc) else value

    def _tangent(self, piece: Expr, r: Expr) -> Polynomial | None:
        """By the addition formula, from a generator that is a tangent or a cotangent."""
        for level in self.levels:
            step, t = angle(level.generator), self.ring.gen(level.variable)
            if step is not None and isinstance(level.generator, sympy.tan | sympy.cot):
                if found := _multiple(step, r):
                    x, y = (
                        (t, self.one) if isinstance(level.generator, sympy.cot) else (self.one, t)
                    )
                    real, imag = self.one, self.zero  # of a power of x + iy
                    for _ in range(found[0]):
                        real, imag = (
                            self.reduce(v) for v in (real * x - imag * y, real * y + imag * x)
                        )
                    return (
                        self.div(imag, real)
                        if isinstance(piece, sympy.tan)
                        else self.div(real, imag)
                    )
        return None

    def _cosine(self, r: Expr) -> Polynomial | None:
        """cos(r·π), by Chebyshev's recurrence from a cosine that a generator gives."""
        for level in self.levels:
            generator, t = level.generator, self.ring.gen(level.variable)
            if (step := angle(generator)) is None:
                continue
            is_tangent = isinstance(generator, sympy.tan | sympy.cot)
            if not (found := _multiple(2 * step if is_tangent else _cosine_angle(generator), r)):
                continue
            if is_tangent:
                square = self.mul(t, t)
                t = self.div(1 - square, 1 + square) * (
                    1 if isinstance(generator, sympy.tan) else -1
                )
            elif not isinstance(generator, sympy.sin | sympy.cos):
                t = (
                    self.invert(t)
                    if isinstance(generator, TRIGONOMETRIC)
                    else (t + self.invert(t)) / 2
                )
            previous, current = t, self.one
            for _ in range(found[0]):
                previous, current = current, 2 * self.mul(t, current) - previous
            return found[1] * current
        return None

    def _quadratic(self, piece: Expr) -> list[Polynomial] | None:
        """The lower coefficients of an equation for a function of an angle, if a cosine gives one."""
        r = angle(piece)
        if r is None or r.q <= 2:
            return None
        if not isinstance(piece, TRIGONOMETRIC):
            cosine = self._cosine(r)
            return None if cosine is None else [self.one, -2 * cosine]
        if (c := self._cosine(2 * r)) is None:
            return None
        two = 2 * self.one
        above, below = {
            "cos": (1 + c, two), "sec": (two, 1 + c), "tan": (1 - c, 1 + c),
            "sin": (1 - c, two), "csc": (two, 1 - c), "cot": (1 + c, 1 - c),
        }[type(piece).__name__]  # fmt: skip
        return [-self.div(above, below), self.zero]

    def _adjoin(self, generator: Expr, lower: Sequence[Polynomial | fmpq | int]) -> Polynomial:
        """Add a root of the monic polynomial with these lower coefficients."""
        index = len(self.variables) - 1 - len(self.levels)
        t = self.ring.gen(index)
        relation = t ** len(lower) + sum(c * t**k for k, c in enumerate(lower))
        self.variables[index] = generator
        self.levels.append(Level(generator, index, len(lower), relation))
        return t

    def _extend(self, piece: Expr) -> Polynomial:
        """Adjoin a piece by some polynomial, and cut that down to the minimal one."""
        lower: Sequence[Polynomial | fmpq | int]
        if root_index(piece) and piece.base != -1:
            require("algebraic_degree", root_index(piece), "a root has too high an index")
            radicand = fold(piece.base, self, lambda inner: self.piece(inner, new=True))
            if not radicand:
                return radicand
            lower = [-radicand, *[0] * (root_index(piece) - 1)]
        elif quadratic := self._quadratic(piece):
            lower = quadratic
        else:
            polynomial = _vanishing_factor(_polynomial(piece), lambda bits: enclose(piece, bits))
            lower = (polynomial / polynomial.leading_coefficient()).coeffs()[:-1]
        t = self._adjoin(piece, lower)
        # Proving a relation minimal costs more with long coefficients, so they count too.
        bits = max(c.height_bits() for level in self.levels for c in level.relation.coeffs())
        size = self.degree * max(1, bits / 12) ** 0.5
        require("algebraic_degree", size, "the number field has too high a degree")
        relation = self._minimal_relation()
        level = self.levels.pop()
        degree = int(relation.degrees()[level.variable])
        if degree == 1:
            return t - relation
        self.levels.append(level._replace(degree=degree, relation=relation))
        return t

    def _minimal_relation(self) -> Polynomial:
        """The factor of the last relation that its generator satisfies (Trager's method).

        With that relation the tower is a product of fields. If θ generates it, the fields belong
        to the factors g of θ's characteristic polynomial, and the true one is where g(θ) = 0.
        """
        basis = self.basis(self.levels)
        # θ agrees in two embeddings for fewer shifts than there are levels, so one of these serves.
        for shift in range(1, len(self.levels) * len(basis) ** 2 + 1):
            terms = enumerate(reversed(self.levels))
            theta = self.reduce(
                sum((shift**k * self.ring.gen(x.variable) for k, x in terms), self.zero)
            )
            whole = self._matrix(theta, basis).charpoly()
            if whole.gcd(whole.derivative()).is_one():
                break
        else:
            raise AssertionError("the relations have no multiple roots")
        variables = self.variables
        factor = _vanishing_factor(whole, lambda bits: enclose_polynomial(theta, variables, bits))
        if factor.degree() == whole.degree():
            return self.levels[-1].relation
        value = self.zero  # this vanishes in all the other fields, and the relation in the true one
        for coefficient in reversed((whole // factor).coeffs()):
            value = self.mul(value, theta) + coefficient
        _, index, degree, _ = self.levels[-1]
        leading = self.ring.gen(index) ** (degree * factor.degree() // whole.degree())
        lower = basis[-factor.degree() :]
        rows = self._matrix(value, basis, lower)
        target = self._matrix(self.mul(value, leading), basis, basis[-1:]).transpose()
        # Dixon's method ends early, since the solution is far shorter than the matrix's entries.
        square = rows * rows.transpose()
        solution = square.solve(rows * target, algorithm="dixon")  # type: ignore[call-arg]
        return leading - self.ring.from_dict(dict(zip(lower, solution.entries())))

    def basis(self, levels: list[Level]) -> Monomials:
        """The exponents of the basis monomials, highest first."""
        ranges = [range(1)] * len(self.variables)
        for level in levels:
            ranges[level.variable] = range(level.degree - 1, -1, -1)
        return list(product(*ranges))

    def _matrix(self, a: Polynomial, basis: Monomials, factors: Monomials = ()) -> fmpq_mat:
        """Row k holds the coordinates of a times the k-th of `factors`, or of the basis."""
        column = {exponents: j for j, exponents in enumerate(basis)}
        matrix = fmpq_mat(len(factors or basis), len(basis))
        for i, exponents in enumerate(factors or basis):
            for found, c in self.mul(a, self.ring.from_dict({exponents: 1})).terms():
                matrix[i, column[tuple(map(int, found))]] = c
        return matrix


def _order(piece: Expr) -> tuple[object, ...]:
    """Angles first, the finest before the others; then roots, the highest first."""
    is_tangent = isinstance(piece, sympy.tan | sympy.cot)
    fineness = 0 if angle(piece) is None else 1 if is_tangent else _cosine_angle(piece).q
    return -fineness, -root_index(piece), sort_key(piece)


def _without_squares(number: mpz) -> mpz:
    while is_square(number):
        number = isqrt(number)
    return number


def _cosine_angle(piece: Expr) -> Expr:
    """That of the cosine which a sine is."""
    r = angle(piece)
    assert r is not None
    return sympy.S.Half - r if isinstance(piece, sympy.sin | sympy.csc) else r


def _multiple(step: Expr, target: Expr) -> tuple[int, int] | None:
    """The least m for which m·step and the target differ by k half turns, and (−1)^k."""
    if step.q % target.q:
        return None
    m = int(target * step.q) * pow(int(step.p), -1, int(step.q)) % int(step.q)
    return m, -1 if (m * step - target) % 2 else 1


def _polynomial(piece: Expr) -> fmpq_poly:
    """A nonzero rational polynomial of which an angle's function or a `CRootOf` is a root."""
    if isinstance(piece, sympy.CRootOf):
        require("algebraic_degree", piece.poly.degree(), "a root has too high a degree")
        return fmpq_poly([int(c) for c in reversed(piece.poly.all_coeffs())])
    r = _cosine_angle(piece)
    require("algebraic_degree", r.q / 16, "an angle has too large a denominator")
    coefficients: Sequence[int | fmpz]
    if isinstance(piece, sympy.tan | sympy.cot):  # (1 + i·tan)^q is real
        coefficients = [comb(r.q, k) * (0, 1, 0, -1)[k % 4] for k in range(r.q + 1)]
    elif isinstance(piece, TRIGONOMETRIC):
        doubled = fmpz_poly.cos_minpoly((r / 2).q).coeffs()
        coefficients = [c * 2**k for k, c in enumerate(doubled)]
    else:
        coefficients = fmpz_poly.cyclotomic((r / 2).q).coeffs()
    inverse = isinstance(piece, sympy.cot | sympy.sec | sympy.csc)
    return fmpq_poly([*(coefficients[::-1] if inverse else coefficients)])


def _vanishing_factor(polynomial: fmpq_poly, root: Callable[[int], acb]) -> fmpq_poly:
    """The irreducible factor that vanishes at a root, found by ruling out all the others."""
    factors = [factor for factor, _ in polynomial.factor()[1]]
    for bits in precisions():
        if len(factors) > 1:
            with working_precision(bits):
                ball = acb(root(bits))
                factors = [f for f in factors if acb_poly(f)(ball).contains(0)]
        if len(factors) == 1:
            return factors[0]
    raise passed("precision", "two algebraic numbers are too close to tell apart")
