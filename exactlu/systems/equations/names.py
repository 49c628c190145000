"""Names in equations that have two readings: ``kx``, ``x(1 + 1)``, ``I``, ``2j``, ``x₁`` and ``x1``."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from ...errors import InputError, quoted
from ...syntax.characters import GREEK_LETTER_NAMES, quote_name
from ...syntax.parser import Node
from ...syntax.tokens import Token
from ...syntax.transcript import Edit, Transcript, insert_before, replace_tokens
from .sides import Equation, named_nodes_of, parse_sides
from .signs import SHORT_NAME, could_be_factor
from .tree_terms import CONSTANTS, names_in, tree_terms

_LONGEST_PRODUCT = 40  # characters of a name that is searched for unknowns
_INDEXED_PRODUCT = re.compile(r"[^\W\d_]_?[0-9]+[^\W\d_]")  # as in m1g
_PHYSICAL_NAME = re.compile(r"I_?\w+|[A-HJ-Z](?:_?[0-9]+)?")


def with_products(
    transcript: Transcript, equation: Equation, unknowns: Collection[str], is_listed: bool
) -> Equation:
    """Return the equation with ``kx`` and ``x(1 + 1)`` read as products, each with a warning.

    `unknowns` are the names that the user listed, if `is_listed`, and otherwise all names.
    """
    changes: dict[int, list[Token]] = {}  # new tokens, by the place of the one they replace
    for node in equation.named_nodes:
        if not node.tokens:
            continue
        if node.kind == "name" and _is_two_letter_product(node.value, unknowns, is_listed):
            changes |= _split_letters(transcript, node, is_listed)
        elif node.kind == "call" and len(node.parts) == 1:
            is_unknown = node.value in unknowns
            if is_unknown or (not is_listed and SHORT_NAME.fullmatch(node.value)):
                changes |= _question_call(transcript, node, equation, unknowns, is_unknown=True)
            elif _could_be_coefficient(node, unknowns):
                changes |= _question_call(transcript, node, equation, unknowns, is_unknown=False)
    if not changes:
        return equation
    tokens = [
        [new for token in side for new in changes.get(token.start, [token])]
        for side in equation.tokens
    ]
    sides = parse_sides(transcript, tokens, equation.is_latex)
    return equation._replace(tokens=tokens, sides=sides, named_nodes=named_nodes_of(sides))


def _is_two_letter_product(name: str, unknowns: Collection[str], is_listed: bool) -> bool:
    if len(name) != 2 or not name.isalpha() or name in CONSTANTS or name in GREEK_LETTER_NAMES:
        return False
    return not (is_listed and name in unknowns) and (name[0] in unknowns or name[1] in unknowns)


def _split_letters(transcript: Transcript, node: Node, is_listed: bool) -> dict[int, list[Token]]:
    """Return the letters of a name such as ``kx``, by its place. With no list, refuse it."""
    name = node.value
    token = next(token for token in node.tokens if token.text == name)
    product = f"{name[0]}*{name[1]}"
    advice = f"Write {product} for the product, or `{name}` for the name."
    if not is_listed:
        raise transcript.error(
            f"{name} could be a name or a product. {advice} If some names are parameters, list the "
            "unknowns with unknowns= (--unknowns on the command line)."
        )
    transcript.guess(
        "product",
        f"{name} is read as a product. {advice}",
        other=[replace_tokens([token], quote_name(name))],
        same=[replace_tokens([token], product)],
        is_likely=True,
    )
    first = token._replace(text=name[0], end=token.start + 1)
    return {token.start: [first, token._replace(text=name[1], space="", start=token.end - 1)]}


def _could_be_coefficient(call: Node, unknowns: Collection[str]) -> bool:
    """True for a short name before a sum, as in ``k(1 + a)``, unless an unknown is such a call."""
    name = call.value
    if not could_be_factor(name) or call.parts[0].kind != "add":
        return False
    return not any(unknown.startswith(f"{name}(") for unknown in unknowns)


def _indices_by_name(transcript: Transcript) -> dict[str, set[str]]:
    """Return the integers that follow each name in brackets, as in ``x(1) + x(2)``."""
    indices: dict[str, set[str]] = {}
    tokens = transcript.tokens
    for name, opening, index, closing in zip(tokens, tokens[1:], tokens[2:], tokens[3:]):
        if opening.kind + closing.kind == "()" and index.text.isdecimal():
            indices.setdefault(name.text, set()).add(index.text)
    return indices


def _question_call(
    transcript: Transcript,
    call: Node,
    equation: Equation,
    unknowns: Collection[str],
    is_unknown: bool,
) -> dict[int, list[Token]]:
    """Warn of a name before a bracket, and return a space if it is to be a factor.

    It is one before a sum, if it `is_unknown` or the sum holds one of the `unknowns`.
    """
    name = call.value
    start = next(k for k, token in enumerate(call.tokens) if token.text not in ("(", "{", "\\left"))
    bracket = next((token for token in call.tokens[start:] if token.text in ("(", "\\left")), None)
    if bracket is None:
        return {}
    as_product = [insert_before(bracket, "*")]
    as_call = [Edit(call.tokens[start].start, bracket.start, quote_name(name))]
    advice = f"Write {name}*(...) for a product, or `{name}`(...) for a function."
    indices = transcript.fact(_indices_by_name).get(name, set())
    if len(indices) > 1 and call.parts[0].typed in indices:
        indexed = name + call.parts[0].typed
        transcript.guess(
            "index",
            f"{quoted(call.typed)} is read as the value of a function. Write {indexed} for an "
            f"unknown, or `{name}`(...) for a function.",
            other=[replace_tokens(call.tokens, indexed)],
            same=as_call,
        )
        return {}
    holds_unknown = any(inner in unknowns for inner in names_in(call.parts))
    if call.parts[0].kind == "add" and (is_unknown or holds_unknown):
        if holds_unknown and not is_unknown:
            as_call = []  # That would not be linear.
        message = f"{quoted(call.typed)} is read as a product. {advice}"
        transcript.guess("bracket", message, other=as_call, same=as_product, is_likely=True)
        tokens = (token for side in equation.tokens for token in side)
        opening = next(token for token in tokens if token.start == bracket.start)
        return {opening.start: [opening._replace(space=" ")]}
    message = f"{quoted(call.typed)} is read as the value of a function. {advice}"
    transcript.guess("call", message, other=as_product, same=as_call)
    return {}


def question_names(
    transcript: Transcript, equations: list[Equation], listed: Collection[str]
) -> None:
    """Warn of each name that keeps its usual reading where another is plausible."""
    nodes_by_name: dict[str, list[Node]] = {}
    for node in (node for equation in equations for node in equation.named_nodes):
        if node.kind != "call":
            nodes_by_name.setdefault(node.value, []).append(node)
    names = nodes_by_name.keys() - CONSTANTS
    unknowns = listed or names
    absent = {name for name in listed if name not in nodes_by_name}
    for name, all_nodes in nodes_by_name.items():
        nodes = [node for node in all_nodes if node.kind == "name" and node.tokens]
        if name in listed or not nodes:
            continue
        if name in CONSTANTS:
            if _could_be_variable(name, equations, names, listed):
                _warn_of_constant(transcript, name, nodes)
        elif name in ("i", "j"):
            if _could_be_imaginary(nodes, equations, names, listed):
                transcript.guess(
                    "imaginary unit",
                    f"{name} is read as a symbol. Write I for the imaginary unit, or `{name}` for "
                    "the symbol.",
                    other=_respelled(nodes, "I"),
                    same=_respelled(nodes, quote_name(name)),
                )
        elif (twin := _other_spelling(name)) in listed or ("_" not in name and twin in names):
            twin_typed = nodes_by_name[twin][0].typed if twin in names else twin
            transcript.guess(
                "subscript",
                f"{quoted(nodes[0].typed)} and {quoted(twin_typed)} are read as two names. Spell "
                "them alike if they are one.",
                other=_respelled(nodes, twin_typed),
            )
        elif listed and (other := _of_parameters(name, names, listed)):
            _warn_of_one_name(transcript, "parameters", nodes, other)
        elif factors := _factors(name, unknowns, absent):
            _warn_of_one_name(transcript, "long name", nodes, "*".join(factors))
        elif listed and _INDEXED_PRODUCT.fullmatch(name):
            _warn_of_one_name(transcript, "long name", nodes, f"{name[:-1]}*{name[-1]}")


def _warn_of_one_name(transcript: Transcript, kind: str, nodes: list[Node], other: str) -> None:
    """Warn that the name of these nodes could be the expression `other`."""
    name = nodes[0].value
    transcript.guess(
        kind,
        f"{quoted(nodes[0].typed)} is read as one name. Write {other} if that is meant, or "
        f"`{name}` for the name.",
        other=_respelled(nodes, other),
        same=_respelled(nodes, quote_name(name)),
    )


def _nodes(equations: list[Equation]) -> Iterator[Node]:
    return (node for equation in equations for side in equation.sides for node in side.walk())


def _respelled(nodes: list[Node], text: str) -> list[Edit]:
    return [replace_tokens(node.tokens, text) for node in nodes]


def _other_spelling(name: str) -> str:
    """Return ``x_1`` for ``x1`` and the reverse, or "" for a name with no index."""
    stem = name.rstrip("0123456789")
    if stem == name:
        return ""
    return (stem[:-1] if stem.endswith("_") else f"{stem}_") + name[len(stem) :]


def _of_parameters(name: str, names: Collection[str], listed: Collection[str]) -> str:
    """Return ``a*b`` for ``ab`` or ``k^2`` for ``k2``, if the letters are parameters, or else ""."""
    letters = name[:-1] if name[-1] in "23" else name
    if len(name) < 2 or name in GREEK_LETTER_NAMES:
        return ""
    if not all(letter in names and letter not in listed for letter in letters):
        return ""
    if letters == name:
        return "*".join(letters)
    if letters == "j":  # An engineer's j3 is imaginary, and has its own warning.
        return ""
    is_numbered = f"{letters}0" in names or f"{letters}1" in names
    return "" if is_numbered else f"{'*'.join(letters)}^{name[-1]}"


def _factors(name: str, unknowns: Collection[str], absent: Collection[str]) -> list[str]:
    """Return the factors that a name could be the product of, or nothing.

    They are an unknown and one letter with an optional index, or anything and an unknown that is
    `absent` from the equations.
    """
    if not 2 < len(name) <= _LONGEST_PRODUCT or name in GREEK_LETTER_NAMES:
        return []
    cuts = [k for k in range(1, len(name)) if name[k].isalpha() and name[k - 1] != "_"]
    for cut in cuts:
        left, right = name[:cut], name[cut:]
        for unknown, letter in ((left, right), (right, left)):
            if unknown in unknowns and SHORT_NAME.fullmatch(letter):
                return [left, right]
    for start in [0, *cuts] if absent else ():
        for stop in [*cuts, len(name)]:
            if name[start:stop] in absent:
                return [part for part in (name[:start], name[start:stop], name[stop:]) if part]
    return []


def _could_be_variable(
    constant: str, equations: list[Equation], names: Collection[str], listed: Collection[str]
) -> bool:
    """True if ``I`` or ``pi`` is plausible as a quantity, such as a current or a profit."""
    if any(eq.sides[0].kind == "name" and eq.sides[0].value == constant for eq in equations):
        return True
    if constant == "pi":
        has_relatives = (
            "p" in listed
            or "i" in listed
            or any(re.fullmatch("pi_?[0-9]+", name) for name in names)
        )
    else:
        has_relatives = any(_PHYSICAL_NAME.fullmatch(name) for name in names if name not in listed)
    if listed:
        return has_relatives
    if not has_relatives and len(equations) != len(names) + 1:
        return False
    columns = {name: column for column, name in enumerate([*names, constant])}
    try:
        for equation in equations:
            for side in equation.sides:
                list(tree_terms(side, columns, 1))
    except InputError:
        return False  # As an unknown, it would not be linear.
    return True


def _warn_of_constant(transcript: Transcript, name: str, nodes: list[Node]) -> None:
    nodes = [node for node in nodes if "mathrm" not in node.typed]
    if not nodes:
        return
    meaning = "the imaginary unit" if name == "I" else "the number π"
    transcript.guess(
        f"constant {name}",
        f"{nodes[0].typed} is read as {meaning}. For a quantity of that name, write `{name}` or list "
        "it among the unknowns.",
        other=_respelled(nodes, quote_name(name)),
        same=_respelled(nodes, "sqrt(-1)") if name == "I" else (),
    )


def _could_be_imaginary(
    nodes: list[Node], equations: list[Equation], names: Collection[str], listed: Collection[str]
) -> bool:
    """True if the ``i`` or ``j`` of these nodes is plausible as the imaginary unit."""
    name = nodes[0].value
    if ("j" if name == "i" else "i") in names and not listed:
        return False
    if not listed and len(equations) >= len(names):
        return False  # There is an equation for it.
    if any(node.follows_numeral for node in nodes):
        return True
    is_only_parameter = all(other in listed or other == name for other in names)
    if name == "i" and is_only_parameter and len(nodes) > 1:
        return True
    for node in _nodes(equations):
        if node.kind == "add":
            terms = [term.parts[0] if term.kind == "negate" else term for term in node.parts]
        else:
            terms = list(node.parts) if node.kind == "multiply" else []
        kinds = {term.kind for term in terms}
        if "number" in kinds and any(term.value == name for term in terms):
            return True
    return False
