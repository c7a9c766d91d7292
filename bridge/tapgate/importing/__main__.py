"""The process that imports a file, so that the bridge spends neither time nor memory on it.

It gets the job as JSON in its argument, and the file on its standard input. It prints its progress
as lines of JSON, and writes the report to the job's descriptor. Once nobody reads its progress, it
ends without changing anything.
"""

import contextlib
import json
import logging
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sized
from functools import partial
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from tapgate._errors import TapgateError
from tapgate.access._editor import Editor
from tapgate.importing import _columns
from tapgate.importing._encoding import text_of
from tapgate.importing._esp_rfid import read_backup
from tapgate.importing._options import FileError, Findings, Options
from tapgate.importing._plan import Plan, Planner
from tapgate.importing._rows import read_people
from tapgate.importing._sheets import is_workbook, text_table, workbook_table
from tapgate.store._access_file import AccessFile

ItemT = TypeVar("ItemT")

_ROWS_PER_REPORT = 500
_MOST_TOLD = 500
_LARGE_BYTES = 200_000
_PATIENCE_SECONDS = 30


class _UndoError(Exception):
    """Leaves the transaction without committing it."""


def _say(**status: object) -> None:
    print(json.dumps(status), flush=True)


def _counted(stage: str, items: Iterable[ItemT], size: int = 0) -> Iterator[ItemT]:
    total = len(items) if isinstance(items, Sized) else size
    for done, item in enumerate(items):
        if not done % _ROWS_PER_REPORT:
            _say(stage=stage, done=done, total=max(total, done))
        yield item


def _read(raw: bytes, options: Options, doors: Mapping[str, str], findings: Findings) -> None:
    if is_workbook(raw):
        table = workbook_table(raw, options.sheet, _columns.score)
    elif (text := text_of(raw, options.encoding, findings)).lstrip().startswith("{"):
        return read_backup(text, options, doors, findings, partial(_counted, "checking"))
    elif not text.strip():
        raise FileError("The file is empty.")
    else:
        table = text_table(text, _columns.score)
    if not table:
        raise FileError("No header was found. Name the columns in a row: id, name, card, groups.")
    rows = list(_counted("reading", table.rows, table.size))
    return read_people(table, rows, options, doors, findings, partial(_counted, "checking"))


def _apply(plan: Plan, editor: Editor) -> None:
    editor.tells_of_people = len(plan.changes) + len(plan.removed) <= _MOST_TOLD
    for person in plan.removed:
        editor.remove_person(person.id)
    for change in plan.changes:
        if change.before:
            editor.take_cards(change.person.id)
    for change in _counted("writing", plan.changes):
        editor.write(change.person, change.before)
    if plan.changes or plan.removed:
        editor.tell("people_imported", **_counts(plan))
    _say(stage="saving", done=0, total=0)


def _counts(plan: Plan) -> dict[str, int]:
    added = sum(not change.before for change in plan.changes)
    changed, removed = len(plan.changes) - added, len(plan.removed)
    return {"added": added, "changed": changed, "removed": removed, "unchanged": plan.unchanged}


def _report(findings: Findings, plan: Plan) -> Iterator[dict[str, Any]]:
    problems = sorted(findings.problems, key=lambda each: each[0] or 0)
    for kind, remarks in (("note", findings.notes), ("problem", problems)):
        yield from ({"kind": kind, "row": row, "text": text} for row, text in remarks)
    if problems:
        return
    for change in plan.changes:
        person, before = change.person, change.before
        fields = {
            name: {"from": before and getattr(before, name), "to": getattr(person, name)}
            for name in person.differences(before)
        }
        who = {"row": change.row, "person": person.id, "name": person.name}
        yield {"kind": "changed" if before else "added", **who, "fields": fields}
    yield from ({"kind": "removed", "person": each.id, "name": each.name} for each in plan.removed)


def _run(job: Mapping[str, Any], options: Options, findings: Findings) -> Plan:
    raw = sys.stdin.buffer.read()
    if len(raw) > _LARGE_BYTES:
        os.nice(10)
    _read(raw, options, job["doors"], findings)
    if options.remove_missing and not (findings.entries or findings.problems):
        raise FileError("The file has no people, so everybody would be removed.")
    plan, zone = Plan(), job["zone"] and ZoneInfo(job["zone"])
    with (
        contextlib.closing(AccessFile(Path(job["folder"]), _PATIENCE_SECONDS)) as file,
        contextlib.suppress(_UndoError),
        file.writing() as connection,
    ):
        editor = Editor(connection, zone)
        plan = Planner(editor, findings, options.remove_missing).plan(
            partial(_counted, "comparing")
        )
        if findings.problems:
            raise _UndoError
        for group in editor.new_groups:
            doors = findings.door_groups.get(group)
            effect = (
                f"opens {doors}" if doors else "opens no door until `tapgate groups set` says so"
            )
            findings.notes.append((None, f"The group '{group}' is new, and {effect}."))
        if options.dry_run:
            raise _UndoError
        _apply(plan, editor)
    return plan


def main() -> None:
    logging.disable()
    job, findings, plan = json.loads(sys.argv[1]), Findings(), Plan()
    try:
        plan = _run(job, Options(**job["options"]), findings)
    except TapgateError as error:
        findings.problems.append((None, str(error)))
    with os.fdopen(job["report"], "w") as report:
        report.writelines(f"{json.dumps(line)}\n" for line in _report(findings, plan))
    if findings.problems:
        _say(state="refused", problems=len(findings.problems))
    else:
        _say(state="done", **_counts(plan))


if __name__ == "__main__":
    with contextlib.suppress(BrokenPipeError):
        main()
