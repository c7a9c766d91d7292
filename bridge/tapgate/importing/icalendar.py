"""Reads lessons from an iCalendar file.

`recurring_ical_events` expands each event into its dates for the next two years. Occurrences with
the same name, room, group and times then become one weekly lesson, which is cancelled on the days
when the calendar does not have it. That covers fortnightly lessons and exceptions alike.
"""

import contextlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any, NamedTuple

import icalendar
import recurring_ical_events

from tapgate.access.people import checked_id, checked_name
from tapgate.access.schedule import DAYS
from tapgate.attendance.timetable import DAY, days_between
from tapgate.common.durations import MINUTES_PER_DAY
from tapgate.importing.calendar_text import keep_needed_lines
from tapgate.importing.calendar_uids import separate_shared_uids
from tapgate.importing.findings import Entry, FileError, Findings
from tapgate.importing.lesson_groups import LessonGroups
from tapgate.importing.limits import LOOKAHEAD
from tapgate.importing.non_lessons import LASTS_ALL_DAY, name_if_called_off, reason_to_leave_out
from tapgate.importing.recurrences import check_recurrences, rules_of

_WEEK = timedelta(days=7)


class _Series(NamedTuple):
    """What the occurrences of one lesson have in common. Times are in minutes since midnight."""

    name: str
    room: str
    categories: tuple[str, ...]
    start: int
    end: int
    is_called_off: bool


def read_calendar(
    text: str, zone: tzinfo | None, today: date, groups: LessonGroups, findings: Findings
) -> None:
    """Add an entry or a problem to `findings` for each lesson. Raises FileError."""
    occurrences = _expand_events(text, today, findings)
    days_by_series = _group_into_series(occurrences, zone, today, findings)
    if all(series.is_called_off for series in days_by_series):
        findings.add_general_note("The calendar has no lesson from today on.")
    days_by_lesson: dict[_Series, set[date]] = defaultdict(set)
    for series, days in days_by_series.items():
        with _reporting_errors(series, findings):
            group = groups.choose(series.categories)
            # Events that differ only in a colour are one lesson.
            days_by_lesson[series._replace(categories=(group,) if group else ())] |= days
    for number, series in enumerate(sorted(days_by_lesson), start=1):
        with _reporting_errors(series, findings):
            pattern = _weekly_pattern(sorted(days_by_lesson[series]), today, findings)
            entries = findings.called_off if series.is_called_off else findings.entries
            entries.append(Entry(number, _lesson_fields(series) | pattern))


@contextlib.contextmanager
def _reporting_errors(series: _Series, findings: Findings) -> Iterator[None]:
    """Turn a ValueError into a problem, unless the event does not take place anyway."""
    try:
        yield
    except ValueError as error:
        if not series.is_called_off:
            findings.add_error(None, error, f"The event '{series.name[:80]}'")


def _expand_events(text: str, today: date, findings: Findings) -> list[Any]:
    """Parse the calendar, and return one event for each occurrence."""
    horizon = today + LOOKAHEAD
    try:
        calendar = icalendar.Calendar.from_ical(keep_needed_lines(text, today))
        check_recurrences(calendar, horizon)
        for event in calendar.walk("VEVENT"):
            if problem := _problem_of(event):
                raise ValueError(f"'{event.get('SUMMARY')}': {problem}")
            _make_until_explicit(event)
        separate_shared_uids(calendar, findings)
        # The library counts days in each event's own zone, which may be a day off the bridge's.
        occurrences = recurring_ical_events.of(calendar).between(today - DAY, horizon + DAY)
    except (FileError, MemoryError):
        raise
    except Exception as error:  # A broken file can make the libraries raise anything.
        raise FileError(f"This calendar cannot be read ({str(error)[:200]}).") from error
    return list(occurrences)


def _problem_of(event: Any) -> str | None:
    if event.errors:
        _, message = event.errors[0]
        return str(message)
    for name in ("DTSTART", "DTEND"):
        if name not in event:
            continue
        # The library drops a zone that it does not know, and the time would pass for a local one.
        moment = event[name].dt
        zone_name = event[name].params.get("TZID")
        if zone_name and isinstance(moment, datetime) and not moment.tzinfo:
            return f"its time zone '{zone_name}' is unknown. Write one like Europe/Madrid"
    return None


def _make_until_explicit(event: Any) -> None:
    """Rewrite an UNTIL that is a date, or a time without a zone, to mean the event's own zone.

    The library would read it as UTC, and so could lose the last lesson.
    """
    for rule in rules_of(event):
        if not rule.get("UNTIL"):
            continue
        start = event.start
        until = rule["UNTIL"][0]
        if not isinstance(until, datetime):
            until = datetime.combine(until, time(23, 59, 59))
        # In the year 9999, the conversion to UTC could overflow.
        if isinstance(start, datetime) and not until.tzinfo and until.year < date.max.year:
            local = until.replace(tzinfo=start.tzinfo)
            rule["UNTIL"] = [local.astimezone(UTC) if start.tzinfo else local]


def _group_into_series(
    occurrences: Iterable[Any], zone: tzinfo | None, today: date, findings: Findings
) -> dict[_Series, set[date]]:
    """Return the days of each series, in the bridge's time zone."""
    days_by_series: dict[_Series, set[date]] = defaultdict(set)
    for event in occurrences:
        name = str(event.get("SUMMARY", ""))
        plain_name = name_if_called_off(name)
        is_called_off = bool(plain_name) or str(event.get("STATUS", "")).upper() == "CANCELLED"
        if _is_marked_all_day(event):
            findings.add_general_note(f"'{name}' {LASTS_ALL_DAY}")
            continue
        start = _in_zone(event.start, zone)
        end = _in_zone(event.end, zone)
        # By the wall clock, a whole day has 24 hours even when the clocks change.
        length = end.replace(tzinfo=None) - start.replace(tzinfo=None)
        if reason := reason_to_leave_out(length // timedelta(minutes=1)):
            findings.add_general_note(f"'{name}' {reason}")
            continue
        day = start.date()
        if not today <= day < today + LOOKAHEAD:
            continue
        series = _Series(
            name=plain_name or name,
            room=str(event.get("LOCATION", "")).strip(),
            categories=tuple(map(str, event.categories)),
            start=_minutes_since_midnight(start, day),
            end=_minutes_since_midnight(end, day),
            is_called_off=is_called_off,
        )
        days_by_series[series].add(day)
    return days_by_series


def _is_marked_all_day(event: Any) -> bool:
    has_outlook_mark = str(event.get("X-MICROSOFT-CDO-ALLDAYEVENT", "")).upper() == "TRUE"
    return has_outlook_mark or not isinstance(event.start, datetime)


def _in_zone(moment: datetime, zone: tzinfo | None) -> datetime:
    """Convert a time to the bridge's zone. One without a zone is a local time already."""
    return moment.astimezone(zone) if moment.tzinfo else moment


def _minutes_since_midnight(moment: datetime, day: date) -> int:
    """Count from the start of `day`, so that a time on the next day is past 24:00."""
    return (moment.date() - day).days * MINUTES_PER_DAY + moment.hour * 60 + moment.minute


def _lesson_fields(series: _Series) -> dict[str, Any]:
    """The series' only category, if it has one, is its group."""
    fields = {
        "name": checked_name(series.name),
        "room": series.room,
        "from": series.start,
        "to": series.end,
    }
    if series.categories:
        fields["group"] = checked_id(series.categories[0])
    return fields


def _weekly_pattern(days: Sequence[date], today: date, findings: Findings) -> dict[str, Any]:
    """Describe sorted days as a weekly lesson: its weekdays, its term and its cancelled days."""
    first_day, last_day = days[0], days[-1]
    weekdays = {day.weekday() for day in days}
    cancelled = _days_on_weekdays(first_day, last_day, weekdays) - set(days)

    # A lesson that takes place every week in the last half year before the horizon has no end.
    horizon = today + LOOKAHEAD
    weekly_since = max([first_day, *cancelled])
    is_endless = last_day >= horizon - _WEEK and weekly_since <= horizon - 26 * _WEEK
    may_continue_past_horizon = last_day >= horizon - 5 * _WEEK  # A monthly one may.
    if may_continue_past_horizon and not is_endless:
        findings.add_general_note(f"Events that do not repeat weekly are imported up to {horizon}.")

    # If a repeating lesson is held on the very next of its weekdays, its term is taken to have
    # begun already, so it gets no first day.
    chances_before_first_day = _days_on_weekdays(today, first_day - DAY, weekdays)
    is_under_way = len(days) > 1 and not chances_before_first_day
    return {
        "days": tuple(DAYS[weekday] for weekday in sorted(weekdays)),
        "valid_from": None if is_under_way else first_day,
        "valid_until": None if is_endless else last_day,
        "cancelled": frozenset(cancelled),
    }


def _days_on_weekdays(first: date, last: date, weekdays: set[int]) -> set[date]:
    return {day for day in days_between(first, last) if day.weekday() in weekdays}
