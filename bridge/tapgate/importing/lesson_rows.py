"""Reads an imported timetable that has a row for each lesson, and turns each row into an entry.

Nothing here looks at the roster. `lesson_builder` later makes a `Lesson` of each entry.
"""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from tapgate.access.people import checked_id, checked_name, folded
from tapgate.access.schedule import DAYS
from tapgate.common.spreadsheet_cells import cell_text, plain_number
from tapgate.importing.columns import (
    MAX_MATCHED_TITLE_LENGTH,
    index_titles,
    look_up_title,
    map_columns,
    note_unused_columns,
)
from tapgate.importing.dates import parse_date
from tapgate.importing.findings import Entry
from tapgate.importing.job import Job
from tapgate.importing.lesson_times import parse_time, parse_time_range, parse_weekdays
from tapgate.importing.limits import excerpt
from tapgate.importing.tables import Row, data_rows

# Each title is normalized: lower case, without spaces or punctuation.
_TITLES_BY_FIELD = {
    "id": "id lessonid 编号 课程编号",
    "name": "name lesson subject course title lessonname 名称 课程 科目 课程名称 学科",
    "room": "room classroom location venue 教室 地点 上课地点 房间",
    "group": "group class form set groups 班级 分组 组 班",
    "days": "day days weekday weekdays dayofweek 星期 周几 星期几 上课日",
    "from": "from start starts starttime begin begins 开始 开始时间 上课时间",
    "to": "to end ends endtime until finish 结束 结束时间 下课时间",
    "times": "time times hours 时间 时段",
    "late_after_minutes": "late lateafter lateafterminutes latethreshold 迟到 迟到分钟 迟到时限",
    "valid_from": "validfrom termstart startdate firstday 开始日期 起始日期 学期开始",
    "valid_until": "validuntil termend enddate lastday 结束日期 截止日期 学期结束",
    "date": "date 日期",
    "cancelled": "cancelled canceled 停课 停课日期",
}
_FIELD_BY_TITLE = index_titles(_TITLES_BY_FIELD)
_TERM_FIELDS = ("valid_from", "valid_until")
_NUMERIC_FIELDS = ("id", "room", "late_after_minutes")
_WORDS_FOR_NO_VALUE = ("-", "n/a")
# A comma may be part of a date, so it does not separate two.
_DATE_SEPARATOR = re.compile("[;|\uff1b\u3001\n]")


def read_lessons(job: Job) -> None:
    """Add an entry or a problem to the job's findings for each row. Raises FileError."""
    table, all_rows = job.read_table(_score_header, "subject, room, class, day, start, end")
    titles = table.titles
    columns = map_columns(titles, _field_of)
    note_unused_columns(titles, columns, job.findings)
    for row in data_rows(table, all_rows, _score_header, job.findings):
        if entry := _read_row(row, titles, columns, job):
            job.findings.entries.append(entry)


def _field_of(title: str) -> str | None:
    without_remarks = re.sub(r"\(.*?\)", "", folded(title[:MAX_MATCHED_TITLE_LENGTH]))
    return look_up_title(without_remarks, _FIELD_BY_TITLE)


def _score_header(cells: Sequence[str]) -> int:
    """Count the fields that a row names. Return 0 unless they include a time and a day."""
    fields = {_field_of(cell) for cell in cells} - {None}
    has_time = "from" in fields or "times" in fields
    has_day = "days" in fields or "date" in fields
    return len(fields) if has_time and has_day else 0


def _read_row(
    row: Row, titles: Sequence[str], columns: Mapping[int, str], job: Job
) -> Entry | None:
    """Return the row's entry, or else add all of its problems to the findings."""
    number, cells = row
    # An empty cell removes that end of the term. Without the column, the end stays as it is.
    fields: dict[str, Any] = {name: None for name in _TERM_FIELDS if name in columns.values()}
    is_valid = True
    for index, field in columns.items():
        try:
            cell = plain_number(cells[index]) if field in _NUMERIC_FIELDS else cells[index]
            if text := cell_text(cell):
                fields |= _parse_cell(field, text, job.options.dates)
        except ValueError as error:
            job.findings.add_problem(number, f"{titles[index]}: {error}")
            is_valid = False
    return Entry(number, fields) if is_valid else None


def _parse_cell(field: str, text: str, date_order: str | None) -> dict[str, Any]:
    """Return the fields that a cell sets. A `times` or a `date` column sets several."""
    match field:
        case "id" | "group":
            return {field: checked_id(text)}
        case "name" | "room":
            return {field: checked_name(" ".join(text.split()))}
        case "days":
            return {field: parse_weekdays(text)}
        case "from" | "to":
            return {field: parse_time(text)}
        case "times":
            start, end = parse_time_range(text)
            return {"from": start, "to": end}
        case "late_after_minutes":
            return {} if folded(text) in _WORDS_FOR_NO_VALUE else {field: _parse_minutes(text)}
        case _:
            return _parse_date_cell(field, text, date_order)


def _parse_date_cell(field: str, text: str, date_order: str | None) -> dict[str, Any]:
    if field == "cancelled":
        days = [_parse_day(part, date_order) for part in _DATE_SEPARATOR.split(text)]
        return {field: frozenset(day for day in days if day)}
    day = _parse_day(text, date_order)
    if day is None:
        return {}
    if field == "date":
        # A single lesson is a weekly one whose term is that one day.
        return {"valid_from": day, "valid_until": day, "days": (DAYS[day.weekday()],)}
    return {field: day}


def _parse_minutes(text: str) -> int:
    minutes = re.fullmatch(r"(\d{1,3}) ?(min\w*|分钟?)?", folded(text))
    if not minutes:
        raise ValueError(f"expected a number of minutes, not '{excerpt(text)}'.")
    return int(minutes[1])


def _parse_day(text: str, date_order: str | None) -> date | None:
    """Parse a date, and drop any time of day."""
    iso_text = parse_date(text, date_order)
    return date.fromisoformat(iso_text.partition("T")[0]) if iso_text else None
