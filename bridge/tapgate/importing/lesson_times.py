"""Parses weekdays and times of day as imported timetables write them.

Times are returned as minutes since midnight. Each function raises ValueError.
"""

import re

from tapgate.access.people import SEPARATORS, folded
from tapgate.access.schedule import DAYS, parse_days, parse_minute
from tapgate.importing.limits import excerpt
from tapgate.importing.vocabulary import load_vocabulary

_HALF_DAY_MINUTES = 12 * 60
_NOON = 12 * 60
_RANGE_SEPARATOR = re.compile(r" ?(?:[-~\u2013\u2014至到]| to ) ?")

# These replacements are made in order, so a word must come before any shorter one that it contains.
_DAY_REPLACEMENTS = {
    "daily": "mon-sun",
    "every day": "mon-sun",
    "weekdays": "mon-fri",
    "每天": "mon-sun",
    "工作日": "mon-fri",
    "天": "sun",
    # A Chinese weekday is one of these words for "week", followed by a numeral.
    "周": "",
    "星期": "",
    "礼拜": "",
    **{numeral: f" {day} " for numeral, day in zip("一二三四五六日", DAYS, strict=True)},
    **{digit: f" {day} " for digit, day in zip("1234567", DAYS, strict=True)},
}
_DAY_BY_WORD = {
    word: day for day in DAYS for word in (day[:2], *load_vocabulary("lessons").values(day))
}
# American timetables run the days together, as in MWF or TTh. R is Thursday, and U is Sunday.
_DAY_LETTERS = re.compile(
    r"(?P<mon>mo?)?(?P<tue>tu|t(?!h))?(?P<wed>we?)?(?P<thu>th?|r)?(?P<fri>fr?)?"
    r"(?P<sat>sa|s(?!u))?(?P<sun>su?|u)?"
)

# The Chinese words that come before a time are morning, noon, afternoon and evening.
_TIME = re.compile(
    r"(?P<period>上午|中午|下午|晚上)? ?"
    r"(?P<hour>\d{1,2})(?:[:.h时点]?(?P<minute>\d\d)分?(?::00)?|[h时点])? ?"
    r"(?:(?P<am_pm>[ap])\.?m\.?)?"
)
_PERIOD_OR_AM_PM = re.compile(r"[上中下]午|晚上|[ap]\.?m")
_NOON_PERIOD = "中午"
_PM_PERIODS = ("下午", "晚上")
# A spreadsheet keeps a time as a fraction of a day, so 0.35 may be 08:24 that has lost its format.
_FRACTION_OF_DAY = re.compile(r"0\.\d+")


def parse_weekdays(cell: str) -> tuple[str, ...]:
    """Parse a list or a range of days, like `Mon-Wed`, `Mo & We`, `MWF`, `1,2` or `周一至周三`."""
    text = folded(cell)
    try:
        return _days_from_names(text)
    except ValueError:
        if days := _days_from_letters(text):
            return days
        raise


def _days_from_names(text: str) -> tuple[str, ...]:
    for word, replacement in _DAY_REPLACEMENTS.items():
        text = text.replace(word, replacement)
    text = _RANGE_SEPARATOR.sub("-", " ".join(text.split()))
    text = re.sub(r"[^\W\d]+", lambda word: _DAY_BY_WORD.get(word[0], word[0]), text)
    parts = re.split(f"[{SEPARATORS}/&+. ]", text)
    return parse_days(part for part in parts if part not in ("", "and", "und", "y", "et"))


def _days_from_letters(text: str) -> tuple[str, ...]:
    """Read `mwf`, `t/th` or `m-f`. Return nothing unless the text is such letters, in order."""
    letters = _DAY_LETTERS.fullmatch(re.sub("[ ,/&.-]", "", text))
    if not letters:
        return ()
    days = tuple(day for day in DAYS if letters[day])
    if "-" in text and len(days) == 2:
        return parse_days(["-".join(days)])
    return days


def parse_minutes(cell: str) -> int:
    """Parse a length of time like `10` or `10 min`."""
    minutes = re.fullmatch(r"(\d{1,3}) ?(min\w*|分钟?)?", folded(cell))
    if not minutes:
        raise ValueError(f"expected a number of minutes, not '{excerpt(cell)}'.")
    return int(minutes[1])


def parse_time_range(cell: str) -> tuple[int, int]:
    """Parse a start and an end.

    The half of the day may be given once for both, as in `7:00-8:30 PM` and `下午2:00-2:45`.
    """
    parts = _RANGE_SEPARATOR.split(folded(cell), maxsplit=1)
    start_text = parts[0]
    end_text = parts[1] if len(parts) > 1 else ""
    start = parse_time(start_text)
    end = parse_time(end_text)

    start_names_half = _PERIOD_OR_AM_PM.search(start_text)
    end_names_half = _PERIOD_OR_AM_PM.search(end_text)
    if end_names_half and not start_names_half and start + _HALF_DAY_MINUTES < end:
        start += _HALF_DAY_MINUTES
    elif start_names_half and not end_names_half and end < min(start, _NOON):
        end += _HALF_DAY_MINUTES
    return start, end


def parse_time(cell: str) -> int:
    """Parse a time like `13:30`, `1.30pm`, `1330`, `13h30` or `下午1:30`.

    The minutes need both digits: `8.3` is refused, although a spreadsheet makes that of `8.30`.
    """
    text = folded(cell)
    time = _TIME.fullmatch(text)
    if not time or _FRACTION_OF_DAY.fullmatch(text):
        raise ValueError(f"expected a time like 08:00, not '{excerpt(cell)}'.")
    hour = _hour_of_24(time["hour"], time["period"], time["am_pm"])
    return parse_minute(f"{hour}:{time['minute'] or '00'}")


def _hour_of_24(typed: str, period: str | None, am_pm: str | None) -> str:
    hour = int(typed)
    if period == _NOON_PERIOD:
        # "Noon" is said of the hours from about 11 in the morning to 2 in the afternoon.
        return str(hour + 12 if hour < 3 else hour)
    is_twelve_hour_clock = am_pm or (period and hour < 12)
    if not is_twelve_hour_clock:
        return typed
    is_pm = am_pm == "p" or period in _PM_PERIODS
    return str(hour % 12 + 12 if is_pm else hour % 12)
