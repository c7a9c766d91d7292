"""Changing the timetable, inside one of the roster's transactions."""

import json
from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from tapgate.access.roster_transaction import RosterTransaction, missing
from tapgate.attendance.timetable import Lesson
from tapgate.common.errors import Code, RequestError


def lessons_in(editor: RosterTransaction) -> list[Lesson]:
    return [
        Lesson.from_json(json.loads(r)) for (r,) in editor.execute("SELECT record FROM lessons")
    ]


def find_lesson(editor: RosterTransaction, lesson: str) -> Lesson | None:
    stored = editor.stored("lessons", lesson)
    return Lesson.from_json(stored) if stored else None


def clash_of(lesson: Lesson, others: Iterable[Lesson], today: date) -> str | None:
    """As a sentence."""
    for other in others:
        if other.id != lesson.id and (day := lesson.clash(other, today)):
            return f"'{other.id}' has the room {lesson.room} then ({other.window}), first on {day}."
    return None


def set_lesson(
    editor: RosterTransaction, lesson: Lesson, today: date, *, keeps_cancelled: bool
) -> Lesson:
    if before := find_lesson(editor, lesson.id):
        cancelled = before.cancelled if keeps_cancelled else lesson.cancelled
        lesson = replace(lesson, id=before.id, cancelled=cancelled)
    query = "SELECT record FROM lessons WHERE json_extract(record, '$.room') = ?"
    neighbours = (
        Lesson.from_json(json.loads(r)) for (r,) in editor.execute(query, [lesson.room]).fetchall()
    )
    if clash := clash_of(lesson, neighbours, today):
        raise RequestError(Code.ROOM_TAKEN, clash)
    lesson = replace(lesson, group=editor.group_id(lesson.group))
    editor.set_record("lesson", lesson.to_json())
    return lesson


def cancel_lesson(
    editor: RosterTransaction, lesson_id: str, day: date, today: date, cancelled: bool
) -> None:
    """One that has been held keeps its marks, and counts in no report."""
    update = "UPDATE sittings SET cancelled = ? WHERE date = ? AND lesson = ?"
    was_held = editor.execute(update, [cancelled, str(day), lesson_id]).rowcount
    lesson = find_lesson(editor, lesson_id)
    if not (was_held or lesson):
        raise missing("lesson", lesson_id)
    if lesson and (lesson.falls_on(day) or day in lesson.cancelled):
        days = lesson.cancelled | {day} if cancelled else lesson.cancelled - {day}
        try:
            set_lesson(editor, replace(lesson, cancelled=days), today, keeps_cancelled=False)
        except ValueError as error:
            raise RequestError(Code.TOO_LARGE, f"{lesson_id}: {error}") from error
    elif not was_held:
        raise RequestError(Code.NOT_FOUND, f"'{lesson_id}' does not fall on {day}.")
    editor.emit("lesson_cancelled", lesson=lesson_id, date=str(day), cancelled=cancelled)
