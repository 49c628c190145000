"""The ring in which a proof is carried out. Each variable is an atom: a symbol, call or number.

Atoms are treated as independent, except for the relations known to hold among them. So an element
that is zero here is truly zero, but one that is nonzero here may be zero too.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce

from flint import acb, fmpq
from sympy import Expr

from ..algebra import polynomials
from ..algebra.fraction_arithmetic import RationalFunctionArithmetic
from ..algebra.polynomials import Polynomial
from ..algebra.ratio import Ratio
from ..algebra.relations import (
    NumberFieldRingEmbedding,
    PowerRelation,
    apply_relation,
    norm_by_resultants,
    reduce_polynomial,
)
from ..algebra.tower import tower_of
from ..enclosures.balls import enclose, evaluate_polynomial_on_balls
from ..enclosures.precision import rising_precisions, signs_in_ball, working_precision
from ..expressions import signs
from ..expressions.indeterminates import indeterminates_of
from ..expressions.signs import ANY_SIGN, ZERO, Signs
from .assumptions import MAX_PRECISION_BITS_FOR_SIGN

_MAX_REDUCTION_ROUNDS = (
    12  # How often the relations are applied at most. Any number gives correct values.
)


class TooManyAtoms(Exception):
    """Raised when a proof needs more atoms than its ring has variables."""


@dataclass
class Atom:
    """One variable of the proof ring, identified by its `key` and the values of its `arguments`.

    `index` is its position among the variables, and `signs` are the signs it can have. For a
    constant, `ball(bits)` encloses its value. An atom may be a power whose base can be 0; there
    either the atom or its reciprocal is 0.
    """

    index: int
    key: Hashable
    arguments: Sequence[Ratio]
    signs: Signs = ANY_SIGN
    ball: Callable[[int], acb] | None = None
    is_integer: bool = False
    is_power_of_possible_zero: bool = False


class AtomRing(RationalFunctionArithmetic):
    """The rational functions over QQ in up to `size` atoms, with the relations among the atoms.

    `sign_facts` pairs some elements with the signs that they are known to have. `numbers` embeds the
    algebraic numbers met so far.
    """

    def __init__(self, size: int) -> None:
        self.ring = polynomials.polynomial_ring(size, 0)
        self.atoms: list[Atom] = []
        self._atoms_by_key: dict[Hashable, list[Atom]] = {}
        self.relations: list[PowerRelation] = []
        self.sign_facts: list[tuple[Ratio, Signs]] = []
        self._adjoined_generators: set[Expr] = set()
        self.number_field_embedding = NumberFieldRingEmbedding(
            tower_of(()), self.ring, self._atom_index_of_generator
        )

    def atoms_with_key(self, key: Hashable) -> list[Atom]:
        """Return the ring's variables that have this key, such as all the calls of one function."""
        return self._atoms_by_key.get(key, [])

    def find_or_add_atom(self, key: Hashable, *arguments: Ratio) -> Atom:
        """Return the ring's variable for the symbol or call with this key and these arguments.

        It is created if there is none.
        """
        for atom in self.atoms_with_key(key):
            if all(map(self.equal, arguments, atom.arguments)):
                return atom
        if len(self.atoms) == self.ring.nvars():
            raise TooManyAtoms
        atom = Atom(len(self.atoms), key, arguments)
        self.atoms.append(atom)
        self._atoms_by_key.setdefault(key, []).append(atom)
        return atom

    def atoms_in_polynomials(self, *polynomials: Polynomial) -> list[Atom]:
        """Return the atoms that occur in any of the polynomials, oldest first."""
        indices = {k for f in polynomials for k, degree in enumerate(f.degrees()) if degree > 0}
        return [self.atoms[k] for k in sorted(indices)]

    def atoms_in(self, a: Ratio) -> list[Atom]:
        """Return the atoms that occur in the element `a`, oldest first."""
        return self.atoms_in_polynomials(*(f for f, _ in a.polynomial_powers()))

    # Algebraic numbers

    def adjoin_algebraic_numbers(self, numbers: Iterable[Expr]) -> None:
        """Extend the number field so that it contains these algebraic numbers.

        Elements made earlier stay valid, but may no longer be fully reduced.
        """
        generators = indeterminates_of(numbers)
        if not generators <= self._adjoined_generators:
            self._adjoined_generators |= generators
            self.number_field_embedding = NumberFieldRingEmbedding(
                tower_of(self._adjoined_generators), self.ring, self._atom_index_of_generator
            )

    def _atom_index_of_generator(self, generator: Expr) -> int:
        """Return the index of the atom for a generator of the number field."""
        atom = self.find_or_add_atom(("number", generator))
        atom.ball = lambda bits: enclose(generator, bits)
        return atom.index

    def element_of_algebraic_number(self, generator: Expr) -> Ratio:
        """Return the element for an algebraic number such as √2, adjoining it if necessary."""
        self.adjoin_algebraic_numbers([generator])
        return self.number_field_embedding.to_ring(
            self.number_field_embedding.tower.image_of(generator)
        )

    def as_algebraic_number(self, a: Ratio) -> Expr | None:
        """Return `a` as a SymPy expression if it is an algebraic number, and otherwise None."""
        number = (
            self.number_field_embedding.to_number_field(a.numerator())
            if a.denominator().is_one()
            else None
        )
        return (
            None
            if number is None
            else polynomials.to_expr(
                number, self.number_field_embedding.tower.generator_of_variable
            )
        )

    # Relations

    def add_relation(self, atom: Atom, degree: int, value: Ratio) -> None:
        """Record that atom**degree equals `value`, unless the atom already has a relation."""
        if all(relation.variable != atom.index for relation in self.relations):
            self.relations.append(PowerRelation(atom.index, degree, value))

    def _ordered_relations(self) -> list[PowerRelation]:
        """Return all relations in the order of reduction: newest atom first, and numbers last."""
        return [
            *sorted(self.relations, key=lambda relation: -relation.variable),
            *self.number_field_embedding.relations,
        ]

    def _reduced_polynomial(self, polynomial: Polynomial) -> Ratio:
        """Return a polynomial reduced by the relations, which may introduce a denominator."""
        a = Ratio(polynomial, {})
        for _ in range(_MAX_REDUCTION_ROUNDS):
            before = a
            for relation in self._ordered_relations():
                if a.unfactored.degrees()[relation.variable] >= relation.degree:
                    denominator = {f: e for f, e in a.powers.items() if e < 0}
                    a = self.mul(
                        reduce_polynomial(a.numerator(), relation),
                        Ratio(self.one.unfactored, denominator),
                    )
                    a = Ratio(a.numerator(), {f: e for f, e in a.powers.items() if e < 0})
            if a is before:
                break
        return a

    def reduced(self, a: Ratio) -> Ratio:
        """Return `a` reduced by the relations. Equal elements usually reduce to the same form."""
        if not self.relations and not self.number_field_embedding.relations:
            return a
        for relation in self._ordered_relations():
            a = apply_relation(a, relation)
        quotient = self.div(
            self._reduced_polynomial(a.numerator()), self._reduced_polynomial(a.denominator())
        )
        denominator_factors = (
            f.polynomial for f, exponent in quotient.powers.items() if exponent < 0
        )
        if any(
            self.number_field_embedding.to_number_field(f) is not None for f in denominator_factors
        ):
            quotient = self.number_field_embedding.rationalized(quotient)
            quotient = self.div(
                self._reduced_polynomial(quotient.numerator()), Ratio(quotient.denominator(), {})
            )
        return quotient

    def vanishes(self, a: Ratio) -> bool:
        """True if the relations reduce `a` to zero. False means unknown."""
        return not self._reduced_polynomial(a.numerator()).unfactored

    def equal(self, a: Ratio, b: Ratio) -> bool:
        """True if the relations show that `a` equals `b`. False means unknown."""
        return self.vanishes(self.sub(a, b))

    def may_be_zero_divisor(self, f: Polynomial) -> bool:
        """True if `f` may be a zero divisor: it could vanish on a region, as √(x²) − x does."""
        newest_first = sorted(self.relations, key=lambda relation: -relation.variable)
        return self.vanishes(Ratio(norm_by_resultants(f, newest_first), {}))

    def as_rational(self, a: Ratio) -> fmpq | None:
        """Return a reduced element as a rational number, or None if it is not one."""
        if a.powers or not a.unfactored.is_constant():
            return None
        return a.unfactored.leading_coefficient() if a.unfactored else fmpq(0)

    def is_integer(self, a: Ratio) -> bool:
        """True if `a` is a polynomial with integer coefficients in integer-valued atoms."""
        f = a.numerator()
        return (
            a.denominator().is_one()
            and all(c.q == 1 for c in f.coeffs())
            and all(atom.is_integer for atom in self.atoms_in_polynomials(f))
        )

    # Signs

    def enclosure_function_of(self, a: Ratio) -> Callable[[int], acb] | None:
        """Return a function from a precision to a ball around `a`, or None if `a` is not constant."""
        balls = {atom.index: atom.ball for atom in self.atoms_in(a) if atom.ball}
        if len(balls) < len(self.atoms_in(a)):
            return None

        def ball(bits: int) -> acb:
            with working_precision(bits):
                values = {k: enclosure(bits) for k, enclosure in balls.items()}
                parts = (
                    evaluate_polynomial_on_balls(f, values, bits) ** e
                    for f, e in a.polynomial_powers()
                )
                return reduce(acb.__mul__, parts)

        return ball

    def record_signs(self, a: Ratio, possible: Signs) -> None:
        """Record that the sign of `a` is one of `possible`, unless that says nothing new."""
        if possible != ANY_SIGN and self.as_rational(a) is None:
            if not any(
                fact_signs <= possible and not self.sub(a, element).unfactored
                for element, fact_signs in self.sign_facts
            ):
                self.sign_facts.append((a, possible))

    def signs(self, a: Ratio) -> Signs:
        """Return the signs that an element can have, wherever it is defined.

        The element must already be reduced by the ring's relations.
        """
        if not a.unfactored:
            return ZERO
        possible = self._signs_from_recorded_signs(a) & self._signs_of_product(
            a.factored(), self._signs_from_recorded_signs
        )
        return possible | ZERO if self.has_power_of_possible_zero(a) else possible

    def has_power_of_possible_zero(self, a: Ratio) -> bool:
        """True if `a` contains a power whose base may be zero."""
        return any(atom.is_power_of_possible_zero for atom in self.atoms_in(a))

    def _signs_of_product(self, a: Ratio, signs_of: Callable[[Ratio], Signs]) -> Signs:
        """Return the possible signs of `a`, given a function for the signs of each factor."""
        parts = (
            signs.power_signs(signs_of(Ratio(f, {})), exponent)
            for f, exponent in a.polynomial_powers()
        )
        return reduce(signs.product_signs, parts)

    def _signs_from_atoms(self, a: Ratio) -> Signs:
        """Return the possible signs of `a`, from its numerical value and its variables' signs.

        The signs that `record_signs` noted for other elements are not used.
        """
        if not a.unfactored:
            return ZERO
        if a.powers:
            return self._signs_of_product(a, self._signs_from_atoms)
        if (number := self.as_rational(a)) is not None:
            return signs.number_signs(number)
        possible = ANY_SIGN
        if ball := self.enclosure_function_of(a):
            for bits in rising_precisions(MAX_PRECISION_BITS_FOR_SIGN):
                if len(possible) > 1:
                    possible &= signs_in_ball(ball(bits))
        if (
            len(a.unfactored) == 1
            and (atoms := self.atoms_in_polynomials(a.unfactored))
            and a.unfactored in self.ring.gens()
        ):
            return possible & atoms[0].signs
        atom_signs = {
            atom.index: self._signs_from_atoms(self.variable(atom.index))
            for atom in self.atoms_in_polynomials(a.unfactored)
        }
        terms = (
            reduce(
                signs.product_signs,
                (
                    signs.power_signs(base_signs, int(exponents[k]))
                    for k, base_signs in atom_signs.items()
                ),
                signs.number_signs(c),
            )
            for exponents, c in a.unfactored.terms()
        )
        return possible & reduce(signs.sum_signs, terms)

    def _signs_from_recorded_signs(self, a: Ratio) -> Signs:
        """Return the possible signs of `a`, by comparing it with elements of recorded sign.

        For each element b of known sign, `a` is written as a multiple of b, and as a rational
        multiple of b plus a remainder.
        """
        possible = self._signs_from_atoms(a)
        indices = {used_atom.index for used_atom in self.atoms_in(a)}
        for b, fact_signs in self.sign_facts:
            if (
                len(possible) > 1
                and b.unfactored
                and {used_atom.index for used_atom in self.atoms_in(b)} <= indices
            ):
                quotient = self.div(a, b)
                denominator_factors = (f for f, exponent in quotient.powers.items() if exponent < 0)
                is_regular = not self.has_power_of_possible_zero(b)
                if not fact_signs & ZERO or (
                    is_regular and all(a.powers.get(f, 0) < 0 for f in denominator_factors)
                ):
                    possible &= signs.product_signs(self._signs_from_atoms(quotient), fact_signs)
                if self.enclosure_function_of(b) is None:
                    c = self._leading_coefficient_ratio(a, b)
                    remainder_signs = self._signs_from_atoms(self.sub(a, self.mul(c, b)))
                    possible &= signs.sum_signs(
                        remainder_signs, signs.product_signs(self._signs_from_atoms(c), fact_signs)
                    )
        return possible

    def _leading_coefficient_ratio(self, a: Ratio, b: Ratio) -> Ratio:
        """Return the coefficient in `a` of the leading monomial of `b`, divided by that in `b`."""
        a_numerator, b_numerator = a.numerator(), b.numerator()
        return Ratio(
            self.ring.constant(
                a_numerator[b_numerator.monomial(0)] / b_numerator.leading_coefficient()
            ),
            {},
        )
