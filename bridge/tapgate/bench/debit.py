"""The time from a debit's request to its response, beside the time that its frames take.

The line is paced, and the card rests on the reader. The time includes Mosquitto both ways, two
writes to the disk, and any search that is under way when the request comes.
"""

import contextlib
import random
import statistics
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tapgate.bench import processes
from tapgate.bench.tapper import p95
from tapgate.cards.uid import Uid
from tapgate.common import json_codec
from tapgate.common.errors import TapgateError
from tapgate.config.template import write_config
from tapgate.mqtt.client import Client, json_object
from tapgate.mqtt.session import Message
from tapgate.mqtt.settings import BrokerSettings
from tapgate.readers.models import MODELS
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.classic import ClassicCard
from tapgate.sim.rig import SimulatedReader, simulate

_WALLET = """
keys: {bench: {a: FFFFFFFFFFFF}}
wallets: {bench: {block: 4, key: bench}}
"""
_ORDER = {"reader": "reader", "wallet": "bench", "amount": 1}
BITS_PER_BYTE = 10
_START_SECONDS = 20


@dataclass(frozen=True, slots=True)
class WireRow:
    name: str
    baud: int
    wire_ms: float
    median_ms: float
    p95_ms: float
    ratio: float


class _CountedCard(ClassicCard):
    """A debit's frames end with the reply to its last read."""

    def __init__(self, reader: SimulatedReader) -> None:
        super().__init__(Uid(bytes.fromhex("302D6341")))
        self.bytes_on_line = self.bytes_of_debit = 0
        self._is_read = False
        reader.line.on_bytes = self._count

    def read(self, block: int) -> bytes:
        self._is_read = True
        return super().read(block)

    def _count(self, from_module: bool, data: bytes) -> None:
        self.bytes_on_line += len(data)
        if from_module and self._is_read:
            self.bytes_of_debit, self._is_read = self.bytes_on_line, False


def measure(debits: int) -> list[WireRow]:
    with (
        # The ledger must be on a disk like the bridge's, and /tmp may be in memory.
        tempfile.TemporaryDirectory(prefix="tapgate-bench-", dir="/var/tmp") as name,
        processes.mosquitto(Path(name)) as broker,
    ):
        return [_measure(Path(name) / model, broker, debits) for model in MODELS]


def _measure(folder: Path, broker: BrokerSettings, debits: int) -> WireRow:
    folder.mkdir()
    settings, config = (
        ReaderSettings("reader", folder.name, str(folder / "port")),
        folder / "c.yaml",
    )
    write_config(config, folder.name, broker, [settings], more=_WALLET)
    with contextlib.ExitStack() as stack:
        reader = stack.enter_context(simulate([settings], paced=True))[settings.id]
        reader.place(card := _CountedCard(reader))
        client = stack.enter_context(Client(broker, folder.name))
        client.subscribe(client.topics.reader_state(settings.id), client.topics.response("#"))
        stack.enter_context(
            processes.started([sys.executable, "-P", "-m", "tapgate", "run", "-c", config])
        )
        while not _next(client).get("card_present"):
            pass
        _order(client, "wallet/init", {**_ORDER, "id": "init", "amount": debits})
        times, sizes = [], []
        for number in range(debits):
            time.sleep(random.uniform(1, 2) * settings.poll_ms / 1000)
            card.bytes_on_line = 0
            times.append(_order(client, "wallet/debit", {**_ORDER, "id": number}))
            sizes.append(card.bytes_of_debit)
        # The fewest bytes are those of a debit that met no search.
        wire_ms = 1000 * min(sizes) * BITS_PER_BYTE / reader.device.baud
        median = statistics.median(times)
        return WireRow(
            folder.name, reader.device.baud, wire_ms, median, p95(times), median / wire_ms
        )


def _order(client: Client, verb: str, request: dict[str, object]) -> float:
    """Returns the milliseconds that it took."""
    started = time.perf_counter()
    client.publish(Message(client.topics.request(verb), json_codec.encode(request)))
    while (response := _next(client)).get("id") != request["id"]:
        pass
    if response["status"] != "ok":
        raise TapgateError(f"{verb} failed: {response['error']['message']}")
    return 1000 * (time.perf_counter() - started)


def _next(client: Client) -> dict[str, Any]:
    if not (message := client.receive(_START_SECONDS)):
        raise TapgateError("The bridge did not answer.")
    return json_object(message.payload)
