"""Reads, before a restore, what the data folder knows that the backup must not undo.

Either database may be damaged or missing, which is the usual reason for a restore. So the state is
first rebuilt from the journal's events, and the roster then corrects it as far as it can be read.
"""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo
from pathlib import Path
from typing import Any

from tapgate.access.people import GENERATED_ID, Person
from tapgate.common.errors import TapgateError
from tapgate.store import files
from tapgate.store.erasure import removal_key
from tapgate.store.journal.offline import OfflineJournal, read_journal
from tapgate.store.roster.door_notes import read_door_notes
from tapgate.store.roster.notes import JOIN_NOTE, MEMBERSHIP_NOTE
from tapgate.store.roster.offline import read_roster
from tapgate.store.roster.tables import RosterTables
from tapgate.store.sqlite import SqliteError

_ERRORS_OF_DAMAGE = (SqliteError, OSError, TapgateError, ValueError, LookupError, TypeError)


@dataclass(slots=True)
class CurrentState:
    """What a data folder knows now."""

    people: dict[str, Person] | None = None
    """By id, or None if the roster cannot be read."""
    lost_cards: dict[str, Person | None] = field(default_factory=dict)
    """Each card's holder, or None for one that was withdrawn after it had been lost."""
    door_notes: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Each door's mode and open hours, in the format of `store.roster.door_notes`."""
    removals: dict[bytes, float] = field(default_factory=dict)
    """When each erased person was last removed, by their `removal_key`."""
    last_id: int = 0
    """The highest number that a generated id such as `p7` has had."""
    last_join: str | None = None
    """The id of the last join with a site that has changed people's ids."""
    has_joined_site: bool = False


def read_current_state(folder: Path, zone: tzinfo | None) -> CurrentState:
    """Read both databases. Whatever was read before an error is kept, and nothing is raised."""
    state = CurrentState()
    with contextlib.suppress(*_ERRORS_OF_DAMAGE), read_journal(folder / files.JOURNAL) as journal:
        _replay_journal(journal, state, zone)
    with contextlib.suppress(*_ERRORS_OF_DAMAGE), read_roster(folder / files.ROSTER) as roster:
        _correct_from_roster(roster, state)
    return state


def _replay_journal(journal: OfflineJournal, state: CurrentState, zone: tzinfo | None) -> None:
    state.last_join = journal.last_join()
    for event in journal.person_and_door_events():
        if event.type == "person_removed":
            _apply_removal(state, event.fields["person"], event.time / 1000)
        elif event.type.startswith("person_"):
            _apply_card_changes(state, event.fields)
        else:
            _apply_door_event(state, event.fields, datetime.fromtimestamp(event.time // 1000, zone))
    for person_id in journal.person_ids_starting_with("p"):
        if generated := GENERATED_ID.fullmatch(person_id):
            state.last_id = max(state.last_id, int(generated[1]))


def _apply_removal(state: CurrentState, person_id: str, at: float) -> None:
    state.removals[removal_key(person_id)] = at
    for uid, holder in state.lost_cards.items():
        if holder and holder.id == person_id:
            state.lost_cards[uid] = None


def _apply_card_changes(state: CurrentState, event: Mapping[str, Any]) -> None:
    changes = event["changes"]
    for uid in changes.get("cards", ()):
        state.lost_cards.pop(uid, None)
    holder = Person(event["person"], event["name"]) if event["person"] else None
    for uid in changes.get("lost_cards", ()):
        state.lost_cards[uid] = holder


def _apply_door_event(state: CurrentState, event: Mapping[str, Any], at: datetime) -> None:
    note = state.door_notes.setdefault(event["door"], {"mode": "normal", "hours": None})
    if event["type"] == "door_mode_changed":
        # Events from before there was a lockdown of the whole bridge have only `mode`.
        note["mode"] = event.get("own_mode", event["mode"])
    elif event["type"] == "door_locked" and event["by"] == "request":
        # This ends the open hours, if any, that were under way in that second.
        wall = at.replace(tzinfo=None)
        note["hours"] = [wall.isoformat(), (wall + timedelta(seconds=1)).isoformat(), False]
    elif event["type"] == "door_unlocked" and event["by"] in ("mode", "schedule"):
        note["hours"] = None


def _correct_from_roster(roster: RosterTables, state: CurrentState) -> None:
    state.last_join = roster.notes.get(JOIN_NOTE) or state.last_join
    state.has_joined_site = roster.notes.get(MEMBERSHIP_NOTE) is not None
    state.door_notes.update(read_door_notes(roster.notes))
    state.last_id = max(state.last_id, roster.notes.last_id_number())
    people = [Person.from_json(record) for record in roster.people.all()]
    state.people = {person.id: person for person in people}
    # Keep the lost UIDs that the journal has named, but take their holders from the roster.
    state.lost_cards = dict.fromkeys(state.lost_cards)
    for person in people:
        for uid in person.cards:
            state.lost_cards.pop(uid, None)
        for uid in person.lost_cards:
            state.lost_cards[uid] = person
    # This comes last, because a roster of format 1 has no such table.
    state.removals.update(roster.removals.all())
