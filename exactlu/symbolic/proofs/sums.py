"""Sums, products and integrals as atoms of a proof.

A short sum or product is written out. Otherwise a sum or an integral is linear, so each monomial in
its body makes one atom. A part may diverge where the whole does not. That does no harm: a linear
map extends to all functions, and a linear relation holds for any extension.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

import sympy
from flint import fmpq_poly
from sympy import Expr

from ...domains.ring import reduce_balanced
from ...runtime.limits import require_within_limit
from ..algebra.ratio import Ratio
from ..enclosures.balls import enclose
from ..expressions.bound_variables import Binder, replace_nodes
from ..expressions.unevaluated import VARIABLE_BINDING_CLASSES, unevaluated
from ..expressions.unknowns import is_constant, is_indexed, is_undefined_call
from .exponentials import ExponentialRing

MAX_WRITTEN_OUT_TERMS = 200  # A sum or product of at most this many terms is written out.
_MAX_BOUND_GAP_TO_RELATE_SUMS = 16  # Two sums are linked if their bounds differ by at most this.
_CLOSED_FORM_DEGREE_LIMIT = (
    64  # A power of the variable below this degree is summed or integrated exactly.
)
_MAX_EXPONENT_TO_MULTIPLY_OUT = 16  # A higher power in a body is not multiplied out.
_LIMIT_CHARGE_PER_EXPANDED_TERM = 500  # What one expanded term counts towards the limit `terms`.
Monomial = frozenset[tuple[Expr, int]]  # Pairs of a factor and its exponent.
# For each term: the factors free of the bound variable, and the others with their exponents.
ExpandedTerms = list[tuple[list[Expr], Counter[Expr]]]


class SumProductIntegralConverter:
    """Converts sums, products and integrals to elements of `ring`.

    `part_element` converts any other expression, such as a bound.
    """

    def __init__(self, ring: ExponentialRing, part_element: Callable[[Expr], Ratio]) -> None:
        self.ring = ring
        self._convert_subexpression = part_element

    def element_of(self, node: Expr) -> Ratio:
        """Return the element for a Sum, Product or Integral."""
        ring = self.ring
        binder = _with_standard_bound_variable(Binder.of(node))
        is_finite = len(binder.bounds) == 2 and not any(part.is_infinite for part in binder.bounds)
        if is_finite and binder.head is not sympy.Integral:
            length = ring.as_rational(
                ring.reduced(ring.sub(*map(self._convert_subexpression, binder.bounds[::-1])))
            )
            if length is not None and length.q == 1 and -1 <= length < MAX_WRITTEN_OUT_TERMS:
                start = binder.bounds[0]
                terms = [
                    self._body_at(binder, unevaluated(sympy.Add, start, k))
                    for k in range(int(length.p) + 1)
                ]
                is_sum = binder.head is sympy.Sum
                return (
                    reduce_balanced(ring.add, [ring.zero, *terms])
                    if is_sum
                    else ring.product(terms)
                )
        if binder.head is sympy.Product:
            return self._as_single_atom(binder, binder.body, is_finite)
        parts = [ring.zero]
        for constant_factors, exponents in _expanded_terms(binder.body, binder.variable):
            powers = [unevaluated(sympy.Pow, part, k) for part, k in exponents.items() if k]
            monomial_binder = binder._replace(body=unevaluated(sympy.Mul, *powers))
            monomial = frozenset((part, k) for part, k in exponents.items() if k)
            element = (
                self._sum_or_integral_of_monomial(monomial_binder, monomial)
                if is_finite
                else self._as_single_atom(monomial_binder, monomial, False)
            )
            try:
                parts.append(
                    ring.product([element, *map(self._convert_subexpression, constant_factors)])
                )
            except ZeroDivisionError:  # An empty sum is defined even so.
                return self._as_single_atom(binder, binder.body, False)
        return reduce_balanced(ring.add, parts)

    def _body_at(self, binder: Binder, value: Expr) -> Ratio:
        """Return the element for the body with `value` in place of the bound variable."""
        return self._convert_subexpression(replace_nodes(binder.body, {binder.variable: value}))

    def _sum_or_integral_of_monomial(self, binder: Binder, monomial: Monomial) -> Ratio:
        """Return the element for the sum or integral of one monomial between finite bounds."""
        ring = self.ring
        powers = dict(monomial)
        start, end = (ring.reduced(self._convert_subexpression(part)) for part in binder.bounds)
        k = powers.get(binder.variable, 0)
        if powers.keys() <= {binder.variable} and 0 <= k < _CLOSED_FORM_DEGREE_LIMIT:
            primitive = fmpq_poly([0] * (k + 1) + [1])
            if binder.head is sympy.Sum:  # Faulhaber's formula
                primitive = fmpq_poly.bernoulli_poly(k + 1)
                end = ring.add(end, ring.one)
            values = [
                ring.mul(
                    ring.constant(c / (k + 1)), ring.sub(ring.power(end, j), ring.power(start, j))
                )
                for j, c in enumerate(primitive.coeffs())
            ]
            return reduce_balanced(ring.add, values)
        if binder.head is sympy.Sum and all(
            k > 0 and _is_polynomial_in_unknowns(part) for part, k in monomial
        ):
            # Split off one term, if that brings a bound nearer to that of a shorter known sum.
            for atom in ring.atoms_with_key((sympy.Sum, monomial)):
                for side, step in ((0, 1), (1, -1)):
                    gap = ring.as_rational(
                        ring.reduced(ring.sub(atom.arguments[side], (start, end)[side]))
                    )
                    if (
                        gap is not None
                        and gap.q == 1
                        and 0 < gap * step <= _MAX_BOUND_GAP_TO_RELATE_SUMS
                    ):
                        bounds = list(binder.bounds)
                        bounds[side] = unevaluated(sympy.Add, bounds[side], step)
                        shorter = self._sum_or_integral_of_monomial(
                            binder._replace(bounds=tuple(bounds)), monomial
                        )
                        return ring.add(self._body_at(binder, binder.bounds[side]), shorter)
        return self._as_single_atom(binder, monomial, True)

    def _as_single_atom(self, binder: Binder, body: Monomial | Expr, is_finite: bool) -> Ratio:
        """Return a sum, product or integral as a single atom."""
        ring = self.ring
        if is_finite:
            atom = ring.find_or_add_atom(
                (binder.head, body),
                *(ring.reduced(self._convert_subexpression(bound)) for bound in binder.bounds),
            )
        else:
            atom = ring.find_or_add_atom((binder.head, body, binder.bounds))
        if is_constant(node := binder.to_sympy()):
            atom.ball = lambda bits: enclose(node, bits)
        return ring.variable(atom.index)


def _is_polynomial_in_unknowns(factor: Expr) -> bool:
    """True if `factor` is a polynomial in symbols, indexed entries and undefined functions."""
    parts = factor.args[1:] if is_indexed(factor) else factor.args
    is_pole_free_node = factor.is_Atom or factor.is_Add or factor.is_Mul or is_indexed(factor)
    return bool(is_pole_free_node or is_undefined_call(factor)) and all(
        map(_is_polynomial_in_unknowns, parts)
    )


# The bound variable for each depth of nesting. The list grows as needed.
_BOUND_VARIABLE_BY_DEPTH: list[Expr] = []


def _with_standard_bound_variable(binder: Binder) -> Binder:
    """Return a sum, product or integral with its bound variable renamed in a standard way.

    All those of the same nesting depth get the same variable, so that equal ones compare equal. An
    antiderivative's variable is also free, so the original one is kept as its only bound.
    """
    depth = _nesting_depth(binder.body)
    _BOUND_VARIABLE_BY_DEPTH.extend(
        sympy.Dummy("k") for _ in range(len(_BOUND_VARIABLE_BY_DEPTH), depth + 1)
    )
    variable = _BOUND_VARIABLE_BY_DEPTH[depth]
    inner = {
        node: _with_standard_bound_variable(Binder.of(node)).to_sympy()
        for node in _outermost_sums_products_and_integrals(binder.body)
    }
    body = replace_nodes(replace_nodes(binder.body, inner), {binder.variable: variable})
    bounds = binder.bounds if binder.bounds else (binder.variable,)
    return Binder(binder.head, body, variable, bounds)


def _outermost_sums_products_and_integrals(expr: Expr) -> list[Expr]:
    """Return the sums, products and integrals in `expr` that are inside no other."""
    if isinstance(expr, VARIABLE_BINDING_CLASSES):
        return [expr]
    return [node for part in expr.args for node in _outermost_sums_products_and_integrals(part)]


def _nesting_depth(expr: Expr) -> int:
    """Return how deeply sums, products and integrals are nested in `expr`."""
    return max(
        (
            1 + _nesting_depth(Binder.of(node).body)
            for node in _outermost_sums_products_and_integrals(expr)
        ),
        default=0,
    )


def _expanded_terms(body: Expr, variable: Expr) -> ExpandedTerms:
    """Return the terms of `body`, multiplied out."""
    if variable not in body.free_symbols:
        return [([body], Counter())]
    if body.is_Add:
        return [term for part in body.args for term in _expanded_terms(part, variable)]
    is_power = body.is_Pow and body.exp.is_Integer
    if not body.is_Mul and not (is_power and 0 < body.exp <= _MAX_EXPONENT_TO_MULTIPLY_OUT):
        return [([], Counter({body.base: int(body.exp)} if is_power else [body]))]
    terms: ExpandedTerms = [([], Counter())]
    factors = body.args if body.is_Mul else [body.base] * int(body.exp)
    for factor in factors:
        factor_terms = _expanded_terms(factor, variable)
        require_within_limit(
            "terms",
            _LIMIT_CHARGE_PER_EXPANDED_TERM * len(terms) * len(factor_terms),
            "a sum has too many terms",
        )
        terms = [(a + c, _monomial_product(b, d)) for a, b in terms for c, d in factor_terms]
    return terms


def _monomial_product(a: Counter[Expr], b: Counter[Expr]) -> Counter[Expr]:
    """Return the product of two monomials, each a map from factors to exponents."""
    return Counter({factor: a[factor] + b[factor] for factor in a.keys() | b.keys()})
