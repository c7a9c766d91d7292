"""Writing the register of lessons, inside one of the roster's transactions.

A lesson is copied into `sittings`, and its pupils into `marks`, when it opens for taps. Until it
ends, that copy follows the timetable and the roster. From then on only a teacher changes it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import astuple
from enum import StrEnum

from tapgate._errors import Code, RequestError
from tapgate._worker import gently
from tapgate.access._editor import Editor
from tapgate.access._people import Person
from tapgate.access._roster import person_in
from tapgate.attendance._lessons import Sitting, stamp

SITTING = "date, lesson, name, room, grp, opens, starts, late_at, ends, cancelled, unavailable"
_OF_SITTING = "date = ? AND lesson = ?"
_IS_BLANK = "tapped_at IS NULL AND corrected IS NULL"
_RECENT_SECONDS = 60


class Status(StrEnum):
    PRESENT = "present"
    LATE = "late"
    ABSENT = "absent"
    EXCUSED = "excused"
    VISITOR = "visitor"
    EXPECTED = "expected"
    """Not marked, while the lesson has not ended."""


class _Phase:
    OPEN, STARTED, ENDED = range(3)


def is_active(person: Person, at: float, editor: Editor) -> bool:
    start, end = person.validity(editor.zone)
    return person.enabled and start <= at < end


class Register:
    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._execute = editor.execute

    def sittings(self, condition: str, *values: object) -> list[Sitting]:
        query = f"SELECT {SITTING} FROM sittings WHERE {condition}"
        return [Sitting(*row) for row in self._execute(query, values).fetchall()]

    def open(self, due: Sequence[Sitting], *, follows_changes: bool) -> None:
        """`due` is all that the timetable has open now, or had since it was last looked at."""
        unended = {_key(each): each for each in self.sittings("phase < 2")}
        insert = f"INSERT OR IGNORE INTO sittings ({SITTING}) VALUES ({', '.join('?' * 11)})"
        fresh = []
        for sitting in due:
            if _key(sitting) not in unended:
                fresh += [sitting] * self._execute(insert, astuple(sitting)).rowcount
            elif follows_changes:
                self._execute(
                    "UPDATE sittings SET name = ?, room = ?, grp = ?, opens = ?, starts = ?,"
                    f" late_at = ?, ends = ?, cancelled = 0 WHERE {_OF_SITTING}",
                    [*astuple(sitting)[2:9], *_key(sitting)],
                )
                fresh.append(sitting)
        self._enlist(fresh)
        if follows_changes:
            self.drop(unended[key] for key in unended.keys() - set(map(_key, due)))

    def drop(self, sittings: Iterable[Sitting]) -> None:
        """One that has a tap is kept, as cancelled."""
        for key in map(_key, sittings):
            self._execute(f"DELETE FROM marks WHERE {_OF_SITTING} AND {_IS_BLANK}", key)
            tapped = f"SELECT 1 FROM marks WHERE {_OF_SITTING} AND tapped_at IS NOT NULL"
            if self._execute(tapped, key).fetchone():
                self._execute(f"UPDATE sittings SET cancelled = 1 WHERE {_OF_SITTING}", key)
            else:
                self._execute(f"DELETE FROM sittings WHERE {_OF_SITTING}", key)

    def pass_time(self, now: float) -> None:
        for sitting in self.sittings("phase < 2 AND ends <= ?", now):
            self._end(sitting, is_recent=now - sitting.ends < _RECENT_SECONDS)
        for sitting in self.sittings(
            "phase < 2 AND phase < 1 AND starts <= ? AND NOT cancelled", now
        ):
            self._set_phase(sitting, _Phase.STARTED)
            at = sitting.starts if now - sitting.starts > _RECENT_SECONDS else None
            self._tell(
                "lesson_started",
                sitting,
                at,
                starts=stamp(sitting.starts),
                ends=stamp(sitting.ends),
            )

    def tap(self, room: str, person: Person, at: float, reader: str) -> Status | None:
        """Returns what their first tap made them. None if no lesson is open."""
        condition = "room = ? AND ends > ? AND opens <= ? AND NOT cancelled"
        if not (open_now := self.sittings(condition, room, at, at)):
            return None
        # Of the lessons that are theirs, or else of all, the one whose start is nearest.
        sitting = min(open_now, key=lambda s: (s.group not in person.groups, abs(at - s.starts)))
        key = (*_key(sitting), person.id)
        query = f"SELECT tapped, corrected FROM marks WHERE {_OF_SITTING} AND person = ?"
        tapped, corrected = self._execute(query, key).fetchone() or (None, None)
        is_member = sitting.group in person.groups
        if tapped and not (tapped == Status.VISITOR and is_member):
            return Status(tapped)
        on_time = Status.PRESENT if at <= sitting.late_at else Status.LATE
        status = on_time if is_member else Status.VISITOR
        self._execute(
            "INSERT INTO marks (date, lesson, person, status, tapped, tapped_at)"
            " VALUES (?1, ?2, ?3, ?4, ?4, ?5) ON CONFLICT (date, lesson, person)"
            " DO UPDATE SET status = coalesce(corrected, ?4), tapped = ?4, tapped_at = ?5",
            [*key, status.value, at],
        )
        who = {"person": person.id, "name": person.name, "reader": reader}
        self._tell("attendance_marked", sitting, at, **who, status=corrected or status)
        return status

    def correct(
        self, sitting: Sitting, person_id: str, status: str | None, note: str | None, by: str | None
    ) -> None:
        """A `status` of None takes a correction back."""
        person = self._editor.get(person_id)
        key = (*_key(sitting), person.id)
        query = f"SELECT status, tapped FROM marks WHERE {_OF_SITTING} AND person = ?"
        row = self._execute(query, key).fetchone()
        if not row and sitting.group not in person.groups:
            message = f"'{person.id}' is neither on that register nor in the group {sitting.group}."
            raise RequestError(Code.NOT_FOUND, message)
        has_ended = self.sittings(f"{_OF_SITTING} AND phase = 2", *_key(sitting))
        unmarked = Status.ABSENT if has_ended else Status.EXPECTED
        before, tapped = row or (unmarked, None)
        after = status or tapped or unmarked.value
        self._execute(
            "INSERT INTO marks (date, lesson, person, status, corrected, note, corrected_by)"
            " VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7) ON CONFLICT (date, lesson, person)"
            " DO UPDATE SET status = ?4, corrected = ?5, note = ?6, corrected_by = ?7",
            [*key, after, status, note, by],
        )
        who = {"person": person.id, "name": person.name}
        self._tell(
            "attendance_corrected", sitting, None, **who, status=after, was=before, note=note, by=by
        )

    def _enlist(self, sittings: Sequence[Sitting]) -> None:
        members = self._members({sitting.group for sitting in sittings})
        for sitting in sittings:
            key = _key(sitting)
            wanted = {
                p.id for p in members[sitting.group] if is_active(p, sitting.starts, self._editor)
            }
            query = f"SELECT person, {_IS_BLANK} FROM marks WHERE {_OF_SITTING}"
            listed = dict(self._execute(query, key).fetchall())
            for person in (
                each for each, is_blank in listed.items() if is_blank and each not in wanted
            ):
                self._execute(
                    f"DELETE FROM marks WHERE {_OF_SITTING} AND person = ?", [*key, person]
                )
            for person in wanted - listed.keys():
                insert = (
                    "INSERT INTO marks (date, lesson, person, status) VALUES (?, ?, ?, 'expected')"
                )
                self._execute(insert, [*key, person])

    def _members(self, groups: set[str]) -> dict[str, list[Person]]:
        members: dict[str, list[Person]] = defaultdict(list)
        if groups:
            query = (
                "SELECT value, record FROM people, json_each(record, '$.groups')"
                f" WHERE value IN ({', '.join('?' * len(groups))})"
            )
            for group, record in gently(self._execute(query, list(groups))):
                members[group].append(person_in(record, None))
        return members

    def _end(self, sitting: Sitting, *, is_recent: bool) -> None:
        key = _key(sitting)
        self._set_phase(sitting, _Phase.ENDED)
        missing = f"{_OF_SITTING} AND status = 'expected'"
        names = "SELECT id, json_extract(record, '$.name') FROM marks JOIN people ON id = person"
        absent = self._execute(f"{names} WHERE {missing}", key).fetchall()
        self._execute(f"UPDATE marks SET status = 'absent' WHERE {missing}", key)
        if sitting.cancelled:
            return
        lost, at = (
            {"unavailable_seconds": sitting.unavailable_seconds},
            None if is_recent else sitting.ends,
        )
        # After days without power, there would be thousands.
        for person, name in absent if is_recent else ():
            self._tell(
                "attendance_marked", sitting, at, person=person, name=name, status="absent", **lost
            )
        query = f"SELECT status, count(*) FROM marks WHERE {_OF_SITTING} GROUP BY status"
        counts = dict(self._execute(query, key).fetchall())
        totals = {each.value: counts.get(each, 0) for each in Status if each is not Status.EXPECTED}
        self._tell("lesson_ended", sitting, at, **totals, **lost)

    def _set_phase(self, sitting: Sitting, phase: int) -> None:
        self._execute(f"UPDATE sittings SET phase = ? WHERE {_OF_SITTING}", [phase, *_key(sitting)])

    def _tell(self, kind: str, sitting: Sitting, at: float | None, /, **fields: object) -> None:
        head = {"room": sitting.room, "date": sitting.date, "lesson": sitting.lesson}
        head |= {"lesson_name": sitting.name, "group": sitting.group}
        self._editor.tell_of(sitting.room, kind, head | fields, at)


def _key(sitting: Sitting) -> tuple[str, str]:
    return sitting.date, sitting.lesson
