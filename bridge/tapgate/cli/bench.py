"""`tapgate bench`: runs the benchmarks in `tapgate.bench`, and prints their results as tables.

Each benchmark starts a Mosquitto and bridges of its own. `--config` is accepted, as it is by every
command, but it is not read.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.interrupts import until_interrupted
from tapgate.cli.options import ConfigPath
from tapgate.cli.parsing import parse_option
from tapgate.config.values import one_of


@dataclass(frozen=True, slots=True)
class _Benchmark:
    title: str
    measure: Callable[[], Sequence[Any]]
    """Runs the benchmark, and returns a dataclass for each row of its table."""
    print_rows: Callable[[Sequence[Any]], None]


def bench(
    part: Annotated[
        str | None,
        typer.Argument(
            help="taps, debits, secure, access, reports or flood. By default all of them, or with "
            "--json, taps."
        ),
    ] = None,
    taps: Annotated[int, typer.Option(min=5, metavar="N", help="Taps for each row.")] = 300,
    debits: Annotated[int, typer.Option(min=5, metavar="N", help="Debits for each row.")] = 100,
    people: Annotated[
        int, typer.Option(min=100, metavar="N", help="For access: the size of the larger roster.")
    ] = 100_000,
    pupils: Annotated[
        int, typer.Option(min=25, metavar="N", help="For reports: the size of the smaller school.")
    ] = 2000,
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
    """Time taps, debits, decisions and reports. It uses a Mosquitto and a config of its own."""
    benchmarks = _benchmarks(taps, debits, people, pupils, peer or ())
    if part:
        names = [parse_option("part", one_of(benchmarks), part)]
    elif as_json:
        names = ["taps"]
    else:
        names = list(benchmarks)

    with until_interrupted():
        for name in names:
            benchmark = benchmarks[name]
            rows = benchmark.measure()
            if as_json:
                print(json.dumps([asdict(row) for row in rows]))
            else:
                print(f"{benchmark.title}:\n")
                benchmark.print_rows(rows)
                print()


def _benchmarks(
    taps: int, debits: int, people: int, pupils: int, peers: Sequence[Path]
) -> dict[str, _Benchmark]:
    from tapgate.bench import access, debit, flood, latency, reports, secure

    return {
        "taps": _Benchmark(
            f"From the UID's last byte on the line to a subscriber, {taps} taps each",
            lambda: latency.measure(taps, peers),
            _print_tap_latencies,
        ),
        "debits": _Benchmark(
            f"From a debit's request to its response, {debits} each, on a paced line",
            lambda: debit.measure(debits),
            _print_wire_comparison,
        ),
        "secure": _Benchmark(
            f"From a DESFire's UID to its grant, {taps} taps each, on a paced line",
            lambda: secure.measure(taps),
            _print_wire_comparison,
        ),
        "access": _Benchmark(
            "A decision with its lookup, and a tap up to its grant",
            lambda: access.measure(people, taps),
            _print_timings,
        ),
        "reports": _Benchmark(
            "A month's report, from its request to its last page",
            lambda: reports.measure(pupils, taps),
            _print_timings,
        ),
        "flood": _Benchmark(
            "A tap up to its signed grant, beside forged requests",
            lambda: flood.measure(taps),
            _print_timings,
        ),
    }


def _print_tap_latencies(rows: Sequence[Any]) -> None:
    print(f"{'':36}{'median':>10}{'p95':>11}{'x first':>10}{'resident':>11}{'idle CPU':>10}")
    for row in rows:
        print(
            f"{row.name:36}{row.median_ms:7.2f} ms{row.p95_ms:8.2f} ms{row.ratio:10.2f}"
            f"{row.resident_mb:8.1f} MB{row.idle_cpu_percent:8.1f} %"
        )


def _print_wire_comparison(rows: Sequence[Any]) -> None:
    """Print each time beside the time that its bytes alone take on the serial line."""
    print(f"{'':12}{'baud':>8}{'wire':>11}{'median':>11}{'p95':>11}{'x wire':>9}")
    for row in rows:
        print(
            f"{row.name:12}{row.baud:8}{row.wire_ms:8.1f} ms{row.median_ms:8.1f} ms"
            f"{row.p95_ms:8.1f} ms{row.ratio:9.2f}"
        )


def _print_timings(rows: Sequence[Any]) -> None:
    print(f"{'':28}{'median':>13}{'p95':>13}{'ratio':>8}")
    for row in rows:
        print(f"{row.name:28}{row.median_ms:10.3f} ms{row.p95_ms:10.3f} ms{row.ratio:8.2f}")
