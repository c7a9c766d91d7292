"""`scripts/bench wear`: a bridge's use of the processor when idle, and its writes to the disk.

Four bridges run side by side, first idle and then with a tap a second. Writes are the kernel's
count for the process: each page that it makes dirty, and again after each flush. A file system's
own journal comes on top.
"""

import contextlib
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.figure import Figure
from tapgate.bench import processes
from tapgate.bench.bench_bridge import BenchBridge, bench_reader
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import SimulatedReader, simulate

_UID = "302D6341"
_DAY_SECONDS = 86_400
_SETTLE_SECONDS = 5
_TAP_INTERVAL_SECONDS = 1.0
_REQUEST_TIMEOUT_SECONDS = 10


@dataclass(frozen=True, slots=True)
class _Case:
    model: str
    door: str | None = None
    room: str | None = None
    config: str = ""


_CASES = {
    "rfid2": _Case("rfid2"),
    "m102gpc": _Case("m102gpc"),
    "rfid2 with a door": _Case(
        "rfid2", door="main", config="doors: {main: {unlock_seconds: 0.2}}\n"
    ),
    "rfid2 with a room": _Case(
        "rfid2", room="r", config="rooms: {r: {mode: visits, double_tap_seconds: 0}}\n"
    ),
}


@dataclass(frozen=True, slots=True)
class _Usage:
    """What a process has used since it started."""

    cpu_seconds: float
    written_bytes: int


def measure(idle_seconds: int = 1260, taps: int = 300) -> Iterator[Figure]:
    """The idle time is long because a door saves the time every four minutes, a room every ten."""
    with contextlib.ExitStack() as stack:
        folder, broker = processes.folder_and_broker(stack)
        bridges = {}
        readers: list[SimulatedReader] = []
        for number, (name, case) in enumerate(_CASES.items()):
            settings = bench_reader(folder, case.model, f"r{number}")
            settings = replace(settings, door=case.door, room=case.room)
            readers.append(stack.enter_context(simulate([settings]))[settings.id])
            bridge = BenchBridge(
                folder / f"wear{number}",
                broker,
                [settings],
                signed=True,
                backups=False,
                extra_config=case.config,
            )
            bridges[name] = stack.enter_context(bridge.running())
            _add_cardholder(bridge, case.door)
        time.sleep(_SETTLE_SECONDS)

        at_start = _read_usage(bridges)
        time.sleep(idle_seconds)
        after_idling = _read_usage(bridges)
        for _ in range(taps):
            for reader in readers:
                reader.tap(make_card(_UID))
            time.sleep(_TAP_INTERVAL_SECONDS)
        after_taps = _read_usage(bridges)

    for name in bridges:
        idle_cpu_seconds = after_idling[name].cpu_seconds - at_start[name].cpu_seconds
        idle_bytes = after_idling[name].written_bytes - at_start[name].written_bytes
        idle_mb_per_day = idle_bytes / idle_seconds * _DAY_SECONDS / 1e6
        tap_bytes = after_taps[name].written_bytes - after_idling[name].written_bytes
        yield Figure(f"{name}: idle CPU", 100 * idle_cpu_seconds / idle_seconds, "%")
        yield Figure(f"{name}: written when idle", idle_mb_per_day, "MB/day")
        yield Figure(f"{name}: written for a tap", tap_bytes / taps / 1e3, "kB")


def _add_cardholder(bridge: BenchBridge, door: str | None) -> None:
    group = {"id": "all", "doors": [door] if door else []}
    person = {"id": "p", "cards": [_UID], "groups": ["all"]}
    with bridge.client() as client:
        client.call("group/set", {"group": group}, _REQUEST_TIMEOUT_SECONDS)
        client.call("person/set", {"person": person}, _REQUEST_TIMEOUT_SECONDS)


def _read_usage(bridges: dict[str, BenchBridge]) -> dict[str, _Usage]:
    usage = {}
    for name, bridge in bridges.items():
        counters = Path(f"/proc/{bridge.pid}/io").read_text()
        (written,) = re.findall(r"(?m)^write_bytes: (\d+)", counters)
        usage[name] = _Usage(processes.cpu_seconds(bridge.pid), int(written))
    return usage
