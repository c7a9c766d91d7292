"""The doctor's checks of the data folder: its disk, its two databases and their daily backups."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from tapgate.common.durations import SECONDS_PER_DAY
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.config.settings import Config
from tapgate.doctor.finding import Finding, ok, problem, warning
from tapgate.doctor.permissions import nearest_existing
from tapgate.store import files
from tapgate.store.backup.archive import room_for
from tapgate.store.backup.daily import daily_backups
from tapgate.store.sqlite import SqliteError, is_damage

_MEGABYTE = 1_000_000

_FULL_BELOW_BYTES = 5 * _MEGABYTE
_LOW_BELOW_BYTES = 200 * _MEGABYTE
_MAX_BACKUP_AGE_DAYS = 2
_MEMORY_FILE_SYSTEMS = ("tmpfs", "ramfs")
_NETWORK_FILE_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "9p", "fuse.sshfs")


def check(config: Config) -> Iterator[Finding]:
    try:
        databases = files.databases_in(config.data_dir)
        # Before the bridge's first start, there is no data folder yet.
        folder = nearest_existing(config.data_dir)
        yield _check_free_space(folder)
        yield from _check_file_system(folder)
        for database in databases:
            yield _check_database(database)
        yield _check_backups(config, databases)
    except OSError as error:
        yield problem(f"Cannot look at {error.filename}: {error.strerror}. Check `data_dir`.")


def _check_free_space(folder: Path) -> Finding:
    free_bytes = shutil.disk_usage(folder).free
    summary = f"{free_bytes / _MEGABYTE:,.0f} MB are free in {folder}."
    advice = "Make room, or lower `backups.keep` or `journal.retention_days`."
    if free_bytes < _FULL_BELOW_BYTES:
        return problem(f"{summary} {advice}")
    if free_bytes < _LOW_BELOW_BYTES:
        return warning(f"{summary} {advice}")
    return ok(summary)


def _check_file_system(folder: Path) -> Iterator[Finding]:
    file_system = _file_system_type(folder)
    if file_system in _MEMORY_FILE_SYSTEMS:
        yield warning(f"{folder} is in memory, and is lost at a restart. Change `data_dir`.")
    elif file_system in _NETWORK_FILE_SYSTEMS:
        yield problem(f"{folder} is on the network, where SQLite is not safe. Change `data_dir`.")


def _file_system_type(folder: Path) -> str | None:
    """Return the type of the file system that holds a folder, such as "ext4", if it is known."""
    device = folder.stat().st_dev
    device_number = f"{os.major(device)}:{os.minor(device)}"
    with contextlib.suppress(OSError):
        for line in Path("/proc/self/mountinfo").read_text(errors="replace").splitlines():
            # A line is "ID PARENT MAJOR:MINOR ... - TYPE SOURCE OPTIONS".
            mount_fields, _, file_system_fields = line.partition(" - ")
            if mount_fields.split()[2] == device_number:
                return file_system_fields.split()[0]
    return None


def _check_database(path: Path) -> Finding:
    try:
        files.check_database(path)
    except TapgateError as error:
        return problem(str(error))
    except SqliteError as error:
        if not is_damage(error):
            return problem(f"Cannot read {path} ({error}). Check its owner and its disk.")
        part = "journal" if path.name == files.JOURNAL else "roster"
        advice = f"Stop the bridge, and run `tapgate restore --only {part}` with a backup."
        return problem(f"{path} is damaged ({error}). {advice}")
    return ok(f"{path.name} is whole, at {files.size_of(path) / _MEGABYTE:,.1f} MB.")


def _check_backups(config: Config, databases: list[Path]) -> Finding:
    """Return the first thing that is wrong with the daily backups, or else that all is well."""
    folder = config.backups.folder
    if not config.backups.keep:
        return warning("Daily backups are off. Set `backups.keep`, or run `tapgate backup` often.")
    # The bridge creates the data folder and the backups' folder, but no other parent of the latter.
    if not folder.parent.is_dir() and folder.parent != config.data_dir:
        return problem(f"{folder.parent} is not there, so backups fail. Mount or make it.")
    needed_bytes = room_for(databases)
    if shutil.disk_usage(nearest_existing(folder)).free < needed_bytes:
        return problem(f"A backup needs {needed_bytes / _MEGABYTE:,.0f} MB in {folder}. Make room.")

    backups = daily_backups(folder, config.id)
    if not backups:
        return warning(
            "There is no daily backup yet. The bridge makes the first after ten minutes."
        )
    newest = max(backups.values(), key=lambda path: path.stat().st_mtime)
    age_days = (SYSTEM_CLOCK.seconds() - newest.stat().st_mtime) / SECONDS_PER_DAY
    if age_days > _MAX_BACKUP_AGE_DAYS:
        return problem(f"The latest daily backup is {age_days:.0f} days old. See the bridge's log.")
    if databases and folder.stat().st_dev == databases[0].stat().st_dev:
        advice = "Copy them elsewhere, or name another disk in `backups.folder`."
        return warning(f"The backups in {folder} would fail with the store's disk. {advice}")
    return ok(f"The latest backup is {newest}.")
