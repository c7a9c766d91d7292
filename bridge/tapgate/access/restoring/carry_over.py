"""Edits the unpacked databases of a backup, so that restoring them undoes no security decision.

Since the backup, a door may have been locked, a card reported lost, or a person erased.
`CurrentState` says which, and the functions here write that into the backup's copies.
"""

from dataclasses import replace
from math import inf

from tapgate.access.people import MAX_ID_LENGTH, Person
from tapgate.access.restoring.current_state import CurrentState
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.store.erasure import removal_key
from tapgate.store.journal.offline import OfflineJournal
from tapgate.store.roster.door_notes import DOOR_NOTE_PREFIX, read_door_notes, without_unlocks
from tapgate.store.roster.notes import JOIN_NOTE, MEMBERSHIP_NOTE
from tapgate.store.roster.tables import RosterTables


def carry_into_roster(roster: RosterTables, current: CurrentState) -> None:
    """Keep doors locked, cards lost, generated ids unique, and removals remembered.

    If the roster is a hub's, its members keep their copies until an administrator confirms it.
    If it is a member's, the member copies its hub's whole roster again.
    """
    roster.changes.forget_history()
    if membership := roster.notes.get(MEMBERSHIP_NOTE):
        roster.notes.set(MEMBERSHIP_NOTE, membership | {"is_restored": True})
    _keep_doors_locked(roster, current)
    _keep_cards_lost(RosterTransaction(roster, None, SYSTEM_CLOCK), current)
    roster.notes.raise_last_id_number(current.last_id)
    for key, removed_at in current.removals.items():
        roster.removals.put(key, removed_at)


def with_ids_of_backup(current: CurrentState, roster: RosterTables) -> CurrentState:
    """Return the state with people's ids as in the backup, if a join has changed those since.

    People are matched by a card, or else by their id and name. The others get ids that are unused.
    """
    if current.last_join in (None, roster.notes.get(JOIN_NOTE)):
        return current

    def as_in_backup(person: Person) -> Person:
        holder_id = next(filter(None, map(roster.cards.holder_id, person.all_cards)), None)
        same_id = roster.people.find(person.id)
        if not holder_id and same_id and same_id["name"] != person.name:
            holder_id = f"site-{person.id}"[:MAX_ID_LENGTH]
        return replace(person, id=holder_id or person.id)

    people = {each.id: each for each in map(as_in_backup, (current.people or {}).values())}
    lost_cards = {uid: each and as_in_backup(each) for uid, each in current.lost_cards.items()}
    return replace(current, people=people, lost_cards=lost_cards, removals={})


def readmitted_people(roster: RosterTables, current: CurrentState) -> list[Person]:
    """Return those in the backup who have since been removed or disabled, or had a card withdrawn.

    A restore lets them in again, so it lists them for the administrator to check.
    """
    people = (Person.from_json(record) for record in roster.people.all())
    return [person for person in people if _is_readmitted(person, current)]


def _is_readmitted(person: Person, current: CurrentState) -> bool:
    current_people = current.people or {}
    as_now = current_people.get(person.id)
    if not as_now:
        # A roster that is empty or unreadable, as on a new SD card, shows no removal by itself.
        return bool(current_people) or removal_key(person.id) in current.removals
    working_cards = as_now.cards if as_now.enabled else ()
    return person.enabled and not set(person.cards).issubset(working_cards)


def erase_again(journal: OfflineJournal, current: CurrentState) -> None:
    """Take the people who have been erased since the backup out of its events."""
    keys_in_use = {removal_key(person_id) for person_id in current.people or ()}
    to_erase = []
    for mention in journal.person_mentions():
        key = removal_key(mention.person_id)
        if key not in current.removals:
            continue
        # If the id has been given to someone else, the events after the removal are theirs.
        erase_until = current.removals[key] if key in keys_in_use else inf
        if mention.time / 1000 <= erase_until:
            to_erase.append(mention.seq)
    journal.erase_people_from(to_erase)


def _keep_doors_locked(roster: RosterTables, current: CurrentState) -> None:
    """Leave no note that unlocks a door. A lockdown stays, whether it is the old or a newer one."""
    notes = read_door_notes(roster.notes)
    for door, note in current.door_notes.items():
        was_in_lockdown = door in notes and notes[door]["mode"] == "lockdown"
        notes[door] = {**note, "mode": "lockdown"} if was_in_lockdown else note
    for door, note in notes.items():
        roster.notes.set(DOOR_NOTE_PREFIX + door, without_unlocks(note))


def _keep_cards_lost(transaction: RosterTransaction, current: CurrentState) -> None:
    for uid, current_holder in current.lost_cards.items():
        is_kept = transaction.keep_card_lost(uid, current_holder.id if current_holder else None)
        if not is_kept and current_holder and not transaction.find_person(current_holder.id):
            # A card that nobody holds may pay from its wallet. So the holder is added, with this
            # lost card and nothing else.
            holder = Person(current_holder.id, current_holder.name, lost_cards=(uid,))
            transaction.write_person(holder, None)
