"""Doors while the disk or a database fails."""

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


def restart_on_small_disk(site, data, then="true", ending=signal.SIGTERM):
    """With its data copied to a disk of 2 MB that only it has. Gives a path to that disk."""
    require_namespace()
    site.stop(ending)
    kept = shutil.copytree(data, data.with_name("kept"), ignore=shutil.ignore_patterns("*-shm"))
    mount = 'mount -t tmpfs -o size=2m none "$1" && cp "$2"/* "$1"'
    script = f'{mount} && (cd "$1"; {then}); shift 2; exec "$@"'
    site.start(program=[*IN_NAMESPACE, "sh", "-c", script, "sh", data, kept, TAPGATE])
    return Path(f"/proc/{site.bridge.popen.pid}/root{data}")


@pytest.mark.real_limits
@pytest.mark.parametrize("when", ["running", "stopped", "killed"])
@pytest.mark.process
def test_grant_opens_and_lockdown_holds_on_a_full_disk(building, tmp_path, when):
    site = building(**RELAY)
    site.person(uses=2)
    fill = "true" if when == "running" else "cat /dev/zero >filler"
    ending = signal.SIGKILL if when == "killed" else signal.SIGTERM
    disk = restart_on_small_disk(site, tmp_path / "data", fill, ending)
    with contextlib.suppress(OSError), (disk / "filler").open("ab") as filler:
        filler.write(bytes(2**21))
    assert site.tap()["unrecorded"] is True
    assert site.reader.device.leds["blue"]
    assert [site.reason(), site.reason()] == ["allowed", "no_uses_left"]
    error = site.refusal("person/set", person={"id": "ben", "cards": [BEN]})
    assert error["code"] == "roster_unavailable"
    assert "is full" in error["message"]
    assert site.ok("door/mode", door="main", mode="lockdown")["saved"] is False
    wait_for(lambda: not site.reader.device.leds["blue"])
    (disk / "filler").unlink()
    site.mqtt.wait_state("journal/state", recording=True)
    site.person(id="ben", cards=[BEN])
    assert len(site.events("access_granted")) == 2
    site.bridge.popen.send_signal(signal.SIGSTOP)
    shutil.copytree(disk, tmp_path / "after")
    with contextlib.closing(sqlite3.connect(tmp_path / "after/access.db")) as roster:
        assert roster.execute("SELECT uses FROM people WHERE id = 'ana'").fetchall() == [(0,)]
        assert "lockdown" in str(roster.execute("SELECT * FROM notes").fetchall())


def test_grant_opens_on_a_disk_that_has_become_read_only(building, tmp_path):
    site = building(**RELAY)
    restart_on_small_disk(site, tmp_path / "data", 'mount -o remount,ro "$1"')
    assert site.reason() == "allowed"
    assert site.reader.device.leds["blue"] is True


def test_damaged_journal_locks_nobody_out(building, tmp_path):
    site = building()
    site.stop()
    (tmp_path / "data/tapgate.db").write_bytes(b"noise" * 999)
    site.start()
    assert site.reason() == "allowed"


def test_damaged_roster_denies_says_why_and_is_kept(building, tmp_path):
    site = building(exit_button={"topic": "tapgate/test/button"})
    site.stop()
    (roster := tmp_path / "data/access.db").write_bytes(b"noise" * 999)
    site.start()
    assert "access.db is damaged" in site.state(problem="roster")["message"]
    assert site.reason() == "roster_unavailable"
    assert site.code("person/list") == "roster_unavailable"
    assert "may be lockdown" in site.refusal("door/unlock", door="main")["message"]
    site.sense("button", "ON")
    site.state(locked=False)
    site.stop()
    assert roster.read_bytes() == b"noise" * 999
    assert site.bridge.log.count("is damaged") == 1


def test_roster_from_a_newer_version_is_refused_untouched(building, tmp_path):
    site = building()
    site.stop()
    with contextlib.closing(sqlite3.connect(path := tmp_path / "data/access.db")) as roster:
        roster.execute("PRAGMA user_version = 99")
    before = path.read_bytes()
    refusal = tapgate_process("run", "-c", site.config)
    assert refusal.returncode == 1
    assert "has format 99" in refusal.stderr
    assert path.read_bytes() == before


@pytest.mark.real_limits
def test_taps_and_modes_do_not_wait_for_a_long_change(building, tmp_path):
    site = building()
    site.person(uses=1)
    with contextlib.closing(sqlite3.connect(tmp_path / "data/access.db", timeout=10)) as roster:
        roster.execute("BEGIN IMMEDIATE")
        roster.execute("DELETE FROM cards")
        assert [site.reason(), site.reason()] == ["allowed", "no_uses_left"]
        assert site.people()[0]["uses"] == 0
        assert site.code("person/set", person={"id": "ben"}) == "busy"
    site.restart()
    assert site.reason() == "no_uses_left"


@pytest.mark.parametrize("sample", ["2-1", "2-2"])
def test_sample_of_each_format_opens_whole(plan, tmp_path, sample):
    site = plan(
        {"direction": "in"},
        {"id": "exit", "direction": "out"},
        anti_passback="enforce",
        passback_hours=0,
        others={"back": {}},
    )
    shutil.copytree(SAMPLES / sample, tmp_path / "data")
    site.start()
    site.ok("clock/accept")
    assert [(each["name"], each["uses"]) for each in site.people()] == [
        ("Ana García", None),
        ("张伟", 2),
    ]
    assert site.ok("holiday/list")["holidays"][0]["id"] == "May Day"
    assert site.ok("group/list")["groups"][0]["schedule"][0]["from"] == "22:00"
    assert site.explain() == "anti_passback"
    assert site.state("back")["mode"] == "lockdown"
    assert [each["balance"] for each in site.ok("wallet/ledger")["entries"]] == [500, 380]
    assert site.events("access_granted")[0]["name"] == "Ana García"
    marks = site.report(**{"from": "2026-01-01"})
    assert [(each["status"], each["note"]) for each in marks] == [
        ("present", None),
        ("excused", "Ill"),
    ]
    assert site.report("visit/report", **{"from": "2026-01-01"})[0]["person"] == "ana"
    assert site.ok("lesson/list")["lessons"][0]["id"] == "maths"
