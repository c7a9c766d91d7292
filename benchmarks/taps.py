"""A tap's time and the bridge's memory, beside the programs in `peers`."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.figure import Figure
from tapgate.bench import latency

SCRIPT, NODE_RED = "bare_script", "node_red"


def measure(taps: int = 500) -> Iterator[Figure]:
    peers = sorted(Path(__file__).with_name("peers").glob("*.py"))
    rows = {row.name: row for row in latency.measure(taps, peers)}
    for name, row in rows.items():
        yield Figure(f"{name}: median", row.median_ms, "ms")
        yield Figure(f"{name}: p95", row.p95_ms, "ms")
        yield Figure(f"{name}: resident", row.resident_mb, "MB")
    script, node_red = rows.pop(SCRIPT), rows.pop(NODE_RED)
    for name, row in rows.items():
        yield Figure(f"{name}: against Node-RED", row.median_ms / node_red.median_ms, "x", 1)
        yield Figure(f"{name}: against the script", row.median_ms / script.median_ms, "x", 1.5)
    resident_mb = max(row.resident_mb for row in rows.values())
    yield Figure("Memory against Node-RED", resident_mb / node_red.resident_mb, "x", 0.4)
