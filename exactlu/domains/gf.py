"""`GF`, which checks an order and a modulus and gives the field."""

from __future__ import annotations

import operator
from functools import lru_cache
from typing import Any

from gmpy2 import iroot, is_power, is_strong_bpsw_prp, mpz

from ..errors import InputError, quoted
from ..runtime.limiting import require
from ..syntax.parser import parse
from .field import Field
from .native import NativeField
from .prime import PrimeField
from .trees import NotArithmetic, evaluate

_PROOF_BITS = 1024


def GF(order: int, modulus: int | str | None = None) -> Field:
    """The finite field with `order` = p^k elements.

    For k > 1 it is GF(p)[a] / (modulus), and an entry is the integer whose base-p digits are its
    coefficients. `modulus` is such an integer, or text. It is Conway's polynomial by default.

    >>> xl.det("1 2; 3 4", field=xl.GF(7))
    5
    >>> xl.GF(2**8, modulus="x^8 + x^4 + x^3 + x + 1")
    GF(2^8, modulus=283)
    """
    try:
        order = operator.index(order)
        if modulus is not None and not isinstance(modulus, str):
            modulus = int(modulus) if hasattr(modulus, "degree") else operator.index(modulus)
    except TypeError:
        raise InputError(
            "GF takes an integer order and, as modulus=, an integer or text. Write GF(7) or GF(2**8)."
        ) from None
    return _finite_field(int(order), modulus)


@lru_cache(256)
def _finite_field(order: int, modulus: int | str | None) -> Field:
    p, k = _prime_power(order)
    if k == 1:
        if modulus is not None:
            raise InputError(f"GF({mpz(p)}) is a prime field, which has no modulus. Leave it out.")
        return PrimeField(p)
    from .extension import ExtensionField, conway

    if isinstance(modulus, str):
        modulus = _read_modulus(modulus, p)
    return ExtensionField(p, k, conway(p, k) if modulus is None else modulus)


def _prime_power(order: int) -> tuple[int, int]:
    require("degree", order.bit_length() / 2, "the order of the field has too many bits")
    p, k, root = mpz(order), 1, 2
    while p > 1 and is_power(p):
        smaller, exact = iroot(p, root)
        p, k, root = (smaller, k * root, root) if exact else (p, k, root + 1)
    if p < 2 or not _is_prime(p):
        raise InputError(
            f"There is no field with {quoted(str(mpz(order)))[1:-1]} elements: the order of a finite "
            "field is a prime or a power of a prime. The integers modulo any other number have zero "
            "divisors. Work modulo each prime factor instead."
        )
    return int(p), k


def _is_prime(p: Any) -> bool:
    """Baillie–PSW is a proof below 2^64, and FLINT gives one while that takes seconds.

    Past that the test stands alone. Every division still finds a true inverse or raises, so an
    elimination is right in the integers modulo p whatever p is.
    """
    if not is_strong_bpsw_prp(p):
        return False
    if not 64 < p.bit_length() <= _PROOF_BITS:
        return True
    from flint import fmpz

    return bool(fmpz(int(p)).is_prime())


class _Polynomials(NativeField):
    """Polynomials over GF(p) in one variable of any name: enough of a field to read a modulus."""

    def __init__(self, p: int) -> None:
        from flint import fmpz_mod_poly_ctx

        self.ring = fmpz_mod_poly_ctx(p)

    def convert(self, value: Any) -> Any:
        return self.ring.gen() if isinstance(value, str) else self.ring(value)

    def div(self, a: Any, b: Any) -> Any:
        if not b.is_one():
            raise NotArithmetic
        return a

    def _power(self, a: Any, exponent: int) -> Any:
        require("degree", a.degree() * exponent, "the modulus has too high a degree")
        return super()._power(a, exponent)


def _read_modulus(text: str, p: int) -> int:
    from .extension import from_digits

    tree = parse(text)
    if tree.kind == "number" and tree.value.denominator == 1:
        return int(tree.value)
    try:
        if len({node.value for node in tree.walk() if node.kind in ("name", "symbol")}) == 1:
            return from_digits(evaluate(tree, _Polynomials(p)).coeffs(), p)
    except (NotArithmetic, ZeroDivisionError):
        pass
    raise InputError(
        f"The modulus {quoted(text)} is not a polynomial in one variable. Write it like x^2 + x + 1."
    )
