"""Runs one import from start to end: read the file, compare it with the roster, apply it, report.

Comparing and applying happen in one SQLite transaction, so an import goes in whole or not at all.
A dry run does the same comparison, and rolls back. It returns a `plan`, which is a digest of its
report. An import that is given a plan is applied only if its own report has the same digest, so it
never does anything that the user has not seen.

This runs in the importing process. `__main__` describes what that gets and sends.
"""

import contextlib
import hashlib
import json
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Protocol, TextIO

from tapgate.access.roster_transaction import SOURCE, RosterTransaction
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import WallClock
from tapgate.events.catalogue import LESSONS_IMPORTED, PEOPLE_IMPORTED, ImportCounts
from tapgate.importing.findings import FileError, Findings
from tapgate.importing.job import Job
from tapgate.importing.people import PeopleImport
from tapgate.importing.timetable import TimetableImport
from tapgate.store.roster.database import RosterDatabase

_DATABASE_TIMEOUT_SECONDS = 30
_PLAN_DIGITS = 16
_OUT_OF_MEMORY = "The file needs more memory than an import may have. Split it, or leave some out."


class _FileImport(Protocol):
    """The steps that differ between people and lessons. The constructor reads the file."""

    def compare(self, transaction: RosterTransaction) -> None:
        """Work out what must change. This creates missing groups, so roll back unless applying."""

    def apply(self, transaction: RosterTransaction) -> None:
        """Make the changes that `compare` has found, in the same transaction."""

    def differences(self) -> Iterator[dict[str, Any]]:
        """Yield a line of the report for each record that is added, changed or removed."""

    @property
    def unchanged(self) -> int:
        """How many of the file's records the roster has already."""


class _RollbackError(Exception):
    """Raised to leave the transaction without committing it."""


def run_import(
    job_json: Mapping[str, Any],
    read_file: Callable[[], bytes],
    progress: TextIO,
    wall_clock: WallClock,
) -> None:
    """Import a file. The last line of JSON that this writes to `progress` says how it ended."""

    def send_status(**status: object) -> None:
        print(json.dumps(status), file=progress, flush=True)

    findings = Findings()
    file_import = None
    # This is made now, because there may be no memory for it when it is needed.
    out_of_memory = Findings(problems=[(None, _OUT_OF_MEMORY)])
    try:
        # No variable holds the job, so that the file's memory is freed if it fails.
        file_import, plan = _run(Job(job_json, read_file(), findings, send_status, wall_clock))
    except MemoryError:
        findings = out_of_memory
    except TapgateError as error:
        findings.add_problem(None, str(error))

    with os.fdopen(job_json["report"], "w") as report:
        report.writelines(f"{json.dumps(line)}\n" for line in _report_lines(findings, file_import))
    if file_import is None or findings.problems:
        send_status(state="refused", problems=len(findings.problems))
        return
    is_as_previewed = job_json["options"].get("plan") in (None, plan)
    state = "done" if is_as_previewed else "conflict"
    send_status(state=state, plan=plan, **_count_changes(file_import))


def _run(job: Job) -> tuple[_FileImport, str]:
    """Read, compare and, if nothing stands in the way, apply. Return the import and its plan."""
    options = job.options
    findings = job.findings
    file_import = PeopleImport(job) if options.kind == "people" else TimetableImport(job)
    if options.remove_missing and not (findings.entries or findings.problems):
        raise FileError(f"The file has no {options.kind}, so all would be removed.")

    plan = ""
    with (
        contextlib.closing(RosterDatabase(job.folder, _DATABASE_TIMEOUT_SECONDS)) as database,
        contextlib.suppress(_RollbackError),
        database.writing() as tables,
    ):
        transaction = RosterTransaction(tables, job.zone, job.wall_clock)
        file_import.compare(transaction)
        if findings.problems:
            raise _RollbackError
        _note_new_groups(job, transaction)
        plan = _digest_report(findings, file_import)
        if options.dry_run or options.plan not in (None, plan):
            raise _RollbackError
        file_import.apply(transaction)
        if next(file_import.differences(), None) is not None:
            event_type = PEOPLE_IMPORTED if options.kind == "people" else LESSONS_IMPORTED
            transaction.emit(event_type.new(SOURCE, _count_changes(file_import)))
        # The commit follows. Once the bridge has read this, it no longer cancels the import.
        job.send_progress(stage="saving", done=0, total=0)
    return file_import, plan


def _note_new_groups(job: Job, transaction: RosterTransaction) -> None:
    for group in transaction.new_groups:
        if job.options.kind != "people":
            effect = "has nobody in it"
        elif door := job.findings.door_groups.get(group):
            effect = f"opens {door}"
        else:
            effect = "opens no door until it is given one"
        job.findings.add_note(None, f"The group '{group}' is new, and {effect}.")


def _report_lines(findings: Findings, file_import: _FileImport | None) -> Iterator[dict[str, Any]]:
    """Yield the notes, and then either the problems in the order of their rows, or the changes."""
    for row, text in findings.notes:
        yield {"kind": "note", "row": row, "text": text}
    for row, text in sorted(findings.problems, key=lambda problem: problem[0] or 0):
        yield {"kind": "problem", "row": row, "text": text}
    if file_import and not findings.problems:
        yield from file_import.differences()


def _digest_report(findings: Findings, file_import: _FileImport) -> str:
    """Return the plan: a digest of the report, which is all that a preview shows."""
    digest = hashlib.sha256()
    for line in _report_lines(findings, file_import):
        digest.update(json.dumps(line).encode())
    return digest.hexdigest()[:_PLAN_DIGITS]


def _count_changes(file_import: _FileImport) -> ImportCounts:
    kinds = Counter(line["kind"] for line in file_import.differences())
    return {
        "added": kinds["added"],
        "changed": kinds["changed"],
        "removed": kinds["removed"],
        "unchanged": file_import.unchanged,
    }
