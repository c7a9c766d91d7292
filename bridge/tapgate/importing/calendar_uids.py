"""Gives each of a calendar's events a UID of its own, where several wrongly share one.

Some programs write the same UID on every event, or none. By the standard, such events are versions
of one, and all but the latest would be dropped.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from tapgate.importing.findings import Findings
from tapgate.importing.limits import excerpt


def separate_shared_uids(calendar: Any, findings: Findings) -> None:
    events_by_uid = defaultdict(list)
    for event in calendar.walk("VEVENT"):
        events_by_uid[str(event.get("UID", ""))].append(event)
    for number, events in enumerate(events_by_uid.values()):
        originals = [event for event in events if "RECURRENCE-ID" not in event]
        if _are_versions_of_one_event(originals):
            note = f"'{excerpt(_name_of(originals[0]))}' has several versions. The latest is used."
            findings.add_general_note(note)
            originals = []
        for event in events:
            event["UID"] = str(number)
        for index, original in enumerate(originals):
            original["UID"] = f"{number}-{index}"
        series = [original for original in originals if "RRULE" in original] or originals
        for event in events:
            if series and "RECURRENCE-ID" in event:
                event["UID"] = max(series, key=lambda each: _likeness(event, each))["UID"]


def _name_of(event: Any) -> str:
    return str(event.get("SUMMARY", ""))


def _are_versions_of_one_event(events: Sequence[Any]) -> bool:
    """An updated event gets a higher SEQUENCE, and usually keeps its name or start."""
    sequences = {int(event.get("SEQUENCE", 0)) for event in events}
    if len(events) < 2 or len(sequences) < len(events):
        return False
    names = {_name_of(event) for event in events}
    starts = {event.start for event in events}
    return len(names) == 1 or len(starts) == 1


def _likeness(change: Any, original: Any) -> tuple[bool, bool, bool]:
    """Score how likely it is that an event with a RECURRENCE-ID changes a date of this series."""
    changed, start = change["RECURRENCE-ID"].dt, original.start
    has_same_time = False
    if isinstance(changed, datetime) and isinstance(start, datetime):
        if changed.tzinfo and start.tzinfo:
            changed = changed.astimezone(start.tzinfo)
        has_same_time = changed.time() == start.time()
    has_same_name = _name_of(change).endswith(_name_of(original))
    return has_same_time, has_same_name, changed.weekday() == start.weekday()
