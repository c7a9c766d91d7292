"""`tapgate run`, as Typer knows it.

`main` starts a well-formed `run` without Typer. This declaration supplies the help, the usage
errors and shell completion, so its options must match those of the parser in `main`.
"""

from pathlib import Path
from typing import Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.cli.serve import serve


def run(
    config: ConfigPath = DEFAULT_CONFIG,
    trace: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Record the bytes on each port, with keys masked."),
    ] = None,
) -> None:
    """Run the bridge until SIGTERM or Ctrl-C. SIGHUP reloads the config."""
    serve(config, trace)
