"""Changing the roster, inside one transaction. Each change leaves its event in the same one."""

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import tzinfo
from typing import Any

from tapgate.access.people import Group, Person, folded
from tapgate.access.revisions import require_revision
from tapgate.access.roster import IS_MEMBER, person_in
from tapgate.access.schedule import Holiday
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.store.erasure import removal_key


def missing(kind: str, name: str) -> RequestError:
    return RequestError(Code.NOT_FOUND, f"There is no {kind} with the id '{name}'.")


class RosterTransaction:
    """Ids match whatever the case of their ASCII letters, and keep their first spelling."""

    def __init__(
        self, connection: sqlite3.Connection, zone: tzinfo | None, wall_clock: WallClock
    ) -> None:
        self.zone = zone
        self.wall_clock = wall_clock
        self.new_groups: list[str] = []
        self.tells_of_people = True
        self.execute = connection.execute
        self._group_ids: dict[str, str] = {}

    def everyone(self) -> Iterator[Person]:
        return (person_in(*row) for row in self.execute("SELECT record, uses FROM people"))

    def find(self, person: str) -> Person | None:
        row = self.execute("SELECT record, uses FROM people WHERE id = ?", [person]).fetchone()
        return person_in(*row) if row else None

    def get(self, person: str) -> Person:
        if not (found := self.find(person)):
            raise missing("person", person)
        return found

    def holder(self, uid: str) -> Person | None:
        row = self.execute("SELECT person FROM cards WHERE uid = ?", [uid]).fetchone()
        return self.find(row[0]) if row else None

    def new_ids(self) -> Iterator[str]:
        """None is given out twice, and none tells a name."""
        row = self.execute("SELECT value FROM notes WHERE name = 'last_id'").fetchone()
        number = int(row[0]) if row else 0
        while True:
            number += 1
            if not self.find(f"p{number}"):
                self.execute("INSERT OR REPLACE INTO notes VALUES ('last_id', ?)", [str(number)])
                yield f"p{number}"

    def set_person(self, fields: Mapping[str, Any], *, merge: bool = False) -> Person:
        """With `merge`, the fields that are not given stay as they are."""
        before = self.find(fields["id"])
        person_id = before.id if before else fields["id"]
        base = before if before and merge else Person(person_id, person_id)
        person = replace(base, **{**fields, "id": person_id})
        # A card that is named as one kind is no longer the other.
        for named, other in (("cards", "lost_cards"), ("lost_cards", "cards")):
            if named in fields and other not in fields:
                rest: Any = tuple(uid for uid in getattr(person, other) if uid not in fields[named])
                person = replace(person, **{other: rest})
        person = self.with_groups(person)
        try:
            person.check(self.zone)
        except ValueError as error:
            raise RequestError(Code.INVALID_REQUEST, f"person: {error}") from error
        for uid in (*person.cards, *person.lost_cards):
            if (holder := self.holder(uid)) and holder.id != person.id:
                message = f"The card {uid} is held by '{holder.id}'. Take it from them first."
                raise RequestError(Code.CARD_TAKEN, message)
        self.write(person, before)
        return person

    def with_groups(self, person: Person) -> Person:
        """With their groups as the roster spells them. One that is not there is made."""
        return replace(person, groups=tuple(dict.fromkeys(map(self.group_id, person.groups))))

    def take_cards(self, person: str) -> None:
        """For a change in which cards pass from one person to another. `write` must follow."""
        self.execute("DELETE FROM cards WHERE person = ?", [person])

    def write(self, person: Person, before: Person | None) -> None:
        if person == before:
            return
        fields = person.to_json()
        del fields["uses"]
        allotment = int.from_bytes(os.urandom(7))
        self.execute(
            "INSERT INTO people VALUES (?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE"
            " SET record = excluded.record, sought = excluded.sought, uses = excluded.uses,"
            " allotment = iif(uses IS excluded.uses, allotment, excluded.allotment)",
            [
                person.id,
                _text(fields),
                folded(f"{person.id} {person.name}"),
                person.uses,
                allotment,
            ],
        )
        if before:
            self.take_cards(person.id)
        for uid in (*person.cards, *person.lost_cards):
            self.execute("INSERT INTO cards VALUES (?, ?)", [uid, person.id])
        if self.tells_of_people:
            changes = {name: getattr(person, name) for name in person.differences(before)}
            changes.pop("name", None)
            kind = "person_changed" if before else "person_added"
            self.emit(kind, person=person.id, name=person.name, changes=changes)

    def remove_people(self, *ids: str) -> None:
        for person in map(self.get, ids):
            self.execute("DELETE FROM people WHERE id = ?", [person.id])
            self.execute("DELETE FROM marks WHERE person = ?", [person.id])
            self.execute("INSERT OR IGNORE INTO erasures VALUES (?)", [person.id])
            # With this, a journal that is restored later can be erased again.
            removal = [removal_key(person.id), self.wall_clock.seconds()]
            self.execute("INSERT OR REPLACE INTO removals VALUES (?, ?)", removal)
            if self.tells_of_people:
                self.emit("person_removed", person=person.id)

    def forgive(self, zone: str, person_id: str | None) -> None:
        person = self.get(person_id).id if person_id else None
        delete = "DELETE FROM passages WHERE zone = ? AND person = coalesce(?, person)"
        self.execute(delete, [zone, person])
        self.emit("passback_forgiven", zone=zone, person=person)

    def has_group(self, group: str) -> bool:
        return self.stored("groups", group) is not None

    def add_group(self, group: Group) -> None:
        self.new_groups.append(self.set_group(group).id)

    def set_group(self, group: Group) -> Group:
        return Group.from_json(self.set_record("group", group.to_json()))

    def remove_group(self, group: str) -> None:
        query = "SELECT id FROM lessons WHERE json_extract(record, '$.group') = ? COLLATE NOCASE"
        if lesson := self.execute(query, [group]).fetchone():
            message = f"The lesson '{lesson[0]}' is for that group. Change or remove it first."
            raise RequestError(Code.CONFLICT, message)
        group = self.remove_record("group", group)
        self.execute(
            "UPDATE people SET record = json_set(record, '$.groups', json(("
            " SELECT json_group_array(value) FROM json_each(record, '$.groups') WHERE value != ?"
            f"))) WHERE {IS_MEMBER}",
            [group, group],
        )

    def set_holiday(self, holiday: Holiday) -> Holiday:
        return Holiday.from_json(self.set_record("holiday", holiday.to_json()))

    def remove_holiday(self, holiday: str) -> None:
        self.remove_record("holiday", holiday)

    def emit(self, kind: str, /, **fields: object) -> None:
        self.tell_of("roster", kind, fields)

    def tell_of(
        self, source: str, kind: str, fields: Mapping[str, object], at: float | None = None
    ) -> None:
        """`at` is when it happened, if that is not now."""
        insert = "INSERT INTO news (source, type, fields, time) VALUES (?, ?, ?, ?)"
        self.execute(insert, [source, kind, _text(fields), at or self.wall_clock.seconds()])

    def group_id(self, typed: str) -> str:
        """As the roster spells it. One that is not there is made."""
        if typed not in self._group_ids:
            if not (stored := self.stored("groups", typed)):
                self.add_group(Group(typed))
            self._group_ids[typed] = stored["id"] if stored else typed
        return self._group_ids[typed]

    def stored(self, table: str, name: str) -> Any:
        row = self.execute(f"SELECT record FROM {table} WHERE id = ?", [name]).fetchone()
        return json.loads(row[0]) if row else None

    def require_revision(self, kind: str, name: str, expected: str | None) -> None:
        """Raises `conflict` if a revision is expected, and that record has another."""
        if kind == "person":
            person = self.find(name)
            current = person.to_json() if person else None
        else:
            current = self.stored(f"{kind}s", name)
        require_revision(kind, name, current, expected)

    def set_record(self, kind: str, fields: dict[str, Any]) -> dict[str, Any]:
        before = self.stored(f"{kind}s", fields["id"])
        fields["id"] = (before or fields)["id"]
        if json.loads(record := _text(fields)) != before:
            self.execute(f"INSERT OR REPLACE INTO {kind}s VALUES (?, ?)", [fields["id"], record])
            rest = {name: value for name, value in fields.items() if name != "id"}
            self.emit(f"{kind}_changed", **{kind: fields["id"]}, **rest)
        return fields

    def remove_record(self, kind: str, name: str) -> str:
        if not (stored := self.stored(f"{kind}s", name)):
            raise missing(kind, name)
        self.execute(f"DELETE FROM {kind}s WHERE id = ?", [name])
        self.emit(f"{kind}_removed", **{kind: stored["id"]})
        return str(stored["id"])


def _text(value: object) -> str:
    return json_codec.encode(value).decode()
