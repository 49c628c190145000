"""What the fields of expressions share: their names, their conjugates and their signs."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import Any

import sympy
from gmpy2 import mpq
from sympy.core.function import AppliedUndef

from ...domains.field import Element, Field
from ...domains.trees import not_in
from ...errors import UndecidableError, quoted
from ...runtime.limiting import limit, limits
from ..expressions.balls import FIRST_PRECISION, Ball, enclose, precisions, working_precision
from ..expressions.conjugates import conjugate, stand_ins
from ..expressions.pieces import Expr, fold, is_constant
from ..expressions.printing import expression_text, sort_key

Prover = Callable[[Expr], bool]


def is_zero_on_sight(expr: Expr) -> bool:
    return expr == 0


class GeneratedField(Field):
    """The field that some pieces generate over the prime field.

    `real` holds pieces that count as real though SymPy does not know it: those of the factors of
    `ldl` and `cholesky`. `prover` proves zero an expression that may lie outside the field.
    """

    _built_in = True
    generators: tuple[Expr, ...]

    def __init__(
        self, found: frozenset[Expr], characteristic: int, real: frozenset[Expr], prover: Prover
    ) -> None:
        self.pieces, self.characteristic, self.real = found, characteristic, real
        self.prover = prover
        self._degree_limit = limit("algebraic_degree")  # it bears on which the generators are
        self._symbolic = not all(map(is_constant, found))

    def __repr__(self) -> str:
        base = f"GF({mpq(self.characteristic)})" if self.characteristic else "QQ"
        return f"{base}({', '.join(expression_text(x, ('i',)) for x in self.generators)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (
            type(self),
            self._degree_limit,
            self.pieces,
            self.characteristic,
            self.real,
            self.prover,
        )

    def _identity(self) -> Any:
        return self.pieces, self.generators, self.characteristic, self.real

    @abstractmethod
    def _piece(self, piece: Expr) -> Element:
        """The element that a piece is. Raises `KeyError` if it is none."""

    @abstractmethod
    def _ball(self, a: Element, bits: int) -> Ball:
        """An enclosure of an element."""

    def convert(self, value: Any) -> Element:
        """An integer, a fraction, or a SymPy expression in the field's pieces."""
        if not isinstance(value, sympy.Expr):
            return self._from_rational(value)
        try:
            return fold(value, self, self._piece)
        except KeyError:
            raise not_in(self, quoted(expression_text(value))) from None

    def to_text(self, a: Element) -> str:
        return expression_text(self.to_value(a))

    @cached_property
    def _free_symbols(self) -> list[Expr]:
        found = set().union(*(piece.free_symbols for piece in self.pieces))
        return sorted((x for x in found if isinstance(x, sympy.Symbol)), key=sort_key)

    def _symbols(self) -> Sequence[Expr]:
        return self._free_symbols

    def _functions(self) -> Sequence[Any]:
        found = {call.func for piece in self.pieces for call in piece.atoms(AppliedUndef)}
        return sorted(found, key=str)

    def _text(self, a: Element, declared: Collection[str]) -> str:
        return expression_text(self.to_value(a), declared)

    def conjugate(self, a: Element) -> Element:
        return self.convert(self._conjugate_value(self.to_value(a)))

    def _conjugate_value(self, expr: Expr) -> Expr:
        return expr if self.characteristic else conjugate(expr, self.real)

    @property
    def _has_size(self) -> bool:
        return not self._symbolic and not self.characteristic

    def compare_abs(self, a: Element, b: Element) -> int:
        if not self._has_size:
            return Field.compare_abs(self, a, b)

        def squares() -> Expr:
            x, y = self.to_value(a), self.to_value(b)
            return x * conjugate(x, self.real) - y * conjugate(y, self.real)

        if self.is_zero(self.sub(a, b)) or self.is_zero(self.add(a, b)):
            return 0
        return _decide_sign(
            lambda bits: abs(self._ball(a, bits)) - abs(self._ball(b, bits)), squares, self.prover
        )

    def _sign(self, a: Element) -> int | None:
        if self.characteristic:
            return None
        value = self.to_value(a)
        if is_constant(value):
            return _decide_sign(lambda bits: enclose(value, bits).real, lambda: value, self.prover)
        value = value.xreplace(stand_ins(self.real))
        if value.is_positive:
            return 1
        return -1 if value.is_nonpositive or sympy.expand(-value).is_nonnegative else None


def _rebuilt(kind: type[GeneratedField], degree_limit: int, *arguments: Any) -> GeneratedField:
    with limits(algebraic_degree=degree_limit):
        return kind(*arguments)


def _decide_sign(ball: Callable[[int], Any], exact: Callable[[], Expr], is_zero: Prover) -> int:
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
