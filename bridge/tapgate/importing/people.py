"""The steps of importing people: read the file, compare it with the roster, apply the changes."""

from collections.abc import Iterator
from typing import Any

from tapgate.access.roster_transaction import RosterTransaction
from tapgate.importing.esp_rfid import read_backup
from tapgate.importing.job import Job
from tapgate.importing.people_plan import PeoplePlan, plan_people_import
from tapgate.importing.person_rows import read_people

# An import that changes more people than this has one event in all, and none for each person.
_MAX_PERSON_EVENTS = 500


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
        self._plan = plan_people_import(self._job, transaction)

    def apply(self, transaction: RosterTransaction) -> None:
        plan = self._plan
        if len(plan.changes) + len(plan.removed) > _MAX_PERSON_EVENTS:
            transaction.omit_person_events()
        transaction.remove_people(*(person.id for person in plan.removed))
        # Free all old cards before writing anyone, because a card may pass to another person.
        for change in plan.changes:
            if change.before:
                transaction.release_cards(change.person.id)
        for change in self._job.track_progress("writing", plan.changes):
            transaction.write_person(change.person, change.before)

    @property
    def unchanged(self) -> int:
        """How many people in the file are just as the roster has them."""
        return self._plan.unchanged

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
