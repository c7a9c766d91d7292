"""Decodes a text file as any editor may have saved it: in UTF-8, 16 or 32, with any line ends."""

import codecs
import re

UNREADABLE = "\ufffd"
"""The character that replaces bytes which are not valid in the file's encoding.

Decoding never fails, so callers look for this.
"""

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A line feed with any number of carriage returns before it, or a carriage return alone. The
# lookbehind keeps the time linear on a long run of carriage returns.
_LINE_END = re.compile(r"(?<!\r)\r+\n|\r")
# Zeros that pad a file, and the end-of-file mark of DOS.
_TRAILING_FILLER = "\x00\x1a"


def decode(raw: bytes) -> str:
    """Return the text with line feeds as its line ends, and without a byte order mark."""
    text = raw.decode(_detect_encoding(raw), errors="replace")
    return _LINE_END.sub("\n", text.lstrip("\ufeff").rstrip(_TRAILING_FILLER))


def _detect_encoding(raw: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if raw.startswith(mark):
            return encoding
    # UTF-16 without a mark has a zero byte in each ASCII character. Its place gives the byte order.
    # A file counts as UTF-16 if more than a quarter of its pairs of bytes have such a zero.
    unpadded = raw.rstrip(b"\x00")
    even_zeros = unpadded[0::2].count(0)
    odd_zeros = unpadded[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(unpadded) // 8:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return "utf-8"
