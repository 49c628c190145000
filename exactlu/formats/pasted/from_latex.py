"""A LaTeX matrix to rows of entries in our own notation."""

from __future__ import annotations

import re

from ...errors import InputError, error_with_place, quoted
from ...runtime.limits import limit_error, require_within_limit
from ...syntax.characters import GREEK_LETTER_NAMES, quote_name
from ...syntax.numerals import DECIMAL_PATTERN

_FUNCTIONS = frozenset(
    "sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan exp log ln".split()
)
_ENVIRONMENT = re.compile(r"\\begin\s*\{(array|[pbBvV]?(?:small)?matrix\*?)\}")
_LAYOUT = re.compile(r"\s*(?:\[[a-z]\])?\s*\{((?:[^{}]|\{[^{}]*\})*)\}")
_AROUND = re.compile(
    r"(?:\s|[$.,;(){}\[\]]|\\[\[\](),;! ]|\\(?:left|right|displaystyle|quad|[bB]igg?[lr]?)\b"
    r"|\\(?:begin|end)\{(?:equation|align|displaymath|gather)\*?\})*+"
)
_NOISE = re.compile(
    r"\\[,;:! ]|~|\\(?:displaystyle|textstyle|q?quad|hline|hfill|[bB]igg?[lr]?)(?![a-zA-Z])"
    r"|\\[hv]?phantom\s*\{[^{}]*\}"
)
_LINE_END = re.compile(
    r"\\\\\*?(?:\s*\[\s*[-+0-9.]+\s*(?:pt|pc|bp|dd|cc|sp|mm|cm|in|em|ex|mu|px|\\baselineskip|\\jot)\s*\])?"
    r"|\\cr\b"
)
_TOKEN = re.compile(rf"(\s*)(\\left\||\\right\||\\[a-zA-Z]+|{DECIMAL_PATTERN}|\\.|\S)")
_REPEATING = re.compile(
    r"(?<![0-9.])([0-9]*)\.([0-9]*)\s*\\(?:overline|bar)\s*(?:\{\s*([0-9]+)\s*\}|([0-9]))"
)
_AMBIGUOUS = {
    re.compile(r"\^\s*\{\s*\(\s*\w+\s*\)\s*\}"): (
        "has a superscript that could be a label. Put a label in the subscript"
    ),
    re.compile(
        r"frac\s*\{\s*d(?!_)(?:[^{}+-]|\{[^{}]*\})*\}\s*\{\s*d\s*(?:[A-Za-z]|\\[a-z]+)"
        r"(?:\s*[_^](?:\w|\{\w+\}))*\s*\}"
    ): ("looks like a derivative, which is not read in LaTeX. Write plain text with diff(f(x), x)"),
}
_BARE_E = re.compile(
    r"(?<![A-Za-z\\])(?<!mathrm\{)e(?![A-Za-z])(?<![0-9.]e)|[0-9.]e(?![-+]?[0-9A-Za-z])"
)
_SIGNED_EXPONENT = re.compile(r"(?<![0-9.])([0-9.]++)e(?=([-+][0-9]))")
_BARE_GAMMA = re.compile(r"\\Gamma(?!\s*(?:\(|\{?\\left\(|_))")
_CALLED = {"gamma": "`gamma`", "beta": "`beta`"}  # only the capital is Euler's
_OPERATORS = {x: x for x in "+-*/,"} | {"\\cdot": "*", "\\times": "*", "\\div": "/"}
_PAIRS = {"{": "}", "(": ")", "[": "]", "\\left|": "\\right|", "|": "|"}
_UPRIGHT = {"e": "exp(1)", "i": "I"}


def latex_rows(text: str) -> tuple[list[list[str]], int | None]:
    """The rows, and the number of columns before a rule in the layout."""
    text = re.sub(r"(?<!\\)%[^\n]*|^[ \t]*(?:```|#)[^\n]*", "", text, flags=re.MULTILINE)
    begin = _ENVIRONMENT.search(text)
    end = text.find(f"\\end{{{begin[1]}}}") if begin else -1
    if begin is None or end < 0:
        raise InputError(
            "The LaTeX has no complete matrix. Use \\begin{pmatrix} ... \\end{pmatrix}, bmatrix or array."
        )
    before, after = text[: begin.start()].rpartition("=")[2], text[end + len(begin[1]) + 6 :]
    for rest in (before, after):
        if not _AROUND.fullmatch(rest):
            raise InputError(
                f"{quoted(rest.strip())} stands beside the matrix. Give the matrix alone."
            )
    body, bar = text[begin.end() : end], None
    if begin[1] == "array" and (layout := _LAYOUT.match(body)):
        body = body[layout.end() :]
        sides = re.sub(r"@\{[^{}]*\}|\s", "", layout[1]).strip("|").split("|")
        bar = len(sides[0]) if len(sides) == 2 else None
    elif begin[1].endswith("*"):
        body = re.sub(r"^\s*\[[lcr]\]", "", body)
    _require_plain_exponents(body)
    called = _CALLED if _BARE_GAMMA.search(body) else _CALLED | {"Gamma": "gamma"}
    rows = []
    for i, line in enumerate(filter(str.strip, latex_lines(body))):
        row: list[str] = []
        try:
            row.extend(
                _Translator(cell, called).expression("") for cell in re.split(r"(?<!\\)&", line)
            )
        except RecursionError:
            raise limit_error("depth", "an entry is nested too deeply for Python") from None
        except InputError as error:
            raise error_with_place(error, f"row {i + 1}, column {len(row) + 1}") from None
        rows.append(row)
    return rows, bar


def latex_lines(body: str) -> list[str]:
    return [_NOISE.sub(" ", x) for x in _LINE_END.split(body)]


def translated(formula: str) -> str:
    """One formula in our own notation."""
    _require_plain_exponents(formula)
    try:
        return _Translator(formula, _CALLED).expression("")
    except RecursionError:
        raise limit_error("depth", "an entry is nested too deeply for Python") from None


def _require_plain_exponents(body: str) -> None:
    """``1e-3`` and ``2.5e-3`` are numbers unless e is a symbol too, and ``2e-3`` could be either."""
    has_e = _BARE_E.search(body) is not None
    for match in _SIGNED_EXPONENT.finditer(body):
        if match[2][1] != "0" and (has_e or (match[1].isdigit() and match[1] != "1")):
            raise InputError(
                f"{quoted(match[0] + match[2])} could be a number or a sum with e. Write "
                "\\cdot 10^{...}, or put a space after e."
            )


def _repeating(match: re.Match[str]) -> str:
    """0.1 and then 6 for ever is 0.1 + 6/90."""
    period = match[3] or match[4]
    return f"(0{match[1]}.{match[2]}+{period}/{'9' * len(period)}{'0' * len(match[2])})"


class _Translator:
    """Each operand comes out in brackets, so that neighbours multiply, as they do in LaTeX.

    `called` renames the Greek letters that have an argument.
    """

    def __init__(self, cell: str, called: dict[str, str]) -> None:
        self.cell, self.called = cell.strip(), called
        for pattern, fault in _AMBIGUOUS.items():
            if pattern.search(cell):
                raise self.error(fault)
        text = _REPEATING.sub(_repeating, self.cell)
        found = _TOKEN.findall(re.sub(r"\\(?:left|right)(?=[][()])", "", text))
        self.tokens = [(token, bool(space)) for space, token in reversed(found)]
        self.depth = 0

    @property
    def next(self) -> str:
        return self.tokens[-1][0] if self.tokens else ""

    def take(self, single: bool = False) -> str:
        """The next token or, with `single`, only its first digit, as in ``\\frac12``."""
        if not self.tokens:
            raise self.error("ends too soon. Complete it and close its brackets")
        token = self.tokens.pop()[0]
        if single and len(token) > 1 and token[0].isdigit():
            self.tokens.append((token[1:], False))
            return token[0]
        return token

    def error(self, text: str) -> InputError:
        return InputError(f"{quoted(self.cell)} {text}.")

    def expression(self, closing: str) -> str:
        parts: list[str] = []
        after_number = False
        while self.next != closing:
            token = self.next
            if token in _OPERATORS:
                parts.append(_OPERATORS[self.take()])
            else:
                operand = self.power()
                mixed = "frac" in token and not re.search("[^0-9()/]", operand)
                if after_number and (mixed or token[:1].isdigit()):
                    raise self.error("has two numbers side by side. Put + or \\cdot between them")
                parts.append(operand)
            after_number = token[:1].isdigit() and "^" not in parts[-1]
        if closing:
            self.take()
        return "".join(parts)

    def power(self) -> str:
        base = self.operand(self.take())
        if self.next != "^":
            return base
        self.take()
        return f"{base}^{self.argument()}"

    def argument(self) -> str:
        return self.operand(self.take(single=True), alone=True)

    def operand(self, token: str, alone: bool = False) -> str:
        require_within_limit("depth", self.depth, "the entry is nested too deeply")
        self.depth += 1
        text = self._operand(token, alone)
        self.depth -= 1
        return f"({text})"

    def _operand(self, token: str, alone: bool) -> str:
        name = token.lstrip("\\")
        if token in _PAIRS:
            inside = self.expression(_PAIRS[token])
            return f"abs({inside})" if "|" in token else inside
        if token[0].isdigit() or (token[0] == "." and len(token) > 1):
            return token
        if name in ("frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"):
            return f"{self.argument()}/{self.argument()}"
        if name == "sqrt":
            index = self.operand(self.take()) if self.next == "[" else None
            return f"root({self.argument()}, {index})" if index else f"sqrt{self.argument()}"
        if name in ("overline", "bar"):
            return f"conjugate{self.argument()}"
        if name in _FUNCTIONS:
            return self.function(name)
        if name in ("mathrm", "mathit", "text", "operatorname"):
            word = self.word()
            if name == "mathrm" and word in _UPRIGHT:
                return _UPRIGHT[word]
            return self.function(word) if name == "operatorname" else self.symbol(word, alone)
        if name in GREEK_LETTER_NAMES or name == "pi" or token.isalpha():
            return self.symbol(name, alone)
        if "dots" in name:
            raise self.error("leaves entries out. Write all of them")
        raise self.error(
            f"has {quoted(token)}, which is not read. Use \\frac, \\sqrt, ^ and + - * /"
        )

    def word(self) -> str:
        """The letters and digits of a subscript or of a name."""
        if (token := self.take(single=True)) != "{":
            return token.lstrip("\\")
        letters = []
        while (token := self.take()) != "}":
            letters.append(self.word() if token in ("\\mathrm", "\\mathit") else token.lstrip("\\"))
        return "".join(letters).replace(",", "_")

    def symbol(self, name: str, alone: bool) -> str:
        if self.next == "_" and not alone:
            self.take()
            name = f"{name}_{self.word()}"
        name = name if name.isidentifier() else quote_name(name)
        if alone or name in ("pi", "I", "i") or not self.tokens or self.tokens[-1][1]:
            return name
        if self.next == "(":
            return self.called.get(name, name) + self.operand(self.take())
        if [token for token, _ in self.tokens[-2:]] == ["(", "{"]:  # SymPy's q{(t)}
            return _CALLED.get(name, name) + self.operand(self.take())[1:-1]
        return name

    def function(self, name: str) -> str:
        exponent = ""
        if self.next == "^":
            self.take()
            exponent = f"^{self.argument()}"
            if "-" in exponent:
                raise self.error("could mean an inverse function. Write \\arcsin or a fraction")
        if self.next in ("(", "{", "["):
            return f"{name}{self.operand(self.take())}{exponent}"
        factors = [self.power()]  # \sin 2x
        while self.next[-1:].isalpha() and (
            len(self.next) == 1 or self.next[1:] in GREEK_LETTER_NAMES | {"pi"}
        ):
            factors.append(self.power())
        if "frac" in self.next or self.next in ("\\sqrt", "(", "["):
            raise self.error(f"does not show where the argument of {name} ends. Put it in brackets")
        return f"{name}({''.join(factors)}){exponent}"
