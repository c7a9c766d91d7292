"""Putting a backup in place of a data folder's databases.

Nothing is touched until all of it has been unpacked and checked, and nothing is deleted.
"""

import contextlib
import json
import shutil
import sqlite3
import zipfile
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import tzinfo
from pathlib import Path

from tapgate.access.people import Person
from tapgate.access.restoring.carry_over import carry_into_roster, erase_again, readmitted
from tapgate.access.restoring.current_state import CurrentState, read_present
from tapgate.common.errors import TapgateError
from tapgate.store import files
from tapgate.store.backup import swap
from tapgate.store.backup.archive import FORMAT, MANIFEST
from tapgate.store.data_folder import DataFolder, FolderInUseError
from tapgate.store.files import JOURNAL, ROSTER
from tapgate.store.lockdown_file import Lockdown, read_lockdown, write_lockdown
from tapgate.store.schema import ACCESS_MIGRATIONS, migrate

_MOST_MANIFEST_BYTES = 10_000


@dataclass(frozen=True, slots=True)
class Restored:
    """What a restore has done."""

    time: str
    """When the backup was made."""
    names: list[str]
    replaced: Path | None
    """The folder that has what was there before."""
    readmitted: list[Person]
    """The people who are back or have a working card again, as far as that is known."""
    knows_lost_cards: bool
    """Whether the data folder could tell which cards have been lost since the backup."""
    is_in_lockdown: bool


@dataclass(frozen=True, slots=True)
class _Manifest:
    time: str
    bridge: str | None
    is_in_lockdown: bool


def restore(
    backup: Path,
    folder: Path,
    bridge: str,
    zone: tzinfo | None,
    names: Collection[str],
    *,
    from_any: bool,
) -> Restored:
    """`names` are the databases to take. Without `from_any`, only from that bridge's backup."""
    with _explained(backup, folder), zipfile.ZipFile(backup) as zipped, _claimed(folder):
        swap.clean_up_after_kill(folder)
        manifest = _read_manifest(zipped, backup)
        expected_owner = None if from_any else bridge
        _require_owner(backup, manifest.bridge, expected_owner)
        held = [name for name in files.DATABASES if name in zipped.namelist()]
        if not (chosen := [name for name in held if name in names]):
            raise TapgateError(f"{backup} has no {' and no '.join(names)}.")
        is_in_lockdown = read_lockdown(folder).is_on
        with swap.staging(folder) as unpacked:
            for name in held:
                _unpack(zipped, unpacked / name)
                _check(unpacked / name, backup, expected_owner, is_taken=name in chosen)
                if name not in chosen:
                    (unpacked / name).unlink()
            present = read_present(folder, zone)
            people = _prepare(unpacked, bridge, present)
            if manifest.is_in_lockdown and ROSTER in chosen:
                is_in_lockdown = True
                write_lockdown(folder, Lockdown(is_on=True))
                files.sync(folder / files.LOCKDOWN)
            replaced = swap.swap_in(unpacked, folder)
    return Restored(manifest.time, chosen, replaced, people, bool(present.people), is_in_lockdown)


@contextlib.contextmanager
def _claimed(path: Path) -> Iterator[None]:
    folder, is_new = DataFolder(path), not path.exists()
    try:
        folder.claim()
    except FolderInUseError as error:
        raise TapgateError(f"A bridge is running on {path}. Stop it first.") from error
    try:
        if is_new:
            files.hand_over(path, path.parent)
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


def _read_manifest(zipped: zipfile.ZipFile, backup: Path) -> _Manifest:
    try:
        with zipped.open(MANIFEST) as file:
            manifest = json.loads(file.read(_MOST_MANIFEST_BYTES))
        if manifest["backup"] > FORMAT:
            raise TapgateError(f"{backup} is from a newer Tapgate. Upgrade this one.")
        return _Manifest(str(manifest["time"]), manifest.get("bridge"), "lockdown" in manifest)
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
        with files.reading(copy) as connection:
            if is_taken:
                files.check_whole(connection)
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


def _prepare(unpacked: Path, bridge: str, present: CurrentState) -> list[Person]:
    """Make the unpacked databases fit to use. Returns the people who have a working card again."""
    has_roster = (unpacked / ROSTER).exists()
    if (unpacked / JOURNAL).exists():
        with contextlib.closing(sqlite3.connect(unpacked / JOURNAL)) as journal, journal:
            # With the roster, erased people come back whole. That is how a mistake is undone.
            if not has_roster:
                erase_again(journal, present)
            if _owner_of(journal) not in (None, bridge):
                # Another bridge's events are not this one's to publish.
                journal.execute(
                    "INSERT OR REPLACE INTO meta SELECT 'delivered', max(seq) FROM events"
                )
    if not has_roster:
        return []
    with contextlib.closing(sqlite3.connect(unpacked / ROSTER)) as roster, roster:
        migrate(roster, ACCESS_MIGRATIONS)
        carry_into_roster(roster, present)
        return readmitted(roster, present)
