"""Reports, and `attendance` and `lessons` on the command line."""

import csv
import json

import openpyxl
import pytest

from tests.support.building import BEN, MATHS
from tests.support.clock import MONDAY

PERIOD = ["--from", MONDAY, "--to", "2040-01-31"]


@pytest.fixture
def rig(school):
    """Ana is present, absent and excused. Ben is late, and absent twice."""
    rig = school()
    rig.ok("lesson/set", lesson=MATHS | {"days": ["mon-wed"]})
    rig.tap_at("09:00")
    rig.tap_at("09:10", BEN)
    rig.go_to("2040-01-04T12:00")
    rig.ok("attendance/mark", lesson="maths", person="ana", status="excused", note="=1+1")
    return rig


def out(rig, *words):
    done = rig.command(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_sums_have_rates_that_leave_out_the_excused(rig):
    def rates(by, key, **filters):
        return {row[key]: row["rate"] for row in rig.report(by=by, **filters)}

    assert rates("person", "name") == {"Ana García": 0.5, "张伟": 0.3333}
    assert rates("day", "date") == {MONDAY: 1.0, "2040-01-03": 0.0, "2040-01-04": 0.0}
    assert rates("group", "group", group="7B") == {"7b": 0.4}
    assert rates("lesson", "name", person="ben") == {"Maths": 0.3333}
    assert rates("person", "person", status="excused") == {"ana": None}
    assert rig.report(room="elsewhere") == []


@pytest.mark.parametrize("by", [{}, {"by": "day"}])
def test_pages_add_up_to_the_whole(rig, by):
    rows, page, period = [], {"more": True, "after": ""}, {"from": MONDAY, "to": "2040-01-04"}
    while page["more"]:
        page = rig.ok("attendance/report", **period, **by, limit=1, after=page["after"])
        rows += page["rows"]
    assert rows == rig.report(**by)
    assert len(rows) == (3 if by else 6)
    assert rig.code("attendance/report", **period, **by, after="[[]]") == "invalid_request"


def test_report_as_a_table_and_as_files_that_keep_their_text(rig, tmp_path):
    lines = out(rig, "attendance", "report").splitlines()
    assert [line.split()[-1] for line in lines[:3]] == ["%", "50.0", "33.3"]
    assert "reader was unavailable" in lines[3]
    for name in ("r.csv", "r.xlsx"):
        out(rig, "attendance", "report", *PERIOD, "--by", "mark", "-o", tmp_path / name)
    assert (tmp_path / "r.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1]["date"] == MONDAY
    assert rows[1]["name"] == "张伟"
    assert rows[1]["tapped_at"][:16] == f"{MONDAY} 09:10"
    cells = {
        cell.value: cell.data_type
        for row in openpyxl.load_workbook(tmp_path / "r.xlsx").active
        for cell in row
    }
    assert rows[4]["note"] == "'=1+1"
    assert cells["=1+1"] == "s"
    assert cells["张伟"] == "s"


def test_a_teachers_day_on_the_command_line(school):
    rig = school(at="10:00")
    assert "needs --room" in rig.command("lessons", "set", "art").stderr
    out(
        rig,
        "lessons",
        "set",
        "art",
        "--room",
        "lab",
        "--group",
        "7b",
        "--hours",
        "mon 10:00-10:50",
    )
    assert "Drawing" in out(rig, "lessons", "set", "art", "--name", "Drawing", "--late-after", 0)
    rig.tap_at("10:01")
    out(rig, "attendance", "mark", "lab", "张伟", "excused", "--note", "Dentist")
    register = out(rig, "attendance", "register", "lab")
    assert [line.split()[-1] for line in register.splitlines()[3:4]] == ["Dentist"]
    assert "late" in register
    assert "The bridge was unavailable" in register
    assert json.loads(out(rig, "attendance", "inside", "--json"))["name"] == "Ana García"
    out(rig, "lessons", "cancel", "art", "2040-01-09")
    assert "cancelled days: 1" in out(rig, "lessons", "list")
    out(rig, "lessons", "remove", "art")
    out(rig, "lessons", "cancel", "art", MONDAY)
    assert "no lesson now" in out(rig, "attendance", "register", "lab")
    assert "Nothing from" in out(rig, "attendance", "visits")
