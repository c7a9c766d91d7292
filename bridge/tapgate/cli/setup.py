"""`probe` and `init`."""

import os
import re
import socket
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath, parsed
from tapgate.common.errors import TapgateError
from tapgate.readers.settings import ReaderSettings

_NOTHING_FOUND = (
    "No reader found. Check its power, that TX and RX are crossed, and that no bridge is using the "
    "port. For a 7941M3 whose RX pin is unwired, add --listen 10 and hold a card to it."
)

Ports = Annotated[
    list[str] | None,
    typer.Argument(help="Devices, socket://host:port or rfc2217://host:port.", show_default=False),
]
Addresses = Annotated[
    list[str] | None,
    typer.Option("--address", metavar="N", help="An RS-485 address to try beside 1 to 16."),
]
Listen = Annotated[
    float,
    typer.Option(min=0, metavar="SECONDS", help="If nothing answers, wait this long for a card."),
]


def probe(
    ports: Ports = None,
    config: ConfigPath = DEFAULT_CONFIG,
    address: Addresses = None,
    listen: Listen = 0,
) -> None:
    """Find the model and baud rate on each port, or on those of the config."""
    from tapgate.config.load import load_config

    addresses = address or []
    if not ports and config.exists():
        readers = load_config(config).readers
        ports = [reader.port for reader in readers]
        addresses += [str(reader.address) for reader in readers if reader.address]
    _, is_complete = _find_readers(ports, addresses, listen, config)
    if not is_complete:
        raise typer.Exit(1)


def init(
    ports: Ports = None,
    config: ConfigPath = DEFAULT_CONFIG,
    bridge: Annotated[
        str | None, typer.Option("--id", metavar="ID", help="By default this machine's name.")
    ] = None,
    broker: Annotated[
        str | None, typer.Option(metavar="HOST[:PORT]", help="By default on this machine.")
    ] = None,
    address: Addresses = None,
    listen: Listen = 0,
    force: Annotated[bool, typer.Option("--force", help="Replace an existing config.")] = False,
    secret: Annotated[
        bool, typer.Option(help="Make a secret, with which requests must be signed.")
    ] = True,
) -> None:
    """Probe the ports, and write a commented config for the readers on them."""
    from tapgate.config import values
    from tapgate.config.broker import broker_at
    from tapgate.config.template import write_config, write_secret

    if config.exists() and not force:
        raise TapgateError(f"{config} exists. Name another file with -c, or add --force.")
    machine = re.sub(r"[^a-z0-9_-]+", "_", socket.gethostname().split(".")[0].lower()) or "tapgate"
    bridge = parsed("--id", values.identifier, bridge or machine)
    settings = parsed("--broker", broker_at, broker) if broker is not None else None
    readers, _ = _find_readers(ports, address or [], listen, config)
    secret_file = config.with_name(f"{config.stem}.secret") if secret else None
    if secret_file:
        done = "Wrote" if write_secret(secret_file) else "Kept"
        print(f"{done} {secret_file}, which only you can read. Home Assistant will ask for it.")
    write_config(config, bridge, settings, readers, replace=force, secret=secret_file)
    print(f"Wrote {config}. Look it over, then start the bridge: tapgate run -c {config}")


def _find_readers(
    ports: Sequence[str] | None, addresses: Sequence[str], listen: float, config: Path
) -> tuple[list[ReaderSettings], bool]:
    """The readers that were found, and whether every port had one."""
    from tapgate.config import values
    from tapgate.readers.probe import probe, stable_name

    if not ports:
        raise TapgateError(f"Name the ports to look at. {_describe_ports()}")
    numbers = [parsed("--address", values.address, each) for each in addresses]
    readers: list[ReaderSettings] = []
    is_complete, was_silent = True, False
    locked_levels = _locked_levels(config)
    for port in dict.fromkeys(map(stable_name, ports)):
        try:
            findings = probe(port, numbers, listen, locked_levels.get(os.path.realpath(port), {}))
            problem, was_silent = f"{port}: nothing answers.", was_silent or not findings
        except TapgateError as error:
            findings, problem = [], str(error)
        if not findings:
            is_complete = False
            print(problem, file=sys.stderr)
        for finding in findings:
            print(f"{port}: {finding}")
            readers.append(finding.settings(f"reader{len(readers) + 1}", port))
    if not readers:
        raise TapgateError(_NOTHING_FOUND if was_silent else "No reader found.")
    return readers, is_complete


def _locked_levels(config: Path) -> dict[str, dict[str, bool]]:
    """By device, the levels of RTS and DTR that lock the config's doors, if it can be read."""
    from tapgate.config.load import load_config

    try:
        by_port = load_config(config).locked_levels
    except TapgateError:
        return {}
    return {os.path.realpath(port): levels for port, levels in by_port.items()}


def _describe_ports() -> str:
    from tapgate.readers.probe import stable_name

    patterns = ("ttyUSB*", "ttyACM*", "serial[0-9]")
    found = [
        stable_name(str(path)) for each in patterns for path in sorted(Path("/dev").glob(each))
    ]
    if not found:
        return "This machine shows no USB serial adapter."
    return "\n  ".join(["This machine has:", *found])
