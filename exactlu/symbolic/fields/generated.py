"""What the fields of expressions share: their names, their conjugates and their signs."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

import sympy
from flint import acb, arb
from gmpy2 import mpq
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef, UndefinedFunction

from ...domains.ring import E, in_pairs
from ...domains.trees import not_in
from ...errors import LimitError, UndecidableError, quoted, warn_of_failed_check
from ...runtime.lazy import cached_property
from ...runtime.limiting import FORMULAS_REMEDY, limit, limits
from ...syntax.numerals import RationalNumber
from ..algebra.polynomials import Polynomial
from ..enclosures.balls import enclose
from ..enclosures.points import Point
from ..enclosures.precision import FIRST_PRECISION, precisions, working_precision
from ..expressions.holding import BINDERS, Kept, difference, held
from ..expressions.pieces import fold
from ..expressions.printing import expression_text, sort_key
from ..expressions.unknowns import has_units, is_constant
from ..functions.catalog import first_opaque
from ..proofs.conjugates import conjugate
from ..proofs.evaluating import evaluated
from ..proofs.proving import proves_zero
from .symbolic_domain import SymbolicDomain

_REMEMBERED = 4096


class GeneratedField(SymbolicDomain[E]):
    """The field that some pieces generate over the prime field."""

    point = Point()  # where `ball` encloses an element
    generators: tuple[Expr, ...]

    def __init__(self, found: Iterable[Expr], characteristic: int = 0) -> None:
        self.pieces, self.characteristic = frozenset(found), characteristic
        self._degree_limit = limit("algebraic_degree")  # it bears on which the generators are
        self.has_parameters = any(not is_constant(x) or has_units(x) for x in self.pieces)
        self._terms: dict[Expr, E] = {}
        self.has_size = not self.has_parameters and not characteristic

    def __repr__(self) -> str:
        base = f"GF({mpq(self.characteristic)})" if self.characteristic else "QQ"
        return f"{base}({', '.join(expression_text(x, ('i',)) for x in self.generators)})"

    def __reduce__(self) -> tuple[object, ...]:
        kept = list(map(Kept, self.pieces))
        return _rebuilt, (type(self), self._degree_limit, kept, self.characteristic)

    def key(self) -> object:
        return self.pieces, self.generators, self.characteristic

    @abstractmethod
    def piece(self, piece: Expr) -> E:
        """The element that a piece is. Raises `KeyError` if it is none."""

    @abstractmethod
    def ball(self, a: E, bits: int) -> acb:
        """An enclosure of an element."""

    @abstractmethod
    def to_polynomial(self, a: E) -> Polynomial:
        """An element with no denominator, as a polynomial in the variables of the field's ring."""

    @abstractmethod
    def from_polynomial(self, polynomial: Polynomial) -> E: ...

    def convert(self, value: Expr | RationalNumber) -> E:
        """An integer, a fraction, or a SymPy expression in the field's pieces."""
        if not isinstance(value, sympy.Expr):
            return self.from_rational(value)
        if value in self._terms:
            return self._terms[value]
        try:
            return in_pairs(self.add, list(map(self._term, sympy.Add.make_args(value))))
        except KeyError:
            raise not_in(self, quoted(expression_text(value))) from None

    def _term(self, term: Expr) -> E:
        """The entries of a matrix have many terms in common."""
        if (found := self._terms.get(term)) is None:
            found = fold(term, self, self.piece)
            if len(self._terms) < _REMEMBERED:
                self._terms[term] = found
        return found

    @abstractmethod
    def to_expression(self, a: E) -> Expr:
        """An element in the field's own pieces."""

    def plainest(self, a: E) -> Expr | None:
        """An element in other pieces, if that is shorter."""
        return None

    def check_shorter_form(self, a: E, shorter: acb) -> bool:
        """Return whether a shorter form with this enclosure may stand for `a`. Warn if not."""
        longer = self.ball(a, FIRST_PRECISION)
        if longer.is_finite() and shorter.is_finite() and not longer.overlaps(shorter):
            warn_of_failed_check("the shorter form of an expression")
            return False
        return True

    def to_value(self, a: E) -> Expr:
        shorter = self.plainest(a)
        if shorter is None or not self.check_shorter_form(
            a, enclose(shorter, FIRST_PRECISION, self.point)
        ):
            return self.to_expression(a)
        if len(self._terms) < 2 * _REMEMBERED:
            self._terms[shorter] = a
        return shorter

    @cached_property
    def _free_symbols(self) -> list[Symbol]:
        return free_symbols(self.pieces)

    def symbols(self) -> Sequence[Symbol]:
        return self._free_symbols

    def functions(self) -> Sequence[UndefinedFunction]:
        found = {call.func for piece in self.pieces for call in piece.atoms(AppliedUndef)}
        return sorted(found, key=str)

    def to_text(self, a: E, declared: Collection[str] = ()) -> str:
        return expression_text(self.to_value(a), declared)

    def conjugate(self, a: E) -> E:
        return (
            a
            if self.characteristic
            else self.convert(conjugate(self.to_expression(a), make=evaluated))
        )

    def compare_abs(self, a: E, b: E) -> int:
        if not self.has_size:
            return super().compare_abs(a, b)

        def squares() -> Expr:
            values = self.to_value(a), self.to_value(b)
            return difference(*(held(sympy.Mul, x, conjugate(x)) for x in values))

        if self.is_zero(self.sub(a, b)) or self.is_zero(self.add(a, b)):
            return 0
        return _decide_sign(lambda bits: abs(self.ball(a, bits)) - abs(self.ball(b, bits)), squares)

    def sign(self, a: E) -> int | None:
        if self.characteristic or not is_constant(value := self.to_value(a)) or has_units(value):
            return None
        return _decide_sign(lambda bits: enclose(value, bits).real, lambda: value)


def free_symbols(pieces: Iterable[Expr]) -> list[Symbol]:
    found = set().union(*(piece.free_symbols for piece in pieces))
    return sorted((x for x in found if isinstance(x, sympy.Symbol)), key=sort_key)


def _rebuilt(
    kind: type[GeneratedField[E]], degree_limit: int, *arguments: Any
) -> GeneratedField[E]:
    with limits(algebraic_degree=degree_limit):
        return kind(*arguments)


def _decide_sign(ball: Callable[[int], arb], exact: Callable[[], Expr]) -> int:
    """The sign of a real number, given its enclosures and an expression that vanishes with it."""
    for bits in precisions():
        with working_precision(bits):
            value = ball(bits)
        if value > 0 or value < 0:
            return 1 if value > 0 else -1
        if bits == FIRST_PRECISION and proves_zero(exact()):
            return 0
    raise undecidable(exact())


def undecidable(expr: Expr, stopped: LimitError | None = None) -> UndecidableError:
    """`stopped` is the limit that ended the search for a proof of zero, if one did."""
    text = expression_text(expr)
    text = text if len(text) < 400 else f"{text[:400]}..."
    if (unknown := first_opaque(expr)) is not None:
        remedy = (
            f"Nothing is known here of {quoted(expression_text(unknown), 80)}, and no limit would "
            "help: put a symbol or its value in its place."
        )
    elif stopped:
        remedy = f"In the search for a proof, {str(stopped).replace(FORMULAS_REMEDY, '')}"
    else:
        names = "'precision' or 'terms'" if expr.has(*BINDERS) else "'precision'"
        remedy = (
            "Simplify the entries, or give the symbols assumptions or values. If it is tiny but not "
            f"zero, raise the limit {names}."
        )
    return UndecidableError(
        f"{text} could be proved neither zero nor nonzero (together with the pivots before it). "
        + remedy
    )
