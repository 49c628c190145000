"""An expression as a rational function of atoms, by the identities of its functions' records.

Nothing here evaluates with SymPy. An identity is used only where its conditions are proved, or are
among the assumptions of the case at hand. `ZeroDivisionError` means that the expression is not
defined anywhere in that case.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import reduce

import sympy
from sympy import Expr

from ...domains.ring import in_pairs
from ..algebra.polynomials import to_expr, to_number
from ..algebra.ratio import Ratio
from ..enclosures.balls import enclose
from ..enclosures.precision import FIRST_PRECISION, precisions
from ..expressions.binding import Partial
from ..expressions.holding import BINDERS, held
from ..expressions.pieces import is_algebraic
from ..expressions.signs import (
    ANY,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    REAL,
    UNREAL,
    ZERO,
    Signs,
)
from ..expressions.unknowns import has_units, in_base_units, is_constant, is_indexed, is_unit
from ..functions.catalog import record_of, truth
from ..functions.record import Identity, Record, applied, integer
from .conjugates import conjugate
from .exponentials import Exponentials
from .facts import SIGN_PRECISION, Given, evident_signs, is_whole
from .piece_factors import factored
from .sums import Sums

Case = Sequence[tuple[Expr, Signs]]
_FARTHEST_STEP = 64
_LARGEST_EXACT = 1000  # of a lone argument at which SymPy's exact value is asked for


class NormalForm(Exponentials):
    """`open` is the first condition that could not be decided, with the signs on each side."""

    def __init__(self, size: int, given: Given, case: Case) -> None:
        super().__init__(size)
        self.given, self.case = given, case
        self.open: tuple[Expr, Signs, Signs] | None = None
        self._done: dict[Expr, Ratio] = {}
        self._calls: dict[type, list[Sequence[Ratio]]] = {}
        self._sums = Sums(self, self.of)

    def anew(self, expr: Expr) -> Ratio:
        """Each pass knows the atoms of those before, and so can do with fewer."""
        self._done.clear()
        self.open = None
        for condition, known in self.case:
            self._assume(condition, known)
        return self.of(expr)

    def _assume(self, condition: Expr, known: Signs) -> None:
        a = self.reduced(self.of(condition))
        if not self.signs(a) & known:
            raise ZeroDivisionError
        self.learn(a, known)
        if known == ZERO and not any(atom.singular for atom in self.in_use(a)):
            f = a.numerator()
            for atom in reversed(self.used(f)):
                slope = f.derivative(atom.index)
                if slope.is_constant() and atom.index not in self.numbers.variables:
                    self.relate(atom, 1, Ratio(self.ring.gen(atom.index) - f / slope, {}))
                    break
        self._done.clear()

    def of(self, expr: Expr) -> Ratio:
        if expr not in self._done:
            self._done[expr] = self._of(expr)
        return self._done[expr]

    def _of(self, expr: Expr) -> Ratio:
        if expr.is_Rational:
            return self.from_rational(expr)
        if expr.is_Add:
            return in_pairs(self.add, list(map(self.of, expr.args)))
        if expr.is_Mul:
            return reduce(self.mul, map(self.of, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            base = self.of(expr.base)
            if expr.exp < 0 and self.case and self.signs(self.reduced(base)) == ZERO:
                raise ZeroDivisionError
            return self.power(base, int(expr.exp))
        if is_algebraic(expr):
            return self.number(expr)
        if expr.is_Pow:
            exponent = self.of(expr.exp)
            return self.product(
                self.raised(factor, self.mul(self.constant(k), exponent))
                for factor, k in self._repeated_factors(expr.base)
            )
        if expr is sympy.pi or expr is sympy.E:
            return self.pi if expr is sympy.pi else self.exp(self.one)
        if is_unit(expr) and (size := in_base_units(expr)) is not None:
            return self.of(size)
        if isinstance(expr, sympy.Idx):
            return self.of(expr.label)
        if is_indexed(expr):
            return self.named(expr, expr.args[0], expr.args[1:])
        if isinstance(expr, sympy.Piecewise):
            return self._cases(expr)
        if isinstance(expr, BINDERS):
            return self._sums.of(expr)
        if partial := Partial.of(expr):
            return self.named(expr, partial.call.func, (*partial.call.args, *partial.orders))
        record, arguments = record_of(expr)
        if record is None or any(isinstance(x, sympy.Tuple) for x in arguments):
            return self.named(expr, expr)
        return self._call(expr, record, arguments)

    def _repeated_factors(self, expr: Expr) -> list[tuple[Ratio, int]]:
        """Return `expr` as powers of its repeated factors that keep their sign, and one rest.

        The ring cannot see the sign of a factor such as 2 + sin(t), which it holds in exponentials.
        """
        whole = self.of(expr)
        if is_constant(expr) or (factorization := factored(expr)) is None:
            return [(whole, 1)]
        value, variables = factorization
        if all(abs(k) == 1 for _, k in value.parts()):
            return [(whole, 1)]
        repeated, rest = [], self.one
        for polynomial, k in value.parts():
            factor = to_expr(polynomial, variables)
            element, known = self.of(factor), evident_signs(factor, self.given)
            keeps_sign = known <= NONNEGATIVE or known <= NONPOSITIVE
            if abs(k) > 1 and keeps_sign and not self.signs(self.reduced(element)) <= known:
                sign = self.constant(1 if known <= NONNEGATIVE else -1)
                repeated.append((self.mul(sign, element), k))
                element = sign
            rest = self.mul(rest, self.power(element, k))
        return [*repeated, (rest, 1)] if repeated else [(whole, 1)]

    def named(self, expr: Expr, key: Hashable, arguments: Sequence[Expr] = ()) -> Ratio:
        """The atom that `expr` is, with what is evident of it."""
        atom = self.atom((key, len(arguments)), *(self.reduced(self.of(x)) for x in arguments))
        atom.signs &= evident_signs(expr, self.given)
        atom.is_whole |= is_whole(expr)
        if is_constant(expr) and not has_units(expr) and not expr.is_Float:
            atom.ball = lambda bits: enclose(expr, bits)
        a = self.variable(atom.index)
        if atom.is_whole and not atom.signs & ZERO and len(atom.signs) == 1:
            step = self.one if atom.signs == POSITIVE else self.constant(-1)
            self.learn(self.sub(a, step), atom.signs | ZERO)
        return a

    def signs_of(self, expr: Expr) -> Signs:
        return self.signs(self.reduced(self.of(expr))) & evident_signs(expr, self.given)

    def has(self, expr: Expr, wanted: Signs, ordered: bool = False) -> bool | None:
        possible = self.signs_of(expr) & (REAL if ordered else ANY)
        if not possible:
            raise ZeroDivisionError
        if possible <= wanted or not possible & wanted:
            return possible <= wanted
        self.open = self.open or (expr, possible & wanted, possible - wanted)
        return None

    def _part_has(self, expr: Expr, wanted: Signs, ordered: bool) -> bool | None:
        """An inequality among others may be undefined where the whole is not."""
        for part in sympy.preorder_traversal(expr):
            record = record_of(part)[0]
            if record and (record.poles or record.ordered) and not is_constant(part):
                return None
            if part.is_Pow and not evident_signs(part.exp) <= NONNEGATIVE:
                if (is_defined := self.has(part.base, NONZERO)) is None or not part.exp.is_Rational:
                    return None
                if not is_defined:
                    raise ZeroDivisionError
        if ordered and (possible := self.signs_of(expr)) > UNREAL:
            self.open = self.open or (expr, possible & REAL, UNREAL)
            return None
        return self.has(expr, wanted, ordered)

    def _cases(self, expr: Expr) -> Ratio:
        for pair in expr.args:
            if (
                holds := truth(pair.cond, self.has if pair.cond.is_Relational else self._part_has)
            ) is None:
                return self.named(expr, expr)
            if holds:
                return self.of(pair.expr)
        raise ZeroDivisionError

    def _call(self, call: Expr, record: Record, arguments: tuple[Expr, ...]) -> Ratio:
        values = [self.reduced(self.of(x)) for x in arguments]
        if record.head is sympy.exp:
            return self.exp(values[0])
        if record.head is sympy.log:
            factors = self._repeated_factors(arguments[0])
            return reduce(self.add, (self.mul(self.constant(k), self.log(x)) for x, k in factors))
        if record.head is sympy.conjugate:
            return self._conjugate(arguments[0])
        if record.head is sympy.Abs:
            return self._size(arguments[0])
        if (exact := self._exact(call, record, values)) is not None:
            return exact
        self._calls.setdefault(record.head, []).append(values)
        for identity in record.identities:
            if self._applies(identity, record, arguments, values):
                return self.of(applied(identity.value, arguments))
        if record.parity and values[0].body and values[0].numerator().leading_coefficient() < 0:
            mirrored = held(call.func, held(sympy.Mul, -1, arguments[0]))
            return self.mul(self.constant(record.parity), self.of(mirrored))
        return self.named(call, record.head, arguments)

    def _exact(self, call: Expr, record: Record, values: Sequence[Ratio]) -> Ratio | None:
        """An integer that an enclosure is exactly, or SymPy's value at small rational numbers."""
        if record.jumps and is_constant(call) and not has_units(call):
            for bits in precisions(SIGN_PRECISION):
                if (whole := integer(enclose(call, bits))) is not None:
                    return self.constant(whole)
        numbers = [x for a in values if (x := self.rational(a)) is not None]
        if record.enclose is None or len(numbers) < len(values):
            return None
        if any(abs(x) * len(numbers) ** 3 > _LARGEST_EXACT for x in numbers):
            return None
        try:
            found = record.head(*map(to_number, numbers))
        except (ValueError, TypeError, NotImplementedError, ArithmeticError):
            return None
        is_plain = all(x.is_Rational or x is sympy.pi for x in found.atoms())
        if not is_plain or found.atoms(sympy.Function):
            return None
        given = held(record.head, *map(to_number, numbers))
        ball, other = (enclose(x, FIRST_PRECISION) for x in (given, found))
        return self.of(found) if ball.is_finite() and ball.overlaps(other) else None

    def _applies(
        self, identity: Identity, record: Record, arguments: Sequence[Expr], values: Sequence[Ratio]
    ) -> bool:
        if identity.step and not self._is_on_the_way(record, values, identity.step):
            return False
        for value, wanted, whole in identity.where:
            condition = applied(value, arguments)
            if whole and not self.is_whole(self.reduced(self.of(condition))):
                return False
            if not self.has(condition, wanted, record.ordered):
                return False
        return True

    def _is_on_the_way(self, record: Record, values: Sequence[Ratio], step: int) -> bool:
        for others in self._calls[record.head]:
            gaps = [self.rational(self.reduced(self.sub(b, a))) for a, b in zip(values, others)]
            if all(x is not None and x.q == 1 for x in gaps):
                if 0 < (gaps[0] or 0) * step <= _FARTHEST_STEP:
                    return True
        return False

    def _conjugate(self, z: Expr) -> Ratio:
        mirrored, a = conjugate(z, self.given), self.reduced(self.of(z))
        if self.signs(a) <= REAL:
            return a
        if mirrored != held(sympy.conjugate, z):
            return self.of(mirrored)
        found = self.named(mirrored, sympy.conjugate, [z])
        if z.is_Pow and z.exp.is_Rational and z.exp.p == 1:  # it is a root of the conjugate
            (atom,) = self.in_use(found)
            self.relate(atom, int(z.exp.q), self._conjugate(z.base))
        return found

    def _size(self, z: Expr) -> Ratio:
        if z.is_Mul:
            return self.product(map(self._size, z.args))
        if z.is_Pow and self.signs_of(z.exp) <= REAL:
            return self.raised(self._size(z.base), self.of(z.exp))
        known = self.signs_of(z)
        if known <= REAL and (is_plus := self.has(z, NONNEGATIVE)) is not None:
            return self.of(z) if is_plus else self.negate(self.of(z))
        square = self.reduced(self.mul(self.of(z), self._conjugate(z)))
        self.learn(square, POSITIVE | known & ZERO)
        return self.raised(square, self.from_rational(sympy.S.Half))
