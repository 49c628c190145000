"""What the fields of expressions share: their names, their conjugates and their signs."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import Any

import sympy
from flint import acb, arb
from gmpy2 import mpq
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef, UndefinedFunction

from ...domains.domain import Domain
from ...domains.ring import E
from ...domains.trees import not_in
from ...errors import UndecidableError, quoted
from ...runtime.limiting import limit, limits
from ...syntax.numerals import RationalNumber
from ..expressions.balls import FIRST_PRECISION, enclose, precisions, working_precision
from ..expressions.conjugates import conjugate, stand_ins
from ..expressions.pieces import fold, is_constant
from ..expressions.printing import expression_text, sort_key

Prover = Callable[[Expr], bool]


def is_zero_on_sight(expr: Expr) -> bool:
    return expr == 0


class GeneratedField(Domain[E]):
    """The field that some pieces generate over the prime field.

    `real` holds pieces that count as real though SymPy does not know it: those of the factors of
    `ldl` and `cholesky`. `prover` proves zero an expression that may lie outside the field.
    """

    is_closed = False
    generators: tuple[Expr, ...]

    def __init__(
        self, found: frozenset[Expr], characteristic: int, real: frozenset[Expr], prover: Prover
    ) -> None:
        self.pieces, self.characteristic, self.real = found, characteristic, real
        self.prover = prover
        self._degree_limit = limit("algebraic_degree")  # it bears on which the generators are
        self.has_parameters = not all(map(is_constant, found))
        self.has_size = not self.has_parameters and not characteristic

    def __repr__(self) -> str:
        base = f"GF({mpq(self.characteristic)})" if self.characteristic else "QQ"
        return f"{base}({', '.join(expression_text(x, ('i',)) for x in self.generators)})"

    def __reduce__(self) -> tuple[object, ...]:
        return _rebuilt, (
            type(self),
            self._degree_limit,
            self.pieces,
            self.characteristic,
            self.real,
            self.prover,
        )

    def key(self) -> object:
        return self.pieces, self.generators, self.characteristic, self.real

    @abstractmethod
    def piece(self, piece: Expr) -> E:
        """The element that a piece is. Raises `KeyError` if it is none."""

    @abstractmethod
    def ball(self, a: E, bits: int) -> acb:
        """An enclosure of an element."""

    def convert(self, value: Expr | RationalNumber) -> E:
        """An integer, a fraction, or a SymPy expression in the field's pieces."""
        if not isinstance(value, sympy.Expr):
            return self.from_rational(value)
        try:
            return fold(value, self, self.piece)
        except KeyError:
            raise not_in(self, quoted(expression_text(value))) from None

    @abstractmethod
    def to_value(self, a: E) -> Expr: ...

    @cached_property
    def _free_symbols(self) -> list[Symbol]:
        found = set().union(*(piece.free_symbols for piece in self.pieces))
        return sorted((x for x in found if isinstance(x, sympy.Symbol)), key=sort_key)

    def symbols(self) -> Sequence[Symbol]:
        return self._free_symbols

    def functions(self) -> Sequence[UndefinedFunction]:
        found = {call.func for piece in self.pieces for call in piece.atoms(AppliedUndef)}
        return sorted(found, key=str)

    def to_text(self, a: E, declared: Collection[str] = ()) -> str:
        return expression_text(self.to_value(a), declared)

    def conjugate(self, a: E) -> E:
        return self.convert(self.conjugate_value(a))

    def conjugate_value(self, a: E) -> Expr:
        return self.to_value(a) if self.characteristic else conjugate(self.to_value(a), self.real)

    @cached_property
    def has_conjugates(self) -> bool:  # type: ignore[override]
        return not self.characteristic and any(conjugate(x, self.real) != x for x in self.pieces)

    def compare_abs(self, a: E, b: E) -> int:
        if not self.has_size:
            return super().compare_abs(a, b)

        def squares() -> Expr:
            x, y = self.to_value(a), self.to_value(b)
            return x * conjugate(x, self.real) - y * conjugate(y, self.real)

        if self.is_zero(self.sub(a, b)) or self.is_zero(self.add(a, b)):
            return 0
        return _decide_sign(
            lambda bits: abs(self.ball(a, bits)) - abs(self.ball(b, bits)), squares, self.prover
        )

    def sign(self, a: E) -> int | None:
        if self.characteristic:
            return None
        value = self.to_value(a)
        if is_constant(value):
            return _decide_sign(lambda bits: enclose(value, bits).real, lambda: value, self.prover)
        value = value.xreplace(stand_ins(self.real))
        if value.is_positive:
            return 1
        return -1 if value.is_nonpositive or sympy.expand(-value).is_nonnegative else None


def _rebuilt(
    kind: type[GeneratedField[E]], degree_limit: int, *arguments: Any
) -> GeneratedField[E]:
    with limits(algebraic_degree=degree_limit):
        return kind(*arguments)


def _decide_sign(ball: Callable[[int], arb], exact: Callable[[], Expr], is_zero: Prover) -> int:
    """The sign of a real number, given its enclosures and an expression that vanishes with it."""
    for bits in precisions():
        with working_precision(bits):
            value = ball(bits)
        if value > 0 or value < 0:
            return 1 if value > 0 else -1
        if bits == FIRST_PRECISION and is_zero(exact()):
            return 0
    raise undecidable(exact())


def undecidable(expr: Expr) -> UndecidableError:
    text = expression_text(expr)
    text = text if len(text) < 400 else f"{text[:400]}..."
    return UndecidableError(
        f"{text} could be proved neither zero nor nonzero (together with the pivots before it). "
        "Simplify the entries, give the symbols assumptions or values, or raise the limit 'precision'."
    )
