"""Runs the parts, prints their figures, and keeps those in `.bench` for the chart."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path

from benchmarks import arrival, crowd, fleet, journal, lockdown, stages, taps, wear
from benchmarks.figure import Figure
from tapgate.common.errors import TapgateError

_KEPT = Path(".bench")
_PARTS: dict[str, Callable[[], Iterator[Figure]]] = {
    "taps": taps.measure,
    "stages": stages.measure,
    "arrival": arrival.measure,
    "crowd": crowd.measure,
    "journal": journal.measure_journal,
    "backlog": journal.measure_backlog,
    "lockdown": lockdown.measure,
    "fleet": fleet.measure,
    "wear": wear.measure,
}


def main() -> None:
    parser = argparse.ArgumentParser("scripts/bench", description="Without a part, all of them.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join([*_PARTS, "chart"]))
    parts = parser.parse_args().parts or [*_PARTS, "chart"]
    if unknown := set(parts) - {*_PARTS, "chart"}:
        parser.error(f"there is no part {min(unknown)}")
    _KEPT.mkdir(exist_ok=True)
    for part in parts:
        _draw() if part == "chart" else _run(part)


def _run(part: str) -> None:
    print(f"{part}:", flush=True)
    figures = []
    for figure in _PARTS[part]():
        print(f"  {figure}", flush=True)
        figures.append(asdict(figure))
    (_KEPT / f"{part}.json").write_text(json.dumps(figures))


def _draw() -> None:
    from benchmarks import chart

    if not (_KEPT / "taps.json").exists():
        raise TapgateError("The chart needs figures. Run `scripts/bench taps` first.")
    files = (file for part in _PARTS if (file := _KEPT / f"{part}.json").exists())
    figures = [Figure(**each) for file in files for each in json.loads(file.read_text())]
    chart.draw(figures, picture := _KEPT / "speed.png")
    print(f"The chart is in {picture}.")


if __name__ == "__main__":
    try:
        main()
    except TapgateError as error:
        sys.exit(str(error))
