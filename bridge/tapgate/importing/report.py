"""Makes an import's report: its lines, their digest and counts, and the table's columns."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence, Sized
from typing import IO, Any

from tapgate.events.catalogue import ImportCounts
from tapgate.importing.findings import Column, Findings, Remark
from tapgate.importing.limits import excerpt

Line = dict[str, Any]
"""A note, a problem or a change, in the form of `ImportReportLine` in the verbs."""

_PLAN_DIGITS = 16
# With more columns, the status could be too large for a broker. The rest are left out of it.
_MAX_LISTED_COLUMNS = 200


def report_lines(findings: Findings, differences: Iterable[Line]) -> Iterator[Line]:
    """Yield the notes, and then either the problems in the order of their rows, or the changes."""
    for note in findings.notes:
        yield _remark_line("note", note)
    for problem in sorted(findings.problems, key=lambda problem: problem.row or 0):
        yield _remark_line("problem", problem)
    if not findings.problems:
        yield from differences


def digest_report(lines: Iterable[Line]) -> str:
    """Return the plan: a digest of the report, which is all that a preview promises."""
    digest = hashlib.sha256()
    for line in lines:
        digest.update(json.dumps(line).encode())
    return digest.hexdigest()[:_PLAN_DIGITS]


def write_report(lines: Iterable[Line], file: IO[str]) -> int:
    """Write the lines as JSON. Return the offset of those on records that are not in the file.

    Those come last, and are the only changes that have no row.
    """
    offset = 0
    for line in lines:
        length = file.write(f"{json.dumps(line)}\n")  # This is ASCII, so it is the number of bytes.
        if "text" in line or line.get("row"):
            offset += length
    return offset


def count_changes(befores: Sequence[object], removed: Sized, unchanged: int) -> ImportCounts:
    """`befores` has each changed record as it was, which is None for a new one."""
    added = sum(1 for before in befores if before is None)
    return {
        "added": added,
        "changed": len(befores) - added,
        "removed": len(removed),
        "unchanged": unchanged,
    }


def describe_columns(columns: list[Column]) -> list[dict[str, Any]]:
    """Return the columns in the form of `ImportColumn` in the verbs."""
    return [
        {
            "title": column.title,
            "field": column.field,
            "source": column.source,
            "in_question": column.in_question,
            "sample": None
            if column.is_secret or not column.samples
            else excerpt(column.samples[0]),
        }
        for column in columns[:_MAX_LISTED_COLUMNS]
    ]


def _remark_line(kind: str, remark: Remark) -> Line:
    line = {"kind": kind, "row": remark.row, "text": remark.text}
    if remark.option:
        line["option"] = remark.option
    return line
