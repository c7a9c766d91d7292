"""Reading, before a restore, what the data folder knows that the backup must not undo.

Either database may be damaged or missing, which is the usual reason for a restore. So the journal's
events are read first, and the roster then corrects them as far as it can be read.
"""

import contextlib
import json
import re
import sqlite3
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo
from pathlib import Path
from typing import Any

from tapgate.access.people import Person
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.store import files
from tapgate.store.erasure import removal_key
from tapgate.store.roster import door_notes as door_notes_module

_GENERATED_ID = re.compile(r"p([0-9]{1,15})")
_EVENTS = """
    SELECT type, time, record FROM events
    WHERE (type GLOB 'person_*' OR type IN ('door_mode_changed', 'door_locked', 'door_unlocked'))
    AND json_valid(record) ORDER BY seq
"""
_PEOPLE_IN_EVENTS = """
    SELECT DISTINCT json_extract(record, '$.person') FROM events
    WHERE instr(record, '"person":"p') AND json_valid(record)
"""


@dataclass(slots=True)
class CurrentState:
    """What a data folder knows now."""

    people: dict[str, Person] | None = None
    """By id, or None if the roster cannot be read."""
    lost_cards: dict[str, Person | None] = field(default_factory=dict)
    """Each card's holder, or None for one that was withdrawn after it had been lost."""
    door_notes: dict[str, dict[str, Any]] = field(default_factory=dict)
    """By door."""
    removals: dict[bytes, float] = field(default_factory=dict)
    """When each erased person was last removed, by their `removal_key`."""
    last_id: int = 0
    """The highest number that a generated id such as `p7` has had."""


def read_present(folder: Path, zone: tzinfo | None) -> CurrentState:
    present = CurrentState()
    with _as_far_as_possible(), files.reading(folder / files.JOURNAL) as journal:
        _read_journal(journal, present, zone)
    with _as_far_as_possible(), files.reading(folder / files.ROSTER) as roster:
        _read_roster(roster, present)
    return present


@contextlib.contextmanager
def _as_far_as_possible() -> Iterator[None]:
    with contextlib.suppress(
        sqlite3.Error, OSError, TapgateError, ValueError, LookupError, TypeError
    ):
        yield


def _read_journal(journal: sqlite3.Connection, present: CurrentState, zone: tzinfo | None) -> None:
    for kind, milliseconds, record in journal.execute(_EVENTS):
        event = json.loads(record)
        if kind == "person_removed":
            _follow_removal(present, event["person"], milliseconds / 1000)
        elif kind.startswith("person_"):
            _follow_cards(present, event)
        else:
            _follow_door(present, event, datetime.fromtimestamp(milliseconds // 1000, zone))
    for (person,) in journal.execute(_PEOPLE_IN_EVENTS):
        if generated := _GENERATED_ID.fullmatch(str(person)):
            present.last_id = max(present.last_id, int(generated[1]))


def _follow_removal(present: CurrentState, person: str, at: float) -> None:
    present.removals[removal_key(person)] = at
    for uid, holder in present.lost_cards.items():
        if holder and holder.id == person:
            present.lost_cards[uid] = None


def _follow_cards(present: CurrentState, event: Mapping[str, Any]) -> None:
    changes = event["changes"]
    for uid in changes.get("cards", ()):
        present.lost_cards.pop(uid, None)
    holder = Person(event["person"], event["name"]) if event["person"] else None
    for uid in changes.get("lost_cards", ()):
        present.lost_cards[uid] = holder


def _follow_door(present: CurrentState, event: Mapping[str, Any], at: datetime) -> None:
    note = present.door_notes.setdefault(event["door"], {"mode": "normal", "hours": None})
    if event["type"] == "door_mode_changed":
        # Events from before there was a lockdown of the whole bridge have only `mode`.
        note["mode"] = event.get("own_mode", event["mode"])
    elif event["type"] == "door_locked" and event["by"] == "request":
        # This ends the open hours, if any, that were under way in that second.
        wall = at.replace(tzinfo=None)
        note["hours"] = [wall.isoformat(), (wall + timedelta(seconds=1)).isoformat(), False]
    elif event["type"] == "door_unlocked" and event["by"] in ("mode", "schedule"):
        note["hours"] = None


def _read_roster(roster: sqlite3.Connection, present: CurrentState) -> None:
    for name, value in roster.execute("SELECT name, value FROM notes").fetchall():
        if name == "last_id":
            present.last_id = max(present.last_id, int(value))
        elif name.startswith(door_notes_module.PREFIX):
            present.door_notes[name.removeprefix(door_notes_module.PREFIX)] = json.loads(value)
    people = list(RosterTransaction(roster, None, SYSTEM_CLOCK).everyone())
    present.people = {person.id: person for person in people}
    # Keep the lost UIDs that the journal has named, but take their holders from the roster.
    present.lost_cards = dict.fromkeys(present.lost_cards)
    for person in people:
        for uid in person.cards:
            present.lost_cards.pop(uid, None)
        for uid in person.lost_cards:
            present.lost_cards[uid] = person
    # Last, because a roster of format 1 has no such table.
    present.removals.update(roster.execute("SELECT key, time FROM removals"))
