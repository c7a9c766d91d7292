"""A count of a calendar's dates, before the library works them out with no bound of its own."""

import calendar
import itertools
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from dateutil.rrule import rrulestr

from tapgate.importing.limits import too_many

_MOST_DATES = 1_000_000
_MOST_DATES_OF_A_RULE = 50_000
# Each time in a zone is found by going through all of the zone's changes.
_MOST_CHANGES_OF_A_ZONE = 5000
_FIRST_YEAR = 1900
_LONGEST_MOVE = timedelta(days=730)
_LATE_YEARS = range(9940, 9968)
_ENDS = re.compile("(?i);(UNTIL|COUNT)=[^;]*")


def rules_of(component: Any, name: str = "RRULE") -> list[Any]:
    rules = component.get(name, [])
    return rules if isinstance(rules, list) else [rules]


def check_recurrences(parsed: Any, horizon: date) -> None:
    """Raises ValueError for a rule that would never be done, and FileError for too many dates."""
    total = 0
    for name, component, rule, most in _all_rules(parsed):
        try:
            total += _count(rule, _wall_time(component["DTSTART"].dt), horizon, most)
        except ValueError as error:
            raise ValueError(f"'{name}': {error}") from error
        if total > _MOST_DATES:
            raise too_many(_MOST_DATES, "dates, counting past ones")
    for event in parsed.walk("VEVENT"):
        # The library looks as far beyond the horizon as a series has been moved.
        was = event.get("RECURRENCE-ID")
        is_series = was is not None and "RANGE" in was.params
        if is_series and abs(_wall_time(was.dt) - _wall_time(event.start)) > _LONGEST_MOVE:
            raise ValueError(f"'{event.get('SUMMARY')}': it moves a series by over two years")


def _all_rules(parsed: Any) -> Iterator[tuple[str, Any, Any, int]]:
    for zone in parsed.walk("VTIMEZONE"):
        for part in zone.walk():
            for rule in (*rules_of(part), *rules_of(part, "EXRULE")):
                yield zone.get("TZID"), part, rule, _MOST_CHANGES_OF_A_ZONE
    for event in (each for each in parsed.walk("VEVENT") if not each.errors):
        for rule in rules_of(event):
            yield event.get("SUMMARY"), event, rule, _MOST_DATES_OF_A_RULE


def _count(rule: Any, start: datetime, horizon: date, most: int) -> int:
    frequencies = set(rule.get("FREQ", ()))
    is_ancient = start.year < _FIRST_YEAR and frequencies != {"YEARLY"}
    if is_ancient or frequencies & {"SECONDLY", "MINUTELY", "HOURLY"}:
        raise ValueError("it repeats too often")
    if any(step < 1 for step in rule.get("INTERVAL", ())):
        raise ValueError("its INTERVAL must be 1 or more")
    endless = _ENDS.sub("", f";{rule.to_ical().decode()}").lstrip(";")
    # The search for a next date ends only with the year 9999, so it is first tried just before.
    if not next(iter(rrulestr(endless, dtstart=_in_a_late_year(start))), None):
        raise ValueError("its rule falls on no day")
    last = min([horizon, *(_wall_time(each).date() for each in rule.get("UNTIL", ()))])
    enough = min([most + 1, *(each for each in rule.get("COUNT", ()) if each >= 0)])
    dates = itertools.takewhile(lambda at: at.date() <= last, rrulestr(endless, dtstart=start))
    if (count := sum(1 for _ in itertools.islice(dates, enough))) > most:
        raise ValueError("it repeats too often")
    return count


def _wall_time(moment: date) -> datetime:
    if isinstance(moment, datetime):
        return moment.replace(tzinfo=None)
    return datetime.combine(moment, time())


def _in_a_late_year(start: datetime) -> datetime:
    """One whose days fall on the same weekdays."""
    february = calendar.monthrange(start.year, 2)
    year = next(year for year in _LATE_YEARS if calendar.monthrange(year, 2) == february)
    return start.replace(year=year)
