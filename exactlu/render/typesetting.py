"""SymPy expressions in LaTeX and in HTML. Every name is escaped."""

from __future__ import annotations

import html

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from ..symbolic.expressions.printing import Printer, expression_text, with_stand_ins
from ..syntax.numerals import rational_text
from .escaping import html_name, latex_name


class _Latex(LatexPrinter):
    """Euler's number and the imaginary unit are upright, since e and i may be symbols."""

    def __init__(self, numbers: dict[Expr, str]) -> None:
        super().__init__({"imaginary_unit": "ri"})
        self.numbers = numbers

    def _print_Symbol(self, symbol: Expr, style: str = "plain") -> str:
        return self.numbers.get(symbol) or latex_name(symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Function(self, call: Expr, exp: str | None = None) -> str:
        if not isinstance(call, AppliedUndef):
            return super()._print_Function(call, exp)
        power = "" if exp is None else f"^{{{exp}}}"
        return f"{latex_name(call.name)}{{\\left({', '.join(map(self._print, call.args))}\\right)}}{power}"

    def _print(self, expr: Expr, **options: str | None) -> str:
        if isinstance(expr, AppliedUndef):  # or a function could pass for one of SymPy's by name
            return self._print_Function(expr, **options)
        return r"\mathrm{e}" if expr is sympy.E else super()._print(expr, **options)

    def _print_Pow(self, power: Expr) -> str:
        if power.base.is_negative and power.exp.is_Rational and power.exp.q % 2 and power.exp.q > 1:
            # Under a radical sign, a reader would take the real root, and this is the principal one.
            return f"\\left({self._print(power.base)}\\right)^{{{power.exp}}}"
        return super()._print_Pow(power)

    def _print_ExpBase(self, call: Expr, exp: str | None = None) -> str:
        return self._do_exponent(rf"\mathrm{{e}}^{{{self._print(call.args[0])}}}", exp)


def latex(expr: Expr) -> str:
    def number(x: Expr) -> str:
        if not x.is_Rational:
            return f"\\left({latex(x)}\\right)"
        top, bottom = rational_text(x.p), rational_text(x.q)
        return top if x.q == 1 else f"\\frac{{{top}}}{{{bottom}}}"

    expr, numbers = with_stand_ins(expr, number)
    return _Latex(numbers).doprint(expr)


class _Html(Printer):
    """The plain text of an expression, with its names in italics and its powers raised."""

    def _print_Symbol(self, symbol: Expr) -> str:
        return self.numbers.get(symbol) or html_name(symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Function(self, call: Expr) -> str:
        name = call.func.__name__
        name = html_name(name) if isinstance(call, AppliedUndef) else html.escape(name)
        return f"{name}({self.stringify(call.args, ', ')})"

    def _print_Pow(self, power: Expr, rational: bool = False) -> str:
        if power.exp is sympy.S.Half:
            return f'√<span class="root">{self._print(power.base)}</span>'
        base = self.parenthesize(power.base, 60, strict=False)
        return f"{base}<sup>{self._print(power.exp)}</sup>"

    def _print_Pi(self, _: Expr) -> str:
        return "π"

    def _print_ImaginaryUnit(self, _: Expr) -> str:
        return "i"

    def _print(self, expr: Expr, **options: object) -> str:
        if isinstance(expr, AppliedUndef):
            return self._print_Function(expr)
        if expr.is_Atom or isinstance(expr, _KNOWN):
            return super()._print(expr, **options)
        return html.escape(Printer((), self.numbers).doprint(expr))


_KNOWN = (
    sympy.Add,
    sympy.Mul,
    sympy.Pow,
    sympy.exp,
    sympy.log,
    sympy.Abs,
    sympy.sin,
    sympy.cos,
    sympy.tan,
)


def _html_part(part: Expr) -> str:
    text = html.escape(expression_text(part))
    return text if part.is_Rational else f"({text})"


def html_parts(expr: Expr) -> tuple[str, str, str]:
    """The sign, the numerator and the denominator, if there is one, in HTML."""
    expr, numbers = with_stand_ins(expr, _html_part)
    sign = "−" if expr.is_Mul and expr.as_coeff_Mul()[0].is_negative else ""
    parts = sympy.fraction(-expr if sign else expr, exact=True)
    if sign and parts[1] == 1:
        sign, parts = "", (expr, sympy.S.One)
    top, bottom = (_Html((), numbers).doprint(x).replace("*", "·").replace("-", "−") for x in parts)
    return sign, top, "" if parts[1] == 1 else bottom
