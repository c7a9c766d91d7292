"""Parses a date, with or without a time, as people and spreadsheets write it in an imported file.

Nothing is guessed: a date that can be read in two ways, like 01/02/2027, is refused unless the user
has given the order, or the file's other dates can be read in only one. Dates in digits are worked
out here, and dateutil reads month names and times.
"""

import contextlib
import functools
import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, datetime

from dateutil import parser

from tapgate.access.people import checked_date_or_time
from tapgate.importing.findings import Findings, NeedsOptionError
from tapgate.importing.limits import excerpt
from tapgate.importing.vocabulary import load_vocabulary

_MAX_LENGTH = 100
_CENTURY_OF_SHORT_YEARS = 2000
_WORDS_FOR_NO_DATE = load_vocabulary("people").values("no_date") | {""}
# For each order, the positions of the year, the month and the day.
_POSITIONS = {"dmy": (2, 1, 0), "mdy": (2, 0, 1), "ymd": (0, 1, 2)}
_ORDER_IN_WORDS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}

# These two have the same groups: three numbers, and any time that follows.
_SEPARATED_DATE = re.compile(
    r"(\d{1,4}) ?[-/.年] ?(\d{1,2}) ?[-/.月] ?(\d{1,4}) ?[.日号]?(?:[ T,]+(.+))?"
)
_COMPACT_DATE = re.compile(r"((?:19|2\d)\d\d)(\d\d)(\d\d)()")
# A spreadsheet keeps a date as the number of days since 1900.
_SERIAL_DATE = re.compile(r"\d{5}([.,]\d+)?")
_WEEKDAY = re.compile(r"(?i)\(?(\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\.?|(星期|周).)\)?")
_CHINESE_AM_PM = {"上午": "AM", "下午": "PM"}
_CHINESE_TIME = re.compile(r"(上午|下午) ?([\d:]+)")


@functools.lru_cache(10_000)
def parse_date(cell: str, order: str | None) -> str | None:
    """Return the date or time in ISO 8601, as `valid_from` holds it. Raises ValueError.

    Returns None for an empty cell, or a word like "never". `order` is `dmy`, `mdy` or `ymd`.
    """
    text = _clean_up(cell)
    if text.lower() in _WORDS_FOR_NO_DATE:
        return None
    with contextlib.suppress(ValueError):
        return checked_date_or_time(text)  # It is ISO 8601 already.

    if in_digits := _SEPARATED_DATE.fullmatch(text) or _COMPACT_DATE.fullmatch(text):
        *numbers, time_of_day = in_digits.groups(default="")
        day = _date_from_numbers(cell, numbers, order)
        return _parse_with_dateutil(cell, f"{day} {time_of_day}".strip())
    if _SERIAL_DATE.fullmatch(text):
        raise ValueError(f"'{cell}' is a spreadsheet's number for a date. Format it as a date.")
    if not _has_month_name(text):
        raise _not_a_date(cell)
    return _parse_with_dateutil(cell, text)


def looks_like_date(cell: str) -> bool:
    """Return whether a cell is a date in some order, or a word for having none."""
    try:
        parse_date(cell, None)
    except NeedsOptionError:
        return True
    except ValueError:
        return False
    return True


def mentioned_year(cell: str) -> int | None:
    """Return a year of four digits that stands in a cell, even if the cell is no whole date."""
    year = re.search(r"(?<!\d)(19|2\d)\d\d(?!\d)", cell)
    return int(year[0]) if year else None


def find_date_order(cells: Iterable[str], findings: Findings) -> str | None:
    """Return the only order in which all of a file's dates can be read, if some need one.

    So 13/01/2027 shows what 01/02/2027 means. That gets a note.
    """
    orders = set(_POSITIONS)
    is_needed = False
    for cell in set(cells):
        in_digits = _SEPARATED_DATE.fullmatch(cell.strip())
        if not in_digits or len(in_digits[1]) == 4:
            continue
        dates = {order: _date_in_order(in_digits.groups()[:3], order) for order in _POSITIONS}
        if possible := {order for order, day in dates.items() if day}:
            orders &= possible
            is_needed |= len({dates[order] for order in possible}) > 1
    if len(orders) != 1 or not is_needed:
        return None
    (order,) = orders
    findings.add_general_note(f"Dates are read as {_ORDER_IN_WORDS[order]}, which fits them all.")
    return order


def _clean_up(cell: str) -> str:
    """Normalize the spaces, drop any weekday, and turn a time like 下午5:00 into 5:00 PM."""
    text = " ".join(unicodedata.normalize("NFKC", cell).split())
    if len(text) > _MAX_LENGTH:
        raise _not_a_date(cell)
    text = _WEEKDAY.sub("", text).strip(" ,")
    text = _CHINESE_TIME.sub(lambda time: f" {time[2]} {_CHINESE_AM_PM[time[1]]}", text)
    # A cell with only a weekday must not pass for an empty one.
    return " ".join(text.split()) or cell


def _has_month_name(text: str) -> bool:
    parser_info = _ParserInfo()
    return any(parser_info.month(word) for word in re.findall("[A-Za-z]+", text))


def _date_from_numbers(cell: str, numbers: Sequence[str], order: str | None) -> date:
    """Try three numbers in each order that they may be in, and return the only date that fits."""
    if len(numbers[0]) == 4 or "年" in cell:
        possible_orders = ["ymd"]
    elif order:
        possible_orders = [order]
    else:
        possible_orders = list(_POSITIONS)

    dates = {day for each in possible_orders if (day := _date_in_order(numbers, each))}
    if len(dates) > 1:
        readings = " or ".join(map(str, sorted(dates)))
        raise NeedsOptionError(f"'{cell}' may be {readings}.", "dates")
    if not dates:
        raise _not_a_date(cell, f" in the order {order}" if order else "")
    return dates.pop()


def _date_in_order(numbers: Sequence[str], order: str) -> date | None:
    year, month, day = (numbers[position] for position in _POSITIONS[order])
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    century = _CENTURY_OF_SHORT_YEARS if len(year) == 2 else 0
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None


def _parse_with_dateutil(cell: str, text: str) -> str:
    # dateutil silently takes whatever the text leaves out from a default. So the text is parsed
    # with two defaults that differ in year, month, day and hour: what is missing comes out unequal.
    defaults = (datetime(2000, 1, 1, 0), datetime(2004, 3, 3, 1))  # noqa: DTZ001
    try:
        one, other = [
            parser.parse(text, _ParserInfo(), default=default, tzinfos=_require_utc_offset)
            for default in defaults
        ]
    except (ValueError, ArithmeticError) as error:
        raise _not_a_date(cell) from error
    if one.date() != other.date():
        raise ValueError(f"'{cell}' needs a day, a month and a year.")
    has_time = one == other
    return checked_date_or_time(one.isoformat() if has_time else str(one.date()))


class _ParserInfo(parser.parserinfo):
    """Makes dateutil read a year like 99 as 2099, where it would choose the nearest century."""

    def convertyear(self, year: int, century_specified: bool = False) -> int:
        if year < 100 and not century_specified:
            return _CENTURY_OF_SHORT_YEARS + year
        return year


def _require_utc_offset(zone_name: str | None, offset: int | None) -> int | None:
    """Refuse a time zone that is given only by an abbreviation, such as CST."""
    if zone_name and offset is None:
        raise ValueError(f"{zone_name} may be one of several zones")
    return offset


def _not_a_date(cell: str, detail: str = "") -> ValueError:
    return ValueError(f"'{excerpt(cell)}' is not a date{detail}. Write it like 2026-12-21.")
