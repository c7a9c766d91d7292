"""An import refuses files that are made to exhaust memory or time, such as ZIP bombs.

The importer runs as a process with limits on both, so a missing check fails the test.
"""

import io
import json
import os
import sys
import textwrap
import zipfile
import zlib
from datetime import UTC, datetime

import pytest

from tests.support.capped import run_capped
from tests.support.marks import slow_ones_in_full
from tests.support.workbooks import SHEET, STRINGS, row_of, sheet_of, workbook_of

HEADER = row_of("name", "card")
GOOD_WORKBOOK = workbook_of(sheet_of(HEADER, row_of("Ben", "B0000001")))
NEXT_YEAR = datetime.now(UTC).year + 1


@pytest.fixture
def load(tmp_path):
    """A function that runs the importer's process on a file, as the bridge does.

    It returns the final state of the import, and the texts of its problems.
    """

    def run(content, kind="people"):
        file = tmp_path / "file"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        with file.open() as stdin, (tmp_path / "report").open("w+") as report:
            job = {
                "folder": str(tmp_path),
                "zone": "Europe/Madrid",
                "report": report.fileno(),
                "doors": {},
                "rooms": {"lab": "lab"},
                "options": {"kind": kind, "group": "7b"},
            }
            command = sys.executable, "-m", "tapgate.importing", json.dumps(job)
            done = run_capped(*command, stdin=stdin, pass_fds=[report.fileno()])
            report.seek(0)
            findings = [json.loads(line) for line in report]
        problems = [finding["text"] for finding in findings if finding["kind"] == "problem"]
        return json.loads(done.stdout.splitlines()[-1])["state"], "\n".join(problems)

    return run


def zip_bomb(part, filler, mebibytes, stated_size=None):
    """A good workbook in which `part` unpacks to that many MiB of `filler`.

    With `stated_size`, the archive claims that the part has only that many bytes.
    """
    block = filler * (2**20 // len(filler))
    # A full flush makes a compressed block independent, so it can be repeated as it is.
    compressor = zlib.compressobj(wbits=-zlib.MAX_WBITS)
    compressed_block = compressor.compress(block) + compressor.flush(zlib.Z_FULL_FLUSH)
    compressed = compressed_block * mebibytes + compressor.flush()

    size = stated_size or len(block) * mebibytes
    checksum = 0
    if size < 256 * 2**20:  # A larger part is refused before its checksum is read.
        for start in range(0, size, len(block)):
            checksum = zlib.crc32(block[: size - start], checksum)

    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(GOOD_WORKBOOK)) as good, zipfile.ZipFile(file, "w") as bomb:
        for name in good.namelist():
            bomb.writestr(name, compressed if name == part else good.read(name))
        # The compressed bytes were stored as they are. Now label them as compressed.
        entry = bomb.getinfo(part)
        entry.compress_type = zipfile.ZIP_DEFLATED
        entry.file_size = size
        entry.CRC = checksum
    return file.getvalue()


def workbook_with_extra_parts(count):
    file = io.BytesIO(GOOD_WORKBOOK)
    with zipfile.ZipFile(file, "a") as archive:
        for number in range(count):
            archive.writestr(str(number), "")
    return file.getvalue()


def calendar(*rules, start=f"DTSTART:{NEXT_YEAR}0301T090000", before="", more=""):
    """An iCalendar file with one event for each recurrence rule."""
    events = "".join(
        f"BEGIN:VEVENT\nUID:{n}\nSUMMARY:Maths\n{start}\nDURATION:PT1H\nRRULE:{rule}\nEND:VEVENT\n"
        for n, rule in enumerate(rules)
    )
    return f"BEGIN:VCALENDAR\n{before}{events}{more}END:VCALENDAR\n"


def calendar_with_own_zone(rule):
    """A calendar that defines its own time zone, whose changes of offset follow `rule`."""
    offsets = "DTSTART:19700101T000000\nTZOFFSETFROM:+0100\nTZOFFSETTO:+0200"
    kinds = "".join(f"BEGIN:{k}\n{offsets}\n{rule}\nEND:{k}\n" for k in ("STANDARD", "DAYLIGHT"))
    zone = f"BEGIN:VTIMEZONE\nTZID:Own\n{kinds}END:VTIMEZONE\n"
    return calendar("FREQ=WEEKLY", start=f"DTSTART;TZID=Own:{NEXT_YEAR}0301T090000", before=zone)


def by_every(part, count):
    return f";BY{part}={','.join(map(str, range(count)))}"


EVERY_SECOND = by_every("HOUR", 24) + by_every("MINUTE", 60) + by_every("SECOND", 60)
MOVED_BACK = (
    f"BEGIN:VEVENT\nUID:0\nRECURRENCE-ID;RANGE=THISANDFUTURE:90000301T090000\n"
    f"DTSTART:{NEXT_YEAR}0301T090000\nDURATION:PT1H\nEND:VEVENT\n"
)
# Each bomb is a function that makes the file, and a text that the refusal must contain.
PEOPLE_BOMBS = {
    "sheet of gigabytes": (lambda: zip_bomb(SHEET, b"<row/>", 4000), "unpacks to more than 256"),
    "strings of gigabytes": (lambda: zip_bomb(STRINGS, b"a", 4000), "unpacks to more than 256"),
    "sheet with a false size": (
        lambda: zip_bomb(SHEET, b" ", 4000, stated_size=500),
        "larger than the workbook says",
    ),
    "styles with a false size": (
        lambda: zip_bomb("xl/styles.xml", b" ", 4000, stated_size=500),
        "larger than the workbook says",
    ),
    "compressed with bzip2": (lambda: workbook_of(b"", method=zipfile.ZIP_BZIP2), "is packed"),
    "many parts": (lambda: workbook_with_extra_parts(10_000), "more than 10,000 parts"),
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
        lambda: zip_bomb(STRINGS, b'<!DOCTYPE a [<!ENTITY a "b">]><a>&a;</a>'.ljust(2**20), 1),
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
LESSON_BOMBS = {
    "every second": (lambda: calendar("FREQ=SECONDLY"), "repeats too often"),
    "every second of each day": (lambda: calendar(f"FREQ=DAILY{EVERY_SECOND}"), "too often"),
    "an interval of 0": (lambda: calendar("FREQ=DAILY;INTERVAL=0"), "INTERVAL"),
    "30 February": (
        lambda: calendar(*["FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30"] * 100),
        "falls on no day",
    ),
    "since the year 1": (
        lambda: calendar(*["FREQ=DAILY"] * 100, start="DTSTART:00010102T090000"),
        "repeats too often",
    ),
    "many endless events": (
        lambda: calendar(*["FREQ=DAILY"] * 2000, start="DTSTART:20260301T090000"),
        "more than 1,000,000 dates",
    ),
    "a zone that changes every second": (
        lambda: calendar_with_own_zone("RRULE:FREQ=SECONDLY"),
        "too often",
    ),
    "a zone with endless exceptions": (
        lambda: calendar_with_own_zone("RRULE:FREQ=YEARLY\nEXRULE:FREQ=SECONDLY"),
        "too often",
    ),
    "a series moved by millennia": (lambda: calendar("FREQ=DAILY", more=MOVED_BACK), "moves"),
}
SLOW_BOMBS = [
    "more than fits in memory",
    "short rows under a wide header",
    "long cells of digits",
    "one endless row",
    "many lines",
    "many strings",
    "a row far down",
    "many endless events",
    "many cells",
    "cells far to the right",
    "one huge string",
    "one long string, often",
]


@pytest.mark.parametrize("name", slow_ones_in_full([*PEOPLE_BOMBS, *LESSON_BOMBS], SLOW_BOMBS))
def test_bomb_is_refused_with_its_cause(load, name):
    make, cause = (PEOPLE_BOMBS | LESSON_BOMBS)[name]
    state, problems = load(make(), "people" if name in PEOPLE_BOMBS else "lessons")
    assert state == "refused", problems[:300]
    assert cause in problems, problems[:300]


@pytest.mark.full
def test_large_but_harmless_files_are_imported(load):
    formatted = sheet_of(HEADER, row_of("Ben", "B0000001"), b'<row r="1048576"><c s="0"/></row>')
    largest_sheet = workbook_of(b'<dimension ref="A1:XFD1048576"/>' + formatted)
    many_empty_rows = "name,card\nCleo,B0000002\n" + ",\n" * 1_048_574
    weekly_since_1970 = calendar("FREQ=WEEKLY", start="DTSTART:19700105T120000")
    mondays_on_29_february = calendar("FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=29;BYDAY=MO")
    done_without_problems = ("done", "")
    assert load(largest_sheet) == done_without_problems
    assert load(many_empty_rows) == done_without_problems
    assert load(weekly_since_1970, "lessons") == done_without_problems
    assert load(mondays_on_29_february, "lessons") == done_without_problems


def test_upload_over_the_size_limit_is_refused_and_never_held_in_memory(tmp_path):
    program = textwrap.dedent("""
        import itertools, pathlib, sys
        from tapgate.common.errors import RequestError
        from tapgate.importing.imports import Imports

        imports = Imports(pathlib.Path(sys.argv[1]), None)
        name = None
        try:
            for offset in itertools.count(0, 2**23):
                name = imports.add(name, offset, bytes(2**23))["upload"]
        except RequestError as error:
            print(offset // 2**20, error.code, error)
    """)
    # Each further arena of malloc would reserve address space, which counts against the limit.
    environment = {**os.environ, "MALLOC_ARENA_MAX": "1"}
    done = run_capped(sys.executable, "-c", program, tmp_path, megabytes=200, env=environment)
    assert done.stdout == "256 too_large A file may be 256 MiB at most.\n"
