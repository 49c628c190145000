"""Names in a typed matrix that are read as symbols or undefined functions, but may mean more.

Each rule takes a name and returns a `Doubt` or None. A name in backquotes is never questioned.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from itertools import starmap

from ...syntax.characters import GREEK_LETTER_NAMES
from ...syntax.nodes import Node
from ...syntax.transcript import Transcript, replace_tokens
from .doubtful_functions import (
    FOREIGN_FUNCTIONS,
    FUNCTION_PATTERN,
    check_call,
    guess_not_eulers_number,
    is_exponential,
    with_brackets,
)
from .doubts import Doubt, guess_name, name_token, unsigned
from .foreign_letters import doubt_of_foreign_name, has_foreign_letter, look_alike

_UNBRACKETED_CALL = re.compile(
    rf"({FUNCTION_PATTERN})([0-9]*(?:theta|phi|alpha|beta|[wω]t|[^\W\d_])|[0-9]+)", re.IGNORECASE
)
_UNBRACKETED_CALLS = re.compile(rf"([^\W\d_]??)((?:{_UNBRACKETED_CALL.pattern})+)", re.IGNORECASE)
_WORDS_LIKE_CALLS = frozenset("cost tank sink sine sent send logs logo expo roots".split())
_LONGEST_NAME = 24  # characters: a longer name is no run of calls
_SUBSCRIPTED_OR_DIFFERENTIAL = re.compile(r"[c-w][xyz]|[dδ].")
# As in k1k2 and m1g, in ωt, and in the impedances of a circuit.
_EVIDENT_PRODUCT = re.compile(
    r"[α-ω]?(?:[^\W\d_][0-9]+)+[^\W\d_][0-9]*|[α-γε-ω][A-Za-zα-ω]|[a-ce-z][α-ω]|wt|[ij]w[LC]?|s[RLC]"
)
_USUAL_PARAMETER = re.compile(r"..?|.[xyz]{2}|eps|lam|lamda")
_DICTATED_SIGNS = frozenset("minus negative plus over times point comma root".split())
_CONSTANTS = frozenset({"pi", "I"})


class _Names:
    """The nodes of one matrix's entries. `symbols` has the occurrences of each plain symbol."""

    def __init__(self, trees: Iterable[Node]) -> None:
        trees = list(trees)
        self.nodes = [node for tree in trees for node in reversed(list(tree.walk()))]
        self.symbols: dict[str, list[Node]] = {}
        for node in self.nodes:
            if node.kind == "name" and node.value not in _CONSTANTS:
                self.symbols.setdefault(node.value, []).append(node)
        self.powers = [node for node in self.nodes if node.kind == "power"]
        self.bases = {node.parts[0].value for node in self.powers}
        self.exponential_bases = {
            node.parts[0].value for node in self.powers if is_exponential(node)
        }
        self.added_to_numbers = {
            part.value
            for node in self.nodes
            if node.kind == "add" and any(unsigned(term).kind == "number" for term in node.parts)
            for part in map(unsigned, node.parts)
        }
        whole_entries = {tree.value for tree in map(unsigned, trees) if tree.kind == "name"}
        self.has_only_lone_words = all(
            name in whole_entries and _is_lone_word(name, self) for name in self.symbols
        )
        self.letter_pairs = set(filter(_is_letter_pair, self.symbols))
        self.first_spellings = {_spelling(name): name for name in reversed(self.symbols)}


def check_names(transcript: Transcript, trees: Iterable[Node]) -> None:
    """Record a guess at each name in the entries that may not be what it is read as."""
    names = _Names(trees)
    questioned = {edit.start for guess in transcript.guesses for edit in guess.same}
    for name, nodes in names.symbols.items():
        doubt = next(filter(None, (rule(name, names) for rule in _SYMBOL_RULES)), None)
        tokens = [token for token in map(name_token, nodes) if token] if doubt else []
        if doubt and tokens and tokens[0].start not in questioned:
            guess_name(transcript, tokens, "one name" if name[1:] else "a symbol", doubt)
    _check_eulers_number(transcript, names)
    _check_calls(transcript, names)
    _check_moment_of_inertia(transcript, names)


def _as_unbracketed_call(name: str, names: _Names) -> Doubt | None:
    """Question ``sinx`` and ``rcosθ``. A word such as ``cost`` is questioned only beside ``sint``."""
    match = len(name) <= _LONGEST_NAME and _UNBRACKETED_CALLS.fullmatch(name)
    if not match or (name.lower() in _WORDS_LIKE_CALLS and "sint" not in names.symbols):
        return None
    calls = starmap(with_brackets, _UNBRACKETED_CALL.findall(match[2]))
    return Doubt("the function", "*".join([*match[1], *calls]))


def _as_constant(name: str, names: _Names) -> Doubt | None:
    """Question ``Pi``, the ``j2`` of ``1+j2``, and an i or j that is no index."""
    if name in ("Pi", "PI"):
        return Doubt("the number π", "pi")
    unit = "the imaginary unit"
    if re.fullmatch("[ij][0-9]+", name):
        is_complex = (name[0] == "j" and names.symbols.keys().isdisjoint({"j", "j0", "j1"})) or any(
            other in names.added_to_numbers and re.fullmatch("[ij][0-9]+", other)
            for other in names.symbols
        )
        return Doubt(unit, f"({name[1:]}*I)") if is_complex else None
    if name not in ("i", "j") or {"i", "j"} <= names.symbols.keys() or "h" in names.symbols:
        return None
    is_read_as_unit = len(names.symbols) == 1 and (
        name == "i" or all(node.follows_numeral for node in names.symbols[name])
    )
    return None if is_read_as_unit else Doubt(unit, "I")


def _as_part_of_number(name: str, names: _Names) -> Doubt | None:
    """Question ``l2`` and ``_1``, and the ends of ``1D3``, ``4o`` and ``30deg`` after numerals."""
    if re.fullmatch("_[0-9]+", name):
        return Doubt("a negative number", f"-{name[1:]}")
    if re.fullmatch("[lO][0-9]+", name) and name != "l1" and len(names.symbols) == 1:
        return Doubt("a number", name.replace("l", "1").replace("O", "0"))
    if not all(node.follows_numeral for node in names.symbols[name]):
        return None
    if set(name) == {"o"}:
        return Doubt("zeros", "0" * len(name))
    if name in ("deg", "degrees"):
        return Doubt("degrees", "*pi/180")
    if not re.fullmatch("[dDxX][0-9]+", name) or f"{name[0]}1" in names.symbols.keys() - {"D1"}:
        return None
    if name[0] in "dD":
        return Doubt("a power of ten", f"e{name[1:]}")
    return Doubt("a product", f"*{name[1:]}")


def _as_power(name: str, names: _Names) -> Doubt | None:
    """Question ``x2`` beside ``x``, which is what a PDF gives for x²."""
    letter, digit = name[:-1], name[-1]
    is_indexed = f"{letter}0" in names.symbols or f"{letter}1" in names.symbols
    if digit in "23456789" and letter in names.symbols and not is_indexed:
        return Doubt("a power", f"{letter}^{digit}")
    return None


def _as_sum(name: str, names: _Names) -> Doubt | None:
    """Question the ``Σx`` of ``Σx²``, which is read as the square of the sum."""
    is_sum = name[0] == "Σ" and name[1:] and name in names.bases
    return Doubt("a sum of powers") if is_sum else None


def _is_letter_pair(name: str) -> bool:
    """True for two small letters that are no usual name, as ``mu``, ``vx`` and ``dt`` are."""
    return (
        len(name) == 2
        and name.isalpha()
        and name.islower()
        and name not in GREEK_LETTER_NAMES
        and not _SUBSCRIPTED_OR_DIFFERENTIAL.fullmatch(name)
    )


def _is_times_exponential(name: str, names: _Names) -> bool:
    """True for the ``te`` of ``te^t``."""
    return name[1:] == "e" and name in names.exponential_bases


def _as_product(name: str, names: _Names) -> Doubt | None:
    """Question a run of letters, if the rest of the matrix shows that letters are symbols."""
    if _EVIDENT_PRODUCT.fullmatch(name):
        return Doubt("a product", "*".join(re.findall(r"\D[0-9]*", name)))
    if name == "im" or _is_times_exponential(name, names):  # These have warnings of their own.
        return None
    if len(name) < 2 or name in GREEK_LETTER_NAMES:
        return None
    if name[0] in names.symbols and name[1:] in names.symbols:
        return Doubt("a product", f"{name[0]}*{name[1:]}")
    if not name.isalpha():
        return None
    known_letters = [letter for letter in name if letter in names.symbols]
    is_doubtful_pair = name in names.letter_pairs and (
        known_letters or len(names.letter_pairs) > 1 or names.symbols[name][0].follows_numeral
    )
    # A small letter after the first may be a subscript, as in Fx.
    holds_symbol = len(name) <= 3 and (
        name[0] in names.symbols or (name.isupper() and known_letters)
    )
    if len(known_letters) == len(name) or holds_symbol or is_doubtful_pair:
        return Doubt("a product", "*".join(name))
    return None


def _spelling(name: str) -> str:
    """Return a text that is the same for ``x1`` and ``x_1``, or for ``λ`` and ``lambda``."""
    name = look_alike(name).replace("_", "").replace("lamda", "lambda")
    letter = unicodedata.name(name[0], "") if name else ""
    if letter.startswith("GREEK SMALL LETTER"):
        return letter.split()[-1].lower().replace("lamda", "lambda") + name[1:]
    return name


def _as_other_spelling(name: str, names: _Names) -> Doubt | None:
    first = names.first_spellings[_spelling(name)]
    if first == name or has_foreign_letter(first):
        return None
    return Doubt("the symbol that is spelled otherwise elsewhere", first)


def _as_mistyped_capital(name: str, names: _Names) -> Doubt | None:
    """Question a single ``X`` beside ``x``. Pairs such as M and m are usual."""
    if name in ("K", "X", "Y", "Z") and len(names.symbols[name]) == 1:
        return Doubt("the small letter", name.lower()) if name.lower() in names.symbols else None
    return None


def _as_foreign_letters(name: str, names: _Names) -> Doubt | None:
    """Question ``②``, ``aˆ2`` and ``3万``, and a Cyrillic letter."""
    return doubt_of_foreign_name(name) if has_foreign_letter(name) else None


def _as_root(name: str, names: _Names) -> Doubt | None:
    """Question ``raiz2`` or ``V3`` as the only symbol."""
    word = name.rstrip("0123456789")
    radicand = name.removeprefix(word)
    is_root = word in ("v", "V", "rt") or FOREIGN_FUNCTIONS.get(word) == "sqrt"
    if is_root and radicand not in ("", "0", "1") and len(names.symbols) == 1:
        return Doubt("a root", f"sqrt({radicand})")
    return None


def _as_word(name: str, names: _Names) -> Doubt | None:
    """Question ``minus``, and a word that stands once if all other symbols are entries like it."""
    if name.lower().rstrip("0123456789") in _DICTATED_SIGNS:
        return Doubt("a sign")
    if not _is_lone_word(name, names) or name in names.added_to_numbers:
        return None
    if len(names.symbols) == 1 or names.has_only_lone_words:
        return Doubt("a word or a unit")
    return None


def _is_lone_word(name: str, names: _Names) -> bool:
    """True for a word that occurs once. exactlu itself writes a word in a table in brackets."""
    first, *others = names.symbols[name]
    is_word = name.isalpha() and not _USUAL_PARAMETER.fullmatch(name)
    return is_word and not others and name not in GREEK_LETTER_NAMES and first.typed[:1] != "("


_SYMBOL_RULES = (
    _as_foreign_letters,
    _as_unbracketed_call,
    _as_constant,
    _as_part_of_number,
    _as_power,
    _as_sum,
    _as_product,
    _as_other_spelling,
    _as_mistyped_capital,
    _as_root,
    _as_word,
)


def _check_eulers_number(transcript: Transcript, names: _Names) -> None:
    """Question an e that is the only symbol or has an exponent, unless it follows a, b, c and d."""
    letters = ["E"] if "E" in names.exponential_bases else []
    is_generic = "d" in names.symbols and "e" not in names.exponential_bases
    if not is_generic and ("e" in names.bases or names.symbols.keys() == {"e"}):
        letters.append("e")
    letters += [name for name in names.symbols if _is_times_exponential(name, names)]
    nodes = [node for letter in letters for node in names.symbols.get(letter, ())]
    guess_not_eulers_number(transcript, nodes, names.powers)


def _check_moment_of_inertia(transcript: Transcript, names: _Names) -> None:
    """Question the I of ``E*I``."""
    if "E" not in names.symbols:
        return
    for node in names.nodes:
        factors = {unsigned(part).value: unsigned(part) for part in node.parts}
        if node.kind == "multiply" and "E" in factors and "I" in factors:
            if (token := name_token(factors["I"])) and factors["I"].kind == "name":
                transcript.guess(
                    "inertia",
                    "I is read as the imaginary unit. For a symbol, as in the stiffness E*I, "
                    "give it another name, such as I_z.",
                    other=[replace_tokens([token], "I_z")],
                    same=[replace_tokens([token], "sqrt(-1)")],
                )


def _check_calls(transcript: Transcript, names: _Names) -> None:
    """Question undefined functions, except for the likes of ``q(t)``, and angles in degrees."""
    calls = [node for node in names.nodes if node.kind == "call"]
    if not calls:
        return
    from ...symbolic.expressions.function_names import known_function_name

    plainly_called = {
        node.value
        for node in calls
        if all(part.kind in ("name", "symbol", "number") for part in node.parts)
    }
    for node in calls:
        name, token = node.value, name_token(node)
        if check_call(transcript, node):
            continue
        if not token or known_function_name(name) or name in names.symbols:
            continue
        if len(name) > 2 and name.isalpha() and name not in GREEK_LETTER_NAMES:
            doubt = Doubt("a known function under another name")
        elif len(node.parts) == 1 and name not in plainly_called | {"f", "g", "F", "G"}:
            doubt = Doubt("a product", f"{name}*")
        else:
            continue
        guess_name(transcript, [token], "an undefined function", doubt)
