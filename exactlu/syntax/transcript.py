"""The record of how a text was read: what each token became, and what was dropped or guessed.

A reader must account for every token. It is part of an entry, or is structure, or is dropped by a
rule that says why that is safe. A token that is left over is refused, with its place.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple, TypeVar, cast

from ..errors import InputError, LimitError, quoted, warn, warnings_as_errors
from ..runtime.lazy import cached_property
from ..runtime.memory import require_memory
from .tokens import Token, Tokens, tokenize

T = TypeVar("T")

_BYTES_PER_CHARACTER = 250  # of tokens and trees, where nearly every character is a token
_LONGEST_SUGGESTION = 20_000  # characters: a longer text is not read again to check a suggestion
_MOST_REWRITINGS = 20  # of a text, in the search for one that reads with no warning
_MOST_WARNINGS = 5  # for one text


class Edit(NamedTuple):
    """A replacement of the characters from `start` up to `end` of the text as it was typed."""

    start: int
    end: int
    text: str


def replace_tokens(tokens: Tokens, text: str) -> Edit:
    """Return the edit that puts `text` in place of a run of tokens."""
    return Edit(tokens[0].start, tokens[-1].end, text)


def insert_before(token: Token, text: str) -> Edit:
    """Return the edit that puts `text` in front of a token."""
    return Edit(token.start, token.start, text)


class DropRule(NamedTuple):
    """A kind of text that is left out: its `name`, and the `reason` why that is safe.

    What `is_layout`, such as spacing in LaTeX, is not reported to the user.
    """

    name: str
    reason: str
    is_layout: bool = False


class Guess(NamedTuple):
    """A place with two readings.

    Guesses of one `kind` stand or fall together. `other` rewrites the place in the reading that was
    not taken. `same` rewrites it so that the reading that was taken is the only one. A suggestion
    about another guess takes this one in the other reading too, unless the one taken `is_likely`.
    """

    kind: str
    message: str
    other: Sequence[Edit] = ()
    same: Sequence[Edit] = ()
    is_likely: bool = False

    @property
    def settling_edits(self) -> Sequence[Edit]:
        """The edits that leave only the likelier reading, as far as there are any."""
        return self.same if self.is_likely else self.other or self.same


class Transcript:
    """A text as it was `typed`, its `tokens`, and what has become of them so far."""

    def __init__(self, typed: str, plain_letters: bool = True) -> None:
        self.typed, self._plain_letters = typed, plain_letters
        self.dropped: list[str] = []  # a sentence for each thing that was left out
        self.guesses: list[Guess] = []
        self.remedy: Sequence[Edit] = ()  # the edits that would mend the latest `error`
        self._is_accounted = bytearray(len(typed))
        self._facts: dict[object, object] = {}

    @cached_property
    def tokens(self) -> list[Token]:
        """The tokens of the text."""
        require_memory(_BYTES_PER_CHARACTER * len(self.typed), "reading this text")
        return tokenize(self.typed, self._plain_letters)

    def fact(self, find: Callable[[Transcript], T]) -> T:
        """Return `find` of this transcript, which is computed only once."""
        if find not in self._facts:
            self._facts[find] = find(self)
        return cast(T, self._facts[find])

    def text_of(self, tokens: Tokens) -> str:
        """Return a run of tokens as it was typed. Messages quote this, and never a rewriting."""
        return self.typed[tokens[0].start : tokens[-1].end] if tokens else ""

    def use(self, tokens: Iterable[Token]) -> None:
        """Record that these tokens are part of an entry, or are structure such as a separator."""
        for token in tokens:
            self._is_accounted[token.start] = True

    def drop(self, tokens: Tokens, rule: DropRule) -> None:
        """Record that a run of tokens is left out."""
        self.use(tokens)
        if tokens and not rule.is_layout:
            self.dropped.append(f"{quoted(self.text_of(tokens))} is left out, as {rule.name}.")

    def guess(
        self,
        kind: str,
        message: str,
        other: Sequence[Edit] = (),
        same: Sequence[Edit] = (),
        is_likely: bool = False,
    ) -> None:
        """Record a `Guess`, which becomes a warning if the whole text can be read."""
        self.guesses.append(Guess(kind, message, other, same, is_likely))

    def error(self, message: str, remedy: Sequence[Edit] = ()) -> InputError:
        """Return an error to raise. The edits of `remedy` give its suggestion."""
        self.remedy = remedy
        return InputError(message)

    def line_of(self, token: Token) -> str:
        """Return the start of a message that names a token's line, if the text has several."""
        if "\n" not in self.typed.strip():
            return ""
        number = self.typed.count("\n", 0, token.start) + 1
        return f"line {number}: "

    def require_complete(self) -> None:
        """Raise `InputError` for the first token that is not accounted for."""
        for token in vars(self).get("tokens", ()):
            if not self._is_accounted[token.start] and token.kind != "\n":
                around = self.typed[max(token.start - 15, 0) : token.end + 15].strip()
                raise self.error(
                    f"{self.line_of(token)}{quoted(self.text_of([token]))} has no meaning here, in "
                    f"{quoted(around)}. Leave it out, or correct it."
                )


def read_text(
    typed: str, reader: Callable[[Transcript], T], plain_letters: bool = True
) -> tuple[T, Transcript]:
    """Return what `reader` makes of a text, and the transcript. Each guess is issued as a warning.

    An error or a warning has a `suggestion` only if `reader` reads that with no error or guess.
    """
    transcript = Transcript(typed, plain_letters)
    try:
        result = reader(transcript)
        transcript.require_complete()
    except LimitError:
        raise
    except InputError as error:
        error.suggestion = _suggestion(typed, transcript.remedy, (), reader, plain_letters)
        raise
    messages = {guess.message: guess.kind for guess in transcript.guesses}
    suggestions: dict[str, str | None] = {}  # by kind, since each costs another reading
    for message, kind in list(messages.items())[:_MOST_WARNINGS]:
        if kind not in suggestions:
            guesses = (guess for guess in transcript.guesses if guess.kind == kind)
            edits = [edit for guess in guesses for edit in guess.other]
            suggestions[kind] = _suggestion(typed, edits, messages.values(), reader, plain_letters)
        warn(message, suggestions[kind])
    return result, transcript


def read_part_of_text(
    typed: str, reader: Callable[[Transcript], T], plain_letters: bool = True
) -> T:
    """Return what `reader` makes of a cell or a line. Nothing is suggested, as that is no whole text."""

    def read_without_edits(transcript: Transcript) -> T:
        try:
            return reader(transcript)
        finally:
            transcript.remedy = ()
            transcript.guesses = [Guess(guess.kind, guess.message) for guess in transcript.guesses]

    return read_text(typed, read_without_edits, plain_letters)[0]


def _suggestion(
    typed: str,
    edits: Sequence[Edit],
    shown_kinds: Collection[str],
    reader: Callable[[Transcript], object],
    plain_letters: bool,
) -> str | None:
    """Return the text after `edits`, and after any more that it needs to be read with no warning.

    Those settle only guesses of the `shown_kinds`, so that no suggestion hides a warning from the user.
    """
    for _ in range(_MOST_REWRITINGS):
        if not edits or len(typed) > _LONGEST_SUGGESTION:
            break
        typed = _edited(typed, edits)
        transcript = Transcript(typed, plain_letters)
        try:
            with warnings_as_errors():
                reader(transcript)
            transcript.require_complete()
        except InputError:
            edits = transcript.remedy
            continue
        if not transcript.guesses:
            return typed
        if any(guess.kind not in shown_kinds for guess in transcript.guesses):
            break
        edits = [edit for guess in transcript.guesses for edit in guess.settling_edits]
    return None


def _edited(typed: str, edits: Sequence[Edit]) -> str:
    """Return the text with the edits made. Of two that overlap, only the first is made."""
    parts, done = [], 0
    for start, end, text in sorted(set(edits)):
        if start >= done:
            parts += [typed[done:start], text]
            done = end
    return "".join([*parts, typed[done:]])
