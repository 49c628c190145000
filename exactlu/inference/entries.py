"""From a matrix's entries, as they were given, to one field and its elements."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from gmpy2 import mpq, mpz

from ..domains.field import Element, Field, order_of
from ..domains.prime import PrimeField
from ..domains.rationals import QQ
from ..domains.trees import NotArithmetic, evaluate, not_in
from ..errors import InputError, quoted
from ..syntax.numerals import division_by_zero, numeral
from ..syntax.parser import Node, parse
from .reading import Reading
from .scalars import MPQ, Complex, exact, finite_element, library

_RATIONAL_TYPES = {int, Fraction, MPQ, type(mpz())}


def interpret(values: Sequence[Any], reading: Reading) -> tuple[Field, list[Element]]:
    """The field of `values`, and the values as its elements."""
    field = reading.field
    kinds = set(map(type, values))
    if field is not None and not field._built_in:
        return _own_elements(values, field, reading)
    if not kinds <= _RATIONAL_TYPES:
        if not kinds <= _RATIONAL_TYPES | {str, float}:
            field, values = _finite_scalars(values, reading)
        if field is not None and is_extension(field):
            return _own_elements(values, field, reading)
        read = _remembering(lambda value: _plain(value, reading.floats))
        typed, values = values, reading.each(read, values)
        if set(map(type, values)) - {MPQ}:
            from .generators import interpret_expressions

            return interpret_expressions(values, typed, field, reading)
    if field is None or field is QQ:
        return QQ, list(map(mpq if kinds <= {int} else QQ.convert, values))
    return field, reading.each(field.convert, values)


def is_extension(field: Field) -> bool:
    return order_of(field) > field.characteristic


def _remembering(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Files repeat few texts many times, and each is read once."""
    known: dict[str, Any] = {}

    def remembered(value: Any) -> Any:
        if type(value) is not str:
            return function(value)
        if value not in known:
            known[value] = function(value)
        return known[value]

    return remembered


def _finite_scalars(values: Sequence[Any], reading: Reading) -> tuple[Field | None, list[Any]]:
    """Scalars that carry a finite field become integers, and their field is the matrix's."""
    field = reading.field

    def unwrap(value: Any) -> Any:
        nonlocal field
        found = finite_element(value)
        if found is None:
            return value
        field = found[0] if field is None else common_field(field, found[0])
        return found[1]

    unwrapped = reading.each(unwrap, values)
    return field, unwrapped


def _plain(value: Any, floats: str) -> Any:
    """An `mpq` if the value is plainly rational; else a tree, a `Complex` or an expression."""
    if isinstance(value, str):
        number = numeral(value)
        if number is not None:
            return number
        tree = parse(value)
        try:
            return evaluate(tree, QQ)
        except NotArithmetic:
            return tree
        except ZeroDivisionError:
            raise division_by_zero(value) from None
    number = exact(value, floats)
    if number is not None:
        return number
    if hasattr(value, "_sympy_") or hasattr(value, "as_expr"):
        return value
    if value is None or library(value) == "pandas":
        raise InputError("the entry is missing. Fill it in, with 0 for a zero.")
    raise InputError(
        f"{quoted(repr(value))} is not a number or an expression. Give a number, text or a SymPy "
        "expression, and pass field= for the elements of your own field."
    )


def _own_elements(
    values: Sequence[Any], field: Field, reading: Reading
) -> tuple[Field, list[Element]]:
    return field, reading.each(_remembering(lambda x: _own_element(x, field, reading)), values)


def _own_element(value: Any, field: Field, reading: Reading) -> Element:
    """An element of GF(p^k) or of a user's field, which read names themselves."""
    if field._built_in and library(value) == "sympy" and not value.is_Number:
        value = str(value)
    try:
        if isinstance(value, str):
            return _from_tree(parse(value), field)
        number = exact(value, reading.floats)
        if number is None or isinstance(number, Complex):
            if field._built_in:
                raise NotArithmetic
            return field.convert(value)
        return _from_tree(Node("number", number), field)
    except InputError:
        raise
    except ZeroDivisionError:
        raise division_by_zero(str(value)) from None
    except (NotArithmetic, TypeError, ValueError, AttributeError) as error:
        raise not_in(field, quoted(str(value))) from error


def _from_tree(tree: Node, field: Field) -> Element:
    lone = tree.parts[0] if tree.kind == "negate" else tree
    if lone.kind == "number" and lone.value.denominator == 1:
        return field.convert(int(lone.value if lone is tree else -lone.value))
    return evaluate(tree, field)


def common_field(a: Field, b: Field) -> Field:
    """The field in which operands over `a` and `b` meet. Rational numbers go anywhere."""
    if a is b or b is QQ or a == b:
        return a
    if a is QQ:
        return b
    if a._built_in and b._built_in and a.characteristic == b.characteristic:
        if isinstance(a, PrimeField) or isinstance(b, PrimeField):
            return b if isinstance(a, PrimeField) else a
        if not (is_extension(a) or is_extension(b)):
            from ..symbolic.fields.generating import join

            return join(a, b)
    raise InputError(
        f"{a} and {b} lie in no common field. Build both sides over one field, from tolist() if the "
        "numbers are to be read anew."
    )
