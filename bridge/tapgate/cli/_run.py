"""`run` and `check`."""

from pathlib import Path
from typing import Annotated

import typer

from tapgate.cli._serve import DEFAULT_CONFIG, serve
from tapgate.cli._shared import ConfigPath


def run(
    config: ConfigPath = DEFAULT_CONFIG,
    trace: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Record the bytes on each line, with keys masked."),
    ] = None,
) -> None:
    """Run the bridge until SIGTERM or Ctrl-C."""
    serve(config, trace)


def check(config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Validate the config, and show how it was understood."""
    from tapgate._config.load import load_config
    from tapgate.readers._port import is_remote

    settings = load_config(config, check_ports=True)
    broker = settings.mqtt
    print(f"{config} is valid.")
    print(f"Bridge {settings.id}" + (f" ({settings.name})" if settings.name else ""))
    print(f"Journal in {settings.data_dir}, kept for {settings.retention_days} days")
    print(
        f"Broker {broker.address}{' with TLS' if broker.tls else ''}"
        f"{' and a login' if broker.username else ''}, topics {broker.base_topic}/{settings.id}/"
    )
    for reader in settings.readers:
        chosen = reader.differences()
        where = f"{chosen.pop('model')} on {chosen.pop('port')}"
        if not is_remote(reader.port) and not Path(reader.port).exists():
            where += " (not there now)"
        print(", ".join([f"Reader {reader.id}: {where}", *(f"{k} {v}" for k, v in chosen.items())]))
