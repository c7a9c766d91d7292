"""Opens, starts and ends sittings as time passes, inside one transaction of the roster.

A sitting is a lesson on one date. When it opens for taps, it is copied from the timetable into the
database, and each of its pupils gets the mark `expected`. Until it ends, that copy follows changes
of the timetable and of the roster. At its end, whoever is still expected becomes absent. From then
on only a teacher changes it. `register` has the rules for taps and corrections.

A change can stop an open sitting. It is *called off* if its date is cancelled or is now a holiday,
and *postponed* if it now opens later that day. Either way it is *withdrawn*: deleted if nobody has
tapped, and otherwise *set aside*, which keeps the taps in case it opens again. A mark is *blank* if
it has neither a tap nor a correction.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from tapgate.access.people import Person
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.attendance.outages import seconds_covered
from tapgate.attendance.register import event_fields, marked_fields, status_of_pupil
from tapgate.attendance.timetable import Timetable
from tapgate.common.json_codec import timestamp_from_seconds
from tapgate.events import catalogue
from tapgate.events.enums import MarkStatus
from tapgate.runtime.scheduling import yielding_gil
from tapgate.store.roster.sittings import Phase, Sitting

# A start or an end that is noticed later than this, as after a power cut, gets a backdated event.
_RECENT_SECONDS = 60


class SittingLifecycle:
    """Moves stored sittings through their phases, and keeps their lists of pupils up to date."""

    def __init__(self, transaction: RosterTransaction) -> None:
        self._transaction = transaction
        self._sittings = transaction.tables.sittings
        self._marks = transaction.tables.marks

    def advance(self, due: Iterable[Sitting], now: float) -> None:
        """Open those of the `due` sittings that are not open yet, and then end and start any.

        `due` is all that the timetable has open now, or has had open since the last call.
        """
        opened = [sitting for sitting in due if self._open(sitting)]
        self._update_pupils(opened)
        self._count_outages()
        for sitting in self._sittings.due_to_end(now):
            self._end(sitting, is_recent=now - sitting.ends < _RECENT_SECONDS)
        for sitting in self._sittings.due_to_start(now):
            self._start(sitting, is_recent=now - sitting.starts < _RECENT_SECONDS)

    def follow_changes(self, timetable: Timetable, now: float) -> None:
        """Bring the sittings that have not ended into line with a changed timetable and roster."""
        kept = []
        for stored in self._sittings.unended():
            planned = timetable.as_planned(stored)
            if timetable.is_called_off(stored) or timetable.is_postponed(stored, now):
                self.withdraw(stored)
            elif planned and (planned.ends > now or planned.starts == stored.starts):
                # It is still to be held, or has only been shortened and so may end now.
                self._sittings.reschedule(planned)
                kept.append(planned)
            elif stored.starts <= now and not stored.cancelled and self._sittings.has_tap(stored):
                # The timetable no longer has it now, but the class is there. It runs to its end.
                kept.append(stored)
            else:
                self.withdraw(stored)
        self._update_pupils(kept)

    def withdraw(self, sitting: Sitting) -> None:
        """Delete a sitting that should not be open. One that has a tap is only set aside."""
        if self._sittings.has_tap(sitting):
            self._sittings.set_aside(sitting)
        else:
            self._marks.delete_blank(sitting)
            self._sittings.delete(sitting)

    def _open(self, sitting: Sitting) -> bool:
        """Return whether the sitting was not open before, and is now."""
        if self._sittings.is_set_aside(sitting):
            self._sittings.reschedule(sitting)
            self._sittings.set_phase(sitting, Phase.OPEN)
            self._marks.set_blank_to_expected(sitting)
            return True
        if self._sittings.exists(sitting):
            return False
        # A new timetable may have, under another id, the lesson that the class has tapped for.
        middle = (sitting.starts + sitting.ends) / 2
        if self._sittings.group_has_tapped(sitting.room, sitting.group, middle):
            return False
        self._sittings.add(sitting)
        return True

    def _start(self, sitting: Sitting, *, is_recent: bool) -> None:
        self._sittings.set_phase(sitting, Phase.STARTED)
        fields: catalogue.LessonStartedFields = {
            **event_fields(sitting),
            "starts": timestamp_from_seconds(sitting.starts),
            "ends": timestamp_from_seconds(sitting.ends),
        }
        event = catalogue.LESSON_STARTED.new(sitting.room, fields)
        self._transaction.emit(event, at=None if is_recent else sitting.starts)

    def _end(self, sitting: Sitting, *, is_recent: bool) -> None:
        self._sittings.set_phase(sitting, Phase.ENDED)
        absent_people = self._marks.expected_people(sitting)
        self._marks.set_expected_to_absent(sitting)
        if sitting.cancelled:
            return
        # After days without power, an event for each absence would make thousands.
        if is_recent:
            for person_id, name in absent_people:
                self._emit_absence(sitting, person_id, name)
        counts = self._marks.count_by_status(sitting)
        fields: catalogue.LessonEndedFields = {
            **event_fields(sitting),
            "present": counts[MarkStatus.PRESENT],
            "late": counts[MarkStatus.LATE],
            "absent": counts[MarkStatus.ABSENT],
            "excused": counts[MarkStatus.EXCUSED],
            "visitor": counts[MarkStatus.VISITOR],
            "unavailable_seconds": sitting.unavailable_seconds,
        }
        event = catalogue.LESSON_ENDED.new(sitting.room, fields)
        self._transaction.emit(event, at=None if is_recent else sitting.ends)

    def _emit_absence(self, sitting: Sitting, person_id: str, name: str) -> None:
        fields = marked_fields(sitting, person_id, name)
        fields["status"] = MarkStatus.ABSENT
        fields["unavailable_seconds"] = sitting.unavailable_seconds
        self._transaction.emit(catalogue.ATTENDANCE_MARKED.new(sitting.room, fields))

    def _count_outages(self) -> None:
        for sitting in self._sittings.unended_with_outage():
            spans = self._transaction.tables.outages.spans_ending_after(sitting.room, sitting.opens)
            seconds = seconds_covered(spans, sitting.opens, sitting.ends)
            self._sittings.set_unavailable_seconds(sitting, seconds)

    def _update_pupils(self, sittings: Sequence[Sitting]) -> None:
        members = self._members_by_group({sitting.group for sitting in sittings})
        for sitting in sittings:
            self._reassess_taps(sitting, members[sitting.group])
            self._expect_exactly(sitting, members[sitting.group])

    def _members_by_group(self, groups: set[str]) -> dict[str, list[Person]]:
        members: dict[str, list[Person]] = defaultdict(list)
        if groups:
            for group, record in yielding_gil(self._transaction.tables.people.members_of(groups)):
                members[group].append(Person.from_json(record))
        return members

    def _reassess_taps(self, sitting: Sitting, members: Sequence[Person]) -> None:
        """Work out again the status of each member of the group who is late or a visitor.

        The lesson may now start later, and a visitor may have joined the group since their tap.
        Someone who was present never becomes late by a change.
        """
        member_ids = {person.id for person in members}
        for tap in self._marks.late_and_visitor_taps(sitting):
            status = status_of_pupil(sitting, tap.at)
            if tap.person_id in member_ids and status != tap.status:
                self._marks.set_tap_status(sitting, tap.person_id, status)

    def _expect_exactly(self, sitting: Sitting, members: Sequence[Person]) -> None:
        """Put the active members on the register, and take off others whose mark is blank."""
        zone = self._transaction.zone
        expected_ids = {person.id for person in members if person.is_active(sitting.starts, zone)}
        listed = self._marks.blankness_by_person(sitting)
        for person_id, is_blank in listed.items():
            if is_blank and person_id not in expected_ids:
                self._marks.delete(sitting, person_id)
        for person_id in expected_ids - listed.keys():
            self._marks.add_expected(sitting, person_id)
