"""Matrices in the constructors of NumPy, SymPy, Sage and galois, such as ``Matrix(QQ, [...])``."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from gmpy2 import mpz

from ...errors import InputError, quoted
from ...syntax.tokens import Token, Tokens
from ...syntax.transcript import DropRule, Transcript
from ..cells import Cells
from .literals import cells_of_literal, require_no_transpose
from .splitting import (
    Piece,
    Pieces,
    contents,
    is_bracketed,
    is_quotation,
    kind_of,
    split_at_commas,
    tokens_of,
)

CONSTRUCTOR_PATTERN = re.compile(
    r"(?:\w+\.){0,3}(?:(?:Immutable|Mutable)?(?:Dense|Sparse|Domain)?Matrix|matrix|(?:as)?array|mat|GF)"
    r"\s*(?=\()"
)
_STORAGE = DropRule("a way to store the matrix", "It changes no entry.", is_layout=True)
_STORAGE_KEYWORDS = frozenset({"dtype", "sparse", "copy", "fmt", "immutable", "order", "ndmin"})
_FIELD_KEYWORDS = frozenset({"field", "ring", "base_ring", "domain"})
_SIZE_KEYWORDS = frozenset({"shape", "nrows", "ncols"})
_SIZES = re.compile(r"[0-9]{1,18}|\([0-9]{1,18}, ?[0-9]{0,18}\)")
_NUMBER_TYPE = re.compile(r"(?:np\.|numpy\.)?(?:int|float|complex|object)[0-9]*")
_INTEGER_TYPE = re.compile(r"(?:np\.|numpy\.)?(?:u?int[0-9]*|bool)")
_SAGE_FINITE_FIELD = re.compile(
    r"(?:GF|FiniteField)\((?P<order>[^(),]+)(?:, *(?:names? *= *)?(['\"])(?P<generator>\w+)\2)?"
    r"(?P<modulus>, *modulus *=[^()]+)?\)"
)
_SAGE_RESIDUE_RING = re.compile(r"(?:Integers|IntegerModRing)\((.+)\)")
_RINGS_TO_INFER = re.compile(r"(?:ZZ|QQ)(?:_I)?|SR|QQbar|AA|EX")
_GENERATOR = "a"  # exactlu's name for the generator of GF(p^k)


@dataclass
class _Arguments:
    """The arguments of a constructor: lists of entries, and the text of all others."""

    data: list[Piece] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    ring: str = ""  # a positional argument that names the field
    keywords: dict[str, str] = field(default_factory=dict)


def starts_with_constructor(transcript: Transcript, tokens: Tokens) -> bool:
    """True if the tokens begin with a name such as ``Matrix`` or ``np.array``, and a bracket."""
    return bool(tokens and CONSTRUCTOR_PATTERN.match(transcript.typed, tokens[0].start))


def cells_of_constructor(transcript: Transcript, pieces: Pieces) -> Cells:
    """Return the cells of a call, with the field and the shape that its arguments state."""
    position = next((k for k, piece in enumerate(pieces) if kind_of(piece) == "("), 0)
    name, call, rest = tokens_of(pieces[:position]), pieces[position], pieces[position + 1 :]
    transcript.use(name)
    arguments = _Arguments()
    if name and name[-1].text == "GF" and len(rest) == 1 and kind_of(rest[0]) == "(":
        transcript.use(call)  # In galois, GF(7) is itself the constructor.
        arguments.keywords["field"] = f"GF{transcript.text_of(call)}"
        call, rest = rest[0], []
    require_no_transpose(transcript, rest)
    if rest:
        raise transcript.error(
            f"There is more after the matrix: {quoted(transcript.text_of(tokens_of(rest)))}. Give "
            "the matrix alone."
        )
    inside = [piece for piece in contents(transcript, call) if kind_of(piece) != "\n"]
    for argument in filter(None, split_at_commas(transcript, inside)):
        _add_argument(transcript, arguments, argument)
    if len(arguments.data) != 1:
        raise transcript.error(
            f"{quoted(transcript.text_of(call))} holds no one list of rows. Write "
            "Matrix([[1, 2], [3, 4]])."
        )
    sage_field = _SAGE_FINITE_FIELD.fullmatch(arguments.ring)
    data = arguments.data[0]
    if sage_field and sage_field["generator"]:
        data = _with_generator_renamed(transcript, data, sage_field["generator"])
    rows = contents(transcript, data) if is_quotation(data) else [data]
    cells = cells_of_literal(transcript, rows, is_python=True)
    if field_name := _field_name(arguments):
        cells.set_field_by_name(field_name)
    if sage_field:
        _question_sage_integers(transcript, cells)
    if _INTEGER_TYPE.fullmatch(arguments.keywords.get("dtype", "")):
        _require_no_truncation(transcript, data, arguments.keywords["dtype"])
    _set_shape(cells, arguments)
    cells.is_as_typed = False
    return cells


def _add_argument(transcript: Transcript, arguments: _Arguments, argument: Pieces) -> None:
    tokens = tokens_of(argument)
    text = transcript.text_of(tokens)
    if len(argument) > 2 and kind_of(argument[1]) == "=":
        keyword = argument[0][0].text
        known = _STORAGE_KEYWORDS | _FIELD_KEYWORDS | _SIZE_KEYWORDS | {"irreducible_poly"}
        value = transcript.text_of(tokens[2:]).strip("'\"")
        if keyword not in known or (keyword in _SIZE_KEYWORDS and not _SIZES.fullmatch(value)):
            raise transcript.error(
                f"The argument {quoted(text)} is not read. Write out the rows alone, as in [[1, 2], [3, 4]]."
            )
        arguments.keywords["field" if keyword in _FIELD_KEYWORDS else keyword] = value
        transcript.use(tokens)
    elif _SIZES.fullmatch(text) and (text.isdigit() or arguments.data):
        arguments.sizes += map(int, re.findall("[0-9]+", text))
        transcript.use(tokens)
    elif len(argument) == 1 and (is_bracketed(tokens) or is_quotation(tokens)):
        arguments.data.append(tokens)
    elif _NUMBER_TYPE.fullmatch(text):
        arguments.keywords["dtype"] = text
        transcript.drop(tokens, _STORAGE)
    elif kind_of(tokens) == "name" and not arguments.ring:
        arguments.ring = text
        transcript.use(tokens)
    else:
        require_no_transpose(transcript, argument[1:])
        raise transcript.error(
            f"The argument {quoted(text)} is not read. Write Matrix([[1, 2], [3, 4]])."
        )


def _field_name(arguments: _Arguments) -> str:
    """Return the field that the arguments state, as ``field=`` takes it, or ""."""
    keywords = arguments.keywords
    if keywords.get("order", "")[:1].isdigit():
        modulus = f", {keywords['irreducible_poly']}" if "irreducible_poly" in keywords else ""
        return f"GF({keywords['order']}{modulus})"
    # The symbols of a ring such as QQ[x] are found in the entries.
    name = keywords.get("field", arguments.ring).partition("[")[0]
    if match := _SAGE_FINITE_FIELD.fullmatch(name):
        return f"GF({match['order']}{match['modulus'] or ''})"
    if match := _SAGE_RESIDUE_RING.fullmatch(name):
        return f"Zmod({match[1]})"
    return "" if _RINGS_TO_INFER.fullmatch(name.partition("(")[0]) else name


def _with_generator_renamed(transcript: Transcript, data: Piece, generator: str) -> list[Token]:
    names = {token.text for token in data if token.kind == "name"}
    if generator != _GENERATOR and _GENERATOR in names:
        raise transcript.error(
            f"The generator of the field is {quoted(generator)}, but the entries have "
            f"{quoted(_GENERATOR)}. Use one name for it."
        )
    return [
        token._replace(text=_GENERATOR)
        if (token.kind, token.text) == ("name", generator)
        else token
        for token in data
    ]


def _question_sage_integers(transcript: Transcript, cells: Cells) -> None:
    """Warn of an integer in GF(p^k) that Sage reduces modulo p, and exactlu reads as digits."""
    if cells.domain is None or cells.domain.order == cells.domain.characteristic:
        return
    p = cells.domain.characteristic
    for value in (value for row in cells.values for value in row):
        if isinstance(value, str) and value.isdigit() and mpz(value) >= p:
            transcript.guess(
                "integer in a finite field",
                f"{quoted(value)} is read as the polynomial whose coefficients are its digits in base "
                f"{p}, but Sage reduces it modulo {p}. Write it as a polynomial in the generator.",
            )
            return


def _require_no_truncation(transcript: Transcript, data: Piece, dtype: str) -> None:
    """Refuse a fraction that NumPy would turn into an integer."""
    if any(token.kind == "/" or re.search(r"\.0*[1-9]", token.text) for token in data):
        raise transcript.error(
            f"NumPy would round these entries to {quoted(dtype)}. Leave the type out, or write "
            "integers."
        )


def _set_shape(cells: Cells, arguments: _Arguments) -> None:
    """Give the cells the stated shape. Sage lets one of the two sizes follow from the other."""
    keywords, count = arguments.keywords, cells.shape[0] * cells.shape[1]
    sizes: Sequence[int] = arguments.sizes or [
        int(size) for size in re.findall("[0-9]+", keywords.get("shape", ""))
    ]
    if "shape" in keywords and len(sizes) == 1:  # NumPy's shape of a vector
        sizes = [min(sizes[0], 1), sizes[0]]
    if len(sizes) > 2:
        raise InputError("The matrix states more than two sizes. Give its rows and its columns.")
    m = sizes[0] if sizes else None
    n = sizes[1] if len(sizes) > 1 else None
    if keywords.get("nrows", "").isdigit():
        m = int(keywords["nrows"])
    if keywords.get("ncols", "").isdigit():
        n = int(keywords["ncols"])
    if m is not None:
        cells.set_stated_shape(m, count // max(m, 1) if n is None else n)
    elif n is not None:
        cells.set_stated_shape(count // max(n, 1), n)
