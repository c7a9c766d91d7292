"""`tapgate bench debits`: the time from a debit's request to its response, on each reader model.

The line is paced at its baud rate, and the card rests on the reader. The time includes Mosquitto
both ways, two writes to the disk, and any search that is under way when the request comes. It is
compared with the time that the debit's own frames take on the line.
"""

import contextlib
import random
import time
from pathlib import Path
from typing import Any

from tapgate.bench.bench_bridge import BenchBridge
from tapgate.bench.processes import folder_and_broker
from tapgate.bench.timing import WireTiming, compare_with_wire
from tapgate.cards.uid import Uid
from tapgate.common import json_codec
from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client, json_object
from tapgate.mqtt.session import Message
from tapgate.mqtt.settings import BrokerSettings
from tapgate.readers.models import MODELS
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.classic import ClassicCard
from tapgate.sim.rig import simulate

_WALLET_CONFIG = """
keys: {bench: {a: FFFFFFFFFFFF}}
wallets: {bench: {block: 4, key: bench}}
"""
_ORDER = {"reader": "reader", "wallet": "bench", "amount": 1}
_TIMEOUT_SECONDS = 20


class _ByteCountingCard(ClassicCard):
    """A card that counts the bytes on its line, up to the reply to its latest read.

    A debit ends with a read, so the count leaves out the searches that follow the debit.
    """

    def __init__(self) -> None:
        super().__init__(Uid(bytes.fromhex("302D6341")))
        self.bytes_until_last_read = 0
        self._bytes_on_line = 0
        self._read_awaits_reply = False

    def restart_count(self) -> None:
        self._bytes_on_line = 0

    def read(self, block: int) -> bytes:
        self._read_awaits_reply = True
        return super().read(block)

    def count_bytes(self, from_module: bool, data: bytes) -> None:
        self._bytes_on_line += len(data)
        if from_module and self._read_awaits_reply:
            self.bytes_until_last_read = self._bytes_on_line
            self._read_awaits_reply = False


def measure(debits: int) -> list[WireTiming]:
    """Return a row for each model."""
    with contextlib.ExitStack() as stack:
        folder, broker = folder_and_broker(stack)
        return [_measure_model(model, folder / model, broker, debits) for model in MODELS]


def _measure_model(model: str, folder: Path, broker: BrokerSettings, debits: int) -> WireTiming:
    settings = ReaderSettings("reader", model, str(folder / "port"))
    bridge = BenchBridge(folder, broker, [settings], extra_config=_WALLET_CONFIG)
    with contextlib.ExitStack() as stack:
        reader = stack.enter_context(simulate([settings], paced=True))[settings.id]
        card = _ByteCountingCard()
        reader.line.on_bytes = card.count_bytes
        reader.place(card)
        topics = (bridge.topics.reader_state(settings.id), bridge.topics.response("#"))
        client = stack.enter_context(bridge.client(*topics))
        stack.enter_context(bridge.running())
        _wait_for_message(client, "card_present", True)
        _time_request(client, "wallet/init", {**_ORDER, "id": "init", "amount": debits})

        times = []
        byte_counts = []
        for number in range(debits):
            # This makes the request come at a random point of the polling cycle.
            time.sleep(random.uniform(1, 2) * settings.poll_ms / 1000)
            card.restart_count()
            times.append(_time_request(client, "wallet/debit", {**_ORDER, "id": number}))
            byte_counts.append(card.bytes_until_last_read)
        # The fewest bytes are those of a debit that met no search.
        return compare_with_wire(model, times, min(byte_counts), reader.device.baud)


def _time_request(client: Client, verb: str, request: dict[str, object]) -> float:
    """Send a request, and return the milliseconds until its response."""
    started_at = time.perf_counter()
    client.publish(Message(client.topics.request(verb), json_codec.encode(request)))
    response = _wait_for_message(client, "id", request["id"])
    if response["status"] != "ok":
        raise TapgateError(f"{verb} failed: {response['error']['message']}")
    return 1000 * (time.perf_counter() - started_at)


def _wait_for_message(client: Client, field: str, value: object) -> dict[str, Any]:
    """Return the next message whose JSON has that value in that field."""
    while message := client.receive(_TIMEOUT_SECONDS):
        payload = json_object(message.payload)
        if payload.get(field) == value:
            return payload
    raise TapgateError("The bridge did not answer.")
