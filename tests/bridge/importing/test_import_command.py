"""What the import commands add to the bridge's work: flags, advice, pipes and a terminal."""

import os
import pty
import select
import subprocess

import pytest

from tests.support.building import ANA, BEN, STRANGER
from tests.support.imports import import_people
from tests.support.processes import REPOSITORY, TAPGATE
from tests.support.waiting import wait_for

ONLY_BEN = "id,name\nben,Ben\n"


@pytest.fixture
def rig(building):
    return building()


def ids(rig):
    return [person["id"] for person in rig.people(limit=1000)]


def test_refusal_shows_the_columns_and_the_flag_that_settles_it(rig):
    content = f"Name,Badge,Department,Renewal,Standing\nBen,{BEN},staff,2026-03-31,Lapsed\n"
    refused = import_people(rig, content)
    assert "Renewal     ?       2026-03-31" in refused.stdout
    assert "looks like a status. Give `--column 'TITLE=FIELD'` or `--ignore" in refused.stderr
    choices = ["--column", "Renewal=valid_until", "--ignore-column", "Standing"]
    assert import_people(rig, content, *choices).returncode == 0
    assert rig.tap_reason(BEN) == "expired"
    rig.restart()
    assert "valid_until (chosen earlier)" in import_people(rig, content, "--dry-run").stdout


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--column", "name"], "expected a title and a field"),
        (["--within", "staff"], "--within limits"),
        (["--disable-missing", "--remove-missing"], "Give either"),
    ],
)
def test_options_that_do_not_fit_together_are_refused(rig, options, cause):
    assert cause in import_people(rig, ONLY_BEN, *options).stderr
    assert ids(rig) == ["ana"]


def test_bridge_refuses_such_arguments_too(rig):
    upload = rig.ok("import/upload", data="")["upload"]
    for arguments in (
        {"within": "staff"},
        {"disable_missing": True, "remove_missing": True},
        {"disable_missing": True, "kind": "lessons"},
        {"columns": {"Name": 1}},
    ):
        assert rig.error_code("import/start", upload=upload, **arguments) == "invalid_request"


def test_disabling_many_needs_yes_and_keeps_their_history(rig):
    import_people(rig, "id,name\n" + "".join(f"{n},Pupil {n}\n" for n in range(9)))
    assert rig.tap_reason(ANA) == "allowed"
    refused = import_people(rig, ONLY_BEN, "--disable-missing")
    assert "disable 10 of 10 people" in refused.stderr
    assert "give `--yes`" in refused.stderr
    assert rig.explain(ANA) == "allowed"
    done = import_people(rig, ONLY_BEN, "--disable-missing", "--yes")
    assert "Disabled, as not in the file: 10" in done.stdout
    assert done.stdout.count("enabled yes -> no") == 10
    assert rig.tap_reason(ANA) == "disabled"
    assert rig.events("access_granted")[0]["name"] == "Ana García"


def test_replacement_card_outlasts_an_import_and_a_restore(rig, tmp_path):
    content = f"id,name,card,groups\nben,Ben,{BEN},staff\n"
    import_people(rig, content)
    rig.command("people", "edit", "ben", "--card", STRANGER)
    assert rig.command("backup", tmp_path / "backup.zip").returncode == 0
    rig.stop()
    assert rig.command("restore", tmp_path / "backup.zip").returncode == 0
    rig.start()
    assert "With `--overwrite`, the file wins." in import_people(rig, content).stdout
    assert rig.explain(STRANGER) == "allowed"
    assert rig.explain(BEN) == "unknown_card"


def test_erasure_leaves_nothing_of_what_a_file_said(rig, tmp_path):
    import_people(rig, "id,name\n7,Marta Quill\n")
    rig.ok("person/remove", person="7")
    rig.stop()
    assert b"Quill" not in (tmp_path / "data/access.db").read_bytes()


def test_file_is_read_from_a_pipe_and_a_script_is_not_asked(rig):
    command = [TAPGATE, "people", "import", "-", "--remove-missing", "-c", rig.config]
    failed_download = subprocess.run(command, input="", capture_output=True, text=True)
    assert failed_download.returncode == 1
    assert "Nothing has been imported from standard input" in failed_download.stderr
    subprocess.run(command, input=ONLY_BEN, capture_output=True, text=True, check=True)
    assert ids(rig) == ["ben"]


@pytest.mark.parametrize(
    ("source", "answer", "adds_meanwhile", "is_erased"),
    [
        ("file", "", False, False),
        pytest.param("pipe", "y", False, True, marks=pytest.mark.full),
        pytest.param("file", "y", True, False, marks=pytest.mark.full),
    ],
)
def test_terminal_lists_everyone_to_be_erased_and_asks(
    rig, source, answer, adds_meanwhile, is_erased
):
    import_people(rig, "id,name\n" + "".join(f"{n},Pupil {n}\n" for n in range(60)))
    file = rig.config.with_name("new.csv")
    file.write_text(ONLY_BEN)
    screen, terminal = pty.openpty()
    shown = bytearray()

    def has_shown(text):
        while select.select([screen], [], [], 0)[0]:
            shown.extend(os.read(screen, 2**16))
        return text in shown

    name = "-" if source == "pipe" else file
    command = [TAPGATE, "people", "import", name, "--remove-missing", "-c", rig.config]
    with file.open() as piped:
        stdin = piped if source == "pipe" else terminal
        with subprocess.Popen(command, stdin=stdin, stdout=terminal, stderr=terminal) as running:
            wait_for(lambda: has_shown(b"Erase these 61 people"))
            assert shown.count(b"- Pupil") == 60
            if adds_meanwhile:
                rig.set_person(id="cleo", name="Cleo")
            os.write(screen, f"{answer}\n".encode())
            wait_for(lambda: has_shown(b"") and running.poll() is not None)
    os.close(screen)
    os.close(terminal)
    assert (running.returncode == 0) == is_erased
    assert ("ana" not in ids(rig)) == is_erased


def test_sample_files_import_with_every_column(importer):
    people = importer.import_people((REPOSITORY / "examples/people.csv").read_text())
    lessons = importer.import_lessons((REPOSITORY / "examples/timetable.csv").read_text())
    for outcome in (people, lessons):
        assert outcome.status["added"] == 3
        assert all(outcome.fields.values())
