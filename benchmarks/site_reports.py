"""`scripts/bench site-reports`: a month's report over three bridges, against the same on one.

The hub and its two members each hold a third of the classes. The members start with their marks, so
they first send all of them, while the hub is tapped.
"""

import contextlib
import statistics
import time
from collections.abc import Iterator

from benchmarks.bench_site import BenchSite
from benchmarks.figure import Figure
from tapgate.bench.reports import time_report
from tapgate.bench.roster import BenchRoster, door_bridge, start_with_roster
from tapgate.store.roster.sample_data import add_month_of_marks

_TAPS_BETWEEN_CHECKS = 10


def measure(pupils: int = 2000, runs: int = 7, taps: int = 150) -> Iterator[Figure]:
    with contextlib.ExitStack() as stack:
        site = BenchSite(stack, 2)
        at_hub = BenchRoster(site.hub, pupils)
        at_hub.load()
        add_month_of_marks(site.hub.data_dir, pupils, part=0, parts=3)
        sent_marks = 0
        for part, member in enumerate(site.members, 1):
            member.data_dir.mkdir(exist_ok=True)
            sent_marks += add_month_of_marks(member.data_dir, pupils, part, parts=3)
        yield from _measure_sending(stack, site, at_hub, sent_marks, taps)

        lone_bridge = door_bridge(site.folder / "lone", site.broker, signed=True, backups=False)
        alone = start_with_roster(stack, lone_bridge, pupils)
        add_month_of_marks(lone_bridge.data_dir, pupils)
        for by in ("person", "day", "lesson", "group", None):
            pairs = [(time_report(alone, by), time_report(at_hub, by)) for _ in range(runs)]
            on_one, on_three = map(statistics.median, zip(*pairs, strict=True))
            report = f"By {by}" if by else "Every mark"
            yield Figure(f"{report}, on one bridge", on_one, "ms")
            yield Figure(f"{report}, on three, over that", on_three / on_one, "x", 1.5)


def _measure_sending(
    stack: contextlib.ExitStack, site: BenchSite, at_hub: BenchRoster, marks: int, taps: int
) -> Iterator[Figure]:
    def has_all_rows() -> bool:
        bridges = site.call("attendance/inside", {})["bridges"]
        return all(bridge["state"] == "current" for bridge in bridges)

    with contextlib.ExitStack() as tapping:
        tapper = at_hub.tapper(tapping)
        tapper.warm_up()
        idle = [tapper.tap() for _ in range(taps)]
        for member in site.members:
            stack.enter_context(member.running(wait_for_readers=False))
        started_at = time.perf_counter()
        site.wait_until_in_sync()
        receiving = [tapper.tap()]
        while not has_all_rows():
            receiving += [tapper.tap() for _ in range(_TAPS_BETWEEN_CHECKS)]
        seconds = time.perf_counter() - started_at
        idle += [tapper.tap() for _ in range(taps)]
    yield Figure(f"Two members send their {marks:,} marks", seconds, "s")
    yield Figure("A tap on the idle hub: median", statistics.median(idle), "ms")
    ratio = statistics.median(receiving) / statistics.median(idle)
    yield Figure("A tap while it takes them, over that", ratio, "x")
