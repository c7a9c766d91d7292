"""Replaces the databases of a data folder, all or none, even if the process is killed.

The new files are made in a folder `.unfinished-*`, which is deleted if it is found abandoned.
Renaming that folder to `.restoring` commits the swap: whoever finds it there completes the swap.
The old files are moved into that folder, which is finally renamed to `replaced-*` and kept.

The caller of any function here must hold the data folder's lock.
"""

import contextlib
import logging
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.store import files

_COMMITTED = ".restoring"
_NEW_FILES = "new"

_LOGGER = logging.getLogger(__name__)


@contextlib.contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """Give an empty folder for the new databases. It is deleted, unless it goes to `swap_in`."""
    unfinished = Path(tempfile.mkdtemp(prefix=files.UNFINISHED_PREFIX, dir=folder))
    try:
        new_files = unfinished / _NEW_FILES
        files.copy_owner(unfinished, folder)
        new_files.mkdir()
        files.copy_owner(new_files, folder)
        yield new_files
    finally:
        shutil.rmtree(unfinished, ignore_errors=True)


def swap_in(new_files: Path, folder: Path) -> Path | None:
    """Put the staged databases in place. Return the folder with the old files, if any."""
    for database in files.databases_in(new_files):
        files.copy_owner(database, folder)
        files.sync(database)
    files.sync(new_files)
    files.sync(new_files.parent)
    new_files.parent.rename(folder / _COMMITTED)
    files.sync(folder)
    return _complete_swap(folder)


def clean_up_after_kill(folder: Path) -> None:
    """Delete what a killed restore had unpacked, or complete its swap if that was committed."""
    for path in folder.glob(f"{files.UNFINISHED_PREFIX}*"):
        shutil.rmtree(path, ignore_errors=True)
    if (folder / _COMMITTED).exists():
        _complete_swap(folder)
        _LOGGER.warning("Completed a restore that had been interrupted.")


def _complete_swap(folder: Path) -> Path | None:
    """Carry out a committed swap. Return the folder with the old files, if there were any.

    This may be killed and run again, because a new database moves in only after the old one has
    moved out.
    """
    committed = folder / _COMMITTED
    try:
        for database in files.databases_in(committed / _NEW_FILES):
            _move_out(database.name, folder, committed)
            database.rename(folder / database.name)
            files.sync(folder)
        shutil.rmtree(committed / _NEW_FILES, ignore_errors=True)
        replaced = None
        if any(committed.iterdir()):
            name = f"replaced-{SYSTEM_CLOCK.local():%Y-%m-%d-%H%M%S}-{os.urandom(4).hex()}"
            replaced = committed.rename(folder / name)
        else:
            committed.rmdir()
        files.sync(folder)
    except OSError as error:
        raise TapgateError(
            f"A restore to {folder} is half done, and cannot be completed: {error.strerror}. "
            "Mend that, and the next start completes it."
        ) from error
    return replaced


def _move_out(database: str, folder: Path, destination: Path) -> None:
    """Move a database, and the files that belong to it, out of the data folder."""
    names = [database, f"{database}-wal", f"{database}-shm"]
    if database == files.JOURNAL:
        # Without this file the journal takes a new id, which tells consumers to forget the
        # sequence numbers that they have seen.
        names.append(files.SEQUENCE)
    for name in names:
        if (folder / name).exists():
            (folder / name).rename(destination / name)
    files.sync(destination)
    files.sync(folder)
