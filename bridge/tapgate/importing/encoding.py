"""From the bytes of a table to its text.

A file marks UTF-16, and UTF-8 proves itself. Windows-1252 and GBK are told apart by whether the
result looks like names. Where neither does, the user must say.
"""

import re
import unicodedata

from tapgate.common.text_encoding import UNREADABLE, decode
from tapgate.importing.findings import FileError, Findings

_ADVICE = "Save it as CSV UTF-8, or name its encoding, such as `--encoding cp1250`."
_CHANCE_BYTES = 10_000
_LATIN = "A-Za-z"
# In Western words, letters with accents do not come three in a row, and signs are not among them.
_NOT_WESTERN = re.compile(
    rf"[^\x00-\x7f\xa0\u2013\u2014]{{3}}|[{_LATIN}][\xa1-\xa9\xac\xaf\xb1-\xb3\xb5\xb6\xb8\xb9\xbc-\xbf\xd7\xf7]"
    rf"|[\xa3-\xa5\xaf\xb3\xb9\xbc-\xbe][a-z]"
)
_ALONE_IN_A_WORD = re.compile(
    f"(?<![^\0-\x7f])[^\0-\x7f](?=[{_LATIN}])|(?<=[a-z])[^\0-\x7f](?![^\0-\x7f])"
)
_CHINESE = re.compile("[\u3000-\u303f\u4e00-\u9fff\uff00-\uffef\xb7]+")


def text_of(raw: bytes, encoding: str | None, findings: Findings) -> str:
    if encoding:
        try:
            return decode(raw.decode(encoding).encode())
        except UnicodeError as error:
            line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise FileError(f"Line {line} is not in {encoding}.") from error
        except LookupError as error:
            raise FileError(f"There is no encoding '{encoding}'. Try cp1252 or gbk.") from error
    text = decode(raw)
    if "\0" in text:
        raise FileError("This is not text. Save it as CSV or XLSX.")
    unreadable = text.count(UNREADABLE)
    if (not unreadable or _is_utf8(raw)) and not _is_utf8_by_chance(raw, text):
        return text
    is_mostly_unicode = len(re.findall("[^\0-\x7f]", text)) > 3 * unreadable > 0
    if b"\0" in raw or raw.startswith(b"\xef\xbb\xbf") or is_mostly_unicode:
        line = text.count("\n", 0, text.index(UNREADABLE)) + 1
        raise FileError(f"Line {line} is not in the encoding of the rest of the file. {_ADVICE}")
    for name, codec, is_likely in (
        ("GBK", "gb18030", _is_chinese),
        ("Windows-1252", "cp1252", _is_western),
    ):
        if UNREADABLE not in (guess := raw.decode(codec, errors="replace")) and is_likely(guess):
            findings.note(f"Read as {name}. If names look wrong, give `--encoding`.")
            return decode(guess.encode())
    raise FileError(f"The file is in none of UTF-8, UTF-16, Windows-1252 and GBK. {_ADVICE}")


def _is_utf8(raw: bytes) -> bool:
    return raw.decode(errors="replace").encode() == raw


def _is_utf8_by_chance(raw: bytes, text: str) -> bool:
    """A few names in GBK, such as 郑伟, are valid UTF-8 too, with two scripts in each word."""
    if len(raw) > _CHANCE_BYTES or re.search(b"[\0\xe0-\xff]", raw):
        return False
    words = re.findall("[^\0-\x7f]+", text)
    scripts = [{unicodedata.name(each, "?").split()[0] for each in word} for word in words]
    return bool(words) and all(len(each - {"COMBINING"}) > 1 for each in scripts)


def _is_chinese(text: str) -> bool:
    """Western text, read as GBK, has rare characters, each alone in the midst of Latin letters."""
    others = re.findall("[^\0-\x7f]", text)
    common = sum(len(run.encode("gb2312", "ignore")) // 2 for run in _CHINESE.findall(text))
    in_words = _ALONE_IN_A_WORD.findall(text)
    return common - len(in_words) >= len(others) / 2


def _is_western(text: str) -> bool:
    return not _NOT_WESTERN.search(text)
