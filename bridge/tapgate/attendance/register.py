"""Writing the register of lessons, inside one of the roster's transactions.

A lesson is copied into `sittings`, and its pupils into `marks`, when it opens for taps. Until it
ends, that copy follows the timetable and the roster. From then on only a teacher changes it.
One that has started and has a tap is held to its end, unless it is called off or put off.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import astuple

from tapgate.access.people import Person
from tapgate.access.roster import person_in
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.attendance.settings import RoomSettings
from tapgate.attendance.timetable import Sitting, Timetable, stamp
from tapgate.common.errors import Code, RequestError
from tapgate.events.enums import MarkStatus
from tapgate.runtime.worker import yielding_gil

SITTING = "date, lesson, name, room, grp, opens, starts, late_at, ends, cancelled, unavailable"
_OF_SITTING = "date = ? AND lesson = ?"
_IS_BLANK = "tapped_at IS NULL AND corrected IS NULL"
_HAS_TAP = """EXISTS (SELECT 1 FROM marks WHERE marks.date = sittings.date
    AND marks.lesson = sittings.lesson AND tapped_at IS NOT NULL)"""
_RECENT_SECONDS = 60
SET_ASIDE = 2
"""In `cancelled`: by a change, not by a teacher. It opens again if the timetable comes to it."""


class _Phase:
    OPEN, STARTED, ENDED = range(3)


def is_active(person: Person, at: float, editor: RosterTransaction) -> bool:
    start, end = person.validity(editor.zone)
    return person.enabled and start <= at < end


class Register:
    def __init__(self, editor: RosterTransaction) -> None:
        self._editor = editor
        self._execute = editor.execute

    def sittings(self, condition: str, *values: object) -> list[Sitting]:
        query = f"SELECT {SITTING} FROM sittings WHERE {condition}"
        return [Sitting(*row) for row in self._execute(query, values).fetchall()]

    def open(self, due: Iterable[Sitting]) -> None:
        """`due` is all that the timetable has open now, or had since it was last looked at."""
        self._enlist([sitting for sitting in due if self._open(sitting)])

    def follow(self, timetable: Timetable, now: float) -> None:
        """Bring those that have not ended into line with a changed timetable and roster."""
        kept = []
        for held in self.sittings("phase < 2"):
            planned = timetable.planned(held)
            is_put_off = planned is not None and planned.opens > now
            if timetable.calls_off(held) or is_put_off:
                self.drop([held])
            elif planned and (planned.ends > now or planned.starts == held.starts):
                self._update(planned)
                kept.append(planned)
            elif held.starts <= now and not held.cancelled and self._has_tap(held):
                kept.append(held)
            else:
                self.drop([held])
        self._enlist(kept)

    def drop(self, sittings: Iterable[Sitting]) -> None:
        """One that has a tap is kept, as cancelled."""
        for sitting in sittings:
            key = _key(sitting)
            if self._has_tap(sitting):
                update = f"UPDATE sittings SET cancelled = ? WHERE {_OF_SITTING} AND NOT cancelled"
                self._execute(update, [SET_ASIDE, *key])
            else:
                self._execute(f"DELETE FROM marks WHERE {_OF_SITTING} AND {_IS_BLANK}", key)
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

    def tap(self, room: RoomSettings, person: Person, at: float, reader: str) -> MarkStatus | None:
        """Returns what their first tap made them. None if no lesson is open."""
        condition = "room = ? AND ends > ? AND opens <= ? AND NOT cancelled"
        if not (open_now := self.sittings(condition, room.id, at, at)):
            return None

        def rank(sitting: Sitting) -> tuple[bool, bool, float]:
            """Their own first; then one they are just in time for; then the nearest start."""
            _, tapped_at, _ = self._mark(sitting, person)
            is_arriving = tapped_at is None or at - tapped_at < room.double_tap_seconds
            is_own = sitting.group in person.groups
            is_in_time = is_own and is_arriving and sitting.starts <= at <= sitting.late_at
            return not is_own, not is_in_time, abs(at - sitting.starts)

        sitting = min(open_now, key=rank)
        tapped, _, corrected = self._mark(sitting, person)
        if tapped:
            return MarkStatus(tapped)
        on_time = MarkStatus.PRESENT if at <= sitting.late_at else MarkStatus.LATE
        status = on_time if sitting.group in person.groups else MarkStatus.VISITOR
        self._execute(
            "INSERT INTO marks (date, lesson, person, status, tapped, tapped_at)"
            " VALUES (?1, ?2, ?3, ?4, ?4, ?5) ON CONFLICT (date, lesson, person)"
            " DO UPDATE SET status = coalesce(corrected, ?4), tapped = ?4, tapped_at = ?5",
            [*_key(sitting), person.id, status.value, at],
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
        unmarked = MarkStatus.ABSENT if has_ended else MarkStatus.EXPECTED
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

    def _mark(
        self, sitting: Sitting, person: Person
    ) -> tuple[str | None, float | None, str | None]:
        query = f"SELECT tapped, tapped_at, corrected FROM marks WHERE {_OF_SITTING} AND person = ?"
        return self._execute(query, [*_key(sitting), person.id]).fetchone() or (None, None, None)

    def _has_tap(self, sitting: Sitting) -> bool:
        return bool(self.sittings(f"{_OF_SITTING} AND {_HAS_TAP}", *_key(sitting)))

    def _open(self, sitting: Sitting) -> bool:
        """Returns whether it was not open, and is now."""
        key = _key(sitting)
        query = f"SELECT cancelled FROM sittings WHERE {_OF_SITTING}"
        if stored := self._execute(query, key).fetchone():
            if stored[0] != SET_ASIDE:
                return False
            self._update(sitting)
            self._set_phase(sitting, _Phase.OPEN)
            self._execute(
                f"UPDATE marks SET status = 'expected' WHERE {_OF_SITTING} AND {_IS_BLANK}", key
            )
            return True
        # A new timetable may have, under another id, the lesson that the class has tapped for.
        same = "room = ?1 AND grp = ?2 AND starts < ?3 AND ends > ?3 AND NOT cancelled"
        middle = (sitting.starts + sitting.ends) / 2
        if self.sittings(f"{same} AND {_HAS_TAP}", sitting.room, sitting.group, middle):
            return False
        insert = f"INSERT INTO sittings ({SITTING}) VALUES ({', '.join('?' * 11)})"
        self._execute(insert, astuple(sitting))
        return True

    def _update(self, sitting: Sitting) -> None:
        self._execute(
            "UPDATE sittings SET name = ?, room = ?, grp = ?, opens = ?, starts = ?,"
            f" late_at = ?, ends = ?, cancelled = 0 WHERE {_OF_SITTING}",
            [*astuple(sitting)[2:9], *_key(sitting)],
        )

    def _judge_again(self, sitting: Sitting, members: Iterable[Person]) -> None:
        """A visitor may have joined the group, or the start been put back. Nobody becomes late."""
        query = (
            "SELECT person, tapped, tapped_at FROM marks"
            f" WHERE {_OF_SITTING} AND tapped IN ('late', 'visitor')"
        )
        ids = {person.id for person in members}
        for person, tapped, at in self._execute(query, _key(sitting)).fetchall():
            status = MarkStatus.PRESENT if at <= sitting.late_at else MarkStatus.LATE
            if person in ids and status != tapped:
                self._execute(
                    "UPDATE marks SET status = coalesce(corrected, ?), tapped = ?"
                    f" WHERE {_OF_SITTING} AND person = ?",
                    [status.value, status.value, *_key(sitting), person],
                )

    def _enlist(self, sittings: Sequence[Sitting]) -> None:
        members = self._members({sitting.group for sitting in sittings})
        for sitting in sittings:
            key = _key(sitting)
            self._judge_again(sitting, members[sitting.group])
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
            for group, record in yielding_gil(self._execute(query, list(groups))):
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
        totals = {
            each.value: counts.get(each, 0)
            for each in MarkStatus
            if each is not MarkStatus.EXPECTED
        }
        self._tell("lesson_ended", sitting, at, **totals, **lost)

    def _set_phase(self, sitting: Sitting, phase: int) -> None:
        self._execute(f"UPDATE sittings SET phase = ? WHERE {_OF_SITTING}", [phase, *_key(sitting)])

    def _tell(self, kind: str, sitting: Sitting, at: float | None, /, **fields: object) -> None:
        head = {"room": sitting.room, "date": sitting.date, "lesson": sitting.lesson}
        head |= {"lesson_name": sitting.name, "group": sitting.group}
        self._editor.tell_of(sitting.room, kind, head | fields, at)


def _key(sitting: Sitting) -> tuple[str, str]:
    return sitting.date, sitting.lesson
