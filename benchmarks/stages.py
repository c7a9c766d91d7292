"""Where a tap's time goes, from the last byte of its UID to a subscriber."""

import bisect
import contextlib
import itertools
import json
import statistics
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bridge import Bridge, reader_in
from benchmarks.figure import Figure
from tapgate.bench.bench_bridge import surroundings

_MODELS = ("7941m3", "rfid2", "m102gpc")
_STOPWATCH = Path(__file__).with_name("stopwatch.py")
_STAGES = {
    "read": "waking the bridge",
    "found": "the driver",
    "append": "presence and the roster",
    "announce": "the journal",
}
"""By the mark that ends each."""
_LAST_STAGE = "signing, MQTT, the broker and the subscriber"


def measure(taps: int = 300) -> Iterator[Figure]:
    for model in _MODELS:
        with contextlib.ExitStack() as stack:
            folder, broker = surroundings(stack)
            bridge = Bridge(folder / f"stages_{model}", broker, [reader_in(folder, model)])
            tapper, file = bridge.tapper(stack), folder / "notes.json"
            with bridge.running(_STOPWATCH, file):
                tapper.warm_up()
                spans = [(tapper.tap() / 1000, tapper.sent_at) for _ in range(taps)]
            notes = json.loads(file.read_text())
        splits = [_split(notes, start, start + seconds) for seconds, start in spans]
        stages = zip([*_STAGES.values(), _LAST_STAGE], zip(*splits, strict=True), strict=True)
        for name, times in stages:
            yield Figure(f"{model}: {name}", 1000 * statistics.median(times), "ms")


def _split(notes: list[tuple[str, float]], start: float, end: float) -> list[float]:
    later = itertools.islice(notes, bisect.bisect(notes, start, key=lambda note: note[1]), None)
    marks = [next(at for name, at in later if name == mark) for mark in _STAGES]
    return [after - before for before, after in itertools.pairwise([start, *marks, end])]
