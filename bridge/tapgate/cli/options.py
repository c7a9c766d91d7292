"""The options and arguments that several commands have."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

import typer
import voluptuous as vol

from tapgate.cli.config_file import CONFIG_VARIABLE
from tapgate.common.errors import TapgateError

ValueT = TypeVar("ValueT")


def parsed(option: str, validate: Callable[[str], ValueT], typed: str) -> ValueT:
    """For one that takes the same values as a key of the config."""
    try:
        return validate(typed)
    except vol.Invalid as invalid:
        raise TapgateError(f"{option}: {invalid.msg}") from invalid


ConfigPath = Annotated[
    Path,
    typer.Option("--config", "-c", envvar=CONFIG_VARIABLE, metavar="FILE", help="The config file."),
]
ReaderId = Annotated[str, typer.Argument(help="A reader's id in the config.")]
CardUid = Annotated[str | None, typer.Option("--uid", metavar="UID", help="Only this card.")]
WaitSeconds = Annotated[
    float, typer.Option("--wait", min=0, max=600, metavar="SECONDS", help="Wait for a card.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, one object on a line.")]
FirstDay = Annotated[str | None, typer.Option("--from", metavar="YYYY-MM-DD")]
Day = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="That day counts too.")]


def given(**arguments: object) -> dict[str, object]:
    return {name: value for name, value in arguments.items() if value is not None}
