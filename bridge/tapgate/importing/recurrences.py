"""Checks that expanding a calendar's recurrence rules will take bounded time and memory.

The libraries that expand the rules have no limits of their own. A rule can repeat every second, or
ask for 30 February and be searched until the year 9999. So each rule is first counted here, and the
count stops at a limit.
"""

import calendar
import itertools
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from dateutil.rrule import rrulestr

from tapgate.importing.limits import too_many

_MAX_DATES = 1_000_000
_MAX_DATES_PER_EVENT_RULE = 50_000
# This is lower, because converting each time in a zone goes through all of the zone's changes.
_MAX_DATES_PER_ZONE_RULE = 5000
# Only a yearly rule may start before this year.
_MIN_START_YEAR = 1900
_FREQUENCIES_UNDER_A_DAY = frozenset({"SECONDLY", "MINUTELY", "HOURLY"})
_MAX_SERIES_MOVE = timedelta(days=730)
# Any year has the same weekdays and length as one of these 28, which are shortly before 9999.
_LATE_YEARS = range(9940, 9968)
_UNTIL_OR_COUNT = re.compile("(?i);(UNTIL|COUNT)=[^;]*")


def rules_of(component: Any, name: str = "RRULE") -> list[Any]:
    """Return a component's rules as a list. The library gives a single rule without one."""
    rules = component.get(name, [])
    return rules if isinstance(rules, list) else [rules]


def check_recurrences(parsed_calendar: Any, horizon: date) -> None:
    """Raise ValueError for a rule that would take too long, and FileError for too many dates."""
    total = 0
    for name, component, rule, limit in _all_rules(parsed_calendar):
        try:
            total += _count_dates(rule, _naive(component["DTSTART"].dt), horizon, limit)
        except ValueError as error:
            raise ValueError(f"'{name}': {error}") from error
        if total > _MAX_DATES:
            raise too_many(_MAX_DATES, "dates, counting past ones")
    for event in parsed_calendar.walk("VEVENT"):
        _check_moved_series(event)


def _all_rules(parsed_calendar: Any) -> Iterator[tuple[str, Any, Any, int]]:
    """Yield each rule of a time zone or an event as (name for errors, component, rule, limit)."""
    for zone in parsed_calendar.walk("VTIMEZONE"):
        for component in zone.walk():
            for rule in (*rules_of(component), *rules_of(component, "EXRULE")):
                yield zone.get("TZID"), component, rule, _MAX_DATES_PER_ZONE_RULE
    for event in parsed_calendar.walk("VEVENT"):
        if event.errors:  # The caller refuses such an event.
            continue
        for rule in rules_of(event):
            yield event.get("SUMMARY"), event, rule, _MAX_DATES_PER_EVENT_RULE


def _count_dates(rule: Any, start: datetime, horizon: date, limit: int) -> int:
    """Count a rule's dates from `start` to the horizon. Raises ValueError if they pass `limit`."""
    _check_frequency(rule, start)
    # UNTIL and COUNT are taken out of the rule, and applied below.
    endless_rule = _UNTIL_OR_COUNT.sub("", f";{rule.to_ical().decode()}").lstrip(";")
    # The search for a next date ends only with the year 9999, so try the rule just before that.
    late_dates = rrulestr(endless_rule, dtstart=_same_day_in_late_year(start))
    if next(iter(late_dates), None) is None:
        raise ValueError("its rule falls on no day")

    until_days = [_naive(until).date() for until in rule.get("UNTIL", ())]
    last_day = min([horizon, *until_days])
    stated_counts = [count for count in rule.get("COUNT", ()) if count >= 0]
    stop_after = min([limit + 1, *stated_counts])

    all_dates = rrulestr(endless_rule, dtstart=start)
    dates = itertools.takewhile(lambda moment: moment.date() <= last_day, all_dates)
    count = sum(1 for _ in itertools.islice(dates, stop_after))
    if count > limit:
        raise ValueError("it repeats too often")
    return count


def _check_frequency(rule: Any, start: datetime) -> None:
    frequencies = set(rule.get("FREQ", ()))
    starts_too_early = start.year < _MIN_START_YEAR and frequencies != {"YEARLY"}
    if starts_too_early or frequencies & _FREQUENCIES_UNDER_A_DAY:
        raise ValueError("it repeats too often")
    if any(interval < 1 for interval in rule.get("INTERVAL", ())):
        raise ValueError("its INTERVAL must be 1 or more")


def _check_moved_series(event: Any) -> None:
    """Refuse an event that moves a series far: the library searches that far past the horizon."""
    original_start = event.get("RECURRENCE-ID")
    if original_start is None or "RANGE" not in original_start.params:
        return
    if abs(_naive(original_start.dt) - _naive(event.start)) > _MAX_SERIES_MOVE:
        raise ValueError(f"'{event.get('SUMMARY')}': it moves a series by over two years")


def _naive(moment: date) -> datetime:
    """Return a time without its zone, or a date as its midnight."""
    if isinstance(moment, datetime):
        return moment.replace(tzinfo=None)
    return datetime.combine(moment, time())


def _same_day_in_late_year(start: datetime) -> datetime:
    """Move a time to a year shortly before 9999 whose dates fall on the same weekdays."""
    february = calendar.monthrange(start.year, 2)
    year = next(year for year in _LATE_YEARS if calendar.monthrange(year, 2) == february)
    return start.replace(year=year)
