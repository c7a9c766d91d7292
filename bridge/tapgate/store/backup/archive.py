"""Makes a backup: a zip file with copies of the databases, and the manifest `backup.json`.

A bridge may be running meanwhile. The zip file is built in a temporary folder, and gets its name
only once it is complete and on the disk.
"""

import contextlib
import errno
import functools
import json
import os
import shutil
import sqlite3
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from tapgate import __version__
from tapgate.common import json_codec
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.store import files
from tapgate.store.lockdown_file import read_lockdown
from tapgate.store.sqlite import OpenMode, SqliteConnection, check_integrity

FORMAT = 1
MANIFEST = "backup.json"

# A backup needs room for the copies, for their zipped form, and for what the bridge writes
# meanwhile.
_SPACE_FACTOR = 1.5
_SPARE_BYTES = 5_000_000
_ABANDONED_AFTER_SECONDS = 6 * 3600


def back_up(folder: Path, target: Path) -> None:
    """Back up a data folder to the zip file `target`, or raise TapgateError.

    A damaged database is refused, so that its backup does not take the place of a good one.
    """
    try:
        databases = files.databases_in(folder)
        if not databases:
            raise TapgateError(f"{folder} holds nothing yet. Check `data_dir`.")
        _write_backup(databases, target, verify=True)
    except OSError as error:
        raise TapgateError(f"Cannot back up {folder} to {target}: {error.strerror}.") from error
    except sqlite3.Error as error:
        raise TapgateError(f"Cannot back up {folder}: {error}.") from error


@functools.cache
def back_up_before_upgrade(database: Path, version: int) -> Path:
    """Back up the folder of a database that is about to be upgraded, and return the backup's path.

    Raises OSError or sqlite3.Error, and then the upgrade must wait.

    An upgrade that keeps failing must not fill the disk with backups. So a process makes only one,
    which is why the result is cached, and that one replaces any other of the same hour.
    """
    name = f"before-upgrade-{SYSTEM_CLOCK.local():%Y-%m-%d-%Hh}-{database.name}-{version}.zip"
    target = database.parent / files.BACKUPS / name
    try:
        _write_backup(files.databases_in(database.parent), target, verify=False)
    except sqlite3.DatabaseError:
        # Damage in the other database must not stop the upgrade of this one.
        _write_backup([database], target, verify=False)
    return target


def try_back_up_roster(folder: Path, target: Path, bridge: str) -> None:
    """Back up the roster alone, and ignore any failure.

    The manifest names the bridge, because there is no journal to show whose backup this is.
    """
    with contextlib.suppress(OSError, sqlite3.Error, TapgateError):
        _write_backup([folder / files.ROSTER], target, verify=True, bridge=bridge)


def room_for(databases: Sequence[Path]) -> float:
    """Return how many free bytes are needed while a backup of these databases is being made."""
    return _SPACE_FACTOR * sum(map(files.size_of, databases)) + _SPARE_BYTES


def _write_backup(
    databases: Sequence[Path], target: Path, *, verify: bool, bridge: str | None = None
) -> None:
    data_folder = databases[0].parent
    _prepare_backups_folder(target.parent, data_folder, room_for(databases))
    with tempfile.TemporaryDirectory(prefix=files.UNFINISHED_PREFIX, dir=target.parent) as name:
        work_folder = Path(name)
        copies = _copy_databases(databases, work_folder)
        for copy in copies:
            with _naming_in_errors(copy), files.reading(copy) as connection:
                if verify:
                    check_integrity(connection)
        archive = work_folder / "archive"
        archive.touch(0o600)
        with zipfile.ZipFile(
            archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        ) as zipped:
            for copy in copies:
                zipped.write(copy, copy.name)
            manifest = work_folder / MANIFEST
            manifest.write_text(json.dumps(_manifest(data_folder, bridge)))
            zipped.write(manifest, MANIFEST)
        files.copy_owner(archive, data_folder)
        files.sync(archive)
        archive.rename(target)
    with contextlib.suppress(OSError):  # Not every file system can sync a folder.
        files.sync(target.parent)


def _prepare_backups_folder(folder: Path, data_folder: Path, needed_bytes: float) -> None:
    """Create the folder if it is missing. Raises OSError if it has too little room."""
    if not folder.is_dir():
        # Its parents are not created: they may be missing because a disk is not mounted.
        folder.mkdir(0o750)
        files.copy_owner(folder, data_folder)
    _delete_abandoned_work(folder)
    free_bytes = shutil.disk_usage(folder).free
    if free_bytes < needed_bytes:
        problem = f"it needs {needed_bytes / 1e6:.0f} MB, and {free_bytes / 1e6:.0f} MB are free"
        raise OSError(errno.ENOSPC, problem)


def _manifest(data_folder: Path, bridge: str | None) -> dict[str, object]:
    manifest: dict[str, object] = {
        "backup": FORMAT,
        "version": __version__,
        "time": json_codec.timestamp(SYSTEM_CLOCK.milliseconds()),
    }
    if bridge is not None:
        manifest["bridge"] = bridge
    if read_lockdown(data_folder).is_on:
        manifest["lockdown"] = True
    return manifest


def _copy_databases(databases: Sequence[Path], destination: Path) -> list[Path]:
    """Copy the databases into a folder, and return the paths of the copies."""
    copies = []
    with contextlib.ExitStack() as stack:
        # All snapshots are opened first, so that the copies are of the same moment.
        snapshots = {}
        for path in databases:
            with _naming_in_errors(path):
                snapshots[path] = stack.enter_context(files.reading(path))
        for path, snapshot in snapshots.items():
            copy = destination / path.name
            copy.touch(0o640)
            with _naming_in_errors(path):
                _write_copy(snapshot, copy)
            copies.append(copy)
    return copies


def _write_copy(snapshot: SqliteConnection, copy: Path) -> None:
    with contextlib.closing(SqliteConnection(copy, OpenMode.READ_WRITE)) as connection:
        # The copy is temporary, so it need not survive a crash.
        connection.set_pragmas(journal_mode="OFF", synchronous="OFF")
        snapshot.backup(connection)


@contextlib.contextmanager
def _naming_in_errors(database: Path) -> Iterator[None]:
    """Put the database's file name before the text of any error from SQLite."""
    try:
        yield
    except sqlite3.Error as error:
        error.args = (f"{database.name}: {error}",)
        raise


def _delete_abandoned_work(folder: Path) -> None:
    """Delete this user's old temporary folders, which a power cut during a backup leaves."""
    for path in folder.glob(f"{files.UNFINISHED_PREFIX}*"):
        with contextlib.suppress(OSError):
            status = path.stat()
            is_old = abs(SYSTEM_CLOCK.seconds() - status.st_mtime) > _ABANDONED_AFTER_SECONDS
            if is_old and status.st_uid == os.geteuid():
                shutil.rmtree(path)
