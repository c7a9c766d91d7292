"""A month's attendance report, from its request to its last page, and taps meanwhile.

The marks are written straight into the file: classes of 25, six lessons a day, 22 days.
"""

import contextlib
import time

from tapgate.bench.bench_bridge import BenchBridge, Timing, compared, surroundings
from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client
from tapgate.mqtt.settings import BrokerSettings
from tapgate.store.roster.database import RosterDatabase

_MONTH = {"from": "2026-03-01", "to": "2026-03-31"}
_RUNS = 3
_LESSONS_EACH = 22 * 6
_COUNTING = "WITH RECURSIVE n(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM n WHERE n + 1 < ?)"
_SITTINGS = f"""{_COUNTING} INSERT INTO sittings
    SELECT printf('2026-03-%02d', n / 6 % 22 + 1), printf('class%d-%d', n / {_LESSONS_EACH}, n % 6),
        'Lesson', 'room', n / {_LESSONS_EACH}, 0, 0, 0, 0, 0, 0, 2 FROM n
"""
_MARKS = f"""{_COUNTING} INSERT INTO marks (date, lesson, person, status, tapped_at)
    SELECT date, lesson, grp * 25 + n, CASE abs(random()) % 20 WHEN 0 THEN 'absent'
        WHEN 1 THEN 'late' ELSE 'present' END, 1772352000.5 FROM sittings CROSS JOIN n
"""


def measure(pupils: int, taps: int) -> list[Timing]:
    with contextlib.ExitStack() as stack:
        folder, broker = surroundings(stack)
        sizes = (pupils // 25 * 25, pupils // 25 * 250)
        sites = [BenchBridge(stack, folder / f"school{size}", broker, size) for size in sizes]
        for site, size in zip(sites, sizes, strict=True):
            add_marks(site, size)
        timings = []
        for by in ("person", "day", "lesson", "group", None):
            name = f"By {by}" if by else "Every mark"
            timings += compared(
                {
                    f"{name}, {size:,} pupils": [_report(site, broker, by) for _ in range(_RUNS)]
                    for site, size in zip(sites, sizes, strict=True)
                }
            )
        tapper, during = sites[1].tapper(stack, broker), list[float]()
        tapper.warm_up()
        idle = [tapper.tap() for _ in range(taps)]
        month = ["--from", _MONTH["from"], "--to", _MONTH["to"], "--json"]
        while len(during) < taps:
            during += sites[1].run(["attendance", "report", *month], tapper.tap)
        return timings + compared({"Tap": idle, "Tap during a report": during})


def add_marks(site: BenchBridge, pupils: int) -> int:
    """Give the first `pupils` people of the site a month of marks. Returns the number of marks."""
    with contextlib.closing(RosterDatabase(site.folder / "data")) as file, file.writing() as sql:
        sql.execute(_SITTINGS, [pupils // 25 * _LESSONS_EACH])
        sql.execute(_MARKS, [25])
    return pupils // 25 * 25 * _LESSONS_EACH


def _report(site: BenchBridge, broker: BrokerSettings, by: str | None) -> float:
    """Returns its milliseconds."""
    request: dict[str, object] = {**_MONTH, "limit": 1000, **({"by": by} if by else {})}
    with Client(broker, site.folder.name) as client:
        started, marks = time.perf_counter(), 0
        while True:
            page = (client.call("attendance/report", request, 300) or {}).get("data")
            if not page:
                raise TapgateError("A report failed.")
            rows, request["after"] = page["rows"], page["after"]
            marks += sum(r["present"] + r["late"] + r["absent"] for r in rows) if by else len(rows)
            if not page["more"]:
                break
    if marks != len(site.cards) * _LESSONS_EACH:
        raise TapgateError(f"A report has counted {marks} marks.")
    return 1000 * (time.perf_counter() - started)
