"""`lessons import`. The importing process has the real clock, so the dates here are far ahead."""

import datetime
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from tapgate.importing.findings import Findings
from tapgate.importing.icalendar import read_calendar
from tapgate.importing.lesson_times import parse_time, parse_time_range, parse_weekdays


@pytest.fixture
def rig(plan, tmp_path):
    rig = plan(
        {"door": None, "room": "lab"},
        {"id": "b", "door": None, "room": "101"},
        rooms={"lab": {"name": "Science Lab"}},
    )
    rig.start()

    def load(content, *options):
        (file := tmp_path / "timetable").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return rig.command("lessons", "import", file, *options)

    rig.load = load
    return rig


def lessons(rig, *names):
    return sorted([each[name] for name in names] for each in rig.ok("lesson/list")["lessons"])


def test_usual_spellings_of_days_and_times():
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
        assert parse_time(cell) == 810, cell
    assert parse_time("12:15 am") == 15
    assert parse_time("12 pm") == 720
    assert parse_time("9") == 540
    for cell in ("8.3", "0.35", "25:00", "first"):
        with pytest.raises(ValueError, match="expected a time"):
            parse_time(cell)


def test_tables_as_schools_keep_them(rig, tmp_path):
    chinese = "课程表\n\n课程;教室;班级;星期;时间;教师\n数学;101;一班;周一;8:00-8:45;王\n".encode(
        "gbk"
    )
    assert "1 added" in rig.load(chinese, "--dry-run").stdout
    assert lessons(rig) == []
    rig.load(chinese)
    assert "1 unchanged" in rig.load(chinese).stdout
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
    rig.load((tmp_path / "t.xlsx").read_bytes())
    assert lessons(
        rig, "name", "room", "days", "from", "to", "late_after_minutes", "valid_until"
    ) == [
        ["Biology", "lab", ["mon", "thu"], "09:00", "09:50", 10, "2099-06-30"],
        ["数学", "101", ["mon"], "08:00", "08:45", 5, None],
    ]
    assert "1 removed" in rig.load(chinese, "--remove-missing").stdout


def test_each_bad_row_is_named_and_nothing_goes_in(rig):
    rows = [
        "A,lab,7b,mon,9:00,10:00",
        "B,lab,8a,mon,9:30,11:00",
        "C,gym,7b,tue,9:00,10:00",
        "D,lab,,tue,9:00,10:00",
        "E,lab,7b,someday,9:00,10:00",
        "F,lab,7b,wed,11:30,1:00",
    ]
    done = rig.load("\n".join(["subject,room,class,day,start,end", *rows]))
    causes = [
        "has the room lab",
        "no room 'gym'",
        "Give `--group`",
        "not a day",
        "ends before it starts",
    ]
    for number, (line, cause) in enumerate(zip(done.stderr.splitlines(), causes, strict=False), 3):
        assert line.startswith(f"Row {number}:"), line
        assert cause in line, line
    assert len(done.stderr.splitlines()) == 6
    assert lessons(rig) == []
    kept = "\n".join(["subject,room,class,day,start,end", rows[0], *rows[2:4]])
    assert "2 added" in rig.load(kept, "--skip-other-rooms", "--group", "9c").stdout


def test_calendar_with_recurrences(rig):
    today = datetime.datetime.now(datetime.UTC).date()
    monday = today + datetime.timedelta(days=14 - today.weekday())

    def week(number, time=""):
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
    assert "The event 'Assembly': It has no `group`" in rig.load(calendar).stderr
    assert "'Trip' lasts all day" in rig.load(calendar, "--group", "7b").stdout
    period = {"from": str(monday), "to": str(monday + datetime.timedelta(weeks=8))}
    held = [
        each for each in rig.ok("lesson/calendar", **period)["sittings"] if not each["cancelled"]
    ]
    assert [
        (each["name"], each["date"].replace("-", "")) for each in held if each["name"] != "Assembly"
    ] == [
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
    assert "4 unchanged" in rig.load(calendar, "--group", "7b").stdout
    assert (
        "cannot be read"
        in rig.load(calendar.replace("FREQ=WEEKLY;BYDAY", "FREQ=SECONDLY;BYDAY")).stderr
    )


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
def test_half_of_the_day_that_is_said_once_holds_for_both_times(cell, start, end):
    assert parse_time_range(cell) == (parse_time(start), parse_time(end))


def test_importing_again_keeps_what_the_file_has_no_column_for(rig):
    rig.load("id,subject,room,class,day,time,late,term end\nb,Bio,lab,7b,mon,9-10,9,2099-06-30\n")
    again = rig.load("id,room,class,day,time,late\nb,lab,7b,mon,9-10,n/a\n")
    assert "1 unchanged" in again.stdout
    rig.load("id,room,class,day,time,term end\nb,lab,7b,mon,9-10,\n")
    assert lessons(rig, "name", "valid_until") == [["Bio", None]]


def test_longer_term_changes_a_lesson_and_the_next_term_does_not_replace_it(rig):
    table = "subject,room,class,day,time,term start,term end\nBio,lab,7b,mon,9-10,{},{}\n"
    rig.load(table.format("", "2099-06-30"))
    assert "1 changed" in rig.load(table.format("", "2099-07-15")).stdout
    assert "has the room" in rig.load(table.format("2099-07-01", "2099-12-15")).stderr
    assert "1 added" in rig.load(table.format("2099-09-01", "2099-12-15")).stdout
    assert lessons(rig, "valid_until") == [["2099-07-15"], ["2099-12-15"]]


def calendar_of(*lines):
    event = ["BEGIN:VEVENT", "UID:1", "SUMMARY:数学", "LOCATION:lab", *lines, "END:VEVENT"]
    return "\r\n".join(["BEGIN:VCALENDAR", "VERSION:2.0", *event, "END:VCALENDAR", ""])


def ahead(days):
    return datetime.datetime.now(ZoneInfo("Europe/Madrid")).date() + datetime.timedelta(days=days)


def test_calendar_folded_inside_a_character_or_with_stray_spaces(rig):
    rule = f"RRULE:FREQ=WEEKLY;UNTIL={ahead(21):%Y%m%d}"
    text = calendar_of(f"DTSTART:{ahead(7):%Y%m%d}T090000", "DURATION:PT1H", rule, "CATEGORIES:")
    folded = text.encode().replace("数".encode(), b"\xe6\r\n \x95\xb0")
    assert "1 added" in rig.load(folded, "--group", "7b").stdout
    assert "1 unchanged" in rig.load(text.replace("\r\n", " \r\n"), "--group", "7b").stdout
    longer = text.replace(rule, "RRULE:FREQ=WEEKLY;COUNT=5")
    rig.ok("lesson/cancel", lesson=lessons(rig, "id")[0][0], date=str(ahead(14)))
    said = rig.load(longer, "--group", "7b").stdout
    assert "1 changed" in said
    assert f"no longer cancelled on {ahead(14)}" in said
    assert lessons(rig, "name", "valid_until") == [["数学", str(ahead(35))]]


def test_calendar_is_read_by_the_bridges_days_and_never_by_a_guessed_zone(rig):
    def load(start):
        return rig.load(calendar_of(start, "DURATION:PT20M"), "--group", "7b")

    assert "'Mars' is unknown" in load(f"DTSTART;TZID=Mars:{ahead(7):%Y%m%d}T090000").stderr
    load(f"DTSTART:{ahead(-1):%Y%m%d}T233000Z")
    load(f"DTSTART:{ahead(728):%Y%m%d}T090000")
    assert lessons(rig, "valid_from", "valid_until") == [[str(ahead(n))] * 2 for n in (0, 728)]


@pytest.mark.parametrize("zone", ["", ";TZID=America/New_York", ";TZID=Asia/Shanghai"])
@pytest.mark.parametrize("until", ["", "T120000"])
def test_last_day_of_a_recurrence_has_its_lesson(zone, until):
    start = f"DTSTART{zone}:{ahead(7):%Y%m%d}T120000"
    rule = f"RRULE:FREQ=DAILY;UNTIL={ahead(9):%Y%m%d}{until}"
    findings = Findings()
    calendar = calendar_of(start, "DURATION:PT1H", rule)
    read_calendar(calendar, ZoneInfo("Europe/Madrid"), ahead(0), findings)
    assert max(each.fields["valid_until"] for each in findings.entries) == ahead(9)
