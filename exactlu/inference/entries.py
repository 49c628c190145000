"""From a matrix's entries, as they were given, to one field and its elements."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from gmpy2 import mpq, mpz

from ..domains.domain import Domain
from ..domains.rationals import QQ, RATIONALS
from ..domains.ring import Element, T
from ..domains.trees import NotArithmetic, evaluate, not_in
from ..errors import InputError, quoted
from ..syntax.numerals import division_by_zero, numeral
from ..syntax.parser import Node, parse
from .floats import FloatRule
from .foreign import Translation, translator, unknown
from .reading import Reading
from .rings import library
from .scalars import Complex, exact, saved_float
from .unification import unify
from .values import is_expression

_RATIONAL_TYPES = {int, Fraction, mpq, mpz}


def interpret(values: Sequence[object], reading: Reading) -> tuple[Domain, list[Element]]:
    """The field of `values`, and the values as its elements."""
    domain = reading.domain
    kinds = set(map(type, values))
    if domain is not None and not domain.is_built_in:
        return _own_elements(values, domain, reading)
    if not kinds <= _RATIONAL_TYPES:
        if any(map(translator, kinds)):
            domain, values = _translated(values, reading)
        if domain is not None and domain.is_closed:
            return _own_elements(values, domain, reading)
        read = _remembering(lambda value: _plain(value, reading.floats))
        typed, values = values, reading.each(read, values)
        if set(map(type, values)) - {mpq}:
            from .generators import interpret_expressions

            if not (reading.expand and (domain or RATIONALS).is_expanded):
                from .unexpanded.formula_entries import interpret_formulas

                if found := interpret_formulas(values, domain, reading):
                    return found
            return interpret_expressions(values, typed, domain, reading)
    if domain is None or domain is RATIONALS:
        convert: Callable[[Any], Any] = mpq if kinds <= {int} else QQ.convert
        return RATIONALS, list(map(convert, values))
    return domain, reading.each(domain.convert, values)


def _remembering(function: Callable[[object], T]) -> Callable[[object], T]:
    """Files repeat few texts many times, and each is read once."""
    known: dict[str, T] = {}

    def remembered(value: object) -> T:
        if type(value) is not str:
            return function(value)
        if value not in known:
            known[value] = function(value)
        return known[value]

    return remembered


def _translated(values: Sequence[object], reading: Reading) -> tuple[Domain | None, list[object]]:
    """Other libraries' elements become plain values, and their finite field is the matrix's."""
    domain = asked = reading.domain

    def translated(value: object) -> Translation:
        nonlocal domain
        translate = translator(type(value))
        found = translate(value) if translate else Translation(None, value)
        if found.finite is not None:
            domain = unify(domain or found.finite, found.finite)
            if asked is not None and domain != asked and not reading.may_extend:
                raise InputError(
                    f"the entry is over {found.finite}, which does not lie in {asked}. Leave the "
                    "field out, or give plain numbers to have them read anew."
                )
        return found

    found = reading.each(translated, values)
    if domain is not None and domain.is_closed:  # where a constant polynomial is no digit encoding
        return domain, [x.value if x.finite else value for x, value in zip(found, values)]
    return domain, [x.value for x in found]


def _plain(value: object, floats: FloatRule) -> object:
    """An `mpq` if the value is plainly rational; else a tree, a `Complex` or an expression."""
    if (saved := saved_float(value)) and floats.rule == "nearest":
        value = saved
    elif saved:
        floats.note_saved(str(value), saved)
    elif hasattr(value, "_sympy_") and library(value) == "symengine":
        value = value._sympy_()
    if isinstance(value, str | Node):
        if isinstance(value, str) and (number := numeral(value)) is not None:
            return number
        tree = parse(value) if isinstance(value, str) else value
        try:
            return evaluate(tree, QQ)
        except NotArithmetic:
            return tree
        except ZeroDivisionError:
            raise division_by_zero(str(value)) from None
    number = exact(value, floats)
    if number is not None:
        return number
    if is_expression(value):
        return value
    if value is None or library(value) == "pandas":
        raise InputError("the entry is missing. Fill it in, with 0 for a zero.")
    raise unknown(value)


def _own_elements(
    values: Sequence[object], domain: Domain, reading: Reading
) -> tuple[Domain, list[Element]]:
    return domain, reading.each(_remembering(lambda x: _own_element(x, domain, reading)), values)


def _own_element(value: Any, domain: Domain, reading: Reading) -> Element:
    """An element of a closed domain."""
    if domain.is_built_in and is_expression(value) and not value.is_Number:
        value = str(value)
    try:
        if isinstance(value, str | Node):
            return _from_tree(parse(value) if isinstance(value, str) else value, domain)
        number = exact(value, reading.floats)
        if number is None or isinstance(number, Complex):
            if domain.is_built_in:
                raise NotArithmetic
            return domain.convert(value)
        return _from_tree(Node("number", number), domain)
    except InputError:
        raise
    except ZeroDivisionError:
        raise division_by_zero(str(value)) from None
    except (NotArithmetic, TypeError, ValueError, AttributeError) as error:
        raise not_in(domain, quoted(str(value))) from error


def _from_tree(tree: Node, domain: Domain) -> Element:
    lone = tree.parts[0] if tree.kind == "negate" else tree
    if lone.kind == "number" and lone.value.denominator == 1:
        return domain.convert(int(lone.value if lone is tree else -lone.value))
    return evaluate(tree, domain)
