"""`tapgate probe` and `tapgate init`, which find out what readers are on the serial ports.

Both open the ports themselves, so no bridge may be using them. `probe` prints what it finds, and
`init` also writes a first config file for it. `tapgate.readers.probe` does the detection.
"""

import os
import re
import socket
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.cli.parsing import parse_option
from tapgate.common.errors import TapgateError
from tapgate.config import values
from tapgate.config.broker import broker_at
from tapgate.config.load import load_config
from tapgate.config.template import write_config, write_secret
from tapgate.readers.port_names import stable_name
from tapgate.readers.probe import probe as probe_port
from tapgate.readers.settings import ReaderSettings

_NOTHING_ANSWERED = (
    "No reader found. Check its power, that TX and RX are crossed, and that no bridge is using the "
    "port. For a 7941M3 whose RX pin is unwired, add --listen 10 and hold a card to it."
)
_SERIAL_DEVICE_PATTERNS = ("ttyUSB*", "ttyACM*", "serial[0-9]")

Ports = Annotated[
    list[str] | None,
    typer.Argument(help="Devices, socket://host:port or rfc2217://host:port.", show_default=False),
]
Addresses = Annotated[
    list[str] | None,
    typer.Option("--address", metavar="N", help="An RS-485 address to try besides 1 to 16."),
]
ListenSeconds = Annotated[
    float,
    typer.Option(min=0, metavar="SECONDS", help="If nothing answers, wait this long for a card."),
]


def probe(
    ports: Ports = None,
    config: ConfigPath = DEFAULT_CONFIG,
    address: Addresses = None,
    listen: ListenSeconds = 0,
) -> None:
    """Find the model and baud rate on each port, or on the ports of the config."""
    addresses = address or []
    if not ports and config.exists():
        readers = load_config(config).readers
        ports = [reader.port for reader in readers]
        addresses += [str(reader.address) for reader in readers if reader.address]
    _, every_port_has_reader = _find_readers(ports, addresses, listen, config)
    if not every_port_has_reader:
        raise typer.Exit(1)


def init(
    ports: Ports = None,
    config: ConfigPath = DEFAULT_CONFIG,
    bridge: Annotated[
        str | None,
        typer.Option("--id", metavar="ID", help="The bridge's id. By default the host name."),
    ] = None,
    broker: Annotated[
        str | None, typer.Option(metavar="HOST[:PORT]", help="By default on this machine.")
    ] = None,
    address: Addresses = None,
    listen: ListenSeconds = 0,
    force: Annotated[bool, typer.Option("--force", help="Replace an existing config.")] = False,
    secret: Annotated[
        bool, typer.Option(help="Create a secret, with which requests must be signed.")
    ] = True,
) -> None:
    """Probe the ports, and write a commented config for the readers on them."""
    if config.exists() and not force:
        raise TapgateError(f"{config} exists. Name another file with -c, or add --force.")
    bridge_id = parse_option("--id", values.identifier, bridge or _id_from_host_name())
    broker_settings = None if broker is None else parse_option("--broker", broker_at, broker)
    readers, _ = _find_readers(ports, address or [], listen, config)

    secret_file = None
    if secret:
        secret_file = config.with_name(f"{config.stem}.secret")
        action = "Wrote" if write_secret(secret_file) else "Kept"
        print(f"{action} {secret_file}, which only you can read. Home Assistant will ask for it.")
    write_config(config, bridge_id, broker_settings, readers, replace=force, secret=secret_file)
    print(f"Wrote {config}. Look it over, then start the bridge: tapgate run -c {config}")


def _id_from_host_name() -> str:
    short_name = socket.gethostname().partition(".")[0].lower()
    return re.sub(r"[^a-z0-9_-]+", "_", short_name) or "tapgate"


def _find_readers(
    ports: Sequence[str] | None, addresses: Sequence[str], listen_seconds: float, config: Path
) -> tuple[list[ReaderSettings], bool]:
    """Probe each port, and print what is on it.

    Returns the readers that were found, and whether every port had one. Raises TapgateError if no
    port had one.
    """
    if not ports:
        raise TapgateError(f"Name the ports to look at. {_describe_serial_devices()}")
    numbers = [parse_option("--address", values.address, address) for address in addresses]
    levels_by_device = _locked_levels_by_device(config)
    unique_ports = dict.fromkeys(stable_name(port) for port in ports)

    readers: list[ReaderSettings] = []
    has_silent_port = False
    has_failed_port = False
    for port in unique_ports:
        locked_levels = levels_by_device.get(os.path.realpath(port), {})
        try:
            findings = probe_port(port, numbers, listen_seconds, locked_levels)
        except TapgateError as error:
            has_failed_port = True
            print(error, file=sys.stderr)
            continue
        if not findings:
            has_silent_port = True
            print(f"{port}: nothing answers.", file=sys.stderr)
        for finding in findings:
            print(f"{port}: {finding}")
            readers.append(finding.settings(f"reader{len(readers) + 1}", port))

    if not readers:
        raise TapgateError(_NOTHING_ANSWERED if has_silent_port else "No reader found.")
    return readers, not (has_silent_port or has_failed_port)


def _locked_levels_by_device(config: Path) -> dict[str, dict[str, bool]]:
    """Return the levels of RTS and DTR that lock the config's doors, if the config can be read.

    A door's relay may be wired to one of those lines, and probing the port must not unlock it.
    """
    try:
        levels_by_port = load_config(config).locked_levels
    except TapgateError:
        return {}
    return {os.path.realpath(port): levels for port, levels in levels_by_port.items()}


def _describe_serial_devices() -> str:
    devices = []
    for pattern in _SERIAL_DEVICE_PATTERNS:
        devices += [stable_name(str(path)) for path in sorted(Path("/dev").glob(pattern))]
    if not devices:
        return "This machine shows no USB serial adapter."
    return "\n  ".join(["This machine has:", *devices])
