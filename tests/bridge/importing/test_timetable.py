"""The command `tapgate lessons import`, for tables and iCalendar files.

The importer uses the system's clock, so the dates here are either far ahead or counted from today.
"""

import datetime
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from tapgate.importing.lesson_times import parse_time, parse_time_range, parse_weekdays
from tests.support.imports import import_lessons


@pytest.fixture
def rig(plan):
    rig = plan(
        {"door": None, "room": "lab"},
        {"id": "b", "door": None, "room": "101"},
        rooms={"lab": {"name": "Science Lab"}},
    )
    rig.start()
    return rig


def lessons(rig, *names):
    """The named fields of each lesson, sorted."""
    return sorted([each[name] for name in names] for each in rig.ok("lesson/list")["lessons"])


def test_days_and_times_are_read_in_their_usual_spellings():
    for cell in (
        "Mon-Wed",
        "Monday, Tuesday & Wed",
        "mon to wed",
        "周一至周三",
        "星期一、二、三",
        "1,2,3",
        "Mon/Tue/Wed",
        "Mo, Tu, We",
    ):
        assert parse_weekdays(cell) == ("mon", "tue", "wed"), cell
    for cell in (
        "13:30",
        "13:30:00",
        "1:30 PM",
        "1.30pm",
        "1330",
        "13h30",
        "下午1:30",
        "13时30分",
        "13\uff1a30",
    ):
        assert parse_time(cell) == 13 * 60 + 30, cell
    assert parse_time("12:15 am") == 15
    assert parse_time("12 pm") == 12 * 60
    assert parse_time("9") == 9 * 60
    for cell in ("8.3", "0.35", "25:00", "first"):
        with pytest.raises(ValueError, match="expected a time"):
            parse_time(cell)


def test_timetable_is_read_from_a_chinese_csv_file_and_from_a_workbook(rig, tmp_path):
    text = "课程表\n\n课程;教室;班级;星期;时间;教师\n数学;101;一班;周一;8:00-8:45;王\n"
    chinese = text.encode("gbk")
    assert "1 added" in import_lessons(rig, chinese, "--dry-run").stdout
    assert lessons(rig) == []
    import_lessons(rig, chinese)
    assert "1 unchanged" in import_lessons(rig, chinese).stdout
    book = openpyxl.Workbook()
    book.active.append(
        ["ID", "Subject", "Room", "Class", "Day", "Start", "End", "Late after", "Term end"]
    )
    for day in ("Mon", "Thu"):
        book.active.append(
            [
                "bio",
                "Biology",
                "science lab",
                "7b",
                day,
                datetime.time(9),
                "9.50",
                10,
                datetime.date(2099, 6, 30),
            ]
        )
    book.save(tmp_path / "t.xlsx")
    import_lessons(rig, (tmp_path / "t.xlsx").read_bytes())
    assert lessons(
        rig, "name", "room", "days", "from", "to", "late_after_minutes", "valid_until"
    ) == [
        ["Biology", "lab", ["mon", "thu"], "09:00", "09:50", 10, "2099-06-30"],
        ["数学", "101", ["mon"], "08:00", "08:45", 5, None],
    ]
    assert "1 removed" in import_lessons(rig, chinese, "--remove-missing").stdout


def test_each_bad_row_is_named_and_nothing_is_imported(rig):
    rows = [
        "A,lab,7b,mon,9:00,10:00",
        "B,lab,8a,mon,9:30,11:00",
        "C,gym,7b,tue,9:00,10:00",
        "D,lab,,tue,9:00,10:00",
        "E,lab,7b,someday,9:00,10:00",
        "F,lab,7b,wed,11:30,1:00",
    ]
    done = import_lessons(rig, "\n".join(["subject,room,class,day,start,end", *rows]))
    causes_by_row = {
        3: "has the room lab",
        4: "no room 'gym'",
        5: "Give `--group`",
        6: "not a day",
        7: "ends before it starts",
    }
    *problems, _summary = done.stderr.splitlines()
    for line, (row, cause) in zip(problems, causes_by_row.items(), strict=True):
        assert line.startswith(f"Row {row}:"), line
        assert cause in line, line
    assert lessons(rig) == []
    kept = "\n".join(["subject,room,class,day,start,end", rows[0], *rows[2:4]])
    assert "2 added" in import_lessons(rig, kept, "--skip-other-rooms", "--group", "9c").stdout


def test_calendar_is_imported_with_its_recurrences_exceptions_and_moved_events(rig):
    today = datetime.datetime.now(datetime.UTC).date()
    monday = today + datetime.timedelta(days=14 - today.weekday())

    def week(number, time=""):
        """The Monday of that week, as iCalendar writes a date."""
        return f"{monday + datetime.timedelta(weeks=number):%Y%m%d}{time}"

    def event(name, start, *lines, ends="T095000", at="T090000"):
        times = f"DTSTART;TZID=Europe/London:{start}{at}", f"DTEND;TZID=Europe/London:{start}{ends}"
        return "\r\n".join(
            [
                "BEGIN:VEVENT",
                f"UID:{name}",
                f"SUMMARY:{name}",
                "LOCATION:lab",
                *times,
                *lines,
                "END:VEVENT",
            ]
        )

    events = [
        event("Week A", week(0), "RRULE:FREQ=WEEKLY;INTERVAL=2;COUNT=3", "CATEGORIES:8a"),
        event(
            "Week B",
            week(1),
            "RRULE:FREQ=WEEKLY;INTERVAL=2;COUNT=3",
            f"EXDATE;TZID=Europe/London:{week(3, 'T090000')}",
        ),
        event(
            "Week A",
            week(2),
            f"RECURRENCE-ID;TZID=Europe/London:{week(2, 'T090000')}",
            "CATEGORIES:8a",
            at="T140000",
            ends="T150000",
        ),
        event("Assembly", week(0), "RRULE:FREQ=WEEKLY;BYDAY=MO,FR", at="T070000", ends="T072000"),
        f"BEGIN:VEVENT\r\nUID:t\r\nSUMMARY:Trip\r\nDTSTART;VALUE=DATE:{week(0)}\r\nEND:VEVENT",
    ]
    calendar = "\r\n".join(["BEGIN:VCALENDAR", "VERSION:2.0", *events, "END:VCALENDAR", ""])
    assert "The event 'Assembly': It has no `group`" in import_lessons(rig, calendar).stderr
    assert "'Trip' lasts all day" in import_lessons(rig, calendar, "--group", "7b").stdout
    period = {"from": str(monday), "to": str(monday + datetime.timedelta(weeks=8))}
    held = [
        (sitting["name"], sitting["date"].replace("-", ""))
        for sitting in rig.ok("lesson/calendar", **period)["sittings"]
        if not sitting["cancelled"] and sitting["name"] != "Assembly"
    ]
    assert held == [
        ("Week A", week(0)),
        ("Week B", week(1)),
        ("Week A", week(2)),
        ("Week A", week(4)),
        ("Week B", week(5)),
    ]
    assert lessons(rig, "name", "from", "group")[:3] == [
        ["Assembly", "08:00", "7b"],
        ["Week A", "10:00", "8a"],
        ["Week A", "15:00", "8a"],
    ]
    assert lessons(rig, "name", "days", "valid_until")[0] == ["Assembly", ["mon", "fri"], None]
    assert "4 unchanged" in import_lessons(rig, calendar, "--group", "7b").stdout
    every_second = calendar.replace("FREQ=WEEKLY;BYDAY", "FREQ=SECONDLY;BYDAY")
    assert "cannot be read" in import_lessons(rig, every_second).stderr


@pytest.mark.parametrize(
    ("cell", "start", "end"),
    [
        ("7:00-8:30 PM", "19:00", "20:30"),
        ("11:30-12:20 pm", "11:30", "12:20"),
        ("11:30 - 1:00 p.m.", "11:30", "13:00"),
        ("12:10-1:00pm", "12:10", "13:00"),
        ("9-10am", "9:00", "10:00"),
        ("下午2:00-2:45", "14:00", "14:45"),
        ("上午11:30-12:15", "11:30", "12:15"),
        ("中午12:30-1:15", "12:30", "13:15"),
        ("8:00-20:30", "8:00", "20:30"),
    ],
)
def test_am_or_pm_that_is_given_once_is_enough_for_a_range_of_times(cell, start, end):
    assert parse_time_range(cell) == (parse_time(start), parse_time(end))


def test_importing_again_keeps_what_the_file_has_no_column_for(rig):
    import_lessons(
        rig, "id,subject,room,class,day,time,late,term end\nb,Bio,lab,7b,mon,9-10,9,2099-06-30\n"
    )
    again = import_lessons(rig, "id,room,class,day,time,late\nb,lab,7b,mon,9-10,n/a\n")
    assert "1 unchanged" in again.stdout
    import_lessons(rig, "id,room,class,day,time,term end\nb,lab,7b,mon,9-10,\n")
    assert lessons(rig, "name", "valid_until") == [["Bio", None]]


def test_longer_term_changes_a_lesson_and_the_next_term_does_not_replace_it(rig):
    table = "subject,room,class,day,time,term start,term end\nBio,lab,7b,mon,9-10,{},{}\n"
    import_lessons(rig, table.format("", "2099-06-30"))
    assert "1 changed" in import_lessons(rig, table.format("", "2099-07-15")).stdout
    assert "has the room" in import_lessons(rig, table.format("2099-07-01", "2099-12-15")).stderr
    assert "1 added" in import_lessons(rig, table.format("2099-09-01", "2099-12-15")).stdout
    assert lessons(rig, "valid_until") == [["2099-07-15"], ["2099-12-15"]]


def calendar_of(*lines):
    event = ["BEGIN:VEVENT", "UID:1", "SUMMARY:数学", "LOCATION:lab", *lines, "END:VEVENT"]
    return "\r\n".join(["BEGIN:VCALENDAR", "VERSION:2.0", *event, "END:VCALENDAR", ""])


def days_ahead(days):
    return datetime.datetime.now(ZoneInfo("Europe/Madrid")).date() + datetime.timedelta(days=days)


def test_calendar_may_be_folded_inside_a_character_or_have_trailing_spaces(rig):
    rule = f"RRULE:FREQ=WEEKLY;UNTIL={days_ahead(21):%Y%m%d}"
    text = calendar_of(
        f"DTSTART:{days_ahead(7):%Y%m%d}T090000", "DURATION:PT1H", rule, "CATEGORIES:"
    )
    folded = text.encode().replace("数".encode(), b"\xe6\r\n \x95\xb0")
    assert "1 added" in import_lessons(rig, folded, "--group", "7b").stdout
    assert (
        "1 unchanged" in import_lessons(rig, text.replace("\r\n", " \r\n"), "--group", "7b").stdout
    )
    longer = text.replace(rule, "RRULE:FREQ=WEEKLY;COUNT=5")
    rig.ok("lesson/cancel", lesson=lessons(rig, "id")[0][0], date=str(days_ahead(14)))
    output = import_lessons(rig, longer, "--group", "7b").stdout
    assert "1 changed" in output
    assert lessons(rig, "cancelled") == [[[str(days_ahead(14))]]]
    output = import_lessons(rig, longer, "--group", "7b", "--overwrite").stdout
    assert f"no longer cancelled on {days_ahead(14)}" in output
    assert lessons(rig, "name", "valid_until") == [["数学", str(days_ahead(35))]]


def test_calendar_dates_are_in_the_bridges_zone_and_an_unknown_zone_is_refused(rig):
    def load(start):
        return import_lessons(rig, calendar_of(start, "DURATION:PT20M"), "--group", "7b")

    assert "'Mars' is unknown" in load(f"DTSTART;TZID=Mars:{days_ahead(7):%Y%m%d}T090000").stderr
    load(f"DTSTART:{days_ahead(-1):%Y%m%d}T233000Z")
    load(f"DTSTART:{days_ahead(728):%Y%m%d}T090000")
    # 23:30 UTC yesterday is today in Madrid.
    today = str(days_ahead(0))
    in_two_years = str(days_ahead(728))
    assert lessons(rig, "valid_from", "valid_until") == [
        [today, today],
        [in_two_years, in_two_years],
    ]


@pytest.mark.parametrize("zone", ["", ";TZID=America/New_York", ";TZID=Asia/Shanghai"])
@pytest.mark.parametrize("until", ["", "T120000"])
def test_last_day_of_a_recurrence_has_its_lesson(importer, zone, until):
    start = f"DTSTART{zone}:20281106T120000"
    calendar = calendar_of(start, "DURATION:PT1H", f"RRULE:FREQ=DAILY;UNTIL=20281108{until}")
    importer.import_lessons(calendar.replace("LOCATION:lab", "LOCATION:r12"), group="7B")
    assert importer.sittings()[-1] == ("2028-11-08", "数学")
