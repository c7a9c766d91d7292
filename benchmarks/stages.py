"""`scripts/bench stages`: where a tap's time goes, from the last byte of its UID to a subscriber.

The bridge runs under `stopwatch.py`, which records a named mark whenever a tap passes one of a few
points. Afterwards, each tap's time is cut into stages at its marks.
"""

import bisect
import contextlib
import itertools
import json
import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.figure import Figure
from tapgate.bench.bench_bridge import PYTHON, BenchBridge, bench_reader
from tapgate.bench.processes import folder_and_broker

_MODELS = ("7941m3", "rfid2", "m102gpc")
_STOPWATCH = Path(__file__).with_name("stopwatch.py")
_STAGES = {
    "read": "waking the bridge",
    "found": "the driver",
    "append": "presence and the roster",
    "announce": "the journal",
}
"""The stages in their order, each by the name of the mark that ends it."""
_LAST_STAGE = "signing, MQTT, the broker and the subscriber"


def measure(taps: int = 300) -> Iterator[Figure]:
    for model in _MODELS:
        durations_by_tap = _time_stages(model, taps)
        for index, stage in enumerate([*_STAGES.values(), _LAST_STAGE]):
            median = statistics.median(durations[index] for durations in durations_by_tap)
            yield Figure(f"{model}: {stage}", 1000 * median, "ms")


def _time_stages(model: str, taps: int) -> list[list[float]]:
    """Return, for each tap, the seconds that each of its stages took."""
    with contextlib.ExitStack() as stack:
        folder, broker = folder_and_broker(stack)
        marks_file = folder / "marks.json"
        bridge = BenchBridge(
            folder / f"stages_{model}",
            broker,
            [bench_reader(folder, model)],
            signed=True,
            backups=False,
            command=[*PYTHON, _STOPWATCH, marks_file],
        )
        tapper = bridge.tapper(stack)
        spans = []
        with bridge.running():
            tapper.warm_up()
            for _ in range(taps):
                seconds = tapper.tap() / 1000
                spans.append((tapper.sent_at, tapper.sent_at + seconds))
        marks = json.loads(marks_file.read_text())  # The bridge wrote it as it stopped.
    return [_split_at_marks(marks, start, end) for start, end in spans]


def _split_at_marks(marks: Sequence[tuple[str, float]], start: float, end: float) -> list[float]:
    """Return the durations of the stages of the tap that ran from `start` to `end`."""
    first = bisect.bisect(marks, start, key=lambda mark: mark[1])
    later_marks = itertools.islice(marks, first, None)
    boundaries = [start]
    for wanted in _STAGES:
        # The iterator is shared, so each mark is looked for after the one before it.
        boundaries.append(next(at for name, at in later_marks if name == wanted))
    boundaries.append(end)
    return [after - before for before, after in itertools.pairwise(boundaries)]
