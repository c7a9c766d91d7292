"""Fuzz checks for importing people and timetables.

An input's first byte chooses the import's options, and the rest is the file.
"""

import contextlib
import json
import sqlite3
from dataclasses import asdict
from functools import cache

from tapgate.access.people import checked_id, checked_name
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.attendance.timetable_changes import all_lessons
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.importing.findings import FileError, Findings
from tapgate.importing.job import Job
from tapgate.importing.options import CARD_FORMS, DATE_ORDERS, Options
from tapgate.importing.people import PeopleImport
from tapgate.importing.timetable import TimetableImport
from tapgate.store.roster.tables import RosterTables
from tapgate.store.schema import ROSTER_MIGRATIONS, migrate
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
    """Zip a workbook from a sheet, its strings and its styles, which zero bytes separate.

    The fuzzer edits these parts and not the archive, which almost any edit would make invalid.
    """
    return workbook_of(*data.split(b"\0", 2))


def _check(kind, choice, raw):
    """Check that a file is refused with reasons, or leaves valid records and adds them once."""
    options = _options(choice[0] if choice else 0)
    with _roster() as transaction:
        if not (work := _compared(kind, options, raw, transaction)):
            return False
        json.dumps(list(work.differences()), ensure_ascii=False).encode()
        work.apply(transaction)
        for person in transaction.all_people():
            person.check(transaction.zone)
            assert checked_name(person.name)
            assert checked_id(person.id)
            assert all(
                transaction.card_holder(uid) == person
                for uid in (*person.cards, *person.lost_cards)
            )
        for lesson in all_lessons(transaction):
            assert checked_name(lesson.name)
            assert checked_id(lesson.id)
            assert lesson.room in _SITE["rooms"]
            assert 0 <= lesson.window.start < lesson.window.end <= 1440
        if again := _compared(kind, options, raw, transaction):
            assert [each for each in again.differences() if each["kind"] == "added"] == []
    return True


def _compared(kind, options, raw, transaction):
    """Compare a file with the roster, and return the import, or None if it was refused."""
    findings = Findings()
    try:
        given = _SITE | {"options": asdict(options)}
        job = Job(given, raw, findings, lambda **progress: None, SYSTEM_CLOCK, transaction.tables)
        work = kind(job)
        transaction.zone = job.zone
        work.compare(transaction)
    except FileError as error:
        findings.add_error(None, error)
    for row, text, _ in (*findings.problems, *findings.notes):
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
        transaction = RosterTransaction(RosterTables.in_transaction(connection), None, SYSTEM_CLOCK)
        ana = {"id": "ana", "name": "Ana", "cards": ("302D6303",), "lost_cards": ("A0000001",)}
        transaction.set_person(ana | {"groups": ("staff",)})
        yield transaction
    finally:
        connection.execute("ROLLBACK")


@cache
def _database():
    connection = sqlite3.connect(":memory:", isolation_level=None)
    connection.execute("PRAGMA foreign_keys = ON")
    migrate(connection, ROSTER_MIGRATIONS)
    return connection
