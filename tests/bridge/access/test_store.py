"""How doors behave when the disk is full or read-only, or a database is damaged, locked or old."""

import contextlib
import shutil
import signal
import sqlite3
from pathlib import Path

import pytest

from tests.support.building import BEN
from tests.support.processes import IN_NAMESPACE, TAPGATE, require_namespace, tapgate_process
from tests.support.waiting import wait_for

RELAY = {"output": {"reader": "front", "led": "blue"}, "unlock_seconds": 600}
SAMPLES = Path(__file__).parents[1] / "store/samples"


def restart_on_small_disk(rig, data, setup="true", ending=signal.SIGTERM):
    """Restart the bridge with its data on a tmpfs of 2 MB, in a mount namespace of its own.

    `setup` is a shell command that runs in the new data folder before the bridge starts. Returns a
    path by which the test can reach that folder.
    """
    require_namespace()
    rig.stop(ending)
    kept = shutil.copytree(data, data.with_name("kept"), ignore=shutil.ignore_patterns("*-shm"))
    mount = 'mount -t tmpfs -o size=2m none "$1" && cp "$2"/* "$1"'
    script = f'{mount} && (cd "$1"; {setup}); shift 2; exec "$@"'
    rig.start(program=[*IN_NAMESPACE, "sh", "-c", script, "sh", data, kept, TAPGATE])
    return Path(f"/proc/{rig.bridge.popen.pid}/root{data}")


@pytest.mark.real_limits
@pytest.mark.parametrize("when", ["running", "stopped", "killed"])
@pytest.mark.process
def test_grant_opens_and_lockdown_holds_on_a_full_disk(building, tmp_path, when):
    rig = building(**RELAY)
    rig.set_person(uses=2)
    fill = "true" if when == "running" else "cat /dev/zero >filler"
    ending = signal.SIGKILL if when == "killed" else signal.SIGTERM
    disk = restart_on_small_disk(rig, tmp_path / "data", fill, ending)
    with contextlib.suppress(OSError), (disk / "filler").open("ab") as filler:
        filler.write(bytes(2**21))
    assert rig.tap()["unrecorded"] is True
    assert rig.reader.device.leds["blue"]
    assert rig.tap_reason() == "allowed"
    assert rig.tap_reason() == "no_uses_left"
    error = rig.refusal("person/set", person={"id": "ben", "cards": [BEN]})
    assert error["code"] == "roster_unavailable"
    assert "is full" in error["message"]
    assert rig.ok("door/mode", door="main", mode="lockdown")["saved"] is False
    wait_for(lambda: not rig.reader.device.leds["blue"])
    (disk / "filler").unlink()
    rig.mqtt.wait_state("journal/state", recording=True)
    rig.set_person(id="ben", cards=[BEN])
    assert len(rig.events("access_granted")) == 2
    # The disk goes away with the bridge, so freeze the bridge and copy what it has saved.
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    shutil.copytree(disk, tmp_path / "after")
    with contextlib.closing(sqlite3.connect(tmp_path / "after/access.db")) as roster:
        assert roster.execute("SELECT uses FROM people WHERE id = 'ana'").fetchall() == [(0,)]
        assert "lockdown" in str(roster.execute("SELECT * FROM notes").fetchall())


def test_grant_opens_on_a_disk_that_has_become_read_only(building, tmp_path):
    rig = building(**RELAY)
    restart_on_small_disk(rig, tmp_path / "data", 'mount -o remount,ro "$1"')
    assert rig.tap_reason() == "allowed"
    assert rig.reader.device.leds["blue"] is True


def test_damaged_journal_locks_nobody_out(building, tmp_path):
    rig = building()
    rig.stop()
    (tmp_path / "data/tapgate.db").write_bytes(b"noise" * 999)
    rig.start()
    assert rig.tap_reason() == "allowed"


def test_damaged_roster_denies_says_why_and_is_kept(building, tmp_path):
    rig = building(exit_button={"topic": "tapgate/test/button"})
    rig.stop()
    roster = tmp_path / "data/access.db"
    roster.write_bytes(b"noise" * 999)
    rig.start()
    assert "access.db is damaged" in rig.wait_door_state(problem="roster")["message"]
    assert rig.tap_reason() == "roster_unavailable"
    assert rig.error_code("person/list") == "roster_unavailable"
    assert "may be lockdown" in rig.refusal("door/unlock", door="main")["message"]
    rig.publish_input("button", "ON")
    rig.wait_door_state(locked=False)
    rig.stop()
    assert roster.read_bytes() == b"noise" * 999
    assert rig.bridge.log.count("is damaged") == 1


def test_roster_from_a_newer_version_is_refused_untouched(building, tmp_path):
    rig = building()
    rig.stop()
    path = tmp_path / "data/access.db"
    with contextlib.closing(sqlite3.connect(path)) as roster:
        roster.execute("PRAGMA user_version = 99")
    before = path.read_bytes()
    refusal = tapgate_process("run", "-c", rig.config)
    assert refusal.returncode == 1
    assert "has format 99" in refusal.stderr
    assert path.read_bytes() == before


@pytest.mark.real_limits
def test_taps_and_lists_do_not_wait_for_a_long_change_of_the_roster(building, tmp_path):
    rig = building()
    rig.set_person(uses=1)
    with contextlib.closing(sqlite3.connect(tmp_path / "data/access.db", timeout=10)) as roster:
        roster.execute("BEGIN IMMEDIATE")
        roster.execute("DELETE FROM cards")
        assert rig.tap_reason() == "allowed"
        assert rig.tap_reason() == "no_uses_left"
        assert rig.people()[0]["uses"] == 0
        assert rig.error_code("person/set", person={"id": "ben"}) == "busy"
    rig.restart()
    assert rig.tap_reason() == "no_uses_left"


@pytest.mark.parametrize("sample", ["2-1", "2-2", "2-3", "2-4", "2-5"])
def test_sample_of_each_stored_format_opens_with_all_its_data(plan, tmp_path, sample):
    rig = plan(
        {"direction": "in"},
        {"id": "exit", "direction": "out"},
        anti_passback="enforce",
        passback_hours=0,
        others={"back": {}},
    )
    shutil.copytree(SAMPLES / sample, tmp_path / "data")
    rig.start()
    rig.ok("clock/accept")
    assert [(each["name"], each["uses"]) for each in rig.people()] == [
        ("Ana García", None),
        ("张伟", 2),
    ]
    assert rig.ok("holiday/list")["holidays"][0]["id"] == "May Day"
    assert rig.ok("group/list")["groups"][0]["schedule"][0]["from"] == "22:00"
    assert rig.explain() == "anti_passback"
    assert rig.wait_door_state("back")["mode"] == "lockdown"
    assert [each["balance"] for each in rig.ok("wallet/ledger")["entries"]] == [500, 380]
    assert rig.events("access_granted")[0]["name"] == "Ana García"
    marks = rig.report(**{"from": "2026-01-01"})
    assert [(each["status"], each["note"]) for each in marks] == [
        ("present", None),
        ("excused", "Ill"),
    ]
    assert rig.report("visit/report", **{"from": "2026-01-01"})[0]["person"] == "ana"
    assert rig.ok("lesson/list")["lessons"][0]["id"] == "maths"
