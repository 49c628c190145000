"""What Word's linear format writes differently from plain text inside an entry."""

from __future__ import annotations

from ...errors import quoted
from ...syntax.characters import GREEK_LETTER_NAMES, quote_name
from ...syntax.tokens import Token, Tokens
from ...syntax.transcript import Transcript, replace_tokens

_INVISIBLE_BRACKETS = {"〖": "(", "〗": ")"}
_APPLICATION = "\N{FUNCTION APPLICATION}"  # which Word puts after the name of a function
_ENDS_OF_ARGUMENT = frozenset("&@+-)")


def word_tokens(transcript: Transcript, body: Tokens) -> list[Token]:
    """Return the tokens of a matrix's body, with round brackets for Word's invisible signs."""
    tokens = [
        token._replace(kind=_INVISIBLE_BRACKETS.get(token.kind, token.kind))
        for token in body
        if token.kind != "\n"
    ]
    kinds = [token.kind for token in tokens] + ["&", "&"]
    kept = []
    for k, token in enumerate(tokens):
        if token.kind == _APPLICATION and kinds[k + 1] == "(":
            transcript.use([token])
        elif token.kind == _APPLICATION and kinds[k + 2] in _ENDS_OF_ARGUMENT:
            kept.append(token._replace(kind="(", text="("))
        else:
            kept.append(token)
            if kinds[k - 1] == _APPLICATION and kinds[k + 1] in _ENDS_OF_ARGUMENT:
                kept.append(token._replace(kind=")", text=")", space=""))
        if token.kind == "name" and kinds[k + 1] not in ("(", _APPLICATION):
            _question_letters(transcript, token)
    return kept


def _question_letters(transcript: Transcript, name: Token) -> None:
    """Record a guess at a name such as ``ab``, which Word shows as a product."""
    letters = name.text
    if len(letters) < 2 or not letters.isalpha() or letters in GREEK_LETTER_NAMES | {"pi"}:
        return
    product = "*".join(letters)
    transcript.guess(
        "letters",
        f"{quoted(transcript.text_of([name]))} is read as one name. For a product, write "
        f"{quoted(product)}.",
        other=[replace_tokens([name], product)],
        same=[replace_tokens([name], quote_name(letters))],
    )
