"""The commands of `tapgate`."""

from typing import Annotated

import typer

from tapgate import __version__
from tapgate.cli import (
    _acl,
    _asyncapi,
    _attendance,
    _backup,
    _bench,
    _call,
    _card,
    _doctor,
    _door,
    _groups_and_holidays,
    _lessons,
    _log,
    _people,
    _reader,
    _run,
    _service,
    _setup,
    _sim,
    _status,
    _wallet,
    _watch,
)
from tapgate.cli._demo.command import demo

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    _run.run,
    _run.check,
    _doctor.doctor,
    _setup.probe,
    _setup.init,
    _service.service,
    _acl.broker_acl,
    _asyncapi.asyncapi,
    _watch.watch,
    _status.status,
    _log.log,
    _call.call,
    _backup.backup,
    _backup.restore,
    _sim.sim,
    demo,
    _bench.bench,
):
    app.command()(command)
for group in (
    _people.app,
    _groups_and_holidays.groups,
    _groups_and_holidays.holidays,
    _door.app,
    _lessons.app,
    _attendance.app,
    _card.app,
    _reader.app,
    _wallet.app,
):
    app.add_typer(group, no_args_is_help=True)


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
