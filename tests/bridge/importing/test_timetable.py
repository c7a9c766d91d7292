"""`lessons import`. The importing process has the real clock, so the dates here are far ahead."""

import datetime

import openpyxl
import pytest

from tapgate.importing._lesson_rows import _days, _minute


@pytest.fixture
def site(plan, tmp_path):
    site = plan(
        {"door": None, "room": "lab"},
        {"id": "b", "door": None, "room": "101"},
        rooms={"lab": {"name": "Science Lab"}},
    )
    site.start()

    def load(content, *options):
        (file := tmp_path / "timetable").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return site.command("lessons", "import", file, *options)

    site.load = load
    return site


def lessons(site, *names):
    return sorted([each[name] for name in names] for each in site.ok("lesson/list")["lessons"])


def test_usual_spellings_of_days_and_times():
    for cell in (
        "Mon-Wed",
        "Monday, Tuesday & Wed",
        "mon to wed",
        "周一至周三",
        "星期一、二、三",
        "1,2,3",
        "Mon/Tue/Wed",
    ):
        assert _days(cell) == ("mon", "tue", "wed"), cell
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
        assert _minute(cell) == 810, cell
    assert (_minute("12:15 am"), _minute("12 pm"), _minute("9")) == (15, 720, 540)
    for cell in ("8.3", "0.35", "25:00", "first"):
        with pytest.raises(ValueError, match="expected a time"):
            _minute(cell)


def test_tables_as_schools_keep_them(site, tmp_path):
    chinese = "课程表\n\n课程;教室;班级;星期;时间;教师\n数学;101;一班;周一;8:00-8:45;王\n".encode(
        "gbk"
    )
    assert "1 added" in site.load(chinese, "--dry-run").stdout
    assert lessons(site) == []
    site.load(chinese)
    assert "1 unchanged" in site.load(chinese).stdout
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
    site.load((tmp_path / "t.xlsx").read_bytes())
    assert lessons(
        site, "name", "room", "days", "from", "to", "late_after_minutes", "valid_until"
    ) == [
        ["Biology", "lab", ["mon", "thu"], "09:00", "09:50", 10, "2099-06-30"],
        ["数学", "101", ["mon"], "08:00", "08:45", 5, None],
    ]
    assert "1 removed" in site.load(chinese, "--remove-missing").stdout


def test_each_bad_row_is_named_and_nothing_goes_in(site):
    rows = [
        "A,lab,7b,mon,9:00,10:00",
        "B,lab,8a,mon,9:30,11:00",
        "C,gym,7b,tue,9:00,10:00",
        "D,lab,,tue,9:00,10:00",
        "E,lab,7b,someday,9:00,10:00",
        "F,lab,7b,wed,11:30,1:00",
    ]
    done = site.load("\n".join(["subject,room,class,day,start,end", *rows]))
    causes = [
        "has the room lab",
        "no room 'gym'",
        "Give `--group`",
        "not a day",
        "ends before it starts",
    ]
    for number, (line, cause) in enumerate(zip(done.stderr.splitlines(), causes, strict=False), 3):
        assert (line.startswith(f"Row {number}:"), cause in line) == (True, True), line
    assert (len(done.stderr.splitlines()), lessons(site)) == (6, [])
    kept = "\n".join(["subject,room,class,day,start,end", rows[0], *rows[2:4]])
    assert "2 added" in site.load(kept, "--skip-other-rooms", "--group", "9c").stdout


def test_calendar_with_recurrences(site):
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
    assert "The event 'Assembly': It has no `group`" in site.load(calendar).stderr
    assert "'Trip' lasts all day" in site.load(calendar, "--group", "7b").stdout
    period = {"from": str(monday), "to": str(monday + datetime.timedelta(weeks=8))}
    held = [
        each for each in site.ok("lesson/calendar", **period)["sittings"] if not each["cancelled"]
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
    assert lessons(site, "name", "from", "group")[:3] == [
        ["Assembly", "08:00", "7b"],
        ["Week A", "10:00", "8a"],
        ["Week A", "15:00", "8a"],
    ]
    assert lessons(site, "name", "days", "valid_until")[0] == ["Assembly", ["mon", "fri"], None]
    assert "4 unchanged" in site.load(calendar, "--group", "7b").stdout
    assert (
        "cannot be read"
        in site.load(calendar.replace("FREQ=WEEKLY;BYDAY", "FREQ=SECONDLY;BYDAY")).stderr
    )
