"""`reader`."""

from pathlib import Path
from typing import Annotated

import typer

from tapgate.api.verbs import VERBS
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath, ReaderId, parsed
from tapgate.cli.verb_commands import add_verb
from tapgate.common.errors import TapgateError, configured
from tapgate.config import values
from tapgate.config.load import load_config
from tapgate.readers import maintenance
from tapgate.readers.drivers.rfid2_commands import FIRMWARE_BLOCK_BYTES, MOST_FIRMWARE_BYTES
from tapgate.readers.settings import ReaderSettings

app = typer.Typer(name="reader", help="Ask and change the modules themselves.")

for _verb in VERBS:
    if _verb.startswith(("reader/", "sam/")):
        add_verb(app, _verb, _verb.removeprefix("reader/").replace("/", "-").replace("_", "-"))


@app.command()
def set_address(
    reader: ReaderId,
    address: Annotated[str, typer.Argument(help="Decimal, or hex as 0x0010.")],
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Give an M102GPC another RS-485 address. Stop the bridge first."""
    number = parsed("address", values.address, address)
    settings, locked = _settings(config, reader)
    maintenance.set_address(settings, number, locked)
    print(f"The module now has the address {number}. Put `address: {number}` into {config}.")


@app.command()
def set_baud(reader: ReaderId, baud: int, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Change a module's rate, until it loses its power. Stop the bridge first."""
    settings, locked = _settings(config, reader)
    maintenance.set_baud(settings, baud, locked)
    print(f"The module now has {baud} baud. Put `baud: {baud}` into {config}.")


@app.command()
def firmware(
    reader: ReaderId,
    file: Annotated[Path, typer.Argument(help="The firmware or parameter file, from its maker.")],
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask.")] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Download firmware to an RFID2. Stop the bridge first."""
    from rich.progress import Progress

    settings, locked = _settings(config, reader)
    try:
        with file.open("rb") as source:
            image = source.read(MOST_FIRMWARE_BYTES + 1)
    except OSError as error:
        raise TapgateError(f"Cannot read {file}: {error.strerror}.") from error
    maintenance.check_firmware(settings, image)
    warning = f"A wrong file or a power cut can leave {reader} unusable."
    if not yes:
        typer.confirm(f"{warning} Send it {file} ({len(image)} bytes)?", abort=True)
    with Progress(transient=True) as progress:
        task = progress.add_task("Sending", total=-(-len(image) // FIRMWARE_BLOCK_BYTES))
        maintenance.download_firmware(settings, image, lambda: progress.advance(task), locked)
    print(f"{reader} has taken the file. Switch its power off and on.")


def _settings(path: Path, reader: str) -> tuple[ReaderSettings, dict[str, bool]]:
    """The reader's settings, and the levels of RTS and DTR that lock the doors on its port."""
    config = load_config(path)
    settings = configured("reader", reader, {each.id: each for each in config.readers})
    return settings, config.locked_levels.get(settings.port, {})
