"""Decodes an imported text file, and detects its encoding if the user has not named one.

UTF-16 shows by its byte order mark or its zero bytes, and UTF-8 by being valid. Any other file is
tried as GBK and as Windows-1252, and accepted if the result looks like Chinese or Western names.
If neither does, the file is refused, and the user must name the encoding.
"""

import codecs
import re
import unicodedata

from tapgate.common.text_encoding import UNREADABLE, decode
from tapgate.importing.findings import FileError, Findings

_ADVICE = "Save it as CSV UTF-8."
# A larger file in GBK is not going to be valid UTF-8 by accident.
_MAX_ACCIDENTAL_UTF8_BYTES = 10_000

_NON_ASCII = r"[^\x00-\x7f]"
_CHINESE_RUN = re.compile("[\u3000-\u303f\u4e00-\u9fff\uff00-\uffef\xb7]+")
_LONE_NON_ASCII_IN_LATIN_WORD = re.compile(
    rf"(?<!{_NON_ASCII}){_NON_ASCII}(?=[A-Za-z])|(?<=[a-z]){_NON_ASCII}(?!{_NON_ASCII})"
)
# What the letters of another code page look like in Windows-1252, and Western words never have.
_NOT_WESTERN = re.compile(
    # Three non-ASCII characters in a row, other than no-break spaces and dashes.
    r"[^\x00-\x7f\xa0\u2013\u2014]{3}"
    # A symbol, such as ³ or ¿, straight after a letter.
    r"|[A-Za-z][\xa1-\xa9\xac\xaf\xb1-\xb3\xb5\xb6\xb8\xb9\xbc-\xbf\xd7\xf7]"
    # A symbol, such as £ or ¼, straight before a lower-case letter.
    r"|[\xa3-\xa5\xaf\xb3\xb9\xbc-\xbe][a-z]"
)


def decode_file(raw: bytes, encoding: str | None, findings: Findings) -> str:
    """Return the file's text, with line feeds as its line ends. Raises FileError."""
    if encoding:
        return _decode_as(raw, encoding)
    text = decode(raw)
    if "\0" in text:
        raise FileError("This is not text. Save it as CSV or XLSX.")
    # A valid file may hold the replacement character itself.
    is_valid = UNREADABLE not in text or _is_valid_utf8(raw)
    if is_valid and not _is_utf8_by_accident(raw, text):
        return text
    if _is_damaged_unicode(raw, text):
        line = text.count("\n", 0, text.index(UNREADABLE)) + 1
        problem = f"Line {line} is not in the encoding of the rest of the file. {_ADVICE}"
        raise FileError(problem, "encoding")
    return _decode_as_code_page(raw, findings)


def _decode_as(raw: bytes, encoding: str) -> str:
    try:
        return _normalize_line_ends(raw.decode(encoding))
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise FileError(f"Line {line} is not in {encoding}.") from error
    except LookupError as error:
        raise FileError(f"There is no encoding '{encoding}'. Try cp1252 or gbk.") from error


def _decode_as_code_page(raw: bytes, findings: Findings) -> str:
    for name, codec, is_plausible in (
        ("GBK", "gb18030", _looks_chinese),
        ("Windows-1252", "cp1252", _looks_western),
    ):
        text = raw.decode(codec, errors="replace")
        if UNREADABLE not in text and is_plausible(text):
            findings.add_general_note(
                f"Read as {name}. Check that the names look right.", "encoding"
            )
            return _normalize_line_ends(text)
    problem = f"The file is in none of UTF-8, UTF-16, Windows-1252 and GBK. {_ADVICE}"
    raise FileError(problem, "encoding")


def _normalize_line_ends(text: str) -> str:
    """Give text the same clean-up of line ends and marks that a Unicode file gets."""
    return decode(text.encode())


def _is_valid_utf8(raw: bytes) -> bool:
    return raw.decode(errors="replace").encode() == raw


def _is_utf8_by_accident(raw: bytes, text: str) -> bool:
    """Return whether a file that is valid UTF-8 is more likely to be GBK.

    A few names in GBK, such as 郑伟, are valid UTF-8 too. They then decode to two-byte characters
    only, and each word mixes scripts, such as Hebrew and Greek.
    """
    is_utf16_or_has_longer_characters = re.search(b"[\0\xe0-\xff]", raw)
    if len(raw) > _MAX_ACCIDENTAL_UTF8_BYTES or is_utf16_or_has_longer_characters:
        return False
    words = re.findall(f"{_NON_ASCII}+", text)
    return bool(words) and all(len(_scripts_of(word)) > 1 for word in words)


def _scripts_of(word: str) -> set[str]:
    """Return the first word of each character's Unicode name, like LATIN, leaving out accents."""
    return {unicodedata.name(character, "?").split()[0] for character in word} - {"COMBINING"}


def _is_damaged_unicode(raw: bytes, text: str) -> bool:
    """Return whether the file is UTF-16 or UTF-8 with some bad bytes, and not in a code page."""
    if b"\0" in raw or raw.startswith(codecs.BOM_UTF8):
        return True
    unreadable = text.count(UNREADABLE)
    non_ascii = len(re.findall(_NON_ASCII, text))
    return 0 < unreadable < non_ascii / 3


def _looks_chinese(text: str) -> bool:
    """Return whether at least half of the non-ASCII characters are plausible Chinese.

    Western text that is read as GBK has rare characters, each alone among Latin letters.
    """
    non_ascii = len(re.findall(_NON_ASCII, text))
    # GB2312 has only the common characters, and takes two bytes for each.
    common = sum(len(run.encode("gb2312", "ignore")) // 2 for run in _CHINESE_RUN.findall(text))
    among_latin_letters = len(_LONE_NON_ASCII_IN_LATIN_WORD.findall(text))
    return common - among_latin_letters >= non_ascii / 2


def _looks_western(text: str) -> bool:
    return not _NOT_WESTERN.search(text)
