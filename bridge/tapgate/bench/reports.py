"""`tapgate bench reports`: the time of a month's attendance report, and of taps meanwhile.

A report is timed from its request to its last page, for a school and for one ten times as large.
The marks are written straight into the database: classes of 25, six lessons a day, 22 days.
"""

import contextlib
import time

from tapgate.bench.processes import folder_and_broker
from tapgate.bench.roster import BenchRoster, door_bridge, start_with_roster
from tapgate.bench.timing import Timing, compare_with_first
from tapgate.common.errors import TapgateError
from tapgate.store.roster.sample_data import CLASS_SIZE, LESSONS_PER_CLASS, add_month_of_marks

MONTH = {"from": "2026-03-01", "to": "2026-03-31"}
_RUNS = 3
_PAGE_ROWS = 1000
_PAGE_TIMEOUT_SECONDS = 300


def measure(pupils: int, taps: int) -> list[Timing]:
    """Return a row for each kind of report and each school, and then two rows for taps."""
    with contextlib.ExitStack() as stack:
        folder, broker = folder_and_broker(stack)
        small_size = pupils // CLASS_SIZE * CLASS_SIZE
        schools = [
            start_with_roster(stack, door_bridge(folder / f"school{size}", broker), size)
            for size in (small_size, 10 * small_size)
        ]
        for school in schools:
            add_month_of_marks(school.bridge.data_dir, len(school.uids))

        timings = []
        for group_by in ("person", "day", "lesson", "group", None):
            kind = f"By {group_by}" if group_by else "Every mark"
            samples = {}
            for school in schools:
                name = f"{kind}, {len(school.uids):,} pupils"
                samples[name] = [time_report(school, group_by) for _ in range(_RUNS)]
            timings += compare_with_first(samples)
        return timings + _time_taps(stack, schools[-1], taps)


def time_report(school: BenchRoster, group_by: str | None) -> float:
    """Fetch every page of a report, check that it has all marks, and return its milliseconds."""
    request: dict[str, object] = {**MONTH, "limit": _PAGE_ROWS}
    if group_by:
        request["by"] = group_by
    marks = 0
    with school.bridge.client() as client:
        started_at = time.perf_counter()
        while True:
            response = client.call("attendance/report", request, _PAGE_TIMEOUT_SECONDS)
            page = response.get("data") if response else None
            if not page:
                raise TapgateError("A report failed.")
            if group_by:
                marks += sum(row["present"] + row["late"] + row["absent"] for row in page["rows"])
            else:
                marks += len(page["rows"])
            if not page["more"]:
                break
            request["after"] = page["after"]
    if marks != len(school.uids) * LESSONS_PER_CLASS:
        raise TapgateError(f"A report has counted {marks} marks.")
    return 1000 * (time.perf_counter() - started_at)


def _time_taps(stack: contextlib.ExitStack, school: BenchRoster, taps: int) -> list[Timing]:
    tapper = school.tapper(stack)
    tapper.warm_up()
    idle = [tapper.tap() for _ in range(taps)]
    report = ["attendance", "report", "--from", MONTH["from"], "--to", MONTH["to"], "--json"]
    during_report: list[float] = []
    while len(during_report) < taps:
        during_report += school.bridge.run_command(report, tapper.tap)
    return compare_with_first({"Tap": idle, "Tap during a report": during_report})
