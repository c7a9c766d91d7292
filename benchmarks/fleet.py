"""`scripts/bench fleet`: many bridges on one broker, with a real Home Assistant.

Each bridge has one reader, which gets a new card once a second. Home Assistant has one automation,
which publishes the bridge and the UID of every tap that triggers it. Counting those messages shows
whether each tap fired exactly one trigger.
"""

import contextlib
import statistics
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.figure import Figure
from scripts.hass.instance import HomeAssistant
from tapgate.bench.bench_bridge import BenchBridge, bench_reader
from tapgate.bench.processes import folder_and_broker
from tapgate.bench.tapper import distinct_uids
from tapgate.mqtt.client import Client
from tapgate.mqtt.settings import BrokerSettings
from tapgate.readers.models import MODELS
from tapgate.sim.broker import reserved_port
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import simulate

_TALLY_TOPIC = "tally"
_TALLY_PAYLOAD = "{{ trigger.bridge }} {{ trigger.uid }}"
_FINAL_WAIT_SECONDS = 5


class _Tally:
    """Matches the automation's messages with the taps. Both are known by the message's payload."""

    def __init__(self, client: Client) -> None:
        self.tapped_at: dict[str, float] = {}
        self.times_ms: list[float] = []
        self._triggers: Counter[str] = Counter()
        self._client = client

    def expect(self, bridge_id: str, uid: bytes) -> None:
        self.tapped_at[f"{bridge_id} {uid.hex().upper()}"] = time.monotonic()

    def receive_for(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while message := self._client.receive(deadline - time.monotonic()):
            tap = message.payload.decode()
            self._triggers[tap] += 1
            self.times_ms.append(1000 * (time.monotonic() - self.tapped_at.get(tap, 0)))

    def count_errors(self) -> int:
        """Count the taps without exactly one trigger, and the triggers for no tap."""
        miscounted = [tap for tap in self.tapped_at if self._triggers[tap] != 1]
        unexpected = [tap for tap in self._triggers if tap not in self.tapped_at]
        return len(miscounted) + len(unexpected)


def measure(bridges: int = 20, seconds: int = 60) -> Iterator[Figure]:
    with contextlib.ExitStack() as stack:
        folder, broker = folder_and_broker(stack)
        models = list(MODELS)
        readers = [
            bench_reader(folder, models[number % len(models)], f"b{number}")
            for number in range(bridges)
        ]
        rig = stack.enter_context(simulate(readers))
        fleet = []
        for reader in readers:
            named = replace(reader, name=reader.id)  # Its entity's id is made from its name.
            own_folder = folder / f"bridge_{reader.id}"
            bridge = BenchBridge(own_folder, broker, [named], signed=True, backups=False)
            fleet.append(stack.enter_context(bridge.running()))
        _start_home_assistant(stack, folder / "home", broker, fleet)

        tally = _Tally(stack.enter_context(fleet[0].client(_TALLY_TOPIC)))
        uids = distinct_uids()
        for _ in range(seconds):
            for bridge in fleet:
                uid = next(uids)
                tally.expect(bridge.id, uid)
                rig[bridge.readers[0].id].tap(make_card(uid.hex()))
                tally.receive_for(1 / bridges)
        tally.receive_for(_FINAL_WAIT_SECONDS)
    name = f"{bridges} bridges"
    yield Figure(f"{name}: taps", len(tally.tapped_at))
    yield Figure(f"{name}: taps without exactly one trigger", tally.count_errors(), most=0)
    yield Figure(f"{name}: arrival to action, median", statistics.median(tally.times_ms), "ms")


def _start_home_assistant(
    stack: contextlib.ExitStack, folder: Path, broker: BrokerSettings, fleet: Sequence[BenchBridge]
) -> None:
    """Start Home Assistant, and give it the bridges and the automation."""
    home = HomeAssistant(folder, stack.enter_context(reserved_port()))
    stack.callback(home.stop)
    home.start()
    home.add_mqtt(broker.port)
    device_ids = [_add_bridge(home, bridge) for bridge in fleet]
    message = {"topic": _TALLY_TOPIC, "qos": 1, "payload": _TALLY_PAYLOAD}
    automation = {
        "triggers": [{"trigger": "tapgate.card_tapped", "target": {"device_id": device_ids}}],
        "actions": [{"action": "mqtt.publish", "data": message}],
        "mode": "parallel",
        "max": 999,
    }
    home.automate("Tally", automation)


def _add_bridge(home: HomeAssistant, bridge: BenchBridge) -> str:
    """Add a bridge to Home Assistant, and return the id of its reader's device."""
    home.wait(lambda: home.add("tapgate", {"bridge_id": bridge.id, "secret": bridge.secret}))
    return home.device_of(f"event.{bridge.readers[0].id}_card")
