"""Dates as people and spreadsheets write them. One that can be read in two ways is refused."""

import contextlib
import functools
import re
import unicodedata
from datetime import datetime

from dateutil import parser

from tapgate.access.people import checked_limit

_NONE = frozenset(["", "-", "n/a", "never", "none", "无", "长期", "永久"])
_ORDERS = {"dmy": (2, 1, 0), "mdy": (2, 0, 1), "ymd": (0, 1, 2)}
"""Where year, month and day stand."""
_NUMBERS = re.compile(r"(\d{1,4}) ?[-/.年] ?(\d{1,2}) ?[-/.月] ?(\d{1,4}) ?[.日号]?(?:[ T,]+(.+))?")
_PACKED = re.compile(r"((?:19|2\d)\d\d)(\d\d)(\d\d)()")
_WEEKDAY = re.compile(r"(?i)\(?(\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\.?|(星期|周).)\)?")
_CENTURY = 2000
_LONGEST = 100


@functools.lru_cache(10_000)
def parse_limit(cell: str, order: str | None) -> str | None:
    """In the form of `valid_from`. Raises ValueError."""
    text = " ".join(unicodedata.normalize("NFKC", cell).split())
    if len(text) > _LONGEST:
        raise _not_a_date(cell)
    text = _WEEKDAY.sub("", text).strip(" ,")
    text = re.sub(
        r"(上午|下午) ?([\d:]+)", lambda at: f" {at[2]} {'AM' if at[1] == '上午' else 'PM'}", text
    )
    text = " ".join(text.split()) or cell
    if text.lower() in _NONE:
        return None
    with contextlib.suppress(ValueError):
        return checked_limit(text)
    if found := _NUMBERS.fullmatch(text) or _PACKED.fullmatch(text):
        text = f"{_day(cell, found.groups()[:3], order)} {found[4] or ''}".strip()
    elif re.fullmatch(r"\d{5}([.,]\d+)?", text):
        raise ValueError(f"'{cell}' is a spreadsheet's number for a date. Format it as a date.")
    elif not any(map(_Words().month, re.findall("[A-Za-z]+", text))):
        raise _not_a_date(cell)
    return _in_words(cell, text)


def _day(cell: str, parts: tuple[str, ...], order: str | None) -> str:
    days = set()
    for name in ["ymd"] if len(parts[0]) == 4 or "年" in cell else [order] if order else _ORDERS:
        year, month, day = (parts[at] for at in _ORDERS[name])
        with contextlib.suppress(ValueError):
            if len(year) in (2, 4) and len(day) <= 2:
                whole_year = int(year) + _CENTURY * (len(year) == 2)
                days.add(datetime(whole_year, int(month), int(day)).date())  # noqa: DTZ001
    if len(days) > 1:
        readings = " or ".join(map(str, sorted(days)))
        raise ValueError(f"'{cell}' may be {readings}. Give `--dates dmy`, `mdy` or `ymd`.")
    if not days:
        raise _not_a_date(cell, f" in the order {order}" if order else "")
    return str(days.pop())


def _in_words(cell: str, text: str) -> str:
    # What the text leaves out comes from the default, so it shows when the defaults differ.
    defaults = (datetime(2000, 1, 1, 0), datetime(2004, 3, 3, 1))  # noqa: DTZ001
    try:
        one, other = (
            parser.parse(text, _Words(), default=each, tzinfos=_zone) for each in defaults
        )
    except (ValueError, ArithmeticError) as error:
        raise _not_a_date(cell) from error
    if one.date() != other.date():
        raise ValueError(f"'{cell}' needs a day, a month and a year.")
    return checked_limit(one.isoformat() if one == other else str(one.date()))


class _Words(parser.parserinfo):
    def convertyear(self, year: int, century_specified: bool = False) -> int:
        return year + _CENTURY * (year < 100 and not century_specified)


def _zone(name: str | None, offset: int | None) -> int | None:
    if name and offset is None:
        raise ValueError(f"{name} may be one of several zones")
    return offset


def _not_a_date(cell: str, how: str = "") -> ValueError:
    return ValueError(f"'{cell[:40]}' is not a date{how}. Write it like 2026-12-21.")
