"""Attendance reports over MQTT, and the commands `tapgate attendance` and `tapgate lessons`."""

import codecs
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
    rig.set_time("2040-01-04T12:00")
    rig.ok("attendance/mark", lesson="maths", person="ana", status="excused", note="=1+1")
    return rig


def output_of(rig, *words):
    """Run a command, which must succeed, and return what it prints."""
    done = rig.command(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_rates_of_a_grouped_report_leave_out_excused_marks(rig):
    def rates(by, key, **filters):
        return {row[key]: row["rate"] for row in rig.report(by=by, **filters)}

    assert rates("person", "name") == {"Ana García": 0.5, "张伟": 0.3333}
    assert rates("day", "date") == {MONDAY: 1.0, "2040-01-03": 0.0, "2040-01-04": 0.0}
    assert rates("group", "group", group="7B") == {"7b": 0.4}
    assert rates("lesson", "name", person="ben") == {"Maths": 0.3333}
    assert rates("person", "person", status="excused") == {"ana": None}
    assert rig.report(room="elsewhere") == []


@pytest.mark.parametrize("by", [{}, {"by": "day"}])
def test_pages_of_a_report_add_up_to_the_whole_report(rig, by):
    period = {"from": MONDAY, "to": "2040-01-04"}
    rows = []
    page = {"more": True, "after": ""}
    while page["more"]:
        page = rig.ok("attendance/report", **period, **by, limit=1, after=page["after"])
        rows += page["rows"]
    assert rows == rig.report(**by)
    assert len(rows) == (3 if by else 6)
    assert rig.error_code("attendance/report", **period, **by, after="[[]]") == "invalid_request"
    assert rig.error_code("attendance/report", **period, **by, after="[-5]") == "invalid_request"


def test_report_is_printed_as_a_table_or_saved_as_a_file_with_its_text_intact(rig, tmp_path):
    lines = output_of(rig, "attendance", "report").splitlines()
    assert [line.split()[-1] for line in lines[:3]] == ["%", "50.0", "33.3"]
    assert "reader was unavailable" in lines[3]
    for name in ("r.csv", "r.xlsx"):
        output_of(rig, "attendance", "report", *PERIOD, "--by", "mark", "-o", tmp_path / name)
    assert (tmp_path / "r.csv").read_bytes().startswith(codecs.BOM_UTF8)
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1]["date"] == MONDAY
    assert rows[1]["name"] == "张伟"
    assert rows[1]["tapped_at"][:16] == f"{MONDAY} 09:10"
    assert rows[4]["note"] == "'=1+1"
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx").active
    # The type "s" is a string, and not a formula.
    cell_types = {cell.value: cell.data_type for row in sheet for cell in row}
    assert cell_types["=1+1"] == "s"
    assert cell_types["张伟"] == "s"


def test_lesson_can_be_set_marked_cancelled_and_removed_on_the_command_line(school):
    rig = school(at="10:00")
    assert "needs --room" in rig.command("lessons", "set", "art").stderr
    set_art = ["lessons", "set", "art"]
    output_of(rig, *set_art, "--room", "lab", "--group", "7b", "--hours", "mon 10:00-10:50")
    assert "Drawing" in output_of(rig, *set_art, "--name", "Drawing", "--late-after", 0)
    rig.tap_at("10:01")
    output_of(rig, "attendance", "mark", "lab", "张伟", "excused", "--note", "Dentist")
    register = output_of(rig, "attendance", "register", "lab")
    assert register.splitlines()[3].split()[-1] == "Dentist"
    assert "late" in register
    assert "The bridge was unavailable" in register
    assert json.loads(output_of(rig, "attendance", "inside", "--json"))["name"] == "Ana García"
    output_of(rig, "lessons", "cancel", "art", "2040-01-09")
    assert "cancelled days: 1" in output_of(rig, "lessons", "list")
    output_of(rig, "lessons", "remove", "art")
    output_of(rig, "lessons", "cancel", "art", MONDAY)
    assert "no lesson now" in output_of(rig, "attendance", "register", "lab")
    assert "Nothing from" in output_of(rig, "attendance", "visits")
