"""The text of a file, whose encoding is recognised by its content."""

from __future__ import annotations

import codecs

from ..errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Control characters that no text file has. White space and DOS's end-of-file mark are allowed.
_CONTROL_CHARACTERS = [chr(k) for k in (*range(0x09), *range(0x0E, 0x1A), *range(0x1B, 0x20))]


def decode_text(data: bytes) -> str:
    """Return a file's text with newlines as line ends, or raise `InputError` if it is not text."""
    for encoding in _candidate_encodings(data):
        try:
            text = data.decode(encoding) if encoding else data.decode("utf-8-sig", "replace")
        except UnicodeError:
            continue
        if not any(character in text for character in _CONTROL_CHARACTERS):
            return _with_plain_line_ends(text)
    raise InputError(
        "This is not text in UTF-8, UTF-16 or Windows-1252, nor a binary format that exactlu "
        "reads. Save the matrix as CSV, in UTF-8."
    )


def decode_leniently(data: bytes) -> str:
    """Return the text of any bytes, with those that do not fit the likeliest encoding replaced."""
    return _with_plain_line_ends(data.decode(_candidate_encodings(data)[0], "replace"))


def _with_plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _candidate_encodings(data: bytes) -> list[str]:
    """Return the encodings to try, in order. "" stands for UTF-8 with invalid bytes replaced."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return [encoding]
    if b"\0" in data[:2]:
        return ["utf-16-le" if data[0] else "utf-16-be"]
    # Replaced bytes are harmless in a comment, and are refused in an entry.
    has_utf8 = not data.isascii() and not data.decode("utf-8", "ignore").isascii()
    return ["utf-8-sig", ""] if has_utf8 else ["utf-8-sig", "cp1252", ""]
