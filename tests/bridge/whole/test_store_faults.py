"""Taps are still published when the disk or the journal fails. A bad data folder is refused."""

import contextlib
from pathlib import Path

import pytest

from tests.support.command_line import tapgate
from tests.support.processes import IN_NAMESPACE, TAPGATE, require_namespace, tapgate_process
from tests.support.waiting import wait_for


@pytest.fixture
def small_disk(door, launch):
    """Start a bridge whose data folder is a private disk of 1 MB. Return it and the disk's path.

    `prepare` is a shell command that runs on that disk first.
    """
    require_namespace()

    def start(prepare="true"):
        door.data_dir.mkdir()
        script = f'mount -t tmpfs -o size=1m none "$1" && cd "$1" && ({prepare}); shift; exec "$@"'
        program = [*IN_NAMESPACE, "sh", "-c", script, "sh", door.data_dir, TAPGATE]
        bridge = launch("run", "-c", door.config, program=program)
        bridge.wait_log("ready on")
        return bridge, Path(f"/proc/{bridge.popen.pid}/root{door.data_dir}")

    return start


@pytest.mark.parametrize("is_full_at_start", [False, True])
def test_full_disk_is_reported_and_its_taps_are_recorded_once_there_is_room(
    door, broker, subscribe, small_disk, is_full_at_start
):
    mqtt = subscribe()
    bridge, disk = small_disk("cat /dev/zero >filler" if is_full_at_start else "true")
    mqtt.wait_status("online")
    if not is_full_at_start:
        with contextlib.suppress(OSError):
            (disk / "filler").write_bytes(bytes(2**20))
    uids = []
    for count in range(1, 4):
        uids.append(door.tap())
        assert mqtt.wait("event/card_tapped/+", count)[-1].json["unrecorded"] is True
    mqtt.wait_state("journal/state", recording=False, problem="disk_full")
    (disk / "filler").unlink()
    mqtt.wait_state("journal/state", recording=True, problem=None)
    uids.append(door.tap())
    assert "unrecorded" not in mqtt.wait("event/card_tapped/+", 4)[-1].json
    events = mqtt.call("events/since")["data"]["events"]
    assert [event["uid"] for event in events if event["type"] == "card_tapped"] == uids
    assert mqtt.on("backlog/#") == []
    assert bridge.log.count("is full. Events") == 1
    assert bridge.log.count("recording again") == 1


def test_damaged_database_is_reported_and_kept(door, broker, subscribe, run_bridge, tmp_path):
    door.data_dir.mkdir()
    database = door.data_dir / "tapgate.db"
    database.write_bytes(b"what is left of a year of taps" * 999)
    mqtt = subscribe()
    bridge = run_bridge()
    assert str(database) in mqtt.wait_state("journal/state", problem="damaged")["message"]
    uid = door.tap()
    assert mqtt.wait("event/card_tapped/+")[0].json["unrecorded"] is True
    assert mqtt.call("events/since")["error"]["code"] == "journal_unavailable"
    assert bridge.log.count("is damaged") == 1
    assert database.read_bytes() == b"what is left of a year of taps" * 999
    database.rename(tmp_path / "kept")
    wait_for(lambda: len({each.json["journal"] for each in mqtt.on("info")}) == 2)
    mqtt.wait_state("journal/state", recording=True)
    assert [event["uid"] for event in mqtt.call("events/since")["data"]["events"]] == [uid]


def test_second_bridge_on_a_data_folder_is_refused_and_disturbs_nothing(door, online):
    _, mqtt = online
    second = tapgate_process("run", "-c", door.config)
    assert second.returncode == 1
    assert f"Another bridge is using the data folder {door.data_dir}" in second.stderr
    assert door.tap() == mqtt.wait("event/card_tapped/+")[0].json["uid"]
    assert len(mqtt.on("status")) == 1


def test_data_folder_that_cannot_be_made_is_a_clear_error(door):
    door.data_dir.write_text("a file")
    assert "data_dir: expected a folder" in tapgate("check", "-c", door.config).stderr
    door.configure(data_dir="data/below")
    refusal = tapgate_process("run", "-c", door.config)
    assert refusal.returncode == 1
    assert "Check `data_dir`" in refusal.stderr
