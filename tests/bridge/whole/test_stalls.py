"""What happens to taps while the bridge's process is suspended, or its disk is stalled."""

import signal
import threading

import pytest

from tapgate.app.bridge import running_bridge
from tapgate.config.load import load_config
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.store.journal import database as journal_database
from tests.support.processes import write_config
from tests.support.waiting import TIMEOUT_SECONDS, let_time_pass, wait_for

LATE_UID = "302D6303"
PROMPT_UID = "046EF0BAE12280"


@pytest.mark.parametrize(
    ("model", "port", "listen_only"),
    [("rfid2", "line", False), ("7941m3", "line", True), ("rfid2", "rfc2217://127.0.0.1:0", False)],
)
def test_tap_made_while_the_bridge_is_suspended_is_not_live(
    modules, broker, subscribe, launch, tmp_path, model, port, listen_only
):
    reader = modules(ReaderSettings("r", model, port, listen_only=listen_only))["r"]
    mqtt = subscribe()
    config = write_config(tmp_path / "tapgate.yaml", [reader.settings], broker.port)
    bridge = launch("run", "-c", config)
    mqtt.wait_state("reader/r/state", available=True)
    reader.tap(make_card(PROMPT_UID))
    mqtt.wait("event/card_removed/r")
    let_time_pass(0.3)

    bridge.popen.send_signal(signal.SIGSTOP)
    reader.tap(make_card(LATE_UID))
    let_time_pass(6)
    bridge.popen.send_signal(signal.SIGCONT)
    late = mqtt.wait("+/card_tapped/r", 2)[1]
    assert late.topic == "backlog/card_tapped/r"
    assert late.json["uid"] == LATE_UID
    assert late.age > 6
    mqtt.wait("+/card_removed/r", 2)
    let_time_pass(0.5)
    reader.place(make_card(PROMPT_UID))
    assert mqtt.wait("+/card_tapped/r", 3)[2].topic == "event/card_tapped/r"


def test_readers_keep_polling_while_the_disk_stalls_the_journal(
    modules, broker, subscribe, stack, tmp_path, monkeypatch
):
    reader = modules(ReaderSettings("r", "m102gpc", "line"))["r"]
    checkpoints = []
    is_disk_free = threading.Event()
    line_traffic = bytearray()
    checkpoint = journal_database.JournalDatabase.checkpoint

    def slow_checkpoint(database):
        checkpoints.append(database)
        # The journal checkpoints in two passes, and writes no event during the second.
        if len(checkpoints) == 2:
            is_disk_free.wait(2 * TIMEOUT_SECONDS)
        checkpoint(database)

    monkeypatch.setattr(journal_database.JournalDatabase, "checkpoint", slow_checkpoint)
    monkeypatch.setattr(journal_database, "_WRITES_PER_CHECKPOINT", 1)
    reader.line.on_bytes = lambda from_module, data: line_traffic.extend(data)
    mqtt = subscribe()
    config = write_config(tmp_path / "tapgate.yaml", [reader.settings], broker.port)
    stack.enter_context(running_bridge(load_config(config)))
    stack.callback(is_disk_free.set)
    wait_for(lambda: len(checkpoints) == 2)

    uids = ["A1111111", "A4444444", "A5555555"]
    for uid in uids:
        reader.place(make_card(uid))
        wait_for(lambda uid=uid: bytes.fromhex(uid) in line_traffic)
    assert mqtt.on("+/card_tapped/r") == []
    is_disk_free.set()
    taps = [each.json for each in mqtt.wait("+/card_tapped/r", 3)]
    taps.sort(key=lambda tap: tap["seq"])
    assert [tap["uid"] for tap in taps] == uids
