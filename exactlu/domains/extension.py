"""The finite fields GF(p^k), k > 1, on FLINT."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import lru_cache
from typing import SupportsInt

from flint import fmpz_mod_poly_ctx, fmpz_poly, fq_default, fq_default_ctx
from gmpy2 import mpz

from ..errors import InputError, quoted
from ..syntax.numerals import RationalNumber, rational_text
from .domain import Domain
from .native import PythonOperatorField
from .ring import F, Row


def base_p_digits(number: int, p: int) -> list[int]:
    """Return the base-p digits of a natural number, lowest first."""
    result = []
    while number:
        number, digit = divmod(number, p)
        result.append(digit)
    return result


def from_base_p_digits(coefficients: Iterable[SupportsInt], p: int) -> int:
    """Return the integer whose base-p digits, lowest first, are the coefficients modulo p."""
    number = 0
    for coefficient in reversed(list(coefficients)):
        number = number * p + int(coefficient) % p
    return number


def conway_modulus(p: int, k: int) -> int:
    """Return Conway's polynomial for GF(p^k), as the integer whose digits are its coefficients."""
    if p >= 2**16 or p**k > 2**64:  # past this range FLINT may silently choose another
        raise InputError(
            f"GF({mpz(p)}^{k}) has no default modulus, since Conway's is used only for p < 2^16 and "
            f"p^k ≤ 2^64. Give an irreducible polynomial of degree {k} as modulus=."
        )
    return from_base_p_digits(fq_default_ctx(p, k).modulus().coeffs(), p)


class ExtensionField(PythonOperatorField[fq_default]):
    """GF(p)[a] modulo a monic irreducible polynomial.

    Callers see an element as the integer whose base-p digits are its coefficients.
    """

    family = "finite"

    def __init__(self, p: int, k: int, modulus: int) -> None:
        self.characteristic, self.degree, self.modulus, self.order = p, k, modulus, p**k
        coefficients = base_p_digits(max(modulus, 0), p)
        polynomial = fmpz_mod_poly_ctx(p)([*coefficients])
        if len(coefficients) != k + 1 or coefficients[-1] != 1:
            raise InputError(
                f"The modulus of GF({mpz(p)}^{k}) must have degree {k} and leading coefficient 1. "
                "As an integer, its base-p digits are the coefficients: x^2 + x + 1 over GF(2) is 7."
            )
        if not polynomial.is_irreducible():
            raise InputError(
                f"The modulus {polynomial} has factors over GF({mpz(p)}), so it gives no field. "
                "Choose an irreducible one, or leave modulus= out."
            )
        self.context = fq_default_ctx(modulus=polynomial, check_prime=False)
        self._element_from_integer = lru_cache(2**16)(
            lambda number: self.context(fmpz_poly([*base_p_digits(number, p)]))
        )

    def __repr__(self) -> str:
        return f"GF({mpz(self.characteristic)}^{self.degree}, modulus={mpz(self.modulus)})"

    def __reduce__(self) -> tuple[object, ...]:
        return ExtensionField, self.equality_key()

    def equality_key(self) -> tuple[int, int, int]:
        return self.characteristic, self.degree, self.modulus

    def convert(self, value: RationalNumber | str) -> fq_default:
        """Return the field element for an integer, a fraction or ``a``, the generator's name.

        An integer stands for the polynomial whose coefficients are its base-p digits.
        """
        if isinstance(value, str):
            if value != "a":
                raise InputError(
                    f"{quoted(value)} is not an element of {self}. Write an integer below "
                    f"{mpz(self.order)}, or a polynomial in a."
                )
            return self.context.gen()
        if value.denominator != 1:
            return self.from_rational(value)
        number = int(value.numerator)
        if abs(number) >= self.order:
            raise InputError(
                f"{quoted(rational_text(value))} is not an element of {self}, whose elements are "
                f"numbered from 0 to {mpz(self.order - 1)}. Reduce it, or choose a prime field."
            )
        return (
            self._element_from_integer(number)
            if number >= 0
            else -self._element_from_integer(-number)
        )

    def from_rational(self, value: RationalNumber) -> fq_default:
        """Return the element for a rational number inside an expression.

        Raises `InputError` unless its numerator and denominator are below p in size. A larger
        integer could mean its residue modulo p, or the polynomial that has its base-p digits.
        """
        if max(abs(value.numerator), value.denominator) >= self.characteristic:
            raise InputError(
                f"{quoted(rational_text(value))} is ambiguous here in {self}: it could be reduced "
                f"modulo {mpz(self.characteristic)} or stand for a polynomial. Use integers below "
                f"{mpz(self.characteristic)} and powers of a."
            )
        return self.context(int(value.numerator)) / self.context(int(value.denominator))

    def div(self, a: fq_default, b: fq_default) -> fq_default:
        return a / b

    def to_value(self, a: fq_default) -> int:
        return int(fmpz_poly([*a.to_list()])(self.characteristic))

    def to_text(self, a: fq_default, declared: Collection[str] = ()) -> str:
        return str(mpz(self.to_value(a)))

    as_rational = to_picklable = to_value

    def from_picklable(self, frozen: int) -> fq_default:
        return self._element_from_integer(frozen)

    def embedding_from(self, smaller: Domain[F]) -> Callable[[F], fq_default]:
        return lambda a: self.convert(smaller.to_value(a))

    # FLINT's zero is truthy, so these methods cannot be those of `PythonOperatorField`.

    def is_zero(self, a: fq_default) -> bool:
        return a.is_zero()

    def subtract_sparse_multiple(
        self, row: Row[fq_default], c: fq_default, other: Row[fq_default]
    ) -> None:
        Domain.subtract_sparse_multiple(self, row, c, other)

    def nonzeros(self, indices: Iterable[int], elements: Iterable[fq_default]) -> Row[fq_default]:
        return Domain.nonzeros(self, indices, elements)
