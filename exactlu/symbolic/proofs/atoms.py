"""The ring in which a proof is carried out. Each variable is an atom: a symbol, a call or a number.

Atoms are taken as independent but for the relations that are known to hold among them. So what is
zero here is zero, and of what is not, nothing follows.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce

from flint import acb, fmpq
from sympy import Expr

from ..algebra import polynomials
from ..algebra.polynomials import Polynomial
from ..algebra.quotients import Quotients
from ..algebra.ratio import Ratio
from ..algebra.reducing import Numbers, Relation, apply, norm, reduce_polynomial
from ..algebra.tower import tower_of
from ..enclosures.balls import enclose, polynomial_ball
from ..enclosures.precision import precisions, signs_in, working_precision
from ..expressions import signs
from ..expressions.pieces import pieces
from ..expressions.signs import ANY, ZERO, Signs
from .facts import SIGN_PRECISION

_ROUNDS = 12  # of reduction; any number leaves the values as they are


class RingIsFull(Exception):
    pass


@dataclass
class Atom:
    """It is told from others by its `key` and the values of its `arguments`.

    A constant one has a `ball` at any precision. A `singular` one is a power whose base may be 0,
    which is then 0 or has the reciprocal 0.
    """

    index: int
    key: Hashable
    arguments: Sequence[Ratio]
    signs: Signs = ANY
    ball: Callable[[int], acb] | None = None
    is_whole: bool = False
    singular: bool = False


class Atoms(Quotients):
    """`facts` are signs that some elements are known to have."""

    def __init__(self, size: int) -> None:
        self.ring = polynomials.ring(size, 0)
        self.atoms: list[Atom] = []
        self._by_key: dict[Hashable, list[Atom]] = {}
        self.relations: list[Relation] = []
        self.facts: list[tuple[Ratio, Signs]] = []
        self._algebraic: set[Expr] = set()
        self.numbers = Numbers(tower_of(()), self.ring, self._number_index)

    def like(self, key: Hashable) -> list[Atom]:
        return self._by_key.get(key, [])

    def atom(self, key: Hashable, *arguments: Ratio) -> Atom:
        for atom in self.like(key):
            if all(map(self.equal, arguments, atom.arguments)):
                return atom
        if len(self.atoms) == self.ring.nvars():
            raise RingIsFull
        self.atoms.append(atom := Atom(len(self.atoms), key, arguments))
        self._by_key.setdefault(key, []).append(atom)
        return atom

    def used(self, *polynomials: Polynomial) -> list[Atom]:
        found = {k for f in polynomials for k, degree in enumerate(f.degrees()) if degree > 0}
        return [self.atoms[k] for k in sorted(found)]

    def in_use(self, a: Ratio) -> list[Atom]:
        return self.used(*(f for f, _ in a.parts()))

    # Algebraic numbers

    def adjoin(self, found: Iterable[Expr]) -> None:
        """Elements that were made before stay true, but may no longer be reduced in full."""
        if not (wanted := pieces(found)) <= self._algebraic:
            self._algebraic |= wanted
            self.numbers = Numbers(tower_of(self._algebraic), self.ring, self._number_index)

    def _number_index(self, generator: Expr) -> int:
        atom = self.atom(("number", generator))
        atom.ball = lambda bits: enclose(generator, bits)
        return atom.index

    def number(self, piece: Expr) -> Ratio:
        self.adjoin([piece])
        return self.numbers.inside(self.numbers.tower.piece(piece))

    def number_value(self, a: Ratio) -> Expr | None:
        """The algebraic number that an element is, if it is one."""
        number = self.numbers.outside(a.numerator()) if a.denominator().is_one() else None
        return None if number is None else polynomials.to_expr(number, self.numbers.tower.variables)

    # Relations

    def relate(self, atom: Atom, degree: int, value: Ratio) -> None:
        if all(known.variable != atom.index for known in self.relations):
            self.relations.append(Relation(atom.index, degree, value))

    def _rules(self) -> list[Relation]:
        return [*sorted(self.relations, key=lambda x: -x.variable), *self.numbers.relations]

    def _reduced(self, polynomial: Polynomial) -> Ratio:
        a = Ratio(polynomial, {})
        for _ in range(_ROUNDS):
            before = a
            for rule in self._rules():
                if a.body.degrees()[rule.variable] >= rule.degree:
                    below = {f: e for f, e in a.powers.items() if e < 0}
                    a = self.mul(
                        reduce_polynomial(a.numerator(), rule), Ratio(self.one.body, below)
                    )
                    a = Ratio(a.numerator(), {f: e for f, e in a.powers.items() if e < 0})
            if a is before:
                break
        return a

    def reduced(self, a: Ratio) -> Ratio:
        """An equal element, mostly in the one form that all equal ones have."""
        if not self.relations and not self.numbers.relations:
            return a
        for rule in self._rules():
            a = apply(a, rule)
        found = self.div(self._reduced(a.numerator()), self._reduced(a.denominator()))
        below = (f.polynomial for f, exponent in found.powers.items() if exponent < 0)
        if any(self.numbers.outside(f) is not None for f in below):
            found = self.numbers.rationalized(found)
            found = self.div(self._reduced(found.numerator()), Ratio(found.denominator(), {}))
        return found

    def vanishes(self, a: Ratio) -> bool:
        return not self._reduced(a.numerator()).body

    def equal(self, a: Ratio, b: Ratio) -> bool:
        return self.vanishes(self.sub(a, b))

    def may_divide_zero(self, f: Polynomial) -> bool:
        """Whether it could vanish on a whole region, as √(x²) − x does."""
        outer = sorted(self.relations, key=lambda x: -x.variable)
        return self.vanishes(Ratio(norm(f, outer), {}))

    def rational(self, a: Ratio) -> fmpq | None:
        """The rational number that a reduced element is, if it is one."""
        if a.powers or not a.body.is_constant():
            return None
        return a.body.leading_coefficient() if a.body else fmpq(0)

    def is_whole(self, a: Ratio) -> bool:
        f = a.numerator()
        return (
            a.denominator().is_one()
            and all(c.q == 1 for c in f.coeffs())
            and all(atom.is_whole for atom in self.used(f))
        )

    # Signs

    def ball_of(self, a: Ratio) -> Callable[[int], acb] | None:
        """For a constant."""
        balls = {atom.index: atom.ball for atom in self.in_use(a) if atom.ball}
        if len(balls) < len(self.in_use(a)):
            return None

        def ball(bits: int) -> acb:
            with working_precision(bits):
                values = {k: enclosure(bits) for k, enclosure in balls.items()}
                parts = (polynomial_ball(f, values, bits) ** e for f, e in a.parts())
                return reduce(acb.__mul__, parts)

        return ball

    def learn(self, a: Ratio, known: Signs) -> None:
        if known != ANY and self.rational(a) is None:
            if not any(s <= known and not self.sub(a, b).body for b, s in self.facts):
                self.facts.append((a, known))

    def signs(self, a: Ratio) -> Signs:
        """Those that a reduced element can have, wherever it is defined."""
        if not a.body:
            return ZERO
        found = self._deduced(a) & self._of_factors(a.split(), self._deduced)
        return found | ZERO if any(atom.singular for atom in self.in_use(a)) else found

    def _of_factors(self, a: Ratio, of: Callable[[Ratio], Signs]) -> Signs:
        parts = (signs.of_power(of(Ratio(f, {})), exponent) for f, exponent in a.parts())
        return reduce(signs.of_product, parts)

    def _evident(self, a: Ratio) -> Signs:
        if a.powers or not a.body:
            return self._of_factors(a, self._evident) if a.body else ZERO
        if (number := self.rational(a)) is not None:
            return signs.of_number(number)
        found = ANY
        if ball := self.ball_of(a):
            for bits in precisions(SIGN_PRECISION):
                found &= signs_in(ball(bits)) if len(found) > 1 else found
        if len(a.body) == 1 and (used := self.used(a.body)) and a.body in self.ring.gens():
            return found & used[0].signs
        each = {x.index: self._evident(self.variable(x.index)) for x in self.used(a.body)}
        terms = (
            reduce(
                signs.of_product,
                (signs.of_power(known, int(exponents[k])) for k, known in each.items()),
                signs.of_number(c),
            )
            for exponents, c in a.body.terms()
        )
        return found & reduce(signs.of_sum, terms)

    def _deduced(self, a: Ratio) -> Signs:
        """Also from each fact: as a multiple of it, and as such a multiple plus a rest."""
        found, own = self._evident(a), {x.index for x in self.in_use(a)}
        for b, known in self.facts:
            if len(found) > 1 and b.body and {x.index for x in self.in_use(b)} <= own:
                q = self.div(a, b)
                below = (f for f, exponent in q.powers.items() if exponent < 0)
                is_regular = not any(atom.singular for atom in self.in_use(b))
                if not known & ZERO or (is_regular and all(a.powers.get(f, 0) < 0 for f in below)):
                    found &= signs.of_product(self._evident(q), known)
                if self.ball_of(b) is None:
                    c = self._leading_ratio(a, b)
                    rest = self._evident(self.sub(a, self.mul(c, b)))
                    found &= signs.of_sum(rest, signs.of_product(self._evident(c), known))
        return found

    def _leading_ratio(self, a: Ratio, b: Ratio) -> Ratio:
        """The coefficient in `a` of the leading term of `b`, over that in `b`."""
        top, bottom = a.numerator(), b.numerator()
        return Ratio(self.ring.constant(top[bottom.monomial(0)] / bottom.leading_coefficient()), {})
