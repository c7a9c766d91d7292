"""`tapgate bench taps`: the time from a UID's last byte on the line to a Mosquitto subscriber.

Each contender is a process with a simulated reader of its own: a bridge with one kind of reader, or
a peer. They take turns, tap by tap, so that whatever else the machine does affects all alike. The
line is not paced.

A peer is another program to compare the bridge with. It is a Python script that takes a port, the
port of a broker on loopback, and a topic. For each four-byte report of a 7941M3, it publishes a
JSON object with the `uid`.
"""

import contextlib
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from tapgate.bench import processes
from tapgate.bench.bench_bridge import PYTHON, BenchBridge, bench_reader
from tapgate.bench.tapper import Tapper, distinct_uids
from tapgate.bench.timing import compare_with_first
from tapgate.mqtt.client import Client
from tapgate.mqtt.settings import BrokerSettings

_SETTLE_SECONDS = 1
_IDLE_SECONDS = 3


@dataclass(frozen=True, slots=True)
class _BridgeCase:
    name: str
    model: str
    listen_only: bool = False
    uid_size: int = 4


_BRIDGE_CASES = (
    _BridgeCase("7941m3", "7941m3"),
    _BridgeCase("7941m3, listen_only, 7-byte UID", "7941m3", listen_only=True, uid_size=7),
    _BridgeCase("7941m3, listen_only, 4-byte UID", "7941m3", listen_only=True),
    _BridgeCase("rfid2", "rfid2"),
    _BridgeCase("m102gpc", "m102gpc"),
)


@dataclass(frozen=True, slots=True)
class Row:
    """One contender's results. The fields are the keys that `tapgate bench --json` prints."""

    name: str
    median_ms: float
    p95_ms: float
    ratio: float
    """The median, divided by that of the first row."""
    resident_mb: float
    idle_cpu_percent: float


@dataclass(frozen=True, slots=True)
class _Contender:
    name: str
    tapper: Tapper
    pid: int
    times_ms: list[float] = field(default_factory=list)


def measure(taps: int, peers: Sequence[Path] = ()) -> list[Row]:
    """Return a row for each of the peers' scripts, and then one for each kind of reader."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tapgate-bench-")))
        broker = stack.enter_context(processes.mosquitto(folder))
        contenders: list[_Contender] = []
        for script in peers:
            own_folder = folder / f"bench{len(contenders)}"
            contenders.append(_start_peer(stack, own_folder, broker, script))
        for case in _BRIDGE_CASES:
            own_folder = folder / f"bench{len(contenders)}"
            contenders.append(_start_bridge(stack, own_folder, broker, case))

        for contender in contenders:
            contender.tapper.warm_up()
        for _ in range(taps):
            for contender in contenders:
                contender.times_ms.append(contender.tapper.tap())
        return _rows(contenders)


def _start_peer(
    stack: contextlib.ExitStack, folder: Path, broker: BrokerSettings, script: Path
) -> _Contender:
    folder.mkdir()
    reader = replace(bench_reader(folder, "7941m3"), listen_only=True)
    client = stack.enter_context(Client(broker, folder.name))
    topic = client.topics.event("event", "card_tapped", reader.id)
    client.subscribe(topic)
    tapper = Tapper(stack, script.stem, reader, client, distinct_uids())
    command = [*PYTHON, script.resolve(), reader.port, broker.port, topic]
    process = stack.enter_context(processes.child_process(command, folder))
    return _Contender(script.stem, tapper, process.pid)


def _start_bridge(
    stack: contextlib.ExitStack, folder: Path, broker: BrokerSettings, case: _BridgeCase
) -> _Contender:
    reader = replace(bench_reader(folder, case.model), listen_only=case.listen_only)
    bridge = BenchBridge(folder, broker, [reader])
    client = stack.enter_context(bridge.client(bridge.topics.event("event", "card_tapped", "+")))
    tapper = Tapper(stack, case.name, reader, client, distinct_uids(case.uid_size))
    stack.enter_context(bridge.running(wait_for_readers=False))  # The warm-up waits for the reader.
    return _Contender(case.name, tapper, bridge.pid)


def _rows(contenders: Sequence[_Contender]) -> list[Row]:
    """Leave the contenders idle for a while to measure their CPU, and return their results."""
    time.sleep(_SETTLE_SECONDS)
    cpu_before = {each.pid: processes.cpu_seconds(each.pid) for each in contenders}
    time.sleep(_IDLE_SECONDS)
    pids = {each.name: each.pid for each in contenders}
    rows = []
    for timing in compare_with_first({each.name: each.times_ms for each in contenders}):
        pid = pids[timing.name]
        idle_cpu_seconds = processes.cpu_seconds(pid) - cpu_before[pid]
        row = Row(
            timing.name,
            timing.median_ms,
            timing.p95_ms,
            timing.ratio,
            resident_mb=processes.peak_resident_mb(pid),
            idle_cpu_percent=100 * idle_cpu_seconds / _IDLE_SECONDS,
        )
        rows.append(row)
    return rows
