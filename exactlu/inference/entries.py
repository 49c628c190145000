"""The conversion of a matrix's entries, as they were given, to the elements of one field."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from gmpy2 import mpq, mpz

from ..domains.domain import Domain
from ..domains.rationals import QQ, RATIONALS
from ..domains.ring import Element, T
from ..domains.trees import NotArithmetic, evaluate, not_in_domain_error
from ..errors import InputError, quoted
from ..syntax.nodes import Node, entry_text
from ..syntax.numerals import division_by_zero_error, parse_numeral
from ..syntax.parser import parse
from .entry_options import EntryOptions
from .foreign import TranslatedElement, element_translator_for, library_of, unknown_entry_error
from .scalars import ComplexRational, FloatRule, exact_number, parse_savetxt_float
from .unification import unify
from .values import is_expression

_RATIONAL_TYPES = {int, Fraction, mpq, mpz}


def interpret_entries(
    values: Sequence[object], options: EntryOptions
) -> tuple[Domain, list[Element]]:
    """Return the field of `values`, and the values as its elements."""
    domain = options.domain
    types = set(map(type, values))
    if domain is not None and not domain.is_built_in:
        return _elements_of_fixed_domain(values, domain, options)
    if not types <= _RATIONAL_TYPES:
        if any(map(element_translator_for, types)):
            domain, values = _translate_foreign_entries(values, options)
        if domain is not None and domain.is_never_enlarged:
            return _elements_of_fixed_domain(values, domain, options)
        classify = _with_text_cache(
            lambda value: _entry_as_number_or_expression(value, options.float_rule)
        )
        originals = values
        values = options.map_locating_errors(classify, originals)
        if set(map(type, values)) - {mpq}:
            from .expression_entries import interpret_expressions

            if not (options.expand and (domain or RATIONALS).is_expanded):
                from .unexpanded.formula_entries import interpret_formulas

                if formulas := interpret_formulas(values, domain, options):
                    return formulas
            return interpret_expressions(values, originals, domain, options)
    if domain is None or domain is RATIONALS:
        convert: Callable[[Any], Any] = mpq if types <= {int} else QQ.convert
        return RATIONALS, list(map(convert, values))
    return domain, options.map_locating_errors(domain.convert, values)


def _with_text_cache(function: Callable[[object], T]) -> Callable[[object], T]:
    """Return `function` with a cache for strings and trees, since a matrix repeats a few many times."""
    cache: dict[object, T] = {}

    def cached(value: object) -> T:
        if type(value) is not str and type(value) is not Node:
            return function(value)
        if (result := cache.get(value)) is None:
            result = cache[value] = function(value)
        return result

    return cached


def _translate_foreign_entries(
    values: Sequence[object], options: EntryOptions
) -> tuple[Domain | None, list[object]]:
    """Return the matrix's domain, and the values with other libraries' elements made plain.

    If those elements lie in a finite field, the domain holds that field.
    """
    domain = asked = options.domain

    def translate_one(value: object) -> TranslatedElement:
        nonlocal domain
        translate = element_translator_for(type(value))
        translation = translate(value) if translate else TranslatedElement(None, value)
        if translation.finite_field is not None:
            domain = unify(domain or translation.finite_field, translation.finite_field)
            if asked is not None and domain != asked and not options.may_extend_field:
                raise InputError(
                    f"the entry is over {translation.finite_field}, which does not lie in {asked}. "
                    "Leave the field out, or give plain numbers to have them read anew."
                )
        return translation

    translations = options.map_locating_errors(translate_one, values)
    if domain is not None and domain.is_never_enlarged:
        # A constant polynomial must not be taken for a digit encoding, so it stays as it was.
        return domain, [
            new.value if new.finite_field else old for new, old in zip(translations, values)
        ]
    return domain, [translation.value for translation in translations]


def _entry_as_number_or_expression(value: object, floats: FloatRule) -> object:
    """Return an entry as an `mpq` if it is rational, else as a tree, `ComplexRational` or expression."""
    if (saved := parse_savetxt_float(value)) and floats.rule == "nearest":
        value = saved
    elif saved:
        floats.warn_of_savetxt(str(value), saved)
    elif hasattr(value, "_sympy_") and library_of(value) == "symengine":
        value = value._sympy_()
    if isinstance(value, str | Node):
        if isinstance(value, str) and (number := parse_numeral(value)) is not None:
            return number
        tree = parse(value) if isinstance(value, str) else value
        try:
            return evaluate(tree, QQ)
        except NotArithmetic:
            return tree
        except ZeroDivisionError:
            raise division_by_zero_error(entry_text(value)) from None
    number = exact_number(value, floats)
    if number is not None:
        return number
    if is_expression(value):
        return value
    if value is None or library_of(value) == "pandas":
        raise InputError("the entry is missing. Fill it in, with 0 for a zero.")
    raise unknown_entry_error(value)


def _elements_of_fixed_domain(
    values: Sequence[object], domain: Domain, options: EntryOptions
) -> tuple[Domain, list[Element]]:
    """Return a domain that entries cannot enlarge, and the values as its elements."""
    return domain, options.map_locating_errors(
        _with_text_cache(lambda value: _element_of_fixed_domain(value, domain, options)), values
    )


def _element_of_fixed_domain(value: Any, domain: Domain, options: EntryOptions) -> Element:
    """Return a value as an element of a domain that entries cannot enlarge."""
    if domain.is_built_in and is_expression(value) and not value.is_Number:
        value = str(value)
    try:
        if isinstance(value, str | Node):
            return _element_from_tree(parse(value) if isinstance(value, str) else value, domain)
        number = exact_number(value, options.float_rule)
        if number is None or isinstance(number, ComplexRational):
            if domain.is_built_in:
                raise NotArithmetic
            return domain.convert(value)
        return _element_from_tree(Node("number", number), domain)
    except InputError:
        raise
    except ZeroDivisionError:
        raise division_by_zero_error(entry_text(value)) from None
    except (NotArithmetic, TypeError, ValueError, AttributeError) as error:
        raise not_in_domain_error(domain, quoted(entry_text(value))) from error


def _element_from_tree(tree: Node, domain: Domain) -> Element:
    """Return the element for a parse tree. A lone integer goes to the domain's own `convert`."""
    unsigned = tree.parts[0] if tree.kind == "negate" else tree
    if unsigned.kind == "number" and unsigned.value.denominator == 1:
        return domain.convert(int(unsigned.value if unsigned is tree else -unsigned.value))
    return evaluate(tree, domain)
