"""`tapgate bench secure`: the time of a DESFire's tap at a door that makes the card authenticate.

The line is paced at its baud rate, and messages are signed. The time runs from the last byte of the
frame that first holds the UID until a subscriber has the grant. It is compared with the time that
the tap's own frames take on the line.
"""

import contextlib
import secrets
import statistics
import time
from dataclasses import replace
from pathlib import Path

from tapgate.bench.bench_bridge import BenchBridge, bench_reader
from tapgate.bench.processes import folder_and_broker
from tapgate.bench.timing import WireTiming, compare_with_wire
from tapgate.cards import credential
from tapgate.cards.desfire import Command, Desfire
from tapgate.cards.uid import Uid
from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client
from tapgate.mqtt.settings import BrokerSettings
from tapgate.readers.models import MODELS, capabilities
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.desfire import DesfireCard
from tapgate.sim.rig import simulate

_DOOR_CONFIG = """
keys: {{bench: {{aes: {key}}}}}
doors: {{main: {{require: {{desfire: bench}}, beep: false}}}}
"""
_UID = Uid(bytes.fromhex("042A5D7A4E2260"))
_TIMEOUT_SECONDS = 20


class _TimedCard(DesfireCard):
    """A card with the door's credential, which watches its line for the start and end of a tap."""

    def __init__(self, key: bytes) -> None:
        super().__init__(_UID)
        self.found_at = 0.0
        """When the UID was first on the line in this tap, by `perf_counter`. 0 until then."""
        self.bytes_of_tap = 0
        """The bytes on the line from then until the reply to the read of the credential."""
        self._bytes_since_found = 0
        credential.personalise(Desfire(self.answer), _UID, [key])

    def expect_tap(self) -> None:
        self.found_at = 0.0

    def watch_line(self, from_module: bool, data: bytes) -> None:
        self._bytes_since_found += len(data)
        if not from_module:
            return
        if not self.found_at and _UID.raw[:3] in data:
            self.found_at = time.perf_counter()
            self.bytes_of_tap = 0
            self._bytes_since_found = 0
            self.apdus.clear()
        is_reply_to_read = bool(self.apdus) and self.apdus[-1][1] == Command.READ_DATA
        if is_reply_to_read and not self.bytes_of_tap:
            self.bytes_of_tap = self._bytes_since_found


def measure(taps: int) -> list[WireTiming]:
    """Return a row for each model that can exchange APDUs with a card."""
    models = [model for model in MODELS if "apdu" in capabilities(ReaderSettings("", model, ""))]
    with contextlib.ExitStack() as stack:
        folder, broker = folder_and_broker(stack)
        return [_measure_model(model, folder / model, broker, taps) for model in models]


def _measure_model(model: str, folder: Path, broker: BrokerSettings, taps: int) -> WireTiming:
    key = secrets.token_bytes(16)
    settings = replace(bench_reader(folder, model), door="main")
    door_config = _DOOR_CONFIG.format(key=key.hex())
    bridge = BenchBridge(folder, broker, [settings], signed=True, extra_config=door_config)
    with contextlib.ExitStack() as stack:
        reader = stack.enter_context(simulate([settings], paced=True))[settings.id]
        card = _TimedCard(key)
        reader.line.on_bytes = card.watch_line
        stack.enter_context(bridge.running())
        topics = (bridge.topics.reader_state("+"), f"{bridge.topics.root}/event/#")
        client = stack.enter_context(bridge.client(*topics))
        _add_cardholder(client)

        times = []
        byte_counts = []
        for _ in range(taps):
            card.expect_tap()
            reader.place(card)
            _wait_for_text(client, b'"type":"access_granted"')
            times.append(1000 * (time.perf_counter() - card.found_at))
            byte_counts.append(card.bytes_of_tap)
            reader.lift()
            _wait_for_text(client, b'"type":"card_removed"')
        return compare_with_wire(model, times, statistics.median(byte_counts), reader.device.baud)


def _add_cardholder(client: Client) -> None:
    client.call("group/set", {"group": {"id": "staff", "doors": ["main"]}}, _TIMEOUT_SECONDS)
    person = {"id": "ana", "name": "Ana", "cards": [str(_UID)], "groups": ["staff"]}
    client.call("person/set", {"person": person}, _TIMEOUT_SECONDS)


def _wait_for_text(client: Client, text: bytes) -> None:
    while message := client.receive(_TIMEOUT_SECONDS):
        if text in message.payload:
            return
    raise TapgateError(f"The bridge never published {text.decode()}.")
