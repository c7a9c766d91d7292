"""`tapgate reader`: queries and controls the reader modules themselves.

Most of these commands are generated from the `reader/` and `sam/` verbs, and need the running
bridge. The three that are written here open the serial port themselves, so the bridge must be
stopped.
"""

import math
from pathlib import Path
from typing import Annotated

import typer

from tapgate.api.verbs import VERBS
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath, ReaderId
from tapgate.cli.parsing import parse_option
from tapgate.cli.verb_commands import add_verb_command
from tapgate.common.errors import TapgateError, configured
from tapgate.config import values
from tapgate.config.load import load_config
from tapgate.readers import maintenance
from tapgate.readers.drivers.rfid2_commands import FIRMWARE_BLOCK_BYTES, MAX_FIRMWARE_BYTES
from tapgate.readers.settings import ReaderSettings

app = typer.Typer(name="reader", help="Query and control the reader modules.")

for _verb in VERBS:
    if _verb.startswith(("reader/", "sam/")):
        add_verb_command(app, _verb)


@app.command()
def set_address(
    reader: ReaderId,
    address: Annotated[str, typer.Argument(help="Decimal, or hex as 0x0010.")],
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Give an M102GPC another RS-485 address. Stop the bridge first."""
    number = parse_option("address", values.address, address)
    settings, locked_levels = _load_reader(config, reader)
    maintenance.set_address(settings, number, locked_levels)
    print(f"The module now has the address {number}. Put `address: {number}` into {config}.")


@app.command()
def set_baud(reader: ReaderId, baud: int, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Change a module's baud rate, until it loses power. Stop the bridge first."""
    settings, locked_levels = _load_reader(config, reader)
    maintenance.set_baud(settings, baud, locked_levels)
    print(f"The module now has {baud} baud. Put `baud: {baud}` into {config}.")


@app.command()
def firmware(
    reader: ReaderId,
    file: Annotated[Path, typer.Argument(help="The manufacturer's firmware or parameter file.")],
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask for confirmation.")] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Download firmware to an RFID2. Stop the bridge first."""
    from rich.progress import Progress

    settings, locked_levels = _load_reader(config, reader)
    try:
        with file.open("rb") as source:
            # One byte more than the limit, so that `check_firmware` notices a larger file.
            image = source.read(MAX_FIRMWARE_BYTES + 1)
    except OSError as error:
        raise TapgateError(f"Cannot read {file}: {error.strerror}.") from error
    maintenance.check_firmware(settings, image)
    if not yes:
        warning = f"A wrong file or a power cut can leave {reader} unusable."
        typer.confirm(f"{warning} Send it {file} ({len(image)} bytes)?", abort=True)

    with Progress(transient=True) as progress:
        task = progress.add_task("Sending", total=math.ceil(len(image) / FIRMWARE_BLOCK_BYTES))
        maintenance.download_firmware(
            settings, image, lambda: progress.advance(task), locked_levels
        )
    print(f"{reader} has taken the file. Switch its power off and on.")


def _load_reader(config_file: Path, reader_id: str) -> tuple[ReaderSettings, dict[str, bool]]:
    """Return a reader's settings, and the levels of RTS and DTR that lock the doors on its port.

    A door's relay may be wired to one of those lines, and opening the port must not unlock it.
    """
    config = load_config(config_file)
    settings = configured("reader", reader_id, {reader.id: reader for reader in config.readers})
    return settings, config.locked_levels.get(settings.port, {})
