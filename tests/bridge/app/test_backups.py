"""Backups by command, every day and before an upgrade, and putting them back."""

import contextlib
import json
import os
import shutil
import sqlite3
import stat
import threading
import zipfile
from pathlib import Path

import pytest

from tapgate.store import schema
from tapgate.store.files import DATABASES
from tests.support.building import ANA, BEN
from tests.support.processes import (
    IN_NAMESPACE,
    TAPGATE,
    recorded,
    require_namespace,
    tapgate_process,
)
from tests.support.waiting import wait_for

SAMPLES = Path(__file__).parents[1] / "store/samples"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def query(database, sql):
    with contextlib.closing(sqlite3.connect(database, isolation_level=None)) as connection:
        return connection.execute(sql).fetchall()


def unpacked(backup, to):
    with zipfile.ZipFile(backup) as zipped:
        zipped.extractall(to)
    return to


def succeed(rig, *words):
    done = rig.command(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def refusal(rig, *words):
    done = rig.command(*words)
    assert done.returncode == 1, done.stdout
    return done.stderr


@pytest.fixture
def sampled(plan, tmp_path):
    """A bridge that is not running, with a store and a backup of it."""
    rig = plan()
    shutil.copytree(SAMPLES / "2-1", tmp_path / "data")
    succeed(rig, "backup", tmp_path / "b.zip")
    return rig


def test_backup_of_a_running_bridge_brings_back_people_money_and_events(building, tmp_path):
    rig = building()
    rig.wallet(500)
    rig.lift()
    journal = rig.mqtt.wait_state("info")["journal"]
    assert "does not hold" in succeed(rig, "backup")
    (backup,) = (tmp_path / "data/backups").iterdir()
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600
    rig.ok("person/remove", person="ana")
    rig.tap(BEN)
    assert "Stop it first" in refusal(rig, "restore", backup)

    rig.stop()
    said = succeed(rig, "restore", backup)
    assert "open doors again" in said
    (replaced,) = (tmp_path / "data").glob("replaced-*")
    assert [event["uid"] for event in recorded(replaced)] == [ANA, BEN]
    rig.mqtt.heard.clear()  # The numbers of those events will come again.
    rig.start()
    assert rig.mqtt.wait_state("info")["journal"] != journal
    assert rig.reason() == "allowed"
    assert [each["balance"] for each in rig.ok("wallet/ledger")["entries"]] == [500]
    assert [event["uid"] for event in rig.events("card_tapped")] == [ANA, ANA]


@pytest.mark.process
@pytest.mark.real_limits
def test_backups_made_amid_taps_are_whole_and_cost_no_tap(building, tmp_path):
    rig, is_done, taps = building(pause_after=0), threading.Event(), []

    def keep_tapping():
        while not is_done.is_set():
            taps.append(rig.tap(f"A0{len(taps):06X}")["uid"])

    (tapper := threading.Thread(target=keep_tapping)).start()
    try:
        for number in range(4):
            wait_for(lambda number=number: len(taps) > number)
            before = len(taps)
            backup = tmp_path / f"{number}.zip"
            done = tapgate_process("backup", backup, "-c", rig.config)
            assert done.returncode == 0, done.stderr
            copy = unpacked(backup, tmp_path / str(number))
            assert query(copy / "tapgate.db", "PRAGMA integrity_check") == [("ok",)]
            assert [event["uid"] for event in recorded(copy)][:before] == taps[:before]
    finally:
        is_done.set()
        tapper.join()
    assert [event["uid"] for event in rig.events("card_tapped")] == taps != []


def test_restored_door_is_not_open_and_a_lockdown_stays(building, tmp_path):
    rig = building(others={"back": {}})
    rig.ok("door/mode", door="main", mode="open")
    rig.ok("door/mode", door="back", mode="lockdown")
    succeed(rig, "backup", tmp_path / "b.zip")
    rig.stop()
    shutil.rmtree(tmp_path / "data")
    succeed(rig, "restore", tmp_path / "b.zip")
    rig.start()
    rig.state(mode="normal", locked=True)
    rig.state("back", mode="lockdown")


def test_lockdown_in_force_outlasts_a_restore(building, tmp_path):
    rig = building()
    succeed(rig, "backup", tmp_path / "b.zip")
    rig.ok("door/mode", door="main", mode="lockdown")
    rig.stop()
    succeed(rig, "restore", tmp_path / "b.zip")
    rig.start()
    assert rig.reason() == "lockdown"


def test_roster_alone_can_be_restored_and_the_journal_goes_on(building, tmp_path):
    rig = building()
    succeed(rig, "backup", tmp_path / "b.zip")
    rig.tap(BEN)
    journal = rig.mqtt.wait_state("info")["journal"]
    rig.stop()
    (tmp_path / "data/access.db").write_bytes(b"noise" * 999)
    assert "access.db: file is not a database" in refusal(rig, "backup")
    assert list((tmp_path / "data/backups").iterdir()) == []
    succeed(rig, "restore", tmp_path / "b.zip", "--only", "roster")
    rig.start()
    assert rig.reason() == "allowed"
    assert rig.mqtt.wait_state("info")["journal"] == journal
    assert [event["uid"] for event in rig.events("card_tapped")] == [BEN, ANA]


def rewritten(backup, change):
    folder = unpacked(backup, backup.with_name("unpacked"))
    change(folder)
    shutil.make_archive(backup.with_suffix(""), "zip", folder)


def flip_a_bit(backup):
    data = bytearray(backup.read_bytes())
    data[len(data) // 3] ^= 4
    backup.write_bytes(data)


SPOILED = {
    "cut short": (lambda b: b.write_bytes(b.read_bytes()[:-100]), "is damaged"),
    "a flipped bit": (flip_a_bit, "is damaged"),
    "a database": (lambda b: shutil.copy(SAMPLES / "1/tapgate.db", b), "is no backup"),
    "missing": (Path.unlink, "No such file"),
    "another zip": (lambda b: rewritten(b, lambda f: (f / "backup.json").unlink()), "backup.json"),
    "garbled inside": (
        lambda b: rewritten(b, lambda f: (f / "access.db").write_bytes(b"noise" * 999)),
        "is damaged",
    ),
    "a newer store": (
        lambda b: rewritten(b, lambda f: query(f / "tapgate.db", "PRAGMA user_version = 99")),
        "newer Tapgate",
    ),
    "a newer backup": (
        lambda b: rewritten(b, lambda f: (f / "backup.json").write_text('{"backup": 2}')),
        "newer Tapgate",
    ),
}


@pytest.mark.parametrize("how", SPOILED)
def test_bad_backup_is_refused_and_changes_nothing(sampled, tmp_path, how):
    spoil, expected = SPOILED[how]
    spoil(tmp_path / "b.zip")
    before = contents(tmp_path / "data")
    assert expected in refusal(sampled, "restore", tmp_path / "b.zip")
    assert contents(tmp_path / "data") == before


def test_backup_replaces_no_file_and_needs_a_store(sampled, tmp_path):
    assert "exists" in refusal(sampled, "backup", tmp_path / "b.zip")
    assert "No such file" in refusal(sampled, "backup", tmp_path / "not/mounted/b.zip")
    shutil.rmtree(tmp_path / "data")
    assert "holds nothing yet" in refusal(sampled, "backup")


def test_another_bridges_backup_needs_force_and_its_events_are_not_published(
    sampled, subscribe, tmp_path
):
    query(tmp_path / "data/tapgate.db", "UPDATE meta SET value = 0 WHERE name = 'delivered'")
    succeed(sampled, "backup", backup := tmp_path / "owing.zip")
    sampled.configure(bridge="other", journal={"retention_days": 36_500}, doors={"main": {}})
    assert "from the bridge 'test'" in refusal(sampled, "restore", backup)
    succeed(sampled, "restore", backup, "--force")
    sampled.mqtt = subscribe("tapgate/other")
    sampled.start()
    assert len(sampled.people()) == 2
    assert [each for each in sampled.mqtt.on("backlog/#") if each.json["bridge"] == "test"] == []


@pytest.mark.skipif(os.geteuid(), reason="only root makes files for others")
def test_what_root_makes_belongs_to_the_bridges_user(sampled, tmp_path):
    for path in [data := tmp_path / "data", *data.iterdir()]:
        os.chown(path, 1234, 1234)
    succeed(sampled, "backup")
    succeed(sampled, "restore", tmp_path / "b.zip")
    assert {path.stat().st_uid for path in data.rglob("*")} == {1234}


@pytest.mark.parametrize("name", DATABASES)
def test_store_from_a_newer_version_leaves_the_whole_folder_untouched(plan, tmp_path, name):
    shutil.copytree(SAMPLES / "2-1", data := tmp_path / "data")
    shutil.copy(SAMPLES / "1/tapgate.db", data)
    (data / "tapgate.seq").write_text("in a form of the future\n")
    query(data / name, "PRAGMA user_version = 99")
    rig, before = plan(), contents(data)
    refused = tapgate_process("run", "-c", rig.config)
    assert refused.returncode == 1
    assert "has format 99" in refused.stderr
    assert "has format 99" in refusal(rig, "backup", tmp_path / "b.zip")
    assert contents(data) == before


def test_every_format_has_a_sample():
    for name, steps in DATABASES.items():
        versions = set()
        for sample in SAMPLES.glob(f"*/{name}"):
            uri = f"{sample.as_uri()}?immutable=1"
            with contextlib.closing(sqlite3.connect(uri, uri=True)) as connection:
                versions.add(schema.version_of(connection))
        assert versions == set(range(1, len(steps) + 1))


def test_sample_backup_is_restored(plan):
    rig = plan()
    succeed(rig, "restore", SAMPLES / "backup-1.zip")
    rig.start()
    assert [each["name"] for each in rig.people()] == ["Ana García", "张伟"]
    assert [each["balance"] for each in rig.ok("wallet/ledger")["entries"]] == [500, 380]


@pytest.mark.process
def test_upgrade_is_preceded_by_a_backup_in_the_old_format(plan, tmp_path):
    shutil.copytree(SAMPLES / "1", data := tmp_path / "data")
    (rig := plan()).start()
    (backup,) = (data / "backups").glob("before-upgrade-*")
    assert str(backup) in rig.bridge.log
    old = unpacked(backup, tmp_path / "old")
    assert query(old / "tapgate.db", "PRAGMA user_version") == [(1,)]
    assert recorded(old) == rig.events("card_tapped") != []
    rig.restart()
    assert list((data / "backups").iterdir()) == [backup]

    rig.stop()
    succeed(rig, "restore", backup)
    backup.write_text("of the first upgrade")
    rig.start()
    newest = max((data / "backups").iterdir())
    assert recorded(unpacked(newest, tmp_path / "again")) == recorded(old)


def test_upgrade_waits_until_there_is_room_for_its_backup(plan, tmp_path):
    require_namespace()
    rig = plan()
    (data := tmp_path / "data").mkdir()
    prepare = 'mount -t tmpfs -o size=8m none "$1" && cp "$2"/* "$1"'
    script = f'{prepare} && head -c 6M /dev/zero >"$1/filler"; shift 2; exec "$@"'
    rig.start(program=[*IN_NAMESPACE, "sh", "-c", script, "sh", data, SAMPLES / "1", TAPGATE])
    disk = Path(f"/proc/{rig.bridge.popen.pid}/root{data}")
    rig.mqtt.wait_state("journal/state", problem="disk_full")
    assert rig.tap()["unrecorded"] is True
    assert (disk / "tapgate.db").read_bytes() == (SAMPLES / "1/tapgate.db").read_bytes()
    (disk / "filler").unlink()
    rig.mqtt.wait_state("journal/state", recording=True)
    assert len(list((disk / "backups").glob("before-upgrade-*"))) == 1


def test_daily_backups_rotate_and_spare_all_other_files(plan, clock, tmp_path):
    (folder := tmp_path / "stick").mkdir()
    spared = ["other-2039-01-01.zip", "test-2039-01-01-120000.zip", "test-2039-13-45.zip"]
    for name in [*spared, "test-2099-01-01.zip"]:
        (folder / name).write_text("older")
    rig = plan(config={"backups": {"keep": 2, "at": "02:15", "folder": "stick"}})
    clock.set_wall("2040-01-02T02:00")
    rig.start()
    rig.person(name="Ana", cards=[ANA])
    for count, day in enumerate(["2040-01-02", "2040-01-03", "2040-01-04"], 1):
        clock.set_wall(f"{day}T02:15")
        rig.bridge.wait_log("backup: wrote", count)
    daily = ["test-2040-01-03.zip", "test-2040-01-04.zip"]
    assert sorted(path.name for path in folder.iterdir()) == spared + daily
    roster = unpacked(folder / daily[1], tmp_path / "copy") / "access.db"
    assert json.loads(query(roster, "SELECT record FROM people")[0][0])["name"] == "Ana"


def test_roster_is_still_backed_up_beside_a_damaged_journal(plan, clock, tmp_path):
    (data := tmp_path / "data").mkdir()
    (data / "tapgate.db").write_bytes(b"noise" * 999)
    clock.set_wall("2040-01-02T03:00")
    (rig := plan()).start()
    rig.person(name="Ana", cards=[ANA])
    clock.set_wall("2040-01-02T03:30")
    assert "tapgate.db" in rig.heard("backup_failed")["message"]
    saved = unpacked(data / "backups/test-roster-only.zip", tmp_path / "saved")
    assert query(saved / "access.db", "SELECT id FROM people") == [("ana",)]
    rig.stop()
    rig.configure(bridge="other", doors={"main": {}})
    assert "add --force" in refusal(rig, "restore", data / "backups/test-roster-only.zip")


def test_daily_backup_that_fails_is_an_event(plan, clock, tmp_path):
    rig = plan(config={"backups": {"folder": "not/mounted"}})
    clock.set_wall("03:00")
    rig.start()
    clock.set_wall("03:30")
    assert "not/mounted" in rig.heard("backup_failed")["message"]
    wait_for(lambda: "tried again every hour" in rig.bridge.log)
    assert not (tmp_path / "not").exists()
