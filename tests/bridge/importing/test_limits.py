"""Files that are made to take all memory or time are refused, with little of either."""

import io
import json
import os
import sys
import zipfile
import zlib
from datetime import UTC, datetime

import pytest

from tests.support.capped import run_capped
from tests.support.marks import slow_ones_in_full
from tests.support.workbooks import SHEET, STRINGS, row_of, sheet_of, workbook_of

HEADER = row_of("name", "card")
GOOD = workbook_of(sheet_of(HEADER, row_of("Ben", "B0000001")))
YEAR = datetime.now(UTC).year + 1


@pytest.fixture
def load(tmp_path):
    """Run the importing process as the bridge does. Gives its state and its problems."""

    def run(content, kind="people", **cap):
        (file := tmp_path / "file").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        with file.open() as given, (tmp_path / "report").open("w+") as report:
            job = {"folder": str(tmp_path), "zone": "Europe/Madrid", "report": report.fileno()}
            job |= {"doors": {}, "rooms": {"lab": "lab"}, "options": {"kind": kind, "group": "7b"}}
            command = sys.executable, "-m", "tapgate.importing", json.dumps(job)
            done = run_capped(*command, stdin=given, pass_fds=[report.fileno()], **cap)
            report.seek(0)
            problems = [
                line["text"] for line in map(json.loads, report) if line["kind"] == "problem"
            ]
        return json.loads(done.stdout.splitlines()[-1])["state"], "\n".join(problems)

    return run


def inflated(part, filler, mebibytes, stated=None):
    """A good workbook, one of whose parts is `filler` for so long, and may claim another size."""
    block, packer = filler * (2**20 // len(filler)), zlib.compressobj(wbits=-15)
    packed = (packer.compress(block) + packer.flush(zlib.Z_FULL_FLUSH)) * mebibytes + packer.flush()
    size, checksum = stated or len(block) * mebibytes, 0
    for start in range(0, size if size < 2**28 else 0, len(block)):
        checksum = zlib.crc32(block[: size - start], checksum)
    with (
        zipfile.ZipFile(io.BytesIO(GOOD)) as good,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        for name in good.namelist():
            new.writestr(name, packed if name == part else good.read(name))
        entry = new.getinfo(part)
        entry.compress_type, entry.file_size, entry.CRC = zipfile.ZIP_DEFLATED, size, checksum
    return file.getvalue()


def with_parts(count):
    with zipfile.ZipFile(file := io.BytesIO(GOOD), "a") as archive:
        for number in range(count):
            archive.writestr(str(number), "")
    return file.getvalue()


def calendar(*rules, start=f"DTSTART:{YEAR}0301T090000", before="", more=""):
    events = "".join(
        f"BEGIN:VEVENT\nUID:{n}\nSUMMARY:Maths\n{start}\nDURATION:PT1H\nRRULE:{rule}\nEND:VEVENT\n"
        for n, rule in enumerate(rules)
    )
    return f"BEGIN:VCALENDAR\n{before}{events}{more}END:VCALENDAR\n"


def own_zone(rule):
    offsets = "DTSTART:19700101T000000\nTZOFFSETFROM:+0100\nTZOFFSETTO:+0200"
    kinds = "".join(f"BEGIN:{k}\n{offsets}\n{rule}\nEND:{k}\n" for k in ("STANDARD", "DAYLIGHT"))
    zone = f"BEGIN:VTIMEZONE\nTZID:Own\n{kinds}END:VTIMEZONE\n"
    return calendar("FREQ=WEEKLY", start=f"DTSTART;TZID=Own:{YEAR}0301T090000", before=zone)


def every(part, count):
    return f";BY{part}={','.join(map(str, range(count)))}"


EVERY_SECOND = every("HOUR", 24) + every("MINUTE", 60) + every("SECOND", 60)
MOVED_BACK = (
    f"BEGIN:VEVENT\nUID:0\nRECURRENCE-ID;RANGE=THISANDFUTURE:90000301T090000\n"
    f"DTSTART:{YEAR}0301T090000\nDURATION:PT1H\nEND:VEVENT\n"
)
PEOPLE = {
    "sheet of gigabytes": (lambda: inflated(SHEET, b"<row/>", 4000), "unpacks to more than 256"),
    "strings of gigabytes": (lambda: inflated(STRINGS, b"a", 4000), "unpacks to more than 256"),
    "sheet that lies": (lambda: inflated(SHEET, b" ", 4000, 500), "larger than the workbook says"),
    "styles that lie": (
        lambda: inflated("xl/styles.xml", b" ", 4000, 500),
        "larger than the workbook says",
    ),
    "packed without a bound": (lambda: workbook_of(b"", method=zipfile.ZIP_BZIP2), "is packed"),
    "many parts": (lambda: with_parts(10_000), "more than 10,000 parts"),
    "one huge string": (
        lambda: workbook_of(b"", b"<si><t>" + b"a" * 2**27),
        "a text of more than 1 MiB",
    ),
    "many strings": (
        lambda: workbook_of(b"", b"<si/>" * 10_000_000),
        "more than 4,000,000 XML tags",
    ),
    "elements in elements": (lambda: workbook_of(b"<a>" * 3_000_000), "nested more than 64"),
    "entities": (
        lambda: inflated(STRINGS, b'<!DOCTYPE a [<!ENTITY a "b">]><a>&a;</a>'.ljust(2**20), 1),
        "not an XLSX workbook",
    ),
    "one endless row": (
        lambda: workbook_of(sheet_of(HEADER, b"<row>" + b"<c/>" * 10_000_000 + b"</row>")),
        "more than 100,000 XML tags in one row",
    ),
    "a row far down": (
        lambda: workbook_of(sheet_of(HEADER, b'<row r="4000000000"/>')),
        "more than 1,048,576 rows",
    ),
    "cells far to the right": (
        lambda: workbook_of(sheet_of(HEADER, b'<row><c r="XFD1"/></row>' * 100_000)),
        "more than 20,000,000 cells",
    ),
    "one long string, often": (
        lambda: workbook_of(
            sheet_of(HEADER, b'<row><c t="s"><v>0</v></c></row>' * 50_000),
            b"<si><t> " + b"a" * 500_000 + b"</t></si>",
        ),
        "more than 268,435,456 characters",
    ),
    "many lines": (lambda: "name,card\n" + "a\n" * 10_000_000, "more than 1,048,576 rows"),
    "many carriage returns": (lambda: "name" + "\r" * 2_000_000 + "a", "more than 1,048,576 rows"),
    "many cells": (lambda: "name,card\n" + "," * 30_000_000, "more than 20,000,000 cells"),
    "a wide header": (lambda: "name" + ",card" * 100_000, "more than 1,000 columns"),
    "short rows under a wide header": (
        lambda: "name" + "," * 999 + "\na" * 500_000,
        "more than 20,000,000 cells",
    ),
    "long cells of digits": (
        lambda: "name,until\n" + f"'{'1' * 130_000}x,{'1 jan ' * 20_000}\n" * 20,
        "expected 1 to 200 characters",
    ),
    "a long title over bad rows": (
        lambda: f"name,card{' ' * 100}{'x' * 100_000}\n" + "a,b\n" * 10_000,
        "is not a whole UID",
    ),
    "JSON in JSON": (lambda: '{"list":' + "[" * 1_000_000, "not valid JSON"),
    "more than fits in memory": (
        lambda: '{"list":[' + "{}," * 10_000_000 + "0]}",
        "needs more memory",
    ),
}
LESSONS = {
    "every second": (lambda: calendar("FREQ=SECONDLY"), "repeats too often"),
    "every second of each day": (lambda: calendar(f"FREQ=DAILY{EVERY_SECOND}"), "too often"),
    "no step": (lambda: calendar("FREQ=DAILY;INTERVAL=0"), "INTERVAL"),
    "30 February": (
        lambda: calendar(*["FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30"] * 100),
        "falls on no day",
    ),
    "since the year 1": (
        lambda: calendar(*["FREQ=DAILY"] * 100, start="DTSTART:00010102T090000"),
        "repeats too often",
    ),
    "many endless events": (lambda: calendar(*["FREQ=DAILY"] * 2000), "more than 1,000,000 dates"),
    "a zone that changes every second": (lambda: own_zone("RRULE:FREQ=SECONDLY"), "too often"),
    "a zone with endless exceptions": (
        lambda: own_zone("RRULE:FREQ=YEARLY\nEXRULE:FREQ=SECONDLY"),
        "too often",
    ),
    "a series moved by millennia": (lambda: calendar("FREQ=DAILY", more=MOVED_BACK), "moves"),
}
SLOW_BOMBS = ["many strings", "a row far down", "many endless events"]


@pytest.mark.parametrize("name", slow_ones_in_full([*PEOPLE, *LESSONS], SLOW_BOMBS))
def test_bomb_is_refused_with_its_cause(load, name):
    make, cause = (PEOPLE | LESSONS)[name]
    state, problems = load(make(), "people" if name in PEOPLE else "lessons")
    assert state == "refused", problems[:300]
    assert cause in problems, problems[:300]


def test_large_but_harmless_files_are_imported(load):
    formatted = sheet_of(HEADER, row_of("Ben", "B0000001"), b'<row r="1048576"><c s="0"/></row>')
    assert load(workbook_of(b'<dimension ref="A1:XFD1048576"/>' + formatted)) == ("done", "")
    assert load("name,card\nCleo,B0000002\n" + ",\n" * 1_048_574) == ("done", "")
    assert load(calendar("FREQ=WEEKLY", start="DTSTART:19700105T120000"), "lessons") == ("done", "")
    assert load(calendar("FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=29;BYDAY=MO"), "lessons") == ("done", "")


def test_upload_past_the_largest_file_is_refused_and_never_held_in_memory(tmp_path):
    program = """if True:
        import itertools, pathlib, sys
        from tapgate.common.errors import RequestError
        from tapgate.importing.imports import Imports

        imports, name = Imports(pathlib.Path(sys.argv[1]), None), None
        try:
            for offset in itertools.count(0, 2**23):
                name = imports.add(name, offset, bytes(2**23))["upload"]
        except RequestError as error:
            print(offset >> 20, error.code, error)
    """
    one_heap = {**os.environ, "MALLOC_ARENA_MAX": "1"}
    done = run_capped(sys.executable, "-c", program, tmp_path, megabytes=200, env=one_heap)
    assert done.stdout == "256 too_large A file may be 256 MiB at most.\n"
