"""SymPy nodes built with SymPy's private parts, where its constructors are too slow or evaluate.

All such building is in this module. Check it against each new release of SymPy.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cmp_to_key, lru_cache
from itertools import chain
from operator import itemgetter
from typing import Any

import sympy
from sympy import Expr

from ...domains.ring import T

# The sort key by which SymPy orders the arguments of a sum or a product.
argument_sort_key = cmp_to_key(sympy.Basic.compare)

# SymPy orders nodes by class first. Comparing a node with one of these gives -1, 0 or 1.
_SAMPLE_PRODUCT_NODE = 2 * sympy.Dummy()
_SAMPLE_POWER_NODE = sympy.Dummy() ** 2
# A copy of SymPy's order of the classes of rational numbers, which come before all other classes.
_NUMBER_CLASS_SORT_RANKS = {"Half": -4, "NegativeOne": -3, "Integer": -2, "Rational": -1}
_CONSTANT_TERM_SORT_KEY = (-2,)  # sorts before every other term, whose key begins with -1, 0 or 1
# The constructors of these classes set `is_commutative` on each node.
_CLASSES_STORING_COMMUTATIVITY = (
    sympy.Add,
    sympy.Mul,
    sympy.Pow,
    sympy.Sum,
    sympy.Product,
    sympy.Integral,
)


def raw_node(head: Any, *arguments: Expr) -> Expr:
    """Return a node of the class `head`, made without its constructor.

    SymPy's constructors and their cache walk the arguments as trees, which can take exponential
    time where subexpressions are shared.
    """
    node = sympy.Basic.__new__(head, *arguments)
    if head in _CLASSES_STORING_COMMUTATIVITY:
        node.is_commutative = True
    elif issubclass(head, sympy.Max | sympy.Min):
        node._argset = frozenset(arguments)
    hash(node)  # SymPy caches it. Hashing each node as it is made avoids a deep recursion later.
    return node


def raw_call(head: Any, *arguments: object) -> Expr:
    """Return an unevaluated call, made without the rewriting in the function's own constructor."""
    return sympy.Function.__new__(head, *arguments, evaluate=False)


def assemble_polynomial(
    coefficients: Iterable[Expr],
    monomials: Sequence[Iterable[T]],
    power_of: Callable[[T], tuple[Expr, int]],
) -> Expr:
    """Return the sum of rational `coefficients` times distinct `monomials`.

    A monomial is a collection of labels, and `power_of` gives the base and exponent of a label.
    These must be powers that SymPy would leave as they are. The result equals what `Add` and `Mul`
    would build, and hashes alike. It takes a tenth of the time, since terms are sorted by integers.
    """
    powers = {label: power_of(label) for label in set(chain.from_iterable(monomials))}
    labels = _power_keys_in_sympy_order(powers)
    rank_of = {label: k for k, label in enumerate(labels)}
    power_nodes = [_unevaluated_power(*powers[label]) for label in labels]
    multiply, one = sympy.Mul._from_args, sympy.S.One
    keyed_terms: list[tuple[tuple[int, ...], Expr]] = []
    for c, monomial in zip(coefficients, monomials):
        ranks = sorted(map(rank_of.__getitem__, monomial))
        factors = [power_nodes[k] for k in ranks]
        # SymPy compares the class, then the number of arguments, then the arguments in turn.
        if not ranks:
            keyed_terms.append((_CONSTANT_TERM_SORT_KEY, c))
        elif c is not one:
            key = (0, len(ranks) + 1, _NUMBER_CLASS_SORT_RANKS[type(c).__name__], c.p, c.q, *ranks)
            keyed_terms.append((key, multiply([c, *factors], True)))
        elif len(ranks) > 1:
            keyed_terms.append(((0, len(ranks), *ranks), multiply(factors, True)))
        else:
            keyed_terms.append(((factors[0].compare(_SAMPLE_PRODUCT_NODE), ranks[0]), factors[0]))
    keyed_terms.sort(key=itemgetter(0))
    return sympy.Add._from_args([term for _, term in keyed_terms], True)


def _power_keys_in_sympy_order(powers: dict[T, tuple[Expr, int]]) -> list[T]:
    """Return the keys of `powers`, sorted as SymPy sorts those powers as factors of a product."""
    bases = sorted({base for base, _ in powers.values()}, key=argument_sort_key)
    rank_of = {base: k for k, base in enumerate(bases)}

    def key(label: T) -> tuple[int, int, int]:
        base, exponent = powers[label]
        class_order = base.compare(_SAMPLE_POWER_NODE) if exponent == 1 else 0
        return class_order, rank_of[base], exponent

    return sorted(powers, key=key)


@lru_cache(2**12)
def _unevaluated_power(base: Expr, exponent: int) -> Expr:
    """Return the unevaluated power, or the base itself if the exponent is 1."""
    return base if exponent == 1 else sympy.Pow(base, exponent, evaluate=False)
