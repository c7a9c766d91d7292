"""`bench`."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from tapgate._config.values import one_of
from tapgate.cli._options import parsed
from tapgate.cli._serve import DEFAULT_CONFIG
from tapgate.cli._shared import ConfigPath, until_interrupted


def bench(
    part: Annotated[
        str | None, typer.Argument(help="taps or debits. By default both; with --json, taps.")
    ] = None,
    taps: Annotated[int, typer.Option(min=5, metavar="N", help="Taps for each row.")] = 300,
    debits: Annotated[int, typer.Option(min=5, metavar="N", help="Debits for each row.")] = 100,
    as_json: Annotated[bool, typer.Option("--json", help="Print the rows as JSON.")] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Time taps and debits, on a Mosquitto of its own. It leaves your config alone."""
    from tapgate._bench import debit, latency

    part = parsed("part", one_of(["taps", "debits"]), part) if part else None
    with until_interrupted():
        if as_json:
            rows = debit.measure(debits) if part == "debits" else latency.measure(taps)
            print(json.dumps([asdict(row) for row in rows]))
            return
        if part != "debits":
            _show_taps(taps)
        if part != "taps":
            _show_debits(debits)


def _show_taps(taps: int) -> None:
    from tapgate._bench.latency import measure

    rows = measure(taps)
    print(f"From the UID's last byte on the line to a subscriber, {taps} taps each:\n")
    print(f"{'':36}{'median':>10}{'p95':>11}{'x script':>10}{'resident':>11}{'idle CPU':>10}")
    for row in rows:
        print(
            f"{row.name:36}{row.median_ms:7.2f} ms{row.p95_ms:8.2f} ms{row.ratio:10.2f}"
            f"{row.resident_mb:8.1f} MB{row.idle_cpu_percent:8.1f} %"
        )
    print()


def _show_debits(debits: int) -> None:
    from tapgate._bench.debit import measure

    rows = measure(debits)
    print(f"From a debit's request to its response on a paced line, {debits} debits each:\n")
    print(f"{'':12}{'baud':>8}{'wire':>11}{'median':>11}{'p95':>11}{'x wire':>9}")
    for row in rows:
        times = "".join(f"{each:8.1f} ms" for each in (row.wire_ms, row.median_ms, row.p95_ms))
        print(f"{row.name:12}{row.baud:8}{times}{row.ratio:9.2f}")
