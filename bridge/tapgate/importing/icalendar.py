"""Lessons from iCalendar.

The library works out the dates of each event. Those with the same room and times become one weekly
lesson, which is cancelled on the weeks that have none of them.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any

import icalendar
import recurring_ical_events

from tapgate.access.people import checked_id, checked_name
from tapgate.access.schedule import DAYS
from tapgate.attendance.timetable import DAY, days_between
from tapgate.importing.findings import Entry, FileError, Findings
from tapgate.importing.recurrences import check_recurrences, rules_of

_AHEAD = timedelta(days=730)
# Spaces at the end of a line that the next one does not continue.
_TRAILING = re.compile(r"(?<![ \t])[ \t]+(?=\r?\n(?![ \t])|\Z)")


def read_calendar(text: str, zone: tzinfo | None, today: date, findings: Findings) -> None:
    dates: dict[tuple[Any, ...], set[date]] = defaultdict(set)
    for event in _occurrences(text, today):
        start, end, name = event.start, event.end, str(event.get("SUMMARY", ""))
        if str(event.get("STATUS", "")).upper() == "CANCELLED":
            continue
        if not isinstance(start, datetime):
            findings.note(f"'{name}' lasts all day, and is left out. It may be a holiday.")
            continue
        start, end = (each.astimezone(zone) if each.tzinfo else each for each in (start, end))
        if not today <= start.date() < today + _AHEAD:
            continue
        minutes = [
            (each.date() - start.date()).days * 1440 + each.hour * 60 + each.minute
            for each in (start, end)
        ]
        groups = tuple(filter(None, (str(each).strip() for each in event.categories)))
        dates[name, str(event.get("LOCATION", "")), groups, *minutes].add(start.date())
    if not dates:
        findings.note("The calendar has no lesson from today on.")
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


def _occurrences(text: str, today: date) -> list[Any]:
    try:
        calendar = icalendar.Calendar.from_ical(_TRAILING.sub("", text.strip()))
        check_recurrences(calendar, today + _AHEAD)
        for event in calendar.walk("VEVENT"):
            if cause := _fault_of(event):
                raise ValueError(f"'{event.get('SUMMARY')}': {cause}")
            _settle_until(event)
        # The library counts days in each event's own zone, which may be a day off the bridge's.
        found = recurring_ical_events.of(calendar).between(today - DAY, today + _AHEAD + DAY)
    except (FileError, MemoryError):
        raise
    except Exception as error:  # Whatever a broken file makes of the libraries.
        raise FileError(f"This calendar cannot be read ({str(error)[:200]}).") from error
    return list(found)


def _fault_of(event: Any) -> str | None:
    if event.errors:
        return str(event.errors[0][1])
    # The library would take such a time for a local one.
    for end in (event[name] for name in ("DTSTART", "DTEND") if name in event):
        is_naive = isinstance(end.dt, datetime) and not end.dt.tzinfo
        if is_naive and (zone := end.params.get("TZID")):
            return f"its time zone '{zone}' is unknown. Write one like Europe/Madrid"
    return None


def _settle_until(event: Any) -> None:
    """The library reads a date, or a time without a zone, as UTC, and so loses the last lesson."""
    for rule in (each for each in rules_of(event) if each.get("UNTIL")):
        start, until = event.start, rule["UNTIL"][0]
        if not isinstance(until, datetime):
            until = datetime.combine(until, time(23, 59, 59))
        if isinstance(start, datetime) and not until.tzinfo and until.year < date.max.year:
            local = until.replace(tzinfo=start.tzinfo)
            rule["UNTIL"] = [local.astimezone(UTC) if start.tzinfo else local]


def _pattern(days: Sequence[date], today: date, findings: Findings) -> dict[str, Any]:
    weekdays, had = {day.weekday() for day in days}, set(days)
    gaps = [d for d in days_between(days[0], days[-1]) if d.weekday() in weekdays and d not in had]
    week, horizon = timedelta(days=7), today + _AHEAD
    # One that still comes every week when the two years end goes on for ever.
    weekly_since = max([days[0], *gaps])
    is_endless = days[-1] >= horizon - week and weekly_since <= horizon - 26 * week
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
