"""Known identities among generators, such as sin² + cos² = 1, and results shortened by them."""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress

import sympy
from sympy import Expr

from ...errors import LimitError
from ..algebra import ratio
from ..algebra.ratio import IrreducibleFactor, Ratio
from ..algebra.relations import PowerRelation, apply_relation, reduce_polynomial_cached
from ..expressions.indeterminates import TRIGONOMETRIC, indeterminates_of, root_index
from ..expressions.signs import NONZERO, REAL
from ..expressions.unevaluated import (
    has_irrational,
    is_power_or_exp,
    safe_power,
    safe_product,
    unevaluated,
    unevaluated_difference,
)
from ..functions.catalog import function_info_of
from ..functions.function_info import apply_formula
from ..proofs.assumptions import evident_signs
from ..proofs.safe_evaluation import safely_evaluated
from ..proofs.zero_test import proves_zero
from .rational_functions import RationalFunctions

_APPLY_TO_PRODUCT_OF_FACTORS = (
    "jointly"  # a rule is applied to the product of the factors that it concerns
)
_MAX_EXPONENT_SHIFT = 64  # the largest k for which r**(n + k) is written as r**k * r**n
_MAX_EXPONENT_RATIO = 64  # the largest k for which r**(k*n) is related to r**n
_MAX_ANGLE_COMPLEXITY_TO_EXPAND = (
    8  # bounds the numerators and operations of an angle that is expanded
)
_MAX_SHORTENING_WORK = 20_000_000  # for one result, in the units of `_estimated_factoring_work`
_MIN_WORK_TO_MERGE_POWERS = (
    _MAX_SHORTENING_WORK // 100
)  # past this, related powers are merged before the search
_MAX_DEGREE_AFTER_MERGING_POWERS = 1000  # the highest degree that merging may give


def _length_sort_key(a: Ratio) -> tuple[int, int]:
    """Return a key that sorts rational functions, shortest first: by terms, and then by degree.

    Terms in a denominator count twice.
    """
    a = a.factored()
    return _weighted_term_count(a), sum(
        abs(e) * int(f.polynomial.total_degree()) for f, e in a.powers.items()
    )


def _weighted_term_count(a: Ratio) -> int:
    """Return the number of terms in the stored factors of `a`. Denominators count twice."""
    return sum(len(polynomial) * (2 if e < 0 else 1) for polynomial, e in a.polynomial_powers())


def _estimated_factoring_work(a: Ratio, rule: PowerRelation | None = None) -> int:
    """Return an estimate of the work of factoring the rational function `a`.

    If an identity `rule` is given, the estimate is for `a` as rewritten by it.
    """
    growth = max(int(p.total_degree()) for p, _ in rule.value.polynomial_powers()) if rule else 0
    work = 0
    for polynomial, _ in a.polynomial_powers():
        degrees = polynomial.degrees()
        raised = degrees[rule.variable] // rule.degree * growth if rule else 0
        work += len(polynomial) * int(max(*degrees, raised)) ** 2
    return work


class GeneratorIdentities:
    """The known identities among the generators of a field, such as sin² + cos² = 1.

    `forced_rules` always apply, since SymPy would apply them to the output, after the chance to
    cancel had gone. `optional_rules` and `substitutions` apply where they make a result shorter.
    """

    def __init__(self, domain: RationalFunctions, tower_rules: Sequence[PowerRelation]) -> None:
        self.forced_rules: list[PowerRelation] = []
        self.optional_rules: list[PowerRelation] = []
        self.substitutions: list[PowerRelation] = []
        rules_of_kind = {
            "forced": self.forced_rules,
            "choices": self.optional_rules,
            "substitutions": self.substitutions,
        }
        algebraic_indices = {rule.variable for rule in tower_rules}
        for generator in sorted(domain.generators, key=lambda x: -len(indeterminates_of([x]))):
            index = domain.index_of_generator[generator]
            if index in algebraic_indices:
                continue
            for kind, degree, value in _identities(generator, domain):
                needed = indeterminates_of([value])
                if generator not in needed and needed <= domain.indeterminates:
                    rules_of_kind[kind].append(PowerRelation(index, degree, domain.convert(value)))
        self.forced_rules += tower_rules
        # Each generator as a power of another, such as exp(t/20) as exp(t/100)**5, or as itself.
        self._finest_powers = list(domain.ring.gens())
        for index, degree, image in (
            *self.forced_rules,
            *self.optional_rules,
        ):  # x is the square of sqrt(x)
            if degree > 1 and not image.powers and image.unfactored in domain.ring.gens():
                inverse = Ratio(domain.ring.gen(index) ** degree, {})
                coarse = domain.ring.gens().index(image.unfactored)
                self.optional_rules.append(PowerRelation(coarse, 1, inverse))
                is_forced = any(rule.variable == index for rule in self.forced_rules)
                if not is_forced and degree > self._finest_powers[coarse].total_degree():
                    self._finest_powers[coarse] = inverse.unfactored

    def shortest_form(self, a: Ratio) -> Ratio:
        """Return the shortest form of `a` that the relations give within a bound on the work."""
        for rule in self.forced_rules:
            a = apply_relation(a, rule)
        with suppress(LimitError):  # The result is right without a shorter form.
            if _estimated_factoring_work(a) > _MIN_WORK_TO_MERGE_POWERS:
                a = min(a, self._with_merged_powers(a), key=_weighted_term_count)
            if _estimated_factoring_work(a) > _MAX_SHORTENING_WORK:
                return a
            forms = [self._shorten(a)]
            substituted = a
            for rule in self.substitutions:
                substituted = apply_relation(substituted, rule)
            if substituted is not a:
                forms.append(self._shorten(substituted))
            if not a.has_denominator():  # a minor of entries with no denominators has none either
                forms = [form for form in forms if not form.has_denominator()] or [a]
            return min(forms, key=_length_sort_key)
        return a

    def _with_merged_powers(self, a: Ratio) -> Ratio:
        """Return `a` with related generators written as powers of one, as r**(2*n) is of r**n.

        All of them are replaced in one step.
        """
        images = [image.compose(*self._finest_powers) for image in self._finest_powers]
        parts = [
            (polynomial.compose(*images), exponent)
            for polynomial, exponent in a.polynomial_powers()
        ]
        if parts == a.polynomial_powers() or any(
            max(p.degrees()) > _MAX_DEGREE_AFTER_MERGING_POWERS for p, _ in parts
        ):
            return a
        (body, _), *powers = parts
        factors = (ratio.power(Ratio(polynomial, {}), exponent) for polynomial, exponent in powers)
        return functools.reduce(ratio.times, factors, Ratio(body, {}))

    def _shorten(self, a: Ratio) -> Ratio:
        """Return the shortest form found by applying identities one by one, within a work limit."""
        rules = [*self.optional_rules, *self.forced_rules]
        work_left = _MAX_SHORTENING_WORK
        while True:
            before = a
            for rule in rules:
                if (work := _estimated_factoring_work(a, rule)) > work_left:
                    continue
                for target in (None, *a.factored().powers, _APPLY_TO_PRODUCT_OF_FACTORS):
                    form = _apply_rule_to_factors(a, rule, target)
                    if form is not a:
                        work_left -= work
                        for forced in self.forced_rules:
                            form = apply_relation(form, forced)
                        a = min(a, form, key=_length_sort_key)
            if a is before:
                return a


def _apply_rule_to_factors(
    a: Ratio, rule: PowerRelation, target: IrreducibleFactor | str | None
) -> Ratio:
    """Return `a` with `rule` applied to some of its factors.

    `target` is None for each factor, a `IrreducibleFactor` for that one alone, or
    `_APPLY_TO_PRODUCT_OF_FACTORS` for the product of those that the rule concerns.
    """
    if not isinstance(target, IrreducibleFactor):
        return apply_relation(a, rule, target == _APPLY_TO_PRODUCT_OF_FACTORS)
    factored = a.factored()
    if target not in factored.powers or target.polynomial.degrees()[rule.variable] < rule.degree:
        return a
    rest = Ratio(factored.unfactored, {f: e for f, e in factored.powers.items() if f != target})
    return ratio.times(
        rest,
        ratio.power(reduce_polynomial_cached(target.polynomial, rule), factored.powers[target]),
    )


def indeterminates_in_shifted_bases(generators: Collection[Expr]) -> set[Expr]:
    """Return the indeterminates in each base r that occurs in both r**n and r**(n + k).

    A field needs them to write the second power as r**k * r**n.
    """
    return indeterminates_of(
        x.base for x in generators if _lowest_shifted_power(x, generators) is not x
    )


def _lowest_shifted_power(generator: Expr, generators: Iterable[Expr]) -> Expr:
    """Return the generator r**n with the least n such that `generator` is r**(n + an integer)."""
    if not is_power_or_exp(generator) or generator.exp.is_Rational:
        return generator
    shift, rest = generator.exp.as_coeff_Add()
    same_base = [
        (x.exp.as_coeff_Add(), x)
        for x in generators
        if is_power_or_exp(x) and x.base == generator.base
    ]
    power_by_distance = {
        shift - other_shift: x
        for (other_shift, other_rest), x in same_base
        if other_rest == rest and (shift - other_shift).is_Integer
    }
    return power_by_distance[
        max((k for k in power_by_distance if k <= _MAX_EXPONENT_SHIFT), default=0)
    ]


def _identities(generator: Expr, domain: RationalFunctions) -> Iterator[tuple[str, int, Expr]]:
    """Yield (kind, k, value) for each known identity `generator`**k = value, such as I**2 = −1.

    The kind is a word that tells `GeneratorIdentities` when to apply the identity: always, or only where it
    shortens a result. An identity is used only if the field has the indeterminates of its value.
    """
    info, arguments = function_info_of(generator)
    if root_index(generator):
        yield "forced", root_index(generator), generator.base
    if generator is sympy.I:
        yield "forced", 2, sympy.S.NegativeOne
    if isinstance(generator, sympy.Abs) and evident_signs(arguments[0]) <= REAL:
        yield "forced", 2, safe_power(arguments[0], 2)
    if info and info.square_formula:
        yield "choices", 2, apply_formula(info.square_formula, arguments)
    if info and info.quotient_formula:
        yield "substitutions", 1, apply_formula(info.quotient_formula, arguments)
    if isinstance(generator, (*TRIGONOMETRIC[:2], sympy.sinh, sympy.cosh)):
        (angle,) = arguments
        forms = [generator.rewrite(sympy.exp, deep=False)]
        if (
            all(
                abs(n.p) <= _MAX_ANGLE_COMPLEXITY_TO_EXPAND for n in generator.atoms(sympy.Rational)
            )
            and sympy.count_ops(angle) < _MAX_ANGLE_COMPLEXITY_TO_EXPAND
        ):
            forms.insert(0, sympy.expand_trig(generator))
        for form in forms:
            if indeterminates_of([form]) <= domain.indeterminates:
                if not has_irrational(angle) or proves_zero(
                    unevaluated_difference(generator, form)
                ):
                    yield "substitutions", 1, form
    if is_power_or_exp(generator):
        if (lowest := _lowest_shifted_power(generator, domain.generators)) is not generator:
            shift = int(generator.exp.as_coeff_Add()[0] - lowest.exp.as_coeff_Add()[0])
            yield "forced", 1, unevaluated(sympy.Mul, safe_power(generator.base, shift), lowest)
        elif generator.exp.is_Add and evident_signs(generator.base) <= NONZERO:
            parts = (safely_evaluated(sympy.Pow, generator.base, x) for x in generator.exp.args)
            yield "substitutions", 1, unevaluated(sympy.Mul, *parts)
        for other in domain.generators:
            if is_power_or_exp(other) and other.base == generator.base:
                other_exponent = other.exp
            elif other == generator.base:
                other_exponent = sympy.S.One
            else:
                other_exponent = sympy.S.Zero
            multiple = safe_product(other_exponent, safe_power(generator.exp, -1))
            if multiple.is_Integer and 1 < multiple <= _MAX_EXPONENT_RATIO:
                yield "choices", int(multiple), other
