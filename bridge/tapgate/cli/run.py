"""`tapgate run`, as Typer knows it.

`main` starts a well-formed `run` without Typer. This declaration supplies the help, the usage
errors and shell completion, so its options must match those of the parser in `main`.
"""

from pathlib import Path
from typing import Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.cli.serve import LOG_LEVEL_VARIABLE, LogLevel, serve


def run(
    config: ConfigPath = DEFAULT_CONFIG,
    trace: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Record the bytes on each port, with keys masked."),
    ] = None,
    log_level: Annotated[
        LogLevel,
        typer.Option(
            envvar=LOG_LEVEL_VARIABLE,
            case_sensitive=False,
            help="How much to log. `debug` follows each tap and request.",
        ),
    ] = LogLevel.INFO,
) -> None:
    """Run the bridge until SIGTERM or Ctrl-C. SIGHUP reloads the config."""
    serve(config, trace, log_level)
