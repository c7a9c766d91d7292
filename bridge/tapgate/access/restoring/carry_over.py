"""Changing the unpacked databases of a backup, so that they undo no lock, lost card or erasure."""

import json
import sqlite3
from dataclasses import replace
from math import inf

from tapgate.access.people import Person
from tapgate.access.restoring.current_state import CurrentState
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.store.erasure import ERASE_EVENT, NAMES_A_PERSON, removal_key
from tapgate.store.roster.door_notes import PREFIX, without_unlocks


def carry_into_roster(roster: sqlite3.Connection, present: CurrentState) -> None:
    _keep_doors_locked(roster, present)
    _keep_cards_lost(RosterTransaction(roster, None, SYSTEM_CLOCK), present)
    roster.execute(
        "INSERT INTO notes VALUES ('last_id', :number) ON CONFLICT (name)"
        " DO UPDATE SET value = max(CAST(value AS INTEGER), :number)",
        {"number": present.last_id},
    )
    roster.executemany("INSERT OR REPLACE INTO removals VALUES (?, ?)", present.removals.items())


def readmitted(roster: sqlite3.Connection, present: CurrentState) -> list[Person]:
    """The people in `roster` who have since been removed or disabled, or had a card withdrawn."""
    return [
        person
        for person in RosterTransaction(roster, None, SYSTEM_CLOCK).everyone()
        if _is_readmitted(person, present)
    ]


def _is_readmitted(person: Person, present: CurrentState) -> bool:
    people = present.people or {}
    now = people.get(person.id)
    if not now:
        # A roster that is empty or unreadable, as on a new SD card, shows no removal by itself.
        return bool(people) or removal_key(person.id) in present.removals
    working_now = now.cards if now.enabled else ()
    return person.enabled and not set(person.cards).issubset(working_now)


def erase_again(journal: sqlite3.Connection, present: CurrentState) -> None:
    """Take the people who have been erased since the backup out of its events."""
    in_use = {removal_key(person) for person in present.people or ()}
    query = (
        "SELECT seq, time, json_extract(record, '$.person') FROM events"
        f" WHERE {NAMES_A_PERSON} AND json_valid(record)"
    )
    erased = []
    for seq, milliseconds, person in journal.execute(query):
        key = removal_key(str(person))
        if key in present.removals:
            # If the id has been given to someone else, the later events are theirs.
            until = present.removals[key] if key in in_use else inf
            if milliseconds / 1000 <= until:
                erased.append([seq])
    journal.execute("PRAGMA secure_delete = ON")
    journal.executemany(ERASE_EVENT, erased)


def _keep_doors_locked(roster: sqlite3.Connection, present: CurrentState) -> None:
    """Nothing old opens a door. A lockdown stays, whether it is the backup's or the present one."""
    rows = roster.execute("SELECT name, value FROM notes WHERE name GLOB ?", [f"{PREFIX}*"])
    notes = {name.removeprefix(PREFIX): json.loads(value) for name, value in rows}
    for door, note in present.door_notes.items():
        was_in_lockdown = door in notes and notes[door]["mode"] == "lockdown"
        notes[door] = note | {"mode": "lockdown"} if was_in_lockdown else note
    for door, note in notes.items():
        value = json.dumps(without_unlocks(note))
        roster.execute("INSERT OR REPLACE INTO notes VALUES (?, ?)", [PREFIX + door, value])


def _keep_cards_lost(editor: RosterTransaction, present: CurrentState) -> None:
    for uid, present_holder in present.lost_cards.items():
        before = editor.holder(uid)
        if not before and present_holder:
            before = editor.find(present_holder.id)
        if before:
            cards = tuple(card for card in before.cards if card != uid)
            lost_cards = tuple(dict.fromkeys((*before.lost_cards, uid)))
            editor.write(replace(before, cards=cards, lost_cards=lost_cards), before)
        elif present_holder:
            # A card that nobody holds may pay, so its holder stays, with nothing else.
            holder = Person(present_holder.id, present_holder.name, lost_cards=(uid,))
            editor.write(holder, None)
