"""Runs one import from start to end: read the file, compare it with the roster, apply it, report.

Comparing and applying happen in one SQLite transaction, so an import goes in whole or not at all.
A dry run does the same comparison, and rolls back. It returns a `plan`, which is a digest of its
report. An import that is given a plan is applied only if its own report has the same digest, so it
never does anything that the user has not seen.

This runs in the importing process. `__main__` describes what that gets and sends.
"""

import contextlib
import json
import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, Protocol, TextIO

from tapgate.access.roster_transaction import SOURCE, RosterTransaction
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import WallClock
from tapgate.events.catalogue import LESSONS_IMPORTED, PEOPLE_IMPORTED, ImportCounts
from tapgate.importing.findings import FileError, Findings, Remark
from tapgate.importing.job import Job
from tapgate.importing.people import PeopleImport
from tapgate.importing.report import (
    Line,
    describe_columns,
    digest_report,
    report_lines,
    write_report,
)
from tapgate.importing.timetable import TimetableImport
from tapgate.store.roster.database import RosterDatabase
from tapgate.store.roster.notes import MEMBERSHIP_NOTE

_DATABASE_TIMEOUT_SECONDS = 30
_OUT_OF_MEMORY = "The file needs more memory than an import may have. Split it, or leave some out."


class _FileImport(Protocol):
    """The steps that differ between people and lessons. The constructor reads the file."""

    def compare(self, transaction: RosterTransaction) -> None:
        """Work out what must change. This creates missing groups, so roll back unless applying."""

    def apply(self, transaction: RosterTransaction) -> None:
        """Make the changes that `compare` has found, in the same transaction."""

    def differences(self) -> Iterator[Line]:
        """Yield a line of the report for each record that is added, changed or removed."""

    def counts(self) -> ImportCounts:
        """Count the records that are added, changed, removed and unchanged."""

    def extra_status(self) -> dict[str, Any]:
        """Return this kind's own fields of the status. A `warning` needs the option `yes`."""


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
    out_of_memory = Findings(problems=[Remark(None, _OUT_OF_MEMORY)])
    try:
        database = RosterDatabase(Path(job_json["folder"]), _DATABASE_TIMEOUT_SECONDS)
        with contextlib.closing(database):
            roster = database.read_for_lists
            # No variable holds the job, so that the file's memory is freed if it fails.
            file_import, plan = _run(
                Job(job_json, read_file(), findings, send_status, wall_clock, roster), database
            )
    except MemoryError:
        findings = out_of_memory
    except TapgateError as error:
        findings.add_error(None, error)

    with os.fdopen(job_json["report"], "w") as report:
        differences = file_import.differences() if file_import else ()
        missing_after = write_report(report_lines(findings, differences), report)
    columns = describe_columns(findings.columns)
    if file_import is None or findings.problems:
        send_status(state="refused", problems=len(findings.problems), columns=columns)
        return
    is_as_previewed = job_json["options"].get("plan") in (None, plan)
    send_status(
        state="done" if is_as_previewed else "conflict",
        plan=plan,
        columns=columns,
        missing_after=missing_after,
        **file_import.counts(),
        **file_import.extra_status(),
    )


def _run(job: Job, database: RosterDatabase) -> tuple[_FileImport, str]:
    """Read, compare and, if nothing stands in the way, apply. Return the import and its plan."""
    options = job.options
    findings = job.findings
    file_import = PeopleImport(job) if options.kind == "people" else TimetableImport(job)
    is_empty = not findings.entries and not findings.problems
    if is_empty and (options.remove_missing or options.disable_missing):
        effect = "removed" if options.remove_missing else "disabled"
        raise FileError(f"The file has no {options.kind}, so all would be {effect}.")

    plan = ""
    with contextlib.suppress(_RollbackError), database.writing() as tables:
        transaction = RosterTransaction(tables, job.zone, job.wall_clock)
        _require_own_roster(transaction)
        file_import.compare(transaction)
        if findings.problems:
            raise _RollbackError
        _note_new_groups(job, transaction)
        plan = digest_report(report_lines(findings, file_import.differences()))
        if options.dry_run or options.plan not in (None, plan):
            raise _RollbackError
        warning = file_import.extra_status().get("warning")
        if warning and not options.yes:
            raise FileError(warning, "yes")
        file_import.apply(transaction)
        job.column_choices.store(tables.notes)
        _emit_summary(options.kind, file_import.counts(), transaction)
        # The commit follows. Once the bridge has read this, it no longer cancels the import.
        job.send_progress(stage="saving", done=0, total=0)
    return file_import, plan


def _require_own_roster(transaction: RosterTransaction) -> None:
    """Raise FileError if the bridge has joined a site since the import was started."""
    membership = transaction.tables.notes.get(MEMBERSHIP_NOTE)
    if membership and membership["epoch"]:
        raise FileError(f"The bridge is now a member of '{membership['hub']}'. Import it there.")


def _note_new_groups(job: Job, transaction: RosterTransaction) -> None:
    for group in transaction.new_groups:
        if job.options.kind != "people":
            effect = "has nobody in it"
        elif door := job.findings.door_groups.get(group):
            effect = f"opens {door}"
        else:
            effect = "opens no door until it is given one"
        job.findings.add_note(None, f"The group '{group}' is new, and {effect}.")


def _emit_summary(kind: str, counts: ImportCounts, transaction: RosterTransaction) -> None:
    if counts["added"] or counts["changed"] or counts["removed"]:
        event_type = PEOPLE_IMPORTED if kind == "people" else LESSONS_IMPORTED
        transaction.emit(event_type.new(SOURCE, counts))
