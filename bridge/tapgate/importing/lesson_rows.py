"""Reads an imported timetable that has a row for each lesson, and turns each row into an entry.

Nothing here looks at the roster's lessons. `lesson_builder` later makes a `Lesson` of each entry.
"""

import re
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from tapgate.access.people import SEPARATORS, checked_id, checked_name, folded
from tapgate.access.schedule import DAYS
from tapgate.common.durations import MINUTES_PER_DAY
from tapgate.common.spreadsheet_cells import cell_text, plain_number
from tapgate.importing import yes_no
from tapgate.importing.columns import MappedTable, read_mapped_table
from tapgate.importing.dates import find_date_order, looks_like_date, parse_date
from tapgate.importing.findings import Entry, Findings
from tapgate.importing.job import Job
from tapgate.importing.lesson_columns import LESSON_TABLE, settle_columns
from tapgate.importing.lesson_groups import joint_class_error
from tapgate.importing.lesson_times import (
    parse_minutes,
    parse_time,
    parse_time_range,
    parse_weekdays,
)
from tapgate.importing.names import normalize_name
from tapgate.importing.non_lessons import (
    LASTS_ALL_DAY,
    name_if_called_off,
    reason_to_leave_out,
    says_cancelled,
)

# An empty cell removes that end of the term, or the cancellations that the file had.
_VALUE_OF_EMPTY_CELL = {"valid_from": None, "valid_until": None, "cancelled": frozenset[date]()}
_FIELDS_WITH_DATES = ("date", "valid_from", "valid_until", "from", "to")
_NUMERIC_FIELDS = ("id", "room", "minutes", "late_after_minutes")
_TITLES_WHERE_M_IS_TUESDAY = ("día", "dia", "jour")
_WORDS_FOR_NO_VALUE = ("-", "n/a")
# A comma may be part of a date, so it does not separate two.
_DATE_SEPARATOR = re.compile("[;|\uff1b\u3001\n]")


def read_lessons(job: Job) -> None:
    """Add an entry or a problem to the job's findings for each row. Raises FileError."""
    findings = job.findings
    table = read_mapped_table(job, LESSON_TABLE)
    settle_columns(table, job.rooms, findings)
    if any(problem.row is None for problem in findings.problems):
        return  # The rows cannot be judged until the columns are settled.
    _check_single_letters(table, findings)
    date_order = job.options.dates or find_date_order(table.cells_of(*_FIELDS_WITH_DATES), findings)
    for number, cells in table.rows:
        fields = _read_cells(number, cells, table, date_order, findings)
        if fields is None:
            continue
        _work_out_end(fields)
        if reason := _reason_to_leave_out(fields):
            findings.add_note(number, f"It {reason}")
        elif event := _called_off_event(fields):
            findings.add_note(number, "It is cancelled, so there is no lesson then.")
            findings.called_off.append(Entry(number, _with_single_date(event)))
        else:
            findings.entries.append(Entry(number, _with_single_date(fields)))


def _check_single_letters(table: MappedTable, findings: Findings) -> None:
    """A lone T is Tuesday only if the table has another way to write Thursday. So with S."""
    all_days = " ".join(table.cells_of("days")).upper()
    unclear = {}
    if not re.search(r"TH|(?<![FU])R", all_days):
        unclear["T"] = "Tuesday or Thursday"
    if not re.search(r"SU|(?<![TH])U", all_days):
        unclear["S"] = "Saturday or Sunday"
    for column in table.having("days"):
        if normalize_name(column.title).startswith(_TITLES_WHERE_M_IS_TUESDAY):
            unclear["M"] = "Monday or Tuesday"
        for number, cells in table.rows:
            letter = cells[column.index].strip().upper()
            if letter in unclear:
                problem = f"'{letter}' may be {unclear[letter]}. Write the day's name."
                findings.add_problem(number, f"{column.title}: {problem}")


def _read_cells(
    row: int, cells: Sequence[str], table: MappedTable, date_order: str | None, findings: Findings
) -> dict[str, Any] | None:
    """Return the fields that a row's cells set, or else add all of its problems to the findings."""
    fields: dict[str, Any] = {}
    is_valid = True
    for column in table.columns:
        if not (field := column.field):
            continue
        try:
            cell = cells[column.index]
            if text := cell_text(plain_number(cell) if field in _NUMERIC_FIELDS else cell):
                fields |= _parse_cell(field, text, date_order)
            elif field in _VALUE_OF_EMPTY_CELL:
                fields[field] = _VALUE_OF_EMPTY_CELL[field]
        except ValueError as error:
            findings.add_error(row, error, column.title)
            is_valid = False
    return fields if is_valid else None


def _parse_cell(field: str, text: str, date_order: str | None) -> dict[str, Any]:
    """Return the fields that a cell sets. A `times` column sets two."""
    match field:
        case "group" if any(separator in text for separator in SEPARATORS):
            raise joint_class_error(text)
        case "id" | "group":
            return {field: checked_id(text)}
        case "name" | "room" | "status":
            return {field: checked_name(" ".join(text.split()))}
        case "days":
            return {field: parse_weekdays(text)}
        case "from" | "to":
            return _parse_start_or_end(field, text, date_order)
        case "times":
            start, end = parse_time_range(text)
            return {"from": start, "to": end}
        case "minutes" | "late_after_minutes":
            return {} if folded(text) in _WORDS_FOR_NO_VALUE else {field: parse_minutes(text)}
        case "all_day":
            return {field: yes_no.parse_yes_or_no(text)}
        case _:
            return _parse_date_cell(field, text, date_order)


def _parse_start_or_end(field: str, text: str, date_order: str | None) -> dict[str, Any]:
    """Parse a time of day, which may have its date before it."""
    if ":" in text and looks_like_date(text):
        moment = datetime.fromisoformat(str(parse_date(text, date_order)))
        if moment.tzinfo:
            raise ValueError("expected a local time, without a time zone.")
        date_field = "date" if field == "from" else "valid_until"
        return {field: moment.hour * 60 + moment.minute, date_field: moment.date()}
    return {field: parse_time(text)}


def _parse_date_cell(field: str, text: str, date_order: str | None) -> dict[str, Any]:
    if field == "cancelled":
        days = [_parse_day(part, date_order) for part in _DATE_SEPARATOR.split(text)]
        return {field: frozenset(day for day in days if day)}
    return {field: _parse_day(text, date_order)}


def _parse_day(text: str, date_order: str | None) -> date | None:
    """Parse a date, and drop any time of day."""
    iso_text = parse_date(text, date_order)
    return date.fromisoformat(iso_text.partition("T")[0]) if iso_text else None


def _work_out_end(fields: dict[str, Any]) -> None:
    """Set `to` from a length, or add the days by which an event ends after its date."""
    if "from" in fields and "minutes" in fields:
        fields.setdefault("to", fields["from"] + fields["minutes"])
    first_day, last_day = fields.get("date"), fields.get("valid_until")
    if first_day and last_day and "to" in fields and "days" not in fields:
        fields["to"] += (last_day - first_day).days * MINUTES_PER_DAY


def _reason_to_leave_out(fields: dict[str, Any]) -> str | None:
    """Only a row with a date may be an event. A weekly lesson of no length is a mistake."""
    if fields.get("all_day"):
        return LASTS_ALL_DAY
    if fields.get("date") and "from" in fields and "to" in fields:
        return reason_to_leave_out(fields["to"] - fields["from"])
    return None


def _called_off_event(fields: dict[str, Any]) -> dict[str, Any] | None:
    """Return the fields of the lesson that a row cancels by its name or status, if it does."""
    if plain_name := name_if_called_off(fields.get("name", "")):
        return fields | {"name": plain_name}
    return fields if says_cancelled(fields.get("status", "")) else None


def _with_single_date(fields: dict[str, Any]) -> dict[str, Any]:
    """A single lesson is a weekly one whose term is that one day."""
    if day := fields.get("date"):
        return fields | {"valid_from": day, "valid_until": day, "days": (DAYS[day.weekday()],)}
    return fields
