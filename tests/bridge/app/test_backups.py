"""Backups that are made by command, every day and before an upgrade, and restoring them."""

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
    journal_events,
    require_namespace,
    tapgate_process,
)
from tests.support.waiting import wait_for

SAMPLES = Path(__file__).parents[1] / "store/samples"


def file_contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def query(database, sql):
    with contextlib.closing(sqlite3.connect(database, isolation_level=None)) as connection:
        return connection.execute(sql).fetchall()


def unpack(backup, to):
    with zipfile.ZipFile(backup) as zipped:
        zipped.extractall(to)
    return to


def succeed(rig, *words):
    """Run a command that must succeed, and return what it prints."""
    done = rig.command(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def refusal(rig, *words):
    """Run a command that must fail, and return its error message."""
    done = rig.command(*words)
    assert done.returncode == 1, done.stdout
    return done.stderr


@pytest.fixture
def sample_rig(plan, tmp_path):
    """A bridge that is not running, with a sample store and a backup of it in `b.zip`."""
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
    output = succeed(rig, "restore", backup)
    assert "open doors again" in output
    (replaced,) = (tmp_path / "data").glob("replaced-*")
    assert [event["uid"] for event in journal_events(replaced)] == [ANA, BEN]
    rig.mqtt.received.clear()  # The restored journal reuses the numbers of later events.
    rig.start()
    assert rig.mqtt.wait_state("info")["journal"] != journal
    assert rig.tap_reason() == "allowed"
    assert [each["balance"] for each in rig.ok("wallet/ledger")["entries"]] == [500]
    assert [event["uid"] for event in rig.events("card_tapped")] == [ANA, ANA]


@pytest.mark.process
@pytest.mark.real_limits
@pytest.mark.full
def test_backups_made_during_taps_are_intact_and_no_tap_is_lost(building, tmp_path):
    rig = building(pause_after=0)
    is_done = threading.Event()
    taps = []

    def keep_tapping():
        while not is_done.is_set():
            taps.append(rig.tap(f"A0{len(taps):06X}")["uid"])

    tapper = threading.Thread(target=keep_tapping)
    tapper.start()
    try:
        for number in range(4):
            wait_for(lambda number=number: len(taps) > number)
            before = len(taps)
            backup = tmp_path / f"{number}.zip"
            done = tapgate_process("backup", backup, "-c", rig.config)
            assert done.returncode == 0, done.stderr
            copy = unpack(backup, tmp_path / str(number))
            assert query(copy / "tapgate.db", "PRAGMA integrity_check") == [("ok",)]
            assert [event["uid"] for event in journal_events(copy)][:before] == taps[:before]
    finally:
        is_done.set()
        tapper.join()
    assert [event["uid"] for event in rig.events("card_tapped")] == taps
    assert taps != []


def test_restored_door_is_not_open_and_a_lockdown_stays(building, tmp_path):
    rig = building(others={"back": {}})
    rig.ok("door/mode", door="main", mode="open")
    rig.ok("door/mode", door="back", mode="lockdown")
    succeed(rig, "backup", tmp_path / "b.zip")
    rig.stop()
    shutil.rmtree(tmp_path / "data")
    succeed(rig, "restore", tmp_path / "b.zip")
    rig.start()
    rig.wait_door_state(mode="normal", locked=True)
    rig.wait_door_state("back", mode="lockdown")


def test_lockdown_in_force_outlasts_a_restore(building, tmp_path):
    rig = building()
    succeed(rig, "backup", tmp_path / "b.zip")
    rig.ok("door/mode", door="main", mode="lockdown")
    rig.stop()
    succeed(rig, "restore", tmp_path / "b.zip")
    rig.start()
    assert rig.tap_reason() == "lockdown"


def test_restoring_only_the_roster_keeps_the_journal(building, tmp_path):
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
    assert rig.tap_reason() == "allowed"
    assert rig.mqtt.wait_state("info")["journal"] == journal
    assert [event["uid"] for event in rig.events("card_tapped")] == [BEN, ANA]


@contextlib.contextmanager
def repacking(backup):
    """Give a folder with a backup's files, and afterwards pack it in place of the backup."""
    folder = unpack(backup, backup.with_name("unpacked"))
    yield folder
    shutil.make_archive(backup.with_suffix(""), "zip", folder)


def cut_short(backup):
    backup.write_bytes(backup.read_bytes()[:-100])


def flip_a_bit(backup):
    data = bytearray(backup.read_bytes())
    data[len(data) // 3] ^= 4
    backup.write_bytes(data)


def replace_with_a_database(backup):
    shutil.copy(SAMPLES / "1/tapgate.db", backup)


def remove_the_manifest(backup):
    with repacking(backup) as folder:
        (folder / "backup.json").unlink()


def garble_the_roster(backup):
    with repacking(backup) as folder:
        (folder / "access.db").write_bytes(b"noise" * 999)


def raise_the_journals_format(backup):
    with repacking(backup) as folder:
        query(folder / "tapgate.db", "PRAGMA user_version = 99")


def raise_the_backups_format(backup):
    with repacking(backup) as folder:
        (folder / "backup.json").write_text('{"backup": 2}')


@pytest.mark.parametrize(
    ("spoil", "expected"),
    [
        (cut_short, "is damaged"),
        (flip_a_bit, "is damaged"),
        (replace_with_a_database, "is no backup"),
        (Path.unlink, "No such file"),
        (remove_the_manifest, "backup.json"),
        (garble_the_roster, "is damaged"),
        (raise_the_journals_format, "newer Tapgate"),
        (raise_the_backups_format, "newer Tapgate"),
    ],
)
def test_bad_backup_is_refused_and_changes_nothing(sample_rig, tmp_path, spoil, expected):
    spoil(tmp_path / "b.zip")
    before = file_contents(tmp_path / "data")
    assert expected in refusal(sample_rig, "restore", tmp_path / "b.zip")
    assert file_contents(tmp_path / "data") == before


def test_backup_replaces_no_file_and_needs_a_store(sample_rig, tmp_path):
    assert "exists" in refusal(sample_rig, "backup", tmp_path / "b.zip")
    assert "No such file" in refusal(sample_rig, "backup", tmp_path / "not/mounted/b.zip")
    assert "There is no folder" in refusal(sample_rig, "backup", f"{tmp_path}/usb/")
    assert not (tmp_path / "usb").exists()
    shutil.rmtree(tmp_path / "data")
    assert "holds nothing yet" in refusal(sample_rig, "backup")


def test_another_bridges_backup_needs_force_and_its_events_are_not_published(
    sample_rig, subscribe, tmp_path
):
    query(tmp_path / "data/tapgate.db", "UPDATE meta SET value = 0 WHERE name = 'delivered'")
    backup = tmp_path / "undelivered.zip"
    succeed(sample_rig, "backup", backup)
    sample_rig.configure(bridge="other", journal={"retention_days": 36_500}, doors={"main": {}})
    assert "from the bridge 'test'" in refusal(sample_rig, "restore", backup)
    succeed(sample_rig, "restore", backup, "--force")
    sample_rig.mqtt = subscribe("tapgate/other")
    sample_rig.start()
    assert len(sample_rig.people()) == 2
    assert [each for each in sample_rig.mqtt.on("backlog/#") if each.json["bridge"] == "test"] == []


@pytest.mark.skipif(os.geteuid(), reason="only root makes files for others")
def test_files_that_root_makes_belong_to_the_bridges_user(sample_rig, tmp_path):
    data = tmp_path / "data"
    for path in [data, *data.iterdir()]:
        os.chown(path, 1234, 1234)
    succeed(sample_rig, "backup")
    succeed(sample_rig, "restore", tmp_path / "b.zip")
    assert {path.stat().st_uid for path in data.rglob("*")} == {1234}


@pytest.mark.parametrize("name", DATABASES)
def test_store_from_a_newer_version_leaves_the_whole_folder_untouched(plan, tmp_path, name):
    data = tmp_path / "data"
    shutil.copytree(SAMPLES / "2-1", data)
    shutil.copy(SAMPLES / "1/tapgate.db", data)
    (data / "tapgate.seq").write_text("in a form of the future\n")
    query(data / name, "PRAGMA user_version = 99")
    rig = plan()
    before = file_contents(data)
    refused = tapgate_process("run", "-c", rig.config)
    assert refused.returncode == 1
    assert "has format 99" in refused.stderr
    assert "has format 99" in refusal(rig, "backup", tmp_path / "b.zip")
    assert file_contents(data) == before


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
    data = tmp_path / "data"
    shutil.copytree(SAMPLES / "1", data)
    rig = plan()
    rig.start()
    (backup,) = (data / "backups").glob("before-upgrade-*")
    assert str(backup) in rig.bridge.log
    old = unpack(backup, tmp_path / "old")
    assert query(old / "tapgate.db", "PRAGMA user_version") == [(1,)]
    assert journal_events(old) == rig.events("card_tapped")
    assert journal_events(old) != []
    rig.restart()
    assert list((data / "backups").iterdir()) == [backup]

    rig.stop()
    succeed(rig, "restore", backup)
    backup.write_text("of the first upgrade")
    rig.start()
    newest = max((data / "backups").iterdir())
    assert journal_events(unpack(newest, tmp_path / "again")) == journal_events(old)


def test_upgrade_waits_until_there_is_room_for_its_backup(plan, tmp_path):
    require_namespace()
    rig = plan()
    data = tmp_path / "data"
    data.mkdir()
    # The bridge gets a disk of 8 MB, which holds a store of the old format and 6 MB of filler.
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
    folder = tmp_path / "stick"
    folder.mkdir()
    spared = ["other-2039-01-01.zip", "test-2039-01-01-120000.zip", "test-2039-13-45.zip"]
    for name in [*spared, "test-2099-01-01.zip"]:
        (folder / name).write_text("older")
    rig = plan(config={"backups": {"keep": 2, "at": "02:15", "folder": "stick"}})
    clock.set_wall("2040-01-02T02:00")
    rig.start()
    rig.set_person(name="Ana", cards=[ANA])
    for count, day in enumerate(["2040-01-02", "2040-01-03", "2040-01-04"], 1):
        clock.set_wall(f"{day}T02:15")
        rig.bridge.wait_log("backup: wrote", count)
    daily = ["test-2040-01-03.zip", "test-2040-01-04.zip"]
    assert sorted(path.name for path in folder.iterdir()) == spared + daily
    roster = unpack(folder / daily[1], tmp_path / "copy") / "access.db"
    assert json.loads(query(roster, "SELECT record FROM people")[0][0])["name"] == "Ana"


def test_roster_is_still_backed_up_beside_a_damaged_journal(plan, clock, tmp_path):
    data = tmp_path / "data"
    data.mkdir()
    (data / "tapgate.db").write_bytes(b"noise" * 999)
    clock.set_wall("2040-01-02T03:00")
    rig = plan()
    rig.start()
    rig.set_person(name="Ana", cards=[ANA])
    clock.set_wall("2040-01-02T03:30")
    assert "tapgate.db" in rig.wait_event("backup_failed")["message"]
    saved = unpack(data / "backups/test-roster-only.zip", tmp_path / "saved")
    assert query(saved / "access.db", "SELECT id FROM people") == [("ana",)]
    rig.stop()
    rig.configure(bridge="other", doors={"main": {}})
    assert "add --force" in refusal(rig, "restore", data / "backups/test-roster-only.zip")


def test_daily_backup_that_fails_is_an_event(plan, clock, tmp_path):
    rig = plan(config={"backups": {"folder": "not/mounted"}})
    clock.set_wall("03:00")
    rig.start()
    clock.set_wall("03:30")
    assert "not/mounted" in rig.wait_event("backup_failed")["message"]
    wait_for(lambda: "tried again every hour" in rig.bridge.log)
    assert not (tmp_path / "not").exists()
