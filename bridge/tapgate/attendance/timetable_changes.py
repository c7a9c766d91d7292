"""The rules for setting and cancelling lessons, inside one transaction of the roster."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from tapgate.access.roster_transaction import SOURCE, RosterTransaction, not_found
from tapgate.attendance.timetable import Lesson
from tapgate.common.errors import Code, RequestError
from tapgate.events.catalogue import LESSON_CANCELLED


def all_lessons(transaction: RosterTransaction) -> list[Lesson]:
    return transaction.tables.lessons.all(Lesson.from_json)


def find_lesson(transaction: RosterTransaction, lesson_id: str) -> Lesson | None:
    record = transaction.tables.lessons.find(lesson_id)
    return Lesson.from_json(record) if record else None


def describe_clash(lesson: Lesson, others: Iterable[Lesson], today: date) -> str | None:
    """Return a sentence about the first of `others` that needs the lesson's room at its time."""
    for other in others:
        if other.id != lesson.id and (day := lesson.first_clash(other, today)):
            return f"'{other.id}' has the room {lesson.room} then ({other.window}), first on {day}."
    return None


def set_lesson(
    transaction: RosterTransaction, lesson: Lesson, today: date, *, keeps_cancelled: bool
) -> Lesson:
    """Add or replace a lesson, and return it as stored. Raises `room_taken` if it clashes.

    With `keeps_cancelled`, a lesson that is replaced keeps the dates on which it is cancelled.
    """
    if before := find_lesson(transaction, lesson.id):
        cancelled = before.cancelled if keeps_cancelled else lesson.cancelled
        lesson = replace(lesson, id=before.id, cancelled=cancelled)
    in_same_room = transaction.tables.lessons.all(Lesson.from_json, room=lesson.room)
    if clash := describe_clash(lesson, in_same_room, today):
        raise RequestError(Code.ROOM_TAKEN, clash)
    lesson = replace(lesson, group=transaction.ensure_group(lesson.group))
    transaction.set_record("lesson", lesson.to_json())
    return lesson


def cancel_lesson(
    transaction: RosterTransaction, lesson_id: str, day: date, today: date, cancelled: bool
) -> None:
    """Cancel a lesson on one day, or with `cancelled` false, take that back.

    If the lesson has been held, its register keeps its marks, but counts in no report. That works
    even after the lesson has been removed from the timetable.
    """
    was_held = transaction.tables.sittings.set_cancelled(str(day), lesson_id, cancelled)
    lesson = find_lesson(transaction, lesson_id)
    if not (was_held or lesson):
        raise not_found("lesson", lesson_id)
    if lesson and lesson.has_date(day):
        days = lesson.cancelled | {day} if cancelled else lesson.cancelled - {day}
        try:
            set_lesson(transaction, replace(lesson, cancelled=days), today, keeps_cancelled=False)
        except ValueError as error:
            raise RequestError(Code.TOO_LARGE, f"{lesson_id}: {error}") from error
    elif not was_held:
        raise RequestError(Code.NOT_FOUND, f"'{lesson_id}' does not fall on {day}.")
    transaction.emit(
        LESSON_CANCELLED.new(
            SOURCE, {"lesson": lesson_id, "date": str(day), "cancelled": cancelled}
        )
    )
