"""The `tapgate` command."""

import sys
from typing import Annotated

import typer

from tapgate import __version__
from tapgate._errors import TapgateError
from tapgate.cli import _bench, _demo, _remote, _run, _setup, _sim

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    _run.run,
    _run.check,
    _setup.probe,
    _setup.init,
    _remote.watch,
    _remote.status,
    _remote.call,
    _sim.sim,
    _demo.demo,
    _bench.bench,
):
    app.command()(command)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"tapgate {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Serial 13.56 MHz card readers on MQTT."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(line_buffering=True, errors="backslashreplace")
    try:
        app(prog_name="tapgate")
    except TapgateError as error:
        message = str(error)
        # A sentence that was written to follow a subject stands alone here.
        is_phrase = message.split(" ", 1)[0] in ("the", "cannot", "lost", "no")
        sys.exit(message[0].upper() + message[1:] if is_phrase else message)
