"""A restore undoes no lock, lockdown, lost card or erasure, and is safe to kill at any point."""

import contextlib
import itertools
import shutil
import sqlite3
from pathlib import Path

import pytest

from tapgate.store.journal.journal import Journal
from tests.support.building import ANA, BEN, STRANGER
from tests.support.patched import patched_tapgate
from tests.support.processes import journal_events

SAMPLES = Path(__file__).parents[1] / "store/samples"
HOURS = {"open_hours": ["mon-fri 08:00-17:00"]}


def succeed(rig, *words):
    """Run a command that must succeed, and return what it prints."""
    done = rig.command(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def back_up(rig, path):
    succeed(rig, "backup", path)
    return path


def restore(rig, backup, *words, damaged=None):
    """Stop the bridge, damage the database `damaged` if one is named, restore, and start again."""
    rig.stop()
    if damaged:
        (rig.config.parent / "data" / damaged).write_bytes(b"noise" * 999)
    succeed(rig, "restore", backup, *words)
    rig.mqtt.received.clear()  # The restored journal reuses the numbers of later events.
    rig.start()


@pytest.mark.parametrize("damaged", [None, "access.db", "tapgate.db"])
def test_restore_keeps_locks_lost_cards_and_used_ids(building, clock, tmp_path, damaged):
    clock.set_wall("09:00")
    rig = building(others={"hall": HOURS, "vault": {}})
    rig.wait_door_state("hall", locked=False)
    backup = back_up(rig, tmp_path / "b.zip")
    rig.ok("door/lock", door="hall")
    rig.ok("door/mode", door="vault", mode="lockdown")
    rig.ok("person/lose_card", uid=ANA)
    assert rig.ok("person/add", person={"name": "Ben", "cards": [BEN]})["person"]["id"] == "p1"
    rig.ok("person/lose_card", uid=BEN)
    rig.ok("person/add", person={"name": "Eva"})

    only = ["--only", "roster"] if damaged != "tapgate.db" else []
    restore(rig, backup, *only, damaged=damaged)
    assert rig.tap_reason(ANA) == "lost_card"
    assert rig.tap_reason(BEN) == "lost_card"
    assert rig.wait_door_state("hall")["locked"] is True
    assert rig.wait_door_state("vault")["mode"] == "lockdown"
    assert rig.ok("person/add", person={"name": "Zoe"})["person"]["id"] == "p3"


def test_lost_card_that_was_then_withdrawn_stays_lost_and_a_found_one_works(building, tmp_path):
    rig = building()
    rig.set_person(cards=[ANA, BEN])
    backup = back_up(rig, tmp_path / "b.zip")
    rig.set_person(lost_cards=[ANA, BEN])
    rig.set_person(cards=[BEN], lost_cards=[])
    restore(rig, backup)
    assert rig.tap_reason(ANA) == "lost_card"
    assert rig.tap_reason(BEN) == "allowed"


def test_restore_names_the_people_who_regain_access(building, tmp_path):
    rig = building()
    rig.set_person(id="ben", name="Ben", cards=[BEN])
    rig.set_person(id="eva", name="Eva", cards=[STRANGER])
    backup = back_up(rig, tmp_path / "b.zip")
    rig.ok("person/remove", person="ana")
    rig.set_person(id="ben", enabled=False)
    rig.stop()
    output = succeed(rig, "restore", backup, "--only", "roster")
    assert "ana  Ana García" in output
    assert "ben  Ben" in output
    assert "Eva" not in output


def test_restore_names_the_only_person_who_was_erased_after_losing_her_card(building, tmp_path):
    rig = building()
    backup = back_up(rig, tmp_path / "b.zip")
    rig.ok("person/lose_card", uid=ANA)
    rig.ok("person/remove", person="ana")
    rig.stop()
    assert "ana  Ana García" in succeed(rig, "restore", backup)


@pytest.mark.parametrize("is_on_new_machine", [False, True])
def test_lockdown_of_all_doors_outlasts_a_restore(building, tmp_path, is_on_new_machine):
    rig = building()
    before = back_up(rig, tmp_path / "before.zip")
    rig.ok("bridge/lockdown", on=True)
    during = back_up(rig, tmp_path / "during.zip")
    rig.stop()
    if is_on_new_machine:
        shutil.rmtree(tmp_path / "data")
    output = succeed(rig, "restore", during if is_on_new_machine else before)
    assert "All doors are in lockdown" in output
    rig.start()
    assert rig.explain() == "lockdown"


@pytest.mark.parametrize("damaged", [None, "access.db"])
def test_restore_keeps_a_doors_own_lockdown_apart_from_the_bridges(building, tmp_path, damaged):
    rig = building(others={"vault": {}})
    backup = back_up(rig, tmp_path / "b.zip")
    rig.ok("bridge/lockdown", on=True)
    rig.ok("door/mode", door="vault", mode="lockdown")
    restore(rig, backup, "--only", "roster", damaged=damaged)
    doors = rig.ok("bridge/lockdown", on=False)["doors"]
    assert doors["main"]["mode"] == "normal"
    assert doors["vault"]["mode"] == "lockdown"


@pytest.mark.parametrize("damaged", [None, "access.db", "tapgate.db"])
def test_restored_journal_does_not_bring_an_erased_name_back(building, tmp_path, damaged):
    rig = building()
    rig.set_person(id="ben", name="Ben", cards=[BEN], groups=["staff"])
    rig.tap(ANA)
    rig.tap(BEN)
    backup = back_up(rig, tmp_path / "b.zip")
    rig.ok("person/remove", person="ana")
    rig.stop()
    if damaged:
        (tmp_path / "data" / damaged).write_bytes(b"noise" * 999)
    succeed(rig, "restore", backup, "--only", "journal")
    assert [each["name"] for each in journal_events(tmp_path / "data", "access_granted")] == [
        None,
        "Ben",
    ]
    for path in (tmp_path / "data").glob("*.db*"):
        assert "García".encode() not in path.read_bytes(), path


def test_new_holder_of_an_erased_id_keeps_their_events(building, tmp_path):
    rig = building()
    rig.tap()
    rig.ok("person/remove", person="ana")
    rig.set_person(name="Ana Ruiz", cards=[BEN], groups=["staff"])
    rig.tap(BEN)
    backup = back_up(rig, tmp_path / "b.zip")
    rig.stop()
    succeed(rig, "restore", backup, "--only", "journal")
    names = [each["name"] for each in journal_events(tmp_path / "data", "access_granted")]
    assert names == [None, "Ana Ruiz"]


# A patch that ends the process at a rename. The first argument says how many renames succeed.
DIE_AT_A_RENAME = """
import os, pathlib, sys
renames_left = int(sys.argv.pop(1))
rename = pathlib.Path.rename
def rename_or_die(path, target):
    global renames_left
    if not renames_left:
        os._exit(9)
    renames_left -= 1
    return rename(path, target)
pathlib.Path.rename = rename_or_die
"""


@pytest.mark.full
def test_killed_restore_is_undone_or_completed_by_the_next_start(plan, launch, tmp_path):
    rig = plan()
    data = tmp_path / "data"
    outcomes = set()
    for renames in itertools.count():
        shutil.rmtree(data, ignore_errors=True)
        shutil.copytree(SAMPLES / "2-1", data)
        for database in ("access.db", "tapgate.db"):
            with contextlib.closing(sqlite3.connect(data / database)) as connection:
                connection.execute("CREATE TABLE from_before_the_restore (x)")
        program = [*patched_tapgate(DIE_AT_A_RENAME), renames]
        words = ["restore", SAMPLES / "backup-1.zip", "-c", rig.config]
        if launch(*words, program=program).popen.wait() == 0:
            break
        Journal(data, "test").close()
        assert list(data.glob(".*")) == []
        are_old = tuple(
            b"from_before" in (data / name).read_bytes() for name in ("access.db", "tapgate.db")
        )
        outcomes.add(are_old)
        if are_old == (False, False):
            (replaced,) = data.glob("replaced-*")
            assert b"from_before" in (replaced / "access.db").read_bytes()
    assert outcomes == {(True, True), (False, False)}


def test_restore_removes_the_leftovers_of_a_killed_restore(plan, tmp_path):
    leftovers = tmp_path / "data/.unfinished-x1y2"
    leftovers.mkdir(parents=True)
    (leftovers / "access.db").write_text("half of a file")
    succeed(plan(), "restore", SAMPLES / "backup-1.zip")
    assert not leftovers.exists()
