"""A module that floods its port must not exhaust the bridge or hold up other readers."""

import time
from contextlib import closing
from types import SimpleNamespace

import pytest

from tapgate.readers.models import MODELS
from tapgate.readers.settings import ReaderSettings
from tests.support.babble import Babbler, garbage, new_cards, resting_card
from tests.support.marks import slow_ones_in_full
from tests.support.processes import journal_events, write_config
from tests.support.waiting import wait_for

MEGABYTE = 2**20
READERS = {model: {"model": model} for model in MODELS}
READERS["7941m3-listening"] = {"model": "7941m3", "listen_only": True}


@pytest.mark.parametrize("babble", [garbage, new_cards])
@pytest.mark.parametrize("reader", slow_ones_in_full(READERS, set(READERS) - {"7941m3", "rfid2"}))
def test_babble_uses_bounded_memory_and_stops_no_other_reader(
    stack, door, broker, subscribe, run_bridge, heap, reader, babble
):
    babbler = stack.enter_context(closing(Babbler()))
    noisy = ReaderSettings("noisy", port=babbler.port, **READERS[reader])
    write_config(door.config, [door.reader.settings, noisy], door.port)
    mqtt = subscribe()
    began = time.monotonic()
    bridge = run_bridge(**heap.start_options())
    bridge.wait_log("front: rfid2 ready")
    mqtt.wait_status("online")
    babbler.start(babble(noisy.model))

    def tap_after(size):
        """Let `size` more bytes of babble through, and check that the good reader still taps."""
        babbler.wait_until_taken(size, lambda: bridge.log)
        uid = door.tap()
        wait_for(lambda: uid in [each.json["uid"] for each in mqtt.on("+/card_tapped/front")])

    tap_after(MEGABYTE // 2)
    before = heap.bytes_in_use()
    for _ in range(4):
        tap_after(MEGABYTE)
    assert heap.bytes_in_use() - before < 3 * MEGABYTE
    # The rate limit admits 50 unsolicited frames a second, and each search may find one more card.
    # A slow machine only makes this bound looser.
    assert len(journal_events(door.data_dir)) < 200 * (time.monotonic() - began + 1)
    assert "Traceback" not in bridge.log


def test_reader_works_again_once_its_babble_has_ended(stack, drive):
    babbler = stack.enter_context(closing(Babbler()))
    settings = ReaderSettings("r", "7941m3", babbler.port, listen_only=True)
    watcher = drive({"r": SimpleNamespace(settings=settings)})
    babbler.start(new_cards("7941m3"))
    babbler.wait_until_taken(MEGABYTE)
    babbler.stop()
    babbler.start(resting_card("04112233445566"))
    wait_for(lambda: "04112233445566" in [move[2] for move in watcher.moves])
    assert len(watcher.moves) < MEGABYTE / 100
