"""Making a backup: a zip file of the databases and `backup.json`. A bridge may be running.

A backup has its name only once it is whole and on the disk.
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
from tapgate.store.files import UNFINISHED
from tapgate.store.lockdown_file import read_lockdown

FORMAT = 1
MANIFEST = "backup.json"

# The copy, its zipped form, and what the bridge writes meanwhile.
_ROOM_FACTOR, _SPARE_BYTES = 1.5, 5_000_000
_ABANDONED_SECONDS = 6 * 3600


def back_up(folder: Path, target: Path) -> None:
    """A damaged database is refused, so that it displaces no good backup."""
    try:
        if not (databases := files.databases_in(folder)):
            raise TapgateError(f"{folder} holds nothing yet. Check `data_dir`.")
        _write(databases, target, is_checked=True)
    except OSError as error:
        raise TapgateError(f"Cannot back up {folder} to {target}: {error.strerror}.") from error
    except sqlite3.Error as error:
        raise TapgateError(f"Cannot back up {folder}: {error}.") from error


@functools.cache
def back_up_before_upgrade(database: Path, version: int) -> Path:
    """Raises OSError or sqlite3.Error, and then the upgrade must wait.

    An upgrade that keeps failing must not fill the disk. So a process makes one, and that takes the
    place of any other of the same hour.
    """
    name = f"before-upgrade-{SYSTEM_CLOCK.local():%Y-%m-%d-%Hh}-{database.name}-{version}.zip"
    target = database.parent / files.BACKUPS / name
    try:
        _write(files.databases_in(database.parent), target, is_checked=False)
    except sqlite3.DatabaseError:  # Damage in the other file must not hold this one up.
        _write([database], target, is_checked=False)
    return target


def rescue_roster(folder: Path, target: Path, bridge: str) -> None:
    """Back up the roster alone, if that can be done. No journal tells whose it is."""
    with contextlib.suppress(OSError, sqlite3.Error, TapgateError):
        _write([folder / files.ROSTER], target, is_checked=True, bridge=bridge)


def room_for(databases: Sequence[Path]) -> float:
    """In bytes, while a backup is being made."""
    return _ROOM_FACTOR * sum(map(files.size_of, databases)) + _SPARE_BYTES


def _write(databases: Sequence[Path], target: Path, *, is_checked: bool, **more: str) -> None:
    folder = databases[0].parent
    if not target.parent.is_dir():
        # Not its parents too: they may be missing because a disk is not mounted.
        target.parent.mkdir(0o750)
        files.hand_over(target.parent, folder)
    _clear_abandoned(target.parent)
    if (free := shutil.disk_usage(target.parent).free) < (needed := room_for(databases)):
        problem = f"it needs {needed / 1e6:.0f} MB, and {free / 1e6:.0f} MB are free"
        raise OSError(errno.ENOSPC, problem)
    with tempfile.TemporaryDirectory(prefix=UNFINISHED, dir=target.parent) as name:
        copies = _copy(databases, Path(name))
        (archive := Path(name) / "archive").touch(0o600)
        with zipfile.ZipFile(
            archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        ) as zipped:
            for copy, original in zip(copies, databases, strict=True):
                with _blaming(original), files.reading(copy) as connection:
                    if is_checked:
                        files.check_whole(connection)
                zipped.write(copy, copy.name)
            now = json_codec.timestamp(SYSTEM_CLOCK.milliseconds())
            manifest = Path(name) / MANIFEST
            about = {"backup": FORMAT, "version": __version__, "time": now, **more}
            if read_lockdown(folder).is_on:
                about["lockdown"] = True
            manifest.write_text(json.dumps(about))
            zipped.write(manifest, MANIFEST)
        files.hand_over(archive, folder)
        files.sync(archive)
        archive.rename(target)
    with contextlib.suppress(OSError):  # Not every file system can.
        files.sync(target.parent)


def _copy(databases: Sequence[Path], to: Path) -> list[Path]:
    """All are opened first, so that the copies are of one moment."""
    with contextlib.ExitStack() as stack:
        views = {}
        for path in databases:
            with _blaming(path):
                views[path] = stack.enter_context(files.reading(path))
        for path, view in views.items():
            (to / path.name).touch(0o640)
            with _blaming(path), contextlib.closing(sqlite3.connect(to / path.name)) as copy:
                copy.execute("PRAGMA journal_mode = OFF")
                copy.execute("PRAGMA synchronous = OFF")
                view.backup(copy)
    return [to / path.name for path in databases]


@contextlib.contextmanager
def _blaming(database: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        error.args = (f"{database.name}: {error}",)
        raise


def _clear_abandoned(folder: Path) -> None:
    """What a power cut has left."""
    for path in folder.glob(f"{UNFINISHED}*"):
        with contextlib.suppress(OSError):
            status = path.stat()
            is_old = abs(SYSTEM_CLOCK.seconds() - status.st_mtime) > _ABANDONED_SECONDS
            if is_old and status.st_uid == os.geteuid():
                shutil.rmtree(path)
