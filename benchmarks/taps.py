"""`scripts/bench taps`: a tap's time and the bridge's memory, beside the programs in `peers`.

`tapgate.bench.latency` does the measuring. This module adds the peers, the ratios and the targets.
"""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.figure import Figure
from tapgate.bench import latency

# The peers' rows are named after their scripts.
BARE_SCRIPT = "bare_script"
NODE_RED = "node_red"


def measure(taps: int = 500) -> Iterator[Figure]:
    peers = sorted(Path(__file__).with_name("peers").glob("*.py"))
    rows = {row.name: row for row in latency.measure(taps, peers)}
    for name, row in rows.items():
        yield Figure(f"{name}: median", row.median_ms, "ms")
        yield Figure(f"{name}: p95", row.p95_ms, "ms")
        yield Figure(f"{name}: resident", row.resident_mb, "MB")

    script = rows[BARE_SCRIPT]
    node_red = rows[NODE_RED]
    bridges = [row for name, row in rows.items() if name not in (BARE_SCRIPT, NODE_RED)]
    for row in bridges:
        against_node_red = row.median_ms / node_red.median_ms
        against_script = row.median_ms / script.median_ms
        yield Figure(f"{row.name}: against Node-RED", against_node_red, "x", most=1)
        yield Figure(f"{row.name}: against the script", against_script, "x", most=1.5)
    largest_mb = max(row.resident_mb for row in bridges)
    yield Figure("Memory against Node-RED", largest_mb / node_red.resident_mb, "x", most=0.4)
