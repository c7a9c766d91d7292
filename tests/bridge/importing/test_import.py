"""The commands `tapgate people import` and `tapgate people export`, against a running bridge."""

import base64
import csv
import datetime
import json
import os
import pty
import select
import signal
import subprocess

import openpyxl
import pytest

from tests.support.building import ANA, BEN, STRANGER
from tests.support.imports import import_people
from tests.support.processes import TAPGATE
from tests.support.waiting import wait_for


@pytest.fixture
def rig(building):
    return building(name="Front Door")


def workbook(tmp_path, formats=(), **sheets):
    """An XLSX file with the rows of each sheet. `formats` maps cells to their number formats."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, number_format in dict(formats).items():
            sheet[cell].number_format = number_format
    book.save(tmp_path / "made.xlsx")
    return (tmp_path / "made.xlsx").read_bytes()


def fields_by_id(rig, *names):
    return {each["id"]: [each[name] for name in names] for each in rig.people(limit=1000)}


def csv_of_people(count):
    rows = "".join(f"{n},Person {n},B0{n:06X}\n" for n in range(1, count + 1))
    return "id,name,card\n" + rows


def test_files_are_read_in_the_usual_formats_encodings_and_layouts(rig, tmp_path):
    heading = [["Staff list"], [], ["CARD", "Remarks", "Name", "ID", "Expires"]]
    zoe = [BEN, "a, b; c", "Zoë", 7]
    text_rows = [*heading, [*zoe, "25 Jan 2027"], ["", ""]]
    sheet_rows = [*heading, [*zoe, datetime.date(2027, 1, 25)]]
    files = {"xlsx": workbook(tmp_path, Notes=[["nothing"]], People=sheet_rows)}
    for separator, encoding in [
        (",", "utf-8-sig"),
        (";", "cp1252"),
        ("\t", "utf-16"),
        ("|", "utf-8"),
    ]:
        with (tmp_path / "made").open("w", encoding=encoding, newline="") as made:
            csv.writer(made, delimiter=separator).writerows(text_rows)
        files[encoding] = (tmp_path / "made").read_bytes()
    for kind, content in files.items():
        done = import_people(rig, content, "--dry-run")
        assert f"+ Zoë (7); cards {BEN}; valid_until 2027-01-25\n" in done.stdout, (kind, done)
        assert "not imported: Remarks" in done.stdout
    assert len(rig.people()) == 1
    chinese = "三年级名单\n序号,学号,姓,名,卡号,班级,状态\n"
    chinese += f"1,2026001.0,张,伟,{BEN},三年级、Staff,正常\n合计,1"
    assert import_people(rig, chinese.encode("gbk")).returncode == 0
    assert fields_by_id(rig, "name", "groups")["2026001"] == ["张伟", ["三年级", "staff"]]
    assert rig.tap_reason(BEN) == "allowed"


def test_dry_run_shows_the_difference_and_the_import_makes_it(rig):
    rig.set_person(id="ben", name="Ben", cards=[BEN], uses=3)
    rig.set_person(id="cleo", name="Cleo")
    content = f"id,name,card\nANA,Ana García,{BEN}\nben,Ben,{ANA}\nben,,{STRANGER}\n,Dan,\n"
    before = rig.people()
    seq = rig.ok("bridge/ping")["seq"]
    assert import_people(rig, content, "--dry-run", "--remove-missing").stdout.splitlines() == [
        "Column  Field  Sample",
        "id      id     ANA",
        "name    name   Ana García",
        f"card    cards  {BEN}",
        "",
        "Row 5: It has one cell only. Is it a person, or a title?",
        f"~ Ana García (ana); cards {ANA} -> {BEN}",
        f"~ Ben (ben); cards {BEN} -> {ANA}, {STRANGER}",
        "+ Dan (p1)",
        "- Cleo (cleo)",
        "A dry run, so nothing has changed: 1 added, 2 changed, 1 removed, 0 unchanged.",
    ]
    assert rig.people() == before
    assert rig.ok("bridge/ping")["seq"] == seq
    import_people(rig, content, "--remove-missing")
    assert fields_by_id(rig, "cards", "groups", "uses") == {
        "ana": [[BEN], ["staff"], None],
        "ben": [[ANA, STRANGER], [], 3],
        "p1": [[], [], None],
    }
    assert [each["type"] for each in rig.ok("events/since", seq=seq)["events"]] == [
        "person_removed",
        "person_changed",
        "person_changed",
        "person_added",
        "people_imported",
    ]
    assert "Cleo" not in json.dumps(rig.ok("events/since"))
    assert "0 added, 0 changed, 0 removed, 3 unchanged" in import_people(rig, content).stdout


def test_bad_rows_stop_the_whole_import_and_each_is_named_with_its_cause(rig):
    content = (
        "Title\n"
        "\n"
        "id,name,card,groups,until\n"
        f"1,Good,{BEN},new,\n"
        "2,B,1.23E+09,,\n"
        "3,C,,,01/02/2027\n"
        f"4,D,{ANA},,\n"
        f"5,E,{BEN},,\n"
        "1,Other,,,\n"
        "6,Smith, Jo,,,x\n"
        "7,#REF!,,,\n"
    )
    done = import_people(rig, content)
    causes = [
        "Row 5: card: a spreadsheet has turned the card into 1.23E+09",
        "Row 6: until: '01/02/2027' may be 2027-01-02 or 2027-02-01",
        f"Row 7: The card {ANA} is held by 'ana'",
        f"Row 8: The card {BEN} is also held by the person in row 4",
        "Row 9: It is the same person as row 4, with another name",
        "Row 10: It has more cells than the header",
        "Row 11: name: the cell shows the error #REF!",
        "Nothing has been imported",
    ]
    for line, cause in zip(done.stderr.splitlines(), causes, strict=True):
        assert line.startswith(cause), line
    assert done.returncode == 1
    assert len(rig.people()) == 1
    assert len(rig.ok("group/list")["groups"]) == 1


def test_files_that_cannot_be_read_say_why(rig, tmp_path):
    table = [["name", "card"], ["A", BEN]]
    for content, options, cause in [
        ("", [], "is empty"),
        ("a,b\n1,2\n", [], "No header"),
        ('name,card\n"Ann,\nBob,\n', [], "Row 2 is broken"),
        ("name,card\n", ["--remove-missing"], "all would be removed"),
        ("ID,Name\n1,A\n\nID,Name,Class\n2,B,7b\n", [], "Row 4: It is another header"),
        (workbook(tmp_path, A=[["name", "until"], ["A", "=B1"]]), [], "formula has no result"),
        ("id,staff no,name\n", [], "both mean id"),
        (b"\xd0\xcf\x11\xe0old", [], "old .xls"),
        (b"PK\x03\x04broken", [], "not an XLSX"),
        ('{"list": []}', [], "esp-rfid"),
        (workbook(tmp_path, A=table, B=table), [], "Give `--sheet`"),
        (workbook(tmp_path, {"B2": "0.00E+00"}, A=[table[0], ["A", 12345600]]), [], "1.23E+07"),
        (
            workbook(tmp_path, A=[table[0], ["A", 2**55]]),
            ["--cards", "decimal-le"],
            "digits are lost",
        ),
    ]:
        done = import_people(rig, content, *options)
        assert done.returncode == 1, done
        assert cause in done.stderr, done
    padded = workbook(tmp_path, {"B2": "00000000"}, A=table, B=[table[0], ["Zeros", 123456]])
    assert "cards 00123456" in import_people(rig, padded, "--sheet", "B").stdout


def test_an_invisible_character_is_named(rig):
    done = import_people(rig, "id,name\n1,\x1b[1mAna\n")
    assert "Row 2: name: the cell holds the invisible character U+001B" in done.stderr


def test_rows_without_ids_are_matched_by_name_and_card_or_refused_if_ambiguous(rig):
    content = f"name,card\nana garcía,{ANA}\n张伟,{BEN}\n张伟,{STRANGER}\nNo Card,\n"
    assert "3 added, 1 changed" in import_people(rig, content).stdout
    rig.set_person(id="p3", cards=["B0000001"])
    rig.ok("person/lose_card", uid=BEN)
    again = import_people(rig, content).stdout
    assert "4 unchanged" in again
    assert f"The card {BEN} stays lost" in again
    for row, cause in [
        (f"Somebody Else,{ANA}", "held by 'ana'"),
        ("张伟,B0000002", "cannot be told whether this is 'p1'"),
        ("Twin,\nTwin,", "no card to tell them apart"),
    ]:
        assert cause in import_people(rig, f"name,card\n{row}\n").stderr


def test_access_list_of_uhppoted_is_imported_with_a_group_for_each_door(rig):
    content = (
        "Card Number\tPIN\tFrom\tTo\tFront Door\tGarage\n"
        f"{int(ANA, 16)}\t\t2020-01-01\t2099-12-31\tN\tY\n"
        f"{int(STRANGER, 16)}\t7531\t2020-01-01\t2099-12-31\tY\tN\n"
        "123465537\t\t2020-01-01\t2099-12-31\t29\tN\n"
    )
    assert "whose cards are decimal" in import_people(rig, content).stderr
    output = import_people(rig, content, "--cards", "decimal-be").stdout
    assert "no keypad" in output
    assert "'door-main-profile-29' is new, and opens no door" in output
    assert fields_by_id(rig, "groups") == {
        "ana": [["staff", "door-garage"]],
        "p1": [["door-main"]],
        "p2": [["door-main-profile-29"]],
    }
    assert rig.explain(STRANGER, at="2099-12-31T23:59") == "allowed"
    assert rig.explain(STRANGER, at="2100-01-01") == "expired"
    assert rig.explain(f"{123465537:08X}") == "no_permission"
    short = "Card Number\tFrom\tTo\tmain\n10058400\t2020-01-01\t2020-12-31\tY\n"
    assert "Wiegand-26" in import_people(rig, short, "--cards", "decimal-be", "--dry-run").stdout


def test_user_backup_of_esp_rfid_is_imported_with_its_access_types_and_expiry(rig):
    users = [
        {
            "uid": BEN.lower(),
            "username": "Ben",
            "acctype": 1,
            "acctype2": 1,
            "validsince": 0,
            "validuntil": 4200000000,
        },
        {"uid": "a1b2c3d4", "username": "Chief", "acctype": 99, "acctype2": None, "validuntil": 1},
        {"uid": "b0b0b0b1", "username": "Gone", "acctype": 0, "validuntil": 4200000000},
        {"uid": "b0b0b0b2", "username": "Late", "acctype": 1, "validuntil": 1600000000},
        {"uid": "edba996", "username": "Short", "acctype": 1, "validuntil": 4200000000},
    ]
    backup = json.dumps({"type": "esp-rfid-userbackup", "version": "v0.6", "list": users})
    refused = import_people(rig, backup)
    assert "Row 5: uid" in refused.stderr
    assert "leave out the zero" in refused.stdout
    assert "Row 5: Left without that card" in import_people(rig, backup, "--skip-bad-cards").stdout
    reasons = {user["username"]: rig.explain(user["uid"]) for user in users[:4]}
    assert reasons == {"Ben": "allowed", "Chief": "allowed", "Gone": "disabled", "Late": "expired"}
    assert fields_by_id(rig, "name", "groups")["p1"] == ["Ben", ["door-main", "door-relay-2"]]


@pytest.mark.parametrize("kind", ["csv", "tsv", "xlsx"])
def test_export_imports_back_unchanged_and_holds_no_formula(rig, tmp_path, kind):
    texts = [
        "=1+1",
        "+34 600",
        "-x",
        "@SUM(A1)",
        "'t Hart",
        "''",
        "007",
        "1E5",
        "12.0",
        "1 234",
        "#N/A",
        '="x"',
        'a "b"',
        "张\u3000伟",
        "42",
        "total",
        "1E+0",
    ]
    for number, text in enumerate(texts):
        rig.set_person(id=text, name=text, groups=[text, "staff"], cards=[f"00123{number:03}"])
    rig.set_person(
        name='O\'Neil, "Jo"; x',
        cards=[ANA, "1234E567"],
        lost_cards=[BEN],
        enabled=False,
        uses=0,
        valid_from="2026-01-02",
        valid_until="2027-01-02T00:00+01:00",
    )
    before = rig.people()
    file = tmp_path / f"out.{kind}"
    assert rig.command("people", "export", file).returncode == 0
    assert "exists" in rig.command("people", "export", file).stderr
    if kind == "xlsx":
        cells = [cell for row in openpyxl.load_workbook(file).active for cell in row]
        assert "f" not in {cell.data_type for cell in cells}  # The type of a formula.
    else:
        lines = file.read_text("utf-8-sig").splitlines()
        rows = csv.reader(lines, delimiter="," if kind == "csv" else "\t")
        cells = [cell for row in rows for cell in row]
        assert [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))] == []
    assert f"0 removed, {len(before)} unchanged" in rig.command("people", "import", file).stdout
    import_people(rig, "id,name\nonly,Only\n", "--remove-missing")
    rig.command("people", "import", file, "--remove-missing")
    assert rig.people() == before


@pytest.mark.process
@pytest.mark.real_limits
@pytest.mark.full
def test_large_import_shows_progress_and_is_one_event(rig, tmp_path):
    file = tmp_path / "many.csv"
    file.write_text(csv_of_people(20_000))
    screen, terminal = pty.openpty()
    command = [TAPGATE, "people", "import", file, "-c", rig.config]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=environment
    ) as running:
        shown = bytearray()
        while running.poll() is None:
            assert rig.tap_reason() == "allowed"
            readable, _, _ = select.select([screen], [], [], 0)
            if readable:
                shown += os.read(screen, 2**16)
        assert b"20000 added" in running.stdout.read()
    os.close(screen)
    os.close(terminal)
    assert b"%" in shown
    assert [each["added"] for each in rig.events("people_imported")] == [20_000]
    assert len(rig.events("person_added")) == 1
    assert len(rig.command("people", "list", "--json").stdout.splitlines()) == 20_001


@pytest.mark.process
@pytest.mark.parametrize("how", [pytest.param("cancel", marks=pytest.mark.full), "kill"])
def test_import_that_is_interrupted_while_it_writes_changes_nothing(rig, how):
    raw = csv_of_people(30_000).encode()
    chunk_bytes = 500_000
    upload = {}  # The first chunk names no upload, and its response gives the name.
    for offset in range(0, len(raw), chunk_bytes):
        data = base64.b64encode(raw[offset : offset + chunk_bytes]).decode()
        response = rig.ok("import/upload", **upload, offset=offset, data=data)
        upload = {"upload": response["upload"]}
    assert (
        rig.error_code("import/upload", **upload, offset=len(raw) + 1, data="") == "invalid_request"
    )
    rig.ok("import/start", **upload)
    assert rig.error_code("import/start", **upload) == "busy"
    wait_for(lambda: rig.ok("import/status", **upload).get("stage") == "writing", seconds=150)
    if how == "cancel":
        rig.ok("import/cancel", **upload)
        wait_for(lambda: rig.ok("import/status", **upload)["state"] == "cancelled")
    else:
        rig.restart(signal.SIGKILL)
        assert rig.error_code("import/status", **upload) == "not_found"
    wait_for(lambda: rig.call("person/set", person={"id": "later"})["status"] == "ok")
    assert list(fields_by_id(rig)) == ["ana", "later"]


def test_blank_merged_and_bad_cells_neither_grant_access_nor_take_a_card_away(rig, tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["ID", "Name", "Surname", "Card", "Until", "Active"],
        ["ana", "Ana", "García", "3.02E+09", "2020-06-30", "x"],
        ["tom", "Tom", "Jones", f"BAD;{BEN}"],
    ]:
        book.active.append(row)
    book.active.merge_cells("E2:E3")
    book.save(tmp_path / "merged.xlsx")
    assert (
        import_people(rig, (tmp_path / "merged.xlsx").read_bytes(), "--skip-bad-cards").returncode
        == 0
    )
    assert fields_by_id(rig, "name", "cards", "valid_until", "enabled") == {
        "ana": ["Ana García", [ANA], "2020-06-30", True],
        "tom": ["Tom Jones", [BEN], "2020-06-30", False],
    }
    rig.ok("person/lose_card", uid=ANA)
    refused = import_people(rig, f"name,card\nAna García,{STRANGER}\n", "--remove-missing")
    assert "cannot be told" in refused.stderr
    # These columns resemble those of uhppoted, where the last one would be a door.
    ordinary = f"Name,Card Number,From,To,Class,Photo consent\nEve,{STRANGER},,,7b,Y\n"
    assert "not imported: Photo consent" in import_people(rig, ordinary).stdout
