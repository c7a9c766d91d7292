"""Cuts the text of an iCalendar file down to what lessons need, before it is parsed.

A real calendar holds years of events, with alarms, attendees and descriptions. A flaw in any of
those would make the parser refuse the whole file.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

_NEEDED_PROPERTIES = frozenset(
    {"UID", "SEQUENCE", "SUMMARY", "LOCATION", "CATEGORIES", "STATUS"}
    | {"DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE", "RECURRENCE-ID"}
    | {"X-MICROSOFT-CDO-ALLDAYEVENT"}
)
_CALENDAR_PROPERTIES = frozenset({"VERSION", "METHOD", "CALSCALE", "X-WR-TIMEZONE"})
_KEPT_COMPONENTS = frozenset({"VCALENDAR", "VEVENT", "VTIMEZONE", "STANDARD", "DAYLIGHT"})
_FOLD = re.compile(r"\r?\n[ \t]")
_END_OF_NAME = re.compile("[^A-Za-z-]")
_START_DAY = re.compile(r":(\d{8})(T\d+Z?)?$")
_LAST_DAY_OF_RULE = re.compile(r"UNTIL=(\d{8})")
# An event's own time zone may be this far from the bridge's.
_ZONE_MARGIN = timedelta(days=2)


def keep_needed_lines(text: str, today: date) -> str:
    """Return the calendar without its past events, and without properties that are not needed."""
    kept: list[str] = []
    event: list[str] = []
    for components, line in _lines_with_components(text):
        if not _KEPT_COMPONENTS.issuperset(components) or not _is_needed(line, components):
            continue
        if "VEVENT" not in components:
            kept.append(line)
            continue
        event.append(line)
        if line.upper() == "END:VEVENT":
            if not _is_over(event, today):
                kept += event
            event = []
    return "\r\n".join(kept)


def _lines_with_components(text: str) -> Iterator[tuple[Sequence[str], str]]:
    """Yield each line, with the names of the components that are open at it."""
    components: list[str] = []
    for line in map(str.rstrip, _FOLD.sub("", text.strip()).split("\n")):
        keyword, _, component = line.upper().partition(":")
        if keyword == "BEGIN":
            components.append(component)
        if len(components) > len(_KEPT_COMPONENTS):
            raise ValueError("its parts are nested too deeply")
        yield components, line
        if keyword == "END" and components and components.pop() != component:
            raise ValueError(f"{line[:40]} does not match its BEGIN")
    if components:
        raise ValueError(f"it is cut off before END:{components[-1][:40]}")


def _is_needed(line: str, components: Sequence[str]) -> bool:
    name = _name_of(line)
    if name in ("BEGIN", "END") or "VTIMEZONE" in components:
        return True
    if name == "SEQUENCE":
        return line.rpartition(":")[2].isdecimal()
    return name in (_NEEDED_PROPERTIES if "VEVENT" in components else _CALENDAR_PROPERTIES)


def _name_of(line: str) -> str:
    return _END_OF_NAME.split(line, maxsplit=1)[0].upper()


def _is_over(event: Sequence[str], today: date) -> bool:
    """Return whether an event's last date is surely past.

    An event that changes a date of another is kept, because it may have moved that from the future.
    """
    last_days = []
    for line in event:
        name = _name_of(line)
        if name in ("RECURRENCE-ID", "RDATE"):
            return False
        if name in ("DTSTART", "RRULE"):
            day = (_START_DAY if name == "DTSTART" else _LAST_DAY_OF_RULE).search(line)
            if not day:
                return False
            last_days.append(day[1])
    return bool(last_days) and max(last_days) < f"{today - _ZONE_MARGIN:%Y%m%d}"
