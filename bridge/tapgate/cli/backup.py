"""`tapgate backup` and `tapgate restore`.

Both work on the data folder directly, not through the bridge. A backup can be made while the bridge
runs, but a restore needs it stopped.
"""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tapgate.access.people import Person
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.interrupts import until_interrupted
from tapgate.cli.options import ConfigPath
from tapgate.cli.output import require_new_file
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.config.load import load_config
from tapgate.store.files import JOURNAL, ROSTER

_MAX_PEOPLE_LISTED = 20


class BackupPart(StrEnum):
    """One of the two databases in a backup, as `--only` names it."""

    ROSTER = "roster"
    JOURNAL = "journal"


_FILE_NAMES = {BackupPart.ROSTER: ROSTER, BackupPart.JOURNAL: JOURNAL}


def backup(
    file: Annotated[
        str | None,  # A Path would lose the final slash that marks a folder.
        typer.Argument(help="A new file, or a folder. By default the folder of the daily backups."),
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Save the people, registers, journal and ledger in a zip file. The bridge may be running."""
    from tapgate.store.backup.archive import back_up

    settings = load_config(config)
    path = Path(file) if file else settings.backups.folder
    if file and file.endswith("/") and not path.is_dir():
        raise TapgateError(f"There is no folder {file}. If it is on another disk, mount that.")
    if not file or path.is_dir():
        path /= f"{settings.id}-{SYSTEM_CLOCK.local():%Y-%m-%d-%H%M%S}.zip"
    require_new_file(path)
    with until_interrupted():
        back_up(settings.data_dir, path)
        print(f"Wrote {path}. It does not hold {config}, or any secret or card key.")
        return
    raise typer.Abort  # The backup was interrupted.


def restore(
    file: Annotated[Path, typer.Argument(help="A backup.")],
    config: ConfigPath = DEFAULT_CONFIG,
    only: Annotated[
        BackupPart | None,
        typer.Option(
            help="The roster has people and attendance. The journal has events and money."
        ),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Accept another bridge's backup.")] = False,
) -> None:
    """Restore a backup, while the bridge is stopped. The data that it replaces is set aside."""
    from tapgate.access.restoring.restore import restore as restore_backup

    settings = load_config(config)
    file_names = [_FILE_NAMES[only]] if only else list(_FILE_NAMES.values())
    restored = restore_backup(
        file,
        settings.data_dir,
        settings.id,
        settings.timezone,
        file_names,
        from_any=force,
        is_member=settings.hub is not None,
    )
    print(f"Restored {' and '.join(restored.names)} as of {printable(restored.time)}.")
    if restored.replaced:
        print(f"What was there is in {restored.replaced}. Delete it once all is well.")
    if ROSTER in restored.names:
        _warn_about_cards(restored.readmitted, knows_lost_cards=restored.knows_lost_cards)
    if restored.is_in_lockdown and settings.site:
        print("This bridge is in lockdown. `tapgate site status` will show if its site is too.")
    elif restored.is_in_lockdown:
        print("All doors are in lockdown. After the start, `tapgate door lockdown --end` ends it.")
    if JOURNAL in restored.names and settings.wallets:
        print("The ledger lacks the payments since then, and an id of one of them would pay again.")


def _warn_about_cards(readmitted: Sequence[Person], *, knows_lost_cards: bool) -> None:
    """Say which cards and people the restored roster lets in again."""
    if knows_lost_cards:
        print("Lost cards stay lost. Cards that were only withdrawn since then open doors again.")
    else:
        print("Cards that were lost or withdrawn since then open doors again: withdraw them anew.")
    if readmitted:
        print("These people had been removed or disabled, or had a card withdrawn:")
    for person in readmitted[:_MAX_PEOPLE_LISTED]:
        print(printable(f"  {person.id}  {person.name}"))
    if len(readmitted) > _MAX_PEOPLE_LISTED:
        print(f"  and {len(readmitted) - _MAX_PEOPLE_LISTED} more")
