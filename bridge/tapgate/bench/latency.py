"""The time from a UID's last byte on the line to a Mosquitto subscriber.

Each contender is a process with a simulated reader of its own. They take turns, tap by tap, so
that whatever else the machine does falls on all alike. The line is not paced.

A peer is a Python program that takes a port, the port of a broker on loopback, and a topic. For
each four-byte report of a 7941M3, it publishes a JSON object with the `uid`.
"""

import contextlib
import itertools
import statistics
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tapgate.bench import processes
from tapgate.bench.tapper import Tapper, p95, uids
from tapgate.config.template import write_config
from tapgate.mqtt.client import Client
from tapgate.mqtt.settings import BrokerSettings
from tapgate.readers.settings import ReaderSettings

_LISTENER = ReaderSettings("reader", "7941m3", "", listen_only=True, away_seconds=0.1)
_TWO_WAY = replace(_LISTENER, listen_only=False)
_CASES = {
    "7941m3": (_TWO_WAY, 4),
    "7941m3, listen_only, 7-byte UID": (_LISTENER, 7),
    "7941m3, listen_only, 4-byte UID": (_LISTENER, 4),
    "rfid2": (replace(_TWO_WAY, model="rfid2"), 4),
    "m102gpc": (replace(_TWO_WAY, model="m102gpc"), 4),
}
_IDLE_SECONDS = 3


@dataclass(frozen=True, slots=True)
class Row:
    name: str
    median_ms: float
    p95_ms: float
    ratio: float
    """Against the first row."""
    resident_mb: float
    idle_cpu_percent: float


def _start(
    stack: contextlib.ExitStack, folder: Path, broker: BrokerSettings, case: str | Path
) -> tuple[Tapper, int]:
    """Also returns the id of its process."""
    name = case.stem if isinstance(case, Path) else case
    settings, size = (_LISTENER, 4) if isinstance(case, Path) else _CASES[case]
    folder.mkdir()
    settings = replace(settings, port=str(folder / "port"))
    client = stack.enter_context(Client(broker, folder.name))
    client.subscribe(topic := client.topics.event("event", "card_tapped", settings.id))
    tapper = Tapper(stack, name, settings, client, uids(size))
    if isinstance(case, Path):
        command = [case.resolve(), settings.port, broker.port, topic]
    else:
        write_config(folder / "tapgate.yaml", folder.name, broker, [settings])
        command = ["-m", "tapgate", "run", "-c", folder / "tapgate.yaml"]
    return tapper, stack.enter_context(
        processes.started([sys.executable, "-P", *command], folder)
    ).pid


def measure(taps: int, peers: Sequence[Path] = ()) -> list[Row]:
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tapgate-bench-")))
        broker = stack.enter_context(processes.mosquitto(folder))
        cases: list[str | Path] = [*peers, *_CASES]
        pids = dict(
            _start(stack, folder / f"bench{number}", broker, case)
            for number, case in enumerate(cases)
        )
        samples: dict[str, list[float]] = {tapper.name: [] for tapper in pids}
        for tapper in pids:
            tapper.warm_up()
        for _, tapper in itertools.product(range(taps), pids):
            samples[tapper.name].append(tapper.tap())
        time.sleep(1)
        before = {pid: processes.cpu_seconds(pid) for pid in pids.values()}
        time.sleep(_IDLE_SECONDS)
        yardstick = statistics.median(next(iter(samples.values())))
        return [
            Row(
                name,
                median_ms=statistics.median(times),
                p95_ms=p95(times),
                ratio=statistics.median(times) / yardstick,
                resident_mb=processes.resident_bytes(pid) / 1e6,
                idle_cpu_percent=100 * (processes.cpu_seconds(pid) - cpu) / _IDLE_SECONDS,
            )
            for (name, times), (pid, cpu) in zip(samples.items(), before.items(), strict=True)
        ]
