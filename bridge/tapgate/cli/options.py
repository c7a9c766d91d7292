"""Typer declarations of the options and arguments that several commands share.

A command uses one as the type of a parameter. Where a declaration names no flag, Typer makes the
flag from the parameter's name: `until: LastDay` is `--until`.
"""

from pathlib import Path
from typing import Annotated

import typer

from tapgate.cli.config_file import CONFIG_VARIABLE

ConfigPath = Annotated[
    Path,
    typer.Option("--config", "-c", envvar=CONFIG_VARIABLE, metavar="FILE", help="The config file."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, one object per line.")]

ReaderId = Annotated[str, typer.Argument(help="A reader's id in the config.")]
CardUid = Annotated[str | None, typer.Option("--uid", metavar="UID", help="Only this card.")]
WaitSeconds = Annotated[
    float, typer.Option("--wait", min=0, max=600, metavar="SECONDS", help="Wait for a card.")
]

IdOption = Annotated[str | None, typer.Option(metavar="ID")]
PersonArgument = Annotated[str, typer.Argument(metavar="PERSON", help="An id, or a full name.")]
PersonOption = Annotated[str | None, typer.Option(metavar="ID|NAME")]

FirstDay = Annotated[str | None, typer.Option("--from", metavar="YYYY-MM-DD")]
LastDay = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="That day is included.")]
