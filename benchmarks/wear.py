"""What a bridge costs its machine: the processor when idle, and writes to the disk.

Writes are the kernel's count for the process: each page that it makes dirty, and again after each
flush. A file system's own journal comes on top.
"""

import contextlib
import re
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.bridge import Bridge, reader_in
from benchmarks.figure import Figure
from tapgate.bench import processes
from tapgate.bench.bench_bridge import surroundings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import SimulatedReader, simulate

_UID = "302D6341"
_DAY_SECONDS = 86_400
_SETTLE_SECONDS = 5
_TAP_SECONDS = 1.0
_CASES = {
    "rfid2": ("rfid2", {}, ""),
    "m102gpc": ("m102gpc", {}, ""),
    "rfid2 with a door": ("rfid2", {"door": "main"}, "doors: {main: {unlock_seconds: 0.2}}\n"),
    "rfid2 with a room": (
        "rfid2",
        {"room": "r"},
        "rooms: {r: {mode: visits, double_tap_seconds: 0}}\n",
    ),
}


def measure(idle_seconds: int = 1260, taps: int = 300) -> Iterator[Figure]:
    """A door notes the time every four minutes, and a room every ten."""
    with contextlib.ExitStack() as stack:
        folder, broker = surroundings(stack)
        bridges, readers = {}, list[SimulatedReader]()
        for number, (name, (model, place, more)) in enumerate(_CASES.items()):
            settings = reader_in(folder, model, f"r{number}")
            settings = replace(settings, door=place.get("door"), room=place.get("room"))
            readers += stack.enter_context(simulate([settings])).values()
            bridge = Bridge(folder / f"wear{number}", broker, [settings], more)
            bridges[name] = stack.enter_context(bridge.running())
            with bridge.client() as client:
                group = {"id": "all", "doors": ["main"] if settings.door else []}
                client.call("group/set", {"group": group}, 10)
                person = {"id": "p", "cards": [_UID], "groups": ["all"]}
                client.call("person/set", {"person": person}, 10)
        time.sleep(_SETTLE_SECONDS)
        with _using(bridges) as idle:
            time.sleep(idle_seconds)
        with _using(bridges) as tapping:
            for _ in range(taps):
                for reader in readers:
                    reader.tap(make_card(_UID))
                time.sleep(_TAP_SECONDS)
    for name, (cpu, written) in idle.items():
        yield Figure(f"{name}: idle CPU", 100 * cpu / idle_seconds, "%")
        yield Figure(
            f"{name}: written when idle", written / idle_seconds * _DAY_SECONDS / 1e6, "MB/day"
        )
        yield Figure(f"{name}: written for a tap", tapping[name][1] / taps / 1e3, "kB")


@contextlib.contextmanager
def _using(bridges: dict[str, Bridge]) -> Iterator[dict[str, tuple[float, float]]]:
    """After the block, the seconds of CPU and the bytes that each has used in it."""
    used = {name: _used(bridge.pid) for name, bridge in bridges.items()}
    yield used
    for name, bridge in bridges.items():
        cpu, written = _used(bridge.pid)
        used[name] = cpu - used[name][0], written - used[name][1]


def _used(pid: int) -> tuple[float, float]:
    (written,) = re.findall(r"(?m)^write_bytes: (\d+)", Path(f"/proc/{pid}/io").read_text())
    return processes.cpu_seconds(pid), int(written)
