"""`backup` and `restore`."""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tapgate.access.people import Person
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.cli.output import check_new
from tapgate.cli.terminal import printable, until_interrupted
from tapgate.common.wall_clock import SYSTEM_CLOCK

_MAX_NAMES = 20


class Part(StrEnum):
    ROSTER = "roster"
    JOURNAL = "journal"


def backup(
    file: Annotated[
        Path | None,
        typer.Argument(help="A new file, or a folder. By default, that of the daily backups."),
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Save the people, registers, journal and ledger in a zip file. The bridge may be running."""
    from tapgate.config.load import load_config
    from tapgate.store.backup.archive import back_up

    settings = load_config(config)
    if not file or file.is_dir():
        name = f"{settings.id}-{SYSTEM_CLOCK.local():%Y-%m-%d-%H%M%S}.zip"
        file = (file or settings.backups.folder) / name
    check_new(file)
    with until_interrupted():
        back_up(settings.data_dir, file)
        print(f"Wrote {file}. It does not hold {config}, or any secret or card key.")
        return
    raise typer.Abort


def restore(
    file: Annotated[Path, typer.Argument(help="A backup.")],
    config: ConfigPath = DEFAULT_CONFIG,
    only: Annotated[
        Part | None,
        typer.Option(help="The roster has people and attendance; the journal, events and money."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Take another bridge's backup.")] = False,
) -> None:
    """Put a backup in place, while the bridge is stopped. What it replaces is set aside."""
    from tapgate.access.restoring.restore import restore as put_in_place
    from tapgate.config.load import load_config
    from tapgate.store.files import JOURNAL, ROSTER

    settings = load_config(config)
    files = {Part.ROSTER: ROSTER, Part.JOURNAL: JOURNAL}
    names = [files[only]] if only else list(files.values())
    done = put_in_place(
        file, settings.data_dir, settings.id, settings.timezone, names, from_any=force
    )
    print(f"Restored {' and '.join(done.names)} as of {printable(done.time)}.")
    if done.replaced:
        print(f"What was there is in {done.replaced}. Delete it once all is well.")
    if ROSTER in done.names:
        _warn_of_cards(done.readmitted, knows_lost_cards=done.knows_lost_cards)
    if done.is_in_lockdown:
        print("All doors are in lockdown. After the start, `tapgate door lockdown --end` ends it.")
    if JOURNAL in done.names and settings.wallets:
        print("The ledger lacks the payments since then, and an id of one of them would pay again.")


def _warn_of_cards(readmitted: Sequence[Person], *, knows_lost_cards: bool) -> None:
    if knows_lost_cards:
        print("Lost cards stay lost. Cards that were only withdrawn since then open doors again.")
    else:
        print("Cards that were lost or withdrawn since then open doors again: withdraw them anew.")
    if readmitted:
        print("These people had been removed or disabled, or had a card withdrawn:")
    for person in readmitted[:_MAX_NAMES]:
        print(printable(f"  {person.id}  {person.name}"))
    if len(readmitted) > _MAX_NAMES:
        print(f"  and {len(readmitted) - _MAX_NAMES} more")
