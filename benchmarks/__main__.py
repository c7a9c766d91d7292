"""The command line of `scripts/bench`.

Each part prints its figures, and saves them in `.bench`. The part `chart` draws the saved figures,
so it can follow parts that were run at different times. `compare REVISION` is not a part: it
runs alone, and only prints.
"""

import argparse
import json
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from pathlib import Path

from benchmarks import (
    arrival,
    compare,
    crowd,
    fleet,
    journal,
    lockdown,
    site,
    site_reports,
    site_urgent,
    stages,
    taps,
    wear,
)
from benchmarks.figure import Figure
from tapgate.common.errors import TapgateError

_RESULTS = Path(".bench")
_BENCHMARKS: dict[str, Callable[[], Iterator[Figure]]] = {
    "taps": taps.measure,
    "stages": stages.measure,
    "arrival": arrival.measure,
    "crowd": crowd.measure,
    "journal": journal.measure_journal,
    "backlog": journal.measure_backlog,
    "lockdown": lockdown.measure,
    "site": site.measure,
    "site-urgent": site_urgent.measure,
    "site-reports": site_reports.measure,
    "fleet": fleet.measure,
    "wear": wear.measure,
}
_PARTS = [*_BENCHMARKS, "chart"]


def main() -> None:
    parser = argparse.ArgumentParser(
        "scripts/bench",
        usage="%(prog)s [-h] [PART ...]\n       %(prog)s compare REVISION",
        description="Without a part, all of them.",
        epilog="`compare` measures a tap's time and the bridge's memory, for the working tree "
        "beside a git revision.",
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(_PARTS))
    parts = parser.parse_args().parts or _PARTS
    if "compare" in parts:
        if len(parts) != 2 or parts[0] != "compare":
            parser.error("compare takes one revision, and no part")
        revision = parts[1]
        _print_figures(f"The working tree against {revision}", compare.measure(revision))
        return
    if unknown := set(parts) - set(_PARTS):
        parser.error(f"there is no part {min(unknown)}")
    _RESULTS.mkdir(exist_ok=True)
    for part in parts:
        if part == "chart":
            _draw_chart()
        else:
            figures = _print_figures(part, _BENCHMARKS[part]())
            _results_file(part).write_text(json.dumps([asdict(figure) for figure in figures]))


def _print_figures(title: str, figures: Iterable[Figure]) -> list[Figure]:
    """Print each figure as soon as it has been measured, and return them all."""
    print(f"{title}:", flush=True)
    printed = []
    for figure in figures:
        print(f"  {figure}", flush=True)
        printed.append(figure)
    return printed


def _draw_chart() -> None:
    from benchmarks import chart  # Matplotlib is slow to load.

    if not _results_file("taps").exists():
        raise TapgateError("The chart needs figures. Run `scripts/bench taps` first.")
    figures = []
    for part in _BENCHMARKS:
        file = _results_file(part)
        if file.exists():
            figures += [Figure(**fields) for fields in json.loads(file.read_text())]
    picture = _RESULTS / "speed.png"
    chart.draw(figures, picture)
    print(f"The chart is in {picture}.")


def _results_file(part: str) -> Path:
    return _RESULTS / f"{part}.json"


if __name__ == "__main__":
    try:
        main()
    except TapgateError as error:
        sys.exit(str(error))
