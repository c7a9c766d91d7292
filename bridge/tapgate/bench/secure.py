"""A DESFire's tap at a door that requires it, beside the time that its frames take.

The line is paced, and messages are signed. The time runs from the last byte of the frame that first
holds the UID until a subscriber has the grant.
"""

import contextlib
import secrets
import statistics
import sys
import time
from pathlib import Path

from tapgate.bench import processes
from tapgate.bench.bench_bridge import surroundings
from tapgate.bench.debit import BITS_PER_BYTE, WireRow
from tapgate.bench.tapper import p95
from tapgate.cards import credential
from tapgate.cards.desfire import Command, Desfire
from tapgate.cards.uid import Uid
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.config.template import write_config
from tapgate.mqtt.client import Client
from tapgate.mqtt.settings import BrokerSettings
from tapgate.readers.models import MODELS, capabilities
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.desfire import DesfireCard
from tapgate.sim.rig import SimulatedReader, simulate

_SECTIONS = """
secret: {secret}
keys: {{bench: {{aes: {key}}}}}
doors: {{main: {{require: {{desfire: bench}}, beep: false}}}}
"""
_UID = Uid(bytes.fromhex("042A5D7A4E2260"))
_PATIENCE_SECONDS = 20


class _TimedCard(DesfireCard):
    def __init__(self, reader: SimulatedReader, key: bytes) -> None:
        super().__init__(_UID)
        self.found_at: float | None = None
        self.bytes_of_tap = self._bytes = 0
        credential.personalise(Desfire(self.answer), _UID, [key])
        reader.line.on_bytes = self._count

    def _count(self, from_module: bool, data: bytes) -> None:
        self._bytes += len(data)
        if self.found_at is None and from_module and _UID.raw[:3] in data:
            self.found_at, self._bytes, self.bytes_of_tap = time.perf_counter(), 0, 0
            self.apdus.clear()
        has_read = bool(self.apdus) and self.apdus[-1][1] == Command.READ_DATA
        if from_module and has_read and not self.bytes_of_tap:
            self.bytes_of_tap = self._bytes


def measure(taps: int) -> list[WireRow]:
    models = [each for each in MODELS if "apdu" in capabilities(ReaderSettings("", each, ""))]
    with contextlib.ExitStack() as stack:
        folder, broker = surroundings(stack)
        return [_measure(folder / model, broker, taps) for model in models]


def _measure(folder: Path, broker: BrokerSettings, taps: int) -> WireRow:
    folder.mkdir()
    model, config, key = folder.name, folder / "tapgate.yaml", secrets.token_bytes(16)
    settings = ReaderSettings("reader", model, str(folder / "port"), away_seconds=0.1, door="main")
    more = _SECTIONS.format(secret=secrets.token_hex(32), key=key.hex())
    write_config(config, model, broker, [settings], more=more)
    with contextlib.ExitStack() as stack:
        reader = stack.enter_context(simulate([settings], paced=True))[settings.id]
        card = _TimedCard(reader, key)
        client = stack.enter_context(Client(broker, model, load_config(config).signer))
        client.subscribe(client.topics.reader_state("+"), f"{client.topics.root}/event/#")
        command = [sys.executable, "-P", "-m", "tapgate", "run", "-c", config]
        stack.enter_context(processes.started(command))
        _await(client, b'"available":true')
        client.call("group/set", {"group": {"id": "staff", "doors": ["main"]}}, _PATIENCE_SECONDS)
        person = {"id": "ana", "name": "Ana", "cards": [str(_UID)], "groups": ["staff"]}
        client.call("person/set", {"person": person}, _PATIENCE_SECONDS)
        times, sizes = [], []
        for _ in range(taps):
            card.found_at = None
            reader.place(card)
            _await(client, b'"type":"access_granted"')
            times.append(1000 * (time.perf_counter() - (card.found_at or 0)))
            sizes.append(card.bytes_of_tap)
            reader.lift()
            _await(client, b'"type":"card_removed"')
        wire_ms = 1000 * statistics.median(sizes) * BITS_PER_BYTE / reader.device.baud
        median = statistics.median(times)
        return WireRow(model, reader.device.baud, wire_ms, median, p95(times), median / wire_ms)


def _await(client: Client, text: bytes) -> None:
    while message := client.receive(_PATIENCE_SECONDS):
        if text in message.payload:
            return
    raise TapgateError(f"The bridge never published {text.decode()}.")
