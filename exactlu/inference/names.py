"""Expression trees to SymPy expressions: what each name stands for, and the limits on sizes."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from typing import Any

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from ..domains.rationals import QQ
from ..domains.trees import NotArithmetic, evaluate
from ..errors import InputError, counted, quoted, warn
from ..runtime.limiting import limit, passed, require
from ..symbolic.enclosures.balls import enclose
from ..symbolic.expressions.holding import power, product, total
from ..symbolic.expressions.pieces import TRIGONOMETRIC
from ..symbolic.expressions.printing import expression_text
from ..symbolic.expressions.signs import NEGATIVE
from ..symbolic.expressions.unknowns import is_constant
from ..symbolic.expressions.vocabulary import FUNCTIONS, GROWING, lookalike
from ..symbolic.functions.catalog import RECORDS
from ..symbolic.proofs.evaluating import evaluated
from ..symbolic.proofs.facts import evident_signs
from ..syntax.numerals import DIGITS_PER_BIT, bits, require_power
from ..syntax.parser import Node
from .reading import Reading

_NEVER_BARE = frozenset({"sqrt", "exp", "log", "ln", "sin", "cos", "tan", "sinh", "cosh", "tanh"})
_WITH_TUPLES = ("Derivative", "diff", "Subs")
_ROOTS = {"sqrt": 2, "cbrt": 3, "root": None}
_MANY = range(1, 10**6)
# By name or by function: the numbers of arguments that have no record of their own.
_ARITIES: dict[object, Collection[int]] = {
    **dict.fromkeys(("sqrt", "cbrt", "log2", "log10", sympy.Heaviside, sympy.beta), (1,)),
    **dict.fromkeys((sympy.Max, sympy.Min, sympy.diff), _MANY),
    "root": (2, 3),
    sympy.log: (2,),
    sympy.Subs: (3,),
    sympy.CRootOf: (2,),
}


def declared(name: str, facts: dict[str, bool], function: bool) -> Any:
    """A symbol or an undefined function with the assumptions that a file gives it."""
    known = all(
        hasattr(sympy.Expr, f"is_{k}") and k.islower() and v in (True, False)
        for k, v in facts.items()
    )
    if known and facts.get("commutative", True):
        with suppress(ValueError, TypeError):  # they contradict each other
            return (sympy.Function if function else sympy.Symbol)(name, **facts)
    raise InputError(
        f"SymPy cannot assume {quoted(str(facts))} of {quoted(name)}. Correct the file."
    )


class Names:
    """The meaning of the names in one matrix, which depends on all of its entries."""

    def __init__(self, values: Collection[object], reading: Reading) -> None:
        known = set(reading.symbols)
        self.functions = {function.__name__: function for function in reading.functions}
        self.constants = {"pi": sympy.pi, "I": sympy.I}
        bare: list[Node] = []
        for value in values if any(isinstance(value, Node) for value in values) else ():
            if isinstance(value, Node):
                bare += [node for node in value.walk() if node.kind in ("name", "symbol")]
            elif isinstance(value, sympy.Basic):
                known |= value.atoms(sympy.Symbol)
                self.functions |= {x.name: x.func for x in value.atoms(AppliedUndef)}
        self.symbols = {symbol.name: symbol for symbol in known}
        self.shared = {symbol.name for symbol in known - set(self.symbols.values())}
        self.letters = {node.value for node in bare} - {"pi"}
        if reading.declared:
            self.constants = {k: v for k, v in self.constants.items() if k not in self.symbols}
        elif not (self.letters & self.symbols.keys()) and all(x.kind == "name" for x in bare):
            # As in MATLAB a lone i is the imaginary unit, and as in Python so is the j of 2j.
            if self.letters == {"i"}:
                self.constants["i"] = sympy.I
            if self.letters == {"j"} and all(x.suffix for x in bare if x.value == "j"):
                self.constants["j"] = sympy.I
            if self.letters == {"im"} and any(x.suffix for x in bare):
                warn("im is read as a symbol. For Julia's imaginary unit, write I, as in 1+2*I.")
        # Only a matrix with no symbols can have had a lone i.
        other = reading.domain if reading.may_extend and not reading.symbols else None
        if sympy.I in getattr(other, "pieces", ()) and "i" not in self.symbols | self.constants:
            if any(node.kind == "name" and node.value == "i" for node in bare):
                raise InputError(
                    "i would be a symbol here, beside a complex matrix. Write I for the imaginary "
                    "unit, or `i` for a symbol."
                )

    def symbol(self, name: str) -> Expr:
        if name in self.shared:
            raise InputError(
                f"several symbols are named {quoted(name)}. Give the SymPy symbol itself."
            )
        return self.symbols[name] if name in self.symbols else sympy.Symbol(name)

    def expression(self, node: Node) -> Expr:
        """The value of a tree. Division by zero raises `ZeroDivisionError`."""
        kind = node.kind
        if kind == "symbol":
            return self.symbol(node.value)
        if kind == "name":
            if node.value in _NEVER_BARE and node.value not in self.symbols:
                raise InputError(
                    f"{node.value} has no argument. Write {node.value}(x), with no space before the "
                    "bracket."
                )
            return self.constants.get(node.value) or self.symbol(node.value)
        if kind in ("call", "undefined"):
            return self.call(node)
        if kind == "tuple":
            raise InputError("a comma stands inside an entry. Write a decimal with a point.")
        try:
            number = evaluate(node, QQ)
            return sympy.Rational.from_coprime_ints(int(number.numerator), int(number.denominator))
        except NotArithmetic:
            parts = [self.expression(part) for part in node.parts]
        if kind == "add":
            return total(parts)
        if kind == "multiply":
            require_power(sum(map(_number_bits, parts)), 1)
            return product(*parts)
        if kind == "negate":
            return product(sympy.S.NegativeOne, parts[0])
        return _power(parts[0], parts[1] if kind == "power" else sympy.S.NegativeOne)

    def call(self, node: Node) -> Expr:
        name = node.value
        if name in self.letters or (name in self.symbols and name not in FUNCTIONS):
            raise InputError(
                f"{name} is a symbol here, but {name}(...) would make it a function. For a product, "
                f"write {name}*({_first_argument(self, node)})."
            )
        if name == "S" and node.parts[0].kind == "number":
            raise InputError("S(...) would be a function. Write the number without it.")
        arguments = [
            sympy.Tuple(*map(self.expression, part.parts))
            if part.kind == "tuple" and name in _WITH_TUPLES
            else self.expression(part)
            for part in node.parts
        ]
        if name in self.functions:
            return self.functions[name](*arguments)
        if node.kind == "undefined" or lookalike(name) is None:
            return sympy.Function(name)(*arguments)
        if name not in FUNCTIONS:
            raise _unknown_function(name)
        return _known_call(name, arguments)


def _known_call(name: str, arguments: list[Expr]) -> Expr:
    head, count = FUNCTIONS[name], len(arguments)
    if count not in _ARITIES.get(name, _ARITIES.get(head, ())) and (head, count) not in RECORDS:
        raise InputError(f"{name} does not take {counted(count, 'argument')}. Correct the call.")
    if name in ("cbrt", "root"):
        _require_one_root(*arguments)
    for argument in arguments:
        _require_argument(argument)
        if name in (*GROWING, *_WITH_TUPLES, "CRootOf"):
            largest = max(map(abs, argument.atoms(sympy.Rational)), default=0)
            require("degree", 10 * largest, f"an argument of {name} is too large")
    if head is sympy.diff and not isinstance(arguments[0], AppliedUndef):
        order = sum(abs(n) for x in arguments[1:] for n in x.atoms(sympy.Integer))
        require("depth", 10 * order, "a derivative has too high an order")
    try:
        return _bounded(_built(name, head, arguments))
    except (InputError, ZeroDivisionError):
        raise
    except Exception as error:  # SymPy has no one error for arguments that do not fit
        raise InputError(f"{name} does not take these arguments. Correct the call.") from error


def _built(name: str, head: Any, arguments: list[Expr]) -> Expr:
    x, *rest = arguments
    if name in _ROOTS:
        inverse = _power(rest[0] if rest else sympy.S(_ROOTS[name]), sympy.S.NegativeOne)
        turns = product(sympy.S(2), rest[1], inverse) if len(rest) == 2 else sympy.S.Zero
        return product(_power(x, inverse), _power(sympy.S.NegativeOne, turns))
    if head is sympy.exp:
        return _power(sympy.E, x)
    if name in ("log2", "log10"):
        return evaluated(sympy.log, x, sympy.Integer(name[3:]))
    if head is sympy.diff:  # SymPy reads the variables and their counts
        stand_in = sympy.Function("f")(*sorted(x.free_symbols, key=str))
        counts = sympy.Derivative(stand_in if not rest else sympy.Dummy(), *rest).args[1:]
        return evaluated(sympy.Derivative, x, *counts) if counts else x
    return head(*arguments) if head in (sympy.Subs, sympy.CRootOf) else evaluated(head, *arguments)


def _unknown_function(name: str) -> InputError:
    known = lookalike(name)
    remedy = f"Write {known}(...)" if known in FUNCTIONS else "Put in its value"
    return InputError(
        f"{name}(...) is not a function that text can have. {remedy}, or `{name}`(...) for an "
        "undefined function of that name."
    )


def _require_one_root(radicand: Expr, *index: Expr) -> None:
    if (not index or index[0].is_odd) and evident_signs(radicand) == NEGATIVE:
        raise InputError(
            "an odd root of a negative number could be the real or the principal one. Write "
            "-cbrt(8) for the real root of -8, and (-8)^(1/3) for the principal one."
        )


def _first_argument(names: Names, node: Node) -> str:
    return quoted(expression_text(names.expression(node.parts[0])).replace(" ", ""))[1:-1]


def _number_bits(expr: Expr) -> int:
    return max(map(bits, expr.atoms(sympy.Rational)), default=0)


def _require_argument(expr: Expr) -> None:
    """SymPy tries to factor the numbers under a root, and evaluates those inside a function."""
    digits = _number_bits(expr) * DIGITS_PER_BIT
    require("argument_digits", digits, "a number under a root or in a function is too long")


def _power(base: Expr, exponent: Expr) -> Expr:
    if base == 0 and evident_signs(exponent) == NEGATIVE:
        raise ZeroDivisionError
    if exponent.is_Integer and abs(exponent) <= 1:
        return power(base, int(exponent))
    # SymPy multiplies out 2**(x + 10**9) and exp(10**9*log(2)) as it does 2**10**9.
    largest = max(map(abs, exponent.atoms(sympy.Rational)), default=1)
    inner = max((_number_bits(x) for x in exponent.atoms(sympy.log)), default=0)
    if not exponent.is_Integer:
        _require_argument(base)
        _require_argument(exponent)
    if exponent.is_Rational and not base.is_Rational:
        require("degree", largest, "a power has too high a degree")
    require_power(max(_number_bits(base) - 1, inner), int(largest) + 1)
    head, parts = (sympy.exp, [exponent]) if base is sympy.E else (sympy.Pow, [base, exponent])
    return _bounded(evaluated(head, *parts))


def _bounded(expr: Expr) -> Expr:
    """SymPy would never finish with the sine or the sign of exp(exp(exp(100)))."""
    if is_constant(expr) and not expr.is_Rational:
        most = 2.3 * limit("digits")  # the natural logarithm of the largest number
        size = abs(enclose(expr, 64))
        if size.is_finite():
            too_large = size.upper().log() > most
        else:
            too_large = any(x.is_number and abs(enclose(x, 64)) > most for x in expr.args)
        if too_large and not isinstance(expr, TRIGONOMETRIC):
            raise passed("digits", "a number has too many digits")
    return expr
