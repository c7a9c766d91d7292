"""What several commands share."""

import contextlib
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from tapgate.cli._serve import CONFIG_VARIABLE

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
_HARMLESS = "\xa0\u3000\u200c\u200d"


def given(**arguments: object) -> dict[str, object]:
    return {name: value for name, value in arguments.items() if value is not None}


@contextlib.contextmanager
def until_interrupted() -> Iterator[None]:
    """End the block quietly on Ctrl-C, SIGTERM or a closed terminal, and let it clean up."""
    endings = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        endings.append(signal.SIGHUP)

    def interrupt(*_: object) -> None:
        for ending in endings:
            signal.signal(ending, signal.SIG_IGN)
        raise KeyboardInterrupt

    for ending in endings:
        signal.signal(ending, interrupt)
    with contextlib.suppress(KeyboardInterrupt):
        yield


def printable(value: object) -> str:
    """Text from the broker, without anything that would steer a terminal."""
    if (text := str(value)).isprintable():
        return text
    return "".join(c if c.isprintable() or c in _HARMLESS else ascii(c)[1:-1] for c in text)
