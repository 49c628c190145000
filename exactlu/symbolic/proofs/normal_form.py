"""An expression as a rational function of atoms, by the known identities of its functions.

Nothing here evaluates with SymPy. An identity is used only where its conditions are proved, or are
among the assumptions of the current case. `ZeroDivisionError` means that the expression is not
defined anywhere in that case.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import reduce

import sympy
from sympy import Expr

from ...domains.ring import reduce_balanced
from ..algebra.polynomials import coefficient_to_sympy, to_expr
from ..algebra.ratio import Ratio
from ..enclosures.balls import enclose
from ..enclosures.precision import INITIAL_PRECISION_BITS, rising_precisions
from ..expressions.bound_variables import PartialDerivative
from ..expressions.indeterminates import is_algebraic
from ..expressions.signs import (
    ANY_SIGN,
    NONNEGATIVE,
    NONPOSITIVE,
    NONREAL,
    NONZERO,
    POSITIVE,
    REAL,
    ZERO,
    Signs,
)
from ..expressions.unevaluated import VARIABLE_BINDING_CLASSES, unevaluated
from ..expressions.unknowns import (
    has_units,
    in_base_units,
    is_constant,
    is_indexed,
    is_physical_unit,
)
from ..functions.catalog import function_info_of, piecewise_condition_truth
from ..functions.function_info import FunctionInfo, Identity, apply_formula, exact_integer
from .assumptions import (
    MAX_PRECISION_BITS_FOR_SIGN,
    Assumptions,
    evident_signs,
    is_evidently_integer,
)
from .conjugates import conjugate
from .exponentials import ExponentialRing
from .factored_form import factor_if_short
from .sums import SumProductIntegralConverter

# One case of a proof: expressions, each with the signs that it is assumed to have.
ProofCase = Sequence[tuple[Expr, Signs]]
_MAX_RECURRENCE_STEPS = (
    64  # A recurrence links two calls whose first arguments differ by at most this.
)
_MAX_ARGUMENT_FOR_EXACT_VALUE = (
    1000  # SymPy is asked for an exact value only up to this size of a sole argument.
)


class NormalFormRing(ExponentialRing):
    """A ring in which SymPy expressions get a normal form, under one case's assumptions on signs.

    `undecided_condition` is the first condition that could not be decided: an expression, and the
    two sets of signs into which the case should be split.
    """

    def __init__(self, size: int, assumptions: Assumptions, case: ProofCase) -> None:
        super().__init__(size)
        self.assumptions, self.case = assumptions, case
        self.undecided_condition: tuple[Expr, Signs, Signs] | None = None
        self._element_cache: dict[Expr, Ratio] = {}
        self._arguments_seen_by_function: dict[type, list[Sequence[Ratio]]] = {}
        self._sum_converter = SumProductIntegralConverter(self, self.element_of)

    def convert_afresh(self, expr: Expr) -> Ratio:
        """Return `expr` as a ring element, converting it and the assumed conditions anew.

        The ring keeps the variables of earlier conversions, so a later one may need fewer.
        """
        self._element_cache.clear()
        self.undecided_condition = None
        for condition, signs in self.case:
            self._assume(condition, signs)
        return self.element_of(expr)

    def _assume(self, condition: Expr, assumed_signs: Signs) -> None:
        """Assume that the expression `condition` has one of these signs.

        If that is a linear equation, it is used to eliminate a variable of the ring.
        """
        a = self.reduced(self.element_of(condition))
        if not self.signs(a) & assumed_signs:
            raise ZeroDivisionError
        self.record_signs(a, assumed_signs)
        if assumed_signs == ZERO and not self.has_power_of_possible_zero(a):
            f = a.numerator()
            for atom in reversed(self.atoms_in_polynomials(f)):
                slope = f.derivative(atom.index)
                if (
                    slope.is_constant()
                    and atom.index not in self.number_field_embedding.generator_indices
                ):
                    self.add_relation(atom, 1, Ratio(self.ring.gen(atom.index) - f / slope, {}))
                    break
        self._element_cache.clear()

    def element_of(self, expr: Expr) -> Ratio:
        """Return a SymPy expression as a ring element. It is cached until `convert_afresh`."""
        if expr not in self._element_cache:
            self._element_cache[expr] = self._convert(expr)
        return self._element_cache[expr]

    def _convert(self, expr: Expr) -> Ratio:
        """Return the element for `expr`, without looking it up in the cache."""
        if expr.is_Rational:
            return self.from_rational(expr)
        if expr.is_Add:
            return reduce_balanced(self.add, list(map(self.element_of, expr.args)))
        if expr.is_Mul:
            return reduce(self.mul, map(self.element_of, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            base = self.element_of(expr.base)
            if expr.exp < 0 and self.case and self.signs(self.reduced(base)) == ZERO:
                raise ZeroDivisionError
            return self.power(base, int(expr.exp))
        if is_algebraic(expr):
            return self.element_of_algebraic_number(expr)
        if expr.is_Pow:
            exponent = self.element_of(expr.exp)
            return self.product(
                self.principal_power(factor, self.mul(self.constant(k), exponent))
                for factor, k in self._split_off_repeated_factors(expr.base)
            )
        if expr is sympy.pi or expr is sympy.E:
            return self.pi if expr is sympy.pi else self.exp(self.one)
        if is_physical_unit(expr) and (base_units := in_base_units(expr)) is not None:
            return self.element_of(base_units)
        if isinstance(expr, sympy.Idx):
            return self.element_of(expr.label)
        if is_indexed(expr):
            return self._as_opaque_atom(expr, expr.args[0], expr.args[1:])
        if isinstance(expr, sympy.Piecewise):
            return self._convert_piecewise(expr)
        if isinstance(expr, VARIABLE_BINDING_CLASSES):
            return self._sum_converter.element_of(expr)
        if partial := PartialDerivative.of(expr):
            return self._as_opaque_atom(
                expr, partial.call.func, (*partial.call.args, *partial.orders)
            )
        record, arguments = function_info_of(expr)
        if record is None or any(isinstance(argument, sympy.Tuple) for argument in arguments):
            return self._as_opaque_atom(expr, expr)
        return self._convert_known_call(expr, record, arguments)

    def _split_off_repeated_factors(self, expr: Expr) -> list[tuple[Ratio, int]]:
        """Return `expr` as a list of (factor, exponent), with some repeated factors split off.

        Those are the ones that never change sign, and the others stay multiplied together. The ring
        cannot itself see the sign of a factor such as 2 + sin(t), which it writes in exponentials.
        """
        unfactored = self.element_of(expr)
        if is_constant(expr) or (factorization := factor_if_short(expr)) is None:
            return [(unfactored, 1)]
        product, variables = factorization
        if all(abs(k) == 1 for _, k in product.polynomial_powers()):
            return [(unfactored, 1)]
        repeated, rest = [], self.one
        for polynomial, k in product.polynomial_powers():
            factor = to_expr(polynomial, variables)
            element, factor_signs = self.element_of(factor), evident_signs(factor, self.assumptions)
            keeps_sign = factor_signs <= NONNEGATIVE or factor_signs <= NONPOSITIVE
            if abs(k) > 1 and keeps_sign and not self.signs(self.reduced(element)) <= factor_signs:
                sign = self.constant(1 if factor_signs <= NONNEGATIVE else -1)
                repeated.append((self.mul(sign, element), k))
                element = sign
            rest = self.mul(rest, self.power(element, k))
        return [*repeated, (rest, 1)] if repeated else [(unfactored, 1)]

    def _as_opaque_atom(self, expr: Expr, key: Hashable, arguments: Sequence[Expr] = ()) -> Ratio:
        """Return `expr` as one variable of the ring, without taking it apart.

        What is evident of its sign and value is recorded.
        """
        atom = self.find_or_add_atom(
            (key, len(arguments)),
            *(self.reduced(self.element_of(argument)) for argument in arguments),
        )
        atom.signs &= evident_signs(expr, self.assumptions)
        atom.is_integer |= is_evidently_integer(expr)
        if is_constant(expr) and not has_units(expr) and not expr.is_Float:
            atom.ball = lambda bits: enclose(expr, bits)
        a = self.variable(atom.index)
        if atom.is_integer and not atom.signs & ZERO and len(atom.signs) == 1:
            step = self.one if atom.signs == POSITIVE else self.constant(-1)
            self.record_signs(self.sub(a, step), atom.signs | ZERO)
        return a

    def signs_of(self, expr: Expr) -> Signs:
        """Return the signs that `expr` can have in this case."""
        return self.signs(self.reduced(self.element_of(expr))) & evident_signs(
            expr, self.assumptions
        )

    def has_sign(self, expr: Expr, wanted: Signs, ordered: bool = False) -> bool | None:
        """Return whether the sign of `expr` is among `wanted`, or None if that is undecided.

        `ordered` says that `expr` comes from a comparison, so it is defined only where it is real.
        """
        possible = self.signs_of(expr) & (REAL if ordered else ANY_SIGN)
        if not possible:
            raise ZeroDivisionError
        if possible <= wanted or not possible & wanted:
            return possible <= wanted
        if self.undecided_condition is None:
            self.undecided_condition = (expr, possible & wanted, possible - wanted)
        return None

    def _has_sign_if_defined(self, expr: Expr, wanted: Signs, ordered: bool) -> bool | None:
        """Return whether one comparison in a compound condition holds, or None if undecided.

        It is None too if the comparison may be undefined. One inequality among several may be
        undefined where the whole condition is not.
        """
        for part in sympy.preorder_traversal(expr):
            record = function_info_of(part)[0]
            if record and (record.poles or record.needs_real_arguments) and not is_constant(part):
                return None
            if part.is_Pow and not evident_signs(part.exp) <= NONNEGATIVE:
                is_defined = self.has_sign(part.base, NONZERO)
                if is_defined is None or not part.exp.is_Rational:
                    return None
                if not is_defined:
                    raise ZeroDivisionError
        if ordered and (possible := self.signs_of(expr)) > NONREAL:
            if self.undecided_condition is None:
                self.undecided_condition = (expr, possible & REAL, NONREAL)
            return None
        return self.has_sign(expr, wanted, ordered)

    def _convert_piecewise(self, expr: Expr) -> Ratio:
        """Return the branch of a Piecewise that applies, or an atom if that is undecided."""
        for pair in expr.args:
            sign_test = self.has_sign if pair.cond.is_Relational else self._has_sign_if_defined
            holds = piecewise_condition_truth(pair.cond, sign_test)
            if holds is None:
                return self._as_opaque_atom(expr, expr)
            if holds:
                return self.element_of(pair.expr)
        raise ZeroDivisionError

    def _convert_known_call(
        self, call: Expr, record: FunctionInfo, arguments: tuple[Expr, ...]
    ) -> Ratio:
        """Return the element for a call of a known function, by the first identity that applies."""
        values = [self.reduced(self.element_of(argument)) for argument in arguments]
        if record.head is sympy.exp:
            return self.exp(values[0])
        if record.head is sympy.log:
            factors = self._split_off_repeated_factors(arguments[0])
            return reduce(
                self.add,
                (self.mul(self.constant(k), self.log(argument)) for argument, k in factors),
            )
        if record.head is sympy.conjugate:
            return self._convert_conjugate(arguments[0])
        if record.head is sympy.Abs:
            return self._convert_absolute_value(arguments[0])
        if (exact := self._exact_value_of_call(call, record, values)) is not None:
            return exact
        self._arguments_seen_by_function.setdefault(record.head, []).append(values)
        for identity in record.identities:
            if self._identity_applies(identity, record, arguments, values):
                return self.element_of(apply_formula(identity.value, arguments))
        if (
            record.parity
            and values[0].unfactored
            and values[0].numerator().leading_coefficient() < 0
        ):
            reflected = unevaluated(call.func, unevaluated(sympy.Mul, -1, arguments[0]))
            return self.mul(self.constant(record.parity), self.element_of(reflected))
        return self._as_opaque_atom(call, record.head, arguments)

    def _exact_value_of_call(
        self, call: Expr, record: FunctionInfo, values: Sequence[Ratio]
    ) -> Ratio | None:
        """Return the exact value of a call, or None.

        It is an integer that an enclosure pins down, or SymPy's value at small rational arguments.
        """
        if record.jump_thresholds and is_constant(call) and not has_units(call):
            for bits in rising_precisions(MAX_PRECISION_BITS_FOR_SIGN):
                if (integer_value := exact_integer(enclose(call, bits))) is not None:
                    return self.constant(integer_value)
        numbers = [item for a in values if (item := self.as_rational(a)) is not None]
        if record.enclose is None or len(numbers) < len(values):
            return None
        if any(abs(item) * len(numbers) ** 3 > _MAX_ARGUMENT_FOR_EXACT_VALUE for item in numbers):
            return None
        try:
            exact = record.head(*map(coefficient_to_sympy, numbers))
        except (ValueError, TypeError, NotImplementedError, ArithmeticError):
            return None
        has_only_rationals_and_pi = all(
            item.is_Rational or item is sympy.pi for item in exact.atoms()
        )
        if not has_only_rationals_and_pi or exact.atoms(sympy.Function):
            return None
        unevaluated_call = unevaluated(record.head, *map(coefficient_to_sympy, numbers))
        ball, exact_ball = (
            enclose(item, INITIAL_PRECISION_BITS) for item in (unevaluated_call, exact)
        )
        return self.element_of(exact) if ball.is_finite() and ball.overlaps(exact_ball) else None

    def _identity_applies(
        self,
        identity: Identity,
        record: FunctionInfo,
        arguments: Sequence[Expr],
        values: Sequence[Ratio],
    ) -> bool:
        """True if the conditions of `identity` are proved for these arguments."""
        if identity.recurrence_step and not self._recurrence_reaches_seen_call(
            record, values, identity.recurrence_step
        ):
            return False
        for value, wanted, must_be_integer in identity.conditions:
            condition = apply_formula(value, arguments)
            if must_be_integer and not self.is_integer(self.reduced(self.element_of(condition))):
                return False
            if not self.has_sign(condition, wanted, record.needs_real_arguments):
                return False
        return True

    def _recurrence_reaches_seen_call(
        self, record: FunctionInfo, values: Sequence[Ratio], step: int
    ) -> bool:
        """True if this function was already met with arguments that differ from these by integers.

        The first argument must differ by only a few steps, in the direction `step`, so that a
        recurrence links the two calls.
        """
        for other_values in self._arguments_seen_by_function[record.head]:
            gaps = [
                self.as_rational(self.reduced(self.sub(b, a))) for a, b in zip(values, other_values)
            ]
            if all(gap is not None and gap.q == 1 for gap in gaps):
                if 0 < (gaps[0] or 0) * step <= _MAX_RECURRENCE_STEPS:
                    return True
        return False

    def _convert_conjugate(self, z: Expr) -> Ratio:
        """Return the element for the complex conjugate of `z`."""
        conjugated, a = conjugate(z, self.assumptions), self.reduced(self.element_of(z))
        if self.signs(a) <= REAL:
            return a
        if conjugated != unevaluated(sympy.conjugate, z):
            return self.element_of(conjugated)
        element = self._as_opaque_atom(conjugated, sympy.conjugate, [z])
        if z.is_Pow and z.exp.is_Rational and z.exp.p == 1:  # It is a root of the conjugate.
            (atom,) = self.atoms_in(element)
            self.add_relation(atom, int(z.exp.q), self._convert_conjugate(z.base))
        return element

    def _convert_absolute_value(self, z: Expr) -> Ratio:
        """Return the element for |z|."""
        if z.is_Mul:
            return self.product(map(self._convert_absolute_value, z.args))
        if z.is_Pow and self.signs_of(z.exp) <= REAL:
            return self.principal_power(
                self._convert_absolute_value(z.base), self.element_of(z.exp)
            )
        possible = self.signs_of(z)
        if possible <= REAL and (is_nonnegative := self.has_sign(z, NONNEGATIVE)) is not None:
            return self.element_of(z) if is_nonnegative else self.negate(self.element_of(z))
        square = self.reduced(self.mul(self.element_of(z), self._convert_conjugate(z)))
        self.record_signs(square, POSITIVE | possible & ZERO)
        return self.principal_power(square, self.from_rational(sympy.S.Half))
