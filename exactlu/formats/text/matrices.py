"""The reader of a matrix in text, and the table of the dialects that it knows."""

from __future__ import annotations

import re

from ...syntax.transcript import Transcript, read_text
from ..cells import Cells
from ..notes import FileNotes
from .captions import is_caption, strip_captions
from .constructors import cells_of_constructor, starts_with_constructor
from .debris import check_invisible_spaces, require_no_bracket_pieces
from .dialects import Dialect
from .latex_matrices import LATEX_DIALECTS
from .literals import cells_of_literal
from .plain_numbers import PLAIN_NUMBERS
from .printouts import PRINTOUT_DIALECTS
from .splitting import group_pieces
from .surroundings import strip_surroundings

# A file is told from a table by this many characters, after any blank lines and comments.
_SAMPLE_LENGTH = 2000
_LEADING_COMMENTS = re.compile(r"(?:\s*+(?:#(?![A-Z/0]+[!?A])|%)[^\n]*+)*+(?:[^\S\n]*+\n)*+")
_ROWS_IN_ROUND_BRACKETS = re.compile(r"\([^()]*[;\n]|\(\s*\(.*?,|\([^(),]*[\w.] +-?[\w.]")
_BARE_NUMBERS = re.compile(r"[-+0-9.,;/eE\s]*+")


def _read_typed_rows(transcript: Transcript) -> Cells:
    """Return the cells of bare rows, a literal or a constructor, once any captions are dropped."""
    tokens, shape = strip_captions(transcript, strip_surroundings(transcript, transcript.tokens))
    if not tokens and shape is None and FileNotes(transcript.typed).shape is None:
        raise transcript.error("The text is blank. Write rows of entries, such as '1 2; 3 4'.")
    pieces = group_pieces(transcript, tokens)
    if starts_with_constructor(transcript, tokens):
        cells = cells_of_constructor(transcript, pieces)
    else:
        cells = cells_of_literal(transcript, pieces)
    if shape is not None:
        cells.set_stated_shape(*shape)
    return cells


_TYPED_ROWS = Dialect("typed rows", lambda transcript: True, _read_typed_rows)

# The first dialect that recognizes a text reads it.
DIALECTS = [PLAIN_NUMBERS, *LATEX_DIALECTS, *PRINTOUT_DIALECTS, _TYPED_ROWS]


def read_matrix_text(text: str) -> Cells:
    """Return the cells of a matrix in any dialect, and warn of each guess that was made."""
    cells, transcript = read_text(text, _read_in_its_dialect)
    cells.dropped = [*transcript.dropped, *cells.dropped]
    if cells.dropped or transcript.guesses or not text.isascii():
        cells.is_as_typed = False
    return cells


def _read_in_its_dialect(transcript: Transcript) -> Cells:
    dialect = next(dialect for dialect in DIALECTS if dialect.recognizes(transcript))
    require_no_bracket_pieces(transcript)
    check_invisible_spaces(transcript)
    cells = dialect.read(transcript)
    if dialect not in (PLAIN_NUMBERS, _TYPED_ROWS):
        cells.is_as_typed = False
    if " exactlu " in transcript.typed:
        FileNotes(transcript.typed).apply_to(cells)
    return cells


def looks_like_matrix_text(text: str) -> bool:
    """True if the text of a file is a literal or a program's printout, and so is no table."""
    comments = _LEADING_COMMENTS.match(text)
    start = comments.end() if comments else 0
    sample = text[start : start + _SAMPLE_LENGTH]
    if len(text) > start + _SAMPLE_LENGTH:
        sample = sample.rpartition("\n")[0] or sample
    transcript = Transcript(sample)
    if any(dialect.recognizes(transcript) for dialect in (*LATEX_DIALECTS, *PRINTOUT_DIALECTS)):
        return True
    if _BARE_NUMBERS.fullmatch(sample):
        return False
    if any(map(is_caption, sample.splitlines())):
        return True
    tokens, shape = strip_captions(transcript, strip_surroundings(transcript, transcript.tokens))
    return bool(tokens) and (
        shape is not None
        or tokens[0].kind in ("[", "{")
        or starts_with_constructor(transcript, tokens)
        or _ROWS_IN_ROUND_BRACKETS.match(sample, tokens[0].start) is not None
    )
