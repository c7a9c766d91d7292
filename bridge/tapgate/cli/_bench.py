"""`bench`."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from tapgate.cli._serve import DEFAULT_CONFIG
from tapgate.cli._shared import ConfigPath, until_interrupted


def bench(
    taps: Annotated[int, typer.Option(min=5, metavar="N", help="Taps for each row.")] = 300,
    as_json: Annotated[bool, typer.Option("--json", help="Print the rows as JSON.")] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Time taps beside a bare script, on a Mosquitto of its own. It leaves your config alone."""
    from tapgate._bench.latency import measure

    with until_interrupted():
        rows = measure(taps)
        if as_json:
            print(json.dumps([asdict(row) for row in rows]))
            return
        print(f"From the UID's last byte on the line to a subscriber, {taps} taps each:\n")
        print(f"{'':36}{'median':>10}{'p95':>11}{'x script':>10}{'resident':>11}{'idle CPU':>10}")
        for row in rows:
            print(
                f"{row.name:36}{row.median_ms:7.2f} ms{row.p95_ms:8.2f} ms{row.ratio:10.2f}"
                f"{row.resident_mb:8.1f} MB{row.idle_cpu_percent:8.1f} %"
            )
