"""Many bridges, one broker and a real Home Assistant, whose one automation repeats each trigger."""

import contextlib
import statistics
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.bridge import SECRET, Bridge, reader_in
from benchmarks.figure import Figure
from scripts.hass.instance import HomeAssistant
from tapgate.bench.bench_bridge import surroundings
from tapgate.bench.tapper import uids
from tapgate.readers.models import MODELS
from tapgate.sim.broker import reserved_port
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import simulate

_TALLY = "tally"
_REPEAT = {"topic": _TALLY, "qos": 1, "payload": "{{ trigger.bridge }} {{ trigger.uid }}"}
_QUIET_SECONDS = 5


def measure(bridges: int = 20, seconds: int = 60) -> Iterator[Figure]:
    """Each bridge has one reader, which is tapped once a second."""
    with contextlib.ExitStack() as stack:
        folder, broker = surroundings(stack)
        models = list(MODELS)
        readers = [reader_in(folder, models[n % len(models)], f"b{n}") for n in range(bridges)]
        site = stack.enter_context(simulate(readers))
        for reader in readers:
            bridge = Bridge(
                folder / f"bridge_{reader.id}", broker, [replace(reader, name=reader.id)]
            )
            stack.enter_context(bridge.running())
        home = HomeAssistant(folder / "home", stack.enter_context(reserved_port()))
        stack.callback(home.stop)
        home.start()
        home.add_mqtt(broker.port)
        _automate(home, [_add(home, name) for name in site])
        client = stack.enter_context(bridge.client(_TALLY))
        placed, fired, times = dict[str, float](), Counter[str](), []

        def listen(until: float) -> None:
            while message := client.receive(until - time.monotonic()):
                fired[tap := message.payload.decode()] += 1
                times.append(1000 * (time.monotonic() - placed.get(tap, 0)))

        for name, uid in zip([*site] * seconds, uids(), strict=False):
            placed[f"bridge_{name} {uid.hex().upper()}"] = time.monotonic()
            site[name].tap(make_card(uid.hex()))
            listen(time.monotonic() + 1 / bridges)
        listen(time.monotonic() + _QUIET_SECONDS)
    wrong = sum(fired[tap] != 1 for tap in placed) + len(fired.keys() - placed.keys())
    yield Figure(f"{bridges} bridges: taps", len(placed))
    yield Figure(f"{bridges} bridges: taps without exactly one trigger", wrong, "", 0)
    yield Figure(f"{bridges} bridges: arrival to action, median", statistics.median(times), "ms")


def _add(home: HomeAssistant, reader: str) -> str:
    """Returns the id of the reader's device."""
    home.wait(lambda: home.add("tapgate", {"bridge_id": f"bridge_{reader}", "secret": SECRET}))
    return home.device_of(f"event.{reader}_card")


def _automate(home: HomeAssistant, devices: list[str]) -> None:
    triggers = [{"trigger": "tapgate.card_tapped", "target": {"device_id": devices}}]
    actions = [{"action": "mqtt.publish", "data": _REPEAT}]
    home.automate(
        "Tally", {"triggers": triggers, "actions": actions, "mode": "parallel", "max": 999}
    )
