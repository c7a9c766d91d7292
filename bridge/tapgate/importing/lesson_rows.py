"""From a table with a row for each lesson to what it says of them."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any

from tapgate.access.people import SEPARATORS, checked_id, checked_name, folded
from tapgate.access.schedule import DAYS, parse_days, parse_minute
from tapgate.common.spreadsheet_cells import cell_text, plain_number
from tapgate.importing.columns import columns_of, named
from tapgate.importing.dates import parse_limit
from tapgate.importing.findings import Entry
from tapgate.importing.job import Job
from tapgate.importing.tables import body_of

_NAMES = {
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
_FIELDS = {name: field for field, names in _NAMES.items() for name in names.split()}
_DAY_WORDS = {"daily": "mon-sun", "every day": "mon-sun", "weekdays": "mon-fri"}
_DAY_WORDS |= {
    "每天": "mon-sun",
    "工作日": "mon-fri",
    "天": "sun",
    "周": "",
    "星期": "",
    "礼拜": "",
}
_DAY_WORDS |= {
    sign: f" {day} "
    for signs in ("一二三四五六日", "1234567")
    for sign, day in zip(signs, DAYS, strict=True)
}
_SHORT_DAYS = {day[:2]: day for day in DAYS}
_TERM = ("valid_from", "valid_until")
_BLANK = ("-", "n/a")
_NOON = 720
_HALF_OF_DAY = re.compile("[上中下]午|晚上|[ap]\\.?m")
_RANGE = r" ?(?:[-~\u2013\u2014至到]| to ) ?"
_TIME = re.compile(
    r"(上午|中午|下午|晚上)? ?(\d{1,2})(?:[:.h时点]?(\d\d)分?(?::00)?|[h时点])? ?(?:([ap])\.?m\.?)?"
)


def read_lessons(job: Job) -> None:
    table, rows = job.table(_score, "subject, room, class, day, start, end")
    header, findings = table.titles, job.findings
    columns = columns_of(header, _field_of)
    if unread := [title for at, title in enumerate(header) if title and at not in columns]:
        findings.note(f"These columns are not imported: {', '.join(unread)}.")
    for number, cells in body_of(table, rows, _score, findings):
        # An empty cell means no limit. Without the column, a lesson's term stays as it is.
        fields: dict[str, Any] = {name: None for name in _TERM if name in columns.values()}
        known = len(findings.problems)
        for at, field in columns.items():
            try:
                is_numeric = field in ("id", "room", "late_after_minutes")
                if cell := cell_text(plain_number(cells[at]) if is_numeric else cells[at]):
                    fields |= _fields(field, cell, job.options.dates)
            except ValueError as error:
                findings.problems.append((number, f"{header[at]}: {error}"))
        if len(findings.problems) == known:
            findings.entries.append(Entry(number, fields))


def _field_of(title: str) -> str | None:
    return named(re.sub(r"\(.*?\)", "", folded(title[:100])), _FIELDS)


def _score(cells: Sequence[str]) -> int:
    fields = set(map(_field_of, cells)) - {None}
    return len(fields) if fields & {"from", "times"} and fields & {"days", "date"} else 0


def _fields(field: str, cell: str, order: str | None) -> dict[str, Any]:
    match field:
        case "id" | "group":
            return {field: checked_id(cell)}
        case "name" | "room":
            return {field: checked_name(" ".join(cell.split()))}
        case "days":
            return {field: _days(cell)}
        case "from" | "to":
            return {field: _minute(cell)}
        case "times":
            return dict(zip(("from", "to"), _span(cell), strict=True))
        case "late_after_minutes":
            return {} if folded(cell) in _BLANK else {field: _minutes(cell)}
        case "cancelled":
            days = (_date(each, order) for each in re.split("[;|\uff1b\u3001\n]", cell))
            return {field: frozenset(filter(None, days))}
    day = _date(cell, order)
    if field == "date" and day:
        return {"valid_from": day, "valid_until": day, "days": (DAYS[day.weekday()],)}
    return {field: day} if day else {}


def _minutes(cell: str) -> int:
    if not (found := re.fullmatch(r"(\d{1,3}) ?(min\w*|分钟?)?", folded(cell))):
        raise ValueError(f"expected a number of minutes, not '{cell[:40]}'.")
    return int(found[1])


def _date(cell: str, order: str | None) -> date | None:
    limit = parse_limit(cell, order)
    return date.fromisoformat(limit[:10]) if limit else None


def _days(cell: str) -> tuple[str, ...]:
    text = folded(cell)
    for word, meaning in _DAY_WORDS.items():
        text = text.replace(word, meaning)
    text = re.sub(_RANGE, "-", " ".join(text.split()))
    text = re.sub("[a-z]+", lambda word: _SHORT_DAYS.get(word[0], word[0]), text)
    return parse_days(
        each for each in re.split(f"[{SEPARATORS}/&+. ]", text) if each not in ("", "and")
    )


def _span(cell: str) -> tuple[int, int]:
    """In 7:00-8:30 PM and 下午2:00-2:45, the half of the day is said once for both."""
    first, last, *_ = *re.split(_RANGE, folded(cell), maxsplit=1), ""
    start, end = _minute(first), _minute(last)
    has_half = [bool(_HALF_OF_DAY.search(each)) for each in (first, last)]
    if has_half == [False, True] and start + _NOON < end:
        start += _NOON
    elif has_half == [True, False] and end < min(start, _NOON):
        end += _NOON
    return start, end


def _minute(cell: str) -> int:
    found = _TIME.fullmatch(text := folded(cell))
    # A spreadsheet has made 8.3 of 8.30, or 0.35 of 08:24.
    if not found or re.fullmatch(r"0\.\d+", text):
        raise ValueError(f"expected a time like 08:00, not '{cell[:40]}'.")
    part, hour, minute, half = found.groups()
    if part == "中午":
        hour = int(hour) + 12 * (int(hour) < 3)
    elif half or (part and int(hour) < 12):
        hour = int(hour) % 12 + 12 * (half == "p" or part in ("下午", "晚上"))
    return parse_minute(f"{hour}:{minute or '00'}")
