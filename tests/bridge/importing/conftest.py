"""The fixture `importer`, which runs imports on a roster with no bridge, on a fixed day."""

import contextlib
import io
import json
import os
import shutil
import tempfile
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from tapgate.access.people import Group
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.attendance.timetable import days_between
from tapgate.attendance.timetable_changes import all_lessons
from tapgate.importing.importer import run_import
from tapgate.store.roster.database import RosterDatabase
from tests.support.clock import SettableClock

FILES = Path(__file__).parent / "files"
ZONE = ZoneInfo("Europe/Madrid")


@dataclass
class Outcome:
    status: dict
    report: list

    @property
    def problems(self):
        return self._texts("problem")

    @property
    def notes(self):
        return self._texts("note")

    @property
    def options(self):
        """The options that would settle the problems."""
        return {line.get("option") for line in self.report if line["kind"] == "problem"}

    @property
    def fields(self):
        return {column["title"]: column["field"] for column in self.status["columns"]}

    def _texts(self, kind):
        return "\n".join(line["text"] for line in self.report if line["kind"] == kind)


class ImportRunner:
    """A roster with the group `staff`, for a bridge with the door `main` and two rooms."""

    def __init__(self, folder):
        self.folder = folder
        self.clock = SettableClock(folder)
        self.clock.set_wall("2028-11-01T12:00")
        self.database = RosterDatabase(folder)
        with self.editing() as roster:
            roster.set_group(Group("staff", ("main",)))

    @property
    def today(self):
        return self.clock.local(ZONE).date()

    @contextlib.contextmanager
    def editing(self):
        """Change the roster as an administrator's request would."""
        with self.database.writing() as tables:
            yield RosterTransaction(tables, ZONE, self.clock)

    def edit(self, person_id, **fields):
        with self.editing() as roster:
            roster.set_person({"id": person_id, **fields}, merge=True)

    def use_sample(self, name):
        """Replace the roster with a sample of a stored format."""
        self.database.close()
        shutil.copy(FILES.parents[1] / "store/samples" / name / "access.db", self.folder)
        self.database.recover()

    def file(self, name):
        return (FILES / name).read_text()

    def attempt(self, content, **options):
        """Run an import that may be refused."""
        progress = io.StringIO()
        with tempfile.TemporaryFile("w+") as report:
            job = {
                "folder": str(self.folder),
                "zone": ZONE.key,
                "doors": {"main": "Main door"},
                "rooms": {"r12": "Room 12", "r14": "Room 14"},
                "options": options,
                "report": os.dup(report.fileno()),
            }
            run_import(job, content.encode, progress, self.clock)
            report.seek(0)
            lines = [json.loads(line) for line in report]
        assert not any("--" in line.get("text", "") for line in lines), "A text names a flag."
        return Outcome(json.loads(progress.getvalue().splitlines()[-1]), lines)

    def import_people(self, content, **options):
        outcome = self.attempt(content, **options)
        assert outcome.status["state"] == "done", outcome.problems
        return outcome

    def import_lessons(self, content, **options):
        return self.import_people(content, kind="lessons", **options)

    def refusal(self, content, **options):
        outcome = self.attempt(content, **options)
        assert outcome.status["state"] == "refused", outcome.report
        return outcome

    def people(self):
        with self.editing() as roster:
            return {person.id: person for person in roster.all_people()}

    def only_person(self):
        (person,) = self.people().values()
        return person

    def is_active(self, person):
        return person.is_active(self.clock.seconds(), ZONE)

    def lessons(self):
        with self.editing() as roster:
            return all_lessons(roster)

    def sittings(self):
        """The date and the name of each lesson that is held in November 2028."""
        lessons = self.lessons()
        return [
            (str(day), lesson.name)
            for day in days_between(date(2028, 11, 1), date(2028, 11, 30))
            for lesson in lessons
            if lesson.falls_on(day) and day not in lesson.cancelled
        ]


@pytest.fixture
def importer(tmp_path):
    importer = ImportRunner(tmp_path)
    with contextlib.closing(importer.database):
        yield importer
