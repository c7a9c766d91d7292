"""Putting a backup in place of a data folder's databases.

Nothing is touched until all of it has been unpacked and checked, and nothing is deleted.
"""

import contextlib
import json
import shutil
import sqlite3
import tempfile
import time
import zipfile
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from tapgate._errors import TapgateError
from tapgate.store import _files
from tapgate.store._backup import FORMAT, MANIFEST, UNFINISHED
from tapgate.store._files import JOURNAL, NUMBERING, ROSTER
from tapgate.store._folder import Folder, FolderInUseError

_MOST_MANIFEST_BYTES = 10_000


@dataclass(frozen=True, slots=True)
class Restored:
    time: str
    """When the backup was made."""
    names: list[str]
    replaced: Path | None
    """The folder that has what was there before."""


def restore(
    backup: Path, folder: Path, bridge: str, names: Collection[str], *, from_any: bool
) -> Restored:
    """`names` are the databases to take. Without `from_any`, only from that bridge's backup."""
    with _explained(backup, folder), zipfile.ZipFile(backup) as zipped, _claimed(folder):
        made_at, owner = _read_manifest(zipped, backup)
        _require_owner(backup, owner, expected := None if from_any else bridge)
        held = [name for name in _files.DATABASES if name in zipped.namelist()]
        if not (chosen := [name for name in held if name in names]):
            raise TapgateError(f"{backup} has no {' and no '.join(names)}.")
        with tempfile.TemporaryDirectory(prefix=UNFINISHED, dir=folder) as unpacked:
            for name in held:
                _unpack(zipped, copy := Path(unpacked) / name)
                _check(copy, backup, expected, is_taken=name in chosen)
            for name in chosen:
                _prepare(Path(unpacked) / name, bridge, folder)
                _files.hand_over(Path(unpacked) / name, folder)
                _files.sync(Path(unpacked) / name)
            replaced = _set_aside(folder, chosen)
            for name in chosen:
                (Path(unpacked) / name).rename(folder / name)
        _files.sync(folder)
    return Restored(made_at, chosen, replaced)


@contextlib.contextmanager
def _claimed(path: Path) -> Iterator[None]:
    folder, is_new = Folder(path), not path.exists()
    try:
        folder.claim()
    except FolderInUseError as error:
        raise TapgateError(f"A bridge is running on {path}. Stop it first.") from error
    try:
        if is_new:
            _files.hand_over(path, path.parent)
        yield
    finally:
        folder.release()


@contextlib.contextmanager
def _explained(backup: Path, folder: Path) -> Iterator[None]:
    try:
        yield
    # A RuntimeError is for a zip file with a password, or an unknown compression.
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, sqlite3.Error) as error:
        message = f"{backup} is damaged, or is no backup ({error}). Nothing has been changed."
        raise TapgateError(message) from error
    except OSError as error:
        raise TapgateError(f"Cannot restore {backup} to {folder}: {error.strerror}.") from error


def _read_manifest(zipped: zipfile.ZipFile, backup: Path) -> tuple[str, str | None]:
    """Its time, and its bridge if it names one."""
    try:
        with zipped.open(MANIFEST) as file:
            manifest = json.loads(file.read(_MOST_MANIFEST_BYTES))
        if manifest["backup"] > FORMAT:
            raise TapgateError(f"{backup} is from a newer Tapgate. Upgrade this one.")
        return str(manifest["time"]), manifest.get("bridge")
    except (LookupError, ValueError, TypeError) as error:
        raise zipfile.BadZipFile(f"it has no readable {MANIFEST}") from error


def _unpack(zipped: zipfile.ZipFile, copy: Path) -> None:
    if (size := zipped.getinfo(copy.name).file_size) > shutil.disk_usage(copy.parent).free:
        raise OSError(0, f"there is no room for the {size / 1e6:.0f} MB of its {copy.name}")
    copy.touch(0o640)
    with zipped.open(copy.name) as packed, copy.open("wb") as file:
        shutil.copyfileobj(packed, file)


def _check(copy: Path, backup: Path, bridge: str | None, *, is_taken: bool) -> None:
    owner = None
    try:
        with _files.reading(copy) as connection:
            if is_taken:
                _files.check_whole(connection)
            owner = _owner_of(connection) if copy.name == JOURNAL else None
    except TapgateError as error:
        raise TapgateError(f"{backup} is from a newer Tapgate. Upgrade this one.") from error
    _require_owner(backup, owner, bridge)


def _require_owner(backup: Path, owner: str | None, bridge: str | None) -> None:
    if bridge and owner not in (None, bridge):
        raise TapgateError(
            f"{backup} is from the bridge {owner!r}, not '{bridge}'. If that is meant, add --force."
        )


def _owner_of(journal: sqlite3.Connection) -> str | None:
    query = "SELECT json_extract(record, '$.bridge') FROM events ORDER BY seq DESC LIMIT 1"
    return next((owner for (owner,) in journal.execute(query)), None)


def _prepare(copy: Path, bridge: str, folder: Path) -> None:
    with contextlib.closing(sqlite3.connect(copy)) as connection, connection:
        if copy.name == ROSTER:
            # Nothing old opens a door. A lockdown stays, the backup's or the present one.
            connection.executemany("INSERT OR REPLACE INTO notes VALUES (?, ?)", _lockdowns(folder))
            connection.execute(
                "UPDATE notes SET value = json_set(value, '$.mode', 'normal')"
                " WHERE name GLOB 'door/*' AND json_extract(value, '$.mode') = 'open'"
            )
        elif _owner_of(connection) not in (None, bridge):
            # Another bridge's events are not this one's to publish.
            connection.execute(
                "INSERT OR REPLACE INTO meta SELECT 'delivered', max(seq) FROM events"
            )


def _lockdowns(folder: Path) -> list[tuple[str, str]]:
    """Empty, if the roster that is there cannot be read."""
    query = "SELECT * FROM notes WHERE name GLOB 'door/*' AND json_extract(value, '$.mode') = ?"
    with (
        contextlib.suppress(sqlite3.Error, OSError, TapgateError),
        _files.reading(folder / ROSTER) as roster,
    ):
        return roster.execute(query, ["lockdown"]).fetchall()
    return []


def _set_aside(folder: Path, names: list[str]) -> Path | None:
    # Without its numbering the journal takes a new id, which tells consumers to start afresh.
    leaving = [NUMBERING] * (JOURNAL in names)
    leaving += [name + end for name in names for end in ("", "-wal", "-shm")]
    if not (paths := [folder / name for name in leaving if (folder / name).exists()]):
        return None
    aside = Path(tempfile.mkdtemp(prefix=time.strftime("replaced-%Y-%m-%d-%H%M%S-"), dir=folder))
    _files.hand_over(aside, folder)
    for path in paths:
        path.rename(aside / path.name)
    _files.sync(aside)
    _files.sync(folder)
    return aside
