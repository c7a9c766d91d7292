"""The bridge itself is held up: by its machine, or by its disk."""

import signal
import threading

import pytest

from tapgate.app.bridge import running_bridge
from tapgate.config.load import load_config
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.store.journal import database as journal_database
from tests.support.processes import write_config
from tests.support.waiting import PATIENCE, let_pass, wait_for

A, B = "302D6303", "046EF0BAE12280"


@pytest.mark.parametrize(
    ("model", "port", "listen_only"),
    [("rfid2", "line", False), ("7941m3", "line", True), ("rfid2", "rfc2217://127.0.0.1:0", False)],
)
def test_tap_that_waited_on_the_line_of_a_stopped_bridge_is_not_live(
    modules, broker, subscribe, launch, tmp_path, model, port, listen_only
):
    reader = modules(ReaderSettings("r", model, port, listen_only=listen_only))["r"]
    mqtt = subscribe()
    config = write_config(tmp_path / "tapgate.yaml", [reader.settings], broker.port)
    bridge = launch("run", "-c", config)
    mqtt.wait_state("reader/r/state", available=True)
    reader.tap(make_card(B))
    mqtt.wait("event/card_removed/r")
    let_pass(0.3)

    bridge.popen.send_signal(signal.SIGSTOP)
    reader.tap(make_card(A))
    let_pass(6)
    bridge.popen.send_signal(signal.SIGCONT)
    late = mqtt.wait("+/card_tapped/r", 2)[1]
    assert late.topic == "backlog/card_tapped/r"
    assert late.json["uid"] == A
    assert late.age > 6
    mqtt.wait("+/card_removed/r", 2)
    let_pass(0.5)
    reader.place(make_card(B))
    assert mqtt.wait("+/card_tapped/r", 3)[2].topic == "event/card_tapped/r"


def test_readers_go_on_searching_while_the_disk_holds_up_the_journal(
    modules, broker, subscribe, stack, tmp_path, monkeypatch
):
    reader = modules(ReaderSettings("r", "m102gpc", "line"))["r"]
    checkpoints, is_free, sent = [], threading.Event(), bytearray()
    checkpoint = journal_database.JournalDatabase.checkpoint

    def slow_checkpoint(database):
        checkpoints.append(database)
        # The second of a pair is the one that no event may be written beside.
        if len(checkpoints) == 2:
            is_free.wait(2 * PATIENCE)
        checkpoint(database)

    monkeypatch.setattr(journal_database.JournalDatabase, "checkpoint", slow_checkpoint)
    monkeypatch.setattr(journal_database, "_WRITES_PER_CHECKPOINT", 1)
    reader.line.on_bytes = lambda from_module, data: sent.extend(data)
    mqtt = subscribe()
    config = write_config(tmp_path / "tapgate.yaml", [reader.settings], broker.port)
    stack.enter_context(running_bridge(load_config(config)))
    stack.callback(is_free.set)
    wait_for(lambda: len(checkpoints) == 2)

    uids = ["A1111111", "A4444444", "A5555555"]
    for uid in uids:
        reader.place(make_card(uid))
        wait_for(lambda uid=uid: bytes.fromhex(uid) in sent)
    assert mqtt.on("+/card_tapped/r") == []
    is_free.set()
    heard = sorted((each.json["seq"], each.json["uid"]) for each in mqtt.wait("+/card_tapped/r", 3))
    assert [uid for _, uid in heard] == uids
