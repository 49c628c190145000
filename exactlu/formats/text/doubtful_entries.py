"""The one check of what the entries of a typed or pasted matrix may mean, whatever its dialect.

Labels, headers and units pass for symbols. They show by where they stand among numbers.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from ...errors import InputError, quoted
from ...syntax.characters import GREEK_LETTER_NAMES, quote_name
from ...syntax.parser import RESERVED_WORDS, Node, parse_tokens
from ...syntax.tokens import Token, Tokens
from ...syntax.transcript import Edit, Transcript, replace_tokens
from ..locale import is_number
from .doubtful_names import check_names
from .token_rows import TokenRows

_MARKUP = re.compile(r"\\(?:text|mathrm|mathbf)(?:bf|rm)?|\\[,;! ]|[\\{}~ ]")
_NUMBER = re.compile(r"(?:[-+*/^().,√π0-9¼-¾⅐-⅞]|(?<=[0-9.])[eE]|sqrt|[dt]?frac|pi)++")
_NAME = re.compile(r"[^\W\d]\w*")
_ROW_LABEL = re.compile(
    r"\(\w+\)|i{1,3}|I{1,3}|iv|IV|vi{0,3}|VI{0,3}"
    r"|(?:[-+*/0-9]*(?:[RrLZF]|[Rr]ow|[Ee]q)_?[0-9]+)+"
)
_USUAL_UNKNOWNS = re.compile(
    r"(?:x y(?: z(?: [wt])?)?|w x y z|x_?1(?: x_?[0-9]+)+)(?: [bc]| rhs)?", re.IGNORECASE
)
_ORDINARY_WORDS = frozenset(
    """and or of is the for with where when then let find solve given times over mod det rank
    matrix vector row rows column columns problem exercise example question answer solution step
    page figure table chapter section ans ex fig no nr by und et na n/a zero one two three""".split()
)
_BYTE = re.compile(r"[0-9a-fA-F]{2}|[0-9]")
_DIGITS_BY_LETTER = {"S": "5", "O": "0", "o": "0", "О": "0", "Ο": "0", "l": "1"}
# These are units wherever they follow a number. The single letters are also common symbols.
_UNIT = (
    "[kmcμµ]?(?:Ω|Omega|V|Hz|Pa)|[kmcμµ][mgsAWNJLlFH]|[Oo]hms?|rad|min|sec|hrs?|lbs?|ft|mol|USD|EUR"
)
_LETTER_UNIT = "[AkKmMsgNWJhμµ]"
_EXPONENTS_BY_PREFIX = {"k": "e3", "μ": "e-6", "µ": "e-6"}
_QUANTITY = re.compile(rf"[-+]?[0-9.]+(?:{_UNIT}|{_LETTER_UNIT})(?:/[a-z]+)?")
_EVIDENT_QUANTITY = re.compile(rf"[-+]?(?:[0-9.]+(?:{_UNIT})|[0-9.]{{2,}}[kKMμµ]|1[kKM])")
# What the rows that exactlu prints never have, since it spaces sums and writes * and **.
_TYPED_PLAIN_TEXT = re.compile(r"[][;^]|[\w)][-+]|\b[0-9]+[^\W\d]")
_POWER_OF_E = re.compile(r"\b[eE]\*\*[^0-9]")  # which SymPy's users type for exp
_OWN_LATEX = re.compile(
    r"(?:\$\$\\displaystyle |\$\$\n|\\\[ )?\\begin\{bmatrix\} (.*) \\end\{bmatrix\}(?:\n?\$\$| \\\])?"
)
_LATEX_WORDS = re.compile(r"\\math[a-z]+\{\w+\}|_\{\w+\}|\\operatorname\{\w+\}|\\(?!text)[A-Za-z]+")
# What exactlu's LaTeX never has outside those words, since it spaces every product and sum.
_TYPED_LATEX = re.compile(r"\w[^\W\d]|[^\W\d][\w(]|[_^][^{]|\S[&+]|[&+]\S|\w-|\\,|\be\^")


class _Entry(NamedTuple):
    """An entry's tokens, and its `text` in plain characters, with no spaces or LaTeX markup."""

    tokens: Tokens
    text: str

    @property
    def is_number(self) -> bool:
        return _NUMBER.fullmatch(self.text) is not None

    @property
    def is_name(self) -> bool:
        return _NAME.fullmatch(self.text) is not None and not self.is_number

    @property
    def is_word(self) -> bool:
        """True for a name of three or more letters, which are not written as a product in LaTeX."""
        text = self.text
        is_known = text in GREEK_LETTER_NAMES or text.lower() in RESERVED_WORDS
        is_one_token = any(token.text == text for token in self.tokens)
        return len(text) > 2 and text.isalpha() and is_one_token and not is_known


_Line = Sequence[_Entry]


def check_entries(transcript: Transcript, rows: TokenRows, values: Iterable[object]) -> None:
    """Record a guess at whatever may not be meant as it is read. `values` has the entries' trees."""
    trees = [value for value in values if isinstance(value, Node)]
    if not trees or _is_own_printout(transcript.typed):
        return
    if len(set(map(len, rows))) == 1 and all(map(all, rows)):
        table = [list(map(_entry, row)) for row in rows]
        if (
            _question_hexadecimal(transcript, table)
            or _question_margins(transcript, table)
            or _question_letters_for_bar(transcript, table)
            or _question_words(transcript, table)
            or _question_units(transcript, table)
            or _question_letters_for_digits(transcript, table)
            or _question_terms(transcript, table)
        ):
            return
    check_names(transcript, trees)


def check_table_cells(transcript: Transcript, rows: TokenRows) -> None:
    """Apply `check_entries` to cells that the reader of tables will parse, or refuse."""
    trees = []
    for tokens in (tokens for row in rows for tokens in row):
        if tokens and not is_number(transcript.text_of(tokens)):
            with suppress(InputError):
                trees.append(parse_tokens(transcript, tokens))
    transcript.remedy = ()
    check_entries(transcript, rows, trees)


def _is_own_printout(typed: str) -> bool:
    """True for text that is laid out as exactlu writes a matrix, whose names mean what they say."""
    typed = typed.strip()
    if latex := _OWN_LATEX.fullmatch(typed):
        return not _TYPED_LATEX.search(_LATEX_WORDS.sub("#", latex[1]))
    lines = typed.splitlines()
    is_aligned = len(set(map(len, lines))) == 1 and all(
        line[:1] + line[-1:] == "[]"
        and ("  " in line or " " not in line)
        and not _TYPED_PLAIN_TEXT.search(line[1:-1])
        for line in lines
    )
    is_repr = typed.startswith("Matrix([[") and not _POWER_OF_E.search(typed)
    return is_aligned or is_repr or " exactlu " in typed


def _entry(tokens: Tokens) -> _Entry:
    texts = (quote_name(token.text) if token.kind == "quoted" else token.text for token in tokens)
    return _Entry(tokens, _MARKUP.sub("", "".join(texts)))


def _name_tokens(entries: Iterable[_Entry]) -> list[Token]:
    return [token for entry in entries for token in entry.tokens if token.kind == "name"]


def _in_backquotes(entries: Iterable[_Entry]) -> list[Edit]:
    return [replace_tokens([token], quote_name(token.text)) for token in _name_tokens(entries)]


def _question_margins(transcript: Transcript, table: Sequence[_Line]) -> bool:
    """Question labels in the first row, or in the first or last column. Return whether any were."""
    if len(table) < 2:
        return False
    top, body = table[0], table[1:]
    first, last = [row[0] for row in table], [row[-1] for row in table]
    without_first = [
        Edit(row[0].tokens[0].start, row[1].tokens[0].start, "") for row in table if row[1:]
    ]
    without_last = [
        Edit(row[-2].tokens[-1].end, row[-1].tokens[-1].end, "") for row in table if row[1:]
    ]
    without_top = [Edit(top[0].tokens[0].start, body[0][0].tokens[0].start, "")]
    is_stacked = "\n" in transcript.typed[top[-1].tokens[-1].end : body[0][0].tokens[0].start]
    labels: _Line
    inner = [row[1:] for row in body]
    if _are_row_labels(first, [row[1:] for row in table], is_first=True):
        labels, meaning, removal = first, "the label of a row", without_first
    elif _are_row_labels(last, [row[:-1] for row in table], is_first=False):
        labels, meaning, removal = last, "the label of a row or a row operation", without_last
    elif _is_header(top, body, is_stacked):
        labels, meaning, removal = top, "part of a header or a caption", without_top
    elif _are_distinct_names(top[1:]) and _are_row_labels(first[1:], inner, is_first=True):
        labels, meaning, removal = [*top, *first], "a label", without_top + without_first[1:]
    elif len(top) > 3 and _is_product_with_unknowns(table):
        labels, meaning = [row[-2] for row in table], "an unknown of A x = b"
        removal = [replace_tokens(label.tokens, "|") for label in labels]
    else:
        return False
    remedy = "put its names in backquotes" if _name_tokens(labels) else "leave out its brackets"
    transcript.guess(
        "label",
        f"{quoted(transcript.text_of(labels[0].tokens))} is read as an entry. If it is {meaning}, "
        f"leave it out. Otherwise {remedy}.",
        other=sorted(removal),
        same=_in_backquotes(labels),
    )
    return True


def _is_product_with_unknowns(table: Sequence[_Line]) -> bool:
    """True for A, x and b side by side, which is what is left of A x = b without its brackets."""
    return _are_usual_unknowns([row[-2] for row in table]) and _are_numbers(
        [[*row[:-2], row[-1]] for row in table]
    )


def _are_distinct_names(line: _Line) -> bool:
    return all(entry.is_name for entry in line) and len({entry.text for entry in line}) == len(line)


def _are_usual_unknowns(line: _Line) -> bool:
    return _USUAL_UNKNOWNS.fullmatch(" ".join(entry.text for entry in line)) is not None


def _are_numbers(rows: Sequence[_Line]) -> bool:
    return all(entry.is_number for row in rows for entry in row)


def _are_row_labels(column: _Line, rest: Sequence[_Line], is_first: bool) -> bool:
    """True if a column looks like labels of the rows `rest`. A last one of letters is more likely b."""
    if len(column) < 2 or not rest[0] or len({entry.text for entry in column}) < len(column):
        return False
    if all(_ROW_LABEL.fullmatch(entry.text) or entry.is_word for entry in column):
        counts = [entry.text for entry in column if re.fullmatch(r"\([0-9]+\)", entry.text)]
        are_in_order = counts == [f"({k})" for k in range(1, len(counts) + 1)]
        return are_in_order and _is_data_beside(column, rest)
    if not _are_distinct_names(column):
        return False
    if any(entry.is_word for entry in column):
        return _are_numbers(rest)
    are_capitals = all(entry.text[0].isupper() for entry in column)
    is_data = _is_data_beside(column, rest) if are_capitals else _are_numbers(rest)
    return len(rest[0]) > 1 and is_data and (is_first or _has_long_name(column))


def _has_long_name(column: _Line) -> bool:
    """True if a name is more than one letter with an optional index."""
    stems = (entry.text.rstrip("_0123456789") for entry in column)
    return any(stem[1:] and stem not in GREEK_LETTER_NAMES for stem in stems)


def _is_data_beside(labels: _Line, rows: Sequence[_Line]) -> bool:
    """True if the rows are mostly numbers, and have none of the names in the labels."""
    entries = [entry for row in rows for entry in row]
    names = {token.text for token in _name_tokens(labels)}
    are_mostly_numbers = 2 * sum(1 for entry in entries if entry.is_number) > len(entries)
    return are_mostly_numbers and names.isdisjoint(token.text for token in _name_tokens(entries))


def _is_header(top: _Line, body: Sequence[_Line], is_stacked: bool) -> bool:
    """True if a row of names above numbers looks like a header. In a square matrix it seldom is."""
    if is_stacked and _are_usual_unknowns(top):
        return _is_data_beside(top, body)
    if not (_are_distinct_names(top) and _are_numbers(body)):
        return False
    if is_stacked and len(body) > 1:
        return [entry.text for entry in top] != ["i", "j", "k"]  # as in a cross product
    if any(entry.is_word for entry in top) or _are_usual_unknowns(top):
        return is_stacked or len(body) > 1
    are_capitals = all(entry.text[0].isupper() for entry in top)
    is_square = len(body) + 1 == len(top)
    return len(body) > 1 and len(top) > 1 and (are_capitals or not is_square)


def _question_words(transcript: Transcript, table: Sequence[_Line]) -> bool:
    """Question words of prose, and any long word in the one line that is not all numbers."""
    entries = [entry for row in table for entry in row]
    if not any(entry.is_number for entry in entries):
        return False
    words = [entry for entry in entries if entry.text.lower() in _ORDINARY_WORDS]
    removal = []
    for line, rest in ((table[0], table[1:]), (table[-1], table[:-1])):
        if rest and _are_numbers(rest):
            words += [entry for entry in line if entry.is_word and len(entry.text) > 3]
            if len(rest) > 1:
                words += [entry for entry in line[:1] if entry.text == "Q" and len(line) == 2]
                removal = [replace_tokens([*line[0].tokens, *line[-1].tokens], "")]
    if words:
        transcript.guess(
            "word",
            f"The word {quoted(transcript.text_of(words[0].tokens))} is read as a symbol. Leave out "
            "a caption or a remark, or put the name of a symbol in backquotes.",
            other=removal,
            same=_in_backquotes(words),
        )
    return bool(words)


def _question_units(transcript: Transcript, table: Sequence[_Line]) -> bool:
    """Question ``3kg`` and ``5 V``, if all that is not a number is such a quantity."""
    quantities = [entry for row in table for entry in row if not entry.is_number]
    if not quantities or not (_are_attached_units(table, quantities) or _are_spaced_units(table)):
        return False
    units = [_unit_tokens(entry) for entry in quantities]
    spellings = {_entry(unit).text for unit in units}
    replacement = _EXPONENTS_BY_PREFIX.get(min(spellings), "")
    transcript.guess(
        "unit",
        f"{quoted(transcript.text_of(units[0]))} in {quoted(transcript.text_of(quantities[0].tokens))} "
        "is read as a symbol. If it is a unit, give the numbers alone. For a product, write *.",
        # Numbers in different units may need converting.
        other=[replace_tokens(unit, replacement) for unit in units] if len(spellings) == 1 else [],
        same=_in_backquotes(quantities),
    )
    return True


def _are_attached_units(table: Sequence[_Line], others: _Line) -> bool:
    """True if the `others`, which are no numbers, are hardly multiples of a symbol as ``2k`` is."""
    if not all(_QUANTITY.fullmatch(entry.text) for entry in others):
        return False
    return (
        any(_EVIDENT_QUANTITY.match(entry.text) for entry in others)
        or 2 * len(others) > len(table) * len(table[0])
        or (len(table) > 1 and not any(row[-1].is_number for row in table))
    )


def _are_spaced_units(table: Sequence[_Line]) -> bool:
    """True if there are whole columns of units, each after a column of numbers."""
    columns = list(zip(*table))
    places = [j for j, column in enumerate(columns) if not _are_numbers([column])]
    follow_all_numbers = len(places) > 1 and 2 * len(places) == len(columns)
    unit = f"{_UNIT}|{_LETTER_UNIT}" if follow_all_numbers else _UNIT
    return len(table) * len(places) > 1 and all(
        j > 0
        and j - 1 not in places
        and all(re.fullmatch(unit, entry.text) for entry in columns[j])
        for j in places
    )


def _unit_tokens(quantity: _Entry) -> Tokens:
    """Return the tokens after the number of a quantity, or all if it has none."""
    kinds = [token.kind for token in quantity.tokens[:-1]]
    return quantity.tokens[kinds.index("number") + 1 :] if "number" in kinds else quantity.tokens


def _question_hexadecimal(transcript: Transcript, table: Sequence[_Line]) -> bool:
    """Question entries that could all be bytes, if some look like no term: ``0e``, or ``7c`` by ``d4``."""
    entries = [entry for row in table for entry in row]
    if not all(_BYTE.fullmatch(entry.text) for entry in entries):
        return False
    pairs = [entry.text for entry in entries if entry.text[1:]]
    # A matrix of terms seldom has three of the four forms 12, 2a, a2 and ab.
    forms = {tuple(map(str.isdigit, pair)) for pair in pairs}
    if len(forms) < 3 and not any(pair[0] == "0" and pair[1].isalpha() for pair in pairs):
        return False
    transcript.guess(
        "hexadecimal",
        "The letters in these entries are read as symbols. Write a hexadecimal number in decimal, "
        "or a product with *.",
        other=[replace_tokens(entry.tokens, str(int(entry.text, 16))) for entry in entries],
    )
    return True


def _question_letters_for_digits(transcript: Transcript, table: Sequence[_Line]) -> bool:
    """Question the letters O, l and S, if they stand alone and all other entries are numbers."""
    others = [entry for row in table for entry in row if not entry.is_number]
    letters = _name_tokens(others)
    if not (
        0 < len(others) == len(letters) < len(table) * len(table[0])
        and all(entry.text.lstrip("+-") in _DIGITS_BY_LETTER for entry in others)
    ):
        return False
    if sum(letter.text == "S" for letter in letters) > 1:  # S is a usual name, unlike O and l.
        return False
    transcript.guess(
        "letter for digit",
        f"The letter {quoted(transcript.text_of(letters[:1]))} is read as a symbol. Write the digit "
        f"{_DIGITS_BY_LETTER[letters[0].text]}, or put the name of a symbol in backquotes.",
        other=[replace_tokens([letter], _DIGITS_BY_LETTER[letter.text]) for letter in letters],
        same=_in_backquotes(others),
    )
    return True


def _question_letters_for_bar(transcript: Transcript, table: Sequence[_Line]) -> bool:
    """Question an inner column of nothing but I or l, which is how some type the bar before b."""
    inner_columns = list(zip(*table))[1:-1] if len(table) > 1 else []
    for column in inner_columns:
        if {entry.text for entry in column} in ({"I"}, {"l"}):
            transcript.guess(
                "letter for bar",
                f"The column of {quoted(column[0].text)} is read as entries. For the bar before b, "
                f"write |. Otherwise write 1*{column[0].text}.",
                other=[replace_tokens(entry.tokens, "|") for entry in column],
                same=[replace_tokens(entry.tokens, f"1*{entry.text}") for entry in column],
            )
            return True
    return False


def _question_terms(transcript: Transcript, table: Sequence[_Line]) -> bool:
    """Question columns of multiples of x, y and z, which are the terms of equations."""
    columns = [column for column in zip(*table) if not _are_numbers([column])]
    are_terms = min(len(table), len(columns)) > 1 and all(
        re.fullmatch(f"[-+]?[0-9.]*{unknown}|0", entry.text)
        for column, unknown in zip(columns, "xyzw")
        for entry in column
    )
    if are_terms:
        transcript.guess(
            "terms",
            f"{quoted(transcript.text_of(columns[0][0].tokens))} is read as an entry. For a system "
            "of equations, write its signs + and =, or give the coefficients alone. Otherwise put "
            "the names in backquotes.",
            same=_in_backquotes(entry for column in columns for entry in column),
        )
    return are_terms
