"""`bench`."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath, parsed
from tapgate.cli.terminal import until_interrupted
from tapgate.config.values import one_of


def bench(
    part: Annotated[
        str | None,
        typer.Argument(
            help="taps, debits, secure, access, reports or flood. Or else all; with --json, taps."
        ),
    ] = None,
    taps: Annotated[int, typer.Option(min=5, metavar="N", help="Taps for each row.")] = 300,
    debits: Annotated[int, typer.Option(min=5, metavar="N", help="Debits for each row.")] = 100,
    people: Annotated[int, typer.Option(min=100, metavar="N", help="The larger roster.")] = 100_000,
    pupils: Annotated[int, typer.Option(min=25, metavar="N", help="The smaller school.")] = 2000,
    peer: Annotated[
        list[Path] | None,
        typer.Option(
            exists=True,
            dir_okay=False,
            metavar="FILE",
            help="For taps: also time this program, from the repository's benchmarks/peers.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the rows as JSON.")] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Time taps, debits, decisions and reports, on a Mosquitto and a config of its own."""
    from tapgate.bench import access, debit, flood, latency, reports, secure

    parts: dict[str, tuple[Callable[[], Sequence[Any]], Callable[[Any], None]]] = {
        "taps": (lambda: latency.measure(taps, peer or ()), lambda rows: _show_taps(rows, taps)),
        "debits": (
            lambda: debit.measure(debits),
            partial(_show_beside_wire, f"From a debit's request to its response, {debits} each"),
        ),
        "secure": (
            lambda: secure.measure(taps),
            partial(_show_beside_wire, f"From a DESFire's UID to its grant, {taps} taps each"),
        ),
        "access": (
            lambda: access.measure(people, taps),
            partial(_show_timings, "A decision with its lookup, and a tap up to its grant"),
        ),
        "reports": (
            lambda: reports.measure(pupils, taps),
            partial(_show_timings, "A month's report, from its request to its last page"),
        ),
        "flood": (
            lambda: flood.measure(taps),
            partial(_show_timings, "A tap up to its signed grant, beside forged requests"),
        ),
    }
    chosen = [parsed("part", one_of(parts), part)] if part else ["taps"] if as_json else list(parts)
    with until_interrupted():
        for measure, show in map(parts.__getitem__, chosen):
            rows = measure()
            print(json.dumps([asdict(row) for row in rows])) if as_json else show(rows)


def _show_taps(rows: Sequence[Any], taps: int) -> None:
    print(f"From the UID's last byte on the line to a subscriber, {taps} taps each:\n")
    print(f"{'':36}{'median':>10}{'p95':>11}{'x first':>10}{'resident':>11}{'idle CPU':>10}")
    for row in rows:
        print(
            f"{row.name:36}{row.median_ms:7.2f} ms{row.p95_ms:8.2f} ms{row.ratio:10.2f}"
            f"{row.resident_mb:8.1f} MB{row.idle_cpu_percent:8.1f} %"
        )
    print()


def _show_beside_wire(title: str, rows: Sequence[Any]) -> None:
    print(f"{title}, on a paced line:\n")
    print(f"{'':12}{'baud':>8}{'wire':>11}{'median':>11}{'p95':>11}{'x wire':>9}")
    for row in rows:
        times = "".join(f"{each:8.1f} ms" for each in (row.wire_ms, row.median_ms, row.p95_ms))
        print(f"{row.name:12}{row.baud:8}{times}{row.ratio:9.2f}")
    print()


def _show_timings(title: str, rows: Sequence[Any]) -> None:
    print(f"{title}:\n\n{'':28}{'median':>13}{'p95':>13}{'ratio':>8}")
    for row in rows:
        print(f"{row.name:28}{row.median_ms:10.3f} ms{row.p95_ms:10.3f} ms{row.ratio:8.2f}")
    print()
