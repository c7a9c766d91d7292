"""Replacing the databases of a data folder, all or none, even if the process is killed.

The new files are made in a folder `.unfinished-*`, which is deleted if it is found abandoned.
Renaming that folder to `.restoring` commits the swap: whoever finds it there completes the swap.
Every function here needs the data folder's lock.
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


@contextlib.contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """An empty folder for the new databases. It is deleted, unless it is given to `swap_in`."""
    unfinished = Path(tempfile.mkdtemp(prefix=files.UNFINISHED, dir=folder))
    try:
        new_files = unfinished / _NEW_FILES
        files.hand_over(unfinished, folder)
        new_files.mkdir()
        files.hand_over(new_files, folder)
        yield new_files
    finally:
        shutil.rmtree(unfinished, ignore_errors=True)


def swap_in(new_files: Path, folder: Path) -> Path | None:
    """Returns the folder that has what was replaced, if anything was."""
    for database in files.databases_in(new_files):
        files.hand_over(database, folder)
        files.sync(database)
    files.sync(new_files)
    files.sync(new_files.parent)
    new_files.parent.rename(folder / _COMMITTED)
    files.sync(folder)
    return _complete(folder)


def clean_up_after_kill(folder: Path) -> None:
    """Delete what a killed restore had unpacked, or complete its swap if that had begun."""
    for path in folder.glob(f"{files.UNFINISHED}*"):
        shutil.rmtree(path, ignore_errors=True)
    if (folder / _COMMITTED).exists():
        _complete(folder)
        logging.getLogger("tapgate").warning("Completed a restore that had been interrupted.")


def _complete(folder: Path) -> Path | None:
    """Each step may be repeated: a new database moves in only after the old one has moved out."""
    aside = folder / _COMMITTED
    try:
        for database in files.databases_in(aside / _NEW_FILES):
            _move_aside(database.name, folder, aside)
            database.rename(folder / database.name)
            files.sync(folder)
        shutil.rmtree(aside / _NEW_FILES, ignore_errors=True)
        replaced = None
        if any(aside.iterdir()):
            name = f"replaced-{SYSTEM_CLOCK.local():%Y-%m-%d-%H%M%S}-{os.urandom(4).hex()}"
            replaced = aside.rename(folder / name)
        else:
            aside.rmdir()
        files.sync(folder)
    except OSError as error:
        raise TapgateError(
            f"A restore to {folder} is half done, and cannot be completed: {error.strerror}. "
            "Mend that, and the next start completes it."
        ) from error
    return replaced


def _move_aside(database: str, folder: Path, aside: Path) -> None:
    names = [database, f"{database}-wal", f"{database}-shm"]
    if database == files.JOURNAL:
        # Without its numbering the journal takes a new id, which tells consumers to start afresh.
        names.append(files.NUMBERING)
    for name in names:
        if (folder / name).exists():
            (folder / name).rename(aside / name)
    files.sync(aside)
    files.sync(folder)
