"""Turns a benchmark's samples into the rows of a table.

The rows' fields are the keys that `tapgate bench --json` prints.
"""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tapgate.sim.faults import BITS_PER_BYTE


@dataclass(frozen=True, slots=True)
class Timing:
    """The time of one case, among several that are compared."""

    name: str
    median_ms: float
    p95_ms: float
    ratio: float
    """The median, divided by that of the first case."""


@dataclass(frozen=True, slots=True)
class WireTiming:
    """The time of an operation, beside the time that its frames alone take on the serial line."""

    name: str
    baud: int
    wire_ms: float
    median_ms: float
    p95_ms: float
    ratio: float
    """The median, divided by the time on the wire."""


def compare_with_first(samples_ms: Mapping[str, Sequence[float]]) -> list[Timing]:
    """Return a row for each named case."""
    medians = {name: statistics.median(times) for name, times in samples_ms.items()}
    first_median = next(iter(medians.values()))
    return [
        Timing(name, median, p95(samples_ms[name]), median / first_median)
        for name, median in medians.items()
    ]


def compare_with_wire(
    name: str, times_ms: Sequence[float], wire_bytes: float, baud: int
) -> WireTiming:
    wire_ms = wire_milliseconds(wire_bytes, baud)
    median = statistics.median(times_ms)
    return WireTiming(name, baud, wire_ms, median, p95(times_ms), median / wire_ms)


def wire_milliseconds(byte_count: float, baud: int) -> float:
    """Return how long that many bytes take on a serial line."""
    return 1000 * byte_count * BITS_PER_BYTE / baud


def p95(samples: Sequence[float]) -> float:
    """Return the 95th percentile."""
    return statistics.quantiles(samples, n=20, method="inclusive")[-1]
