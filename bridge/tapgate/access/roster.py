"""Reading the roster. Any method may raise `roster_unavailable`.

Nothing is kept in memory but what has yet to be written, so a change counts from the next tap,
whichever process has made it.
"""

import functools
import json
from dataclasses import replace
from typing import Any

from tapgate.access.decision import Cardholder
from tapgate.access.people import Group, Person, folded
from tapgate.access.revisions import with_revision
from tapgate.access.schedule import Holiday
from tapgate.access.write_behind import WriteBehindState
from tapgate.events.enums import Direction
from tapgate.store.roster.database import RosterDatabase

_HOLIDAYS = "SELECT '[' || coalesce(group_concat(record), '') || ']' FROM holidays"
# One statement, so that all of it is from one moment.
_HOLDER = f"""
    SELECT people.record, uses, allotment, ({_HOLIDAYS}), (
        SELECT '[' || coalesce(group_concat(groups.record), '') || ']'
        FROM json_each(people.record, '$.groups') CROSS JOIN groups ON groups.id = value
    )
    FROM cards JOIN people ON people.id = cards.person WHERE uid = ?
"""
IS_MEMBER = "EXISTS (SELECT 1 FROM json_each(record, '$.groups') WHERE value = ? COLLATE NOCASE)"


def person_in(record: str, uses: int | None) -> Person:
    return Person.from_json(json.loads(record) | {"uses": uses})


@functools.lru_cache(256)
def _groups_in(records: str) -> tuple[Group, ...]:
    return tuple(map(Group.from_json, json.loads(records)))


@functools.lru_cache(1)
def _holidays_in(records: str) -> tuple[Holiday, ...]:
    return tuple(map(Holiday.from_json, json.loads(records)))


class Roster:
    def __init__(self, file: RosterDatabase, memory: WriteBehindState) -> None:
        self._file = file
        self._memory = memory

    def holder(self, uid: str) -> Cardholder | None:
        def parse(
            record: str, uses: int | None, allotment: int, holidays: str, groups: str
        ) -> Cardholder:
            person = person_in(record, uses)
            is_lost = uid in person.lost_cards
            return Cardholder(
                person, is_lost, _groups_in(groups), _holidays_in(holidays), allotment
            )

        holder = next(iter(self._file.look_up(_HOLDER, uid, parse=parse)), None)
        if holder and holder.person.uses is not None:
            return replace(holder, person=self._with_uses_left(holder.person, holder.allotment))
        return holder

    def holidays(self) -> tuple[Holiday, ...]:
        return self._file.look_up(_HOLIDAYS, parse=_holidays_in)[0]

    def spend_use(self, holder: Cardholder) -> int | None:
        """Returns how many are left."""
        if holder.person.uses is None:
            return None
        left, person, allotment = holder.person.uses - 1, holder.person.id, holder.allotment
        update = "UPDATE people SET uses = ? WHERE id = ? AND allotment = ?"
        self._memory.queue(("uses", person), (allotment, left), (update, (left, person, allotment)))
        return left

    def last_passage(self, zone: str, person: str) -> tuple[Direction, float] | None:
        """Its direction, and its time in seconds since 1970."""
        passage: tuple[Direction, float] | None = self._memory.unsaved(("passage", zone, person))
        if passage:
            return passage
        query = "SELECT direction, time FROM passages WHERE person = ? AND zone = ?"
        rows = self._file.look_up(query, person, zone, parse=lambda way, at: (Direction(way), at))
        return next(iter(rows), None)

    def note_passage(self, zone: str, person: str, direction: Direction, at: float) -> None:
        insert = "INSERT OR REPLACE INTO passages SELECT id, ?, ?, ? FROM people WHERE id = ?"
        statement = (insert, (zone, direction.value, at, person))
        self._memory.queue(("passage", zone, person), (direction, at), statement)

    def people(
        self,
        after: str = "",
        limit: int = 1,
        person: str | None = None,
        search: str | None = None,
        group: str | None = None,
        uid: str | None = None,
    ) -> list[Person]:
        """In the order of their ids."""
        tests = {
            "id > ?": after,
            "id = ?": person,
            "instr(sought, ?)": folded(search) if search else None,
            IS_MEMBER: group,
            "id = (SELECT person FROM cards WHERE uid = ?)": uid,
        }
        given = {test: value for test, value in tests.items() if value is not None}
        query = f"SELECT record, uses, allotment FROM people WHERE {' AND '.join(given)}"
        rows = self._file.browse(
            f"{query} ORDER BY id LIMIT ?",
            *given.values(),
            limit,
            parse=lambda record, uses, allotment: (person_in(record, uses), allotment),
        )
        return [self._with_uses_left(*row) for row in rows]

    def groups(self, after: str, limit: int) -> list[dict[str, Any]]:
        """Each with the number of its `members`."""
        count = "SELECT value, count(*) FROM people, json_each(record, '$.groups') GROUP BY value"
        members = dict(self._file.browse(count, parse=lambda *row: row))
        groups = self.records("groups", after, limit)
        return [group | {"members": members.get(group["id"], 0)} for group in groups]

    def records(self, table: str, after: str, limit: int) -> list[dict[str, Any]]:
        """Each with its `revision`."""
        query = f"SELECT record FROM {table} WHERE id > ? ORDER BY id LIMIT ?"
        return list(map(with_revision, self._file.browse(query, after, limit, parse=json.loads)))

    def _with_uses_left(self, person: Person, allotment: int) -> Person:
        if person.uses is None:
            return person
        unsaved = self._memory.unsaved(("uses", person.id))
        if unsaved and unsaved[0] == allotment:
            return replace(person, uses=unsaved[1])
        # Read again: it may have been written since the person was.
        query = "SELECT uses FROM people WHERE id = ? AND allotment = ?"
        rows = self._file.look_up(query, person.id, allotment, parse=int)
        return replace(person, uses=rows[0]) if rows else person
