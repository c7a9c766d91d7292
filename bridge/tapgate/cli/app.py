"""The Typer application, which gathers every command and group of commands of `tapgate`."""

from typing import Annotated

import typer

from tapgate import __version__
from tapgate.cli import (
    acl,
    asyncapi,
    attendance,
    backup,
    bench,
    call,
    card,
    check,
    doctor,
    door,
    groups,
    holidays,
    lessons,
    log,
    people,
    reader,
    run,
    service,
    setup,
    sim,
    site,
    status,
    wallet,
    watch,
)
from tapgate.cli.demo.command import demo

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
# `tapgate --help` lists the commands in this order.
for command in (
    run.run,
    check.check,
    doctor.doctor,
    setup.probe,
    setup.init,
    service.service,
    acl.broker_acl,
    asyncapi.asyncapi,
    watch.watch,
    status.status,
    log.log,
    call.call,
    backup.backup,
    backup.restore,
    sim.sim,
    demo,
    bench.bench,
):
    app.command()(command)
for group in (
    people.app,
    groups.app,
    holidays.app,
    door.app,
    lessons.app,
    attendance.app,
    card.app,
    reader.app,
    wallet.app,
    site.app,
):
    app.add_typer(group, no_args_is_help=True)


def _show_version(is_requested: bool) -> None:
    if is_requested:
        print(f"tapgate {__version__}")
        raise typer.Exit


@app.callback()
def _global_options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Serial 13.56 MHz card readers on MQTT."""
