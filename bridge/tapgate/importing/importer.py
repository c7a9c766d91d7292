"""One import from start to end: read the file, compare it with the roster, apply it, report."""

import contextlib
import hashlib
import json
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Protocol, TextIO

from tapgate.access.roster_transaction import RosterTransaction
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import WallClock
from tapgate.importing.findings import FileError, Findings
from tapgate.importing.job import Job
from tapgate.importing.people import PeopleImport
from tapgate.importing.timetable import TimetableImport
from tapgate.store.roster.database import RosterDatabase

_PATIENCE_SECONDS = 30
_NO_MEMORY = "The file needs more memory than an import may have. Split it, or leave some out."


class _Import(Protocol):
    """It reads the file as it is made."""

    @property
    def unchanged(self) -> int: ...
    def compare(self, editor: RosterTransaction) -> None: ...
    def apply(self, editor: RosterTransaction) -> None: ...
    def differences(self) -> Iterator[dict[str, Any]]: ...


class _UndoError(Exception):
    """Leaves the transaction without committing it."""


def _counts(work: _Import) -> dict[str, int]:
    kinds = Counter(line["kind"] for line in work.differences())
    return {kind: kinds[kind] for kind in ("added", "changed", "removed")} | {
        "unchanged": work.unchanged
    }


def _plan_of(findings: Findings, work: _Import) -> str:
    """A digest of the report, which is all that a preview shows."""
    digest = hashlib.sha256()
    for line in _report(findings, work):
        digest.update(json.dumps(line).encode())
    return digest.hexdigest()[:16]


def _run(job: Job) -> tuple[_Import, str]:
    """Returns the import and its plan, which is checked in the transaction that applies it."""
    options, findings = job.options, job.findings
    work: _Import = PeopleImport(job) if options.kind == "people" else TimetableImport(job)
    if options.remove_missing and not (findings.entries or findings.problems):
        raise FileError(f"The file has no {options.kind}, so all would be removed.")
    plan = ""
    with (
        contextlib.closing(RosterDatabase(job.folder, _PATIENCE_SECONDS)) as file,
        contextlib.suppress(_UndoError),
        file.writing() as connection,
    ):
        work.compare(editor := RosterTransaction(connection, job.zone, job.wall_clock))
        if findings.problems:
            raise _UndoError
        for group in editor.new_groups:
            door = findings.door_groups.get(group)
            effect = f"opens {door}" if door else "opens no door until it is given one"
            effect = effect if options.kind == "people" else "has nobody in it"
            findings.notes.append((None, f"The group '{group}' is new, and {effect}."))
        plan = _plan_of(findings, work)
        if options.dry_run or options.plan not in (None, plan):
            raise _UndoError
        work.apply(editor)
        if next(work.differences(), None):
            editor.emit(f"{options.kind}_imported", **_counts(work))
        job.say(stage="saving", done=0, total=0)
    return work, plan


def _report(findings: Findings, work: _Import | None) -> Iterator[dict[str, Any]]:
    problems = sorted(findings.problems, key=lambda each: each[0] or 0)
    for kind, remarks in (("note", findings.notes), ("problem", problems)):
        yield from ({"kind": kind, "row": row, "text": text} for row, text in remarks)
    if work and not problems:
        yield from work.differences()


def run_import(
    given: Mapping[str, Any],
    read_file: Callable[[], bytes],
    progress: TextIO,
    wall_clock: WallClock,
) -> None:
    """Import a file. The last line of JSON on `progress` tells how that has ended."""

    def say(**status: object) -> None:
        print(json.dumps(status), file=progress, flush=True)

    findings = Findings()
    work = None
    exhausted = Findings(problems=[(None, _NO_MEMORY)])
    try:
        work, plan = _run(Job(given, read_file(), findings, say, wall_clock))
    except MemoryError:
        findings = exhausted
    except TapgateError as error:
        findings.problems.append((None, str(error)))
    with os.fdopen(given["report"], "w") as report:
        report.writelines(f"{json.dumps(line)}\n" for line in _report(findings, work))
    if work and not findings.problems:
        is_as_previewed = given["options"].get("plan") in (None, plan)
        say(state="done" if is_as_previewed else "conflict", plan=plan, **_counts(work))
    else:
        say(state="refused", problems=len(findings.problems))
