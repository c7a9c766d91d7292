"""The steps of importing people: read the file, compare it with the roster, apply the changes."""

from collections.abc import Iterator
from typing import Any

from tapgate.access.roster_transaction import MAX_PERSON_EVENTS, RosterTransaction
from tapgate.events.catalogue import ImportCounts
from tapgate.importing.esp_rfid import read_backup
from tapgate.importing.findings import list_some
from tapgate.importing.job import Job
from tapgate.importing.people_plan import PeoplePlan, plan_people_import
from tapgate.importing.person_columns import DOOR_FIELD
from tapgate.importing.person_history import PersonHistory
from tapgate.importing.person_rows import read_people
from tapgate.importing.report import count_changes


class PeopleImport:
    """An import of people from a table, or from esp-rfid's JSON. Making one reads the file.

    Call `compare`, and then `apply` in the same transaction if the job's findings have no problems.
    """

    def __init__(self, job: Job) -> None:
        self._job = job
        self._plan = PeoplePlan()
        if job.text and job.text.lstrip().startswith("{"):
            read_backup(job.text, job)
        else:
            read_people(job)

    def compare(self, transaction: RosterTransaction) -> None:
        history = PersonHistory(self._job.findings.columns, transaction.tables)
        self._plan = plan_people_import(self._job, transaction, history)
        self._check_names()

    def apply(self, transaction: RosterTransaction) -> None:
        plan = self._plan
        if len(plan.changes) + len(plan.removed) > MAX_PERSON_EVENTS:
            transaction.omit_person_events()
        transaction.remove_people(*(person.id for person in plan.removed), may_return=True)
        # Free all old cards before writing anyone, because a card may pass to another person.
        for change in plan.changes:
            if change.before:
                transaction.release_cards(change.person, change.before)
        for change in self._job.track_progress("writing", plan.changes):
            transaction.write_person(change.person, change.before)
        self._update_history(transaction)

    def counts(self) -> ImportCounts:
        plan = self._plan
        befores = [change.before for change in plan.changes]
        return count_changes(befores, plan.removed, plan.unchanged)

    def extra_status(self) -> dict[str, Any]:
        status: dict[str, Any] = {"disabled": len(self._plan.disabled)}
        if self._plan.warning:
            status["warning"] = self._plan.warning
        return status

    def differences(self) -> Iterator[dict[str, Any]]:
        """Yield a line of the report for each person who is added, changed or removed."""
        for change in self._plan.changes:
            person, before = change.person, change.before
            fields = {}
            for name in person.differences(before):
                old_value = getattr(before, name) if before else None
                fields[name] = {"from": old_value, "to": getattr(person, name)}
            yield {
                "kind": "changed" if before else "added",
                "row": change.row,
                "person": person.id,
                "name": person.name,
                "fields": fields,
            }
        for person in self._plan.removed:
            yield {"kind": "removed", "person": person.id, "name": person.name}

    def _check_names(self) -> None:
        """Ask before adding people from a table in which nobody has a name."""
        findings = self._job.findings
        fields = {column.field for column in findings.columns}
        is_from_other_system = not fields or DOOR_FIELD in fields
        if is_from_other_system or self._job.options.without_names or not self.counts()["added"]:
            return
        if any("name" in entry.fields for entry in findings.entries):
            return
        unclear = [column for column in findings.columns if column.is_not_understood]
        for column in unclear:
            column.in_question = True
        if unclear:
            titles = list_some([column.title for column in unclear])
            problem = f"Nobody would get a name. Is it in one of these: {titles}?"
            findings.add_problem(None, problem, "columns")
        else:
            findings.add_problem(None, "Nobody would get a name.", "without_names")

    def _update_history(self, transaction: RosterTransaction) -> None:
        plan = self._plan
        history = PersonHistory(self._job.findings.columns, transaction.tables)
        for entry in self._job.track_progress("writing", plan.entries):
            history.remember(entry)
        for change in plan.changes:
            if change.row is None and change.before and change.person.cards != change.before.cards:
                history.forget_cards(change.person.id)
        for person_id in plan.disabled:
            transaction.tables.missing_people.add(person_id, plan.scope)
        for person_id in plan.returned:
            transaction.tables.missing_people.delete(person_id)
