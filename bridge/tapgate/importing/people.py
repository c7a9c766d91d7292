"""Importing people."""

from collections.abc import Iterator
from typing import Any

from tapgate.access.roster_transaction import RosterTransaction
from tapgate.importing import columns
from tapgate.importing.esp_rfid import read_backup
from tapgate.importing.job import Job
from tapgate.importing.plan import Plan, Planner
from tapgate.importing.rows import read_people

_MOST_TOLD = 500


class PeopleImport:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._plan = Plan()
        options, findings, checking = job.options, job.findings, job.counted("checking")
        if job.text and job.text.lstrip().startswith("{"):
            read_backup(job.text, options, job.doors, findings, checking)
        else:
            table, rows = job.table(columns.score, "id, name, card, groups")
            read_people(table, rows, options, job.doors, findings, checking)

    def compare(self, editor: RosterTransaction) -> None:
        planner = Planner(editor, self._job.findings, self._job.options.remove_missing)
        self._plan = planner.plan(self._job.counted("comparing"))

    def apply(self, editor: RosterTransaction) -> None:
        plan = self._plan
        editor.tells_of_people = len(plan.changes) + len(plan.removed) <= _MOST_TOLD
        editor.remove_people(*(person.id for person in plan.removed))
        for change in plan.changes:
            if change.before:
                editor.take_cards(change.person.id)
        for change in self._job.counted("writing")(plan.changes):
            editor.write(change.person, change.before)

    @property
    def unchanged(self) -> int:
        return self._plan.unchanged

    def differences(self) -> Iterator[dict[str, Any]]:
        for change in self._plan.changes:
            person, before = change.person, change.before
            fields = {
                name: {"from": before and getattr(before, name), "to": getattr(person, name)}
                for name in person.differences(before)
            }
            who = {"row": change.row, "person": person.id, "name": person.name}
            yield {"kind": "changed" if before else "added", **who, "fields": fields}
        for person in self._plan.removed:
            yield {"kind": "removed", "person": person.id, "name": person.name}
