"""From the bytes that an editor saved to text."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

UNREADABLE = "\ufffd"
"""Stands for bytes that are not in the file's encoding. Only a comment may hold it."""


def decode(raw: bytes) -> str:
    """UTF-8, 16 or 32, with any line ends."""
    text = raw.decode(_encoding(raw), errors="replace")
    return re.sub(r"(?<!\r)\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x00\x1a"))


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that goes with each ASCII character.
    even, odd = raw[0::2].count(0), raw[1::2].count(0)
    if max(even, odd) > len(raw) // 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"
