"""What a restore must not undo, and a restore that is killed."""

import contextlib
import itertools
import shutil
import sqlite3
from pathlib import Path

import pytest

from tapgate.store.journal.journal import Journal
from tests.support.building import ANA, BEN, STRANGER
from tests.support.patched import patched_tapgate
from tests.support.processes import recorded

SAMPLES = Path(__file__).parents[1] / "store/samples"
HOURS = {"open_hours": ["mon-fri 08:00-17:00"]}


def succeed(site, *words):
    done = site.command(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def restore(site, backup, *words, damaged=None):
    """Returns what the command says."""
    site.stop()
    if damaged:
        (site.config.parent / "data" / damaged).write_bytes(b"noise" * 999)
    said = succeed(site, "restore", backup, *words)
    site.mqtt.heard.clear()  # The numbers of some events will come again.
    site.start()
    return said


@pytest.mark.parametrize("damaged", [None, "access.db", "tapgate.db"])
def test_restore_keeps_locks_lost_cards_and_used_ids(building, clock, tmp_path, damaged):
    clock.set_wall("09:00")
    site = building(others={"hall": HOURS, "vault": {}})
    site.state("hall", locked=False)
    succeed(site, "backup", backup := tmp_path / "b.zip")
    site.ok("door/lock", door="hall")
    site.ok("door/mode", door="vault", mode="lockdown")
    site.ok("person/lose_card", uid=ANA)
    assert site.ok("person/add", person={"name": "Ben", "cards": [BEN]})["person"]["id"] == "p1"
    site.ok("person/lose_card", uid=BEN)
    site.ok("person/add", person={"name": "Eva"})

    only = ["--only", "roster"] if damaged != "tapgate.db" else []
    restore(site, backup, *only, damaged=damaged)
    assert site.reason(ANA) == "lost_card"
    assert site.reason(BEN) == "lost_card"
    assert site.state("hall")["locked"] is True
    assert site.state("vault")["mode"] == "lockdown"
    assert site.ok("person/add", person={"name": "Zoe"})["person"]["id"] == "p3"


def test_lost_card_that_was_then_withdrawn_stays_lost_and_a_found_one_works(building, tmp_path):
    site = building()
    site.person(cards=[ANA, BEN])
    succeed(site, "backup", backup := tmp_path / "b.zip")
    site.person(lost_cards=[ANA, BEN])
    site.person(cards=[BEN], lost_cards=[])
    restore(site, backup)
    assert site.reason(ANA) == "lost_card"
    assert site.reason(BEN) == "allowed"


def test_restore_names_whom_it_lets_in_again(building, tmp_path):
    site = building()
    site.person(id="ben", name="Ben", cards=[BEN])
    site.person(id="eva", name="Eva", cards=[STRANGER])
    succeed(site, "backup", backup := tmp_path / "b.zip")
    site.ok("person/remove", person="ana")
    site.person(id="ben", enabled=False)
    site.stop()
    said = succeed(site, "restore", backup, "--only", "roster")
    assert "ana  Ana García" in said
    assert "ben  Ben" in said
    assert "Eva" not in said


def test_restore_names_the_only_person_who_was_erased_after_losing_her_card(building, tmp_path):
    site = building()
    succeed(site, "backup", backup := tmp_path / "b.zip")
    site.ok("person/lose_card", uid=ANA)
    site.ok("person/remove", person="ana")
    site.stop()
    assert "ana  Ana García" in succeed(site, "restore", backup)


@pytest.mark.parametrize("is_on_new_machine", [False, True])
def test_lockdown_of_all_doors_outlasts_a_restore(building, tmp_path, is_on_new_machine):
    site = building()
    succeed(site, "backup", before := tmp_path / "before.zip")
    site.ok("bridge/lockdown", on=True)
    succeed(site, "backup", during := tmp_path / "during.zip")
    site.stop()
    if is_on_new_machine:
        shutil.rmtree(tmp_path / "data")
    said = succeed(site, "restore", during if is_on_new_machine else before)
    assert "All doors are in lockdown" in said
    site.start()
    assert site.explain() == "lockdown"


@pytest.mark.parametrize("damaged", [None, "access.db"])
def test_restore_keeps_a_doors_own_lockdown_apart_from_the_bridges(building, tmp_path, damaged):
    site = building(others={"vault": {}})
    succeed(site, "backup", backup := tmp_path / "b.zip")
    site.ok("bridge/lockdown", on=True)
    site.ok("door/mode", door="vault", mode="lockdown")
    restore(site, backup, "--only", "roster", damaged=damaged)
    doors = site.ok("bridge/lockdown", on=False)["doors"]
    assert doors["main"]["mode"] == "normal"
    assert doors["vault"]["mode"] == "lockdown"


@pytest.mark.parametrize("damaged", [None, "access.db", "tapgate.db"])
def test_restored_journal_does_not_bring_an_erased_name_back(building, tmp_path, damaged):
    site = building()
    site.person(id="ben", name="Ben", cards=[BEN], groups=["staff"])
    site.tap(ANA)
    site.tap(BEN)
    succeed(site, "backup", backup := tmp_path / "b.zip")
    site.ok("person/remove", person="ana")
    site.stop()
    if damaged:
        (tmp_path / "data" / damaged).write_bytes(b"noise" * 999)
    succeed(site, "restore", backup, "--only", "journal")
    assert [each["name"] for each in recorded(tmp_path / "data", "access_granted")] == [None, "Ben"]
    for path in (tmp_path / "data").glob("*.db*"):
        assert "García".encode() not in path.read_bytes(), path


def test_new_holder_of_an_erased_id_keeps_their_events(building, tmp_path):
    site = building()
    site.tap()
    site.ok("person/remove", person="ana")
    site.person(name="Ana Ruiz", cards=[BEN], groups=["staff"])
    site.tap(BEN)
    succeed(site, "backup", backup := tmp_path / "b.zip")
    site.stop()
    succeed(site, "restore", backup, "--only", "journal")
    names = [each["name"] for each in recorded(tmp_path / "data", "access_granted")]
    assert names == [None, "Ana Ruiz"]


KILLED_AT_A_RENAME = """
import os, pathlib, sys
renames_left, rename = int(sys.argv.pop(1)), pathlib.Path.rename
def rename_or_die(path, target):
    global renames_left
    if not renames_left:
        os._exit(9)
    renames_left -= 1
    return rename(path, target)
pathlib.Path.rename = rename_or_die
"""


def test_killed_restore_is_undone_or_completed_by_the_next_start(plan, launch, tmp_path):
    site, data = plan(), tmp_path / "data"
    outcomes = set()
    for renames in itertools.count():
        shutil.rmtree(data, ignore_errors=True)
        shutil.copytree(SAMPLES / "2-1", data)
        for database in ("access.db", "tapgate.db"):
            with contextlib.closing(sqlite3.connect(data / database)) as connection:
                connection.execute("CREATE TABLE from_before_the_restore (x)")
        program = [*patched_tapgate(KILLED_AT_A_RENAME), renames]
        words = ["restore", SAMPLES / "backup-1.zip", "-c", site.config]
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


def test_restore_clears_what_a_killed_one_has_left(plan, tmp_path):
    (left := tmp_path / "data/.unfinished-x1y2").mkdir(parents=True)
    (left / "access.db").write_text("half of a file")
    succeed(plan(), "restore", SAMPLES / "backup-1.zip")
    assert not left.exists()
