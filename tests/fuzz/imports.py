"""What holds for any file that is imported. An input's first byte chooses the options."""

import contextlib
import json
import sqlite3
from dataclasses import asdict
from functools import cache

from tapgate.access.people import checked_id, checked_name
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.attendance.timetable_changes import lessons_in
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.importing.findings import FileError, Findings
from tapgate.importing.job import Job
from tapgate.importing.options import CARD_FORMS, DATE_ORDERS, Options
from tapgate.importing.people import PeopleImport
from tapgate.importing.timetable import TimetableImport
from tapgate.store.schema import ACCESS_MIGRATIONS, migrate
from tests.support.workbooks import workbook_of

_SITE = {
    "folder": "",
    "zone": "Europe/Madrid",
    "doors": {"main": "Front Door"},
    "rooms": {"lab": "Science Lab", "101": "101"},
}


def check_people(data):
    return _check(PeopleImport, data[:1], data[1:])


def check_lessons(data):
    return _check(TimetableImport, data[:1], data[1:])


def check_people_sheet(data):
    return _check(PeopleImport, data[:1], _packed(data[1:]))


def check_lesson_sheet(data):
    return _check(TimetableImport, data[:1], _packed(data[1:]))


def _packed(data):
    """A sheet, its strings and its styles, with zeros between them. Zipped, no change is valid."""
    return workbook_of(*data.split(b"\0", 2))


def _check(kind, choice, raw):
    """A file is refused with its reasons, or leaves sound records, and adds none a second time."""
    options = _options(choice[0] if choice else 0)
    with _roster() as editor:
        if not (work := _compared(kind, options, raw, editor)):
            return False
        json.dumps(list(work.differences()), ensure_ascii=False).encode()
        work.apply(editor)
        for person in editor.everyone():
            person.check(editor.zone)
            assert checked_name(person.name) and checked_id(person.id)  # noqa: PT018
            assert all(editor.holder(uid) == person for uid in (*person.cards, *person.lost_cards))
        for lesson in lessons_in(editor):
            assert checked_name(lesson.name) and checked_id(lesson.id)  # noqa: PT018
            assert lesson.room in _SITE["rooms"]
            assert 0 <= lesson.window.start < lesson.window.end <= 1440
        if again := _compared(kind, options, raw, editor):
            assert [each for each in again.differences() if each["kind"] == "added"] == []
    return True


def _compared(kind, options, raw, editor):
    findings = Findings()
    try:
        given = _SITE | {"options": asdict(options)}
        job = Job(given, raw, findings, lambda **progress: None, SYSTEM_CLOCK)
        work = kind(job)
        editor.zone = job.zone
        work.compare(editor)
    except FileError as error:
        findings.problems.append((None, str(error)))
    for row, text in (*findings.problems, *findings.notes):
        assert row is None or row > 0
        assert text.strip()
    return None if findings.problems else work


def _options(bits):
    return Options(
        cards=(None, *CARD_FORMS)[bits & 3],
        dates=(None, *DATE_ORDERS)[bits >> 2 & 3],
        skip_bad_cards=bool(bits & 0x10),
        skip_other_rooms=bool(bits & 0x10),
        remove_missing=bool(bits & 0x20),
        group="7b" if bits & 0x40 else None,
        encoding="cp1250" if bits & 0x80 else None,
    )


@contextlib.contextmanager
def _roster():
    connection = _database()
    connection.execute("BEGIN")
    try:
        editor = RosterTransaction(connection, None, SYSTEM_CLOCK)
        ana = {"id": "ana", "name": "Ana", "cards": ("302D6303",), "lost_cards": ("A0000001",)}
        editor.set_person(ana | {"groups": ("staff",)})
        yield editor
    finally:
        connection.execute("ROLLBACK")


@cache
def _database():
    connection = sqlite3.connect(":memory:", isolation_level=None)
    connection.execute("PRAGMA foreign_keys = ON")
    migrate(connection, ACCESS_MIGRATIONS)
    return connection
