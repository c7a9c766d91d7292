"""Lessons from iCalendar.

The library works out the dates of each event. Those with the same room and times become one weekly
lesson, which is cancelled on the weeks that have none of them.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta, tzinfo
from typing import Any

import icalendar
import recurring_ical_events

from tapgate.access._people import checked_id, checked_name
from tapgate.access._schedule import DAYS
from tapgate.attendance._lessons import days_between
from tapgate.importing._options import Entry, FileError, Findings

_AHEAD = timedelta(days=730)


def read_calendar(text: str, zone: tzinfo | None, findings: Findings) -> None:
    today = datetime.now(zone).date()
    dates: dict[tuple[Any, ...], set[date]] = defaultdict(set)
    for event in _occurrences(text, today, findings):
        start, end, name = event.start, event.end, str(event.get("SUMMARY", ""))
        if str(event.get("STATUS", "")).upper() == "CANCELLED":
            continue
        if not isinstance(start, datetime):
            findings.note(f"'{name}' lasts all day, and is left out. It may be a holiday.")
            continue
        start, end = (each.astimezone(zone) if each.tzinfo else each for each in (start, end))
        minutes = [
            (each.date() - start.date()).days * 1440 + each.hour * 60 + each.minute
            for each in (start, end)
        ]
        groups = tuple(map(str, event.categories))
        dates[name, str(event.get("LOCATION", "")), groups, *minutes].add(start.date())
    for number, ((name, room, groups, start, end), days) in enumerate(sorted(dates.items()), 1):
        try:
            if len(groups) > 1:
                raise ValueError("it has several categories, and a lesson has one group.")
            fields = {"name": checked_name(name), "room": room.strip(), "from": start, "to": end}
            fields |= {"group": checked_id(groups[0])} if groups else {}
        except ValueError as error:
            findings.problems.append((None, f"The event '{name[:80]}': {error}"))
            continue
        findings.entries.append(Entry(number, fields | _pattern(sorted(days), today, findings)))


def _occurrences(text: str, today: date, findings: Findings) -> list[Any]:
    try:
        calendar = icalendar.Calendar.from_ical(text)
        for event in calendar.walk("VEVENT"):
            rule = event.get("RRULE", {})
            if event.errors or {"SECONDLY", "MINUTELY", "HOURLY"} & set(rule.get("FREQ", ())):
                cause = event.errors[0][1] if event.errors else "it repeats too often"
                raise ValueError(f"'{event.get('SUMMARY')}': {cause}")
        found = recurring_ical_events.of(calendar).between(today, today + _AHEAD)
    except MemoryError:
        raise
    except Exception as error:  # Whatever a broken file makes of the libraries.
        raise FileError(f"This calendar cannot be read ({str(error)[:200]}).") from error
    if not found:
        findings.note("The calendar has no event from today on.")
    return list(found)


def _pattern(days: Sequence[date], today: date, findings: Findings) -> dict[str, Any]:
    weekdays, had = {day.weekday() for day in days}, set(days)
    gaps = [d for d in days_between(days[0], days[-1]) if d.weekday() in weekdays and d not in had]
    week, horizon = timedelta(days=7), today + _AHEAD
    # One that still comes every week when the two years end goes on for ever.
    is_endless = days[-1] >= horizon - week and not any(day > horizon - 26 * week for day in gaps)
    if not is_endless and days[-1] >= horizon - 5 * week:
        findings.note(f"Events that do not repeat weekly are imported up to {horizon}.")
    is_under_way = not any(
        d.weekday() in weekdays for d in days_between(today, days[0]) if d < days[0]
    )
    return {
        "days": tuple(DAYS[each] for each in sorted(weekdays)),
        "valid_from": None if is_under_way and len(days) > 1 else days[0],
        "valid_until": None if is_endless else days[-1],
        "cancelled": frozenset(gaps),
    }
