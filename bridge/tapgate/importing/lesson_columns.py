"""The rules for the columns of an imported timetable.

Tapgate's lessons come every week, at times of day. A timetable that needs more than that, such as
A and B weeks or numbered periods, is refused with its cause, and not imported wrongly.
"""

import re
from collections.abc import Sequence

from tapgate.access.people import folded
from tapgate.importing import yes_no
from tapgate.importing.columns import (
    MappedTable,
    TableKind,
    ask_about,
    keep_best_columns,
    mostly,
    note_unused_columns,
    passes,
)
from tapgate.importing.dates import looks_like_date
from tapgate.importing.findings import Column, FileError, Findings
from tapgate.importing.lesson_times import (
    parse_minutes,
    parse_time,
    parse_time_range,
    parse_weekdays,
)
from tapgate.importing.names import Places
from tapgate.importing.vocabulary import Match, load_vocabulary

_VOCABULARY = load_vocabulary("lessons")
_PERIOD_NUMBER = re.compile(r"(?:p|period|第)? ?\d{1,2}\.? ?节?")
# A line of Untis's GPU001 has a lesson's number, class, teacher, subject, room, day and period.
_UNTIS_LINE = re.compile(r"\d+(\t[^\t]*){4}\t[1-7]\t\d{1,2}(\t.*)?")
_MIN_DAYS_OF_GRID = 3
# A shorter length is probably in hours or in periods.
_MIN_LESSON_MINUTES = 10
_BY_PERIODS = (
    "Its lessons are given by the numbers of periods, and the periods' times are not known. "
    "Give each lesson a start and an end, such as 09:00 and 09:50."
)


def _has_time_of_day(cell: str) -> bool:
    """A bare number is not enough, because it may be a period's."""
    if looks_like_date(cell):
        return ":" in cell
    return parse_time(cell) >= 0 and not _is_period_number(cell)


def _is_time_range(cell: str) -> bool:
    return bool(parse_time_range(cell) and re.search(r"\d[:.h]\d\d", cell))


def _is_period_number(cell: str) -> bool:
    return bool(_PERIOD_NUMBER.fullmatch(folded(cell)))


def _is_header(matches: Sequence[Sequence[Match]]) -> bool:
    """A header names a time and a day. Or it names a lesson, and a start and an end with dates."""
    fields = {found[0].field for found in matches}
    has_time = bool(fields & {"from", "times"})
    has_day = bool(fields & {"days", "date"}) or {"name", "from", "to"} <= fields
    return has_time and has_day


LESSON_TABLE = TableKind(
    vocabulary=_VOCABULARY,
    value_checks={
        "id": bool,
        "name": lambda cell: not cell.isdecimal(),
        "room": bool,
        "group": bool,
        "days": parse_weekdays,
        "date": looks_like_date,
        "from": _has_time_of_day,
        "to": _has_time_of_day,
        "times": _is_time_range,
        "minutes": lambda cell: parse_minutes(cell) >= _MIN_LESSON_MINUTES,
        "late_after_minutes": bool,
        "valid_from": looks_like_date,
        "valid_until": looks_like_date,
        "cancelled": bool,
        "status": bool,
        "all_day": yes_no.is_yes_or_no,
    },
    repeatable_fields=(),
    granting_fields=(),
    is_header=_is_header,
    example_header="subject, room, class, day, start, end",
)


def settle_columns(table: MappedTable, rooms: Places, findings: Findings) -> None:
    """Decide what depends on several columns at once, and ask about the rest. Raises FileError.

    `rooms` are the bridge's own, and at a hub, those of its members too.
    """
    keep_best_columns(table, LESSON_TABLE, findings)
    if table.having("from") and table.having("to", "minutes"):
        for column in table.having("times"):
            column.field = None
    if not table.having("days", "date"):
        # Calendar programs export each event with the dates on which it starts and ends.
        for column in table.having("valid_from"):
            if "term" not in _VOCABULARY.hints(column.title):
                column.field = "date"
    _require_days_and_times(table)
    for column in table.not_understood():
        if _holds_some_weeks(column) and table.having("days"):
            problem = (
                f"The column '{column.title}' puts lessons in certain weeks, and no such weeks are "
                "defined: a lesson comes every week. Give each lesson its dates, or use a calendar."
            )
            column.in_question = True
            findings.add_problem(None, problem)
        elif not table.having("room") and _holds_rooms(column, rooms):
            ask_about(column, "rooms", findings)
        elif table.having("valid_until") and not table.having("days") and _holds_days(column):
            ask_about(column, "days of the week", findings)
    note_unused_columns(table.columns, findings)


def _require_days_and_times(table: MappedTable) -> None:
    titles = [column.title for column in table.columns]
    day_titles = [title for title in titles if title.isalpha() and passes(parse_weekdays, title)]
    if len(day_titles) >= _MIN_DAYS_OF_GRID and not table.having("days", "date"):
        raise FileError("This is a grid with a column for each day. Give each lesson its own row.")
    if _is_by_periods(table):
        raise FileError(_BY_PERIODS)
    if not table.has_known_header:
        raise LESSON_TABLE.no_header_error()
    if not table.having("days", "date") and not any(map(looks_like_date, table.cells_of("from"))):
        raise FileError("No column says on which days the lessons are.", "columns")
    if not table.having("from", "times"):
        raise FileError("No column says when the lessons start.", "columns")
    if not table.having("to", "times", "minutes"):
        raise FileError("No column says when the lessons end, or their minutes.", "columns")


def _is_by_periods(table: MappedTable) -> bool:
    if table.having("from"):
        return False
    if times := table.having("times"):
        return mostly(_is_period_number, times[0])
    if any("period" in _VOCABULARY.hints(column.title) for column in table.columns):
        return True
    # Untis writes no header, so its first line has been taken for one.
    return bool(_UNTIS_LINE.fullmatch("\t".join(table.header)))


def _holds_some_weeks(column: Column) -> bool:
    values = {folded(sample) for sample in column.samples}
    hints = _VOCABULARY.hints(column.title)
    if "week" in hints and "other" not in hints:
        return not values <= _VOCABULARY.values("every_week")
    return bool(values & _VOCABULARY.values("some_weeks"))


def _holds_days(column: Column) -> bool:
    return mostly(lambda cell: not cell.isdecimal() and parse_weekdays(cell), column)


def _holds_rooms(column: Column, rooms: Places) -> bool:
    return mostly(lambda cell: rooms.matches(cell) and not cell.isdecimal(), column)
