"""Whether the store is whole, has room, and is being backed up."""

import contextlib
import os
import shutil
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.config.settings import Config
from tapgate.doctor.finding import Finding, ok, problem, warning
from tapgate.doctor.permissions import nearest_existing
from tapgate.store import files
from tapgate.store.backup.archive import room_for
from tapgate.store.backup.daily import daily_backups
from tapgate.store.journal.database import is_damage

_FULL_BYTES, _LOW_BYTES = 5e6, 200e6
_OVERDUE_DAYS = 2
_IN_MEMORY = ("tmpfs", "ramfs")
_ON_NETWORK = ("nfs", "nfs4", "cifs", "smb3", "9p", "fuse.sshfs")


def check(config: Config) -> Iterator[Finding]:
    try:
        databases = files.databases_in(config.data_dir)
        yield from _check_room(nearest_existing(config.data_dir))
        yield from map(_check_database, databases)
        yield _check_backups(config, databases)
    except OSError as error:
        yield problem(f"Cannot look at {error.filename}: {error.strerror}. Check `data_dir`.")


def _check_room(folder: Path) -> Iterator[Finding]:
    free = shutil.disk_usage(folder).free
    said = f"{free / 1e6:,.0f} MB are free in {folder}."
    advice = "Make room, or lower `backups.keep` or `journal.retention_days`."
    if free < _LOW_BYTES:
        yield (problem if free < _FULL_BYTES else warning)(f"{said} {advice}")
    else:
        yield ok(said)
    if (kind := _file_system(folder)) in _IN_MEMORY:
        yield warning(f"{folder} is in memory, and is lost at a restart. Change `data_dir`.")
    elif kind in _ON_NETWORK:
        yield problem(f"{folder} is on the network, where SQLite is not safe. Change `data_dir`.")


def _file_system(folder: Path) -> str | None:
    device = folder.stat().st_dev
    with contextlib.suppress(OSError):
        for line in Path("/proc/self/mountinfo").read_text(errors="replace").splitlines():
            if line.split()[2] == f"{os.major(device)}:{os.minor(device)}":
                return line.partition(" - ")[2].split()[0]
    return None


def _check_database(path: Path) -> Finding:
    try:
        with files.reading(path) as connection:
            files.check_whole(connection)
    except TapgateError as error:
        return problem(str(error))
    except sqlite3.Error as error:
        if not is_damage(error):
            return problem(f"Cannot read {path} ({error}). Check its owner and its disk.")
        part = "journal" if path.name == files.JOURNAL else "roster"
        advice = f"Stop the bridge, and run `tapgate restore --only {part}` with a backup."
        return problem(f"{path} is damaged ({error}). {advice}")
    return ok(f"{path.name} is whole, at {files.size_of(path) / 1e6:,.1f} MB.")


def _check_backups(config: Config, databases: list[Path]) -> Finding:
    folder = config.backups.folder
    if not config.backups.keep:
        return warning("Daily backups are off. Set `backups.keep`, or run `tapgate backup` often.")
    if not (folder.parent.is_dir() or folder.parent == config.data_dir):
        return problem(f"{folder.parent} is not there, so backups fail. Mount or make it.")
    if shutil.disk_usage(nearest_existing(folder)).free < (needed := room_for(databases)):
        return problem(f"A backup needs {needed / 1e6:,.0f} MB in {folder}. Make room.")
    if not (backups := daily_backups(folder, config.id)):
        return warning(
            "There is no daily backup yet. The bridge makes the first after ten minutes."
        )
    newest = max(backups.values(), key=lambda path: path.stat().st_mtime)
    if (days := (SYSTEM_CLOCK.seconds() - newest.stat().st_mtime) / 86_400) > _OVERDUE_DAYS:
        return problem(f"The latest daily backup is {days:.0f} days old. See the bridge's log.")
    if databases and folder.stat().st_dev == databases[0].stat().st_dev:
        advice = "Copy them elsewhere, or name another disk in `backups.folder`."
        return warning(f"The backups in {folder} would fail with the store's disk. {advice}")
    return ok(f"The latest backup is {newest}.")
